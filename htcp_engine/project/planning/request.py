"""From a project to a planning method's question, and from its answer back to a project."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Problem
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.amend import with_charges
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.start import next_start
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.settling import settle, settle_with_pins, short_of_heat


@dataclass(frozen=True)
class Request:
    problem: Problem
    keep: tuple[Charge, ...]
    drafts: tuple[Charge, ...]


def new_project(settings: Settings, now: datetime) -> Project:
    return Project(settings=settings, start=settings.planning.start or now)


def moved_on(project: Project, start: datetime) -> Project:
    """The project at a new start. Pins that the clock has overtaken keep their loads, and go in as soon as they can."""
    if start == project.start:
        return project
    project = replace(project, start=start)
    evaluator, fixed = state_of(project).evaluator, [charge for charge in project.charges if charge.fixed]
    breaches = evaluator.evaluate(fixed).breaches
    busy = {fixed[breach.charge or 0].key for breach in breaches if breach.kind in ("busy", "too_hot", "equipment")}
    pinned = {charge.key for charge in fixed if charge.state == "pinned"}
    if busy.isdisjoint(pinned):
        return project
    drafts = (charge for charge in project.charges if not charge.fixed)
    return replace(project, charges=in_running_order((*settle(evaluator, fixed, pinned), *drafts)))


def request(project: Project, now: datetime) -> Request:
    project = moved_on(project, next_start(project, now))
    evaluator, keep = state_of(project).evaluator, tuple(charge for charge in project.charges if charge.fixed)
    if any(charge.state == "pinned" for charge in short_of_heat(evaluator, keep)):
        # It counts on the heat of drafts, which a search keeps to. But the new start may have overtaken those.
        keep = tuple(charge for charge in settle_with_pins(evaluator, project.charges) if charge.fixed)
    return Request(state_of(project).problem, keep, tuple(charge for charge in project.charges if not charge.fixed))


def with_plan(project: Project, start: datetime, charges: Sequence[Charge]) -> Project:
    """The project with a method's answer, which has the kept charges in it."""
    if start != project.start or project.new_lines:
        project = replace(project, start=start, new_lines=())
    return with_charges(project, charges)
