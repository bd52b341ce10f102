"""What a charge's energy costs at its times: the compiled twin of `rules/energy.py`, with the cost's weights."""

import math

from htcp_engine.rules.formulas import powered_minutes
from htcp_engine.search.anneal.loads import programme_of
from htcp_engine.search.anneal.state import WEEK, ChargeRow, FurnaceRow, Search
from htcp_engine.search.jit.compiled import inner


@inner
def _column(s: Search, furnace: FurnaceRow, week: int) -> int:
    return int(s.price_weeks[furnace.tariff, min(max(week, 0), s.price_weeks.shape[1] - 1)])


@inner
def _sum_to(s: Search, column: int, minute: float) -> float:
    whole = int(minute)
    if whole == minute:
        return float(s.price_sums[column + whole])
    before, after = s.price_sums[column + whole], s.price_sums[column + whole + 1]
    return float(before + (minute - whole) * (after - before))


@inner
def _of_one_kw(s: Search, furnace: FurnaceRow, start: int, begin: float, end: float) -> float:
    """Between so many minutes after `start`."""
    week, cost = start // WEEK, 0.0
    begin, end = begin + (start - week * WEEK), end + (start - week * WEEK)
    while end > 0:
        if begin < WEEK:
            column = _column(s, furnace, week)
            cost += _sum_to(s, column, min(end, WEEK)) - _sum_to(s, column, max(begin, 0.0))
        week, begin, end = week + 1, begin - WEEK, end - WEEK
    return cost


@inner
def _phases(charge: ChargeRow, furnace: FurnaceRow, minutes: int) -> tuple[float, float, float]:
    if furnace.has_hold_power:
        return powered_minutes(programme_of(charge), charge.set_point, float(minutes))
    return 0.0, float(minutes), float(minutes)


@inner
def energy_cost(s: Search, charge: ChargeRow, furnace: FurnaceRow, start: int, minutes: int) -> float:
    """The terms `energy` and `bill`, if it ran in this furnace for so long."""
    if not furnace.metered:
        return furnace.per_minute * minutes
    heating, hold, cooling = _phases(charge, furnace, minutes)
    cost = furnace.power * _of_one_kw(s, furnace, start, heating, hold)
    return cost + furnace.hold_power * _of_one_kw(s, furnace, start, hold, cooling) if cooling > hold else cost


@inner
def _until_next_price(s: Search, furnace: FurnaceRow, minute: int) -> int:
    week = minute // WEEK
    return int(s.until_next_price[_column(s, furnace, week) + minute - week * WEEK])


@inner
def next_bend(s: Search, charge: ChargeRow, furnace: FurnaceRow, start: int, minutes: int) -> int:
    """The next start at which the power changes just as the price does. Between two such, the cost is linear."""
    wait = WEEK
    for phase in _phases(charge, furnace, minutes):
        wait = min(wait, _until_next_price(s, furnace, start + math.floor(phase)))
    return start + wait
