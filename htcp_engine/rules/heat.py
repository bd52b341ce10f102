"""How hot a furnace is between charges: what may be loaded then, and how much sooner the programme ends."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from htcp_engine.model.line import Line
from htcp_engine.model.problem import Finished
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.formulas import (
    AMBIENT_C,
    HeadStart,
    cooling_minutes,
    head_start,
    idle_temperature,
    left_at,
    programme_hours,
)
from htcp_engine.rules.load import Load
from htcp_engine.rules.spec import MINUTE
from htcp_engine.text.message import Message, message
from htcp_engine.text.units import Units

SENSITIVE_LOAD_C = 300  # a casting that must be heated slowly would crack in a furnace that is hotter


class Heat(NamedTuple):
    """What a charge leaves in its furnace."""

    since: datetime
    celsius: float
    sure: bool = True  # an aborted charge may have left less, so no programme counts on it

    def at(self, furnace: Furnace, moment: datetime) -> float:
        rate = furnace.idle_cooling_c_per_h
        return idle_temperature(self.celsius, rate, (moment - self.since) / MINUTE) if rate else AMBIENT_C

    def cooled_to(self, furnace: Furnace, limit: float) -> datetime:
        rate = furnace.idle_cooling_c_per_h
        return self.since + cooling_minutes(self.celsius, rate, limit) * MINUTE if rate else self.since


def heat_left(load: Load, end: datetime) -> Heat:
    return Heat(end, left_at(load.set_point_c, load.cooling == "furnace"))


def heat_recorded(past: Finished) -> Heat:
    cooled = past.cooling == "furnace" and not past.aborted
    return Heat(past.charge.end, left_at(past.charge.set_point_c, cooled), not past.aborted)


def line_limit(line: Line) -> float:
    """The hottest that the furnace may be when it goes in, whatever the set point."""
    usual = math.inf if line.heating_max_c_per_h is None else SENSITIVE_LOAD_C
    return min(usual if line.load_max_c is None else line.load_max_c, line.preheat_c or math.inf)


def lines_limit(load: Load) -> float:
    return min([line_limit(spec.line) for spec, _ in load.contents], default=math.inf)


def loading_limit(load: Load) -> float:
    return min(load.set_point_c, lines_limit(load))


def keeps_heat(furnace: Furnace) -> bool:
    return bool(furnace.heat_kept and furnace.idle_cooling_c_per_h and furnace.heating_c_per_h)


def head_start_of(load: Load) -> HeadStart:
    furnace = load.furnace
    slowest = min([spec.programme.heating_c_per_h for spec, _ in load.contents], default=math.inf)
    rounding = load.minutes - 60 * programme_hours(load.programme, load.set_point_c)
    return head_start(load.set_point_c, furnace.heating_c_per_h or math.inf, furnace.heat_kept, slowest, rounding)


def limits_not_kept(loads: Sequence[Load], units: Units) -> Iterator[Message]:
    """Without a furnace's idle cooling rate, no plan can tell whether it is cool enough for a load."""
    limited: dict[str, dict[str, float]] = {}
    for load in loads:
        for spec, _ in () if load.furnace.idle_cooling_c_per_h else load.contents:
            if (limit := line_limit(spec.line)) < math.inf:
                limited.setdefault(load.furnace.name, {})[spec.line.id] = limit
    for furnace, limits in limited.items():
        yield message(
            "plan.no_idle_cooling",
            "{furnace} must be cool for {lines:some}, down to {limit:temperature}. The plan leaves no time for that, "
            "because the settings don't say how fast it cools between charges. The load sheets give the limit.",
            furnace=furnace,
            lines=tuple(limits),
            limit=min(limits.values()),
            units=units,
        )
