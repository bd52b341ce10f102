"""Waiting for a database or a share, with Cancel."""

from collections.abc import Callable
from threading import Event
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QProgressDialog, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.orders.stopping import stopped_by
from htcp_engine.text.translation import tr
from htcp_gui.core.worker import Worker
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.plain_text import label

Result = TypeVar("Result")


class Waiting(QProgressDialog):
    def __init__(self, parent: QWidget | None, text: str) -> None:
        super().__init__("", tr("Cancel"), 0, 0, parent)
        self.setWindowTitle("HTCP")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.setLabel(label(text))
        self.setMinimumWidth(340)
        self.canceled.connect(self.reject)
        self.outcome: object = None

    def end_with(self, outcome: object = None) -> None:
        self.outcome = outcome
        QDialog.accept(self)

    def fail(self, cause: str) -> None:
        self.end_with(InputError(cause))


def wait_for(parent: QWidget | None, text: str, job: Callable[[], Result]) -> Result | None:
    """Runs it off the window's thread, and raises its InputError here. Cancel gives None at once, whatever it does."""

    def work(stop: Event, _: object) -> Result | InputError:
        try:
            with stopped_by(stop):
                return job()
        except InputError as error:
            return error

    waiting, worker = Waiting(parent, text), Worker(work)
    worker.done.connect(waiting.end_with)
    worker.failed.connect(waiting.fail)
    worker.begin()
    if not run(waiting):
        worker.stop()
        return None
    if isinstance(waiting.outcome, InputError):
        raise waiting.outcome
    return waiting.outcome  # type: ignore[return-value]
