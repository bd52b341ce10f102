"""The baseline: how a good planner fills furnaces in a spreadsheet. It looks at no cost, and reopens no charge.

Whenever a furnace is free, it takes the most urgent line that the furnace can run, and fills up with whole lines: the
near temperatures first, and among those the earliest due. Part of a line tops up a poor load. A light charge runs only
for a line that is nearly due. A step with a maximum gap, such as a temper, is booked together with the step before;
an order whose temper finds no place is left out of that hardening. Any other step joins the queue when its pieces come.
"""

import math
from collections import Counter, defaultdict
from datetime import datetime, timedelta

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import charge_at, first_slot, in_running_order

NEARLY_DUE = timedelta(days=3)  # enough to see across a weekend
LOOK_AGAIN = timedelta(hours=4)  # at an idle furnace
NEAR_C = 25
GOOD_FILL = 0.85


def plan_baseline(problem):
    """The charges, in running order. The problem has no kept charges and no routes under way."""
    return _Planner(Evaluator(problem)).plan()


class _Planner:
    def __init__(self, evaluator):
        self.evaluator, self.charges = evaluator, []
        self.most = math.inf if (asked := evaluator.settings.planning.charges) is None else asked
        self.queue = sorted(
            (spec for spec in evaluator.specs.values() if not spec.line.on_hold),
            key=lambda spec: (spec.due or datetime.max, -spec.line.priority),
        )

    def plan(self):
        evaluator = self.evaluator
        free_at = dict.fromkeys(evaluator.furnaces, evaluator.problem.start)
        while free_at and len(self.charges) < self.most:
            furnace = min(free_at, key=free_at.get)
            now = free_at[furnace]
            free_at[furnace] = self._serve(furnace, now) or now + LOOK_AGAIN
            if free_at[furnace] >= evaluator.horizon or now > self._last_news():
                del free_at[furnace]
        return in_running_order(self.charges)

    def _last_news(self):
        """With no horizon, a furnace that is still idle after this will stay so."""
        evaluator = self.evaluator
        if evaluator.settings.planning.horizon_days:
            return evaluator.horizon
        moments = [evaluator.problem.start, *(c.end for c in self.charges), *(s.ready for s in self.queue if s.ready)]
        return (
            max(moments)
            + max((spec.gap_min for spec in evaluator.followers.values()), default=timedelta())
            + LOOK_AGAIN
        )

    def _serve(self, furnace, now):
        """Book the furnace's next charge. Returns when to look at it again, or None if there is nothing to run."""
        at_hand, tried = self._at_hand(now), set()
        for first in list(at_hand):
            line = first.line
            if first not in at_hand or (alike := (line.kind, line.temperature_c, first.hold)) in tried:
                continue
            while first in at_hand and (load := self._fill(furnace, {first: at_hand[first]}, at_hand)):
                pressing = first.due and first.due <= now + NEARLY_DUE
                times = None if load.breaches or (load.light and not pressing) else self._slot(load, now)
                if not times:
                    tried.add(alike)
                    break
                if times.loaded > now + LOOK_AGAIN:
                    return times.loaded  # more may have come by then
                before = len(self.charges)
                stranded = self._book(load, times)
                if not stranded and self._is_sound():
                    return times.end
                del self.charges[before:]
                for spec in stranded or [first]:
                    del at_hand[spec]
        return None

    def _at_hand(self, now):
        """The pieces that could be loaded now, most urgent first. Steps with a maximum gap are booked by `_book`."""
        planned, ends, at_hand = Counter(), defaultdict(list), {}
        for charge in self.charges:
            for part in charge.pieces:
                planned[part.id] += part.quantity
                ends[part.id].append((charge.end, part.quantity))
        for spec in self.queue:
            line, come = spec.line, spec.line.quantity
            if line.after:
                come = sum(n for end, n in ends[line.after] if end + spec.gap_min <= now) * (spec.gap_max is None)
            pieces = come - planned[line.id]
            if pieces >= (line.quantity if line.keep_together else 1) and (spec.ready or now) <= now:
                at_hand[spec] = pieces
        return at_hand

    def _fill(self, furnace, first, at_hand):
        """A load with as much of `first` as fits, filled up from `at_hand`. None if its first line can't go in."""
        lead, load = next(iter(first)), None
        for spec, pieces in first.items():
            load = self._add(furnace, load, spec, pieces, may_split=True) or load
            if not load:
                return None
        others = [spec for spec in at_hand if spec.line.kind == lead.line.kind and spec not in first]
        others.sort(key=lambda spec: abs(spec.line.temperature_c - lead.line.temperature_c) // NEAR_C)
        for spec in others:
            load = self._add(furnace, load, spec, at_hand[spec], may_split=False) or load
        for spec in others:
            if load.fill < GOOD_FILL and all(spec is not inside for inside, _ in load.contents):
                load = self._add(furnace, load, spec, at_hand[spec], may_split=True) or load
        return load

    def _add(self, furnace, load, spec, pieces, may_split):
        """The load with those pieces in it, or None where that breaks a rule other than the minimum load."""
        line, limits = spec.line, self.evaluator.furnaces[furnace]
        fitting = (limits.room_grams(line.cooling) - (load.grams if load else 0)) // spec.grams
        if line.volume_m3 and limits.volume_m3:
            fitting = min(fitting, int((limits.volume_m3 - (load.volume_m3 if load else 0)) / line.volume_m3))
        if fitting < (1 if may_split and not line.keep_together else pieces):
            return None
        parts = [Pieces(inside.line.id, n) for inside, n in (load.contents if load else ())]
        more = self.evaluator.load(furnace, (*parts, Pieces(line.id, min(pieces, fitting))))
        return more if all(breach.kind == "light" for breach in more.breaches) else None

    def _slot(self, load, not_before):
        return first_slot(self.evaluator, self.charges, load, not_before)

    def _book(self, load, times):
        """Add the charge, and the steps that must follow it. Returns its lines whose next step found no place."""
        self.charges.append(charge_at(load, times))
        followers, specs = self.evaluator.followers, self.evaluator.specs
        following = ((followers.get(spec.line.id), pieces) for spec, pieces in load.contents)
        due_next = {spec: pieces for spec, pieces in following if spec and spec.gap_max is not None}
        while due_next:
            lead = next(iter(due_next))
            options = [
                option for name in self.evaluator.furnaces if (option := self._follow(name, due_next, times.end))
            ]
            if not options:
                return [specs[lead.line.after]]
            next_load, next_times = min(options, key=lambda option: (option[0].light, option[1].end))
            if self._book(next_load, next_times):
                return [specs[lead.line.after]]
            due_next = Counter(due_next) - Counter(dict(next_load.contents))
        return []

    def _follow(self, furnace, due_next, came_out):
        """A load and times for the first of the steps that are due next, with as many of the others as fit."""
        lead = next(iter(due_next))
        soonest = came_out + lead.gap_min
        alike = {spec: pieces for spec, pieces in due_next.items() if spec.gap_min <= lead.gap_min}
        for fillers in (self._at_hand(soonest), {}):  # they may make it too long for the gap that is free
            load = self._fill(furnace, alike, fillers)
            times = load and not load.breaches and self._slot(load, soonest)
            if times and all(times.start <= came_out + spec.gap_max for spec, _ in load.contents if spec in alike):
                return load, times
        return None

    def _is_sound(self):
        """A line that is split between furnaces may break its route's first in, first out."""
        if len(self.charges) > self.most:
            return False
        return not (self.evaluator.followers and self.evaluator.evaluate(in_running_order(self.charges)).breaches)
