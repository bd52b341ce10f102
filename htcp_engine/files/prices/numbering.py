"""Gives times to hours, half-hours or quarter-hours that are numbered through each day."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import groupby

from htcp_engine.errors import InputError
from htcp_engine.files.prices.periods import Entry
from htcp_engine.text.translation import tr

_IN_AN_HOUR = (1, 2, 4)


def timed_by_number(entries: Sequence[Entry], numbers: Sequence[int]) -> Iterator[Entry]:
    first, last = min(numbers), max(numbers)
    if first > 0 and last < 24 and (first, last) != (1, 23):
        raise InputError(tr("its hours may count from 0 or from 1. Give whole days, or times such as 06:00."))
    first = min(first, 1)
    usual = 1 if last <= 25 else _in_an_hour(last - first + 1)
    if not usual:
        raise InputError(
            tr("its periods are numbered up to {last}. Give whole days, or times such as 06:00.", last=last)
        )
    for _, rows in groupby(zip(entries, numbers, strict=True), key=lambda row: row[0].begin.days):
        day = [(entry, number - first) for entry, number in rows]
        yield from _of_a_day(day, usual, from_zero=not first)


def _in_an_hour(in_a_day: int) -> int:
    return next((count for count in _IN_AN_HOUR if 23 * count <= in_a_day <= 25 * count), 0)


def _of_a_day(day: list[tuple[Entry, int]], usual: int, from_zero: bool) -> Iterator[Entry]:
    """When the clocks change, numbers either count on to 23 or 25 hours, or skip and repeat as the clock does."""
    count = max(number for _, number in day) + 1
    in_an_hour = _in_an_hour(count) or usual  # markets went from hours to quarter-hours
    length, whole = timedelta(hours=1) / in_an_hour, 24 * in_an_hour
    priced = [number for entry, number in day if entry.price is not None]
    as_the_clock = whole - 1 in priced or len(set(priced)) < len(priced) or (from_zero and in_an_hour == 1)
    for entry, number in day:
        if as_the_clock and count <= whole:
            yield entry._replace(begin=entry.begin._replace(clock=number * length), length=length)
        else:
            yield entry._replace(elapsed=number * length, length=length)
