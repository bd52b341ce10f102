"""Works out when each row's price begins and ends, through both changes of the clocks."""

from collections.abc import Sequence
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from itertools import pairwise
from statistics import mode
from typing import NamedTuple

from htcp_engine.errors import InputError
from htcp_engine.files.orders.dates import ANY
from htcp_engine.files.prices.stamps import Stamp
from htcp_engine.files.prices.values import OpenQuestion
from htcp_engine.text.translation import tr
from htcp_engine.text.units import dated

_NO_TIME, _HOUR, _DAY = timedelta(), timedelta(hours=1), timedelta(days=1)
_RUN = 3  # so many equal steps in a row are the file's own, and no missing rows


class Entry(NamedTuple):
    row: int  # as the spreadsheet counts
    begin: Stamp
    end: Stamp | None
    price: float | None
    elapsed: timedelta = _NO_TIME  # since its day began, where it has a number in place of a time
    length: timedelta | None = None  # where it has such a number


class Period(NamedTuple):
    row: int
    begin: datetime  # in UTC
    end: datetime
    price: float | None
    zone: tzinfo  # to show it in


class _Begun(NamedTuple):
    moment: datetime
    reading: datetime
    entry: Entry


def date_order(entries: Sequence[Entry], answer: str) -> str:
    """Prices are for days that follow one another, so the order that keeps them closest together is the right one."""
    written = [entry.begin.days for entry in entries if ANY not in entry.begin.days]
    if not written:
        return ANY
    read = {order: [days[order] for days in written] for order in written[0] if all(order in one for one in written)}
    if answer in read:
        return answer
    if not read or answer:
        raise InputError(tr("its dates do not all have the day and the month in the same order."))
    spans = {order: max(days) - min(days) for order, days in read.items()}
    closest = {order: read[order][0] for order, span in spans.items() if span == min(spans.values())}
    if len(set(closest.values())) > 1:
        choices = {order: dated(day) for order, day in closest.items()}
        raise OpenQuestion(tr("its first day may be {days:or}.", days=list(choices.values())), "dates", choices)
    return next(iter(closest))


def periods_of(entries: Sequence[Entry], order: str, zone: tzinfo) -> tuple[list[Period], list[Entry]]:
    """In order of time. Also the entries whose time the clocks skip."""
    begun, skipped = _beginnings(entries, order, zone)
    moments = sorted({one.moment for one in begun})
    steps = dict(zip(moments, _steps(moments), strict=True))
    periods = []
    for moment, reading, entry in sorted(begun, key=lambda one: one.moment):
        end = _end(moment, reading, entry, order, zone, steps[moment])
        shown_in = zone if entry.begin.offset is None else timezone(entry.begin.offset)
        periods.append(Period(entry.row, moment, end, entry.price, shown_in))
    return periods, skipped


def up_to_their_times(periods: list[Period]) -> list[Period]:
    """For a file that gives each price by its end."""
    back = sorted({period.begin for period in periods}, reverse=True)
    steps = dict(zip(back, _steps([back[0] + (back[0] - moment) for moment in back]), strict=True))
    return [period._replace(begin=period.begin - steps[period.begin], end=period.begin) for period in periods]


def _reading(stamp: Stamp, order: str, day: date | None = None) -> datetime:
    day = stamp.days.get(ANY) or stamp.days.get(order) or day
    assert day
    return datetime.combine(day, time()) + (stamp.clock or _NO_TIME)


def _moments(reading: datetime, offset: timedelta | None, zone: tzinfo) -> list[datetime]:
    """Two in autumn's repeated hour, and none in the hour that spring skips."""
    if offset is not None:
        return [(reading - offset).replace(tzinfo=UTC)]
    first, second = (reading.replace(tzinfo=zone, fold=fold).astimezone(UTC) for fold in (0, 1))
    return [first] if first == second else [first, second] if first < second else []


def _beginnings(entries: Sequence[Entry], order: str, zone: tzinfo) -> tuple[list[_Begun], list[Entry]]:
    readings = [(_reading(entry.begin, order), entry) for entry in entries]
    if 2 * sum(one[0] > following[0] for one, following in pairwise(readings)) >= len(readings):
        readings.reverse()
    begun, skipped = [], []
    repeated: list[datetime] = []  # the readings so far in this repeated hour
    for reading, entry in readings:
        moments = _moments(reading, entry.begin.offset, zone)
        if not moments:
            skipped.append(entry)
            continue
        repeated = [*repeated, reading] if len(moments) > 1 else []
        gone_back = reading in repeated[:-1] or any(later < sooner for sooner, later in pairwise(repeated))
        begun.append(_Begun(moments[gone_back] + entry.elapsed, reading, entry))
    return begun, skipped


def _steps(moments: list[datetime]) -> list[timedelta]:
    """How long a price holds that has no end of its own. A file may go from hours to quarter-hours, and lack rows."""
    gaps = [later - sooner for sooner, later in pairwise(moments)]
    if not gaps:
        return [_HOUR] * len(moments)
    if min(gaps) > _HOUR:  # no market's prices: each holds until the next
        return [*gaps, mode(gaps)]
    steps = []
    for at in range(len(gaps)):
        runs = [run for run in (gaps[max(0, at - _RUN + 1) : at + 1], gaps[at : at + _RUN]) if len(run) == _RUN]
        steps.append(min(_HOUR, max(map(min, runs or [gaps]))))
    return [*steps, steps[-1]]


def _end(begin: datetime, reading: datetime, entry: Entry, order: str, zone: tzinfo, step: timedelta) -> datetime:
    if entry.end is None:
        return begin + (entry.length or step)
    stated = _reading(entry.end, order, reading.date())
    if stated.minute % 15 == 14:  # 00:00 to 00:59
        stated += timedelta(minutes=1)
    clocks_change = len({(begin + by).astimezone(zone).utcoffset() for by in (-_HOUR, _HOUR)}) > 1
    # In spring, SMARD's CSV has the skipped 02:00 as an end on the day before.
    hours_out = -_DAY - 3 * _HOUR <= stated - reading <= 3 * _HOUR and not (stated - reading - step) % _HOUR
    if entry.end.offset is None and clocks_change and hours_out and step <= _HOUR:
        return begin + step  # exports write this end as the clock reads before the change, after it, or an hour beyond
    offset = entry.begin.offset if entry.end.offset is None else entry.end.offset
    if not entry.end.days and stated <= reading and offset == entry.begin.offset:
        stated += _DAY
    ends = _moments(stated, offset, zone) or [begin + (stated - reading)]
    if end := next((moment for moment in ends if moment > begin), None):
        return end
    raise InputError(tr("in row {row}, the price does not end after it begins.", row=str(entry.row)))
