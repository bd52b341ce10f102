"""A load at its times, with all that a rule or a cost may depend on: the charge before, and the other furnaces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Problem
from htcp_engine.rules.equipment import Uses
from htcp_engine.rules.formulas import minutes_saved, minutes_saved_on_timer
from htcp_engine.rules.heat import Heat, head_start_of, keeps_heat
from htcp_engine.rules.load import Load
from htcp_engine.rules.spec import MINUTE


class Times(NamedTuple):
    loaded: datetime
    start: datetime
    end: datetime


class Booked(NamedTuple):
    """A charge on a furnace's schedule."""

    charge: Charge
    load: Load


@dataclass(slots=True, eq=False)
class Placement:
    problem: Problem
    horizon: datetime
    load: Load
    loaded: datetime
    start: datetime
    end: datetime
    before: Booked | None  # on the same furnace
    free_from: datetime | None  # the latest end among all that are before it there
    changeover: timedelta
    changeover_cost: float
    lanes: Mapping[str, Sequence[Booked]]  # the whole schedule, by furnace. It may hold this charge too
    uses: Uses | None  # of shared equipment, where there is any. Likewise
    heat: Heat | None  # what the charge before left, planned or finished. None: the furnace is cold
    charge: Charge | None = None  # None while it is only being tried

    @property
    def times(self) -> Times:
        return Times(self.loaded, self.start, self.end)

    @property
    def taken_from(self) -> datetime:
        """When the furnace is taken: the changeover comes before loading."""
        return self.loaded - self.changeover


def programme_time(load: Load, heat: Heat | None, start: datetime) -> timedelta:
    """The least time from `start` to `end`. Any time up to that from cold, with no `heat`, is sound too."""
    if heat and heat.sure and keeps_heat(load.furnace):
        return (load.minutes - minutes_saved(head_start_of(load), heat.at(load.furnace, start))) * MINUTE
    return load.minutes * MINUTE


def latest_start(load: Load, heat: Heat | None, end: datetime) -> datetime:
    """Of a programme that ends then."""
    start, rate = end - load.minutes * MINUTE, load.furnace.idle_cooling_c_per_h
    if heat and heat.sure and rate and keeps_heat(load.furnace):
        start += (
            minutes_saved_on_timer(head_start_of(load), heat.celsius, rate, (start - heat.since) // MINUTE) * MINUTE
        )
    return start


def run_minutes(load: Load, at: Charge | Placement | Times) -> int:
    """What its programme takes: less than from cold, where its times count on a hot furnace."""
    return min(load.minutes, (at.end - at.start) // MINUTE) if keeps_heat(load.furnace) else load.minutes


def run_kwh(load: Load, at: Charge | Placement) -> float:
    return load.kwh_in(run_minutes(load, at))
