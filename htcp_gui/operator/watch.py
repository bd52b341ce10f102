"""Follows a project file as the planner saves it. It asks again and again: change notices get lost on a share."""

import contextlib
import os
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes, write_atomically
from htcp_engine.files.project_file import MOST_BYTES, SUFFIX, unpack
from htcp_engine.model.digest import short_digest
from htcp_engine.places import user_folder
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.text.translation import tr
from htcp_gui.core.worker import Worker

_POLL_MS = 2000
_SILENT_POLLS = 5  # a lost share can keep a reader waiting for a minute


@dataclass(frozen=True)
class ProjectReading:
    plan: ProjectState
    saved: datetime
    stamp: tuple[int, ...]  # changes when the file does


class Watch(QObject):
    """The file is read off the window's thread, and is open only for that moment.

    A copy stays on this PC, for a start while the share is away.
    """

    read = Signal()  # there is a new reading
    polled = Signal()

    def __init__(self, path: Path, clock: Callable[[], datetime], parent: QObject) -> None:
        super().__init__(parent)
        self.path = path
        self.reading: ProjectReading | None = None  # the last good one
        self.confirmed: datetime | None = None  # when it was last known to be current
        self.fault = ""
        self._clock = clock
        self._unanswered = 0
        self._tried_copy = False
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._timer.start()
        self.poll()

    def poll(self) -> None:
        self._unanswered += 1
        if self._unanswered == 1:
            path, last = self.path, self.reading
            worker = Worker(lambda *_: _read(path, last, _copy_of(path)))
            worker.done.connect(self._take)
            worker.failed.connect(self._fail)
            worker.begin()
        elif self._unanswered > _SILENT_POLLS:
            self.fault = tr("{path} does not answer.", path=self.path)
            self._fall_back()
            self.polled.emit()

    def stop(self) -> None:
        self._timer.stop()

    def _take(self, reading: ProjectReading) -> None:
        self._unanswered, self.fault, self.confirmed = 0, "", self._clock()
        if reading is not self.reading:
            self.reading = reading
            self.read.emit()
        self.polled.emit()

    def _fail(self, cause: str) -> None:
        self._unanswered, self.fault = 0, cause
        self._fall_back()
        self.polled.emit()

    def _fall_back(self) -> None:
        if not (self.reading or self._tried_copy):
            self._tried_copy, copy = True, _copy_of(self.path)
            worker = Worker(lambda *_: _read(copy, None, None))
            worker.done.connect(self._take_copy)
            worker.begin()

    def _take_copy(self, reading: ProjectReading) -> None:
        if not self.reading:
            self.reading, self.confirmed = reading, reading.saved
            self.read.emit()
            self.polled.emit()


def _copy_of(path: Path) -> Path:
    return user_folder("data") / "operator" / f"{short_digest(str(path))}{SUFFIX}"


def _read(path: Path, last: ProjectReading | None, copy: Path | None) -> ProjectReading:
    try:
        found = path.stat()  # before reading: a save in between is then seen the next time
    except OSError:
        raise InputError(tr("{path} is missing, or its drive is not connected.", path=path)) from None
    stamp = found.st_mtime_ns, found.st_size, found.st_ino
    if last and last.stamp == stamp:
        return last
    content = read_bytes(path, MOST_BYTES)
    plan = state_of(unpack(content, path))
    if copy:
        with contextlib.suppress(OSError, InputError):
            copy.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(copy, content)
            os.utime(copy, (found.st_mtime, found.st_mtime))
    plan.report  # noqa: B018 (worked out here, so that the window does not wait for it)
    return ProjectReading(plan, datetime.fromtimestamp(max(0, found.st_mtime)), stamp)
