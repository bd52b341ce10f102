"""Large neighbourhood search on one subproblem, with restarts, and set partitioning over a pool of columns.

Two trajectories take turns: the leader follows the incumbent, and the challenger is a restart that may overtake it.
"""

import itertools
import math
from collections import deque
from collections.abc import Generator
from dataclasses import dataclass

from htcp_engine.search.colgen.construction import Construction
from htcp_engine.search.colgen.group import ColumnKey, LoadColumn, Packing
from htcp_engine.search.colgen.incumbents import GAP_TOLERANCE
from htcp_engine.search.colgen.neighbourhood import anneal_neighbourhood
from htcp_engine.search.colgen.set_partitioning import solve_partitioning
from htcp_engine.search.colgen.subproblem import Steps, Subproblem

_PATIENCE = 10  # annealing runs without a gain before a challenger is dropped; more for many loads
_CHALLENGER_SHARE = 0.3, 0.75  # of the runs; the second if the leader stalls or the challenger is in repair
_NOISE = 0.2
_SLACK = 0.02  # a worse packing is accepted if it loses about this share of the optimality gap
_EFFORT_STEP = 0.1
_POOL, _POOL_PER_LOAD = 220, 8
_RUNS_PER_RECOMBINATION, _MIP_NODES = 30, 30


@dataclass
class _Trajectory:
    """The current packing of one line of search. It may get worse, and may start infeasible."""

    packing: Packing
    rank: tuple[float, float] = (math.inf, math.inf)  # its best violation and cost so far
    stale: int = 0  # runs since that best
    effort: float = 0.3  # from 0 to 1; it rises while runs fail, for larger and longer runs

    def beaten_by(self, packing: Packing) -> bool:
        return (packing.violation, packing.cost * (1 + GAP_TOLERANCE)) < self.rank


class LocalSearch:
    def __init__(self, subproblem: Subproblem) -> None:
        self._subproblem, self._rng = subproblem, subproblem.random(0)
        self._starts: deque[Packing] = deque(maxlen=2)
        self._pool: dict[ColumnKey, LoadColumn] = {}  # the loads of good packings, latest last

    def take(self, start: Packing) -> None:
        """Another job's packing, as a start for a later challenger."""
        self._subproblem.offer(start)
        self._starts.append(start)

    def steps(self) -> Steps:
        subproblem, rng, patience = self._subproblem, self._rng, _PATIENCE + self._subproblem.count // 4
        leader = _Trajectory(
            (yield from subproblem.with_count(Construction(subproblem.group, subproblem.count, rng, 0).packing()))
        )
        challenger, restarts, next_recombination = None, 0, _RUNS_PER_RECOMBINATION + subproblem.count
        for run in itertools.count():
            if run >= next_recombination:
                gained = yield from self._recombine()
                next_recombination = run + _RUNS_PER_RECOMBINATION * (1 if gained else 2) + subproblem.count
            if (best := subproblem.best) and run and leader.beaten_by(best):
                challenger = (
                    leader if leader.packing.violation and not leader.stale else challenger
                )  # an infeasible leader that still improves goes on as the challenger
                leader = _Trajectory(best, (0, best.cost), effort=leader.effort)
            if challenger is None and (leader.stale > 2 or (leader.packing.violation and run > 2)):
                challenger, restarts = _Trajectory((yield from self._next_start(restarts))), restarts + 1
            favoured = leader.stale > patience or (challenger and challenger.packing.violation and not challenger.stale)
            if challenger and rng.random() < _CHALLENGER_SHARE[bool(favoured)]:
                self._anneal(challenger)
                if challenger.rank < leader.rank:
                    leader, challenger = challenger, leader
                elif challenger.stale > patience:
                    challenger = None
            else:
                self._anneal(leader)
            yield

    def _next_start(self, number: int) -> Generator[None, None, Packing]:
        subproblem = self._subproblem
        if not self._starts and number % 4 == 0:
            return (yield from subproblem.first_packing())
        start = (
            self._starts.pop()
            if self._starts
            else Construction(subproblem.group, subproblem.count, self._rng, _NOISE).packing()
        )
        return (yield from subproblem.with_count(start))

    def _anneal(self, trajectory: _Trajectory) -> None:
        subproblem, before, gained = self._subproblem, trajectory.packing, False
        found = anneal_neighbourhood(subproblem.group, before, self._rng, trajectory.effort)
        if found and found.violation <= before.violation:
            subproblem.offer(found)
            self._add_to_pool(found)
            gained = (found.violation, found.cost * (1 + GAP_TOLERANCE)) < (before.violation, before.cost)
            slack = (
                max(0.0, before.cost - subproblem.lower_bound)
                * min(1, 8 / subproblem.count)
                * _SLACK
                * self._rng.exponential()
            )
            if gained or found.cost <= before.cost + slack:
                trajectory.packing = found
        trajectory.stale += 1
        if trajectory.beaten_by(trajectory.packing):
            trajectory.rank, trajectory.stale = (trajectory.packing.violation, trajectory.packing.cost), 0
        trajectory.effort = min(1.0, max(0.0, trajectory.effort + (-_EFFORT_STEP if gained else _EFFORT_STEP)))

    def _add_to_pool(self, packing: Packing) -> None:
        subproblem, pool = self._subproblem, self._pool
        if not packing.violation and packing.cost < 2 * subproblem.upper_bound - subproblem.lower_bound:
            for column in packing.columns:
                pool[column.key] = pool.pop(column.key, column)
            for key in list(itertools.islice(pool, max(0, len(pool) - _POOL - _POOL_PER_LOAD * subproblem.count))):
                del pool[key]

    def _recombine(self) -> Generator[None, None, bool]:
        """Set partitioning over the pool. Returns whether the incumbent improved."""
        if best := self._subproblem.best:
            yield from solve_partitioning(
                self._subproblem, [*self._pool.values(), *best.columns], -math.inf, _MIP_NODES
            )
        return self._subproblem.best is not best
