"""Tables to read, and what all tables and their models share."""

from collections.abc import Collection, Iterable, Sequence
from heapq import nlargest

from PySide6.QtCore import QLocale, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
)

from htcp_gui.widgets.plain_text import tip

Index = QModelIndex | QPersistentModelIndex

ALIGN_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
ALIGN_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_CELL_MARGINS = 8
_MEASURED = 50  # of the longest texts


class Listing(QTableWidget):
    """A table of text to read. `right` has the columns that hold figures."""

    def __init__(self, headings: Sequence[str], right: Collection[int] = (), stretch: int = -1) -> None:
        super().__init__(0, len(headings))
        self._right = right
        self._whole: int | None = None
        self._most_rows: int | None = None
        for column, heading in enumerate(headings):
            self.setHorizontalHeaderItem(column, self._cell(column, padded(heading)))
        plain_table(self)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(stretch % len(headings), QHeaderView.ResizeMode.Stretch)

    def add(self, *cells: str) -> list[QTableWidgetItem]:
        row, items = self.rowCount(), [self._cell(column, text) for column, text in enumerate(cells)]
        self.insertRow(row)
        for column, item in enumerate(items):
            item.setToolTip(tip(item.text()))
            self.setItem(row, column, item)
        return items

    def texts(self) -> list[list[str]]:
        columns = range(self.columnCount())
        return [[item.text() for c in columns if (item := self.item(row, c))] for row in range(self.rowCount())]

    def wrap(self) -> None:
        """For lists of orders and for sentences: a row grows taller, and nothing is cut off."""
        self.setWordWrap(True)
        self.verticalHeader().setMinimumSectionSize(self.verticalHeader().defaultSectionSize())
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def keep_whole(self, column: int) -> None:
        """The column takes the spare room, but is never narrower than its texts: the table scrolls instead."""
        self._whole = column
        self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._whole is not None and self._most_rows is not None and event.size().width() != event.oldSize().width():
            self.fit_height(self._most_rows)

    def fit_height(self, most_rows: int) -> None:
        self._most_rows = most_rows
        rows = min(self.rowCount(), most_rows) * self.verticalHeader().defaultSectionSize()
        if self._whole is not None:
            header = self.horizontalHeader()
            header.resizeSections()
            spare = self.viewport().width() - header.length() + self.columnWidth(self._whole)
            needed = _width_for(self, (row[self._whole] for row in self.texts()))
            self.setColumnWidth(self._whole, max(spare, needed))
            rows += self.horizontalScrollBar().sizeHint().height() * (needed > spare)
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())

    def _cell(self, column: int, text: str) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(ALIGN_RIGHT if column in self._right else ALIGN_LEFT)
        return item


class _Roomy(QStyledItemDelegate):
    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        return padded(str(value))


def padded(text: str) -> str:
    """Qt sets a figure hard against the text in the next column."""
    return f"\N{EN SPACE}{text}\N{EN SPACE}"


def widen_for(table: QTableView, column: int, texts: Iterable[str]) -> None:
    """For order numbers, which are never cut, however far down the longest stands."""
    table.setColumnWidth(column, max(table.columnWidth(column), _width_for(table, texts)))


def _width_for(table: QTableView, texts: Iterable[str]) -> int:
    longest = map(padded, nlargest(_MEASURED, texts, key=len))
    return max(map(table.fontMetrics().horizontalAdvance, longest), default=0) + _CELL_MARGINS


def read_by_rows(table: QTableView, spacing: int) -> None:
    """Nothing is edited, one row is chosen at a time, and Tab leaves the table. `spacing` is added to each row."""
    table.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + spacing)
    table.horizontalHeader().setHighlightSections(False)


def striped(table: QTableView) -> None:
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.verticalHeader().hide()


def plain_table(table: QTableView) -> None:
    table.setItemDelegate(_Roomy(table))
    read_by_rows(table, 8)
    striped(table)
