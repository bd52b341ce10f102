"""Brings an export into a project by id. The planner's own cells, pins, released charges and history survive."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from itertools import zip_longest

from msgspec.structs import replace

from htcp_engine.model.columns import COLUMNS, to_iso, without
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.off_plan import OffPlan, off_plan
from htcp_engine.project.orders.open_quantity import OrderProgress, OwnRecords, open_count, pieces_of, quantity_for
from htcp_engine.project.orders.part_boxes import with_inherited_boxes, with_remembered_box
from htcp_engine.project.orders.recipes import after_last_steps, recipe_book, started_ids, steps_of
from htcp_engine.project.orders.row_update import Order, Updater
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.past import Tally, past_of
from htcp_engine.project.state.start import next_start
from htcp_engine.text.translation import tr

_TIME_TO_TEST = timedelta(days=14)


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
    off_plan: tuple[OffPlan, ...] = ()  # every untreated piece that the project had and will no longer plan

    @property
    def changed(self) -> tuple[Order, ...]:
        return tuple(order for order in self.found if order.changes)

    @property
    def disputed(self) -> tuple[Order, ...]:
        """The orders whose open quantity in the file is not that of our records."""
        orders = (*self.found, *self.new)
        return tuple(one for one in orders if (figures := one.open_count) and figures.in_file != figures.unfinished)


def merge_orders(
    project: Project,
    export: Export,
    now: datetime,
    *,
    remove_missing: bool = True,
    keep_edits: bool = True,
    keep_pieces: bool = False,
) -> Merge:
    """With `keep_pieces`, no line that the file has gets fewer pieces."""
    today, places = next_start(project, now).date(), _places(project.rows)
    started, book = started_ids(project), recipe_book(project.settings)
    updater, records = Updater(project, export.columns, keep_edits), OwnRecords(project)
    last_steps = {row.order: row.id for row in project.rows if row.order}
    slots: list[Row | None] = list(project.rows)
    new, found, closed = [], [], dict(export.closed)
    joined: dict[str, str] = {}  # the steps of a recipe, where the file now gives the order a treatment of its own
    done_before = {row.id for row in export.rows if row.open_quantity == 0 and row.id not in places}
    given = [with_remembered_box(_dated(free_of(row, done_before), today), project.part_boxes) for row in export.rows]
    for row in after_last_steps(given, last_steps):
        before = tuple(project.rows[position] for position in places.get(row.id, ()))
        stored, progress = before[0] if before else None, OrderProgress()
        returns = not before and not started.isdisjoint((row.id, f"{row.id}/1"))
        if row.open_quantity is not None and (before or returns):
            progress = records.of_steps(before) if before else records.of_absent(steps_of([row], book)[0].id)
        if row.open_quantity == 0 and not (before and progress.begun):
            closed[row.id] = "no longer open"
            continue
        row = _with_quantity(row, stored, progress, keep_pieces)
        if not before:
            figures = open_count(None, row, pieces_of(row), progress)
            # Later it would get no recipe, as its id has been on the floor.
            steps = steps_of([replace(row, imported=True)], book) if returns else [replace(row, imported=True)]
            new.append(Order(row.id, tuple(steps), open_count=figures))
            continue
        steps, order = updater.update(before, row)
        if not steps[0].retreats and (row.open_quantity is not None or pieces_of(steps[0]) != pieces_of(before[0])):
            steps[0] = _with_figures(steps[0], row)
            order = order._replace(open_count=open_count(stored, row, pieces_of(steps[0]), progress))
        found.append(order)
        for position, step in zip_longest(places[row.id], steps):
            slots[position] = step
        if steps[0].id != order.rows[0].id:
            joined |= {step.id: steps[0].id for step in order.rows}
    mentioned = {at for name in (*(order.id for order in found), *export.left_out) for at in places.get(name, ())}
    closed_at = {at: what for name, what in closed.items() for at in places.get(name, ()) if at not in mentioned}
    if not export.whole:
        mentioned = set(range(len(project.rows))) - closed_at.keys()
    rows = after_last_steps([*filter(None, slots), *(step for order in new for step in order.rows)], joined)
    missing = _missing(project, mentioned, closed_at, rows)
    if remove_missing:
        gone = _with_retreatments({row.id for order in missing if not order.stays for row in order.rows}, rows)
        rows = [row for row in rows if row.id not in gone]
    merged = with_rows(project, with_inherited_boxes(rows))
    return Merge(merged, tuple(new), tuple(found), missing, off_plan(project, merged))


def own_cells(rows: Sequence[Row]) -> dict[str, frozenset[str]]:
    """For each id that an export may have, the columns that the planner has filled in or changed."""
    return {name: rows[positions[0]].edited for name, positions in _places(rows).items()}


def _with_quantity(row: Row, stored: Row | None, progress: OrderProgress, keep_pieces: bool) -> Row:
    """The file's row, with the Pieces that its figures come to in this project."""
    if "quantity" in row.unread:
        return row
    quantity = given = pieces_of(row)
    if row.open_quantity is not None:
        quantity = quantity_for(stored, row.open_quantity, row.ordered, progress)
    elif stored and given == stored.ordered:
        quantity = pieces_of(stored)  # a file with no open quantity does not bring back what was done before
    if stored and keep_pieces:
        quantity = max(quantity, pieces_of(stored))
    return row if quantity == given else replace(row, cells=row.cells | {"quantity": quantity})


def _with_figures(step: Row, row: Row) -> Row:
    """An order's first step keeps the file's figures, to compare tomorrow's with."""
    same = (step.open_quantity, step.ordered) == (row.open_quantity, row.ordered)
    return step if same else replace(step, open_quantity=row.open_quantity, ordered=row.ordered)


def free_of(row: Row, done: Collection[str]) -> Row:
    """A line with no open pieces holds up no other."""
    return replace(row, cells=without(row.cells, ("after",))) if row.cells.get("after") in done else row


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


def _missing(project: Project, mentioned: set[int], closed: Mapping[int, str], rows: list[Row]) -> tuple[Order, ...]:
    present = {row.order for position, row in enumerate(project.rows) if position in mentioned}
    orders: dict[str, list[Row]] = {}
    for position, row in enumerate(project.rows):
        listed = row.imported or (position in closed and not row.retreats)
        if listed and row.id and position not in mentioned and not (row.order and row.order in present):
            orders.setdefault(row.order or row.id, []).append(row)
    if not orders:
        return ()
    order_of = {row.id: name for name, steps in orders.items() for row in steps}
    what, counted = {project.rows[position].id: word for position, word in closed.items()}, tallies(project)
    for row in project.rows:  # a step that the planner added goes with its order, once it is done or not wanted
        name = order_of.get(str(row.cells.get("after", ""))) if row.added_to and row.id not in order_of else None
        if name and (what.get(orders[name][0].id) or not counted.get(row.id, Tally(left=1)).left):
            orders[name].append(row)
            order_of[row.id] = name
    stays = {order_of[name]: why for name, why in _held(project) if name in order_of}
    staying = [row for row in rows if row.id not in order_of or order_of[row.id] in stays]
    while staying:
        row = staying.pop()
        if (name := order_of.get(str(row.cells.get("after", "")))) and name not in stays:
            stays[name] = tr("{line} comes after it", line=row.id)
            staying += orders[name]
    return tuple(
        Order(name, tuple(steps), stays=stays.get(name, ""), closed=what.get(steps[0].id, ""))
        for name, steps in orders.items()
    )


def _held(project: Project) -> Iterator[tuple[str, str]]:
    """The lines that no export takes away, and why. A weightier reason comes later."""
    counted, started = tallies(project), started_ids(project)
    origins = {row.id: row.retreats for row in project.rows if row.retreats}
    for row in project.rows:
        tally = counted.get(row.id, Tally(left=1))
        if tally.left and (row.id in started or row.retreats or row.cells.get("after") in started):
            yield _origin(row.id, origins), tr("its treatment has begun")
        # A shop that enters no tests must not keep it for ever. Later, a re-treatment is made from the record.
        if tally.awaiting and past_of(project.history).came_out[row.id][-1][0] > project.start - _TIME_TO_TEST:
            yield _origin(row.id, origins), tr("its pieces are awaiting test")
    for charge in sorted(project.charges, key=lambda charge: charge.on_floor):
        why = (
            tr("it is in charge {number}, which is released", number=charge.number)
            if charge.on_floor
            else tr("it is in a pinned charge")
        )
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
