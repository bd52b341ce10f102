"""Tariffs, the kWh and the money of a charge, and what the settings refuse."""

from datetime import datetime, time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import check_settings, read_settings, write_settings
from htcp_engine.model.clock import on_clock
from htcp_engine.model.settings import WEEKDAYS, Cost, DatedPrice, Period, Tariff
from htcp_engine.rules.energy import prices_run_out
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.prices import prices_of
from tests.makers import START, furnace, line, plan, problem, settings
from tests.plain_cost import plain_price
from tests.problems import over_a_change_of_clocks, random_problem, with_tariffs

HOUR, MINUTE = timedelta(hours=1), timedelta(minutes=1)
GRID = Tariff("Grid", 0.1, (Period(WEEKDAYS, time(10), time(13), 0.3),))
BERLIN = "Europe/Berlin"


def report_on(*loads, tariff=GRID, **keys):
    keys = {"power_kw": 200, "heating_c_per_h": 220, "handling_h": 1, "cooling_c_per_h": 300, "tariff": "Grid"} | keys
    shop = settings(furnace(**keys), tariffs=(tariff,), cost=Cost(per_kwh=0.001, per_money=0.01))
    asked = problem([line("A", hold_h=3, cooling="furnace"), line("B", hold_h=3), line("C", hold_h=3)], shop)
    return Evaluator(asked).evaluate(plan(asked, *(("F1", {name: 1}) for name in loads)))


def test_handling_and_furnace_cooling_draw_nothing_where_the_hold_has_its_own_power():
    report = report_on("A", hold_power_kw=50)  # it heats from 07:00 to 11:00, holds until 14:00, and cools until 16:00
    money = 200 * (3 * 0.1 + 0.3) + 50 * (2 * 0.3 + 0.1)
    assert (report.kwh, report.money) == pytest.approx((4 * 200 + 3 * 50, money))
    assert (report.terms["energy"], report.terms["bill"]) == pytest.approx((0.95, money / 100))


def test_with_one_power_a_charge_draws_it_from_start_to_end():
    report = report_on("A")
    assert (report.kwh, report.money) == pytest.approx((2000, 200 * (7 * 0.1 + 3 * 0.3)))


def test_a_hot_start_saves_heating_power():
    report = report_on("B", "C", hold_power_kw=50, idle_cooling_c_per_h=100, heat_kept=0.5)
    assert report.terms["energy"] == pytest.approx(0.001 * (6 * 200 + 6 * 50))


def test_a_furnace_with_no_tariff_has_no_money():
    report = report_on("A")
    shop = replace(report.settings, furnaces=(furnace(power_kw=200),))
    bare = Evaluator(problem([line("A", hold_h=3, cooling="furnace")], shop)).evaluate(report.charges)
    assert (bare.bills, bare.money, bare.terms["bill"]) == ((None,), None, 0)


@pytest.mark.parametrize("seed", range(14))
def test_the_curve_has_each_minutes_price_also_while_the_clocks_change(seed):
    asked = over_a_change_of_clocks(with_tariffs(random_problem(seed), seed), seed)
    begin, end = asked.start - 5 * HOUR, asked.start + 50 * HOUR
    for tariff in asked.settings.tariffs:
        spans = prices_of(tariff, asked.settings.planning.time_zone).spans(begin, end)
        assert [span.begin for span in spans] + [end] == [begin] + [span.end for span in spans]
        for span in spans:
            minutes = (span.end - span.begin) // MINUTE
            for minute in {*range(0, minutes, 10), minutes - 1}:
                assert span.price == plain_price(tariff, span.begin + minute * MINUTE)


def test_the_repeated_hour_has_two_dated_prices_which_survive_a_file(tmp_path):
    first = on_clock(datetime(2027, 10, 31, 2), BERLIN)
    prices = DatedPrice(first, first + HOUR, 1), DatedPrice(first + HOUR, first + 2 * HOUR, 10)
    write_settings(settings(tariffs=(Tariff("Spot", 100, (), prices, 0.5),), time_zone=BERLIN), tmp_path / "s.toml")
    (tariff,) = read_settings(tmp_path / "s.toml").tariffs
    assert prices_of(tariff, BERLIN).of_one_kw(first, 0, 180) == pytest.approx(1.5 + 10.5 + 100)


@pytest.mark.parametrize(("hours", "told"), [(7, True), (8, False)])
def test_it_says_when_the_dated_prices_end_before_the_charges_do(hours, told):
    report = report_on("B", tariff=replace(GRID, prices=(DatedPrice(START, START + hours * HOUR, 0.2),)))
    said = [(one.arg("tariff"), one.arg("until")) for one in prices_run_out(report.settings, report.charges)]
    assert said == [("Grid", START + hours * HOUR)] * told


def dated(*hours):
    return (replace(GRID, prices=tuple(DatedPrice(START + a * HOUR, START + b * HOUR, 1) for a, b in hours)),)


@pytest.mark.parametrize(
    ("tariffs", "key", "words"),
    [
        ((replace(GRID, name="Gas"),), "furnace[0].tariff", 'F1 names the tariff "Grid"'),
        ((GRID, GRID), "tariff[1].name", '"Grid" is there twice'),
        (dated((5, 6), (9, 10), (0, 7)), "tariff[0].prices[0].from", 'prices of "Grid" overlap'),
        (dated((2, 2)), "tariff[0].prices[0].to", "later"),
        (dated((0, 1.001)), "tariff[0].prices[0].to", "whole minute"),
        ((replace(GRID, price=float("nan")),), "tariff[0].price", "at least"),
    ],
)
def test_bad_tariffs_are_refused_by_name(tariffs, key, words):
    with pytest.raises(SettingsError, match=words) as refusal:
        check_settings(settings(furnace(tariff="Grid"), tariffs=tariffs))
    assert refusal.value.key == key
