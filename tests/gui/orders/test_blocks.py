from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from tests.gui.hands import press
from tests.gui.keyboard import hit, write
from tests.makers import line, project, settings


def paste(text):
    QGuiApplication.clipboard().setText(text)
    hit("Ctrl+V")


def test_a_block_is_copied_as_excel_reads_it(desk):
    desk.select((0, "id"), (1, "weight_kg"))
    hit("Ctrl+C")
    assert QGuiApplication.clipboard().text() == "WO10\tValve\t\t2\t1000\nWO9\tPump\t\t\t250.5\n"


def test_copied_text_is_marked_as_text_for_excel(open_desk):
    desk = open_desk(project([line("00417", part="=A1<b>")]))
    desk.select((0, "id"), (0, "part"))
    hit("Ctrl+C")
    html = QGuiApplication.clipboard().mimeData().html()
    assert html.count("mso-number-format") == 2
    assert ">=A1&lt;b&gt;<" in html


def test_headings_can_be_copied_too(desk):
    desk.select((1, "quantity"), (1, "weight_kg"))
    hit("Ctrl+Shift+C")
    assert QGuiApplication.clipboard().text() == "Pieces\tPiece weight (kg)\n\t250.5\n"


def test_a_block_from_excel_overwrites_and_adds_lines_in_one_step(desk):
    desk.click(2, "id")
    paste('A\t"Two\nlines"\t\t3\t1,200\r\nB\tHub\t\tmany\t80\r\n')
    assert desk.shown("id") == ["WO10", "WO9", "A", "B"]
    assert desk.stored("part")[2:] == ["Two\nlines", "Hub"]
    assert desk.stored("weight_kg")[2:] == [1200, 80]
    assert (desk.shown("quantity")[3], desk.steps) == ("many", 1)


def test_pasted_grades_take_their_recipes(open_desk):
    desk = open_desk(project([], shop_template()))
    paste("A\t\tLCC\t2\t100\nB\t\tWCB\t1\t50\n")
    assert list(desk.document.state.book.lines) == desk.shown("id") == ["A/1", "A/2", "B"]


def test_one_cell_fills_the_selection_and_adds_no_line(desk):
    desk.select((0, "part"), (3, "part"))
    paste("Hub\r\n")
    assert desk.stored("part") == ["Hub"] * 3


def test_a_column_of_dates_settles_its_own_order(desk):
    desk.click(0, "due")
    paste("1/2/2027\n1/25/2027\n")
    assert desk.stored("due") == ["2027-01-02", "2027-01-25", None]


def test_a_block_that_is_too_wide_is_refused_whole(desk):
    desk.click(0, "cooling")
    paste("oil\t1\t2\n")
    assert desk.steps == 0
    assert "3 columns wide" in desk.refusals[0]


def test_pasting_passes_over_the_lines_that_a_filter_hides(desk):
    desk.page.focus_search()
    write("valve\n")
    desk.click(0, "quantity")
    paste("3\n4\n")
    assert desk.stored("quantity") == [3, None, 4]


def test_a_copy_within_the_table_is_exact_in_pounds(open_desk):
    desk = open_desk(project([line("A", 123.456789), line("B")], settings(shop=Shop(units="imperial"))))
    desk.click(0, "weight_kg")
    hit("Ctrl+C", "Down", "Ctrl+V")
    assert desk.stored("weight_kg") == [123.456789] * 2


def test_a_block_with_headings_goes_through_the_import(open_desk, answer):
    desk = open_desk(project([]))
    answer(lambda dialog: dialog.accept())
    paste("Cooling\tWeight (kg)\tOrder\tTemperature\noil\t120\tN1\t880\n")
    assert desk.document.state.problem.lines == (line("N1", 120, 880, "oil"),)


def test_cut_and_paste_move_a_cell(desk):
    desk.click(1, "part")
    hit("Ctrl+X", "Down", "Ctrl+V")
    assert desk.stored("part") == ["Valve", None, "Pump"]


def test_fill_down_copies_the_top_of_each_column(desk):
    desk.select((0, "quantity"), (2, "weight_kg"))
    hit("Ctrl+D")
    assert (desk.stored("quantity"), desk.stored("weight_kg"), desk.steps) == ([2] * 3, [1000] * 3, 1)


def test_fill_down_in_one_cell_takes_the_cell_above(desk):
    desk.click(2, "part")
    hit("Ctrl+D")
    assert desk.stored("part") == ["Valve", "Pump", "Pump"]


def test_dragging_the_corner_of_the_selection_repeats_it(open_desk):
    desk = open_desk(project([line(name, part=name) for name in "ABCDEF"]))
    desk.select((0, "part"), (1, "part"))
    handle = desk.page.handle
    assert handle.geometry().contains(desk.table.visualRect(desk.index(1, "part")).bottomRight())
    target = handle.mapFromParent(desk.table.visualRect(desk.index(4, "part")).center())
    QTest.mousePress(handle, Qt.MouseButton.LeftButton)
    QTest.mouseMove(handle, target)
    QTest.mouseRelease(handle, Qt.MouseButton.LeftButton, pos=target)
    assert (desk.stored("part"), desk.steps) == (list("ABABAF"), 1)


def test_delete_clears_scattered_cells(desk):
    desk.click(0, "part")
    desk.click(2, "part", Qt.KeyboardModifier.ControlModifier)
    hit("Del")
    assert desk.stored("part") == [None, "Pump", None]


def test_rows_are_inserted_where_the_cursor_is_even_in_a_sorted_table(desk):
    desk.click_heading("id")
    desk.select((1, "id"), (2, "id"))
    hit("Ctrl++")
    write("N\n")
    assert desk.shown("id") == ["WO2", "N", "", "WO9", "WO10"]


def test_deleted_rows_leave_their_charge_and_undo_brings_both_back(desk):
    before = desk.document.project
    desk.click(1, "part")
    hit("Shift+Space", "Ctrl+-")
    assert desk.shown("id") == ["WO10", "WO2"]
    assert [part.id for part in desk.document.project.charges[0].pieces] == ["WO10"]
    desk.document.undo_stack.undo()
    assert (desk.document.project, desk.shown("id")) == (before, ["WO10", "WO9", "WO2"])


def test_a_released_line_cannot_be_deleted(desk):
    desk.document.edit("Release", lambda project: release(project, [1]))
    desk.click(0, "id")
    hit("Ctrl+-")
    assert len(desk.shown("id")) == 3
    assert "released" in desk.refusals[0]


def test_a_duplicate_follows_its_order_with_all_its_steps(open_desk):
    desk = open_desk(project([], shop_template()))
    paste("A\t\tLCC\t2\t100\nB\t\tWCB\t1\t50\n")
    desk.click(0, "id")
    hit("Ctrl+Shift+D")
    assert desk.shown("id") == ["A/1", "A/2", "A-2/1", "A-2/2", "B"]
    assert desk.document.selected_lines == ("A-2/1", "A-2/2")


def test_an_unknown_grade_is_named_once_and_its_recipe_added_from_there(open_desk, answer):
    desk = open_desk(project([]))
    paste("A\t\tGS52\t2\t100\nB\t\tgs52\t1\t50\n")
    assert desk.page.hint.words.text().lower().count("gs52") == 1

    def fill_in(dialog):
        for name, text in (("temperature_c", "890"), ("cooling", "air")):
            dialog.findChild(QLineEdit, f"recipe[0].steps[0].{name}").setText(text)
        press("OK")(dialog)

    answer(fill_in)
    desk.page.hint.button.click()
    assert desk.shown("temperature_c") == ["890", "890"]
    assert not desk.page.hint.isVisible()
