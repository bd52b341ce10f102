import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from htcp_engine.project.execution.lifecycle import release
from tests.gui.board.dragging import choose, drag_line, right_click
from tests.gui.hands import press
from tests.makers import line, project


@pytest.fixture
def window(open_window):
    lines = [line("A"), line("H"), line("T", 1000, 600, after="H", gap_max_h=48), line("W")]
    return open_window(project(lines, None, ("F1", {"A": 1, "H": 1}), ("F1", {"T": 1})))


def on_hold(window):
    return [name for name, one in window.document.state.book.lines.items() if one.on_hold]


def test_the_board_holds_a_whole_route_and_the_waiting_list_takes_it_off(window):
    board, before = window.board, window.document.project.rows
    choose(right_click(board, board.point_of_piece(2, "T"))["Put on hold"])
    assert (on_hold(window), list(window.document.state.report.visits)) == (["H", "T"], ["A"])
    choose(right_click(board, board.point_of_waiting("H"))["Take off hold"])
    assert window.document.project.rows == before


def test_a_line_dragged_back_to_waiting_is_offered_a_hold_until_the_next_change(window):
    board = window.board
    drag_line(board, "A", 1, None)
    assert board.hold_offer.isVisible()
    board.hold_offer.click()
    assert (on_hold(window), board.hold_offer.isVisible()) == (["A"], False)


def test_the_timetable_holds_an_order_of_a_charge_and_the_panel_takes_it_off(window):
    window.show_page("timetable")
    page = window.pages["timetable"]
    choose(right_click(page, page.point_of_charge(1))["Put an order on hold > A"])
    assert on_hold(window) == ["A"]
    window.document.select(lines=["A"])
    window.panel.line_buttons.shown["Take off hold"].click()
    assert on_hold(window) == []


def test_what_the_search_has_found_can_be_held(window):
    QTest.keyClicks(window.board.bar.search, "W")
    QTest.keyClick(window.board.bar.search, Qt.Key.Key_Return)
    window.commands["hold"].trigger()
    assert on_hold(window) == ["W"]


@pytest.mark.parametrize("name", ["orders", "status"])
def test_the_tables_have_it_in_their_menus(window, qtbot, name):
    window.show_page(name)
    window.activateWindow()
    page = window.pages[name]
    page.table.setFocus()
    qtbot.waitUntil(page.table.hasFocus)
    QTest.keyClick(page.table, Qt.Key.Key_Down)
    actions = {action.objectName(): action for action in (*page.actions(), *page.table.actions())}
    actions["hold"].trigger()
    assert on_hold(window)
    actions["unhold"].trigger()
    assert not on_hold(window)


def test_it_asks_before_it_leaves_hardened_pieces_without_their_temper(window, answer):
    window.document.edit("Release", lambda old: release(old, [1]))
    window.document.select(lines=["T"])
    said = []
    answer(press("Cancel", said))
    window.commands["hold"].trigger()
    assert ("may crack" in said[0], "H stays in charge 1" in said[0], on_hold(window)) == (True, True, [])
