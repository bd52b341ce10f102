"""A study's table on the screen, on the clipboard and in a workbook."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLocale
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from htcp_engine.files.exports.xlsx import ExportSheet, Field, write_xlsx
from htcp_engine.model.settings import Shop
from htcp_engine.search.study.findings import Entry, StudyHeading, StudyTable
from htcp_gui.widgets.clipboard import table_data
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT, read_by_rows, striped


class TableView(QTableWidget):
    def __init__(self) -> None:
        super().__init__()
        self.table = StudyTable("", (), ())
        read_by_rows(self, 6)
        striped(self)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Interactive)

    def show_table(self, table: StudyTable) -> None:
        self.table = table
        self.clear()
        self.setColumnCount(len(table.headings))
        self.setRowCount(len(table.rows))
        for column, heading in enumerate(table.headings):
            self.setHorizontalHeaderItem(column, _item(heading.text, heading))
        for row, texts in enumerate(table.texts()):
            for column, text in enumerate(texts):
                self.setItem(row, column, _item(text, table.headings[column]))
        self.resizeColumnsToContents()
        for column in range(self.columnCount()):
            self.setColumnWidth(column, self.columnWidth(column) + self.fontMetrics().height())

    def copy(self) -> None:
        """The whole table with its headings, as Excel and a word processor take it."""
        headings = self.table.headings
        rows = [[heading.text for heading in headings], *(list(map(_typed, headings, row)) for row in self.table.rows)]
        plain = "".join("\t".join(row) + "\n" for row in rows)
        data = table_data(plain, rows, [heading.decimals is None for heading in headings])
        QApplication.clipboard().setMimeData(data)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)


def write_tables(path: Path, tables: Sequence[StudyTable], shop: Shop) -> None:
    sheets = [
        ExportSheet(
            table.title, [Field(one.text, one.grouped, one.decimals or 0) for one in table.headings], table.rows
        )
        for table in tables
    ]
    write_xlsx(path, sheets, shop)


def _item(text: str, heading: StudyHeading) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(ALIGN_LEFT if heading.decimals is None else ALIGN_RIGHT)
    return item


def _typed(heading: StudyHeading, entry: Entry) -> str:
    """A number has the user's own decimal mark and no thousands marks, so that Excel reads it as a number."""
    if entry is None or isinstance(entry, str):
        return " ".join((entry or "").split())
    return f"{entry:.{heading.decimals}f}".replace(".", QLocale().decimalPoint())
