"""Compiled annealing over a few loads and the lines that wait. Rule 5 may be broken on the way, for a fine."""

import math
from typing import NamedTuple

import numpy as np

from htcp_engine.search.columns.tables import (
    EXCUSES,
    GRAMS,
    MISMATCH,
    PER_GRAM,
    ROOM,
    SOAK,
    SPLIT,
    VOLUME,
    WHOLE,
    Floats,
    Ints,
    misfit,
    price_load,
    waiting_cost,
)
from htcp_engine.search.compiled import Random, kernel, random_below, random_unit

_STRIDE = 256  # moves between two changes of the heat and the fines
_FINE_UP, _FINE_DOWN = 1.15, 0.975  # they balance when a load breaks rule 5 about a sixth of the time

# A place's figures. The sums let most moves be turned down without pricing a load.
_GRAMS, _VOLUME, _EXCUSES, _SHARES, _SOAKS, _SQUARES = range(6)
_SUMS = 6
_COST, _MISFIT, _FINE = range(_SUMS, _SUMS + 3)
_MOST_PARTS = 4


class Bench(NamedTuple):
    """The places are the loads and then the waiting room. A move is a few parts: a line and its units from a to b."""

    lines: Floats
    furnaces: Floats
    furnace_of: Ints
    held: Ints  # by place and line
    members: Ints  # by place and position, as is the next
    units: Ints
    positions: Ints  # by place and line
    sizes: Ints
    figures: Floats
    part_lines: Ints
    part_units: Ints  # negative from b to a
    best_held: Ints
    best_furnace_of: Ints


def new_bench(lines: Floats, furnaces: Floats, held: Ints, furnace_of: Ints, fine: float) -> Bench:
    members, units, positions, empty = (np.zeros_like(held) for _ in range(4))
    figures = np.zeros((len(held), _FINE + 1))
    figures[:, _FINE] = fine
    part_lines, part_units = np.zeros(_MOST_PARTS, np.int64), np.zeros(_MOST_PARTS, np.int64)
    sizes = np.zeros(len(held), np.int64)
    parts = part_lines, part_units
    return Bench(
        lines, furnaces, furnace_of.copy(), empty, members, units, positions, sizes, figures, *parts, held, furnace_of
    )


@kernel(allocates=False)
def anneal(bench: Bench, random: Random, moves: int, hot: float, cold: float) -> bool:
    """Starts from `best_held`, and leaves there the best sound packing of the run's later part, if it met one."""
    waiting, figures = len(bench.furnace_of), bench.figures
    for place in range(waiting + 1):
        for line in range(len(bench.lines)):
            if bench.best_held[place, line]:
                _add(bench, place, line, bench.best_held[place, line])
    best, strides = math.inf, moves // _STRIDE + 1
    for stride in range(strides):
        heat = hot * (cold / hot) ** (stride / strides)
        total, broken = 0.0, 0
        for place in range(waiting):
            _refresh(bench, place)
            total += figures[place, _COST]
            broken += figures[place, _MISFIT] > 0
            figures[place, _FINE] *= _FINE_UP if figures[place, _MISFIT] > 0 else _FINE_DOWN
            figures[place, _FINE] = min(max(figures[place, _FINE], cold * 1e-9), 1e100)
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


@kernel(allocates=False)
def _add(bench: Bench, place: int, line: int, count: int) -> None:
    before = bench.held[place, line]
    if before == 0:
        bench.positions[place, line] = bench.sizes[place]
        bench.members[place, bench.sizes[place]] = line
        bench.sizes[place] += 1
    position = bench.positions[place, line]
    bench.held[place, line] = bench.units[place, position] = before + count
    if before + count == 0:
        last = bench.sizes[place] = bench.sizes[place] - 1
        bench.members[place, position] = bench.members[place, last]
        bench.units[place, position] = bench.units[place, last]
        bench.positions[place, bench.members[place, last]] = position


@kernel(allocates=False)
def _price(bench: Bench, place: int) -> tuple[float, float]:
    members, units, furnace = bench.members[place], bench.units[place], bench.furnace_of[place]
    cost, _, missed = price_load(bench.lines, bench.furnaces, furnace, members, units, bench.sizes[place])
    return cost, missed


@kernel(allocates=False)
def _refresh(bench: Bench, place: int) -> None:
    bench.figures[place, _COST], bench.figures[place, _MISFIT] = _price(bench, place)
    _sum_up(bench, place)


@kernel(allocates=False)
def _sum_up(bench: Bench, place: int) -> None:
    lines, figures = bench.lines, bench.figures
    for figure in range(_SUMS):
        figures[place, figure] = 0.0
    for position in range(bench.sizes[place]):
        line, count = bench.members[place, position], bench.units[place, position]
        share, soak = count / lines[line, WHOLE], lines[line, SOAK]
        figures[place, _GRAMS] += count * lines[line, GRAMS]
        figures[place, _VOLUME] += count * lines[line, VOLUME]
        figures[place, _EXCUSES] += count * lines[line, EXCUSES]
        figures[place, _SHARES] += share
        figures[place, _SOAKS] += share * soak
        figures[place, _SQUARES] += share * soak * soak


@kernel(inline=True, allocates=False)
def _step(bench: Bench, random: Random, heat: float) -> tuple[float, int]:
    """Try one move. Gives the change in cost, and in the number of loads that break rule 5."""
    waiting = len(bench.furnace_of)
    a, draw = random_below(random, waiting), random_unit(random)
    allowance = -heat * math.log(1 - random_unit(random))
    if draw > 0.99 and len(bench.furnaces) > 1:
        return _change_furnace(bench, a, random_below(random, len(bench.furnaces)), allowance)
    if waiting == 1 or draw < min(0.4, 0.05 + bench.sizes[waiting] * 0.02):
        b = waiting
    else:  # the loads stand in order of temperature, so near ones are the likely partners
        reach = min(waiting - 1, 1 + int(random_unit(random) ** 3 * waiting))
        b = a + reach if random_unit(random) < 0.5 else a - reach
        if not 0 <= b < waiting:
            b = (a + 1 + random_below(random, waiting - 1)) % waiting
    parts = _draw_parts(bench, random, a, b)
    if parts == 0 or _least_change(bench, a, b, parts) > allowance:
        return 0.0, 0
    return _try_parts(bench, a, b, parts, allowance)


@kernel(inline=True, allocates=False)
def _draw_parts(bench: Bench, random: Random, a: int, b: int) -> int:
    """A shift, or a swap of one or two lines for one or two. The last part often takes just the units that fit."""
    draw = random_unit(random)
    parts = 1 if draw < 0.2 else 2 if draw < 0.7 else 3 if draw < 0.92 else 4
    sign, gone = 1 if random_unit(random) < 0.5 else -1, 0.0
    for part in range(parts):
        source, target = (a, b) if sign > 0 else (b, a)
        if bench.sizes[source] == 0:
            return 0
        position = random_below(random, bench.sizes[source])
        line, count = bench.members[source, position], bench.units[source, position]
        for other in range(part):
            if bench.part_lines[other] == line:
                return 0
        grams = bench.lines[line, GRAMS]
        if count > 1:
            draw = random_unit(random)
            if part == parts - 1 and draw < 0.6:
                side = (
                    source
                    if target == len(bench.furnace_of) or (draw < 0.2 and source != len(bench.furnace_of))
                    else target
                )
                spare = bench.furnaces[bench.furnace_of[side], ROOM] - bench.figures[side, _GRAMS]
                spare += gone if side == a else -gone
                fitting = np.floor(spare / grams) if side == target else np.ceil(-spare / grams)
                count = max(1, min(count, int(fitting)))
            elif draw > 0.7:
                count = 1 + int(random_unit(random) ** 2 * count)
        bench.part_lines[part], bench.part_units[part] = line, sign * count
        gone += sign * count * grams
        sign = -sign
    return parts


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
        furnace, load = bench.furnace_of[place], figures[place, _GRAMS] + sign * grams
        taken, excused = figures[place, _VOLUME] + sign * volume, figures[place, _EXCUSES] + sign * excuses
        change += figures[place, _FINE] * (misfit(furnaces, furnace, load, taken, excused) - figures[place, _MISFIT])
        change += furnaces[furnace, PER_GRAM] * max(0.0, furnaces[furnace, ROOM] - load) - figures[place, _COST]
        if load > 0:
            spread = (figures[place, _SOAKS] + sign * soaks) ** 2 / (figures[place, _SHARES] + sign * shares)
            change += furnaces[furnace, MISMATCH] * max(0.0, figures[place, _SQUARES] + sign * squares - spread - 1e-6)
    return change


@kernel(allocates=False)
def _try_parts(bench: Bench, a: int, b: int, parts: int, allowance: float) -> tuple[float, int]:
    figures, between_loads = bench.figures, b < len(bench.furnace_of)
    change = 0.0 if between_loads else _waiting_change(bench, parts)
    for part in range(parts):
        _add(bench, a, bench.part_lines[part], -bench.part_units[part])
        _add(bench, b, bench.part_lines[part], bench.part_units[part])
    cost_a, missed_a = _price(bench, a)
    cost_b, missed_b = _price(bench, b) if between_loads and cost_a < math.inf else (0.0, 0.0)
    change += (cost_a - figures[a, _COST]) + (cost_b - figures[b, _COST])
    fines = figures[a, _FINE] * (missed_a - figures[a, _MISFIT]) + figures[b, _FINE] * (missed_b - figures[b, _MISFIT])
    if change + fines > allowance:
        for part in range(parts):
            _add(bench, a, bench.part_lines[part], bench.part_units[part])
            _add(bench, b, bench.part_lines[part], -bench.part_units[part])
        return 0.0, 0
    broken = _settle(bench, a, cost_a, missed_a)
    return change, broken + (_settle(bench, b, cost_b, missed_b) if between_loads else 0)


@kernel(allocates=False)
def _change_furnace(bench: Bench, place: int, furnace: int, allowance: float) -> tuple[float, int]:
    figures, before = bench.figures, bench.furnace_of[place]
    bench.furnace_of[place] = furnace
    cost, missed = _price(bench, place)
    change = cost - figures[place, _COST]
    if change + figures[place, _FINE] * (missed - figures[place, _MISFIT]) > allowance:
        bench.furnace_of[place] = before
        return 0.0, 0
    return change, _settle(bench, place, cost, missed)


@kernel(allocates=False)
def _settle(bench: Bench, place: int, cost: float, missed: float) -> int:
    broken = int(missed > 0) - int(bench.figures[place, _MISFIT] > 0)
    bench.figures[place, _COST], bench.figures[place, _MISFIT] = cost, missed
    _sum_up(bench, place)
    return broken
