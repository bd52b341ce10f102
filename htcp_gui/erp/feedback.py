"""Writes the ERP's files after each save, off the window's thread, and says when that fails."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.project.reports.todo import Todo
from htcp_engine.text.message import message
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.core.known_sources import ExportFolder, is_known, note_known
from htcp_gui.core.worker import Worker
from htcp_gui.widgets.dialogs import run
from htcp_gui.widgets.prompts import choose, warn

_AGAIN_MS = 30_000


class Feedback(QObject):
    changed = Signal()  # the last write has ended, well or not

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document = document
        self._saved: tuple[Project, Path] | None = None  # the ERP is told only what is saved
        self._next: Callable[[], tuple[str, bool]] | None = None
        self._fault = ""
        self.busy = self.is_copy = False
        self._again = QTimer(self, singleShot=True, interval=_AGAIN_MS)
        self._again.timeout.connect(self.write)
        document.loaded.connect(self._forget)

    def saved(self) -> None:
        project, path = self._document.project, self._document.path
        if project.erp.export_folder and path:
            self._saved = project, path
            self.write()
        elif self._saved:
            self._forget()

    def write(self, take_over: bool = False) -> None:
        """One at a time, so that an earlier save never overwrites a later one."""
        if not self._saved:
            return
        folder = ExportFolder(self._saved[0].erp.export_folder)
        if take_over:
            note_known(folder)
        self._next = partial(_write, *self._saved, take_over) if is_known(folder) else partial(_unasked, folder)
        if not self.busy:
            self._start()

    def offer_take_over(self, parent: QWidget) -> None:
        question = tr(
            "From now on, the ERP will get its dates and results from this file, and from no other copy.\n\n"
            "Do so only if this is the file that you work in."
        )
        cancel = tr("Cancel")
        if choose(parent, question, cancel, tr("Write them from this file"), escape=cancel) != cancel:
            self.write(take_over=True)

    def notices(self) -> list[Todo]:
        if not self._fault:
            return []
        if self.is_copy:
            said = message("erp.copy", "This file does not write the ERP's files. {cause}", cause=self._fault)
            return [Todo(said, "erp_take_over")]
        said = message(
            "erp.not_written", "The ERP's files are not up to date. {cause} HTCP keeps trying.", cause=self._fault
        )
        return [Todo(said, "erp")]

    def finish(self, parent: QWidget) -> None:
        """On closing, when there will be no banner to say that it failed."""
        if self.busy:
            from htcp_gui.widgets.progress import progress_bar  # on first use, so that the window starts quickly

            waiting = progress_bar(parent, tr("Writing the ERP's files…"))
            waiting.canceled.connect(waiting.reject)
            self.changed.connect(waiting.accept)
            if run(waiting) and self._fault and not self.is_copy:
                said = tr("The project is saved, but the ERP's files are not up to date. {cause}", cause=self._fault)
                warn(parent, said)
        self._saved = None

    def _start(self) -> None:
        job, self._next = self._next, None
        assert job
        self.busy = True
        worker = Worker(lambda *_: job())
        worker.done.connect(self._ended)
        worker.failed.connect(self._ended)
        worker.begin()

    def _ended(self, outcome: tuple[str, bool] | str) -> None:
        if self._next:
            self._start()
            return
        fault, is_copy = (outcome, False) if isinstance(outcome, str) else outcome
        self.busy = False
        if self._saved:
            self._fault, self.is_copy = fault, is_copy
            if fault and not is_copy:
                self._again.start()
        elif fault and not is_copy:  # another project has been opened meanwhile
            self._document.refused.emit(
                tr("The project is saved, but the ERP's files are not up to date. {cause}", cause=fault)
            )
        self.changed.emit()

    def _forget(self) -> None:
        self._saved, self._fault, self.is_copy = None, "", False
        self.changed.emit()


def _unasked(folder: ExportFolder) -> tuple[str, bool]:
    """Not even looked at: it may be anybody's share."""
    return tr("They would go to {path}, a folder that you have not used for them before.", path=folder.path), True


def _write(project: Project, path: Path, take_over: bool) -> tuple[str, bool]:
    """What went wrong, and whether it is that another copy writes them."""
    from htcp_engine.files.erp.feedback import OtherCopy, write_feedback  # slow to import

    try:
        write_feedback(project, path, take_over)
    except InputError as error:
        return str(error), isinstance(error, OtherCopy)
    return "", False
