from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Downtime
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.search.construct.repair import new_breaches, repair
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import random_charges, random_problem

LINES = [line("A", 2000), line("B", 2000), line("C", 1000, quantity=3)]
DRAFTS = plan(problem(LINES), ("F1", {"A": 1, "B": 1}), ("F1", {"C": 3}))


def salvaged(asked):
    return repair(Evaluator(asked), (), DRAFTS)


def contents(charges):
    return [{part.id: part.quantity for part in charge.pieces} for charge in charges]


def test_sound_drafts_come_back_as_they_are():
    assert salvaged(problem(LINES)) == DRAFTS


def test_when_time_has_passed_the_charges_move_and_lose_nothing():
    later = START + timedelta(hours=5)
    charges = salvaged(replace(problem(LINES), start=later))
    assert (contents(charges), charges[0].loaded) == (contents(DRAFTS), later)


def test_the_charges_of_a_broken_furnace_go_to_another():
    charges = salvaged(problem(LINES, settings(furnace(downtime=(Downtime(START),)), furnace("F2"))))
    assert (contents(charges), {charge.furnace for charge in charges}) == (contents(DRAFTS), {"F2"})


def test_only_the_lines_that_changed_leave_their_charges():
    lines = [LINES[0], replace(LINES[1], on_hold=True), replace(LINES[2], quantity=2)]
    assert contents(salvaged(problem(lines))) == [{"A": 1}, {"C": 2}]


def test_a_charge_that_has_become_light_is_topped_up_or_dropped():
    shop, rest = settings(furnace(min_load_kg=3000)), [LINES[0], LINES[2]]
    assert contents(salvaged(problem([*rest, line("NEW", 1500)], shop))) == [{"A": 1, "NEW": 1}, {"C": 3}]
    assert contents(salvaged(problem(rest, shop))) == [{"C": 3}]


@pytest.mark.parametrize("seed", range(150))
def test_what_is_saved_adds_no_breach_to_the_charges_that_stay(seed):
    asked = random_problem(seed)
    evaluator, staying = Evaluator(asked), random_charges(asked, seed, sound=seed % 2 == 0, most=2)
    saved = repair(evaluator, staying, random_charges(asked, seed + 1000, sound=False, most=5))
    report = evaluator.evaluate(in_running_order((*staying, *saved)))
    assert new_breaches(report, evaluator.evaluate(staying)) == []
