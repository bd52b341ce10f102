from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Pieces
from htcp_engine.project.execution.lifecycle import (
    earlier_steps,
    mark_printed,
    mark_started,
    objections,
    overrun,
    release,
    withdraw,
)
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.row_edits import with_cells, without_rows
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over, needs_reprint
from tests.makers import START, furnace, line, project, settings
from tests.week import harden_and_temper, keyed

HOUR = timedelta(hours=1)


def two_charges(**keys):
    return project([line("A"), line("B")], settings(furnace(**keys)), ("F1", {"A": 1}), ("F1", {"B": 1}))


def edited(before, **cells):
    return carry_over(with_cells(before, {0: cells}), before)


def test_releasing_numbers_the_charges_in_running_order():
    released = release(two_charges(), [2, 1])
    assert [(c.state, c.number, c.revision) for c in released.charges] == [("released", 1, 1), ("released", 2, 1)]


def test_a_number_is_not_given_again_after_undo_or_a_backup():
    draft = two_charges()
    undone = carry_over(draft, release(draft, [1]))
    assert keyed(undone, 1).number is None
    assert keyed(release(undone, [1]), 1).number == 2


def test_a_withdrawn_charge_gets_a_new_number():
    again = release(withdraw(release(two_charges(), [1]), [1]), [1])
    assert (keyed(again, 1).number, keyed(again, 1).revision) == (2, 1)


def test_a_temper_is_released_only_with_its_hardening():
    plan = harden_and_temper()
    assert earlier_steps(plan, [2]) == (1,)
    with pytest.raises(InputError, match="Draft 1 holds an earlier step"):
        release(plan, [2])


def test_withdrawing_a_hardening_takes_its_temper_back_too():
    assert not any(charge.fixed for charge in withdraw(release(harden_and_temper(), [1, 2]), [1]).charges)


def test_a_charge_that_would_spoil_castings_is_never_released():
    plan = two_charges()
    hot = replace(plan, charges=(replace(plan.charges[0], set_point_c=1100, typed=True),))
    with pytest.raises(InputError, match="Nothing was released"):
        release(hot, [1], overrule=True)


def test_a_light_charge_is_released_only_when_the_planner_overrules():
    plan = two_charges(min_load_kg=3000)
    with pytest.raises(InputError, match="minimum load"):
        release(plan, [1])
    assert keyed(release(plan, [1], overrule=True), 1).number == 1


def test_releasing_a_charge_whose_time_has_passed_raises_a_doubt():
    assert not objections(two_charges(), [1], START).doubts
    assert "which has passed" in objections(two_charges(), [1], START + 9 * HOUR).doubts[0].text


@pytest.mark.parametrize("cells", [{"heat_no": "H2"}, {"weight_kg": 1100}, {"note": "Flange up"}, {"hold_h": 5}])
def test_a_change_to_what_the_sheet_says_raises_the_revision_and_asks_for_a_reprint(cells):
    changed = edited(mark_printed(release(two_charges(), [1, 2]), [1, 2]), **cells)
    assert [(c.revision, needs_reprint(c)) for c in changed.charges] == [(2, True), (1, False)]
    assert not needs_reprint(keyed(mark_printed(changed, [1]), 1))


def test_what_is_not_on_the_sheet_leaves_the_revision_alone():
    released = release(harden_and_temper(), [1, 2])
    later = mark_started(edited(released, priority=3), 1, START + HOUR)
    later = carry_over(done_as_planned(carry_over(later, released), [1]), later)
    assert keyed(later, 2).revision == 1


def test_undoing_a_change_makes_yet_another_revision():
    released = release(two_charges(), [1])
    assert keyed(carry_over(released, edited(released, heat_no="H2")), 1).revision == 3


def test_undo_does_not_forget_that_a_sheet_was_printed():
    released = release(two_charges(), [1])
    assert keyed(carry_over(released, mark_printed(released, [1])), 1).printed == 1


def test_a_line_on_a_released_sheet_cannot_be_deleted():
    with pytest.raises(InputError, match="charge 1"):
        without_rows(release(two_charges(), [1]), [0])


def test_a_released_charge_keeps_its_pieces_when_its_order_is_put_on_hold_and_is_flagged():
    held = edited(release(two_charges(), [1]), on_hold=True)
    assert keyed(held, 1).pieces == (Pieces("A", 1),)
    assert [breach.kind for breach in state_of(held).report.breaches] == ["on_hold"]


def test_a_late_start_pushes_the_drafts_behind_it_and_keeps_the_times_of_its_sheet():
    released = release(two_charges(), [1])
    first, second = mark_started(released, 1, START + HOUR).charges
    assert (first.state, first.end, second.loaded) == ("running", START + 3 * HOUR, START + 3 * HOUR)
    assert first.sheet_times == keyed(released, 1).sheet_times


def test_an_overrun_flags_the_released_charge_behind_it_and_does_not_move_it():
    released = release(two_charges(), [1, 2])
    late = overrun(released, 1, START + 5 * HOUR)
    assert keyed(late, 2) == keyed(released, 2)
    assert [breach.kind for breach in state_of(late).report.breaches_of(1)] == ["busy"]


def test_a_furnace_runs_one_charge_at_a_time_and_a_running_one_cannot_be_withdrawn():
    running = mark_started(release(two_charges(), [1, 2]), 1, START)
    with pytest.raises(InputError, match="still running"):
        mark_started(running, 2, START + 2 * HOUR)
    with pytest.raises(InputError, match="is running"):
        withdraw(running, [1])


def test_a_draft_keeps_its_name_when_a_charge_is_recorded_and_shares_no_number():
    released = release(harden_and_temper(), [1])
    assert state_of(released).name(1) == state_of(done_as_planned(released, [1])).name(0) == "Draft 2"
