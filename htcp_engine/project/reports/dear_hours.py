"""When energy costs more than it does on average, and when its dated prices end."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.clock import days_later
from htcp_engine.model.project import Project
from htcp_engine.project.reports.todo import Todo
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.energy import prices_run_out
from htcp_engine.rules.prices import Prices, PriceSpan, prices_at

_NOTICEABLY = 0.02  # of the mean price
_NEXT_FILE_DUE = timedelta(hours=10)  # tomorrow's prices are published early in the afternoon


class DearHours(NamedTuple):
    tariff: str
    mean: float  # over the week from the plan's start, so that no zoom and no drag changes it
    highest: float
    spans: list[PriceSpan]

    def between(self, begin: datetime, end: datetime) -> list[PriceSpan]:
        first = bisect_right(self.spans, begin, key=lambda span: span.end)
        return self.spans[first : bisect_left(self.spans, end, key=lambda span: span.begin)]

    def share(self, price: float) -> float:
        """From 0 at the mean to 1 at the highest price."""
        return 1 if price >= self.highest else (price - self.mean) / (self.highest - self.mean)


def dear_hours(plan: ProjectState, begin: datetime, end: datetime) -> dict[str, DearHours]:
    """By furnace. One whose price is the same all the time has none."""
    settings = plan.project.settings
    paid = {furnace.name: prices for furnace in settings.furnaces if (prices := prices_at(furnace, settings))}
    found = {prices: _dear(prices, plan.project.start, begin, end) for prices in set(paid.values()) if prices.varies}
    return {name: found[prices] for name, prices in paid.items() if prices in found and found[prices].spans}


def _dear(prices: Prices, start: datetime, begin: datetime, end: datetime) -> DearHours:
    week = prices.steps(start, days_later(start, 7))
    mean = sum(price * (until - since) for since, until, price in week) / week[-1][1]
    least = mean + max(abs(mean) * _NOTICEABLY, 1e-9)
    spans = [span for span in prices.spans(begin, end) if span.price > least]
    return DearHours(prices.tariff.name, mean, max(price for _, _, price in week), spans)


def prices_ending(project: Project, now: datetime) -> Iterator[Todo]:
    for said in prices_run_out(project.settings, project.charges):
        if said.arg("end") > now:
            due = said.arg("until") <= now + _NEXT_FILE_DUE
            yield Todo(replace(said, severity="warning") if due else said, "tariffs")
