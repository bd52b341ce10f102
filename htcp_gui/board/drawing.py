"""Draws the board: the waiting list, the heads of the columns, the cards, and what is being carried."""

from PySide6.QtCore import QRectF

from htcp_engine.project.editing.moves import NewCharge, Target
from htcp_engine.text.translation import tr
from htcp_gui.board.arrangement import Lane
from htcp_gui.board.cards import Marks, draw_card
from htcp_gui.board.view import BoardView
from htcp_gui.plan_view.fill_bar import fullness
from htcp_gui.plan_view.wording import charges_text, feedback_on
from htcp_gui.widgets.ink import PAD, Ink, faded, tone_colours


def draw_board(ink: Ink, board: BoardView) -> None:
    state, drag, selection = board.document.state, board.drag, board.selection
    cursor = selection.cursor if board.hasFocus() and board.by_keys and not drag else None
    ink.fill(QRectF(board.rect()), ink.shades.window)
    ink.fill(board.waiting_frame, ink.shades.surface)
    board.places.drop_questions()
    with ink.within(board.pane.view, board.pane.origin):
        marks, seen = Marks(selection.spots, cursor, board.found, board.document.selected_charges), board.pane.shown
        for card in board.arrangement.cards_in(seen):
            draw_card(ink, state, card, marks, drag, seen)
        for lane in board.arrangement.lanes:
            if not lane.cards:
                _draw_empty(ink, lane, planned=bool(state.project.charges))
    ink.painter.setClipRect(QRectF(board.rect()).adjusted(board.pane.view.left(), 0, 0, 0))
    for lane in board.arrangement.lanes:
        target = NewCharge(lane.furnace)
        _draw_head(
            ink, board, target, lane.furnace, _summary(board, lane), tr("New charge on {furnace}", furnace=lane.furnace)
        )
    ink.painter.setClipping(False)
    _draw_head(ink, board, None, tr("Waiting"), board.waiting.summary, tr("Back to waiting"))
    with ink.within(board.waiting.pane.view, board.waiting.pane.origin):
        board.waiting.draw(ink, selection.spots, cursor)
    if drag:
        found = drag.aimed()
        if found and drag.target is None:
            ink.box(board.waiting.pane.view, faded(tone_colours(feedback_on(found).tone)[0], 0.08))
        if board.pointer is None:
            near = board.rect_of_target(drag.target).adjusted(0, 0, 0, ink.row + 6)
            near.setWidth(3 * PAD)
        else:
            near = QRectF(board.pointer, board.pointer).adjusted(0, -PAD, 2 * PAD, 2 * PAD)
        board.draw_tag(ink, near, drag.title, drag.word())


def _summary(board: BoardView, lane: Lane) -> str:
    loads = [board.document.state.report.loads[card.position] for card in lane.cards]
    if not loads:
        return tr("No charges")
    kg, room = sum(load.kg for load in loads), sum(load.room_kg for load in loads)
    full = sum(fullness(load) * load.room_kg for load in loads) / room
    return " · ".join(
        (charges_text(len(loads)), board.document.units.tons(kg), tr("{percent:.0f} % full", percent=full * 100))
    )


def _draw_head(ink: Ink, board: BoardView, target: Target, name: str, summary: str, offer: str) -> None:
    """While something is carried, the head of a column is a place to drop it."""
    drag, rect = board.drag, board.rect_of_target(target)
    if rect.left() > board.width():
        return
    word, aimed = (drag.word_on(target), drag.aims_at(target)) if drag else (None, False)
    first = QRectF(rect.left() + (PAD if target else PAD / 2), rect.top() + 2, rect.width() - 1.5 * PAD, ink.row)
    second = first.translated(0, ink.row - 2)
    if word is None:
        if aimed:
            ink.box(rect, edge=ink.shades.accent, width=2)
        ink.left(first, name, face="bold")
        ink.left(second, summary, ink.shades.muted, "small")
        return
    tone = "quiet" if word.refused and not aimed else word.tone
    strong, soft = tone_colours(tone)
    ink.box(rect, soft, ink.shades.line if tone == "quiet" else strong, 3 if aimed else 1.5, dashed=not aimed)
    ink.left(first, name if word.refused else offer, ink.shades.muted if word.refused else "", "bold")
    ink.toned(second, tone, word.details[0] if word.refused else word.headline)


def _draw_empty(ink: Ink, lane: Lane, *, planned: bool) -> None:
    box = QRectF(lane.rect.left(), 2, lane.rect.width(), 3 * ink.row)
    text = (
        tr("Drag castings here to make a charge.")
        if planned
        else tr("Press Plan, or drag castings here to make a charge.")
    )
    ink.box(box, edge=ink.shades.line, dashed=True)
    ink.wrapped(box.adjusted(PAD, PAD, -PAD, 0), text, ink.shades.muted)
