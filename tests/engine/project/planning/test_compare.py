from datetime import time

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.settings import Shift
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.planning.compare import plan_each, side_by_side
from htcp_engine.project.planning.hand_plan import hand_plan
from htcp_engine.project.planning.trials import with_min_load, with_shift
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings
from tests.week import harden_and_temper

SATURDAY = Shift(("sat",), time(6), time(14))


def labelled(plan, *labels):
    rows = tuple(replace(row, hand_charge=label) for row, label in zip(plan.rows, labels, strict=True))
    return replace(plan, rows=rows, charges=())


def contents(plan):
    return [(charge.furnace, [part.id for part in charge.pieces]) for charge in plan.charges]


def test_the_figures_are_fill_spread_lateness_and_energy():
    lines = [line("A", 2000, 900, days=1), line("B", 2000, 920, due=START.replace(hour=9))]
    shop = settings(furnace(power_kw=100))
    apart, together = (
        project(lines, shop, ("F1", {"A": 1}), ("F1", {"B": 1})),
        project(lines, shop, ("F1", {"A": 1, "B": 1})),
    )
    rows = {
        row.first.label.text: (row.first.text, row.second.text, row.change.text, (row.gain > 0) - (row.gain < 0))
        for row in side_by_side(apart, together)
    }
    assert rows["Fill"] == ("40.0 %", "80.0 %", "+40 points", 1)
    assert rows["Temperature spread"] == ("0.0 °C", "20.0 °C", "+20 °C", -1)
    assert rows["Orders late"] == ("1", "0", "−1", 1)
    assert rows["Energy by weight"] == ("100 kWh/t", "50 kWh/t", "−50 kWh/t", 1)
    assert rows["Lines waiting"] == ("0", "0", "same", 0)


def test_a_lower_minimum_load_lets_a_charge_run_on_the_copy_alone():
    now = project([line("A", 4000, days=1, priority=5)], settings(furnace(min_load_kg=4500)))
    first, second = plan_each([now, with_min_load(now, ["F1"], 3000)], START, iterations=20)
    assert (contents(first), contents(second)) == ([], [("F1", ["A"])])


def test_a_number_of_charges_can_be_asked_for_without_changing_the_settings():
    now = project([line(name, 4900, days=1) for name in "ABC"])
    (planned,) = plan_each([now], START, charges=2, iterations=20)
    assert (len(planned.charges), planned.settings) == (2, now.settings)


def test_another_shift_is_added_only_where_there_are_shifts():
    furnaces = with_shift(harden_and_temper(), ["Quench", "Temper"], SATURDAY).settings.furnaces
    assert [one.shifts and len(one.shifts) for one in furnaces] == [2, 1, None]
    with pytest.raises(InputError, match="round the clock"):
        with_shift(harden_and_temper(), ["Temper"], SATURDAY)


def test_a_minimum_load_above_the_capacity_is_refused():
    with pytest.raises(InputError, match="Temper takes only 2,000 kg"):
        with_min_load(harden_and_temper(), ["Quench", "Temper"], 2500)


def test_a_charge_column_becomes_charges_in_the_order_of_their_names():
    plan = hand_plan(labelled(project([line(name) for name in "ABCD"]), "10", "2", "10", 0))
    assert contents(plan) == [("F1", ["B"]), ("F1", ["A", "C"])]


def test_a_hand_plan_keeps_the_furnace_that_it_names_and_the_rules_that_it_breaks():
    shop = settings(furnace(), furnace("F2", 1500))
    plan = hand_plan(labelled(project([line("A"), line("B")], shop), "f2 · 1", "f2 · 1"))
    assert contents(plan) == [("F2", ["A", "B"])]
    assert [breach.kind for breach in state_of(plan).report.breaches] == ["overload"]


def test_the_steps_of_one_row_run_one_after_the_other():
    plan = hand_plan(labelled(harden_and_temper(), "1", "1"))
    assert contents(plan) == [("Quench", ["H"]), ("Temper", ["T"])]
    assert not state_of(plan).report.breaches


def test_released_pieces_are_not_planned_twice():
    released = release(harden_and_temper(), [1, 2])
    with pytest.raises(InputError, match="No line that is still to be planned"):
        hand_plan(replace(labelled(released, "1", "2"), charges=released.charges))
