"""Hot furnaces, shared equipment and test lots as the arrays of the compiled search."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import numpy as np

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Equipment
from htcp_engine.rules.equipment import busy_time
from htcp_engine.rules.formulas import AMBIENT_C
from htcp_engine.rules.heat import Heat, head_start_of, keeps_heat, line_limit, loading_limit
from htcp_engine.rules.placement import run_minutes
from htcp_engine.rules.schedule import Schedule, in_running_order
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.anneal.problem_encoding import ProblemEncoding
from htcp_engine.search.anneal.state import NONE, EndingRow, Search, UseRow
from htcp_engine.search.jit.records import records


class HeatEncoding:
    """It fills in its own columns of the problem's lines and furnaces. A use is the set of equipment a charge needs."""

    def __init__(self, problem: ProblemEncoding) -> None:
        self._problem, settings = problem, problem.evaluator.settings
        self._equipment = settings.equipment
        coolings = {*settings.coolings, *(past.cooling for past in problem.evaluator.problem.finished)}
        coolings |= {cooling for cooling, _, _ in problem.kind_numbers}
        needs = [self._needs(name, cooling) for name in problem.furnace_names for cooling in ("", *sorted(coolings))]
        self._uses = {used: number for number, used in enumerate(dict.fromkeys([frozenset[Equipment](), *needs]))}
        self.longest_busy = _busy(frozenset(self._equipment))
        self.matters = bool(self._equipment) or any(one.idle_cooling_c_per_h for one in settings.furnaces)
        for number, furnace in enumerate(settings.furnaces):
            row = problem.furnaces[number]
            row.idle_cooling, row.heating = furnace.idle_cooling_c_per_h or 0, furnace.heating_c_per_h or math.inf
            row.heat_kept = furnace.heat_kept * keeps_heat(furnace)
        problem.lines.load_max = [line_limit(spec.line) for spec in problem.specs]
        problem.lines.lot = self._lots()

    def arrays(self, slots: int) -> dict[str, Any]:
        """Its fields of a new `Search`."""
        problem = self._problem
        uses = [[self._use(name, kind[0]) for name in problem.furnace_names] for kind in problem.kind_numbers]
        finished = [
            (end, self._use(past.charge.furnace, past.cooling))
            for past in problem.evaluator.problem.finished
            if (end := problem.minute(past.charge.end)) + self.longest_busy > 0
        ]
        filed = slots if self._equipment else 0
        return {
            "uses": np.array(uses, np.int64),
            "busy": np.array([[_busy(one & other) for other in self._uses] for one in self._uses], np.int64),
            "finished": records(UseRow, len(finished), end=[e for e, _ in finished], use=[u for _, u in finished]),
            "first_ending": np.full(2 ** filed.bit_length(), NONE, np.int64),
            "endings": records(EndingRow, filed, bucket=NONE, next=NONE),
            "lot_charges": np.zeros(1 + problem.lines.lot.max(), np.int64),
        }

    def fill_charges(self, s: Search, keep: Sequence[Charge], drafts: Sequence[Charge]) -> None:
        """Of a search whose charges are linked, at their times."""
        evaluator, first = self._problem.evaluator, len(s.furnaces)
        schedule = Schedule(evaluator, keep)
        for number, furnace in enumerate(evaluator.settings.furnaces):
            self._leave(s, number, Schedule(evaluator).heat_at(furnace, datetime.max))
        alone, planned = map(self._broken, (keep, in_running_order((*keep, *drafts)))) if keep else ({}, {})
        for slot, charge in enumerate((*keep, *drafts), first):
            row, load = s.charges[slot], evaluator.load_of(charge)
            row.use = self._use(charge.furnace, load.cooling)
            if self._equipment:
                bucket = row.end // self.longest_busy % len(s.first_ending)
                s.endings[slot].bucket, s.endings[slot].next = bucket, s.first_ending[bucket]
                s.first_ending[bucket] = slot
            if row.pinned:
                broken, head = planned.get(id(charge), set()), head_start_of(load)
                row.hottest = math.inf if "too_hot" in broken else loading_limit(load)
                row.short = "programme" in broken or not load.is_whole
                row.needs_draft = bool(alone.get(id(charge), set()) - broken)
                row.most_saved, row.rounding = head.most, head.rounding
                row.sooner = load.minutes - run_minutes(load, charge)
                row.minutes += row.sooner
                self._leave(s, slot, schedule.heat_at(load.furnace, self._next_after(schedule, charge)))

    def _next_after(self, schedule: Schedule, charge: Charge) -> datetime:
        """Just before the next kept charge. A finished one may have come between the two."""
        behind = schedule.lanes[charge.furnace][schedule.position_of(charge) + 1 :]
        return behind[0].charge.loaded if behind else datetime.max

    def _leave(self, s: Search, slot: int, heat: Heat | None) -> None:
        row = s.charges[slot]
        row.left_c = heat.celsius if heat else AMBIENT_C
        if heat:
            row.left_since, row.left_unsure = self._problem.minute(heat.since), not heat.sure

    def _broken(self, charges: Sequence[Charge]) -> dict[int, set[str]]:
        """The rules of heat that each charge breaks, by its identity."""
        found: dict[int, set[str]] = {}
        for breach in self._problem.evaluator.evaluate(charges).breaches:
            if breach.kind in ("too_hot", "programme") and breach.charge is not None:
                found.setdefault(id(charges[breach.charge]), set()).add(breach.kind)
        return found

    def _needs(self, furnace: str, cooling: str) -> frozenset[Equipment]:
        return frozenset(one for one in self._equipment if one.serves(furnace, cooling))

    def _use(self, furnace: str, cooling: str) -> int:
        return self._uses[self._needs(furnace, cooling)]

    def _lots(self) -> list[int]:
        """Each line's lot, from 1. It is 0 where that can't cost anything."""
        lines = [spec.line for spec in self._problem.specs]
        pieces = Counter[object]()
        for line in lines if self._problem.evaluator.settings.cost.test_lot else ():
            pieces[line.heat_no, line.kind] += line.quantity * bool(line.heat_no)
        numbers = {lot: number for number, lot in enumerate((lot for lot, n in pieces.items() if n > 1), 1)}
        return [numbers.get((line.heat_no, line.kind), 0) for line in lines]


def _busy(equipment: frozenset[Equipment]) -> int:
    """The minutes between two charges that share all this."""
    return max((busy_time(one) // MINUTE for one in equipment), default=0)
