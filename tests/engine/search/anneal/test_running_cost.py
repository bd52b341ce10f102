"""The annealer keeps its own cost and its own reading of the rules. The evaluator must agree with both."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.loop import anneal
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.replica import clone, copy_plan
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.solve import solve
from tests.problems import Dice, random_problem

MOVES = 400


def begun(asked, seed):
    """A search from the IGA's plan, of which every other seed pins some charges."""
    dice, first = Dice(seed), solve(asked, "iga", iterations=2, threads=1).charges
    keep = [replace(charge, state="pinned") for charge in first if seed % 2 and dice.chance(0.4)]
    drafts = [charge for charge in first if replace(charge, state="pinned") not in keep]
    encoding = PlanEncoding(Evaluator(asked), keep, drafts)
    return encoding, clone(encoding.search(), new_random(seed))


def wander(search, temperature):
    """Anneal, and make the plan that it ends on count as its best, however dear."""
    going = np.zeros(1, bool)
    anneal(search, MOVES, temperature, going)
    search.best.cost = math.inf
    anneal(search, 0, temperature, going)


def assert_agrees(asked, encoding, search):
    report = Evaluator(asked).evaluate(encoding.best_plan(search))
    assert report.breaches == ()
    assert encoding.fixed_cost + search.best.cost + search.best.cost_error == pytest.approx(report.cost, rel=1e-9)


@pytest.mark.parametrize("seed", range(200))
def test_every_plan_on_the_way_keeps_the_rules_and_costs_what_the_evaluator_says(seed):
    asked = random_problem(seed, most_lines=20, through=False)
    encoding, search = begun(asked, seed)
    for temperature in (30.0, 2.0, 0.0):
        wander(search, temperature)
        assert_agrees(asked, encoding, search)


@pytest.mark.parametrize("seed", range(40))
def test_small_terms_survive_the_coming_and_going_of_huge_ones(seed):
    asked, dice = random_problem(seed, through=False), Dice(seed)
    weights = {name: dice.choice([0, 1e-3, 1, 1e15]) for name in Cost.__struct_fields__}
    if asked.settings.planning.horizon_days is None:
        weights |= {"late_per_day": 0, "late_line": 0, "left_due": 0}
    asked = replace(asked, settings=replace(asked.settings, cost=Cost(**weights)))
    encoding, search = begun(asked, seed)
    for temperature in (1e16, 1.0, 0.0):
        wander(search, temperature)
    assert_agrees(asked, encoding, search)


@pytest.mark.parametrize("seed", range(20))
def test_a_replica_goes_on_from_a_copy_of_anothers_plan(seed):
    asked = random_problem(seed, most_lines=20, through=False)
    encoding, cool = begun(asked, seed)
    hot = clone(cool, new_random(seed, 1))
    for source, target, temperature in ((cool, hot, 0.0), (hot, cool, 30.0), (cool, hot, 0.0)):
        wander(source, temperature)
        copy_plan(source, target)
        wander(target, 30.0)
        assert_agrees(asked, encoding, target)
