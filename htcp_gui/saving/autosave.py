"""A copy of unsaved work in the user's folder, and the copies that a crash left behind."""

import contextlib
import logging
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from uuid import uuid4

import msgspec
from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.disk import sweep, write_atomically
from htcp_engine.files.project_file import SUFFIX, write_project
from htcp_engine.model.project import Project
from htcp_engine.places import user_folder
from htcp_engine.text.translation import tr

DELAY_MS = 3000
_log = logging.getLogger(__name__)


class Origin(msgspec.Struct, frozen=True):
    """The file that the work belongs to, and a digest of it as it was last read or written."""

    path: str = ""
    digest: str = ""


@dataclass(frozen=True)
class Leftover:
    path: Path
    origin: Origin
    saved: datetime

    def discard(self) -> None:
        _remove(self.path)


def _folder() -> Path:
    return user_folder("data") / "recovery"


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)
    return lock


def _remove(path: Path) -> None:
    for file in (path, path.with_suffix(".json")):
        with contextlib.suppress(OSError):
            file.unlink()


def _tidy() -> None:
    """A window that crashed with nothing unsaved leaves only its lock. Taking and freeing it removes that."""
    sweep(_folder())
    for left in (*_folder().glob("*.lock"), *_folder().glob("*.json")):
        path = left.with_suffix(SUFFIX)
        if (lock := _lock_for(path)).tryLock(0):
            if not path.exists():
                _remove(path)
            lock.unlock()


def leftovers() -> list[Leftover]:
    """Unsaved work of windows that are no longer running, newest first."""
    found = []
    _tidy()
    for path in _folder().glob(f"*{SUFFIX}"):
        lock = _lock_for(path)
        if lock.tryLock(0):
            lock.unlock()
            origin = Origin()
            with contextlib.suppress(OSError, msgspec.DecodeError):
                origin = msgspec.json.decode(path.with_suffix(".json").read_bytes(), type=Origin)
            found.append(Leftover(path, origin, datetime.fromtimestamp(path.stat().st_mtime)))
    return sorted(found, key=lambda leftover: leftover.saved, reverse=True)


class Autosave(QObject):
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path = _folder() / f"{uuid4().hex}{SUFFIX}"
        self._lock = _lock_for(self._path)
        self._pending: tuple[Project, Origin] | None = None
        self._writer = ThreadPoolExecutor(1, "autosave")
        self._closed = False  # signals can still arrive after the window has closed
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._hand_over)

    def keep(self, project: Project, origin: Origin) -> None:
        """Within a few seconds, however busily the planner goes on editing."""
        self._pending = project, origin
        if not self._timer.isActive():
            self._timer.start()

    def flush(self) -> bool:
        """Write what is pending, and wait. True if a copy is on the disk."""
        self._hand_over()
        return not self._closed and self._writer.submit(self._path.exists).result()

    def discard(self) -> None:
        self._pending = None
        if not self._closed:
            self._writer.submit(_remove, self._path)

    def close(self) -> None:
        if self._closed:
            return
        self.discard()
        self._writer.submit(self._lock.unlock).result()
        self._writer.shutdown()
        self._closed = True

    def _hand_over(self) -> None:
        if self._pending and not self._closed:
            self._writer.submit(self._write, *self._pending)
            self._pending = None

    def _write(self, project: Project, origin: Origin) -> None:
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            write_atomically(self._path.with_suffix(".json"), msgspec.json.encode(origin))
            write_project(self._path, project)
        except (OSError, InputError) as error:
            _log.warning("Autosave failed: %s", error)
            self.failed.emit(tr("Autosave is not working, so save your work now. {cause}", cause=error))
