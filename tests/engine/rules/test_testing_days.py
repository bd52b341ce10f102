from datetime import date, datetime, timedelta
from random import Random

import pytest

from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules import testing
from tests.makers import START, line, project, settings


@pytest.mark.parametrize(
    ("out", "days", "tested"),
    [((4, 14), 2, (6, 14)), ((8, 14), 1, (11, 14)), ((9, 10), 1, (12, 0)), ((8, 0), 1, (9, 0)), ((9, 10), 0, (9, 10))],
)
def test_testing_takes_working_days(out, days, tested):
    assert testing.tested_by(datetime(2027, 1, *out), days) == datetime(2027, 1, *tested)


def test_an_order_is_tested_in_time_exactly_if_it_is_out_in_time():
    dice = Random(1)
    for _ in range(3000):
        out, deadline = (START + timedelta(hours=6 * dice.randint(0, 80)) for _ in range(2))
        days = dice.randint(0, 7)
        assert (testing.tested_by(out, days) <= deadline) == (out <= testing.out_by(deadline, days))


def test_every_step_of_a_route_aims_at_the_days_that_one_of_them_states():
    due = date(2027, 1, 12)
    lines = [line("H", due=due), line("T", after="H", due=due, testing_days=0), line("X", due=due)]
    specs = state_of(project(lines, settings(testing_days=3))).evaluator.specs
    assert {name: spec.due.day for name, spec in specs.items()} == {"H": 13, "T": 13, "X": 8}
