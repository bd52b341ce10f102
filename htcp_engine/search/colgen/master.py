"""The restricted master of one subproblem: an LP over loads, with a row for each line and one for the count."""

import math
from collections.abc import Callable, Generator, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator as Rng

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import ColumnKey, Group, LoadColumn, Packing
from htcp_engine.search.colgen.mip import MAX_SCALED_COST, new_solver, scale_for
from htcp_engine.search.colgen.pricing import PricingResult, best_loads
from htcp_engine.search.colgen.tables import Floats

_SMOOTHING = 0.7  # Wentges smoothing: the weight of the stability centre in the duals that are priced
_FEW_NODES, _MANY_NODES = 2_000, 200_000
_ROUNDS, _DIVE_ROUNDS = 150, 15
_PIVOTS = 500  # simplex iterations between two yields
_MOST_STEPS = 400  # yields in one solve of the LP
_TOLERANCE = 1e-6  # in scaled cost
_ROUNDING = 1e-13  # relative error of a long sum


@dataclass(frozen=True, eq=False)
class LagrangianBound:
    """k charges cost at least `base` − k × `max_profit`. It holds for any duals that are within `Group.rates`."""

    duals: Floats
    base: float
    max_profit: float

    def at(self, count: int) -> float:
        return self.base - count * self.max_profit


def lagrangian_bound(group: Group, duals: Floats, max_profit: float) -> LagrangianBound:
    """The bound from these duals, weakened by a margin for rounding."""
    size = float(np.abs(duals) @ group.units)
    empty = float((group.furnaces[:, t.PER_GRAM] * group.furnaces[:, t.ROOM]).max())
    margin = _ROUNDING * (size + empty + abs(max_profit))
    return LagrangianBound(duals, float(duals @ group.units) - margin, max_profit + margin)


def initial_duals(group: Group, count: int) -> Floats:
    """The optimal duals of the fractional knapsack, in which any pieces may be cut and mixed."""
    grams, per_gram = group.lines[:, t.GRAMS], group.furnaces[0, t.PER_GRAM]
    densities = group.rates / grams
    order = np.argsort(-densities, kind="stable")
    last = np.searchsorted(np.cumsum((grams * group.units)[order]), count * group.furnaces[:, t.ROOM].max())
    return np.asarray(np.minimum(group.rates, grams * (densities[order[last]] if last < len(order) else -per_gram)))


class Master:
    """Its long methods are generators that yield after each short step, so that the scheduler can interleave them."""

    def __init__(
        self, group: Group, count: int, typical_cost: float, on_bound: Callable[[LagrangianBound], None]
    ) -> None:
        self.columns: list[LoadColumn] = []
        self.amounts: Floats = np.zeros(0)
        self.converged = False  # pricing found no column of negative reduced cost
        self._group, self._count, self._left, self._on_bound = group, count, group.units.copy(), on_bound
        self._scale, self._size = scale_for(typical_cost), len(group.lines)
        self._known: set[ColumnKey] = set()
        self._bounds: list[LagrangianBound] = []
        self._solver = new_solver(presolve="off", simplex_strategy=4, simplex_iteration_limit=_PIVOTS)
        # A row for each line and one for the count. Each has a slack: units that wait, and charges that are missing.
        sides, rows = np.append(self._left, count).astype(float), np.arange(self._size + 1, dtype=np.int32)
        costs = np.append(np.minimum(group.rates * self._scale, MAX_SCALED_COST), MAX_SCALED_COST)
        ones = np.ones(len(rows))
        self._solver.addRows(len(rows), sides, sides, 0, rows[:0], rows[:0], sides[:0])
        self._solver.addCols(len(rows), costs, 0 * ones, math.inf * ones, len(rows), rows, rows, ones)

    def add(self, columns: Iterable[LoadColumn]) -> int:
        fresh = []
        for column in columns:
            if (key := column.key) not in self._known:
                self._known.add(key)
                fresh.append(column)
        if fresh:
            rows = np.concatenate([part for c in fresh for part in (c.members, (self._size,))]).astype(np.int32)
            units = np.concatenate([part for c in fresh for part in (c.units, (1,))]).astype(float)
            starts = np.cumsum([0] + [len(column.members) + 1 for column in fresh[:-1]], dtype=np.int32)
            costs = np.minimum(np.array([column.cost for column in fresh]) * self._scale, MAX_SCALED_COST)
            least, most = np.zeros(len(fresh)), np.full(len(fresh), math.inf)
            self._solver.addCols(len(fresh), costs, least, most, len(rows), starts, rows, units)
            self.columns += fresh
        return len(fresh)

    def converge(self, duals: Floats) -> Generator[None, None, LagrangianBound]:
        """Price and add columns until none improves, or for `_ROUNDS` rounds. Returns the best bound.

        Each round prices at the smoothed duals, after a misprice at the LP's own, and last with more nodes.
        """
        centre = self._price(duals, -math.inf, _FEW_NODES * 10)
        centre_duals, centre_profit = duals, max(centre.profits, default=0.0)
        self.add(centre.columns)
        for _ in range(_ROUNDS):
            row_duals = yield from self._solve()
            if row_duals is None:
                break
            for share, nodes in ((_SMOOTHING, _FEW_NODES), (0, _FEW_NODES), (0, _MANY_NODES)):
                duals = share * centre_duals + (1 - share) * row_duals[:-1]
                above = share * centre_profit - (1 - share) * row_duals[-1]
                priced = self._price(duals, above, nodes)
                profit = max(priced.profits, default=above)
                if (duals - centre_duals) @ self._left > self._count * (profit - centre_profit):
                    centre_duals, centre_profit = duals, profit
                yield
                added = self.add(self._improving(priced, row_duals))
                if added or (not share and priced.complete):
                    break
            if not added:
                self.converged = True
                break
        return max(self._bounds, key=lambda bound: bound.at(self._count))

    def basis(self, bound: LagrangianBound) -> list[LoadColumn]:
        """The columns for the next master: those in the solution, and those of least reduced cost."""
        used = [column for column, amount in zip(self.columns, self.amounts, strict=False) if amount > 0]
        ranked = sorted(self.columns, key=lambda column: column.cost - bound.duals[column.members] @ column.units)
        return used + ranked[: 5 * self._count + 2 * self._size]

    def dive(self, rng: Rng, noise: float) -> Generator[None, None, Packing]:
        """Fix the columns of largest value and price again, until the count is met. The master is then spent."""
        fixed: list[LoadColumn] = []
        while self._count:
            for _ in range(_DIVE_ROUNDS):
                row_duals = yield from self._solve()
                if row_duals is None:
                    return self._group.packing(fixed)
                priced = best_loads(self._group, row_duals[:-1], self._left, -row_duals[-1], _FEW_NODES)
                if not self.add(self._improving(priced, row_duals)):
                    break
            else:
                yield from self._solve()
            chosen = self._fix(self.amounts * rng.lognormal(0, noise, len(self.amounts)))
            if not chosen:
                break
            fixed += chosen
        return self._group.packing(fixed)

    def _fix(self, scores: Floats) -> list[LoadColumn]:
        chosen: list[LoadColumn] = []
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
            self._bar_oversized()
        return chosen

    def _bar_oversized(self) -> None:
        members, units = (
            np.concatenate(part) for part in zip(*((c.members, c.units) for c in self.columns), strict=True)
        )
        owners = np.repeat(np.arange(len(self.columns)), [len(column.members) for column in self.columns])
        barred = (np.unique(owners[units > self._left[members]]) + self._size + 1).astype(np.int32)
        self._solver.changeColsBounds(len(barred), barred, np.zeros(len(barred)), np.zeros(len(barred)))

    def _solve(self) -> Generator[None, None, Floats | None]:
        """The duals of the lines and, last, of the count. None if HiGHS fails."""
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

    def _price(self, duals: Floats, above: float, nodes: int) -> PricingResult:
        duals = np.minimum(duals, self._group.rates)
        priced = best_loads(self._group, duals, self._left, above, nodes)
        bound = lagrangian_bound(self._group, duals, priced.max_profit)
        self._on_bound(bound)
        self._bounds.append(bound)
        return priced

    def _improving(self, priced: PricingResult, row_duals: Floats) -> list[LoadColumn]:
        least = _TOLERANCE / self._scale - row_duals[-1]
        return [column for column in priced.columns if row_duals[column.members] @ column.units - column.cost > least]
