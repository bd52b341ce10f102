"""Planning again from now: the drafts are planned round what is fixed, and change only for a real gain."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from threading import Event
from typing import Any

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.project.execution.delays import gaps_in_danger, held_up, only_waits, postpone
from htcp_engine.project.execution.lifecycle import GRACE, own_spoiling, withdraw
from htcp_engine.project.planning.difference import PlanDifference, difference
from htcp_engine.project.planning.request import moved_on, with_plan
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.breach import Breach
from htcp_engine.search.run import Method, Progress
from htcp_engine.search.solve import solve
from htcp_engine.text.message import Message, message

_LINES_A_SECOND = 150
_LEAST_SECONDS, _MOST_SECONDS = 0.5, 10


@dataclass(frozen=True)
class Stuck:
    """A fixed charge that can't run as it stands. It was kept: only the planner knows what happened on the floor."""

    key: int
    name: Message
    cause: Message
    withdraw: bool = False  # whether that is the advice
    waits: bool = False  # it could simply go in later
    pressing: bool = True  # False where it has most likely just run, and has no results yet


@dataclass(frozen=True)
class Proposal:
    project: Project
    difference: PlanDifference
    alarms: tuple[Message, ...]
    stuck: tuple[Stuck, ...]


def plan_again(
    project: Project,
    now: datetime,
    *,
    withdrawn: Collection[int] = (),
    postponed: bool = False,
    method: Method = "hybrid",
    iterations: int | None = None,
    stop: Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Proposal:
    """`withdrawn` has the keys of released or pinned charges to make drafts again first.

    With `postponed`, the released charges that must wait for the one before are moved later first.
    """
    start = max(now, project.settings.planning.start or now)
    on_floor = withdraw(project, withdrawn)
    on_floor = postpone(on_floor, start) if postponed else on_floor
    facts = moved_on(on_floor, start)
    problem = state_of(facts).problem
    solution = solve(
        problem,
        method,
        seconds=None if iterations else waiting_time(problem),
        iterations=iterations,
        keep=[charge for charge in facts.charges if charge.fixed],
        start_from=[charge for charge in facts.charges if not charge.fixed],
        steady=True,
        stop=stop,
        progress=progress,
    )
    planned = with_plan(facts, start, solution.charges)
    # Delays are worked out from the old start, as `postpone` does: from the new one, none could have begun yet.
    stuck = tuple(_stuck_charges(planned, held_up(on_floor)))
    said = [notice for notice in solution.notices if notice.severity == "alarm"]
    in_danger = dict.fromkeys(alarm for _, alarm in gaps_in_danger(on_floor))
    alarms = (*said, *in_danger, *_route_alarms(planned, said), *_running_alarms(planned))
    return Proposal(planned, difference(project, planned), alarms, stuck)


def waiting_time(problem: Problem) -> float:
    """The seconds to search while the planner waits at a dialog."""
    return min(max(len(problem.lines) / _LINES_A_SECOND, _LEAST_SECONDS), _MOST_SECONDS)


def _route_alarms(project: Project, said: Sequence[Message]) -> Iterator[Message]:
    told = {notice.arg("line") for notice in said}
    for breach in state_of(project).report.breaches:
        if breach.message.severity == "alarm" and breach.line not in told:
            yield breach.message


def _running_alarms(project: Project) -> Iterator[Message]:
    for charge in project.charges:
        if charge.state == "running" and charge.end < project.start:
            yield message(
                "alarm.no_results",
                "Charge {number} has no results, and is taken to have come out {end:when}. "
                'If it is still in, choose "Runs late" for it and plan again.',
                "alarm",
                number=charge.number,
                end=charge.end,
            )
    for breach in state_of(project).report.breaches:
        if breach.kind == "downtime" and (charge := project.charges[breach.charge or 0]).state == "running":
            yield message(
                "alarm.running",
                "Charge {number} is running. {breach} Abort it, or record its results.",
                "alarm",
                number=charge.number,
                breach=breach.message,
            )


def _stuck_charges(project: Project, waiting: Mapping[int, Charge]) -> Iterator[Stuck]:
    state, now = state_of(project), project.start
    for position, charge in enumerate(project.charges):
        if charge.state not in ("pinned", "released"):
            continue
        facts: dict[str, Any] = {"charge": state.name(position), "furnace": charge.furnace}
        name = message("stuck.released", "{charge} (released, {furnace})", **facts)
        if charge.state == "pinned":
            name = message("stuck.pinned", "{charge} (pinned, {furnace})", **facts)
        maybe_run = charge.on_floor and charge.loaded < now
        breaches = state.report.breaches_of(position)
        others = [b for b in breaches if not (charge.key in waiting and only_waits(state, b))]
        if clash := _clash(others):
            yield Stuck(charge.key, name, clash.message, withdraw=not maybe_run)
        elif spoiling := own_spoiling(others):
            yield Stuck(charge.key, name, spoiling.message)
        elif (later := waiting.get(charge.key)) and later.end > now:
            cause = message(
                "stuck.waits",
                "It was to go in {loaded:when}, and must wait until {later:when}.",
                loaded=charge.loaded,
                later=later.loaded,
            )
            if later.loaded == charge.loaded:
                cause = message(
                    "stuck.waits_on_timer",
                    "It was to come out {end:when}, and must wait for shared equipment until {later:when}.",
                    end=charge.end,
                    later=later.end,
                )
            yield Stuck(charge.key, name, cause, waits=True)
        elif not maybe_run and (overdue := _overdue_behind(state, charge)):
            cause = message(
                "stuck.in_the_way", "{line} misses its maximum gap behind it. Withdraw it to make room.", line=overdue
            )
            yield Stuck(charge.key, name, cause)
        elif maybe_run and charge.loaded + GRACE < now:
            yield Stuck(charge.key, name, _taken_as_loaded(charge, now), pressing=False)


def _taken_as_loaded(charge: Charge, now: datetime) -> Message:
    if charge.end <= now:
        return message(
            "stuck.has_run",
            "It was to go in {loaded:when}, and is taken to have run. Withdraw it if it never went in.",
            "hint",
            loaded=charge.loaded,
        )
    return message(
        "stuck.is_in",
        "It was to go in {loaded:when}, and is taken to be in the furnace. Withdraw it if it never went in.",
        "hint",
        loaded=charge.loaded,
    )


def _overdue_behind(state: ProjectState, charge: Charge) -> str:
    """A line that waits too long for this charge's furnace."""
    for breach in state.report.breaches:
        if breach.kind == "too_late":
            taker = state.project.charges[breach.charge or 0]
            if taker.furnace == charge.furnace and taker.loaded > charge.loaded:
                return breach.line
    return ""


def _clash(breaches: list[Breach]) -> Breach | None:
    kinds = ("downtime", "busy", "equipment", "too_soon", "too_late", "not_ready", "on_hold", "pieces", "unknown")
    return next((breach for kind in kinds for breach in breaches if breach.kind == kind), None)
