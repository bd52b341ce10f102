import pytest

from tests.gui.board.dragging import carry_to, choose, click, drag, keys, pick_up, put_down, right_click
from tests.gui.board.shop import heard, held
from tests.makers import line, project

BEFORE = {"A": 1, "B": 1}, {"C": 1, "D": 1}
SWAPPED = {"A": 1, "D": 1}, {"C": 1, "B": 1}


@pytest.fixture
def document(open_document):
    """Both charges fill the furnace's 5,000 kg."""
    lines = [line("A", 3000), line("B", 2000), line("C", 3000), line("D", 2000), line("E", 500)]
    return open_document(project(lines, None, *(("F1", load) for load in (*BEFORE, {"E": 1}))))


def loads(document):
    return held(document, 1), held(document, 2)


def test_a_line_dropped_on_a_line_of_a_full_charge_changes_places_in_one_step_of_undo(board, document):
    pick_up(board, board.point_of_piece(1, "B"))
    point = carry_to(board, board.point_of_piece(2, "D"))
    assert board.surface.drag.word().headline.startswith("Swap with D")
    board.grab()
    put_down(board, point)
    assert (loads(document), document.state.report.breaches) == (SWAPPED, ())
    document.undo_stack.undo()
    assert loads(document) == BEFORE


def test_a_swap_that_would_overload_the_charge_that_it_came_from_is_refused(board, document):
    said = heard(document.notice)
    drag(board, board.point_of_piece(1, "B"), board.point_of_piece(2, "C"))
    assert (loads(document), said) == (BEFORE, ["Not swapped. In Draft 1: 6,000 kg is 1,000 kg over F1's capacity."])


def test_where_there_is_room_a_drop_on_a_line_only_moves(board, document):
    drag(board, board.point_of_piece(1, "B"), board.point_of_piece(3, "E"))
    assert held(document, 3) == {"E": 1, "B": 1}


def test_s_steps_through_the_lines_to_swap_with(board, document):
    click(board, board.point_of_piece(1, "B"))
    keys(board, "Space")
    board.surface.drag.target = 2
    keys(board, "S", "Return")
    assert "Can't swap with C" in board.surface.accessibleDescription()
    keys(board, "S", "Return")
    assert loads(document) == SWAPPED


def test_the_menu_offers_only_the_swaps_that_keep_the_rules(board, document):
    entries = right_click(board, board.point_of_piece(1, "B"))
    menu = entries["Back to waiting"].parent()
    charges = next(action.menu() for action in menu.actions() if action.text().startswith("S&wap"))
    lines = charges.actions()[0].menu()
    lines.aboutToShow.emit()
    assert [(action.text()[0], action.isEnabled()) for action in lines.actions()] == [("C", False), ("D", True)]
    choose(lines.actions()[1])
    assert loads(document) == SWAPPED
