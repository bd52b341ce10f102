"""The default method: it starts from the IGA's plan, and improves the whole of it. See docs/method.md."""

import logging
from dataclasses import replace
from threading import Event
from time import perf_counter

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search import colgen
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.population import AnnealingPopulation, is_optimal
from htcp_engine.search.genetic import plan_iga
from htcp_engine.search.run import REPORT_EVERY, Found, Progress, Run
from htcp_engine.search.support import ANNEALING
from htcp_engine.text.message import message

Plan = tuple[Charge, ...]

_IGA_SHARE = 0.04  # of the time
_IGA_LIMIT = 0.25  # it is stopped here, with what it has
_CHANGE_PRICE = 0.5  # of what the average line costs
_LEAST_CHANGE_PRICE = 1e-9
_START_FACTOR, _STEADY_START_FACTOR = 1.3, 0.2  # see `CoolingSchedule`

_log = logging.getLogger(__name__)


def plan_hybrid(evaluator: Evaluator, run: Run) -> Found:
    clock = _Clock(run)
    if not evaluator.specs:
        return Found(run.keep)
    if feature := ANNEALING.lacks(evaluator.problem):
        said = message(
            "plan.first_only", "This is the IGA's plan: the full search can't express {feature}.", feature=feature
        )
        return replace(plan_iga(evaluator, run), messages=(said,))
    if run.steady and run.start_from:
        return _anneal(evaluator, run, clock, (*run.keep, *run.start_from), steady=True)
    first = _first_plan(evaluator, run, clock)
    if run.stop.is_set():
        return Found(first)
    if colgen.suits(evaluator, run):
        return colgen.plan_columns(evaluator, clock.rest(), first)
    return _anneal(evaluator, run, clock, first, steady=False)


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
        return self.stage(_IGA_SHARE, 1, seconds and max(1e-3, seconds - self.elapsed - reserve))


class _Deadline(Event):
    """Set when the run is stopped, or when its time has come."""

    def __init__(self, stop: Event, seconds: float) -> None:
        super().__init__()
        self._stop, self._until = stop, perf_counter() + seconds

    def is_set(self) -> bool:
        return self._stop.is_set() or perf_counter() > self._until


def _first_plan(evaluator: Evaluator, run: Run, clock: _Clock) -> Plan:
    """The IGA's, or the plan to improve if that is better."""
    part = clock.stage(0, _IGA_SHARE, run.seconds and run.seconds * _IGA_SHARE)
    if run.seconds is not None:
        part = replace(part, stop=_Deadline(run.stop, run.seconds * _IGA_LIMIT))
    generations = run.iterations and min(run.iterations, evaluator.settings.iga.generations)
    return plan_iga(evaluator, replace(part, iterations=generations, steady=False)).charges


def _anneal(evaluator: Evaluator, run: Run, clock: _Clock, first: Plan, steady: bool) -> Found:
    began, kept = clock.elapsed, {id(charge) for charge in run.keep}
    before = evaluator.evaluate(in_running_order(first))
    drafts = [charge for charge in first if id(charge) not in kept]
    encoding = PlanEncoding(evaluator, run.keep, drafts, _change_price(before) if steady else 0)
    if encoding.is_settled():
        return Found(first, bound=before.cost)
    search = encoding.search()
    if search is None:
        _log.error("The first plan breaks a rule, so it is not improved.")
        return Found(first)
    rest = clock.rest(reserve=clock.elapsed - began)  # to turn the result into charges, and price it
    reported = -REPORT_EVERY

    def watch(fraction: float, best: float, current: float) -> None:
        nonlocal reported
        if clock.elapsed - reported >= REPORT_EVERY:
            reported, cost = clock.elapsed, min(best + encoding.fixed_cost, before.cost)
            rest.progress(Progress("Improving the plan", fraction, reported, cost, current + encoding.fixed_cost))

    winner = AnnealingPopulation(search, rest, _STEADY_START_FACTOR if steady else _START_FACTOR, watch).anneal()
    after = evaluator.evaluate(encoding.best_plan(winner))
    more = 0 if evaluator.settings.planning.charges is None else len(after.charges) - len(first)
    better = after if more > 0 or after.cost < before.cost else before
    return Found(better.charges, bound=better.cost if is_optimal(winner) else None)


def _change_price(report: Report) -> float:
    """`left_due` stays out of it: that is a penalty, and often far above every other cost."""
    cost = sum(value for term, value in report.terms.items() if term != "left_due")
    return _CHANGE_PRICE * cost / len(report.specs) or _LEAST_CHANGE_PRICE
