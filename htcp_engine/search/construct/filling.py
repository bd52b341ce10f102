"""Fills one furnace greedily from the backlog. Its tests are quick ones: `sound_load` then asks the rules."""

import math
from collections.abc import Container, Sequence
from datetime import datetime

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import are_compatible, programme_hours, stricter
from htcp_engine.rules.load import Load
from htcp_engine.rules.programme import furnace_programme
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import Spec
from htcp_engine.search.construct.backlog import Backlog, Job, Queue

_WORK_OF_A_LOAD, _WORK_ON_A_HEARTH = 30, 8  # as long as looking at so many jobs; the second is for each job

# What is looked at, in furnace loads: of the nearest queue, of each other, and of all.
_OF_NEAREST, _OF_OTHERS, _OF_ALL = 1.5, 0.8, 3.5
_LEAST_JOBS, _MOST_JOBS = 4, 400  # of a queue
_QUEUES_FOR_GAPS, _JOBS_FOR_GAPS = 3, 3


class Filling:
    """A load in the making. `first` gives its kind and the temperature to aim at, and is not yet in it."""

    def __init__(self, furnace: Furnace, first: Spec) -> None:
        self.furnace, self.temperature = furnace, first.line.temperature_c
        self.room = Room.of(furnace, first.line.cooling)
        self.low = -math.inf if furnace.temperature_min_c is None else furnace.temperature_min_c
        self.high = math.inf if furnace.temperature_max_c is None else furnace.temperature_max_c
        self.programme = furnace_programme(furnace, first.line.cooling)
        self._last_limits: tuple[float, ...] = ()
        self.pieces: dict[Spec, int] = {}
        self.jobs: dict[Job, int] = {}  # those of the pieces that come from the backlog

    @staticmethod
    def of(load: Load) -> "Filling":
        filling = Filling(load.furnace, load.contents[0][0])
        filling.room, filling.low, filling.high = load.room, load.low, load.high
        filling.programme, filling.pieces = load.programme, dict(load.contents)
        return filling

    @property
    def hours(self) -> float:
        """About how long it runs."""
        return programme_hours(self.programme, self.temperature)

    @property
    def parts(self) -> tuple[Pieces, ...]:
        return tuple([Pieces(spec.line.id, pieces) for spec, pieces in self.pieces.items()])

    def suits(self, spec: Spec) -> bool:
        low, high = spec.band(self.furnace)
        return low <= self.high and self.low <= high and are_compatible(spec.programme, self.programme)

    def add(self, spec: Spec, most: int, least: int = 1) -> int:
        """As many of so many pieces as fit. Returns how many."""
        if spec.grams * least > self.room.grams or not self.suits(spec):
            return 0
        if (pieces := self.room.takes(spec, most)) < least:
            return 0
        low, high = spec.band(self.furnace)
        self.room, self.low, self.high = self.room.less(spec, pieces), max(self.low, low), min(self.high, high)
        if spec.hold > self.programme.hold_h or spec.programme[1:] != self._last_limits:  # most lines ask nothing new
            self.programme, self._last_limits = stricter(self.programme, spec.programme), spec.programme[1:]
        self.pieces[spec] = self.pieces.get(spec, 0) + pieces
        return pieces

    def take(self, job: Job) -> int:
        if pieces := self.add(job.spec, job.free - self.jobs.get(job, 0), job.least):
            self.jobs[job] = self.jobs.get(job, 0) + pieces
        return pieces

    def put_back(self, job: Job, pieces: int) -> None:
        """The range and the programme stay as strict as they were. Not for a hearth."""
        self.room = self.room.less(job.spec, -pieces)
        self.jobs[job] -= pieces
        self.pieces[job.spec] -= pieces
        if not self.jobs[job]:
            del self.jobs[job], self.pieces[job.spec]


class Filler:
    def __init__(self, backlog: Backlog) -> None:
        self._backlog = backlog
        self._mismatch = backlog.booking.evaluator.settings.cost.mismatch
        self.work = 0  # jobs looked at

    def sound_load(self, filling: Filling, staying: int = 0) -> Load | None:
        """The most of the pieces, in their order, that the rules let in; more than the first `staying`.

        It may be light.
        """
        self.work += _WORK_OF_A_LOAD
        return _sound_load(self._backlog.booking.evaluator, filling, staying)

    def opened(self, furnace: Furnace, queue: Queue) -> Filling | None:
        """Round the queue's first job."""
        if not queue.by_weight:
            return None
        first = max(self._backlog.head(queue, 0, _LEAST_JOBS, _LEAST_JOBS), key=self._backlog.score)
        filling = Filling(furnace, first.spec)
        if not filling.take(first):
            self._backlog.delay(first)
            return None
        self.fill(filling, queue.neighbours)
        return filling

    def fill(
        self, filling: Filling, queues: Sequence[Queue], loaded: datetime | None = None, taken: Container[Job] = ()
    ) -> None:
        """With the best jobs that pay. For a set time to be `loaded`: those that oblige nothing, bar the `taken`."""
        backlog, room = self._backlog, filling.room.grams
        jobs, enough = [], _OF_ALL * room
        for queue in queues:
            if queue.by_weight and enough > 0 and queue.by_weight[0][0] <= room:
                share = _OF_NEAREST if queue is queues[0] else _OF_OTHERS
                head = backlog.head(queue, share * room, _LEAST_JOBS, _MOST_JOBS)
                if filling.suits(head[0].spec) or filling.suits(head[-1].spec):
                    enough -= min(share * room, sum([job.spec.grams * job.free for job in head]))
                jobs += head
        self.work += len(jobs) * (_WORK_ON_A_HEARTH if filling.room.floor else 1)
        if loaded:
            jobs = [job for job in jobs if len(job.steps) == 1 and job.arrived <= loaded and job not in taken]
        jobs.sort(key=lambda job: backlog.score(job, self._miss(filling, job)), reverse=True)
        for job in jobs:
            if job.spec.grams <= filling.room.grams and (job in filling.jobs or self._gain(filling, job) >= 0):
                filling.take(job)

    def close_gap(self, filling: Filling, queue: Queue) -> None:
        """Use the room that is left: by the heaviest pieces that fit, and then by heavier ones in place of others."""
        backlog, queues = self._backlog, [one for one in queue.neighbours if one.by_weight][:_QUEUES_FOR_GAPS]
        for one in queues:
            for job in backlog.heaviest(one, filling.room.grams, _JOBS_FOR_GAPS + len(filling.jobs)):
                if job.spec.grams <= filling.room.grams and self._gain(filling, job) >= 0:
                    filling.take(job)
        for out in list(filling.jobs)[:0:-1]:
            if out.least > 1 or not filling.room.grams or filling.room.floor:
                continue
            best, most = None, self._gain(filling, out)
            for one in queues:
                for job in backlog.heaviest(one, filling.room.grams + out.spec.grams, _JOBS_FOR_GAPS):
                    if job.spec.grams <= out.spec.grams:
                        break
                    single = job.least == 1 and job.free > filling.jobs.get(job, 0)
                    if single and (gain := self._gain(filling, job)) > most and filling.suits(job.spec):
                        best, most = job, gain
            if best and filling.room.less(out.spec, -1).holds(best.spec):
                filling.put_back(out, 1)
                filling.take(best)

    def gain(self, filling: Filling) -> float:
        """An estimate of what loading it now is worth, less what it costs."""
        room = filling.furnace.room_grams(next(iter(filling.pieces)).line.cooling)
        return sum([self._gain(filling, job) * n for job, n in filling.jobs.items()]) - self._backlog.per_gram * room

    def _miss(self, filling: Filling, job: Job) -> float:
        line = job.spec.line
        return self._mismatch * line.mismatch_factor * (line.temperature_c - filling.temperature) ** 2

    def _gain(self, filling: Filling, job: Job) -> float:
        """Of one piece."""
        backlog, spec = self._backlog, job.spec
        return backlog.worth(job) + backlog.per_gram * spec.grams - self._miss(filling, job) / spec.line.quantity


def _sound_load(evaluator: Evaluator, filling: Filling, staying: int) -> Load | None:
    furnace, pieces, layout = filling.furnace, filling.pieces, filling.room.layout

    def first(count: int) -> Load | None:
        parts = []
        for spec, has in pieces.items():
            if count >= (has if spec.line.keep_together else 1):
                parts.append(Pieces(spec.line.id, min(has, count)))
            count -= has
        load = evaluator.load(furnace.name, tuple(parts), layout=layout)
        return load if all(breach.kind == "light" for breach in load.breaches) else None

    least, most = staying + 1, sum(pieces.values())
    if best := first(most):
        return best
    while least < most:  # a bisection: `most` are refused
        middle = (least + most) // 2
        if load := first(middle):
            best, least = load, middle + 1
        else:
            most = middle
    return best
