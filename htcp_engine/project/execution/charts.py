"""Cuts a recorder's log to a finished charge, and makes the chart that its record keeps."""

import math
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from htcp_engine.errors import InputError
from htcp_engine.model.chart import Chart, Finding, Original, Point
from htcp_engine.model.clock import same_clock
from htcp_engine.model.record import Outcome, Record, Specified
from htcp_engine.model.recorder_log import RecorderLog
from htcp_engine.model.settings import Furnace, Settings
from htcp_engine.project.execution.thinning import thinned
from htcp_engine.rules.formulas import AMBIENT_C, UNLOAD_C, Programme, cooling_hours, strictest
from htcp_engine.rules.judging import Judge
from htcp_engine.rules.programme import furnace_programme, heating_segments
from htcp_engine.rules.soak import gaps
from htcp_engine.text.translation import tr

_USUAL_UNIFORMITY_C = 5
_DAY_S = 86_400


def chart_of(
    record: Record,
    settings: Settings,
    log: RecorderLog,
    originals: Sequence[Original],
    channels: Sequence[str] = (),
    shift_s: int = 0,
) -> Chart:
    """With no channels, all that are measured. `shift_s` is added to the recorder's clock."""
    charge, chosen = record.charge, log.with_channels(channels)
    start, end = ((moment - charge.loaded).total_seconds() for moment in (charge.start, charge.end))
    whole = replace(chosen, seconds=log.seconds + _zero(log, record) + shift_s)
    cut = whole.between(0, end)
    if len(cut.seconds) < 2:
        first, last = (charge.loaded + timedelta(seconds=float(whole.seconds[row])) for row in (0, -1))
        raise InputError(
            tr(
                "The chart has no readings from {loaded:dated} to {end:dated}, when charge {number} ran. "
                "It runs from {first:dated} to {last:dated}.",
                number=charge.number,
                loaded=charge.loaded,
                end=charge.end,
                first=first,
                last=last,
            )
        )
    furnace = next((furnace for furnace in settings.furnaces if furnace.name == charge.furnace), None)
    judge, lines = Judge(cut, start, end), [outcome for outcome in record.outcomes if outcome.loaded]
    short = judge.begins_late or judge.ends_early
    return Chart(
        originals=tuple(originals),
        begin=charge.loaded,
        seconds=round(end),
        curves=tuple(thinned(cut, channel) for channel in cut.channels),
        planned=_planned(record, furnace, start),
        gaps=tuple(gaps(cut)),
        findings=tuple(judge.finding(_asked(outcome, record, settings, furnace)) for outcome in lines),
        left_out=tuple(one.name for one in log.channels if one not in chosen.channels),
        covered=(round(cut.seconds[0]), round(cut.seconds[-1])) if short else None,
        shift_s=shift_s,
        undated=log.timing != "dated",
    )


def _zero(log: RecorderLog, record: Record) -> float:
    """The log's zero, in seconds from loading."""
    charge = record.charge
    if log.timing == "dated":
        return (log.begin - charge.loaded).total_seconds()
    if log.timing == "elapsed":
        return (charge.start - charge.loaded).total_seconds()
    midnight = same_clock(datetime.combine(charge.loaded.date(), datetime.min.time()), charge.loaded)
    zero, end = ((moment - charge.loaded).total_seconds() for moment in (midnight, charge.end))
    off_centre = end / 2 - zero - float(log.seconds[0] + log.seconds[-1]) / 2
    return zero + round(off_centre / _DAY_S) * _DAY_S


def _asked(outcome: Outcome, record: Record, settings: Settings, furnace: Furnace | None) -> Finding:
    """With no limits of its own, a line may run anywhere in the shop's spread, and the furnace strays from that."""
    specified = outcome.specified or Specified(temperature_c=record.charge.set_point_c, hold_h=record.hold_h)
    half = settings.planning.max_spread_c / 2 + ((furnace and furnace.uniformity_c) or _USUAL_UNIFORMITY_C)
    low, high = specified.temperature_min_c, specified.temperature_max_c
    return Finding(
        id=outcome.id,
        low_c=specified.temperature_c - half if low is None else low,
        high_c=min(10_000, specified.temperature_c + half) if high is None else high,
        band_assumed=low is None or high is None,
        hold_h=specified.hold_h,
        hold_max_h=specified.hold_max_h,
        heating_max_c_per_h=specified.heating_max_c_per_h,
        soak="not_judged",
        band="not_judged",
        heating="not_judged",
    )


def _planned(record: Record, furnace: Furnace | None, start: float) -> tuple[Point, ...]:
    """Counted back from the programme's end: what a hot furnace saves comes off the first ramp."""
    set_point, in_furnace = record.charge.set_point_c, record.cooling == "furnace"
    asked = [Programme(heating_c_per_h=record.heating_c_per_h or math.inf)]
    asked += [furnace_programme(furnace, record.cooling)] if furnace else []
    asked += (
        Programme(
            cooling_c_per_h=(in_furnace and line.cooling_max_c_per_h) or math.inf,
            preheat_c=line.preheat_c or 0,
            preheat_h=line.preheat_h or 0,
        )
        for outcome in record.outcomes
        if (line := outcome.specified) and outcome.planned
    )
    programme, end = strictest(asked), start + record.minutes * 60
    cooling_s = cooling_hours(programme, set_point) * 3600
    at = end - cooling_s - record.hold_h * 3600
    points = [(at, set_point), (end - cooling_s, set_point), *[(end, UNLOAD_C)] * bool(cooling_s)]
    for segment in reversed(heating_segments(asked, set_point)):
        at -= segment.hours * 3600
        points.insert(0, (at, max(segment.from_c, AMBIENT_C)))
    return tuple((round(seconds), float(celsius)) for seconds, celsius in points)
