"""The article's integer programme, on HiGHS. See docs/method.md.

There is one for each group and number of charges, and two forms of it race: the article's own, with a variable for
each line and central casting, and the same programme with a variable for each whole load, which is far tighter.
"""

from collections.abc import Generator

from htcp_engine.errors import InputError
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.colgen.generating import generating
from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.placing import why_times_matter
from htcp_engine.search.colgen.planner import plan_columns
from htcp_engine.search.colgen.slots import Setting, settings_of, solve_slots
from htcp_engine.search.run import Found, Run

_MOST_VARIABLES = 3_000  # of the article's form. Beyond it, HiGHS goes for seconds without a look at Stop
_LEAST_SHARE = 0.01
_TOLERANCES = (1e-6, 1e-9)  # the first is HiGHS's own, and may let a load be a gram too heavy


def plan_exact(evaluator: Evaluator, run: Run) -> Found:
    if feature := why_times_matter(evaluator, run.keep) or _energy(evaluator):
        raise InputError(f"The exact method can't express {feature}. Use the hybrid method.")
    return plan_columns(evaluator, run, (*run.keep, *run.start_from), _jobs)


def _energy(evaluator: Evaluator) -> str | None:
    settings = evaluator.settings
    priced = settings.cost.per_kwh and any(furnace.power_kw for furnace in settings.furnaces)
    return "the cost of energy (per_kwh)" if priced else None


def _jobs(goal: Goal) -> list[tuple[Steps, float]]:
    return [(by_lines(goal), 1), (generating(goal, goal.offer, _LEAST_SHARE), 1)]


def by_lines(goal: Goal) -> Steps:
    """The article's own form."""
    yield from goal.first_packing()
    settings = settings_of(goal.group, goal.count, _MOST_VARIABLES, rough=False)
    if settings is None:
        return
    for tolerance in _TOLERANCES:
        # HiGHS's precision is relative to the cost to beat, so a much better packing needs a run of its own.
        while (yield from _improve(goal, settings, tolerance)):
            pass


def _improve(goal: Goal, settings: list[Setting], tolerance: float) -> Generator[None, None, bool]:
    before = goal.to_beat
    yield from solve_slots(goal, settings, goal.offer, rough=False, mip_feasibility_tolerance=tolerance)
    return goal.to_beat < before
