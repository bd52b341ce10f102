"""Sends this PC's reports to the project's folder, and reads what any PC has reported on the charges in view."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from htcp_engine.errors import InputError
from htcp_engine.files.report_folder import folder_name, reports_folder, reports_on
from htcp_engine.files.report_queue import ReportQueue
from htcp_engine.model.clock import wall
from htcp_engine.model.operator_report import OperatorReport
from htcp_engine.model.project import Project
from htcp_gui.core.worker import Worker

_POLL_MS = 2000


@dataclass(frozen=True)
class _Answer:
    found: list[OperatorReport]
    fault: str


class Exchange(QObject):
    """For one project. Only the queue, which is on this PC's own disk, is touched on the window's thread."""

    changed = Signal()

    def __init__(self, path: Path, project: Project, parent: QObject) -> None:
        super().__init__(parent)
        self.project = project
        self.fault = ""  # why the queue does not empty
        self._path, self._queue = path, ReportQueue.of(project.id)
        self.queued = {report.id: report for report in self._queue.waiting()}
        self._known = {report.id: report for report in self._queue.seen()} | self.queued
        self._also: set[int] = set()  # charges that were scanned, and are not on the floor
        self._busy: set[str] = set()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self.poll)
        self._timer.start()
        self.poll()

    def stop(self) -> None:
        self._timer.stop()
        self.blockSignals(True)

    @property
    def in_use(self) -> bool:
        """Whether anybody has reported on this project."""
        return bool(self._known or self.project.reports)

    def reports_on(self, number: int | None) -> list[OperatorReport]:
        """By their times, without those that the planner has put aside."""
        reports = self._known | {one.id: one.report for one in self.project.reports if one.report}
        aside = {one.id for one in self.project.reports if one.state == "put_aside"}
        found = (report for report in reports.values() if report.number == number and report.id not in aside)
        return sorted(found, key=lambda report: wall(report.at))

    def follow(self, number: int) -> None:
        self._also = {number}
        self.poll()

    def send(self, report: OperatorReport) -> None:
        """Raises InputError if this PC can't keep it."""
        self._queue.add(report, self._path)
        self.queued[report.id] = self._known[report.id] = report
        self._remember()
        self.poll()
        self.changed.emit()

    def poll(self) -> None:
        if not self._timer.isActive():
            return
        if "own" not in self._busy:
            folder = reports_folder(self._path.parent, folder_name(self.project.id))
            worker = Worker(partial(_exchange, self._queue, self._path, folder, self._numbers(), set(self._known)))
            worker.done.connect(self._take)
            worker.failed.connect(self._fail)
            self._busy.add("own")
            worker.begin()
        if "others" not in self._busy:  # apart, since their drive may never answer
            queue = self._queue
            worker = Worker(lambda *_: queue.deliver_others())
            worker.finished.connect(self._others_done)
            self._busy.add("others")
            worker.begin()

    def _numbers(self) -> set[int]:
        return {charge.number for charge in self.project.charges if charge.number} | self._also

    def _others_done(self) -> None:
        self._busy.discard("others")

    def _fail(self, cause: str) -> None:
        self._take(_Answer([], cause))

    def _take(self, answer: _Answer) -> None:
        self._busy.discard("own")
        queued = {report.id: report for report in self._queue.waiting()}
        if answer.found or (queued, answer.fault) != (self.queued, self.fault):
            self._known |= {report.id: report for report in answer.found} | queued
            self.queued, self.fault = queued, answer.fault
            self._remember()
            self.changed.emit()

    def _remember(self) -> None:
        """All but the reports on charges that the saved project has done with."""
        numbers, last = self._numbers(), self.project.last_number
        kept = (
            one for one in self._known.values() if one.number in numbers or one.number > last or one.id in self.queued
        )
        self._known = {report.id: report for report in kept}
        if self._known:
            self._queue.note_seen(self._known.values())


def _exchange(queue: ReportQueue, path: Path, folder: Path, numbers: set[int], known: set[str], *_: object) -> _Answer:
    fault = ""
    try:
        queue.deliver(path)
    except InputError as error:
        fault = str(error)
    return _Answer(reports_on(folder, numbers, known), fault)
