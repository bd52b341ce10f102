"""The file as it is beside what is read from it, row for row, with the questions above and the faults below."""

from collections.abc import Callable
from itertools import islice
from typing import Generic, Protocol

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLabel, QSplitter, QTableView, QVBoxLayout, QWidget

from htcp_engine.files.orders.checking import fault_line
from htcp_engine.text.translation import tr
from htcp_gui.preview.column_header import ColumnHeader, FieldMenu
from htcp_gui.preview.grid import CellLook, Grid
from htcp_gui.preview.layout_bar import LayoutBar
from htcp_gui.preview.looks import FileLooks
from htcp_gui.preview.questions import Questions
from htcp_gui.preview.session import FileSession, R
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours, icon

_REMARKS_SHOWN = 5
_LOW = 420  # on a page this low, every line goes to the rows
_TITLES_SPREAD = 200


class AsRead(Protocol):
    """How each row of the file is shown once it is read."""

    headings: list[str]

    def __call__(self, row: int, column: int) -> CellLook: ...


class FilePage(QWidget, Generic[R]):
    def __init__(
        self, session: FileSession[R], questions: Questions[R], fields: FieldMenu, as_read: Callable[[R], AsRead]
    ) -> None:
        super().__init__()
        self.bar, self.questions = LayoutBar(session), questions
        self._as_read = as_read
        self.file, self.lines, self.remarks = Grid(tr("Your file")), Grid(tr("As read")), Grid(tr("Faults and notes"))
        self.lines.keep_whole(0)
        self._faulty_rows: list[int] = []
        self.header = ColumnHeader(self.file, fields)
        self.header.chosen.connect(session.choose)
        self.file.setHorizontalHeader(self.header)
        self.file.horizontalScrollBar().valueChanged.connect(self.header.place_buttons)
        self.lines.horizontalHeader().setFixedHeight(self.header.sizeHint().height())
        for one, other in ((self.file, self.lines), (self.lines, self.file)):
            one.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or the rows fall out of step
            one.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
            one.selectionModel().currentRowChanged.connect(self._follow)
        self.remarks.horizontalHeader().hide()
        self.remarks.horizontalHeader().setStretchLastSection(True)
        self.remarks.verticalHeader().hide()
        self.remarks.setShowGrid(False)
        self.remarks.selectionModel().currentRowChanged.connect(self._show_fault)
        self._sides = QSplitter(childrenCollapsible=False)
        self._sides.setHandleWidth(10)
        self._titles = label(tr("Your file"), bold=True), label(tr("As read"), bold=True)
        for title, grid in zip(self._titles, (self.file, self.lines), strict=True):
            self._sides.addWidget(_titled(title, grid))
        self._sides.setSizes([5300, 4700])
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.bar)
        layout.addWidget(self.questions)
        layout.addWidget(self._sides, 1)
        layout.addWidget(self.remarks)

    def show_reading(self, reading: R) -> None:
        table = reading.table
        self.bar.show_reading(reading)
        self.questions.show_reading(reading)
        sample = table.body.orders or range(len(table.sheet.rows))
        file, lines = FileLooks(reading), self._as_read(reading)
        self.file.fill(file.headings, len(table.sheet.rows), file)
        self.file.clearSpans()
        titles = (row for row in table.body.skipped if len(table.sheet.rows[row]) == 1 < len(table.fields))
        for row in islice(titles, _TITLES_SPREAD):
            self.file.setSpan(row, 0, 1, len(table.fields))
        self.header.show_table(table)
        self.file.fit_columns(sample, self.header.least_widths())
        self.header.place_buttons()
        self.lines.fill(lines.headings, len(table.sheet.rows), lines)
        self.lines.fit_columns([*table.head.rows, *sample])
        self._show_remarks(reading)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        for title in self._titles:
            title.setVisible(self.height() > _LOW)
        self.questions.fit()
        self._fit_remarks()

    def _show_remarks(self, reading: R) -> None:
        faults, notes, shades = reading.faults, reading.table.notes, colours()
        self._faulty_rows = rows = list(faults)

        def look(at: int, column: int) -> CellLook:
            if at >= len(rows):
                return CellLook(notes[at - len(rows)], shades.muted, icon=icon("information-outline", shades.muted))
            return CellLook(fault_line(rows[at], faults[rows[at]]), icon=icon("alert-circle", shades.bad))

        self.remarks.fill([""], len(rows) + len(notes), look)
        self.remarks.setVisible(bool(rows or notes))
        self._fit_remarks()

    def _fit_remarks(self) -> None:
        row = self.remarks.verticalHeader().defaultSectionSize()
        shown = min(self.remarks.model().rowCount(), _REMARKS_SHOWN, max(self.height() // 7 // row, 2))
        self.remarks.setFixedHeight(shown * row + 2 * self.remarks.frameWidth())

    def _follow(self, index: QModelIndex) -> None:
        for grid in (self.file, self.lines):
            if index.isValid() and grid.currentIndex().row() != index.row():
                grid.selectRow(index.row())

    def _show_fault(self, index: QModelIndex) -> None:
        if 0 <= index.row() < len(self._faulty_rows):
            self.file.selectRow(self._faulty_rows[index.row()])
            self.file.scrollTo(self.file.currentIndex(), QTableView.ScrollHint.PositionAtCenter)


def _titled(title: QLabel, grid: Grid) -> QWidget:
    layout = QVBoxLayout(holder := QWidget())
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(3)
    layout.addWidget(title)
    layout.addWidget(grid)
    return holder
