"""Intervals and tests for counts that come in clusters, and for times with outliers. docs/method.md has the sources."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

_Z = NormalDist().inv_cdf(0.975)
_REWEIGHTINGS = 4


class Estimate(NamedTuple):
    """With its 95 % confidence interval."""

    value: float
    low: float
    high: float


class Trend(NamedTuple):
    slope: Estimate
    intercept: float  # over all strata
    p_value: float  # one-sided: of so steep a rise by chance


def intracluster_correlation(sizes: Floats, counts: Floats, strata: Ints) -> float:
    """Where each stratum has one share."""
    means = _stratum_means(counts / sizes, sizes, strata)
    mixed = means * (1 - means) > 1e-12  # a stratum in which all pass shows no spread
    return _williams_correlation(sizes[mixed], counts[mixed], means[mixed], len(np.unique(strata[mixed])))


def clustered_share(sizes: Floats, counts: Floats, correlation: float) -> Estimate:
    """Wilson's interval at the effective sample size, for two clusters or more.

    The design effect is Rao and Scott's, or Kish's from `correlation` if larger: a few clusters can hide theirs.
    """
    total, clusters = sizes.sum(), len(sizes)
    share, effect = counts.sum() / total, 1 + (sizes @ sizes / total - 1) * correlation
    if 0 < share < 1:
        variance = clusters / (clusters - 1) * ((counts - share * sizes) ** 2).sum() / total**2
        effect = max(effect, variance * total / (share * (1 - share)))
    pull = _Z**2 * effect / total
    middle, half = share + pull / 2, math.sqrt(pull * share * (1 - share) + pull**2 / 4)
    return Estimate(float(share), *np.clip(np.array([middle - half, middle + half]) / (1 + pull), 0, 1).tolist())


def clustered_trend(sizes: Floats, counts: Floats, doses: Floats, strata: Ints) -> Trend:
    """How the share rises with the dose, within strata. The dose must vary within one of them.

    The slope is a quasi-binomial fit with an identity link, and its interval is by the HC3 sandwich. The test is the
    stratified Cochran–Armitage one, against the permutations of whole clusters.
    """
    weights, shares = _williams_weights(sizes, intracluster_correlation(sizes, counts, strata)), counts / sizes

    def centred() -> list[Floats]:
        return [np.sqrt(weights) * (one - _stratum_means(one, weights, strata)) for one in (doses, shares)]

    x, y = centred()
    p_value, slope = _permutation_p_value(x, y, strata), float(x @ y / (x @ x))
    least = max(counts.sum() / sizes.sum() / 4, 1e-6)  # a straight line may fall below 0, and no weight must run away
    for _ in range(_REWEIGHTINGS):
        fitted = (_stratum_means(shares - slope * doses, weights, strata) + slope * doses).clip(least, 1 - least)
        correlation = _williams_correlation(sizes, counts, fitted, len(np.unique(strata)) + 1)
        weights = _williams_weights(sizes, correlation) / (fitted * (1 - fitted))
        x, y = centred()
        slope = float(x @ y / (x @ x))
    leverage = weights / np.bincount(strata, weights)[strata] + x**2 / (x @ x)
    half = float(_Z * np.linalg.norm(x * (y - slope * x) / np.maximum(1 - leverage, 0.01)) / (x @ x))
    intercept = float(np.average(shares - slope * doses, weights=weights))
    return Trend(Estimate(slope, slope - half, slope + half), intercept, p_value)


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjusted for their number, so that a level holds for all the tests together."""
    adjusted, highest = [1.0] * len(p_values), 0.0
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        adjusted[index] = highest = min(1.0, max(highest, (len(p_values) - rank) * p_values[index]))
    return adjusted


def median_of(values: Sequence[float]) -> Estimate:
    """With the sign test's interval, which takes six values or more."""
    ordered, size, rank, ways = sorted(values), len(values), 0, 1
    while (ways := ways + math.comb(size, rank + 1)) / 2**size <= 0.025:
        rank += 1
    return Estimate(float(np.median(ordered)), ordered[rank], ordered[-1 - rank])


def theil_sen(x: Floats, y: Floats) -> Estimate | None:
    """The median slope between pairs of points, with Sen's interval. None where too few of them differ in x."""
    first, second = np.nonzero(x[:, None] < x)
    slopes = np.sort((y[second] - y[first]) / (x[second] - x[first]))
    size = len(x)
    rank = math.floor((len(slopes) - _Z * math.sqrt(size * (size - 1) * (2 * size + 5) / 18)) / 2) - 1
    return Estimate(float(np.median(slopes)), float(slopes[rank]), float(slopes[-1 - rank])) if rank >= 0 else None


def _williams_correlation(sizes: Floats, counts: Floats, fitted: Floats, parameters: int) -> float:
    """The one at which Pearson's chi-square equals its degrees of freedom."""
    squares, low, high = (counts / sizes - fitted) ** 2 / (fitted * (1 - fitted)), 0.0, 1.0
    for _ in range(20):
        middle = (low + high) / 2
        too_large = _williams_weights(sizes, middle) @ squares > len(sizes) - parameters + 1e-9
        low, high = (middle, high) if too_large else (low, middle)
    return low


def _williams_weights(sizes: Floats, correlation: float) -> Floats:
    return sizes / (1 + (sizes - 1) * correlation)


def _stratum_means(values: Floats, weights: Floats, strata: Ints) -> Floats:
    """For each cluster, its stratum's."""
    return np.asarray(np.bincount(strata, weights * values)[strata] / np.bincount(strata, weights)[strata], np.float64)


def _permutation_p_value(x: Floats, y: Floats, strata: Ints) -> float:
    """Of x·y, by the Pearson type III curve with its moments. A few wholly failed charges skew it far from normal."""
    sizes = np.bincount(strata)

    def products(power: int) -> Floats:
        return np.asarray(np.bincount(strata, x**power) * np.bincount(strata, y**power), np.float64)

    variance = float((products(2) / np.maximum(sizes - 1, 1)).sum())
    if variance < 1e-18:
        return 1.0
    third = float((products(3) * sizes / np.maximum((sizes - 1) * (sizes - 2), 1))[sizes > 2].sum())
    z, skew = float(x @ y) / math.sqrt(variance), third / variance**1.5
    if (
        skew > 1e-6
    ):  # by Wilson and Hilferty's cube root. For a skew the other way, the normal curve errs on the safe side
        z = 6 / skew * (float(np.cbrt(1 + skew * z / 2)) - 1) + skew / 6
    return math.erfc(z / math.sqrt(2)) / 2
