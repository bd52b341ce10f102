"""The Gantt chart: what the mouse and the keys do with it."""

from datetime import timedelta

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QWheelEvent

from htcp_engine.model.words import state_title
from htcp_engine.rules.calendar import downtime_within, in_shift
from htcp_engine.text.translation import tr
from htcp_engine.text.units import when
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.menu import show_menu
from htcp_gui.plan_view.selection import Spot
from htcp_gui.plan_view.wording import describe_charge, period
from htcp_gui.timetable import keys
from htcp_gui.timetable.dear_key import price_at
from htcp_gui.timetable.drag import ChargeDrag
from htcp_gui.timetable.drawing import draw_chart
from htcp_gui.timetable.view import TimetableView
from htcp_gui.widgets.ink import PAD, Ink

ZOOM_STEP = 1.4


class Chart(TimetableView):
    def draw(self, ink: Ink) -> None:
        draw_chart(ink, self)

    def press(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> bool:
        charge, document = self.charge_at(point), self.document
        chosen = document.selected_charges
        if charge is None:
            busy = self.busy_at(point)
            document.select([busy.charge.key] if busy and busy.charge in document.project.charges else ())
        elif modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
            document.select([key for key in chosen if key != charge.key] + [charge.key] * (charge.key not in chosen))
        else:
            keys.select(document, charge)
        return charge is not None and charge is self.current

    def lift(self, point: QPointF | None) -> None:
        charge = self.current
        if charge and charge.state == "running":
            self.document.notice.emit(tr("Charge {number} is running, and can't be moved.", number=charge.number))
        elif charge and apply_move.may_edit(self.document):
            grip = timedelta() if point is None else self.moment_at(point) - charge.loaded
            self.drag = ChargeDrag(apply_move.mover_of(self.document), charge, grip)

    def aim(self, point: QPointF) -> None:
        if drag := self.drag:
            at, y = self.moment_at(point) - drag.grip, point.y() - self.pane.origin.y()
            unmoved = abs(self.scale.x(at) - self.scale.x(drag.charge.loaded)) < PAD / 2
            drag.at = drag.charge.loaded if unmoved else self.scale.snapped(at)
            drag.furnace = min(self.lanes, key=lambda name: abs(self.lanes[name].center().y() - y))
            drag.astray = not QRectF(self.rect()).contains(point)

    def drop(self, modifiers: Qt.KeyboardModifier) -> None:
        verdict = self.drag.verdict() if self.drag else None
        self.let_go()
        if verdict and verdict.allowed:
            apply_move.move_charge(self.document, self, verdict)
        elif verdict:
            self.document.notice.emit(tr("Not moved. {why}", why=verdict.refusal))

    def let_go(self) -> None:
        self.drag = None
        super().let_go()

    def explain(self, point: QPointF) -> str:
        state, inside = self.document.state, point - self.pane.origin
        if charge := self.charge_at(point):
            return "\n".join((*describe_charge(state, state.positions[charge.key]), *self.waits.say_held(charge)))
        if busy := self.busy_at(point):
            return self.waits.say_busy(busy)
        for past in (record.charge for record in self.done):
            if self.bar_of(past).contains(inside):
                return f"{self.waits.name(past)} · {state_title(past.state)}\n{period(past)}"
        for wait in self.waits.cool_downs if self.pane.view.contains(point) else ():
            if self.bar(wait.charge.furnace, wait.begin, wait.end).contains(inside):
                return self.waits.say_cool_down(wait)
        for name, lane in self.lanes.items():
            if lane.contains(inside) and self.pane.view.contains(point):
                furnace, moment = state.evaluator.furnaces[name], self.scale.snapped(self.moment_at(point))
                if moment >= state.project.start and downtime_within(furnace, moment, moment):
                    return tr("{moment:when}: {furnace} is down.", moment=moment, furnace=name)
                idle = tr("{moment:when}: nobody is on shift.", moment=moment)
                price = price_at(furnace, state.project.settings, moment)
                return "\n".join(filter(None, (when(moment) if in_shift(furnace, moment) else idle, price)))
        return ""

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(ZOOM_STEP ** (event.angleDelta().y() / 120), event.position().x())
        else:
            self.pane.wheel(event)
        self.aim_again()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if event.key() == Qt.Key.Key_Minus else ZOOM_STEP)
        elif event.key() == Qt.Key.Key_0:
            self.fit()
        elif not keys.act_on(self, event):
            super().keyPressEvent(event)
        self.update()

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.let_go()
        where, document = event.globalPos(), self.document
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            charge = self.charge_at(QPointF(event.pos()))
            if charge is None or charge.key not in document.selected_charges:
                document.select([charge.key] if charge else ())
        elif self.current:
            where = self.mapToGlobal(self.reveal(self.bar_of(self.current)).center().toPoint())
        show_menu(self, [Spot(key) for key in document.selected_charges], where)
