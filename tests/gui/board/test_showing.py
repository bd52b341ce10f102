from msgspec.structs import replace
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from htcp_engine.model.settings import Shop
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_gui.plan_view.selection import Spot
from htcp_gui.widgets.theme import DARK, apply_theme
from tests.gui.board.dragging import click, drag_line, keys
from tests.gui.board.shop import FIRST, SECOND, held, small_shop
from tests.gui.hands import wait_until
from tests.makers import furnace, line, project, settings


def test_each_furnace_has_its_cards_in_running_order_and_none_overlap(board):
    lanes = board.surface.arrangement.lanes
    assert [(lane.furnace, [card.charge.key for card in lane.cards]) for lane in lanes] == [("F1", [1, 2]), ("F2", [3])]
    rects = [card.rect for lane in lanes for card in lane.cards]
    assert not any(one.intersects(other) for one in rects for other in rects if one is not other)


def test_the_cards_of_a_lone_furnace_spread_across_the_board(board, document):
    document.load(project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1})))
    first, second = board.point_of_charge(1), board.point_of_charge(2)
    assert first.y() == second.y() and first.x() < second.x()


def test_many_furnaces_scroll_sideways(board, document):
    document.load(project([line("A")], settings(*(furnace(f"F{n}") for n in range(12)))))
    drag_line(board, "A", None, "F11")
    assert document.project.charges[0].furnace == "F11"


def test_a_waiting_line_shows_its_reason(board, document):
    document.load(small_shop(line("H", on_hold=True)))
    wait_until(lambda: "H" in board.surface.waiting.reasons.answers)
    assert board.surface.waiting.reasons.answers["H"] == "It is on hold."
    assert board.surface.explain(QPointF(board.point_of_waiting("H"))).endswith("It is on hold.")


def test_only_the_reasons_in_view_are_worked_out(board, document):
    document.load(project([line(f"L{n}") for n in range(500)]))
    reasons = board.surface.waiting.reasons
    wait_until(lambda: bool(reasons.answers) and not reasons.busy)
    assert len(reasons.answers) < 20


def test_the_search_narrows_the_waiting_list_and_finds_lines_in_charges(board, document):
    board.focus_search()
    QTest.keyClicks(board.bar.search, "made-up PUMPS")
    assert board.surface.waiting.lines == ["X"]
    board.focus_search()
    QTest.keyClicks(board.bar.search, "valve")
    QTest.keyClick(board.bar.search, Qt.Key.Key_Return)
    assert board.bar.words.text().startswith("0 waiting and 1 in charges")
    assert (document.selected_charges, document.selected_lines) == ((FIRST,), ("B",))
    QTest.keyClick(board.bar.search, Qt.Key.Key_Escape)
    assert (board.surface.waiting.lines, board.surface.hasFocus()) == (["W", "X"], True)


def test_a_long_card_is_folded_with_the_most_pressing_lines_on_top_and_opens_on_a_click(board, document):
    lines = [line(f"L{n}", 100, days=30 - n) for n in range(20)]
    document.load(project(lines, None, ("F1", {one.id: 1 for one in lines})))
    surface = board.surface
    card = surface.arrangement.cards[1]
    assert (card.shown, card.pieces[0].id) == (8, "L19")
    click(board, (card.row_rect(card.shown).center() + surface.pane.origin).toPoint())
    assert surface.arrangement.cards[1].shown == 20


def test_a_selection_made_elsewhere_is_scrolled_into_view(board, document):
    lines = [line(f"L{n}") for n in range(60)]
    document.load(project(lines, None, *(("F1", {one.id: 1}) for one in lines)))
    document.select(lines=["L59"])
    assert list(board.surface.selection.spots) == [Spot(60, "L59")]
    assert board.surface.pane.shown.contains(board.surface.arrangement.cards[60].row_rect(0))


def test_the_selection_follows_its_line_through_undo(board, document):
    drag_line(board, "B", FIRST, SECOND)
    document.undo_stack.undo()
    keys(board, "Delete")
    assert held(document, FIRST) == {"A": 4}


def test_a_line_whose_row_has_a_fault_is_shown_and_can_be_taken_out(board, document):
    rows = [row.with_cell("weight_kg", None) if row.id == "B" else row for row in document.project.rows]
    document.edit("Type", lambda old: with_rows(old, rows))
    board.grab()
    assert "its row has a fault" in board.surface.explain(QPointF(board.point_of_piece(FIRST, "B")))
    drag_line(board, "B", FIRST, None)
    assert held(document, FIRST) == {"A": 4}


def test_the_board_speaks_the_shops_units(board, document):
    document.edit("Units", lambda old: with_settings(old, replace(old.settings, shop=Shop(units="imperial"))))
    told = board.surface.explain(QPointF(board.point_of_charge(SECOND)))
    assert "1652 °F air" in told and "6,614 / 11,023 lb" in told


def test_the_board_follows_the_theme(board, application):
    apply_theme(application, "dark")
    corner = board.surface.rect().bottomRight()
    wait_until(lambda: board.surface.grab().toImage().pixelColor(corner).name() == DARK.window)
