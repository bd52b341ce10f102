"""When a new order could ship: its whole route is fitted into the plan, and no other order becomes late by it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from threading import Event

from htcp_engine.errors import InputError
from htcp_engine.model.columns import Cells
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.project.state.route import route_of
from htcp_engine.project.state.verdict import Verdict, newly_late, pairs_of, require_unchanged
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY
from htcp_engine.text.message import Message, message, plural

_MOST_CHARGES = 40
_MOST_TRIES = 30


@dataclass(frozen=True, eq=False)
class Quote:
    basis: Project  # without the order
    order: str
    planned: ProjectState  # with the order in its charges
    lines: tuple[str, ...]  # its steps

    @property
    def ships(self) -> datetime:
        return max(visit.end for visit in self.planned.report.visits[self.lines[-1]])

    def cautions(self) -> Iterator[Message]:
        report, horizon = self.planned.report, self.planned.evaluator.horizon
        visits = [visit for line in self.lines for visit in report.visits[line]]
        due, light = report.specs[self.lines[-1]].due, {v.charge for v in visits if report.loads[v.charge].light}
        if due and self.ships > due:
            yield message("quote.late", "That is {late:days} after it is due.", late=self.ships - due)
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

    def made_from(self, project: Project) -> Project:
        require_unchanged(self.basis, project)
        return self.planned.project


def quote(project: Project, now: datetime, cells: Cells, stop: Event | None = None) -> Quote:
    """`cells` are those of an order row, which may name a recipe. InputError says why it can't be made."""
    name = str(cells.get("id", ""))
    if not name:
        raise InputError("The order needs a name.")
    if any(name in (row.id, row.order) for row in project.rows):
        raise InputError(f"There is an order called {name} already.")
    ordered = state_of(with_rows(project, (*project.rows, Row(dict(cells), edited=frozenset(cells)))))
    for position in range(len(project.rows), len(ordered.project.rows)):
        for cause in ordered.book.faults.get(position, {}).values():
            raise InputError(cause)
    steps = [ordered.book.lines[line] for line in route_of(ordered, ordered.project.rows[-1].id)]
    mover = Mover(ordered, now)
    lot, left = min(_largest_lot(mover, step) for step in steps), steps[0].quantity
    if left > lot * _MOST_CHARGES:
        raise InputError(f"It needs more than {_MOST_CHARGES} charges a step. Add it to the orders and press Plan.")
    while left:
        if stop and stop.is_set():
            raise InputError("It was stopped.")
        mover = _with_lot(mover, now, steps, min(lot, left))
        left -= min(lot, left)
    return Quote(project, name, mover.state, tuple(step.id for step in steps))


def _largest_lot(mover: Mover, step: Line) -> int:
    least = Pick(step.id, step.quantity if step.keep_together else 1)
    misfits = {new: mover.misfit([least], new) for new in map(NewCharge, mover.state.evaluator.furnaces)}
    if all(misfits.values()):
        raise InputError(" ".join(("No furnace can take it.", *(breach.text for breach in misfits.values() if breach))))
    return max(mover.room_for(step.id, new) for new, breach in misfits.items() if not breach)


def _with_lot(first: Mover, now: datetime, steps: Sequence[Line], pieces: int) -> Mover:
    """Each step as early as it can. Where one can't follow in time, the route begins again, that much later."""
    floor, refusal = first.present, ""
    for _ in range(_MOST_TRIES):
        mover, begun = first, None
        for step in steps:
            tried = list(_tries(mover, Pick(step.id, pieces), floor))
            fitting = [(c.end, v.cost_change, v) for v in tried if (c := v.charge) and _harmless(v, mover, steps)]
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
    raise InputError(f"No time was found for it. {refusal}".strip())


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


def _missed_by(verdict: Verdict, mover: Mover, step: Line) -> Iterator[timedelta]:
    evaluator = mover.state.evaluator
    spec = evaluator.specs[step.id]
    if verdict.report and spec.gap_max is not None:
        for arrival, visit, _ in pairs_of(evaluator, verdict.report, spec):
            if arrival and visit and visit.start > arrival.end + spec.gap_max:
                yield visit.start - arrival.end - spec.gap_max
