"""Plans a problem whose times do not matter."""

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.timetable import in_running_order
from htcp_engine.search.colgen.goal import Jobs
from htcp_engine.search.colgen.jobs import hybrid_jobs
from htcp_engine.search.colgen.loading import loading_of
from htcp_engine.search.colgen.placing import place, why_times_matter
from htcp_engine.search.colgen.scheduler import Scheduler
from htcp_engine.search.colgen.standings import Outlook, Standings
from htcp_engine.search.colgen.watch import Watch
from htcp_engine.search.run import Found, Run


def suits(evaluator: Evaluator, run: Run) -> bool:
    """Whether loads can be chosen alone, and then put on the furnaces at their earliest times."""
    return not (run.steady and run.start_from) and why_times_matter(evaluator, run.keep) is None


def plan_columns(evaluator: Evaluator, run: Run, start: tuple[Charge, ...], jobs: Jobs = hybrid_jobs) -> Found:
    """For a problem that `suits`. `start` holds the kept charges, and the plan is never worse."""
    watch = Watch(run)
    standings, kept = Standings(loading_of(evaluator, run.keep)), set(run.keep)
    for index, packing in enumerate(standings.loading.packings([charge for charge in start if charge not in kept])):
        standings.offer(index, packing)
    scheduler = Scheduler(standings, jobs, run, watch)
    watch.attend(scheduler.work, standings.outlook)
    return _finish(evaluator, run, standings, standings.outlook(), start)


def _finish(evaluator: Evaluator, run: Run, standings: Standings, outlook: Outlook, start: tuple[Charge, ...]) -> Found:
    """Times the loads. The evaluator has the last word on whether they are sound, and better than `start`."""
    loading = standings.loading
    before = evaluator.evaluate(in_running_order(start))
    after = evaluator.evaluate(place(evaluator, run.keep, loading.groups, outlook.packings))
    more = 0 if loading.wanted is None else len(after.charges) - len(start)
    better = more > 0 or (more == 0 and after.cost < before.cost)
    report = after if better and len(after.breaches) <= len(before.breaches) else before
    chosen = len(run.keep) + sum(len(packing.columns) for packing in outlook.packings)
    if loading.wanted is not None and len(report.charges) < chosen:
        return Found(report.charges)  # the bound is for plans with more charges
    return Found(report.charges, outlook.bound)
