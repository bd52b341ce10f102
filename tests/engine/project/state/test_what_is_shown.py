import pytest
from openpyxl import load_workbook

from htcp_engine.files.aims import weights_of
from htcp_engine.files.exports.plan import write_workbook
from htcp_engine.model.settings import Cost
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned
from htcp_engine.project.planning.compare import side_by_side
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.route import stops_of
from tests.makers import START, furnace, line, project, settings

SHOP = settings(horizon_days=7, cost=weights_of("balanced"))
PLAIN = [line("A", 4000, days=1), line("B", days=2)]
HELD = [line("H/1", days=1, on_hold=True), line("H/2", days=1, after="H/1")]
NOT_TO_BE_PLANNED = {
    "on hold": HELD,
    "temper on hold": [line("H/1", days=1), line("H/2", days=1, after="H/1", gap_max_h=8, on_hold=True)],
    "too heavy": [line("X", 9000, days=-3)],
    "not ready": [line("X", days=1, ready=START.replace(month=3))],
}


def planned(more=(), shop=SHOP):
    return project([*PLAIN, *more], shop, ("F1", {"A": 1}))


@pytest.mark.parametrize("more", NOT_TO_BE_PLANNED.values(), ids=NOT_TO_BE_PLANNED)
def test_lines_that_no_plan_can_take_add_nothing_to_the_cost_that_is_shown(more):
    plain, state = state_of(planned()), state_of(planned(more))
    assert state.report.cost > plain.report.cost + 40
    assert state.avoidable_cost == pytest.approx(plain.report.cost)


def test_only_the_days_late_from_the_plans_start_are_shown():
    shop = settings(horizon_days=7, cost=Cost(0, 0, 0, late_per_day=24, late_line=5))
    assert state_of(project([line("A", days=-30)], shop, ("F1", {"A": 1}))).avoidable_cost == pytest.approx(2)


def test_an_order_on_hold_is_neither_late_nor_waiting(tmp_path):
    report = state_of(planned(HELD)).report
    assert (report.late, report.waiting_not_held, report.held) == ({"B"}, {"B": 1}, {"H/1": 1, "H/2": 1})
    plain, held = ([row.first.text for row in side_by_side(one, one)] for one in (planned(), planned(HELD)))
    assert plain == held
    write_workbook(tmp_path / "plan.xlsx", planned(HELD))
    book = load_workbook(tmp_path / "plan.xlsx")
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert [summary[what] for what in ("Lines waiting", "Orders late", "Lines on hold")] == [1, 1, 2]
    assert summary["Cost (points)"] == round(state_of(planned()).report.cost, 2)
    assert [row[0] for row in book["Waiting"].values if row[5] == "late"] == ["B"]


def test_a_step_before_one_on_hold_still_waits_if_it_can_go_ahead():
    report = state_of(planned([line("H/1", days=1), line("H/2", days=1, after="H/1", on_hold=True)])).report
    assert report.late == {"B", "H/1"}


def test_a_comparison_weighs_what_is_late_and_counts_splits():
    lines = [line("A", quantity=3, days=1), line("B", 500, days=-1)]
    plans = (project(lines, SHOP, ("F1", pieces)) for pieces in ({"A": 1}, {"A": 3, "B": 1}))
    figures = {row.first.label.text: (row.first.value, row.second.value) for row in side_by_side(*plans)}
    assert (figures["Weight late"], figures["Lines split"]) == ((2.5, 0.5), (1, 0))


def test_a_shop_that_can_treat_less_does_not_look_cheaper_for_it():
    lines = [line("X", 4000, days=1)]
    small = settings(furnace(capacity_kg=3000), horizon_days=7, cost=SHOP.cost)
    cost = side_by_side(project(lines, SHOP, ("F1", {"X": 1})), project(lines, small))[-1]
    assert (cost.first.label.text, cost.gain < 0) == ("Cost", True)


def test_the_shops_gap_before_a_temper_is_named_on_the_route_and_kept_in_the_record():
    lines = [line("H", cooling="oil"), line("T", temperature_c=600, treatment="temper", after="H")]
    made = project(lines, settings(temper_gap_max_h=12), ("F1", {"H": 1}), ("F1", {"T": 1}))
    assert stops_of(state_of(made), "T")[-1].notes[0].text == "Gap 0 min, of 12 h allowed (shop default)."
    assert as_planned(release(made, [1, 2]), 2).outcomes[0].gap_max_h == 12
