"""One file of each format version, as that release saved it. These files are never written again."""

import io
import json
import zipfile
from pathlib import Path

import pytest

from htcp_engine.files.migrations import FORMAT_VERSION
from htcp_engine.files.project_file import pack, read_project, unpack
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import with_issues

SAVED = Path(__file__).parent / "saved"


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_a_file_of_every_version_opens_and_saves_again(version):
    path = SAVED / f"version-{version}.htcp"
    opened = read_project(path)
    assert unpack(pack(opened), path) == opened


def test_version_1_opens_whole():
    project = read_project(SAVED / "version-1.htcp")
    state, rows = state_of(project), {row.id: row for row in project.rows}
    assert [furnace.name for furnace in project.settings.furnaces] == ["Quench", "Glühofen"]
    assert (project.settings.shop.units, project.settings.recipes[0].steps[1]["gap_max_h"]) == ("imperial", 8)
    assert (rows["00417"].cells["customer"], rows["00417-R1"].retreats) == ("铸造厂", "00417")
    assert (rows["WO1/2"].order, rows["WO1/2"].step, rows["WO1/1"].hand_charge) == ("WO1", (2, 2), "12")
    assert (rows["bad"].unread["weight_kg"].text, rows["bad"].file_id) == ("heavy", "old")
    lives = [(charge.state, charge.number, charge.printed) for charge in project.charges]
    assert lives == [("pinned", None, 0), ("draft", None, 0), ("running", 2, 1), ("released", 3, 0)]
    (record,) = project.history
    (outcome,) = record.outcomes
    assert (record.chart, outcome.passed, outcome.retreat, outcome.scrapped) == ("K-17", 2, 2, 1)
    assert (project.last_number, state.report.waiting) == (3, {"00417-R1": 2, "WO1/1": 4, "WO1/2": 4})
    assert (state.report.cost, state.report.breaches) == (pytest.approx(62.0363, abs=1e-4), ())


def test_version_2_opens_whole():
    project = read_project(SAVED / "version-2.htcp")
    state, shop, (record,) = state_of(project), project.settings, project.history
    assert (shop.furnaces[0].hearth_mm, shop.equipment[0].busy_h) == ((2400, 1500, 1200), 4)
    assert [(recipe.treatment_code, recipe.any_grade) for recipe in shop.recipes] == [("Q+T", False), ("SR", True)]
    assert (project.rows[0].open_quantity, project.part_boxes["P-1"]["length_mm"]) == (4, 900)
    assert [len(charge.layout) for charge in project.charges] == [4, 3, 1]
    assert record.charge.end.isoformat() == "2027-10-31T02:57:00+02:00"  # in the hour that comes twice
    assert (state.report.cost, state.report.breaches) == (pytest.approx(32.9433, abs=1e-4), ())


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_no_saved_sheet_gets_a_new_revision_by_being_opened(version):
    project = read_project(SAVED / f"version-{version}.htcp")
    assert project.issues
    assert with_issues(project, project.last_number, project.issues) == project


def test_nothing_in_a_file_of_the_present_version_is_dropped():
    path = SAVED / f"version-{FORMAT_VERSION}.htcp"
    with zipfile.ZipFile(path) as saved, zipfile.ZipFile(io.BytesIO(pack(read_project(path)))) as again:
        stored, written = (json.loads(archive.read("project.json"))["project"] for archive in (saved, again))
    assert written == stored
