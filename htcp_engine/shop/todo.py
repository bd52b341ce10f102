"""What needs the planner now. A shop that only prints sheets for one furnace is not asked for results."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal, get_args

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.model.units import count, when
from htcp_engine.rules.routes import Arrival
from htcp_engine.rules.spec import Spec
from htcp_engine.shop.breakdown import breakdown_of
from htcp_engine.shop.life import GRACE, SPOILING
from htcp_engine.shop.planning import next_start
from htcp_engine.shop.revisions import needs_reprint
from htcp_engine.shop.standing import Standing, standing
from htcp_engine.shop.verdict import pairs_of, some_of

Severity = Literal["urgent", "warning", "hint"]
Command = Literal[
    "plan_again", "release_selected", "mark_started", "record_results", "print_sheets", "withdraw", "furnace_down"
]

_NEAR = timedelta(hours=4)
_BUTTONS: dict[Command, str] = {
    "plan_again": "Plan again",
    "release_selected": "Release",
    "mark_started": "Mark as started…",
    "record_results": "Record results…",
    "print_sheets": "Print…",
    "withdraw": "Withdraw…",
    "furnace_down": "Back in use…",
}


@dataclass(frozen=True)
class Todo:
    text: str
    severity: Severity
    command: Command  # deals with it, once the charges are selected
    keys: tuple[int, ...] = ()

    @property
    def button(self) -> str:
        return _BUTTONS[self.command]


def things_to_do(project: Project, now: datetime) -> list[Todo]:
    """The most urgent first."""
    state = standing(project)
    checks = (_deadlines, _unsound_releases, _furnaces_down, _reprints, _results_due, _stale_plan)
    found = dict.fromkeys(todo for check in checks for todo in check(state, now))
    return sorted(found, key=lambda todo: get_args(Severity).index(todo.severity))


def _deadlines(state: Standing, now: datetime) -> Iterator[Todo]:
    """Of pieces that are hardened, or are being hardened, and must be tempered in time."""
    charges, found = state.project.charges, []
    started = {part.id for charge in charges if charge.on_floor for part in charge.pieces}
    for before, spec in state.evaluator.followers.items():
        if spec.gap_max is None or not (before in started or spec.line.id in state.problem.through):
            continue
        for arrival, visit, _ in pairs_of(state.evaluator, state.report, spec):
            if arrival and (arrival.charge is None or charges[arrival.charge].on_floor):
                taker = charges[visit.charge] if visit else None
                if todo := _deadline(spec, arrival, arrival.end + spec.gap_max, taker, now):
                    found.append((arrival.end + spec.gap_max, todo))
    yield from (todo for _, todo in sorted(found, key=lambda entry: entry[0]))


def _deadline(spec: Spec, arrival: Arrival, by: datetime, taker: Charge | None, now: datetime) -> Todo | None:
    step = f"{spec.line.id} ({spec.line.treatment})" if spec.line.treatment else spec.line.id
    must = f"{step} had to start by {when(by)}" if by < now else f"{step} must start by {when(by)}"
    if taker is None:
        return None if spec.line.on_hold and by < now else Todo(f"{must}, and is in no charge.", "urgent", "plan_again")
    if not taker.on_floor:
        if taker.loaded + GRACE < now or taker.start > by > now + _NEAR:
            return Todo(f"{must}, but is planned for {when(taker.start)}.", "urgent", "plan_again", (taker.key,))
        if by <= now + _NEAR or taker.start > by:
            severity: Severity = "urgent" if by < max(now + GRACE, taker.start) else "warning"
            return Todo(f"{must}, and its charge is not released.", severity, "release_selected", (taker.key,))
    # Where the step before has no results either, the planner is behind with the records, not the shop with the work.
    elif taker.state == "released" and arrival.charge is None and by <= now + GRACE and taker.loaded <= now < taker.end:
        text = f"{must}. Has charge {taker.number} gone in?"
        return Todo(text, "urgent" if by < now else "warning", "mark_started", (taker.key,))
    elif taker.state == "released" and taker.start > by and taker.loaded > now:
        text = f"{must}, but charge {taker.number} starts {when(taker.start)}. Tell the floor."
        return Todo(text, "warning", "plan_again", (taker.key,))
    return None


def _unsound_releases(state: Standing, now: datetime) -> Iterator[Todo]:
    for breach in state.report.breaches:
        if breach.charge is None or breach.kind == "must_follow":
            continue
        charge = state.project.charges[breach.charge]
        if charge.state == "released" and charge.end > now:
            if breach.kind in SPOILING:
                yield Todo(
                    f"Charge {charge.number} is released, but {breach.text}", "urgent", "withdraw", (charge.key,)
                )
            elif breach.kind == "busy" and charge.loaded + GRACE > now:
                text = f"Charge {charge.number} can't go in as released: {breach.text}"
                yield Todo(text, "warning", "plan_again", (charge.key,))


def _furnaces_down(state: Standing, now: datetime) -> Iterator[Todo]:
    hit = [state.project.charges[b.charge or 0] for b in state.report.breaches if b.kind == "downtime"]
    for furnace in state.project.settings.furnaces:
        stop = breakdown_of(furnace, now)
        keys = tuple(charge.key for charge in hit if charge.furnace == furnace.name and charge.end > now)
        if keys:
            yield Todo(
                f"{furnace.name} is down, with {count(len(keys), 'charge')} on it.", "urgent", "plan_again", keys
            )
        elif stop and stop.end is None:
            yield Todo(f"{furnace.name} is down from {when(stop.begin)} until further notice.", "hint", "furnace_down")


def _reprints(state: Standing, now: datetime) -> Iterator[Todo]:
    changed = [c for c in state.project.charges if needs_reprint(c) and (c.end > now or c.state == "running")]
    if changed:
        have = "has" if len(changed) == 1 else "have"
        text = f"{_named(changed)} {have} changed since printing. Print again, and take the old paper back."
        yield Todo(text, "warning", "print_sheets", tuple(charge.key for charge in changed))


def _results_due(state: Standing, now: datetime) -> Iterator[Todo]:
    project = state.project
    keeps_records = project.history or any(charge.state == "running" for charge in project.charges)
    over = sorted((c for c in project.charges if c.on_floor and c.end <= now), key=lambda charge: charge.end)
    if over and (keeps_records or len(project.settings.furnaces) > 1):
        more = f" So should {len(over) - 1:,} more." if len(over) > 1 else ""
        text = f"Charge {over[0].number} should have come out {when(over[0].end)}.{more}"
        yield Todo(text, "warning" if keeps_records else "hint", "record_results", (over[0].key,))


def _stale_plan(state: Standing, now: datetime) -> Iterator[Todo]:
    project = state.project
    start = next_start(project, now)
    missed = [charge for charge in project.charges if not charge.on_floor and charge.loaded + GRACE < start]
    if missed and (project.history or project.start.date() < start.date()):
        text = f"The plan is out of date: a charge that was to go in {when(missed[0].loaded)} was never released."
        yield Todo(text, "warning" if project.history else "hint", "plan_again")


def _named(charges: list[Charge]) -> str:
    return f"Charge{'s' * (len(charges) > 1)} {some_of([str(charge.number) for charge in charges])}"
