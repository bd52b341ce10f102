"""What lines ask of a charge's programme beyond the hold, from the order file to the length of the charge."""

import pytest

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from tests.makers import furnace, line, problem, settings


def load_of(*lines, **rates):
    return Evaluator(problem(lines, settings(furnace(**rates)))).load("F1", tuple(Pieces(x.id, 1) for x in lines))


@pytest.mark.parametrize(
    ("cooling", "own_rate", "limits", "hours"),
    [
        ("furnace", 100, (None, None), 6),
        ("furnace", 100, (50, 75), 12),
        ("furnace", 100, (None, 200), 6),
        ("furnace", None, (None, 200), 3),
        ("air", 100, (50, 75), 0),
    ],
)
def test_furnace_cooling_runs_at_the_slowest_rate_of_the_furnace_and_the_lines(cooling, own_rate, limits, hours):
    lines = [line(f"L{n}", cooling=cooling, hold_h=2, cooling_max_c_per_h=rate) for n, rate in enumerate(limits)]
    assert load_of(*lines, cooling_c_per_h=own_rate).minutes == 60 * (2 + hours)
