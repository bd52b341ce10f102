"""Shares the threads out among the jobs: most to those with the most to gain for the effort spent so far."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from threading import Lock

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.dealing import Dealing
from htcp_engine.search.colgen.goal import Goal, Jobs, Steps
from htcp_engine.search.colgen.standings import PROVEN, Outlook, Standings
from htcp_engine.search.colgen.watch import Watch
from htcp_engine.search.run import Run

_TURN_S = 0.02
_TURN_STEPS = 4  # stand for a turn where the clock must not be read
_FOR_THE_BOUND = 0.1  # the weight of a gain that would raise the bound but is unlikely to improve the plan
_GROUPS_PER_CHOICE = 5
_TURNS_PER_GROUP, _ITERATIONS_PER_TURN = 8, 60


@dataclass(eq=False)
class _Task:
    goal: Goal
    steps: Steps
    weight: float
    spent: float = 0.0  # infinite once it has ended
    busy: bool = False


class Scheduler:
    def __init__(self, standings: Standings, jobs: Jobs, run: Run, watch: Watch) -> None:
        self._standings, self._jobs, self._seed, self._watch = standings, jobs, run.seed, watch
        self._tasks: dict[tuple[int, int], list[_Task]] = {}
        self._chosen: list[_Task] = []
        self._guesses: dict[int, int] = {}
        self._lock, self._turns, self._most_turns = Lock(), 0, math.inf
        if run.iterations is not None:
            self._most_turns = _TURNS_PER_GROUP * len(standings.best) + run.iterations / _ITERATIONS_PER_TURN

    def work(self) -> None:
        """One thread's part. On one thread, and with no clock, it repeats exactly."""
        try:
            while not self._watch.over():
                if task := self._next_task():
                    self._take_turn(task)
                else:
                    self._watch.pause()
        finally:
            self._watch.end()
            with self._lock:  # a paused job may hold a thread of HiGHS
                for task in self._all_tasks():
                    if not task.busy:
                        task.steps.close()

    def _all_tasks(self) -> Iterator[_Task]:
        return (task for tasks in self._tasks.values() for task in tasks)

    def _next_task(self) -> _Task | None:
        with self._lock:
            if self._watch.over():
                return None
            if self._turns >= self._most_turns:
                self._chosen.clear()
            elif not self._chosen:
                outlook = self._standings.outlook()
                if outlook.proven:
                    self._watch.end()
                    return None
                self._chosen = self._choose(outlook)
            task = self._chosen.pop() if self._chosen else None
            if task:
                task.busy = True
                self._turns += 1
                self._watch.share_done = self._turns / self._most_turns
            elif not any(task.busy for task in self._all_tasks()):
                self._watch.end()
            return task

    def _take_turn(self, task: _Task) -> None:
        began, timed = time.perf_counter(), self._watch.timed
        try:
            for step, _ in enumerate(task.steps, 1):
                spent = time.perf_counter() - began if timed else step * _TURN_S / _TURN_STEPS
                if spent >= _TURN_S or task.goal.settled or self._watch.over():
                    task.spent += spent
                    return
            task.spent = math.inf
        finally:
            task.busy = False

    def _choose(self, outlook: Outlook) -> list[_Task]:
        """The best task, or a few where there are so many groups that choosing takes longer than a turn. Best last."""
        scores: dict[_Task, float] = {}
        for index in range(len(outlook.packings)):
            for count, gain, useful in self._prospects(outlook, index):
                for task in self._tasks_for(index, count):
                    task.goal.useful = useful
                    score = task.weight * gain / (task.spent + _TURN_S / 10)
                    if not task.busy and score > scores.get(task, 0):
                        scores[task] = score
        return sorted(scores, key=scores.__getitem__)[-1 - len(outlook.packings) // _GROUPS_PER_CHOICE :]

    def _prospects(self, outlook: Outlook, index: int) -> Iterator[tuple[int, float, float]]:
        """The counts that are worth work, what each may gain, and what its packing must cost to be of use."""
        floors, costs = self._standings.floors[index].copy(), self._standings.costs[index].copy()
        now, aim = len(outlook.packings[index].columns), outlook.aims[index]
        guess = self._guess(index) if self._standings.loading.wanted is None else aim
        unsettled = floors < costs * (1 - PROVEN / 2)
        wanting = {now + 1: 0.3, (aim + now) // 2: 1, aim: 100} if outlook.short else {}  # at any cost
        for count, weight in wanting.items():
            if now < count < len(floors) and unsettled[count] and costs[count] == math.inf:
                unsettled[count] = False  # so that it is not given again below
                yield count, weight * (outlook.cost + 1), math.inf
        useful, promising = outlook.useful[index], outlook.promising[index]
        with np.errstate(invalid="ignore"):
            possible = np.where(unsettled, np.minimum(useful, costs) - floors, 0.0).clip(0)
            likely = np.where(unsettled, promising - floors, 0.0).clip(0)
        gains = np.maximum(np.minimum(likely, possible), possible * _FOR_THE_BOUND)
        for count in dict.fromkeys((guess, aim, now, now + 1, now - 1, int(gains.argmax()))):
            if 0 < count < len(gains) and possible[count] > PROVEN * outlook.cost / (4 * len(outlook.packings)):
                lead = min(1.0, (likely[count] + gains[count]) / (likely.max() + gains.max())) ** 2
                weight = 1.0 if count == now else 0.7 if count == guess else 0.25
                if count == guess and costs[count] == math.inf:
                    lead = 1.0
                yield count, weight * max(lead, 0.05) * gains[count], float(useful[count])

    def _guess(self, index: int) -> int:
        """The likeliest count. Floors say little about it at first, above all where furnaces differ in size."""
        if index not in self._guesses:
            group, most = self._standings.loading.groups[index], len(self._standings.floors[index]) - 1
            most = min(most, 2 + int(1.3 * group.grams / group.furnaces[:, t.ROOM].min()))
            self._guesses[index] = Dealing(group, most, np.random.default_rng(0), 0).best_count if most else 0
        return self._guesses[index]

    def _tasks_for(self, index: int, count: int) -> list[_Task]:
        if (index, count) not in self._tasks:
            goal = Goal(self._standings, index, count, self._seed)
            self._tasks[index, count] = [_Task(goal, steps, weight) for steps, weight in self._jobs(goal)]
        return self._tasks[index, count]
