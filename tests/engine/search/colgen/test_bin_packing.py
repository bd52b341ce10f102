import pytest

from htcp_engine.search.solve import solve
from tests.benchmarks.bench_bin_packing import fewest_charges, instance
from tests.makers import furnace, line, problem, settings


@pytest.mark.parametrize("seed", range(2, 6))
@pytest.mark.parametrize(("name", "iterations"), [("uniform-60", 500), ("uniform-500", 500), ("triplets-501", 3000)])
def test_everything_goes_into_the_fewest_charges(name, iterations, seed):
    asked = instance(name, seed)
    found = solve(asked, iterations=iterations, seed=seed, threads=1)
    assert (len(found.charges), found.report.waiting) == (fewest_charges(asked), {})


def test_lines_of_many_pieces_fill_their_charges_exactly():
    lines = [line(f"L{kg}", kg, quantity=30, days=1) for kg in (251, 260, 289, 310, 439, 451)]
    found = solve(problem(lines, settings(furnace("F1", 1000))), iterations=500, threads=1)
    assert (len(found.charges), found.report.waiting) == (60, {})
