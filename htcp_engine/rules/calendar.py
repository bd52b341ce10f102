"""When a furnace is manned and when it is down, and the earliest times that this leaves a charge."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.model.settings import WEEKDAYS, Downtime, Furnace
from htcp_engine.rules.spec import DAY


class Times(NamedTuple):
    loaded: datetime
    start: datetime
    end: datetime


def shift_spans(furnace: Furnace, begin: datetime, end: datetime) -> Iterator[tuple[datetime, datetime]]:
    """The shifts that touch a period, in order of their beginning. Both edges count, and shifts may overlap."""
    if furnace.shifts is None:
        yield begin, end
        return
    shifts = sorted(furnace.shifts, key=lambda shift: shift.begin)
    day = begin.date() - DAY
    while day <= end.date():
        weekday = WEEKDAYS[day.weekday()]
        for shift in shifts:
            if weekday in shift.days:
                opens = datetime.combine(day, shift.begin)
                closes = datetime.combine(day if shift.end > shift.begin else day + DAY, shift.end)
                if closes >= begin and opens <= end:
                    yield opens, closes
        day += DAY


def next_in_shift(furnace: Furnace, moment: datetime) -> datetime:
    if furnace.shifts is None:
        return moment
    opens, _ = next(shift_spans(furnace, moment, moment + 8 * DAY))
    return max(opens, moment)


def in_shift(furnace: Furnace, moment: datetime) -> bool:
    return next_in_shift(furnace, moment) == moment


def downtime_within(furnace: Furnace, taken: datetime, end: datetime) -> Downtime | None:
    for stop in furnace.downtime:
        if stop.begin < end and (stop.end is None or taken < stop.end):
            return stop
    return None


def earliest(furnace: Furnace, cooling: str, run: timedelta, changeover: timedelta, soonest: datetime) -> Times | None:
    """The first times, loaded at or after `soonest`, that keep to shifts and downtime. None if it stays down."""
    loaded = soonest
    while True:
        loaded = next_in_shift(furnace, loaded)
        end = loaded + run if cooling == "furnace" else next_in_shift(furnace, loaded + run)
        stop = downtime_within(furnace, loaded - changeover, end)
        if stop is None:
            return Times(loaded, end - run, end)
        if stop.end is None:
            return None
        loaded = stop.end + changeover
