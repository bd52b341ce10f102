"""A load at its times, with all that a rule or a cost may depend on: the charge before, and the other furnaces."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Problem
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
    charge: Charge | None = None  # None while it is only being tried

    @property
    def times(self) -> Times:
        return Times(self.loaded, self.start, self.end)

    @property
    def taken_from(self) -> datetime:
        """When the furnace is taken: the changeover comes before loading."""
        return self.loaded - self.changeover


def programme_time(load: Load, before: Booked | None, start: datetime) -> timedelta:
    """From `start` to `end`. Whatever times or checks a charge asks here, so a length may depend on its place."""
    return load.minutes * MINUTE
