"""Runs a long job off the window's thread. The job gets values and gives a value, so nothing needs a lock."""

import logging
import sys
from collections.abc import Callable
from threading import Event

from PySide6.QtCore import QThread, Signal

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

Job = Callable[[Event, Callable[[object], None]], object]  # is handed `stop`, and a function to report progress

# Qt calls into Python hundreds of times for one repaint, and each call waits this long for a busy worker's GIL.
# On Windows, Python waits in whole milliseconds: less would be 0, and the waiting thread would spin.
_TURN_SECONDS = 0.001 if sys.platform == "win32" else 0.0002
_log = logging.getLogger(__name__)
_running: set["Worker"] = set()


class Worker(QThread):
    """Ends with either `done` or `failed`. It has no parent, so that closing a window never destroys it mid-run."""

    progressed = Signal(object)
    done = Signal(object)
    failed = Signal(str)

    def __init__(self, job: Job) -> None:
        super().__init__()
        self._job = job
        self._stop = Event()
        self.finished.connect(self._forget)

    def begin(self) -> None:
        sys.setswitchinterval(_TURN_SECONDS)
        _running.add(self)
        self.start()

    def stop(self) -> None:
        self._stop.set()

    def run(self) -> None:
        try:
            result = self._job(self._stop, self.progressed.emit)
        except InputError as error:
            self.failed.emit(str(error))
        except Exception as error:
            _log.exception("A background job failed")
            self.failed.emit(
                tr(
                    "Something unexpected went wrong ({error}). Your work is unchanged; the log has more.",
                    error=repr(error),
                )
            )
        else:
            self.done.emit(result)

    def _forget(self) -> None:
        self.wait()
        _running.discard(self)


def finish_workers() -> None:
    """Leaving with a QThread still running aborts the process."""
    for worker in tuple(_running):
        worker.stop()
    while _running:
        _running.pop().wait()
