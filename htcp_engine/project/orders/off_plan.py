"""The untreated pieces that a change takes off the plan. They are counted before and after, so no cause is missed."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from htcp_engine.model.project import Project
from htcp_engine.project.orders.open_quantity import pieces_of
from htcp_engine.project.state.book import book_of
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.past import NOTHING

Way = Literal["removed", "fewer", "on hold", "fault"]


class OffPlan(NamedTuple):
    order: str
    pieces: int
    way: Way
    lines: tuple[str, ...]  # its steps before the change
    follows: str = ""  # the order that these same pieces go through first


class _Untreated(NamedTuple):
    pieces: int = 0  # that lack a step, or all steps
    barred: Way | None = None
    lines: tuple[str, ...] = ()
    follows: str = ""


def off_plan(before: Project, after: Project) -> tuple[OffPlan, ...]:
    found = []
    later = _untreated(after) if before.rows else {}
    for order, was in _untreated(before).items():
        now = later.get(order)
        way: Way
        if now is None:
            way, pieces = "removed", was.pieces
        elif now.barred and not was.barred:
            way, pieces = now.barred, was.pieces
        else:
            way, pieces = "fewer", was.pieces - now.pieces
        if pieces > 0:
            found.append(OffPlan(order, pieces, way, was.lines, was.follows))
    return tuple(found)


def pieces_off(found: Iterable[OffPlan]) -> int:
    """A casting counts once, though each of its steps may be an order in the file."""
    by_order = {one.order: one for one in found}
    earlier = {one.order: by_order[one.follows].pieces for one in by_order.values() if one.follows in by_order}
    return sum(max(0, one.pieces - earlier.get(order, 0)) for order, one in by_order.items())


def _untreated(project: Project) -> dict[str, _Untreated]:
    lines, counted = book_of(project.rows, project.settings).lines, tallies(project)
    order_of = {row.id: row.order or row.id for row in project.rows if row.id}
    orders: dict[str, _Untreated] = {}
    for row in project.rows:
        if (order := order_of.get(row.id)) is None:
            continue
        tally, line = counted.get(row.id, NOTHING), lines.get(row.id)
        pieces = tally.left if line else max(0, (pieces_of(row) or 1) - tally.settled)
        barred: Way | None = "fault" if not line else "on hold" if line.on_hold and pieces else None
        seen = orders.get(order) or _Untreated(follows=order_of.get(str(row.cells.get("after", "")), ""))
        orders[order] = _Untreated(max(seen.pieces, pieces), seen.barred or barred, (*seen.lines, row.id), seen.follows)
    return orders
