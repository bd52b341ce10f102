import os
import stat
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files.backups import DAYS, FOLDER, KEPT, WEEKS, backups_of, keep_backup
from htcp_engine.files.disk import read_bytes, write_atomically

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")

FULL_DISK = """
import pathlib, resource, sys
from htcp_engine.files.disk import write_atomically
resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))
try:
    write_atomically(pathlib.Path(sys.argv[1]), bytes(5000))
except ValueError as error:
    print(error)
"""


@on_posix
def test_a_write_that_runs_out_of_room_leaves_the_old_file_whole_and_no_litter(tmp_path):
    path = tmp_path / "plan.htcp"
    path.write_bytes(b"old")
    said = subprocess.check_output([sys.executable, "-B", "-c", FULL_DISK, path], text=True)
    assert f"{path} can't be written" in said
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_lost_drive_and_a_folder_are_told_apart(tmp_path):
    with pytest.raises(InputError, match="its folder is missing, or the drive is not connected"):
        write_atomically(tmp_path / "share" / "plan.htcp", b"new")
    with pytest.raises(InputError, match="it is a folder"):
        write_atomically(tmp_path, b"new")
    with pytest.raises(InputError, match="there is no such file"):
        read_bytes(tmp_path / "plan.htcp", 10)


@on_posix
def test_colleagues_keep_their_access_and_a_link_stays_a_link(tmp_path):
    path, link = tmp_path / "plan.htcp", tmp_path / "link.htcp"
    path.write_bytes(b"old")
    path.chmod(0o664)
    link.symlink_to(path)
    write_atomically(link, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode), link.is_symlink()) == (b"new", 0o664, True)


@pytest.fixture
def held(monkeypatch):
    """`held(call, times)` makes the system refuse that call so often, as Windows does while a file is in use."""

    def hold(call, times):
        real, refusals = getattr(Path, call), iter(range(times))

        def refusing(*arguments):
            if next(refusals, None) is not None:
                raise PermissionError
            return real(*arguments)

        monkeypatch.setattr(Path, call, refusing)

    return hold


def test_a_save_and_a_reader_wait_a_moment_for_each_other(tmp_path, held):
    path = tmp_path / "车间 plan.htcp"
    held("replace", 2)
    write_atomically(path, b"new")
    held("open", 2)
    assert read_bytes(path, 10) == b"new"


def test_a_file_that_stays_in_use_is_reported_and_left_whole(tmp_path, held):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    held("replace", 1000)
    with pytest.raises(InputError, match="open in another program"):
        write_atomically(path, b"new")
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (b"old", [path])


def test_a_file_beyond_the_limit_is_refused(tmp_path):
    path = tmp_path / "big"
    path.write_bytes(bytes(2_000_001))
    with pytest.raises(InputError, match="the limit is 2 MB"):
        read_bytes(path, 2_000_000)


def test_the_last_saves_of_each_project_are_kept_newest_first(tmp_path):
    path, other = tmp_path / "plan [a].htcp", tmp_path / "plan.htcp"
    keep_backup(other, b"other")
    for save in range(KEPT + 3):
        assert keep_backup(path, bytes([save]))
    assert [backup.path.read_bytes()[0] for backup in backups_of(path)] == [*range(KEPT + 2, 2, -1), 0]
    assert [backup.path.read_bytes() for backup in backups_of(other)] == [b"other"]


def test_a_backup_that_cannot_be_kept_is_reported(tmp_path):
    (tmp_path / FOLDER).write_text("a file in the folder's place", encoding="utf-8")
    assert not keep_backup(tmp_path / "plan.htcp", b"new")


def test_a_busy_day_does_not_push_out_earlier_days_and_weeks(tmp_path):
    path, first = tmp_path / "plan.htcp", datetime(2020, 1, 6, 17)  # a Monday
    days = [first + timedelta(days=day) for day in range(140)]
    for saved in (*days, *(days[-1] + timedelta(minutes=minute) for minute in range(1, 30))):
        keep_backup(path, str(saved).encode(), saved)
    kept = {backup.saved for backup in backups_of(path)}
    assert kept >= {*days[-DAYS:], *days[6::7][-WEEKS:]}
    assert len(kept) == KEPT + DAYS + WEEKS - 2


def test_abandoned_temporary_files_are_swept_up_and_no_others(tmp_path):
    names = [".plan.htcp.0123abcd.tmp", ".other.dat.0123abcd.tmp", "notes.tmp"]
    for name in names:
        (tmp_path / name).touch()
        os.utime(tmp_path / name, (1e9, 1e9))
    (tmp_path / ".busy.htcp.0123abcd.tmp").touch()
    write_atomically(tmp_path / "plan.htcp", b"new")
    assert {path.name for path in tmp_path.iterdir()} == {*names[1:], ".busy.htcp.0123abcd.tmp", "plan.htcp"}
