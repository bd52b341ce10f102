"""Each order as the office is asked about it: where it is, when it will be out, and whether that is late."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from htcp_engine.explain.estimate import estimated_ends
from htcp_engine.explain.obstacles import obstacle
from htcp_engine.model.clock import same_clock
from htcp_engine.model.line import Line
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.model.words import Word
from htcp_engine.project.state.book import order_of
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.project.state.ledger import testing_days
from htcp_engine.project.state.past import NOTHING, past_of
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.spec import DAY, deadline, due_date
from htcp_engine.rules.testing import out_by, tested_by
from htcp_engine.text.message import Message, message, plural

Stage = Literal["fault", "on_hold", "no_furnace", "running", "released", "planned", "waiting", "awaiting_test", "done"]

_SHIFT = DAY / 3


@dataclass(frozen=True, slots=True)
class OrderStatus:
    """An order is a line, or the lines of one route with their re-treatments."""

    id: str
    lines: tuple[str, ...]  # its steps, finished or not
    customer: str
    customer_order: str
    part: str
    description: str
    quantity: int
    stage: Stage
    where: Message  # the stage in words, with the step and the charge
    finish: datetime | None  # when its last piece leaves its last step. None: a fault, on hold, or no furnace
    planned: bool  # every piece is done or in a charge. Otherwise `finish` is an estimate
    ships: datetime | None  # `finish`, and then its days of testing
    due: date | None  # as the planner states it
    late: bool  # in the plan, in the history, or by the estimate
    likely_late: bool  # only by the estimate, so a later plan may yet have it on time
    why: Message | None  # it is late, or has no `finish`


@cache_by_identity
def order_statuses(project: Project) -> tuple[OrderStatus, ...]:
    """In the order of the rows. Cheap to ask for again."""
    state = state_of(project)
    rows: dict[str, list[Row]] = {}
    for row in project.rows:
        if row.id:
            rows.setdefault(order_of(project.rows, row.id), []).append(row)
    reader = _Reader(state)
    return tuple(reader.status(order, own) for order, own in rows.items())


class _Reader:
    def __init__(self, state: ProjectState) -> None:
        self._state, self._report = state, state.report
        self._estimates = estimated_ends(state.evaluator, state.report)
        self._past, self._testing = past_of(state.project.history), testing_days(state.project)
        self._faulty = {state.project.rows[position].id for position in state.book.faults}

    def status(self, order: str, rows: Sequence[Row]) -> OrderStatus:
        state, report = self._state, self._report
        names = tuple(dict.fromkeys(row.id for row in rows))
        lines = [state.book.lines[name] for name in names if name in state.book.lines]
        waiting = [name for name in names if name in report.waiting]
        stuck = [name for name in waiting if name not in self._estimates]
        sound = len(lines) == len(names) and self._faulty.isdisjoint(names)
        ends = {line.id: end for line in lines if (end := max(self._ends(line.id), default=None))}
        finish = max(ends.values(), default=None) if sound and not stuck else None
        dues = {line.id: due for line in lines if (due := due_date(line, state.project.start))}
        in_plan = order in state.late_orders
        # A step that is finished counts only once the whole order is: the plan no longer knows of it.
        open_steps = [name for name in names if name in report.specs]
        missed = [
            name
            for name in open_steps or names
            if finish and name in dues and name in ends and ends[name] > self._out_by(name, dues[name])
        ]
        why: Message | None = None
        if not sound:
            stage: Stage = "fault"
            where, why = message("where.fault", "Not planned"), message("why.fault", "Its row has a fault.")
        elif stuck:
            stage, where, why = self._stuck(stuck)
        else:
            stage, where = self._where(open_steps, names)
            if awaiting := sum(self._past.sums.get(name, NOTHING).awaiting for name in names):
                stage, where = _with_tests(stage, where, awaiting)
            if in_plan or missed:
                why = self._why_late(min(state.late_orders.get(order) or missed, key=names.index), open_steps, rows)
        first = rows[0].cells
        return OrderStatus(
            id=order,
            lines=names,
            customer=next((str(row.cells["customer"]) for row in rows if "customer" in row.cells), ""),
            customer_order=str(first.get("customer_order", "")),
            part=str(first.get("part", "")),
            description=str(first.get("description", "")),
            quantity=lines[0].quantity if lines else 0,
            stage=stage,
            where=where,
            finish=finish,
            planned=sound and not waiting,
            ships=finish and max(tested_by(end, self._testing[name]) for name, end in ends.items()),
            due=max(dues.values(), key=deadline, default=None),
            late=in_plan or bool(missed),
            likely_late=bool(missed and waiting) and not in_plan,
            why=why,
        )

    def _out_by(self, name: str, due: date) -> datetime:
        return out_by(same_clock(deadline(due), self._state.project.start), self._testing[name])

    def _ends(self, name: str) -> Iterator[datetime]:
        yield from (end for end, _ in self._past.came_out.get(name, ()))
        yield from (visit.end for visit in self._report.visits.get(name, ()))
        if name in self._estimates:
            yield self._estimates[name]

    def _stuck(self, names: Sequence[str]) -> tuple[Stage, Message, Message]:
        specs = [self._report.specs[name] for name in names]
        if any(spec.line.on_hold for spec in specs):
            return "on_hold", message("where.on_hold", "On hold"), message("obstacle.on_hold", "It is on hold.")
        causes = (obstacle(self._state.evaluator, spec) for spec in specs)
        down = message("why.down", "Every furnace that can treat it is down until further notice.")
        why = next((cause for cause in causes if cause and cause.id != "obstacle.ready"), down)
        return "no_furnace", message("where.no_furnace", "No furnace can take it"), why

    def _where(self, open_steps: Sequence[str], names: Sequence[str]) -> tuple[Stage, Message]:
        """Where its next charge is. Pieces that are in a furnace come first."""
        report = self._report
        if not open_steps:
            return "done", message("where.done", "Done")
        visits = [(visit, name) for name in open_steps for visit in report.visits.get(name, ())]
        if not visits:
            step = _step(report.specs[open_steps[0]].line, names)
            return "waiting", message("where.waiting", "Waiting: {step}", step=step)
        visit, name = min(visits, key=lambda one: (report.charges[one[0].charge].state != "running", one[0]))
        charge, step = report.charges[visit.charge], _step(report.specs[name].line, names)
        if visit.pieces < (pieces := report.specs[name].line.quantity):
            step = message("where.part", "{step}, {some:,} of {all:,} pieces", step=step, some=visit.pieces, all=pieces)
        if charge.state == "running":
            return "running", message("where.running", "In {furnace}: {step}", furnace=charge.furnace, step=step)
        if charge.state == "released":
            return "released", message(
                "where.released", "Released for {loaded:day}: {step}", loaded=charge.loaded, step=step
            )
        return "planned", message("where.planned", "Planned for {loaded:day}: {step}", loaded=charge.loaded, step=step)

    def _why_late(self, name: str, open_steps: Sequence[str], rows: Sequence[Row]) -> Message:
        """The main cause, at a glance. `reports.lateness` looks into one line at length."""
        state, report = self._state, self._report
        if not (spec := report.specs.get(name)):
            return message("why.was_late", "It came out too late for its due date.")
        if any(row.retreats for row in rows if row.id in open_steps):
            return message("why.retreated", "Some of it must be treated again.")
        if spec.due and spec.due <= state.project.start:
            return message("late.overdue", "It was overdue before this plan began.")
        ready = max(filter(None, (report.specs[step].ready for step in open_steps)), default=None)
        if ready and spec.due and ready > state.project.start and ready + len(open_steps) * DAY > spec.due:
            return message("why.not_ready", "It is not ready until {ready:when}.", ready=ready)
        if name in report.waiting:
            if report.waits_late(name):
                return self._why_left_out(name)
            return message("why.queue", "Too much work is queued before it.")
        visit = max(report.visits[name], key=lambda visit: visit.end)
        if (due := due_date(spec.line, state.project.start)) and visit.end <= deadline(due):
            return message("why.testing", "It comes out too late for its days of testing.")
        if spec.line.after and self._in_hand_from_the_start(name, open_steps):
            return message("why.steps", "Its steps take longer than the time that is left.")
        return message(
            "why.charge",
            "{charge} goes into {furnace} only on {loaded:when}.",
            charge=state.name(visit.charge),
            furnace=report.charges[visit.charge].furnace,
            loaded=visit.loaded,
        )

    def _why_left_out(self, name: str) -> Message:
        return plural(
            "why.left_out",
            "This plan has no place for {count:,} piece of it.",
            "This plan has no place for {count:,} pieces of it.",
            self._report.waiting[name],
        )

    def _in_hand_from_the_start(self, name: str, open_steps: Sequence[str]) -> bool:
        """Up to this step, its pieces never wait a shift for a furnace: no one charge is to blame."""
        free = self._state.project.start
        for step in open_steps[: open_steps.index(name) + 1]:
            visits, spec = self._report.visits.get(step), self._report.specs[step]
            if not visits or max(visits).loaded > free + spec.gap_min + _SHIFT:
                return False
            free = max(visit.end for visit in visits)
        return True


def _with_tests(stage: Stage, where: Message, pieces: int) -> tuple[Stage, Message]:
    if stage == "done":
        return "awaiting_test", message("where.awaiting", "Out, awaiting test")
    return stage, plural(
        "where.some_awaiting",
        "{where}; {count:,} piece awaits test",
        "{where}; {count:,} pieces await test",
        pieces,
        where=where,
    )


def _step(line: Line, names: Sequence[str]) -> Message | Word:
    treatment = Word("treatment", line.treatment) if line.treatment else message("where.treatment", "heat treatment")
    if len(names) == 1:
        return treatment
    place = names.index(line.id) + 1
    return message(
        "where.step", "{treatment} (step {place} of {all})", treatment=treatment, place=place, all=len(names)
    )
