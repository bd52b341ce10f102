"""Column generation: the linear programme that mixes loads into so many charges of one group."""

import math
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator as Rng

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Column, Group, Key, Packing
from htcp_engine.search.colgen.knapsack import Offer, best_loads
from htcp_engine.search.colgen.programme import DEAREST, new_solver, scale_for
from htcp_engine.search.colgen.tables import Floats

_SMOOTHING = 0.7  # the share of the best prices so far in those that are tried next
_FEW_NODES, _MANY_NODES = 2_000, 200_000
_ROUNDS, _DIVE_ROUNDS = 150, 15
_PIVOTS = 500  # between two looks at the clock
_MOST_STEPS = 400  # of one solve
_TOLERANCE = 1e-6  # in scaled cost
_ROUNDING = 1e-13  # of a long sum, against the size of its terms


@dataclass(frozen=True, eq=False)
class Floor:
    """What any prices prove, if none is above its line's rate: k charges cost at least `base` − k × `ceiling`."""

    prices: Floats
    base: float
    ceiling: float

    def at(self, count: int) -> float:
        return self.base - count * self.ceiling


def floor_from(group: Group, prices: Floats, ceiling: float) -> Floor:
    """With a margin for rounding."""
    size = float(np.abs(prices) @ group.units)
    empty = float((group.furnaces[:, t.PER_GRAM] * group.furnaces[:, t.ROOM]).max())
    margin = _ROUNDING * (size + empty + abs(ceiling))
    return Floor(prices, float(prices @ group.units) - margin, ceiling + margin)


def first_prices(group: Group, count: int) -> Floats:
    """The right ones if any pieces could be cut and mixed: room goes to what is worth most for its weight."""
    grams, per_gram = group.lines[:, t.GRAMS], group.furnaces[0, t.PER_GRAM]
    densities = group.rates / grams
    order = np.argsort(-densities, kind="stable")
    last = np.searchsorted(np.cumsum((grams * group.units)[order]), count * group.furnaces[:, t.ROOM].max())
    return np.asarray(np.minimum(group.rates, grams * (densities[order[last]] if last < len(order) else -per_gram)))


class Master:
    """Its methods are generators that pause after each short step."""

    def __init__(self, group: Group, count: int, typical_cost: float, on_floor: Callable[[Floor], None]) -> None:
        self.columns: list[Column] = []
        self.amounts: Floats = np.zeros(0)
        self.settled = False  # no load is missing
        self._group, self._count, self._left, self._on_floor = group, count, group.units.copy(), on_floor
        self._scale, self._size = scale_for(typical_cost), len(group.lines)
        self._known: set[Key] = set()
        self._floors: list[Floor] = []
        self._solver = new_solver(presolve="off", simplex_strategy=4, simplex_iteration_limit=_PIVOTS)
        # A row for each line and one for the count. Each has a slack: units that wait, and charges that are missing.
        sides, rows = np.append(self._left, count).astype(float), np.arange(self._size + 1, dtype=np.int32)
        costs, ones = np.append(np.minimum(group.rates * self._scale, DEAREST), DEAREST), np.ones(len(rows))
        self._solver.addRows(len(rows), sides, sides, 0, rows[:0], rows[:0], sides[:0])
        self._solver.addCols(len(rows), costs, 0 * ones, math.inf * ones, len(rows), rows, rows, ones)

    def add(self, columns: Iterable[Column]) -> int:
        fresh = []
        for column in columns:
            if (key := column.key) not in self._known:
                self._known.add(key)
                fresh.append(column)
        if fresh:
            rows = np.concatenate([part for c in fresh for part in (c.members, (self._size,))]).astype(np.int32)
            units = np.concatenate([part for c in fresh for part in (c.units, (1,))]).astype(float)
            starts = np.cumsum([0] + [len(column.members) + 1 for column in fresh[:-1]], dtype=np.int32)
            costs = np.minimum(np.array([column.cost for column in fresh]) * self._scale, DEAREST)
            least, most = np.zeros(len(fresh)), np.full(len(fresh), math.inf)
            self._solver.addCols(len(fresh), costs, least, most, len(rows), starts, rows, units)
            self.columns += fresh
        return len(fresh)

    def converge(self, prices: Floats) -> Generator[None, None, Floor]:
        """Add loads until none is missing, or for so long that it is time to start afresh. Gives the best floor."""
        centre = self._price(prices, -math.inf, _FEW_NODES * 10)
        centre_prices, centre_worth = prices, max(centre.worths, default=0.0)
        self.add(centre.columns)
        for _ in range(_ROUNDS):
            duals = yield from self._solve()
            if duals is None:
                break
            for share, nodes in ((_SMOOTHING, _FEW_NODES), (0, _FEW_NODES), (0, _MANY_NODES)):
                prices = share * centre_prices + (1 - share) * duals[:-1]
                above = share * centre_worth - (1 - share) * duals[-1]
                offer = self._price(prices, above, nodes)
                worth = max(offer.worths, default=above)
                if (prices - centre_prices) @ self._left > self._count * (worth - centre_worth):
                    centre_prices, centre_worth = prices, worth
                yield
                added = self.add(self._gainful(offer, duals))
                if added or (not share and offer.complete):
                    break
            if not added:
                self.settled = True
                break
        return max(self._floors, key=lambda floor: floor.at(self._count))

    def basis(self, floor: Floor) -> list[Column]:
        """The loads to start afresh with: those in use, and those worth most."""
        used = [column for column, amount in zip(self.columns, self.amounts, strict=False) if amount > 0]
        ranked = sorted(self.columns, key=lambda column: column.cost - floor.prices[column.members] @ column.units)
        return used + ranked[: 5 * self._count + 2 * self._size]

    def dive(self, rng: Rng, noise: float) -> Generator[None, None, Packing]:
        """Fix the loads that the programme uses most, until there are enough or none fits. It uses the master up."""
        fixed: list[Column] = []
        while self._count:
            for _ in range(_DIVE_ROUNDS):
                duals = yield from self._solve()
                if duals is None:
                    return self._group.packing(fixed)
                offer = best_loads(self._group, duals[:-1], self._left, -duals[-1], _FEW_NODES)
                if not self.add(self._gainful(offer, duals)):
                    break
            else:
                yield from self._solve()
            chosen = self._fix(self.amounts * rng.lognormal(0, noise, len(self.amounts)))
            if not chosen:
                break
            fixed += chosen
        return self._group.packing(fixed)

    def _fix(self, scores: Floats) -> list[Column]:
        chosen: list[Column] = []
        at_least = 1 + self._count // 16
        for index in np.argsort(-scores, kind="stable")[: np.count_nonzero(self.amounts > _TOLERANCE)].tolist():
            column = self.columns[index]
            for _ in range(max(int(self.amounts[index] + _TOLERANCE), len(chosen) < at_least)):
                if self._count and (column.units <= self._left[column.members]).all():
                    self._left[column.members] -= column.units
                    self._count -= 1
                    chosen.append(column)
        if chosen:
            for line in np.unique(np.concatenate([column.members for column in chosen])).tolist():
                self._solver.changeRowBounds(line, self._left[line], self._left[line])
            self._solver.changeRowBounds(self._size, self._count, self._count)
            self._bar_misfits()
        return chosen

    def _bar_misfits(self) -> None:
        members, units = (
            np.concatenate(part) for part in zip(*((c.members, c.units) for c in self.columns), strict=True)
        )
        owners = np.repeat(np.arange(len(self.columns)), [len(column.members) for column in self.columns])
        barred = (np.unique(owners[units > self._left[members]]) + self._size + 1).astype(np.int32)
        self._solver.changeColsBounds(len(barred), barred, np.zeros(len(barred)), np.zeros(len(barred)))

    def _solve(self) -> Generator[None, None, Floats | None]:
        """The prices of the lines and then of a charge, or None if HiGHS fails."""
        for _ in range(_MOST_STEPS):
            self._solver.run()
            yield
            if self._solver.getModelStatus().name != "kIterationLimit":
                break
        solution = self._solver.getSolution()
        if not (solution.dual_valid and solution.value_valid):
            return None
        self.amounts = np.array(solution.col_value[self._size + 1 :])
        duals = np.array(solution.row_dual) / self._scale
        return duals if np.isfinite(duals).all() else None

    def _price(self, prices: Floats, above: float, nodes: int) -> Offer:
        prices = np.minimum(prices, self._group.rates)
        offer = best_loads(self._group, prices, self._left, above, nodes)
        floor = floor_from(self._group, prices, offer.ceiling)
        self._on_floor(floor)
        self._floors.append(floor)
        return offer

    def _gainful(self, offer: Offer, duals: Floats) -> list[Column]:
        least = _TOLERANCE / self._scale - duals[-1]
        return [column for column in offer.columns if duals[column.members] @ column.units - column.cost > least]
