"""For each group and each number of its charges: the best packing found, and the least that one can cost."""

import math
from dataclasses import dataclass
from threading import Lock

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Group, Packing
from htcp_engine.search.colgen.loading import Loading
from htcp_engine.search.colgen.master import Floor
from htcp_engine.search.colgen.tables import Floats, Ints
from htcp_engine.search.jit.compiled import kernel

MOST_CHARGES = 100_000  # of one group
PROVEN = 1e-8  # a gap this small, against the cost, is rounding


@dataclass(frozen=True, eq=False)
class Outlook:
    """The whole plan at one moment."""

    packings: tuple[Packing, ...]
    cost: float
    bound: float
    short: int  # charges that were asked for, may yet be possible, and are missing
    aims: tuple[int, ...]  # each group's count where the bound is least, with as many charges as may be possible
    useful: tuple[Floats, ...]  # for each group and count: a packing that costs so much or more is in no better plan
    promising: tuple[Floats, ...]  # the same, if the other groups come no nearer to their floors than they are

    @property
    def share_planned(self) -> float:
        """Of the lines."""
        waiting = sum(int(np.count_nonzero(packing.left)) for packing in self.packings)
        return 1 - waiting / max(1, sum(len(packing.left) for packing in self.packings))

    @property
    def proven(self) -> bool:
        return not self.short and self.cost - self.bound <= PROVEN * self.cost


class Standings:
    """Safe to use from several threads."""

    def __init__(self, loading: Loading) -> None:
        self.loading, self._lock = loading, Lock()
        limit = MOST_CHARGES if loading.wanted is None else loading.wanted
        self.floors = [_first_floors(group, min(group.most_charges, limit, MOST_CHARGES)) for group in loading.groups]
        self.costs = [np.full(len(floors), math.inf) for floors in self.floors]
        self.best: list[dict[int, Packing]] = [{} for _ in loading.groups]
        self.dearest = [_dearest(group, len(self.floors[index])) for index, group in enumerate(loading.groups)]
        self._capped = any(len(floors) > MOST_CHARGES for floors in self.floors)
        for index, group in enumerate(loading.groups):
            self.offer(index, group.packing(()))
            self.floors[index][0] = self.costs[index][0]

    def offer(self, index: int, packing: Packing) -> bool:
        """Whether it is the best so far for its count."""
        count, costs = len(packing.columns), self.costs[index]
        with self._lock:
            if packing.misfit or count >= len(costs) or packing.cost >= costs[count]:
                return False
            self.best[index][count], costs[count] = packing, packing.cost
            return True

    def lift_all(self, index: int, floor: Floor) -> None:
        lifted = floor.base - floor.ceiling * np.arange(len(self.floors[index]))
        lifted[lifted > self.dearest[index]] = math.inf
        with self._lock:
            np.maximum(self.floors[index], lifted, out=self.floors[index])

    def lift(self, index: int, count: int, floor: float) -> None:
        with self._lock:
            impossible = floor > self.dearest[index][count]
            self.floors[index][count] = math.inf if impossible else max(floor, self.floors[index][count])

    def outlook(self) -> Outlook:
        wanted, sunk = self.loading.wanted, self.loading.sunk
        with self._lock:
            costs = [cost.copy() for cost in self.costs]
            floors = [np.minimum(floor, cost) for floor, cost in zip(self.floors, costs, strict=True)]
            counts = _cheapest_counts(costs, wanted)
            packings = tuple(best[count] for best, count in zip(self.best, counts, strict=True))
        cost, aims, made = sum(packing.cost for packing in packings), _cheapest_counts(floors, wanted), sum(counts)
        if wanted is None or not floors:
            useful = tuple(np.full(len(floor), best.cost) for floor, best in zip(floors, packings, strict=True))
            bound, short, promising = sum(float(floor.min()) for floor in floors), 0, useful
        else:
            others = _least_of_others(floors, wanted, made)
            bound, short = min(cost, float((floors[0] + others[0]).min())), sum(aims) - made
            useful = tuple(cost - rest for rest in others)
            likely = [
                np.minimum(c, f + (c[count] - f[count])) for f, c, count in zip(floors, costs, counts, strict=True)
            ]
            promising = tuple(cost - rest for rest in _least_of_others(likely, wanted, made))
        return Outlook(packings, sunk + cost, sunk + (0.0 if self._capped else bound), short, aims, useful, promising)


def _first_floors(group: Group, most: int) -> Floats:
    """As if any pieces could be cut and mixed."""
    counts, rooms = np.arange(most + 1), group.furnaces[:, t.ROOM]
    order = np.argsort(group.rates / group.lines[:, t.GRAMS], kind="stable")
    grams = np.cumsum(np.append(0, (group.lines[:, t.GRAMS] * group.units)[order]))
    costs = np.cumsum(np.append(0, (group.rates * group.units)[order]))
    unused = group.furnaces[0, t.PER_GRAM] * np.maximum(0, counts * rooms.min() - group.grams)
    return np.asarray((unused + np.interp(group.grams - counts * rooms.max(), grams, costs)) * (1 - 1e-12))


def _dearest(group: Group, size: int) -> Floats:
    """More than any packing costs, for each count. A floor above it proves that there is none."""
    lines, furnaces, points = group.lines, group.furnaces, group.settings[:, 1:]
    soaks = np.append(points, lines[:, t.SOAK])
    heating = min(furnaces[:, t.HEATING].min(), lines[:, t.HEATING_MAX].min())
    hours = 1 + furnaces[:, t.HANDLING].max() + lines[:, t.HOLD].max()
    hours += soaks.max() * (1 / heating + 1 / furnaces[:, t.COOLING].min())
    charge = furnaces[0, t.PER_GRAM] * furnaces[:, t.ROOM].max() + furnaces[:, t.PER_MINUTE].max() * 60 * hours
    pieces = group.waiting_cost(group.units) + furnaces[0, t.MISMATCH] * np.ptp(soaks) ** 2 * len(lines)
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


def _least_of_others(floors: list[Floats], wanted: int, made: int) -> list[Floats]:
    """For each group and count, the least that the rest costs in a plan of `made` to `wanted` charges."""
    before = [np.zeros(1)]
    for floor in floors[:-1]:
        before.append(_combine(before[-1], floor, wanted)[0])
    # `after[j]` is the least that the later groups cost when the earlier ones leave room for j more charges.
    wanted = min(wanted, sum(len(floor) - 1 for floor in floors))
    after, others = np.where(np.arange(wanted + 1) <= wanted - made, 0.0, math.inf), []
    for floor, earlier in zip(reversed(floors), reversed(before), strict=False):
        others.append(_combine(after, earlier, wanted)[0][::-1][: len(floor)])
        after = _combine(after, floor, wanted)[0]
    return others[::-1]


def _combine(first: Floats, second: Floats, most: int) -> tuple[Floats, Ints]:
    """The least sum for each total of two counts, and the second count in it."""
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
