"""The stretch of time that the timetable covers, and where a moment lies in it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from htcp_engine.model.clock import same_clock
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY

SNAP = timedelta(minutes=15)
_LOOKS_BACK = 3 * DAY  # at charges that are done
_LOOKS_AHEAD = 14 * DAY  # past the last charge, at most
_STEPS = (1, 2, 3, 6, 12)  # hours between ticks


@dataclass(frozen=True)
class Scale:
    begin: datetime  # a midnight
    end: datetime
    pixels_per_hour: float

    @property
    def width(self) -> float:
        return self.x(self.end)

    def x(self, moment: datetime) -> float:
        return (moment - self.begin) / HOUR * self.pixels_per_hour

    def moment(self, x: float) -> datetime:
        return self.begin + x / self.pixels_per_hour * HOUR

    def snapped(self, moment: datetime) -> datetime:
        return self.begin + round((min(max(moment, self.begin), self.end) - self.begin) / SNAP) * SNAP

    def days(self, left: float, right: float) -> Iterator[datetime]:
        """The midnights that begin the days in view."""
        day = midnight(self.moment(left))
        while self.x(day) < right:
            yield day
            day = next_midnight(day)

    def hours(self, least_pixels: float) -> range:
        """The hours of a day that have room for a label."""
        step = next((step for step in _STEPS if step * self.pixels_per_hour >= least_pixels), 24)
        return range(step, 24, step)


def midnight(moment: datetime, days_on: int = 0) -> datetime:
    return same_clock(datetime.combine(moment.date() + days_on * DAY, time()), moment)


def next_midnight(moment: datetime) -> datetime:
    return midnight(moment, 1)


def ticks(day: datetime, hours: range) -> Iterator[datetime]:
    """When the clock reads those hours. It may skip one, or read one twice."""
    for hour in hours:
        readings = {same_clock(datetime.combine(day.date(), time(hour, fold=fold)), day) for fold in (0, 1)}
        yield from sorted(moment for moment in readings if moment.hour == hour)[: 2 if hours.step == 1 else 1]


def busy_period(state: ProjectState) -> tuple[datetime, datetime]:
    """What is worth seeing first: from the plan's start to its last charge, and a day at least."""
    project = state.project
    first = min((project.start, *(charge.loaded for charge in project.charges)))
    return first - 2 * HOUR, max((first + DAY, *(charge.end for charge in project.charges))) + 3 * HOUR


def whole_period(state: ProjectState) -> tuple[datetime, datetime]:
    first, last = busy_period(state)
    horizon = min(state.evaluator.horizon, last + _LOOKS_AHEAD)
    return midnight(first - _LOOKS_BACK * bool(state.project.history)), midnight(max(last, horizon), 2)
