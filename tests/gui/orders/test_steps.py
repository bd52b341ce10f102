from PySide6.QtWidgets import QDialogButtonBox

from htcp_engine.project.reports.treatment_record import of_order, treatment_record
from tests.added import finished, ordered, treated
from tests.makers import line, project


def press_add(dialog):
    dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok).click()


def test_a_step_is_added_from_the_order_table_in_one_step_of_undo(open_window, answer):
    def fill_in(dialog):
        assert dialog.lots.currentText() == "The whole order: 6 pieces, after W1/2"
        assert (dialog.fields["temperature_c"].text(), dialog.fields["heating_max_c_per_h"].text()) == ("550", "50")
        dialog.fields["temperature_c"].setText("hot")
        press_add(dialog)
        assert dialog.isVisible()
        assert "hot" in dialog.remark.text()
        dialog.fields["temperature_c"].setText("600")
        assert "soften" in dialog.remark.text()
        dialog.fields["temperature_c"].setText("540-560")
        press_add(dialog)

    window = open_window(ordered())
    window.document.page_wanted.emit("orders")
    window.orders.table.go_to(0, "id")
    window.orders.bar.rows_menu.aboutToShow.emit()
    answer(fill_in)
    window.orders.bar.rows_menu.actions()[-1].trigger()
    step = window.document.state.book.lines["W1+SR"]
    assert (step.after, step.temperature_min_c, step.temperature_max_c) == ("W1/2", 540, 560)
    assert window.document.selected_lines == ("W1+SR",)
    window.document.undo_stack.undo()
    assert window.document.project.rows == ordered().rows


def test_some_pieces_of_a_finished_order_get_a_step_from_the_history(open_window, answer):
    def fill_in(dialog):
        dialog.pieces.setValue(2)
        press_add(dialog)

    window = open_window(finished())
    window.document.page_wanted.emit("history")
    answer(fill_in)
    window.pages["history"].refresh()
    window.pages["history"].add_step.trigger()
    assert [(one.id, one.quantity) for one in window.document.state.problem.lines] == [("W1+SR", 2)]
    project = window.document.project
    assert "Still to treat: 2 of W1+SR." in treatment_record(project, of_order(project.history, "W1"))[0].state


def test_the_footer_counts_a_casting_once_whatever_its_steps(open_desk):
    assert open_desk(ordered()).page.footer.sums.text() == "2 lines · 6 pieces · 600 kg"
    again = treated(ordered(), "W1/1", 6, retreat=2)
    assert open_desk(again).page.footer.sums.text() == "3 of 4 lines · 6 pieces · 600 kg"
    assert open_desk(treated(again, "W1/2", 4)).page.footer.sums.text() == "2 of 4 lines · 2 pieces · 200 kg"
    typed = project([line("A", 10, quantity=2), line("B", 10, quantity=2, after="A"), line("C", 5)])
    assert open_desk(typed).page.footer.sums.text() == "3 lines · 3 pieces · 25 kg"


def test_a_short_hold_is_named_above_the_table_and_in_the_banner(open_window, open_desk):
    made = project([line("A"), line("B", hold_h=3, section_mm=200)], None, ("F1", {"A": 1, "B": 1}))
    said = "B has a hold of 3 h, but its section of 200 mm calls for 8 h. The stated hold is used."
    desk = open_desk(made)
    assert desk.page.hint.words.text() == said
    desk.page.hint.button.click()
    assert (desk.cursor, desk.page.footer.remark.text()) == ((1, "hold_h"), said)
    window = open_window(made)
    window.banner.refresh()
    assert [notice.severity for notice in window.banner.notices] == ["warning", "hint"]
    window.banner.button.click()
    assert window.document.selected_lines == ("B",)


def test_a_shop_without_codes_sees_no_column_for_them(desk):
    assert {"treatment_code", "procedure", "hardness", "min_hold_h"}.isdisjoint(desk.page.columns.shown())
