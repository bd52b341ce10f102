import shutil

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files import report_folder
from htcp_engine.files.report_folder import Inbox, folder_name, reports_folder
from htcp_engine.files.report_queue import ReportQueue
from htcp_engine.project.execution.intake import take_in
from tests.reports import LATER, deliver, on_a_share, report, two_furnaces

FLOOR = two_furnaces()


@pytest.fixture
def path(tmp_path):
    return on_a_share(tmp_path, FLOOR)


@pytest.fixture
def inbox(path):
    return Inbox(reports_folder(path.parent, folder_name(FLOOR.id)))


def files(path):
    return sorted(path.parent.rglob("*.json"))


def test_with_no_report_there_is_no_folder(path, inbox):
    deliver(FLOOR, path)
    assert (inbox.look(FLOOR, LATER), list(path.parent.iterdir())) == ([], [path])


def test_a_report_waits_while_the_share_is_away_and_its_folder_is_never_made_up(path, inbox):
    one, away = report(FLOOR, "in", 1), path.parent.with_name("away")
    path.parent.rename(away)
    with pytest.raises(InputError, match="not connected"):
        deliver(FLOOR, path, one)
    assert (path.parent.exists(), ReportQueue.of(FLOOR.id).waiting()) == (False, [one])
    away.rename(path.parent)
    ReportQueue.of("another project").deliver_others()
    assert ([found.report for found in inbox.look(FLOOR, LATER)], ReportQueue.of(FLOOR.id).waiting()) == ([one], [])


def test_a_report_that_is_sent_twice_or_copied_counts_once(path, inbox):
    one = report(FLOOR, "in", 1)
    deliver(FLOOR, path, one)
    deliver(FLOOR, path, one)
    (file,) = files(path)
    shutil.copy(file, file.with_name(f"{file.stem} - Copy.json"))
    floor = take_in(FLOOR, inbox.look(FLOOR, LATER))
    assert ([one.state for one in floor.reports], inbox.look(floor, LATER)) == (["taken"], [])
    assert len(inbox.look(FLOOR, LATER)) == 2  # as after restoring a backup


@pytest.mark.parametrize(
    "spoil",
    [
        lambda text: text[:40],
        lambda text: b"",
        lambda text: b"\xff\xfe" + text,
        lambda text: text.replace(b"2027", b"0001"),
        lambda text: text.replace(b'"initials"', b'"from_a_later_version":1,"initials"'),
        lambda text: text + b" " * 2_000_000,
    ],
)
def test_a_damaged_file_is_named_and_left_alone(path, inbox, spoil):
    deliver(FLOOR, path, report(FLOOR, "in", 1))
    (file,) = files(path)
    file.write_bytes(spoilt := spoil(file.read_bytes()))
    (receipt,) = [inbox.look(FLOOR, LATER) for _ in range(5)][-1]
    assert (receipt.report, receipt.file, file.read_bytes()) == (None, str(file), spoilt)


def test_years_of_reports_cost_a_poll_no_more_listings_and_a_late_one_is_still_found(path, inbox, monkeypatch):
    old = [report(FLOOR, "in", number) for number in range(100, 3100, 100)]
    deliver(FLOOR, path, *old)
    floor = replace(FLOOR, last_number=3050, older_reports=tuple(one.id for one in old))
    assert inbox.look(floor, LATER) == []
    listed, names_in = [], report_folder.names_in
    monkeypatch.setattr(report_folder, "names_in", lambda folder: listed.append(folder) or names_in(folder))
    inbox.look(floor, LATER)
    assert len(listed) <= 3
    deliver(FLOOR, path, late := report(FLOOR, "problem", 1501))
    assert [found.report for found in [inbox.look(floor, LATER) for _ in old][-1]] == [late]
