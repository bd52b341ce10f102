from datetime import timedelta

import pytest
from msgspec.structs import replace

from htcp_engine.project.planning.request import request, with_plan
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, project, settings


def with_states(*states):
    """A charge for each state, one right after the other."""
    lines = [line(str(n), 4000, hold_h=2, days=1) for n in range(len(states))]
    made = project(lines, settings(furnace(), start=None), *(("F1", {one.id: 1}) for one in lines))
    return replace(made, charges=tuple(replace(c, state=s) for c, s in zip(made.charges, states, strict=True)))


@pytest.mark.parametrize("minutes", [2, 3 * 24 * 60])
def test_pins_that_the_clock_has_overtaken_keep_their_loads_and_break_no_rule(minutes):
    before, now = with_states("pinned", "pinned", "draft"), START + timedelta(minutes=minutes)
    asked = request(before, now)
    after = with_plan(before, now, solve(asked.problem, "iga", keep=asked.keep, iterations=5).charges)
    assert not state_of(after).report.breaches
    assert [(c.key, c.pieces, c.loaded - now) for c in after.charges if c.fixed] == [
        (c.key, c.pieces, c.loaded - START) for c in before.charges[:2]
    ]


def test_a_released_charge_and_a_pin_that_is_still_ahead_keep_their_times():
    before = with_states("released", "draft", "pinned")
    assert request(before, START + timedelta(minutes=30)).keep == before.charges[::2]
