"""The board itself: what the mouse does with it, and the way to its drawing and its keys."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent, QWheelEvent

from htcp_engine.project.editing.moves import NewCharge
from htcp_engine.text.translation import tr
from htcp_gui.board import keys
from htcp_gui.board.arrangement import MOST_ROWS
from htcp_gui.board.drag import PiecesDrag
from htcp_gui.board.drawing import draw_board
from htcp_gui.board.view import BoardView
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.menu import show_menu
from htcp_gui.plan_view.places_dialog import choose_place
from htcp_gui.plan_view.selection import picks_at
from htcp_gui.widgets.ink import Ink

_CTRL, _SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


class Surface(BoardView):
    def draw(self, ink: Ink) -> None:
        draw_board(ink, self)

    def press(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> bool:
        spot, self.by_keys = self.spot_at(point), False
        if spot and modifiers & _CTRL:
            self.selection.toggle(spot)
        elif spot and modifiers & _SHIFT and spot not in self.selection.spots:
            self.extend(spot)
        elif spot not in self.selection.spots:
            self.selection.only(spot)
        self.update()
        return spot in self.selection.spots

    def click(self, point: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        card, inside = self.card_at(point), point - self.pane.origin
        if modifiers & _CTRL:
            return
        if (spot := self.spot_at(point)) and modifiers & _SHIFT:
            self.extend(spot)
            return
        self.selection.only(spot)
        if card and card.pin.contains(inside) and not card.charge.on_floor:
            apply_move.toggle_pins(self.document, [card.charge.key])
        elif card and card.folds and card.row_at(inside) == card.shown:
            fold = self.opened.add if card.shown < MOST_ROWS else self.opened.discard
            fold(card.charge.key)
            self.arrange()

    def lift(self, point: QPointF | None) -> None:
        if (picks := self.selection.picks()) and apply_move.may_edit(self.document):
            self.drag = PiecesDrag(self.document, picks, self.places)
            self.update()

    def aim(self, point: QPointF) -> None:
        if self.drag is None:
            return
        card, inside = self.card_at(point), point - self.pane.origin
        lane = self.arrangement.lane_at(inside.x()) if point.x() >= self.pane.view.left() else None
        self.drag.astray = not QRectF(self.rect()).contains(point)
        self.drag.over = None
        if card:
            self.drag.target = card.charge.key
            if (spot := self.spot_at(point)) and spot.line:
                self.drag.over = picks_at(self.document.state, [spot])[0]
        elif self.waiting_frame.contains(point):
            self.drag.target = None
        elif lane and (point.y() < self.pane.view.top() or inside.y() > lane.rect.bottom()):
            self.drag.target = NewCharge(lane.furnace)
        else:
            self.drag.astray = True

    def drop(self, modifiers: Qt.KeyboardModifier) -> None:
        drag, found = self.drag, self.drag.aimed() if self.drag else None
        swap = drag.swap() if drag and (drag.must_swap or not modifiers & _SHIFT) else None
        self.let_go()
        if drag and swap:
            apply_move.swap(self.document, self, drag.picks, *swap)
        elif drag and found:
            apply_move.drop(self.document, self, drag.mover, drag.picks, found, ask=bool(modifiers & _SHIFT))

    def let_go(self) -> None:
        self.drag = None
        self.places.begin(None)
        super().let_go()

    def explain(self, point: QPointF) -> str:
        spot, card = self.spot_at(point), self.card_at(point)
        if card and card.pin.contains(point - self.pane.origin) and not card.charge.on_floor:
            return (
                tr("Pinned: planning leaves it alone.")
                if card.charge.fixed
                else tr("Pin it, and planning leaves it alone.")
            )
        return self.describe(spot) if spot else ""

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        spot = self.spot_at(event.position())
        if spot and spot.line and event.button() == Qt.MouseButton.LeftButton and not event.modifiers():
            self.selection.only(spot)
            choose_place(self.document, self, self.selection.picks())
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        (self.waiting.pane if self.waiting_frame.contains(event.position()) else self.pane).wheel(event)
        self.aim_again()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if keys.act_on(self, event):
            self.by_keys = True
            self.update()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.let_go()
        where = event.globalPos()
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            if (spot := self.spot_at(QPointF(event.pos()))) not in self.selection.spots:
                self.selection.only(spot)
        elif self.selection.cursor and (rect := self.reveal(self.selection.cursor)):
            where = self.mapToGlobal(rect.center().toPoint())
        show_menu(self, list(self.selection.spots), where)
