from datetime import date, datetime

import pytest

from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.bench_season import between_steps, live_through, outcome
from tests.benchmarks.foundry import shop
from tests.makers import line


def test_the_figures_of_a_small_season():
    due = date(2027, 1, 5)
    lines = [
        line("on time", 1000, due=due),
        line("half late", 500, quantity=4, due=due),
        line("never done", 1000, due=due),
        line("not yet due", 2000, due=date(2027, 2, 1)),
    ]
    ends = {
        "on time": [(datetime(2027, 1, 6), 1)],
        "half late": [(datetime(2027, 1, 5), 2), (datetime(2027, 1, 8), 2)],
        "not yet due": [(datetime(2027, 1, 9), 1)],
    }
    assert outcome(lines, ends, 3000, datetime(2027, 1, 11)) == pytest.approx((1 / 3, 0.5, 2 + 5, 5, 1 / 3, 600))


def test_a_furnace_that_is_still_running_in_the_morning_is_not_loaded():
    ran, carried_over = [], 0

    def planner(problem):
        nonlocal ran, carried_over
        ran = [charge for charge in ran if charge.loaded < problem.start < charge.end]
        charges = plan_baseline(problem)
        assert all(new.loaded >= old.end for old in ran for new in charges if new.furnace == old.furnace)
        carried_over += len(ran)
        ran += charges
        return charges

    assert live_through("busy", planner, shop(), weeks=2).lines_on_time > 0.8
    assert carried_over


def test_pieces_between_two_steps_are_the_last_ones_out():
    lines = line("T", quantity=4, after="H"), line("Alone")
    ends = {"H": [(datetime(2027, 1, 5), 3), (datetime(2027, 1, 6), 3)], "T": [(datetime(2027, 1, 7), 2)]}
    assert between_steps(lines, ends) == {"T": ((datetime(2027, 1, 5), 1), (datetime(2027, 1, 6), 3))}
