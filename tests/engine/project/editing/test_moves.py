from datetime import time, timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.settings import WEEKDAYS, Downtime, Shift
from htcp_engine.project.editing.moves import Mover, NewCharge, with_pins
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution import lifecycle
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)
TWO = settings(furnace("F1"), furnace("F2"))


def mover(planned, now=START):
    return Mover(state_of(planned), now)


def hours(verdict):
    """When each charge is loaded, by its key."""
    return {charge.key: (charge.loaded - START) / HOUR for charge in verdict.made().charges}


def words(verdict):
    return [flag.word for flag in verdict.flags]


def in_a_row(*names):
    return project([line(name) for name in names], TWO, *(("F1", {name: 1}) for name in names))


def route(*loads, **temper):
    lines = [line("H", quantity=2), line("T", temperature_c=600, quantity=2, after="H", **temper), line("Z")]
    return project(lines, TWO, *(loads or (("F1", {"H": 2}), ("F2", {"T": 2}))))


@pytest.mark.parametrize(
    ("columns", "refusal"),
    [
        ({"cooling": "oil"}, "B needs oil cooling, not air."),
        ({"temperature_c": 1100}, "B needs at least 1050 °C; A takes at most 950 °C."),
        ({"weight_kg": 4140}, "5,140 kg is 140 kg over F1's capacity."),
        ({"hold_h": 1, "hold_max_h": 1}, "B may be held for 1 h at most; the hold is 2 h."),
        ({"furnaces": ("F2",)}, "B may use only F2, not F1."),
        ({"on_hold": True}, "B is on hold."),
        ({"quantity": 2, "keep_together": True}, "The 2 pieces of B must stay together."),
    ],
)
def test_a_move_that_would_spoil_castings_or_overload_is_refused(columns, refusal):
    verdict = mover(project([line("A"), line("B", **columns)], TWO, ("F1", {"A": 1}))).move([Pick("B", 1)], 1)
    assert verdict.refusal.text == refusal
    with pytest.raises(InputError, match=refusal):
        verdict.made()


def test_pieces_that_are_not_there_cannot_be_picked():
    assert mover(in_a_row("A", "B")).move([Pick("A", 2, 1)], 2).refusal.text == "A has 1 piece there, not 2."


def test_a_charge_that_is_left_light_is_flagged():
    planned = project([line("A", quantity=4)], settings(furnace(min_load_kg=3500)), ("F1", {"A": 4}))
    verdict = mover(planned).move([Pick("A", 1, 1)], None)
    assert [flag.text for flag in verdict.flags] == [
        "The charge of Mon 4 Jan 06:00 on F1 is 500 kg under the minimum load."
    ]


def test_an_emptied_charge_goes_and_the_drafts_behind_it_close_up():
    assert hours(mover(in_a_row("A", "B", "C")).move([Pick("A", 1, 1)], 3)) == {2: 0, 3: 2}


def test_a_pinned_charge_does_not_close_up():
    planned = with_pins(in_a_row("A", "B"), [2], True)
    assert hours(mover(planned).move([Pick("A", 1, 1)], None)) == {2: 2}


def test_no_draft_slides_into_the_past():
    planned = lifecycle.release(
        project([line(n) for n in "ABC"], TWO, *zip(("F2", "F1", "F1"), ({n: 1} for n in "ABC"), strict=True)), [1]
    )
    assert hours(mover(planned, START + HOUR).move([Pick("B", 1, 2)], None)) == {1: 0, 3: 1}


def test_a_casting_that_is_not_ready_puts_its_charge_off_and_says_so():
    planned = project([line("A"), line("B", ready=START + 5 * HOUR)], TWO, ("F1", {"A": 1}))
    verdict = mover(planned).move([Pick("B", 1)], 1)
    assert [flag.text for flag in verdict.flags] == ["Draft 1 is put off to Mon 4 Jan 11:00."]


def test_a_fault_that_was_there_before_does_not_block_another_move():
    planned = project([line("A", 6000), line("B")], TWO, ("F1", {"A": 1}))
    assert mover(planned).move([Pick("B", 1)], NewCharge("F2")).allowed


def test_a_typed_set_point_stays_for_as_long_as_it_suits():
    planned = project([line("A"), line("B", temperature_c=910), line("C", temperature_c=870)], TWO, ("F1", {"A": 1}))
    typed = mover(mover(planned).set_point(1, 940).made())
    assert typed.move([Pick("B", 1)], 1).charge.set_point_c == 940
    assert not typed.move([Pick("C", 1)], 1).charge.typed


def test_a_charge_moved_off_shift_or_into_downtime_goes_in_when_it_can():
    manned = furnace(
        shifts=(Shift(WEEKDAYS, time(6), time(22)),), downtime=(Downtime(START + 24 * HOUR, START + 27 * HOUR),)
    )
    planned = project([line("A")], settings(manned), ("F1", {"A": 1}))
    assert hours(mover(planned).move_charge(1, "F1", START + 20 * HOUR)) == {1: 27}


def test_a_furnace_that_is_down_until_further_notice_takes_nothing():
    shop = settings(furnace(), furnace("F2", downtime=(Downtime(START),)))
    verdict = mover(project([line("A")], shop, ("F1", {"A": 1}))).move_charge(1, "F2")
    assert verdict.refusal.text == "F2 is down from Mon 4 Jan 06:00 until further notice."


@pytest.mark.parametrize(
    ("key", "at", "expected"),
    [
        (1, 2.5, {2: 0, 1: 2, 3: 4}),
        (3, 0.5, {3: 0, 1: 2, 2: 4}),
        (3, 1.5, {1: 0, 3: 2, 2: 4}),
        (1, 9, {2: 0, 3: 2, 1: 9}),
    ],
)
def test_a_draft_dropped_on_another_takes_its_place_in_the_queue(key, at, expected):
    assert hours(mover(in_a_row("A", "B", "C")).drop_charge(key, "F1", START + at * HOUR)) == expected


def test_a_released_charge_is_named_when_it_is_changed_or_emptied():
    released = mover(lifecycle.release(in_a_row("A", "B"), [1, 2]))
    verdict = released.move([Pick("A", 1, 1)], 2)
    assert (verdict.released, verdict.emptied) == (("Charge 1", "Charge 2"), ("Charge 1",))


def test_pieces_sent_back_to_waiting_take_their_later_steps_along():
    verdict = mover(route()).move([Pick("H", 1, 1)], None)
    assert (verdict.report.waiting, words(verdict)) == ({"H": 1, "T": 1, "Z": 1}, ["later steps too"])


def test_a_temper_cannot_be_planned_before_its_hardening():
    verdict = mover(route(("F1", {"Z": 1}))).move([Pick("T", 2)], NewCharge("F2"))
    assert verdict.refusal.text == "H comes first, and is not planned for 2 pieces of T."


def test_a_hardening_without_its_temper_is_allowed_for_now_and_flagged():
    hardened = mover(route(("F2", {"Z": 1}), gap_max_h=4)).move([Pick("H", 2)], NewCharge("F1"))
    assert words(hardened) == ["next step to plan"]
    assert not mover(hardened.made()).move([Pick("T", 2)], NewCharge("F2")).report.breaches


def test_a_temper_cannot_be_moved_past_its_most_gap():
    verdict = mover(route(gap_max_h=4)).move_charge(2, "F2", START + 7 * HOUR)
    assert verdict.refusal.text == "T starts 5 h after H ends; the most allowed is 4 h."


def test_the_temper_moves_along_with_its_hardening_both_ways_unless_it_is_pinned():
    later = mover(route(gap_max_h=4)).move_charge(1, "F1", START + 20 * HOUR)
    assert (hours(later), words(later)) == ({1: 20, 2: 22}, ["next step moves too"])
    assert hours(mover(later.made()).move_charge(1, "F1", START + HOUR)) == {1: 1, 2: 3}
    assert not mover(with_pins(later.made(), [2], True)).move_charge(1, "F1", START + HOUR).allowed


def test_a_hardening_that_waits_on_its_timer_for_the_temper_keeps_waiting():
    harden, temper = (planned := route(gap_max_h=1)).charges
    harden = replace(harden, start=START + 6 * HOUR, end=START + 8 * HOUR)
    temper = replace(temper, loaded=harden.end, start=harden.end, end=harden.end + 2 * HOUR)
    verdict = mover(replace(planned, charges=(harden, temper))).move([Pick("Z", 1)], NewCharge("F2"))
    assert {harden, temper} < set(verdict.made().charges)


def test_a_temper_gets_onto_no_released_sheet_before_its_hardening_is_released():
    lines = [line("H"), line("T", temperature_c=600, after="H"), line("S", temperature_c=600, ready=START + 3 * HOUR)]
    planned = lifecycle.release(project(lines, TWO, ("F1", {"H": 1}), ("F2", {"S": 1})), [2])
    refusal = mover(planned).move([Pick("T", 1)], 2).refusal.text
    assert refusal == "T would be on a released sheet while H, its step before, is not released."
    assert mover(lifecycle.release(planned, [1])).move([Pick("T", 1)], 2).allowed


def test_a_slip_in_the_year_is_refused():
    assert not mover(in_a_row("A")).move_charge(1, "F1", START.replace(year=9027)).allowed
