"""What one row of tomorrow's export does to the rows of the project that it stands for."""

from collections.abc import Iterable
from math import isclose
from typing import NamedTuple

from msgspec.structs import fields, replace

from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.line import Line
from htcp_engine.model.row import Row, Unread
from htcp_engine.project.orders.open_quantity import OpenCount
from htcp_engine.project.orders.recipes import SHARED, lacks_temperature, without

Entry = Cell | Unread | None
_DUE = frozenset({"due", "days"})  # two ways to say one thing
_IF_EMPTY = {field.name: field.default for field in fields(Line) if isinstance(field.default, int)}


class CellDifference(NamedTuple):
    column: str
    old: Entry
    new: Entry


class Order(NamedTuple):
    """One row of the export, or one that it no longer has."""

    id: str
    rows: tuple[Row, ...]  # its steps before the merge; the file's row if it is new
    changes: tuple[CellDifference, ...] = ()
    edits: tuple[CellDifference, ...] = ()  # the planner's cells that stay, though the file has another value
    stays: str = ""  # why it is kept though it is missing, or keeps its steps though the file has others
    closed: str = ""  # what the file has it as, where it is missing though it has a row: "cancelled"
    open_count: OpenCount | None = None  # where the file gives an open quantity

    @property
    def name(self) -> str:
        """In the project, where the planner may have renamed it."""
        return self.rows[0].order or self.rows[0].id


class Updater:
    def __init__(self, columns: frozenset[str], started: set[str], keep_edits: bool) -> None:
        """`columns` are those that the file has, and `started` the lines that have reached the floor."""
        columns |= _DUE if columns & _DUE else frozenset()
        self._columns = [name for name in COLUMNS if name in columns and name != "id"]
        self._started, self._keep_edits = started, keep_edits

    def update(self, before: tuple[Row, ...], row: Row) -> tuple[list[Row], Order]:
        """The rows as they become, and what there is to say about that."""
        first, columns = before[0], self._columns
        if first.retreats:
            return list(before), Order(row.id, before)  # its pieces come from the history
        started = any(step.id in self._started for step in before)
        has_steps = bool(first.order or first.from_recipe)
        leaves_recipe = has_steps and not lacks_temperature(row) and not _is_about_one_step(row, first)
        takes_recipe = not has_steps and lacks_temperature(row) and "temperature_c" in columns
        steps = [_without_recipe(first)] if leaves_recipe and not started else list(before)
        if started and (leaves_recipe or takes_recipe):
            columns = [name for name in columns if name in SHARED]
        changes: dict[str, CellDifference] = {}
        edits: dict[str, CellDifference] = {}
        for index, step in enumerate(steps):
            edited = step.edited | first.edited.intersection(SHARED)
            edited |= _DUE if edited & _DUE else frozenset()
            for name, old, new in self._differences(step, row, columns, is_first=not index):
                if name in edited and self._keep_edits:
                    edits.setdefault(name, CellDifference(name, old, new))
                else:
                    changes.setdefault(name, CellDifference(name, before[index].entry(name), new))
                    step = replace(step.with_cell(name, new), edited=step.edited - {name})
            steps[index] = _marked(step, row)
        other_recipe = has_steps and not changes.keys().isdisjoint(("grade", "recipe", "treatment_code"))
        stays = "it has reached the floor" if started and (leaves_recipe or takes_recipe or other_recipe) else ""
        return steps, Order(row.id, before, tuple(changes.values()), tuple(edits.values()), stays)

    def _differences(self, step: Row, row: Row, columns: list[str], is_first: bool) -> Iterable[CellDifference]:
        for name in columns:
            old, new = step.entry(name), row.entry(name)
            if _same(old, new, _IF_EMPTY.get(name)) or (new is None and name in step.from_recipe):
                continue
            # An export drops a finished step, but the time since that step still counts.
            if name != "after" or (is_first and not (new is None and old in self._started)):
                yield CellDifference(name, old, new)


def _is_about_one_step(row: Row, step: Row) -> bool:
    """As in the project's own export, which has a row for each step with all that its recipe gave."""
    if step.order:
        return row.id == step.id
    return all(row.entry(name) is not None for name in step.from_recipe)


def _without_recipe(first: Row) -> Row:
    cells = without(first.cells, first.from_recipe) | {"id": first.order or first.id}
    return replace(first, cells=cells, from_recipe=frozenset(), order="", step=(1, 1))


def _marked(step: Row, row: Row) -> Row:
    """A line that the planner typed in stays the planner's."""
    imported, charge = step.imported or "id" not in step.edited, row.hand_charge or step.hand_charge
    if (imported, charge) == (step.imported, step.hand_charge):
        return step
    return replace(step, imported=imported, hand_charge=charge)


def _same(old: Entry, new: Entry, if_empty: Entry) -> bool:
    """But for the noise that a trip through pounds leaves."""
    old, new = (if_empty if entry is None else entry for entry in (old, new))
    return old == new or (isinstance(old, int | float) and isinstance(new, int | float) and isclose(old, new))
