"""The default method: it constructs a plan, and improves the whole of it. See docs/method.md."""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import median_low
from threading import Event
from time import perf_counter

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.objective import waiting_terms
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search import colgen
from htcp_engine.search.anneal.local_optimum import descend, descent_seconds
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.population import AnnealingPopulation, is_optimal
from htcp_engine.search.construct.cheap_hours import time_for_cheap_hours
from htcp_engine.search.construct.first_plan import better_plan, construct
from htcp_engine.search.genetic import plan_iga
from htcp_engine.search.run import REPORT_EVERY, Found, Kernels, Progress, Run
from htcp_engine.search.support import ANNEALING
from htcp_engine.text.message import Message, message
from htcp_engine.text.translation import tr

_FIRST_SHARE = 0.05  # of the progress bar
_IGA_LINES = 1000  # on a larger book, its plan is never the better start
_IGA_SHARE = 0.03  # of the time
_IGA_LIMIT = 0.25  # it is stopped here, with what it has
_TIMING_SHARE = 0.1  # of the time, at most, to move the first plan into cheap hours
_CHANGE_PRICE = 0.5  # of what the average line costs
_LEAST_CHANGE_PRICE = 1e-9
_START_FACTOR, _STEADY_START_FACTOR = 1.3, 0.2  # see `CoolingSchedule`
_MENDING_SHARE = 0.15  # of planning again, while a rush order waits or is late

# Seconds for each line.
_SETTING_UP = 1e-4  # to encode a plan for a search, and to read its answer
_SECONDS_FOR_A_LINE = 1e-3  # with less, a message says that the time was too short
_NEAR_BOUND = 1.02  # unless the first plan is so near to the best possible

_log = logging.getLogger(__name__)


def kernels_for(evaluator: Evaluator, run: Run) -> tuple[Kernels, ...]:
    """Those that must be compiled for this run."""
    if ANNEALING.lacks(evaluator.problem):
        return ("genetic",)
    return "genetic", "columns" if colgen.suits(evaluator, run) else "annealing"


def plan_first(evaluator: Evaluator, run: Run) -> Found:
    """The plan that the hybrid begins with, as far as that needs no compiler."""
    if run.steady and run.start_from:
        return Found((*run.keep, *run.start_from))
    return Found(construct(evaluator, run).report.charges)


def plan_hybrid(evaluator: Evaluator, run: Run) -> Found:
    clock, lines = _Clock(run), len(evaluator.specs)
    if not lines:
        return Found(run.keep)
    feature = ANNEALING.lacks(evaluator.problem)
    if run.steady and run.start_from:
        if feature:
            return replace(plan_iga(evaluator, run), messages=(_first_only(feature),))
        return _anneal(evaluator, run, clock, evaluator.evaluate(in_running_order((*run.keep, *run.start_from))))
    first, is_whole = construct(evaluator, clock.stage(0, _FIRST_SHARE / 2, run.seconds))
    if not run.stop.is_set() and is_whole and (feature or lines <= _IGA_LINES):
        first = better_plan(evaluator, (first, _plan_iga(evaluator, run, clock, 1 if feature else _IGA_SHARE)))
    if run.stop.is_set():
        return Found(first.charges)
    if not is_whole:
        return Found(first.charges, messages=(_cut_short(run, lines),))
    if feature:
        return Found(first.charges, messages=(_first_only(feature),))
    if run.seconds is not None and run.seconds - clock.elapsed < _SETTING_UP * lines and lines > _IGA_LINES:
        return Found(first.charges, messages=(_too_short(run, lines),))
    began = clock.elapsed
    first = time_for_cheap_hours(
        evaluator, first, run.keep, _Deadline(run.stop, _TIMING_SHARE * (run.seconds or math.inf)).is_set
    )
    last_timing = clock.elapsed - began  # `solve` does the same to the result
    reserve = last_timing + descent_seconds(lines, run.seconds or math.inf)
    if colgen.suits(evaluator, run):
        found = colgen.plan_columns(evaluator, clock.rest(reserve + _SETTING_UP * lines / 3), first.charges)
    else:
        found = _anneal(evaluator, run, clock, first, reserve)
    found = replace(found, charges=descend(evaluator, clock.rest(last_timing), found.charges))
    is_near_bound = found.bound is not None and first.cost <= found.bound * _NEAR_BOUND
    if (run.seconds or math.inf) < _SECONDS_FOR_A_LINE * lines and not (is_near_bound or run.stop.is_set()):
        return replace(found, messages=(*found.messages, _too_short(run, lines)))
    return found


def _first_only(feature: Message) -> Message:
    return message(
        "plan.first_only", "This is only a first plan: the full search can't express {feature}.", feature=feature
    )


def _too_short(run: Run, lines: int) -> Message:
    return message(
        "plan.too_short",
        "The time was too short for {lines:,} lines, so this plan is little more than a first draft. "
        "Search for {enough:,} s or more to get a better one.",
        lines=lines,
        enough=_enough_seconds(run, lines),
    )


def _cut_short(run: Run, lines: int) -> Message:
    return message(
        "plan.cut_short",
        "The time ran out before all {lines:,} lines were looked at, so some wait that could be planned. "
        "Search for {enough:,} s or more.",
        lines=lines,
        enough=_enough_seconds(run, lines),
    )


def _enough_seconds(run: Run, lines: int) -> int:
    return 10 * math.ceil(max(_SECONDS_FOR_A_LINE * lines, 2 * (run.seconds or 0)) / 10)


class _Clock:
    """Shares one run's time and progress between its stages."""

    def __init__(self, run: Run) -> None:
        self._run, self._began = run, perf_counter()

    @property
    def elapsed(self) -> float:
        return perf_counter() - self._began

    def stage(self, begin: float, end: float, seconds: float | None) -> Run:
        """A run whose progress counts as the whole one's from `begin` to `end`."""

        def report(progress: Progress) -> None:
            fraction = begin + (end - begin) * progress.fraction
            self._run.progress(replace(progress, fraction=fraction, seconds=self.elapsed))

        return replace(self._run, seconds=seconds, progress=report)

    def rest(self, reserve: float = 0) -> Run:
        seconds = self._run.seconds
        return self.stage(_FIRST_SHARE, 1, seconds and max(1e-3, seconds - self.elapsed - reserve))


class _Deadline(Event):
    """Set when the run is stopped, or when its time has come."""

    def __init__(self, stop: Event, seconds: float) -> None:
        super().__init__()
        self._stop, self._until = stop, perf_counter() + seconds

    def is_set(self) -> bool:
        return self._stop.is_set() or perf_counter() > self._until


def _plan_iga(evaluator: Evaluator, run: Run, clock: _Clock, share: float) -> Report:
    part = clock.stage(_FIRST_SHARE / 2, max(share, _FIRST_SHARE), run.seconds and run.seconds * share)
    if run.seconds is not None:
        part = replace(part, stop=_Deadline(run.stop, run.seconds * max(share, _IGA_LIMIT)))
    generations = run.iterations and min(run.iterations, evaluator.settings.iga.generations)
    found = plan_iga(evaluator, replace(part, iterations=generations, steady=False))
    return evaluator.evaluate(in_running_order(found.charges))


def _anneal(evaluator: Evaluator, run: Run, clock: _Clock, before: Report, reserve: float = 0) -> Found:
    began, kept, first = clock.elapsed, {id(charge) for charge in run.keep}, before.charges
    steady = run.steady and bool(run.start_from)
    drafts = [charge for charge in first if id(charge) not in kept]
    rush = _rush_costs(before) if steady else {}
    encoding = PlanEncoding(evaluator, run.keep, drafts, _change_price(before, rush) if steady else 0)
    if encoding.is_settled():
        return Found(first, bound=before.cost)
    search = encoding.search()
    if search is None:
        _log.error("The first plan breaks a rule, so it is not improved.")
        return Found(first)
    rest = clock.rest(reserve + clock.elapsed - began)  # to turn the result into charges, and price it
    reported = -REPORT_EVERY

    def watch(fraction: float, best: float, current: float) -> None:
        nonlocal reported
        if clock.elapsed - reported >= REPORT_EVERY:
            reported, cost = clock.elapsed, min(best + encoding.fixed_cost, before.cost)
            rest.progress(Progress(tr("Improving the plan"), fraction, reported, cost, current + encoding.fixed_cost))

    factor = _STEADY_START_FACTOR if steady else _START_FACTOR
    winner = AnnealingPopulation(search, rest, factor, watch, _MENDING_SHARE if rush else 0).anneal()
    after = evaluator.evaluate(encoding.best_plan(winner))
    better = better_plan(evaluator, (before, after))
    return Found(better.charges, bound=better.cost if is_optimal(winner) else None)


def _change_price(report: Report, rush: Mapping[str, float]) -> float:
    """`left_due` stays out of it: that is a penalty, and often far above every other cost."""
    cost = sum(abs(value - rush.get(term, 0)) for term, value in report.terms.items() if term != "left_due")
    return _CHANGE_PRICE * cost / len(report.specs) or _LEAST_CHANGE_PRICE


def _rush_costs(report: Report) -> dict[str, float]:
    """By term: what lines cost beyond the usual priority. With it, one rush order would make every change seem dear."""
    usual = max(1.0, median_low(spec.line.priority for spec in report.specs.values()))
    rush: dict[str, float] = {}
    for name, spec in report.specs.items():
        if spec.line.priority > usual:
            own = waiting_terms([(spec, report.waiting[name])] if name in report.waiting else [])
            for visit in report.visits.get(name, ()):
                own["late"] += visit.pieces / spec.line.quantity * spec.late.at(visit.end)
                own["delay"] += visit.pieces / spec.line.quantity * spec.delay.at(visit.end)
            for term, value in own.items():
                rush[term] = rush.get(term, 0) + value * (1 - usual / spec.line.priority)
    return {term: value for term, value in rush.items() if value}
