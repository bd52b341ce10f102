from datetime import time, timedelta

import pytest

from htcp_engine.explain.estimate import estimated_ends
from htcp_engine.model.settings import WEEKDAYS, Downtime, Shift
from htcp_engine.rules.calendar import downtime_within, first_unloading
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.obstacles import objections
from tests.makers import START, furnace, line, plan, problem, settings
from tests.problems import over_a_change_of_clocks, random_charges, random_problem

HOUR = timedelta(hours=1)


def hours(lines, shop=None, *loads):
    """From the start. A charge takes two."""
    asked = problem(lines, shop)
    evaluator = Evaluator(asked)
    ends = estimated_ends(evaluator, evaluator.evaluate(plan(asked, *loads)))
    return {name: (end - START) / HOUR for name, end in ends.items()}


def test_the_most_pressing_goes_first_behind_the_plan():
    lines = [line("P", 5000), line("C", 5000), line("B", 5000, days=9), line("A", 5000, days=12, priority=3)]
    assert hours(lines, None, ("F1", {"P": 1})) == {"A": 4, "B": 6, "C": 8}


def test_only_lines_that_may_share_a_charge_do():
    lines = [line("A", days=2), line("B", days=9), line("Hot", days=3, temperature_c=1100), line("Oil", cooling="oil")]
    assert hours(lines) == {"A": 2, "B": 2, "Hot": 4, "Oil": 6}


@pytest.mark.parametrize(
    ("shop", "columns", "expected"),
    [
        (settings(), {"quantity": 11}, 6),
        (settings(horizon_days=1), {}, 26),
        (settings(), {"ready": START + 30 * HOUR}, 32),
        (settings(furnace(downtime=(Downtime(START + HOUR, START + 9 * HOUR),))), {}, 11),
        (settings(furnace(shifts=(Shift(WEEKDAYS[2:], time(6), time(14)),))), {}, 50),
        (settings(furnace(), furnace("F2", handling_h=3)), {"furnaces": ("F2",)}, 5),
        (
            settings(furnace(hearth_mm=(2000, 1000, 900))),
            {"quantity": 3, "length_mm": 1500, "width_mm": 900, "height_mm": 500},
            6,
        ),
        (settings(furnace(downtime=(Downtime(START),))), {}, None),
        (settings(), {"on_hold": True}, None),
        (settings(furnace(capacity_kg=900)), {}, None),
    ],
)
def test_it_keeps_to_the_shop_and_the_line(shop, columns, expected):
    assert hours([line("A", **columns)], shop).get("A") == expected


def test_a_step_follows_the_one_before_whether_that_is_planned_or_not():
    lines = [line("H", quantity=2), line("T", quantity=2, temperature_c=600, after="H", gap_min_h=5)]
    assert hours(lines) == {"H": 2, "T": 9}
    assert hours(lines, None, ("F1", {"H": 2})) == {"T": 9}


def test_on_any_problem_a_line_has_a_date_that_could_be_true_unless_it_can_never_run():
    dated = 0
    for seed in range(400):
        asked = random_problem(seed)
        asked = over_a_change_of_clocks(asked, seed) if seed % 4 == 0 else asked
        evaluator = Evaluator(asked)
        report = evaluator.evaluate(random_charges(asked, seed) if seed % 4 else ())
        ends = estimated_ends(evaluator, report)
        able = {
            name: [one for one in asked.settings.furnaces if not objections(evaluator, report.specs[name], one)]
            for name in report.waiting
        }
        doubtful = report.stuck_with(
            name
            for name, furnaces in able.items()
            if report.specs[name].line.on_hold or all(any(not s.end for s in one.downtime) for one in furnaces)
        )
        assert report.waiting.keys() - doubtful <= ends.keys(), seed
        for name, end in ends.items():
            spec, dated = report.specs[name], dated + 1
            assert not spec.line.on_hold, seed
            assert end >= max(asked.start, spec.ready or asked.start) + spec.hold * HOUR - HOUR / 60, seed
            assert end >= ends.get(spec.line.after, asked.start - spec.gap_min) + spec.gap_min, seed
            assert any(
                first_unloading(one, spec.line.cooling, end) == end and not downtime_within(one, end - HOUR / 60, end)
                for one in able[name]
            ), seed
    assert dated > 1000


def test_a_furnace_with_much_that_only_it_can_do_leaves_other_work_to_the_rest():
    shop = settings(furnace("F1"), furnace("F2", cooling=("air",), downtime=(Downtime(START, START + HOUR),)))
    lines = [line("Quench", 5000, quantity=6, cooling="water", days=9), line("Air", 5000, days=2)]
    assert hours(lines, shop) == {"Quench": 12, "Air": 3}


def test_a_tall_box_leaves_a_tier_to_low_ones_and_not_to_its_like():
    shop, floor = settings(furnace(hearth_mm=(2000, 1000, 1000), tiers=2)), {"length_mm": 1500, "width_mm": 900}
    tall, low = line("Tall", height_mm=600, **floor), line("Low", height_mm=300, **floor)
    assert hours([tall, low], shop) == {"Tall": 2, "Low": 2}
    assert hours([line("Tall", quantity=2, height_mm=600, **floor)], shop) == {"Tall": 4}
