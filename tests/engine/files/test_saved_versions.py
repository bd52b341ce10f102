"""One file of each format version, as that release saved it. These files are never written again."""

import io
import json
import zipfile
from datetime import date, timedelta
from pathlib import Path

import pytest
from msgspec import convert, inspect
from msgspec.structs import replace

from htcp_engine.files.migrations import FORMAT_VERSION
from htcp_engine.files.project_file import pack, read_project, unpack
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.erp_link import ErpLink, FileSource, FolderSource
from htcp_engine.model.project import Project
from htcp_engine.project.execution.intake import take_in
from htcp_engine.project.orders.part_boxes import part_key
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import with_issues

SAVED = Path(__file__).parent / "saved"


def document(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return json.loads(archive.read("project.json"))["project"]


def keys_left_out(path):
    """Of each kind of value in the file, the keys that none of that kind has."""
    known, used = set(), set()

    def visit(kind, value):
        match kind, value:
            case inspect.UnionType(), _:
                for one in kind.types:
                    visit(one, value)
            case inspect.VarTupleType(), list():
                for item in value:
                    visit(kind.item_type, item)
            case inspect.DictType(), dict():
                for item in value.values():
                    visit(kind.value_type, item)
            case inspect.StructType(), dict() if value.get(kind.tag_field) == kind.tag:
                for field in kind.fields:
                    known.add(name := f"{kind.cls.__name__}.{field.encode_name}")
                    if field.encode_name in value:
                        used.add(name)
                        visit(field.type, value[field.encode_name])

    visit(inspect.type_info(Project), document(path.read_bytes()))
    return sorted(known - used)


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


def test_version_2_has_its_settings_and_orders():
    project = read_project(SAVED / "version-2.htcp")
    shop, rows = project.settings, {row.id: row for row in project.rows}
    box, (tariff,) = shop.furnaces[0], shop.tariffs
    assert (box.hearth_mm, shop.equipment[0].busy_h) == ((2400, 1500, 1200), 4)
    assert box.assumed == ("handling_h", "clearance_mm")
    assert (shop.tariff_of(box), tariff.prices[0].end - tariff.prices[0].begin) == (tariff, timedelta(hours=1))
    assert [(recipe.treatment_code, recipe.any_grade) for recipe in shop.recipes] == [("Q+T", False), ("SR", True)]
    assert (shop.shop.language, project.erp.source.asks_for, project.erp.export_folder) == ("de", ("PWD",), "ERP")
    assert (rows["W1/1"].open_quantity, rows["W1+SR"].added_to) == (4, "W1")
    assert project.part_boxes[part_key(rows["W1/1"])]["length_mm"] == 900
    assert state_of(project).book.lines["W1/2"].mismatch_factor == 3.5


def test_version_2_has_its_plan_and_reports():
    project = read_project(SAVED / "version-2.htcp")
    report = state_of(project).report
    lives = [(one.number, len(one.layout), one.timer == one.start, one.filling) for one in project.charges]
    assert lives == [(4, 1, False, False), (None, 0, True, False), (5, 3, False, False), (None, 0, False, True)]
    assert report.waiting == {"W1/1-R1": 1, "W1/2-R1": 1, "W5/1": 1, "W5/2": 1}
    assert (report.cost, report.breaches) == (pytest.approx(297.7756, abs=1e-4), ())
    assert [receipt.state for receipt in project.reports] == ["taken", "taken", "taken", "waiting", "put_aside"]
    assert take_in(project, project.reports) == project


def test_version_2_has_its_records():
    project = read_project(SAVED / "version-2.htcp")
    (hardened, tempered, relieved), (undone,) = project.history, project.taken_back
    assert hardened.charge.end.isoformat() == "2027-10-31T02:27:00+01:00"  # in the hour that comes twice
    assert (hardened.charge.entries.transfer_s, hardened.charge.survey.valid_until) == (40, date(2028, 2, 1))
    assert hardened.money == pytest.approx(255)
    (outcome,), (correction,) = tempered.outcomes, tempered.corrections
    assert (outcome.passed, outcome.awaiting, outcome.retreat, outcome.scrapped) == (1, 1, 1, 1)
    assert (outcome.limits, outcome.concession, tempered.bars[0].report) == ("max 225 HB", "C-88, Acme", "L-301")
    assert (correction.why, correction.changes[0].old) == ("Misread", "210, 231 HB")
    assert [record.recording.findings[0].soak for record in (tempered, relieved)] == ["not_kept", "kept"]
    assert (undone.charge.number, undone.corrections[-1].through) == (4, "undo")


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_no_saved_sheet_gets_a_new_revision_by_being_opened(version):
    project = read_project(SAVED / f"version-{version}.htcp")
    assert project.issues
    opened = with_issues(project, project.last_number, project.issues)
    assert replace(opened, released=project.released) == project


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_saving_drops_and_changes_nothing(version):
    path = SAVED / f"version-{version}.htcp"
    assert document(pack(read_project(path))) == document(path.read_bytes())


@pytest.mark.parametrize(
    ("stored", "source"),
    [
        ({"type": "file", "path": "orders.csv"}, FileSource("orders.csv")),
        ({"type": "folder", "path": "ERP", "pattern": "*.csv"}, FolderSource("ERP", "*.csv")),
    ],
)
def test_the_sources_that_a_saved_file_has_no_room_for_keep_their_keys(stored, source):
    assert convert({"source": stored}, ErpLink).source == source


def test_the_file_of_the_present_version_has_every_key_and_column():
    """So a key can't be renamed unnoticed, nor added to a released version."""
    path = SAVED / f"version-{FORMAT_VERSION}.htcp"
    assert keys_left_out(path) == ["Choices.swapped"]  # true of one order file, and never stored
    assert {name for row in read_project(path).rows for name in row.cells} == set(COLUMNS)
