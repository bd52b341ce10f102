"""One group with one number of charges: what a job works on."""

import math
from collections.abc import Callable, Generator

import numpy as np

from htcp_engine.search.colgen.group import Column, Packing
from htcp_engine.search.colgen.knapsack import best_loads
from htcp_engine.search.colgen.master import Floor, first_prices
from htcp_engine.search.colgen.standings import PROVEN, Standings

Steps = Generator[None, None, None]  # a job: it pauses after each short step
_GREEDY_NODES = 500


class Goal:
    def __init__(self, standings: Standings, index: int, count: int, seed: int) -> None:
        self.group, self.count = standings.loading.groups[index], count
        self.useful = math.inf  # a packing must cost less to improve the plan; the scheduler keeps this current
        self._standings, self._index, self._seed = standings, index, seed % 2**64

    @property
    def best(self) -> Packing | None:
        return self._standings.best[self._index].get(self.count)

    @property
    def floor(self) -> float:
        return float(self._standings.floors[self._index][self.count])

    @property
    def to_beat(self) -> float:
        """Always finite. Where nothing is known, it is so high that a floor near it rules the count out."""
        known = self._standings.costs[self._index][self.count]
        return float(min(self.useful, known, 2 * self._standings.dearest[self._index][self.count]))

    @property
    def settled(self) -> bool:
        """Whether no packing is left to find that would improve the plan."""
        return self.floor >= self.to_beat * (1 - PROVEN / 2)

    def random(self, stream: int) -> np.random.Generator:
        return np.random.default_rng((self._seed, self._index, self.count, stream))

    def offer(self, packing: Packing) -> None:
        """Without the loads that break a rule, or cost more than their waiting, it is a packing for a smaller count."""
        improves = self._standings.offer(self._index, packing)
        gone = {position for position, column in enumerate(packing.columns) if column.misfit or column.cost == math.inf}
        if improves and packing.cost > self.useful and self._standings.loading.wanted is None:
            gone = {position for position, column in enumerate(packing.columns) if self._loss(column) > 0}
        if gone:
            self._standings.offer(self._index, self.group.changed(packing, gone, ()))

    def _loss(self, column: Column) -> float:
        return float(column.cost - self.group.rates[column.members] @ column.units)

    def lift(self, floor: float) -> None:
        self._standings.lift(self._index, self.count, floor)

    def lift_all(self, floor: Floor) -> None:
        self._standings.lift_all(self._index, floor)

    def first_packing(self) -> Generator[None, None, Packing]:
        """Made from the best one of the nearest count."""
        known = dict(self._standings.best[self._index])
        return (yield from self.with_count(known[min(known, key=lambda count: abs(count - self.count - 0.1))]))

    def with_count(self, packing: Packing) -> Generator[None, None, Packing]:
        """Drop the loads that are worth least, or add the best that can be made. Failing that, add empty ones."""
        group = self.group
        columns = sorted(packing.columns, key=self._loss)[: self.count]
        left, prices = packing.left.copy(), (group.rates + first_prices(group, self.count)) / 2
        while missing := self.count - len(columns):
            offer = best_loads(group, prices, left, -math.inf, _GREEDY_NODES)
            if not offer.columns:
                columns += [group.column_of(0, 0 * left)] * missing
            for index in np.argsort(offer.worths, kind="stable")[::-1][: 1 + missing // 4]:
                column = offer.columns[index]
                if (column.units <= left[column.members]).all():
                    left[column.members] -= column.units
                    columns.append(column)
            yield
        packing = group.packing(columns)
        self.offer(packing)
        return packing


Jobs = Callable[[Goal], list[tuple[Steps, float]]]  # a goal's jobs, each with its share of the effort
