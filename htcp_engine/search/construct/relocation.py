"""Moves required charges to cheaper furnaces. No search may touch one that is light or late, so this has to."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import pair_up
from htcp_engine.rules.schedule import Schedule, charge_at, in_running_order


def relocated(
    evaluator: Evaluator, keep: Sequence[Charge], required: Sequence[Charge], hurry: Callable[[], bool]
) -> tuple[Charge, ...]:
    """The same loads at no higher cost. None breaks a further rule, and a step that is late gets no later."""
    charges, moved = list(required), True
    report = evaluator.evaluate(in_running_order((*keep, *charges)))
    while moved:
        moved = False
        for place in range(len(charges)):
            if hurry():
                return tuple(charges)
            for option in _cheaper_places(evaluator, report, charges[place]):
                trial = evaluator.evaluate(in_running_order((*keep, *charges[:place], option, *charges[place + 1 :])))
                if trial.cost < report.cost and _broken(trial) <= _broken(report):
                    charges[place], report, moved = option, trial, True
                    break
    return tuple(charges)


def _broken(report: Report) -> Counter[tuple[str, str]]:
    return Counter((breach.kind, breach.line) for breach in report.breaches)


def _cheaper_places(evaluator: Evaluator, report: Report, charge: Charge) -> Iterator[Charge]:
    """The cheapest first. On each furnace: as soon as its pieces have arrived, and from its present time on."""
    position = next(position for position, other in enumerate(report.charges) if other is charge)
    schedule = Schedule(evaluator, (other for other in report.charges if other is not charge))
    is_late = any(breach.kind == "too_late" for breach in report.breaches_of(position))

    def price(load: Load, times: Times) -> float:
        return sum(evaluator.load_terms(load).values()) + schedule.price(load, times)

    loads = [evaluator.load(name, charge.pieces) for name in evaluator.furnaces]
    places = [
        (price(load, times), charge_at(load, times))
        for load in loads
        if all(breach.kind == "light" for breach in load.breaches)
        for moment in dict.fromkeys((_arrival(evaluator, report, position), charge.loaded))
        if (times := schedule.first_slot(load, moment)) and not (is_late and times.start > charge.start)
    ]
    now = price(report.loads[position], Times(charge.loaded, charge.start, charge.end))
    return (option for cost, option in sorted(places, key=lambda place: place[0]) if cost < now)


def _arrival(evaluator: Evaluator, report: Report, position: int) -> datetime:
    moments = [evaluator.problem.start]
    for spec, _ in report.loads[position].contents:
        passage = evaluator.passage(spec, report.visits)
        pairs = pair_up(passage.queue, passage.visits)
        moments += (came.end + spec.gap_min for came, visit, _ in pairs if came and visit and visit.charge == position)
    return max(moments)
