import pytest

from htcp_engine.model.settings import Planning
from htcp_engine.model.temper_gaps import with_temper_gaps
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.execution.results import done_as_planned
from htcp_engine.project.state.project_state import state_of
from tests.makers import line, project, settings


@pytest.mark.parametrize(
    ("first", "second", "gap"),
    [
        ({"treatment": "harden"}, {"treatment": "temper"}, 24),
        ({"treatment": "Härten", "cooling": "oil"}, {"treatment": "Anlassen"}, 24),
        ({"cooling": "water"}, {}, 24),
        ({"treatment": "harden"}, {"treatment": "temper", "gap_max_h": 4}, 4),
        ({"treatment": "harden"}, {"treatment": "temper", "gap_min_h": 2}, 24),
        ({"treatment": "harden"}, {"treatment": "temper", "gap_min_h": 30}, 54),
        ({"treatment": "normalise"}, {"treatment": "temper"}, None),
        ({"treatment": "temper", "cooling": "water"}, {"treatment": "temper"}, None),
        ({"treatment": "solution anneal", "cooling": "water"}, {"treatment": "age"}, None),
        ({"treatment": "solution anneal", "cooling": "water"}, {}, None),
    ],
)
def test_only_a_temper_after_a_hardening_takes_the_shops_gap(first, second, gap):
    lines = {"H": line("H", **first), "T": line("T", temperature_c=600, after="H", **second)}
    found = with_temper_gaps(lines.values(), lines, Planning(20, temper_gap_max_h=24))
    assert [one.gap_max_h for one in found] == [None, gap]
    assert with_temper_gaps(lines.values(), lines, Planning(20)) == tuple(lines.values())


def test_the_gap_holds_once_the_hardening_is_history():
    lines = [line("H", treatment="harden"), line("T", temperature_c=600, treatment="temper", after="H")]
    planned = project(lines, settings(temper_gap_max_h=8), ("F1", {"H": 1}), ("F1", {"T": 1}))
    (left,) = state_of(done_as_planned(release(planned, [1]), [1])).problem.lines
    assert (left.id, left.gap_max_h) == ("T", 8)
