import os
import threading
from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.files import report_queue
from htcp_engine.files.project_file import write_project
from htcp_engine.files.report_folder import decoded
from htcp_engine.model.operator_report import LeftOff
from htcp_engine.project.execution.lifecycle import withdraw
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.state.revisions import carry_over
from htcp_gui.operator import OperatorWindow
from tests.gui.hands import wait_until
from tests.gui.operator.hands import scan, send, tap
from tests.makers import START
from tests.reports import deliver, on_a_share, report, two_furnaces

FLOOR = two_furnaces()
NOON = START + timedelta(hours=6)


@pytest.fixture
def path(tmp_path):
    return on_a_share(tmp_path, FLOOR)


@pytest.fixture
def look(qtbot, path):
    def begin(now=NOON):
        window = OperatorWindow(path, lambda: now)
        qtbot.addWidget(window)
        window.show()
        wait_until(lambda: window.watch.reading)
        window.furnace.setCurrentText("F1")
        return window

    return begin


def until(window, done):
    wait_until(lambda: window.reporting.exchange.poll() or done(), 60)


def sent(window, path):
    until(window, lambda: not window.reporting.exchange.queued)
    return [decoded(file.read_bytes()) for file in sorted(path.parent.rglob("*.json"))]


def revised(floor):
    return carry_over(replace(floor, charges=tuple(replace(c, set_point_c=905) for c in floor.charges)), floor)


def test_a_shop_that_only_prints_sees_no_buttons_until_it_asks(look):
    window = look()
    assert not window.reporting.bar.isVisible()
    window.reporting.begin_button.click()
    assert look().reporting.bar.isVisible()


@pytest.mark.parametrize("focus", ["furnace", "charges", "print_button", "printer"])
def test_a_scan_chooses_the_charge_wherever_the_focus_is(look, focus):
    window = look()
    window.charges.setCurrentRow(0)
    getattr(window, focus).setFocus()
    scan(window, "4006381333931")  # a parcel's barcode, whose Enter must not print
    scan(window, "3.1\r")
    scan(window, "WO1")
    assert (window.reporting.bar.title.text(), window.charges.current.number) == ("Charge 3", 3)
    assert (window.furnace.currentText(), window.reporting.wrong_sheet.isVisible()) == ("F1", False)


def test_an_out_carries_every_blank_and_leaves_the_project_alone(look, path):
    window, before = look(), path.read_bytes()
    scan(window, "1.1")
    blanks = {"time_in": "615", "at_temperature": "08:40", "chart": "K7", "transfer": "42,5", "bath": "31"}
    assert send(window, "Out", **blanks, checked_by="cd", note="Door stuck", **{"hardness B": "290 HB"}) == ""
    assert "Out: Mon 4 Jan 12:00, AB" in window.charges.item(1).text()
    (out,) = sent(window, path)
    assert (out.time_in, out.at_temperature, out.at) == (
        START.replace(minute=15),
        START.replace(hour=8, minute=40),
        NOON,
    )
    assert (out.chart, out.transfer_s, out.bath_c, out.hardness) == ("K7", 42.5, 31, {"B": "290 HB"})
    assert (out.pieces, out.checked_by, out.note, out.revision, path.read_bytes()) == (8, "CD", "Door stuck", 1, before)


@pytest.mark.parametrize(
    ("button", "blanks", "said"),
    [
        ("In", {"initials": ""}, 'Fill in "Your initials"'),
        ("In", {"at": "2560"}, "takes a time of day"),
        ("In", {"at": "1500"}, "is still to come"),
        ("In", {"pieces": "7"}, "Report Left off first"),
        ("Out", {}, 'Fill in "Time in"'),
        ("Out", {"time_in": "1100", "at": "1000"}, "must be in order"),
        ("Out", {"time_in": "0600", "bath": "warm"}, "takes a figure"),
        ("Out", {"time_in": "0600", "hardness B": "290"}, "with its scale"),
        ("Left off", {}, "how many pieces"),
        ("Left off", {"left off A": "5"}, "from 0 to 4"),
        ("Problem", {}, 'Fill in "What is wrong"'),
    ],
)
def test_a_slip_is_named_and_nothing_is_sent(look, path, button, blanks, said):
    window = look()
    scan(window, "1.1")
    assert said in send(window, button, **blanks)
    assert sent(window, path) == []


def test_a_time_before_midnight_is_yesterdays_and_the_day_can_be_put_back(look, path):
    window = look(START.replace(hour=0, minute=20) + timedelta(days=1))
    scan(window, "1.1")
    tap(window.reporting.bar, "In")
    window.reporting.form.blanks["at"].edit.setText("2350")
    tap(window.reporting.form, "Mon 4 Jan", "A", "Send")
    assert sent(window, path)[0].at == START.replace(day=3, hour=23, minute=50)


def test_left_off_is_tapped_and_the_out_counts_on_it(look, path):
    window = look()
    scan(window, "1.1")
    tap(window.reporting.bar, "Left off")
    tap(window.reporting.form.blanks["left off B"], "+", "+", "+", "−")
    tap(window.reporting.form, "A", "Send")
    assert sent(window, path)[0].left_off == (LeftOff("B", 2, 4),)
    tap(window.reporting.bar, "Out")
    assert window.reporting.form.blanks["pieces"].text() == "6"


def test_a_scan_into_a_form_spoils_no_blank_and_a_typed_figure_is_no_scan(look):
    window = look()
    scan(window, "1.1")
    tap(window.reporting.bar, "Out")
    bath = window.reporting.form.blanks["bath"]
    bath.edit.setFocus()
    scan(window, "3.1", ms_apart=200)
    bath.edit.setFocus()
    scan(window, "3.1")
    assert (bath.text(), window.reporting.form.sheet.number) == ("3.1", 1)
    assert "Send or cancel" in window.reporting.form.fault.text()


def test_an_old_or_withdrawn_sheet_is_an_alarm_and_can_still_be_reported(look, path):
    write_project(path, revised(withdraw(FLOOR, [3])))
    window = look()
    for code, alarm in (("1.1", "OLD SHEET"), ("2.2", "is for F2"), ("3.1", "withdrawn"), ("9.1", "not in the saved")):
        scan(window, code)
        assert alarm in window.reporting.wrong_sheet.text()
        assert send(window, "In") == ""
    assert [(one.number, one.revision) for one in sent(window, path)] == [(1, 1), (2, 2), (3, 1), (9, 1)]


def test_a_sheet_of_the_first_release_scans_and_its_revision_is_asked_only_if_in_doubt(look, path):
    window = look()
    scan(window, "1")
    assert send(window, "In") == ""
    write_project(path, revised(FLOOR))
    window = look()
    scan(window, "3")
    assert "Revision on your sheet" in send(window, "In")
    window.reporting.form.blanks["revision"].edit.setText("1")
    tap(window.reporting.form, "Send")
    assert [(one.revision, bool(one.issued)) for one in sent(window, path)] == [(1, True), (1, False)]


def test_a_charge_number_can_be_typed_by_hand_and_is_let_go_once_it_is_recorded(look, path):
    window = look(START)
    scan(window, "3", ms_apart=800)
    assert window.reporting.bar.title.text() == "Charge 3"
    write_project(path, done_as_planned(FLOOR, [3]))
    wait_until(lambda: window.watch.poll() or window.charges.count() == 1)
    assert (window.reporting.bar.title.text(), window.reporting.wrong_sheet.isVisible()) == ("Charge 1", False)


def test_another_pcs_report_shows_without_the_planner(look, path):
    window = look(START)
    deliver(FLOOR, path, report(FLOOR, "in", 1, initials="ZZ"))
    until(window, window.reporting.bar.isVisible)
    assert "In: Mon 4 Jan 06:00, ZZ" in window.charges.item(0).text()
    tap(window.reporting.bar, "In")
    assert "ZZ has reported this already" in window.reporting.form.fault.text()


def test_without_the_share_it_starts_on_its_last_copy_and_keeps_its_reports(look, path):
    first, away = look(), path.parent.with_name("away")
    scan(first, "1.1")
    send(first, "In")
    sent(first, path)
    path.parent.rename(away)
    send(first, "Problem", note="Power cut")
    first.close()
    window = look()
    until(window, window.reporting.unsent.isVisible)
    assert "may be out of date" in window.fault.text()
    assert "In: Mon 4 Jan 12:00, AB\nProblem: Mon 4 Jan 12:00, AB, Power cut, NOT SENT" in window.charges.item(0).text()
    away.rename(path.parent)
    assert [one.kind for one in sent(window, path)] == ["in", "problem"]
    assert not window.reporting.unsent.isVisible()


def test_a_share_that_hangs_does_not_stop_the_next_report(look, path, monkeypatch):
    answers = threading.Event()
    monkeypatch.setattr(report_queue, "is_there", lambda file: answers.wait(60) and os.path.exists(file))  # noqa: PTH110
    window = look()
    for code in ("1.1", "3.1"):
        scan(window, code)
        send(window, "In")
    assert "NOT SENT YET" in window.reporting.bar.last.text()
    answers.set()
    assert len(sent(window, path)) == 2
