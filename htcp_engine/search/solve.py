"""The one way in to every planning method. numba and HiGHS are imported only when it is called."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from threading import Event

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, all_on_clock
from htcp_engine.model.problem import Problem
from htcp_engine.rules.constraints import ROUTE_RULES
from htcp_engine.rules.energy import prices_run_out
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.heat import limits_not_kept
from htcp_engine.rules.report import Report
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.rules.settling import short_of_heat
from htcp_engine.rules.spec import Spec
from htcp_engine.search.construct.advancing import advance_full_loads
from htcp_engine.search.construct.cheap_hours import time_again, time_for_cheap_hours, without_needless_timers
from htcp_engine.search.construct.deferring import defer_light_charges
from htcp_engine.search.construct.presolve import Presolved, presolve
from htcp_engine.search.construct.repair import new_breaches, repair
from htcp_engine.search.construct.required_steps import book_required
from htcp_engine.search.layouts import laid_out, mended_layouts, use_compiled_packer, with_layouts
from htcp_engine.search.run import METHODS, Found, Kernels, Method, Progress, Run, usable_cores
from htcp_engine.search.support import require_support
from htcp_engine.search.warm import load_all, load_method, uncompiled
from htcp_engine.text.message import Message, plural
from htcp_engine.text.translation import tr

DEFAULT_SECONDS = 10
MOST_THREADS = 256
MOST_ITERATIONS = 10**12

_PREPARING_SHARE = 0.8  # of the time, at most: keeping the rules comes before a low cost
_TIMING_SHARE, _TIMING_SECONDS = 0.1, 1  # by so much, moving the plan into cheap hours may overrun the time
_PROOF_TOLERANCE = 1e-6
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Solution:
    method: Method
    seed: int
    seconds: float  # spent searching
    report: Report
    bound: float | None = None  # no plan that holds the kept charges costs less
    messages: tuple[str, ...] = ()  # the notices in English, as the commands print them
    stopped: bool = False
    notices: tuple[Message, ...] = ()
    awaits: tuple[Kernels, ...] = ()  # if any, this is only the constructed plan: see `may_compile`

    @property
    def charges(self) -> tuple[Charge, ...]:
        """In running order."""
        return self.report.charges

    @property
    def cost(self) -> float:
        return self.report.cost

    @property
    def proven(self) -> bool:
        """Whether no plan is better."""
        return self.bound is not None and self.cost - self.bound <= _PROOF_TOLERANCE * max(1, abs(self.cost))


def solve(
    problem: Problem,
    method: Method = "hybrid",
    *,
    seed: int = 0,
    seconds: float | None = None,
    iterations: int | None = None,
    threads: int | None = None,
    keep: Sequence[Charge] = (),
    start_from: Sequence[Charge] = (),
    steady: bool = False,
    fallback: Sequence[Charge] = (),
    stop: Event | None = None,
    progress: Callable[[Progress], None] | None = None,
    may_compile: bool = True,
    specs: Mapping[str, Spec] | None = None,
) -> Solution:
    """Plan the problem round the charges of `keep`, which come back as they are, with a layout on a hearth.

    With `iterations` and no `seconds`, a seed always gives the same plan. With neither, `hybrid` and `exact` take ten
    seconds, and `iga` and `ga` run their generations. `start_from` is a plan to improve, and may be stale; with
    `steady` it changes only for a real gain. `fallback` is a plan to use only if no other way is found to serve the
    routes of the kept charges, or to give them the heat that they count on. Setting `stop` gives the best plan so far.

    Without `may_compile`, a hybrid whose kernels are not compiled yet gives its first plan at once. `specs` saves time
    where the caller has an `Evaluator` of the problem.
    """
    _check(method, seconds, iterations, threads)
    stop, progress = stop or Event(), progress or (lambda progress: None)
    if seconds is None and iterations is None and method in ("hybrid", "exact"):
        seconds = DEFAULT_SECONDS
    plan = load_method(method, stop, progress)
    has_hearths = any(furnace.hearth_mm for furnace in problem.settings.furnaces)
    may_pack = has_hearths and (may_compile or not uncompiled(["genetic"])) and load_all(["genetic"], stop, progress)
    began = time.perf_counter()
    zone = problem.settings.planning.time_zone
    keep, start_from, fallback = (all_on_clock(charges, zone) for charges in (keep, start_from, fallback))
    evaluator, keep = Evaluator(problem, specs), in_running_order(keep)
    if may_pack:
        use_compiled_packer(evaluator, (*keep, *start_from))
    mended = mended_layouts(evaluator, keep)
    keep, start_from = laid_out(evaluator, keep), laid_out(evaluator, start_from)

    def hurry() -> bool:
        return stop.is_set() or time.perf_counter() - began > _PREPARING_SHARE * (seconds or math.inf)

    presolved, start_from = _prepare(evaluator, keep, start_from, fallback, hurry)
    asked_seconds = seconds
    if seconds is not None:
        seconds = max(seconds - (time.perf_counter() - began), seconds / 10)
    threads = threads or usable_cores()
    run = Run(
        seed, seconds, iterations, threads, presolved.keep, presolved.required, start_from, steady, stop, progress
    )
    require_support(method, presolved.evaluator.problem)
    awaits: tuple[Kernels, ...] = ()
    if method == "hybrid" and plan:
        from htcp_engine.search.hybrid import kernels_for, plan_first

        wanted, loading = kernels_for(presolved.evaluator, run), time.perf_counter()
        if not may_compile and (awaits := uncompiled(wanted)):
            plan = plan_first
        else:
            load_all(wanted, stop, progress)
            began += time.perf_counter() - loading
    if plan is None or stop.is_set():
        found = Found((*presolved.keep, *(start_from or presolved.required)))
    else:
        found = plan(presolved.evaluator, run)
    report = with_layouts(evaluator, _guarded(evaluator, presolved, found.charges), keep)
    report = without_needless_timers(evaluator, report, keep)
    if method == "hybrid":
        report = defer_light_charges(evaluator, report if steady else advance_full_loads(evaluator, report), steady)
    until = began + (1 + _TIMING_SHARE) * (asked_seconds or math.inf) + _TIMING_SECONDS

    def overrun() -> bool:
        return stop.is_set() or time.perf_counter() > until

    if steady and start_from:
        report = time_again(evaluator, report, keep, start_from, overrun)
    else:
        report = time_for_cheap_hours(evaluator, report, keep, overrun)
    shortfall = _count_messages(problem.settings.planning.charges, len(report.charges))
    notices = (
        *presolved.messages(report),
        *mended,
        *found.messages,
        *shortfall,
        *limits_not_kept(report.loads, problem.settings.units),
        *prices_run_out(problem.settings, report.charges),
    )
    messages = tuple(
        dict.fromkeys(
            tr("WARNING: {text}", text=notice.text) if notice.severity == "alarm" else notice.text for notice in notices
        )
    )
    # A bound holds only for the problem that the method saw, and for the charges that the caller kept.
    same = presolved.evaluator is evaluator and len(presolved.keep) == len(keep)
    bound = _checked_bound(found.bound, report.cost) if same else None
    return Solution(method, seed, time.perf_counter() - began, report, bound, messages, stop.is_set(), notices, awaits)


def _check(method: str, seconds: float | None, iterations: int | None, threads: int | None) -> None:
    if method not in METHODS:
        raise InputError(
            tr('There is no method called "{method}": use {methods:list}.', method=method, methods=METHODS)
        )
    if seconds is not None and not 0 < seconds < math.inf:
        raise InputError(tr("The seconds to search must be a number above 0."))
    if iterations is not None and not 1 <= iterations <= MOST_ITERATIONS:
        raise InputError(tr("The iterations must be from 1 to {most:,}.", most=MOST_ITERATIONS))
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise InputError(tr("The threads must be from 1 to {most}.", most=MOST_THREADS))


def _prepare(
    evaluator: Evaluator,
    keep: Sequence[Charge],
    stale: Sequence[Charge],
    fallback: Sequence[Charge],
    hurry: Callable[[], bool],
) -> tuple[Presolved, tuple[Charge, ...]]:
    """What the method must keep, and a valid plan for it to start from: see `Run`."""
    kept = {(charge.furnace, charge.loaded, charge.pieces) for charge in keep}
    stale = stale or (fallback if short_of_heat(evaluator, keep) else ())
    stale = [charge for charge in stale if (charge.furnace, charge.loaded, charge.pieces) not in kept]
    drafts = repair(evaluator, keep, stale)
    known = drafts or (repair(evaluator, keep, fallback) if keep and evaluator.followers else ())
    presolved = presolve(evaluator, keep, book_required(evaluator, keep, known, hurry))
    if not stale or not evaluator.followers:
        return presolved, drafts if presolved.evaluator is evaluator else repair(
            presolved.evaluator, presolved.keep, stale
        )
    if presolved.evaluator is not evaluator or len(presolved.keep) > len(keep):
        drafts = repair(presolved.evaluator, presolved.keep, stale)
    breaches = presolved.evaluator.evaluate(in_running_order((*presolved.keep, *drafts))).breaches
    if any(breach.kind in ROUTE_RULES for breach in breaches):
        drafts = (*presolved.required, *repair(presolved.evaluator, (*presolved.keep, *presolved.required), stale))
    return presolved, in_running_order(drafts)


def _guarded(evaluator: Evaluator, presolved: Presolved, charges: Sequence[Charge]) -> Report:
    """The last guard: whatever a method returns, the plan breaks no rule that the kept and required charges do not."""
    report = evaluator.evaluate(presolved.restored(charges))
    breaches = new_breaches(report, presolved.report)
    if breaches and all(breach.kind not in ROUTE_RULES for breach in breaches):
        breaches = new_breaches(report, presolved.report, evaluator.evaluate(in_running_order(presolved.originals)))
    asked = evaluator.settings.planning.charges
    too_many = asked is not None and len(report.charges) > max(asked, len(presolved.report.charges))
    if not breaches and not too_many:
        return report
    _log.error("A method's plan was mended: %s", breaches[:3] or "it had too many charges")
    staying = presolved.report.charges
    drafts = [charge for charge in report.charges if charge not in staying]
    return evaluator.evaluate(in_running_order((*staying, *repair(evaluator, staying, drafts))))


def _checked_bound(bound: float | None, cost: float) -> float | None:
    """A bound above the cost of a real plan is wrong, and proves nothing."""
    if bound is not None and bound - cost > _PROOF_TOLERANCE * max(1, cost):
        _log.error("A method's lower bound, %s, is above its plan's cost, %s", bound, cost)
        return None
    return None if bound is None else min(bound, cost)


def _count_messages(asked: int | None, made: int) -> Iterator[Message]:
    if asked is not None and made > asked:
        yield plural(
            "plan.more_charges",
            "The settings ask for {count:,} charge, but the kept ones and their routes take {made:,}.",
            "The settings ask for {count:,} charges, but the kept ones and their routes take {made:,}.",
            count=asked,
            made=made,
        )
    elif asked is not None and made < asked:
        yield plural(
            "plan.fewer_charges",
            "The settings ask for {count:,} charge, but only {made:,} could be made.",
            "The settings ask for {count:,} charges, but only {made:,} could be made.",
            count=asked,
            made=made,
        )
