"""The nights on which the clocks change, as the planner and the operator meet them."""

import json
import zipfile
from datetime import datetime, timedelta

import pytest
from msgspec.structs import replace
from openpyxl import load_workbook
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from htcp_engine.files.exports.plan import write_workbook
from htcp_engine.files.project_file import read_project, write_project
from htcp_engine.files.settings_file import read_settings, write_settings
from htcp_engine.model.clock import on_clock
from htcp_engine.model.line import cells_of
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.execution import lifecycle, results
from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_gui.lifecycle.results_dialog import ResultsDialog
from htcp_gui.sheets.wording import wording
from htcp_gui.shell import time_zone
from htcp_gui.timetable import TimetablePage
from htcp_gui.widgets.moment_edit import MomentEdit
from tests.gui.board.dragging import drag
from tests.gui.board.shop import on_screen
from tests.gui.hands import press
from tests.makers import furnace, line, plan, settings

BERLIN, HOUR = "Europe/Berlin", timedelta(hours=1)
SPRING, AUTUMN = datetime(2027, 3, 27, 22), datetime(2027, 10, 30, 20, 30)


def night(start, zone=BERLIN):
    """Two charges of seven hours each."""
    lines = [line(name, 4000, hold_h=7) for name in "AB"]
    shop = settings(furnace(power_kw=100), start=start, time_zone=zone)
    charges = plan(Problem(tuple(lines), shop, start), ("F1", {"A": 1}), ("F1", {"B": 1}))
    return Project(settings=shop, start=start, rows=tuple(Row(cells_of(one)) for one in lines), charges=charges)


def released(project, *keys):
    return carry_over(lifecycle.release(project, keys), project)


@pytest.fixture
def pc_in_berlin(monkeypatch):
    monkeypatch.setattr(time_zone, "pc_zone", lambda: BERLIN)


def test_the_sheet_says_when_the_clocks_change():
    first, second = (wording(state_of(night(SPRING)), key) for key in (1, 2))
    assert first.times[2] == ("Out", "Sun 28 Mar 06:00")
    assert "The clocks go forward on Sun 28 Mar, from 02:00 to 03:00." in first.instructions[0]
    assert not second.instructions
    first = wording(state_of(night(AUTUMN)), 1)
    assert first.times[2] == ("Out", "Sun 31 Oct 02:30 CET")
    assert "from 03:00 CEST to 02:00 CET" in first.instructions[0]


def test_files_keep_the_two_hours_apart(tmp_path):
    project = released(night(AUTUMN), 1, 2)
    project = carry_over(furnace_down(results.done_as_planned(project, [1]), "F1", project.charges[0].end), project)
    write_project(tmp_path / "night.htcp", project)
    stored = json.loads(zipfile.ZipFile(tmp_path / "night.htcp").read("project.json"))["project"]
    assert (stored["start"], stored["charges"][0]["start"]) == ("2027-10-30T20:30:00", "2027-10-31T02:30:00+01:00")
    again = read_project(tmp_path / "night.htcp")
    assert (again, carry_over(again, again), again.history[0].kwh) == (project, project, 700)
    write_settings(project.settings, tmp_path / "shop.toml")
    assert read_settings(tmp_path / "shop.toml") == project.settings
    write_workbook(tmp_path / "plan.xlsx", project)
    cells = [cell for page in load_workbook(tmp_path / "plan.xlsx") for row in page for cell in row]
    assert {cell.value for cell in cells if cell.number_format.endswith('"CET"')} == {datetime(2027, 10, 31, 2, 30)}


def test_a_charge_is_dragged_into_the_second_of_the_two_hours(qtbot, open_document):
    project = night(AUTUMN - 4 * HOUR)
    document = open_document(project)
    page, second = on_screen(qtbot, TimetablePage(document)), on_clock(datetime(2027, 10, 31, 2, fold=1), BERLIN)
    drag(page, page.point_of_charge(2), lambda: page.point_of_time("F1", second + 3.5 * HOUR))
    moved = document.project.charges[1]
    assert (moved.loaded.isoformat(), moved.end) == ("2027-10-31T02:00:00+01:00", datetime(2027, 10, 31, 9))


def test_the_results_tell_the_two_hours_apart(qtbot, open_document):
    document = open_document(released(night(AUTUMN), 1))
    dialog = ResultsDialog(document, None, results.as_planned(document.project, 1))
    qtbot.addWidget(dialog)
    out = dialog.times[2]
    assert (out.text()[-9:], dialog.record().as_planned) == ("02:30 CET", True)
    out.other_hour.trigger()
    assert (out.text()[-10:], dialog.record().kwh) == ("02:30 CEST", 600)


def test_the_time_field_is_typed_in_and_stepped_through_the_repeated_hour(qtbot):
    edit = on_screen(qtbot, MomentEdit(on_clock(datetime(2027, 10, 31, 5), BERLIN)))
    edit.setSelectedSection(MomentEdit.Section.HourSection)
    QTest.keyClicks(edit, "0245")
    shown = [edit.text()[13:]]
    edit.setSelectedSection(MomentEdit.Section.HourSection)
    for _ in range(2):
        QTest.keyClick(edit, Qt.Key.Key_Up)
        shown.append(edit.text()[13:])
    assert (shown, edit.other_hour.isVisible()) == (["02:45 CEST", "02:45 CET", "03:45"], False)


def test_a_new_project_stores_the_pcs_zone(open_window, pc_in_berlin):
    window = open_window()
    window.commands["new"].trigger()
    assert window.document.project.settings.planning.time_zone == BERLIN
    assert not window.commands["time_zone"].isVisible()


def test_an_older_project_is_offered_it_and_its_drafts_get_their_full_hold(open_window, pc_in_berlin, answer):
    window = open_window(night(SPRING, zone=None))
    window.banner.refresh()
    assert window.banner.notices[0].text.startswith("The clocks change on Sun 28 Mar.")
    answer(press(f"Use {BERLIN}"))
    window.banner.button.click()
    assert [charge.end.hour for charge in window.document.project.charges] == [6, 13]
    assert not window.document.state.report.breaches


def test_only_a_sheet_over_the_change_gets_a_new_revision_and_a_flag(pc_in_berlin):
    old = released(night(SPRING, zone=None), 1, 2)
    new = carry_over(time_zone.in_pc_zone(old), old)
    assert [charge.revision for charge in new.charges] == [2, 1]
    assert [(breach.kind, breach.charge) for breach in state_of(new).report.breaches] == [("programme", 0)]
    assert "clocks" not in " ".join(wording(state_of(old), 1).instructions)


def test_the_offer_is_made_only_where_clocks_change_and_until_it_is_turned_down(monkeypatch, pc_in_berlin):
    old = night(SPRING, zone=None)
    assert time_zone.zone_offer(old)
    assert not time_zone.zone_offer(replace(old, keeps_no_zone=True))
    monkeypatch.setattr(time_zone, "pc_zone", lambda: "Asia/Kolkata")
    assert not time_zone.zone_offer(old)
