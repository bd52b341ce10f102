"""The orders as Qt's table sees them: the rows that pass the filters, then an empty one to type in."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from msgspec.structs import replace
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt, QTimer, Signal

from htcp_engine.model.blocks import changed_places
from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.text.translation import trc
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Entry
from htcp_gui.orders.arrangement import Arrangement, kept_order
from htcp_gui.orders.sheet import LEFT, NAMES, PLAN, RESULTS, OrderSheet
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.tables import ALIGN_RIGHT, Index

_PAUSE_MS = 150
_FEW = 10  # rows
_FROM_OTHER_ROWS = (PLAN, LEFT, RESULTS, "gap_max_h")
_ROOT = QModelIndex()
_DISPLAY, _EDIT, _TIP = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.EditRole, Qt.ItemDataRole.ToolTipRole
_SPOKEN, _ALIGNMENT = Qt.ItemDataRole.AccessibleDescriptionRole, Qt.ItemDataRole.TextAlignmentRole
_FIXED = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _FIXED | Qt.ItemFlag.ItemIsEditable
_ACROSS = Qt.Orientation.Horizontal


class OrderModel(QAbstractTableModel):
    """A `row` is a place on the screen, and a `position` a place in the project's rows."""

    rearranging = Signal()  # rows are about to move for another cause than an edit in the table
    rearranged = Signal()
    reasons_found = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.sheet = OrderSheet(document.state)
        self.arrangement = Arrangement()
        self.order = self.arrangement.order(self.sheet)
        self._place: int | None = None  # during an edit: the row where new ones go
        # The order of each state since the last sort or filter, so that undo moves no row either.
        self._orders: dict[int, tuple[tuple[Row, ...], list[int]]] = {}
        self._idle = QTimer(self, singleShot=True)
        self._idle.timeout.connect(self._find_reason)

    @property
    def editing(self) -> bool:
        return self._place is not None

    def position(self, row: int) -> int | None:
        return self.order[row] if 0 <= row < len(self.order) else None

    def positions(self, rows: Iterable[int]) -> list[int]:
        return [self.order[row] for row in rows if row < len(self.order)]

    def entry(self, row: int, column: str) -> Entry:
        position = self.position(row)
        return None if position is None else self.sheet.entry(position, column)

    def after_order(self, row: int) -> int:
        """The first row below this one that is no step of the same order."""
        rows, order = self.sheet.rows, self.order
        name = rows[order[row]].order if row < len(order) else ""
        return next((r for r in range(row + 1, len(order)) if not name or rows[order[r]].order != name), len(order))

    def arrange(self, arrangement: Arrangement) -> None:
        self.arrangement = arrangement
        self._orders.clear()
        self._move(self.sheet, arrangement.order(self.sheet))

    def refresh(self, typing: bool = False) -> None:
        """Catch up with the document. While the planner is `typing`, a new plan moves no row."""
        old, new = self.sheet, OrderSheet(self.document.state)
        if new.project.id != old.project.id:
            self.arrangement = Arrangement()
            self._orders.clear()
        elif new.notation.units is not old.notation.units:
            self.arrangement = replace(self.arrangement, allowed={})  # the ticked texts were in the old units
        stay = typing or self.editing or new.state is old.state
        if stay and new.rows is old.rows and new.project.id == old.project.id:
            self._show(new, self.order)
        elif self._place is not None:
            self._remember()
            self._show(new, kept_order(self.order, old.rows, new.rows, self._place))
        elif new.rows is not old.rows and id(new.rows) in self._orders:
            self._remember()
            self._move(new, self._orders[id(new.rows)][1])
        else:
            self._orders.clear()
            self._move(new, self.arrangement.order(new))

    def edit(self, label: str, change: Callable[[Project], Project], place: int | None = None) -> bool:
        """One step of undo that leaves the rows where they are. New ones go at `place`, or last."""
        self._place = len(self.order) if place is None else place
        try:
            return self.document.edit(label, change)
        finally:
            self._place = None

    def put(self, label: str, entries: Mapping[int, Mapping[str, Entry]]) -> bool:
        """`entries` are by row and column. Rows past the last are added."""
        beyond = len(self.sheet.rows) - len(self.order)
        changes = {self.order[row] if row < len(self.order) else row + beyond: cells for row, cells in entries.items()}
        return self.edit(label, lambda project: with_cells(project, changes))

    def type_in(self, text: str, cells: Mapping[int, Sequence[str]]) -> bool:
        """The same text in these columns of these rows."""
        columns = [name for name in COLUMNS if any(name in names for names in cells.values())]
        read = {name: self.sheet.notation.read(name, [text])[0] for name in columns}
        entries = {row: joined(read[name] for name in names if name in read) for row, names in cells.items()}
        if len(columns) != 1:
            return self.put(trc("to undo", "Type"), entries)
        return self.put(trc("to undo", "Type in {column}", column=COLUMNS[columns[0]].label), entries)

    def find_reasons(self) -> None:
        """Those that are pending, one at a time and after a pause, so that typing and scrolling go first."""
        if self.sheet.plan.pending and not self._idle.isActive():
            self._idle.start(_PAUSE_MS)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(NAMES)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if NAMES[index.column()] in COLUMNS and not self.document.read_only else _FIXED

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        position, column = self.position(index.row()), NAMES[index.column()]
        if position is None:
            return None
        if role == _DISPLAY:
            return self.sheet.look(position, column).text
        if role == _EDIT:
            return self.sheet.typed(position, column)
        if role == _TIP:
            return tip(self.sheet.remark(position, column) or self.sheet.look(position, column).text)
        return self.sheet.remark(position, column) if role == _SPOKEN else None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if value == (self.data(index, _EDIT) or ""):
            return True  # reading it again could round it
        return self.type_in(value, {index.row(): [NAMES[index.column()]]})

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == _ACROSS:
            if role == _DISPLAY:
                return self.sheet.heading(NAMES[section])
            return tip(self.sheet.help(NAMES[section])) if role == _TIP else None
        if role == _DISPLAY:
            position = self.position(section)
            return "+" if position is None else str(position + 1)
        return ALIGN_RIGHT if role == _ALIGNMENT else None

    def _find_reason(self) -> None:
        if self.sheet.plan.pending:
            self.sheet.plan.find_next()
        if self.sheet.plan.pending:
            self._idle.start(0)
        else:
            self.dataChanged.emit(self.index(0, NAMES.index(PLAN)), self.index(len(self.order), NAMES.index(PLAN)))
            self.reasons_found.emit()

    def _remember(self) -> None:
        self._orders[id(self.sheet.rows)] = self.sheet.rows, self.order
        if len(self._orders) > self.document.undo_stack.undoLimit():
            del self._orders[next(iter(self._orders))]

    def _move(self, sheet: OrderSheet, order: list[int]) -> None:
        if sheet.rows is not self.sheet.rows or order != self.order:
            self.rearranging.emit()
        self._show(sheet, order)
        self.rearranged.emit()

    def _few_changed(self, sheet: OrderSheet, order: list[int]) -> list[int] | None:
        """The rows to draw again after a small edit in the table. None for all."""
        old = self.sheet
        changed = changed_places(old.rows, sheet.rows) if self.editing and order == self.order else None
        if not changed or len(changed) > _FEW or old.project.settings is not sheet.project.settings:
            return None
        if old.faults != sheet.faults or old.cautions != sheet.cautions:
            return None
        return [order.index(position) for position in changed if position in order]

    def _show(self, sheet: OrderSheet, order: list[int]) -> None:
        # Rows come and go at the end, and all are drawn again: a reset would close the editor and lose the place.
        was, now, few = len(self.order), len(order), self._few_changed(sheet, order)
        if now > was:
            self.beginInsertRows(_ROOT, was + 1, now)
        elif now < was:
            self.beginRemoveRows(_ROOT, now + 1, was)
        self.sheet, self.order = sheet, order
        self._idle.stop()
        if now > was:
            self.endInsertRows()
        elif now < was:
            self.endRemoveRows()
        if few is not None:
            for row in few:
                self.dataChanged.emit(self.index(row, 0), self.index(row, len(NAMES) - 1))
            for column in map(NAMES.index, _FROM_OTHER_ROWS):
                self.dataChanged.emit(self.index(0, column), self.index(now, column))
            return
        self.dataChanged.emit(self.index(0, 0), self.index(now, len(NAMES) - 1))
        self.headerDataChanged.emit(_ACROSS, 0, len(NAMES) - 1)
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, now)


def joined(parts: Iterable[Mapping[str, Entry]]) -> dict[str, Entry]:
    """An empty cell does not wipe the limit that a range in another has given."""
    cells: dict[str, Entry] = {}
    for part in parts:
        cells |= {name: entry for name, entry in part.items() if entry is not None or name not in cells}
    return cells
