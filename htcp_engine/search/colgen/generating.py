"""Column generation for one goal: its floor, drafts from dives, and a proof where the loads are few enough to list."""

import math
from collections.abc import Callable, Generator

from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.group import Column, Packing
from htcp_engine.search.colgen.knapsack import all_loads
from htcp_engine.search.colgen.master import Floor, Master, first_prices
from htcp_engine.search.colgen.partition import choose

_DIVE_NOISE = 0.3
_LOADS, _MOST_LOADS, _NODES_PER_LOAD = 500, 16_000, 300  # in a list; the first grows with the effort
_CHOICE_NODES = 50
_NARROWING = 0.6


def generating(goal: Goal, take: Callable[[Packing], None], least_share: float) -> Steps:
    """Again and again, with more effort. A list is of use only if it can close `least_share` of the gap."""
    group, count, rng = goal.group, goal.count, goal.random(1)
    prices, basis, dives = first_prices(group, count), list[Column](), 0
    while True:
        master = Master(group, count, goal.to_beat, goal.lift_all)
        master.add((*basis, *(best.columns if (best := goal.best) else ())))
        floor = yield from master.converge(prices)
        prices, basis = floor.prices, master.basis(floor)
        if master.settled:
            take((yield from master.dive(rng, _DIVE_NOISE if dives else 0)))
            dives += 1
            yield
            if dives.bit_count() == 1:
                listed, reach = yield from _loads_below(goal, floor, min(_LOADS * dives, _MOST_LOADS), least_share)
                yield from choose(goal, listed, reach, _CHOICE_NODES * dives)


def _loads_below(
    goal: Goal, floor: Floor, most: int, least_share: float
) -> Generator[None, None, tuple[list[Column], float]]:
    """Every load that can be in a packing below some cost, and that cost: the one to beat, or less if need be."""
    least, to_beat = floor.at(goal.count), goal.to_beat
    share = 1.0
    while share >= least_share:
        gap = share * max(0.0, to_beat - least)
        offer = all_loads(goal.group, floor.prices, floor.ceiling - gap, most * _NODES_PER_LOAD, most)
        yield
        if offer.complete:
            return offer.columns, least + gap
        share *= _NARROWING
    return [], -math.inf
