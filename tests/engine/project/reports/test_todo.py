from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.execution.lifecycle import mark_printed, mark_started, release
from htcp_engine.project.execution.results import as_aborted, as_planned, done_as_planned, record_results
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.reports.todo import next_step, of_the_day, things_to_do, void_sheets
from htcp_engine.project.state.revisions import carry_over
from tests.makers import START, line, project
from tests.week import harden_and_temper, results_of


def todo(project, hours=0):
    return [(one.severity, one.command, one.keys) for one in things_to_do(project, START + timedelta(hours=hours))]


def one_furnace():
    return project([line("A"), line("B")], None, ("F1", {"A": 1}), ("F1", {"B": 1}))


def test_a_fresh_plan_needs_only_printing():
    assert todo(harden_and_temper()) == []
    assert next_step(harden_and_temper(), START).command == "print"


def test_the_next_step_is_to_print_what_has_no_sheet_and_then_nothing():
    first = mark_printed(release(one_furnace(), [1]), [1])
    assert next_step(first, START).keys == (2,)
    assert next_step(release(first, [2]), START).text == "Charge 2 has not been printed here."
    assert next_step(mark_printed(release(first, [2]), [2]), START).message.id == "todo.next_out"


def test_a_shop_with_one_furnace_is_left_alone_today_and_gets_one_click_tomorrow():
    printed = mark_printed(release(one_furnace(), [1, 2]), [1, 2])
    assert todo(printed, 10) == []
    assert todo(printed, 24) == [("hint", "done", (1, 2))]
    assert todo(done_as_planned(printed, [1]), 24) == [("hint", "done", (2,))]


def test_a_shop_that_keeps_records_is_asked_for_results_and_told_of_a_stale_plan():
    running = mark_started(release(one_furnace(), [1]), 1, START)
    assert todo(running, 2) == [("warning", "results", (1,))]
    assert todo(running, 4) == [("warning", "results", (1,)), ("warning", "plan_again", ())]


def test_a_changed_sheet_is_an_alarm_until_it_is_printed_again():
    printed = mark_printed(release(one_furnace(), [1]), [1])
    changed = carry_over(with_cells(printed, {0: {"heat_no": "H2"}}), printed)
    assert todo(changed) == [("alarm", "print", (1,))]
    assert todo(mark_printed(changed, [1])) == []


def test_a_change_asks_for_a_reprint_though_the_operators_print_for_themselves():
    released = release(one_furnace(), [1])
    assert todo(carry_over(with_cells(released, {0: {"heat_no": "H2"}}), released)) == [("warning", "print", (1,))]


def test_a_draft_that_breaks_a_rule_is_an_alarm():
    heavy = with_cells(one_furnace(), {1: {"weight_kg": 6000}})
    assert todo(heavy) == [("alarm", "plan_again", (2,))]
    assert things_to_do(heavy, START)[0].text.startswith("Draft 2 breaks a rule.")


def test_a_released_charge_that_would_spoil_castings_is_to_be_withdrawn():
    assert todo(with_cells(release(one_furnace(), [1]), {0: {"on_hold": True}})) == [("alarm", "withdraw", (1,))]


def test_a_breakdown_asks_to_plan_again_or_to_abort_what_is_in_the_furnace():
    assert todo(furnace_down(one_furnace(), "F1", START)) == [("alarm", "plan_again", (1, 2))]
    running = mark_started(release(one_furnace(), [1]), 1, START)
    assert todo(furnace_down(running, "F1", START)) == [("alarm", "abort", (1,))]
    assert todo(furnace_down(replace(one_furnace(), charges=()), "F1", START)) == [("hint", "furnace_down", ())]


def test_the_warning_about_a_temper_grows_as_its_deadline_nears():
    hardened = done_as_planned(release(harden_and_temper(gap_max_h=2), [1]), [1])  # out at 12:54
    assert todo(hardened, 1) == []
    assert todo(hardened, 7) == [("warning", "release", (2,))]
    assert todo(hardened, 9) == [("alarm", "plan_again", (2,))]
    assert todo(replace(hardened, charges=()), 1) == [("alarm", "plan_again", ())]


def test_a_temper_that_started_too_late_is_an_alarm():
    hardened = done_as_planned(release(harden_and_temper(gap_max_h=2), [1, 2]), [1])
    late = START + timedelta(hours=10)
    (alarm,) = things_to_do(mark_started(hardened, 2, late), late)
    assert (alarm.severity, alarm.text.endswith("Check the pieces for cracks.")) == ("alarm", True)


def test_the_sheets_of_a_day_include_those_of_its_night():
    charge = harden_and_temper().charges[0]
    loaded = (START + timedelta(hours=hours) for hours in (-7, 0, 22, 24))
    assert [of_the_day(replace(charge, loaded=at), START.date()) for at in loaded] == [False, True, True, False]
    printed = replace(charge, loaded=START + timedelta(hours=22), printed=1)
    assert not of_the_day(printed, printed.loaded.date())


def test_pieces_that_come_back_from_a_charge_call_for_planning_again_until_that_is_done():
    released, now = release(harden_and_temper(), [1]), START + timedelta(hours=8)
    for record in (as_aborted(as_planned(released, 1)), results_of(released, 1, retreat=1)):
        back = record_results(released, record)
        assert any("from charge 1 wait again" in todo.text for todo in things_to_do(back, now))
        assert not any("wait again" in todo.text for todo in things_to_do(replace(back, start=now), now))


def test_every_sheet_that_must_come_back_is_named():
    drafts, keys = project([line(name) for name in "ABCDEF"], None, *(("F1", {n: 1}) for n in "ABCDEF")), range(1, 7)
    void = void_sheets(mark_printed(release(drafts, keys), keys), drafts)
    assert void.text.startswith("Charges 1, 2, 3, 4, 5 and 6 have been withdrawn.")
