from htcp_engine.files.aims import weights_of
from htcp_engine.project.state.project_state import state_of
from htcp_gui.orders.sheet import OrderSheet
from htcp_gui.plan_view.wording import describe_line
from htcp_gui.sheets.wording import next_deadline
from tests.gui.hands import wait_until
from tests.makers import line, project, settings


def test_the_shops_gap_shows_as_such_in_the_table_the_panel_and_on_the_sheet():
    lines = [line("H", cooling="oil"), line("T", temperature_c=600, treatment="temper", after="H")]
    state = state_of(project(lines, settings(temper_gap_max_h=12), ("F1", {"H": 1}), ("F1", {"T": 1})))
    table, hardening = OrderSheet(state), state.project.charges[0]
    assert "gap_max_h" in table.filled
    assert [table.look(row, "gap_max_h").text for row in (0, 1)] == ["", "12 (shop default)"]
    assert table.typed(1, "gap_max_h") == ""
    assert "within 12 h of H (shop default)" in describe_line(state, "T")
    assert next_deadline(state, hardening, hardening.end).endswith("within 12 h of coming out (shop default).")


def test_an_order_on_hold_is_in_neither_the_totals_nor_the_live_plot(open_window):
    lines = [line("A", 4000, days=1), line("H", days=-9, on_hold=True)]
    window, costs = open_window(project(lines, settings(horizon_days=7, cost=weights_of("balanced")))), []
    window.planner.progressed.connect(lambda step: costs.append(step.cost))
    window.commands["plan"].trigger()
    wait_until(lambda: not window.planner.running)
    assert "0 late · 0 waiting" in window.totals.text()
    alone = state_of(project(lines[:1], window.document.project.settings, ("F1", {"A": 1}))).report.cost
    assert round(min(cost for cost in costs if cost is not None), 6) == round(alone, 6)
