import pytest

from htcp_engine import InputError, evaluate, solve
from htcp_engine.model.charge import Pieces
from htcp_engine.rules.evaluator import Evaluator
from tests.makers import line, plan, problem, settings
from tests.problems import with_planning


def load_of(lines, **steps):
    return Evaluator(problem(lines, settings(**steps))).load("F1", tuple(Pieces(one.id, 1) for one in lines))


@pytest.mark.parametrize(
    ("section_mm", "most_h", "minutes"),
    [(77, None, 195), (75, None, 180), (77, 3.25, 195), (77, 3.2, 185)],
)
def test_a_hold_is_rounded_up_unless_that_passes_any_lines_longest(section_mm, most_h, minutes):
    load = load_of([line("A", section_mm=section_mm), line("B", hold_max_h=most_h)], hold_step_min=15)
    assert (load.minutes, round(load.hold_h * 60), load.breaches) == (minutes, minutes, ())


@pytest.mark.parametrize(
    ("soak", "low", "high", "point"),
    [(900, 922, 938, 925), (960, 922, 938, 935), (900, 920, 938, 920), (900, 921, 924, 921), (923, 922, 938, 923)],
)
def test_a_set_point_at_an_edge_moves_inwards_if_the_range_has_a_round_figure(soak, low, high, point):
    load = load_of([line("A", 1000, soak, temperature_min_c=low, temperature_max_c=high)], set_point_step_c=5)
    assert (load.set_point_c, load.central, load.breaches) == (point, "A", ())


def edgy(**steps):
    lines = [line("A", 2500, 900, temperature_max_c=938, section_mm=77), line("B", 2500, 940, temperature_min_c=922)]
    return problem(lines, settings(charges=1, **steps))


def test_with_no_steps_nothing_is_rounded_and_such_a_set_point_stays_sound():
    asked = edgy()
    (charge,) = charges = plan(asked, ("F1", {"A": 1, "B": 1}))
    assert (charge.set_point_c, (charge.end - charge.start).seconds // 60) == (922, 185)
    assert not evaluate(with_planning(asked, set_point_step_c=5), charges).breaches


@pytest.mark.parametrize("method", ["iga", "ga", "hybrid"])
def test_each_method_plans_round_figures(method):
    found = solve(edgy(hold_step_min=15, set_point_step_c=5), method, iterations=3, threads=1)
    assert [(load.set_point_c, load.hold_h) for load in found.report.loads] == [(925, 3.25)]
    assert found.bound is None or found.bound <= found.cost


def test_the_exact_method_declines_them():
    with pytest.raises(InputError, match="can't express round figures"):
        solve(edgy(set_point_step_c=5), "exact")
