"""The life of a charge on its way to the furnace: released, withdrawn, started, overrunning."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Entries
from htcp_engine.model.project import Project
from htcp_engine.project.editing.retime import retime
from htcp_engine.project.execution.delays import went_in_at, with_likely_times
from htcp_engine.project.execution.earliest import with_earliest
from htcp_engine.project.execution.surveys import survey_doubts, with_survey
from htcp_engine.project.state.as_released import with_present_sheet
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.routes import arrivals, pair_up
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.settling import short_of_heat
from htcp_engine.text.message import Message, message
from htcp_engine.text.translation import tr

GRACE = timedelta(hours=1)  # a charge that is no later than this is simply being loaded or unloaded
SPOILING = frozenset(rule.id for rule in RULES.values() if rule.spoils)


def own_spoiling(breaches: Iterable[Breach]) -> Breach | None:
    """The first that would spoil castings in this charge. A missing next step is mended by planning one."""
    return next((breach for breach in breaches if breach.kind in SPOILING and breach.kind != "must_follow"), None)


@dataclass(frozen=True)
class Objections:
    """To releasing some charges. Each begins with a charge's name."""

    refusals: tuple[Message, ...]  # it would spoil castings
    doubts: tuple[Message, ...]  # the planner may overrule these


def charge_with(project: Project, key: int) -> Charge:
    for charge in project.charges:
        if charge.key == key:
            return charge
    raise InputError(tr("That charge is no longer in the plan."))


def earlier_steps(project: Project, keys: Collection[int]) -> tuple[int, ...]:
    """The charges not yet released that the pieces of these must go through first."""
    links = [(later, earlier) for earlier, later in _links(state_of(project)) if not earlier.on_floor]
    return _reached(project, keys, links)


def later_steps(project: Project, keys: Collection[int]) -> tuple[int, ...]:
    """The released charges that take their pieces from these."""
    links = [(earlier, later) for earlier, later in _links(state_of(project)) if later.state == "released"]
    return _reached(project, keys, links)


def objections(project: Project, keys: Collection[int], now: datetime | None = None) -> Objections:
    state = state_of(project)
    chosen = [p for p, charge in enumerate(project.charges) if charge.key in keys and not charge.on_floor]
    refusals, doubts = list[Message](), list[Message]()
    for key in earlier_steps(project, keys):
        name = state.name(state.positions[key])
        refusals.append(
            message("release.earlier_step", "{charge} holds an earlier step, and must be released too.", charge=name)
        )
    short = short_of_heat(state.evaluator, [c for c in project.charges if c.on_floor or c.key in keys])
    for position in chosen:
        name, charge = state.name(position), project.charges[position]
        if charge in short and not state.report.breaches_of(position):
            doubts.append(
                message(
                    "release.heat",
                    "{charge}: it counts on the heat of the charge before it in {furnace}, which is not released.",
                    charge=name,
                    furnace=charge.furnace,
                )
            )
        for breach in state.report.breaches_of(position):
            (refusals if breach.kind in SPOILING else doubts).append(_of_charge(name, breach))
        doubts += (_of_charge(name, breach) for breach in _late_followers(state, charge))
        doubts += survey_doubts(name, charge, project.settings)
        if now and charge.end <= now:
            passed = message(
                "release.passed",
                "{charge}: it was planned for {loaded:when}, which has passed.",
                charge=name,
                loaded=charge.loaded,
            )
            doubts.append(passed)
    return Objections(tuple(refusals), tuple(doubts))


def _of_charge(name: str, breach: Breach) -> Message:
    return message("release.breach", "{charge}: {breach}", charge=name, breach=breach.message)


def release(project: Project, keys: Collection[int], *, overrule: bool = False) -> Project:
    """Give the charges their numbers, in running order. `overrule` lets through broken rules that spoil nothing."""
    against = objections(project, keys)
    if causes := against.refusals or (() if overrule else against.doubts):
        raise InputError("\n".join((tr("Nothing was released."), *(cause.text for cause in causes))))
    numbers = count(project.last_number + 1)
    charges = (
        with_survey(replace(charge, state="released", number=next(numbers), survey=None), project.settings)
        if charge.key in keys and not charge.on_floor
        else charge
        for charge in with_earliest(project, keys).charges
    )
    return carry_over(replace(project, charges=tuple(charges)), project)


def mark_printed(project: Project, keys: Collection[int], now: datetime | None = None) -> Project:
    """Their present revisions are on paper. Drafts among them are passed over."""
    for charge in project.charges:
        if charge.key in keys and not (now and charge.end <= now):  # it can't have run by a sheet that is so late
            project = with_present_sheet(project, charge)
    charges = (replace(c, printed=c.revision) if c.key in keys and c.on_floor else c for c in project.charges)
    return carry_over(replace(project, charges=tuple(charges)), project)


def withdraw(project: Project, keys: Collection[int]) -> Project:
    """Make released or pinned charges drafts again, with the released steps that follow. Their numbers are spent."""
    for charge in project.charges:
        if charge.key in keys and charge.state == "running":
            raise InputError(tr("Charge {number} is running. Abort it, or record its results.", number=charge.number))
    released = [charge.key for charge in project.charges if charge.key in keys and charge.on_floor]
    taken_back = {*keys, *later_steps(project, released)}
    charges = (
        replace(charge, state="draft", number=None, revision=0, issued="", printed=0, entries=Entries(), earliest=None)
        if charge.key in taken_back
        else charge
        for charge in project.charges
    )
    return replace(project, charges=tuple(charges))


def mark_started(project: Project, key: int, at: datetime) -> Project:
    charge = charge_with(project, key)
    if charge.state != "released":
        raise InputError(tr("Only a released charge can be started."))
    return _running(project, went_in_at(project, charge, at))


def overrun(project: Project, key: int, end: datetime) -> Project:
    """It is in the furnace, and will come out at `end`."""
    charge = charge_with(project, key)
    if not charge.on_floor:
        raise InputError(tr("Only a released or running charge can overrun."))
    charge = with_likely_times(project, charge)
    if end <= charge.start:
        raise InputError(
            tr(
                "Charge {number} can't end before its programme starts, {start:when}.",
                number=charge.number,
                start=charge.start,
            )
        )
    return _running(project, replace(charge, planned=charge.sheet_times, end=end))


def _running(project: Project, charge: Charge) -> Project:
    for other in project.charges:
        if other.state == "running" and other.furnace == charge.furnace and other.key != charge.key:
            raise InputError(
                tr(
                    "Charge {number} is still running in {furnace}. Record its results first.",
                    number=other.number,
                    furnace=other.furnace,
                )
            )
    running = replace(charge, state="running")
    charges = in_running_order([running if other.key == charge.key else other for other in project.charges])
    return replace(project, charges=retime(state_of(project).evaluator, charges, (), charge.loaded))


def _links(state: ProjectState) -> Iterator[tuple[Charge, Charge]]:
    """Pairs of charges: pieces come out of the first and go into the second."""
    visits, charges = state.report.visits, state.project.charges
    for before, spec in state.evaluator.followers.items():
        if before in visits and spec.line.id in visits:
            queue = arrivals(state.problem.through.get(spec.line.id, ()), visits[before])
            for arrival, visit, _ in pair_up(queue, visits[spec.line.id]):
                if arrival and visit and arrival.charge is not None:
                    yield charges[arrival.charge], charges[visit.charge]


def _reached(project: Project, keys: Collection[int], links: list[tuple[Charge, Charge]]) -> tuple[int, ...]:
    found = set(keys)
    while more := {to.key for origin, to in links if origin.key in found} - found:
        found |= more
    return tuple(charge.key for charge in project.charges if charge.key in found and charge.key not in keys)


def _late_followers(state: ProjectState, charge: Charge) -> Iterator[Breach]:
    followers = state.evaluator.followers
    following = {followers[part.id].line.id for part in charge.pieces if part.id in followers}
    return (breach for breach in state.report.breaches if breach.kind == "too_late" and breach.line in following)
