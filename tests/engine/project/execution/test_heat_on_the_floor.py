"""Release, results and hand moves keep the rules of hot furnaces and shared equipment."""

from datetime import timedelta

from msgspec.structs import replace
from openpyxl import load_workbook

from htcp_engine.files.exports.plan import write_workbook
from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Equipment
from htcp_engine.project.editing.moves import Mover, with_pins
from htcp_engine.project.editing.picks import Pick
from htcp_engine.project.execution import delays, lifecycle, results
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.planning.request import request
from htcp_engine.project.reports.history import deviations, entries_of
from htcp_engine.project.reports.lateness import why_late
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.rules.schedule import first_slot
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)
HOT = furnace(heating_c_per_h=110, idle_cooling_c_per_h=100, heat_kept=0.5)  # A takes 10 h; B at 900 °C then takes 6


def in_turn(**columns):
    return project([line("A"), line("B", **columns)], settings(HOT), ("F1", {"A": 1}), ("F1", {"B": 1}))


def at_one_tank(**columns):
    shop = settings(furnace("F1"), furnace("F2"), equipment=(Equipment("Water tank", ("F1", "F2"), 3),))
    return project([line("A"), line("B", **columns)], shop, ("F1", {"A": 1}), ("F2", {"B": 1}))


def ended(before, key, end):
    record = results.as_planned(before, key)
    return results.record_results(before, replace(record, charge=replace(record.charge, end=end)))


def test_the_history_says_how_hot_the_furnace_is():
    after = ended(lifecycle.release(in_turn(load_max_c=300), [1]), 1, START + 12 * HOUR)
    assert after.charges[0].loaded == START + 18 * HOUR
    assert state_of(after).report.breaches == ()


def test_no_programme_counts_on_the_heat_of_an_aborted_charge():
    before = lifecycle.release(in_turn(), [1])
    (draft,) = results.record_results(before, results.as_aborted(results.as_planned(before, 1))).charges
    assert draft.end - draft.start == 10 * HOUR


def test_a_finished_charge_holds_the_tank():
    after = ended(lifecycle.release(at_one_tank(), [1]), 1, START + 4 * HOUR)
    evaluator = state_of(after).evaluator
    assert after.charges[0].end == START + 7 * HOUR
    assert first_slot(evaluator, (), evaluator.load("F2", (Pieces("B", 1),))).end == START + 7 * HOUR


def test_a_released_charge_is_postponed_until_the_furnace_has_cooled():
    late = lifecycle.overrun(lifecycle.release(in_turn(load_max_c=300), [1, 2]), 1, START + 12 * HOUR)
    state = state_of(late)
    assert [b.kind for b in state.report.breaches_of(1) if delays.only_waits(state, b)] == ["too_hot"]
    assert delays.postpone(late, START).charges[1].loaded == START + 18 * HOUR


def test_a_released_charge_is_postponed_until_the_tank_is_free():
    late = lifecycle.overrun(lifecycle.release(at_one_tank(), [1, 2]), 1, START + 3 * HOUR)
    assert delays.postpone(late, START).charges[1].end == START + 6 * HOUR


def test_a_charge_that_goes_in_late_heats_for_longer():
    first_out = results.done_as_planned(lifecycle.release(in_turn(), [1, 2]), [1])
    (running,) = lifecycle.mark_started(first_out, 2, START + 30 * HOUR).charges
    assert running.end - running.start == 10 * HOUR


def test_a_run_from_hot_is_not_a_short_one():
    history = results.done_as_planned(lifecycle.release(in_turn(), [1, 2]), [1, 2]).history
    assert list(deviations(history, entries_of(history, "B")[0])) == []


def test_the_planner_is_asked_before_a_release_that_counts_on_the_heat_of_a_draft():
    assert [doubt.id for doubt in lifecycle.objections(in_turn(), [2]).doubts] == ["release.heat"]
    assert lifecycle.objections(in_turn(), [1, 2]).doubts == ()


def test_a_pin_that_loses_its_heat_gets_a_longer_programme():
    pinned = with_pins(in_turn(), [2], True)
    (moved,) = Mover(state_of(pinned), START).move([Pick("A", 1, 1)], None).made().charges
    assert (moved.loaded, moved.end) == (START + 10 * HOUR, START + 20 * HOUR)


def test_planning_leaves_a_pin_as_it_is_and_keeps_the_draft_that_heats_it():
    pinned = with_pins(in_turn(), [2], True)
    asked = request(pinned, START)
    solution = solve(asked.problem, "iga", iterations=1, keep=asked.keep, fallback=asked.drafts)
    assert (solution.charges, solution.notices) == (pinned.charges, ())


def test_why_late_names_the_cooling_and_the_tank():
    cooling = why_late(state_of(in_turn(load_max_c=300, due=START + 12 * HOUR)), START, "B")
    assert any("F1 must first cool from 900 °C to 300 °C" in said.text for said in cooling)
    tank = why_late(state_of(at_one_tank(due=START + 3 * HOUR)), START, "B")
    assert any("Water tank is needed for the charge that comes out of F1" in said.text for said in tank)


def test_a_sheet_gets_a_new_revision_for_a_loading_limit_but_not_for_the_furnaces_cooling_rate():
    before = lifecycle.release(project([line("A")], settings(), ("F1", {"A": 1})), [1])
    cooling = replace(before, settings=settings(furnace(idle_cooling_c_per_h=100)))
    limited = replace(before, rows=project([line("A", load_max_c=200)]).rows)
    assert [carry_over(one, before).charges[0].revision for one in (cooling, limited)] == [1, 2]


def test_the_workbook_has_a_column_only_for_what_the_shop_uses(tmp_path):
    def last_column(planned):
        write_workbook(tmp_path / "plan.xlsx", planned)
        return [row[-1] for row in load_workbook(tmp_path / "plan.xlsx")["Charges"].values]

    assert last_column(in_turn(load_max_c=300)) == ["Load below (°C)", 900, 300]
    assert last_column(at_one_tank()) == ["Tanks and cranes", "Water tank", "Water tank"]
    assert last_column(project([line("A")], settings(), ("F1", {"A": 1})))[0] == "Broken rules"


def test_a_heating_limit_that_slows_nothing_still_gives_a_revision_for_its_loading_limit():
    before = lifecycle.release(project([line("A")], settings(HOT), ("F1", {"A": 1})), [1])
    limited = replace(before, rows=project([line("A", heating_max_c_per_h=150)]).rows)
    assert carry_over(limited, before).charges[0].revision == 2


def test_planning_again_names_the_time_to_which_a_held_up_charge_is_then_moved():
    late, now = ended(lifecycle.release(in_turn(), [1, 2]), 1, START + 11 * HOUR), START + 13 * HOUR
    (stuck,) = plan_again(late, now, method="iga", iterations=1).stuck
    (moved,) = plan_again(late, now, postponed=True, method="iga", iterations=1).project.charges
    assert stuck.cause.arg("later") == moved.loaded == START + 11 * HOUR
