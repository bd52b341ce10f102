"""The random numbers that kernels share."""

import hashlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.jit.compiled import kernel

Random = NDArray[np.uint64]  # the generator's whole state: one for each thread of work


def new_random(*seeds: int) -> Random:
    """The same seeds give the same numbers: pass the run's seed and whatever tells this piece of work apart."""
    return np.frombuffer(hashlib.sha256(repr([int(seed) for seed in seeds]).encode()).digest()[:8], np.uint64).copy()


@kernel(inline=True, allocates=False)
def random_unit(random: Random) -> float:
    """From 0 up to, but not including, 1. The generator is SplitMix64."""
    random[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = random[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((bits ^ (bits >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@kernel(inline=True, allocates=False)
def random_below(random: Random, limit: int) -> int:
    """A whole number from 0 to `limit` − 1."""
    return int(random_unit(random) * limit)


@kernel(allocates=False)
def shuffle(random: Random, items: NDArray[Any]) -> None:
    for last in range(len(items) - 1, 0, -1):
        other = random_below(random, last + 1)
        items[last], items[other] = items[other], items[last]
