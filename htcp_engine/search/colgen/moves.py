"""Draws the next move of `annealing`, between two places."""

import math

import numpy as np

from htcp_engine.rules.formulas import mismatch
from htcp_engine.search.colgen.annealing_state import (
    MEAN,
    PENALTY,
    SPARE,
    AnnealingState,
)
from htcp_engine.search.colgen.tables import (
    FACTOR,
    GRAMS,
    MISMATCH,
    PER_GRAM,
    SOAK,
    WAITING,
    WHOLE,
)
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_below, random_unit

_GUIDED = 0.7  # the share of moves whose last part is the best of a few lines
_LOOKED_AT = 16


@kernel(inline=True, allocates=False)
def draw_parts(state: AnnealingState, random: Random, a: int, b: int) -> int:
    """Fill `part_lines` and `part_units` with a shift, or a swap of up to two lines for up to two.

    Returns the number of parts, or 0 for no move.
    """
    draw = random_unit(random)
    parts = 1 if draw < 0.1 else 2 if draw < 0.5 else 3 if draw < 0.8 else 4
    sign, gone = 1 if random_unit(random) < 0.5 else -1, 0.0
    for part in range(parts):
        source, target = (a, b) if sign > 0 else (b, a)
        if state.sizes[source] == 0:
            return 0
        position = random_below(random, state.sizes[source])
        line, count = state.members[source, position], state.units[source, position]
        if part == parts - 1 and random_unit(random) < _GUIDED:
            barred = state.part_lines[part - 1] if part else -1
            line, count = _best_part(state, source, target, position, sign * gone, barred)
            if count == 0:
                return 0
        elif count > 1 and random_unit(random) < 0.3:
            count = 1 + int(random_unit(random) ** 2 * count)
        for other in range(part):
            if state.part_lines[other] == line:
                return 0
        state.part_lines[part], state.part_units[part] = line, sign * count
        gone += sign * count * state.lines[line, GRAMS]
        sign = -sign
    return parts


@kernel(inline=True, allocates=False)
def _best_part(
    state: AnnealingState, source: int, target: int, position: int, gone: float, barred: int
) -> tuple[int, int]:
    """The line and units with the best delta estimate, among a few from `position` on.

    `gone` is the grams that the move's earlier parts take from source to target.
    """
    lines, figures, waiting = state.lines, state.figures, len(state.furnace_of)
    per_gram, weight = state.furnaces[0, PER_GRAM], state.furnaces[0, MISMATCH]
    over, spare = -gone - figures[source, SPARE], figures[target, SPARE] - gone
    leaves, enters = source != waiting, target != waiting
    best, best_line, best_count, size = math.inf, 0, 0, state.sizes[source]
    for _ in range(min(size, _LOOKED_AT)):
        position = position + 1 if position + 1 < size else 0
        line, count = state.members[source, position], state.units[source, position]
        grams, soak = lines[line, GRAMS], lines[line, SOAK]
        if count > 1:
            count = max(1, min(count, int(np.floor(spare / grams) if enters else np.ceil(over / grams))))
        grams *= count
        estimate = miss = 0.0
        if leaves:
            estimate += figures[source, PENALTY] * max(0.0, over - grams) + per_gram * max(0.0, grams - over)
            miss -= mismatch(1.0, soak, figures[source, MEAN])
        else:
            estimate -= count * lines[line, WAITING]
        if enters:
            estimate += figures[target, PENALTY] * max(0.0, grams - spare) + per_gram * max(0.0, spare - grams)
            miss += mismatch(1.0, soak, figures[target, MEAN])
        else:
            estimate += count * lines[line, WAITING]
        estimate += weight * lines[line, FACTOR] * miss * count / lines[line, WHOLE]
        if estimate < best and line != barred:
            best, best_line, best_count = estimate, line, count
    return best_line, best_count
