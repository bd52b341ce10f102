"""Keeps the id in view: a second view of the first column, laid over the table while that is scrolled sideways."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QFrame, QTableView


class FrozenColumn(QTableView):
    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # a click here then gives the focus to the table
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
        self.setAutoScroll(False)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(table.customContextMenuRequested)
        self.verticalHeader().hide()
        self.hide()

    def place(self) -> None:
        table, view = self._table, self._table.viewport().geometry()
        self.setVisible(table.horizontalScrollBar().value() > 0)
        self.setColumnWidth(0, table.columnWidth(0))
        self.setGeometry(view.left(), table.frameWidth(), table.columnWidth(0), view.bottom() + 1 - table.frameWidth())
        self.updateGeometries()
        self.verticalScrollBar().setValue(table.verticalScrollBar().value())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._table.wheelEvent(event)
