"""The best fitness that a candidate set allows, found by trying every charge that its genes can make."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.rules.formulas import EPS
from htcp_engine.search.genetic.fitness import FitnessWeights, Genes, LoadLimits, counted_load, penalty, soak_variance
from htcp_engine.search.jit.compiled import kernel

_MOST_CHARGES = 150_000_000  # about a second's worth
_WEIGHT_CLASSES = 1000


def optimum(genes: Genes, limits: LoadLimits, weights: FitnessWeights, halt: NDArray[np.bool_]) -> float | None:
    """None where there are too many to try or none is valid, and for the printed fitness, which is of many charges."""
    if weights.printed or _charges_at_most(genes, limits) > _MOST_CHARGES:
        return None
    depth = len(genes.line) + 1
    least = _least_penalty(genes, limits, weights, np.zeros((depth, 11)), np.zeros(depth, np.int64), halt)
    return None if least == math.inf else 1 / max(least, EPS)


def _charges_at_most(genes: Genes, limits: LoadLimits) -> float:
    counts = np.zeros(_WEIGHT_CLASSES + 1)
    counts[0] = 1
    for size in genes.grams * _WEIGHT_CLASSES // limits.room:
        counts[size:] += counts[: len(counts) - size].copy()
        if counts.sum() > _MOST_CHARGES:
            break
    return float(counts.sum())


_LOAD, _VOLUME, _LINES, _SOAKS, _SQUARES, _DAYS, _HOLD, _HOLD_MAX, _EXCUSED, _COVER, _FACTORS = range(11)


@kernel(allocates=False)
def _least_penalty(
    genes: Genes,
    limits: LoadLimits,
    weights: FitnessWeights,
    sums: NDArray[np.float64],
    chosen: NDArray[np.int64],
    halt: NDArray[np.bool_],
) -> float:
    """Depth first. `sums[depth]` describes the first `depth` chosen genes; the lots of a line stand side by side."""
    least, depth, gene = math.inf, 0, 0
    sums[0, _HOLD_MAX] = math.inf
    while not halt[0]:
        if gene == len(genes.line):
            if not depth:
                break
            depth -= 1
            gene = chosen[depth] + 1
            continue
        old, new = sums[depth], sums[depth + 1]
        new[_LOAD], new[_VOLUME] = old[_LOAD] + genes.grams[gene], old[_VOLUME] + genes.volume[gene]
        new[_HOLD], new[_HOLD_MAX] = max(old[_HOLD], genes.hold[gene]), min(old[_HOLD_MAX], genes.hold_max[gene])
        if new[_LOAD] <= limits.room and new[_VOLUME] <= limits.volume + EPS and new[_HOLD] <= new[_HOLD_MAX] + EPS:
            counts = 0.0 if depth and genes.line[chosen[depth - 1]] == genes.line[gene] else 1.0
            soak = genes.temperature[gene] - genes.temperature[0]
            new[_LINES], new[_DAYS] = old[_LINES] + counts, old[_DAYS] + counts * genes.days[gene]
            factor = counts * genes.factor[gene]
            new[_FACTORS] = old[_FACTORS] + factor
            new[_SOAKS], new[_SQUARES] = old[_SOAKS] + factor * soak, old[_SQUARES] + factor * soak * soak
            new[_EXCUSED] = old[_EXCUSED] + genes.excuses[gene]
            new[_COVER] = old[_COVER] + genes.cover[gene]
            if new[_LOAD] >= limits.least or new[_EXCUSED] or new[_COVER] >= 1:
                load = counted_load(limits, new[_LOAD], new[_VOLUME])
                variance = soak_variance(new[_LINES], new[_FACTORS], new[_SOAKS], new[_SQUARES])
                own = penalty(limits, weights, load, new[_LINES], variance, new[_DAYS])
                least = min(least, own)
            chosen[depth] = gene
            depth += 1
        gene += 1
    return least
