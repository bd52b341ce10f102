"""Shares the threads out among the jobs: most to those with the most to gain for the effort spent so far."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np

from htcp_engine.search.columns.jobs import Jobs
from htcp_engine.search.columns.loading import Loading
from htcp_engine.search.columns.standings import PROVEN, Outlook, Standings
from htcp_engine.search.columns.watch import Watch
from htcp_engine.search.run import Run

_TURN_S = 0.02
_TURN_STEPS = 4
_FOR_THE_BOUND = 0.1  # the weight of a gain that would raise the bound but is unlikely to improve the plan
_TURNS_PER_GROUP, _ITERATIONS_PER_TURN = 6, 10
import os
W = dict(p=1.0, g=1.0, r=0.5) | eval(os.environ.get("HW", "{}"))


@dataclass(eq=False)
class _Task:
    steps: Iterator[None]
    weight: float
    settled: Callable[[], bool]
    spent: float = 0.0
    free: bool = True


class Scheduler:
    def __init__(self, loading: Loading, standings: Standings, run: Run, watch: Watch) -> None:
        self._loading, self._standings, self._seed, self._watch = loading, standings, run.seed, watch
        self._jobs: dict[tuple[int, int], tuple[Jobs, list[_Task]]] = {}
        self._lock, self._turns, self._most_turns = Lock(), 0, math.inf
        if run.iterations is not None:
            self._most_turns = _TURNS_PER_GROUP * len(loading.groups) + run.iterations / _ITERATIONS_PER_TURN

    def work(self) -> None:
        """One thread's part. On one thread, and with no clock, it repeats exactly."""
        while not self._watch.over():
            with self._lock:
                outlook = self._standings.outlook()
                if outlook.proven or self._turns >= self._most_turns:
                    return self._watch.end()
                task = self._choose(outlook)
                if task is None and all(task.free or task.spent == math.inf for _, tasks in self._jobs.values() for task in tasks):
                    return self._watch.end()
                if task:
                    task.free = False
                    self._turns += 1
                    self._watch.share_done = self._turns / self._most_turns
            if task:
                self._take_turn(task)
            else:
                self._watch.pause()

    def _take_turn(self, task: _Task) -> None:
        began, timed = time.perf_counter(), self._watch.timed
        for step, _ in enumerate(task.steps, 1):
            spent = time.perf_counter() - began if timed else step * _TURN_S / _TURN_STEPS
            if spent >= _TURN_S or task.settled() or self._watch.over():
                task.spent += spent
                task.free = True
                return
        task.spent = math.inf

    def _choose(self, outlook: Outlook) -> _Task | None:
        chosen, most = None, 0.0
        for index in range(len(self._loading.groups)):
            for count, gain, useful in self._prospects(outlook, index):
                jobs, tasks = self._tasks(index, count)
                jobs.useful = useful
                for task in tasks:
                    score = task.weight * gain / (task.spent + _TURN_S / 10)
                    if task.free and score > most:
                        chosen, most = task, score
        return chosen

    def _prospects(self, outlook: Outlook, index: int) -> Iterator[tuple[int, float, float]]:
        """The counts that are worth work, what each may gain, and what its packing must cost to be of use."""
        floors, costs = self._standings.floors[index].copy(), self._standings.costs[index].copy()
        now, aim = len(outlook.packings[index].columns), outlook.aims[index]
        unsettled = floors < costs * (1 - PROVEN / 2)
        if outlook.short and now < len(floors) - 1:
            for count, weight in ((aim, 100), ((aim + now) // 2, 1), (now + 1, 0.3)):
                if count > now and unsettled[count] and costs[count] == math.inf:
                    yield count, weight * (outlook.cost + 1), math.inf
        useful, promising = outlook.useful[index], outlook.promising[index]
        with np.errstate(invalid="ignore"):
            possible = np.where(unsettled, np.minimum(useful, costs) - floors, 0.0).clip(0)
            likely = np.where(unsettled, promising - floors, 0.0).clip(0)
        gains = np.maximum(np.minimum(likely, possible), possible * _FOR_THE_BOUND)
        for count in dict.fromkeys((aim, now, now + 1, now - 1, int(gains.argmax()))):
            if 0 < count < len(gains) and possible[count] > PROVEN * outlook.cost / (4 * len(outlook.packings)):
                lead = min(1.0, (likely[count] + gains[count]) / (likely.max() + gains.max())) ** 2
                weight = 1.0 if count == now else 0.7 if count == aim else 0.25
                yield count, weight * max(lead, 0.05) * gains[count], float(useful[count])

    def _tasks(self, index: int, count: int) -> tuple[Jobs, list[_Task]]:
        if (index, count) not in self._jobs:
            jobs = Jobs(self._standings, index, self._loading.groups[index], count, self._seed, self._watch.over)
            tasks = [_Task(steps, weight, jobs.settled) for steps, weight in ((jobs.polishing(), W["p"]), (jobs.generating(), W["g"]), (jobs.roughing(), W["r"]))]
            self._jobs[index, count] = jobs, tasks
        return self._jobs[index, count]
