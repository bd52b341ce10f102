"""Which file is the live project: the one, of all its copies and backups, that keeps the operators' sheets.

Copies share the project's id, so a mark in the sheets' folder names the file.
"""

import contextlib
import os
import socket
from pathlib import Path, PureWindowsPath

import msgspec

from htcp_engine.errors import InputError
from htcp_engine.files.backups import backups_beside
from htcp_engine.files.charge_numbers import recall_numbers
from htcp_engine.files.disk import is_there, read_bytes, write_atomically
from htcp_engine.files.project_file import read_project
from htcp_engine.files.windows import long_path
from htcp_engine.model.digest import short_digest

_MOST_BYTES = 1_000_000


class ProjectMark(msgspec.Struct, frozen=True):
    path: str  # empty for a project that has not been saved yet
    computer: str
    digest: str  # of the file as last saved, to know it again after a move


def mark_for(path: Path | None, digest: str) -> ProjectMark:
    """Links and mapped drives are resolved, so that colleagues with other drive letters agree."""
    name = str(path or "")
    with contextlib.suppress(OSError):
        name = name and os.path.realpath(name)
    return ProjectMark(name.encode(errors="replace").decode(), socket.gethostname(), digest)


def read_mark(folder: Path, project: str) -> ProjectMark | None:
    """None if there is none, or it is damaged. InputError if there is one that can't be read just now."""
    place = _place(folder, project)
    try:
        long_path(place).stat()
    except FileNotFoundError:
        return None
    except OSError:
        pass  # reading says why
    try:
        return msgspec.json.decode(read_bytes(place, _MOST_BYTES), type=ProjectMark)
    except (msgspec.DecodeError, UnicodeDecodeError):
        return None


def write_mark(folder: Path, project: str, mark: ProjectMark) -> None:
    write_atomically(_place(folder, project), msgspec.json.encode(mark))


def same_file(marked: ProjectMark, own: ProjectMark) -> bool:
    on_one_pc = marked.computer == own.computer
    if not marked.path:
        return on_one_pc
    if not own.path or (PureWindowsPath(marked.path).drive.endswith(":") and not on_one_pc):
        return False  # every PC has its own C:
    with contextlib.suppress(OSError, ValueError):
        one, other = long_path(Path(marked.path)).stat(), long_path(Path(own.path)).stat()
        if one.st_ino and os.path.samestat(one, other):  # some shares give every file the number 0
            return True
    return Path(marked.path) == Path(own.path)


def was_moved(marked: ProjectMark, own: ProjectMark) -> bool:
    """The marked file is gone, and this is its last save. Another PC can't tell gone from out of its reach."""
    there = is_there(Path(marked.path))
    return not there and (marked.computer, marked.digest) == (own.computer, own.digest)


def is_outdated(path: Path) -> bool:
    """For a folder with no mark: whether the charge numbers or the backups show that work went on elsewhere."""
    project = read_project(path)
    recalled = recall_numbers(project, path)
    revised = any(one.revision != other.revision for one, other in zip(project.charges, recalled.charges, strict=True))
    if revised or recalled.last_number > project.last_number:
        return True
    seen = set()
    for backup in backups_beside(path):
        if backup.original not in seen:
            seen.add(backup.original)
            with contextlib.suppress(InputError):
                if (latest := read_project(backup.path)).id == project.id:
                    return latest != project
    return False


def _place(folder: Path, project: str) -> Path:
    return folder / f".htcp-live-{short_digest(project)}.json"
