from PySide6.QtGui import QAction

from tests.gui.board.dragging import CTRL, SHIFT, choose, click, keys, right_click
from tests.gui.board.shop import FIRST, QUENCH, SECOND, charge, heard, held
from tests.gui.hands import press


def selection(document):
    return document.selected_charges, document.selected_lines


def test_the_arrows_walk_through_the_waiting_list_the_cards_and_their_lines(board, document):
    walked = []
    for key in ("Down", "Down", "Right", "Down", "Down", "Down", "Right", "Right", "Left", "Left"):
        keys(board, key)
        walked.append(selection(document))
    assert walked == [
        *(((), ("W",)), ((), ("X",))),
        *(((FIRST,), ()), ((FIRST,), ("A",)), ((FIRST,), ("B",)), ((SECOND,), ())),
        *(((QUENCH,), ()), ((QUENCH,), ()), ((FIRST,), ()), ((), ("W",))),
    ]


def test_space_picks_up_the_arrows_aim_and_enter_drops(board, document):
    keys(board, "Down", "Space", "Right", "Down")
    assert board.surface.accessibleDescription() == "Draft 3. 800 kg more planned."
    keys(board, "Return")
    assert held(document, SECOND) == {"C": 3, "W": 2}


def test_above_the_first_card_lies_a_new_charge(board, document):
    keys(board, "Down", "Down", "Space", "Right", "Up", "Right", "Return")
    assert charge(document, document.selected_charges[0]).furnace == "F2"
    assert len(document.project.charges) == 4


def test_page_down_passes_over_the_charges_that_do_not_suit(board, document):
    keys(board, "Down", "Space", "PageDown", "PageDown", "Return")
    assert held(document, SECOND)["W"] == 2


def test_enter_on_a_refusal_keeps_the_pieces_in_hand_until_escape(board, document):
    keys(board, "Down", "Space", "Right", "Right", "Return")
    assert board.surface.dragging
    keys(board, "Escape")
    assert (board.surface.dragging, document.modified) == (False, False)


def test_shift_and_ctrl_select_several_and_delete_sends_them_back_to_waiting(board, document):
    click(board, board.point_of_piece(FIRST, "A"))
    keys(board, "Down", modifiers=SHIFT)
    keys(board, "Down", "Down", "Space", modifiers=CTRL)
    assert selection(document) == ((FIRST, SECOND), ("A", "B", "C"))
    keys(board, "Delete")
    assert [one.key for one in document.project.charges] == [QUENCH]


def test_p_and_the_pin_on_a_card_both_pin_and_unpin(board, document):
    click(board, board.point_of_charge(FIRST))
    keys(board, "P")
    assert charge(document, FIRST).state == "pinned"
    surface = board.surface
    click(board, (surface.arrangement.cards[FIRST].pin.center() + surface.pane.origin).toPoint())
    assert charge(document, FIRST).state == "draft"


def test_the_menu_of_a_line_moves_it(board, document):
    choose(right_click(board, board.point_of_piece(FIRST, "B"))["Back to waiting"])
    assert held(document, FIRST) == {"A": 4}
    choose(right_click(board, board.point_of_waiting("X"))["To a new charge on > F2"])
    assert held(document, document.selected_charges[0]) == {"X": 5}


def test_a_move_from_the_menu_that_is_refused_says_why(board, document):
    refused = heard(document.refused)
    choose(right_click(board, board.point_of_charge(QUENCH))["Move to the first gap on > F1"])
    assert refused == ["F1 has no water cooling."]


def test_the_menu_of_a_charge_has_those_of_the_windows_actions_that_apply(board, document, answer):
    release, abort = QAction("&Release", board), QAction("&Abort", board, enabled=False)
    board.addActions([release, abort])
    entries = right_click(board, board.point_of_charge(SECOND))
    assert (entries["Release"], "Abort" in entries) == (release, False)
    answer(press("Top up"))
    choose(entries["Top up…"])
    assert held(document, SECOND) == {"C": 3, "W": 2, "X": 1}
