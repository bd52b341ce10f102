"""The constructed plan: the cheapest that list scheduling gives with a few priority rules. It needs no compiler."""

import logging
import math
from collections.abc import Sequence
from time import perf_counter
from typing import NamedTuple

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.construct.backlog import Backlog, Jobs, PriorityRule
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.dispatching import Dispatcher
from htcp_engine.search.construct.repair import new_breaches
from htcp_engine.search.run import REPORT_EVERY, Progress, Run
from htcp_engine.text.translation import tr

# In each list, the rule that does best on large books stands first.
_BY_DUE_DATE = (
    PriorityRule(by_clock=True, look_ahead_h=24, far_weight=0.01),
    PriorityRule(by_clock=True, look_ahead_h=72, far_weight=0.3),
    PriorityRule(by_clock=True, look_ahead_h=36, far_weight=0.03, by_density=0.5),
    PriorityRule(by_clock=True, look_ahead_h=150, far_weight=0.1, by_density=0.7, mismatch=3),
    PriorityRule(by_clock=True),
    PriorityRule(by_clock=True, look_ahead_h=48, far_weight=0.05, by_density=0, heavy_first=1),
)
_BY_PACKING = (
    PriorityRule(by_density=0.5, heavy_first=1, mismatch=30),
    PriorityRule(by_density=0, heavy_first=1, coolest_first=True),
    PriorityRule(),
    PriorityRule(mismatch=100, coolest_first=True),
    PriorityRule(mismatch=100),
    PriorityRule(by_density=0.5, heavy_first=1),
)
_BREADTH = 4  # see `Dispatcher`
_LARGE_BOOK = 3000  # lines: it gets half the breadth
_WORK = 130_000  # jobs looked at, by all rules together: about a second
_WORK_OF_A_JOB = 6  # to queue it, and to price the plan
_TWO_RULES = 10_000  # lines: up to here, packing gets two rules at least, since each fails on some weights
_LEAST_SECONDS = 2  # for the first rule, however short the run
_SHARE, _QUICK_SECONDS = 0.1, 0.2  # of the run's time, or so long: no further rule is begun after that
_LEAST_SHARE = 0.4  # of the run's time, for the first rule, however long it took to sort the jobs

_log = logging.getLogger(__name__)


class Constructed(NamedTuple):
    report: Report  # on the whole plan, with the kept charges
    is_whole: bool  # False if the time ran out first


def construct(evaluator: Evaluator, run: Run) -> Constructed:
    """Never worse than `start_from`. Without `seconds`, it depends on nothing but the problem and the run's charges."""
    began, seconds = perf_counter(), run.seconds or math.inf
    base = evaluator.evaluate(in_running_order((*run.keep, *run.required)))
    best = evaluator.evaluate(in_running_order((*run.keep, *run.start_from))) if run.start_from else base
    jobs, until, reported = Jobs(evaluator), math.inf, began

    def hurry() -> bool:
        nonlocal reported
        if (now := perf_counter()) - reported >= REPORT_EVERY:
            reported = now
            run.progress(Progress(tr("Making a first plan"), min(1, (now - began) / seconds), now - began))
        return now > until or run.stop.is_set()

    for spec in evaluator.specs.values():
        jobs.add(spec)
        if not len(jobs.all) % 100 and hurry():
            return Constructed(best, is_whole=False)
    breadth, work = _BREADTH // (1 + (len(jobs.all) > _LARGE_BOOK)), 0
    for tried, rule in enumerate(_rules(jobs), 1):
        booking = Booking(evaluator, base.charges)
        dispatcher = Dispatcher(Backlog(jobs, booking, rule), breadth, hurry)
        if tried == 1:
            until = max(began + max(seconds, _LEAST_SECONDS), perf_counter() + _LEAST_SHARE * seconds)
        dispatcher.plan()
        hurried = hurry()
        report = evaluator.evaluate(in_running_order(booking.charges))
        if breaches := new_breaches(report, base):
            _log.error("A constructed plan breaks a rule: %s", breaches[:3])
        else:
            best = better_plan(evaluator, (best, report))
        work += dispatcher.work + _WORK_OF_A_JOB * len(jobs.all)
        enough = work + work / tried > _WORK or perf_counter() - began > max(_SHARE * seconds, _QUICK_SECONDS)
        if hurried or (enough and (tried > 1 or jobs.prices_lateness or len(jobs.all) > _TWO_RULES)):
            return Constructed(best, is_whole=tried > 1 or not hurried)
    return Constructed(best, is_whole=True)


def better_plan(evaluator: Evaluator, reports: Sequence[Report]) -> Report:
    """The first of the cheapest. Where a number of charges is asked for, coming nearer to it counts first.

    Before that come the rules, which may differ in whether a kept charge gets the heat that it counts on.
    """
    asked = evaluator.settings.planning.charges or 0
    return min(reports, key=lambda report: (len(report.breaches), max(0, asked - len(report.charges)), report.cost))


def _rules(jobs: Jobs) -> Sequence[PriorityRule]:
    if jobs.prices_lateness:
        return (*_BY_DUE_DATE, *_BY_PACKING[:2])
    if not jobs.has_horizon and not jobs.evaluator.followers:
        return _BY_PACKING
    # Time may run short, or it may not.
    return [rule._replace(by_clock=by_clock) for by_clock in (True, False) for rule in _BY_PACKING]
