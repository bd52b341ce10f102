"""What the plan saves by waiting for cheap hours."""

from collections import defaultdict

from htcp_engine.project.execution.earliest import earliest_charges
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.energy import run_money


def early_bills(plan: ProjectState) -> dict[str, float]:
    """By furnace, the money for the same charges in the same order, run as early as they can."""
    evaluator, bills = plan.evaluator, defaultdict[str, float](float)
    for charge in earliest_charges(plan):
        bills[charge.furnace] += run_money(evaluator.load_of(charge), charge, evaluator.settings) or 0
    return bills
