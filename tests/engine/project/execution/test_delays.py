from datetime import timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.execution.delays import held_up, only_waits, postpone
from htcp_engine.project.execution.lifecycle import mark_started, overrun, release
from htcp_engine.project.execution.results import as_planned, done_as_planned, record_results
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.reports.history import deviations, entries_of
from htcp_engine.project.reports.todo import things_to_do
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project
from tests.week import check_pieces, harden_and_temper, keyed, routes_shop

HOUR = timedelta(hours=1)


def overrun_by(plan, key, hours):
    return overrun(plan, key, keyed(plan, key).end + hours * HOUR)


def queue_of_three(released=(1, 2, 3)):
    loads = [("F1", {name: 1}) for name in "ABC"]
    return release(project([line(name) for name in "ABC"], None, *loads), released)


def temper_behind_another():
    """T, with the key 3, may wait two hours for Temper, which charge 2 has first."""
    temper = {"temperature_c": 620, "treatment": "temper"}
    lines = [line("H", 1200, cooling="water"), line("S", 900, **temper)]
    lines.append(line("T", 1200, after="H", gap_max_h=2, **temper))
    return project(lines, routes_shop(), ("Quench", {"H": 1}), ("Temper", {"S": 1}), ("Temper", {"T": 1}))


def holder(plan, name):
    return next(charge for charge in plan.charges if charge.pieces == (Pieces(name, 1),))


def test_a_start_some_minutes_late_raises_no_alarm_about_the_temper():
    late = mark_started(release(harden_and_temper(), [1, 2]), 1, START + HOUR / 3)
    (breach,) = state_of(late).report.breaches
    assert only_waits(state_of(late), breach)
    assert things_to_do(late, START + HOUR) == []


def test_a_temper_whose_hardening_is_not_planned_does_not_merely_wait():
    released = release(harden_and_temper(), [1, 2])
    state = state_of(replace(released, charges=released.charges[1:]))
    assert [only_waits(state, breach) for breach in state.report.breaches] == [False]


def test_the_charges_behind_an_overrun_move_later_in_their_order_and_keep_their_numbers():
    late = overrun_by(queue_of_three(), 1, 5)
    assert [(todo.severity, todo.command) for todo in things_to_do(late, START)] == [("warning", "postpone")]
    moved = postpone(late, START)
    assert [(charge.number, charge.revision) for charge in moved.charges] == [(1, 1), (2, 2), (3, 2)]
    assert [charge.loaded for charge in moved.charges[1:]] == [charge.end for charge in moved.charges[:-1]]
    assert not held_up(moved)
    check_pieces(moved)


def test_drafts_make_way_for_a_charge_that_is_moved_later():
    moved = postpone(overrun_by(queue_of_three(released=(1, 2)), 1, 3), START)
    assert {breach.kind for breach in state_of(moved).report.breaches} == {"programme"}


def test_planning_again_moves_a_released_temper_only_when_asked():
    late = overrun_by(release(harden_and_temper(), [1, 2]), 1, 3)
    assert keyed(plan_again(late, START, method="iga", iterations=5).project, 2) == keyed(late, 2)
    proposal = plan_again(late, START, postponed=True, method="iga", iterations=5)
    assert (keyed(proposal.project, 2).number, keyed(proposal.project, 2).loaded) == (2, keyed(late, 1).end)
    assert (proposal.stuck, [change.kind for change in proposal.difference.changes]) == ((), ["moved"])


def test_an_overrun_that_will_cost_a_released_temper_its_most_gap_is_an_alarm_at_once():
    plan = release(temper_behind_another(), [1, 2, 3])
    late = overrun_by(plan, holder(plan, "S").key, 8)
    first = things_to_do(late, START)[0]
    assert (first.severity, first.keys) == ("alarm", (holder(plan, "T").key,))
    assert first.text.startswith("T will miss its maximum gap: charge 3 must wait until")
    assert plan_again(late, START, method="iga", iterations=5).alarms == (first.message,)


def test_a_released_charge_in_the_way_of_an_overdue_temper_is_pointed_out():
    plan = temper_behind_another()
    hardened = done_as_planned(release(plan, [holder(plan, "H").key]), [holder(plan, "H").key])
    now, other = holder(plan, "H").end, holder(plan, "S")
    ahead = replace(other, loaded=now, start=now, end=now + (other.end - other.start))
    blocked = release(replace(furnace_down(hardened, "Bogie", START), charges=(ahead,)), [other.key])
    (stuck,) = plan_again(blocked, now, method="iga", iterations=5).stuck
    assert (stuck.key, stuck.cause.text) == (other.key, "T misses its maximum gap behind it. Withdraw it to make room.")


def test_results_never_offer_times_before_the_furnace_was_free_or_the_pieces_were_there():
    for plan in (queue_of_three(), release(harden_and_temper(), [1, 2])):
        late = overrun_by(plan, 1, 2)
        for known in (late, done_as_planned(late, [1])):
            charge = as_planned(known, 2).charge
            assert (charge.loaded, charge.sheet_times) == (keyed(late, 1).end, keyed(plan, 2).sheet_times)


def test_a_charge_that_is_recorded_after_a_later_one_keeps_the_times_of_its_sheet():
    assert as_planned(done_as_planned(queue_of_three(), [3]), 2).as_planned


def test_the_record_points_out_a_temper_that_was_entered_as_before_its_hardening():
    plan = release(harden_and_temper(), [1, 2])
    done = record_results(done_as_planned(overrun_by(plan, 1, 2), [1]), as_planned(plan, 2))
    found = [said.text for said in deviations(done.history, entries_of(done.history, "H")[-1])]
    assert found == ["By these times it started 2 h before H came out."]
