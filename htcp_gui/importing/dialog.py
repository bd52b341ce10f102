"""The import dialog's frame: its two pages, and the line that says what pressing Import will do."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.model.units import count
from htcp_gui.importing.changes_page import ChangesPage
from htcp_gui.importing.file_page import FilePage
from htcp_gui.importing.questions import OneClickButton
from htcp_gui.importing.reading import Reading
from htcp_gui.importing.session import Session
from htcp_gui.parts.dialogs import fit_screen
from htcp_gui.widgets import label


class ImportDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.session = session
        session.setParent(self)
        self._first = True
        source = session.wishes.source
        self.setWindowTitle("Import pasted rows" if isinstance(source, str) else f"Import {source.name}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        fit_screen(self, 1500, 860)
        self.file_page, self.changes_page = FilePage(session), ChangesPage(session)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.file_page, "How it is read")
        self.tabs.addTab(self.changes_page, "What changes in the project")
        self.status = label(bold=True, wrap=True)
        self._progress = QProgressBar(maximum=0, textVisible=False)
        self._progress.setMaximumWidth(160)
        self.take_faulty = QCheckBox("&Take faulty rows too, to mend in the table")
        self.go, cancel = OneClickButton("Import", default=True), QPushButton("Cancel", autoDefault=False)
        footer = QHBoxLayout()
        footer.addWidget(self._progress)
        footer.addWidget(self.status, 1)
        for widget in (self.take_faulty, self.go, cancel):
            footer.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(self.tabs, 1)
        layout.addLayout(footer)
        self.file_page.hide()
        self.tabs.tabBar().hide()
        self.take_faulty.clicked.connect(lambda checked: session.wish(take_faulty=checked))
        self.go.clicked.connect(self._go_on)
        cancel.clicked.connect(self.reject)
        self.tabs.currentChanged.connect(self._show_state)
        session.changed.connect(self._show_reading)
        session.busy_changed.connect(self._show_state)
        session.failed.connect(self.reject)

    def _show_reading(self) -> None:
        if (reading := self.session.reading) is None:
            return
        self.file_page.show_reading(reading)
        self.changes_page.show_reading(reading)
        previewed = bool(reading.project.rows)
        self.tabs.tabBar().setVisible(previewed)
        self.tabs.setTabEnabled(1, previewed and reading.merge is not None)
        if self._first:
            self._first = False
            self.file_page.show()
            # Tomorrow's file: there is nothing new to say about how it is read.
            if reading.known_layout and reading.touches_project and not reading.faults:
                self.tabs.setCurrentWidget(self.changes_page)
            self.go.setEnabled(reading.merge is not None)
            (self.go if reading.merge else self.file_page.header.buttons[0]).setFocus()

    def _show_state(self) -> None:
        reading, busy = self.session.reading, self.session.busy
        self._progress.setVisible(busy)
        self.tabs.setEnabled(not busy)
        self.take_faulty.setVisible(reading is not None and reading.checked.mendable > 0 and bool(reading.faults))
        self.status.setText("Reading…" if busy or reading is None else _status(reading))
        self.go.setEnabled(not busy and reading is not None and reading.merge is not None)
        self.go.setText("Next: the changes" if self._preview_is_due() else "Import")

    def _preview_is_due(self) -> bool:
        reading = self.session.reading
        return reading is not None and reading.touches_project and self.tabs.currentWidget() is self.file_page

    def _go_on(self) -> None:
        if self._preview_is_due():
            self.tabs.setCurrentWidget(self.changes_page)
        else:
            self.accept()


def _status(reading: Reading) -> str:
    if reading.refusal:
        return reading.refusal
    if questions := 1 if reading.sheet_open else len(reading.table.questions):
        return f"Answer the {'question' if questions == 1 else f'{questions} questions'} above to go on."
    rows, taken, faulty = len(reading.table.rows), len(reading.export.rows), len(reading.faults)
    if not rows:
        return "There are no orders under these headings."
    if not faulty:
        return f"{count(rows, 'order')} read, with no faults."
    text = f"{count(rows - faulty, 'order')} read, and {count(faulty, 'row')} with faults"
    return (
        f"{text}: {rows - taken:,} will be left out." if rows > taken else f"{text}, which will be marked in the table."
    )
