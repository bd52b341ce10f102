"""Puts light charges off, so that orders which have yet to arrive can fill them. No cost can see those orders."""

from collections.abc import Sequence
from datetime import date, datetime, timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import days_later, wall_clock_later
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.settling import settle
from htcp_engine.rules.spec import DAY
from htcp_engine.search.construct.repair import new_breaches

_SLACK = 0.4  # of the horizon. A furnace that runs for longer has no time to lose
_FULL_BY_VOLUME = 0.7
_MOST_DAYS = 14
_NOISE = 1e-9


def defer_light_charges(evaluator: Evaluator, report: Report, steady: bool) -> Report:
    """The same loads, at no higher cost. With `steady`, a draft that the planner has seen at its time stays there."""
    planning = evaluator.settings.planning
    if planning.light_spare_days is None or not planning.horizon_days:
        return report
    charges = report.charges
    movable = {charge.key for charge in charges if charge.filling or not steady} | {0}
    if any(charge.filling and not charge.fixed for charge in charges):
        charges = settle(evaluator, [_set_free(charge, evaluator.problem.start) for charge in charges])
    schedule = Schedule(evaluator, charges)
    most = _SLACK * planning.horizon_days * DAY
    slack = {name for name, lane in schedule.lanes.items() if _running([one.charge for one in lane]) < most}
    timed = []
    behind: set[str] = set()  # the lines of the light charges that run later
    for charge in reversed(charges):
        load = evaluator.load_of(charge)
        lines = {part.id for part in charge.pieces} if load.light else set()
        shared = not behind.isdisjoint(lines)  # more than a full load, shared evenly: its first charge runs now
        behind |= lines
        if charge.furnace in slack and charge.key in movable and not shared and _can_wait(evaluator, charge, load):
            schedule.remove(charge)
            if times := _later(schedule, charge, load, planning.light_spare_days):
                timer = charge.timer and times.start
                charge = replace(charge, **times._asdict(), not_before=times.loaded, filling=True, timer=timer)
            schedule.add(charge)
        timed.append(charge)
    if timed[::-1] == list(report.charges):
        return report
    deferred = evaluator.evaluate(settle(evaluator, timed[::-1]))
    no_worse = deferred.cost <= report.cost + _NOISE * abs(report.cost) and deferred.late <= report.late
    return deferred if no_worse and not new_breaches(deferred, report) else report


def _set_free(charge: Charge, start: datetime) -> Charge:
    """A timer keeps its time of day."""
    if charge.fixed or not charge.filling:
        return charge
    timer = charge.timer and wall_clock_later(charge.timer, -DAY * max(0, (charge.timer - start) // DAY))
    return replace(charge, not_before=None, filling=False, timer=timer)


def _running(charges: Sequence[Charge]) -> timedelta:
    return sum((charge.end - charge.start for charge in charges), timedelta())


def _can_wait(evaluator: Evaluator, charge: Charge, load: Load) -> bool:
    """Not a step of a route, whose times are tied to others, nor a rush order."""
    if charge.fixed or charge.not_before or not load.light:
        return False
    if load.furnace.volume_m3 and load.volume_m3 >= _FULL_BY_VOLUME * load.furnace.volume_m3:
        return False
    lines = [spec.line for spec, _ in load.contents]
    return not any(line.after or line.id in evaluator.followers or line.priority > 1 for line in lines)


def _later(schedule: Schedule, charge: Charge, load: Load, spare_days: int) -> Times | None:
    """Its times on the last day that leaves so many more days on which it would still be on time."""
    due = min((spec.due for spec, _ in load.contents if spec.due), default=datetime.max)
    price = schedule.price(load, Times(charge.loaded, charge.start, charge.end))
    days: dict[date, Times] = {}
    for ahead in range(1, _MOST_DAYS):
        if charge.timer:  # the same hours of a later day are likely to be as cheap
            times, _ = schedule.first_fit(load, 0, None, days_later(charge.start, ahead))
        else:
            times = schedule.first_slot(load, schedule.instance.problem.start + ahead * DAY)
        if times is None or times.end > due or times.loaded >= schedule.instance.horizon:
            break
        if times.loaded > charge.loaded and schedule.price(load, times) <= price + _NOISE:
            days.setdefault(times.loaded.date(), times)
    return list(days.values())[-1 - spare_days] if len(days) > spare_days else None
