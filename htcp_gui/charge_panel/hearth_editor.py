"""Moving and turning the castings of a charge, with the mouse or the keys."""

import math
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu, QScrollArea, QToolTip

from htcp_engine.model.settings import Furnace
from htcp_engine.project.editing.hand_layout import lay_out_again, move_boxes
from htcp_engine.project.editing.snapping import moved, snapped, stepped, traded, turned
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.rules.layout import PlacedBox
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.charge_panel.hearth_canvas import HearthCanvas
from htcp_gui.core.document import Document
from htcp_gui.plan_view import apply_move, wording
from htcp_gui.sheets.hearth import box_text
from htcp_gui.widgets.plain_text import tip

HELP = tr_noop(
    "Drag a casting, also to another tier. Double-click or R turns it.\n"
    "Keys: the arrows choose a casting, Space picks it up, the arrows move it, and Space puts it down. "
    "Page Up and Page Down change its tier."
)

_Key = Qt.Key
_ARROWS: dict[int, tuple[int, int]] = {  # the axis and the direction
    _Key.Key_Left: (0, -1),
    _Key.Key_Right: (0, 1),
    _Key.Key_Up: (1, -1),
    _Key.Key_Down: (1, 1),
}
_TIERS: dict[int, int] = {_Key.Key_PageUp: 1, _Key.Key_PageDown: -1}
_GRIP = (_Key.Key_Space, _Key.Key_Return, _Key.Key_Enter)
_PULL, _REACH = 6, 24  # pixels: an edge draws a box in, and a box that is dropped on another slides off it
_YOURS = tr_noop("This layout is now yours: planning leaves it as it is.")
_STEP_MM, _FINE_MM = 100, 10


class HearthEditor(HearthCanvas):
    said = Signal(str)  # why a casting can't lie there, or nothing
    choice_changed = Signal()

    def __init__(self, document: Document, large: bool = False) -> None:
        super().__init__(large)
        self._document, self._key = document, 0
        self._lines: tuple[str, ...] = ()  # those that were selected on the board
        self._pressed: QPointF | None = None
        self._grip = QPointF()  # from the box's centre to the mouse, in mm
        self._mouse, self._turning = QPointF(), False
        self.menu = QMenu(self)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setAccessibleName(tr("Hearth"))
        self.setAccessibleDescription(tr(HELP))

    @property
    def locked(self) -> bool:
        state = self._document.state
        position = state.positions.get(self._key)
        return position is None or bool(self._document.read_only) or state.project.charges[position].state == "running"

    def show_charge(self, position: int) -> None:
        state, lines, before = self._document.state, self._document.selected_lines, self.boxes
        key = state.project.charges[position].key
        self.show_load(state.report.loads[position], self._document.units)
        names = [box.spot.id for box in self.boxes]
        if key != self._key or self.boxes != before:
            self._let_go()
        if key != self._key or names != [box.spot.id for box in before]:
            self.chosen = None
        if (key, lines) != (self._key, self._lines):
            self._let_go()
            self.chosen = names.index(lines[0]) if len(lines) == 1 and lines[0] in names else None
        self._key, self._lines = key, lines
        self.choice_changed.emit()

    def turn(self) -> None:
        if self.chosen is None or self.locked:
            return
        if self.carried is None:
            self._put(turned(self.boxes[self.chosen]), turning=True)
        elif self._pressed is None:
            self._carry(turned(self.carried))
        else:
            self._turning, self._grip = not self._turning, QPointF()
            self._drag()

    def to_tier(self, tier: int) -> None:
        if self.chosen is None or self.locked or tier < 0:
            return
        box = self.carried or self.boxes[self.chosen]
        box = moved(box, tier, box.spot.x_mm, box.spot.y_mm)
        if self.carried is None:
            self._put(box, turning=False)
        elif tier < len(self.scales):
            self._carry(box)

    def lay_out_again(self) -> None:
        self._make(
            tr("Lay out automatically"),
            lay_out_again(self._document.state, self._key),
            tr("The layout is automatic again."),
        )

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride and self._takes(event):
            event.accept()
            return True
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tip(self._about(self.box_at(QPointF(event.pos())))), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None:
            return
        self._let_go()
        self._choose(self.box_at(event.position()))
        if self.chosen is not None and event.button() == Qt.MouseButton.LeftButton and not self.locked:
            box, self._pressed = self.boxes[self.chosen], event.position()
            self._grip = (event.position() - self.rect_of(box).center()) / self.scales[box.spot.tier].factor

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if self._pressed is None:
            over = not self.locked and self.box_at(self._mouse) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if over else Qt.CursorShape.ArrowCursor)
        elif self.carried or (self._mouse - self._pressed).manhattanLength() >= QApplication.startDragDistance() / 2:
            self._drag()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self._pressed is not None:
            box = self.carried if self.rect().adjusted(-40, -40, 40, 40).contains(event.position().toPoint()) else None
            self._drop(box)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and self.box_at(event.position()) == self.chosen:
            self.turn()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        if not self._takes(event):
            super().keyPressEvent(event)
        elif key == _Key.Key_Escape:
            self._let_go()
        elif self.chosen is None:
            self._choose(0)
        elif key == _Key.Key_R:
            self.turn()
        elif self._pressed is not None:
            return
        elif key in _TIERS:
            self.to_tier((self.carried or self.boxes[self.chosen]).spot.tier + _TIERS[key])
        elif key in _GRIP and self.carried:
            if self.refused:
                self._aim(self.carried, self.rect_of(self.carried).center(), 0)
            self._drop(self.carried)
        elif key in _GRIP:
            if not self.locked:
                self._carry(self.boxes[self.chosen])
        elif self.carried:
            (axis, way), fine = _ARROWS[key], event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            step = way * (_FINE_MM if fine else _STEP_MM)
            self._carry(stepped(self._furnace, self.carried, self._others, axis, step))
        else:
            self._choose(self._neighbour(self.chosen, *_ARROWS[key]))

    def focusOutEvent(self, event: QFocusEvent) -> None:
        if self.carried:
            self._let_go()
        super().focusOutEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.chosen is None or self.locked or self.carried:
            return
        self.menu.clear()
        self.menu.addAction(tr("Turn") + "\tR", self.turn)
        for tier in range(len(self.scales)):
            if tier != self.boxes[self.chosen].spot.tier:
                text = tr("Move to tier {tier}", tier=tier + 1) if tier else tr("Move to tier 1 (floor)")
                self.menu.addAction(text, partial(self.to_tier, tier))
        self.menu.popup(event.globalPos())

    @property
    def _furnace(self) -> Furnace:
        state = self._document.state
        return state.report.loads[state.positions[self._key]].furnace

    @property
    def _others(self) -> list[PlacedBox]:
        return [box for index, box in enumerate(self.boxes) if index != self.chosen]

    def _takes(self, event: QKeyEvent) -> bool:
        if not self.boxes or event.modifiers() & (
            Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier
        ):
            return False
        return event.key() in (*_ARROWS, *_TIERS, *_GRIP, _Key.Key_R) or (
            event.key() == _Key.Key_Escape and bool(self.carried)
        )

    def _about(self, index: int | None) -> str:
        if index is None:
            return tr(HELP)
        state, name = self._document.state, self.boxes[index].spot.id
        size = box_text(state.report.loads[state.positions[self._key]], name, self._document.units)
        return "\n".join((name, size, *wording.describe_line(state, name)[:1]))

    def _choose(self, index: int | None) -> None:
        self.chosen = index
        if index is not None:
            self._keep_in_view(self.boxes[index])
        self.choice_changed.emit()
        self.update()

    def _keep_in_view(self, box: PlacedBox) -> None:
        """In the panel, the upper tiers may be below the fold."""
        area = self.parentWidget()
        while area is not None and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area is not None and (body := area.widget()) and (self.carried or not self.underMouse()):
            point = self._mouse if self._pressed is not None else self.rect_of(box).center()
            area.ensureVisible(0, self.mapTo(body, point.toPoint()).y(), 0, _PULL if self._pressed else _REACH)

    def _neighbour(self, index: int, axis: int, way: int) -> int:
        """The nearest box that way, as they are drawn. One straight ahead is nearer than one to the side."""
        centres = [self.rect_of(box).center() for box in self.boxes]
        steps = [(step.x(), step.y()) for step in (centre - centres[index] for centre in centres)]
        ahead = {
            at: way * step[axis] + 2 * abs(step[1 - axis]) for at, step in enumerate(steps) if way * step[axis] > 1
        }
        return min(ahead, key=ahead.__getitem__, default=index)

    def _drag(self) -> None:
        if self.chosen is not None:
            box, tier = self.boxes[self.chosen], self.tier_at(self._mouse)
            box = turned(box) if self._turning else box
            centre = self.scales[tier].mm(self._mouse) - self._grip
            box = moved(box, tier, centre.x() - box.sides[0] / 2, centre.y() - box.sides[1] / 2)
            self._aim(box, self._mouse, _PULL)

    def _aim(self, box: PlacedBox, point: QPointF, pull: float) -> None:
        """At a free place close by, or else at that of the box under the point."""
        factor, furnace, under = self.scales[0].factor, self._furnace, self.box_at(point)
        reach_mm = max(_REACH / factor, max(box.sides[:2]) / 2)
        if free := snapped(furnace, box, self._others, pull / factor, reach_mm):
            self._carry(free)
            return
        if self.chosen is not None and under is not None and under != self.chosen:
            rest = [one for index, one in enumerate(self.boxes) if index not in (self.chosen, under)]
            if pair := traded(furnace, self.boxes[self.chosen], self.boxes[under], rest):
                self._carry(pair[0], {under: pair[1]})
                return
        # It stays inside the walls, so that the refusal names what is in the way.
        self._carry(snapped(furnace, box, (), 0) or box)

    def _carry(self, box: PlacedBox, displaced: dict[int, PlacedBox] | None = None) -> None:
        self.displaced = displaced or {}
        refusal = self._verdict(box).refusal
        self.carried, self.refused = box, refusal is not None
        self._document.notice.emit(refusal.text if refusal else tr("R turns it, and Esc puts it back."))
        self._keep_in_view(box)
        self.update()

    def _drop(self, box: PlacedBox | None) -> None:
        verdict = self._verdict(box) if box and box != self.boxes[self.chosen or 0] else None
        self._let_go()
        if box and verdict:
            self._make(tr("Move {line} on the hearth", line=box.spot.id), verdict, tr(_YOURS))

    def _let_go(self) -> None:
        if self.carried:
            self._document.notice.emit("")
        self.displaced, self._turning = {}, False
        self.carried, self._pressed, self.refused = None, None, False
        self.said.emit("")
        self.update()

    def _put(self, box: PlacedBox, *, turning: bool) -> None:
        """At the nearest free place on its tier. One that changes its tier may be turned to fit."""
        ways = (box,) if turning else (box, turned(box))
        if place := next(filter(None, (snapped(self._furnace, one, self._others, 0, math.inf) for one in ways)), None):
            label = tr_noop("Turn {line} on the hearth") if turning else tr_noop("Move {line} on the hearth")
            self._make(tr(label, line=box.spot.id), self._verdict(place), tr(_YOURS))
        elif turning:
            self.said.emit(tr("There is no room to turn it. Move its neighbours first."))
        else:
            self.said.emit(tr("There is no room on that tier. Move its neighbours first."))

    def _verdict(self, box: PlacedBox) -> Verdict:
        spots = {index: one.spot for index, one in ({self.chosen or 0: box} | self.displaced).items()}
        places = {index: (spot.tier, spot.x_mm, spot.y_mm, spot.turned) for index, spot in spots.items()}
        return move_boxes(self._document.state, self._key, places)

    def _make(self, label: str, verdict: Verdict, said: str) -> None:
        if verdict.refusal:
            self.said.emit(tr("Not moved. {why}", why=verdict.refusal))
        elif apply_move.make(self._document, self, label, verdict, said):
            self._document.notice.emit(said)  # a layout has no price
