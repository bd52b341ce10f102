from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import as_planned, done_as_planned, record_results
from htcp_engine.project.reports.history import deviations, entries_of, search_history
from tests.makers import line, project
from tests.week import harden_and_temper


@pytest.fixture(scope="module")
def history():
    lines = [line("WO7/1", heat_no="Hx"), line("WO7/2", after="WO7/1", heat_no="Hx"), line("PO8/1", heat_no="Hy")]
    plan = project(lines, None, ("F1", {"WO7/1": 1, "PO8/1": 1}), ("F1", {"WO7/2": 1}))
    return done_as_planned(release(replace(plan, last_number=40), [1, 2]), [1, 2]).history


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("", ["WO7/2", "WO7/1", "PO8/1"]),
        ("wo7", ["WO7/2", "WO7/1"]),
        ("hy", ["PO8/1"]),
        ("42", ["WO7/2"]),
        ("Charge 41", ["WO7/1", "PO8/1"]),
        ("41 hx", ["WO7/1"]),
        ("charge 7", []),
    ],
)
def test_history_is_searched_by_order_heat_number_and_charge(history, text, found):
    assert [entry.outcome.id for entry in search_history(history, text)] == found


def test_the_steps_of_a_route_go_under_one_order(history):
    assert [entry.outcome.id for entry in entries_of(history, "WO7")] == ["WO7/1", "WO7/2"]
    assert [entry.outcome.id for entry in entries_of(history, "PO8/1")] == ["PO8/1"]


def test_facts_that_break_a_rule_are_kept_and_flagged():
    hardened = done_as_planned(release(harden_and_temper(gap_max_h=8), [1, 2]), [1])
    record = as_planned(hardened, 2)
    start = record.charge.start + timedelta(hours=10)
    late = replace(record.charge, loaded=start, start=start, end=start + timedelta(hours=2))
    history = record_results(hardened, replace(record, charge=late)).history
    first, second = entries_of(history, "H")
    assert [said.text for said in deviations(history, first)] == []
    assert [said.text for said in deviations(history, second)] == [
        "It ran for 2 h; its programme takes 5 h 30 min.",
        "It started 10 h after H; the most allowed is 8 h.",
    ]
