from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.charge import Pieces
from htcp_engine.model.columns import to_iso
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.execution.breakdown import breakdown_of, furnace_down, furnace_up
from htcp_engine.project.execution.lifecycle import mark_started, overrun, release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.orders.row_edits import with_cells
from htcp_engine.project.planning.difference import difference
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, line, project, settings
from tests.week import harden_and_temper, keyed, routes_orders, routes_shop

HOUR = timedelta(hours=1)


def again(project, now=START, **keys):
    return plan_again(project, now, iterations=20, **keys)


def holding(project, name):
    return [charge for charge in project.charges if any(part.id == name for part in charge.pieces)]


def test_a_plan_that_cannot_gain_stays_as_it_is():
    planned = again(harden_and_temper()).project
    proposal = again(planned)
    assert (proposal.difference.changes, proposal.alarms, proposal.stuck) == ((), (), ())


def test_a_rush_order_is_fitted_in_and_most_lines_keep_their_charges():
    planned = again(again(project(routes_orders(1, range(30)), routes_shop())).project).project
    rush = {"id": "RUSH", "weight_kg": 300, "temperature_c": 930, "cooling": "air", "treatment": "normalise"}
    proposal = again(with_cells(planned, {len(planned.rows): rush | {"due": "2027-01-05", "priority": 10}}))
    assert holding(proposal.project, "RUSH")
    assert not state_of(proposal.project).report.breaches
    assert len(proposal.difference.moved_lines) <= 0.2 * len(proposal.difference.planned_lines)


@pytest.mark.parametrize(("priority", "planned"), [(1, "OLD"), (10, "NEW")])
def test_a_planned_overdue_order_goes_back_to_waiting_only_for_a_more_pressing_one(priority, planned):
    template = shop_template()
    shop = replace(template, planning=replace(template.planning, horizon_days=1))
    full = {"weight_kg": 4000, "temperature_c": 930, "cooling": "air", "hold_h": 14}
    rows = [Row(full | {"id": "OLD", "due": to_iso(START.date() - timedelta(days=1))})]
    rows += [Row(full | {"id": f"H{number}", "on_hold": True}) for number in range(50)]
    before = again(with_rows(Project(settings=shop, start=START), rows)).project
    new = full | {"id": "NEW", "due": to_iso(before.charges[0].end + HOUR), "priority": priority}
    after = again(with_cells(before, {len(rows): new})).project
    assert [part.id for charge in after.charges for part in charge.pieces] == [planned]


def test_it_counts_from_now_though_the_settings_state_an_earlier_start():
    proposal = again(harden_and_temper(), START + 25 * HOUR)
    assert min(charge.loaded for charge in proposal.project.charges) >= proposal.project.start == START + 25 * HOUR


def test_nothing_is_planned_on_a_furnace_that_is_down_until_it_is_back():
    down = furnace_down(harden_and_temper(), "Quench", START)
    proposal = again(down)
    assert proposal.project.charges == ()
    assert [(late.order, late.out) for late in proposal.difference.become_late] == [("H", None)]
    back = furnace_up(proposal.project, "Quench", START + 4 * HOUR)
    assert breakdown_of(back.settings.furnaces[0], START + 4 * HOUR) is None
    proposal = again(back)
    assert holding(proposal.project, "H")[0].loaded >= START + 4 * HOUR
    assert [one.order for one in proposal.difference.become_on_time] == ["H"]


def test_a_furnace_cannot_come_back_before_it_goes_down():
    with pytest.raises(InputError, match="after it went down"):
        furnace_down(harden_and_temper(), "Quench", START, START)


def test_a_released_charge_on_a_broken_furnace_moves_only_once_it_is_withdrawn():
    down = furnace_down(release(harden_and_temper(), [1, 2]), "Temper", START)
    proposal = again(down)
    assert proposal.project.charges == down.charges
    assert [(stuck.key, stuck.withdraw) for stuck in proposal.stuck] == [(2, True)]
    assert proposal.alarms == ()
    (temper,) = holding(again(down, withdrawn=[2]).project, "T")
    assert (temper.furnace, temper.number) == ("Bogie", None)


@pytest.mark.parametrize("method", ["hybrid", "iga"])
def test_a_temper_whose_most_gap_cannot_be_kept_goes_in_as_soon_as_it_can_with_a_warning(method):
    hardened = done_as_planned(release(harden_and_temper(gap_max_h=2), [1]), [1])
    stopped = furnace_down(furnace_down(hardened, "Bogie", START), "Temper", START, START + 30 * HOUR)
    proposal = again(stopped, START + 8 * HOUR, method=method)
    (temper,) = proposal.project.charges
    assert (temper.pieces, temper.start) == ((Pieces("T", 4),), START + 30 * HOUR)
    (alarm,) = proposal.alarms
    assert alarm.text.startswith("T starts")


def test_hardened_pieces_that_no_furnace_can_temper_raise_an_alarm():
    hardened = done_as_planned(release(harden_and_temper(), [1]), [1])
    proposal = again(furnace_down(furnace_down(hardened, "Bogie", START), "Temper", START), START + 8 * HOUR)
    assert proposal.project.charges == ()
    assert "T must follow H" in proposal.alarms[0].text


def test_the_temper_waits_for_a_hardening_that_overruns():
    late = overrun(release(harden_and_temper(), [1]), 1, START + 12 * HOUR)
    planned = again(late, START + 8 * HOUR).project
    assert keyed(planned, 1) == keyed(late, 1)
    assert START + 12 * HOUR <= holding(planned, "T")[0].loaded <= START + 20 * HOUR


@pytest.mark.parametrize("method", ["hybrid", "iga"])
def test_a_released_temper_that_an_overrun_overtakes_is_flagged_and_not_planned_a_second_time(method):
    plan = harden_and_temper()
    late = overrun(release(with_cells(plan, {0: {"quantity": 8}, 1: {"quantity": 8}}), [1, 2]), 1, START + 12 * HOUR)
    proposal = again(late, START + 6 * HOUR, method=method)
    assert [(stuck.key, stuck.withdraw, stuck.waits) for stuck in proposal.stuck] == [(2, False, True)]
    assert proposal.alarms == ()
    pieces = [part for charge in proposal.project.charges for part in charge.pieces]
    assert sum(part.quantity if part.id == "H" else -part.quantity for part in pieces) == 0
    mended = again(late, START + 6 * HOUR, method=method, withdrawn=[2]).project
    assert {breach.kind for breach in state_of(mended).report.breaches} == {"programme"}


def test_pieces_whose_released_step_comes_too_early_do_not_fill_up_another_charge():
    temper = {"temperature_c": 620, "treatment": "temper"}
    lines = [line("N", 100, quantity=4), line("S", 100, quantity=4, after="N", days=1, **temper)]
    lines += [line("H", 300, cooling="water"), line("T", 300, after="H", gap_max_h=24, days=1, **temper)]
    loads = ("Quench", {"H": 1}), ("Bogie", {"N": 2}), ("Temper", {"S": 2}), ("Temper", {"T": 1})
    plan = project(lines, routes_shop(), *loads)
    late = overrun(release(plan, [1, 2, 3], overrule=True), 2, START + 9 * HOUR)
    planned = again(replace(late, charges=late.charges[:3]), START + 10 * HOUR).project
    assert holding(planned, "T")
    assert holding(planned, "S") == [keyed(late, 3)]


def test_a_running_charge_that_is_overdue_keeps_its_times_and_raises_an_alarm():
    running = mark_started(release(harden_and_temper(), [1]), 1, START)
    proposal = again(running, START + 9 * HOUR)
    assert keyed(proposal.project, 1) == keyed(running, 1)
    assert any("has no results" in alarm.text for alarm in proposal.alarms)


def test_the_difference_names_new_changed_moved_and_dropped_charges():
    lines = [line(name) for name in "ABCDE"]
    before = project(lines, None, ("F1", {"A": 1, "B": 1}), ("F1", {"C": 1}), ("F1", {"D": 1}))
    after = project(lines, None, ("F1", {"A": 1}), ("F1", {"E": 1}), ("F1", {"C": 1}))
    changed = difference(before, after)
    assert {change.kind: change.message.text for change in changed.changes} == {
        "changed": "Loses B.",
        "new": "Holds E.",
        "moved": "Was to go in Mon 4 Jan 08:00.",
        "dropped": "Held D.",
    }
    assert changed.moved_lines == {"B", "D"}


def test_an_alarm_is_not_hidden_by_that_of_a_line_with_a_longer_name():
    lines = [line(f"H{n}", quantity=2) for n in (1, 10)]
    lines += [line(f"T{n}", temperature_c=600, quantity=2, after=f"H{n}", gap_max_h=1) for n in (1, 10)]
    planned = project(lines, settings(), ("F1", {"H1": 2, "H10": 2}), ("F1", {"T1": 2}))
    hardening, temper = planned.charges
    late = replace(temper, **{name: getattr(temper, name) + 5 * HOUR for name in ("loaded", "start", "end")})
    released = replace(planned, charges=tuple(replace(c, state="released", number=c.key) for c in (hardening, late)))
    alarms = again(furnace_down(released, "F1", hardening.end, late.loaded), START).alarms
    assert sorted(alarm.arg("line") for alarm in alarms) == ["T1", "T10"]
