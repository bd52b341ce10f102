"""One group as the kernels see it: a row of numbers for each line and each furnace, and the cost of a load."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.rules.formulas import (
    PROGRAMME_SIZE,
    Programme,
    clamp,
    is_better_set_point,
    is_empty,
    is_feasible,
    mismatch,
    overlap,
    programme_at,
    programme_minutes,
    strictest_of_rows,
    with_hold,
)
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
EXCUSES = 7  # 1 if a load that holds it may be under the minimum load
FACTOR = 8  # on its mismatch
PROGRAMME = 9  # from here on, the numbers of its `Programme`
HOLD, HOLD_MAX = (PROGRAMME + Programme._fields.index(name) for name in ("hold_h", "hold_max_h"))
# From here on, its lowest and highest set point in each furnace. The range is empty where it can't go in.
BANDS = PROGRAMME + PROGRAMME_SIZE

# A furnace's row, for the group's cooling.
ROOM = 0  # grams, as is the next
MIN_LOAD = 1
MAX_VOLUME = 2
PER_MINUTE = 3  # this and the next three are cost weights
PER_GRAM = 4
MISMATCH = 5
SPLIT = 6
FURNACE_PROGRAMME = 7  # from here on, the numbers of its `Programme`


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


@kernel(allocates=False)
def least_energy(furnaces: Floats, furnace: int, point: float, hold: float) -> float:
    """A lower bound for any load with at least this set point and hold."""
    programme = with_hold(programme_at(furnaces[furnace], FURNACE_PROGRAMME), hold)
    return float(furnaces[furnace, PER_MINUTE] * programme_minutes(programme, point))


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
    low, high = -math.inf, math.inf
    grams = volume = excuses = shares = mean = 0.0
    band = BANDS + 2 * furnace
    for place in range(size):
        line, count = members[place], units[place]
        low, high = overlap(low, high, lines[line, band], lines[line, band + 1])
        grams += count * lines[line, GRAMS]
        volume += count * lines[line, VOLUME]
        excuses += lines[line, EXCUSES]
        share = count / lines[line, WHOLE] * lines[line, FACTOR]
        shares += share
        mean += share * lines[line, SOAK]
    programme = strictest_of_rows(programme_at(furnaces[furnace], FURNACE_PROGRAMME), lines, PROGRAMME, members, size)
    if is_empty(low, high) or not is_feasible(programme):
        return math.inf, 0.0, 0.0
    cost = furnaces[furnace, PER_GRAM] * max(0.0, furnaces[furnace, ROOM] - grams)
    point = math.inf if size else 0.0
    if size:
        mean /= shares
        for place in range(size):
            centre = clamp(lines[members[place], SOAK], low, high)
            if is_better_set_point(centre, point, mean, shares):
                point = centre
        for place in range(size):
            line, count = members[place], units[place]
            whole = lines[line, WHOLE]
            miss = count * mismatch(lines[line, FACTOR], lines[line, SOAK], point)
            cost += (furnaces[furnace, MISMATCH] * miss + furnaces[furnace, SPLIT] * (whole - count)) / whole
        if furnaces[furnace, PER_MINUTE] > 0:
            cost += furnaces[furnace, PER_MINUTE] * programme_minutes(programme, point)
    return cost, point, violation(furnaces, furnace, grams, volume, excuses)
