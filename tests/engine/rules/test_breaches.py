"""Each rule: the words for a plan that breaks it, and the edge at which it still holds."""

from datetime import datetime, time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import WEEKDAYS, Changeover, Downtime, Shift
from htcp_engine.rules.evaluator import Evaluator
from tests.makers import START, furnace, line, plan, problem, settings

HOUR = timedelta(hours=1)
DAY_SHIFT = (Shift(WEEKDAYS[:5], time(6), time(14)),)


def said(lines, shop=None, *loads, at=(), **changes):
    """`at` has the hour of loading of each charge; `changes` are made to the first."""
    asked = problem(lines, shop)
    charges = list(plan(asked, *(loads or [("F1", {one.id: one.quantity for one in lines})])))
    for position, hour in enumerate(at):
        loaded, old = START + hour * HOUR, charges[position]
        charges[position] = replace(old, loaded=loaded, start=loaded, end=loaded + (old.end - old.start))
    charges[0] = replace(charges[0], **changes)
    return [breach.text for breach in Evaluator(asked).evaluate(charges).breaches]


@pytest.mark.parametrize(
    ("lines", "oven", "text"),
    [
        ([line("A", on_hold=True)], {}, "A is on hold."),
        ([line("A"), line("B", cooling="oil")], {}, "B needs oil cooling, not air."),
        ([line("A"), line("B", treatment="temper")], {}, "B's treatment is temper; the charge's is none."),
        ([line("A", family="carbon"), line("B")], {}, "B's family is not stated; the charge's is carbon."),
        ([line("A"), line("B", temperature_c=1001)], {}, "B needs at least 951 °C; A takes at most 950 °C."),
        ([line("A")], {"temperature_max_c": 840}, "A needs at least 850 °C; F1 reaches only 840 °C."),
        ([line("A")], {"temperature_min_c": 960}, "A takes at most 950 °C; F1 runs no cooler than 960 °C."),
        (
            [line("A", temperature_min_c=895, temperature_max_c=905)],
            {"uniformity_c": 6},
            "A's range, 895–905 °C, is too narrow for F1's ±6 °C.",
        ),
        ([line("A", 5140)], {}, "5,140 kg is 140 kg over F1's capacity."),
        ([line("A", 4900)], {"tare_kg": 200}, "4,900 kg with 200 kg of baskets is 100 kg over F1's capacity."),
        (
            [line("A", 3600, cooling="oil")],
            {"cooling_max_kg": {"oil": 3500}},
            "3,600 kg is 100 kg over F1's capacity for oil cooling.",
        ),
        ([line("A", volume_m3=2, quantity=2)], {"volume_m3": 3}, "The load takes 4 m³; F1 has room for 3 m³."),
        ([line("A", 3900)], {"min_load_kg": 4000}, "3,900 kg is 100 kg under F1's minimum load."),
        ([line("A")], {"cooling": ("oil",)}, "F1 has no air cooling."),
        ([line("A", furnaces=("F2", "F3"))], {}, "A may use only F2 or F3, not F1."),
        (
            [line("A", hold_max_h=3), line("B", section_mm=100)],
            {},
            "A may be held for 3 h at most; the hold is 4 h.",
        ),
    ],
)
def test_a_wrong_load_is_explained(lines, oven, text):
    assert said(lines, settings(furnace(**oven))) == [text]


def test_a_load_on_the_edge_of_every_rule_is_sound():
    lines = [line("A", 0.1, quantity=3, hold_max_h=4), line("B", 4799.7, 1000, section_mm=100)]
    assert said(lines, settings(furnace(tare_kg=200, min_load_kg=4800))) == []


def test_only_a_line_that_is_due_by_the_horizon_excuses_a_light_charge():
    shop = settings(furnace(min_load_kg=4000), horizon_days=2, light_charges="when_due")
    assert said([line("A", due=START + 48 * HOUR)], shop) == []
    assert said([line("A", due=START + 49 * HOUR)], shop) == ["1,000 kg is 3,000 kg under F1's minimum load."]


def test_pieces_are_counted_over_all_charges():
    twice = ("F1", {"A": 2}), ("F1", {"A": 2})
    assert set(said([line("A", quantity=3)], None, *twice)) == {"A has 3 pieces, but 4 are planned."}
    assert set(said([line("A", quantity=4, keep_together=True)], None, *twice)) == {
        "The 4 pieces of A must stay together."
    }


def test_the_set_point_is_the_central_castings_moved_into_the_common_range():
    lines = [line("A", temperature_c=900), line("B", temperature_c=905), line("C", 10, 990, temperature_min_c=930)]
    asked = problem(lines, settings(furnace(uniformity_c=5)))
    assert plan(asked, ("F1", {"A": 1, "B": 1, "C": 1}))[0].set_point_c == 935


def test_only_the_planner_may_choose_another_set_point_and_only_within_the_range():
    assert said([line("A")], set_point_c=910) == ["The set point, 910 °C, is not the temperature of one of its lines."]
    assert said([line("A")], set_point_c=910, typed=True) == []
    assert said([line("A")], set_point_c=951, typed=True) == ["The set point, 951 °C, is outside 850–950 °C."]


def test_the_programme_takes_as_long_as_it_must():
    assert said([line("A")], end=START + HOUR) == ["It runs for 1 h, but its programme takes 2 h."]


def test_a_furnace_takes_one_charge_at_a_time_with_the_changeover_between():
    shop, twice = settings(changeovers=(Changeover("", "", 1),)), [("F1", {"A": 1})] * 2
    assert said([line("A", quantity=2)], shop, *twice, at=(1, 4)) == []
    assert said([line("A", quantity=2)], shop, *twice, at=(1, 3)) == ["F1 is not free until Mon 4 Jan 10:00."]
    assert said([line("A", quantity=2)], shop, *twice, at=(0, 4)) == ["It can't be loaded before Mon 4 Jan 07:00."]


def test_no_charge_spans_a_downtime_of_no_length():
    shop = settings(furnace(downtime=(Downtime(START + 2 * HOUR, START + 2 * HOUR),)))
    assert said([line("A")], shop, at=(0,)) == said([line("A")], shop, at=(2,)) == []
    assert said([line("A")], shop, at=(1,)) == ["F1 is down from Mon 4 Jan 08:00 to Mon 4 Jan 08:00."]


def test_a_charge_is_loaded_once_its_lines_are_ready_and_before_the_horizon():
    assert said([line("A", ready=START + HOUR)], at=(0,)) == ["A is not ready until Mon 4 Jan 07:00."]
    assert said([line("A")], settings(horizon_days=1), at=(24,)) == [
        "It is loaded after the plan's end, Tue 5 Jan 06:00."
    ]


def test_loading_and_quenching_need_a_shift_and_both_edges_count():
    shop = settings(furnace(shifts=DAY_SHIFT))
    assert said([line("A")], shop, at=(6,)) == []
    assert said([line("A")], shop, at=(7,)) == ["Nobody is on shift to unload it on Mon 4 Jan 15:00."]
    assert said([line("A", cooling="furnace")], shop, at=(8,)) == []
    assert said([line("A", cooling="furnace")], shop, at=(9,)) == ["Nobody is on shift to load it on Mon 4 Jan 15:00."]


ROUTE = [line("H", quantity=2), line("T", quantity=2, after="H", gap_min_h=1, gap_max_h=3)]


def test_a_temper_keeps_both_gaps():
    both = ("F1", {"H": 2}), ("F1", {"T": 2})
    assert said(ROUTE, None, *both, at=(0, 3)) == said(ROUTE, None, *both, at=(0, 5)) == []
    assert said(ROUTE, None, *both, at=(0, 2)) == ["T can't go in before Mon 4 Jan 09:00: H comes first."]
    assert said(ROUTE, None, *both, at=(0, 6)) == ["T starts 4 h after H ends; the most allowed is 3 h."]


def test_nothing_is_hardened_that_is_not_tempered():
    assert said(ROUTE, None, ("F1", {"H": 2}), ("F1", {"T": 1})) == [
        "T must follow H by Mon 4 Jan 11:00, and is not planned for 1 piece."
    ]
    assert said(ROUTE, None, ("F1", {"T": 2})) == ["H comes first, and is not planned for 2 pieces of T."]


def test_pieces_follow_a_route_first_in_first_out():
    loads = ("F1", {"H": 1}), ("F1", {"H": 1}), ("F1", {"T": 1}), ("F1", {"T": 1})
    assert said(ROUTE, None, *loads, at=(0, 2, 5, 7)) == []
    assert said(ROUTE, None, *loads, at=(0, 2, 5, 8)) == ["T starts 4 h after H ends; the most allowed is 3 h."]


def test_pieces_that_are_through_the_step_before_lead_the_queue():
    through = {"T": ((datetime(2027, 1, 4, 5), 2),)}
    report = Evaluator(problem(ROUTE[1:], through=through)).evaluate(())
    assert [breach.text for breach in report.breaches] == [
        "T must follow H by Mon 4 Jan 08:00, and is not planned for 2 pieces."
    ]


@pytest.mark.parametrize(("kg", "light"), [(3000, False), (2400, False), (2399, True)])
def test_where_the_tank_takes_less_than_the_minimum_load_a_full_charge_is_not_called_light(kg, light):
    shop = settings(furnace(min_load_kg=4000, cooling_max_kg={"oil": 3000}))
    asked = problem([line("A", kg, cooling="oil")], shop)
    report = Evaluator(asked).evaluate(plan(asked, ("F1", {"A": 1})))
    assert report.loads[0].light == light
    assert report.breaches[0].text == "F1 takes 3,000 kg for oil cooling: less than its minimum load, 4,000 kg."
