"""Why a line is late: what it waits for, and whether another place would have it on time."""

from collections.abc import Iterator
from datetime import datetime

from htcp_engine.model.charge import Pieces
from htcp_engine.model.units import count, when
from htcp_engine.rules.calendar import downtime_within, in_shift
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import DAY, Spec, due_date
from htcp_engine.shop.advice import is_plain_no, targets
from htcp_engine.shop.moves import Mover
from htcp_engine.shop.picks import Pick
from htcp_engine.shop.route import route_of, span
from htcp_engine.shop.standing import Standing
from htcp_engine.shop.verdict import pairs_of, spoiling

_MOST_TRIES = 30  # each prices the whole plan


def why_late(standing: Standing, now: datetime, line: str) -> list[str]:
    """Sentences: how late it is, the causes, and what would help."""
    report = standing.report
    spec = report.specs.get(line)
    if spec is None:
        return [f"{line} is done." if line in standing.book.lines else f"{line}'s row has a fault, so it waits."]
    stated = due_date(spec.line, standing.project.start)
    if spec.due is None or stated is None:
        return [f"{line} has no due date, so it is never late."]
    last = max(report.visits.get(line, ()), key=lambda visit: visit.end, default=None)
    said = []
    if waiting := report.waiting.get(line, 0):
        said.append(f"{line} is due {when(stated)}, and is in no charge with {count(waiting, 'piece')}.")
        said.append(standing.reasons[line])
    if last and last.end > spec.due:
        said.append(f"{line} is due {when(stated)}, and comes out {span(last.end - spec.due)} late: {when(last.end)}.")
    if line not in report.late:
        if last and not waiting:
            return [f"{line} is on time: it comes out {when(last.end)}, and is due {when(stated)}."]
        return [*said, "It is not late yet: a later plan can still take it."]
    best = _best_case(standing, spec)
    if spec.due <= standing.project.start:
        said.append("It was overdue before this plan began.")
    elif best and best > spec.due:
        ready = f", as it is not ready until {when(spec.ready)}" if spec.ready and spec.ready > spec.due - DAY else ""
        said.append(f"No plan can have it on time: with every furnace free it would come out {when(best)}{ready}.")
    if last and last.end > spec.due:
        said += _causes(standing, spec, last)
    if best and best <= spec.due:
        pick = Pick(line, waiting) if waiting or not last else Pick(line, last.pieces, report.charges[last.charge].key)
        said.append(_remedy(Mover(standing, now), pick, spec.due))
    return said


def _best_case(standing: Standing, spec: Spec) -> datetime | None:
    """No plan ends it sooner: one piece, each step alone in an empty furnace, at the coolest that it allows."""
    evaluator, moment = standing.evaluator, standing.project.start
    route = route_of(standing, spec.line.id)
    steps = [evaluator.specs[name] for name in route[: route.index(spec.line.id) + 1] if name in evaluator.specs]
    for step in steps:
        if any(standing.project.charges[v.charge].on_floor for v in standing.report.visits.get(step.line.id, ())):
            moment = min(moment, *(visit.loaded for visit in standing.report.visits[step.line.id]))
        elif through := evaluator.problem.through.get(step.line.id):
            moment = max(standing.project.start, min(moment, *(end for end, _ in through)) + step.gap_min)
        elif step is not steps[0]:
            moment += step.gap_min
        ends = []
        for furnace in evaluator.furnaces.values():
            pieces = (Pieces(step.line.id, 1),)
            load = evaluator.load(furnace.name, pieces, evaluator.load(furnace.name, pieces).low)
            if not spoiling(load) and (times := Schedule(evaluator).alone(load, moment)):
                ends.append(times.end)
        if not ends:
            return None
        moment = min(ends)
    return moment


def _causes(standing: Standing, spec: Spec, visit: Visit) -> Iterator[str]:
    """What keeps its charge from going in sooner."""
    charges, name = standing.project.charges, standing.name(visit.charge)
    charge, load = charges[visit.charge], standing.report.loads[visit.charge]
    furnace = load.furnace
    ahead = [other for other in charges[: visit.charge] if other.furnace == charge.furnace]
    free = max((other.end for other in ahead), default=standing.project.start)
    if ahead:
        yield f"{furnace.name} runs {count(len(ahead), 'charge')} before {name}, until {when(free)}."
    waits = [wait for other, _ in load.contents for wait in _waits(standing, other, visit)]
    own = max(_waits(standing, spec, visit), default=None)
    longest = max(waits, default=None)
    if own and own[0] > standing.project.start:
        yield own[1]
    if longest and longest[0] > max(free, own[0] if own else free):
        yield f"{name} waits for another of its lines. {longest[1]}"
    able = max(free, longest[0]) if longest else free
    if charge.fixed:
        yield f"{name} is {charge.state}, so planning leaves it at {when(charge.loaded)}."
    elif charge.not_before and charge.not_before > able:
        yield f"{name} is set to go in no sooner than {when(charge.not_before)}."
    elif able < charge.loaded and (stop := downtime_within(furnace, able, charge.loaded)):
        yield f"{furnace.name} is down from {when(stop.begin)}" + (f" to {when(stop.end)}." if stop.end else ".")
    elif able < charge.loaded and not in_shift(furnace, able):
        yield f"Nobody is on shift to load {furnace.name} on {when(able)}."
    if charge.start > charge.loaded:
        yield f"{name} waits {span(charge.start - charge.loaded)} on the timer, so that it comes out in a shift."
    yield f"Its programme takes {span(charge.end - charge.start)}."


def _waits(standing: Standing, spec: Spec, visit: Visit) -> Iterator[tuple[datetime, str]]:
    line = spec.line
    if spec.ready:
        yield spec.ready, f"{line.id} is not ready until {when(spec.ready)}."
    for arrival, paired, _ in pairs_of(standing.evaluator, standing.report, spec) if line.after else ():
        if arrival and paired and paired.charge == visit.charge:
            rest = f", and must then rest for {span(spec.gap_min)}" if spec.gap_min else ""
            yield arrival.end + spec.gap_min, f"{line.id} follows {line.after}, which ends {when(arrival.end)}{rest}."


def _remedy(mover: Mover, pick: Pick, due: datetime) -> str:
    standing = mover.standing
    too_late = {None, *(charge.key for charge in standing.project.charges if charge.end > due)}
    hopeful = [t for t in targets(standing, [pick]) if t not in too_late and not is_plain_no(mover, [pick], t)]
    verdicts = (mover.move([pick], target) for target in hopeful[-_MOST_TRIES:])
    on_time = [(verdict, c) for verdict in verdicts if verdict.allowed and (c := verdict.charge) and c.end <= due]
    if not on_time:
        return "No other charge or free gap has it on time: others would have to make way, or it needs another shift."
    verdict, charge = min(on_time, key=lambda entry: entry[0].cost_change)
    position = standing.positions.get(charge.key)
    where = f"in {standing.name(position)}" if position is not None else f"in a new charge on {charge.furnace}"
    if charge.key == pick.source:
        where = f"if its charge went in {when(charge.loaded)} on {charge.furnace}"
    return " ".join((f"It would be on time {where}. {verdict.price}.", *(flag.text for flag in verdict.flags)))
