from datetime import timedelta

import pytest

from htcp_engine.model.settings import Downtime
from htcp_engine.project.reports.lateness import why_late
from htcp_engine.project.state.project_state import state_of
from tests.makers import START, furnace, line, project, settings

HOUR = timedelta(hours=1)


def told(lines, shop=None):
    """Of L, with each line in a charge of its own."""
    state = state_of(project(lines, shop, *(("F1", {one.id: 1}) for one in lines)))
    return [said.text for said in why_late(state, START, "L")]


@pytest.mark.parametrize(
    ("columns", "said"),
    [
        ({}, "L has no due date, so it is never late."),
        ({"days": 1}, "L is on time: it comes out Mon 4 Jan 08:00, and is due Tue 5 Jan."),
    ],
)
def test_a_line_that_is_not_late_is_told_so(columns, said):
    assert told([line("L", **columns)]) == [said]


def test_it_names_the_queue_and_a_charge_that_would_be_in_time():
    said = told([line("A"), line("L", due=START + 3 * HOUR)])
    assert said[:2] == [
        "L is due Mon 4 Jan 09:00, and comes out 1 h late: Mon 4 Jan 10:00.",
        "F1 runs 1 charge before Draft 2, until Mon 4 Jan 08:00.",
    ]
    assert said[-1] == "It would be on time in Draft 1 (gets 1 order on time, one charge fewer)."


def test_it_says_when_no_plan_could_have_it_on_time():
    said = told([line("L", due=START + 6 * HOUR, ready=START + 5 * HOUR)])
    assert said[1].startswith("No plan can have it on time") and "not ready until Mon 4 Jan 11:00" in said[1]


def test_it_says_when_the_line_was_overdue_from_the_start():
    assert "It was overdue before this plan began." in told([line("L", days=-2)])


def test_it_names_downtime():
    shop = settings(furnace(downtime=(Downtime(START, START + 9 * HOUR),)))
    assert "F1 is down from Mon 4 Jan 06:00 to Mon 4 Jan 15:00." in told([line("L", due=START + 3 * HOUR)], shop)


def test_it_names_the_step_before():
    said = told([line("H"), line("L", temperature_c=600, after="H", gap_min_h=3, due=START + 5 * HOUR)])
    assert "L follows H, which ends Mon 4 Jan 08:00, and must then rest for 3 h." in said
