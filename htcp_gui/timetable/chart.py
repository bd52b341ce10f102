"""The Gantt chart: what lies where, and what the mouse and the keys do with it."""

from datetime import datetime, timedelta

from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QWheelEvent

from htcp_engine.model.charge import Charge
from htcp_engine.model.record import Record
from htcp_engine.model.units import when
from htcp_engine.rules.calendar import downtime_within, in_shift
from htcp_engine.rules.routes import HOUR
from htcp_gui.board import doing
from htcp_gui.board.canvas import Canvas
from htcp_gui.board.choice import Spot
from htcp_gui.board.menu import show_menu
from htcp_gui.board.wording import describe_charge, period
from htcp_gui.document import Document
from htcp_gui.parts.ink import PAD, Ink, row_height
from htcp_gui.timetable import keys
from htcp_gui.timetable.drawing import draw_chart
from htcp_gui.timetable.haul import Haul
from htcp_gui.timetable.scale import Scale, busy_period, whole_period

ZOOM_STEP = 1.4
_FARTHEST, _CLOSEST = 0.4, 120  # pixels an hour
_NARROWEST_BAR = 6
_CLOCK_MS = 30_000


class Chart(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.haul: Haul | None = None
        self.lanes: dict[str, QRectF] = {}  # by furnace
        self.done: list[Record] = []  # those within the scale
        self.scale = Scale(*whole_period(document.standing), 1)
        self._zoom: float | None = None  # pixels an hour. None: the whole plan fits
        self._clock = QTimer(self, interval=_CLOCK_MS)
        self._clock.timeout.connect(self.update)
        self._clock.start()
        self.setAccessibleName("Timetable")
        document.selection_changed.connect(self._follow_selection)

    @property
    def carrying(self) -> bool:
        return self.haul is not None

    @property
    def current(self) -> Charge | None:
        """The charge that was selected last."""
        document, chosen = self.document, self.document.selected_charges
        return document.project.charges[document.standing.positions[chosen[-1]]] if chosen else None

    def refresh(self) -> None:
        super().refresh()
        recent = (record for record in self.document.project.history if record.charge.end > self.scale.begin)
        self.done = [record for record in recent if record.charge.furnace in self.lanes]
        self._follow_selection()

    def arrange(self) -> None:
        standing, row = self.document.standing, row_height(self)
        names = list(standing.evaluator.furnaces)
        widest = max(self.fontMetrics().horizontalAdvance(name) for name in names) * 1.2 + 2 * PAD
        frame = QRectF(self.rect()).adjusted(round(min(max(widest, 5 * row), 9 * row)), 2 * row + 2, 0, 0)
        first, last = busy_period(standing)
        fitting = max(row, frame.width() - self.pane.bar_width) / ((last - first) / HOUR)
        leftmost = first if self._zoom is None else self.scale.moment(self.pane.shown.left())
        begin, end = whole_period(standing)
        closeness = max(_FARTHEST, self._zoom or fitting)
        self.scale = Scale(begin, max(end, begin + frame.width() / closeness * HOUR), closeness)
        height = max(3 * row + PAD, min(10 * row, (frame.height() - self.pane.bar_width) // len(names)))
        self.lanes = {name: QRectF(0, n * height, self.scale.width, height) for n, name in enumerate(names)}
        self.pane.place(frame, self.scale.width, height * len(names))
        self.pane.across.setValue(round(self.scale.x(leftmost)))
        self.update()

    def draw(self, ink: Ink) -> None:
        draw_chart(ink, self)

    def zoom(self, factor: float, about: float | None = None) -> None:
        """The moment at `about`, an x on the canvas, stays where it is."""
        view, (begin, end) = self.pane.view, whole_period(self.document.standing)
        x = view.center().x() if about is None else about
        moment = self.scale.moment(x - self.pane.origin.x())
        self._zoom = min(_CLOSEST, max(view.width() / ((end - begin) / HOUR), self.scale.pixels_per_hour * factor))
        self.arrange()
        self.pane.across.setValue(round(self.scale.x(moment) - x + view.left()))

    def fit(self) -> None:
        self._zoom = None
        self.arrange()

    def go_to(self, moment: datetime) -> None:
        self.pane.across.setValue(round(self.scale.x(moment) - self.pane.view.width() / 5))

    def bar(self, furnace: str, begin: datetime, end: datetime) -> QRectF:
        """In the pane's coordinates."""
        lane, left, right = self.lanes[furnace], round(self.scale.x(begin)), round(self.scale.x(end))
        margin = min(round(lane.height() * 0.13), 2 * PAD)
        return QRectF(left, lane.top() + margin, max(_NARROWEST_BAR, right - left - 1), lane.height() - 2 * margin)

    def bar_of(self, charge: Charge) -> QRectF:
        return self.bar(charge.furnace, charge.loaded, charge.end)

    def reveal(self, bar: QRectF) -> QRectF:
        """Scrolls it into view, and gives its place on the canvas."""
        if not self.pane.shown.contains(bar):
            self.pane.reveal(bar.adjusted(-4 * PAD, -PAD, 4 * PAD, PAD))
        return bar.translated(self.pane.origin)

    def press(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> bool:
        charge, document = self._charge_at(point), self.document
        chosen = document.selected_charges
        if charge is None:
            document.select()
        elif modifiers & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier):
            document.select([key for key in chosen if key != charge.key] + [charge.key] * (charge.key not in chosen))
        else:
            keys.select(document, charge)
        return charge is not None and charge is self.current

    def lift(self, point: QPointF | None) -> None:
        charge = self.current
        if charge and charge.state == "running":
            self.document.notice.emit(f"Charge {charge.number} is running, and can't be moved.")
        elif charge and doing.may_edit(self.document):
            grip = timedelta() if point is None else self._moment_at(point) - charge.loaded
            self.haul = Haul(doing.mover_of(self.document), charge, grip)

    def aim(self, point: QPointF) -> None:
        if haul := self.haul:
            at, y = self._moment_at(point) - haul.grip, point.y() - self.pane.origin.y()
            unmoved = abs(self.scale.x(at) - self.scale.x(haul.charge.loaded)) < PAD / 2
            haul.at = haul.charge.loaded if unmoved else self.scale.snapped(at)
            haul.furnace = min(self.lanes, key=lambda name: abs(self.lanes[name].center().y() - y))
            haul.astray = not QRectF(self.rect()).contains(point)

    def drop(self, modifiers: Qt.KeyboardModifier) -> None:
        verdict = self.haul.verdict() if self.haul else None
        self.let_go()
        if verdict and verdict.allowed:
            doing.move_charge(self.document, self, verdict)
        elif verdict:
            self.document.notice.emit(f"Not moved. {verdict.refusal}")

    def let_go(self) -> None:
        self.haul = None
        super().let_go()

    def explain(self, point: QPointF) -> str:
        standing, inside = self.document.standing, point - self.pane.origin
        if charge := self._charge_at(point):
            return "\n".join(describe_charge(standing, standing.positions[charge.key]))
        for past in (record.charge for record in self.done):
            if self.bar_of(past).contains(inside):
                return f"Charge {past.number} · {past.state.title()}\n{period(past)}"
        for name, lane in self.lanes.items():
            if lane.contains(inside) and self.pane.view.contains(point):
                furnace, moment = standing.evaluator.furnaces[name], self.scale.snapped(self._moment_at(point))
                if moment >= standing.project.start and downtime_within(furnace, moment, moment):
                    return f"{when(moment)}: {name} is down."
                return when(moment) + ("" if in_shift(furnace, moment) else ": nobody is on shift.")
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
            charge = self._charge_at(QPointF(event.pos()))
            if charge is None or charge.key not in document.selected_charges:
                document.select([charge.key] if charge else ())
        elif self.current:
            where = self.mapToGlobal(self.reveal(self.bar_of(self.current)).center().toPoint())
        show_menu(self, [Spot(key) for key in document.selected_charges], where)

    def _moment_at(self, point: QPointF) -> datetime:
        return self.scale.moment(point.x() - self.pane.origin.x())

    def _charge_at(self, point: QPointF) -> Charge | None:
        charges = reversed(self.document.project.charges) if self.pane.view.contains(point) else ()
        return next((charge for charge in charges if self.bar_of(charge).contains(point - self.pane.origin)), None)

    def _follow_selection(self) -> None:
        charge = self.current
        if not self.up_to_date:
            self.outdate()
        elif charge and not self.pane.shown.intersects(self.bar_of(charge)):
            self.reveal(self.bar_of(charge))
        self.update()
