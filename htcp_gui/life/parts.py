"""Small parts that the dialogs about the shop's week share."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import cast

from PySide6.QtCore import QDateTime, QLocale, Qt, QTimeZone
from PySide6.QtGui import QColor, QFocusEvent, QPalette
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLabel,
    QStyledItemDelegate,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
)

from htcp_gui.widgets import label, tip

RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class MomentEdit(QDateTimeEdit):
    """Wall-clock time. It is held as UTC, which has no hour that a change of the clocks skips."""

    def __init__(self, moment: datetime, form: str = "d MMM yyyy  HH:mm") -> None:
        super().__init__(calendarPopup=True)
        self.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self.setTimeZone(QTimeZone.utc())
        self.setDisplayFormat(form)
        self.set_moment(moment)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """The hour is what is most often typed over."""
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.ActiveWindowFocusReason, Qt.FocusReason.TabFocusReason):
            self.setSelectedSection(QDateTimeEdit.Section.HourSection)

    def moment(self) -> datetime:
        return cast(datetime, self.dateTime().toPython()).replace(second=0, microsecond=0, tzinfo=None)

    def set_moment(self, moment: datetime) -> None:
        held = QDateTime.fromString(f"{moment:%Y-%m-%dT%H:%M}Z", Qt.DateFormat.ISODate)
        self.setDateTime(held)


class Listing(QTableWidget):
    """A table of text to read. `right` has the columns that hold figures."""

    def __init__(self, headings: Sequence[str], right: Collection[int] = (), stretch: int = -1) -> None:
        super().__init__(0, len(headings))
        self._right = right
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

    def fit_height(self, most_rows: int) -> None:
        rows = min(self.rowCount(), most_rows) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())

    def _cell(self, column: int, text: str) -> QTableWidgetItem:
        item = QTableWidgetItem(text)
        item.setTextAlignment(RIGHT if column in self._right else LEFT)
        return item


class _Roomy(QStyledItemDelegate):
    def displayText(self, value: object, locale: QLocale | QLocale.Language) -> str:
        return padded(str(value))


def padded(text: str) -> str:
    """Qt sets a figure hard against the text in the next column."""
    return f"\N{EN SPACE}{text}\N{EN SPACE}"


def plain_table(table: QTableView) -> None:
    table.setItemDelegate(_Roomy(table))
    table.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
    table.setAlternatingRowColors(True)
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.setTabKeyNavigation(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 8)
    table.horizontalHeader().setHighlightSections(False)


def coloured(text: str, colour: str, *, bold: bool = False) -> QLabel:
    made, palette = label(text, bold=bold, wrap=True), QPalette()
    palette.setColor(QPalette.ColorRole.WindowText, QColor(colour))
    made.setPalette(palette)
    return made


def dialog_buttons(dialog: QDialog, accept: str) -> QDialogButtonBox:
    """Cancel, and the button that Enter presses."""
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel, dialog)
    buttons.button(QDialogButtonBox.StandardButton.Ok).setText(accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def fit_screen(dialog: QDialog, width: int, height: int) -> None:
    room = dialog.screen().availableSize()
    dialog.resize(min(width, room.width() - 24), min(height, room.height() - 56))


def run(dialog: QDialog) -> bool:
    """Whether it was accepted. It can still be read until control returns to Qt."""
    accepted = bool(dialog.exec())
    dialog.deleteLater()
    return accepted
