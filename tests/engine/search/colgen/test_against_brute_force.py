"""Both methods on tiny random problems whose times do not matter, with kept charges and any weights."""

from random import Random

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.colgen import plan_columns, suits
from htcp_engine.search.colgen.decomposition import decompose
from htcp_engine.search.colgen.incumbents import Incumbents
from htcp_engine.search.colgen.local_search import LocalSearch
from htcp_engine.search.colgen.subproblem import Subproblem
from htcp_engine.search.exact import compact_form, plan_exact
from htcp_engine.search.run import Run
from tests.brute_force import best_report, timed
from tests.problems import random_charges, random_problem

WEIGHTS = (0, 0, 1e-9, 0.0002, 0.3, 3, 1e4, 1e9, 1e15)
TIMELESS = ("unused_per_tonne", "mismatch", "waiting", "left_due", "per_kwh", "split")


def case(seed, energy=True, most_lines=5, most_pieces=3):
    """One in three has extreme weights, and one in three keeps charges. Half have all that makes times harmless."""
    dice, timetable = Random(seed), seed % 2 == 1
    problem = random_problem(
        seed, most_lines=most_lines, most_pieces=most_pieces, timetable=timetable, hearth=False, through=False
    )
    shop, cost = problem.settings, problem.settings.cost
    if seed % 3 == 0:
        cost = Cost(**{name: dice.choice(WEIGHTS) for name in Cost.__struct_fields__})
    cost = replace(cost, left_due=cost.left_due * timetable, per_kwh=cost.per_kwh * energy)
    cost = Cost(**{name: getattr(cost, name) for name in TIMELESS})
    planning = replace(
        shop.planning, horizon_days=30_000 if timetable else None, hold_step_min=None, set_point_step_c=None
    )
    changeovers = tuple(replace(pair, cost=0) for pair in shop.changeovers)
    lines = [replace(x, after="", gap_min_h=0, gap_max_h=None) for x in problem.lines]
    if dice.random() < 0.5:
        lines = [replace(x, cooling="air", treatment="", family="") for x in lines]
    furnaces = tuple(replace(one, idle_cooling_c_per_h=None, heat_kept=0, hold_power_kw=None) for one in shop.furnaces)
    shop = replace(shop, cost=cost, planning=planning, changeovers=changeovers, furnaces=furnaces, equipment=())
    problem = replace(problem, lines=tuple(lines), settings=shop)
    return problem, random_charges(problem, seed, most=1) if dice.random() < 0.33 else ()


def hybrid(evaluator, run):
    return plan_columns(evaluator, run, run.keep)


def lines_form(evaluator, run):
    return plan_columns(evaluator, run, run.keep, lambda subproblem: [(compact_form(subproblem), 1)])


@pytest.mark.parametrize("method", [hybrid, plan_exact, lines_form])
@pytest.mark.parametrize("seed", range(45))
def test_the_plan_is_the_best_and_the_bound_proves_it(seed, method):
    problem, keep = case(seed, energy=method is hybrid)
    evaluator, run = Evaluator(problem), Run(seed=seed, iterations=30_000, keep=keep)
    assert suits(evaluator, run)

    found, best = method(evaluator, run), best_report(problem, keep)

    report = evaluator.evaluate(in_running_order(found.charges))
    assert not report.breaches
    assert all(charge in found.charges for charge in keep)
    assert problem.settings.planning.charges is None or len(report.charges) == len(best.charges)
    assert found.bound <= best.cost * (1 + 1e-12)
    assert report.cost == pytest.approx(best.cost, rel=1e-7, abs=1e-12)
    assert found.bound == pytest.approx(best.cost, rel=1e-7, abs=1e-12)


@pytest.mark.parametrize("seed", range(30))
def test_annealed_loads_keep_the_rules_and_cost_what_the_evaluator_says(seed):
    problem, keep = case(seed, most_lines=30, most_pieces=40)
    evaluator = Evaluator(problem)
    incumbents = Incumbents(decomposition := decompose(evaluator, keep))
    for index, bounds in enumerate(incumbents.lower_bounds):
        if count := min(len(bounds) - 1, 4):
            steps = LocalSearch(Subproblem(incumbents, index, count, seed)).steps()
            for _ in range(12):
                next(steps)

    packings = [best[max(best)] for best in incumbents.best]
    loads = [
        evaluator.load(group.furnace_names[column.furnace], group.pieces(column))
        for group, packing in zip(decomposition.groups, packings, strict=True)
        for column in packing.columns
    ]
    report = timed(evaluator, keep, loads)

    assert not report.breaches
    assert report.cost == pytest.approx(decomposition.fixed_cost + sum(packing.cost for packing in packings), rel=1e-9)
