"""The folder beside a project in which operators leave their reports. A file there is never changed or removed."""

import contextlib
import re
from collections.abc import Collection, Iterable
from datetime import datetime
from pathlib import Path

import msgspec

from htcp_engine.errors import InputError
from htcp_engine.files.disk import is_folder, is_there, names_in, read_bytes
from htcp_engine.model.clock import as_stored
from htcp_engine.model.digest import short_digest
from htcp_engine.model.operator_report import OperatorReport, Receipt
from htcp_engine.model.project import Project
from htcp_engine.text.translation import tr

MOST_BYTES = 1_000_000
_PER_FOLDER = 100  # charge numbers, so that no listing grows with the years
_NAME = re.compile(r"([0-9]+)-[a-z_]+-([0-9a-f]{16})\.json")
_TRIES = 5  # polls, before a file that will not open counts as damaged


def folder_name(project_id: str) -> str:
    """By the id, which outlasts a new name."""
    return short_digest(project_id)


def reports_folder(beside: Path, name: str) -> Path:
    return beside / "HTCP reports" / name


def file_name(report: OperatorReport) -> str:
    return f"{report.number}-{report.kind}-{report.id}.json"


def place_of(folder: Path, name: str) -> Path:
    return folder / _subfolder(number_in(name) or 0) / name


def number_in(name: str) -> int | None:
    """The charge that a file is about. None if it is not named as a report is."""
    return int(named[1]) if (named := _NAME.fullmatch(name)) else None


def decoded(content: bytes) -> OperatorReport | None:
    """None if it is damaged."""
    try:
        return msgspec.json.decode(content, type=OperatorReport)
    except (ValueError, RecursionError):
        return None


def reports_on(folder: Path, numbers: Collection[int], known: Collection[str]) -> list[OperatorReport]:
    """The whole reports on these charges, but for those with a known id."""
    found = []
    for subfolder in {_subfolder(number) for number in numbers}:
        for name in _listed(folder / subfolder):
            if number_in(name) in numbers and _id_of(name) not in known:
                with contextlib.suppress(InputError):  # it is tried again
                    found.append(decoded(read_bytes(folder / subfolder / name, MOST_BYTES)))
    return list(filter(None, found))


class Inbox:
    """Finds the reports that a project lacks. It remembers its listings, so only one thread may use it at a time.

    The first look lists every subfolder. Later ones list those of the charges on the floor, and one other in turn.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._names: dict[str, set[str]] = {}  # by subfolder
        self._turn = 0
        self._lacking: set[tuple[str, str]] = set()  # subfolder and name
        self._copies: dict[str, str] = {}  # the id inside each file that is not named by it
        self._failures: dict[str, int] = {}
        self._compared: Project | None = None
        self._known: set[str] = set()

    def look(self, project: Project, now: datetime) -> list[Receipt]:
        """Raises InputError if the folder is there and can't be listed."""
        last = self._compared
        if not (last and last.reports is project.reports and last.older_reports is project.older_reports):
            # A damaged file is read again while it waits: somebody may have been copying it.
            kept = (one.id for one in project.reports if one.report or not one.is_open)
            self._compared, self._known = project, {*project.older_reports, *kept}
            self._lacking = {(subfolder, name) for subfolder, names in self._names.items() for name in names}
        for subfolder in self._due(project):
            names = {name for name in _listed(self._folder / subfolder) if name.lower().endswith(".json")}
            self._lacking |= {(subfolder, name) for name in names - self._names.get(subfolder, set())}
            self._lacking -= {(subfolder, name) for name in self._names.get(subfolder, set()) - names}
            self._names[subfolder] = names
        self._lacking = {file for file in self._lacking if self._id(file[1]) not in self._known}
        return list(filter(None, (self._read(*file, as_stored(now)) for file in sorted(self._lacking))))

    def _due(self, project: Project) -> Iterable[str]:
        subfolders = sorted(name for name in _listed(self._folder) if name.isdecimal())
        if not subfolders:
            self._names, self._lacking = {}, set()
            return ()
        self._turn += 1
        busy = {
            _subfolder(number)
            for number in (project.last_number, *(c.number or 0 for c in project.charges if c.on_floor))
        }
        busy.add(subfolders[self._turn % len(subfolders)])
        return [name for name in subfolders if name in busy or name not in self._names]

    def _id(self, name: str) -> str:
        return self._copies.get(name) or _id_of(name)

    def _read(self, subfolder: str, name: str, now: datetime) -> Receipt | None:
        path, report = self._folder / subfolder / name, None
        try:
            report = decoded(read_bytes(path, MOST_BYTES))
        except InputError:
            self._failures[name] = self._failures.get(name, 0) + 1
            if self._failures[name] < _TRIES or not is_there(path):
                return None
        if report is None:
            return Receipt(id=_id_of(name), read=now, file=str(path).encode(errors="replace").decode())
        if report.id != _id_of(name):
            self._copies[name] = report.id
        return Receipt(id=report.id, read=now, report=report)


def _subfolder(number: int) -> str:
    return f"{number - number % _PER_FOLDER:06}"


def _id_of(name: str) -> str:
    return named[2] if (named := _NAME.fullmatch(name)) else short_digest(name)


def _listed(folder: Path) -> list[str]:
    try:
        return [name for name in names_in(folder) if not name.startswith(".")]
    except OSError:
        if not is_folder(folder):
            return []
        raise InputError(tr("The operators' reports in {folder} can't be read.", folder=folder)) from None
