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
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.run import Run

MOVES_PER_ITERATION = 100

_ROUNDS = 200  # the temperature falls between two rounds
_ROUND_SECONDS = 0.08  # at most
_LEAST_MOVES = 100  # of one replica in one round
_PATIENCE = 0.02  # seconds between two looks at Stop and the clock
_USUAL_SPEED = 120_000  # moves a second on one thread: only for sharing out the time
_ENOUGH = 1500  # moves for each pair of lines and charges: a small book needs no more

# Moves for each line and charge.
_FOR_A_REPLICA = 500
_FOR_FINISHING = 1200
_FINISHING_SHARE = 0.15, 0.4  # of the search: the least and the most

_REPLICAS = 2, 16  # the least, where there is no clock, and the most, unless there are more threads
_FIRST_CULL, _CULL_EVERY = 0.2, 0.03  # of the search
_CULLED = 0.25  # of the replicas

Watcher = Callable[[float, float, float], None]  # is told the fraction done, the best cost and the current cost


class Cooling:
    """Without a clock, nothing here depends on the threads or their speed. `Schedule` says what `warmth` is."""

    def __init__(self, first: Search, run: Run, warmth: float, watcher: Watcher) -> None:
        self._run, self._watcher, self._began = run, watcher, perf_counter()
        size = len(first.lines) + first.tally.charges
        self._budget = min(_ENOUGH * (size + 4) ** 2, (run.iterations or math.inf) * MOVES_PER_ITERATION)
        expected = min(self._budget, (run.seconds or math.inf) * run.threads * _USUAL_SPEED)
        finishing = float(np.clip(_FOR_FINISHING * size / expected, *_FINISHING_SHARE))
        self._schedule = Schedule(first, warmth, 1 - finishing)
        self._team = _REPLICAS[0] if run.seconds is None else run.threads
        teams = math.ceil(min(_REPLICAS[1], expected / (_FOR_A_REPLICA * size)) / self._team)
        self._everyone = [twin(first, new_random(run.seed, number)) for number in range(teams * self._team)]
        self._replicas = self._everyone  # those that are still at work
        self._elite = first  # the best plan that any of them has ended a round with
        self._halt = np.zeros(1, np.bool_)
        self._moves, self._speed = 0, _USUAL_SPEED / 10

    def cool(self) -> Search:
        """Returns the replica that has had the best plan."""
        next_cull = _FIRST_CULL
        with ThreadPoolExecutor(self._run.threads, "anneal") as pool:
            try:
                while (fraction := self._fraction()) < 1 and not self._is_over():
                    if fraction >= next_cull:
                        self._cull(finishing=fraction >= self._schedule.shaping)
                        next_cull = fraction + _CULL_EVERY
                    self._round(pool, self._schedule.temperature(fraction, self._winner().best))
            finally:
                self._halt[0] = True
        return self._winner()

    def _winner(self) -> Search:
        return min(self._everyone, key=lambda s: (s.best.missing, s.best.cost, s.best.cost_error))

    def _fraction(self) -> float:
        by_clock = (perf_counter() - self._began) / (self._run.seconds or math.inf)
        return min(1.0, max(self._moves / self._budget, by_clock))

    def _is_over(self) -> bool:
        return self._run.stop.is_set() or is_perfect(self._winner())

    def _round(self, pool: ThreadPoolExecutor, temperature: float) -> None:
        run, count, began = self._run, len(self._replicas), perf_counter()
        moves = self._budget / _ROUNDS
        if run.seconds is not None:
            moves = min(moves, self._speed * min(_ROUND_SECONDS, run.seconds / _ROUNDS))
        each = max(_LEAST_MOVES, math.ceil(moves / count))
        self._halt[0] = False
        jobs = [pool.submit(anneal, s, each, temperature, self._halt) for s in self._replicas]
        busy = set(jobs)
        while busy:
            busy = wait(busy, _PATIENCE, FIRST_COMPLETED).not_done
            fraction = self._fraction()
            # Against the clock, a round ends as soon as a thread has nothing to do.
            idle = run.seconds is not None and len(busy) < run.threads
            self._halt[0] |= idle or fraction >= 1 or run.stop.is_set()
            self._watcher(fraction, self._winner().best.cost, sum(s.tally.cost for s in self._replicas) / count)
        tried = sum(job.result() for job in jobs)
        self._moves += tried
        self._speed = (self._speed + tried / max(perf_counter() - began, 1e-4)) / 2
        leader = min(self._replicas, key=_standing)
        if _standing(leader) < _standing(self._elite):
            copy_plan(leader, self._elite)

    def _cull(self, finishing: bool) -> None:
        """Finishing changes little, so it is left to one team, which gets the best plan there has been."""
        ranked = sorted(self._replicas, key=_standing)
        if finishing:
            self._replicas = ranked = ranked[: self._team]
        for place in range(min(len(ranked) // 2, math.ceil(_CULLED * len(ranked)))):
            copy_plan(ranked[place], ranked[-1 - place])
        if finishing and _standing(self._elite) < _standing(ranked[0]):
            copy_plan(self._elite, ranked[-1])


def is_perfect(s: Search) -> bool:
    """Whether its best plan costs nothing but what no plan can avoid."""
    return s.best.cost + s.best.cost_error <= 0 and not s.best.missing


def _standing(s: Search) -> tuple[int, float, float]:
    return max(0, s.shop.charges - s.tally.charges), s.tally.cost, s.tally.cost_error
