"""List scheduling: whenever a furnace is free, it gets the load that gains most for each hour that it takes."""

import math
from collections import deque
from collections.abc import Callable
from datetime import datetime
from heapq import heappop, heappush
from typing import NamedTuple

from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.calendar import next_in_shift
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.construct.backlog import Backlog, Group, Queue
from htcp_engine.search.construct.filling import Filler, Filling
from htcp_engine.search.construct.next_steps import NextSteps

_TRIES = 4  # for one free furnace, of loads whose next steps find no place
_IDLE = 4 * HOUR  # before an idle furnace is looked at again
_MOST_IDLE_LOOKS = 200
_SOON = 6 * HOUR  # a load that must wait longer is chosen when the time comes
_POOR_FILL = 0.6  # such a load may go to another furnace


class _Offer(NamedTuple):
    priority: float  # the highest is taken
    queue: Queue
    load: Load
    times: Times
    price: float


class _Ranking:
    """A group's queues by the index that each had when it was last looked at: lazy evaluation of the greedy choice."""

    def __init__(self, group: Group) -> None:
        self.turns = deque(group.queues.values())
        self._heap: list[tuple[float, int, Queue]] = []
        self._indices: dict[Queue, float] = {}

    def set(self, queue: Queue, index: float) -> None:
        if self._indices.get(queue, -math.inf) != index:
            self._indices[queue] = index
            if index > -math.inf:
                heappush(self._heap, (-index, queue.number, queue))

    def best(self) -> tuple[float, Queue | None]:
        heap = self._heap
        while heap and self._indices[heap[0][2]] != -heap[0][0]:
            heappop(heap)
        return (-heap[0][0], heap[0][2]) if heap else (-math.inf, None)


class Dispatcher:
    """For each charge, it looks again at `breadth` queues in turn, and times and prices half as many loads."""

    def __init__(self, backlog: Backlog, breadth: int, hurry: Callable[[], bool]) -> None:
        self._backlog, self._booking, self._evaluator = backlog, backlog.booking, backlog.booking.evaluator
        self._breadth, self._hurry = breadth, hurry
        self._filler = Filler(backlog)
        self._steps = NextSteps(backlog, self._filler)
        self._rankings = {group: _Ranking(group) for group in backlog.groups}
        self._asked = self._evaluator.settings.planning.charges
        self._clocks = dict.fromkeys(self._evaluator.furnaces, self._evaluator.problem.start)
        self._too_long = dict.fromkeys(self._evaluator.furnaces, math.inf)  # minutes for which no gap is left
        self._by_clock = True

    @property
    def work(self) -> int:
        return self._filler.work

    def plan(self) -> None:
        if self._backlog.rule.by_clock:
            self._follow_clock()
        if self._goes_on():
            self._follow_gain()

    def _follow_clock(self) -> None:
        """From the plan's start to its horizon, for the furnace that is free first."""
        evaluator, clocks, backlog = self._evaluator, self._clocks, self._backlog
        idle: set[str] = set()
        while self._goes_on() and clocks[name := min(clocks, key=clocks.__getitem__)] < evaluator.horizon:
            furnace, now, count = evaluator.furnaces[name], clocks[name], len(self._booking.charges)
            idle.discard(name)
            clocks[name] = next_in_shift(furnace, self._booking.schedule.free_at(name, now))
            if clocks[name] > now:
                continue
            backlog.release(now)
            self._look_again(furnace, self._breadth)
            again = self._dispatch(furnace, now)
            if not again and backlog.now_h >= backlog.last_due_h:
                self._look_again(furnace, len(backlog.group_of[name].queues))
                again = self._dispatch(furnace, now)
            if len(self._booking.charges) > count:  # it may bring work for the others
                clocks.update({other: min(clocks[other], now + _IDLE) for other in idle})
            elif not again:
                idle.add(name)
            clocks[name] = again or self._after_idling(now)

    def _after_idling(self, now: datetime) -> datetime:
        """When jobs have come, or those that are there have grown more pressing."""
        backlog = self._backlog
        later = self._evaluator.horizon
        if backlog.now_h < backlog.last_due_h:
            later = now + max(_IDLE, backlog.last_due_h // _MOST_IDLE_LOOKS * HOUR)
        return min(later, max(backlog.next_arrival, now + MINUTE))

    def _follow_gain(self) -> None:
        """The best load of all, wherever there is time for it, for as long as one pays."""
        evaluator, backlog = self._evaluator, self._backlog
        self._by_clock, self._clocks = False, dict.fromkeys(evaluator.furnaces, evaluator.problem.start)
        backlog.far_weight = 1
        backlog.release(evaluator.horizon)
        for _ in range(2):  # a queue that dropped out may make a load with what the others have left
            for group in backlog.groups:
                group.grown.update(dict.fromkeys(group.queues.values()))
            while self._goes_on():
                for group in backlog.groups:
                    self._look_again(group.furnaces[0], 0)
                group = max(backlog.groups, key=lambda one: self._rankings[one].best()[0])
                if self._rankings[group].best()[1] is None:
                    break
                furnace = min(group.furnaces, key=lambda one: self._clocks[one.name])
                self._dispatch(furnace, evaluator.problem.start)

    def _goes_on(self) -> bool:
        return (self._asked is None or len(self._booking.charges) < self._asked) and not self._hurry()

    def _look_again(self, furnace: Furnace, turns: int) -> None:
        group = self._backlog.group_of[furnace.name]
        ranking = self._rankings[group]
        for _ in range(min(turns, len(ranking.turns))):
            group.grown[ranking.turns[0]] = None
            ranking.turns.rotate()
        while group.grown and not self._hurry():
            queue, _ = group.grown.popitem()
            ranking.set(queue, self._estimate(self._filler.opened(furnace, queue)))

    def _estimate(self, filling: Filling | None) -> float:
        """Of its index. Minus infinity where it is not worth a closer look."""
        if filling is None:
            return -math.inf
        gain = self._filler.gain(filling)
        if self._by_clock:
            return gain / (filling.hours + 1 / 60) if gain > 0 or self._asked is not None else -math.inf
        group = self._backlog.group_of[filling.furnace.name]
        if all(filling.hours * 60 >= self._too_long[furnace.name] for furnace in group.furnaces):
            return -math.inf
        return -filling.temperature if self._backlog.rule.coolest_first else gain

    def _dispatch(self, furnace: Furnace, now: datetime) -> datetime | None:
        """Book one charge. Returns when to look at the furnace again, or None if it has nothing to do."""
        for _ in range(_TRIES):
            if not (offers := self._offers(furnace, now)):
                return None
            offer = max(offers, key=lambda one: one.priority)
            if self._by_clock and offer.times.loaded > now + _SOON:
                return offer.times.loaded - _SOON / 2
            if self._book(self._elsewhere(offer, now), now):
                return now
            if self._by_clock:
                self._rankings[offer.queue.group].set(offer.queue, -math.inf)
        return None

    def _offers(self, furnace: Furnace, now: datetime) -> list[_Offer]:
        """The best few loads. A queue that gives none drops out of the ranking until it is looked at again."""
        ranking = self._rankings[self._backlog.group_of[furnace.name]]
        offers: list[_Offer] = []
        fillings: dict[Queue, Filling | None] = {}
        estimates: dict[Queue, float] = {}
        wanted = 1 if self._backlog.rule.coolest_first else max(1, self._breadth // 2)
        while len(offers) < wanted and (queue := ranking.best()[1]):
            if queue not in fillings:
                fillings[queue] = self._filler.opened(furnace, queue)
                ranking.set(queue, self._estimate(fillings[queue]))
                continue
            index = ranking.best()[0]
            ranking.set(queue, -math.inf)
            if filling := fillings[queue]:
                self._filler.close_gap(filling, queue)
                if offer := self._offer(queue, filling, now):
                    offers.append(offer)
                    estimates[queue] = index
        for queue, index in estimates.items():
            ranking.set(queue, index)
        return offers

    def _offer(self, queue: Queue, filling: Filling, now: datetime) -> _Offer | None:
        backlog, evaluator, furnace = self._backlog, self._evaluator, filling.furnace
        if not (load := self._filler.sound_load(filling)):
            backlog.delay(backlog.jobs[next(iter(filling.pieces)).line.id])
            return None
        if load.breaches:
            return None
        jobs = [(backlog.jobs[spec.line.id], n) for spec, n in load.contents]
        arrived = max(job.arrived for job, _ in jobs)
        if not (slot := self._slot(load, max(now, arrived))):
            return None
        load, times = slot
        price = self._steps.price(load, times)
        if self._asked is None and price >= sum([job.worth * n for job, n in jobs]):
            return None
        gain = sum([backlog.worth(job) * n for job, n in jobs]) - price
        if not self._by_clock:
            return _Offer(gain, queue, load, times, price)
        # A line that is late already is no less pressing for that.
        gain += sum([evaluator.late_cost(spec, n, times.end) for spec, n in load.contents])
        if gain <= 0 and self._asked is None:
            return None
        hours = (next_in_shift(furnace, times.end) - now + MINUTE) / HOUR
        return _Offer(gain / hours if gain > 0 else gain * hours, queue, load, times, price)

    def _slot(self, load: Load, not_before: datetime) -> tuple[Load, Times] | None:
        """Where the clock does not choose the furnace, any of the group will do."""
        evaluator, name = self._evaluator, load.furnace.name
        if self._by_clock:
            times = self._booking.schedule.first_slot(load, not_before)
            return times and (load, times)
        others = [one.name for one in self._backlog.group_of[name].furnaces if one.name != name]
        for name in (load.furnace.name, *others):
            if load.minutes >= self._too_long[name]:
                continue
            if name != load.furnace.name:
                load = evaluator.load(name, load.pieces, layout=load.layout)
            if not load.breaches:
                floor = not_before if evaluator.settings.planning.horizon_days else max(not_before, self._clocks[name])
                if times := self._booking.schedule.first_slot(load, floor):
                    return load, times
                if not_before == evaluator.problem.start:
                    self._too_long[name] = load.minutes
        return None

    def _elsewhere(self, offer: _Offer, now: datetime) -> _Offer:
        """A poor load goes to a smaller furnace, if it costs less there."""
        load = offer.load
        for group in self._backlog.groups if self._by_clock and load.fill < _POOR_FILL else ():
            furnace = min(group.furnaces, key=lambda one: self._clocks[one.name])
            if max(load.grams, grams(furnace.min_load_kg)) <= furnace.room_grams(load.cooling) < offer.load.room_grams:
                other = self._evaluator.load(furnace.name, load.pieces, layout=load.layout)
                times = None if other.breaches else self._booking.schedule.first_slot(other, now)
                if times and (price := self._steps.price(other, times)) < offer.price:
                    offer = offer._replace(load=other, times=times, price=price)
        return offer

    def _book(self, offer: _Offer | None, now: datetime) -> bool:
        """Pieces whose next step finds no place are left out."""
        for _ in range(_TRIES):
            if offer is None:
                break
            load, times = offer.load, offer.times
            if not (unmet := self._steps.book(load, times, offer.price)):
                if not self._by_clock:
                    self._clocks[load.furnace.name] = max(self._clocks[load.furnace.name], times.end)
                return True
            filling = Filling(load.furnace, load.contents[0][0])
            for spec, pieces in load.contents:
                job = self._backlog.jobs[spec.line.id]
                if (pieces := pieces - unmet.get(job, 0)) >= job.least:
                    filling.add(spec, pieces)
                if job in unmet:
                    self._backlog.delay(job)
            if not filling.pieces:
                break
            inside = {self._backlog.jobs[spec.line.id] for spec in filling.pieces}
            self._filler.fill(filling, self._backlog.near(load.furnace, load.contents[0][0]), times.loaded, inside)
            offer = self._offer(offer.queue, filling, now)
        return False
