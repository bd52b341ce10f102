"""The table's headings: a click sorts, and the button at a heading's end filters."""

from PySide6.QtCore import QItemSelectionModel, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter
from PySide6.QtWidgets import QHeaderView, QTableView

from htcp_gui.orders.delegate import ICON, PADDING
from htcp_gui.orders.model import OrderModel
from htcp_gui.orders.sheet import NAMES
from htcp_gui.widgets.theme import colours, icon

BUTTON = ICON + 6

_WRAPPED = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap


class Header(QHeaderView):
    filter_wanted = Signal(str)

    def __init__(self, model: OrderModel, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._model = model
        table.setHorizontalHeader(self)
        # With the table's selection, each repaint would ask every row whether its whole column is selected.
        self.setSelectionModel(QItemSelectionModel(model, self))
        self.sectionPressed.disconnect()
        self.sectionEntered.disconnect()
        self.sectionHandleDoubleClicked.disconnect()
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(2 * BUTTON)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)

    def sizeHint(self) -> QSize:
        return QSize(0, 2 * self.fontMetrics().height() + 8)

    def paintSection(self, painter: QPainter, box: QRect, section: int) -> None:
        shades, column, arrangement = colours(), NAMES[section], self._model.arrangement
        filtered, sorted_by = column in arrangement.allowed, column == arrangement.sort
        painter.save()
        painter.setClipRect(box)
        painter.fillRect(box, QColor(shades.selected if filtered or sorted_by else shades.window))
        painter.setPen(QColor(shades.line))
        painter.drawPolyline([box.topRight(), box.bottomRight(), box.bottomLeft()])
        painter.setPen(QColor(shades.text))
        painter.drawText(box.adjusted(PADDING, 0, -BUTTON, 0), _WRAPPED, self._model.sheet.heading(column))
        button = QRect(box.right() - ICON - 3, box.center().y() - ICON // 2, ICON, ICON)
        if sorted_by:
            arrow = icon("arrow-down" if arrangement.descending else "arrow-up", shades.accent)
            arrow.paint(painter, button.translated(0, -ICON // 2))
            button.translate(0, ICON // 2)
        (icon("filter", shades.accent) if filtered else icon("menu-down", shades.muted)).paint(painter, button)
        painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if event.button() == Qt.MouseButton.LeftButton and self._on_button(point):
            self.filter_wanted.emit(NAMES[self.logicalIndexAt(point)])
        else:
            super().mousePressEvent(event)

    def _on_button(self, point: QPoint) -> bool:
        section = self.logicalIndexAt(point)
        to_the_edge = self.sectionViewportPosition(section) + self.sectionSize(section) - point.x()
        return section >= 0 and 4 < to_the_edge <= BUTTON  # the edge itself resizes
