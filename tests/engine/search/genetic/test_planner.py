from threading import Event

import pytest

from htcp_engine.search.solve import solve
from tests.makers import START, furnace, line, problem, settings
from tests.published import article_sample, published_charge


@pytest.mark.parametrize("method", ["iga", "ga"])
def test_the_published_charge_comes_out_with_the_published_figures(method):
    asked = published_charge()
    [load] = solve(asked, method).report.loads
    assert (load.kg, round(load.variance, 1), round(load.urgency_term, 3)) == (4842, 466.7, 0.916)
    assert (round(load.fitness(asked.settings), 3), load.set_point_c, load.central) == (0.120, 1030, "148")


@pytest.mark.parametrize("method", ["iga", "ga"])
def test_a_seed_gives_the_same_plan_on_any_number_of_threads(method):
    def planned(seed, threads):
        return solve(article_sample(), method, seed=seed, iterations=8, threads=threads).charges

    assert planned(3, 1) == planned(3, 2) == planned(3, 7) != planned(4, 1)


def test_the_charges_run_back_to_back_from_the_start():
    charges = solve(article_sample(), "iga", iterations=10).charges
    assert len(charges) == 5
    assert [charge.loaded for charge in charges] == [START, *(charge.end for charge in charges[:-1])]


def test_a_charge_that_would_raise_the_cost_is_made_only_to_reach_the_number_asked_for():
    lines = [line("A", 100, days=50)]
    assert not solve(problem(lines), "iga").charges
    solution = solve(problem(lines, settings(charges=2)), "iga")
    assert len(solution.charges) == 1
    assert solution.messages == ("The settings ask for 2 charges, but only 1 could be made.",)


def test_a_line_of_thousands_of_pieces_fills_charge_after_charge():
    asked = problem([line("A", 3, quantity=5000, days=1)], settings(furnace(min_load_kg=4000)))
    assert [load.kg for load in solve(asked, "iga", iterations=5).report.loads] == [4998] * 3


def test_progress_brings_the_curve_and_stop_keeps_the_best_charge_so_far():
    stop, seen = Event(), []

    def watch(progress):
        seen.append(progress)
        if progress.curve and len(progress.curve.best) > 30:
            stop.set()

    solution = solve(article_sample(), "iga", iterations=10**9, stop=stop, progress=watch)
    assert solution.stopped
    assert solution.charges
    assert not solution.report.breaches
    assert seen[-1].cost == pytest.approx(solution.cost)


def test_a_limit_that_is_far_too_short_still_gives_a_whole_plan():
    assert len(solve(article_sample(), "iga", seconds=1e-4).charges) == 5
