import pytest
from PySide6.QtCore import QPoint
from PySide6.QtTest import QTest

from htcp_engine.project.editing.moves import NewCharge, with_pins
from htcp_engine.project.execution import lifecycle
from htcp_engine.project.state.revisions import needs_reprint
from htcp_gui.plan_view.wording import warnings
from tests.gui.board.dragging import CTRL, SHIFT, carry_to, click, drag, drag_line, keys, pick_up, put_down
from tests.gui.board.shop import FIRST, QUENCH, SECOND, charge, heard, held
from tests.gui.hands import press, wait_until
from tests.makers import START, line, project


def test_a_line_is_dragged_to_another_charge_in_one_step_of_undo(board, document):
    before = document.project
    drag_line(board, "B", FIRST, SECOND)
    assert (held(document, FIRST), held(document, SECOND)) == ({"A": 4}, {"C": 3, "B": 1})
    assert (document.selected_charges, document.selected_lines) == ((SECOND,), ("B",))
    document.undo_stack.undo()
    assert document.project == before


def test_a_line_goes_from_waiting_to_a_charge_and_back(board, document):
    drag_line(board, "W", None, FIRST)
    assert held(document, FIRST)["W"] == 2
    assert board.surface.waiting.lines == ["X"]
    drag_line(board, "W", FIRST, None)
    assert board.surface.waiting.lines == ["W", "X"]


def test_the_head_of_a_column_makes_a_new_charge(board, document):
    drag_line(board, "X", None, "F2")
    [key] = document.selected_charges
    assert held(document, key) == {"X": 5}
    assert (charge(document, key).furnace, charge(document, key).loaded) == ("F2", charge(document, QUENCH).end)


def test_so_does_the_room_under_its_last_card(board, document):
    drag(board, board.point_of_waiting("X"), board.point_of_charge(QUENCH) + QPoint(0, 200))
    assert [one.furnace for one in document.project.charges].count("F2") == 2


@pytest.mark.parametrize("modifier", [CTRL, SHIFT])
def test_several_lines_go_together(board, document, modifier):
    click(board, board.point_of_piece(FIRST, "A"))
    click(board, board.point_of_piece(FIRST, "B"), modifier)
    drag_line(board, "A", FIRST, None)
    assert FIRST not in document.state.positions
    assert board.surface.waiting.lines == ["A", "B", "W", "X"]


def test_a_card_dragged_by_its_head_to_another_furnace_stays_the_same_charge(board, document):
    drag(board, board.point_of_charge(SECOND), board.point_of_new_charge("F2"))
    assert (charge(document, SECOND).furnace, held(document, SECOND)) == ("F2", {"C": 3})


def test_shift_asks_how_many_pieces(board, document, answer):
    def one_piece(dialog):
        QTest.keyClicks(dialog.pieces, "1")
        press("Move")(dialog)

    answer(one_piece)
    drag_line(board, "A", FIRST, SECOND, SHIFT)
    assert (held(document, FIRST)["A"], held(document, SECOND)["A"]) == (3, 1)


def test_when_only_some_pieces_fit_it_offers_those_and_takes_no_more(board, document, answer):
    def try_three(dialog):
        assert dialog.pieces.value() == 2
        dialog.pieces.setValue(3)
        assert "5,400 kg is 400 kg over F1's capacity." in dialog.remark.text()
        dialog.pieces.setValue(2)
        press("Move")(dialog)

    answer(try_three)
    drag_line(board, "X", None, SECOND)
    assert held(document, SECOND) == {"C": 3, "X": 2}


def test_while_dragging_each_place_says_what_it_does_or_says_why_not(board, document):
    before = document.state.report.kg
    pick_up(board, board.point_of_waiting("W"))
    carry = board.surface.drag
    wait_until(lambda: {FIRST, SECOND, NewCharge("F1")} <= board.surface.places.answers.keys())
    assert carry.word_on(QUENCH).details == ("W needs air cooling, not water.",)
    assert carry.word_on(NewCharge("F1")).headline.endswith("light")
    promised = carry.word_on(SECOND)
    put_down(board, carry_to(board, board.point_of_charge(SECOND)))
    assert (promised.tone, promised.headline) == ("good", "800 kg more planned")
    assert document.state.report.kg == before + 800


def test_a_drop_that_would_spoil_castings_is_refused_with_the_reason(board, document):
    said = heard(document.notice)
    drag_line(board, "B", FIRST, QUENCH)
    assert said == ["Not moved. B needs air cooling, not water."]
    assert not document.modified


def test_a_drop_that_leaves_a_charge_light_is_made_and_flagged(board, document):
    drag_line(board, "A", FIRST, SECOND)
    assert warnings(document.state, 0) == [("warning", "Light: 1,000 kg is 1,500 kg under F1's minimum load.")]


def test_escape_ends_a_drag(board, document):
    pick_up(board, board.point_of_piece(FIRST, "B"))
    point = carry_to(board, board.point_of_charge(SECOND))
    keys(board, "Escape")
    put_down(board, point)
    assert not document.modified


def test_a_drop_outside_the_board_or_where_it_came_from_changes_nothing(board, document):
    drag(board, board.point_of_piece(FIRST, "B"), QPoint(-50, 200))
    drag_line(board, "B", FIRST, FIRST)
    assert not document.modified


def test_a_change_of_the_plan_ends_a_drag(board, document):
    pick_up(board, board.point_of_piece(FIRST, "B"))
    point = carry_to(board, board.point_of_charge(SECOND))
    document.edit("Pin", lambda old: with_pins(old, [QUENCH], True))
    put_down(board, point)
    assert held(document, FIRST) == {"A": 4, "B": 1}


def test_a_drag_near_the_edge_scrolls_to_a_charge_that_was_out_of_view(board, document):
    lines = [line(f"L{n}") for n in range(40)]
    document.load(project(lines, None, *(("F1", {one.id: 1}) for one in lines)))
    bar = board.surface.pane.down
    pick_up(board, board.point_of_piece(1, "L0"))
    carry_to(board, QPoint(board.point_of_charge(1).x(), board.surface.height() - 1))
    wait_until(lambda: bar.value() == bar.maximum() > 0)
    put_down(board, carry_to(board, board.point_of_charge(40)))
    assert held(document, 40) == {"L39": 1, "L0": 1}


def test_changing_a_released_charge_asks_first_raises_its_revision_and_calls_for_a_reprint(board, document, answer):
    document.edit("Release", lambda old: lifecycle.mark_printed(lifecycle.release(old, [SECOND]), [SECOND]))
    answer(press("Cancel"))
    drag_line(board, "W", None, SECOND)
    assert held(document, SECOND) == {"C": 3}
    answer(press("Change it"))
    drag_line(board, "W", None, SECOND)
    assert (charge(document, SECOND).revision, needs_reprint(charge(document, SECOND))) == (2, True)
    assert ("warning", "Print it again: revision 2 is not on paper.") in warnings(document.state, 2)


def test_a_move_is_not_made_on_a_plan_that_changed_while_it_was_asked_about(board, document, answer):
    def meanwhile(dialog):
        document.edit("Pin", lambda old: with_pins(old, [QUENCH], True))
        press("Move")(dialog)

    refused = heard(document.refused)
    answer(meanwhile)
    drag_line(board, "A", FIRST, SECOND, SHIFT)
    assert (held(document, SECOND), charge(document, QUENCH).state) == ({"C": 3}, "pinned")
    assert refused == ["The plan changed meanwhile, so nothing was done. Please try again."]


def test_nothing_goes_into_or_out_of_a_running_charge(board, document):
    document.edit("Start", lambda old: lifecycle.mark_started(lifecycle.release(old, [FIRST]), FIRST, START))
    said = heard(document.notice)
    drag_line(board, "W", None, FIRST)
    drag_line(board, "B", FIRST, None)
    assert said == ["Not moved. Charge 1 is running, and can't be changed."] * 2


def test_a_read_only_project_says_why_nothing_can_be_picked_up(board, document):
    document.load(document.project, read_only="It is open elsewhere.")
    said = heard(document.notice)
    drag_line(board, "W", None, FIRST)
    assert (said, document.modified) == (["It is open elsewhere."], False)
