"""What the plan saves by waiting for cheap hours."""

from collections import defaultdict

from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.energy import run_money
from htcp_engine.rules.settling import as_early_as_possible


def early_bills(plan: ProjectState) -> dict[str, float]:
    """By furnace, the money for the same charges in the same order, run as early as they can. Fixed ones stay."""
    evaluator, bills = plan.evaluator, defaultdict[str, float](float)
    for charge in as_early_as_possible(evaluator, plan.project.charges):
        bills[charge.furnace] += run_money(evaluator.load_of(charge), charge, evaluator.settings) or 0
    return bills
