"""When the pieces that are in no charge will be out: an estimate from the work that is queued before them.

Behind the plan, whichever furnace is free first takes the most pressing line that it can treat, and fills up with
others that may share the charge. The one schedule times these charges. Orders that have yet to come are not known,
but they are what fills a light charge, so the minimum load holds nothing back.
"""

import math
from bisect import insort
from dataclasses import dataclass
from datetime import datetime
from heapq import heapify, heappop, heappush, merge
from itertools import count
from operator import attrgetter

from msgspec.structs import replace

from htcp_engine.explain.bottlenecks import too_busy
from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.box import boxes_of, floor_area, zone_of
from htcp_engine.rules.breach import NEVER
from htcp_engine.rules.calendar import next_in_shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.load import Load
from htcp_engine.rules.obstacles import Suitability
from htcp_engine.rules.report import Report
from htcp_engine.rules.room import Room
from htcp_engine.rules.schedule import Schedule, charge_at
from htcp_engine.rules.spec import DAY, Spec

_UNDATED_DAYS = 100  # the urgency of a line with no due date is that of one due in so many days
_MOST_MISFITS = 40  # a charge is closed when so many lines have not gone in
_PACKED = 0.85  # the share of a tier that the boxes of a planned charge cover, with their clearance
# Plans count cost by the line, so small lines go in sooner, overdue or not. Both are found by trial.
_SIZE_POWER, _GRACE_DAYS = 1 / 3, 4
_STEP = DAY  # allowed for each step of a route, in judging how pressing it is


@dataclass(slots=True, eq=False)
class _Lot:
    """Pieces of one line that can be loaded from the same moment."""

    spec: Spec
    pieces: int
    rank: tuple[float, int]  # the lowest goes first


_Queue = list[_Lot]
_Taken = list[tuple[_Lot, int]]
_rank = attrgetter("rank")


def estimated_ends(evaluator: Evaluator, report: Report) -> dict[str, datetime]:
    """For each waiting line, when its last piece is out. One that is on hold or that no furnace takes is left out."""
    return _Backlog(evaluator, report).worked_off() if report.waiting else {}


class _Backlog:
    def __init__(self, evaluator: Evaluator, report: Report) -> None:
        self._evaluator, self._left = evaluator, dict(report.waiting)
        problem, suitability = evaluator.problem, Suitability(evaluator)
        self._begin = evaluator.horizon if problem.settings.planning.horizon_days else problem.start
        # Laying out every charge would take too long, so `_fill` goes by the area of the boxes.
        bare = tuple(replace(furnace, hearth_mm=None) for furnace in problem.settings.furnaces)
        self._bare = Evaluator(replace(problem, settings=replace(problem.settings, furnaces=bare)), evaluator.specs)
        self._schedule = Schedule(self._bare if problem.settings.has_hearth else evaluator, report.charges)
        self._able = {name: suitability.furnaces(report.specs[name]) for name in report.waiting}
        stuck = report.stuck_with(
            name for name, able in self._able.items() if not able or report.specs[name].line.on_hold
        )
        work = ((self._able[name], report.specs[name], n) for name, n in report.waiting.items() if name not in stuck)
        self._too_busy = too_busy(evaluator.furnaces, work)
        self._queues: dict[tuple[tuple[str, ...], tuple[str, str, str]], _Queue] = {}
        self._served: dict[str, dict[tuple[str, str, str], list[_Queue]]] = {name: {} for name in evaluator.furnaces}
        self._coming: list[tuple[datetime, int, _Lot]] = []
        self._numbers = count()
        self._ends: dict[str, datetime] = {}
        self._stuck = stuck.keys()
        self._behind: dict[str, int] = {}  # the pieces that must first go through the step before
        for name, pieces in report.waiting.items():
            spec = report.specs[name]
            behind = min(pieces, report.waiting.get(spec.line.after, 0))
            self._behind[name] = behind = pieces if behind and spec.line.keep_together else behind
            if pieces > behind:
                planned = (visit.end for visit in report.visits.get(spec.line.after, ()))
                through = (end for end, _ in problem.through.get(name, ()))
                self._arrive(spec, pieces - behind, max((*planned, *through), default=None))

    def worked_off(self) -> dict[str, datetime]:
        furnaces = self._evaluator.furnaces
        free = [(self._free_from(furnace, self._begin), name) for name, furnace in furnaces.items()]
        heapify(free)
        idle: list[str] = []
        while free or (idle and self._coming):
            if idle and self._coming and (not free or self._coming[0][0] <= free[0][0]):
                for name in idle:
                    heappush(free, (self._free_from(furnaces[name], self._coming[0][0]), name))
                idle.clear()
            now, name = heappop(free)
            self._admit(now)
            if (then := self._next_charge(furnaces[name], now)) is None:
                idle.append(name)
            elif then != NEVER:
                heappush(free, (self._free_from(furnaces[name], then), name))
        return {name: end for name, end in self._ends.items() if not self._left[name]}

    def _free_from(self, furnace: Furnace, moment: datetime) -> datetime:
        lane = self._schedule.lanes[furnace.name]
        moment = max(moment, self._begin, lane[-1].charge.end if lane else moment)
        for stop in sorted(furnace.downtime, key=attrgetter("begin")):
            if stop.end and stop.begin <= moment < stop.end:
                moment = stop.end
        return next_in_shift(furnace, moment)

    def _arrive(self, spec: Spec, pieces: int, out_of_step_before: datetime | None) -> None:
        if spec.line.id in self._stuck:
            return
        ready = max(self._begin, spec.ready or self._begin)
        if out_of_step_before:
            ready = max(ready, out_of_step_before + spec.gap_min)
        number = next(self._numbers)
        heappush(self._coming, (ready, number, _Lot(spec, pieces, (self._days_left(spec), number))))

    def _days_left(self, spec: Spec) -> float:
        """Until it must go in, weighed by its priority and its size."""
        if spec.gap_max is not None and spec.line.after:
            return -math.inf
        step, needed = spec, _STEP
        while follower := self._evaluator.followers.get(step.line.id):
            step, needed = follower, needed + _STEP + follower.gap_min
        due = min(filter(None, (spec.due, step.due)), default=None)
        days = (due - needed - self._evaluator.problem.start) / DAY if due else _UNDATED_DAYS
        if not (priority := spec.line.priority):
            return math.inf
        return (max(0, days) + _GRACE_DAYS) / priority * math.pow(spec.grams * spec.line.quantity, _SIZE_POWER)

    def _admit(self, now: datetime) -> None:
        while self._coming and self._coming[0][0] <= now:
            lot = heappop(self._coming)[2]
            able, kind = self._able[lot.spec.line.id], lot.spec.line.kind
            if (queue := self._queues.get((able, kind))) is None:
                queue = self._queues[able, kind] = []
                for name in able:
                    self._served[name].setdefault(kind, []).append(queue)
            insort(queue, lot, key=_rank)

    def _next_charge(self, furnace: Furnace, now: datetime) -> datetime | None:
        """Books one, and gives its end. None if there is no work for it yet, and NEVER if it stays down."""
        kinds = self._served[furnace.name]
        head = min(
            (queue[0] for queues in kinds.values() for queue in queues if queue),
            key=lambda lot: ((furnace.name, self._able[lot.spec.line.id]) in self._too_busy, lot.rank),
            default=None,
        )
        if head is None:
            return None
        taken, set_point = self._fill(furnace, head, kinds[head.spec.line.kind])
        return self._book(self._load(furnace, taken, set_point), taken, now)

    def _fill(self, furnace: Furnace, head: _Lot, queues: list[_Queue]) -> tuple[_Taken, float]:
        """What goes in with the head, and the set point."""
        room = Room(furnace.room_grams(head.spec.line.cooling), furnace.volume_m3 or math.inf)
        low, high = furnace.temperature_min_c or 0, furnace.temperature_max_c or math.inf
        hold, hold_max, floor, misfits = 0.0, math.inf, 1.0, 0
        taken: _Taken = []
        for lot in queues[0] if len(queues) == 1 else merge(*queues, key=_rank):
            spec, pieces = lot.spec, 0
            own_low, own_high = spec.band(furnace)
            if own_low <= high + EPS and low <= own_high + EPS and max(hold, spec.hold) <= min(hold_max, spec.hold_max):
                pieces = room.holds(spec, lot.pieces)
            if share := pieces and _hearth_share(spec, furnace):
                pieces = min(pieces, min(int(floor / share), _most_alone(spec, furnace)) * spec.line.per_basket)
            if lot is head:
                pieces = lot.pieces if spec.line.keep_together else max(1, pieces)
            if not pieces or (spec.line.keep_together and pieces < lot.pieces):
                if (misfits := misfits + 1) > _MOST_MISFITS:
                    break
                continue
            taken.append((lot, pieces))
            room, floor = room.less(spec, pieces), floor - share * boxes_of(spec.line, pieces)
            low, high = max(low, own_low), min(high, own_high)
            hold, hold_max = max(hold, spec.hold), min(hold_max, spec.hold_max)
        return taken, min(max(head.spec.line.temperature_c, low), high)

    def _load(self, furnace: Furnace, taken: _Taken, set_point: float) -> Load:
        """For its times alone, so one piece stands for all the lines that ask the same of the furnace."""
        unlike = {(lot.spec.programme, lot.spec.line.load_max_c): lot.spec.line.id for lot, _ in taken}
        return self._schedule.instance.load(furnace.name, tuple(Pieces(n, 1) for n in unlike.values()), set_point)

    def _book(self, load: Load, taken: _Taken, now: datetime) -> datetime:
        times, _ = self._schedule.first_fit(load, len(self._schedule.lanes[load.furnace.name]), now)
        if times is None:
            return NEVER
        self._schedule.append(charge_at(load, times))
        for lot, pieces in taken:
            name = lot.spec.line.id
            lot.pieces -= pieces
            self._left[name] -= pieces
            self._ends[name] = max(times.end, self._ends.get(name, times.end))
            if not lot.pieces:
                self._queues[self._able[name], lot.spec.line.kind].remove(lot)
            if follower := self._evaluator.followers.get(name):
                self._hand_on(follower)
        return times.end

    def _hand_on(self, follower: Spec) -> None:
        """Pieces go first in, first out, so it is the last ones of the step before that a waiting step waits for."""
        name, before = follower.line.id, follower.line.after
        still_behind = self._left[before]
        if (pieces := self._behind.get(name, 0) - still_behind) > 0 and not (
            still_behind and follower.line.keep_together
        ):
            self._behind[name] = still_behind
            self._arrive(follower, pieces, self._ends[before])


def _hearth_share(spec: Spec, furnace: Furnace) -> float:
    """Of one box. A tall one leaves what is over it to a tier of low ones. 0 with no hearth."""
    if not furnace.hearth_mm:
        return 0.0
    by_height = zone_of(furnace).height / spec.box.with_clearance(furnace)[2]
    tiers = 1 if spec.line.floor_only else max(1, min(furnace.tiers, by_height))
    return spec.box.area(furnace) / (floor_area(furnace) * tiers * _PACKED)


def _most_alone(spec: Spec, furnace: Furnace) -> int:
    """Boxes of one size fill whole tiers only."""
    by_height = int(zone_of(furnace).height / spec.box.with_clearance(furnace)[2])
    tiers = 1 if spec.line.floor_only else max(1, min(furnace.tiers, by_height))
    return tiers * int(floor_area(furnace) / spec.box.area(furnace))
