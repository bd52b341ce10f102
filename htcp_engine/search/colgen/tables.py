"""One group as the kernels see it: a row of numbers for each line and each furnace, and the cost of a load."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.rules.load import AMBIENT_C, UNLOAD_C
from htcp_engine.rules.spec import EPS
from htcp_engine.search.jit.compiled import kernel

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

# A line's row. It counts in units: a piece, or all the pieces of a line that must stay together.
GRAMS = 0  # of one unit, as are the next two
VOLUME = 1
WAITING = 2
LEFT_DUE = 3  # paid in full as soon as one unit waits
UNITS = 4  # those that are not in a kept charge
WHOLE = 5  # all of them
SOAK = 6
HOLD = 7
HOLD_MAX = 8
HEATING_MAX = 9
EXCUSES = 10  # 1 if a load that holds it may be under the minimum load
BANDS = 11  # from here on, its lowest and highest set point in each furnace; the wrong way round where it can't go in

# A furnace's row, for the group's cooling.
ROOM = 0  # grams, as is the next
MIN_LOAD = 1
MAX_VOLUME = 2
HEATING = 3
COOLING = 4
HANDLING = 5
PER_MINUTE = 6  # this and the rest are cost weights
PER_GRAM = 7
MISMATCH = 8
SPLIT = 9


@kernel(inline=True, allocates=False)
def zero() -> int:
    """A plain 0 has a type of its own in numba, which would compile twice each kernel that a counter is passed to."""
    return int(np.int64(0))


@kernel(inline=True, allocates=False)
def waiting_cost(lines: Floats, split: float, line: int, left: int) -> float:
    """Each place of a line pays `split` for the share that is elsewhere. That sums to `split` × (places − 1)."""
    if left == 0:
        return 0.0
    whole = lines[line, WHOLE]
    return float(left * lines[line, WAITING] + lines[line, LEFT_DUE] + split * (whole - left) / whole)


@kernel(inline=True, allocates=False)
def energy_cost(furnaces: Floats, furnace: int, point: float, hold: float, heating: float) -> float:
    hours = furnaces[furnace, HANDLING] + hold + (point - AMBIENT_C) / heating
    hours += max(0.0, point - UNLOAD_C) / furnaces[furnace, COOLING]
    return float(furnaces[furnace, PER_MINUTE] * np.ceil(hours * 60 - EPS))


@kernel(allocates=False)
def least_energy(furnaces: Floats, furnace: int, point: float, hold: float) -> float:
    """A lower bound for any load with at least this set point and hold."""
    return energy_cost(furnaces, furnace, point, hold, furnaces[furnace, HEATING])


@kernel(inline=True, allocates=False)
def violation(furnaces: Floats, furnace: int, grams: float, volume: float, excuses: float) -> float:
    """By how many grams a load is too heavy or too light. Excess volume counts as the same share of the weight."""
    room = furnaces[furnace, ROOM]
    least = 1.0 if excuses > 0 else furnaces[furnace, MIN_LOAD]
    if grams == 0:
        return float(max(least, room / 10))
    violated = max(0.0, grams - room, least - grams)
    if volume > furnaces[furnace, MAX_VOLUME]:
        violated += room * (volume / furnaces[furnace, MAX_VOLUME] - 1)
    return float(violated)


@kernel(allocates=False)
def evaluate_load(
    lines: Floats, furnaces: Floats, furnace: int, members: Ints, units: Ints, size: int
) -> tuple[float, float, float]:
    """The cost, the set point of rule 4, and the violation of rule 5. Breaking another rule costs infinity."""
    low, high, hold, hold_max, heating = -math.inf, math.inf, 0.0, math.inf, furnaces[furnace, HEATING]
    grams = volume = excuses = shares = mean = 0.0
    band = BANDS + 2 * furnace
    for place in range(size):
        line, count = members[place], units[place]
        low, high = max(low, lines[line, band]), min(high, lines[line, band + 1])
        hold, hold_max = max(hold, lines[line, HOLD]), min(hold_max, lines[line, HOLD_MAX])
        heating = min(heating, lines[line, HEATING_MAX])
        grams += count * lines[line, GRAMS]
        volume += count * lines[line, VOLUME]
        excuses += lines[line, EXCUSES]
        share = count / lines[line, WHOLE]
        shares += share
        mean += share * lines[line, SOAK]
    if low > high + EPS or hold > hold_max + EPS:
        return math.inf, 0.0, 0.0
    cost = furnaces[furnace, PER_GRAM] * max(0.0, furnaces[furnace, ROOM] - grams)
    point, nearest = 0.0, math.inf
    if size:
        mean /= shares
        for place in range(size):
            centre = min(max(lines[members[place], SOAK], low), high)
            miss = shares * (centre - mean) ** 2
            if miss < nearest - EPS / 2 or (miss < nearest + EPS / 2 and centre < point):
                point, nearest = centre, miss
        for place in range(size):
            line, count = members[place], units[place]
            whole = lines[line, WHOLE]
            miss = count * (lines[line, SOAK] - point) ** 2
            cost += (furnaces[furnace, MISMATCH] * miss + furnaces[furnace, SPLIT] * (whole - count)) / whole
        if furnaces[furnace, PER_MINUTE] > 0:
            cost += energy_cost(furnaces, furnace, point, hold, heating)
    return cost, point, violation(furnaces, furnace, grams, volume, excuses)
