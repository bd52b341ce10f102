"""Stage 2: one run of the improved genetic algorithm, or of the standard one, on one candidate set."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from htcp_engine.model.settings import Iga
from htcp_engine.search.genetic.fitness import Chromosome, FitnessWeights, Genes, LoadLimits, decode, fitness
from htcp_engine.search.genetic.operators import copy, partially_mapped, reverse, stretch, tournament, two_point_order
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_unit, shuffle
from htcp_engine.search.run import Curve

_MOST_POINTS = 20_000  # the curve of a longer run shows its first generations
_NOISE = 1e-12  # the same charge, summed in another order, is neither better nor worse


class GaParameters(NamedTuple):
    improved: bool
    generations: int
    crossover: float
    mutation: float
    annealing_start: float
    annealing_rate: float
    reset_after: int


class Generation(NamedTuple):
    orders: NDArray[np.int32]  # a chromosome in each row
    fitness: NDArray[np.float64]


class RunLog(NamedTuple):
    """A run's best chromosome and its curves. Another thread may read it while the run goes on."""

    order: Chromosome  # the best that it ever saw
    fitness: NDArray[np.float64]  # of that one
    generations: NDArray[np.int64]  # how many are done
    best: NDArray[np.float64]  # these three by generation, from the first population on
    mean: NDArray[np.float64]
    resets: NDArray[np.bool_]


class GaScratch(NamedTuple):
    marks: Chromosome
    counted: NDArray[np.bool_]


class Evolution:
    """One run. `run` may be called on any thread."""

    def __init__(
        self, genes: Genes, limits: LoadLimits, iga: Iga, improved: bool, generations: int, random: Random
    ) -> None:
        self.genes, self._limits, self._random, self._size = genes, limits, random, iga.population
        self._weights = weights_of(iga)
        numbers = map(float, (iga.crossover_rate, iga.mutation_rate, iga.annealing_start, iga.annealing_rate))
        self._parameters = GaParameters(improved, generations, *numbers, iga.reset_after)  # type: ignore[call-arg, arg-type]
        length, points = len(genes.line), min(generations, _MOST_POINTS) + 1
        self._scratch = GaScratch(np.zeros(length, np.int32), np.zeros(length, np.bool_))
        order, done = np.zeros(length, np.int32), np.zeros(1, np.int64)
        self.log = RunLog(order, np.full(1, -1.0), done, np.zeros(points), np.zeros(points), np.zeros(points, bool))

    def run(self, halt: NDArray[np.bool_]) -> None:
        """Setting `halt[0]` ends it after the present generation."""
        shape = self._size, len(self.genes.line)
        now, young = (Generation(np.empty(shape, np.int32), np.empty(self._size)) for _ in range(2))
        problem = self.genes, self._limits, self._weights
        evolve(*problem, self._parameters, now, young, self.log, self._scratch, self._random, halt)

    @property
    def fitness(self) -> float:
        """0 where it found no charge that reaches the minimum load."""
        return max(0.0, float(self.log.fitness[0]))

    def curve(self) -> Curve:
        log, end = self.log, int(self.log.generations[0]) + 1
        best, mean = (tuple(values[:end].clip(0).tolist()) for values in (log.best, log.mean))
        return Curve(best, mean, tuple(np.flatnonzero(log.resets[:end]).tolist()))

    def charges(self) -> list[dict[int, int]]:
        """The valid charges that the fitness counts, each as pieces by position in the stock."""
        order, begin, charges = self.log.order, 0, []
        while begin == 0 or (self._weights.printed and begin < len(order)):
            end, _, lack = decode(order, begin, self.genes, self._limits, self._weights, self._scratch.counted)
            pieces: dict[int, int] = {}
            for gene in order[begin:end]:
                line = int(self.genes.line[gene])
                pieces[line] = pieces.get(line, 0) + int(self.genes.pieces[gene])
            if not lack:
                charges.append(pieces)
            begin = end
        return charges

    def left_over(self) -> list[tuple[int, int]]:
        """The line and the pieces of each gene behind the first charge, in the chromosome's order."""
        end, _, _ = decode(self.log.order, 0, self.genes, self._limits, self._weights, self._scratch.counted)
        return [(int(self.genes.line[gene]), int(self.genes.pieces[gene])) for gene in self.log.order[end:]]


def weights_of(iga: Iga) -> FitnessWeights:
    return FitnessWeights(float(iga.w_variance), float(iga.w_unused), float(iga.w_urgency), iga.fitness == "printed")


@kernel(allocates=False)
def evolve(
    genes: Genes,
    limits: LoadLimits,
    weights: FitnessWeights,
    parameters: GaParameters,
    now: Generation,
    young: Generation,
    log: RunLog,
    scratch: GaScratch,
    random: Random,
    halt: NDArray[np.bool_],
) -> None:
    _randomise(genes, limits, weights, now, math.inf, log, scratch, random)
    log.best[0], log.mean[0] = log.fitness[0], _mean(now.fitness)
    temperature, stagnant = parameters.annealing_start, 0
    for generation in range(1, parameters.generations + 1):
        if halt[0]:
            break
        best = log.fitness[0]
        _breed(genes, limits, weights, parameters, temperature, now, young, log, scratch, random)
        if not parameters.improved:
            now, young = young, now
        temperature *= parameters.annealing_rate
        stagnant = 0 if log.fitness[0] > best + abs(best) * _NOISE else stagnant + 1
        reset = parameters.improved and stagnant >= parameters.reset_after
        if reset:
            mean = _mean(now.fitness)
            _randomise(genes, limits, weights, now, mean - abs(mean) * _NOISE, log, scratch, random)
            stagnant = 0
        if generation < len(log.best):
            log.best[generation], log.mean[generation] = log.fitness[0], _mean(now.fitness)
            log.resets[generation] = reset
            log.generations[0] = generation


@kernel(allocates=False)
def _breed(
    genes: Genes,
    limits: LoadLimits,
    weights: FitnessWeights,
    parameters: GaParameters,
    temperature: float,
    now: Generation,
    young: Generation,
    log: RunLog,
    scratch: GaScratch,
    random: Random,
) -> None:
    """Each pair of parents won two tournaments, and has two children in `young`.

    The GA's children are its next generation. In the IGA each child may take its own parent's place in `now`.
    """
    size, length = now.orders.shape
    for first in range(0, size, 2):
        parents = tournament(random, now.fitness), tournament(random, now.fitness)
        crossed = random_unit(random) < parameters.crossover
        by_order = parameters.improved and random_unit(random) < 0.5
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
            if random_unit(random) < parameters.mutation:
                left, right = stretch(random, length)
                reverse(child, left, right)
            young.fitness[first + nth] = _evaluate(child, genes, limits, weights, log, scratch)
        for nth in range(children if parameters.improved else 0):
            loss = now.fitness[parents[nth]] - young.fitness[first + nth]
            if loss <= 0 or (temperature > 0 and random_unit(random) < math.exp(-loss / temperature)):
                copy(young.orders[first + nth], now.orders[parents[nth]])
                now.fitness[parents[nth]] = young.fitness[first + nth]


@kernel(allocates=False)
def _randomise(
    genes: Genes,
    limits: LoadLimits,
    weights: FitnessWeights,
    now: Generation,
    below: float,
    log: RunLog,
    scratch: GaScratch,
    random: Random,
) -> None:
    for place in range(len(now.fitness)):
        if below == math.inf or now.fitness[place] < below:
            order = now.orders[place]
            for gene in range(len(order)):
                order[gene] = gene
            shuffle(random, order)
            now.fitness[place] = _evaluate(order, genes, limits, weights, log, scratch)


@kernel(inline=True, allocates=False)
def _evaluate(
    order: Chromosome, genes: Genes, limits: LoadLimits, weights: FitnessWeights, log: RunLog, scratch: GaScratch
) -> float:
    """The chromosome's fitness. A new best goes into the log."""
    value = fitness(order, genes, limits, weights, scratch.counted)
    if value > log.fitness[0]:
        log.fitness[0] = value
        copy(order, log.order)
    return value


@kernel(inline=True, allocates=False)
def _mean(values: NDArray[np.float64]) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index]
    return total / len(values)
