"""The frame of an import dialog: its two pages, and the line that says what pressing Import will do."""

from typing import Generic

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.preview.file_page import FilePage
from htcp_gui.preview.questions import OneClickButton
from htcp_gui.preview.session import FileSession, R
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import warn

FILE_KINDS = tr_noop(
    "Spreadsheets and exports (*.xlsx *.xlsm *.xls *.ods *.csv *.tsv *.txt *.htm* *.mht* *.xml);;All files (*)"
)


class PreviewDialog(QDialog, Generic[R]):
    def __init__(
        self, session: FileSession[R], parent: QWidget | None, file_page: FilePage[R], changes: QWidget, title: str
    ) -> None:
        """`changes` is the second page, and `title` is on its tab."""
        super().__init__(parent)
        self.session, self.file_page = session, file_page
        session.setParent(self)
        source = session.wishes.source
        self.setWindowTitle(
            tr("Import pasted rows") if isinstance(source, str) else tr("Import {name}", name=source.name)
        )
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        fit_screen(self, 1500, 860)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(file_page, tr("How it is read"))
        self.tabs.addTab(changes, title)
        self.status = label(bold=True, wrap=True)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setMaximumWidth(160)
        self.go, cancel = OneClickButton(tr("Import"), default=True), QPushButton(tr("Cancel"), autoDefault=False)
        self._footer = QHBoxLayout()
        self._footer.addWidget(self._progress)
        self._footer.addWidget(self.status, 1)
        self._footer.addWidget(self.go)
        self._footer.addWidget(cancel)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(self._footer)
        file_page.hide()
        self.tabs.tabBar().hide()
        self._first = True
        self.go.clicked.connect(self._go_on)
        cancel.clicked.connect(self.reject)
        self.tabs.currentChanged.connect(self._show_state)
        session.changed.connect(self._show_reading)
        session.busy_changed.connect(self._show_state)
        session.failed.connect(self.reject)

    def run(self) -> bool:
        """Whether Import was pressed. A file that can't be read is refused with a message."""
        self.session.begin()
        accepted = not self.session.failure and self.exec()
        self.session.end()
        if self.session.failure:
            warn(self.parentWidget(), self.session.failure)
        self.deleteLater()
        return bool(accepted)

    def _show_changes(self, reading: R, first: bool) -> None:
        raise NotImplementedError

    def _status(self, reading: R) -> str:
        """Once no question is open."""
        raise NotImplementedError

    def _show_reading(self) -> None:
        if (reading := self.session.reading) is None:
            return
        first, self._first = self._first, False
        self.file_page.show_reading(reading)
        if first:
            self.file_page.show()
        self._show_changes(reading, first)
        if first:
            self.go.setEnabled(reading.ready)
            (self.go if reading.ready else self.file_page.header.buttons[0]).setFocus()

    def _show_state(self) -> None:
        reading, busy = self.session.reading, self.session.busy
        self._progress.setVisible(busy)
        self.tabs.setEnabled(not busy)
        if busy or reading is None:
            self.status.setText(tr("Reading…"))
        elif questions := reading.open_questions:
            self.status.setText(
                trn("Answer the question above to go on.", "Answer the {count} questions above to go on.", questions)
            )
        else:
            self.status.setText(self._status(reading))
        self.go.setEnabled(not busy and reading is not None and reading.ready)
        self.go.setText(tr("Next: the changes") if self._changes_are_due() else tr("Import"))

    def _changes_are_due(self) -> bool:
        reading = self.session.reading
        return reading is not None and reading.touches_project and self.tabs.currentWidget() is self.file_page

    def _go_on(self) -> None:
        if self._changes_are_due():
            self.tabs.setCurrentIndex(1)
        else:
            self.accept()
