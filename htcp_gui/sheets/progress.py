"""Waiting for work that is usually quick: a bar shows only when it is not."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from time import monotonic
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QProgressDialog, QWidget

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr
from htcp_gui.core.worker import Worker

Item = TypeVar("Item")

PATIENCE = 0.25  # seconds before the bar shows
_BEAT = 0.05


class Cancelled(Exception):
    """The user pressed Cancel."""


def _progress_bar(parent: QWidget | None, text: str, steps: int = 0) -> QProgressDialog:
    """With no steps it only shows that work goes on. The caller shows it, and deletes it."""
    bar = QProgressDialog(text, tr("Cancel"), 0, steps, parent)
    bar.setWindowTitle("HTCP")
    bar.setWindowModality(Qt.WindowModality.ApplicationModal)
    bar.reset()  # or it shows itself after four seconds
    return bar


@contextmanager
def watched(parent: QWidget | None, text: str, items: Sequence[Item]) -> Iterator[Iterator[Item]]:
    """The items. If going through them takes a while, a bar shows, the window repaints, and Cancel raises Cancelled."""
    bar = _progress_bar(parent, text, len(items))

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


def wait_for(parent: QWidget | None, text: str, work: Callable[[], None]) -> None:
    """Does the work off the window's thread. A failure comes back as an InputError."""
    worker, loop, bar = Worker(lambda *_: work()), QEventLoop(), _progress_bar(parent, text)
    failures: list[str] = []
    worker.failed.connect(failures.append, Qt.ConnectionType.DirectConnection)
    worker.finished.connect(loop.quit, Qt.ConnectionType.QueuedConnection)
    worker.begin()
    if not worker.wait(round(PATIENCE * 1000)):
        bar.setCancelButton(None)
        bar.show()
        loop.exec()
    bar.hide()
    bar.deleteLater()
    if failures:
        raise InputError(failures[0])
