"""What is left to plan, worked out from the orders and the history."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from itertools import chain

from msgspec.structs import replace

from htcp_engine.model.line import Line
from htcp_engine.model.order_book import OrderBook
from htcp_engine.model.problem import Finished, Problem
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.model.settings import Furnace, InUse, Planning, Settings
from htcp_engine.model.temper_gaps import with_temper_gaps
from htcp_engine.project.state.book import book_of, next_steps, order_of
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.project.state.past import NOTHING, Batches, Past, Tally, past_of
from htcp_engine.rules.testing import days_of_testing, with_testing_by_route

_RECENT = timedelta(days=14)  # before the start: a released charge may have waited so long for its results
# Each begun line, and what was left of it. Later caches go by that object.
_last_reduced: list[dict[str, tuple[Line, Line]]] = [{}]


class _Tallies(Mapping[str, Tally]):
    def __init__(self, begun: Mapping[str, Tally], lines: Mapping[str, Line], past: Mapping[str, Tally]) -> None:
        self._begun, self._lines, self._past = begun, lines, past

    def __getitem__(self, name: str) -> Tally:
        if name in self._begun:
            return self._begun[name]
        return Tally(left=self._lines[name].quantity) if name in self._lines else self._past[name]

    def __iter__(self) -> Iterator[str]:
        return iter(dict.fromkeys(chain(self._past, self._lines)))

    def __len__(self) -> int:
        return len(self._past.keys() | self._lines.keys())


def tallies(project: Project) -> Mapping[str, Tally]:
    """For every sound line, and every line of the history. One that is gone or has a fault has nothing left."""
    book = book_of(project.rows, project.settings)
    return _Tallies(_tallies(book, project.history), book.lines, past_of(project.history).sums)


def finished_lines(project: Project) -> set[str]:
    """The sound lines that have no piece left."""
    counted = _tallies(book_of(project.rows, project.settings), project.history)
    return {name for name, tally in counted.items() if not tally.left}


def recorded_order(project: Project, name: str) -> str:
    """The order that a line's records go under. It holds when an export drops the finished steps of a route."""
    return past_of(project.history).orders.get(name) or order_of(project.rows, name)


def testing_days(project: Project) -> Mapping[str, int]:
    """For every sound line, finished or not."""
    return _testing_days(book_of(project.rows, project.settings), project.settings.planning)


def problem_of(book: OrderBook, history: tuple[Record, ...], settings: Settings, start: datetime) -> Problem:
    if not history:
        return Problem(_lines_of(book, settings.planning), settings, start)
    past, counted = past_of(history), _tallies(book, history)
    lines, through = [], {}
    known, made = _last_reduced[0], {}
    for line in _lines_of(book, settings.planning):
        if (tally := counted.get(line.id)) is None:
            lines.append(line)
        elif tally.left:
            after = line.after or (past.step_before[line.id] if tally.through else "")
            rest = line if (tally.left, after) == (line.quantity, line.after) else None
            was, old = known.get(line.id, (None, line))
            if was is line and (old.quantity, old.after) == (tally.left, after):
                rest = old
            lines.append(rest := rest or replace(line, quantity=tally.left, after=after))
            made[line.id] = line, rest
            if tally.through:
                through[line.id] = tally.through
    _last_reduced[0] = made
    furnaces = tuple(_after_last_charge(one, past.last.get(one.name), start) for one in settings.furnaces)
    return Problem(
        tuple(lines), replace(settings, furnaces=furnaces), start, through, _finished(history, settings, start)
    )


@cache_by_identity
def _lines_of(book: OrderBook, planning: Planning) -> tuple[Line, ...]:
    return with_testing_by_route(with_temper_gaps(book.lines.values(), book.lines, planning))


@cache_by_identity
def _testing_days(book: OrderBook, planning: Planning) -> dict[str, int]:
    return {line.id: days_of_testing(line, planning) for line in _lines_of(book, planning)}


def _finished(history: tuple[Record, ...], settings: Settings, start: datetime) -> tuple[Finished, ...]:
    if not (settings.equipment or any(furnace.idle_cooling_c_per_h for furnace in settings.furnaces)):
        return ()
    since = start - _RECENT - timedelta(hours=max((one.busy_h for one in settings.equipment), default=0))
    last = past_of(history).last
    recent = [one for one in history if one.charge.end > since or one is last[one.charge.furnace]]
    recent.sort(key=lambda one: (one.charge.loaded, one.charge.end))
    return tuple(Finished(one.charge, one.cooling) for one in recent)


def _after_last_charge(furnace: Furnace, last: Record | None, start: datetime) -> Furnace:
    if last is None:
        return furnace
    in_use = (InUse(start, last.charge.end),) if last.charge.end > start else ()
    return replace(furnace, last_family=last.family, downtime=furnace.downtime + in_use)


@cache_by_identity
def _tallies(book: OrderBook, history: tuple[Record, ...]) -> dict[str, Tally]:
    """Of the routes that the history names. All others have all their pieces left."""
    past, lines, followers = past_of(history), book.lines, next_steps(book)
    counted: dict[str, Tally] = {}
    for name in chain(past.sums, past.step_before):
        if name in counted or (line := lines.get(name)) is None:
            continue
        if not (line.after or name in followers or name in past.step_before):  # most lines: the quick way
            total = past.sums[name]
            left = line.quantity - total.settled
            counted[name] = total._replace(left=left) if left > 0 else total
        else:
            while line.after:
                line = lines[line.after]
            route = [line]
            while route[-1].id in followers:
                route.append(lines[followers[route[-1].id]])
            counted.update(_route_tallies(route, past, book))
    return counted


def _route_tallies(route: Sequence[Line], past: Past, book: OrderBook) -> Iterator[tuple[str, Tally]]:
    sums = [past.sums.get(line.id, NOTHING) for line in route]
    # Pieces that are out of a later step have passed the earlier ones, even one that was added to the route since.
    passed, settled = [], 0
    for total in reversed(sums):
        passed.append(max(total.going_on, settled))
        settled = passed[-1] + total.retreat + total.scrapped
    lost, left, through = _first_step(route[0], settled, past, book)
    before = ""
    for line, total in zip(route, sums, strict=True):
        own = passed.pop()
        if before:
            through = _first_in_first_out(past.came_out.get(before, ()), own + total.retreat + total.scrapped)
            left += sum(pieces for _, pieces in through)
        yield line.id, Tally(own - total.awaiting, total.retreat, total.scrapped, lost, left, through, total.awaiting)
        lost += total.retreat + total.scrapped
        before = line.id


def _first_step(line: Line, settled: int, past: Past, book: OrderBook) -> tuple[int, int, Batches]:
    """Its pieces lost before, left and through. An export may have dropped finished steps from the front of a route."""
    dropped: list[str] = []
    name = line.id
    while (name := past.step_before.get(name, "")) and name not in book.lines and name not in dropped:
        dropped.append(name)
    if not dropped:
        return 0, max(0, line.quantity - settled), ()
    lost = sum(past.sums[name].retreat + past.sums[name].scrapped for name in dropped)
    through = _first_in_first_out(past.came_out.get(dropped[0], ()), settled)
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
