"""What one row of tomorrow's export does to the rows of the project that it stands for."""

from collections.abc import Iterable, Sequence
from math import isclose
from typing import NamedTuple

from msgspec.structs import fields, replace

from htcp_engine.model.columns import COLUMNS, Cell, without
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import wanted_by
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.treatment_codes import spells
from htcp_engine.project.orders.open_quantity import OpenCount
from htcp_engine.project.orders.recipes import SHARED, lacks_temperature, recipe_book, started_ids
from htcp_engine.text.translation import tr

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
    other_recipe: bool = False  # the file's grade and code no longer choose the recipe that it has
    asks_for: str = ""  # the file's treatment code, where the order keeps its own

    @property
    def name(self) -> str:
        """In the project, where the planner may have renamed it."""
        return self.rows[0].order or self.rows[0].id


class Updater:
    def __init__(self, project: Project, columns: frozenset[str], keep_edits: bool) -> None:
        """`columns` are those that the file has."""
        columns |= _DUE if columns & _DUE else frozenset()
        self._columns = [name for name in COLUMNS if name in columns and name != "id"]
        self._started, self._keep_edits = started_ids(project), keep_edits
        self._book, self._added = recipe_book(project.settings), [row for row in project.rows if row.added_to]

    def update(self, before: tuple[Row, ...], row: Row) -> tuple[list[Row], Order]:
        """The rows as they become, and what there is to say about that."""
        steps, order = self._update(before, row, self._columns)
        code = next((change.new for change in order.changes if change.column == "treatment_code"), None)
        if not (order.stays and order.other_recipe and isinstance(code, str)):
            return steps, order
        # It keeps its own code, so that every import says so again until the step is added.
        added = self._has_added_step(order.name, steps[0])
        steps, kept = self._update(before, row, [name for name in self._columns if name != "treatment_code"])
        return steps, kept if added else kept._replace(stays=order.stays, asks_for=code)

    def _has_added_step(self, order: str, asking: Row) -> bool:
        wanted = wanted_by(asking)
        codes = [wanted.code]
        if recipe := self._book.find(wanted):  # the code may be a number of the shop's own
            codes.append(" ".join(str(step.get("treatment", "")) for step in recipe.steps))
        return any(spells(code, [row.cells]) for row in self._added if row.added_to == order for code in codes)

    def _update(self, before: tuple[Row, ...], row: Row, columns: Sequence[str]) -> tuple[list[Row], Order]:
        first = before[0]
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
        if other_recipe and (recipe := self._book.find(wanted_by(steps[0]))):
            other_recipe = recipe is not self._book.find(wanted_by(first))
        stays = tr("it has reached the floor") if started and (leaves_recipe or takes_recipe or other_recipe) else ""
        order = Order(row.id, before, tuple(changes.values()), tuple(edits.values()), stays, other_recipe=other_recipe)
        return steps, order

    def _differences(self, step: Row, row: Row, columns: Sequence[str], is_first: bool) -> Iterable[CellDifference]:
        for name in columns:
            if name == "hardness" and step.step[0] < step.step[1] and not _is_about_one_step(row, step):
                continue  # an order's limits are those after its last step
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
