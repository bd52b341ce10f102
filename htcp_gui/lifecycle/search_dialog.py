"""A dialog that plans in the worker, and then shows what came of it."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from htcp_engine.search.run import Progress
from htcp_engine.text.translation import tr
from htcp_gui.core.worker import Job, Worker
from htcp_gui.widgets.plain_text import coloured, label
from htcp_gui.widgets.theme import colours


class SearchDialog(QDialog):
    """It is modal, so the project can't change under the search."""

    answered = Signal()

    def __init__(self, parent: QWidget | None, title: str, take: str, leave: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._worker: Worker | None = None
        self._page = QWidget()
        self._stage, self._bar = label(), QProgressBar(textVisible=False)
        self.buttons = QDialogButtonBox()
        self.take: QPushButton = self.buttons.addButton(take, QDialogButtonBox.ButtonRole.AcceptRole)
        self.leave: QPushButton = self.buttons.addButton(leave, QDialogButtonBox.ButtonRole.RejectRole)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._layout = QVBoxLayout(self)
        self._layout.addWidget(self._page, 1)
        self.foot = QHBoxLayout()
        self.foot.addWidget(self.buttons, 1)
        self._layout.addLayout(self.foot)

    def present(self, answer: object, layout: QVBoxLayout) -> None:
        raise NotImplementedError

    def search(self, job: Job) -> None:
        """The job reports `Progress`."""
        self._abandon()
        layout = self._new_page()
        self._stage, self._bar = label(tr("Planning…")), QProgressBar(textVisible=False)
        layout.addStretch()
        layout.addWidget(self._stage)
        layout.addWidget(self._bar)
        layout.addStretch()
        self._worker = Worker(job)
        self._worker.progressed.connect(self._progressed)
        self._worker.done.connect(self._answered)
        self._worker.failed.connect(self._failed)
        self._worker.begin()

    def done(self, result: int) -> None:
        self._abandon()
        super().done(result)

    def _abandon(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None

    def _progressed(self, progress: Progress) -> None:
        if self.sender() is self._worker:
            self._stage.setText(f"{progress.stage}…")
            self._bar.setValue(round(progress.fraction * 100))

    def _answered(self, answer: object) -> None:
        if self.sender() is self._worker:
            self._worker = None
            layout = self._new_page()
            self.take.setEnabled(True)
            self.take.setDefault(True)
            self.take.setFocus()
            self.present(answer, layout)
            self._page.show()
            self.answered.emit()

    def _failed(self, text: str) -> None:
        if self.sender() is self._worker:
            self._worker = None
            self._new_page().addWidget(coloured(text, colours().bad, bold=True))
            self.leave.setFocus()
            self.answered.emit()

    def _new_page(self) -> QVBoxLayout:
        old, self._page = self._page, QWidget()
        self._layout.replaceWidget(old, self._page)
        old.hide()
        old.deleteLater()
        self.take.setEnabled(False)
        layout = QVBoxLayout(self._page)
        layout.setContentsMargins(0, 0, 0, 0)
        return layout
