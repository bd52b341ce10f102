"""The shop's clock: times that read as the wall clock does, and add and subtract as time elapses.

Python's own do not. Naive ones know of no change of the clocks, and aware ones of one zone also subtract by the wall
clock. So where the settings name a zone, each time in a project or a problem is a `ShopTime`, and no rule needs to
know of zones. With no zone they stay plain.
"""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterator
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import cache
from importlib.resources import files
from typing import Any, ClassVar, NamedTuple
from zoneinfo import ZoneInfo

from htcp_engine.errors import InputError
from htcp_engine.text.translation import tr

_NO_TIME = timedelta()
_MINUTE = timedelta(minutes=1)
_WEEK = timedelta(days=7)


class Change(NamedTuple):
    """One change of the clocks."""

    moment: datetime  # as they read just after it
    by: timedelta  # forward in spring; negative in autumn


class ShopTime(datetime):
    """A naive wall-clock time that knows its zone. Get one from `on_clock`.

    Adding a day adds 24 hours. For the same time tomorrow, use `days_later`.
    """

    __slots__ = ()
    zone: ClassVar["_Zone"]  # each zone has its own subclass, so that comparing two stays as quick as it was

    def __add__(self, elapsed: timedelta) -> Any:
        if not isinstance(elapsed, timedelta):
            return NotImplemented
        zone, later = self.zone, datetime.__add__(self, elapsed)
        offset = zone[self.toordinal()]
        if offset is not None and offset == zone[later.toordinal()]:
            return later
        return zone.from_utc(wall(later) - zone.offset(self))

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        if not isinstance(other, datetime):
            return self + -other
        zone, apart = self.zone, datetime.__sub__(self, other)
        offset = zone[self.toordinal()]
        if offset is not None and offset == zone[other.toordinal()]:
            return apart
        return apart - zone.offset(self) + zone.offset(zone.read(other))

    def __rsub__(self, other: datetime) -> Any:
        return -(self - other)

    def replace(self, *fields: Any, **named: Any) -> Any:
        changed = wall(self).replace(*fields, **named)
        return changed if changed.tzinfo else self.zone.read(changed)

    def astimezone(self, tz: tzinfo | None = None) -> Any:
        return wall(self).replace(tzinfo=self.zone.rules).astimezone(tz)

    def timestamp(self) -> float:
        return wall(self).replace(tzinfo=self.zone.rules).timestamp()

    def isoformat(self, sep: str = "T", timespec: str = "auto") -> str:
        return as_stored(self).isoformat(sep, timespec)

    def __format__(self, form: str) -> str:
        """In the repeated hour, a time of day says which of the two it is: 02:30 CEST, or 02:30 CET."""
        if "%H:%M" in form and is_repeated(self):
            form = re.sub("%H:%M(:%S)?", rf"\g<0> {clock_name(self)}", form)
        return datetime.__format__(self, form)

    def __reduce_ex__(self, protocol: Any) -> Any:
        return on_clock, (wall(self), self.zone.rules.key)


def _by_elapsed_time(compare: Callable[[timedelta, timedelta], bool]) -> Any:
    def method(self: ShopTime, other: object) -> Any:
        if not isinstance(other, datetime) or other.tzinfo:
            return NotImplemented
        return compare(self - other, _NO_TIME)

    return method


class _SecondTime(ShopTime):
    """In the repeated hour, after the clocks have gone back. Only these do not sort as they read."""

    __slots__ = ()
    __eq__, __ne__ = _by_elapsed_time(timedelta.__eq__), _by_elapsed_time(timedelta.__ne__)
    __lt__, __le__ = _by_elapsed_time(timedelta.__lt__), _by_elapsed_time(timedelta.__le__)
    __gt__, __ge__ = _by_elapsed_time(timedelta.__gt__), _by_elapsed_time(timedelta.__ge__)
    __hash__ = datetime.__hash__

    def __add__(self, elapsed: timedelta) -> Any:
        return self.zone.from_utc(wall(self) + elapsed - self.zone.offset(self))

    __radd__ = __add__


class _Zone(dict[int, timedelta | None]):
    """By a day's ordinal, its offset from UTC. None for a day on which the clocks change."""

    def __init__(self, name: str) -> None:
        self.rules = ZoneInfo(name)
        self.usual: type[ShopTime] = type("ShopTime", (ShopTime,), {"zone": self, "__slots__": ()})
        # A subclass of the usual one, so that Python asks it first, on whichever side of a comparison it stands.
        self.second: type[ShopTime] = type("ShopTime", (_SecondTime, self.usual), {"__slots__": ()})

    def __missing__(self, ordinal: int) -> timedelta | None:
        day = date.fromordinal(ordinal)
        first, last = self.offset(datetime.combine(day, time.min)), datetime.combine(day, time.max.replace(fold=1))
        self[ordinal] = steady = first if first == self.offset(last) else None
        return steady

    def offset(self, moment: datetime) -> timedelta:
        return self.rules.utcoffset(moment) or _NO_TIME

    def turns_back(self, moment: datetime) -> timedelta:
        """The length of the repeated hour that a reading is in; negative in a skipped hour; else nothing."""
        if self[moment.toordinal()] is not None:
            return _NO_TIME
        return self.offset(wall(moment).replace(fold=0)) - self.offset(wall(moment).replace(fold=1))

    def from_utc(self, moment: datetime) -> ShopTime:
        local = self.rules.fromutc(moment.replace(tzinfo=self.rules))
        return self._made(local, bool(local.fold))

    def read(self, moment: datetime) -> ShopTime:
        if isinstance(moment, self.usual):
            return moment
        if moment.tzinfo:
            return self.from_utc(moment.astimezone(UTC).replace(tzinfo=None))
        moment = wall(moment)
        while self.turns_back(moment) < _NO_TIME:
            moment = moment.replace(second=0, microsecond=0) + _MINUTE
        return self._made(moment, bool(moment.fold and self.turns_back(moment)))

    def _made(self, at: datetime, second: bool) -> ShopTime:
        kind = self.second if second else self.usual
        return kind(at.year, at.month, at.day, at.hour, at.minute, at.second, at.microsecond, fold=second)


@cache
def zone_names() -> frozenset[str]:
    """From the data that HTCP ships, so that a project names its zone alike on every PC."""
    return frozenset(files("tzdata").joinpath("zones").read_text("ascii").split())


_zones: dict[str, _Zone] = {}


def _zone(name: str) -> _Zone:
    if name not in _zones:
        if name not in zone_names():
            raise InputError(tr('There is no time zone called "{name}".', name=name))
        _zones.setdefault(name, _Zone(name))
    return _zones[name]


def wall(moment: datetime) -> datetime:
    """What the clock reads, as a plain datetime."""
    return datetime.combine(moment.date(), moment.time())


def on_clock(moment: datetime, zone: str | None) -> datetime:
    """A reading of the clock in that zone, or a time with an offset from UTC, as the shop's time.

    A reading that comes twice is the first, unless it has `fold=1`. One that is skipped is the moment of the change.
    """
    if zone is None:
        return wall(moment) if isinstance(moment, ShopTime) else moment
    return _zone(zone).read(moment)


def as_stated(moment: datetime, zone: str | None) -> datetime:
    """As `on_clock`, for a time from a file. An offset outside the repeated hour stays, for the reader to refuse."""
    read = on_clock(moment, zone)
    return moment if moment.tzinfo and not (is_repeated(read) and wall(read) == wall(moment)) else read


def clock_type(zone: str | None) -> type[datetime]:
    """`on_clock` leaves a time of exactly this type as it is."""
    return datetime if zone is None else _zone(zone).usual


def zone_of(moment: datetime) -> str | None:
    return moment.zone.rules.key if isinstance(moment, ShopTime) else None


def same_clock(reading: datetime, other: datetime) -> datetime:
    """The reading, on the clock that the other time is on."""
    return other.zone.read(reading) if isinstance(other, ShopTime) else reading


def wall_clock_later(moment: datetime, later: timedelta) -> datetime:
    """When the clock reads so much later, however long that takes."""
    return moment.zone.read(wall(moment) + later) if isinstance(moment, ShopTime) else moment + later


def days_later(moment: datetime, days: float) -> datetime:
    """By the wall clock, so that a whole day may have 23 or 25 hours."""
    return max(moment, wall_clock_later(moment, timedelta(days=days)))


def is_repeated(moment: datetime) -> bool:
    return isinstance(moment, ShopTime) and moment.zone.turns_back(moment) > _NO_TIME


def clock_name(moment: datetime) -> str:
    """CET or CEST. Where a zone has no such names, UTC-03."""
    name = (moment.zone.rules.tzname(moment) or "") if isinstance(moment, ShopTime) else ""
    return f"UTC{name}" if name.startswith(("+", "-")) else name


def as_stored(moment: datetime) -> datetime:
    """Plain, for a file. In the repeated hour, and only there, it has its offset from UTC."""
    if isinstance(moment, ShopTime) and is_repeated(moment):
        return wall(moment).replace(tzinfo=timezone(moment.zone.offset(moment)), fold=0)
    return wall(moment)


def reading_not_before(moment: datetime) -> datetime:
    """For a cell, which holds no offset: the first reading of the clock that can't be taken for an earlier time."""
    while isinstance(moment, _SecondTime):
        moment += _MINUTE
    return wall(moment)


def changes_on_day_of(moment: datetime) -> bool:
    return isinstance(moment, ShopTime) and moment.zone[moment.toordinal()] is None


def changes(begin: datetime, end: datetime) -> Iterator[Change]:
    """Those after `begin`, and up to `end`, on the clock that `begin` is on."""
    if not isinstance(begin, ShopTime):
        return
    zone = begin.zone
    # From week to week, in UTC. No zone changes twice in one.
    at, last = (wall(moment) - zone.offset(moment) for moment in (begin, zone.read(end)))
    at = at.replace(second=0, microsecond=0)

    def offset(utc: datetime) -> timedelta:
        return zone.rules.fromutc(utc.replace(tzinfo=zone.rules)).utcoffset() or _NO_TIME

    while at < last:
        before, until = offset(at), min(at + _WEEK, last)
        if (after := offset(until)) != before:
            minutes = bisect_left(range(_WEEK // _MINUTE), True, key=lambda n: offset(at + n * _MINUTE) != before)
            yield Change(zone.from_utc(at + minutes * _MINUTE), after - before)
        at = until
