"""On a small book a planner can see the best plan, so the hybrid must find it."""

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.objective import TERMS
from htcp_engine.search.solve import solve
from htcp_engine.search.support import ANNEALING
from tests.brute_force import best_timed_report
from tests.makers import furnace, line, problem, settings
from tests.problems import random_problem

SEEDS, ITERATIONS = range(120), 400
MOST_PIECES = 5


def tiny_problem(seed):
    """The first from its seed on that has a choice to make, and few enough plans to try them all."""
    for attempt in range(1000):
        asked = random_problem(1000 * seed + attempt, most_lines=4, most_pieces=3, hearth=seed % 4 == 0)
        pieces = sum(one.quantity for one in asked.lines)
        if 3 <= pieces <= MOST_PIECES + 1 - len(asked.settings.furnaces) // 2:
            cost = asked.settings.cost
            return replace(asked, settings=replace(asked.settings, cost=replace(cost, waiting=max(cost.waiting, 20))))
    raise AssertionError("No problem is small enough.")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_hybrid_matches_brute_force(seed):
    asked = tiny_problem(seed)

    best, found = best_timed_report(asked), solve(asked, iterations=ITERATIONS, seed=seed, threads=1)

    if best is None:
        assert found.messages
    else:
        assert found.report.breaches == ()
        more = len(found.charges) - len(best.charges) if asked.settings.planning.charges else 0
        assert more > 0 or (more == 0 and found.cost <= best.cost + 1e-9)


def test_those_problems_use_every_rule_and_cost_term_that_the_annealer_knows():
    problems = [tiny_problem(seed) for seed in SEEDS]
    known = [*(RULES[name] for name in ANNEALING.rules), *(TERMS[name] for name in ANNEALING.terms)]
    assert [one.id for one in known if not any(map(one.active, problems))] == []


@pytest.mark.parametrize(
    ("pieces", "kg", "least"), [(14, 400, 2500), (11, 500, 2400), (21, 400, 2800), (41, 100, 2000)]
)
@pytest.mark.parametrize("in_lines", [1, 2])
def test_a_full_charge_gives_up_pieces_so_that_the_rest_reach_the_minimum_load(pieces, kg, least, in_lines):
    lines = [line(f"L{n}", kg, quantity=(pieces + n) // in_lines, days=2) for n in range(in_lines)]
    shop = settings(furnace("F1", 4000, min_load_kg=least), cost=Cost(left_due=30, late_per_day=1), horizon_days=7)
    assert solve(problem(lines, shop), iterations=ITERATIONS, threads=1).report.waiting == {}


def test_the_steps_of_a_route_are_shared_out_alike():
    harden = line("H", 400, cooling="oil", quantity=14, days=4)
    temper = line("T", 400, 600, quantity=14, days=4, after="H", gap_max_h=8)
    shop = settings(furnace("F1", 4000, min_load_kg=2500), cost=Cost(left_due=30), horizon_days=7)
    found = solve(problem([harden, temper], shop), iterations=ITERATIONS, threads=1)
    assert [charge.pieces[0].quantity for charge in found.charges] == [7] * 4
