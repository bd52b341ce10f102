"""A subproblem: pack one group into exactly so many charges."""

import math
from collections.abc import Callable, Generator

import numpy as np

from htcp_engine.search.colgen.group import LoadColumn, Packing
from htcp_engine.search.colgen.incumbents import GAP_TOLERANCE, Incumbents
from htcp_engine.search.colgen.master import LagrangianBound, initial_duals
from htcp_engine.search.colgen.pricing import best_loads

Steps = Generator[None, None, None]  # a job is a generator that yields after each short step
_GREEDY_NODES = 500


class Subproblem:
    def __init__(self, incumbents: Incumbents, index: int, count: int, seed: int) -> None:
        self.group, self.count = incumbents.decomposition.groups[index], count
        self.cutoff = math.inf  # only a cheaper packing can improve the whole plan; the scheduler updates it
        self._incumbents, self._index, self._seed = incumbents, index, seed % 2**64

    @property
    def best(self) -> Packing | None:
        return self._incumbents.best[self._index].get(self.count)

    @property
    def lower_bound(self) -> float:
        return float(self._incumbents.lower_bounds[self._index][self.count])

    @property
    def upper_bound(self) -> float:
        """The cost to beat: the incumbent's, or the cutoff. With neither, one so high that it stands for infeasible."""
        known = self._incumbents.upper_bounds[self._index][self.count]
        return float(min(self.cutoff, known, 2 * self._incumbents.cost_caps[self._index][self.count]))

    @property
    def settled(self) -> bool:
        """Whether the bounds have met."""
        return self.lower_bound >= self.upper_bound * (1 - GAP_TOLERANCE / 2)

    def random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng((self._seed, self._index, self.count, stream))

    def offer(self, packing: Packing) -> None:
        """Try it as the incumbent. Without its infeasible or unprofitable loads, try it for a smaller count too."""
        improves = self._incumbents.offer(self._index, packing)
        gone = {
            position for position, column in enumerate(packing.columns) if column.violation or column.cost == math.inf
        }
        if improves and packing.cost > self.cutoff and self._incumbents.decomposition.wanted is None:
            gone = {position for position, column in enumerate(packing.columns) if self._loss(column) > 0}
        if gone:
            self._incumbents.offer(self._index, self.group.changed(packing, gone, ()))

    def _loss(self, column: LoadColumn) -> float:
        return float(column.cost - self.group.rates[column.members] @ column.units)

    def raise_bound(self, bound: float) -> None:
        self._incumbents.raise_bound(self._index, self.count, bound)

    def raise_bounds(self, bound: LagrangianBound) -> None:
        self._incumbents.raise_bounds(self._index, bound)

    def first_packing(self) -> Generator[None, None, Packing]:
        """A packing made from the incumbent with the nearest number of charges."""
        known = dict(self._incumbents.best[self._index])
        return (yield from self.with_count(known[min(known, key=lambda count: abs(count - self.count - 0.1))]))

    def with_count(self, packing: Packing) -> Generator[None, None, Packing]:
        """Bring a packing to this count: drop the least profitable loads, or add greedy ones, or else empty ones."""
        group = self.group
        columns = sorted(packing.columns, key=self._loss)[: self.count]
        left, duals = packing.left.copy(), (group.rates + initial_duals(group, self.count)) / 2
        while missing := self.count - len(columns):
            priced = best_loads(group, duals, left, -math.inf, _GREEDY_NODES)
            if not priced.columns:
                columns += [group.column_of(0, 0 * left)] * missing
            for index in np.argsort(priced.profits, kind="stable")[::-1][: 1 + missing // 4]:
                column = priced.columns[index]
                if (column.units <= left[column.members]).all():
                    left[column.members] -= column.units
                    columns.append(column)
            yield
        packing = group.packing(columns)
        self.offer(packing)
        return packing


Jobs = Callable[[Subproblem], list[tuple[Steps, float]]]  # its jobs, each with its share of the effort
