"""Putting whole orders on hold, and taking them off it."""

from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.route import route_of
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message


def is_on_hold(state: ProjectState, line: str) -> bool:
    """Whether any open step of its route is."""
    return any(spec.line.on_hold for spec in _open_steps(state, [line]))


def can_hold(state: ProjectState, line: str) -> bool:
    return any(not spec.line.on_hold for spec in _open_steps(state, [line]))


def hold_doubts(state: ProjectState, lines: Iterable[str]) -> Iterator[Message]:
    """What a hold can't stop, and the castings that it would leave hard."""
    charges, visits = state.project.charges, state.report.visits
    for spec in _open_steps(state, lines):
        name, before = spec.line.id, spec.line.after
        for charge in (charges[visit.charge] for visit in visits.get(name, ())):
            if charge.state == "running":
                yield message("held.running", "{line} is running in charge {number}.", line=name, number=charge.number)
            elif charge.on_floor:
                yield message(
                    "held.released",
                    "{line} stays in charge {number}, which is released, until you take it out there.",
                    line=name,
                    number=charge.number,
                )
        hardened = name in state.problem.through or any(charges[v.charge].on_floor for v in visits.get(before, ()))
        if hardened and spec.gap_max is not None:
            yield message(
                "held.gap",
                "{line} must follow {before} within {gap:days}. On hold it is not planned, and the pieces may crack.",
                line=name,
                before=before,
                gap=spec.gap_max,
            )


def with_hold(project: Project, lines: Iterable[str], held: bool) -> Project:
    """For every step of the lines' routes. Held pieces leave the drafts and the pinned charges."""
    state = state_of(project)
    routes = [route_of(state, line) for line in lines]
    steps = {step for route in routes for step in route}
    typed = {row.id for row in project.rows if row.id in steps and "on_hold" in row.edited}
    own = {step for route in routes if not typed.isdisjoint(route) for step in route}

    def changed(row: Row) -> Row:
        new = row.with_cell("on_hold", held)
        # The planner's own hold leaves no mark, or a later hold in the ERP's export would be overruled.
        return replace(new, edited=new.edited - {"on_hold"}) if not held and row.id in own and new is not row else new

    return with_rows(project, [changed(row) if row.id in steps else row for row in project.rows])


def _open_steps(state: ProjectState, lines: Iterable[str]) -> list[Spec]:
    specs = state.evaluator.specs
    steps = dict.fromkeys(step for line in lines for step in route_of(state, line))
    return [specs[step] for step in steps if step in specs]
