"""Small books whose right plan any planner can see, under the template's weights, in shops of any size."""

from datetime import time

import pytest
from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import WEEKDAYS, Downtime, Shift
from htcp_engine.model.temper_gaps import with_temper_gaps
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, problem

SIZES = pytest.mark.parametrize("room", [400, 5000, 30_000])
WEEK = 10  # charges: two on each working day


def oven(room, name="F1", **keys):
    shifts = (Shift(WEEKDAYS[:5], time(6), time(22)),)
    power = 20 + room / 25
    return furnace(name, room, min_load_kg=0.6 * room, heating_c_per_h=140, power_kw=power, shifts=shifts, **keys)


def planned(lines, *furnaces):
    shop = replace(shop_template(), furnaces=furnaces)
    lines = with_temper_gaps(lines, {one.id: one for one in lines}, shop.planning)
    return solve(problem(lines, shop), iterations=200, threads=1).report


@SIZES
@pytest.mark.parametrize("days", [-20, 4, 9, 40, None])
@pytest.mark.parametrize("share", [0.05, 0.26, 0.7])
def test_a_big_order_keeps_the_furnace_full_whenever_it_is_due(room, days, share):
    pieces = int(1 / share)
    report = planned([line("A", share * room, quantity=30 * pieces, days=days)], oven(room))
    assert [charge.pieces[0].quantity for charge in report.charges][:WEEK] == [pieces] * WEEK


@SIZES
def test_a_part_load_that_is_not_due_waits_for_more(room):
    assert planned([line("A", 0.3 * room, days=20)], oven(room)).charges == ()


@SIZES
@pytest.mark.parametrize("pieces", [105, 130, 201])
def test_a_line_a_little_over_whole_charges_leaves_no_tiny_one(room, pieces):
    report = planned([line("A", room / 100, quantity=pieces, days=3)], oven(room))
    assert not report.waiting
    assert min(load.fill for load in report.loads) >= (0.45 if pieces < 120 else 0.6) - 1e-9


@SIZES
def test_an_order_is_not_split_for_the_last_few_kilos(room):
    few = min(80, 0.015 * room)
    lines = [line("A", room - few, days=1), line("B", few, quantity=20, days=25)]
    assert planned(lines, oven(room)).waiting == {"B": 20}


@SIZES
def test_a_small_order_that_is_due_runs_beside_an_idle_furnace(room):
    assert not planned([line("A", 10, days=3)], oven(room)).waiting


@SIZES
def test_under_overload_the_order_that_is_longest_overdue_goes_first(room):
    lines = [line("big", room / 10, quantity=200, days=-1), line("old", 10, temperature_c=600, days=-20)]
    assert planned(lines, oven(room)).charges[0].pieces[0].id == "old"


def test_nothing_is_hardened_that_cannot_be_tempered():
    lines = [
        line("H", 4800, cooling="oil", treatment="harden", days=2),
        line("T", 4800, 600, treatment="temper", days=2, after="H"),
    ]
    quench, temper = oven(5000, temperature_min_c=750), oven(5000, "F2", temperature_max_c=750)
    assert len(planned(lines, quench, temper).charges) == 2
    assert planned(lines, quench, replace(temper, downtime=(Downtime(START),))).charges == ()
