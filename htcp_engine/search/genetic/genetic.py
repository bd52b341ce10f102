"""Stage 2: one run of the improved genetic algorithm, or of the standard one, on one candidate set."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.settings import Iga
from htcp_engine.search.genetic.fitness import Chromosome, Genes, Vessel, Weights, decode, fitness
from htcp_engine.search.genetic.operators import copy, partially_mapped, reverse, stretch, tournament, two_point_order
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_unit, shuffle
from htcp_engine.search.run import Curve

_MOST_POINTS = 20_000  # the curve of a longer run shows its first generations
_NOISE = 1e-12  # the same charge, summed in another order, is neither better nor worse


class Rates(NamedTuple):
    improved: bool
    generations: int
    crossover: float
    mutation: float
    annealing_start: float
    annealing_rate: float
    reset_after: int


class Population(NamedTuple):
    orders: NDArray[np.int32]  # a chromosome in each row
    fitness: NDArray[np.float64]


class Record(NamedTuple):
    """What a run leaves. Another thread may read it while the run goes on."""

    order: Chromosome  # the best that it ever saw
    fitness: NDArray[np.float64]  # of that one
    generations: NDArray[np.int64]  # how many are done
    best: NDArray[np.float64]  # these three by generation, from the first population on
    mean: NDArray[np.float64]
    resets: NDArray[np.bool_]


class Scratch(NamedTuple):
    marks: Chromosome
    counted: NDArray[np.bool_]


class Evolution:
    """One run. `run` may be called on any thread."""

    def __init__(
        self, genes: Genes, vessel: Vessel, iga: Iga, improved: bool, generations: int, random: Random
    ) -> None:
        self.genes, self._vessel, self._random, self._size = genes, vessel, random, iga.population
        self._weights = weights_of(iga)
        numbers = map(float, (iga.crossover_rate, iga.mutation_rate, iga.annealing_start, iga.annealing_rate))
        self._rates = Rates(improved, generations, *numbers, iga.reset_after)  # type: ignore[call-arg, arg-type]
        length, points = len(genes.line), min(generations, _MOST_POINTS) + 1
        self._scratch = Scratch(np.zeros(length, np.int32), np.zeros(length, np.bool_))
        order, done = np.zeros(length, np.int32), np.zeros(1, np.int64)
        self.record = Record(order, np.full(1, -1.0), done, np.zeros(points), np.zeros(points), np.zeros(points, bool))

    def run(self, halt: NDArray[np.bool_]) -> None:
        """Setting `halt[0]` ends it after the present generation."""
        shape = self._size, len(self.genes.line)
        now, young = (Population(np.empty(shape, np.int32), np.empty(self._size)) for _ in range(2))
        problem = self.genes, self._vessel, self._weights
        evolve(*problem, self._rates, now, young, self.record, self._scratch, self._random, halt)

    @property
    def fitness(self) -> float:
        """0 where it found no charge that reaches the minimum load."""
        return max(0.0, float(self.record.fitness[0]))

    def curve(self) -> Curve:
        record, end = self.record, int(self.record.generations[0]) + 1
        best, mean = (tuple(values[:end].clip(0).tolist()) for values in (record.best, record.mean))
        return Curve(best, mean, tuple(np.flatnonzero(record.resets[:end]).tolist()))

    def charges(self) -> list[dict[int, int]]:
        """The valid charges that the fitness counts, each as pieces by position in the stock."""
        order, begin, charges = self.record.order, 0, []
        while begin == 0 or (self._weights.printed and begin < len(order)):
            end, _, lack = decode(order, begin, self.genes, self._vessel, self._weights, self._scratch.counted)
            pieces: dict[int, int] = {}
            for gene in order[begin:end]:
                line = int(self.genes.line[gene])
                pieces[line] = pieces.get(line, 0) + int(self.genes.pieces[gene])
            if not lack:
                charges.append(pieces)
            begin = end
        return charges


def weights_of(iga: Iga) -> Weights:
    return Weights(float(iga.w_variance), float(iga.w_unused), float(iga.w_urgency), iga.fitness == "printed")


@kernel(allocates=False)
def evolve(
    genes: Genes,
    vessel: Vessel,
    weights: Weights,
    rates: Rates,
    now: Population,
    young: Population,
    record: Record,
    scratch: Scratch,
    random: Random,
    halt: NDArray[np.bool_],
) -> None:
    _draw_anew(genes, vessel, weights, now, math.inf, record, scratch, random)
    record.best[0], record.mean[0] = record.fitness[0], _mean(now.fitness)
    temperature, stagnant = rates.annealing_start, 0
    for generation in range(1, rates.generations + 1):
        if halt[0]:
            break
        best = record.fitness[0]
        _breed(genes, vessel, weights, rates, temperature, now, young, record, scratch, random)
        if not rates.improved:
            now, young = young, now
        temperature *= rates.annealing_rate
        stagnant = 0 if record.fitness[0] > best + abs(best) * _NOISE else stagnant + 1
        reset = rates.improved and stagnant >= rates.reset_after
        if reset:
            mean = _mean(now.fitness)
            _draw_anew(genes, vessel, weights, now, mean - abs(mean) * _NOISE, record, scratch, random)
            stagnant = 0
        if generation < len(record.best):
            record.best[generation], record.mean[generation] = record.fitness[0], _mean(now.fitness)
            record.resets[generation] = reset
            record.generations[0] = generation


@kernel(allocates=False)
def _breed(
    genes: Genes,
    vessel: Vessel,
    weights: Weights,
    rates: Rates,
    temperature: float,
    now: Population,
    young: Population,
    record: Record,
    scratch: Scratch,
    random: Random,
) -> None:
    """Each pair of parents won two tournaments, and has two children in `young`.

    The GA's children are its next generation. In the IGA each child may take its own parent's place in `now`.
    """
    size, length = now.orders.shape
    for first in range(0, size, 2):
        parents = tournament(random, now.fitness), tournament(random, now.fitness)
        crossed = random_unit(random) < rates.crossover
        by_order = rates.improved and random_unit(random) < 0.5
        begin, end = stretch(random, length)
        children = min(2, size - first)
        for nth in range(children):
            own, mate, child = now.orders[parents[nth]], now.orders[parents[1 - nth]], young.orders[first + nth]
            if not crossed:
                copy(own, child)
            elif by_order:
                two_point_order(own, mate, begin, end, child, scratch.marks)
            else:
                partially_mapped(own, mate, begin, end, child, scratch.marks)
            if random_unit(random) < rates.mutation:
                left, right = stretch(random, length)
                reverse(child, left, right)
            young.fitness[first + nth] = _judge(child, genes, vessel, weights, record, scratch)
        for nth in range(children if rates.improved else 0):
            loss = now.fitness[parents[nth]] - young.fitness[first + nth]
            if loss <= 0 or (temperature > 0 and random_unit(random) < math.exp(-loss / temperature)):
                copy(young.orders[first + nth], now.orders[parents[nth]])
                now.fitness[parents[nth]] = young.fitness[first + nth]


@kernel(allocates=False)
def _draw_anew(
    genes: Genes,
    vessel: Vessel,
    weights: Weights,
    now: Population,
    below: float,
    record: Record,
    scratch: Scratch,
    random: Random,
) -> None:
    for place in range(len(now.fitness)):
        if below == math.inf or now.fitness[place] < below:
            order = now.orders[place]
            for gene in range(len(order)):
                order[gene] = gene
            shuffle(random, order)
            now.fitness[place] = _judge(order, genes, vessel, weights, record, scratch)


@kernel(inline=True, allocates=False)
def _judge(
    order: Chromosome, genes: Genes, vessel: Vessel, weights: Weights, record: Record, scratch: Scratch
) -> float:
    """Its fitness. The best is remembered."""
    value = fitness(order, genes, vessel, weights, scratch.counted)
    if value > record.fitness[0]:
        record.fitness[0] = value
        copy(order, record.order)
    return value


@kernel(inline=True, allocates=False)
def _mean(values: NDArray[np.float64]) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index]
    return total / len(values)
