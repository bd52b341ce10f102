"""A line's mismatch factor steers the set point and the choice of its mates, whatever the method."""

import pytest

from htcp_engine.model.settings import Iga
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.run import METHODS
from htcp_engine.search.solve import solve
from tests.makers import furnace, line, plan, problem, settings


@pytest.mark.parametrize(("factor", "point", "squares"), [(1, 920, 400), (1.5, 920, 600), (3, 900, 800), (0, 920, 0)])
def test_the_set_point_goes_to_a_line_whose_factor_outweighs_the_others(factor, point, squares):
    asked = problem([line("A", mismatch_factor=factor), line("B", 1000, 920), line("C", 1000, 920)])
    found = Evaluator(asked).evaluate(plan(asked, ("F1", {"A": 1, "B": 1, "C": 1})))
    assert found.charges[0].set_point_c == point
    assert found.terms["mismatch"] == pytest.approx(0.0002 * squares, abs=1e-9)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("factor", "loaded"), [(1, {"A", "B"}), (200, {"B", "C"})])
def test_two_sensitive_lines_are_not_put_together(method, factor, loaded):
    lines = [
        line("A", 2500, 900, mismatch_factor=factor),
        line("B", 2500, 906, mismatch_factor=factor),
        line("C", 2500, 920),
    ]
    shop = settings(furnace(min_load_kg=5000), charges=1, iga=Iga(generations=20))
    found = solve(problem(lines, shop), method, iterations=100, threads=1)
    assert {part.id for part in found.charges[0].pieces} == loaded
    assert found.cost - 3 * 0.1 == pytest.approx(0.0002 * (6**2 if factor == 1 else 14**2))
    assert found.bound is None or found.bound <= found.cost + 1e-9
