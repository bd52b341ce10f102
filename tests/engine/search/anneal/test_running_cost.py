"""The annealer keeps its own cost and its own reading of the rules. The evaluator must agree with both."""

import math
from collections import Counter
from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.replica import clone, copy_plan
from htcp_engine.search.jit.random import new_random
from tests.annealing import assert_agrees, begun, first_plan, wander
from tests.makers import furnace, line, plan, problem, settings
from tests.problems import Dice, random_problem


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


def changes(original, plan):
    """What replanning pays for: lines that have left a draft, and drafts that are new, elsewhere or at another time."""
    old = {charge.key: charge for charge in original if charge.state == "draft"}
    held = {(charge.key, part.id): part.quantity for charge in plan for part in charge.pieces}
    count = len({p.id for key, one in old.items() for p in one.pieces if held.get((key, p.id), 0) < p.quantity})
    for charge in (charge for charge in plan if charge.state == "draft"):
        before = old.get(charge.key)
        if before is None or before.furnace != charge.furnace:
            count += 1
        else:
            count += min(1, math.sqrt(abs(charge.loaded - before.loaded) / timedelta(days=1)))
    return count


def sent_back(asked, original, plan):
    """And it pays for each overdue line that was wholly planned and is no more, as if that were one horizon late."""
    evaluator, before, after = Evaluator(asked), Counter(), Counter()
    for pieces, charges in ((before, original), (after, plan)):
        for charge in charges:
            pieces.update({part.id: part.quantity for part in charge.pieces})
    return sum(
        evaluator.late_cost(spec, spec.line.quantity, spec.due + (evaluator.horizon - asked.start))
        for name, spec in evaluator.specs.items()
        if spec.due and spec.due <= asked.start and before[name] == spec.line.quantity > after[name]
    )


@pytest.mark.parametrize("seed", range(100))
def test_in_replanning_it_costs_what_the_evaluator_says_and_the_price_of_each_change(seed):
    asked, price = random_problem(seed, most_lines=20, through=False), 0.37
    encoding, search = begun(asked, seed, price)
    original = first_plan(asked, seed)
    for temperature in (30.0, 2.0, 0.0):
        wander(search, temperature)
        found = encoding.best_plan(search)
        assert_agrees(asked, encoding, search, price * changes(original, found) + sent_back(asked, original, found))


def test_a_pin_that_is_short_of_heat_is_given_a_hot_draft_and_keeps_it():
    hot = furnace(heating_c_per_h=110, idle_cooling_c_per_h=100, heat_kept=0.5)
    asked = problem([line("A"), line("B")], settings(hot))
    pin = replace(plan(asked, ("F1", {"A": 1}), ("F1", {"B": 1}))[1], state="pinned")
    encoding = PlanEncoding(Evaluator(asked), [pin], [])
    search = encoding.search()
    for temperature in (30.0, 0.0):  # a charge for A costs more than its waiting does
        wander(search, temperature)
    assert_agrees(asked, encoding, search)
