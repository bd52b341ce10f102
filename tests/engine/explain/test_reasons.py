from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.explain.obstacles import obstacle
from htcp_engine.explain.offers import Offers
from htcp_engine.explain.priced import NO_RULE, ONLY_COST
from htcp_engine.explain.reasons import waiting_reasons
from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.obstacles import least_pieces
from htcp_engine.rules.schedule import charge_at, in_running_order
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import random_charges, random_problem


def reason(lines, shop=None, *loads, in_points=True):
    """Of the first line."""
    asked = problem(lines, shop)
    evaluator = Evaluator(asked)
    return waiting_reasons(evaluator, evaluator.evaluate(plan(asked, *loads)), in_points=in_points)[lines[0].id].text


@pytest.mark.parametrize(
    ("lines", "shop", "words"),
    [
        ([line("A", on_hold=True)], settings(), "It is on hold."),
        ([line("A")], settings(charges=0), "The settings ask for no charges."),
        ([line("A", ready=START.replace(year=2030))], settings(horizon_days=7), "not ready until 4 Jan 2030"),
        ([line("A", 5100)], settings(furnace(), furnace("F2", 900)), "one piece weighs 5,100 kg, and F1 takes 5,000"),
        ([line("A", quantity=6, keep_together=True)], settings(), "6 pieces must stay together and weigh 6,000 kg"),
        ([line("A")], settings(furnace(cooling=("oil",))), "No furnace offers air cooling."),
        ([line("A")], settings(furnace(temperature_max_c=700)), "F1 reaches only 700 °C."),
        ([line("A", section_mm=100, hold_max_h=3)], settings(), "It needs a hold of 4 h, but may be held for 3 h"),
        ([line("A", ready=START + timedelta(days=3))], settings(horizon_days=2), "not ready until Thu 7 Jan 06:00"),
        ([line("T", after="H"), line("H")], settings(), "It comes after H, which still waits."),
        (
            [line("H"), line("T", after="H", gap_max_h=8, on_hold=True)],
            settings(),
            "T must follow it and can't be planned. That step is on hold.",
        ),
        (
            [line("A"), line("B", 210, 990), line("C", 3000, 1010), line("D", 3000, cooling="oil")],
            settings(furnace(min_load_kg=4000)),
            "at most 1,210 kg of what waits can go in together, and F1's minimum load is 4,000 kg.",
        ),
        (
            [line("A")],
            settings(),
            "Only the cost keeps it out: a new charge of 1,000 kg in F1 would cost 8 points and save 0.3 points",
        ),
        (
            [line("A", 5000)],
            settings(),
            "No rule keeps it out: a new charge of 5,000 kg in F1 would lower the cost by 0.3 points.",
        ),
    ],
)
def test_a_line_that_waits_says_why(lines, shop, words):
    assert words in reason(lines, shop)


def test_a_tank_that_is_smaller_than_the_minimum_load_is_named():
    shop = settings(furnace(min_load_kg=4000, cooling_max_kg={"oil": 3000}))
    assert reason([line("A", quantity=9, cooling="oil")], shop) == (
        "No charge can be full enough: F1 takes 3,000 kg for oil cooling, less than its minimum load, 4,000 kg."
    )


def test_a_small_tank_is_not_blamed_where_another_furnace_could_be_filled():
    shop = settings(furnace(min_load_kg=2000, cooling_max_kg={"oil": 1500}), furnace("F2", min_load_kg=4000))
    assert reason([line("A", quantity=3, cooling="oil")], shop).endswith(
        "at most 3,000 kg of what waits can go in together, and F2's minimum load is 4,000 kg."
    )


@pytest.mark.parametrize(("kg", "topic"), [(1000, ONLY_COST), (5000, NO_RULE)])
def test_the_topic_tells_whether_planning_would_place_a_line(kg, topic):
    evaluator = Evaluator(problem([line("A", kg)]))
    assert waiting_reasons(evaluator, evaluator.evaluate(()))["A"].topic == topic


def test_a_full_timetable_is_named():
    lines = [line("A"), line("B", cooling="oil", hold_h=30)]
    assert reason(lines, settings(horizon_days=1), ("F1", {"B": 1})).startswith("No time left: it needs 2 h in F1")


def test_a_fixed_number_of_charges_is_named_with_the_charge_that_nearly_suits():
    said = reason([line("A"), line("B", 4500)], settings(charges=1), ("F1", {"B": 1}))
    assert "limited to 1 charge" in said
    assert said.endswith("Draft 1 would suit it, but has 500 kg to spare.")


@pytest.mark.parametrize(
    ("first", "loads", "said"),
    [
        (
            line("A", cooling="oil"),
            (),
            "Not worth a charge yet: a new one in F1 would hold 1,000 kg, and be 20 % full.",
        ),
        (line("A", 5000), (), "Nothing keeps it out: a new charge of 5,000 kg in F1 is worth running."),
        (line("A"), [("F1", {"B": 1})], "Nothing keeps it out: 1 piece is worth adding to Draft 1."),
        (
            line("A", 10, 940, hold_h=3),
            [("F1", {"B": 1})],
            "1 piece would fit in Draft 1, but is not worth adding. It would run 40 °C off its temperature. "
            "The charge would take 1 h longer.",
        ),
    ],
)
def test_the_window_is_told_no_points(first, loads, said):
    lines = [first, line("B", temperature_max_c=900)]
    assert reason(lines, settings(cost=Cost(mismatch=0.001)), *loads, in_points=False) == said


def test_the_cost_of_joining_a_charge_is_given():
    lines, shop = [line("A", 10, 940), line("B")], settings(cost=Cost(mismatch=0.001))
    assert "adding 1 piece to Draft 1 would cost 1.58 points and save 0.3 points" in reason(
        lines, shop, ("F1", {"B": 1})
    )


@pytest.mark.parametrize("seed", range(120))
def test_a_line_with_an_obstacle_breaks_a_rule_on_every_furnace(seed):
    evaluator = Evaluator(random_problem(seed))
    for spec in evaluator.specs.values():
        loads = [evaluator.load(name, (least_pieces(spec),)) for name in evaluator.furnaces]
        suited = any(all(breach.kind == "light" for breach in load.breaches) for load in loads)
        in_time = spec.ready is None or spec.ready < evaluator.horizon
        assert (obstacle(evaluator, spec) is None) == (suited and in_time)


@pytest.mark.parametrize("seed", range(150))
def test_the_figures_in_a_reason_are_the_evaluators(seed):
    asked = random_problem(seed)
    evaluator = Evaluator(asked)
    charges = [replace(charge, state="draft") for charge in random_charges(asked, seed)]
    report = evaluator.evaluate(charges)
    reasons, offers = waiting_reasons(evaluator, report), Offers(evaluator, report)
    assert all(reasons[name].text.endswith(".") for name in report.waiting)
    for name, pieces in report.waiting.items():
        spec = evaluator.specs[name]
        if obstacle(evaluator, spec) or spec.line.after or name in evaluator.followers:
            continue
        found = list(offers.joining(spec, pieces, None))
        for oven in offers.furnaces(spec):
            found += offers.opening(offers.new_load(spec, pieces, oven), None)
        for offer in found:
            others = [charge for position, charge in enumerate(charges) if position != offer.joins]
            after = evaluator.evaluate(in_running_order([*others, charge_at(offer.load, offer.times)]))
            assert after.cost - report.cost == pytest.approx(offer.adds - offer.saves, abs=1e-9)
            assert len(after.breaches) <= len(report.breaches)


def test_a_line_that_is_planned_whole_has_no_reason():
    asked = problem([line("A"), line("B", quantity=2)])
    evaluator = Evaluator(asked)
    charges = plan(asked, ("F1", {"A": 1, "B": 1}))
    assert charges[0].pieces == (Pieces("A", 1), Pieces("B", 1))
    assert list(waiting_reasons(evaluator, evaluator.evaluate(charges))) == ["B"]


def test_in_a_very_large_book_the_pressing_lines_and_the_plain_facts_keep_their_reasons(monkeypatch):
    monkeypatch.setattr("htcp_engine.explain.reasons._MOST_SEARCHES", 10)
    evaluator = Evaluator(problem([line("Held", on_hold=True), *(line(str(n), days=n) for n in range(20))]))
    reasons = waiting_reasons(evaluator, evaluator.evaluate(()))
    listed = reasons.of_all()
    assert list(listed) == list(reasons)
    assert [name for name in listed if listed[name] == reasons[name]] == ["Held", "0", "1"]
    assert listed["19"].id == "reason.not_looked_into"
