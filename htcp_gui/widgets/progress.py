"""Waiting for work that is usually quick: a bar shows only when it is not."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import copy_context
from pathlib import Path
from threading import Event
from time import monotonic
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.text.translation import tr
from htcp_gui.core.worker import Worker
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import warn

Item = TypeVar("Item")
Result = TypeVar("Result")

PATIENCE = 0.25  # seconds before the bar shows
_BEAT = 0.05


class Cancelled(Exception):
    """The user pressed Cancel."""


def progress_bar(parent: QWidget | None, text: str, steps: int = 0) -> QProgressDialog:
    """With no steps it only shows that work goes on. The caller shows it, and deletes it."""
    bar = QProgressDialog("", tr("Cancel"), 0, steps, parent)
    bar.setLabel(label(text))
    bar.setMinimumWidth(340)
    bar.setWindowTitle("HTCP")
    bar.setWindowModality(Qt.WindowModality.ApplicationModal)
    bar.reset()  # or it shows itself after four seconds
    return bar


@contextmanager
def watched(parent: QWidget | None, text: str, items: Sequence[Item]) -> Iterator[Iterator[Item]]:
    """The items. If going through them takes a while, a bar shows, the window repaints, and Cancel raises Cancelled."""
    bar = progress_bar(parent, text, len(items))

    def counted() -> Iterator[Item]:
        due = monotonic() + PATIENCE
        for done, item in enumerate(items):
            if monotonic() >= due:
                bar.show()
                bar.setValue(done)
                if bar.wasCanceled():
                    raise Cancelled
                due = monotonic() + _BEAT
            yield item

    try:
        yield counted()
    finally:
        bar.hide()
        bar.deleteLater()


def wait_for(parent: QWidget | None, text: str, work: Callable[[], Result], *, only_reads: bool = False) -> Result:
    """Does the work off the window's thread, and raises its InputError here, or Cancelled if that came in time.

    Work that `only_reads` is not waited for after Cancel: a database or a share may never answer.
    """
    bar, loop, context = progress_bar(parent, text), QEventLoop(), copy_context()
    steps, results, failures = [0, 0], list[Result](), list[InputError]()

    def note(done: int, total: int) -> None:
        steps[:] = done, total

    def job(stop: Event) -> None:
        try:
            with stopped_by(stop, note):
                results.append(work())
        except InputError as error:
            failures.append(error)

    def show_progress() -> None:
        if bar.isVisible():
            bar.setMaximum(steps[1])
            bar.setValue(steps[0])

    worker, beat = Worker(lambda stop, _: context.run(job, stop)), QTimer(bar, interval=round(_BEAT * 1000))
    worker.failed.connect(lambda cause: failures.append(InputError(cause)), Qt.ConnectionType.DirectConnection)
    worker.finished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    bar.canceled.connect(worker.stop, Qt.ConnectionType.DirectConnection)
    bar.rejected.connect(bar.canceled)
    if only_reads:
        bar.canceled.connect(loop.quit)
    beat.timeout.connect(show_progress)
    worker.begin()
    if not worker.wait(round(PATIENCE * 1000)):
        bar.show()
        beat.start()
        loop.exec()
    beat.stop()
    cancelled = bar.wasCanceled()
    bar.hide()
    bar.deleteLater()
    if cancelled and (failures or only_reads):
        raise Cancelled
    if failures:
        raise failures[0]
    return results[0]


def write_file(parent: QWidget | None, path: Path, write: Callable[[], None]) -> str:
    """With a bar and Cancel. It says what became of the file, or nothing after a failure, which it has shown."""
    try:
        wait_for(parent, tr("Writing the file…"), write)
    except InputError as error:
        warn(parent, str(error))
        return ""
    except Cancelled:
        return tr("Cancelled. {name} was not written.", name=path.name)
    return tr("Saved {name}.", name=path.name)
