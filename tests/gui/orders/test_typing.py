import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QInputMethodEvent, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Shop
from htcp_engine.project.execution.lifecycle import release
from tests.gui.hands import press
from tests.gui.keyboard import focus_on, hit, write
from tests.makers import line, project, settings


def test_typing_replaces_a_cell_and_enter_moves_down(desk):
    desk.click(0, "weight_kg")
    write("1200\n")
    assert desk.stored("weight_kg") == [1200, 250.5, 700]
    assert desk.cursor == (1, "weight_kg")


def test_each_typed_cell_is_one_step_of_undo(desk):
    before = desk.document.project
    desk.click(0, "part")
    write("Hub\nRim\n")
    assert desk.steps == 2
    desk.document.undo_stack.undo()
    assert desk.shown("part") == ["Hub", "Pump", "Valve"]
    desk.document.undo_stack.undo()
    assert desk.document.project == before


def test_f2_edits_the_text_and_the_arrows_then_stay_in_it(desk):
    desk.click(1, "part")
    hit("F2", "Left")
    assert desk.page.is_editing()
    write("X\n")
    assert desk.shown("part")[1] == "PumXp"
    assert not desk.page.is_editing()


def test_a_double_click_edits_and_a_click_elsewhere_keeps_it(desk):
    desk.click(1, "part")
    point = desk.table.visualRect(desk.index(1, "part")).center()
    QTest.mouseDClick(desk.table.viewport(), Qt.MouseButton.LeftButton, pos=point)
    write(" body")
    desk.click(2, "quantity")
    assert desk.stored("part")[1] == "Pump body"


def test_an_arrow_ends_what_was_begun_by_typing(desk):
    desk.click(0, "quantity")
    write("3")
    hit("Right")
    assert (desk.stored("quantity")[0], desk.cursor) == (3, (0, "weight_kg"))


def test_a_column_widens_for_what_is_typed(desk):
    desk.click(0, "part")
    write("P-100234-000-REV-C\n")
    assert (
        desk.table.visualRect(desk.index(0, "part")).width()
        > desk.table.fontMetrics().size(0, desk.shown("part")[0]).width()
    )


def test_escape_drops_what_was_typed(desk):
    desk.click(0, "part")
    write("Oops")
    hit("Esc")
    assert (desk.steps, desk.shown("part")[0], desk.table.hasFocus()) == (0, "Valve", True)


def test_ctrl_enter_types_in_every_selected_cell(desk):
    desk.select((0, "quantity"), (3, "quantity"))
    desk.table.place_cursor(0, "quantity")
    write("4")
    hit("Ctrl+Return")
    assert (desk.stored("quantity"), desk.steps) == ([4, 4, 4], 1)


def test_a_new_line_is_typed_with_tabs_and_enter_returns_to_the_first_column(open_desk):
    desk = open_desk(project([]))
    write("00417\tHub\t\t2\t150\t25/1/2027\t\t900\toil\n")
    assert desk.document.state.problem.lines[0].id == "00417"
    assert desk.document.project.rows[0].cells == {
        **{"id": "00417", "part": "Hub", "quantity": 2, "weight_kg": 150},
        **{"due": "2027-01-25", "temperature_c": 900, "cooling": "oil"},
    }
    assert desk.cursor == (1, "id")


def test_orders_typed_one_after_another_do_not_land_on_the_steps_of_a_recipe(open_desk):
    desk = open_desk(project([], shop_template()))
    write("A\t\tlcc\t2\t150\nB\t\tWCB\t1\t80\n")
    assert desk.shown("id") == ["A/1", "A/2", "B"]
    assert desk.shown("weight_kg") == ["150", "150", "80"]
    assert desk.shown("temperature_c") == ["910", "630", "920"]
    desk.click(0, "temperature_c")
    assert desk.page.footer.remark.text().startswith("From the recipe LCC, an example")


def test_a_suggestion_is_picked_with_the_arrow_and_never_by_itself(desk):
    desk.click(0, "cooling")
    write("w")
    hit("Down", "Return")
    write("fur\n")
    assert desk.stored("cooling") == ["water", "fur", "oil"]


@pytest.mark.parametrize(
    ("column", "text", "cause"),
    [
        ("weight_kg", "heavy", "is not a number"),
        ("weight_kg", "-5", "must be above 0"),
        ("quantity", "1.5", "whole number"),
        ("due", "31/2/2027", "is not a date"),
        ("cooling", "lard", "Unknown cooling"),
        ("id", "WO9", "used twice"),
    ],
)
def test_a_bad_cell_stays_with_its_cause_and_the_rest_can_be_planned(desk, column, text, cause):
    desk.click(2, column)
    write(text + "\n")
    desk.click(2, column)
    assert desk.shown(column)[2] == text
    assert desk.page.model.sheet.look(2, column).mark == "fault"
    assert cause in desk.page.footer.remark.text()
    assert cause in desk.shown("plan")[2]
    assert [one.id for one in desk.document.state.problem.lines] == ["WO10", "WO9"]


def test_mending_a_slip_restores_the_plan(desk):
    charges = desk.document.project.charges
    desk.click(0, "weight_kg")
    write("1ooo\n")
    desk.click(0, "weight_kg")
    write("1000\n")
    assert desk.document.project.charges == charges


def test_f8_finds_a_fault_in_a_hidden_column(desk):
    desk.click(1, "hold_h")
    write("long\n")
    desk.page.columns.choose("hold_h", False)
    desk.click(0, "id")
    hit("F8")
    assert desk.cursor == (1, "hold_h")
    assert "hold_h" in desk.table.shown_columns()


def test_a_range_fills_the_temperature_and_its_limits(desk):
    desk.click(2, "temperature_c")
    write("580-620\n")
    assert [desk.shown(f"temperature_{name}")[2] for name in ("min_c", "c", "max_c")] == ["580", "600", "620"]


def test_a_renamed_line_keeps_its_charge(desk):
    desk.click(1, "id")
    write("WO9a\n")
    assert desk.shown("plan")[1].startswith("Draft 1")
    assert desk.document.selected_lines == ("WO2",)


def test_a_line_on_a_released_sheet_cannot_be_renamed(desk):
    desk.document.edit("Release", lambda project: release(project, [1]))
    desk.click(1, "id")
    write("WO9a\n")
    assert desk.shown("id")[1] == "WO9"
    assert len(desk.refusals) == 1


def test_pounds_and_fahrenheit_are_shown_and_typed_and_looking_rounds_nothing(open_desk):
    desk = open_desk(project([line("A", 100, 900)], settings(shop=Shop(units="imperial"))))
    assert (desk.shown("weight_kg"), desk.shown("temperature_c")) == (["220.46"], ["1652"])
    desk.click(0, "weight_kg")
    hit("F2", "Return")
    assert desk.steps == 0
    desk.click(0, "temperature_c")
    write("1832\n")
    assert desk.stored("temperature_c") == [pytest.approx(1000)]


@pytest.mark.parametrize(
    ("name", "weight", "due", "shown"),
    [
        ("de_DE", "1.250,5", "3.2.27", ("1250,5", "03.02.2027")),
        ("en_US", "1,250.5", "2/3/2027 2:30 pm", ("1250.5", "2/3/2027 14:30")),
        ("zh_CN", "1250.5", "2027年2月3日", ("1250.5", "2027/2/3")),
    ],
)
def test_numbers_and_dates_follow_the_pc(open_desk, region, name, weight, due, shown):
    region(name)
    desk = open_desk(project([line("A")]))
    desk.click(0, "weight_kg")
    write(f"{weight}\t{due}\n")
    assert (desk.stored("weight_kg"), desk.stored("due")[0][:10]) == ([1250.5], "2027-02-03")
    assert (desk.shown("weight_kg")[0], desk.shown("due")[0]) == shown


@pytest.mark.parametrize("text", ["=SUM(A1)", "<b>x</b> & y", "+49", "铸件 é", "007", "1e5", "n/a"])
def test_text_stays_text(desk, text):
    desk.click(0, "part")
    write(text + "\n")
    tooltip = QTextDocumentFragment.fromHtml(desk.index(0, "part").data(Qt.ItemDataRole.ToolTipRole))
    assert desk.stored("part")[0] == desk.shown("part")[0] == tooltip.toPlainText() == text


def test_an_input_method_begins_typing_too(desk):
    desk.click(0, "part")
    event = QInputMethodEvent()
    event.setCommitString("阀体")
    QApplication.sendEvent(desk.table, event)
    hit("Return")
    assert desk.stored("part")[0] == "阀体"


def test_a_plan_that_arrives_meanwhile_does_not_disturb_the_typing(desk):
    desk.click_heading("plan")
    desk.click(0, "part")
    write("Hu")
    desk.document.edit("Plan", lambda project: replace(project, charges=()))
    write("b\n")
    assert desk.stored("part") == ["Hub", "Pump", "Valve"]


def test_a_read_only_project_can_be_sorted_but_not_changed(desk):
    before = desk.document.project
    desk.document.load(before, read_only="Someone else has it open.")
    desk.click(0, "part")
    write("x")
    hit("F2", "Ctrl+C", "Down", "Ctrl+V", "Del", "Ctrl+D", "Ctrl+-", "Ins")
    desk.click_heading("id")
    assert desk.document.project == before
    assert desk.notices == ["Someone else has it open."]
    assert desk.shown("id") == ["WO2", "WO9", "WO10"]


def test_in_the_window_a_refusal_is_said_once_and_ctrl_z_undoes_a_cell(open_window, answer):
    window, said = open_window(release(project([line("A"), line("B")], None, ("F1", {"A": 1})), [1])), []
    window.show_page("orders")
    focus_on(window)
    window.orders.setFocus()
    answer(press("OK", said))
    write("X\n")
    focus_on(window)
    write("Y\n")
    assert [row.id for row in window.document.project.rows] == ["A", "Y"]
    hit("Ctrl+Z")
    assert [row.id for row in window.document.project.rows] == ["A", "B"]
    assert "can't be renamed" in said[0]
