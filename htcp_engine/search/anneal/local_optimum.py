"""The hybrid's last step: descends from a plan until no simple change improves it."""

import math
from time import perf_counter

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.descent import improve
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.population import MOVES_PER_ITERATION
from htcp_engine.search.run import Run

_MOST_SHARE = 0.08  # of the time
_SECONDS, _SECONDS_PER_LINE = 0.05, 0.0005  # enough for a few sweeps
_ENCODING_PER_LINE = 1e-4  # seconds, with decoding
_TRIES = 2000  # between two looks at Stop and the clock
_LEAST_TRIES = 100_000  # where iterations are counted


def descent_seconds(lines: int, seconds: float) -> float:
    """How much of a search's time to keep for `descend`. None, where it would hardly get beyond encoding the plan."""
    kept = min(_MOST_SHARE * seconds, _SECONDS + _SECONDS_PER_LINE * lines)
    return kept if kept > 2 * _ENCODING_PER_LINE * lines else 0.0


def descend(evaluator: Evaluator, run: Run, plan: tuple[Charge, ...]) -> tuple[Charge, ...]:
    """A plan that costs no more, with the kept charges. It ends early at the run's limit, or on Stop."""
    if run.stop.is_set() or (run.seconds or math.inf) < _ENCODING_PER_LINE * len(evaluator.specs):
        return plan
    began, kept = perf_counter(), {id(charge) for charge in run.keep}
    encoding = PlanEncoding(evaluator, run.keep, [charge for charge in plan if id(charge) not in kept])
    if encoding.is_settled() or (search := encoding.search()) is None:
        return plan
    until = began + (run.seconds or math.inf) - (perf_counter() - began)  # decoding takes about as long as encoding
    most_tries = max(_LEAST_TRIES, (run.iterations or math.inf) * MOVES_PER_ITERATION)
    subject = changes = before_sweep = 0
    while not run.stop.is_set() and perf_counter() < until and search.context.stamp < most_tries:
        subject, made = improve(search, subject, _TRIES)
        changes += made
        if not subject and not made and changes == before_sweep:
            break
        before_sweep = before_sweep if subject else changes
    return encoding.best_plan(search) if changes else plan
