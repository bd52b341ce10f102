from datetime import timedelta

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from htcp_engine.model.charge import Pieces
from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.execution.lifecycle import overrun, release
from htcp_engine.project.orders.row_edits import with_cells
from htcp_gui.lifecycle import commands
from htcp_gui.lifecycle.findings import Warnings
from htcp_gui.widgets.tables import Listing
from tests.gui.hands import press, wait_until
from tests.makers import START, line, project
from tests.week import harden_and_temper, keyed

HOUR = timedelta(hours=1)


@pytest.fixture
def document(open_document):
    """Both steps are released, the hardening is selected, and it is the evening."""
    document = open_document(release(harden_and_temper(), [1, 2]))
    document.select(charges=[1])
    document.now = lambda: START + 14 * HOUR
    return document


def type_hour(hour):
    def act(dialog):
        wait_until(dialog.isActiveWindow)
        QTest.keyClicks(dialog.focusWidget(), hour)
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    return act


def test_releasing_a_temper_offers_to_release_its_hardening_too(open_document, answer):
    document = open_document(harden_and_temper())
    document.select(charges=[2])
    answer(press("Cancel"))
    commands.release_selected(document, None)
    assert document.project.last_number == 0
    answer(press("Release them all"))
    commands.release_selected(document, None)
    assert [charge.number for charge in document.project.charges] == [1, 2]


def test_numbers_are_new_after_undo_and_after_closing_without_saving(open_document):
    saved = harden_and_temper()
    document = open_document(saved)
    commands.release_charges(document, None, [1])
    document.undo_stack.undo()
    commands.release_charges(document, None, [1])
    assert keyed(document.project, 1).number == 2
    reopened = open_document(saved)
    commands.release_charges(reopened, None, [1])
    assert keyed(reopened.project, 1).number == 3


def test_an_overloaded_charge_is_refused_with_its_cause(open_document, answer):
    document, said = open_document(with_cells(harden_and_temper(), {0: {"weight_kg": 900}})), []
    answer(press("OK", said))
    assert not commands.release_charges(document, None, [1])
    assert "Nothing was released" in said[0]
    assert "3,600 kg" in said[0]


def test_withdrawing_names_the_later_step_that_goes_with_it(document, answer):
    said = []
    answer(press("Withdraw", said))
    commands.withdraw(document, None)
    assert "withdrawn too: charge 2" in said[0]
    assert not any(charge.on_floor for charge in document.project.charges)


def test_all_as_planned_is_one_click_and_one_step_of_undo(document):
    before = document.project
    document.select(charges=[2, 1])
    commands.done_as_planned(document, None)
    assert [record.charge.number for record in document.project.history] == [1, 2]
    document.undo_stack.undo()
    assert document.project == before


def test_a_charge_that_is_not_out_yet_is_recorded_only_after_a_question(document, answer):
    document.now = lambda: START
    answer(press("Cancel"))
    commands.done_as_planned(document, None)
    assert document.project.history == ()


def test_a_start_and_an_overrun_take_the_times_given_and_the_guessed_end_is_shown_again(document, answer):
    answer(type_hour("07"))
    commands.mark_started(document, None)
    answer(type_hour("17"))
    commands.report_overrun(document, None)
    charge = keyed(document.project, 1)
    assert (charge.state, charge.loaded, charge.end.hour) == ("running", START + HOUR, 17)
    answer(press("Record"))
    commands.done_as_planned(document, None)
    assert document.project.history[0].charge.end == charge.end


def test_results_are_typed_and_enter_records_them(document, answer):
    def fill_in(dialog):
        row = dialog.grid.rows["H"]
        row.retreat.setValue(1)
        row.scrapped.setValue(1)
        assert row.passed.value() == 2
        dialog.times[0].set_moment(START + HOUR)
        QTest.keyClicks(row.hardness, "52 HRC")
        QTest.keyClick(row.hardness, Qt.Key.Key_Return)

    planned_end, said = keyed(document.project, 1).end, []
    answer(fill_in)
    answer(press("OK", said))
    commands.record_results(document, None)
    (record,) = document.project.history
    assert (record.outcomes[0].hardness, record.outcomes[0].again_as) == ("52 HRC", ("H-R1", "T-R1"))
    assert record.charge.end == planned_end + HOUR
    assert keyed(document.project, 2).pieces == (Pieces("T", 2),)
    assert "Charge 2 has fewer pieces" in said[0]


def test_results_that_cannot_be_true_keep_the_form_open_with_what_was_typed(document, answer):
    def overstate(dialog):
        dialog.grid.rows["H"].note.setText("Long note")
        dialog.grid.rows["H"].loaded.setValue(9)
        press("Record")(dialog)
        assert dialog.isVisible()
        assert "H has only 4 pieces" in dialog.fault.text()
        dialog.grid.rows["H"].loaded.setValue(4)
        press("Record")(dialog)

    answer(overstate)
    commands.record_results(document, None)
    assert document.project.history[0].outcomes[0].note == "Long note"


def test_a_line_that_was_not_on_the_sheet_can_be_added(open_document, answer):
    def add(dialog):
        for name, fault in (("Z", 'There is no line called "Z" with pieces left.'), ("B", "")):
            dialog.extra.setText(name)
            QTest.keyClick(dialog.extra, Qt.Key.Key_Return)
            assert (dialog.isVisible(), dialog.fault.text()) == (True, fault)
        press("Record")(dialog)

    document = open_document(release(project([line("A"), line("B")], None, ("F1", {"A": 1})), [1]))
    document.select(charges=[1])
    document.now = lambda: START + 3 * HOUR
    answer(add)
    commands.record_results(document, None)
    assert document.state.problem.lines == ()


def test_an_aborted_charge_ends_now_and_its_pieces_wait_again(document, answer):
    document.now = lambda: START + 2 * HOUR
    said = []
    answer(press("Record"))
    answer(press("OK", said))
    commands.abort(document, None)
    (record,) = document.project.history
    assert (record.aborted, record.charge.end) == (True, START + 2 * HOUR)
    assert document.state.report.waiting == {"H": 4, "T": 4}
    assert "Charge 2 has no pieces left" in said[0]


def test_the_same_dialog_takes_a_furnace_down_and_puts_it_back(document, answer):
    answer(press("It is down"))
    commands.furnace_down(document, None)
    assert document.project.settings.furnaces[0].downtime[0].end is None
    document.now = lambda: START + 20 * HOUR
    answer(press("Back in use"))
    commands.furnace_down(document, None)
    (stop,) = document.project.settings.furnaces[0].downtime
    assert (stop.begin, stop.end) == (START + 14 * HOUR, START + 20 * HOUR)


def test_planning_again_shows_what_becomes_late_and_discarding_changes_nothing(open_document, answer):
    def look(dialog):
        wait_until(dialog.take.isEnabled)
        assert "2 charges change. 1 order becomes late." in [one.text() for one in dialog.findChildren(QLabel)]
        (shown,) = (listing for listing in dialog.findChildren(Listing) if listing.isVisible())
        assert shown.texts() == [["H", "", "Wed 6 Jan", "Mon 4 Jan 18:24", "not planned", "", "Late"]]
        press("Discard")(dialog)

    document = open_document(furnace_down(harden_and_temper(), "Quench", START))
    answer(look)
    commands.plan_again(document, None)
    assert document.undo_stack.count() == 0


def test_a_temper_stuck_on_a_broken_furnace_is_withdrawn_and_planned_late_with_a_warning(document, answer):
    def withdraw(dialog):
        wait_until(dialog.take.isEnabled)
        assert dialog.take.text() == "&Accept without withdrawing"
        QTest.keyClick(dialog, Qt.Key.Key_Return)
        wait_until(dialog.take.isEnabled)
        assert "Check the pieces for cracks" in dialog.findChildren(Warnings)[-1].item(0).text()
        press("Accept")(dialog)

    commands.done_as_planned(document, None)
    document.now = lambda: START + 6 * HOUR
    document.edit(
        "Down", lambda old: furnace_down(furnace_down(old, "Temper", START), "Bogie", START, START + 24 * HOUR)
    )
    answer(withdraw)
    commands.plan_again(document, None)
    (temper,) = document.project.charges
    assert (temper.furnace, temper.loaded, temper.state) == ("Bogie", START + 24 * HOUR, "draft")


def test_a_temper_behind_an_overrun_is_moved_later_from_the_plan_again_dialog(document, answer):
    def move_later(dialog):
        wait_until(dialog.take.isEnabled)
        press("Move those that wait later and plan again")(dialog)
        wait_until(dialog.take.isEnabled)
        press("Accept")(dialog)

    document.now = lambda: START + 6 * HOUR
    document.edit("Late", lambda old: overrun(old, 1, START + 9 * HOUR))
    answer(move_later)
    commands.plan_again(document, None)
    temper = keyed(document.project, 2)
    assert (temper.number, temper.revision, temper.loaded) == (2, 2, START + 9 * HOUR)


def test_a_charge_that_waited_long_is_not_recorded_with_times_that_nobody_saw(document, answer):
    document.edit("Late", lambda old: overrun(old, 1, START + 9 * HOUR))
    document.now = lambda: START + 24 * HOUR
    answer(press("Record"))
    commands.record_results(document, None)
    document.select(charges=[2])
    answer(press("Record"))
    commands.done_as_planned(document, None)
    assert document.project.history[-1].charge.loaded == START + 9 * HOUR


def test_the_results_form_lists_the_lines_as_the_sheet_does(open_document, answer):
    def look(dialog):
        assert list(dialog.grid.rows) == ["WO9", "WO10"]
        dialog.reject()

    document = open_document(release(project([line("WO10"), line("WO9")], None, ("F1", {"WO10": 1, "WO9": 1})), [1]))
    document.select(charges=[1])
    answer(look)
    commands.record_results(document, None)


def test_planning_again_does_not_count_a_line_on_hold_as_waiting(open_document, answer):
    def look(dialog):
        wait_until(dialog.take.isEnabled)
        assert any("waiting (was 1)" in one.text() for one in dialog.findChildren(QLabel))
        press("Discard")(dialog)

    answer(look)
    commands.plan_again(open_document(project([line("A", 4000), line("B", on_hold=True)])), None)
