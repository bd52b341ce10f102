"""Shares the threads among the jobs of all subproblems, by the gap that a job may close for the effort it has had."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.construction import Construction
from htcp_engine.search.colgen.incumbents import GAP_TOLERANCE, Incumbents, Snapshot
from htcp_engine.search.colgen.monitor import SearchMonitor
from htcp_engine.search.colgen.subproblem import Jobs, Steps, Subproblem
from htcp_engine.search.run import Run

_TURN_S = 0.02
_TURN_STEPS = 4  # the steps in a turn, when the search is limited by iterations
_FOR_THE_BOUND = 0.1  # the weight of a gain that would raise the bound but is unlikely to improve the plan
_GROUPS_PER_CHOICE = 5
_TURNS_PER_GROUP, _ITERATIONS_PER_TURN = 8, 60


@dataclass(eq=False)
class _Task:
    subproblem: Subproblem
    steps: Steps
    weight: float
    spent: float = 0.0  # infinite once it has ended
    busy: bool = False


class Scheduler:
    def __init__(self, incumbents: Incumbents, jobs: Jobs, run: Run, monitor: SearchMonitor) -> None:
        self._incumbents, self._jobs, self._seed, self._monitor = incumbents, jobs, run.seed, monitor
        self._tasks: dict[tuple[int, int], list[_Task]] = {}
        self._chosen: list[_Task] = []
        self._likeliest_counts: dict[int, int] = {}
        self._lock, self._turns, self._most_turns = Lock(), 0, math.inf
        if run.iterations is not None:
            self._most_turns = _TURNS_PER_GROUP * len(incumbents.best) + run.iterations / _ITERATIONS_PER_TURN

    def work(self) -> None:
        """One thread's loop. On one thread and with no time limit, it is deterministic."""
        try:
            while not self._monitor.over():
                if task := self._next_task():
                    self._take_turn(task)
                else:
                    self._monitor.pause()
        finally:
            self._monitor.end()
            with self._lock:  # a paused job may hold a thread of HiGHS
                for task in self._all_tasks():
                    if not task.busy:
                        task.steps.close()

    def _all_tasks(self) -> Iterator[_Task]:
        return (task for tasks in self._tasks.values() for task in tasks)

    def _next_task(self) -> _Task | None:
        with self._lock:
            if self._monitor.over():
                return None
            if self._turns >= self._most_turns:
                self._chosen.clear()
            elif not self._chosen:
                snapshot = self._incumbents.snapshot()
                if snapshot.proven:
                    self._monitor.end()
                    return None
                self._chosen = self._choose(snapshot)
            task = self._chosen.pop() if self._chosen else None
            if task:
                task.busy = True
                self._turns += 1
                self._monitor.share_done = self._turns / self._most_turns
            elif not any(task.busy for task in self._all_tasks()):
                self._monitor.end()
            return task

    def _take_turn(self, task: _Task) -> None:
        began, timed = time.perf_counter(), self._monitor.timed
        try:
            for step, _ in enumerate(task.steps, 1):
                spent = time.perf_counter() - began if timed else step * _TURN_S / _TURN_STEPS
                if spent >= _TURN_S or task.subproblem.settled or self._monitor.over():
                    task.spent += spent
                    return
            task.spent = math.inf
        finally:
            task.busy = False

    def _choose(self, snapshot: Snapshot) -> list[_Task]:
        """The best task, or a few where there are so many groups that choosing takes longer than a turn. Best last."""
        scores: dict[_Task, float] = {}
        for index in range(len(snapshot.packings)):
            for count, gain, cutoff in self._open_counts(snapshot, index):
                for task in self._tasks_for(index, count):
                    task.subproblem.cutoff = cutoff
                    score = task.weight * gain / (task.spent + _TURN_S / 10)
                    if not task.busy and score > scores.get(task, 0):
                        scores[task] = score
        return sorted(scores, key=scores.__getitem__)[-1 - len(snapshot.packings) // _GROUPS_PER_CHOICE :]

    def _open_counts(self, snapshot: Snapshot, index: int) -> Iterator[tuple[int, float, float]]:
        """The counts of a group that deserve work, each with its expected gain and its cutoff."""
        bounds, costs = self._incumbents.lower_bounds[index].copy(), self._incumbents.upper_bounds[index].copy()
        now, relaxed_count = len(snapshot.packings[index].columns), snapshot.relaxed_counts[index]
        likeliest = self._likeliest_count(index) if self._incumbents.decomposition.wanted is None else relaxed_count
        unsettled = bounds < costs * (1 - GAP_TOLERANCE / 2)
        wanting = (
            {now + 1: 0.3, (relaxed_count + now) // 2: 1, relaxed_count: 100} if snapshot.short else {}
        )  # cost is second to the count
        for count, weight in wanting.items():
            if now < count < len(bounds) and unsettled[count] and costs[count] == math.inf:
                unsettled[count] = False  # so that it is not given again below
                yield count, weight * (snapshot.cost + 1), math.inf
        cutoff, likely_cutoff = snapshot.cutoff[index], snapshot.likely_cutoff[index]
        with np.errstate(invalid="ignore"):
            possible = np.where(unsettled, np.minimum(cutoff, costs) - bounds, 0.0).clip(0)
            likely = np.where(unsettled, likely_cutoff - bounds, 0.0).clip(0)
        gains = np.maximum(np.minimum(likely, possible), possible * _FOR_THE_BOUND)
        for count in dict.fromkeys((likeliest, relaxed_count, now, now + 1, now - 1, int(gains.argmax()))):
            if 0 < count < len(gains) and possible[count] > GAP_TOLERANCE * snapshot.cost / (
                4 * len(snapshot.packings)
            ):
                lead = min(1.0, (likely[count] + gains[count]) / (likely.max() + gains.max())) ** 2
                weight = 1.0 if count == now else 0.7 if count == likeliest else 0.25
                if count == likeliest and costs[count] == math.inf:
                    lead = 1.0
                yield count, weight * max(lead, 0.05) * gains[count], float(cutoff[count])

    def _likeliest_count(self, index: int) -> int:
        """The construction's best count. Early lower bounds say little about it, above all if furnaces differ."""
        if index not in self._likeliest_counts:
            group, most = self._incumbents.decomposition.groups[index], len(self._incumbents.lower_bounds[index]) - 1
            most = min(most, 2 + int(1.3 * group.grams / group.furnaces[:, t.ROOM].min()))
            self._likeliest_counts[index] = (
                Construction(group, most, np.random.default_rng(0), 0).best_count if most else 0
            )
        return self._likeliest_counts[index]

    def _tasks_for(self, index: int, count: int) -> list[_Task]:
        if (index, count) not in self._tasks:
            subproblem = Subproblem(self._incumbents, index, count, self._seed)
            self._tasks[index, count] = [_Task(subproblem, steps, weight) for steps, weight in self._jobs(subproblem)]
        return self._tasks[index, count]
