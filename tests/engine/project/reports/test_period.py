from datetime import date, datetime, timedelta

import pytest

from htcp_engine.project.reports.period import Summary, period_of, usual_periods
from tests.records import record

MONDAY = date(2027, 1, 4)
NOON = datetime(2027, 1, 4, 12)


def total(*records):
    return period_of(records, MONDAY, MONDAY + timedelta(6)).total


def test_fill_and_energy_are_of_the_sums_and_no_mean_of_means():
    sums = total(record(NOON, passed=40), record(NOON, passed=5, room_kg=1000))
    assert (sums.charges, sums.kg, sums.fill) == (2, 4500, 0.75)
    assert sums.kwh_per_kg == pytest.approx(800 / 4500)


def test_a_furnace_of_unknown_power_does_not_flatter_the_energy():
    assert total(record(NOON), record(NOON, power_kw=0)).kwh_per_kg == total(record(NOON)).kwh_per_kg
    assert total(record(NOON, power_kw=0)).kwh_per_kg is None


def test_on_time_counts_pieces_that_passed_their_last_step_and_had_a_due_date():
    sums = total(
        record(NOON, passed=3, scrapped=2, due=NOON),
        record(NOON, passed=1, due=NOON - timedelta(minutes=1)),
        record(NOON, due=NOON, next_step="A/2"),
        record(NOON),
    )
    assert sums.on_time == 0.75


def test_retreatments_are_a_share_of_the_pieces_treated():
    sums = total(record(NOON, passed=7, retreat=2, scrapped=1))
    assert (sums.retreat_share, sums.scrapped) == (0.2, 1)


def test_an_aborted_charge_costs_energy_and_treats_nothing():
    sums = total(record(NOON), record(NOON, aborted=True))
    assert (sums.charges, sums.aborted, sums.kg, sums.kwh) == (2, 1, 1000, 800)


def test_a_charge_belongs_to_the_day_that_it_came_out():
    ends = [datetime(2027, 1, 3, 23, 59), datetime(2027, 1, 4), datetime(2027, 1, 6, 23, 59), datetime(2027, 1, 7)]
    period = period_of(tuple(map(record, ends)), MONDAY, date(2027, 1, 6))
    assert {on.day: sums.charges for on, sums in period.by_step.items()} == {4: 1, 5: 0, 6: 1}


@pytest.mark.parametrize(("days", "step", "first"), [(30, "day", 6), (90, "week", 4), (400, "month", 1)])
def test_longer_periods_go_by_week_or_month_and_lose_nothing(days, step, first):
    history = tuple(record(NOON + timedelta(2 + n), f"F{n % 2}") for n in range(days + 1))
    period = period_of(history, date(2027, 1, 6), date(2027, 1, 6) + timedelta(days))
    assert (period.step, min(period.by_step)) == (step, date(2027, 1, first))
    assert sum(sums.charges for sums in period.by_step.values()) == days + 1
    assert sum(sums.charges for sums in period.by_furnace.values()) == days + 1


def test_a_period_with_no_charges_has_no_shares():
    assert total() == Summary()
    assert (total().fill, total().on_time, total().retreat_share) == (None, None, None)


def test_the_usual_periods_cross_the_ends_of_months_and_years():
    periods = usual_periods((), date(2028, 3, 1))
    assert periods["Last month"] == (date(2028, 2, 1), date(2028, 2, 29))
    assert periods["This week"] == (date(2028, 2, 28), date(2028, 3, 5))
    assert usual_periods((), date(2027, 12, 31))["This month"] == (date(2027, 12, 1), date(2027, 12, 31))


@pytest.mark.parametrize(("days_ago", "first"), [(3, "Last 4 weeks"), (60, "All results"), (-3, "All results")])
def test_the_first_usual_period_has_results(days_ago, first):
    assert next(iter(usual_periods((record(NOON - timedelta(days_ago)),), MONDAY))) == first
