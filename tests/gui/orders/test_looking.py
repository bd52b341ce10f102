from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QListView, QTableView

from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, done_as_planned, record_results
from htcp_engine.project.orders.amend import with_settings
from tests.gui.keyboard import hit, write
from tests.makers import furnace, line, project, settings


def entries(menu):
    return {action.text(): action for action in menu.actions()}


def test_a_heading_sorts_up_then_down_then_not_and_changes_nothing(desk):
    orders = []
    for _ in range(3):
        desk.click_heading("id")
        orders.append(desk.shown("id"))
    assert orders == [["WO2", "WO9", "WO10"], ["WO10", "WO9", "WO2"], ["WO10", "WO9", "WO2"]]
    assert (desk.page.model.arrangement.sort, desk.steps) == ("", 0)


def test_numbers_sort_as_numbers_and_the_selection_goes_along(desk):
    desk.click(0, "part")
    desk.click_heading("weight_kg")
    assert desk.shown("weight_kg") == ["250.5", "700", "1000"]
    assert (desk.cursor, desk.table.selected()) == ((2, "part"), {2: ["part"]})


def test_a_row_stays_in_place_when_it_is_edited_or_that_is_undone(desk):
    desk.click_heading("weight_kg")
    desk.click(0, "weight_kg")
    write("3000\n2000\n")
    assert desk.shown("weight_kg") == ["3000", "2000", "1000"]
    desk.document.undo_stack.undo()
    assert desk.shown("weight_kg") == ["3000", "700", "1000"]


def test_undo_scrolls_to_what_it_changed(open_desk):
    desk = open_desk(project([line(f"L{number}") for number in range(60)]))
    write("First\n")
    hit("Ctrl+Down")
    assert desk.table.rowAt(0) > 0
    desk.document.undo_stack.undo()
    assert desk.table.rowAt(0) == 0


def test_search_needs_every_word_and_escape_ends_it(desk):
    desk.page.focus_search()
    write("VALVE oil")
    assert desk.shown("id") == ["WO2"]
    assert desk.page.footer.sums.text() == "1 of 3 lines · 1 piece · 700 kg"
    write("x")
    assert "No line passes" in desk.page.hint.words.text()
    hit("Esc")
    assert (len(desk.shown("id")), desk.table.hasFocus()) == (3, True)


def test_a_value_is_unticked_in_the_box_under_a_heading(desk):
    desk.click_heading("part", on_its_button=True)
    box = QApplication.activePopupWidget()
    values = box.findChild(QListView)
    assert box.values.texts == ["Pump", "Valve"]
    values.doItemsLayout()
    tick = values.visualRect(box.values.index(0)).topLeft() + QPoint(10, 8)
    QTest.mouseClick(values.viewport(), Qt.MouseButton.LeftButton, pos=tick)
    hit("Return")
    assert desk.shown("id") == ["WO10", "WO2"]


def test_a_filter_is_set_by_keyboard_and_ends_with_a_change_of_units(desk):
    desk.click(0, "weight_kg")
    hit("Ctrl+Shift+L")
    write("250\n")
    assert desk.shown("id") == ["WO9"]
    desk.document.edit("Units", lambda project: with_settings(project, settings(shop=Shop(units="imperial"))))
    assert desk.shown("weight_kg") == ["2204.62", "552.26", "1543.24"]


def test_the_waiting_button_counts_and_filters(desk):
    button = desk.page.bar.quick["Waiting"]
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)
    assert (button.text(), desk.shown("id")) == ("Waiting (1)", ["WO2"])


def test_each_line_shows_its_charge_or_why_it_waits(open_desk):
    lines = [line("A"), line("B", quantity=6), line("C", 9000), line("D", days=-1)]
    desk = open_desk(project(lines, None, ("F1", {"A": 1, "B": 3, "D": 1})))
    whole, split, heavy, late = desk.shown("plan")
    assert whole == "Draft 1 · out Mon 4 Jan 08:00"
    assert split.startswith("3 in Draft 1, 3 waiting: ")
    assert heavy.startswith("Waiting: Too heavy")
    assert late.startswith("Late · Draft 1")


def test_before_planning_only_what_can_never_be_planned_has_a_reason(open_desk):
    desk = open_desk(project([line("A", 5000, days=-1), line("B", on_hold=True)]))
    assert desk.shown("plan") == ["Not planned yet", "On hold"]
    assert not desk.page.bar.quick["Late"].isEnabled()


def test_where_planning_would_find_no_charge_the_lines_say_why(open_desk):
    desk = open_desk(project([line("A", 100)], settings(furnace(min_load_kg=4000))))
    assert "Too little to share a charge with" in desk.shown("plan")[0]


def test_in_a_large_book_the_reasons_follow_when_the_table_is_idle(open_desk, qtbot):
    lines = [line("A"), *(line(f"L{number}", 9000) for number in range(2100))]
    desk = open_desk(project(lines, None, ("F1", {"A": 1})))
    qtbot.waitUntil(lambda: desk.index(1, "plan").data().startswith("Waiting: Too heavy"), timeout=60_000)
    assert desk.index(2000, "plan").data() == "Waiting…"


def test_what_is_left_comes_from_history_and_cannot_be_typed_over(open_desk):
    released = release(project([line("A", quantity=7)], None, ("F1", {"A": 4})), [1])
    record = as_planned(released, 1)
    record = replace(record, outcomes=(replace(record.outcomes[0], passed=3, scrapped=1),))
    desk = open_desk(record_results(released, record))
    desk.click(0, "left")
    write("9\n")
    hit("Up", "Del")
    assert [desk.shown(name)[0] for name in ("quantity", "left", "results")] == ["7", "3", "3 passed, 1 scrapped"]
    assert (desk.steps, len(desk.notices)) == (0, 1)


def test_finished_lines_show_only_when_asked_for(desk):
    desk.document.edit("Done", lambda project: done_as_planned(release(project, [1]), [1]))
    assert desk.shown("id") == ["WO2"]
    desk.page.bar.quick["Finished"].click()
    assert desk.shown("plan") == ["Finished", "Finished"]


def test_chosen_columns_are_remembered(desk, open_desk):
    desk.table.horizontalHeader().customContextMenuRequested.emit(desk.table.visualRect(desk.index(0, "part")).center())
    menu = QApplication.activePopupWidget()
    entries(menu)["Hide Part"].trigger()
    entries(entries(menu)["Columns"].menu())["Heat number"].trigger()
    menu.close()
    shown = open_desk(desk.document.project).table.shown_columns()
    assert "heat_no" in shown
    assert "part" not in shown


def test_the_id_stays_in_view_and_can_be_clicked_there(desk):
    desk.page.resize(600, 400)
    desk.click(0, "cooling")
    frozen = desk.table.findChild(QTableView)
    assert frozen.isAncestorOf(desk.table.childAt(frozen.pos() + QPoint(10, 10)))
    QTest.mouseClick(frozen.viewport(), Qt.MouseButton.LeftButton, pos=frozen.visualRect(desk.index(2, "id")).center())
    write("WO3\n")
    assert desk.shown("id")[2] == "WO3"


def test_the_context_menu_has_the_pages_actions_and_leads_to_the_board(desk):
    wanted = []
    desk.document.page_wanted.connect(wanted.append)
    desk.page.addAction(QAction("Why is this late?", desk.page))
    desk.click(1, "id")
    point = QPoint(20, 30)
    QApplication.sendEvent(desk.table.viewport(), QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, point))
    menu = QApplication.activePopupWidget()
    assert "Why is this late?" in entries(menu)
    entries(menu)["Show on the board"].trigger()
    menu.close()
    assert (wanted, desk.document.selected_charges) == (["board"], (1,))


def test_a_line_that_is_selected_elsewhere_is_shown_whatever_the_filter(desk):
    desk.page.bar.quick["Waiting"].click()
    desk.document.select(lines=["WO9"])
    assert desk.shown("id")[desk.cursor[0]] == "WO9"


def test_the_selection_is_added_up(desk):
    desk.select((0, "weight_kg"), (1, "weight_kg"))
    assert desk.page.footer.sums.text() == "2 lines selected · 3 pieces · 2,250.5 kg · sum of the cells 1250.5"
