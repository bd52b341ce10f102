"""What lines ask of a charge's programme beyond the hold, from the order file to the length of the charge."""

from functools import reduce
from itertools import permutations

import numpy as np
import pytest
from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.model.line import cells_of
from htcp_engine.model.order_book import check_rows
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Cost
from htcp_engine.project.execution.lifecycle import release
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.formulas import Programme, programme_hours, stricter, strictest, strictest_of_rows
from htcp_engine.search.solve import solve
from tests.brute_force import best_report
from tests.makers import furnace, line, problem, project, settings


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


PREHEATS = ((650, 1.0), (400, 2.0), (650, 1.5), (550, 0.25), (400, 0.5))


def preheated(**columns):
    return [line(f"L{n}", hold_h=2, preheat_c=c, preheat_h=h, **columns) for n, (c, h) in enumerate(PREHEATS)]


def test_each_different_preheat_adds_its_longest_hold_on_the_way_up():
    load = load_of(*preheated(), line("Plain", hold_h=2), heating_c_per_h=100)
    assert load.minutes == 60 * (8.8 + 2 + 0.25 + 1.5 + 2)
    ramps, holds = load.heating[::2], load.heating[1::2]
    assert ramps == [(20, 400, 3.8), (400, 550, 1.5), (550, 650, 1), (650, 900, 2.5)]
    assert holds == [(400, 400, 2), (550, 550, 0.25), (650, 650, 1.5)]


def test_the_order_of_the_lines_does_not_matter_and_a_plain_fold_is_a_lower_bound():
    asked = [Programme(preheat_c=float(c), preheat_h=h) for c, h in PREHEATS]
    for rows in permutations(range(len(asked))):
        shuffled = [asked[row] for row in rows]
        assert programme_hours(strictest(shuffled), 900) == 3.75
        assert strictest_of_rows(Programme(), np.array(asked), 0, rows, len(rows)) == strictest(asked)
        assert programme_hours(reduce(stricter, shuffled), 900) <= 3.75


@pytest.mark.parametrize("capacity", [2000, 3000, 5000])
def test_the_bound_prices_the_energy_of_every_preheat(capacity):
    asked = problem(preheated(days=1), settings(furnace("F1", capacity, power_kw=200), cost=Cost(per_kwh=0.002)))
    found = solve(asked, iterations=5000, threads=1)
    assert found.proven
    assert found.cost == pytest.approx(best_report(asked).cost)


@pytest.mark.parametrize(
    ("cells", "column", "cause"),
    [
        ({"preheat_c": 650}, "preheat_h", "no preheat hold"),
        ({"preheat_h": 1}, "preheat_c", "no preheat temperature"),
        ({"preheat_c": 850, "preheat_h": 1}, "preheat_c", "below its lowest temperature, 850 °C"),
        ({"preheat_c": 700, "preheat_h": 1, "temperature_min_c": 690}, "preheat_c", "690 °C"),
    ],
)
def test_a_preheat_needs_both_figures_and_lies_below_the_lines_range(cells, column, cause):
    book = check_rows([Row(cells_of(line("A", **cells)))], settings())
    assert cause in book.faults[0][column]


def test_another_preheat_temperature_alone_gives_the_sheet_a_new_revision():
    made = project([line("A", preheat_c=600, preheat_h=1)], settings(), ("F1", {"A": 1}))
    released = release(made, [1])
    edited = replace(released, rows=(Row(released.rows[0].cells | {"preheat_c": 650}),))
    assert [one.charges[0].revision for one in (released, carry_over(edited, released))] == [1, 2]
