"""The dialog that shows pages, and sends them to a printer or a PDF."""

from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import pairwise

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.document import Document
from htcp_gui.sheets import output
from htcp_gui.sheets.page import PAPERS, Page, missing_letters, require_fonts
from htcp_gui.sheets.page_view import PageView
from htcp_gui.sheets.report import Paper, paper_pages
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import warn
from htcp_gui.widgets.theme import icon

_SIDE_WIDTH = 340


class Preview(QDialog):
    """A subclass puts its own choices in `choices`, makes the pages in `compose`, and calls `recompose`."""

    def __init__(self, title: str, paper: str, clock: Callable[[], datetime], parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.clock = clock
        self.outcome = ""  # what was done, for the status bar
        self.view = PageView(clock)
        self.choices = QVBoxLayout()
        self.form = QFormLayout()
        self.destination = QComboBox()
        for name in output.printers():
            self.destination.addItem(icon("printer"), name, name)
        self.destination.addItem(icon("file-pdf-box"), tr("PDF file"))
        self.destination.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.paper = QComboBox()
        self.paper.addItems(list(PAPERS))
        self.paper.setCurrentText(paper)
        self.summary = label(wrap=True)
        self.send_button = QPushButton()
        self.send_button.setDefault(True)
        self.buttons = QVBoxLayout()
        self._side = QWidget()
        self._column = QVBoxLayout(self._side)
        self._lay_out()
        self.destination.currentIndexChanged.connect(self.describe)
        self.paper.currentIndexChanged.connect(self.recompose)
        self.send_button.clicked.connect(self.send)

    def compose(self, paper: str) -> Sequence[Page]:
        raise NotImplementedError

    def job_name(self) -> str:
        return self.windowTitle()

    def remarks(self) -> list[str]:
        """What the user should know before printing."""
        said = [trn("{count:,} page.", "{count:,} pages.", len(self.view.pages))]
        if self.destination.count() == 1:
            said.append(tr("This computer has no printer: save a PDF, and print that elsewhere."))
        if letters := missing_letters(self.view.pages):
            said.append(
                trn(
                    "No font on this computer has {count:,} letter of the text: they print as boxes.",
                    "No font on this computer has {count:,} letters of the text: they print as boxes.",
                    len(letters),
                )
            )
        return said

    def recompose(self) -> None:
        self.view.show_pages(self.compose(self.paper.currentText()))
        self.describe()

    def describe(self) -> None:
        self.summary.setText("\n".join(self.remarks()))
        self.send_button.setText(tr("Print") if self.destination.currentData() else tr("Save PDF…"))
        self.send_button.setEnabled(bool(self.view.pages))

    def send(self) -> None:
        printer = self.destination.currentData()
        self.outcome = output.send(self, self.view.pages, self.job_name(), self.clock(), printer)
        if self.outcome:
            self.accept()

    def run(self) -> str:
        """Shows it, and says what was done."""
        try:
            require_fonts()
            self.recompose()
            self._set_tab_order()
            self.exec()
        except InputError as error:
            warn(self.parentWidget(), str(error))
        self.deleteLater()
        return self.outcome

    def _set_tab_order(self) -> None:
        """From top to bottom, wherever a subclass has put its widgets."""
        self._column.activate()
        children = self._side.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        widgets = sorted((w for w in children if w.focusPolicy() != Qt.FocusPolicy.NoFocus), key=QWidget.y)
        for first, second in pairwise((*widgets, self.view)):
            self.setTabOrder(first, second)

    def _lay_out(self) -> None:
        self.form.addRow(tr("Send &to"), self.destination)
        self.form.addRow(tr("Pap&er"), self.paper)
        close = QPushButton(tr("Close"))
        close.clicked.connect(self.reject)
        self.buttons.addWidget(self.send_button)
        self.buttons.addWidget(close)
        self._side.setFixedWidth(max(_SIDE_WIDTH, self.fontMetrics().horizontalAdvance("x" * 48)))
        column = self._column
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(self.choices, 100)
        column.addLayout(self.form)
        column.addWidget(self.summary)
        column.addStretch(1)
        column.addLayout(self.buttons)
        row = QHBoxLayout(self)
        row.addWidget(self._side)
        row.addWidget(self.view, 1)
        fit_screen(self, 1150, 900)


class _PaperPreview(Preview):
    def __init__(self, document: Document, parent: QWidget | None, paper: Paper) -> None:
        super().__init__(paper.title, document.project.settings.shop.paper, document.now, parent)
        self._content = paper

    def compose(self, paper: str) -> Sequence[Page]:
        return paper_pages(self._content, paper)


def preview_paper(document: Document, parent: QWidget | None, paper: Paper) -> None:
    if outcome := _PaperPreview(document, parent, paper).run():
        document.notice.emit(outcome)
