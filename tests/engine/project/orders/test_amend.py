from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.project.orders.amend import with_charges, with_rows, with_settings
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings

TWO = settings(furnace(), furnace("F2"))


def edited(before, position, column, value, renamed=None):
    rows = list(before.rows)
    rows[position] = rows[position].with_cell(column, value)
    return with_rows(before, rows, renamed)


def loads(after):
    return [{part.id: part.quantity for part in charge.pieces} for charge in after.charges]


def with_state(before, position, state):
    charges = list(before.charges)
    charges[position] = replace(charges[position], state=state, number=7 if state == "released" else None)
    return replace(before, charges=tuple(charges))


def test_a_smaller_order_comes_out_of_drafts_before_pins():
    before = with_state(project([line("A", quantity=5)], None, ("F1", {"A": 2}), ("F1", {"A": 3})), 1, "pinned")
    assert loads(edited(before, 0, "quantity", 4)) == [{"A": 1}, {"A": 3}]


def test_a_line_on_hold_leaves_the_plan_with_its_later_steps():
    lines = [line("H"), line("T", after="H"), line("B")]
    before = project(lines, None, ("F1", {"H": 1, "B": 1}), ("F1", {"T": 1}))
    assert loads(edited(before, 0, "on_hold", True)) == [{"B": 1}]


def test_a_slip_of_the_finger_does_not_cost_a_line_its_place():
    before = project([line("A"), line("B")], None, ("F1", {"A": 1, "B": 1}))
    slipped = edited(before, 0, "weight_kg", -5)
    assert [breach.kind for breach in state_of(slipped).report.breaches] == ["unknown"]
    assert edited(slipped, 0, "weight_kg", 1000).charges == before.charges


def test_a_changed_line_changes_its_charges_programme_and_moves_the_next():
    before = project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1}))
    after = edited(edited(before, 0, "hold_h", 5), 0, "temperature_c", 930)
    assert (after.charges[0].set_point_c, after.charges[1].loaded) == (930, START + timedelta(hours=5))
    assert not state_of(after).report.breaches


def test_a_released_charge_stays_as_it_is_and_is_flagged():
    before = with_state(project([line("A")], None, ("F1", {"A": 1})), 0, "released")
    after = edited(before, 0, "weight_kg", 6000)
    assert after.charges == before.charges
    assert [breach.kind for breach in state_of(after).report.breaches] == ["overload"]


def test_a_renamed_line_keeps_its_charge_and_its_follower():
    before = project([line("H"), line("T", after="H")], None, ("F1", {"H": 1}), ("F1", {"T": 1}))
    after = edited(before, 0, "id", "H2", {"H": "H2"})
    assert (loads(after), after.rows[1].cells["after"]) == ([{"H2": 1}, {"T": 1}], "H2")


def test_what_is_on_a_released_sheet_is_neither_renamed_nor_deleted():
    before = with_state(project([line("A")], TWO, ("F1", {"A": 1})), 0, "released")
    with pytest.raises(InputError, match="A can't be renamed: it is on the sheet of charge 7"):
        edited(before, 0, "id", "B", {"A": "B"})
    with pytest.raises(InputError, match="A is in charge 7, which is released"):
        with_rows(before, [])
    with pytest.raises(InputError, match="F1 can't be removed: charge 7 is released to it"):
        with_settings(before, settings(furnace("F2")))


def test_a_renamed_furnace_keeps_its_charges_and_its_lines():
    before = project([line("A", furnaces=("F1", "F2"))], TWO, ("F1", {"A": 1}))
    after = with_settings(before, settings(furnace("Bogie"), furnace("F2")), {"F1": "Bogie"})
    assert (after.charges[0].furnace, after.rows[0].cells["furnaces"]) == ("Bogie", "Bogie|F2")


def test_the_drafts_of_a_removed_furnace_wait_again():
    before = project([line("A"), line("B")], TWO, ("F1", {"A": 1}), ("F2", {"B": 1}))
    assert loads(with_settings(before, settings(furnace("F2")))) == [{"B": 1}]


def test_every_charge_gets_a_key_of_its_own_and_a_pin_keeps_its():
    before = with_state(project([line("A", quantity=3)], None, *[("F1", {"A": 1})] * 3), 2, "pinned")
    first, second, pin = before.charges
    after = with_charges(before, [replace(first, key=pin.key), replace(second, key=0), pin])
    assert [charge.key for charge in after.charges] == [4, 5, 3]
