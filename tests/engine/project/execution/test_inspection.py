from datetime import timedelta
from pathlib import Path

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.project_file import pack, unpack
from htcp_engine.model.record import BarResult, Change
from htcp_engine.project.execution.results import as_planned, correct, done_as_planned, record_results
from htcp_engine.project.execution.trail import with_trail
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.merge import Export, merge_orders
from htcp_engine.project.reports.awaiting import awaiting_notice
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.project_state import state_of
from tests.makers import START
from tests.tested import measured, out, released, with_gear


def gear(made):
    tally = tallies(made)["GEAR-T"]
    return tally.passed, tally.awaiting, tally.left


def test_pieces_with_limits_await_their_test_and_are_neither_passed_nor_planned_again():
    made = out()
    assert (gear(made), tallies(made)["RING-T"].passed, state_of(made).problem.lines) == ((0, 4, 0), 4, ())
    assert awaiting_notice(made.history).text == "Charge 2 is out and awaiting test."
    assert gear(measured(made, "285, 290 HB")) == (4, 0, 0)


def test_a_reading_outside_the_limits_is_kept_and_warned_of_but_passes_nothing():
    made = measured(out(), "180 HB")
    assert (gear(made), awaiting_notice(made.history).severity) == ((0, 4, 0), "warning")


def test_a_next_step_does_not_wait_for_the_test():
    made = released()
    made = done_as_planned(with_rows(made, [made.rows[0].with_cell("hardness", "min 50 HRC"), *made.rows[1:]]), [1])
    assert (tallies(made)["GEAR-H"].awaiting, tallies(made)["GEAR-T"].arrived) == (4, 4)
    assert gear(done_as_planned(made, [2])) == (0, 4, 0)


@pytest.mark.parametrize(
    ("facts", "cause"),
    [
        ({"hardness": "180 HB"}, "180 HB is outside the limits, 269-321 HB"),
        ({"hardness": "290, 180 HB"}, "outside the limits"),
        ({"hardness": "180 HB", "passed": 3, "scrapped": 1}, "outside the limits"),
        ({"hardness": "30 HRC"}, "never converted"),
        ({"hardness": "fine"}, "no hardness reading"),
    ],
)
def test_only_a_named_concession_passes_what_its_test_does_not(facts, cause):
    hardened = done_as_planned(released(), [1])
    record = with_gear(as_planned(hardened, 2), **{"passed": 4, "awaiting": 0} | facts)
    with pytest.raises(InputError, match=cause):
        record_results(hardened, with_gear(record, concession=" "))
    with pytest.raises(InputError, match=cause):
        correct(out(), record, "AB", START, "Tested")
    assert gear(record_results(hardened, with_gear(record, concession="C-12, J. Doe")))[0] == facts.get("passed", 4)


def test_a_failed_piece_accounts_for_one_bad_reading():
    made = out()
    made = correct(
        made, with_gear(made.history[-1], hardness="290, 180 HB", awaiting=0, passed=3, retreat=1), "AB", START
    )
    assert [(one.id, one.quantity) for one in state_of(made).problem.lines] == [("GEAR-T-R1", 1)]


def test_failed_test_bars_hold_up_their_own_heat_alone():
    made = measured(out(), "290 HB")
    correct(made, replace(made.history[-1], bars=(BarResult(heat_no="5522", passed=False),)), "AB", START)
    with pytest.raises(InputError, match="GEAR-T: The test bars of heat 5521 failed"):
        correct(made, replace(made.history[-1], bars=(BarResult(heat_no="5521", passed=False),)), "AB", START)


def test_a_changed_reading_needs_a_name_and_a_reason_and_keeps_the_old_one():
    soft = measured(out(), "180 HB")
    with pytest.raises(InputError, match="reason"):
        measured(soft, "290 HB")
    with pytest.raises(InputError, match="name"):
        correct(soft, replace(soft.history[-1], note="x"), " ", START, "Why")
    erased = replace(soft.history[-1], corrections=())
    assert correct(soft, erased, "AB", START, "Why").history == soft.history
    first, second = unpack(pack(measured(soft, "290 HB", "Ground deeper")), Path()).history[-1].corrections
    assert first.changes == (Change("hardness", "", "180 HB", "GEAR-T"),)
    assert (second.by, second.at, second.why) == ("AB", START.isoformat()[:16], "Ground deeper")
    assert Change("hardness", "180 HB", "290 HB", "GEAR-T") in second.changes


def test_what_was_specified_outlasts_the_order_table_and_cant_be_corrected():
    made = with_rows(out(), [])
    asked = made.history[-1].outcomes[0].specified
    assert (asked.temperature_max_c, asked.hold_h, asked.procedure_revision) == (605, 3, "C")
    with pytest.raises(InputError, match="specified"):
        correct(made, with_gear(made.history[-1], specified=replace(asked, hardness="")), "AB", START, "Why")


@pytest.mark.parametrize(("days", "kept"), [(13, {"GEAR-T", "PUMP-T"}), (16, set())])
def test_an_export_that_drops_an_order_leaves_time_for_its_test(days, kept):
    made = out()
    made = replace(made, rows=tuple(replace(row, imported=True) for row in made.rows), start=START + timedelta(days))
    left = {row.id for row in merge_orders(made, Export([]), made.start).project.rows}
    assert left & {"GEAR-T", "PUMP-T", "RING-T"} == kept


def test_going_back_past_a_saved_record_and_recording_it_anew_keeps_the_old_values():
    before = done_as_planned(released(), [1])
    saved = measured(done_as_planned(before, [2]), "180 HB")
    undone = with_trail(before, saved, "jo", START, "undo")
    assert [record.outcomes[0].hardness for record in undone.taken_back] == ["180 HB"]
    undone = unpack(pack(undone), Path())
    anew = record_results(undone, with_gear(as_planned(undone, 2), hardness="290 HB", passed=4, awaiting=0))
    anew = with_trail(anew, undone, "jo", START, "undo")
    entered, last = anew.history[-1].corrections
    assert (anew.taken_back, entered.by, last.by, last.through) == ((), "AB", "jo", "undo")
    assert Change("hardness", "180 HB", "290 HB", "GEAR-T") in last.changes


def test_a_plain_correction_of_a_saved_record_gets_no_second_entry():
    saved = measured(out(), "180 HB")
    later = measured(measured(saved, "200 HB", "One"), "290 HB", "Two")
    assert with_trail(later, saved, "jo", START, "undo") is later


def test_pieces_that_fail_after_their_rows_are_gone_are_treated_again_from_the_record():
    made = with_rows(out(), [])
    failed = with_gear(made.history[-1], hardness="180 HB", awaiting=0, retreat=4, again_from="GEAR-H")
    harden, temper = state_of(correct(made, failed, "AB", START)).problem.lines
    assert (harden.id, harden.quantity, harden.temperature_c, harden.cooling) == ("GEAR-H-R1", 4, 860, "water")
    assert (temper.after, temper.temperature_max_c, temper.hold_h) == ("GEAR-H-R1", 605, 3)
    assert (temper.hardness, temper.heat_no, temper.weight_kg) == ("269-321 HB", "5521", 100)
