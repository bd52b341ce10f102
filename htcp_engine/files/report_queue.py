"""The reports that wait on an operator's PC until the project's folder takes them. Each is written here first."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

import msgspec

from htcp_engine.errors import InputError
from htcp_engine.files.disk import is_there, names_if_any, read_bytes, write_atomically
from htcp_engine.files.report_folder import (
    MOST_BYTES,
    decoded,
    file_name,
    folder_name,
    number_in,
    place_of,
    reports_folder,
)
from htcp_engine.files.windows import long_path
from htcp_engine.model.operator_report import OperatorReport
from htcp_engine.places import user_folder
from htcp_engine.text.translation import tr

_ADDRESS = "project.txt"  # the project's path, so that its reports still go there when the window shows another
_SEEN = "seen.json"


class ReportQueue:
    """Of one project. It keeps nothing in memory, so two threads or two windows may share it."""

    def __init__(self, name: str) -> None:
        self._name, self._folder = name, _queues() / name

    @classmethod
    def of(cls, project_id: str) -> "ReportQueue":
        return cls(folder_name(project_id))

    def add(self, report: OperatorReport, project_path: Path) -> None:
        """Once this returns, the report outlasts a power cut. Raises InputError if it can't be kept."""
        _make(self._folder)
        write_atomically(self._folder / _ADDRESS, str(project_path).encode(errors="replace"))
        write_atomically(self._folder / file_name(report), msgspec.json.encode(report))

    def waiting(self) -> list[OperatorReport]:
        found = []
        for name in self._files():
            with contextlib.suppress(InputError):  # delivered meanwhile
                found.append(decoded(read_bytes(self._folder / name, MOST_BYTES)))
        return list(filter(None, found))

    def deliver(self, project_path: Path) -> None:
        """Raises InputError. After a kill a report may be written again, but then under the same name."""
        folder = reports_folder(project_path.parent, self._name)
        for name in self._files():
            if not (is_there(project_path) or is_there(folder)):
                raise InputError(tr("{path} is missing, or its drive is not connected.", path=project_path))
            target = place_of(folder, name)
            if not is_there(target):
                for level in reversed(target.parents[:3]):  # never the project's own folder, which may just have gone
                    _make(level, parents=False)
                write_atomically(target, read_bytes(self._folder / name, MOST_BYTES))
            with contextlib.suppress(OSError):
                long_path(self._folder / name).unlink()

    def seen(self) -> list[OperatorReport]:
        """What `note_seen` was last given, for a start without the share."""
        try:
            return msgspec.json.decode(read_bytes(self._folder / _SEEN, 50 * MOST_BYTES), type=list[OperatorReport])
        except (InputError, ValueError):
            return []

    def note_seen(self, reports: Iterable[OperatorReport]) -> None:
        with contextlib.suppress(InputError):
            _make(self._folder)
            write_atomically(self._folder / _SEEN, msgspec.json.encode(list(reports)))

    def deliver_others(self) -> None:
        """What waits for projects that this PC showed earlier."""
        for name in names_if_any(_queues()):
            if name != self._name:
                with contextlib.suppress(InputError):
                    address = read_bytes(_queues() / name / _ADDRESS, MOST_BYTES).decode(errors="replace")
                    ReportQueue(name).deliver(Path(address))

    def _files(self) -> list[str]:
        # An Out goes last, so that the planner's window never records a charge without what was said before.
        names = (name for name in names_if_any(self._folder) if number_in(name) is not None)
        return sorted(names, key=lambda name: ("-out-" in name, number_in(name)))


def _queues() -> Path:
    return user_folder("data") / "reports"


def _make(folder: Path, parents: bool = True) -> None:
    try:
        long_path(folder).mkdir(parents=parents, exist_ok=True)
    except OSError:
        said = tr("The folder {folder} can't be made. Its drive is not connected, or is protected.", folder=folder)
        raise InputError(said) from None
