"""How fast each furnace really heats, and how long it takes from one charge to the next."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from htcp_engine.model.problem import Finished
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.model.settings import Furnace
from htcp_engine.project.learning.statistics import Estimate, median_of, theil_sen
from htcp_engine.rules.formulas import AMBIENT_C
from htcp_engine.rules.heat import heat_recorded

LEAST_CHARGES = 8
_LATEST = 100  # charges: elements age, and linings are renewed
_LEAST_RISE_C = 100
_IDLE_H = 4  # a furnace that stands so much longer than its handling takes is not being turned round
_NEAR_RATE = 0.05  # a setting within this share of the measured rate is left alone,
_NEAR_H = 5 / 60  # and one within this of the measured handling
_HOUR = timedelta(hours=1)


class HeatUp(NamedTuple):
    rise_c: float  # from cold, less the heat that the furnace had kept
    hours: float
    noted: bool  # the time at temperature is known. Else the whole run less its hold stands for the heating


@dataclass(frozen=True)
class TimeFinding:
    furnace: str
    key: Literal["heating_c_per_h", "handling_h"]
    setting: float | None
    points: tuple[tuple[float, float], ...]  # a charge's rise in °C, or its place in turn; and the hours that it took
    measured: Estimate | None  # None with too few charges
    proposed: float | None  # None where the setting agrees with what was measured
    noted: bool = True  # as in `HeatUp`, for all of them
    before_heating_h: float = 0  # of the handling, what falls after the programme's recorded start


def times(project: Project) -> tuple[TimeFinding, ...]:
    return tuple(one for furnace in project.settings.furnaces for one in _of_furnace(furnace, project.history))


def _of_furnace(furnace: Furnace, history: Sequence[Record]) -> tuple[TimeFinding, TimeFinding]:
    records = sorted((one for one in history if one.charge.furnace == furnace.name), key=lambda one: one.charge.end)
    every = list(_heat_ups(furnace, records))
    noted = [one for one in every if one.noted]
    heat_ups = (noted if len(noted) >= LEAST_CHARGES else every)[-_LATEST:]
    enough = len(heat_ups) >= LEAST_CHARGES
    before = _before_heating(heat_ups) if enough else 0.0
    # No gap at all is what HTCP fills in by itself. It is believed only where the handling shows in the heat-ups.
    turns = (_turn_round(furnace, *pair) for pair in pairwise(records))
    gaps = [gap for gap in turns if gap is not None and (gap or before)]
    if enough and len(gaps) < LEAST_CHARGES:
        # The handling stays as it is set. If it may be in the heat-ups, the rate gets the benefit of the doubt.
        setting = furnace.heating_c_per_h or 0
        either = (min(before, furnace.handling_h),) if before else (0.0, furnace.handling_h)
        before = min(either, key=lambda hours: abs(_rate(heat_ups, hours).value - setting))
    return _heating(furnace, heat_ups, before), _handling(furnace, gaps, before)


def _heating(furnace: Furnace, heat_ups: list[HeatUp], before_h: float) -> TimeFinding:
    setting, proposed = furnace.heating_c_per_h, None
    measured = _rate(heat_ups, before_h) if len(heat_ups) >= LEAST_CHARGES else None
    if measured and (setting is None or _differs(setting, measured, _NEAR_RATE * measured.value)):
        proposed = max(1, round(measured.value))
    points, noted = tuple((one.rise_c, one.hours) for one in heat_ups), all(one.noted for one in heat_ups)
    return TimeFinding(furnace.name, "heating_c_per_h", setting, points, measured, proposed, noted, before_h)


def _rate(heat_ups: list[HeatUp], before_h: float) -> Estimate:
    return median_of([one.rise_c / max(one.hours - before_h, 1 / 60) for one in heat_ups])


def _handling(furnace: Furnace, gaps: list[float], before_heating_h: float) -> TimeFinding:
    hours = [gap + before_heating_h for gap in gaps[-_LATEST:]]
    measured, proposed = median_of(hours) if len(hours) >= LEAST_CHARGES else None, None
    if measured and _differs(furnace.handling_h, measured, _NEAR_H):
        proposed = round(round(measured.value * 20) / 20, 2)
    points = tuple(enumerate(hours, 1))
    return TimeFinding(
        furnace.name, "handling_h", furnace.handling_h, points, measured, proposed, True, before_heating_h
    )


def _differs(setting: float, measured: Estimate, near: float) -> bool:
    return abs(setting - measured.value) > near and not measured.low <= setting <= measured.high


def _before_heating(heat_ups: Sequence[HeatUp]) -> float:
    """Where a shop notes the start as loading begins, every heat-up is longer by the same time, whatever its rise."""
    rises, hours = np.array([one[:2] for one in heat_ups], np.float64).T
    slope = theil_sen(rises, hours)
    if slope is None or slope.low <= 0 or np.median(hours - slope.high * rises) < 1 / 60:
        return 0.0
    return float(np.median(hours - slope.value * rises))


def _heat_ups(furnace: Furnace, records: list[Record]) -> Iterator[HeatUp]:
    for before, record in zip([None, *records], records, strict=False):
        charge = record.charge
        if record.aborted or _lines_set_the_pace(furnace, record):
            continue
        was = heat_recorded(Finished(before.charge, before.cooling)).at(furnace, charge.start) if before else AMBIENT_C
        rise = charge.set_point_c - AMBIENT_C - furnace.heat_kept * (was - AMBIENT_C)
        if hot := _at_temperature(record):
            hours = (hot - charge.start) / _HOUR
        elif _ran_otherwise(record) and record.cooling != "furnace":
            hours = (charge.end - charge.start) / _HOUR - record.hold_h
        else:
            continue
        if hours > 0 and rise >= _LEAST_RISE_C:
            yield HeatUp(rise, hours, hot is not None)


def _turn_round(furnace: Furnace, before: Record, record: Record) -> float | None:
    """From one out to the next in, where the next had nothing else to wait for."""
    out, charge = before.charge.end, record.charge
    planned_in, hours = charge.sheet_times[0], (charge.loaded - out) / _HOUR
    due = planned_in <= max(out, before.charge.sheet_times[2])
    out_noted = _ran_otherwise(before) or before.charge.entries.unloaded_by
    in_noted = (_ran_otherwise(record) or charge.entries.loaded_by) and (charge.loaded != planned_in or not hours)
    limited = any(
        one.specified and (one.specified.load_max_c or one.specified.heating_max_c_per_h or one.specified.preheat_c)
        for one in record.outcomes
    )
    cools_first = furnace.idle_cooling_c_per_h and (limited or charge.set_point_c < before.charge.set_point_c)
    if not (due and out_noted and in_noted) or cools_first or before.aborted or before.family != record.family:
        return None
    return hours if 0 <= hours <= furnace.handling_h + _IDLE_H else None


def _at_temperature(record: Record) -> datetime | None:
    """By the chart, when the last of its lines was; else as the operator wrote it."""
    if chart := record.recording:
        begins = [finding.soak_begin for finding in chart.findings if finding.soak_begin is not None]
        if begins and len(begins) == len(chart.findings):
            return chart.at(max(begins))
    return record.charge.entries.at_temperature


def _ran_otherwise(record: Record) -> bool:
    """A run that took just its planned time may never have been timed, even if it was moved as a whole."""
    charge = record.charge
    _, start, end = charge.sheet_times
    return charge.end - charge.start not in (end - start, timedelta(minutes=record.minutes))


def _lines_set_the_pace(furnace: Furnace, record: Record) -> bool:
    asked = [outcome.specified for outcome in record.outcomes if outcome.specified]
    limits = [one.heating_max_c_per_h for one in asked] if asked else [record.heating_c_per_h]
    own = furnace.heating_c_per_h or np.inf
    return any(one.preheat_c for one in asked) or any(limit and limit < own for limit in limits)
