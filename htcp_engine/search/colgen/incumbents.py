"""The incumbent and the lower bound of every subproblem, and what they give for the whole plan.

The plan takes one count for each group. With a fixed number of charges that choice is a multiple-choice knapsack,
solved by dynamic programming. The same choice over the lower bounds gives the lower bound of the plan.
"""

import math
from dataclasses import dataclass
from threading import Lock

import numpy as np

from htcp_engine.rules.formulas import programme_at, programme_hours, strictest
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.decomposition import Decomposition
from htcp_engine.search.colgen.group import Group, Packing
from htcp_engine.search.colgen.master import LagrangianBound
from htcp_engine.search.colgen.tables import Floats, Ints
from htcp_engine.search.jit.compiled import kernel

MOST_CHARGES = 100_000  # of one group
GAP_TOLERANCE = 1e-8  # a relative gap below this counts as closed


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The best whole plan and its lower bound, at one moment."""

    packings: tuple[Packing, ...]
    cost: float
    bound: float
    short: int  # charges that were asked for, may yet be possible, and are missing
    relaxed_counts: tuple[int, ...]  # each group's count in the choice that gives the lower bound
    cutoff: tuple[Floats, ...]  # by group and count: only a cheaper packing can be part of a better plan
    likely_cutoff: tuple[Floats, ...]  # a guess at the cutoff, if the other groups keep their present gaps

    @property
    def share_planned(self) -> float:
        """The share of the lines that have nothing waiting."""
        waiting = sum(int(np.count_nonzero(packing.left)) for packing in self.packings)
        return 1 - waiting / max(1, sum(len(packing.left) for packing in self.packings))

    @property
    def proven(self) -> bool:
        return not self.short and self.cost - self.bound <= GAP_TOLERANCE * self.cost


class Incumbents:
    """`best`, `upper_bounds` and `lower_bounds` go by group, then by count. Safe to use from several threads."""

    def __init__(self, decomposition: Decomposition) -> None:
        self.decomposition, self._lock = decomposition, Lock()
        limit = MOST_CHARGES if decomposition.wanted is None else decomposition.wanted
        self.lower_bounds = [
            _initial_bounds(group, min(group.most_charges, limit, MOST_CHARGES)) for group in decomposition.groups
        ]
        self.upper_bounds = [np.full(len(bounds), math.inf) for bounds in self.lower_bounds]
        self.best: list[dict[int, Packing]] = [{} for _ in decomposition.groups]
        self.cost_caps = [
            _cost_caps(group, len(self.lower_bounds[index])) for index, group in enumerate(decomposition.groups)
        ]
        self._capped = any(len(bounds) > MOST_CHARGES for bounds in self.lower_bounds)
        for index, group in enumerate(decomposition.groups):
            self.offer(index, group.packing(()))
            self.lower_bounds[index][0] = self.upper_bounds[index][0]

    def offer(self, index: int, packing: Packing) -> bool:
        """Make it the incumbent of its count if it is feasible and cheaper. Returns whether it was."""
        count, costs = len(packing.columns), self.upper_bounds[index]
        with self._lock:
            if packing.violation or count >= len(costs) or packing.cost >= costs[count]:
                return False
            self.best[index][count], costs[count] = packing, packing.cost
            return True

    def raise_bounds(self, index: int, bound: LagrangianBound) -> None:
        raised = bound.base - bound.max_profit * np.arange(len(self.lower_bounds[index]))
        raised[raised > self.cost_caps[index]] = math.inf
        with self._lock:
            np.maximum(self.lower_bounds[index], raised, out=self.lower_bounds[index])

    def raise_bound(self, index: int, count: int, bound: float) -> None:
        with self._lock:
            impossible = bound > self.cost_caps[index][count]
            self.lower_bounds[index][count] = math.inf if impossible else max(bound, self.lower_bounds[index][count])

    def snapshot(self) -> Snapshot:
        wanted, fixed_cost = self.decomposition.wanted, self.decomposition.fixed_cost
        with self._lock:
            costs = [cost.copy() for cost in self.upper_bounds]
            bounds = [np.minimum(bound, cost) for bound, cost in zip(self.lower_bounds, costs, strict=True)]
            counts = _cheapest_counts(costs, wanted)
            packings = tuple(best[count] for best, count in zip(self.best, counts, strict=True))
        cost, made = sum(packing.cost for packing in packings), sum(counts)
        relaxed_counts = _cheapest_counts(bounds, wanted)
        if wanted is None or not bounds:
            cutoff = tuple(np.full(len(bound), best.cost) for bound, best in zip(bounds, packings, strict=True))
            bound, short, likely_cutoff = sum(float(bound.min()) for bound in bounds), 0, cutoff
        else:
            others = _least_of_others(bounds, wanted, made)
            bound, short = min(cost, float((bounds[0] + others[0]).min())), sum(relaxed_counts) - made
            cutoff = tuple(cost - rest for rest in others)
            likely = [
                np.minimum(c, f + (c[count] - f[count])) for f, c, count in zip(bounds, costs, counts, strict=True)
            ]
            likely_cutoff = tuple(cost - rest for rest in _least_of_others(likely, wanted, made))
        return Snapshot(
            packings,
            fixed_cost + cost,
            fixed_cost + (0.0 if self._capped else bound),
            short,
            relaxed_counts,
            cutoff,
            likely_cutoff,
        )


def _initial_bounds(group: Group, most: int) -> Floats:
    """A lower bound for each count, from the fractional knapsack."""
    counts, rooms = np.arange(most + 1), group.furnaces[:, t.ROOM]
    order = np.argsort(group.rates / group.lines[:, t.GRAMS], kind="stable")
    grams = np.cumsum(np.append(0, (group.lines[:, t.GRAMS] * group.units)[order]))
    costs = np.cumsum(np.append(0, (group.rates * group.units)[order]))
    unused = group.furnaces[0, t.PER_GRAM] * np.maximum(0, counts * rooms.min() - group.grams)
    return np.asarray((unused + np.interp(group.grams - counts * rooms.max(), grams, costs)) * (1 - 1e-12))


def _cost_caps(group: Group, size: int) -> Floats:
    """More than any packing costs, for each count. A lower bound above it proves the count infeasible."""
    lines, furnaces, points = group.lines, group.furnaces, group.pricing_problems[:, 1:]
    soaks = np.append(points, lines[:, t.SOAK])
    programmes = [programme_at(row, t.FURNACE_PROGRAMME) for row in furnaces.tolist()]
    programmes += (programme_at(row, t.PROGRAMME) for row in lines.tolist())
    hours = 1 + programme_hours(strictest(programmes), soaks.max())
    charge = furnaces[0, t.PER_GRAM] * furnaces[:, t.ROOM].max() + furnaces[:, t.PER_MINUTE].max() * 60 * hours
    pieces = group.waiting_cost(group.units) + furnaces[0, t.MISMATCH] * np.ptp(soaks) ** 2 * lines[:, t.FACTOR].sum()
    return np.asarray(
        1e-6 + 1.01 * (pieces + group.split * (group.units.sum() + len(lines)) + charge * np.arange(size))
    )


def _cheapest_counts(costs: list[Floats], wanted: int | None) -> tuple[int, ...]:
    """A count for each group. Together they are `wanted`, or as near below it as can be."""
    if wanted is None:
        return tuple(int(cost.argmin()) for cost in costs)
    totals, choices = np.zeros(1), []
    for cost in costs:
        totals, choice = _combine(totals, cost, wanted)
        choices.append(choice)
    total, counts = int(np.flatnonzero(totals < math.inf)[-1]), []
    for choice in reversed(choices):
        counts.append(int(choice[total]))
        total -= counts[-1]
    return tuple(reversed(counts))


def _least_of_others(bounds: list[Floats], wanted: int, made: int) -> list[Floats]:
    """For each group and count, the least that the rest costs in a plan of `made` to `wanted` charges."""
    before = [np.zeros(1)]
    for bound in bounds[:-1]:
        before.append(_combine(before[-1], bound, wanted)[0])
    # `after[j]` is the least that the later groups cost when the earlier ones leave room for j more charges.
    wanted = min(wanted, sum(len(bound) - 1 for bound in bounds))
    after, others = np.where(np.arange(wanted + 1) <= wanted - made, 0.0, math.inf), []
    for bound, earlier in zip(reversed(bounds), reversed(before), strict=False):
        others.append(_combine(after, earlier, wanted)[0][::-1][: len(bound)])
        after = _combine(after, bound, wanted)[0]
    return others[::-1]


def _combine(first: Floats, second: Floats, most: int) -> tuple[Floats, Ints]:
    """Min-plus convolution: the least sum for each total of two counts, and the second count in it."""
    size = min(most + 1, len(first) + len(second) - 1)
    sums, seconds = np.full(size, math.inf), np.zeros(size, np.int64)
    _fill_sums(first, second, sums, seconds)
    return sums, seconds


@kernel(allocates=False)
def _fill_sums(first: Floats, second: Floats, sums: Floats, seconds: Ints) -> None:
    for count in range(min(len(second), len(sums))):
        if second[count] < math.inf:
            for other in range(min(len(first), len(sums) - count)):
                if first[other] + second[count] < sums[count + other]:
                    sums[count + other], seconds[count + other] = first[other] + second[count], count
