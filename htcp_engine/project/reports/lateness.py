"""Why a line is late: what it waits for, and whether another place would have it on time."""

from collections.abc import Iterator
from datetime import datetime
from operator import itemgetter
from typing import Any

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.project.editing.advice import is_plain_no, targets
from htcp_engine.project.editing.moves import Mover
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.route import route_of
from htcp_engine.project.state.verdict import pairs_of, spoiling
from htcp_engine.rules.calendar import downtime_within, in_shift
from htcp_engine.rules.heat import loading_limit
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import DAY, Spec, as_due, due_date
from htcp_engine.rules.testing import days_of_testing
from htcp_engine.text.message import Message, message, plural

_MOST_TRIES = 30  # each prices the whole plan


def why_late(state: ProjectState, now: datetime, line: str) -> list[Message]:
    """Sentences: how late it is, the causes, and what would help."""
    report = state.report
    spec = report.specs.get(line)
    if spec is None and line in state.book.lines:
        return [message("late.done", "{line} is done.", line=line)]
    if spec is None:
        return [message("late.fault", "{line}'s row has a fault, so it waits.", line=line)]
    stated = due_date(spec.line, state.project.start)
    if spec.due is None or stated is None:
        return [message("late.undated", "{line} has no due date, so it is never late.", line=line)]
    last = max(report.visits.get(line, ()), key=lambda visit: visit.end, default=None)
    said: list[Message] = []
    facts: dict[str, Any] = {"line": line, "due": stated, "out": last.end if last else None}
    if waiting := report.waiting.get(line, 0):
        unplanned = plural(
            "late.waits",
            "{line} is due {due:when}, and is in no charge with {count:,} piece.",
            "{line} is due {due:when}, and is in no charge with {count:,} pieces.",
            count=waiting,
            **facts,
        )
        said += unplanned, state.reasons[line]
    if last and last.end > spec.due:
        facts["late"] = last.end - spec.due
        said.append(
            message("late.by", "{line} is due {due:when}, and comes out {late:days} late: {out:when}.", **facts)
        )
    said += filter(None, [testing_note(state, spec)] if said else [])
    if line not in report.late:
        if line in report.held:
            return said
        if last and not waiting:
            return [
                message("late.on_time", "{line} is on time: it comes out {out:when}, and is due {due:when}.", **facts)
            ]
        return [*said, message("late.not_yet", "It is not late yet: a later plan can still take it.")]
    best = _best_case(state, spec)
    if spec.due <= state.project.start:
        said.append(message("late.overdue", "It was overdue before this plan began."))
    elif best and best > spec.due:
        said.append(_hopeless(best, spec.ready if spec.ready and spec.ready > spec.due - DAY else None))
    if last and last.end > spec.due:
        said += _causes(state, spec, last)
    if best and best <= spec.due:
        pick = Pick(line, waiting) if waiting or not last else Pick(line, last.pieces, report.charges[last.charge].key)
        said.append(_remedy(Mover(state, now), pick, spec.due))
    return said


def testing_note(state: ProjectState, spec: Spec) -> Message | None:
    """Without it, a line that comes out before its due date would seem to be late for no reason."""
    if not (spec.due and (days := days_of_testing(spec.line, state.project.settings.planning))):
        return None
    return plural(
        "late.testing",
        "For its {count:,} day of testing, it must be out by {by:when}.",
        "For its {count:,} days of testing, it must be out by {by:when}.",
        count=days,
        by=as_due(spec.due),
    )


def _hopeless(best: datetime, ready: datetime | None) -> Message:
    if ready:
        return message(
            "late.hopeless_ready",
            "No plan can have it on time: with every furnace free it would come out {best:when}, "
            "as it is not ready until {ready:when}.",
            best=best,
            ready=ready,
        )
    return message(
        "late.hopeless",
        "No plan can have it on time: with every furnace free it would come out {best:when}.",
        best=best,
    )


def _best_case(state: ProjectState, spec: Spec) -> datetime | None:
    """No plan ends it sooner: one piece, each step alone in an empty furnace, at the coolest that it allows."""
    evaluator, moment = state.evaluator, state.project.start
    route = route_of(state, spec.line.id)
    steps = [evaluator.specs[name] for name in route[: route.index(spec.line.id) + 1] if name in evaluator.specs]
    for step in steps:
        if any(state.project.charges[v.charge].on_floor for v in state.report.visits.get(step.line.id, ())):
            moment = min(moment, *(visit.loaded for visit in state.report.visits[step.line.id]))
        elif through := evaluator.problem.through.get(step.line.id):
            moment = max(state.project.start, min(moment, *(end for end, _ in through)) + step.gap_min)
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


def _causes(state: ProjectState, spec: Spec, visit: Visit) -> Iterator[Message]:
    """What keeps its charge from going in sooner."""
    charges, name = state.project.charges, state.name(visit.charge)
    charge, load = charges[visit.charge], state.report.loads[visit.charge]
    furnace = load.furnace
    ahead = [other for other in charges[: visit.charge] if other.furnace == charge.furnace]
    free = max((other.end for other in ahead), default=state.project.start)
    names: dict[str, Any] = {"furnace": furnace.name, "charge": name}
    if ahead:
        yield plural(
            "late.queue",
            "{furnace} runs {count:,} charge before {charge}, until {free:when}.",
            "{furnace} runs {count:,} charges before {charge}, until {free:when}.",
            count=len(ahead),
            free=free,
            **names,
        )
    waits = [wait for other, _ in load.contents for wait in _waits(state, other, visit)]
    own = max(_waits(state, spec, visit), key=itemgetter(0), default=None)
    longest = max(waits, key=itemgetter(0), default=None)
    if own and own[0] > state.project.start:
        yield own[1]
    if longest and longest[0] > max(free, own[0] if own else free):
        yield message("late.other_line", "{charge} waits for another of its lines.", **names).then(longest[1])
    able = max(free, longest[0]) if longest else free
    schedule = Schedule(state.evaluator, charges)
    heat = schedule.placement(charge.furnace, schedule.position_of(charge)).heat
    if heat and able < (cool := heat.cooled_to(furnace, loading_limit(load))) <= charge.loaded:
        able = cool
        yield message(
            "late.cooling",
            "{furnace} must first cool from {hot:temperature} to {limit:temperature}, which takes until {cool:when}.",
            hot=heat.celsius,
            limit=loading_limit(load),
            cool=cool,
            units=state.project.settings.units,
            **names,
        )
    is_cheaper = schedule.waits_for_cheap_hours(charge)
    if is_cheaper:
        yield message(
            "late.cheap_hours", "{charge} waits for cheap hours, and starts {start:when}.", start=charge.start, **names
        )
    if charge.fixed:
        yield _left_alone(charge, name)
    elif (floor := charge.not_before) and floor > able:
        yield message("late.not_before", "{charge} is set to go in no sooner than {floor:when}.", floor=floor, **names)
    elif able < charge.loaded and not is_cheaper and (stop := downtime_within(furnace, able, charge.loaded)):
        down: dict[str, Any] = names | {"begin": stop.begin, "end": stop.end}
        if stop.end:
            yield message("late.down", "{furnace} is down from {begin:when} to {end:when}.", **down)
        else:
            yield message("late.down_for_now", "{furnace} is down from {begin:when}.", **down)
    elif able < charge.loaded and not is_cheaper and not in_shift(furnace, able):
        yield message("late.shift", "Nobody is on shift to load {furnace} on {able:when}.", able=able, **names)
    names["wait"] = charge.start - charge.loaded
    if not is_cheaper and (shared := schedule.held_by(charge)):
        equipment, other = shared
        yield message(
            "late.equipment",
            "{charge} waits {wait:days} on the timer: {equipment} is needed for the charge "
            "that comes out of {other} on {end:when}.",
            equipment=equipment.name,
            other=other.furnace,
            end=other.end,
            **names,
        )
    elif not is_cheaper and charge.start > charge.loaded:
        yield message(
            "late.timer", "{charge} waits {wait:days} on the timer, so that it comes out in a shift.", **names
        )
    yield message("late.programme", "Its programme takes {time:days}.", time=charge.end - charge.start)


def _left_alone(charge: Charge, name: str) -> Message:
    facts: dict[str, Any] = {"charge": name, "loaded": charge.loaded}
    if charge.state == "pinned":
        return message("late.pinned", "{charge} is pinned, so planning leaves it at {loaded:when}.", **facts)
    if charge.state == "released":
        return message("late.released", "{charge} is released, so planning leaves it at {loaded:when}.", **facts)
    return message("late.running", "{charge} is running, so planning leaves it at {loaded:when}.", **facts)


def _waits(state: ProjectState, spec: Spec, visit: Visit) -> Iterator[tuple[datetime, Message]]:
    line = spec.line
    if spec.ready:
        yield (
            spec.ready,
            message("late.ready", "{line} is not ready until {ready:when}.", line=line.id, ready=spec.ready),
        )
    for arrival, paired, _ in pairs_of(state.evaluator, state.report, spec) if line.after else ():
        if arrival and paired and paired.charge == visit.charge:
            facts: dict[str, Any] = {"line": line.id, "before": line.after, "end": arrival.end, "rest": spec.gap_min}
            said = message("late.follows", "{line} follows {before}, which ends {end:when}.", **facts)
            if spec.gap_min:
                said = message(
                    "late.rests",
                    "{line} follows {before}, which ends {end:when}, and must then rest for {rest:days}.",
                    **facts,
                )
            yield arrival.end + spec.gap_min, said


def _remedy(mover: Mover, pick: Pick, due: datetime) -> Message:
    state = mover.state
    too_late = {None, *(charge.key for charge in state.project.charges if charge.end > due)}
    hopeful = [t for t in targets(state, [pick]) if t not in too_late and not is_plain_no(mover, [pick], t)]
    verdicts = (mover.move([pick], target) for target in hopeful[-_MOST_TRIES:])
    on_time = [(verdict, c) for verdict in verdicts if verdict.allowed and (c := verdict.charge) and c.end <= due]
    if not on_time:
        return message(
            "late.no_remedy",
            "No other charge or free gap has it on time: others would have to make way, or it needs another shift.",
        )
    verdict, charge = min(on_time, key=lambda entry: entry[0].cost_change)
    position = state.positions.get(charge.key)
    facts: dict[str, Any] = {"furnace": charge.furnace, "loaded": charge.loaded, "effect": verdict.effect}
    if charge.key == pick.source:
        said = message(
            "late.sooner", "It would be on time if its charge went in {loaded:when} on {furnace} ({effect}).", **facts
        )
    elif position is None:
        said = message("late.new_charge", "It would be on time in a new charge on {furnace} ({effect}).", **facts)
    else:
        facts["charge"] = state.name(position)
        said = message("late.other_charge", "It would be on time in {charge} ({effect}).", **facts)
    return said.then(*(flag.message for flag in verdict.flags))
