"""What one line costs while it waits, or when it is late. Each figure is for the whole line, at its priority."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.model.line import Line
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.formulas import EPS, Programme, powered_minutes, programme_hours, stricter
from htcp_engine.rules.prices import usual_kwh_cost
from htcp_engine.rules.programme import furnace_programme

UNDATED_URGENCY = 0.1
USUAL_CHARGE_KG = 5000

_DAY = timedelta(days=1)
_OLDEST_DAYS = 30  # an order that was forgotten for a year must not outweigh all else


class Lateness(NamedTuple):
    """A cost for ending after `since`: so much at once, and so much for each day."""

    since: datetime = datetime.max
    once: float = 0.0
    per_day: float = 0.0

    def at(self, end: datetime) -> float:
        return self.once + self.per_day * ((end - self.since) / _DAY) if end > self.since else 0.0


NEVER_LATE = Lateness()


def urgency(days: int) -> float:
    return 1 / math.sqrt(days) if days >= 1 else 2 - 1 / math.sqrt(2 - days)


def lateness_by_line(line: Line, due: datetime | None, problem: Problem) -> Lateness:
    """The term `late`."""
    cost = problem.settings.cost
    return Lateness(due, line.priority * cost.late_line, line.priority * cost.late_per_day) if due else NEVER_LATE


def lateness_by_weight_and_age(
    line: Line, furnaces: Sequence[Furnace], due: datetime | None, problem: Problem
) -> Lateness:
    """The term `delay`. It leaves out the days that have passed, since no plan can change those.

    A further day gets dearer with the square of those days, so that under overload every order comes first in the end.
    """
    cost = problem.settings.cost
    if due is None or not (cost.late_per_tonne or cost.late_per_tonne_day or cost.overdue_growth):
        return NEVER_LATE
    tonnes, overdue_days = counted_tonnes(line, furnaces), max(0.0, (problem.start - due) / _DAY)
    per_day = cost.late_per_tonne_day * tonnes
    per_day += (per_day + cost.late_per_day) * cost.overdue_growth * min(overdue_days, _OLDEST_DAYS) ** 2
    once = cost.late_per_tonne * tonnes if due > problem.start else 0.0
    return Lateness(max(due, problem.start), line.priority * once, line.priority * per_day)


def backlog_cost(
    line: Line, furnaces: Sequence[Furnace], programme: Programme, how_urgent: float, problem: Problem
) -> float:
    """The term `backlog`: the furnace time that a later plan must find for it, however far off it is due."""
    if not (weight := problem.settings.cost.backlog_per_tonne):
        return 0.0
    put_off = max((_cost_put_off(line, programme, furnace, problem) for furnace in furnaces), default=0)
    return line.priority * weight * counted_tonnes(line, furnaces) * (1 + how_urgent) + min(1, line.priority) * put_off


def _cost_put_off(line: Line, programme: Programme, furnace: Furnace, problem: Problem) -> float:
    """What running the line costs whenever it runs, so that waiting does not seem to save it.

    That is its share of a full charge's energy. For a line that fills a furnace by itself, it is all that those
    charges cost: they are as full as they will get.
    """
    room_kg = furnace.room_grams(line.cooling) / 1000
    by_volume = (furnace.volume_m3 or math.inf) / line.volume_m3 if line.volume_m3 else math.inf
    pieces = int(min(room_kg / line.weight_kg, by_volume) + EPS)
    if pieces < 1:
        return 0.0
    cost, energy = problem.settings.cost, _energy_cost(line, programme, furnace, problem)
    if line.quantity <= pieces:
        return energy * line.quantity * line.weight_kg / room_kg
    unused = cost.unused_per_tonne * (room_kg - pieces * line.weight_kg) / 1000
    return (energy + unused + cost.split) * line.quantity / pieces


def left_due_cost(line: Line, furnaces: Sequence[Furnace], programme: Programme, problem: Problem) -> float:
    """Beside `backlog` it is at least what a charge of its own would cost, however large the furnaces are."""
    cost, least = problem.settings.cost, 0.0
    if cost.left_due and cost.backlog_per_tonne:
        per_gram = (cost.unused_per_tonne + cost.underload_per_tonne) / 1e6
        empty = (per_gram * f.room_grams(line.cooling) + _energy_cost(line, programme, f, problem) for f in furnaces)
        least = min(empty, default=0)
    return line.priority * max(cost.left_due, least)


def _energy_cost(line: Line, programme: Programme, furnace: Furnace, problem: Problem) -> float:
    both = stricter(furnace_programme(furnace, line.cooling), programme)
    per_kwh, hours = usual_kwh_cost(furnace, problem), programme_hours(both, line.temperature_c)
    if furnace.hold_power_kw is None:
        return per_kwh * furnace.power_kw * hours
    heating, hold, cooling = powered_minutes(both, line.temperature_c, 60 * hours)
    return per_kwh * (furnace.power_kw * (hold - heating) + furnace.hold_power_kw * (cooling - hold)) / 60


def counted_tonnes(line: Line, furnaces: Sequence[Furnace]) -> float:
    """Where only small furnaces can take the line, a full charge counts as one of the usual size.

    The costs by the line and by the charge do not shrink with the furnace, and would else outweigh a full load.
    """
    room_kg = max((furnace.room_grams(line.cooling) for furnace in furnaces), default=0) / 1000
    return line.quantity * line.weight_kg / 1000 * (max(1.0, USUAL_CHARGE_KG / room_kg) if room_kg > 0 else 1.0)


def furnaces_for(line: Line, problem: Problem) -> list[Furnace]:
    """Those that may take it, for the terms by weight. Where these are all off, none is looked at."""
    cost = problem.settings.cost
    if not (cost.backlog_per_tonne or cost.late_per_tonne or cost.late_per_tonne_day):
        return []
    return [furnace for furnace in problem.settings.furnaces if _may_take(furnace, line)]


def _may_take(furnace: Furnace, line: Line) -> bool:
    """At a glance. The rules have the last word."""
    if not furnace.offers(line.cooling) or (line.furnaces and furnace.name not in line.furnaces):
        return False
    return (furnace.temperature_min_c or 0) <= line.temperature_c <= (furnace.temperature_max_c or math.inf)
