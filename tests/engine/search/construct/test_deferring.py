from datetime import time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Cost, Shift
from htcp_engine.project.editing.moves import Mover
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.construct.deferring import defer_light_charges
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, project, settings
from tests.problems import random_problem

DAY = timedelta(days=1)
OVEN = furnace(min_load_kg=3000, shifts=(Shift(WEEKDAYS[:5], time(6), time(22)),))


def shop(spare=1):
    cost = Cost(late_line=5, left_due=30)
    return settings(OVEN, horizon_days=7, light_charges="when_due", light_spare_days=spare, cost=cost)


def deferred(lines, spare=1):
    asked = problem(lines, shop(spare))
    evaluator = Evaluator(asked)
    report = evaluator.evaluate(plan(asked, *(("F1", {one.id: one.quantity}) for one in lines)))
    return defer_light_charges(evaluator, report, steady=False).charges


@pytest.mark.parametrize(("due_in", "spare", "day"), [(6, 1, 3), (6, 0, 4), (3, 1, 2), (1, 1, 0), (6, None, 0)])
def test_a_light_charge_waits_with_working_days_in_hand(due_in, spare, day):
    (charge,) = deferred([line("A", days=due_in)], spare)
    assert (charge.loaded, charge.filling) == (START + day * DAY, day > 0)


@pytest.mark.parametrize("columns", [{"weight_kg": 3000}, {"priority": 2}, {"hold_h": 70, "cooling": "furnace"}])
def test_a_full_load_a_rush_order_and_a_busy_furnace_do_not_wait(columns):
    assert deferred([line("A", days=6, **columns)])[0].loaded == START


def test_the_charges_behind_it_move_up():
    charges = deferred([line("light", days=6), line("full", 4000, days=6)])
    assert [(charge.pieces[0].id, charge.loaded) for charge in charges] == [("full", START), ("light", START + 3 * DAY)]


def test_more_than_a_full_load_in_two_light_charges_starts_at_once():
    asked = problem([line("A", 520, quantity=10, days=6)], shop())
    evaluator = Evaluator(asked)
    report = evaluator.evaluate(plan(asked, ("F1", {"A": 5}), ("F1", {"A": 5})))
    charges = defer_light_charges(evaluator, report, steady=False).charges
    assert [charge.loaded for charge in charges] == [START, START + 3 * DAY]


def test_it_runs_at_once_when_planning_again_has_filled_it():
    first = solve(problem([line("A", days=6)], shop()), iterations=20, threads=1).charges
    assert first[0].filling
    more = problem([line("A", days=6), line("B", 3500, days=6)], shop())
    (charge,) = solve(more, iterations=50, threads=1, start_from=first, steady=True).charges
    assert (len(charge.pieces), charge.loaded, charge.filling) == (2, START, False)


def test_a_time_that_the_planner_gives_it_stands():
    lines = [line("A", days=6)]
    waiting = replace(project(lines, shop()), charges=(replace(deferred(lines)[0], key=1),))
    moved = Mover(state_of(waiting), START).move_charge(1, "F1", START + DAY).made()
    (charge,) = solve(state_of(moved).problem, iterations=20, threads=1, start_from=moved.charges, steady=True).charges
    assert (charge.loaded, charge.filling) == (START + DAY, False)


@pytest.mark.parametrize("seed", range(60))
def test_it_never_breaks_a_rule_or_makes_a_line_late(seed):
    asked = random_problem(seed, through=False)
    before = solve(asked, "iga", iterations=4, threads=1).report
    planning = replace(asked.settings.planning, light_spare_days=0)
    evaluator = Evaluator(replace(asked, settings=replace(asked.settings, planning=planning)))
    after = defer_light_charges(evaluator, before, steady=False)
    assert (after.breaches, after.waiting) == ((), before.waiting)
    assert after.late <= before.late
