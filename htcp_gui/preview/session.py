"""One import in progress: the planner's wishes, and the latest reading of the file with them."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.model.choices import Choices
from htcp_gui.core.worker import Worker
from htcp_gui.preview.reading import FileReading, FileWishes

# Up to these sizes the work takes a moment, and waiting for it is calmer than a bar that flashes.
_SMALL_BYTES = 40_000
_SMALL_ROWS = 1500


R = TypeVar("R", bound=FileReading)


class FileSession(QObject, Generic[R]):
    changed = Signal()  # it has a new reading
    busy_changed = Signal()
    failed = Signal()

    def __init__(self, wishes: FileWishes) -> None:
        super().__init__()
        self.wishes = wishes
        self.reading: R | None = None
        self.failure = ""
        self._worker: Worker | None = None
        self._outdated = self._ended = False

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def begin(self) -> None:
        self.wish()

    def end(self) -> None:
        self._ended = True
        if self._worker:
            self._worker.stop()

    def choose(self, choices: Choices) -> None:
        self.wish(choices=choices)

    def wish(self, **changes: Any) -> None:
        """Reads again with these fields of the wishes changed."""
        self.wishes = replace(self.wishes, **changes)
        if self.busy:
            self._outdated = True
            return
        job = self._job()
        if self._is_small():
            try:
                self._arrived(job())
            except InputError as error:
                self._fail(str(error))
            return

        def read_until(stop: Event, _: object) -> R:
            with stopped_by(stop):
                return job()

        self._worker = Worker(read_until)
        self._worker.done.connect(self._arrived)
        self._worker.failed.connect(self._fail)
        self._worker.begin()
        self.busy_changed.emit()

    def _job(self) -> Callable[[], R]:
        """It may run in another thread."""
        raise NotImplementedError

    def _rows_present(self) -> int:
        """How many rows the file is compared with."""
        return 0

    def _is_small(self) -> bool:
        source, rows = self.wishes.source, self._rows_present()
        if self.reading:
            return rows + sum(len(sheet.rows) for sheet in self.reading.sheets) <= _SMALL_ROWS
        try:
            size = len(source) if isinstance(source, str) else source.stat().st_size
        except OSError:
            return True  # reading it says why
        return size <= _SMALL_BYTES and rows <= _SMALL_ROWS

    def _arrived(self, reading: R) -> None:
        self._worker = None
        if self._ended:
            return
        if self._outdated:
            self._outdated = False
            self.wish()
        else:
            self.reading = reading
            self.changed.emit()
            self.busy_changed.emit()

    def _fail(self, message: str) -> None:
        self._worker = None
        if not self._ended:
            self.failure = message
            self.failed.emit()
