"""How far the dates that are estimated for lines beyond the plan lie from those that a season then brings."""

from statistics import fmean, quantiles

from htcp_engine.explain.estimate import estimated_ends
from htcp_engine.rules.evaluator import Evaluator
from tests.benchmarks.foundry import DAY

HEADINGS = "Estimates", "Mean error", "Bias", "Nine in ten within"


def day_after_the_plan(evaluator, report):
    return dict.fromkeys(report.waiting, evaluator.horizon + DAY)


def due_date(evaluator, report):
    return {name: max(evaluator.horizon, report.specs[name].due or evaluator.horizon) for name in report.waiting}


ESTIMATORS = {"HTCP": estimated_ends, "The day after the plan": day_after_the_plan, "Its due date": due_date}


class Estimates:
    """Those made before `until` count, so that the rest of the season can bear them out."""

    def __init__(self, until):
        self._until, self._made = until, {name: [] for name in ESTIMATORS}
        self._out = {}

    def planned(self, problem, report):
        if problem.start < self._until:
            evaluator = Evaluator(problem)
            for name, estimator in ESTIMATORS.items():
                ends = estimator(evaluator, report)
                last_steps = (ends.keys() & report.waiting_not_held) - evaluator.followers.keys()
                self._made[name] += [(line, ends[line]) for line in last_steps]

    def ended(self, left, ends, last_moment):
        """A line that is not done by the season's end counts as done then."""
        self._out = {
            name: last_moment if line.quantity else max(end for end, _ in ends[name]) for name, line in left.items()
        }

    def cells(self, estimator):
        """A bias above 0 means that the estimates were too late."""
        errors = [(end - self._out[line]) / DAY for line, end in self._made[estimator]]
        if len(errors) < 2:
            return [f"{len(errors)}", "–", "–", "–"]
        sizes = [abs(error) for error in errors]
        days = f"{fmean(sizes):.1f}", f"{fmean(errors):+.1f}", f"{quantiles(sizes, n=10)[-1]:.1f}"
        return [f"{len(errors):,}", *(f"{figure} days" for figure in days)]
