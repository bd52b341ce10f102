"""The Status page's table. It keeps to the window's width: the columns of words give way, and their text wraps."""

from collections.abc import Sequence

from PySide6.QtCore import QSize
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from htcp_engine.project.state.order_status import OrderStatus
from htcp_gui.status.model import COLUMNS, LATE
from htcp_gui.widgets.tables import Index, padded, plain_table, widen_for

_WIDEST, _NARROWEST = 340, 110
_MEASURED_ROWS = 60
_MOST_LINES = 3
_ABOVE_AND_BELOW = 6
_ICON_ROOM = "MM"


class _Wrapping(QStyledItemDelegate):
    """Has a margin where other cells have spaces, which would indent only the first line."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        option.widget.style().drawControl(QStyle.ControlElement.CE_ItemViewItem, option, painter, option.widget)
        super().paint(painter, _inside(option), index)

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return super().sizeHint(_inside(option), index) + QSize(2 * _margin(option), _ABOVE_AND_BELOW)


def _margin(option: QStyleOptionViewItem) -> int:
    return option.fontMetrics.horizontalAdvance(padded("")) // 2


def _inside(option: QStyleOptionViewItem) -> QStyleOptionViewItem:
    inner = QStyleOptionViewItem(option)
    inner.rect = option.rect.adjusted(_margin(option), 0, -_margin(option), 0)
    inner.state &= ~QStyle.StateFlag.State_HasFocus
    return inner


class StatusTable(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self._wanted: dict[int, int] = {}  # the width of each column that shows
        plain_table(self)
        self.setWordWrap(True)
        for place, column in enumerate(COLUMNS):
            if column.wraps:
                self.setItemDelegateForColumn(place, _Wrapping(self))
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        self.verticalScrollBar().valueChanged.connect(self.fit_rows)

    def measure(self, statuses: Sequence[OrderStatus]) -> None:
        self.setWordWrap(False)  # or a column would ask only for the width that it has
        for place in range(len(COLUMNS)):
            self.resizeColumnToContents(place)
            self.setColumnWidth(place, min(self.columnWidth(place), _WIDEST))
        self.setWordWrap(True)
        widen_for(self, 0, (one.id for one in statuses))
        # Sorted by due date, the orders that are only likely late are below the rows that are measured.
        widen_for(self, COLUMNS.index(LATE), {f"{LATE.text(one)}{_ICON_ROOM}" for one in statuses})
        self._wanted = {at: self.columnWidth(at) for at in range(len(COLUMNS)) if not self.isColumnHidden(at)}
        self._wanted[len(COLUMNS) - 1] = _WIDEST if any(one.why for one in statuses) else _NARROWEST
        self._fit_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit_columns()

    def fit_rows(self) -> None:
        """Only those in sight, and the next ones: there may be tens of thousands."""
        least = self.verticalHeader().defaultSectionSize()
        most = least + (_MOST_LINES - 1) * self.fontMetrics().lineSpacing()
        first, page = max(0, self.rowAt(0)), self.viewport().height() // least + 1
        for row in range(max(0, first - page), min(self.model().rowCount(), first + 2 * page)):
            self.setRowHeight(row, max(least, min(most, self.sizeHintForRow(row))))

    def _fit_columns(self) -> None:
        """The widest give way first."""
        giving = sorted((width, at) for at, width in self._wanted.items() if COLUMNS[at].wraps)
        room = self.viewport().width() - sum(width for at, width in self._wanted.items() if not COLUMNS[at].wraps)
        for done, (wanted, at) in enumerate(giving):
            width = min(wanted, max(_NARROWEST, room // (len(giving) - done)))
            self.setColumnWidth(at, width)
            room -= width
        self.fit_rows()
