"""What the planner can do to the selected cells and rows. Each is one step of undo."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Qt
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence

from htcp_engine.errors import InputError
from htcp_engine.files.orders.typed import has_headers
from htcp_engine.model.columns import COLUMNS
from htcp_engine.project.orders.row_edits import with_blank_rows, with_copies, without_rows
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.notation import Entry
from htcp_gui.orders.clipboard import CellBlock, block_of, from_clipboard, to_clipboard
from htcp_gui.orders.model import joined
from htcp_gui.orders.table import OrderTable

_Keys = QKeySequence.StandardKey


class Commands(QObject):
    def __init__(self, table: OrderTable) -> None:
        super().__init__(table)
        self._table, self._model, self._document = table, table.orders, table.orders.document
        self.on_cells = [
            self._action(tr("Cut"), self.cut, *QKeySequence.keyBindings(_Keys.Cut)),
            copy := self._action(tr("Copy"), self.copy, *QKeySequence.keyBindings(_Keys.Copy)),
            headed := self._action(tr("Copy with headings"), self.copy_with_headings, "Ctrl+Shift+C"),
            self._action(tr("Paste"), self.paste, *QKeySequence.keyBindings(_Keys.Paste)),
            self._action(tr("Fill down"), self.fill_down, "Ctrl+D"),
            self._action(tr("Clear cells"), self.clear, "Del"),
        ]
        self.on_rows = [
            self._action(tr("Insert rows"), self.insert_rows, "Ctrl++", "Ctrl+=", "Ins"),
            self._action(tr("Duplicate rows"), self.duplicate_rows, "Ctrl+Shift+D"),
            self._action(tr("Delete rows"), self.delete_rows, "Ctrl+-"),
        ]
        self._editing = [action for action in (*self.on_cells, *self.on_rows) if action not in (copy, headed)]

    def update(self) -> None:
        for action in self._editing:
            action.setEnabled(not self._document.read_only)

    def copy(self) -> None:
        """The columns that are worked out are left out beside others, as pasting passes over them."""
        positions, columns = self._rectangle()
        if positions:
            block = block_of(self._model.sheet, positions, _typable(columns) or columns)
            QGuiApplication.clipboard().setMimeData(to_clipboard(block))

    def copy_with_headings(self) -> None:
        sheet, (positions, columns) = self._model.sheet, self._rectangle()
        if positions:
            data = to_clipboard(block_of(sheet, positions, columns), [sheet.heading(name) for name in columns])
            QGuiApplication.clipboard().setMimeData(data)

    def cut(self) -> None:
        self.copy()
        self.clear(tr("Cut"))

    def clear(self, label: str = "") -> None:
        selected = self._table.selected()
        self._model.put(
            label or tr("Clear cells"), {row: dict.fromkeys(_typable(columns)) for row, columns in selected.items()}
        )

    def fill_down(self) -> None:
        """Each column takes its top selected cell; a single cell takes the one above it."""
        rows: dict[str, list[int]] = {}
        for row, columns in self._table.selected().items():
            for column in _typable(columns):
                rows.setdefault(column, []).append(row)
        entries: dict[int, dict[str, Entry]] = {}
        for column, (top, *below) in rows.items():
            if below or top:
                entry = self._model.entry(top if below else top - 1, column)
                for row in [row for row in below if row < len(self._model.order)] if below else [top]:
                    entries.setdefault(row, {})[column] = entry
        self._model.put(tr("Fill down"), entries)

    def repeat_down(self, how_many: int) -> None:
        """Repeats the first rows of the selection through the rest of it."""
        selected, model = self._table.selected(), self._model
        rows = list(selected)
        entries = {
            row: {column: model.entry(rows[place % how_many], column) for column in _typable(selected[row])}
            for place, row in enumerate(rows[how_many:])
        }
        model.put(tr("Fill down"), entries)

    def paste(self) -> None:
        data = QGuiApplication.clipboard().mimeData()
        if data is None or not data.hasText():
            return
        try:
            block = from_clipboard(data)
            if not block.columns and has_headers(block.texts):
                self._import(data.text())
            elif block.width:
                self._paste(block)
        except InputError as error:
            self._document.refused.emit(str(error))

    def insert_rows(self) -> None:
        rows = list(self._table.selected()) or [len(self._model.order)]
        position = self._model.position(rows[0])
        position = len(self._model.sheet.rows) if position is None else position
        if self._model.edit(tr("Insert rows"), lambda project: with_blank_rows(project, position, len(rows)), rows[0]):
            self._table.go_to(rows[0], "id")

    def duplicate_rows(self) -> None:
        rows = [row for row in self._table.selected() if row < len(self._model.order)]
        positions, before = self._model.positions(rows), len(self._model.order)
        if not rows:
            return
        place = self._model.after_order(rows[-1])
        if self._model.edit(tr("Duplicate rows"), lambda project: with_copies(project, positions), place):
            self._table.go_to(place, "id")
            self._table.select(range(place, place + len(self._model.order) - before))

    def delete_rows(self) -> None:
        rows, column = list(self._table.selected()), self._table.column
        positions = self._model.positions(rows)
        label = trn("Delete {count:,} row", "Delete {count:,} rows", len(positions))
        if positions and self._model.edit(label, lambda project: without_rows(project, positions)):
            self._table.go_to(rows[0], column)

    def _paste(self, block: CellBlock) -> None:
        selected = self._table.selected_lines() or {len(self._model.order): ["id"]}
        height, width = len(block.texts), block.width
        rows, across = list(selected), _typable(self._rectangle()[1] or ["id"])
        if height == width == 1:
            read = {name: block.read(0, name, self._model.sheet.notation)[0] for name in across}
            self._model.put(tr("Paste"), {row: joined(read[name] for name in _typable(selected[row])) for row in rows})
            return
        shown = self._table.shown_columns()
        columns = _typable(shown[shown.index(selected[rows[0]][0]) :])[:width]
        if len(columns) < width:
            raise InputError(
                tr(
                    "The block is {width} columns wide, and there is room for {room} from here. Paste it further "
                    "left, show more columns, or copy it with its headings so that each column finds its place.",
                    width=width,
                    room=len(columns),
                )
            )
        if len(rows) % height:  # as in Excel, a selection that holds the block several times is filled with it
            rows = list(range(rows[0], rows[0] + height))
        cells = {name: block.read(offset, name, self._model.sheet.notation) for offset, name in enumerate(columns)}
        entries = {row: joined(cells[name][n % height] for name in columns) for n, row in enumerate(rows)}
        if self._model.put(tr("Paste"), entries):
            self._table.select([row for row in rows if row < len(self._model.order)], columns)

    def _import(self, text: str) -> None:
        from htcp_gui.importing import import_text  # slow to import

        import_text(self._document, self._table, text)

    def _rectangle(self) -> tuple[list[int], list[str]]:
        selected = self._table.selected()
        columns = set[str]().union(*selected.values())
        return self._model.positions(selected), [name for name in self._table.shown_columns() if name in columns]

    def _action(self, text: str, act: Callable[[], None], *keys: QKeySequence | str) -> QAction:
        action = QAction(text, self)
        action.setShortcuts([QKeySequence(key) for key in keys])
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        action.triggered.connect(lambda: act())
        self._table.addAction(action)
        return action


def _typable(columns: Sequence[str]) -> list[str]:
    return [column for column in columns if column in COLUMNS]
