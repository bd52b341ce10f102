from datetime import timedelta

import pytest

from htcp_engine.files.samples import sample_project
from htcp_engine.project.planning.request import request
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.solve import solve
from tests.makers import START


@pytest.mark.parametrize("name", ["foundry", "article"])
@pytest.mark.parametrize("day", [0, 4, 5])
def test_a_sample_says_that_it_is_made_up_and_can_be_planned_on_any_day(name, day):
    now = START + timedelta(days=day, hours=9)
    sample = sample_project(name, now)
    assert "made up" in sample.settings.shop.name
    assert not state_of(sample).book.faults
    solution = solve(request(sample, now).problem, "iga", iterations=10)
    assert len(solution.charges) >= 3
    assert not solution.report.breaches
