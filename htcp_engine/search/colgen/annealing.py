"""Compiled annealing over a few loads and the lines that wait. Rule 5 may be broken on the way, for a fine."""

import math

from htcp_engine.search.colgen.bench import (
    COST,
    EXCUSED,
    FINE,
    LOAD,
    MISFIT,
    SHARES,
    SOAKS,
    SQUARES,
    TAKEN,
    Bench,
    price_place,
    put,
    refresh,
    sum_up,
)
from htcp_engine.search.colgen.moves import draw_parts
from htcp_engine.search.colgen.tables import (
    EXCUSES,
    GRAMS,
    MISMATCH,
    PER_GRAM,
    ROOM,
    SOAK,
    SPLIT,
    VOLUME,
    WHOLE,
    misfit,
    waiting_cost,
)
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_below, random_unit

_STRIDE = 256  # moves between two changes of the heat and the fines
_FINE_RISE = 2.0  # a long run changes its fines more gently
_SOUND_TO_BROKEN = 12  # a load's fine balances when it keeps rule 5 so many times as often as not


@kernel(allocates=False)
def anneal(bench: Bench, random: Random, moves: int, hot: float, cold: float) -> bool:
    """Starts from `best_held`, and leaves there the best sound packing of the run's later part, if it met one."""
    waiting, figures = len(bench.furnace_of), bench.figures
    for place in range(waiting + 1):
        for line in range(len(bench.lines)):
            if bench.best_held[place, line]:
                put(bench, place, line, bench.best_held[place, line])
    best, strides = math.inf, moves // _STRIDE + 1
    rise = 1 + _FINE_RISE / math.sqrt(strides)
    fall = rise ** (-1 / _SOUND_TO_BROKEN)
    for stride in range(strides):
        heat = hot * (cold / hot) ** (stride / strides)
        total, broken = 0.0, 0
        for place in range(waiting):
            refresh(bench, place)
            total += figures[place, COST]
            broken += figures[place, MISFIT] > 0
            figures[place, FINE] *= rise if figures[place, MISFIT] > 0 else fall if stride < 0.85 * strides else 1.0
            figures[place, FINE] = min(max(figures[place, FINE], cold * 1e-9), 1e100)
        for position in range(bench.sizes[waiting]):
            line = bench.members[waiting, position]
            total += waiting_cost(bench.lines, bench.furnaces[0, SPLIT], line, bench.held[waiting, line])
        for _ in range(_STRIDE):
            if not broken and total < best - abs(total) * 1e-12 and 4 * stride >= strides:
                best = total
                _remember(bench)
            change, more_broken = _step(bench, random, heat)
            total, broken = total + change, broken + more_broken
    return best < math.inf


@kernel(allocates=False)
def _remember(bench: Bench) -> None:
    for place in range(len(bench.furnace_of)):
        bench.best_furnace_of[place] = bench.furnace_of[place]
        for line in range(len(bench.lines)):
            bench.best_held[place, line] = bench.held[place, line]


@kernel(inline=True, allocates=False)
def _step(bench: Bench, random: Random, heat: float) -> tuple[float, int]:
    """Try one move. Gives the change in cost, and in the number of loads that break rule 5."""
    waiting = len(bench.furnace_of)
    a, draw = random_below(random, waiting), random_unit(random)
    allowance = -heat * math.log(1 - random_unit(random))
    if draw > 0.99 and len(bench.furnaces) > 1:
        return _change_furnace(bench, a, random_below(random, len(bench.furnaces)), allowance)
    if waiting == 1 or draw < min(0.4, 0.05 + bench.sizes[waiting] * 0.03):
        b = waiting
    else:  # the loads stand in order of temperature, so near ones are the likely partners
        reach = min(waiting - 1, 1 + int(random_unit(random) ** 3 * waiting))
        b = a + reach if random_unit(random) < 0.5 else a - reach
        if not 0 <= b < waiting:
            b = (a + 1 + random_below(random, waiting - 1)) % waiting
    parts = draw_parts(bench, random, a, b)
    if parts == 0 or _least_change(bench, a, b, parts) > allowance:
        return 0.0, 0
    return _try_parts(bench, a, b, parts, allowance)


@kernel(inline=True, allocates=False)
def _waiting_change(bench: Bench, parts: int) -> float:
    change, waiting, split = 0.0, len(bench.furnace_of), bench.furnaces[0, SPLIT]
    for part in range(parts):
        line = bench.part_lines[part]
        left = bench.held[waiting, line]
        change += waiting_cost(bench.lines, split, line, left + bench.part_units[part])
        change -= waiting_cost(bench.lines, split, line, left)
    return change


@kernel(inline=True, allocates=False)
def _least_change(bench: Bench, a: int, b: int, parts: int) -> float:
    """With fines, and as if each set point could be the mean of its load."""
    lines, furnaces, figures = bench.lines, bench.furnaces, bench.figures
    grams = volume = excuses = shares = soaks = squares = change = 0.0
    for part in range(parts):
        line, count = bench.part_lines[part], bench.part_units[part]
        share, soak = count / lines[line, WHOLE], lines[line, SOAK]
        grams += count * lines[line, GRAMS]
        volume += count * lines[line, VOLUME]
        excuses += count * lines[line, EXCUSES]
        shares, soaks, squares = shares + share, soaks + share * soak, squares + share * soak * soak
    for side in range(2):
        place, sign = (b, 1.0) if side else (a, -1.0)
        if place == len(bench.furnace_of):
            return change + _waiting_change(bench, parts)
        furnace, load = bench.furnace_of[place], figures[place, LOAD] + sign * grams
        taken, excused = figures[place, TAKEN] + sign * volume, figures[place, EXCUSED] + sign * excuses
        change += figures[place, FINE] * (misfit(furnaces, furnace, load, taken, excused) - figures[place, MISFIT])
        change += furnaces[furnace, PER_GRAM] * max(0.0, furnaces[furnace, ROOM] - load) - figures[place, COST]
        if load > 0:
            spread = (figures[place, SOAKS] + sign * soaks) ** 2 / (figures[place, SHARES] + sign * shares)
            change += furnaces[furnace, MISMATCH] * max(0.0, figures[place, SQUARES] + sign * squares - spread - 1e-6)
    return change


@kernel(allocates=False)
def _try_parts(bench: Bench, a: int, b: int, parts: int, allowance: float) -> tuple[float, int]:
    figures, between_loads = bench.figures, b < len(bench.furnace_of)
    change = 0.0 if between_loads else _waiting_change(bench, parts)
    for part in range(parts):
        put(bench, a, bench.part_lines[part], -bench.part_units[part])
        put(bench, b, bench.part_lines[part], bench.part_units[part])
    cost_a, missed_a = price_place(bench, a)
    cost_b, missed_b = price_place(bench, b) if between_loads and cost_a < math.inf else (0.0, 0.0)
    change += (cost_a - figures[a, COST]) + (cost_b - figures[b, COST])
    fines = figures[a, FINE] * (missed_a - figures[a, MISFIT]) + figures[b, FINE] * (missed_b - figures[b, MISFIT])
    if change + fines > allowance:
        for part in range(parts):
            put(bench, a, bench.part_lines[part], bench.part_units[part])
            put(bench, b, bench.part_lines[part], -bench.part_units[part])
        return 0.0, 0
    broken = _settle(bench, a, cost_a, missed_a)
    return change, broken + (_settle(bench, b, cost_b, missed_b) if between_loads else 0)


@kernel(allocates=False)
def _change_furnace(bench: Bench, place: int, furnace: int, allowance: float) -> tuple[float, int]:
    figures, before = bench.figures, bench.furnace_of[place]
    bench.furnace_of[place] = furnace
    cost, missed = price_place(bench, place)
    change = cost - figures[place, COST]
    if change + figures[place, FINE] * (missed - figures[place, MISFIT]) > allowance:
        bench.furnace_of[place] = before
        return 0.0, 0
    return change, _settle(bench, place, cost, missed)


@kernel(allocates=False)
def _settle(bench: Bench, place: int, cost: float, missed: float) -> int:
    broken = int(missed > 0) - int(bench.figures[place, MISFIT] > 0)
    bench.figures[place, COST], bench.figures[place, MISFIT] = cost, missed
    sum_up(bench, place)
    return broken
