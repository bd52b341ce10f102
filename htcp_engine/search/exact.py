"""The article's integer programme, on HiGHS. See docs/method.md.

Two formulations race on each subproblem: the article's compact one, with a variable for each line and central casting,
and its Dantzig-Wolfe reformulation, with a variable for each whole load, which is far tighter.
"""

from collections.abc import Generator

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.colgen.column_generation import generate_columns
from htcp_engine.search.colgen.compact import SlotType, slot_types, solve_compact
from htcp_engine.search.colgen.placing import lack_of_time
from htcp_engine.search.colgen.planner import plan_columns
from htcp_engine.search.colgen.subproblem import Steps, Subproblem
from htcp_engine.search.run import Found, Run
from htcp_engine.search.support import refusal

_MOST_VARIABLES = 3_000  # of the compact form; beyond it, HiGHS goes for seconds without a look at Stop
_LEAST_GAP_SHARE = 0.01
_TOLERANCES = (1e-6, 1e-9)  # the first is HiGHS's own, and may let a load be a gram too heavy


def plan_exact(evaluator: Evaluator, run: Run) -> Found:
    if feature := lack_of_time(evaluator, run.keep):
        raise refusal("exact", feature)
    return plan_columns(evaluator, run, (*run.keep, *run.start_from), _jobs)


def _jobs(subproblem: Subproblem) -> list[tuple[Steps, float]]:
    return [(compact_form(subproblem), 1), (generate_columns(subproblem, subproblem.offer, _LEAST_GAP_SHARE), 1)]


def compact_form(subproblem: Subproblem) -> Steps:
    """Solve the article's own formulation."""
    yield from subproblem.first_packing()
    types = slot_types(subproblem.group, subproblem.count, _MOST_VARIABLES, relaxed=False)
    if types is None:
        return
    for tolerance in _TOLERANCES:
        # HiGHS's precision is relative to the cutoff, so a much better packing needs a run of its own.
        while (yield from _improve(subproblem, types, tolerance)):
            pass


def _improve(subproblem: Subproblem, types: list[SlotType], tolerance: float) -> Generator[None, None, bool]:
    before = subproblem.upper_bound
    yield from solve_compact(subproblem, types, subproblem.offer, relaxed=False, mip_feasibility_tolerance=tolerance)
    return subproblem.upper_bound < before
