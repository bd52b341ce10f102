"""Population annealing: replicas of a plan run side by side, and now and then the best replace the worst."""

import math
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from time import perf_counter

import numpy as np

from htcp_engine.search.anneal.loop import anneal
from htcp_engine.search.anneal.replica import clone, copy_plan
from htcp_engine.search.anneal.state import Search
from htcp_engine.search.anneal.temperature import CoolingSchedule
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.run import Run

MOVES_PER_ITERATION = 100

_ROUNDS = 200  # the temperature falls between two rounds
_ROUND_SECONDS = 0.08  # at most
_LEAST_MOVES = 100  # of one replica in one round
_POLL_SECONDS = 0.02  # seconds between two looks at Stop and the clock
_USUAL_SPEED = 120_000  # moves a second on one thread: only for sharing out the time
_SPEED_ON_HEARTHS = 10_000
_ENOUGH = 1500  # moves for each pair of lines and charges: one cooling of a small book needs no more
_ROUNDING = 1e-12  # of the cost: less is no gain
_PATIENCE = 4  # coolings in a row that gain nothing

# Moves for each line and charge.
_FOR_A_REPLICA = 500
_FOR_PACKING = 1200
_PACKING_SHARE = 0.15, 0.4  # of the search: the least and the most

_REPLICAS = 2, 16  # the least, where there is no clock, and the most, unless there are more threads
_FIRST_RESAMPLING, _RESAMPLE_EVERY = 0.2, 0.03  # of the search
_REPLACED = 0.25  # of the replicas

Watcher = Callable[[float, float, float], None]  # is told the fraction done, the best cost and the current cost


class AnnealingPopulation:
    """Without a time limit, nothing depends on the threads or their speed. `CoolingSchedule` has `start_factor`.

    A first share, `mending`, only goes downhill. New work then finds a place in the plan as it stands, and a plan that
    the heat has shuffled must beat that one.
    """

    def __init__(self, first: Search, run: Run, start_factor: float, watcher: Watcher, mending: float = 0) -> None:
        self._mending = mending
        self._run, self._watcher, self._began = run, watcher, perf_counter()
        size = len(first.lines) + first.totals.charges
        self._most_moves = (run.iterations or math.inf) * MOVES_PER_ITERATION
        self._budget = min(_ENOUGH * (size + 4) ** 2, self._most_moves)  # of one cooling
        speed = _SPEED_ON_HEARTHS if first.constants.has_hearths else _USUAL_SPEED
        expected = min(self._budget, (run.seconds or math.inf) * run.threads * speed)
        packing = float(np.clip(_FOR_PACKING * size / expected, *_PACKING_SHARE))
        self._schedule = CoolingSchedule(first, start_factor, 1 - packing)
        self._batch = _REPLICAS[0] if run.seconds is None else run.threads  # replicas that run at once
        batches = math.ceil(min(_REPLICAS[1], expected / (_FOR_A_REPLICA * size)) / self._batch)
        self._all = [clone(first, new_random(run.seed, number)) for number in range(batches * self._batch)]
        self._replicas = self._all  # those that are still at work
        self._elite = first  # the best plan that any of them has ended a round with
        self._halt = np.zeros(1, np.bool_)
        self._moves, self._speed = 0, speed / 10
        self._cooling_from = 0, 0.0  # the moves and the share of the whole search at which this cooling began

    def anneal(self) -> Search:
        """Returns the replica that has had the best plan. A small book is reheated for as long as that gains."""
        fruitless, best = 0, (math.inf, math.inf)
        with ThreadPoolExecutor(self._run.threads, "anneal") as pool:
            try:
                while fruitless < _PATIENCE and (spent := self._spent()) < 1 and not self._is_over():
                    self._cooling_from, self._replicas = (self._moves, spent), self._all
                    self._cool(pool)
                    found = self._winner().best
                    fruitless = 0 if (found.missing, found.cost + _ROUNDING * abs(found.cost)) < best else fruitless + 1
                    best = found.missing, found.cost
            finally:
                self._halt[0] = True
        return self._winner()

    def _cool(self, pool: ThreadPoolExecutor) -> None:
        next_resampling = _FIRST_RESAMPLING
        while (fraction := self._fraction()) < 1 and not self._is_over():
            cooled = (fraction - self._mending) / (1 - self._mending)
            if fraction >= next_resampling:
                self._resample(packing=cooled >= self._schedule.sequencing)
                next_resampling = fraction + _RESAMPLE_EVERY
            self._round(pool, self._schedule.temperature(cooled, self._winner().best) if cooled >= 0 else 0.0)

    def _winner(self) -> Search:
        return min(self._all, key=lambda s: (s.best.missing, s.best.cost, s.best.cost_error))

    def _spent(self) -> float:
        """The share of the search's time or iterations."""
        by_clock = (perf_counter() - self._began) / (self._run.seconds or math.inf)
        return min(1.0, max(self._moves / self._most_moves, by_clock))

    def _fraction(self) -> float:
        """The share of this cooling. The last one is hurried, to end with the search."""
        moves, spent = self._cooling_from
        return min(1.0, max((self._moves - moves) / self._budget, (self._spent() - spent) / (1 - spent)))

    def _is_over(self) -> bool:
        return self._run.stop.is_set() or is_optimal(self._winner())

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
            busy = wait(busy, _POLL_SECONDS, FIRST_COMPLETED).not_done
            fraction = self._fraction()
            # Against the clock, a round ends as soon as a thread has nothing to do.
            idle = run.seconds is not None and len(busy) < run.threads
            self._halt[0] |= idle or fraction >= 1 or run.stop.is_set()
            current = sum(s.totals.cost for s in self._replicas) / count
            self._watcher(self._spent(), self._winner().best.cost, current)
        tried = sum(job.result() for job in jobs)
        self._moves += tried
        self._speed = (self._speed + tried / max(perf_counter() - began, 1e-4)) / 2
        leader = min(self._replicas, key=_rank)
        if _rank(leader) < _rank(self._elite):
            copy_plan(leader, self._elite)

    def _resample(self, packing: bool) -> None:
        """Packing changes little, so it is left to one batch of replicas, which gets the best plan there has been."""
        ranked = sorted(self._replicas, key=_rank)
        if packing:
            self._replicas = ranked = ranked[: self._batch]
        for place in range(min(len(ranked) // 2, math.ceil(_REPLACED * len(ranked)))):
            copy_plan(ranked[place], ranked[-1 - place])
        if packing and _rank(self._elite) < _rank(ranked[0]):
            copy_plan(self._elite, ranked[-1])


def is_optimal(s: Search) -> bool:
    """Whether its incumbent costs nothing but what no plan can avoid."""
    return s.best.cost + s.best.cost_error <= 0 and not (s.best.missing or s.constants.may_earn)


def _rank(s: Search) -> tuple[int, float, float]:
    return max(0, s.constants.charges - s.totals.charges), s.totals.cost, s.totals.cost_error
