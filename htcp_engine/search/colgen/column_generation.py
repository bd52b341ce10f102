"""Column generation on one subproblem: a lower bound, packings from diving, and a proof by enumeration."""

import math
from collections.abc import Callable, Generator

from htcp_engine.search.colgen.group import LoadColumn, Packing
from htcp_engine.search.colgen.master import LagrangianBound, Master, initial_duals
from htcp_engine.search.colgen.pricing import all_loads
from htcp_engine.search.colgen.set_partitioning import solve_partitioning
from htcp_engine.search.colgen.subproblem import Steps, Subproblem

_DIVE_NOISE = 0.3
_LOADS, _MOST_LOADS, _NODES_PER_LOAD = 500, 16_000, 300  # columns to enumerate: per dive, at most, nodes each
_MIP_NODES = 50
_NARROWING = 0.6


def generate_columns(subproblem: Subproblem, take: Callable[[Packing], None], least_gap_share: float) -> Steps:
    """Solve the master and dive, without end. After 1, 2, 4… dives, enumerate columns and solve over them.

    An enumeration is abandoned unless it can close `least_gap_share` of the gap.
    """
    group, count, rng = subproblem.group, subproblem.count, subproblem.random(1)
    duals, basis, dives = initial_duals(group, count), list[LoadColumn](), 0
    while True:
        master = Master(group, count, subproblem.upper_bound, subproblem.raise_bounds)
        master.add((*basis, *(best.columns if (best := subproblem.best) else ())))
        bound = yield from master.converge(duals)
        duals, basis = bound.duals, master.basis(bound)
        if master.converged:
            take((yield from master.dive(rng, _DIVE_NOISE if dives else 0)))
            dives += 1
            yield
            if dives.bit_count() == 1:
                listed, reach = yield from _enumerate_columns(
                    subproblem, bound, min(_LOADS * dives, _MOST_LOADS), least_gap_share
                )
                yield from solve_partitioning(subproblem, listed, reach, _MIP_NODES * dives)


def _enumerate_columns(
    subproblem: Subproblem, bound: LagrangianBound, most: int, least_gap_share: float
) -> Generator[None, None, tuple[list[LoadColumn], float]]:
    """Every column that can be in a packing below some cost, by reduced-cost fixing, and that cost.

    It is the upper bound if those columns are few enough, and otherwise nearer to the lower bound.
    """
    least, upper_bound = bound.at(subproblem.count), subproblem.upper_bound
    share = 1.0
    while share >= least_gap_share:
        gap = share * max(0.0, upper_bound - least)
        priced = all_loads(subproblem.group, bound.duals, bound.max_profit - gap, most * _NODES_PER_LOAD, most)
        yield
        if priced.complete:
            return priced.columns, least + gap
        share *= _NARROWING
    return [], -math.inf
