"""Problems that fill the annealer's fixed buffers. `jit/test_bounds_checks.py` runs these with every index checked."""

import os
from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.model.settings import Cost
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.replica import clone
from htcp_engine.search.jit.random import new_random
from tests.annealing import assert_agrees, begun, wander
from tests.makers import START, furnace, line, problem, settings

ANYTHING_GOES = 1e12  # a temperature at which every feasible move is accepted


def shop(*furnaces, **keys):
    return settings(*furnaces, cost=Cost(late_per_day=1, waiting=50), horizon_days=365, **keys)


def small_pieces(**keys):
    lines = [line(f"L{n}", 3 + n % 5, 900 + n % 3, quantity=200, days=n) for n in range(12)]
    return problem(lines, shop(furnace("F1", 5000), furnace("F2", 3000), **keys))


def from_nothing(asked):
    encoding = PlanEncoding(Evaluator(asked), (), ())
    return encoding, clone(encoding.search(), new_random(1))


def walk(asked, encoding, search):
    for temperature in (ANYTHING_GOES, 1.0, ANYTHING_GOES, 0.0):
        wander(search, temperature, 3000)
        assert_agrees(asked, encoding, search)


def test_lines_that_are_split_until_no_part_is_left():
    asked = small_pieces()
    encoding, search = from_nothing(asked)
    search = search._replace(parts=search.parts[:16], transfers=search.transfers[: 6 * 16])
    walk(asked, encoding, search)
    assert search.context.parts == len(search.parts)


def test_charges_that_are_opened_until_no_slot_is_left(monkeypatch):
    monkeypatch.setattr("htcp_engine.search.anneal.plan_encoding._MOST_NEW_CHARGES", 2)
    asked = small_pieces()
    encoding, search = from_nothing(asked)
    walk(asked, encoding, search)
    assert search.totals.slots == len(search.charges)


def test_a_few_charges_that_are_asked_for():
    asked = small_pieces(charges=2)
    walk(asked, *from_nothing(asked))


def test_more_charges_than_one_move_looks_at():
    lines = [line(f"L{n}", 900, quantity=100, days=5 * n, hold_h=0.25) for n in range(7)]
    asked = problem(lines, shop(furnace("F1", 1000)))
    encoding, search = begun(asked, 0)
    assert search.totals.charges > 600
    walk(asked, encoding, search)


def test_routes_whose_steps_are_spread_over_many_charges_and_batches():
    steps = [
        line(f"L{n}/{step}", 240, 900 - 150 * step, quantity=40, days=9, after=f"L{n}/{step - 1}")
        for n in range(3)
        for step in range(3)
    ]
    through = {f"L{n}/0": tuple((START - timedelta(hours=hour), 1) for hour in range(40)) for n in range(3)}
    asked = replace(problem(steps, shop(furnace("F1", 1000), furnace("F2", 500))), through=through)
    walk(asked, *from_nothing(asked))


@pytest.mark.skipif(not os.environ.get("NUMBA_BOUNDSCHECK"), reason="without the checks it would overwrite memory")
def test_the_checks_notice_a_buffer_that_is_too_small():
    _, search = from_nothing(small_pieces())
    with pytest.raises(IndexError):
        wander(search._replace(saved=search.saved[:1]), ANYTHING_GOES)


def test_hearths_that_hold_every_line_at_once_in_many_small_blocks():
    hearth = {"hearth_mm": (1500, 1000, 600), "tiers": 3, "tier_max_kg": 200, "clearance_mm": 5}
    lines = [
        line(f"L{n}", 2, quantity=1 + n % 30, days=3, length_mm=30 + 7 * n, width_mm=140 - 3 * n, height_mm=40 + 5 * n)
        for n in range(40)
    ]
    asked = problem(lines, shop(furnace("F1", 5000, **hearth), furnace("F2", 300)))
    walk(asked, *from_nothing(asked))
