"""Decodes a chromosome into charges, and gives it the article's fitness."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from htcp_engine.rules.formulas import EPS
from htcp_engine.search.jit.compiled import kernel

Chromosome = NDArray[np.int32]

# A light charge gets a fitness just below 0: under any valid one, and the higher the nearer it is to the minimum load.
_LIGHT = -1e-9


class Genes(NamedTuple):
    """One entry for each gene of a candidate set."""

    line: NDArray[np.int64]  # its position in the stock
    member: NDArray[np.int64]  # the line's position in the set
    pieces: NDArray[np.int64]
    grams: NDArray[np.int64]
    volume: NDArray[np.float64]
    cover: NDArray[np.float64]  # its share of the floor area with which a charge is never too light
    temperature: NDArray[np.float64]
    factor: NDArray[np.float64]  # on its mismatch
    days: NDArray[np.float64]  # the article's T
    hold: NDArray[np.float64]
    hold_max: NDArray[np.float64]
    excuses: NDArray[np.bool_]  # a charge that holds it may be under the minimum load


class LoadLimits(NamedTuple):
    room: int  # grams, the article's G
    least: int  # grams, the article's L
    volume: float
    has_hearth: bool = False  # then volumes are shares of it, and a charge is as full as the fuller of the two says


class FitnessWeights(NamedTuple):
    variance: float
    unused: float
    urgency: float
    printed: bool  # the formula as it is printed, not as the article's tables have it


@kernel(inline=True, allocates=False)
def soak_variance(lines: float, factors: float, soaks: float, squares: float) -> float:
    """From sums over a charge's lines, each weighted by its mismatch factor. With factors of 1 it is the article's."""
    return max(0.0, squares / lines - (soaks / lines) ** 2 * (lines / factors))


@kernel(inline=True, allocates=False)
def penalty(
    limits: LoadLimits, weights: FitnessWeights, load: float, lines: float, variance: float, days: float
) -> float:
    """One charge's part of the fitness's denominator, from sums over its lines. As printed, `days` sums their roots."""
    unused = (limits.room - load) / (1000 if weights.printed else limits.room)
    urgency = (days if weights.printed else math.sqrt(days)) / lines
    return weights.variance * variance + weights.unused * unused + weights.urgency * urgency


@kernel(inline=True, allocates=False)
def counted_load(limits: LoadLimits, grams: float, volume: float) -> float:
    return max(grams, min(volume, 1.0) * limits.room) if limits.has_hearth else grams


@kernel(inline=True, allocates=False)
def decode(
    order: Chromosome, begin: int, genes: Genes, limits: LoadLimits, weights: FitnessWeights, counted: NDArray[np.bool_]
) -> tuple[int, float, float]:
    """Fill one charge from `begin` until the next gene would not fit.

    Returns where the next charge begins, this one's penalty, and the share of the minimum load that it lacks.
    `counted` is scratch, all false before and after.
    """
    load = lines = 0
    taken = volume = cover = hold = factors = soaks = squares = days = 0.0
    hold_max, excused, end = math.inf, False, begin
    while end < len(order):
        gene = order[end]
        hold, hold_max = max(hold, genes.hold[gene]), min(hold_max, genes.hold_max[gene])
        volume += genes.volume[gene]
        if end > begin and (
            load + genes.grams[gene] > limits.room or volume > limits.volume + EPS or hold > hold_max + EPS
        ):
            break
        load += genes.grams[gene]
        taken, cover = volume, cover + genes.cover[gene]
        end += 1
        if not counted[genes.member[gene]]:
            counted[genes.member[gene]] = True
            lines += 1
            soak = genes.temperature[gene] - genes.temperature[0]
            factors += genes.factor[gene]
            soaks += genes.factor[gene] * soak
            squares += genes.factor[gene] * soak * soak
            days += math.sqrt(genes.days[gene]) if weights.printed else genes.days[gene]
            excused |= genes.excuses[gene]
    for position in range(begin, end):
        counted[genes.member[order[position]]] = False
    lack = 0.0 if excused or load >= limits.least or cover >= 1 else min(1 - load / limits.least, 1 - cover)
    variance = soak_variance(float(lines), factors, soaks, squares)
    return (
        end,
        penalty(limits, weights, counted_load(limits, float(load), taken), float(lines), variance, days),
        lack,
    )


@kernel(inline=True, allocates=False)
def fitness(
    order: Chromosome, genes: Genes, limits: LoadLimits, weights: FitnessWeights, counted: NDArray[np.bool_]
) -> float:
    """Of its first charge; as printed, of all its charges, of which one must reach the minimum load."""
    begin, total, least_lack = 0, 0.0, 1.0
    while begin == 0 or (weights.printed and begin < len(order)):
        begin, own, lack = decode(order, begin, genes, limits, weights, counted)
        total += own
        least_lack = min(least_lack, lack)
    return _LIGHT * least_lack if least_lack else 1 / max(total, EPS)
