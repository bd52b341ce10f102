"""Puts a file's prices on the shop's clock, among those that a tariff has already."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

from htcp_engine.files.prices.values import Price
from htcp_engine.model.clock import on_clock, wall
from htcp_engine.model.settings import DatedPrice

KEPT_FOR = timedelta(days=90)  # a file a day would else add 35,000 prices a year to every save


def merged(old: Sequence[DatedPrice], new: Sequence[Price], zone: str | None, now: datetime) -> list[DatedPrice]:
    """A new price takes the place of what was there for its time. Old ones that are long past are dropped."""
    added = list(_on_clock(new, zone))
    ends, since = [one.end for one in added], min(added[0].begin, on_clock(now, zone)) - KEPT_FOR
    kept = []
    for one in old:
        begin, end = on_clock(one.begin, zone), on_clock(one.end, zone)
        if end <= since:
            continue
        at = bisect_right(ends, begin)
        while at < len(added) and added[at].begin < end:
            if begin < added[at].begin:
                kept.append(DatedPrice(begin, added[at].begin, one.price))
            begin, at = added[at].end, at + 1
        if begin < end:
            kept.append(DatedPrice(begin, end, one.price))
    return sorted((*kept, *added), key=lambda one: one.begin)


def _on_clock(prices: Sequence[Price], zone: str | None) -> Iterator[DatedPrice]:
    """A shop with no time zone goes by this PC's clock. It has no room for autumn's extra hour."""
    reached = datetime.min
    for begin, end, price in prices:
        if zone:
            yield DatedPrice(on_clock(begin, zone), on_clock(end, zone), price)
        elif (reading := wall(begin.astimezone())) >= reached:
            reached = reading + (end - begin)
            yield DatedPrice(reading, reached, price)
