"""The pieces that wait for a furnace, in queues by kind and temperature, so that a charge looks at only a few."""

import math
from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from heapq import heappop, heappush
from itertools import islice
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.settings import Furnace
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.objective import TERMS, relief
from htcp_engine.rules.obstacles import Suitability
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import Spec
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.needs import free_pieces, taking, unmatched

_LEAST_BAND_C = 10  # of a queue
_BANDS_IN_A_SPREAD = 5
_NEIGHBOURS = 4  # queues on either side
_HEAD = 300  # so many jobs of a queue are sorted again as time goes by
_SORT_EVERY_H = 24
_USUAL_HEATING_H = 6  # only for estimating when a step ends
_LAST_DAYS_H = 72  # before the horizon; they may be a weekend
_FIRST_DELAY_H, _MOST_DELAYS = 4, 7  # of a job that could not be booked; each is twice the last


class PriorityRule(NamedTuple):
    """As in the apparent tardiness cost (ATC) rule, a job counts for more as its slack runs out."""

    by_clock: bool = False  # whether the furnace that is free first chooses, rather than the best load of all
    look_ahead_h: float = 72
    far_weight: float = 1  # of a job with endless slack
    by_density: float = 1  # 1: by worth for each gram, as in a knapsack. 0: by the worth of the line
    heavy_first: float = 0  # the weight of a piece's size, as in first fit decreasing
    mismatch: float = 1  # its weight: high where all will be planned anyway, so that only the temperatures matter
    coolest_first: bool = False  # where times do not matter: use up each queue in turn, which leaves fewer remnants


@dataclass(slots=True, eq=False)
class Job:
    """A line that can be planned by itself: not a step that is booked with the one before."""

    spec: Spec
    number: int
    steps: tuple[Spec, ...]  # itself, and those that must follow
    least: int  # pieces in one charge
    furnaces: tuple[str, ...]
    latest_h: float  # to load it without being late, from the plan's start
    first_worth: float
    worth: float = 0  # of one piece: what planning it saves
    free: int = 0  # pieces that are at hand
    arrived: datetime = datetime.min  # all of them
    delays: int = 0
    queues: Sequence["Queue"] = ()


@dataclass(slots=True, eq=False)
class Queue:
    """The jobs of one kind and one band of temperatures that a group of furnaces can run."""

    group: "Group"
    number: int
    neighbours: list["Queue"] = field(default_factory=list)  # itself, and then the nearest in temperature
    ranked: list[Job] = field(default_factory=list)  # it may hold some that are no longer free
    listed: set[int] = field(default_factory=set)  # the numbers of those
    by_weight: list[tuple[int, int, Job]] = field(default_factory=list)  # the free ones, with grams and number
    sorted_at_h: float = -math.inf


@dataclass(slots=True, eq=False)
class Group:
    """Furnaces that can run the same loads."""

    furnaces: list[Furnace]
    queues: dict[tuple[tuple[str, str, str], int], Queue] = field(default_factory=dict)
    grown: dict[Queue, None] = field(default_factory=dict)  # those that jobs have joined since this was cleared


class Jobs:
    """What does not depend on the priority rule, so that it is worked out once for all of them."""

    def __init__(self, evaluator: Evaluator) -> None:
        self.evaluator, self.suitability = evaluator, Suitability(evaluator)
        self.band_c = max(_LEAST_BAND_C, evaluator.settings.planning.max_spread_c / _BANDS_IN_A_SPREAD)
        self.has_horizon = bool(evaluator.settings.planning.horizon_days)
        self.prices_lateness = any(TERMS[term].active(evaluator.problem) for term in ("late", "delay"))
        self._last_h = self.hours(evaluator.horizon) - _LAST_DAYS_H if self.has_horizon else 0
        self.last_due_h = 0.0  # after this, no job grows more pressing for its due date
        self.all: list[Job] = []

    def hours(self, moment: datetime) -> float:
        return (moment - self.evaluator.problem.start) / HOUR

    def add(self, spec: Spec) -> None:
        """Unless it follows another by force, or can't be planned."""
        if spec.line.after and spec.gap_max is not None:
            return
        route = [spec]
        while follower := self.evaluator.followers.get(route[-1].line.id):
            route.append(follower)
        steps = route[: next((n for n, step in enumerate(route) if n and step.gap_max is None), None)]
        if not (furnaces := self.suitability.furnaces(spec)) or not all(map(self.suitability.furnaces, steps[1:])):
            return
        latest_h, lead_h = math.inf, 0.0
        for step in route:
            lead_h += step.hold + _USUAL_HEATING_H + (step.gap_min / HOUR if step is not spec else 0)
            due_h = self.hours(step.due) if step.due and self.prices_lateness else math.inf
            latest_h = min(latest_h, min(due_h, self._last_h) - lead_h)
            self.last_due_h = max(self.last_due_h, min(due_h, self._last_h + _LAST_DAYS_H) if due_h < math.inf else 0)
        pieces = spec.line.quantity
        least = pieces if any(step.line.keep_together for step in steps) else 1
        self.all.append(Job(spec, len(self.all), tuple(steps), least, furnaces, latest_h, _worth(steps, pieces)))

    def groups(self) -> list[Group]:
        choices = {spec.line.furnaces for spec in self.evaluator.specs.values()}
        alike: dict[str, list[Furnace]] = {}
        for furnace in self.evaluator.settings.furnaces:
            build = replace(furnace, name="", downtime=(), last_family="")
            alike.setdefault(repr((build, [furnace.name in names for names in choices])), []).append(furnace)
        return [Group(furnaces) for furnaces in alike.values()]


def _worth(steps: Sequence[Spec], pieces: int) -> float:
    """What falls on the last piece is shared among all that are left, so a line that is begun is worth more."""
    return relief([(step, pieces, pieces) for step in steps]) / pieces


class Backlog:
    """Jobs join their queues when `release` reaches the time at which they are ready, or through the step before."""

    def __init__(self, jobs: Jobs, booking: Booking, rule: PriorityRule) -> None:
        self.booking, self.rule, self._hours = booking, rule, jobs.hours
        self.suitability, self._band_c = jobs.suitability, jobs.band_c
        self.groups, self.last_due_h = jobs.groups(), jobs.last_due_h
        self.group_of = {furnace.name: group for group in self.groups for furnace in group.furnaces}
        self.now, self.now_h = booking.evaluator.problem.start, 0.0
        self.far_weight = rule.far_weight
        self.per_gram = booking.evaluator.settings.cost.unused_per_tonne / 1e6
        self.jobs = {job.spec.line.id: job for job in jobs.all}
        self._events: list[tuple[datetime, int, Job]] = []
        shared: dict[object, list[Queue]] = {}
        for job in jobs.all:
            key = self._key(job.spec)
            if (queues := shared.get((key, job.furnaces))) is None:
                groups = dict.fromkeys(self.group_of[name] for name in job.furnaces)
                queues = [one.queues.setdefault(key, Queue(one, len(one.queues))) for one in groups]
                shared[key, job.furnaces] = queues
            job.queues, job.free, job.delays, job.worth = queues, 0, 0, job.first_worth
            self._restock(job)
        for group in self.groups:
            for key, queue in group.queues.items():
                queue.neighbours = self._near(group, key)
                queue.ranked.sort(key=self.score, reverse=True)
                queue.sorted_at_h = 0

    def _key(self, spec: Spec) -> tuple[tuple[str, str, str], int]:
        return spec.line.kind, round(spec.line.temperature_c / self._band_c)

    def _near(self, group: Group, key: tuple[tuple[str, str, str], int]) -> list[Queue]:
        steps = sorted(range(-_NEIGHBOURS, _NEIGHBOURS + 1), key=abs)
        return [queue for step in steps if (queue := group.queues.get((key[0], key[1] + step)))]

    def near(self, furnace: Furnace, spec: Spec) -> list[Queue]:
        """The queues whose jobs might share a charge with the line, the nearest first."""
        return self._near(self.group_of[furnace.name], self._key(spec))

    def worth(self, job: Job) -> float:
        """Of one piece, if it is loaded now."""
        slack = job.latest_h - self.now_h
        if slack <= 0 or self.far_weight == 1:
            return job.worth
        return job.worth * (self.far_weight + (1 - self.far_weight) * math.exp(-slack / self.rule.look_ahead_h))

    def score(self, job: Job, mismatch: float = 0) -> float:
        """The highest goes first. `mismatch` is what the whole line would cost at the set point in view."""
        spec, rule = job.spec, self.rule
        pieces = job.free or 1
        gain = (self.worth(job) - rule.mismatch * mismatch / spec.line.quantity) * pieces
        size: float = (spec.grams * pieces + 1) ** rule.by_density
        return (gain + rule.heavy_first * (self.per_gram or 1e-12) * spec.grams * job.least) / size

    def head(self, queue: Queue, grams: float, least: int, most: int) -> list[Job]:
        """Its first free jobs, until they weigh so much."""
        ranked, found, gone = queue.ranked, [], 0
        if self.now_h - queue.sorted_at_h >= _SORT_EVERY_H:
            ranked[:_HEAD] = sorted(ranked[:_HEAD], key=self.score, reverse=True)
            queue.sorted_at_h = self.now_h
        for job in ranked:
            if not job.free:
                gone += 1
                queue.listed.discard(job.number)
                continue
            found.append(job)
            grams -= job.spec.grams * job.free
            if (grams <= 0 and len(found) >= least) or len(found) >= most:
                break
        if gone:
            ranked[: len(found) + gone] = found
        return found

    def heaviest(self, queue: Queue, grams: int, most: int) -> Iterator[Job]:
        """So many of the free jobs with a piece of at most this weight, the heaviest first."""
        by_weight = queue.by_weight
        return (by_weight[at][2] for at in islice(reversed(range(bisect_left(by_weight, (grams + 1,)))), most))

    @property
    def next_arrival(self) -> datetime:
        return self._events[0][0] if self._events else datetime.max

    def release(self, until: datetime) -> None:
        self.now, self.now_h = until, self._hours(until)
        while self._events and self._events[0][0] <= until:
            self._restock(heappop(self._events)[2])

    def booked(self, names: Iterable[str]) -> None:
        """Pieces of these lines have gone into charges."""
        followers = self.booking.evaluator.followers
        for name in names:
            if job := self.jobs.get(name):
                self._restock(job)
            if name in followers and (job := self.jobs.get(followers[name].line.id)):
                self._restock(job)

    def delay(self, job: Job) -> None:
        """It could not be booked. It is tried again later, a few times."""
        self._set_free(job, 0)
        if job.delays < _MOST_DELAYS and self.now < self.booking.evaluator.horizon:
            heappush(self._events, (self.now + _FIRST_DELAY_H * 2**job.delays * HOUR, job.number, job))
        job.delays += 1

    def _restock(self, job: Job) -> None:
        spec, booking = job.spec, self.booking
        free = left = booking.left(spec)
        job.arrived = spec.ready or booking.evaluator.problem.start
        if job.arrived > self.now:
            free = 0
            heappush(self._events, (job.arrived, job.number, job))
        elif spec.line.after and left > 0:
            coming = (arrival.end + spec.gap_min for arrival in unmatched(booking, spec)[0])
            if later := next((moment for moment in coming if moment > self.now), None):
                heappush(self._events, (later, job.number, job))
            if free := free_pieces(booking, spec, self.now):
                job.arrived = max(job.arrived, taking(booking, spec, free).loaded_from)
        if 0 < left < spec.line.quantity:
            job.worth = _worth(job.steps, left)
        self._set_free(job, free if free >= job.least else 0)

    def _set_free(self, job: Job, free: int) -> None:
        was, job.free = job.free, free
        for queue in job.queues if bool(was) != bool(free) else ():
            if not free:
                del queue.by_weight[bisect_left(queue.by_weight, (job.spec.grams, job.number))]
                continue
            insort(queue.by_weight, (job.spec.grams, job.number, job))
            queue.group.grown[queue] = None
            if job.number not in queue.listed:
                queue.listed.add(job.number)
                queue.ranked.insert(0 if queue.neighbours else len(queue.ranked), job)
                queue.sorted_at_h = -math.inf
