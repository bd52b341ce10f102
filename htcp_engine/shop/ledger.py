"""What is left to plan, worked out from the orders and the history."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.line import Line
from htcp_engine.model.order_book import OrderBook
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.model.settings import Furnace, InUse, Settings
from htcp_engine.shop.book import book_of, order_of
from htcp_engine.shop.remember import remember

Batches = tuple[tuple[datetime, int], ...]


class Tally(NamedTuple):
    """Where a line's pieces are. The first five add up to its quantity, or to more if that was lowered too late."""

    passed: int = 0
    retreat: int = 0  # they went on as another line
    scrapped: int = 0
    lost_before: int = 0  # scrapped, or sent to re-treatment, at an earlier step
    left: int = 0  # still to treat: in a charge, or waiting
    through: Batches = ()  # those of `left` that are out of the step before, and since when

    @property
    def settled(self) -> int:
        return self.passed + self.retreat + self.scrapped

    @property
    def arrived(self) -> int:
        return sum(pieces for _, pieces in self.through)


@dataclass(slots=True)
class _Sum:
    passed: int = 0
    retreat: int = 0
    scrapped: int = 0
    came_out: list[tuple[datetime, int]] = field(default_factory=list)


@dataclass(frozen=True)
class _Past:
    sums: dict[str, _Sum]
    step_before: dict[str, str]  # as the routes were when they ran
    last: dict[str, Record]  # by furnace
    orders: dict[str, str]  # by line


_NOTHING = _Sum()


def tallies(project: Project) -> Mapping[str, Tally]:
    """For every sound line, and every line of the history. One that is gone or has a fault has nothing left."""
    return _tallies(book_of(project.rows, project.settings), project.history)


def recorded_order(project: Project, name: str) -> str:
    """The order that a line's records go under. It holds when an export drops the finished steps of a route."""
    return _past(project.history).orders.get(name) or order_of(project.rows, name)


def problem_of(book: OrderBook, history: tuple[Record, ...], settings: Settings, start: datetime) -> Problem:
    if not history:
        return Problem(tuple(book.lines.values()), settings, start)
    past, counted = _past(history), _tallies(book, history)
    lines, through = [], {}
    for name, line in book.lines.items():
        tally = counted[name]
        if not tally.left:
            continue
        after = line.after or (past.step_before[name] if tally.through else "")
        lines.append(
            line
            if (tally.left, after) == (line.quantity, line.after)
            else replace(line, quantity=tally.left, after=after)
        )
        if tally.through:
            through[name] = tally.through
    furnaces = tuple(_after_last_charge(one, past.last.get(one.name), start) for one in settings.furnaces)
    return Problem(tuple(lines), replace(settings, furnaces=furnaces), start, through)


def _after_last_charge(furnace: Furnace, last: Record | None, start: datetime) -> Furnace:
    if last is None:
        return furnace
    in_use = (InUse(start, last.charge.end),) if last.charge.end > start else ()
    return replace(furnace, last_family=last.family, downtime=furnace.downtime + in_use)


@remember
def _past(history: tuple[Record, ...]) -> _Past:
    past = _Past({}, {}, {}, {})
    for record in sorted(history, key=lambda record: record.charge.end):
        past.last[record.charge.furnace] = record
        for outcome in record.outcomes:
            total = past.sums.get(outcome.id) or past.sums.setdefault(outcome.id, _Sum())
            total.passed += outcome.passed
            total.retreat += outcome.retreat
            total.scrapped += outcome.scrapped
            if outcome.passed:
                total.came_out.append((record.charge.end, outcome.passed))
            if outcome.next_step:
                past.step_before[outcome.next_step] = outcome.id
            for name in (outcome.id, outcome.next_step, *outcome.again_as):
                past.orders[name] = outcome.order
    return past


@remember
def _tallies(book: OrderBook, history: tuple[Record, ...]) -> dict[str, Tally]:
    past = _past(history)
    followers = {line.after: line for line in book.lines.values() if line.after}
    counted: dict[str, Tally] = {}
    for line in book.lines.values():
        if not line.after:
            route = [line]
            while route[-1].id in followers:
                route.append(followers[route[-1].id])
            counted.update(_route_tallies(route, past, book))
    for name in past.sums.keys() - counted.keys():
        total = past.sums[name]
        counted[name] = Tally(total.passed, total.retreat, total.scrapped)
    return counted


def _route_tallies(route: Sequence[Line], past: _Past, book: OrderBook) -> Iterator[tuple[str, Tally]]:
    sums = [past.sums.get(line.id, _NOTHING) for line in route]
    # Pieces that are out of a later step have passed the earlier ones, even one that was added to the route since.
    passed, settled = [], 0
    for total in reversed(sums):
        passed.append(max(total.passed, settled))
        settled = passed[-1] + total.retreat + total.scrapped
    lost, left, through = _first_step(route[0], settled, past, book)
    before = None
    for line, total in zip(route, sums, strict=True):
        own = passed.pop()
        if before:
            through = _first_in_first_out(before.came_out, own + total.retreat + total.scrapped)
            left += sum(pieces for _, pieces in through)
        yield line.id, Tally(own, total.retreat, total.scrapped, lost, left, through)
        lost += total.retreat + total.scrapped
        before = total


def _first_step(line: Line, settled: int, past: _Past, book: OrderBook) -> tuple[int, int, Batches]:
    """Its pieces lost before, left and through. An export may have dropped finished steps from the front of a route."""
    dropped: list[str] = []
    name = line.id
    while (name := past.step_before.get(name, "")) and name not in book.lines and name not in dropped:
        dropped.append(name)
    if not dropped:
        return 0, max(0, line.quantity - settled), ()
    lost = sum(past.sums[name].retreat + past.sums[name].scrapped for name in dropped)
    through = _first_in_first_out(past.sums[dropped[0]].came_out, settled)
    arrived, wanted = sum(pieces for _, pieces in through), line.quantity - lost - settled
    return (lost, arrived, through) if arrived >= wanted else (lost, wanted, ())


def _first_in_first_out(came_out: Sequence[tuple[datetime, int]], taken: int) -> Batches:
    """The batches that remain when the first `taken` pieces are gone."""
    remaining = []
    for end, pieces in came_out:
        if pieces > taken:
            remaining.append((end, pieces - taken))
        taken = max(0, taken - pieces)
    return tuple(remaining)
