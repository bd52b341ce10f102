"""Brings full loads forward into idle time. The cost does not mind when a charge that is on time runs; a shop does."""

from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.prices import cheap_hours_matter
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.settling import settle
from htcp_engine.search.construct.repair import new_breaches

_WORTH_IT = timedelta(hours=4)
_MOST_PRICED = 3000  # charges, over all tries: each try prices the whole plan
_NOISE = 1e-9


def advance_full_loads(evaluator: Evaluator, report: Report) -> Report:
    """Only where `backlog` puts a value on furnace time. A move may cost the energy of a cold start, and no more."""
    if not evaluator.settings.cost.backlog_per_tonne:
        return report
    tries = _MOST_PRICED // max(1, len(report.charges))
    schedule, tried = Schedule(evaluator, report.charges), set()
    position = 0
    while position < len(report.charges) and tries:
        charge, position = report.charges[position], position + 1
        if (charge.furnace, charge.pieces, charge.loaded) in tried or not (moved := _sooner(schedule, charge)):
            continue
        tried.add((charge.furnace, charge.pieces, charge.loaded))
        tries -= 1
        trial = evaluator.evaluate(settle(evaluator, [moved, *(one for one in report.charges if one is not charge)]))
        by_the_hour = cheap_hours_matter(evaluator.furnaces[charge.furnace], evaluator.settings)
        now, then = (_without_energy(one, by_the_hour) for one in (report, trial))
        dearer = then > now + _NOISE * abs(now)
        if not dearer and trial.late <= report.late and not new_breaches(trial, report):
            report, schedule = trial, Schedule(evaluator, trial.charges)
    return report


def _sooner(schedule: Schedule, charge: Charge) -> Charge | None:
    """In the first gap of its furnace, if that is much sooner. A later step of a route waits for its pieces."""
    load = schedule.instance.load_of(charge)
    if charge.fixed or charge.not_before or charge.timer or load.light:
        return None
    if any(spec.line.after for spec, _ in load.contents):
        return None
    times = schedule.first_slot(load, by=charge.loaded - _WORTH_IT)
    return replace(charge, **times._asdict()) if times and times.loaded <= charge.loaded - _WORTH_IT else None


def _without_energy(report: Report, by_the_hour: bool) -> float:
    """At a flat price, the bill is only energy by another name."""
    left_out = ("energy",) if by_the_hour else ("energy", "bill")
    return sum(value for term, value in report.terms.items() if term not in left_out)
