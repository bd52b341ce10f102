"""The grid, with Excel's keys and its way of selecting."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise

from PySide6.QtCore import QEvent, QItemSelection, QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QInputMethodEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from htcp_engine.model.columns import COLUMNS
from htcp_engine.project.orders.recipes import SHARED
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences
from htcp_gui.orders.delegate import CellDelegate
from htcp_gui.orders.editor import CellEditor
from htcp_gui.orders.frozen import FrozenColumn
from htcp_gui.orders.header import Header
from htcp_gui.orders.model import OrderModel
from htcp_gui.orders.sheet import NAMES
from htcp_gui.widgets.tables import Index

_Key = Qt.Key
_Modifier = Qt.KeyboardModifier
_Select = QItemSelectionModel.SelectionFlag
_Trigger = QAbstractItemView.EditTrigger
_Move = QAbstractItemView.CursorAction
_Hint = QAbstractItemView.ScrollHint
_ENTER = (_Key.Key_Return, _Key.Key_Enter)
_JUMPS = {_Move.MoveUp: (-1, 0), _Move.MoveDown: (1, 0), _Move.MoveLeft: (0, -1), _Move.MoveRight: (0, 1)}


class OrderTable(QTableView):
    shifted = Signal()  # cells are at other places on the screen

    def __init__(self, model: OrderModel) -> None:
        super().__init__()
        self.orders = model
        self._tabbed_from: int | None = None  # Enter goes back to the column where a run of Tabs began
        self._frozen = FrozenColumn(self)
        self._frozen.doubleClicked.connect(self.begin_typing)
        for view in (self, self._frozen):
            view.setModel(model)
            view.setItemDelegate(CellDelegate(model, self))
            view.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
            view.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
            view.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self._frozen.setSelectionModel(self.selectionModel())
        self.headers = Header(model, self), Header(model, self._frozen)
        self._frozen.raise_()
        self.headers[0].setSectionsMovable(True)
        self.headers[0].sectionResized.connect(self._place_frozen)
        self.headers[1].setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setAccessibleName(tr("Orders"))
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setEditTriggers(_Trigger.DoubleClicked | _Trigger.EditKeyPressed)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setMinimumWidth(self.fontMetrics().horizontalAdvance("00000"))
        self.horizontalScrollBar().valueChanged.connect(self._place_frozen)
        self.verticalScrollBar().valueChanged.connect(self._place_frozen)

    @property
    def editor(self) -> CellEditor | None:
        widget = self.indexWidget(self.currentIndex())
        return widget if isinstance(widget, CellEditor) else None

    @property
    def column(self) -> str:
        return NAMES[max(self.currentIndex().column(), 0)]

    def shown_columns(self) -> list[str]:
        """From left to right."""
        sections = map(self.headers[0].logicalIndex, range(len(NAMES)))
        return [NAMES[section] for section in sections if not self.isColumnHidden(section)]

    def selected(self) -> dict[int, list[str]]:
        """The selected columns, from left to right, of each selected row, from top to bottom."""
        selection = self.selectionModel().selection()
        changes: dict[int, list[tuple[int, int, int]]] = {}  # where a span of columns begins or ends, by row
        for span in map(selection.at, range(selection.size())):
            changes.setdefault(span.top(), []).append((span.left(), span.right(), 1))
            changes.setdefault(span.bottom() + 1, []).append((span.left(), span.right(), -1))
        shown, depth, selected = self.shown_columns(), Counter[str](), {}
        for top, end in pairwise(sorted(changes)):
            for left, right, step in changes[top]:
                depth.update(dict.fromkeys(NAMES[left : right + 1], step))
            if columns := [column for column in shown if depth[column]]:
                selected.update(dict.fromkeys(range(top, end), columns))
        return selected

    def selected_lines(self) -> dict[int, list[str]]:
        """As `selected`, but the empty last row counts only where it is selected alone."""
        selected = self.selected()
        return {row: names for row, names in selected.items() if row < len(self.orders.order)} or selected

    def select(self, rows: Iterable[int], columns: Sequence[str] = NAMES) -> None:
        selection = QItemSelection()
        across = _runs(NAMES.index(column) for column in columns)
        for top, bottom in _runs(rows):
            for left, right in across:
                selection.select(self.orders.index(top, left), self.orders.index(bottom, right))
        self.selectionModel().select(selection, _Select.ClearAndSelect)

    def go_to(self, row: int, column: str) -> None:
        index = self.orders.index(row, NAMES.index(column))
        self.selectionModel().setCurrentIndex(index, _Select.ClearAndSelect)
        self.scrollTo(index)

    def place_cursor(self, row: int, column: str) -> None:
        """Without scrolling or selecting."""
        self.setAutoScroll(False)
        self.selectionModel().setCurrentIndex(self.orders.index(row, NAMES.index(column)), _Select.NoUpdate)
        self.setAutoScroll(True)

    def finish_typing(self, keep: bool = True) -> None:
        if editor := self.editor:
            # It closes first: were it open behind a refusal, the focus would not come back to the table.
            self.closeEditor(editor, CellDelegate.EndEditHint.NoHint)
            if keep:
                self.orders.setData(self.currentIndex(), editor.text())

    def begin_typing(self) -> CellEditor | None:
        self.edit(self.currentIndex(), _Trigger.AllEditTriggers, None)
        return self.editor

    def edit(self, index: Index, trigger: _Trigger = _Trigger.AllEditTriggers, event: QEvent | None = None) -> bool:  # type: ignore[override]
        was_typing = self.editor is not None
        begun = super().edit(index, trigger, event)  # type: ignore[arg-type]
        if not was_typing and (editor := self.editor):
            editor.end(False)
            if index.column() == 0:
                self.horizontalScrollBar().setValue(0)
        return bool(begun)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, modifiers = event.key(), event.modifiers()
        if editor := self.editor:
            if not editor.is_left_by(event):
                return
            if key in _ENTER and modifiers & _Modifier.ControlModifier:
                self._fill_selection(editor.text())
                return
            self.finish_typing()
        began, self._tabbed_from = self._tabbed_from, None
        if key in _ENTER:
            column = self.column if began is None else NAMES[began]
            self.go_to(self._next_row(column, -1 if modifiers & _Modifier.ShiftModifier else 1), column)
        elif key in (_Key.Key_Tab, _Key.Key_Backtab) and not modifiers & _Modifier.ControlModifier:
            self._tabbed_from = self.currentIndex().column() if began is None else began
            self._tab(1 if key == _Key.Key_Tab else -1)
        elif _is_typing(event):
            self._tabbed_from = began
            self._replace_with(event)
        elif key == _Key.Key_Down and modifiers & _Modifier.AltModifier:
            if editor := self.begin_typing():
                editor.offer()
        elif key == _Key.Key_Space:
            rows = self.selected() if modifiers & _Modifier.ShiftModifier else range(len(self.orders.order))
            self.select(rows, NAMES if modifiers & _Modifier.ShiftModifier else [self.column])
        else:
            self._tabbed_from = began if key in (_Key.Key_Shift, _Key.Key_F2) else None
            super().keyPressEvent(event)

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        """Chinese, for one, is typed through an input method and sends no keys."""
        if not self.editor and (event.commitString() or event.preeditString()):
            self._replace_with(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed_from = None
        super().mousePressEvent(event)

    def moveCursor(self, move: _Move, modifiers: _Modifier) -> QModelIndex:
        if move == _Move.MoveHome:
            self.horizontalScrollBar().setValue(0)
        if move not in _JUMPS or not modifiers & _Modifier.ControlModifier:
            return super().moveCursor(move, modifiers)
        down, across = _JUMPS[move]
        row = self.currentIndex().row() if not down else 0 if down < 0 else max(len(self.orders.order) - 1, 0)
        return self.orders.index(row, NAMES.index(self.shown_columns()[-(across > 0)] if across else self.column))

    def selectionCommand(self, index: Index, event: QEvent | None = None) -> _Select:
        # Qt's Ctrl+arrow would move on and leave the selection behind.
        if isinstance(event, QKeyEvent) and not event.modifiers() & _Modifier.ShiftModifier:
            return _Select.ClearAndSelect
        return super().selectionCommand(index, event)

    def scrollTo(self, index: Index, hint: _Hint = _Hint.EnsureVisible) -> None:
        bar = self.horizontalScrollBar()
        before = bar.value()
        super().scrollTo(index, hint)
        if index.column() == 0:
            bar.setValue(before)
        elif (covered := self.columnWidth(0) - self.columnViewportPosition(index.column())) > 0:
            bar.setValue(bar.value() - covered)

    def updateGeometries(self) -> None:
        super().updateGeometries()
        self._place_frozen()

    def _tab(self, step: int) -> None:
        """To the next cell that can be typed in, as in a protected sheet."""
        shown, row = self.shown_columns(), max(self.currentIndex().row(), 0)
        onward = shown[::step][shown[::step].index(self.column) + 1 :] if self.column in shown else shown
        if column := next((name for name in onward if name in COLUMNS), None):
            self.go_to(row, column)
        elif 0 <= row + step <= len(self.orders.order):
            column = next(name for name in shown[::step] if name in COLUMNS)
            self.go_to(self._next_row(column, step), column)

    def _next_row(self, column: str, step: int) -> int:
        """What an order's steps share is typed once, so the next thing typed is meant for the next order."""
        row = max(self.currentIndex().row(), 0)
        if step > 0 and column in ("id", *SHARED):
            return self.orders.after_order(row)
        return min(max(row + step, 0), len(self.orders.order))

    def _fill_selection(self, text: str) -> None:
        self.finish_typing(keep=False)
        self.orders.type_in(text, self.selected_lines())

    def _replace_with(self, event: QEvent) -> None:
        if self.orders.document.read_only:
            self.orders.document.notice.emit(self.orders.document.read_only)
        elif self.column not in COLUMNS:
            self.orders.document.notice.emit(
                sentences(tr("This can't be typed in."), self.orders.sheet.help(self.column))
            )
        elif editor := self.begin_typing():
            editor.replacing = True
            editor.clear()
            editor.event(event)

    def _place_frozen(self) -> None:
        self._frozen.place()
        self.shifted.emit()


def _is_typing(event: QKeyEvent) -> bool:
    held = event.modifiers() & (_Modifier.ControlModifier | _Modifier.AltModifier)
    if held and held != _Modifier.ControlModifier | _Modifier.AltModifier:  # both are Windows's AltGr
        return False
    return event.key() == _Key.Key_Backspace or (bool(event.text().strip()) and event.text().isprintable())


def _runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """The first and last of each unbroken run."""
    runs = (list(run) for _, run in groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0]))
    return [(run[0][1], run[-1][1]) for run in runs]
