"""The paths that only Windows takes, with stand-ins for its system calls."""

import os
from pathlib import Path

import pytest

from htcp_engine.errors import InputError
from htcp_engine.files import windows
from htcp_engine.files.backups import backups_of, keep_backup
from htcp_engine.files.disk import write_atomically


@pytest.fixture
def replace_file_w(monkeypatch):
    """Fails with each code that is put in the list, leaving the files as Microsoft documents, and then works."""
    codes = []

    def stand_in(target, draft, aside):
        code = codes.pop(0) if codes else 0 if target.exists() else 2
        if code in (0, 1177):
            draft.chmod(target.stat().st_mode)  # for the access list
            target.rename(aside)
        if code == 0:
            draft.rename(target)
        return code

    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    monkeypatch.setattr(windows, "extended", str)
    monkeypatch.setattr(windows, "_replace_file_w", stand_in)
    return codes


@pytest.fixture
def path(tmp_path):
    (tmp_path / "plan.htcp").write_bytes(b"old")
    (tmp_path / "plan.htcp").chmod(0o660)
    return tmp_path / "plan.htcp"


@pytest.mark.parametrize("codes", [[], [32, 1175, 1176], [1177]])
def test_a_save_keeps_the_files_access_and_leaves_no_litter(replace_file_w, path, codes):
    replace_file_w += codes
    mode = path.stat().st_mode
    write_atomically(path, b"new")
    assert (path.read_bytes(), path.stat().st_mode, list(path.parent.iterdir())) == (b"new", mode, [path])


def test_a_new_file_and_a_drive_without_the_call_get_a_plain_rename(replace_file_w, path):
    write_atomically(path.with_name("new.htcp"), b"new")
    replace_file_w.append(50)
    write_atomically(path, b"new")
    assert [file.read_bytes() for file in path.parent.iterdir()] == [b"new", b"new"]


def test_a_swap_that_fails_halfway_puts_the_old_file_back(replace_file_w, path, monkeypatch):
    real = Path.replace

    def failing(source, target):
        if source.read_bytes() == b"new":
            raise OSError(5, "Input/output error")
        real(source, target)

    monkeypatch.setattr(Path, "replace", failing)
    replace_file_w.append(1177)
    with pytest.raises(InputError):
        write_atomically(path, b"new")
    assert (path.read_bytes(), list(path.parent.iterdir())) == (b"old", [path])


def test_a_share_that_is_gone_gets_a_message(path, monkeypatch):
    def gone(_):
        error = OSError(22, "The specified network name is no longer available")
        error.winerror = 64
        raise error

    with monkeypatch.context() as patch, pytest.raises(InputError, match="the drive is not connected"):
        patch.setattr(os.path, "realpath", gone)
        write_atomically(path, b"new")


@pytest.mark.parametrize(
    ("name", "spelt"),
    [
        ("C:\\short\\plan.htcp", "C:\\short\\plan.htcp"),
        ("C:/a/../LONG/plan.htcp", "\\\\?\\C:\\LONG\\plan.htcp"),
        ("\\\\server\\share\\LONG", "\\\\?\\UNC\\server\\share\\LONG"),
        ("\\\\?\\C:\\LONG", "\\\\?\\C:\\LONG"),
    ],
)
def test_a_long_path_gets_the_prefix_that_lifts_the_limit(name, spelt):
    assert windows.extended(name.replace("LONG", "x" * 250)) == spelt.replace("LONG", "x" * 250)


def test_backups_reach_their_files_only_by_the_long_spelling(replace_file_w, tmp_path, monkeypatch):
    """Here the plain spelling leads nowhere, as one beyond MAX_PATH does."""
    (tmp_path / "long").mkdir()
    plain, long = str(tmp_path / "plain"), str(tmp_path / "long")
    monkeypatch.setattr(windows, "extended", lambda name: name.replace(plain, long))
    path = tmp_path / "plain" / "plan.htcp"
    assert all(keep_backup(path, bytes([save])) for save in range(15))
    assert len(backups_of(path)) == len(list(tmp_path.glob("long/*/*"))) == 11
