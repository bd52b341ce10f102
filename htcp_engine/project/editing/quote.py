"""When a new order could ship: its whole route is fitted into the plan, and no other order becomes late by it."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from threading import Event

from htcp_engine.errors import InputError
from htcp_engine.explain.estimate import estimated_ends
from htcp_engine.model.columns import Cells
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.state.ledger import testing_days
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.route import route_of
from htcp_engine.project.state.verdict import Verdict, breach_identities, newly_late, pairs_of, require_unchanged
from htcp_engine.rules.constraints import ROUTE_RULES
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY, as_due
from htcp_engine.rules.testing import tested_by
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences

_MOST_CHARGES = 40
_MOST_TRIES = 30


@dataclass(frozen=True, eq=False)
class Quote:
    basis: Project  # without the order
    order: str
    ordered: Project  # with the order, which waits
    planned: ProjectState  # with the order in its charges
    lines: tuple[str, ...]  # its steps

    keeps_rules: bool  # whether those charges do. If not, the order is added without them
    estimate: datetime | None = None  # and is then thought to be out by this

    @property
    def out(self) -> datetime:
        return max(visit.end for visit in self.planned.report.visits[self.lines[-1]])

    @property
    def ships(self) -> datetime:
        """After any days of testing."""
        return tested_by(self.out, testing_days(self.ordered)[self.lines[-1]])

    @property
    def misses_date(self) -> bool:
        due = self.planned.report.specs[self.lines[-1]].due
        return due is not None and max(self.out, self.estimate or self.out) > due

    def cautions(self) -> Iterator[Message]:
        report, horizon = self.planned.report, self.planned.evaluator.horizon
        visits = [visit for line in self.lines for visit in report.visits[line]]
        due, light = report.specs[self.lines[-1]].due, {v.charge for v in visits if report.loads[v.charge].light}
        if self.ships != self.out:
            yield message(
                "quote.tested", "With its days of testing, it could ship {day:day}.", "hint", day=as_due(self.ships)
            )
        if due and self.out > due:
            if self.ships == self.out:
                yield message("quote.late", "That is {late:days} after it is due.", late=self.out - due)
            else:
                yield message(
                    "quote.late_tested", "It comes out {late:days} too late for its due date.", late=self.out - due
                )
        if light:
            yield plural(
                "quote.light",
                "It takes {count:,} charge under the minimum load.",
                "It takes {count:,} charges under the minimum load.",
                count=len(light),
            )
        if any(visit.loaded >= horizon for visit in visits):
            yield message(
                "quote.past_end",
                "It runs past the plan's end, {end:when}, where waiting orders may compete with it.",
                end=horizon,
            )
        if not self.keeps_rules:
            yield message("quote.waits", "Those charges would break a rule, so it is added as a waiting order.")
        if self.estimate and self.estimate.date() != self.out.date():
            yield message("quote.estimate", "The estimate for it is then {day:day}.", day=self.estimate)

    def made_from(self, project: Project) -> Project:
        require_unchanged(self.basis, project)
        return self.planned.project if self.keeps_rules else self.ordered


def quote(project: Project, now: datetime, cells: Cells, stop: Event | None = None) -> Quote:
    """`cells` are those of an order row, which may name a recipe. InputError says why it can't be made."""
    name = str(cells.get("id", ""))
    if not name:
        raise InputError(tr("The order needs a name."))
    if any(name in (row.id, row.order) for row in project.rows):
        raise InputError(tr("There is an order called {name} already.", name=name))
    ordered = state_of(with_rows(project, (*project.rows, Row(dict(cells), edited=frozenset(cells)))))
    for position in range(len(project.rows), len(ordered.project.rows)):
        for cause in ordered.book.faults.get(position, {}).values():
            raise InputError(cause)
    steps = [ordered.book.lines[line] for line in route_of(ordered, ordered.project.rows[-1].id)]
    mover = Mover(ordered, now)
    lot, pieces = min(_largest_lot(mover, step) for step in steps), steps[0].quantity
    if pieces > lot * _MOST_CHARGES:
        raise InputError(
            tr("It needs more than {most} charges a step. Add it to the orders and press Plan.", most=_MOST_CHARGES)
        )

    def fitted(lawful: bool) -> ProjectState:
        placed = mover
        for done in range(0, pieces, lot):
            if stop and stop.is_set():
                raise InputError(tr("It was stopped."))
            placed = _with_lot(placed, now, steps, min(lot, pieces - done), lawful)
        return placed.state

    lines, planned = tuple(step.id for step in steps), fitted(lawful=False)
    if _newly_broken(ordered.report, planned.report):
        with suppress(InputError):  # there may be no such place
            planned = fitted(lawful=True)
    if not _newly_broken(ordered.report, planned.report):
        return Quote(project, name, ordered.project, planned, lines, keeps_rules=True)
    estimate = estimated_ends(ordered.evaluator, ordered.report).get(lines[-1])
    return Quote(project, name, ordered.project, planned, lines, keeps_rules=False, estimate=estimate)


def _newly_broken(before: Report, after: Report) -> set[str]:
    """The ids of the rules. The board lets a planner break some by hand, but a quote must not do so unasked."""
    return {kind for kind, _, _ in breach_identities(after) - breach_identities(before)}


def _largest_lot(mover: Mover, step: Line) -> int:
    least = Pick(step.id, step.quantity if step.keep_together else 1)
    misfits = {new: mover.misfit([least], new) for new in map(NewCharge, mover.state.evaluator.furnaces)}
    if all(misfits.values()):
        raise InputError(
            sentences(tr("No furnace can take it."), *(breach.text for breach in misfits.values() if breach))
        )
    return max(mover.room_for(step.id, new) for new, breach in misfits.items() if not breach)


def _with_lot(first: Mover, now: datetime, steps: Sequence[Line], pieces: int, lawful: bool) -> Mover:
    """Each step as early as it can. Where one can't follow in time, the route begins again, that much later.

    If it must be `lawful`, no charge may become too light, or go in after the plan's end.
    """
    floor, refusal = first.present, ""
    for _ in range(_MOST_TRIES):
        mover, begun = first, None
        for step in steps:
            tried = list(_tries(mover, Pick(step.id, pieces), floor))
            fitting = [(c.end, v.cost_change, v) for v in tried if (c := v.charge) and _harmless(v, mover, steps)]
            if lawful:
                fitting = [entry for entry in fitting if _is_lawful(entry[2], mover)]
            if not fitting:
                break
            chosen = min(fitting, key=lambda entry: entry[:2])[2]
            begun = begun or chosen.charge
            mover = Mover(ProjectState(chosen.made(), first.state.book, first.state.evaluator), now)
        else:
            return mover
        refusal = next((verdict.refusal.text for verdict in reversed(tried) if verdict.refusal), refusal)
        misses = [miss for verdict in tried for miss in _missed_by(verdict, first, step)]
        floor = (begun.loaded + max(HOUR, min(misses, default=HOUR))) if begun else floor + DAY
        if lawful and (not begun or floor >= first.state.evaluator.horizon):
            break
    raise InputError(sentences(tr("No time was found for it."), refusal))


def _tries(mover: Mover, pick: Pick, floor: datetime) -> Iterator[Verdict]:
    drafts = (c.key for c in mover.state.project.charges if not c.fixed and c.loaded >= floor)
    new = (NewCharge(name, floor) for name in mover.state.evaluator.furnaces)
    places: tuple[int | NewCharge, ...] = (*drafts, *new)
    for target in places:
        if not mover.misfit([pick], target):
            yield mover.move([pick], target)


def _harmless(verdict: Verdict, mover: Mover, steps: Sequence[Line]) -> bool:
    if not verdict.allowed or verdict.report is None:
        return False
    return set(newly_late(mover.state.report, verdict.report)) <= {step.id for step in steps}


def _is_lawful(verdict: Verdict, mover: Mover) -> bool:
    """A route is incomplete until its last step is placed, so its rules are judged at the end."""
    return verdict.report is not None and _newly_broken(mover.state.report, verdict.report) <= set(ROUTE_RULES)


def _missed_by(verdict: Verdict, mover: Mover, step: Line) -> Iterator[timedelta]:
    evaluator = mover.state.evaluator
    spec = evaluator.specs[step.id]
    if verdict.report and spec.gap_max is not None:
        for arrival, visit, _ in pairs_of(evaluator, verdict.report, spec):
            if arrival and visit and visit.start > arrival.end + spec.gap_max:
                yield visit.start - arrival.end - spec.gap_max
