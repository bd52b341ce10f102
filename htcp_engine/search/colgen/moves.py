"""Draws the annealer's next move between two places."""

import math

import numpy as np

from htcp_engine.search.colgen.bench import (
    FINE,
    MEAN,
    SPARE,
    Bench,
)
from htcp_engine.search.colgen.tables import (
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
def draw_parts(bench: Bench, random: Random, a: int, b: int) -> int:
    """A shift, or a swap of one or two lines for one or two. The last is most often the best of a few."""
    draw = random_unit(random)
    parts = 1 if draw < 0.1 else 2 if draw < 0.5 else 3 if draw < 0.8 else 4
    sign, gone = 1 if random_unit(random) < 0.5 else -1, 0.0
    for part in range(parts):
        source, target = (a, b) if sign > 0 else (b, a)
        if bench.sizes[source] == 0:
            return 0
        position = random_below(random, bench.sizes[source])
        line, count = bench.members[source, position], bench.units[source, position]
        if part == parts - 1 and random_unit(random) < _GUIDED:
            barred = bench.part_lines[part - 1] if part else -1
            line, count = _best_part(bench, source, target, position, sign * gone, barred)
            if count == 0:
                return 0
        elif count > 1 and random_unit(random) < 0.3:
            count = 1 + int(random_unit(random) ** 2 * count)
        for other in range(part):
            if bench.part_lines[other] == line:
                return 0
        bench.part_lines[part], bench.part_units[part] = line, sign * count
        gone += sign * count * bench.lines[line, GRAMS]
        sign = -sign
    return parts


@kernel(inline=True, allocates=False)
def _best_part(bench: Bench, source: int, target: int, position: int, gone: float, barred: int) -> tuple[int, int]:
    """By a rough price, of some lines from `position` on. So many grams have `gone` from source to target already."""
    lines, figures, waiting = bench.lines, bench.figures, len(bench.furnace_of)
    per_gram, mismatch = bench.furnaces[0, PER_GRAM], bench.furnaces[0, MISMATCH]
    over, spare = -gone - figures[source, SPARE], figures[target, SPARE] - gone
    leaves, enters = source != waiting, target != waiting
    best, best_line, best_count, size = math.inf, 0, 0, bench.sizes[source]
    for _ in range(min(size, _LOOKED_AT)):
        position = position + 1 if position + 1 < size else 0
        line, count = bench.members[source, position], bench.units[source, position]
        grams, soak = lines[line, GRAMS], lines[line, SOAK]
        if count > 1:
            count = max(1, min(count, int(np.floor(spare / grams) if enters else np.ceil(over / grams))))
        grams *= count
        price = miss = 0.0
        if leaves:
            price += figures[source, FINE] * max(0.0, over - grams) + per_gram * max(0.0, grams - over)
            miss -= (soak - figures[source, MEAN]) ** 2
        else:
            price -= count * lines[line, WAITING]
        if enters:
            price += figures[target, FINE] * max(0.0, grams - spare) + per_gram * max(0.0, spare - grams)
            miss += (soak - figures[target, MEAN]) ** 2
        else:
            price += count * lines[line, WAITING]
        price += mismatch * miss * count / lines[line, WHOLE]
        if price < best and line != barred:
            best, best_line, best_count = price, line, count
    return best_line, best_count
