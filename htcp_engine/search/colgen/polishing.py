"""Improves a goal's best packing: anneals it, anneals fresh drafts against it, and recombines the loads of them all."""

import itertools
import math
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass

from htcp_engine.search.colgen.dealing import Dealing
from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.group import Column, Key, Packing
from htcp_engine.search.colgen.partition import choose
from htcp_engine.search.colgen.standings import PROVEN
from htcp_engine.search.colgen.window import anneal_window

_PATIENCE = 10  # runs without a gain, and more where there are many loads
_RIVALS_SHARE = 0.3, 0.75  # of the runs. The second holds while the leader is stale, or the rival is being mended
_NOISE = 0.2
_SLACK = 0.02  # a run may lose about this share of the gap to the floor
_EFFORT_STEP = 0.1
_POOL, _POOL_PER_LOAD = 220, 8
_RUNS_PER_CHOICE, _CHOICE_NODES = 30, 30


@dataclass
class _Strand:
    """A packing as annealing changes it, for the worse too."""

    packing: Packing
    rank: tuple[float, float] = (math.inf, math.inf)  # the misfit and cost of the best that it has been
    stale: int = 0  # runs since then
    effort: float = 0.3  # from 0 to 1; it rises while runs fail

    def beaten_by(self, packing: Packing) -> bool:
        return (packing.misfit, packing.cost * (1 + PROVEN)) < self.rank


class Polishing:
    def __init__(self, goal: Goal) -> None:
        self._goal, self._rng = goal, goal.random(0)
        self._drafts: deque[Packing] = deque(maxlen=2)
        self._pool: dict[Key, Column] = {}  # the loads of good packings, latest last

    def take(self, draft: Packing) -> None:
        """From another job."""
        self._goal.offer(draft)
        self._drafts.append(draft)

    def steps(self) -> Steps:
        goal, rng, patience = self._goal, self._rng, _PATIENCE + self._goal.count // 4
        leader = _Strand((yield from goal.with_count(Dealing(goal.group, goal.count, rng, 0).packing())))
        rival, rivals, next_choice = None, 0, _RUNS_PER_CHOICE + goal.count
        for run in itertools.count():
            if run >= next_choice:
                gained = yield from self._recombine()
                next_choice = run + _RUNS_PER_CHOICE * (1 if gained else 2) + goal.count
            if (best := goal.best) and run and leader.beaten_by(best):
                rival = leader if leader.packing.misfit and not leader.stale else rival  # it may only need time
                leader = _Strand(best, (0, best.cost), effort=leader.effort)
            if rival is None and (leader.stale > 2 or (leader.packing.misfit and run > 2)):
                rival, rivals = _Strand((yield from self._draft(rivals))), rivals + 1
            favoured = leader.stale > patience or (rival and rival.packing.misfit and not rival.stale)
            if rival and rng.random() < _RIVALS_SHARE[bool(favoured)]:
                self._anneal(rival)
                if rival.rank < leader.rank:
                    leader, rival = rival, leader
                elif rival.stale > patience:
                    rival = None
            else:
                self._anneal(leader)
            yield

    def _draft(self, number: int) -> Generator[None, None, Packing]:
        goal = self._goal
        if not self._drafts and number % 4 == 0:
            return (yield from goal.first_packing())
        draft = self._drafts.pop() if self._drafts else Dealing(goal.group, goal.count, self._rng, _NOISE).packing()
        return (yield from goal.with_count(draft))

    def _anneal(self, strand: _Strand) -> None:
        goal, before, gained = self._goal, strand.packing, False
        found = anneal_window(goal.group, before, self._rng, strand.effort)
        if found and found.misfit <= before.misfit:
            goal.offer(found)
            self._remember(found)
            gained = (found.misfit, found.cost * (1 + PROVEN)) < (before.misfit, before.cost)
            slack = max(0.0, before.cost - goal.floor) * min(1, 8 / goal.count) * _SLACK * self._rng.exponential()
            if gained or found.cost <= before.cost + slack:
                strand.packing = found
        strand.stale += 1
        if strand.beaten_by(strand.packing):
            strand.rank, strand.stale = (strand.packing.misfit, strand.packing.cost), 0
        strand.effort = min(1.0, max(0.0, strand.effort + (-_EFFORT_STEP if gained else _EFFORT_STEP)))

    def _remember(self, packing: Packing) -> None:
        goal, pool = self._goal, self._pool
        if not packing.misfit and packing.cost < 2 * goal.to_beat - goal.floor:
            for column in packing.columns:
                pool[column.key] = pool.pop(column.key, column)
            for key in list(itertools.islice(pool, max(0, len(pool) - _POOL - _POOL_PER_LOAD * goal.count))):
                del pool[key]

    def _recombine(self) -> Generator[None, None, bool]:
        """Whether it gained."""
        if best := self._goal.best:
            yield from choose(self._goal, [*self._pool.values(), *best.columns], -math.inf, _CHOICE_NODES)
        return self._goal.best is not best
