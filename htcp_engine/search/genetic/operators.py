"""Crossover and mutation of permutations. `marks` is scratch of the same length."""

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.genetic.fitness import Chromosome
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_below


@kernel(inline=True, allocates=False)
def stretch(random: Random, length: int) -> tuple[int, int]:
    """The first position of a random stretch, and the one after its last."""
    one, other = random_below(random, length), random_below(random, length)
    return min(one, other), max(one, other) + 1


@kernel(inline=True, allocates=False)
def tournament(random: Random, fitness: NDArray[np.float64]) -> int:
    one, other = random_below(random, len(fitness)), random_below(random, len(fitness))
    return one if fitness[one] >= fitness[other] else other


@kernel(inline=True, allocates=False)
def copy(source: Chromosome, target: Chromosome) -> None:
    for position in range(len(source)):
        target[position] = source[position]


@kernel(inline=True, allocates=False)
def partially_mapped(
    own: Chromosome, mate: Chromosome, begin: int, end: int, child: Chromosome, marks: Chromosome
) -> None:
    """PMX: the child has its mate's stretch. A gene that it would then have twice is mapped through the stretch."""
    for gene in range(len(own)):
        marks[gene] = gene
    for position in range(begin, end):
        marks[mate[position]] = own[position]
    for position in range(len(own)):
        if begin <= position < end:
            child[position] = mate[position]
        else:
            gene = own[position]
            while marks[gene] != gene:
                gene = marks[gene]
            child[position] = gene


@kernel(inline=True, allocates=False)
def two_point_order(
    own: Chromosome, mate: Chromosome, begin: int, end: int, child: Chromosome, marks: Chromosome
) -> None:
    """The child keeps its own genes outside the stretch, and has those inside in the order of its mate."""
    for position in range(len(own)):
        child[position] = own[position]
        marks[own[position]] = begin <= position < end
    position = begin
    for index in range(len(mate)):
        if position == end:
            break
        child[position] = mate[index]
        position += marks[mate[index]]


@kernel(inline=True, allocates=False)
def reverse(order: Chromosome, begin: int, end: int) -> None:
    for step in range((end - begin) // 2):
        order[begin + step], order[end - 1 - step] = order[end - 1 - step], order[begin + step]
