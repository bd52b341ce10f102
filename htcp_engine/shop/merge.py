"""Brings an export into a project by id. The planner's own cells, pins, released charges and history survive."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from math import isclose
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.columns import COLUMNS, Cell, to_iso
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row, Unread
from htcp_engine.shop.amend import with_rows
from htcp_engine.shop.ledger import Tally, tallies
from htcp_engine.shop.planning import next_start
from htcp_engine.shop.recipes import SHARED, after_last_steps, lacks_temperature, started_ids, with_ids_renamed, without

Entry = Cell | Unread | None
_DUE = frozenset({"due", "days"})


@dataclass(frozen=True)
class Export:
    rows: Sequence[Row]  # before recipes, each with an id of its own
    columns: frozenset[str] = frozenset(COLUMNS)  # those that the file has: it says nothing about the others
    left_out: frozenset[str] = frozenset()  # ids that are in the file, but are not taken
    whole: bool = True  # a pasted block is not, so no line is missing from it


class Difference(NamedTuple):
    column: str
    old: Entry
    new: Entry


@dataclass(frozen=True)
class Order:
    """One row of the export, or one that it no longer has."""

    id: str
    rows: tuple[Row, ...]  # its steps before the merge; the file's row if it is new
    changes: tuple[Difference, ...] = ()
    edits: tuple[Difference, ...] = ()  # the planner's cells that stay, though the file has another value
    stays: str = ""  # why it is kept though it is missing


@dataclass(frozen=True)
class Merge:
    project: Project
    new: tuple[Order, ...]
    found: tuple[Order, ...]  # changed or not
    missing: tuple[Order, ...]

    @property
    def changed(self) -> tuple[Order, ...]:
        return tuple(order for order in self.found if order.changes)


def merge_orders(
    project: Project, export: Export, now: datetime, *, remove_missing: bool = True, keep_edits: bool = True
) -> Merge:
    today, started = next_start(project, now).date(), started_ids(project)
    columns = export.columns | _DUE if export.columns & _DUE else export.columns
    places = _places(project.rows)
    last_steps = {row.order: row.id for row in project.rows if row.order}
    slots: list[Row | None] = list(project.rows)
    new, found = [], []
    renamed: dict[str, str] = {}
    for row in after_last_steps([_dated(row, today) for row in export.rows], last_steps):
        if row.id not in places:
            new.append(Order(row.id, (replace(row, imported=True),)))
            continue
        before = tuple(project.rows[position] for position in places[row.id])
        update = _Update(row, columns, started, keep_edits)
        steps = update.steps(before)
        for index, position in enumerate(places[row.id]):
            slots[position] = steps[index] if index < len(steps) else None
        if len(steps) < len(before):
            renamed |= {step.id: "" for step in before} | {before[0].id: steps[0].id}
        found.append(Order(row.id, before, tuple(update.changes.values()), tuple(update.edits.values())))
    mentioned = {at for name in (*(row.id for row in export.rows), *export.left_out) for at in places.get(name, ())}
    added = [order.rows[0] for order in new]
    missing = _missing(project, mentioned, [*filter(None, slots), *added]) if export.whole else ()
    if remove_missing:
        gone = _with_retreatments({row.id for order in missing if not order.stays for row in order.rows}, project.rows)
        slots = [None if row and row.id in gone and at not in mentioned else row for at, row in enumerate(slots)]
    rows = [*filter(None, slots), *added]
    if renamed:
        rows = after_last_steps(
            rows, {project.rows[places[o.id][-1]].id: o.id for o in found if o.rows[0].id in renamed}
        )
        project = replace(project, charges=with_ids_renamed(project.charges, renamed))
    return Merge(with_rows(project, rows), tuple(new), tuple(found), missing)


def own_cells(rows: Sequence[Row]) -> dict[str, frozenset[str]]:
    """For each id that an export may have, the columns that the planner has filled in or changed."""
    return {name: rows[positions[0]].edited for name, positions in _places(rows).items()}


def _dated(row: Row, today: date) -> Row:
    """Days would drift as the plan's start moves on."""
    if "days" not in row.cells or "due" in row.cells or COLUMNS["days"].fault(row.cells["days"]):
        return row
    due = to_iso(today + timedelta(days=int(row.cells["days"])))
    return replace(row, cells=without(row.cells, ("days",)) | {"due": due})


def _places(rows: Sequence[Row]) -> dict[str, list[int]]:
    """The rows that an id in a file stands for: a line, all steps of an order, or what the planner has renamed."""
    orders: dict[str, list[int]] = {}
    for position, row in enumerate(rows):
        if row.order:
            orders.setdefault(row.order, []).append(position)
    places = orders | {row.id: [position] for position, row in reversed(list(enumerate(rows))) if row.id}
    return places | {
        row.file_id: orders.get(row.order, [position])
        for position, row in enumerate(rows)
        if row.imported and row.file_id and row.file_id not in places
    }


class _Update:
    """What one row of the file does to the rows that it stands for."""

    def __init__(self, row: Row, columns: frozenset[str], started: set[str], keep_edits: bool) -> None:
        self._row, self._started, self._keep_edits = row, started, keep_edits
        self._columns = [name for name in COLUMNS if name in columns and name != "id"]
        self.changes: dict[str, Difference] = {}
        self.edits: dict[str, Difference] = {}

    def steps(self, before: tuple[Row, ...]) -> list[Row]:
        first, columns = before[0], self._columns
        if first.retreats:
            return list(before)  # its pieces come from the history
        on_floor = any(step.id in self._started for step in before)
        whole_order = len(before) > 1 or (first.order != "" and first.id != self._row.id)
        if lacks_temperature(self._row):
            if on_floor and not first.from_recipe and not first.order:
                columns = [name for name in columns if name in SHARED or _entry(self._row, name) is not None]
        elif whole_order and on_floor:
            columns = [name for name in columns if name in SHARED]
        elif whole_order or (first.from_recipe and not first.order and not self._repeats_recipe(first)):
            self.changes["temperature_c"] = Difference(
                "temperature_c", *(_entry(r, "temperature_c") for r in (first, self._row))
            )
            return [self._step(_without_recipe(first), columns, first.edited)]
        shared = first.edited.intersection(SHARED)
        later = [name for name in columns if name != "after"]
        return [
            self._step(step, later if index else columns, step.edited | shared) for index, step in enumerate(before)
        ]

    def _repeats_recipe(self, step: Row) -> bool:
        """As the project's own export does."""
        return _same(_entry(self._row, "temperature_c"), _entry(step, "temperature_c"))

    def _step(self, step: Row, columns: Iterable[str], edited: frozenset[str]) -> Row:
        edited |= _DUE if edited & _DUE else frozenset()
        for name in columns:
            old, new = _entry(step, name), _entry(self._row, name)
            if _same(old, new) or (
                new is None and (name in step.from_recipe or (name == "after" and old in self._started))
            ):
                continue
            if name in edited and self._keep_edits:
                self.edits.setdefault(name, Difference(name, old, new))
            else:
                self.changes.setdefault(name, Difference(name, old, new))
                step = replace(step.with_cell(name, new), edited=step.edited - {name})
        imported, charge = step.imported or "id" not in step.edited, self._row.hand_charge or step.hand_charge
        if (imported, charge) == (step.imported, step.hand_charge):
            return step
        return replace(step, imported=imported, hand_charge=charge)


def _entry(row: Row, column: str) -> Entry:
    return row.cells.get(column, row.unread.get(column))


def _same(old: Entry, new: Entry) -> bool:
    """But for the noise that a trip through pounds leaves."""
    return old == new or (isinstance(old, int | float) and isinstance(new, int | float) and isclose(old, new))


def _without_recipe(first: Row) -> Row:
    cells = without(first.cells, first.from_recipe) | {"id": first.order or first.id}
    return replace(first, cells=cells, from_recipe=frozenset(), order="", step=(1, 1))


def _missing(project: Project, mentioned: set[int], rows: list[Row]) -> tuple[Order, ...]:
    present = {row.order for position, row in enumerate(project.rows) if position in mentioned}
    orders: dict[str, list[Row]] = {}
    for position, row in enumerate(project.rows):
        if row.imported and row.id and position not in mentioned and not (row.order and row.order in present):
            orders.setdefault(row.order or row.id, []).append(row)
    if not orders:
        return ()
    order_of = {row.id: name for name, steps in orders.items() for row in steps}
    stays = {order_of[name]: why for name, why in _held(project) if name in order_of}
    staying = [row for row in rows if row.id not in order_of or order_of[row.id] in stays]
    while staying:
        row = staying.pop()
        if (name := order_of.get(str(row.cells.get("after", "")))) and name not in stays:
            stays[name] = f"{row.id} comes after it"
            staying += orders[name]
    return tuple(Order(name, tuple(steps), stays=stays.get(name, "")) for name, steps in orders.items())


def _held(project: Project) -> Iterator[tuple[str, str]]:
    """The lines that no export takes away, and why. A weightier reason comes later."""
    counted, started = tallies(project), started_ids(project)
    origins = {row.id: row.retreats for row in project.rows if row.retreats}
    for row in project.rows:
        tally = counted.get(row.id, Tally(left=1))
        if tally.left and (row.id in started or row.retreats or row.cells.get("after") in started):
            yield _origin(row.id, origins), "its treatment has begun"
    for charge in sorted(project.charges, key=lambda charge: charge.on_floor):
        why = f"it is in charge {charge.number}, which is released" if charge.on_floor else "it is in a pinned charge"
        yield from ((part.id, why) for part in charge.pieces if charge.fixed)


def _with_retreatments(names: Collection[str], rows: Sequence[Row]) -> set[str]:
    origins = {row.id: row.retreats for row in rows if row.retreats}
    return {*names, *(name for name in origins if _origin(name, origins) in names)}


def _origin(name: str, origins: Mapping[str, str]) -> str:
    for _ in origins:
        if name not in origins:
            break
        name = origins[name]
    return name
