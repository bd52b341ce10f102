"""What a kWh costs at any moment. A tariff's periods go by the wall clock, and its dated prices by elapsed time."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import accumulate, pairwise
from typing import NamedTuple

from htcp_engine.model.clock import changes, on_clock, wall
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import WEEKDAYS, Furnace, Settings, Tariff

_A_MONDAY = datetime(2001, 1, 1)
_MINUTE = timedelta(minutes=1)
_DAY = 24 * 60
_WEEK = 7 * _DAY
_REMEMBERED = 32


class PriceSpan(NamedTuple):
    begin: datetime
    end: datetime
    price: float  # of a kWh, with the surcharge


class _Week(NamedTuple):
    """Seven days of elapsed time."""

    edges: list[int]  # where each price begins, and at last where the week ends
    prices: list[float]
    sums: list[float]  # of price × minutes, up to each edge


class Prices:
    """One tariff on the shop's clock. Get one from `prices_of`. Inside, a time is minutes since `_A_MONDAY`."""

    def __init__(self, tariff: Tariff, zone: str | None) -> None:
        self.tariff, self._zone, self._origin = tariff, zone, on_clock(_A_MONDAY, zone)
        self._dated = sorted(tariff.prices, key=lambda dated: dated.begin)
        self._periods = [
            (begin, begin + ((_of_day(period.end) - _of_day(period.begin)) % _DAY or _DAY), period.price)
            for period in tariff.periods
            for begin in (WEEKDAYS.index(day) * _DAY + _of_day(period.begin) for day in period.days)
        ]
        self._weeks: dict[int, _Week] = {}
        self._means: dict[datetime, float] = {}

    @property
    def dated_until(self) -> datetime | None:
        return self._dated[-1].end if self._dated else None

    @property
    def varies(self) -> bool:
        return bool(self._dated or self._periods)

    def spans(self, begin: datetime, end: datetime) -> list[PriceSpan]:
        """The curve from one moment to another, without a gap. No two neighbours have the same price."""
        begin = on_clock(begin, self._zone)
        return [PriceSpan(begin + a * _MINUTE, begin + b * _MINUTE, price) for a, b, price in self.steps(begin, end)]

    def steps(self, begin: datetime, end: datetime) -> list[tuple[int, int, float]]:
        """As `spans`, in minutes since `begin`."""
        first, last = self._minute(begin), self._minute(end)
        steps: list[tuple[int, int, float]] = []
        for number in range(first // _WEEK, last // _WEEK + 1):
            week = self._week(number)
            for (opens, closes), price in zip(pairwise(week.edges), week.prices, strict=True):
                a, b = max(opens, first) - first, min(closes, last) - first
                if a < b:
                    steps.append((steps.pop()[0] if steps and steps[-1][2] == price else a, b, price))
        return steps

    def of_one_kw(self, start: datetime, begin: float, end: float) -> float:
        """The money for drawing 1 kW between so many minutes after `start`."""
        if not self.varies:
            return self.tariff.price * (end - begin) / 60
        at, total = self._minute(start), 0.0
        for number in range(math.floor(at + begin) // _WEEK, math.floor(at + end) // _WEEK + 1):
            week = self._week(number)
            total += _sum_to(week, at, end) - _sum_to(week, at, begin)
        return total / 60

    def mean(self, start: datetime) -> float:
        """The price of a kWh in the week from then on."""
        if start not in self._means:
            self._means[start] = self.of_one_kw(start, 0, _WEEK) * 60 / _WEEK
        return self._means[start]

    def _minute(self, moment: datetime) -> int:
        return (on_clock(moment, self._zone) - self._origin) // _MINUTE

    def _week(self, number: int) -> _Week:
        if number not in self._weeks:
            first, last = number * _WEEK, (number + 1) * _WEEK
            usual, dated = list(self._by_wall_clock(first, last)), list(self._dated_within(first, last))
            edges = sorted({last, *(edge for edge, _ in usual), *(edge for one in dated for edge in one[:2])})
            prices = []
            for edge in edges[:-1]:
                at = bisect_right(dated, edge, key=lambda one: one[0]) - 1
                if at >= 0 and edge < dated[at][1]:
                    prices.append(dated[at][2])
                else:
                    prices.append(usual[bisect_right(usual, edge, key=lambda one: one[0]) - 1][1])
            parts = (price * (b - a) for (a, b), price in zip(pairwise(edges), prices, strict=True))
            self._weeks[number] = _Week(edges, prices, [0.0, *accumulate(parts)])
        return self._weeks[number]

    def _dated_within(self, first: int, last: int) -> Iterator[tuple[int, int, float]]:
        low = bisect_right(self._dated, first, key=lambda dated: self._minute(dated.end))
        high = bisect_left(self._dated, last, key=lambda dated: self._minute(dated.begin))
        for dated in self._dated[low:high]:
            begin, end = max(first, self._minute(dated.begin)), min(last, self._minute(dated.end))
            yield begin, end, dated.price + self.tariff.surcharge

    def _by_wall_clock(self, first: int, last: int) -> Iterator[tuple[int, float]]:
        """Each minute at which the periods may bring another price, with that price."""
        begin, end = self._origin + first * _MINUTE, self._origin + last * _MINUTE
        turns = [self._minute(change.moment) for change in changes(begin, end)]
        for a, b in pairwise(sorted({first, *turns, last})):
            reading = (wall(self._origin + a * _MINUTE) - _A_MONDAY) // _MINUTE
            for later in sorted({0, *((edge - reading) % _WEEK for one in self._periods for edge in one[:2])}):
                if a + later < b:
                    fitting = (price for x, y, price in self._periods if (reading + later - x) % _WEEK < y - x)
                    yield a + later, next(fitting, self.tariff.price)


def _of_day(moment: time) -> int:
    return 60 * moment.hour + moment.minute


def _sum_to(week: _Week, minute: int, later: float) -> float:
    # The two stay apart, since their sum is too large to keep a fraction of a minute exactly.
    at = bisect_right(week.edges, minute + later) - 1
    if not 0 <= at < len(week.prices):
        return 0.0 if at < 0 else week.sums[-1]
    return week.sums[at] + week.prices[at] * (minute - week.edges[at] + later)


_known: dict[tuple[int, str | None], Prices] = {}  # by the tariff's id: a year of prices is slow to hash


def prices_of(tariff: Tariff, zone: str | None) -> Prices:
    if (prices := _known.get((id(tariff), zone))) is None:
        if len(_known) >= _REMEMBERED:
            _known.clear()
        prices = _known[id(tariff), zone] = Prices(tariff, zone)
    return prices


def prices_at(furnace: Furnace, settings: Settings) -> Prices | None:
    """None for a furnace with no tariff."""
    tariff = settings.tariff_of(furnace)
    return None if tariff is None else prices_of(tariff, settings.planning.time_zone)


def cheap_hours_matter(furnace: Furnace, settings: Settings) -> bool:
    """Whether the cost of a charge's energy depends on when it runs."""
    prices = prices_at(furnace, settings) if settings.cost.per_money else None
    return bool(prices and prices.varies and (furnace.power_kw or furnace.hold_power_kw))


def usual_kwh_cost(furnace: Furnace, problem: Problem) -> float:
    """What a kWh adds to the cost on average, for estimates that know no times."""
    cost = problem.settings.cost
    prices = prices_at(furnace, problem.settings) if cost.per_money else None
    return cost.per_kwh + (cost.per_money * max(0.0, prices.mean(problem.start)) if prices else 0.0)
