"""When a furnace is manned, and when it is down. Both go by the wall clock."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import lru_cache

from htcp_engine.model.clock import changes_on_day_of, same_clock, wall_clock_later
from htcp_engine.model.settings import WEEKDAYS, Downtime, Furnace, Shift
from htcp_engine.rules.spec import DAY, MINUTE

_A_MONDAY = datetime(2001, 1, 1)
_WEEK = 7 * DAY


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
                opens = same_clock(datetime.combine(day, shift.begin), begin)
                closes = same_clock(datetime.combine(day if shift.end > shift.begin else day + DAY, shift.end), begin)
                if closes >= begin and opens <= end:
                    yield opens, closes
        day += DAY


@lru_cache(maxsize=256)
def _week(shifts: tuple[Shift, ...]) -> tuple[list[timedelta], list[timedelta]]:
    """When the manned periods of three weeks open and close, counted from the middle week's Monday 00:00."""
    opens: list[timedelta] = []
    closes: list[timedelta] = []
    furnace = Furnace("", 1, shifts=shifts)
    for begin, end in shift_spans(furnace, _A_MONDAY - 8 * DAY, _A_MONDAY + 15 * DAY):
        if closes and begin - _A_MONDAY <= closes[-1]:
            closes[-1] = max(closes[-1], end - _A_MONDAY)
        else:
            opens.append(begin - _A_MONDAY)
            closes.append(end - _A_MONDAY)
    return opens, closes


def _since_monday(moment: datetime) -> timedelta:
    """By the wall clock, which is how a plain datetime subtracts."""
    return datetime.__sub__(moment, _A_MONDAY) % _WEEK


def next_in_shift(furnace: Furnace, moment: datetime) -> datetime:
    if furnace.shifts is None:
        return moment
    if changes_on_day_of(moment):
        return max(moment, next(shift_spans(furnace, moment, moment + _WEEK + DAY))[0])
    (opens, closes), offset = _week(furnace.shifts), _since_monday(moment)
    next_opens = opens[bisect_left(closes, offset)]
    return moment if next_opens <= offset else wall_clock_later(moment, next_opens - offset)


def last_in_shift(furnace: Furnace, moment: datetime) -> datetime:
    if furnace.shifts is None:
        return moment
    if changes_on_day_of(moment):
        return min(moment, max(closes for _, closes in shift_spans(furnace, moment - _WEEK - DAY, moment)))
    (opens, closes), offset = _week(furnace.shifts), _since_monday(moment)
    last_closes = closes[bisect_right(opens, offset) - 1]
    return moment if offset <= last_closes else wall_clock_later(moment, last_closes - offset)


def loading_for(furnace: Furnace, start: datetime, horizon: datetime) -> datetime:
    """When a charge that waits for cheap hours goes in: as late as it can, so as not to lie in a warm furnace."""
    return last_in_shift(furnace, min(start, horizon - MINUTE))


def first_unloading(furnace: Furnace, cooling: str, moment: datetime) -> datetime:
    """The first time from then on at which a charge may end. One that cools in the furnace needs nobody there."""
    return moment if cooling == "furnace" else next_in_shift(furnace, moment)


def last_unloading(furnace: Furnace, cooling: str, moment: datetime) -> datetime:
    return moment if cooling == "furnace" else last_in_shift(furnace, moment)


def in_shift(furnace: Furnace, moment: datetime) -> bool:
    return next_in_shift(furnace, moment) == moment


def downtime_within(furnace: Furnace, taken: datetime, end: datetime) -> Downtime | None:
    for stop in furnace.downtime:
        if stop.begin < end and (stop.end is None or taken < stop.end):
            return stop
    return None
