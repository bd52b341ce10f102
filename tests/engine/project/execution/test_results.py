from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Pieces
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_aborted, as_planned, done_as_planned, record_results
from htcp_engine.project.orders.row_edits import with_cells, without_rows
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from tests.makers import line, project
from tests.records import corrected
from tests.week import check_pieces, harden_and_temper, keyed, results_of, with_facts


@pytest.fixture
def released():
    return release(harden_and_temper(), [1, 2])


def left(project):
    check_pieces(project)
    return {one.id: one.quantity for one in state_of(project).problem.lines}


def recorded(project, key, **facts):
    return carry_over(record_results(project, results_of(project, key, **facts)), project)


def test_what_is_left_follows_from_the_history_and_the_order_stays_as_typed(released):
    hardened = done_as_planned(released, [1])
    assert left(hardened) == {"T": 4}
    assert state_of(hardened).problem.through == {"T": ((keyed(released, 1).end, 4),)}
    assert not state_of(hardened).report.breaches
    finished = done_as_planned(hardened, [2])
    assert (left(finished), finished.charges, finished.rows) == ({}, (), released.rows)
    assert all(record.as_planned for record in finished.history)


def test_scrap_shrinks_the_later_step_and_its_released_sheet(released):
    after = recorded(released, 1, scrapped=1)
    assert left(after) == {"T": 3}
    assert (keyed(after, 2).pieces, keyed(after, 2).revision) == ((Pieces("T", 3),), 2)
    assert keyed(after, 2).loaded == keyed(released, 2).loaded


def test_pieces_that_were_not_loaded_wait_again_with_their_later_steps(released):
    after = recorded(released, 1, loaded=3)
    assert left(after) == {"H": 1, "T": 4}
    assert state_of(after).report.waiting == {"H": 1, "T": 1}


def test_the_pieces_of_an_aborted_charge_wait_again(released):
    after = record_results(released, as_aborted(as_planned(released, 1)))
    assert left(after) == state_of(after).report.waiting == {"H": 4, "T": 4}
    assert after.history[0].aborted


def test_a_re_treatment_is_a_linked_line_with_the_rest_of_the_route(released):
    after = recorded(released, 1, retreat=1)
    assert left(after) == {"T": 3, "H-R1": 1, "T-R1": 1}
    lines = state_of(after).book.lines
    assert (lines["H-R1"].ready, lines["H-R1"].heat_no) == (keyed(released, 1).end, "H77")
    assert (lines["T-R1"].after, lines["T-R1"].gap_max_h) == ("H-R1", 8)
    assert [row.retreats for row in after.rows] == ["", "", "H", "T"]


@pytest.mark.parametrize(("step", "lines"), [("", {"T-R1": 2}), ("H", {"H-R1": 2, "T-R1": 2})])
def test_a_failed_temper_is_done_again_alone_or_from_the_hardening(released, step, lines):
    assert left(recorded(done_as_planned(released, [1]), 2, retreat=2, again_from=step)) == lines


def test_the_quantity_of_a_re_treatment_cannot_be_typed_over_or_deleted(released):
    after = recorded(released, 1, retreat=1)
    with pytest.raises(InputError, match="correct the charge's record"):
        with_cells(after, {2: {"quantity": 5}, 3: {"quantity": 5}})
    with pytest.raises(InputError, match="correct the charge's record"):
        without_rows(after, [2, 3])


def test_raising_the_quantity_of_a_finished_order_leaves_only_the_difference(released):
    finished = done_as_planned(released, [1, 2])
    assert left(with_cells(finished, {0: {"quantity": 6}, 1: {"quantity": 6}})) == {"H": 2, "T": 2}


@pytest.mark.parametrize(
    ("key", "facts", "message"),
    [
        (1, {"passed": 3}, "4 pieces went in, but"),
        (1, {"loaded": 5}, "H has only 4 pieces"),
        (1, {"loaded": 0}, "withdraw it"),
        (1, {"scrapped": 5}, "below 0"),
        (1, {"retreat": 1, "again_from": "T"}, "not an earlier step"),
        (2, {}, "Record that step first"),
    ],
)
def test_results_that_cannot_be_true_are_refused(released, key, facts, message):
    with pytest.raises(InputError, match=message):
        recorded(released, key, **facts)


def test_a_draft_has_no_results():
    with pytest.raises(InputError, match="Release it first"):
        done_as_planned(harden_and_temper(), [1])


def test_pieces_that_went_in_though_not_on_the_sheet_leave_their_draft():
    plan = release(project([line("A", quantity=3)], None, ("F1", {"A": 1}), ("F1", {"A": 2})), [1])
    after = recorded(plan, 1, loaded=2)
    assert left(after) == {"A": 1}
    assert keyed(after, 2).pieces == (Pieces("A", 1),)


def test_a_late_end_is_kept_and_pushes_the_draft_temper():
    plan = release(harden_and_temper(), [1])
    record = as_planned(plan, 1)
    end = record.charge.end + timedelta(hours=3)
    after = record_results(plan, replace(record, charge=replace(record.charge, end=end)))
    assert after.history[0].charge.end == keyed(after, 2).loaded == end


def test_a_correction_resizes_or_removes_the_re_treatment(released):
    after = recorded(released, 1, retreat=1)
    assert left(corrected(after, with_facts(after.history[0], retreat=2))) == {"T": 2, "H-R1": 2, "T-R1": 2}
    assert left(corrected(after, with_facts(after.history[0], retreat=0))) == {"T": 4}


def test_a_correction_cannot_scrap_pieces_that_have_been_through_the_next_step(released):
    finished = done_as_planned(released, [1, 2])
    with pytest.raises(InputError, match="Correct that record first"):
        corrected(finished, with_facts(finished.history[0], scrapped=1))


def test_a_route_goes_on_when_its_finished_step_is_dropped_from_the_orders(released):
    after = recorded(released, 1, scrapped=1)
    dropped = replace(after, rows=(after.rows[1].with_cell("after", None),))
    assert tallies(dropped)["T"].through == tallies(after)["T"].through
    assert tallies(dropped)["T"].left == 3
    assert {record.outcomes[0].order for record in done_as_planned(dropped, [2]).history} == {"H"}
