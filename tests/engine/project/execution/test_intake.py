from datetime import datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.project_file import pack, unpack
from htcp_engine.model.clock import as_stored, on_clock
from htcp_engine.model.operator_report import LeftOff, Receipt
from htcp_engine.model.record import Change
from htcp_engine.project.execution import intake
from htcp_engine.project.execution.intake import carry_reports, take_in
from htcp_engine.project.execution.lifecycle import release, withdraw
from htcp_engine.project.execution.report_doubts import doubts
from htcp_engine.project.execution.reported import floor_charge, record_of
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.execution.trail import with_trail
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.reports.todo import things_to_do
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from tests import makers
from tests.makers import START
from tests.reports import LATER, arrived, report, two_furnaces
from tests.week import check_pieces, harden_and_temper

HOUR = timedelta(hours=1)
FLOOR = two_furnaces()


def after(*reports, floor=FLOOR, now=LATER):
    """They arrive one by one."""
    for one in reports:
        floor = carry_over(take_in(floor, arrived(one, now=now)), floor)
    return floor


def waiting(floor):
    return [[d.id.partition(".")[2] for d in doubts(floor, one)] for one in floor.reports if one.state == "waiting"]


def banner(floor):
    return [(todo.severity, todo.text) for todo in things_to_do(floor, START) if todo.command == "operator_reports"]


def test_every_blank_reaches_the_record():
    times = {"time_in": START + HOUR, "at_temperature": START + 2 * HOUR, "at": START + 5 * HOUR}
    blanks = {"chart": "K7", "transfer_s": 40, "bath_c": 28, "checked_by": "EF", "initials": "CD", "pieces": 8}
    went_in = report(FLOOR, "in", 1, at=START + HOUR)
    assert floor_charge(after(went_in), 1).state == "running"
    floor = after(went_in, report(FLOOR, "out", 1, **times, **blanks))
    (record,) = floor.history
    entries = record.charge.entries
    assert (record.charge.loaded, entries.at_temperature, record.charge.end) == tuple(times.values())
    assert (entries.loaded_by, entries.unloaded_by, entries.checked_by) == ("AB", "CD", "EF")
    assert (record.chart, entries.transfer_s, entries.bath_c, banner(floor)) == ("K7", 40, 28, [])
    assert unpack(pack(floor), None) == floor


@pytest.mark.parametrize(("readings", "passed"), [({}, 0), ({"B": "180 HB"}, 0), ({"B": "290 HB"}, 4)])
def test_pieces_with_limits_pass_only_on_a_good_reading(readings, passed):
    plain, limited = after(report(FLOOR, "out", 1, hardness=readings)).history[0].outcomes
    assert (plain.passed, limited.passed, limited.awaiting) == (4, passed, 4 - passed)


def test_pieces_left_off_wait_again_and_two_reports_of_them_do_not_add_up():
    left_off = [report(FLOOR, "left_off", 1, left_off=(LeftOff("A", 3, 4),)) for _ in range(2)]
    assert "3 of 4 × A" in banner(after(*left_off))[0][1]
    for floor in (after(*left_off, report(FLOOR, "out", 1, pieces=5)), done_as_planned(after(*left_off), [1])):
        assert [(one.planned, one.loaded) for one in floor.history[0].outcomes] == [(4, 1), (4, 4)]
        assert dict(state_of(floor).report.waiting) == {"A": 3}


def test_an_out_with_too_few_pieces_waits_for_the_left_off():
    out = report(FLOOR, "out", 1, pieces=7)
    assert waiting(after(out)) == [["pieces"]]
    assert after(out, report(FLOOR, "left_off", 1, left_off=(LeftOff("B", 1, 4),))).history[0].outcomes[1].loaded == 3


def test_a_problem_is_an_alarm_and_no_piece_passes_until_the_planner_says_so():
    problem, out = report(FLOOR, "problem", 2, note="Power cut"), report(FLOOR, "out", 2)
    floor = after(problem, out)
    assert banner(floor)[0] == ("alarm", "AB reports a problem with charge 2: Power cut")
    floor = take_in(intake.mark_seen(floor, problem.id))
    assert (floor.history, waiting(floor)) == ((), [["had_problem"]])
    floor = intake.record_with_report(floor, intake.reported_record(floor, out, floor_charge(floor, 2)), out.id)
    assert (floor.history[0].charge.entries.deviations, banner(floor)) == ("Power cut (AB, 2027-01-04 06:00)", [])


def test_problems_after_the_out_reach_the_record_too():
    floor = after(report(FLOOR, "out", 2), *(report(FLOOR, "problem", 2, note=note) for note in ("Crack", "Scale")))
    (record,) = floor.history
    assert [part[:5] for part in record.charge.entries.deviations.split("; ")] == ["Crack", "Scale"]
    assert [severity for severity, _ in banner(floor)] == ["alarm", "alarm"]


def test_a_problem_does_not_stick_to_a_charge_that_is_released_afresh():
    floor = release(withdraw(after(report(FLOOR, "problem", 2, note="Power cut")), [2]), [2])
    assert floor_charge(floor, 5).entries.deviations == ""


@pytest.mark.parametrize(
    ("reports", "causes"),
    [
        ([("in", 77, {})], [["unknown"]]),
        ([("in", 1, {"revision": 2}), ("out", 1, {})], [["revision"], ["after_another"]]),
        ([("out", 1, {}), ("out", 1, {})], [["out_twice"]]),
        ([("in", 1, {}), ("in", 1, {})], [["in_twice"]]),
        ([("in", 1, {"at": LATER + HOUR})], [["future"]]),
        ([("in", 1, {"at": START + 3 * HOUR}), ("out", 1, {})], [["before_in"]]),
        ([("out", 1, {"at": START + HOUR})], [["short_hold"]]),
        ([("out", 1, {"at_temperature": START + HOUR})], [["short_hold"]]),
        ([("out", 1, {"time_in": None})], [["no_time_in"]]),
        ([("in", 1, {"pieces": 6}), ("out", 1, {"pieces": 8})], [["pieces"]]),
        ([("out", 1, {}), ("left_off", 1, {"left_off": (LeftOff("A", 1, 4),)})], [["recorded"]]),
        ([("out", 1, {}), ("in", 1, {"at": START + HOUR})], [["recorded"]]),
    ],
)
def test_a_doubtful_report_is_shown_until_it_is_settled(reports, causes):
    floor = after(*(report(FLOOR, kind, number, **blanks) for kind, number, blanks in reports))
    assert waiting(floor) == causes
    assert banner(floor)
    assert take_in(floor) is floor
    for receipt in floor.reports:
        floor = intake.put_aside(floor, receipt.id) if receipt.state == "waiting" else floor
    assert (banner(floor), len(floor.reports)) == ([], len(reports))


def test_a_report_on_a_withdrawn_charge_is_shown():
    floor = after(report(FLOOR, "in", 1), floor=withdraw(FLOOR, [1]))
    said = 'AB reported "In" for charge 1. That charge was withdrawn. Find out where its castings are.'
    assert banner(floor) == [("warning", said)]


def test_a_wrong_in_is_taken_back_and_a_doubtful_one_overruled():
    wrong, old = report(FLOOR, "in", 3, at=START), report(FLOOR, "in", 1, revision=7)
    floor = intake.put_aside(after(wrong), wrong.id)
    assert floor.charges == FLOOR.charges
    assert floor_charge(intake.take_anyway(after(old, floor=floor), old.id), 1).state == "running"


@pytest.mark.parametrize("state", ["released", "running"])
def test_a_wrong_out_is_taken_back_with_a_trace_and_the_right_one_counts_once(state):
    wrong = report(FLOOR, "out", 2, chart="K1")
    recorded = after(*[report(FLOOR, "in", 2)] * (state == "running"), wrong)
    floor = carry_over(intake.put_aside(recorded, wrong.id, "jo", LATER), recorded)
    floor = unpack(pack(with_trail(floor, recorded, "jo", LATER, "undo")), None)
    charge = floor_charge(floor, 2)
    assert (charge.state, charge.revision, charge.pieces, floor.history) == (state, 1, FLOOR.charges[1].pieces, ())
    assert [(one.by, one.why) for one in floor.taken_back[0].corrections] == [
        ("jo", "The operator's Out was a mistake")
    ]
    again = with_trail(after(wrong, report(FLOOR, "out", 2, chart="K2"), floor=floor), floor, "jo", LATER, "undo")
    (record,) = again.history
    assert (record.chart, again.taken_back, waiting(again)) == ("K2", (), [])
    assert Change("chart", "K1", "K2") in record.corrections[-1].changes


def test_an_out_stands_once_its_pieces_have_been_through_the_next_step():
    floor = release(harden_and_temper(), [1, 2])
    out = report(floor, "out", 1)
    with pytest.raises(InputError, match="More has happened"):
        intake.put_aside(after(out, report(floor, "out", 2), floor=floor), out.id)


def test_a_damaged_file_gives_way_to_the_whole_one():
    whole = report(FLOOR, "in", 1)
    floor = take_in(FLOOR, [Receipt(id=whole.id, read=LATER, file="1-in.json")])
    assert "1-in.json is damaged" in banner(floor)[0][1]
    assert [one.state for one in after(whole, floor=floor).reports] == ["taken"]


@settings(max_examples=40)
@given(st.permutations(range(4)), st.lists(st.tuples(st.integers(0, 3), st.integers(0, 9)), max_size=4))
def test_any_order_of_arrival_with_repeats_and_undo_gives_the_same_records(order, mishaps):
    floor = release(harden_and_temper(), [1, 2])
    reports = [report(floor, kind, number) for number in (1, 2) for kind in ("in", "out")]
    earlier = [floor]
    for index, (again, back) in zip(order, [*mishaps, *[(order[0], 0)] * 4], strict=False):
        floor = after(reports[index], reports[again], floor=floor)
        earlier.append(floor)
        floor = carry_over(carry_reports(earlier[back % len(earlier)], floor), floor)
    assert [one.state for one in floor.reports] == ["taken"] * 4
    assert [(r.charge.number, r.charge.revision, r.charge.entries.loaded_by) for r in floor.history] == [
        (1, 1, "AB"),
        (2, 1, "AB"),
    ]
    check_pieces(floor)


def test_undo_gives_no_new_revision_to_a_sheet_that_a_report_has_changed():
    before = release(harden_and_temper(), [1, 2])
    left_off = report(before, "left_off", 1, left_off=(LeftOff("H", 1, 4),))
    floor = after(left_off, report(before, "out", 1), floor=before)
    floor = after(report(floor, "in", 2), floor=floor)
    undone = carry_over(carry_reports(before, floor), floor)
    assert [(c.state, c.revision, c.pieces[0].quantity) for c in undone.charges] == [("running", 2, 3)]


def test_old_reports_shrink_to_their_ids_and_are_not_taken_again():
    out = report(FLOOR, "out", 2)
    floor = after(out, report(FLOOR, "in", 99), report(FLOOR, "in", 1))
    filler = [replace(one, state="put_aside") for one in arrived(*(report(FLOOR, "in", 98) for _ in range(200)))]
    floor = take_in(floor, filler)
    assert (floor.older_reports, [one.report.number for one in floor.reports[:2]]) == ((out.id,), [99, 1])
    assert after(out, floor=floor) == floor


def test_a_time_in_the_repeated_hour_stays_the_second_one():
    zone, night = "Europe/Berlin", datetime(2027, 10, 31, 2, 30, fold=1)
    floor = carry_over(with_settings(FLOOR, makers.settings(*FLOOR.settings.furnaces, time_zone=zone)), FLOOR)
    end = on_clock(night, zone)
    floor = after(
        report(floor, "out", 2, time_in=as_stored(end - 2 * HOUR), at=as_stored(end)), floor=floor, now=as_stored(end)
    )
    charge = record_of(unpack(pack(floor), None), 2).charge
    assert (charge.end - charge.loaded, charge.loaded.hour) == (2 * HOUR, 1)
