"""An order that asks for test bars."""

import pytest
from msgspec.structs import replace

from htcp_engine.model.record import BarResult
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import correct, done_as_planned
from htcp_engine.project.reports.treatment_record import of_order, treatment_record
from tests.makers import START, line, project, settings


def treated(**cells):
    shared = {"quantity": 2, "weight_kg": 100, "heat_no": "5521/5522", "test_bars": True, "cooling": "air"} | cells
    lines = [line("H", temperature_c=860, **shared), line("T", after="H", temperature_c=590, **shared)]
    made = project(lines, settings(), ("F1", {"H": 2}), ("F1", {"T": 2}))
    return done_as_planned(release(made, [1, 2], overrule=True), [1, 2])


def with_bars(made, step, *heats):
    bars = tuple(BarResult(heat_no=heat, passed=True) for heat in heats)
    return correct(made, replace(made.history[step], bars=bars), "AB", START)


def conceded(made, **facts):
    last = made.history[-1]
    outcome = replace(last.outcomes[0], concession="C7, Acme", passed=2, awaiting=0, **facts)
    return correct(made, replace(last, outcomes=(outcome,)), "AB", START, "Granted")


def printed(made):
    return treatment_record(made, of_order(made.history, made.history[0].outcomes[0].order))[0]


def test_its_record_is_complete_once_each_heat_has_bars_with_the_last_step():
    made = treated()
    assert made.history[-1].outcomes[0].passed == 2
    assert printed(made).state == "NOT COMPLETE. 2 pieces finished. The test bars of charge 2 have no result yet."
    row = "Test bars, heat 5521", "required", "", "none recorded with this charge", "Not tested"
    assert row in printed(made).steps[1].rows
    assert not printed(with_bars(made, 0, "5521", "5522")).complete
    assert not printed(with_bars(made, 1, "5521")).complete
    assert printed(with_bars(made, 1, "5521", "5522")).state == "2 pieces finished."


def test_without_a_heat_number_it_says_what_is_missing():
    assert printed(treated(heat_no="")).state.endswith("T needs a heat number for that.")


def test_a_concession_stands_for_the_bars_unless_it_is_needed_for_the_hardness():
    waived = printed(conceded(treated()))
    assert waived.complete
    assert "The order asks for test bars, and none are recorded." in waived.steps[1].deviations
    assert not printed(conceded(treated(hardness="269-321 HB"), hardness="180 HB")).complete


@pytest.mark.parametrize("heat", ["", "5521"])
def test_an_order_that_asks_for_none_hears_nothing_of_them(heat):
    record = printed(treated(test_bars=False, heat_no=heat))
    assert record.complete
    assert not any("bars" in row.what for step in record.steps for row in step.rows)
