"""The small square at the corner of the selection: dragging it down repeats the selected cells."""

from collections.abc import Sequence

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from htcp_engine.model.columns import COLUMNS
from htcp_engine.text.translation import tr
from htcp_gui.orders.sheet import NAMES
from htcp_gui.orders.table import OrderTable
from htcp_gui.widgets.theme import colours

_SIZE = 8


class FillHandle(QWidget):
    dragged = Signal(int)  # the selection is to be filled from so many of its first rows

    def __init__(self, table: OrderTable) -> None:
        super().__init__(table.viewport())
        self._table = table
        self._rows, self._columns = range(0), list[str]()
        self._dragging = False
        self.setFixedSize(_SIZE, _SIZE)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.setToolTip(tr("Drag down to fill"))
        table.selectionModel().selectionChanged.connect(self.refresh)
        table.shifted.connect(self._place)
        self.refresh()

    def refresh(self) -> None:
        if not self._dragging:
            selected = self._table.selected()
            rows = range(min(selected, default=0), max(selected, default=-1) + 1)
            self._columns = selected[rows[0]] if rows else []
            self._rows = rows if len(rows) == len(selected) and self._can_fill(rows, self._columns) else range(0)
            self._place()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().surface))
            painter.fillRect(self.rect().adjusted(1, 1, -1, -1), QColor(colours().accent))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._table.finish_typing()
        self._dragging = event.button() == Qt.MouseButton.LeftButton and bool(self._rows)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            table, y = self._table, self.mapToParent(event.position()).y()
            under = table.rowAt(0) + int(y // table.rowHeight(0))
            last = max(self._rows[-1], min(under, len(table.orders.order) - 1))
            table.select(range(self._rows[0], last + 1), self._columns)
            table.scrollTo(table.orders.index(last, 0))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._dragging:
            self._dragging = False
            self.dragged.emit(len(self._rows))
            self.refresh()

    def _can_fill(self, rows: range, columns: Sequence[str]) -> bool:
        model = self._table.orders
        typable = any(column in COLUMNS for column in columns)
        return typable and rows.stop < len(model.order) and not model.document.read_only

    def _place(self) -> None:
        self.setVisible(bool(self._rows))
        if self._rows:
            cell = self._table.visualRect(self._table.orders.index(self._rows[-1], NAMES.index(self._columns[-1])))
            self.move(cell.bottomRight() - QPoint(_SIZE // 2, _SIZE // 2))
