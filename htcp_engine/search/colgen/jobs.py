"""The hybrid method's jobs on one goal."""

from collections.abc import Callable

from htcp_engine.search.colgen.generating import generating
from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.group import Packing
from htcp_engine.search.colgen.polishing import Polishing
from htcp_engine.search.colgen.slots import settings_of, solve_slots

_GENERATING, _ROUGHING = 0.25, 0.3  # of the effort that polishing gets
_LEAST_SHARE = 0.3
_MOST_ROUGH_VARIABLES = 10_000


def hybrid_jobs(goal: Goal) -> list[tuple[Steps, float]]:
    polishing = Polishing(goal)
    return [
        (polishing.steps(), 1),
        (generating(goal, polishing.take, _LEAST_SHARE), _GENERATING),
        (_roughing(goal, polishing.take), _ROUGHING),
    ]


def _roughing(goal: Goal, take: Callable[[Packing], None]) -> Steps:
    """Where lines have many pieces, the rough programme gives a close floor, and the charges at each set point."""
    if goal.group.units.max() > 1:
        settings = settings_of(goal.group, goal.count, _MOST_ROUGH_VARIABLES, rough=True)
        if settings is not None:
            yield from solve_slots(goal, settings, take, rough=True, mip_max_nodes=100, mip_rel_gap=1e-4)
