"""Anneals several replicas of a plan side by side. Now and then the worst are replaced by copies of the best."""

import math
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from time import perf_counter

import numpy as np

from htcp_engine.search.anneal.loop import anneal
from htcp_engine.search.anneal.replica import copy_plan, twin
from htcp_engine.search.anneal.state import Search
from htcp_engine.search.anneal.temperature import Schedule
from htcp_engine.search.anneal.tune import K
from htcp_engine.search.compiled import new_random
from htcp_engine.search.run import Run

MOVES_PER_ITERATION = 100

_ROUNDS = 200  # at least; the temperature falls between two rounds
_ROUND_SECONDS = 0.08  # at most
_PATIENCE = 0.02  # seconds between two looks at Stop and the clock
_USUAL_SPEED = 200_000  # moves a second on one thread, until it has been measured
_ENOUGH = 1500  # moves for each pair of lines: a small book needs no more
_QUENCH = 0.03  # the last part of the search, in which the temperature falls to nothing

Watcher = Callable[[float, float, float], None]  # is told the fraction done, the best cost and the current cost


class Cooling:
    """`warmth` is the first temperature, as a multiple of what the average line costs."""

    def __init__(self, first: Search, run: Run, warmth: float, watcher: Watcher) -> None:
        self._run, self._schedule, self._watcher = run, Schedule(first, warmth), watcher
        self._elite = first
        self._began = perf_counter()
        self._size = len(first.lines) + first.tally.charges
        self._budget = _ENOUGH * (self._size + 4) ** 2
        if run.iterations is not None:
            self._budget = min(self._budget, run.iterations * MOVES_PER_ITERATION)
        self._replicas = [twin(first, new_random(run.seed, number)) for number in range(self._population())]
        self._halt = np.zeros(1, np.bool_)
        self._moves = 0
        self._speed = _USUAL_SPEED / 10

    def _best(self) -> Search:
        return min(self._replicas, key=lambda s: (s.best.missing, s.best.cost, s.best.cost_error))

    def cool(self) -> Search:
        """Returns the replica that has had the best plan."""
        culled = K[86]
        with ThreadPoolExecutor(self._run.threads, "anneal") as pool:
            try:
                while (fraction := self._fraction()) < 1 and not self._is_over():
                    if fraction >= culled:
                        self._cull(fraction)
                        culled = fraction + K[85]
                    self._round(pool, self._temperature(fraction))
            finally:
                self._halt[0] = True
        return self._best()

    def _population(self) -> int:
        """As many as can each have a thorough search. Without a clock it must not depend on the threads."""
        run = self._run
        moves = self._budget if run.seconds is None else min(self._budget, run.seconds * run.threads * _USUAL_SPEED)
        wanted = max(1, min(int(K[84]), int(moves / (K[83] * self._size))))
        return max(2, wanted) if run.seconds is None else run.threads * math.ceil(wanted / run.threads)

    def _fraction(self) -> float:
        by_clock = 0 if self._run.seconds is None else (perf_counter() - self._began) / max(self._run.seconds, 1e-9)
        return min(1.0, max(self._moves / self._budget, by_clock))

    def _is_over(self) -> bool:
        return self._run.stop.is_set() or is_perfect(self._best())

    def _temperature(self, fraction: float) -> float:
        return self._schedule.temperature(fraction, self._best().best)

    def _round(self, pool: ThreadPoolExecutor, temperature: float) -> None:
        run, count, began = self._run, len(self._replicas), perf_counter()
        moves = self._budget / _ROUNDS
        if run.seconds is not None:
            moves = min(moves, self._speed * min(_ROUND_SECONDS, run.seconds / _ROUNDS))
        self._halt[0] = False
        jobs = [pool.submit(anneal, s, math.ceil(moves / count), temperature, self._halt) for s in self._replicas]
        busy = set(jobs)
        while busy:
            busy = wait(busy, _PATIENCE, FIRST_COMPLETED).not_done
            fraction = self._fraction()
            # Against the clock, a round ends as soon as a thread has nothing to do.
            idle = run.seconds is not None and len(busy) < run.threads
            self._halt[0] |= idle or fraction >= 1 or run.stop.is_set()
            current = sum(s.tally.cost for s in self._replicas) / count
            self._watcher(fraction, self._best().best.cost, current)
        tried = sum(job.result() for job in jobs)
        self._moves += tried
        leader = min(self._replicas, key=_standing)
        if _standing(leader) < _standing(self._elite):
            copy_plan(leader, self._elite)
        self._speed = (self._speed + tried / max(perf_counter() - began, 1e-4)) / 2

    def _cull(self, fraction: float) -> None:
        ranked = sorted(self._replicas, key=_standing)
        for place in range(min(len(ranked) // 2, math.ceil(K[87] * len(ranked)))):
            copy_plan(ranked[place], ranked[-1 - place])
        if fraction >= K[9] and _standing(self._elite) < _standing(ranked[0]):
            copy_plan(self._elite, ranked[-1])


def is_perfect(s: Search) -> bool:
    """Whether its best plan costs nothing but what no plan can avoid."""
    return s.best.cost + s.best.cost_error <= 0 and not s.best.missing


def _standing(s: Search) -> tuple[int, float, float]:
    return max(0, s.shop.charges - s.tally.charges), s.tally.cost, s.tally.cost_error
