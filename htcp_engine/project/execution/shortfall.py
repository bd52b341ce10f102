"""When fewer pieces come out of a step than were planned, the charges that were to take them on shrink."""

from collections import Counter
from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.project import Project
from htcp_engine.project.orders.amend import with_pieces
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.calendar import first_unloading
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.heat import keeps_heat
from htcp_engine.rules.load import is_central
from htcp_engine.rules.routes import arrivals, pair_up
from htcp_engine.rules.schedule import Schedule
from htcp_engine.text.translation import tr

Cuts = Counter[tuple[int, str]]  # pieces, by the charge's position and the line


def without_missing(project: Project, end: datetime, missing: Mapping[str, int]) -> tuple[Charge, ...]:
    """The plan, less the later steps of the pieces that were to come out at `end` and did not. `missing` is by line.

    Released charges shrink too, since their sheets must not list castings that will never come; an empty one goes.
    """
    state = state_of(project)
    cuts: Cuts = Counter()
    for name, pieces in missing.items():
        _cut_followers(state, name, end, pieces, cuts)
    kept: list[Charge] = []
    for position, charge in enumerate(project.charges):
        left = ((part.id, part.quantity - cuts[position, part.id]) for part in charge.pieces)
        staying = tuple(Pieces(name, quantity) for name, quantity in left if quantity > 0)
        if staying:
            kept.append(
                charge
                if staying == charge.pieces
                else _shrunk(state.evaluator, Schedule(state.evaluator, kept), charge, staying)
            )
        elif charge.state == "running":
            raise InputError(
                tr(
                    "Charge {number} is running with the next step of these pieces. Abort it first.",
                    number=charge.number,
                )
            )
    return tuple(kept)


def _cut_followers(state: ProjectState, name: str, end: datetime, pieces: int, cuts: Cuts) -> None:
    if pieces <= 0 or name not in state.evaluator.followers:
        return
    follower, visits = state.evaluator.followers[name].line.id, state.report.visits
    queue = arrivals(state.problem.through.get(follower, ()), visits.get(name, ()))
    for arrival, visit, paired in reversed(list(pair_up(queue, visits.get(follower, ())))):
        if arrival and arrival.end == end and pieces:
            cut = min(pieces, paired)
            pieces -= cut
            if visit:
                cuts[visit.charge, follower] += cut
                _cut_followers(state, follower, visit.end, cut, cuts)


def _shrunk(evaluator: Evaluator, schedule: Schedule, charge: Charge, pieces: tuple[Pieces, ...]) -> Charge:
    """It goes in when it was to. One on the floor keeps its set point as well."""
    charge = replace(charge, pieces=pieces) if charge.on_floor else with_pieces(evaluator, charge, pieces)
    load = evaluator.load_of(charge)
    if len(load.contents) < len(pieces):
        return charge
    charge = replace(charge, typed=charge.typed or not is_central(load))
    if charge.state == "running":
        return charge
    run = schedule.run_time(load, charge.start)
    counted_on = schedule.uses or keeps_heat(load.furnace)  # other charges are timed by its end
    if not counted_on and first_unloading(load.furnace, load.cooling, charge.start + run) == charge.start + run:
        return replace(charge, end=charge.start + run)
    return replace(charge, start=max(charge.loaded, schedule.start_to_end(load, charge.end)))
