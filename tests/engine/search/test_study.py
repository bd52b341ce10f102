from threading import Event

import pytest

from htcp_engine.errors import InputError
from htcp_engine.search.study.experiment import study
from htcp_engine.text.units import IMPERIAL, METRIC
from tests.makers import furnace, line, problem, settings
from tests.published import article_sample, published_charge


def test_on_the_sample_the_iga_beats_the_ga_and_comes_within_half_a_per_cent_of_the_optimum():
    found = study(article_sample(), runs=5)
    assert [one.rank for one in found.sets] == [1, 2, 3, 4, 5] * 3
    for one in found.sets:
        assert all(runs.worst - 1e-12 <= runs.mean <= runs.best + 1e-12 for runs in (one.ga, one.iga))
        assert max(one.ga.best, one.iga.best) <= one.optimum + 1e-12
        assert one.iga.best_curve[-1] == pytest.approx(one.iga.mean)
        assert one.charge.fitness(article_sample().settings) == pytest.approx(one.iga.best)
    ga_gap, iga_gap = found.gaps
    assert iga_gap <= min(ga_gap, 0.005)


def test_a_seed_gives_the_same_fitnesses_on_any_number_of_threads():
    def curves(seed, threads):
        found = study(article_sample(60, generations=10), runs=2, seed=seed, threads=threads)
        return [(one.ga.mean_curve, one.iga.mean_curve) for one in found.sets]

    assert curves(1, 1) == curves(1, 3) != curves(2, 1)


def test_both_algorithms_begin_from_the_same_populations():
    found = study(article_sample(60, generations=1), runs=2)
    assert [one.ga.mean_curve[0] for one in found.sets] == [one.iga.mean_curve[0] for one in found.sets]


def test_stop_leaves_out_the_sets_that_are_not_done():
    stop = Event()
    found = study(article_sample(generations=10**6), runs=1000, stop=stop, progress=lambda _: stop.set())
    assert (found.sets, found.stopped, found.summary) == ((), True, "Stopped before a set was done.")


def test_a_set_too_light_for_a_charge_shows_no_fitness():
    found = study(problem([line("A")], settings(furnace(min_load_kg=4000))), runs=1)
    [row] = found.results_table(METRIC).texts()
    assert row[:5] == ["air", "850–950 °C", "–", "–", "–"]
    assert "no charge of the minimum load" in found.winner.charge_summary(METRIC)


def test_the_tables_are_in_the_shops_units_and_name_the_furnace_where_there_are_several():
    assert study(published_charge(), runs=1).sets_table(IMPERIAL).texts()[0][2:4] == ["9", "10,675"]
    table = study(problem([line("A")], settings(furnace("F1"), furnace("F2"))), runs=1).sets_table(METRIC)
    assert [row[0] for row in table.rows] == ["F1", "F2"]


def test_no_runs_is_refused():
    with pytest.raises(InputError, match="runs"):
        study(published_charge(), runs=0)
