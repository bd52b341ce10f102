"""Each term of the cost, against figures worked out by hand."""

from datetime import date, datetime, timedelta

import pytest

from htcp_engine.model.settings import Changeover, Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.line_costs import urgency
from tests.makers import furnace, line, plan, problem, settings


def report(lines, shop=None, *loads):
    asked = problem(lines, shop)
    return Evaluator(asked).evaluate(plan(asked, *loads))


def test_unused_capacity_is_what_tank_and_baskets_leave():
    shop = settings(furnace(tare_kg=500, cooling_max_kg={"oil": 3500}))
    assert report([line("A", 2000, cooling="oil")], shop, ("F1", {"A": 1})).terms["unused"] == pytest.approx(2 * 1.0)


def test_mismatch_counts_the_share_of_a_line_that_is_in_the_charge():
    lines = [line("A", 100, 900), line("B", 100, 940, quantity=4)]
    found = report(lines, None, ("F1", {"A": 1, "B": 1}))
    assert found.charges[0].set_point_c == 900
    assert found.terms["mismatch"] == pytest.approx(0.0002 * 0.25 * 40**2)


@pytest.mark.parametrize(("days", "expected"), [(4, 0.5), (1, 1), (0, 2 - 2**-0.5), (-2, 1.5)])
def test_urgency_rises_as_the_due_date_nears_and_passes(days, expected):
    assert urgency(days) == pytest.approx(expected)


def test_waiting_is_priced_by_priority_share_and_urgency():
    lines = [line("A", quantity=4, days=4, priority=2), line("B")]
    assert report(lines, None, ("F1", {"A": 1})).terms["waiting"] == pytest.approx(3 * 2 * 0.75 * 0.5 + 3 * 0.1)


def test_lateness_is_in_fractions_of_a_day_and_a_date_is_due_at_its_end():
    shop = settings(horizon_days=7, cost=Cost(late_per_day=12, late_line=5))
    lines = [line("A", due=datetime(2027, 1, 4, 6)), line("B", due=date(2027, 1, 4))]
    found = report(lines, shop, ("F1", {"A": 1, "B": 1}))
    assert found.terms["late"] == pytest.approx(12 * 2 / 24 + 5)
    assert found.late == {"A"}


def test_waiting_pieces_end_a_day_after_the_horizon_and_leave_their_line_due():
    shop = settings(horizon_days=2, cost=Cost(late_per_day=1, left_due=10))
    lines = [line("A", quantity=2, due=datetime(2027, 1, 5, 6), priority=3), line("B", days=30)]
    found = report(lines, shop, ("F1", {"A": 1}))
    assert (found.terms["late"], found.terms["left_due"]) == pytest.approx((3 * 0.5 * 2, 30))
    assert (found.waiting, found.late) == ({"A": 1, "B": 1}, {"A"})


def test_energy_covers_handling_heating_hold_and_furnace_cooling():
    oven = furnace(handling_h=0.5, heating_c_per_h=220, cooling_c_per_h=60, power_kw=100)
    lines = [line("A", cooling="furnace", section_mm=75, heating_max_c_per_h=110)]
    found = report(lines, settings(oven, cost=Cost(per_kwh=0.01)), ("F1", {"A": 1}))
    assert found.loads[0].minutes == (0.5 + 8 + 3 + 10) * 60
    assert found.terms["energy"] == pytest.approx(21.5)


def test_a_changeover_is_paid_from_the_family_that_ran_last():
    pairs = (Changeover("carbon", "stainless", 1, 0.5), Changeover("stainless", "stainless", 0, 0.25))
    shop = settings(furnace(last_family="carbon"), changeovers=pairs)
    lines = [line("A", family="stainless", quantity=2), line("B", family="carbon")]
    found = report(lines, shop, ("F1", {"A": 1}), ("F1", {"A": 1}), ("F1", {"B": 1}))
    assert found.terms["changeover"] == 0.75
    assert found.charges[0].loaded == datetime(2027, 1, 4, 7)


def test_waiting_is_a_place_when_a_line_is_split():
    lines = [line("A", quantity=3), line("B", quantity=2), line("C", quantity=2)]
    found = report(lines, settings(cost=Cost(split=1)), ("F1", {"A": 1, "B": 2}), ("F1", {"A": 1}))
    assert found.terms["split"] == 2


def test_a_huge_weight_does_not_swallow_the_small_terms():
    shop = settings(horizon_days=7, cost=Cost(left_due=1e15))
    assert report([line("A", 4999, days=1)], shop, ("F1", {"A": 1})).cost == pytest.approx(0.002)


def test_the_central_casting_is_the_one_that_gives_the_set_point_though_another_is_nearer():
    lines = [line("HOT", 100, 910, temperature_min_c=895), line("COOL", 100, 870), line("COOLER", 100, 860)]
    [load] = report(lines, None, ("F1", {"HOT": 1, "COOL": 1, "COOLER": 1})).loads
    assert (load.set_point_c, load.central) == (895, "COOL")


def weighted(lines, *loads, oven=None, **weights):
    return report(lines, settings(oven or furnace(), horizon_days=7, cost=Cost(**weights)), *loads).terms


def test_part_of_a_big_order_is_worth_that_part_of_its_backlog():
    big = [line("A", 500, quantity=40, days=4)]
    assert weighted(big, backlog_per_tonne=1)["backlog"] == pytest.approx(20 * 1.5)
    assert weighted(big, ("F1", {"A": 10}), backlog_per_tonne=1)["backlog"] == pytest.approx(15 * 1.5)


def test_a_full_charge_of_a_small_furnace_counts_as_five_tonnes():
    found = weighted([line("A", 250)], oven=furnace(capacity_kg=250), backlog_per_tonne=1)
    assert found["backlog"] == pytest.approx(5 * 1.1)


@pytest.mark.parametrize(("pieces", "put_off"), [(2, 0.2 * 4 / 5), (6, 3 * (0.2 + 2 * 1 + 0.5))])
def test_waiting_does_not_seem_to_save_what_a_line_costs_whenever_it_runs(pieces, put_off):
    weights = {"backlog_per_tonne": 1, "per_kwh": 0.001, "split": 0.5}
    found = weighted([line("A", 2000, quantity=pieces)], oven=furnace(power_kw=100), **weights)
    assert found["backlog"] == pytest.approx(2 * pieces * 1.1 + put_off)


@pytest.mark.parametrize(("overdue", "growth"), [(0, 0), (4, 1.6), (300, 90)])
def test_a_day_gets_dearer_the_longer_a_line_is_overdue_and_past_days_cost_nothing(overdue, growth):
    late = [line("A", 3000, due=datetime(2027, 1, 4, 6) - timedelta(days=overdue))]
    found = weighted(late, ("F1", {"A": 1}), late_per_day=2, late_per_tonne=9, late_per_tonne_day=1, overdue_growth=0.1)
    assert found["delay"] == pytest.approx((3 * (1 + growth) + 2 * growth) * 2 / 24)


def test_a_line_that_the_plan_makes_late_pays_by_the_tonne():
    late = [line("A", 3000, due=datetime(2027, 1, 4, 7))]
    found = weighted(late, ("F1", {"A": 1}), late_per_tonne=2, late_per_tonne_day=1)
    assert found["delay"] == pytest.approx(3 * (2 + 1 / 24))


@pytest.mark.parametrize(("least", "kg", "tonnes"), [(3000, 1000, 2), (3000, 3000, 0), (0, 1000, 1.5)])
def test_an_underload_is_what_is_under_the_minimum_or_under_half_the_room(least, kg, tonnes):
    found = weighted([line("A", kg)], ("F1", {"A": 1}), oven=furnace(min_load_kg=least), underload_per_tonne=1)
    assert found["underload"] == pytest.approx(tonnes)
