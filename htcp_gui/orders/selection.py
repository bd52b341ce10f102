"""Keeps the table's selection and the document's the same, also while rows move."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import QObject

from htcp_engine.model.row import Row
from htcp_gui.orders.arrangement import follow
from htcp_gui.orders.table import OrderTable


class TableSelection(QObject):
    def __init__(self, table: OrderTable) -> None:
        super().__init__(table)
        self._table, self._model, self._document = table, table.orders, table.orders.document
        self._told: tuple[tuple[int, ...], tuple[str, ...]] = (), ()  # the document's selection, as last seen
        self._own_doing = False
        self._hold()
        self._model.rearranging.connect(self._hold)
        self._model.rearranged.connect(self._restore)
        table.selectionModel().selectionChanged.connect(self.tell)

    def tell(self) -> None:
        """Pass the selected lines on to the document."""
        if not self._own_doing:
            rows, positions = self._model.sheet.rows, self._model.positions(self._table.selected())
            self._told = (), tuple(name for position in positions if (name := rows[position].id))
            self._document.select(*self._told)

    def listen(self) -> None:
        """Select what was selected on another page: its lines, or else those of its charges."""
        document = self._document
        if self._told == (document.selected_charges, document.selected_lines):
            return
        self._told = document.selected_charges, document.selected_lines
        charges = (charge for charge in document.project.charges if charge.key in document.selected_charges)
        ids = set(document.selected_lines) or {part.id for charge in charges for part in charge.pieces}
        positions = {position for position, row in enumerate(self._model.sheet.rows) if row.id in ids}
        if document.selected_lines and positions and positions.isdisjoint(self._model.order):
            quick = "" if ids.difference(self._model.sheet.finished) else "Finished"
            self._model.arrange(replace(self._model.arrangement.unfiltered(), quick=quick))
        rows = [row for row, position in enumerate(self._model.order) if position in positions]
        self._own_doing = True
        if rows:
            self._table.go_to(rows[0], "id")
        self._table.select(rows)
        self._own_doing = False

    def _hold(self) -> None:
        self._table.finish_typing(keep=False)
        selected = self._table.selected()
        columns = list(set[str]().union(*selected.values()))
        current = self._table.currentIndex().row()
        self._held = self._model.sheet.rows, self._model.positions(selected), columns, self._model.position(current)
        self._current = current, self._table.column

    def _restore(self) -> None:
        old, positions, columns, current = self._held
        new, order = self._model.sheet.rows, self._model.order
        if new is not old:
            moved = follow(old, new)
            positions, current = (
                [moved[p] for p in positions if p in moved],
                moved.get(-1 if current is None else current),
            )
        wanted = set(positions)
        rows = [row for row, position in enumerate(order) if position in wanted]
        row = order.index(current) if current in order else min(max(self._current[0], 0), len(order))
        self._own_doing = True
        self._table.place_cursor(row, self._current[1])
        self._table.select(rows or [row], columns or [self._current[1]])
        self._own_doing = False
        if new is not old:
            self._show_change(old)

    def _show_change(self, old: Sequence[Row]) -> None:
        """What undo has changed may be far from where the planner has scrolled to."""
        known, rows = set(map(id, old)), self._model.sheet.rows
        changed = next((row for row, p in enumerate(self._model.order) if id(rows[p]) not in known), None)
        if changed is not None:
            self._table.scrollTo(self._model.index(changed, 0))
