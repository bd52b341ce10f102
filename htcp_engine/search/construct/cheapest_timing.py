"""The cheapest times for a row of drafts that run in one furnace in a given order, by dynamic programming.

For each draft in turn, and each minute at which it might end, it finds the least that the drafts up to that one can
cost. A draft's own cost is a part that depends on its start plus a part that depends on its end, so whole arrays of
minutes are worked out at once. Only the heat that one draft leaves to the next ties the two together.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.settings import Furnace
from htcp_engine.rules.calendar import shift_spans
from htcp_engine.rules.equipment import busy_time
from htcp_engine.rules.formulas import AMBIENT_C, cooling_minutes, idle_temperature, minutes_saved
from htcp_engine.rules.heat import Heat, head_start_of, heat_left, keeps_heat, loading_limit
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Booked, run_minutes
from htcp_engine.rules.prices import prices_at
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import MINUTE

Costs = NDArray[np.float64]
Minutes = NDArray[np.int64]

_WEEK = 7 * 24 * 60
_MOST_CELLS = 8_000_000  # drafts × minutes. Beyond it, each draft stays within a window round its present time
_LEAST_REACH = 12 * 60
_LONGEST_SPAN = 3_000_000  # minutes: a row that takes longer is left as it is
_TIE = 1e-11  # of the costs: of two times as cheap, the earlier wins


@dataclass
class Limits:
    """What a draft's routes ask of its times."""

    loaded_from: list[datetime] = field(default_factory=list)
    start_by: list[datetime] = field(default_factory=list)
    end_from: list[datetime] = field(default_factory=list)
    end_by: list[datetime] = field(default_factory=list)


class Timed(NamedTuple):
    start: datetime
    end: datetime
    waits: bool  # the rules would let it start earlier


def cheapest_times(
    schedule: Schedule,
    furnace: str,
    positions: range,
    limits: Sequence[Limits],
    last_start: datetime,
    hurry: Callable[[], bool],
) -> list[Timed] | None:
    """For the drafts at these positions of a lane. No other charge moves. None if no times keep the rules, or
    in a `hurry`. No draft starts after `last_start`, unless it does so already.
    """
    lane, start = schedule.lanes[furnace], schedule.instance.problem.start
    row, first = lane[positions.start : positions.stop], schedule.placement(furnace, positions.start)
    behind = lane[positions.stop] if positions.stop < len(lane) else None
    last_start = min(last_start, behind.charge.loaded) if behind else last_start
    reach = max(_MOST_CELLS // (2 * len(row)), _LEAST_REACH)
    windows = []
    for charge, _ in row:
        now = (charge.start - start) // MINUTE
        windows.append((max(0, now - reach), max(now, min((last_start - start) // MINUTE, now + reach))))
    size = max(high + load.minutes for (_, high), (_, load) in zip(windows, row, strict=True)) + 2
    if size > _LONGEST_SPAN:
        return None
    minutes = _Minutes(schedule, first.load.furnace, size, row)
    before = _Ends(minutes.at(first.heat.since) if first.heat else 0, np.zeros(1))
    heat, family, cooling, stages = first.heat, None, None, []
    for booked, asked, window in zip(row, limits, windows, strict=True):
        load = booked.load
        changeover = first.changeover if family is None else schedule.instance.changeover(family, load.family)[0]
        if family is None:
            asked.loaded_from.append(max(first.free_from or start, start) + changeover)
        link = _Link(load, heat, changeover // MINUTE, family is not None, _busy(schedule, load, cooling))
        stages.append(stage := _Stage(minutes, booked, asked, window, link, before))
        before, heat, family, cooling = stage.ends, heat_left(load, start), load.family, load.cooling
        if not len(before.costs) or hurry():
            return None
    costs = before.costs + (_leaves_room(schedule, minutes, row[-1], behind, before.minutes) if behind else 0)
    if not np.isfinite(costs).any():
        return None
    end, found = before.first + _earliest_least(costs, minutes.scale), []
    for stage in reversed(stages):
        begin, previous, waits = stage.way_to(end)
        found.append(Timed(start + begin * MINUTE, start + end * MINUTE, waits))
        end = previous
    return found[::-1]


class _Ends(NamedTuple):
    """The least cost of the drafts so far, by the minute at which the last one ends, from `first` on."""

    first: int
    costs: Costs

    @property
    def minutes(self) -> Minutes:
        return self.first + np.arange(len(self.costs))


class _Minutes:
    """One furnace's prices, shifts, downtime and equipment, by minute from the plan's start."""

    def __init__(self, schedule: Schedule, furnace: Furnace, size: int, row: Sequence[Booked]) -> None:
        instance = schedule.instance
        self.furnace, self._schedule, self._start = furnace, schedule, instance.problem.start
        self._own, self._free = {id(charge) for charge, _ in row}, dict[str, NDArray[np.bool_]]()
        cost, end, prices = instance.settings.cost, self._start + size * MINUTE, prices_at(furnace, instance.settings)
        steps = prices.steps(self._start, end) if prices else [(0, size, 0.0)]
        each = np.repeat([(cost.per_kwh + cost.per_money * p) / 60 for *_, p in steps], [b - a for a, b, _ in steps])
        self._sums = np.concatenate([[0.0], np.cumsum(each)])
        self.scale = float(np.abs(each).sum()) * max(furnace.power_kw, furnace.hold_power_kw or 0)
        self._manned = np.zeros(size, bool)
        for opens, closes in shift_spans(furnace, self._start, end):
            self._manned[max(0, self.at(opens)) : max(0, self.at(closes) + 1)] = True
        loading = self._manned & (np.arange(size) < self.at(instance.horizon))
        self.loaded = np.maximum.accumulate(np.where(loading, np.arange(size), -_WEEK))  # as late as it can, by start
        self._stops = [(self.at(stop.begin), self.at(stop.end) if stop.end else math.inf) for stop in furnace.downtime]

    def at(self, moment: datetime) -> int:
        return (moment - self._start) // MINUTE

    def drawn(self, low: int, high: int, later: float) -> Costs:
        """The cost of one kW from the plan's start until so much `later` than each minute from `low` to `high`."""
        whole, last = math.floor(later), len(self._sums) - 1
        at = np.arange(low + whole, high + whole + 1)
        sums: Costs = self._sums[at.clip(0, last)]
        if whole != later:
            sums += (later - whole) * (self._sums[(at + 1).clip(0, last)] - sums)
        return sums

    def next_stop(self, taken: Minutes) -> Costs:
        """By when a charge must end that has the furnace from each of these minutes."""
        by = np.full(len(taken), math.inf)
        for begin, end in self._stops:
            by = np.where(taken < end, np.minimum(by, begin), by)
        return by

    def may_end(self, cooling: str) -> NDArray[np.bool_]:
        if cooling not in self._free:
            self._free[cooling] = free = self._manned | (cooling == "furnace")
            for equipment, uses in self._schedule.uses.lanes.items() if self._schedule.uses else ():
                busy = busy_time(equipment) // MINUTE
                for use in uses if equipment.serves(self.furnace.name, cooling) else ():
                    if id(use.charge) not in self._own:
                        free[max(0, self.at(use.end) - busy + 1) : max(0, self.at(use.end) + busy)] = False
        return self._free[cooling]


class _Link:
    """How a draft's times depend on the end of the charge before. The gap counts from there to its start."""

    def __init__(self, load: Load, heat: Heat | None, changeover: int, follows_draft: bool, busy: int) -> None:
        rate = load.furnace.idle_cooling_c_per_h
        self.changeover, self.busy = changeover, busy
        self.wait = cooling_minutes(heat.celsius, rate, loading_limit(load)) if heat and rate else 0
        self.wait = max(self.wait, changeover * follows_draft)  # until it may be loaded
        self.saved = [0]  # minutes of its programme, by gap from `wait` on. The last holds for every longer gap
        if heat and heat.sure and rate and keeps_heat(load.furnace):
            head, cold = head_start_of(load), cooling_minutes(heat.celsius, rate, AMBIENT_C)
            gaps = range(self.wait, max(self.wait, min(cold, _WEEK)))
            saved = (minutes_saved(head, idle_temperature(heat.celsius, rate, gap)) for gap in gaps)
            self.saved = [*filter(None, saved), 0]
        self.cold_gap = self.wait + len(self.saved) - 1
        self.hot_starts = np.array(list(self._savings()), np.int64).reshape(-1, 2).T

    def _savings(self) -> Iterator[tuple[int, int]]:
        """Each gap that is short enough to save time, with what it saves.

        A start that is a minute later may end two minutes later. The end between is reached by saving a minute less.
        """
        for extra in range(len(self.saved) - 1):
            for saved in range(self.saved[extra], self.saved[extra + 1] - 1, -1):
                yield self.wait + extra, saved


class _Stage:
    """One draft of the row."""

    def __init__(
        self, minutes: _Minutes, booked: Booked, asked: Limits, window: tuple[int, int], link: _Link, before: _Ends
    ) -> None:
        charge, load = booked
        self._link, self._before, self._length, self._scale = link, before, load.minutes, minutes.scale
        floor = max([0, *map(minutes.at, filter(None, (load.ready, charge.not_before, *asked.loaded_from)))])
        self._low = low = max(window[0], floor, before.first + link.wait)
        high = min([window[1], *map(minutes.at, asked.start_by), *(minutes.at(by) for by in asked.end_by)])
        if high < low:
            self.ends = _Ends(0, np.zeros(0))
            return
        self._first_end = first_end = low + load.minutes - link.saved[0]
        self._loaded = minutes.loaded[low : high + 1]
        self._stop = minutes.next_stop(self._loaded - link.changeover)
        self._of_start, self._of_end = _own_costs(minutes, load, (low, high), (first_end, high + load.minutes))
        self._of_start[self._loaded < floor] = math.inf
        ends = first_end + np.arange(len(self._of_end))
        allowed = minutes.may_end(load.cooling)[first_end : first_end + len(ends)].copy()
        allowed &= ends >= max(map(minutes.at, asked.end_from), default=0)
        allowed &= ends <= min(map(minutes.at, asked.end_by), default=math.inf)
        self._of_end[~allowed] = math.inf
        costs = self._by_end() + self._of_end
        possible = np.flatnonzero(np.isfinite(costs))
        first, last = (int(possible[0]), int(possible[-1])) if len(possible) else (0, -1)
        self.ends = _Ends(first_end + first, costs[first : last + 1])

    def _by_end(self) -> Costs:
        """The least cost of the drafts before, and of this one's start."""
        link, before, count = self._link, self._before, len(self._of_start)
        starts, best = self._low + np.arange(count), np.full(len(self._of_end), math.inf)
        until = self._last_cold_end(starts) - before.first
        cold = np.minimum.accumulate(before.costs)[until.clip(0, len(before.costs) - 1)] + self._of_start
        best[-count:] = np.where((until >= 0) & (starts + self._length <= self._stop), cold, math.inf)
        idle, longest = starts - self._loaded, self._stop - starts
        may_idle, may_stop = idle.any(), longest.min() < self._length
        for gap, saved in link.hot_starts.T.tolist():
            shift = self._low - gap - before.first  # from a start's index to that of the end before
            low, high = max(0, -shift), min(count, len(before.costs) - shift)
            if low < high and gap + self._length - saved >= link.busy:
                costs = before.costs[low + shift : high + shift] + self._of_start[low:high]
                if may_idle:
                    costs[idle[low:high] > gap - link.wait] = math.inf
                if may_stop:
                    costs[longest[low:high] < self._length - saved] = math.inf
                reached = best[low + link.saved[0] - saved : high + link.saved[0] - saved]
                np.minimum(reached, costs, out=reached)
        return best

    def _last_cold_end(self, starts: Minutes) -> Minutes:
        """The latest end of the charge before for each start, if that one's heat is to be gone."""
        link = self._link
        gap = max(link.cold_gap, link.busy - self._length)
        return np.asarray(np.minimum(starts - gap, self._loaded - link.wait))

    def _keeps_rules(self, start: Minutes, end: Minutes, previous: Minutes) -> NDArray[np.bool_]:
        at = (start - self._low).clip(0, len(self._of_start) - 1)
        sound = (at == start - self._low) & np.isfinite(self._of_start[at]) & (end <= self._stop[at])
        return np.asarray(
            sound & (self._loaded[at] >= previous + self._link.wait) & (end >= previous + self._link.busy)
        )

    def way_to(self, end: int) -> tuple[int, int, bool]:
        """On the cheapest way to this end: its start, the end of the charge before, and whether it waits."""
        link, before = self._link, self._before
        gaps, saved = link.hot_starts
        cold = before.minutes[before.minutes <= end - self._length - link.cold_gap]
        starts = np.concatenate([np.full(len(cold), end - self._length), end - self._length + saved])
        previous = np.concatenate([cold, end - self._length + saved - gaps])
        at = (previous - before.first).clip(0, len(before.costs) - 1)
        sound = (at == previous - before.first) & self._keeps_rules(starts, np.full(len(starts), end), previous)
        costs = before.costs[at] + self._of_start[(starts - self._low).clip(0, len(self._of_start) - 1)]
        order = np.lexsort((-starts, previous))
        best = order[_earliest_least(np.where(sound, costs, math.inf)[order], self._scale)]
        return int(starts[best]), int(previous[best]), self._could_end_before(end, int(previous[best]))

    def _could_end_before(self, end: int, previous: int) -> bool:
        link = self._link
        gaps, saved = link.hot_starts
        cold = np.arange(max(self._low, previous + link.cold_gap), end - self._length)
        starts = np.concatenate([previous + gaps, cold])
        ends = np.concatenate([previous + gaps - saved, cold]) + self._length
        sound = self._keeps_rules(starts, ends, np.full(len(starts), previous)) & (ends < end)
        return bool(np.isfinite(self._of_end[ends[sound] - self._first_end]).any())


def _own_costs(minutes: _Minutes, load: Load, starts: tuple[int, int], ends: tuple[int, int]) -> tuple[Costs, Costs]:
    """Of its energy and its lateness: the part for each start, and the part for each end."""
    heating, *holding = load.draws(load.minutes)
    of_start = -heating.kw * minutes.drawn(*starts, heating.begin)
    of_end = heating.kw * minutes.drawn(*ends, heating.end - load.minutes)
    for draw in holding:
        of_end += draw.kw * minutes.drawn(*ends, draw.end - load.minutes)
        of_end -= draw.kw * minutes.drawn(*ends, draw.begin - load.minutes)
    for spec, pieces in load.contents:
        if spec.due and (due := minutes.at(spec.due)) < ends[1]:
            late = np.arange(max(ends[0], due + 1), ends[1] + 1)
            for lateness in (spec.late, spec.delay):
                if lateness.once or lateness.per_day:
                    days = (late - minutes.at(lateness.since)) / (24 * 60)
                    of_end[-len(late) :] += (
                        pieces / spec.line.quantity * (lateness.once + lateness.per_day * days) * (days > 0)
                    )
    return of_start, of_end


def _busy(schedule: Schedule, load: Load, cooling_before: str | None) -> int:
    """The least minutes from the end of the charge before in the row to this one's."""
    name, equipment = load.furnace.name, schedule.instance.settings.equipment if cooling_before else ()
    shared = [one for one in equipment if one.serves(name, load.cooling) and one.serves(name, cooling_before or "")]
    return max((busy_time(one) // MINUTE for one in shared), default=0)


def _leaves_room(schedule: Schedule, minutes: _Minutes, last: Booked, behind: Booked, ends: Minutes) -> Costs:
    """Nothing for each end of the last draft that suits the charge behind, which stays. Else infinity."""
    changeover = schedule.instance.changeover(last.load.family, behind.load.family)[0] // MINUTE
    link = _Link(behind.load, heat_left(last.load, last.charge.end), changeover, True, 0)
    saved = np.array(link.saved)[(minutes.at(behind.charge.start) - ends - link.wait).clip(0, len(link.saved) - 1)]
    suits = ends + link.wait <= minutes.at(behind.charge.loaded)
    suits &= saved >= behind.load.minutes - run_minutes(behind.load, behind.charge)
    return np.where(suits | (ends == minutes.at(last.charge.end)), 0.0, math.inf)


def _earliest_least(costs: Costs, scale: float) -> int:
    least = costs.min()
    return int(np.argmax(costs <= least + _TIE * (scale + abs(least))))
