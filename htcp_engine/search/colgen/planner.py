"""Plans a problem whose times do not matter."""

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.colgen.decomposition import decompose
from htcp_engine.search.colgen.incumbents import Incumbents, Snapshot
from htcp_engine.search.colgen.jobs import hybrid_jobs
from htcp_engine.search.colgen.monitor import SearchMonitor
from htcp_engine.search.colgen.placing import lack_of_time, place
from htcp_engine.search.colgen.scheduler import Scheduler
from htcp_engine.search.colgen.subproblem import Jobs
from htcp_engine.search.run import Found, Run
from htcp_engine.search.support import COLUMN_GENERATION


def suits(evaluator: Evaluator, run: Run) -> bool:
    """Whether loads can be chosen alone, and then put on the furnaces at their earliest times."""
    if (run.steady and run.start_from) or COLUMN_GENERATION.lacks(evaluator.problem):
        return False
    return not lack_of_time(evaluator, run.keep)


def plan_columns(evaluator: Evaluator, run: Run, start: tuple[Charge, ...], jobs: Jobs = hybrid_jobs) -> Found:
    """For a problem that `suits`. `start` holds the kept charges, and the plan is never worse."""
    monitor = SearchMonitor(run)
    incumbents, kept = Incumbents(decompose(evaluator, run.keep)), set(run.keep)
    for index, packing in enumerate(
        incumbents.decomposition.packings([charge for charge in start if charge not in kept])
    ):
        incumbents.offer(index, packing)
    scheduler = Scheduler(incumbents, jobs, run, monitor)
    monitor.run_workers(scheduler.work, incumbents.snapshot)
    return _finish(evaluator, run, incumbents, incumbents.snapshot(), start)


def _finish(
    evaluator: Evaluator, run: Run, incumbents: Incumbents, snapshot: Snapshot, start: tuple[Charge, ...]
) -> Found:
    """Time the loads. They replace `start` only if the evaluator finds them feasible and better."""
    decomposition = incumbents.decomposition
    before = evaluator.evaluate(in_running_order(start))
    after = evaluator.evaluate(place(evaluator, run.keep, decomposition.groups, snapshot.packings))
    more = 0 if decomposition.wanted is None else len(after.charges) - len(start)
    better = more > 0 or (more == 0 and after.cost < before.cost)
    report = after if better and len(after.breaches) <= len(before.breaches) else before
    chosen = len(run.keep) + sum(len(packing.columns) for packing in snapshot.packings)
    if decomposition.wanted is not None and len(report.charges) < chosen:
        return Found(report.charges)  # the bound is for plans with more charges
    return Found(report.charges, snapshot.bound)
