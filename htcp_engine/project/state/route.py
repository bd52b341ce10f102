"""An order's way through the shop: its steps, and where the pieces of each are done, planned or waiting."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.model.line import Line
from htcp_engine.model.record import Outcome
from htcp_engine.project.state.book import next_steps
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import pairs_of
from htcp_engine.text.message import Message, message


@dataclass(frozen=True)
class Stop:
    """Pieces of one step in one charge, or waiting."""

    line: Line
    pieces: int
    place: Message
    charge: Charge | None = None
    notes: tuple[Message, ...] = ()
    late: bool = False


def route_of(state: ProjectState, line: str) -> list[str]:
    """All the steps of a line's route, in order, those that are done among them."""
    lines, followers = state.book.lines, next_steps(state.book)
    if line not in lines:
        return [line]
    route = [line]
    while (before := lines[route[0]].after) in lines:
        route.insert(0, before)
    while route[-1] in followers:
        route.append(followers[route[-1]])
    return route


def stops_of(state: ProjectState, line: str) -> list[Stop]:
    """For the whole route, step by step."""
    lines = state.book.lines
    return [stop for step in route_of(state, line) if step in lines for stop in _stops(state, lines[step])]


def handovers(state: ProjectState, line: str) -> Iterator[tuple[int, int]]:
    """Pairs of positions in the plan, along the whole route: pieces come out of the first and go into the second."""
    report = state.report
    for step in route_of(state, line):
        if step in report.specs:
            for arrival, visit, _ in pairs_of(state.evaluator, report, report.specs[step]):
                if arrival and visit and arrival.charge is not None:
                    yield arrival.charge, visit.charge


def _fate(charge: Charge, outcome: Outcome) -> Message:
    """So that a step with fewer pieces than the one before is no riddle."""
    said = [message("stop.aborted", "Aborted") if charge.state == "aborted" else message("stop.done", "Done")]
    if outcome.again_as:
        said.append(
            message("stop.again", "{n:,} to treat again as {line}", n=outcome.retreat, line=outcome.again_as[0])
        )
    if outcome.scrapped:
        said.append(message("stop.scrapped", "{n:,} scrapped", n=outcome.scrapped))
    return message("stop.fate", "{facts:list}", facts=tuple(said))


def _stops(state: ProjectState, line: Line) -> Iterator[Stop]:
    report, spec = state.report, state.report.specs.get(line.id)
    for record in state.project.history:
        for outcome in record.outcomes:
            if outcome.id == line.id and outcome.loaded:
                charge = record.charge
                place = message("stop.recorded", "Charge {number}", number=charge.number)
                yield Stop(line, outcome.loaded, place, charge, (_fate(charge, outcome),))
    if spec is None:
        return
    gaps: dict[int, timedelta] = {}
    for arrival, visit, _ in pairs_of(state.evaluator, report, spec):
        if arrival and visit:
            gaps.setdefault(visit.charge, visit.start - arrival.end)
    for visit in sorted(report.visits.get(line.id, ())):
        notes = [breach.message for breach in report.breaches_of(visit.charge) if breach.line == line.id]
        if visit.charge in gaps and not notes:
            notes.append(_gap(gaps[visit.charge], spec.gap_max, default=bool(state.default_gap_h(line.id))))
        late = spec.due is not None and visit.end > spec.due
        if late and spec.due:
            notes.insert(0, message("stop.late", "{late:days} late.", late=visit.end - spec.due))
        place = message("stop.planned", "{charge}", charge=state.name(visit.charge))
        yield Stop(line, visit.pieces, place, report.charges[visit.charge], tuple(notes), late)
    if line.id in report.waiting:
        place = message("stop.waiting", "Waiting")
        yield Stop(line, report.waiting[line.id], place, None, (state.reasons[line.id],), report.waits_late(line.id))


def _gap(gap: timedelta, most: timedelta | None, *, default: bool) -> Message:
    if most is None:
        return message("stop.gap", "Gap {gap:days}.", gap=gap)
    if default:
        return message(
            "stop.gap_of_default", "Gap {gap:days}, of {most:days} allowed (shop default).", gap=gap, most=most
        )
    return message("stop.gap_of", "Gap {gap:days}, of {most:days} allowed.", gap=gap, most=most)
