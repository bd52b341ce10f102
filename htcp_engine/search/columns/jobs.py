"""The work on one group with one number of charges. Each job is a generator that pauses after every short step."""

import math
from collections import deque
from collections.abc import Callable, Generator, Iterator
from functools import partial

import numpy as np

from htcp_engine.search.columns import tables as t
from htcp_engine.search.columns.group import Column, Group, Packing
from htcp_engine.search.columns.knapsack import best_loads
from htcp_engine.search.columns.master import Floor, Master, first_prices
from htcp_engine.search.columns.partition import best_choice, loads_below
from htcp_engine.search.columns.polish import polish
from htcp_engine.search.columns.programme import Programme
from htcp_engine.search.columns.slots import add_slots, columns_of, settings_of
from htcp_engine.search.columns.standings import PROVEN, Standings

_REMEMBERED = 5_000  # loads
_MOST_ROUGH_CELLS = 400_000  # lines × set points
import os, time
T = os.environ.get("TRACE")
Q = dict(stale=4, slack=0.03, rounds=150, dive=4, most=500) | eval(os.environ.get("HQ", "{}"))

class Jobs:
    def __init__(
        self, standings: Standings, index: int, group: Group, count: int, seed: int, over: Callable[[], bool]
    ) -> None:
        self.useful = math.inf  # a packing must cost less than this to improve the plan; the scheduler keeps it current
        self._standings, self._index, self._group, self._count, self._over = standings, index, group, count, over
        self._seed = seed % 2**64, index, count
        self._drafts: deque[Packing] = deque(maxlen=2)  # from the programmes, to be polished
        self._seen: deque[Column] = deque(maxlen=_REMEMBERED)

    def trace(self, what):
        if T: print(f"{time.process_time():6.2f} g{self._index} k{self._count} floor {self._floor:.3f} best {self._standings.costs[self._index][self._count]:.3f} {what}")

    @property
    def _best(self) -> Packing | None:
        return self._standings.best[self._index].get(self._count)

    @property
    def _floor(self) -> float:
        return float(self._standings.floors[self._index][self._count])

    @property
    def _typical_cost(self) -> float:
        if best := self._best:
            return best.cost
        empty = self._group.furnaces[:, t.PER_GRAM] * self._group.furnaces[:, t.ROOM]
        return float(self._standings.costs[self._index][0] + self._count * empty.max())

    def settled(self) -> bool:
        """Whether no packing is left to find that would improve the plan."""
        return self._floor >= min(self.useful, self._best.cost if self._best else math.inf) * (1 - PROVEN / 2)

    def polishing(self) -> Iterator[None]:
        """Anneals the best packing, and takes turns with a draft for as long as that gains."""
        rng = np.random.default_rng((*self._seed, 0))
        current = yield from self._nearest()
        draft, stale = None, 0
        while True:
            best = self._best
            if draft is None and self._drafts:
                draft, stale = (yield from self._with_count(self._drafts.pop())), 0
            if draft:
                polished = self._polished(draft, rng)
                stale = 0 if polished.cost < draft.cost or polished.misfit < draft.misfit else stale + 1
                draft = polished if stale < Q["stale"] + self._count // 4 else None
                if draft is None: self.trace(f"draft ends {polished.cost:.3f} {polished.misfit}")
                yield
            if best and (current.misfit or best.cost < current.cost - self._slack(best, 1.0)):
                current = best
            current = self._polished(current, rng)
            yield

    def _slack(self, packing: Packing, share: float) -> float:
        return max(0.0, packing.cost - self._floor) * min(1, 8 / self._count) * share * Q["slack"] * 3

    def _polished(self, packing: Packing, rng: np.random.Generator) -> Packing:
        found = polish(self._group, packing, rng)
        if found is None or found.misfit > packing.misfit:
            return packing
        self._seen.extend(column for column in found.columns if not column.misfit and column not in packing.columns)
        self._offer(found)
        tolerated = packing.misfit or found.cost <= packing.cost + self._slack(packing, rng.exponential(0.3))
        return found if tolerated else packing

    def _offer(self, packing: Packing) -> None:
        """Without any loads that break a rule, it is still a packing for a smaller count."""
        if packing.misfit:
            packing = self._group.packing([c for c in packing.columns if not c.misfit and c.cost < math.inf])
        self._standings.offer(self._index, packing)

    def _nearest(self) -> Generator[None, None, Packing]:
        known = dict(self._standings.best[self._index])
        return (yield from self._with_count(known[min(known, key=lambda count: abs(count - self._count - 0.1))]))

    def _with_count(self, packing: Packing) -> Generator[None, None, Packing]:
        """Drop the loads that are worth least, or add the best that can be made. Failing that, add empty ones."""
        group = self._group
        columns = sorted(packing.columns, key=lambda c: c.cost - group.rates[c.members] @ c.units)[: self._count]
        left, prices = packing.left.copy(), (group.rates + first_prices(group, self._count)) / 2
        while len(columns) < self._count:
            offer = best_loads(group, prices, left, -1e200, 500)
            if not offer.columns:
                columns += [group.column_of(0, 0 * left)] * (self._count - len(columns))
            for index in np.argsort(offer.worths, kind="stable")[::-1][: 1 + (self._count - len(columns)) // 4]:
                column = offer.columns[index]
                if (column.units <= left[column.members]).all():
                    left[column.members] -= column.units
                    columns.append(column)
            yield
        packing = group.packing(columns)
        self._offer(packing)
        return packing

    def generating(self) -> Iterator[None]:
        """Column generation, a dive, and the best choice among the loads seen; again and again, with more effort."""
        group, count, rng = self._group, self._count, np.random.default_rng((*self._seed, 1))
        prices, basis = first_prices(group, count), list[Column]()
        for cycle in range(10**9):
            master = Master(group, count, self._typical_cost, partial(self._standings.lift_all, self._index))
            master.add((*basis, *(best.columns if (best := self._best) else ())))
            yield from master.converge(prices, Q["rounds"], 0.0)
            assert master.floor
            self.trace(f"lp {master._value:.3f} own {master.floor.at(count):.3f} cols {len(master.columns)} {master.settled}")
            prices, basis = master.floor.prices, _most_worth(master.columns, master.floor, 5 * count + len(prices) * 2)
            basis += (column for column, amount in zip(master.columns, master.amounts, strict=False) if amount > 0)
            draft = yield from master.dive(rng, 0.3 if cycle else 0.0, Q["dive"])
            self.trace(f"dive {draft.cost:.3f} {len(draft.columns)}")
            self._offer(draft)
            self._drafts.append(draft)
            self._seen.extend(draft.columns)
            yield
            if master.settled and cycle & (cycle + 1) == 0:
                yield from self._choosing(master.floor, basis, cycle + 1)

    def _choosing(self, floor: Floor, basis: list[Column], effort: int) -> Iterator[None]:
        best, most = self._best, min(Q["most"] * effort, 30_000)
        target = min(self.useful, best.cost if best else math.inf, 2 * self._standings.dearest(self._index, self._count))
        listed, reached = yield from loads_below(self._group, self._count, floor, target, most)
        if reached < target:
            listed += _most_worth(list(self._seen), floor, most)
        self.trace(f"listed {len(listed)} reach {reached:.3f} of {target:.3f}")
        found, bound = best_choice(self._group, self._count, listed, best, self._typical_cost, 50 * effort, self._over)
        if found:
            self._offer(found)
        self._standings.lift(self._index, self._count, min(bound, reached))
        self.trace(f"chose {found and found.cost} {bound}")
        yield

    def roughing(self) -> Iterator[None]:
        """The rough programme gives a bound, and how many charges to run at each set point."""
        group, count = self._group, self._count
        if group.units.max() == 1 and not os.environ.get('ROUGH'): return
        if len(group.lines) * sum(len(group.set_points(f)) for f in range(len(group.furnaces))) > _MOST_ROUGH_CELLS:
            return
        programme = Programme(self._typical_cost)
        slots = add_slots(programme, group, list(settings_of(group, count)), rough=True)
        programme.add(programme.rows(1, count, count), np.array([slot.charges for slot in slots], int), 1)
        self.trace(f"rough {programme.size}")
        answer = programme.solve(self._over, mip_max_nodes=100, mip_rel_gap=1e-4, **eval(os.environ.get("ROPT", "{}")))
        self._standings.lift(self._index, count, answer.bound)
        if answer.values is not None:
            draft = group.packing(columns_of(group, slots, answer.values))
            self._offer(draft)
            self._drafts.append(draft)
        self.trace(f"roughed {answer.bound}")
        yield


def _most_worth(columns: list[Column], floor: Floor, most: int) -> list[Column]:
    unique = {column.key: column for column in columns}.values()
    return sorted(unique, key=lambda column: column.cost - floor.prices[column.members] @ column.units)[:most]
