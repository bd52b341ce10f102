"""Whether the timetable can be left until last, and putting the chosen loads on it."""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import AMBIENT_C, UNLOAD_C, programme_hours, strictest
from htcp_engine.rules.load import Load
from htcp_engine.rules.programme import furnace_programme
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order
from htcp_engine.rules.spec import DAY
from htcp_engine.search.colgen.decomposition import out_of_service
from htcp_engine.search.colgen.group import Group, LoadColumn, Packing
from htcp_engine.text.message import Message, message

_HOUR = timedelta(hours=1)
_WEEK_H = 168


def lack_of_time(evaluator: Evaluator, keep: Sequence[Charge]) -> Message | None:
    """Why loads that are chosen with no thought of time might not all find a place, in a planner's words."""
    settings = evaluator.settings
    furnaces = [furnace for furnace in settings.furnaces if not out_of_service(evaluator, furnace)]
    for furnace in furnaces:
        if any(stop.end is None for stop in furnace.downtime):
            return message("feature.endless_downtime", "a downtime with no end ({furnace})", furnace=furnace.name)
    if settings.planning.horizon_days and not all(_has_time(evaluator, keep, furnace) for furnace in furnaces):
        return message("feature.short_horizon", "a horizon that may be too short for all the work")
    return None


def _has_time(evaluator: Evaluator, keep: Sequence[Charge], furnace: Furnace) -> bool:
    """Whether it could run as many charges as there can be, each as long as one can be, after all that hinders it."""
    specs, settings, start = evaluator.specs.values(), evaluator.settings, evaluator.problem.start
    if not specs:
        return True
    charges = sum(spec.line.quantity for spec in specs)
    if settings.planning.light_charges == "never" and grams(furnace.min_load_kg):
        charges = min(charges, sum(spec.grams * spec.line.quantity for spec in specs) // grams(furnace.min_load_kg))
    charges = min(charges, settings.planning.charges or charges)
    hottest = max(max(spec.line.temperature_c, spec.high) for spec in specs)
    programme = strictest([furnace_programme(furnace, "furnace"), *(spec.programme for spec in specs)])
    longest = programme_hours(programme, hottest) + (2 * _WEEK_H if furnace.shifts else 0)
    longest += (UNLOAD_C - AMBIENT_C) / (furnace.cooling_c_per_h or math.inf)  # a margin: as if it cooled right down
    longest += max((pair.hours for pair in settings.changeovers), default=0) + 1 / 30
    hindrances = [start, *(charge.end for charge in keep), *(stop.end for stop in furnace.downtime if stop.end)]
    hindrances += (spec.ready for spec in specs if spec.ready and spec.ready < evaluator.horizon)
    return charges * longest < (evaluator.horizon - max(hindrances)) / _HOUR


def place(
    evaluator: Evaluator, keep: Sequence[Charge], groups: Sequence[Group], packings: Sequence[Packing]
) -> tuple[Charge, ...]:
    """The whole plan. What is ready and due first runs first, in whichever furnace ends it first at no higher cost."""
    choices = [
        _equal_loads(evaluator, group, column)
        for group, packing in zip(groups, packings, strict=True)
        for column in packing.columns
    ]
    choices.sort(key=lambda loads: _turn(evaluator, loads[0]))
    charges = list(keep)
    last: dict[str, Charge] = {}
    for loads in choices:
        options = []
        for load in loads:
            before = last.get(load.furnace.name)
            others = keep if before is None else (*(c for c in keep if c.end >= before.end), before)
            if times := first_slot(evaluator, others, load, before.end if before else None):
                options.append(charge_at(load, times))
        if options:
            charge = min(options, key=lambda charge: charge.end)
            charges.append(charge)
            last[charge.furnace] = charge
    return in_running_order(charges)


def _turn(evaluator: Evaluator, load: Load) -> tuple[datetime, datetime, float]:
    start, specs = evaluator.problem.start, [spec for spec, _ in load.contents]
    due = min(spec.due or evaluator.horizon + DAY for spec in specs)
    return max(start, load.ready or start), due, -sum(spec.urgency * spec.line.priority for spec in specs)


def _equal_loads(evaluator: Evaluator, group: Group, column: LoadColumn) -> list[Load]:
    options = [group.column(furnace, column.members, column.units) for furnace in range(len(group.furnaces))]
    cost = options[column.furnace].cost
    names = [group.furnace_names[one.furnace] for one in options if not one.violation and one.cost <= cost]
    return [evaluator.load(name, group.pieces(column)) for name in names]
