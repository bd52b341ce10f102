from datetime import datetime, time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import WEEKDAYS, Changeover, Downtime, Shift
from htcp_engine.rules.calendar import in_shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.schedule import Schedule, first_slot
from htcp_engine.rules.settling import settle
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import random_charges, random_problem

HOUR = timedelta(hours=1)
DAYS = furnace(shifts=(Shift(WEEKDAYS[:5], time(6), time(14)),))
OF_TIME = {"programme", "busy", "downtime", "not_ready", "shift"}


def moved(charge, hours, **changes):
    loaded, start, end = (moment + hours * HOUR for moment in (charge.loaded, charge.start, charge.end))
    return replace(charge, loaded=loaded, start=start, end=end, **changes)


def hours(charges):
    return [(charge.key, (charge.loaded - START) / HOUR) for charge in charges]


def earliest(shop, not_before, **columns):
    evaluator = Evaluator(problem([line("A", hold_h=4, **columns)], shop))
    return Schedule(evaluator).first_slot(evaluator.load("F1", (Pieces("A", 1),)), not_before)


def test_a_timer_delays_the_programme_so_that_it_ends_in_a_shift():
    friday = datetime(2027, 1, 8, 13)
    assert earliest(settings(DAYS), friday, cooling="oil") == (friday, *(datetime(2027, 1, 11, h) for h in (2, 6)))
    assert earliest(settings(DAYS), friday, cooling="furnace") == (friday, friday, friday + 4 * HOUR)


def test_a_night_shift_runs_into_the_next_day():
    nights = furnace(shifts=(Shift(("sun",), time(22), time(6)),))
    assert in_shift(nights, START)
    assert not in_shift(nights, START + HOUR / 60)


def test_the_changeover_begins_after_a_downtime():
    down = furnace(downtime=(Downtime(START + HOUR, START + 5 * HOUR),))
    assert earliest(settings(down, changeovers=(Changeover("", "", 1),)), START).loaded == START + 6 * HOUR


def test_a_furnace_that_is_down_until_further_notice_has_no_time():
    assert earliest(settings(furnace(downtime=(Downtime(START + HOUR),))), START) is None


@pytest.mark.parametrize(("gap", "loaded"), [(3, 0), (2.5, 4.5)])
def test_a_new_charge_takes_a_gap_only_if_the_next_changeover_fits_too(gap, loaded):
    asked = problem([line("A", family="a"), line("B", family="b")], settings(changeovers=(Changeover("a", "b", 1),)))
    evaluator, staying = Evaluator(asked), [moved(plan(asked, ("F1", {"B": 1}))[0], gap)]
    assert first_slot(evaluator, staying, evaluator.load("F1", (Pieces("A", 1),))).loaded == START + loaded * HOUR


def test_drafts_close_up_round_a_pin():
    asked = problem([line("A", quantity=3)])
    first, second, third = plan(asked, *[("F1", {"A": 1})] * 3)
    charges = [moved(first, 0.5), moved(second, 1, state="pinned"), moved(third, 9)]
    assert hours(settle(Evaluator(asked), charges)) == [(1, 0), (2, 3), (3, 5)]


def test_a_time_that_the_planner_chose_holds():
    asked = problem([line("A")])
    charge = replace(plan(asked, ("F1", {"A": 1}))[0], not_before=START + 5 * HOUR)
    assert hours(settle(Evaluator(asked), [charge])) == [(1, 5)]


def test_a_temper_is_pushed_behind_its_hardening():
    asked = problem([line("H"), line("T", after="H", gap_min_h=1)], settings(furnace(), furnace("F2")))
    harden, temper = plan(asked, ("F1", {"H": 1}), ("F2", {"T": 1}))
    assert hours(settle(Evaluator(asked), [moved(harden, 2), temper])) == [(1, 2), (2, 5)]


@pytest.mark.parametrize("seed", range(150))
def test_settled_drafts_keep_every_rule_of_the_clock_and_settle_no_further(seed):
    asked = random_problem(seed)
    evaluator = Evaluator(asked)
    drafts = [replace(charge, state="draft") for charge in random_charges(asked, seed, sound=False, most=5)]
    settled = settle(evaluator, drafts)
    broken = {breach.kind for breach in evaluator.evaluate(settled).breaches}
    assert not broken & OF_TIME
    assert sorted(charge.key for charge in settled) == sorted(charge.key for charge in drafts)
    assert "too_soon" in broken or settle(evaluator, settled) == settled


def test_a_charge_that_takes_no_time_does_not_slip_in_before_another_at_the_same_minute():
    lines = [line("A", hold_h=0, family="carbon"), line("B", hold_h=0, family="stainless")]
    asked = problem(lines, settings(changeovers=(Changeover("carbon", "stainless", 5),)))
    assert hours(plan(asked, ("F1", {"A": 1}), ("F1", {"B": 1}))) == [(1, 0), (2, 5)]
