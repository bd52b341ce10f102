"""Pass rates and sensitive recipes, in made-up years and against figures from the literature."""

from statistics import fmean

import numpy as np
import pytest

from htcp_engine.project.learning.defects import defects
from htcp_engine.project.learning.first_time import Result
from htcp_engine.project.learning.statistics import clustered_share, clustered_trend, holm, median_of
from htcp_engine.project.learning.wording import recipe_evidence
from tests.made_up_years import PLANTED, year
from tests.makers import settings


def factors(rows):
    return {one.name: one.mismatch_factor for one in defects(rows).recipes if one.mismatch_factor}


def charges(aways, failed, own=900, furnace="F1", treatment=""):
    pairs = enumerate(zip(aways, failed, strict=True))
    return [Result(f"{own} {n}", furnace, "WCB", treatment, own, own + away, 50, bad) for n, (away, bad) in pairs]


def test_the_planted_recipe_is_found_with_about_its_factor():
    found = [factors(year(seed, charges=500, recipes=2)) for seed in range(8)]
    assert all(PLANTED in one for one in found)
    assert sum(map(len, found)) <= 9
    assert fmean(one[PLANTED] for one in found) == pytest.approx(3.5, abs=0.3)


def test_the_factor_is_one_plus_the_rise_in_points_at_ten_degrees_either_way():
    assert factors(charges([0, 10, -10, 20, -20] * 6, [1, 2, 2, 5, 5] * 6)) == {"WCB": 3}


def test_a_recipe_that_fails_less_away_from_its_temperature_gets_no_factor():
    assert factors(charges([0, 10, 20] * 10, [6, 5, 1] * 10)) == {}


def test_one_ruined_charge_is_one_event_however_many_pieces_it_held():
    assert factors(charges([0, 10, 20] * 10, [1, 1, 1] * 9 + [1, 1, 50])) == {}


@pytest.mark.parametrize(("sensitive", "failed", "expected"), [(True, 0, 3), (False, 50, None)])
def test_one_mistyped_set_point_neither_hides_a_finding_nor_makes_one(sensitive, failed, expected):
    usual = ([1, 2, 2, 5, 5] if sensitive else [2, 1, 3, 3, 1]) * 40
    (found,) = defects(charges([0, 10, -10, 20, -20] * 40 + [300], [*usual, failed])).recipes
    assert (found.mismatch_factor, found.far_off, found.tested, found.rate.charges) == (expected, 1, 200, 201)
    assert "1 charge ran far further" in recipe_evidence(found, settings().units)


def test_a_bad_furnace_is_not_blamed_on_the_recipe():
    rows = year(1, charges=600, recipes=1, factor=1, bad_furnace=True)
    assert factors(rows) == {}
    assert factors([row._replace(furnace="") for row in rows]).keys() == {PLANTED}
    good, bad = defects(rows).furnaces.values()
    assert (good.share, bad.share) == pytest.approx((0.98, 0.92), abs=0.01)
    assert bad.interval.high < good.interval.low


def test_a_step_that_fails_more_and_mixes_more_is_not_taken_for_a_trend():
    assert factors(charges([0, 5] * 10, [1] * 20) + charges([15, 20] * 10, [6] * 20, own=650)) == {}


def test_each_treatment_of_a_recipe_is_judged_alone():
    harden = charges([0, 20] * 15, [1] * 30, treatment="harden")
    assert factors(harden + charges([0, 20] * 15, [1, 5] * 15, 650, treatment="temper")) == {"WCB · temper": 3}


@pytest.mark.parametrize(
    ("rows", "verdict"),
    [
        (charges([0, 20] * 9, [0, 30] * 9), "few_charges"),
        (charges([0, 20] * 15, [0] * 30), "few_failures"),
        (charges([0] * 28 + [20] * 2, [1] * 28 + [30] * 2), "same_distance"),
        (charges([0] * 15, [1] * 15) + charges([20] * 15, [9] * 15, furnace="F2"), "same_distance"),
        (charges([0, 20] * 15, [50] * 30), "no_sign"),
    ],
)
def test_too_little_data_is_called_that(rows, verdict):
    (found,) = defects(rows).recipes
    assert (found.verdict, found.mismatch_factor) == (verdict, None)


def test_with_single_pieces_the_interval_is_wilsons():
    found = clustered_share(np.ones(263), np.arange(263) < 81, 0.5)  # Newcombe (1998), example 1
    assert (found.low, found.high) == pytest.approx((0.2553, 0.3662), abs=2e-4)


def test_the_interval_of_a_pass_rate_holds_where_pieces_fail_together():
    rates = [
        defects(year(seed, charges=60, recipes=1, factor=1, correlation=0.15)).recipes[0].rate for seed in range(80)
    ]
    assert sum(rate.interval.low <= 0.98 <= rate.interval.high for rate in rates) >= 70


def test_the_p_value_is_that_of_shuffling_the_charges():
    dice = np.random.default_rng(2)
    doses, failed = dice.choice([0, 0.25, 1, 4], 60), dice.binomial(30, dice.beta(0.3, 8, 60)).astype(float)
    failed[np.argsort(-doses)[:2]] += 6
    shuffled = dice.permuted(np.tile(doses, (20_000, 1)), axis=1) @ failed
    found = clustered_trend(np.full(60, 30.0), failed, doses, np.zeros(60, np.int64))
    assert found.p_value == pytest.approx((shuffled >= doses @ failed).mean(), rel=0.2)


def test_holm_and_the_sign_test_agree_with_the_tables():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
    assert median_of(range(1, 21)) == (10.5, 6, 15)
    assert median_of(range(1, 9)) == (4.5, 1, 8)
