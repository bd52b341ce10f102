"""Hot furnaces, shared equipment and test lots, with figures worked out by hand."""

from datetime import time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import check_settings
from htcp_engine.model.settings import WEEKDAYS, Cost, Equipment, Shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.settling import settle
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, plan, problem, settings

HOUR = timedelta(hours=1)
HOT = furnace(heating_c_per_h=110, idle_cooling_c_per_h=100, heat_kept=0.5, power_kw=100)  # 900 °C takes 8 h from cold
TANK = Equipment("Tank", ("F1", "F2"), 3, ("water",))


def after_900(second, oven=HOT, cooling="air", **keys):
    asked = problem([line("A", cooling=cooling), second], settings(oven, **keys))
    return asked, plan(asked, ("F1", {"A": 1}), ("F1", {"B": 1}))


def kinds(asked, *charges):
    return [breach.kind for breach in Evaluator(asked).evaluate(charges).breaches]


@pytest.mark.parametrize(
    ("columns", "hours"),
    [
        ({}, 0),
        ({"temperature_c": 600}, 3),
        ({"load_max_c": 500}, 4),
        ({"heating_max_c_per_h": 50}, 6),
        ({"heating_max_c_per_h": 50, "load_max_c": 700}, 2),
        ({"preheat_c": 650, "preheat_h": 1}, 2.5),
    ],
)
def test_a_charge_waits_until_the_furnace_is_cool_enough(columns, hours):
    asked, (first, second) = after_900(line("B", **columns))
    assert second.loaded - first.end == hours * HOUR
    assert kinds(asked, first, second) == []
    if hours:
        assert kinds(asked, first, replace(second, loaded=second.loaded - HOUR / 60)) == ["too_hot"]


def test_furnace_cooling_leaves_it_at_300():
    _, (first, second) = after_900(line("B", load_max_c=200), cooling="furnace")
    assert second.loaded - first.end == HOUR


def test_any_length_from_the_hot_one_to_the_cold_one_is_sound_and_pays_for_its_time():
    asked, (first, second) = after_900(line("B"), cost=Cost(per_kwh=1))
    assert (first.end - first.start, second.end - second.start) == (10 * HOUR, 6 * HOUR)
    for hours, broken in ((5.5, ["programme"]), (6, []), (8, []), (10, []), (10.5, ["programme"])):
        assert kinds(asked, first, replace(second, end=second.start + hours * HOUR)) == broken
    report = Evaluator(asked).evaluate((first, second))
    assert report.kwh == report.terms["energy"] == 1600


def test_a_lines_own_limit_counts_from_cold():
    _, (_, second) = after_900(line("B", heating_max_c_per_h=176, load_max_c=900))
    assert second.end - second.start == (5 + 2) * HOUR


def test_the_furnace_cools_while_a_charge_waits_on_the_timer():
    oven = replace(HOT, shifts=(Shift(WEEKDAYS, time(6), time(18)), Shift(WEEKDAYS, time(23, 30), time(23, 45))))
    asked, (first, second) = after_900(line("B", hold_h=1.5), replace(oven, idle_cooling_c_per_h=220))
    # Started at 17:00 it finds 680 °C, and so heats for 5 h.
    assert [moment.time() for moment in (second.loaded, second.start, second.end)] == [time(16), time(17), time(23, 30)]
    assert kinds(asked, first, second) == []


def test_a_message_says_so_where_the_furnace_has_no_idle_cooling_rate():
    lines = [line("A", 4900, load_max_c=200, days=1)]
    (said,) = solve(problem(lines), "iga", iterations=1).notices
    assert (said.id, said.arg("furnace"), said.arg("limit")) == ("plan.no_idle_cooling", "F1", 200)
    assert solve(problem(lines, settings(HOT)), "iga", iterations=1).notices == ()


def two_furnaces(cooling, **keys):
    shop = settings(furnace("F1", **keys), furnace("F2", **keys), equipment=(TANK,))
    asked = problem([line("A", cooling="water"), line("B", cooling=cooling)], shop)
    return asked, plan(asked, ("F1", {"A": 1}), ("F2", {"B": 1}))


@pytest.mark.parametrize(("cooling", "hours"), [("water", 3), ("oil", 0)])
def test_charges_that_share_a_tank_end_apart(cooling, hours):
    asked, (first, second) = two_furnaces(cooling)
    assert (second.loaded, second.end - first.end) == (START, hours * HOUR)
    together = replace(second, start=first.start, end=first.end)
    assert kinds(asked, first, together) == ["equipment"] * 2 * bool(hours)


def test_timing_a_plan_again_keeps_the_order_at_the_tank():
    asked, (first, second) = two_furnaces("water")
    turned = (replace(first, furnace="F2"), replace(second, furnace="F1"))
    assert set(settle(Evaluator(asked), turned[::-1])) == set(turned)


@pytest.mark.parametrize(
    ("changes", "key"), [({"furnaces": ("F1", "F9")}, "furnaces"), ({"cooling": ("watr",)}, "cooling")]
)
def test_a_slip_in_the_names_of_equipment_is_refused(changes, key):
    with pytest.raises(SettingsError) as error:
        check_settings(settings(furnace("F1"), furnace("F2"), equipment=(replace(TANK, **changes),)))
    assert error.value.key == f"equipment[0].{key}"


def test_each_further_charge_of_a_heat_and_kind_costs_a_set_of_test_bars():
    lines = [line("A", quantity=2, heat_no="H1"), line("B", heat_no="H1"), line("C", cooling="oil", heat_no="H1")]
    asked = problem([*lines, line("D", quantity=2)], settings(cost=Cost(test_lot=5)))
    charges = plan(asked, ("F1", {"A": 1, "B": 1, "D": 1}), ("F1", {"A": 1, "D": 1}), ("F1", {"C": 1}))
    assert Evaluator(asked).evaluate(charges).terms["test_lot"] == 5


def test_a_kept_charge_is_called_short_only_if_the_plan_leaves_it_so():
    asked, (first, second) = after_900(line("B"))
    keep = [replace(second, state="pinned")]
    assert solve(asked, "iga", iterations=1, keep=keep, start_from=[first], steady=True).notices == ()
    alone = replace(asked, lines=asked.lines[1:])
    assert [said.id for said in solve(alone, "iga", iterations=1, keep=keep).notices] == ["plan.kept"]
