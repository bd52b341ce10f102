"""What lines and furnaces ask of the temperature programme, and its segments as a controller would run them."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from htcp_engine.model.line import Line
from htcp_engine.model.settings import Furnace, Planning
from htcp_engine.rules.formulas import AMBIENT_C, Programme, round_hold, strictest


class Segment(NamedTuple):
    """A ramp, or a hold if its two temperatures are the same."""

    from_c: float
    to_c: float
    hours: float

    @property
    def is_hold(self) -> bool:
        return self.from_c == self.to_c


def hold_by_section(line: Line, planning: Planning) -> float:
    """The hold of a line that states none. Its own figures win over the shop's."""
    least = planning.min_hold_h if line.min_hold_h is None else line.min_hold_h
    per_25mm = planning.hold_h_per_25mm if line.hold_h_per_25mm is None else line.hold_h_per_25mm
    return max(least, line.section_mm / 25 * per_25mm)


def line_programme(line: Line, planning: Planning) -> Programme:
    hold_h = float(hold_by_section(line, planning) if line.hold_h is None else line.hold_h)
    return Programme(
        hold_h=hold_h,
        hold_max_h=_limit(line.hold_max_h),
        round_hold_h=round_hold(hold_h, planning.hold_step_min) if planning.hold_step_min else 0.0,
        heating_c_per_h=_limit(line.heating_max_c_per_h),
        cooling_c_per_h=_limit(line.cooling_max_c_per_h) if line.cooling == "furnace" else math.inf,
        preheat_c=float(line.preheat_c or 0),
        preheat_h=float(line.preheat_h or 0),
    )


def furnace_programme(furnace: Furnace, cooling: str) -> Programme:
    return Programme(
        handling_h=float(furnace.handling_h),
        heating_c_per_h=_limit(furnace.heating_c_per_h or None),
        cooling_c_per_h=_limit(furnace.cooling_c_per_h or None) if cooling == "furnace" else math.inf,
    )


def _limit(value: float | None) -> float:
    return math.inf if value is None else float(value)


def heating_segments(asked: Sequence[Programme], set_point: float) -> list[Segment]:
    """From cold to the set point, for a furnace and lines that ask these."""
    rate, reached = strictest(asked).heating_c_per_h, float(AMBIENT_C)
    longest = dict(sorted((one.preheat_c, one.preheat_h) for one in asked if one.preheat_c))
    segments = []
    for preheat, hours in longest.items():
        if preheat > reached:
            segments.append(Segment(reached, preheat, (preheat - reached) / rate))
        segments.append(Segment(preheat, preheat, hours))
        reached = preheat
    return [*segments, Segment(reached, set_point, (set_point - reached) / rate)]
