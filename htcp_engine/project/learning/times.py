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
    found = []
    for furnace in project.settings.furnaces:
        records = [record for record in project.history if record.charge.furnace == furnace.name]
        records.sort(key=lambda record: record.charge.end)
        gaps = [gap for pair in pairwise(records) if (gap := _turn_round(furnace, *pair)) is not None]
        # Time that is taken off the heating must stay in the plan: as the handling that is proposed, or that is set.
        heating = _heating(furnace, records, np.inf if len(gaps) >= LEAST_CHARGES else furnace.handling_h)
        found += heating, _handling(furnace, gaps, heating.before_heating_h)
    return tuple(found)


def _heating(furnace: Furnace, records: list[Record], most_before_h: float) -> TimeFinding:
    every = list(_heat_ups(furnace, records))
    noted = [one for one in every if one.noted]
    used = (noted if len(noted) >= LEAST_CHARGES else every)[-_LATEST:]
    setting, measured, proposed, before = furnace.heating_c_per_h, None, None, 0.0
    if len(used) >= LEAST_CHARGES:
        before = min(_before_heating(used), most_before_h)
        measured = median_of([one.rise_c / max(one.hours - before, 1 / 60) for one in used])
        if setting is None or _differs(setting, measured, _NEAR_RATE * measured.value):
            proposed = max(1, round(measured.value))
    points = tuple((one.rise_c, one.hours) for one in used)
    all_noted = all(one.noted for one in used)
    return TimeFinding(furnace.name, "heating_c_per_h", setting, points, measured, proposed, all_noted, before)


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
    noted = _was_timed(before) and _was_timed(record) and (charge.loaded != planned_in or not hours)
    limited = any(
        one.specified and (one.specified.load_max_c or one.specified.heating_max_c_per_h or one.specified.preheat_c)
        for one in record.outcomes
    )
    cools_first = furnace.idle_cooling_c_per_h and (limited or charge.set_point_c < before.charge.set_point_c)
    if not (due and noted) or cools_first or before.aborted or before.family != record.family:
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


def _was_timed(record: Record) -> bool:
    return _ran_otherwise(record) or _at_temperature(record) is not None


def _lines_set_the_pace(furnace: Furnace, record: Record) -> bool:
    asked = [outcome.specified for outcome in record.outcomes if outcome.specified]
    limits = [one.heating_max_c_per_h for one in asked] if asked else [record.heating_c_per_h]
    own = furnace.heating_c_per_h or np.inf
    return any(one.preheat_c for one in asked) or any(limit and limit < own for limit in limits)
