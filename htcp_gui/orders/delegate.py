"""Draws a cell, and makes its editor."""

from PySide6.QtCore import QAbstractItemModel, QEvent, QObject, QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QIcon, QKeyEvent, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTableView, QWidget

from htcp_engine.model.columns import COLUMNS
from htcp_engine.text.translation import tr
from htcp_gui.orders.editor import CellEditor, suggestions
from htcp_gui.orders.model import OrderModel
from htcp_gui.orders.plan_column import PlanCell
from htcp_gui.orders.sheet import LEFT, NAMES, PLAN
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT, Index
from htcp_gui.widgets.theme import colours, cooling_icon, icon

PADDING = 6
ICON = 16

_SELECTED = QStyle.StateFlag.State_Selected
_ELIDE = Qt.TextElideMode.ElideRight
_ALIGNED_RIGHT = {LEFT} | {name for name, column in COLUMNS.items() if column.kind in ("whole", "number", "date")}
_MARKS = {  # icon and colour
    "fault": ("alert-circle", "bad"),
    "caution": ("alert-outline", "warning"),
    "late": ("clock-alert-outline", "warning"),
    "waiting": ("timer-sand", "muted"),
    "planned": ("calendar-check-outline", "accent"),
    "finished": ("check-bold", "good"),
}


class CellDelegate(QStyledItemDelegate):
    def __init__(self, model: OrderModel, table: QTableView) -> None:
        super().__init__(table)
        self._model, self._table = model, table
        self._pixmaps: dict[tuple[int, float], QPixmap] = {}

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        position, column = self._model.position(index.row()), NAMES[index.column()]
        shades, box = colours(), QRect(option.rect)
        look = PlanCell("") if position is None else self._model.sheet.look(position, column)
        if column == PLAN:
            self._model.find_reasons()
        painter.save()
        if look.mark == "fault" and column != PLAN:
            painter.fillRect(box, QColor(shades.bad_soft))
        elif option.state & _SELECTED:
            painter.fillRect(box, QColor(shades.selected))
        elif column not in COLUMNS:
            painter.fillRect(box, QColor(shades.stripe))
        if position is None and column == "id" and not self._model.document.read_only:
            look = PlanCell(tr("New line"), "recipe")
        if look != ("", ""):
            cooling = self._model.entry(index.row(), column) if column == "cooling" else None
            picture = cooling_icon(str(cooling)) if cooling else None
            self._draw(painter, box.adjusted(PADDING, 0, -PADDING, 0), option.font, column, look, picture)
        if index == self._table.currentIndex():
            painter.setPen(QPen(QColor(shades.accent if self._table.hasFocus() else shades.muted), 2))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        painter.restore()

    def _draw(
        self, painter: QPainter, box: QRect, font: QFont, column: str, look: PlanCell, picture: QIcon | None
    ) -> None:
        shades = colours()
        colour = shades.muted if look.mark == "recipe" else shades.text
        if look.mark in _MARKS:
            name, shade = _MARKS[look.mark]
            picture = icon(name, getattr(shades, shade))
            colour = colour if look.mark == "planned" else getattr(shades, shade)
        if picture is not None:
            painter.drawPixmap(QPoint(box.left(), box.center().y() - ICON // 2 + 1), self._pixmap(picture))
            box.setLeft(box.left() + ICON + 4)
        font.setItalic(look.mark == "recipe")
        painter.setFont(font)
        painter.setPen(QColor(colour))
        text = painter.fontMetrics().elidedText(" ".join(look.text[:400].split()), _ELIDE, box.width())
        painter.drawText(box, ALIGN_RIGHT if column in _ALIGNED_RIGHT else ALIGN_LEFT, text)

    def _pixmap(self, picture: QIcon) -> QPixmap:
        """The icon font is too slow to draw for each cell."""
        key = picture.cacheKey(), self._table.devicePixelRatioF()
        if key not in self._pixmaps:
            self._pixmaps[key] = picture.pixmap(QSize(ICON, ICON), key[1])
        return self._pixmaps[key]

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = NAMES[index.column()]
        return CellEditor(index.data(Qt.ItemDataRole.EditRole) or "", suggestions(self._model.sheet, column), parent)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """The editor has its text from the start, so that a plan that arrives meanwhile does not wipe what is typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, CellEditor):
            model.setData(index, editor.text())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        """A narrow cell's editor reaches over its neighbour."""
        box = QRect(option.rect)
        wanted = editor.fontMetrics().horizontalAdvance(f"{index.data(Qt.ItemDataRole.EditRole) or ''}{'x' * 8}")
        box.setRight(max(box.right(), min(box.left() + wanted, self._table.viewport().width() - 1)))
        editor.setGeometry(box)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(editor, CellEditor) and isinstance(event, QKeyEvent) and editor.is_left_by(event):
            self._table.keyPressEvent(event)
            return True
        return super().eventFilter(editor, event)
