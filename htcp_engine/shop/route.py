"""An order's way through the shop: its steps, and where the pieces of each are done, planned or waiting."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.model.line import Line
from htcp_engine.model.order_book import OrderBook
from htcp_engine.model.record import Outcome
from htcp_engine.model.units import count, duration
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY
from htcp_engine.shop.remember import remember
from htcp_engine.shop.standing import Standing
from htcp_engine.shop.verdict import pairs_of


@dataclass(frozen=True)
class Stop:
    """Pieces of one step in one charge, or waiting."""

    line: Line
    pieces: int
    place: str
    charge: Charge | None = None
    note: str = ""
    late: bool = False


def span(time: timedelta) -> str:
    """3 h 20 min, or 2 days 5 h."""
    if time < DAY:
        return duration(time / HOUR)
    days, hours = divmod(round(time / HOUR), 24)
    return count(days, "day") + (f" {hours} h" if hours else "")


def route_of(standing: Standing, line: str) -> list[str]:
    """All the steps of a line's route, in order, those that are done among them."""
    lines, followers = standing.book.lines, _followers(standing.book)
    if line not in lines:
        return [line]
    route = [line]
    while (before := lines[route[0]].after) in lines:
        route.insert(0, before)
    while route[-1] in followers:
        route.append(followers[route[-1]])
    return route


def stops_of(standing: Standing, line: str) -> list[Stop]:
    """For the whole route, step by step."""
    lines = standing.book.lines
    return [stop for step in route_of(standing, line) if step in lines for stop in _stops(standing, lines[step])]


def handovers(standing: Standing, line: str) -> Iterator[tuple[int, int]]:
    """Pairs of positions in the plan, along the whole route: pieces come out of the first and go into the second."""
    report = standing.report
    for step in route_of(standing, line):
        if step in report.specs:
            for arrival, visit, _ in pairs_of(standing.evaluator, report, report.specs[step]):
                if arrival and visit and arrival.charge is not None:
                    yield arrival.charge, visit.charge


@remember
def _followers(book: OrderBook) -> dict[str, str]:
    return {line.after: line.id for line in book.lines.values() if line.after}


def _fate(charge: Charge, outcome: Outcome) -> str:
    """So that a step with fewer pieces than the one before is no riddle."""
    said = [charge.state.title()]
    if outcome.again_as:
        said.append(f"{outcome.retreat:,} to treat again as {outcome.again_as[0]}")
    if outcome.scrapped:
        said.append(f"{outcome.scrapped:,} scrapped")
    return ", ".join(said)


def _stops(standing: Standing, line: Line) -> Iterator[Stop]:
    report, spec = standing.report, standing.report.specs.get(line.id)
    for record in standing.project.history:
        for outcome in record.outcomes:
            if outcome.id == line.id and outcome.loaded:
                charge = record.charge
                yield Stop(line, outcome.loaded, f"Charge {charge.number}", charge, _fate(charge, outcome))
    if spec is None:
        return
    gaps: dict[int, timedelta] = {}
    for arrival, visit, _ in pairs_of(standing.evaluator, report, spec):
        if arrival and visit:
            gaps.setdefault(visit.charge, visit.start - arrival.end)
    for visit in sorted(report.visits.get(line.id, ())):
        notes = [breach.text for breach in report.breaches_of(visit.charge) if breach.line == line.id]
        if visit.charge in gaps and not notes:
            most = "" if spec.gap_max is None else f", of {span(spec.gap_max)} allowed"
            notes.append(f"Gap {span(gaps[visit.charge])}{most}.")
        late = spec.due is not None and visit.end > spec.due
        if late and spec.due:
            notes.insert(0, f"{span(visit.end - spec.due)} late.")
        yield Stop(line, visit.pieces, standing.name(visit.charge), report.charges[visit.charge], " ".join(notes), late)
    if line.id in report.waiting:
        yield Stop(line, report.waiting[line.id], "Waiting", None, standing.reasons[line.id], spec.left_behind)
