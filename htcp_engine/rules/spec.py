"""What a line needs, with every default of the model filled in."""

import math
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from htcp_engine.model.clock import same_clock
from htcp_engine.model.line import Line
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.box import Box, box_of
from htcp_engine.rules.formulas import EPS as EPS
from htcp_engine.rules.formulas import Programme, band
from htcp_engine.rules.formulas import whole_minutes as whole_minutes
from htcp_engine.rules.line_costs import (
    UNDATED_URGENCY,
    Lateness,
    backlog_cost,
    furnaces_for,
    lateness_by_line,
    lateness_by_weight_and_age,
    left_due_cost,
    urgency,
)
from htcp_engine.rules.programme import hold_by_section as hold_by_section
from htcp_engine.rules.programme import line_programme
from htcp_engine.rules.testing import days_of_testing, out_by

DAY = timedelta(days=1)
MINUTE = timedelta(minutes=1)


@dataclass(slots=True, eq=False)
class Spec:
    line: Line
    grams: int  # of one piece
    box: Box
    low: float
    high: float
    programme: Programme
    gap_min: timedelta  # whole minutes
    gap_max: timedelta | None
    ready: datetime | None  # whole minutes
    due: datetime | None  # the last moment to come out on time: any days of testing are taken off
    due_by_horizon: bool
    left_behind: bool  # whether waiting makes it late. With no horizon, only if it is overdue already
    urgency: float
    late: Lateness
    delay: Lateness
    waiting_cost: float  # these are the costs of the whole line waiting; `left_due_cost` falls whole on a single piece
    waiting_late_cost: float
    waiting_delay_cost: float
    backlog_cost: float
    left_due_cost: float

    @property
    def hold(self) -> float:
        return self.programme.hold_h

    @property
    def hold_max(self) -> float:
        return self.programme.hold_max_h

    def band(self, furnace: Furnace) -> tuple[float, float]:
        """The set points that suit it in this furnace."""
        low_stated, high_stated = self.line.temperature_min_c is not None, self.line.temperature_max_c is not None
        return band(self.low, self.high, low_stated, high_stated, furnace.uniformity_c)


def due_date(line: Line, start: datetime) -> date | None:
    """As the planner states it: a date, or a datetime where it has a time."""
    return line.due if line.days is None else start.date() + line.days * DAY


def deadline(due: date) -> datetime:
    return due if isinstance(due, datetime) else datetime.combine(due, time()) + DAY


def as_due(moment: datetime) -> date:
    """A deadline as a planner would state it: midnight is the day that it ends."""
    return moment.date() - DAY if moment.time() == time() else moment


def spec_of(line: Line, problem: Problem) -> Spec:
    planning, cost, horizon = problem.settings.planning, problem.settings.cost, problem.horizon
    half = planning.max_spread_c / 2
    stated = due_date(line, problem.start)
    due = None if stated is None else same_clock(deadline(stated), problem.start)
    if due and (testing := days_of_testing(line, planning)):
        due = out_by(due, testing)
        stated = due - MINUTE  # its urgency goes by the last day on which it can come out
    how_urgent = UNDATED_URGENCY if stated is None else urgency(stated.toordinal() - problem.start.toordinal())
    due_by_horizon = due is not None and due <= horizon
    programme = line_programme(line, planning)
    furnaces = furnaces_for(line, problem)
    late, delay = lateness_by_line(line, due, problem), lateness_by_weight_and_age(line, furnaces, due, problem)
    return Spec(
        line=line,
        grams=grams(line.weight_kg),
        box=box_of(line, planning),
        low=line.temperature_c - half if line.temperature_min_c is None else line.temperature_min_c,
        high=line.temperature_c + half if line.temperature_max_c is None else line.temperature_max_c,
        programme=programme,
        gap_min=whole_minutes(line.gap_min_h) * MINUTE,
        gap_max=None if line.gap_max_h is None else math.floor(line.gap_max_h * 60 + EPS) * MINUTE,
        ready=None if line.ready is None else same_clock(_next_whole_minute(line.ready), problem.start),
        due=due,
        due_by_horizon=due_by_horizon,
        left_behind=due_by_horizon if planning.horizon_days else due is not None and due <= problem.start,
        urgency=how_urgent,
        late=late,
        delay=delay,
        waiting_cost=cost.waiting * line.priority * how_urgent,
        waiting_late_cost=late.at(horizon + DAY),
        waiting_delay_cost=delay.at(horizon + DAY),
        backlog_cost=backlog_cost(line, furnaces, programme, how_urgent, problem),
        left_due_cost=left_due_cost(line, furnaces, programme, problem) if due_by_horizon else 0.0,
    )


def _next_whole_minute(moment: date) -> datetime:
    if not isinstance(moment, datetime):
        return datetime.combine(moment, time())
    whole = moment.replace(second=0, microsecond=0)
    return whole if whole == moment else whole + MINUTE
