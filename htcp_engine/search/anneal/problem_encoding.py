"""A problem as the arrays of the compiled search."""

import math
from collections.abc import Hashable, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import EPS, band, is_feasible, only_holds
from htcp_engine.rules.objective import even_load_grams
from htcp_engine.rules.programme import furnace_programme
from htcp_engine.rules.spec import MINUTE, Spec
from htcp_engine.search.anneal.hearth_encoding import fits_hearth, hearth_arrays, tags
from htcp_engine.search.anneal.shift_encoding import shift_tables
from htcp_engine.search.anneal.state import (
    DAY,
    NEVER,
    NONE,
    Batch,
    ChangeoverRow,
    DowntimeRow,
    FurnaceRow,
    KindRow,
    LineRow,
)
from htcp_engine.search.jit.records import Records, records

_USUAL_HEATING_H = 4  # only for estimating when a later step ends


class ProblemEncoding:
    """Lines are numbered by kind, then temperature, then due date; furnaces as the settings list them."""

    def __init__(self, evaluator: Evaluator, keep: Sequence[Charge]) -> None:
        self.evaluator = evaluator
        self.start = evaluator.problem.start
        self.specs = sorted(
            evaluator.specs.values(), key=lambda s: (s.line.kind, s.line.temperature_c, s.due or datetime.max)
        )
        self.line_numbers = {spec.line.id: number for number, spec in enumerate(self.specs)}
        self.kind_numbers = _numbered([spec.line.kind for spec in self.specs])
        self.furnace_names = list(evaluator.furnaces)
        named = [name for pair in evaluator.settings.changeovers for name in (pair.before, pair.after)]
        self._families = _numbered(named)
        furnaces = evaluator.settings.furnaces
        self.furnaces, self.downtimes = self._furnaces(furnaces)
        self.shift_weeks, self.until_shift, self.since_shift = shift_tables(furnaces, self.start, evaluator.horizon)
        self.kinds = self._kinds()
        self.changeovers = self._changeovers()
        rooms = [[f.room_grams(cooling) * f.offers(cooling) for f in furnaces] for cooling, _, _ in self.kind_numbers]
        self.room = np.array(rooms, np.int64).clip(0)
        even = [[even_load_grams(f, cooling) for f in furnaces] for cooling, _, _ in self.kind_numbers]
        self.even_load = np.array(even, np.int64)
        programmes = [[furnace_programme(f, cooling) for f in furnaces] for cooling, _, _ in self.kind_numbers]
        self.furnace_programmes = np.array(programmes, np.float64)
        self.lines: Any = self._lines()
        self.through = self._routes()
        self.fits = np.stack([self._fits(number) for number in range(len(furnaces))], axis=1)
        self.hearths = hearth_arrays(self.specs, furnaces)
        self.fixed_cost = self._fix_unplannable(keep)
        self._add_later_steps()

    def minute(self, moment: datetime) -> int:
        """Rounded up."""
        return -((self.start - moment) // MINUTE)

    def moment(self, minute: int) -> datetime:
        return self.start + int(minute) * MINUTE

    def family(self, name: str) -> int:
        """Families that no changeover names share one number."""
        return self._families.get(name, len(self._families))

    def _furnaces(self, furnaces: Sequence[Furnace]) -> tuple[Records[FurnaceRow], Records[DowntimeRow]]:
        rows = records(FurnaceRow, len(furnaces), tag=tags(len(furnaces), 1))
        downtimes: list[tuple[int, int]] = []
        for number, furnace in enumerate(furnaces):
            row = rows[number]
            row.min_grams = grams(furnace.min_load_kg)
            row.volume = math.inf if furnace.volume_m3 is None else furnace.volume_m3 + EPS / 2
            row.low = -math.inf if furnace.temperature_min_c is None else furnace.temperature_min_c
            row.high = math.inf if furnace.temperature_max_c is None else furnace.temperature_max_c
            row.uniformity = furnace.uniformity_c
            row.per_minute = self.evaluator.settings.cost.per_kwh * furnace.power_kw / 60
            row.has_shifts = furnace.shifts is not None
            row.downtimes_from = len(downtimes)
            downtimes += sorted(
                ((stop.begin - self.start) // MINUTE, self.minute(stop.end) if stop.end else NEVER)
                for stop in furnace.downtime
                if stop.end is None or stop.end > self.start
            )
            row.downtimes_until = len(downtimes)
        return rows, records(
            DowntimeRow, len(downtimes), begin=[b for b, _ in downtimes], end=[e for _, e in downtimes]
        )

    def _kinds(self) -> Records[KindRow]:
        sizes = np.bincount([self.kind_numbers[spec.line.kind] for spec in self.specs])
        return records(
            KindRow,
            len(sizes),
            lines_from=sizes.cumsum() - sizes,
            lines_until=sizes.cumsum(),
            waiting_until=sizes.cumsum() - sizes,
            family=[self.family(family) for _, _, family in self.kind_numbers],
            furnace_cooled=[cooling == "furnace" for cooling, _, _ in self.kind_numbers],
        )

    def _changeovers(self) -> Any:
        size = len(self._families) + 1
        pairs: Any = records(ChangeoverRow, size * size)
        for pair in self.evaluator.settings.changeovers:
            time, cost = self.evaluator.changeover(pair.before, pair.after)
            pairs[self.family(pair.before) * size + self.family(pair.after)] = time // MINUTE, cost
        return pairs.reshape(size, size)

    def _lines(self) -> Records[LineRow]:
        settings, specs = self.evaluator.settings, self.specs
        lines = [spec.line for spec in specs]
        share = 1 / np.array([line.quantity for line in lines])
        waiting_cost = share * [_waiting_cost(spec) for spec in specs]
        left_due = np.array([spec.left_due_cost for spec in specs])
        return records(
            LineRow,
            len(specs),
            index=range(len(specs)),
            tag=tags(len(specs), 2),
            kind=[self.kind_numbers[line.kind] for line in lines],
            quantity=[line.quantity for line in lines],
            grams=[spec.grams for spec in specs],
            volume=[line.volume_m3 for line in lines],
            share=share,
            mismatch_share=share * [line.mismatch_weight for line in lines],
            temperature=[line.temperature_c for line in lines],
            low=[spec.low for spec in specs],
            high=[spec.high for spec in specs],
            low_stated=[line.temperature_min_c is not None for line in lines],
            high_stated=[line.temperature_max_c is not None for line in lines],
            together=[line.keep_together for line in lines],
            excuses_light=[settings.planning.light_charges == "when_due" and spec.due_by_horizon for spec in specs],
            only_holds=[only_holds(spec.programme) for spec in specs],
            programme=[spec.programme for spec in specs],
            ready=[max(0, self.minute(spec.ready)) if spec.ready else 0 for spec in specs],
            due=[(spec.due - self.start) / MINUTE if spec.due else math.inf for spec in specs],
            late_once=share * [_late_once(spec) for spec in specs],
            late_per_minute=share * [spec.late.per_day + spec.delay.per_day for spec in specs] / DAY,
            waiting_cost=waiting_cost,
            left_due=left_due,
            prize=waiting_cost + share * left_due,
            before=NONE,
            follower=NONE,
            gap_max=NEVER,
            first_part=NONE,
            waiting_place=NONE,
        )

    def _routes(self) -> Records[Batch]:
        """Joins the steps in `lines`, and returns the pieces that are through the step before."""
        through: list[tuple[int, int]] = []
        for spec in self.evaluator.followers.values():
            line = self.lines[self.line_numbers[spec.line.id]]
            line.routed = line.has_before = True
            line.gap_min = spec.gap_min // MINUTE
            line.gap_max = NEVER if spec.gap_max is None else spec.gap_max // MINUTE
            line.lead = line.gap_min + round(60 * (spec.hold + _USUAL_HEATING_H))
            batches = sorted(self.evaluator.problem.through.get(spec.line.id, ()))
            line.through_from, line.through_until = len(through), len(through) + len(batches)
            line.through_pieces = sum(pieces for _, pieces in batches)
            through += [(self.minute(end), pieces) for end, pieces in batches]
            if spec.line.after in self.line_numbers:
                line.before = self.line_numbers[spec.line.after]
                self.lines[line.before].follower, self.lines[line.before].routed = line.index, True
        return records(Batch, len(through), charge=NONE, time=[t for t, _ in through], pieces=[n for _, n in through])

    def _fix_unplannable(self, keep: Sequence[Charge]) -> float:
        """Zero the costs of lines that can only wait, and return their sum. They would skew the temperature."""
        lines, horizon = self.lines, self.minute(self.evaluator.horizon)
        kept = {part.id for charge in keep for part in charge.pieces}
        begun = np.array([spec.line.id in kept for spec in self.specs])
        self.fits[(begun & lines.together) | (lines.ready >= horizon)] = False
        lost = ~self.fits.any(axis=1) & ~begun
        for _ in range(len(lines)):
            cut_off = lines.has_before & (lines.through_pieces == 0) & (lost[lines.before] | (lines.before == NONE))
            cut_off &= ~lost & ~begun
            if not cut_off.any():
                break
            lost |= cut_off
        self.fits[lost] = False
        lines.usable = self.fits.any(axis=1)
        cost = float((lines.quantity * lines.waiting_cost + lines.left_due)[lost].sum())
        lines.waiting_cost[lost] = lines.left_due[lost] = lines.prize[lost] = 0
        return cost

    def _add_later_steps(self) -> None:
        """Number each route's steps, and add the prize of a step to those before it."""
        before, prize = self.lines.before.tolist(), self.lines.prize.tolist()
        step = [0] * len(before)
        for number, own in enumerate(prize.copy()):
            earlier = before[number]
            while earlier != NONE:
                prize[earlier] += own
                step[number], earlier = step[number] + 1, before[earlier]
        self.lines.prize, self.lines.step = prize, step

    def _fits(self, number: int) -> NDArray[np.bool_]:
        """Which lines this furnace can take."""
        furnace, lines, name = self.furnaces[number], self.lines, self.furnace_names[number]
        low, high = band(lines.low, lines.high, lines.low_stated, lines.high_stated, furnace.uniformity)
        least, room = np.where(lines.together, lines.quantity, 1), self.room[lines.kind, number]
        fits = (np.maximum(low, furnace.low) <= np.minimum(high, furnace.high) + EPS) & (room > 0)
        fits &= (least * lines.grams <= room) & (least * lines.volume <= furnace.volume)
        if (own := self.evaluator.furnaces[name]).hearth_mm:
            fits &= [fits_hearth(spec, own) for spec in self.specs]
        return np.asarray(fits & [_may_use(spec, name) for spec in self.specs])


def _waiting_cost(spec: Spec) -> float:
    return spec.waiting_cost + spec.waiting_late_cost + spec.waiting_delay_cost + spec.backlog_cost


def _late_once(spec: Spec) -> float:
    """The kernels count the days from the due date. A cost that counts from a later moment gives those days back."""
    delay = spec.delay
    days = (delay.since - spec.due) / timedelta(days=1) if spec.due and delay.per_day else 0
    return spec.late.once + delay.once - delay.per_day * days


def _may_use(spec: Spec, furnace: str) -> bool:
    line = spec.line
    return is_feasible(spec.programme) and not line.on_hold and (not line.furnaces or furnace in line.furnaces)


def _numbered(keys: Sequence[Hashable]) -> dict[Any, int]:
    return {key: number for number, key in enumerate(dict.fromkeys(keys))}
