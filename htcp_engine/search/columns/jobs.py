"""The hybrid method's work on one goal."""

import itertools
from collections import deque

import numpy as np

from htcp_engine.search.columns.goal import Goal, Steps
from htcp_engine.search.columns.group import Column, Packing
from htcp_engine.search.columns.master import Floor, Master, first_prices
from htcp_engine.search.columns.partition import choose, loads_below
from htcp_engine.search.columns.polish import polish
from htcp_engine.search.columns.slots import settings_of, solve_slots

_REMEMBERED = 5_000  # loads
_MOST_ROUGH_VARIABLES = 10_000
Q = dict(stale=4, slack=0.03, rounds=150, dive=4, most=500, p=1, g=1, r=0.5, c=0.3)


def hybrid_jobs(goal: Goal) -> list[tuple[Steps, float]]:
    jobs = Work(goal)
    return [(jobs.polishing(), Q["p"]), (jobs.generating(), Q["g"]), (jobs.roughing(), Q["r"])]


class Work:
    def __init__(self, goal: Goal) -> None:
        self._goal, self._group, self._count = goal, goal.group, goal.count
        self._drafts: deque[Packing] = deque(maxlen=2)  # from the programmes, to be polished
        self._seen: deque[Column] = deque(maxlen=_REMEMBERED)

    def polishing(self) -> Steps:
        """Anneals the best packing, and takes turns with a draft for as long as that gains."""
        goal, rng = self._goal, self._goal.random(0)
        current = yield from goal.first_packing()
        draft, stale = None, 0
        while True:
            best = goal.best
            if draft is None and self._drafts:
                draft, stale = (yield from goal.with_count(self._drafts.pop())), 0
            if draft:
                polished = self._polished(draft, rng)
                stale = 0 if polished.cost < draft.cost or polished.misfit < draft.misfit else stale + 1
                draft = polished if stale < Q["stale"] + self._count // 4 else None
                yield
            if best and (current.misfit or best.cost < current.cost - self._slack(best, 1.0)):
                current = best
            current = self._polished(current, rng)
            yield

    def _slack(self, packing: Packing, share: float) -> float:
        return max(0.0, packing.cost - self._goal.floor) * min(1, 8 / self._count) * share * Q["slack"] * 3

    def _polished(self, packing: Packing, rng: np.random.Generator) -> Packing:
        found = polish(self._group, packing, rng)
        if found is None or found.misfit > packing.misfit:
            return packing
        self._seen.extend(column for column in found.columns if not column.misfit and column not in packing.columns)
        self._goal.offer(found)
        tolerated = packing.misfit or found.cost <= packing.cost + self._slack(packing, rng.exponential(0.3))
        return found if tolerated else packing

    def generating(self) -> Steps:
        """Column generation, a dive, and the best choice among the loads seen; again and again, with more effort."""
        goal, group, count, rng = self._goal, self._group, self._count, self._goal.random(1)
        prices, basis = first_prices(group, count), list[Column]()
        for cycle in itertools.count():
            master = Master(group, count, goal.to_beat, goal.lift_all)
            master.add((*basis, *(best.columns if (best := goal.best) else ())))
            yield from master.converge(prices, Q["rounds"], 0.0)
            assert master.floor
            prices, basis = master.floor.prices, _most_worth(master.columns, master.floor, 5 * count + len(prices) * 2)
            basis += (column for column, amount in zip(master.columns, master.amounts, strict=False) if amount > 0)
            draft = yield from master.dive(rng, 0.3 if cycle else 0.0, Q["dive"])
            self._take(draft)
            self._seen.extend(draft.columns)
            yield
            if master.settled and cycle & (cycle + 1) == 0:
                yield from self._choosing(master.floor, cycle + 1)

    def _take(self, draft: Packing) -> None:
        self._goal.offer(draft)
        self._drafts.append(draft)

    def _choosing(self, floor: Floor, effort: int) -> Steps:
        most = min(Q["most"] * effort, 30_000)
        listed, reach = yield from loads_below(self._goal, floor, most)
        if reach < self._goal.to_beat:
            listed += _most_worth(list(self._seen), floor, most)
        yield from choose(self._goal, listed, reach, 50 * effort)

    def roughing(self) -> Steps:
        """The rough programme gives a bound, and how many charges to run at each set point."""
        if self._group.units.max() == 1 and not Q.get("rough"):
            return
        settings = settings_of(self._group, self._count, _MOST_ROUGH_VARIABLES, rough=True)
        if settings is not None:
            yield from solve_slots(self._goal, settings, self._take, rough=True, mip_max_nodes=100, mip_rel_gap=1e-4)


def _most_worth(columns: list[Column], floor: Floor, most: int) -> list[Column]:
    unique = {column.key: column for column in columns}.values()
    return sorted(unique, key=lambda column: column.cost - floor.prices[column.members] @ column.units)[:most]
