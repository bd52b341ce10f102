import math
from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Iga
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.genetic import operators
from htcp_engine.search.genetic.candidate_sets import LineStock, groups
from htcp_engine.search.genetic.evolution import Evolution, weights_of
from htcp_engine.search.genetic.optimum import optimum
from htcp_engine.search.jit.random import new_random
from tests.makers import furnace, line, problem, settings
from tests.published import CASTINGS, article_sample, published_charge

GO_ON = np.zeros(1, np.bool_)


def best_set(asked):
    evaluator = Evaluator(asked)
    group = groups(evaluator, LineStock(evaluator))[0]
    return group, group.genes(next(group.ranked_sets()).lines)


def evolved(asked, improved=True, generations=100, halt=GO_ON):
    group, genes = best_set(asked)
    run = Evolution(genes, group.limits, asked.settings.iga, improved, generations, new_random(1))
    run.run(halt)
    return run


def crossed(operator, own, mate, begin, end):
    own, mate = np.array(own, np.int32), np.array(mate, np.int32)
    child = np.empty_like(own)
    operator(own, mate, begin, end, child, np.empty_like(own))
    return child.tolist()


def test_pmx_takes_the_mates_stretch_and_maps_what_would_be_twice():
    child = crossed(operators.partially_mapped, range(9), [3, 4, 1, 0, 7, 6, 5, 8, 2], 3, 7)
    assert child == [3, 1, 2, 0, 7, 6, 5, 4, 8]


def test_order_crossover_reorders_the_stretch_as_the_mate_has_it():
    assert crossed(operators.two_point_order, range(7), [6, 4, 0, 2, 5, 3, 1], 2, 5) == [0, 1, 4, 2, 3, 5, 6]


@pytest.mark.parametrize("operator", [operators.partially_mapped, operators.two_point_order])
def test_every_child_is_a_permutation(operator):
    dice = Random(1)
    for length in [1, 2, 3, 8, 30] * 60:
        own, mate = (dice.sample(range(length), length) for _ in range(2))
        begin, end = sorted(dice.sample(range(length + 1), 2))
        assert sorted(crossed(operator, own, mate, begin, end)) == list(range(length))


def test_mutation_reverses_a_stretch():
    order = np.arange(6, dtype=np.int32)
    operators.reverse(order, 1, 5)
    assert order.tolist() == [0, 4, 3, 2, 1, 5]


def test_the_published_charge_has_the_fitness_of_the_articles_tables():
    assert round(evolved(published_charge()).fitness, 4) == 0.1201


def test_the_printed_formula_gives_the_published_charge_another_fitness():
    urgency = sum(math.sqrt(days) for _, _, days in CASTINGS.values()) / 9
    expected = 1 / (0.002 * 4200 / 9 + 2 * 158 + 8 * urgency)
    assert evolved(published_charge(iga=Iga(fitness="printed"))).fitness == pytest.approx(expected)
    assert round(expected, 5) == 0.00295


def test_a_charge_below_the_minimum_load_is_never_returned():
    run = evolved(problem([line("A", 3000), line("B", 3000)], settings(furnace(min_load_kg=4000))))
    assert (run.fitness, run.charges()) == (0, [])


@pytest.mark.parametrize("improved", [False, True])
def test_the_best_is_never_forgotten_and_is_the_evaluators_figure(improved):
    asked = article_sample()
    run, stock = evolved(asked, improved), best_set(asked)[0].stock
    curve = run.curve()
    assert len(curve.best) == 101
    assert all(before <= after for before, after in pairwise(curve.best))
    load = Evaluator(asked).load("Furnace", stock.pieces(*run.charges()))
    assert not load.breaches
    assert curve.best[-1] == run.fitness == pytest.approx(load.fitness(asked.settings))


def test_only_the_iga_resets_and_only_after_so_many_generations_without_a_new_best():
    asked = published_charge(iga=Iga(reset_after=30))  # all nine fit, so the first chromosome is the best
    assert evolved(asked).curve().resets == (30, 60, 90)
    assert evolved(asked, improved=False).curve().resets == ()


def test_a_cold_iga_refuses_worse_children_and_a_hot_one_takes_them():
    def settled_mean(start):
        asked = article_sample(annealing_start=start, annealing_rate=1, mutation_rate=1, reset_after=1000)
        run = evolved(asked)
        return run.curve().mean[-1] / run.fitness

    assert settled_mean(2000) < 0.9 < settled_mean(0)


def test_a_halted_run_ends_with_its_first_population():
    run = evolved(article_sample(), generations=10**9, halt=np.ones(1, np.bool_))
    assert len(run.curve().best) == 1
    assert run.fitness > 0


@pytest.mark.parametrize("seed", range(5))
def test_the_optimum_is_that_of_trying_every_charge_with_the_evaluator(seed):
    dice = Random(seed)
    lines = [
        line(str(n), dice.randint(400, 2000), dice.randrange(900, 950, 10), days=dice.randint(-1, 20)) for n in range(8)
    ]
    asked = problem(lines, settings(furnace(min_load_kg=4000)))
    evaluator, (group, genes) = Evaluator(asked), best_set(asked)
    charges = (chosen for size in range(1, 9) for chosen in combinations(lines, size))
    loads = (evaluator.load("F1", tuple(Pieces(one.id, 1) for one in chosen)) for chosen in charges)
    expected = max(load.fitness(asked.settings) for load in loads if not load.breaches)
    assert optimum(genes, group.limits, weights_of(asked.settings.iga), GO_ON) == pytest.approx(expected)


def test_a_set_with_too_many_charges_to_try_has_no_optimum():
    group, genes = best_set(problem([line(str(n), 200) for n in range(60)]))
    assert optimum(genes, group.limits, weights_of(Iga()), GO_ON) is None
