"""A table to read, whose cells are worked out only when they show. A file may have 200,000 rows."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QIcon, QPalette, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT, Index, read_by_rows
from htcp_gui.widgets.theme import colours

_ROOT = QModelIndex()
_ROLE = Qt.ItemDataRole
_LONGEST_SHOWN = 400
_ROWS_MEASURED = 60
_WIDEST = 26  # letters
_LONGEST_WHOLE = 60
_PADDING = 20


class CellLook(NamedTuple):
    text: str = ""
    colour: str = ""
    behind: str = ""
    icon: QIcon | None = None
    hint: str = ""
    bold: bool = False
    right: bool = False


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.headings: Sequence[str] = ()
        self.rows = 0
        self.look: Callable[[int, int], CellLook] = lambda row, column: CellLook()
        self.bold = QFont(parent.font())
        self.bold.setBold(True)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _ROLE.DisplayRole) -> Any:
        if role != _ROLE.DisplayRole:
            return None
        return self.headings[section] if orientation == Qt.Orientation.Horizontal else str(section + 1)

    def data(self, index: Index, role: int = _ROLE.DisplayRole) -> Any:
        if role not in _ANSWERS and role != _ROLE.FontRole:
            return None
        look = self.look(index.row(), index.column())
        return _ANSWERS[role](look) if role in _ANSWERS else self.bold if look.bold else None


_ANSWERS: dict[int, Callable[[CellLook], object]] = {
    _ROLE.DisplayRole: lambda look: " ".join(look.text[:_LONGEST_SHOWN].split()),
    _ROLE.ToolTipRole: lambda look: tip((look.hint or look.text)[: 4 * _LONGEST_SHOWN]),
    _ROLE.DecorationRole: lambda look: look.icon,
    _ROLE.ForegroundRole: lambda look: QColor(look.colour) if look.colour else None,
    _ROLE.BackgroundRole: lambda look: QColor(look.behind) if look.behind else None,
    _ROLE.TextAlignmentRole: lambda look: ALIGN_RIGHT if look.right else ALIGN_LEFT,
}


class Grid(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._model = _Model(self)
        self.setModel(self._model)
        read_by_rows(self, 7)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setCornerButtonEnabled(False)
        rows = self.verticalHeader()
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        rows.setDefaultAlignment(ALIGN_RIGHT)
        rows.setHighlightSections(False)
        palette = self.palette()
        palette.setColor(QPalette.ColorRole.Highlight, QColor(colours().selected))
        palette.setColor(QPalette.ColorRole.HighlightedText, QColor(colours().text))
        self.setPalette(palette)
        self._whole: int | None = None
        self.verticalScrollBar().valueChanged.connect(self._widen)

    def keep_whole(self, column: int) -> None:
        """For order numbers. The column grows as longer ones come into view."""
        self._whole = column

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._widen()

    def fill(self, headings: Sequence[str], rows: int, look: Callable[[int, int], CellLook]) -> None:
        """It stays scrolled to where it was."""
        bars = [(bar, bar.value()) for bar in (self.horizontalScrollBar(), self.verticalScrollBar())]
        self._model.beginResetModel()
        self._model.headings, self._model.rows, self._model.look = headings, rows, look
        self._model.endResetModel()
        self.updateGeometries()
        for bar, value in bars:
            bar.setValue(value)

    def fit_columns(self, rows: Sequence[int], least: Sequence[int] = ()) -> None:
        """To the headings and a sample of these rows."""
        width = self.fontMetrics().horizontalAdvance
        sample = rows[:: len(rows) // _ROWS_MEASURED + 1]
        for column, heading in enumerate(self._model.headings):
            widths = [self._width(row, column, _WIDEST) for row in sample]
            widths += (width(line[:_WIDEST]) for line in heading.split("\n"))
            self.setColumnWidth(column, max(max(widths) + _PADDING, least[column] if least else 0))
        self._widen()

    def _width(self, row: int, column: int, letters: int) -> int:
        look = self._model.look(row, column)
        metrics = QFontMetrics(self._model.bold) if look.bold else self.fontMetrics()
        return metrics.horizontalAdvance(look.text[:letters]) + 22 * (look.icon is not None)

    def _widen(self) -> None:
        if (column := self._whole) is not None and column < len(self._model.headings):
            first = max(self.rowAt(0), 0)
            rows = range(first, min(first + _ROWS_MEASURED, self._model.rows))
            widest = max((self._width(row, column, _LONGEST_WHOLE) for row in rows), default=0)
            self.setColumnWidth(column, max(self.columnWidth(column), widest + _PADDING))

    def texts(self) -> list[list[str]]:
        columns = range(len(self._model.headings))
        return [[self._model.look(row, column).text for column in columns] for row in range(self._model.rows)]
