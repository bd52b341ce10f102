"""The board by keyboard: arrows to get about, Space to pick up, arrows to aim, Enter to drop."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QKeySequence

from htcp_engine.project.editing.advice import is_plain_no
from htcp_engine.project.editing.moves import NewCharge, Target
from htcp_engine.project.editing.picks import Pick
from htcp_engine.text.translation import tr
from htcp_engine.text.units import as_sentence, sentences
from htcp_gui.board.arrangement import Card
from htcp_gui.board.drag import PiecesDrag
from htcp_gui.board.view import BoardView
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.key_groups import ENTER, SIDEWAYS, UPRIGHT, Key
from htcp_gui.plan_view.places_dialog import choose_place
from htcp_gui.plan_view.selection import Spot
from htcp_gui.plan_view.wording import target_text

_PAGES: dict[int, int] = {Key.Key_PageUp: -1, Key.Key_PageDown: 1}
_ENDS: dict[int, int] = {Key.Key_Home: -1_000_000, Key.Key_End: 1_000_000}
_PAGE_OF_WAITING = 8


def act_on(board: BoardView, event: QKeyEvent) -> bool:
    """Whether the key means something here."""
    if board.drag:
        return _while_dragging(board, board.drag, event)
    key, selection, document = event.key(), board.selection, board.document
    ctrl = bool(event.modifiers() & Qt.KeyboardModifier.ControlModifier)
    if key in SIDEWAYS | UPRIGHT | _PAGES | _ENDS:
        _go(board, _next_spot(board, key), event.modifiers())
    elif key == Key.Key_Escape:
        selection.take((), selection.cursor)
    elif selection.cursor is None:
        return False
    elif key == Key.Key_Space and ctrl:
        selection.toggle(selection.cursor)
    elif event.matches(QKeySequence.StandardKey.SelectAll):
        selection.take(board.beside(selection.cursor), selection.cursor)
    elif key == Key.Key_Space or event.matches(QKeySequence.StandardKey.Cut):
        if not selection.spots:
            selection.only(selection.cursor)
        board.lift(None)
        if board.dragging:
            document.notice.emit(
                tr(
                    "Aim with the arrow keys; Page Down finds a charge that suits, and S a line to swap with. "
                    "Enter drops, Esc cancels."
                )
            )
    elif key in ENTER:
        choose_place(document, board, selection.picks())
    elif key == Key.Key_Delete:
        apply_move.move(document, board, selection.picks(), None)
    elif key == Key.Key_P and not ctrl:
        apply_move.toggle_pins(document, document.selected_charges)
    else:
        return False
    return True


def _go(board: BoardView, spot: Spot | None, modifiers: Qt.KeyboardModifier) -> None:
    if spot is None:
        return
    if modifiers & Qt.KeyboardModifier.ControlModifier:
        board.selection.cursor = spot
    elif modifiers & Qt.KeyboardModifier.ShiftModifier:
        if board.selection.cursor is None or bool(spot.line) == bool(board.selection.cursor.line):
            board.extend(spot)
    else:
        board.selection.only(spot)
    board.reveal(spot)
    board.setAccessibleDescription(board.describe(spot))


def _next_spot(board: BoardView, key: int) -> Spot | None:
    cursor, waiting, cards = board.selection.cursor, board.waiting.lines, board.arrangement.cards
    if cursor is None or (cursor.key is None and cursor.line not in waiting):
        return _in_waiting(board) or next((Spot(first) for first in cards), None)
    card = None if cursor.key is None else cards[cursor.key]
    if key in SIDEWAYS:
        return _to_the_side(board, card, SIDEWAYS[key])
    if card is None:
        step = (UPRIGHT | _ENDS).get(key) or _PAGES[key] * _PAGE_OF_WAITING
        return Spot(None, waiting[_within(waiting.index(cursor.line) + step, len(waiting))])
    column = board.arrangement.columns[card.column]
    if key not in UPRIGHT:
        return Spot(column[_within(column.index(card) + (_PAGES | _ENDS)[key], len(column))].charge.key)
    spots = [
        Spot(one.charge.key, line)
        for one in column
        for line in ("", *(part.id for part in one.pieces[: None if one is card else one.shown]))
    ]
    return spots[_within(spots.index(cursor) + UPRIGHT[key], len(spots))]


def _to_the_side(board: BoardView, card: Card | None, step: int) -> Spot | None:
    here = card.column if card else -1
    ahead = [column for n, column in enumerate(board.arrangement.columns) if column and (n - here) * step > 0]
    if ahead:
        return Spot(_nearest(board, ahead[::step][0], card).charge.key)
    return _in_waiting(board) if card and step < 0 else None


def _in_waiting(board: BoardView) -> Spot | None:
    view = board.waiting.pane.view
    line = board.waiting.line_at(view.topLeft())
    return Spot(None, line) if line else None


def _nearest(board: BoardView, column: list[Card], origin: Card | None) -> Card:
    top = origin.rect.top() if origin else board.pane.shown.top()
    return min(column, key=lambda card: abs(card.rect.top() - top))


def _within(index: int, length: int) -> int:
    return max(0, min(length - 1, index))


def _while_dragging(board: BoardView, drag: PiecesDrag, event: QKeyEvent) -> bool:
    key = event.key()
    if key == Key.Key_Escape:
        board.give_up()
    elif board.pointer is not None:
        return False
    elif key in (*ENTER, Key.Key_Space) or event.matches(QKeySequence.StandardKey.Paste):
        word = drag.word()
        if word is None or not word.refused:  # else it stays in hand, for another try
            board.drop(event.modifiers())
    elif key in SIDEWAYS | UPRIGHT | _PAGES:
        drag.target = _next_that_suits(board, drag, _PAGES[key]) if key in _PAGES else _next_target(board, drag, key)
        drag.over = None
        board.reveal_target(drag.target)
        _say_aim(board, drag)
    elif key == Key.Key_S and isinstance(drag.target, int):
        lines = [None, *(Pick(p.id, p.quantity, drag.target) for p in board.arrangement.cards[drag.target].pieces)]
        drag.over, drag.must_swap = lines[(lines.index(drag.over) + 1) % len(lines)], True
        board.reveal(Spot(drag.target, drag.over.line if drag.over else ""))
        _say_aim(board, drag)
    else:
        return False
    return True


def _say_aim(board: BoardView, drag: PiecesDrag) -> None:
    word = drag.word()
    place = as_sentence(target_text(board.document.state, drag.target))
    board.setAccessibleDescription(sentences(place, word.text if word else ""))


def _next_target(board: BoardView, drag: PiecesDrag, key: int) -> Target:
    """The head of a column, which is a new charge, lies above its cards; the waiting list lies to the left."""
    arrangement, target = board.arrangement, drag.target
    lanes, columns = arrangement.lanes, arrangement.columns
    card = arrangement.cards[target] if isinstance(target, int) else None
    if isinstance(target, NewCharge):
        lane = arrangement.lane_of(target.furnace)
        if key in UPRIGHT:
            return lane.cards[0].charge.key if lane.cards and UPRIGHT[key] > 0 else target
        index = lanes.index(lane) + SIDEWAYS[key]
        return None if index < 0 else NewCharge(lanes[_within(index, len(lanes))].furnace)
    if key in UPRIGHT:
        if card is None:
            return None
        column = columns[card.column]
        index = column.index(card) + UPRIGHT[key]
        return NewCharge(card.charge.furnace) if index < 0 else column[_within(index, len(column))].charge.key
    index = (card.column if card else -1) + SIDEWAYS[key]
    if index < 0:
        return None
    index = _within(index, len(columns))
    if columns[index]:
        return _nearest(board, columns[index], card).charge.key
    return NewCharge(next(lane.furnace for lane in lanes if index in lane.columns))


def _next_that_suits(board: BoardView, drag: PiecesDrag, step: int) -> Target:
    keys = [charge.key for charge in board.document.project.charges][::step]
    after = keys.index(drag.target) + 1 if isinstance(drag.target, int) else 0
    others = (key for key in (*keys[after:], *keys[:after]) if not drag.is_home(key))
    return next((key for key in others if not is_plain_no(drag.mover, drag.picks, key)), drag.target)
