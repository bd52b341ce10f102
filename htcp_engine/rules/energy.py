"""The kWh that a charge draws, and the money that they cost. Both are estimates."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Settings
from htcp_engine.rules.load import Draw, Load
from htcp_engine.rules.placement import Placement, Times, run_minutes
from htcp_engine.rules.prices import Prices, prices_at
from htcp_engine.text.message import Message, message


def money_of(draws: Iterable[Draw], start: datetime, prices: Prices) -> float:
    return sum([draw.kw * prices.of_one_kw(start, draw.begin, draw.end) for draw in draws])


def run_money(load: Load, at: Charge | Placement | Times, settings: Settings) -> float | None:
    """None on a furnace with no tariff."""
    prices = prices_at(load.furnace, settings)
    return None if prices is None else money_of(load.draws(run_minutes(load, at)), at.start, prices)


def prices_run_out(settings: Settings, charges: Sequence[Charge]) -> Iterator[Message]:
    """For each tariff whose dated prices end before the last charge that it prices."""
    ends: dict[str, tuple[datetime, datetime]] = {}
    for furnace in settings.furnaces:
        if (prices := prices_at(furnace, settings)) and (until := prices.dated_until):
            _, known = ends.get(prices.tariff.name, (until, until))
            ends[prices.tariff.name] = until, max([known, *(c.end for c in charges if c.furnace == furnace.name)])
    for name, (until, end) in ends.items():
        if end > until:
            yield message(
                "plan.prices_end",
                "The dated prices of {tariff} end on {until:dated}, but its charges run until {end:dated}. "
                "The time between has the tariff's usual prices.",
                severity="hint",
                tariff=name,
                until=until,
                end=end,
            )
