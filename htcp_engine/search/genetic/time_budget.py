"""Spreads a time limit over the runs that are still to come, so that a short one still gives a whole plan."""

import time

from msgspec.structs import replace

from htcp_engine.model.settings import Iga
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import programme_hours, with_hold
from htcp_engine.rules.programme import furnace_programme
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.genetic.candidate_sets import FurnaceGroup
from htcp_engine.search.run import Run

_SEARCH_SHARE = 0.7  # the rest is for building sets and booking charges
_INITIAL_ESTIMATE = 1e-8  # seconds for one gene of one chromosome in one generation


class TimeBudget:
    def __init__(self, evaluator: Evaluator, run: Run, groups: list[FurnaceGroup], began: float) -> None:
        self._limit, self._began, self._iga = run.seconds, began, evaluator.settings.iga
        self._most = run.iterations or self._iga.generations
        self._seconds, self._work = 1e6 * _INITIAL_ESTIMATE, 1e6
        self._runs = 0
        self.expected = _expected_charges(evaluator, groups)

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def overdue(self) -> bool:
        return self._limit is not None and self.elapsed >= self._limit

    def generations(self, runs: int, genes: int, made: int) -> int:
        """The generations that the next `runs` runs can afford, with `genes` genes in all and `made` charges booked."""
        if self._limit is None:
            return self._most
        self._runs += runs
        per_charge = min(self._runs / made, 4 * self._iga.sets_per_group) if made else self._iga.sets_per_group
        to_come = max(0, self.expected - made - 1) * per_charge
        seconds = _SEARCH_SHARE * (self._limit - self.elapsed) * runs / (runs + to_come)
        return max(0, min(self._most, int(seconds * self._work / self._seconds / (genes * self._iga.population))))

    def parameters(self, generations: int) -> Iga:
        """A run that the clock cuts short cools faster, so that it still ends as cold as a whole one."""
        return replace(self._iga, annealing_rate=self._iga.annealing_rate ** (self._most / max(1, generations)))

    def timed(self, genes: int, generations: int, seconds: float) -> None:
        self._seconds += seconds
        self._work += genes * (generations + 1) * self._iga.population


def _expected_charges(evaluator: Evaluator, groups: list[FurnaceGroup]) -> int:
    """An estimate, from the weight that waits, the furnaces' time and the number that is asked for."""
    by_kind: dict[tuple[str, str, str], list[float]] = {}
    hours = []
    for group in groups:
        lines, stock = group.lines[group.usable], group.stock
        if len(lines):
            loads = float(stock.grams[lines] @ stock.free[lines]) / group.limits.room
            by_kind.setdefault(group.kind, []).append(1 + loads)
            programme = with_hold(furnace_programme(group.furnace, group.kind[0]), stock.hold[lines].mean())
            hours.append(programme_hours(programme, stock.temperature[lines].mean()))
    by_weight = sum(sum(counts) / len(counts) for counts in by_kind.values())
    available = len(evaluator.furnaces) * (evaluator.horizon - evaluator.problem.start) / MINUTE / 60
    by_time = available * len(hours) / (sum(hours) or 1e-9)
    return max(1, round(min(by_weight, by_time, evaluator.settings.planning.charges or by_weight)))
