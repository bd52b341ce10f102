"""A floor on the quality of plans. The search is limited by iterations, so the machine's speed does not matter."""

from statistics import fmean

import pytest

from htcp_engine import evaluate, solve
from tests.benchmarks.baseline import plan_baseline
from tests.benchmarks.books import book

ITERATIONS, SEEDS = 500, range(3)

# The mean cost over the seeds, with the weights that the books state. Lower a figure when the search improves.
RECORDED = {
    "article-100": 50.44,
    "heavy-80": 18.88,
    "jobbing-120": 35.37,
    "triplets-30": 0,
    "shop-150": 71.65,
    "overload-300": 238.27,
    "routes-100": 74.17,
}
# A harmless change draws other random numbers, as other seeds do, and those move the mean by about 2 %.
CEILING = 1.04
SHARE_OF_BASELINE = 0.93


@pytest.mark.parametrize("name", RECORDED)
def test_the_hybrid_is_as_good_as_recorded_and_clearly_beats_the_baseline(name):
    problem = book(name)

    cost = fmean(solve(problem, iterations=ITERATIONS, seed=seed, threads=1).cost for seed in SEEDS)

    assert cost <= CEILING * RECORDED[name] + 1e-9
    assert cost < SHARE_OF_BASELINE * evaluate(problem, plan_baseline(problem)).cost
