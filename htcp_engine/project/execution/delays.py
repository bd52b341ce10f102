"""Released charges that are sound, but must wait because the charge before them comes out later than planned."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.project.editing.retime import loaded_at, retime
from htcp_engine.project.state.past import past_of
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.project.state.verdict import pairs_of
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import placement_breaches
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.heat import keeps_heat, loading_limit
from htcp_engine.rules.routes import Arrival, Visit, pair_up
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.settling import settle
from htcp_engine.text.message import Message, message

_OF_OTHERS = ("too_hot", "equipment")  # rules by which a charge waits beyond the end of another


def only_waits(state: ProjectState, breach: Breach) -> bool:
    """Whether time alone mends it: the furnace will be free and cool, the tank too, and the pieces are on their way."""
    charges = state.project.charges
    if breach.charge is None or not charges[breach.charge].on_floor:
        return False
    if breach.kind != "too_soon":
        return breach.kind in ("busy", *_OF_OTHERS)
    return all(
        arrival and (arrival.charge is None or charges[arrival.charge].on_floor)
        for arrival, visit, _ in pairs_of(state.evaluator, state.report, state.report.specs[breach.line])
        if visit and visit.charge == breach.charge
    )


def went_in_at(project: Project, charge: Charge, moment: datetime) -> Charge:
    """With the times that follow from that. A programme that was to wait on the timer still does."""
    start = max(moment, charge.start) if charge.start > charge.loaded else moment
    end, evaluator = start + (charge.end - charge.start), state_of(project).evaluator
    if (load := evaluator.load_of(charge)).is_whole and keeps_heat(load.furnace):
        # The furnace may have lost heat that the sheet counted on.
        ahead = [c for c in project.charges if c.on_floor and c.key != charge.key and c.loaded < charge.loaded]
        end = max(end, start + Schedule(evaluator, ahead).run_time(load, start))
    return replace(charge, planned=charge.sheet_times, loaded=moment, start=start, end=end)


def with_likely_times(project: Project, charge: Charge) -> Charge:
    """Those of its sheet, unless what is known of other charges shows that it went in later."""
    if charge.state != "released":
        return charge
    facts = [other for other in project.charges if other.state == "running"]
    waiting = [c for c in project.charges if c.state == "released" and c.loaded < charge.loaded]
    soonest = max(_furnace_free(project, charge), _pieces_there(state_of(project).evaluator, facts + waiting, charge))
    soonest = _cool_enough(state_of(project).evaluator, facts, charge, soonest)
    return went_in_at(project, charge, soonest) if soonest > charge.loaded else charge


def held_up(project: Project) -> dict[int, Charge]:
    """The released charges that must wait, by key, at the first times that they can go in. They keep their order."""
    evaluator, moved = state_of(project).evaluator, {}
    ahead = [charge for charge in project.charges if charge.state == "running"]
    free: dict[str, datetime] = {}
    for charge in project.charges:
        if charge.state != "released":
            continue
        queue = free.get(charge.furnace, charge.loaded)
        soonest = max(queue, _furnace_free(project, charge), _pieces_there(evaluator, ahead, charge))
        if soonest > charge.loaded or _waits_for_others(evaluator, ahead, charge):
            timed = settle(evaluator, [*ahead, loaded_at(charge, soonest)], {charge.key})
            charge = moved[charge.key] = next(one for one in timed if one.key == charge.key)
        ahead.append(charge)
        free[charge.furnace] = charge.end
    return moved


def gaps_in_danger(project: Project) -> Iterator[tuple[int, Message]]:
    """The key of each held-up charge whose wait costs a line its maximum gap, and a sentence that says so."""
    state, moved = state_of(project), held_up(project)
    if not moved:
        return
    missed = {breach.line for breach in state.report.breaches if breach.kind == "too_late"}
    later = [moved.get(charge.key, charge) for charge in project.charges]
    for breach in state.evaluator.evaluate(later).breaches:
        if breach.kind == "too_late" and breach.line not in missed and (taker := later[breach.charge or 0]).on_floor:
            said = message(
                "alarm.gap_in_danger",
                "{line} will miss its maximum gap: charge {number} must wait until {loaded:when}.",
                "alarm",
                line=breach.line,
                number=taker.number,
                loaded=taker.loaded,
            )
            yield taker.key, said


def postpone(project: Project, now: datetime) -> Project:
    """Move the held-up charges later. They keep their numbers, and the drafts make way."""
    moved = held_up(project)
    if not moved:
        return project
    charges = [moved.get(charge.key, charge) for charge in project.charges]
    return carry_over(replace(project, charges=retime(state_of(project).evaluator, charges, (), now)), project)


def _furnace_free(project: Project, charge: Charge) -> datetime:
    """By the running charge and the last recorded one, where they took its place or were to come before it."""
    facts = [other for other in project.charges if other.state == "running" and other.furnace == charge.furnace]
    if last := past_of(project.history).last.get(charge.furnace):
        facts.append(last.charge)
    ends = (other.end for other in facts if other.loaded < charge.end or other.sheet_times[0] < charge.loaded)
    return max((charge.loaded, *ends))


def _cool_enough(evaluator: Evaluator, facts: Sequence[Charge], charge: Charge, moment: datetime) -> datetime:
    load = evaluator.load_of(charge)
    heat = Schedule(evaluator, facts).heat_at(load.furnace, moment) if load.furnace.idle_cooling_c_per_h else None
    return max(moment, heat.cooled_to(load.furnace, loading_limit(load))) if heat else moment


def _waits_for_others(evaluator: Evaluator, ahead: Sequence[Charge], charge: Charge) -> bool:
    """For its furnace to cool, or for shared equipment."""
    if not (evaluator.settings.equipment or evaluator.furnaces[charge.furnace].idle_cooling_c_per_h):
        return False
    schedule = Schedule(evaluator, [*ahead, charge])
    placed = schedule.placement(charge.furnace, schedule.position_of(charge))
    return any(breach.kind in _OF_OTHERS for breach in placement_breaches(placed))


def _pieces_there(evaluator: Evaluator, ahead: Sequence[Charge], charge: Charge) -> datetime:
    moments = [charge.loaded]
    for spec, pieces in evaluator.load_of(charge).contents:
        line = spec.line
        if not line.after:
            continue
        queue = [Arrival(end, n) for end, n in evaluator.problem.through.get(line.id, ())]
        queue += (Arrival(c.end, part.quantity) for c in ahead for part in c.pieces if part.id == line.after)
        taken = sum(part.quantity for c in ahead for part in c.pieces if part.id == line.id)
        wanted = Visit(charge.loaded, charge.start, charge.end, taken + pieces, 0)
        pairs = pair_up(sorted(queue, key=lambda arrival: arrival.end), [wanted])
        moments += (arrival.end + spec.gap_min for arrival, visit, _ in pairs if arrival and visit)
    return max(moments)
