from datetime import time

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from htcp_engine.model.settings import Shift
from htcp_engine.project.execution.lifecycle import overrun, release
from htcp_gui.lifecycle.findings import Warnings
from htcp_gui.what_if.commands import compare_with_hand_plan, what_if
from htcp_gui.what_if.question import QuestionDialog
from tests.gui.hands import press, wait_until
from tests.makers import START, furnace, line, project, settings
from tests.week import harden_and_temper


def figures(dialog):
    wait_until(dialog.take.isEnabled)
    assert not dialog.grab().isNull()
    return {row[0]: row[1:3] for row in dialog.figures.texts()}


def four_lines(*loads):
    return project([line(name, 2400, days=1) for name in "ABCD"], settings(furnace(min_load_kg=2000)), *loads)


def test_a_furnace_is_tried_down_on_a_copy_and_enter_keeps_nothing(open_document, answer):
    def ask(dialog):
        dialog.down.click()
        dialog.until.set_moment(START.replace(day=8))
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    def look(dialog):
        assert figures(dialog)["Orders late"] == ["0", "1"]  # both its steps are late
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    document = open_document(harden_and_temper())
    answer(ask)
    answer(look)
    what_if(document, None)
    assert document.undo_stack.count() == 0


def test_another_minimum_load_can_be_kept_with_its_plan_as_one_step_of_undo(open_document, answer):
    def ask(dialog):
        dialog.min_load.click()
        dialog.weight.setValue(9000)
        press("Compare")(dialog)
        assert dialog.fault.text() == "F1 takes only 5,000 kg of castings."
        dialog.weight.setValue(3000)
        press("Compare")(dialog)

    def keep(dialog):
        assert figures(dialog)["Charges"] == ["0", "1"]
        press("Keep the change and its plan")(dialog)

    document = open_document(project([line("A", 4000, days=1)], settings(furnace(min_load_kg=4500))))
    answer(ask)
    answer(keep)
    what_if(document, None)
    assert (document.project.settings.furnaces[0].min_load_kg, len(document.project.charges)) == (3000, 1)
    assert document.undo_stack.count() == 1


def test_another_shift_is_offered_only_where_a_furnace_has_shifts(qtbot):
    dialog = QuestionDialog(harden_and_temper(), START, None)
    qtbot.addWidget(dialog)
    dialog.furnace.setCurrentText("Temper")
    assert not dialog.shift.isEnabled()
    dialog.furnace.setCurrentText("every furnace")
    dialog.shift.click()
    dialog.accept()
    assert dialog.trial.question == "What if every furnace also worked Sat 06:00–14:00?"
    assert dialog.trial.project.settings.furnaces[1].shifts[-1] == Shift(("sat",), time(6), time(14))


def test_any_other_setting_is_tried_through_the_settings_dialog(qtbot, answer):
    def enlarge(settings_dialog):
        settings_dialog.findChild(QLineEdit, "furnace[0].capacity_kg").setText("9000")
        settings_dialog.accept()

    dialog = QuestionDialog(four_lines(), START, None)
    qtbot.addWidget(dialog)
    dialog.show()
    answer(enlarge)
    press("Try other settings…")(dialog)
    assert dialog.trial.project.settings.furnaces[0].capacity_kg == 9000


def test_with_no_hand_plan_it_says_how_to_make_one(open_document, answer):
    said = []
    answer(press("OK", said))
    compare_with_hand_plan(open_document(four_lines()), None)
    assert '"Charge"' in said[0]


def test_the_plan_on_the_board_is_compared_also_charge_for_charge_and_can_be_replaced(open_document, answer):
    def look(dialog):
        assert figures(dialog)["Charges"] == ["1", "2"]
        dialog.as_many.click()
        found = figures(dialog)
        assert (found["Charges"], found["Fill"]) == (["1", "1"], ["48.0 %", "96.0 %"])
        press("Take HTCP's plan")(dialog)

    document = open_document(four_lines(("F1", {"A": 1})))
    answer(look)
    compare_with_hand_plan(document, None)
    assert [len(charge.pieces) for charge in document.project.charges] == [2]


def test_a_charge_column_is_compared_with_the_rules_that_it_breaks(open_document, answer):
    def look(dialog):
        assert figures(dialog)["Broken rules"] == ["1", "0"]
        assert dialog.findChild(Warnings).item(0).text().startswith("Your plan, Draft 1:")
        press("Put mine on the board")(dialog)

    plan = four_lines(("F1", {"A": 1}))
    rows = tuple(replace(row, hand_charge=name) for row, name in zip(plan.rows, "1112", strict=True))
    document = open_document(replace(plan, rows=rows))
    answer(press("The charge column of my file"))
    answer(look)
    compare_with_hand_plan(document, None)
    assert [len(charge.pieces) for charge in document.project.charges] == [3, 1]


def test_a_rule_that_both_plans_break_is_counted_but_not_listed(open_document, answer):
    def look(dialog):
        assert figures(dialog)["Broken rules"] == ["1", "1"]
        assert not dialog.findChildren(Warnings)
        dialog.reject()

    answer(press("Compare"))
    answer(look)
    what_if(open_document(overrun(release(harden_and_temper(), [1]), 1, START.replace(hour=15))), None)
