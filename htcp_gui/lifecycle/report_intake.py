"""Looks for operators' reports again and again, and takes them into the planner's project."""

from collections.abc import Callable
from datetime import datetime
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication

from htcp_engine.files.report_folder import Inbox, folder_name, reports_folder
from htcp_engine.model.project import Project
from htcp_engine.project.execution.intake import take_in
from htcp_engine.text.translation import trn
from htcp_gui.core.document import Document
from htcp_gui.core.preferences import preferences
from htcp_gui.core.worker import Worker

_POLL_MS = 2000
_PLACES = 4


class ReportIntake(QObject):
    """Each folder is read on a thread of its own, so that a lost drive holds up neither the window nor another."""

    trouble = Signal(str)  # or empty, when it is over

    def __init__(self, document: Document, busy: Callable[[], bool], parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._busy = document, busy
        self._following: tuple[Path | None, str] = None, ""
        self._inboxes: dict[Inbox, str] = {}  # each with its trouble
        self._reading: dict[QObject, tuple[Inbox, Project]] = {}  # by worker
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()
        self._inboxes = {}

    def poll(self) -> None:
        if not self._timer.isActive() or self._must_wait():
            return
        self._follow()
        project, now = self._document.project, self._document.now()
        for inbox in self._inboxes.keys() - {inbox for inbox, _ in self._reading.values()}:
            worker = Worker(partial(_with_news, project, inbox, now))
            self._reading[worker] = inbox, project
            worker.done.connect(self._take)
            worker.failed.connect(self._fail)
            worker.begin()

    def _must_wait(self) -> bool:
        """Nothing changes under an open dialog or menu, a drag, or a search. The reports keep."""
        opened = QApplication.activeModalWidget() or QApplication.activePopupWidget()
        dragging = QApplication.mouseButtons() != Qt.MouseButton.NoButton
        return bool(self._document.read_only or opened or dragging or self._busy())

    def _follow(self) -> None:
        """After Save as, operators go on reporting beside the old file until they choose the new one."""
        path, name = self._document.path, folder_name(self._document.project.id)
        if (path, name) == self._following:
            return
        self._following, store = (path, name), preferences()
        known = [place for place in str(store.value(f"reports/{name}", "")).split("\n") if place]
        places = list(dict.fromkeys((str(path.parent), *known)))[:_PLACES] if path else []
        if places and places != known:
            store.setValue(f"reports/{name}", "\n".join(places))
        self._inboxes = {Inbox(reports_folder(Path(place), name)): "" for place in places}
        self.trouble.emit("")

    def _take(self, project: Project) -> None:
        inbox, before = self._reading.pop(self.sender())
        self._note_trouble(inbox, "")
        document = self._document
        # If the planner has changed it meanwhile, the next look finds the same reports.
        if inbox in self._inboxes and project is not before and before is document.project and not self._must_wait():
            document.note_fact(project)
            if new := len({one.id for one in project.reports} - {one.id for one in before.reports}):
                said = trn("{count} report came from the operators.", "{count} reports came from the operators.", new)
                document.notice.emit(said)

    def _fail(self, cause: str) -> None:
        self._note_trouble(self._reading.pop(self.sender())[0], cause)

    def _note_trouble(self, inbox: Inbox, cause: str) -> None:
        if self._inboxes.get(inbox, cause) != cause:
            self._inboxes[inbox] = cause
            self.trouble.emit(next(filter(None, self._inboxes.values()), ""))


def _with_news(project: Project, inbox: Inbox, now: datetime, *_: object) -> Project:
    arrived = inbox.look(project, now)
    return take_in(project, arrived) if arrived else project
