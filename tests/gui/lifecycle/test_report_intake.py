from datetime import timedelta

import pytest
from msgspec.structs import replace
from PySide6.QtWidgets import QDialog

from htcp_engine.files.backups import backups_of
from htcp_engine.project.execution.lifecycle import withdraw
from htcp_gui.core import worker
from tests.gui.hands import press, wait_until
from tests.makers import START
from tests.reports import LATER, deliver, on_a_share, report, two_furnaces

FLOOR = two_furnaces()


@pytest.fixture
def path(tmp_path):
    return on_a_share(tmp_path, FLOOR)


@pytest.fixture
def window(open_window, path):
    window = open_window()
    window.document.clock = lambda: LATER
    window.files.open(path)
    return window


def poll(window):
    """One whole look, begun after this call. Gives the numbers of the recorded charges."""
    wait_until(lambda: not worker._running)
    window.intake.poll()
    wait_until(lambda: not worker._running)
    return [record.charge.number for record in window.document.project.history]


def test_a_project_without_reports_stays_as_it_is(window, path):
    poll(window)
    assert not (window.document.modified or window.commands["operator_reports"].isVisible())
    assert not (path.parent / "HTCP reports").exists()


def test_reports_outlast_undo_redo_and_a_backup(window, path):
    document = window.document
    document.edit("Withdraw", lambda project: withdraw(project, [4]))
    window.files.save()
    deliver(FLOOR, path, report(FLOOR, "in", 1), report(FLOOR, "out", 1))
    assert poll(window) == [1]
    window.files.save()
    saved = document.project.history
    for step in (
        document.undo_stack.undo,
        document.undo_stack.redo,
        lambda: window.files.restore(backups_of(path)[-1]),
    ):
        step()
        assert (document.project.history, document.project.taken_back) == (saved, ())
        assert (poll(window), [one.state for one in document.project.reports]) == ([1], ["taken"] * 2)
    assert len(document.project.charges) == 3  # with the one that was withdrawn since the backup


def test_reports_come_again_after_closing_unsaved_and_after_a_rename(window, path):
    deliver(FLOOR, path, report(FLOOR, "out", 1))
    assert poll(window) == [1]
    window.document.undo_stack.setClean()
    window.files.open(path.rename(path.with_name("works.htcp")))
    assert (window.document.project.history, poll(window)) == ((), [1])


def test_after_save_as_reports_come_from_both_folders(window, path, tmp_path):
    poll(window)
    window.files.save_as(tmp_path / "moved.htcp")
    deliver(FLOOR, path, report(FLOOR, "out", 1))
    deliver(FLOOR, tmp_path / "moved.htcp", report(FLOOR, "out", 2))
    poll(window)
    assert sorted(poll(window)) == [1, 2]


def test_nothing_is_taken_in_read_only_or_under_a_dialog_or_a_search(window, path):
    deliver(FLOOR, path, report(FLOOR, "out", 1))
    window.document.read_only = "A colleague has it open."
    assert poll(window) == []
    window.document.read_only = ""
    window.intake.poll()  # and the dialog opens while the folder is being read
    dialog = QDialog(window, modal=True)
    dialog.show()
    assert poll(window) == []
    dialog.close()
    meanwhile = []
    window.planner.planned.connect(lambda: meanwhile.append(window.document.project.reports))
    window.planner.plan()
    wait_until(lambda: not window.planner.running or window.intake.poll())
    assert (set(meanwhile), poll(window)) == ({()}, [1])


def test_the_planner_settles_a_problem_and_its_out_from_the_banner(window, path, answer):
    problem = report(FLOOR, "problem", 2, note="<b>Power cut", at=START + timedelta(hours=1))
    unknown = [report(FLOOR, "in", number, at=START + timedelta(hours=number)) for number in (7, 8, 9)]
    deliver(FLOOR, path, problem, replace(report(FLOOR, "out", 2), chart="K7"), *unknown)
    assert poll(window) == []
    wait_until(lambda: "<b>Power cut" in window.banner.notices[0].text)

    def settle(dialog):
        assert [row[1] for row in dialog.table.texts()] == ["Problem", "Out", "In", "In", "In"]
        press("Noted")(dialog)
        assert "Say which pieces pass" in dialog.details.toPlainText()
        answer(lambda results: results.accept())
        press("Record results…")(dialog)
        press("Put it aside")(dialog)
        press("Put aside all on withdrawn and unknown charges")(dialog)
        dialog.accept()

    answer(settle)
    window.banner.button.click()
    (record,) = window.document.project.history
    assert (record.chart, record.charge.entries.deviations[:12]) == ("K7", "<b>Power cut")
    assert not any(one.is_open for one in window.document.project.reports)
    window.document.undo_stack.undo()
    assert [one.report.number for one in window.document.project.reports if one.is_open] == [8, 9]


def test_a_wrong_out_is_taken_back_after_a_question_and_stays_so(window, path, answer):
    deliver(FLOOR, path, report(FLOOR, "out", 1))
    assert poll(window) == [1]
    window.files.save()
    answer(lambda dialog: (press("Put it aside")(dialog), press("Close")(dialog)))
    answer(press("It is not out"))
    window.commands["operator_reports"].trigger()
    project = window.document.project
    assert (poll(window), len(project.charges), len(project.taken_back)) == ([], 4, 1)
    window.document.undo_stack.undo()
    assert (poll(window), window.document.project.taken_back) == ([1], ())
