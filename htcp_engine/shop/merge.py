"""Brings an export into a project by id. The planner's own cells, pins, released charges and history survive."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import zip_longest

from msgspec.structs import replace

from htcp_engine.model.columns import COLUMNS, to_iso
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.shop.amend import with_rows
from htcp_engine.shop.ledger import tallies
from htcp_engine.shop.past import Tally
from htcp_engine.shop.planning import next_start
from htcp_engine.shop.recipes import after_last_steps, started_ids, without
from htcp_engine.shop.row_update import Order, Updater


@dataclass(frozen=True)
class Export:
    rows: Sequence[Row]  # before recipes, each with an id of its own
    columns: frozenset[str] = frozenset(COLUMNS)  # those that the file has: it says nothing about the others
    left_out: frozenset[str] = frozenset()  # ids that are in the file, but are not taken
    whole: bool = True  # a pasted block is not, so no line is missing from it
    closed: Mapping[str, str] = field(default_factory=dict)  # skipped ids, and as what: "cancelled", "struck out"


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
    today, places = next_start(project, now).date(), _places(project.rows)
    updater = Updater(export.columns, started_ids(project), keep_edits)
    last_steps = {row.order: row.id for row in project.rows if row.order}
    slots: list[Row | None] = list(project.rows)
    new, found = [], []
    joined: dict[str, str] = {}  # the steps of a recipe, where the file now gives the order a treatment of its own
    for row in after_last_steps([_dated(row, today) for row in export.rows], last_steps):
        if row.id not in places:
            new.append(Order(row.id, (replace(row, imported=True),)))
            continue
        steps, order = updater.update(tuple(project.rows[position] for position in places[row.id]), row)
        found.append(order)
        for position, step in zip_longest(places[row.id], steps):
            slots[position] = step
        if steps[0].id != order.rows[0].id:
            joined |= {step.id: steps[0].id for step in order.rows}
    mentioned = {at for name in (*(row.id for row in export.rows), *export.left_out) for at in places.get(name, ())}
    rows = after_last_steps([*filter(None, slots), *(order.rows[0] for order in new)], joined)
    missing = _missing(project, mentioned, rows) if export.whole else ()
    if remove_missing:
        gone = _with_retreatments({row.id for order in missing if not order.stays for row in order.rows}, rows)
        rows = [row for row in rows if row.id not in gone]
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
