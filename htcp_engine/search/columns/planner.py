"""Plans a problem whose times do not matter, and bounds one whose times do."""

from collections.abc import Sequence
from dataclasses import replace

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.columns.loading import Loading, loading_of
from htcp_engine.search.columns.placing import place, why_times_matter
from htcp_engine.search.columns.scheduler import Scheduler
from htcp_engine.search.columns.standings import PROVEN, Outlook, Standings
from htcp_engine.search.columns.watch import Watch
from htcp_engine.search.run import Found, Run


def suits(evaluator: Evaluator, run: Run) -> bool:
    """Whether loads can be chosen alone, and then put on the furnaces at their earliest times."""
    return not (run.steady and run.start_from) and why_times_matter(evaluator, run.keep) is None


def plan_columns(evaluator: Evaluator, run: Run, start: tuple[Charge, ...]) -> Found:
    """For a problem that `suits`. `start` holds the kept charges, and the plan is never worse."""
    watch = Watch(run)
    loading = loading_of(evaluator, run.keep)
    standings = standings_from(loading, run, start)
    search(loading, standings, run, watch)
    return finish(evaluator, run, loading, standings.outlook(), start)


def standings_from(loading: Loading, run: Run, start: Sequence[Charge]) -> Standings:
    standings, kept = Standings(loading), set(run.keep)
    for index, packing in enumerate(loading.packings([charge for charge in start if charge not in kept])):
        standings.offer(index, packing)
    return standings


def search(loading: Loading, standings: Standings, run: Run, watch: Watch) -> None:
    def figures() -> tuple[float, float]:
        outlook = standings.outlook()
        return outlook.cost, outlook.bound

    watch.reserve = 2 * watch.elapsed
    S = Scheduler(loading, standings, run, watch)
    workers = [S.work] * (max(1, run.threads) if watch.timed else 1)
    watch.attend(workers, "Improving the loads", figures)
    import os
    if os.environ.get("SPENT"):
        for (g, k), (_, tasks) in sorted(S._jobs.items()):
            print(f"  g{g} k{k} {standings.floors[g][k]:.3f} {standings.costs[g][k]:.3f}", [round(t.spent, 2) for t in tasks])


def finish(evaluator: Evaluator, run: Run, loading: Loading, outlook: Outlook, start: tuple[Charge, ...]) -> Found:
    """Times the loads. The evaluator has the last word on whether they are sound, and better than `start`."""
    start = start or run.keep
    before = evaluator.evaluate(start)
    after = evaluator.evaluate(place(evaluator, run.keep, loading.groups, outlook.packings))
    more = 0 if loading.wanted is None else len(after.charges) - len(start)
    better = more > 0 or (more == 0 and after.cost < before.cost)
    report = after if better and len(after.breaches) <= len(before.breaches) else before
    if loading.wanted is not None and len(report.charges) < len(run.keep) + sum(len(p.columns) for p in outlook.packings):
        return Found(report.charges)  # the bound is for plans with more charges
    return Found(report.charges, report.cost if report.cost - outlook.bound <= PROVEN * report.cost else outlook.bound)


def lower_bound(evaluator: Evaluator, run: Run) -> float | None:
    return None
