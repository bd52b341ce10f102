"""The loads that are worth most at given prices for the lines: a knapsack for each furnace and set point.

A load's worth is the prices of its units less its cost. Branch and bound works with an estimate that is never below
the worth, and prices in full each load whose estimate is high enough. So it is exact under every rule of a load.
"""

import math
from typing import NamedTuple

import numpy as np

from htcp_engine.rules.spec import EPS
from htcp_engine.search.colgen.group import Column, Group
from htcp_engine.search.colgen.tables import (
    BANDS,
    EXCUSES,
    GRAMS,
    HOLD,
    LEAST,
    MISMATCH,
    PER_GRAM,
    ROOM,
    SOAK,
    SPACE,
    VOLUME,
    WHOLE,
    Floats,
    Ints,
    least_energy,
    price_load,
    zero,
)
from htcp_engine.search.jit.compiled import kernel

_ROOM_PER_LOAD = 24  # lines, on average, when all loads are listed


class Offer(NamedTuple):
    columns: list[Column]
    worths: list[float]
    ceiling: float  # no load is worth more
    complete: bool  # no knapsack was cut short


class _Sack(NamedTuple):
    lines: Floats
    furnaces: Floats
    prices: Floats
    left: Ints
    items: Ints  # the lines that suit the setting, best for their weight first
    densities: Floats  # by line
    path: Ints  # the load in hand: places in `items`, and its lines and units
    members: Ints
    units: Ints
    starts: Ints  # the loads found, end to end
    found_members: Ints
    found_units: Ints
    found_figures: Floats  # furnace, cost, set point, worth


def best_loads(group: Group, prices: Floats, left: Ints, above: float, nodes: int) -> Offer:
    """For each setting, the best load that is worth more than `above`."""
    settings = len(group.settings)
    return _offer(group, prices, left, above, nodes, settings + 1, (settings + 1) * len(group.lines), every=False)


def all_loads(group: Group, prices: Floats, above: float, nodes: int, most: int) -> Offer:
    """Every load that is worth more than `above`, if there are no more than about `most`."""
    return _offer(group, prices, group.units, above, nodes, most, most * _ROOM_PER_LOAD + len(group.lines), every=True)


def _offer(
    group: Group, prices: Floats, left: Ints, above: float, nodes: int, loads: int, entries: int, every: bool
) -> Offer:
    size = len(group.lines)
    items, path, members, units = (np.empty(size, np.int64) for _ in range(4))
    found = (
        np.zeros(loads + 1, np.int64),
        np.empty(entries, np.int64),
        np.empty(entries, np.int64),
        np.empty((loads, 4)),
    )
    sack = _Sack(group.lines, group.furnaces, prices, left, items, np.empty(size), path, members, units, *found)
    count, ceiling, complete = _search_all(sack, group.settings, max(float(above), -1e200), nodes, every)
    columns, worths, starts = [], [], sack.starts[: count + 1].tolist()
    for index, (furnace, cost, point, worth) in enumerate(
        sack.found_figures[:count].tolist() * (complete or not every)
    ):
        held = slice(starts[index], starts[index + 1])
        order = sack.found_members[held].argsort()
        columns.append(
            Column(int(furnace), sack.found_members[held][order], sack.found_units[held][order], cost, point)
        )
        worths.append(worth)
    return Offer(columns, worths, ceiling, complete)


@kernel(allocates=False)
def _search_all(sack: _Sack, settings: Floats, above: float, nodes: int, every: bool) -> tuple[int, float, bool]:
    count, ceiling, complete = zero(), above, True
    for setting in range(len(settings)):
        furnace, low, high = int(settings[setting, 0]), settings[setting, 1], settings[setting, 2]
        count, most, finished = _search(sack, furnace, low, high, above, nodes, every, count)
        ceiling, complete = max(ceiling, most), complete and finished
        if every and not complete:
            break
    return int(count), ceiling, complete


@kernel(allocates=False)
def _line_up(sack: _Sack, furnace: int, low: float, high: float) -> tuple[int, float, float]:
    """Fills `items` and `densities`. Gives their number, the least load, and the estimate for an empty furnace."""
    lines, furnaces, items, densities = sack.lines, sack.furnaces, sack.items, sack.densities
    size, least, hold, band = 0, furnaces[furnace, LEAST], math.inf, BANDS + 2 * furnace
    for line in range(len(lines)):
        if sack.left[line] > 0 and lines[line, band] <= high + EPS and lines[line, band + 1] >= low - EPS:
            miss = max(0.0, low - lines[line, SOAK], lines[line, SOAK] - high)
            worth = sack.prices[line] - furnaces[furnace, MISMATCH] * miss * miss / lines[line, WHOLE]
            densities[line] = worth / lines[line, GRAMS] + furnaces[furnace, PER_GRAM]
            least, hold = 1.0 if lines[line, EXCUSES] else least, min(hold, lines[line, HOLD])
            items[size] = line
            size += 1
    gap = size
    while gap > 1:  # Shell's sort: numba's own takes seconds to compile
        gap = max(1, gap * 5 // 11)
        for last in range(gap, size):
            line, place = items[last], last
            while place >= gap and densities[items[place - gap]] < densities[line]:
                items[place] = items[place - gap]
                place -= gap
            items[place] = line
    energy = least_energy(furnaces, furnace, low, hold) if size else 0.0
    return size, least, -furnaces[furnace, PER_GRAM] * furnaces[furnace, ROOM] - energy


@kernel(inline=True, allocates=False)
def _most_gain(sack: _Sack, first: int, size: int, spare: float, short: float) -> float:
    """From the items from `first` on, if they could be cut. Those of negative worth only make up the least load."""
    gain = 0.0
    for place in range(first, size):
        line = sack.items[place]
        limit = spare if sack.densities[line] > 0 else min(spare, short)
        if limit <= 0:
            break
        grams = min(limit, sack.left[line] * sack.lines[line, GRAMS])
        gain, spare, short = gain + grams * sack.densities[line], spare - grams, short - grams
    return gain if short <= 0 else -math.inf


@kernel(allocates=False)
def _search(
    sack: _Sack, furnace: int, low: float, high: float, above: float, nodes: int, every: bool, count: int
) -> tuple[int, float, bool]:
    """Depth first. Gives the new count of loads found, the most that a load is worth, and whether it finished."""
    lines, members, units = sack.lines, sack.members, sack.units
    size, least, estimate = _line_up(sack, furnace, low, high)
    room, space = sack.furnaces[furnace, ROOM], sack.furnaces[furnace, SPACE] + 1e-9
    place = depth = improved = zero()
    grams = volume = 0.0
    root = estimate + _most_gain(sack, place, size, room, least)
    for _ in range(nodes):
        if place < size and estimate + _most_gain(sack, place, size, room - grams, least - grams) > above:
            line = sack.items[place]
            fitting = (room - grams) / lines[line, GRAMS]
            if lines[line, VOLUME] > 0:
                fitting = min(fitting, (space - volume) / lines[line, VOLUME])
            step = min(sack.left[line], int(fitting))
            place += 1
            if step <= 0:
                continue
            sack.path[depth], members[depth], units[depth] = place, line, step
            depth += 1
        elif depth:
            place, line, step = sack.path[depth - 1], members[depth - 1], -1
            units[depth - 1] -= 1
        else:
            return count + improved, above, True
        grams += step * lines[line, GRAMS]
        volume += step * lines[line, VOLUME]
        estimate += step * lines[line, GRAMS] * sack.densities[line]
        if units[depth - 1] == 0:
            depth -= 1
        elif estimate > above and grams >= least:
            cost, point, missed = price_load(lines, sack.furnaces, furnace, members, units, depth)
            worth = -cost
            for position in range(depth):
                worth += units[position] * sack.prices[members[position]]
            if missed == 0 and worth > above and (not every or low - EPS <= point <= high + EPS):
                if not _note(sack, count, depth, furnace, cost, point, worth):
                    break
                if every:
                    count += 1
                else:
                    above, improved = worth, 1
    return count + improved, max(above, root), False


@kernel(allocates=False)
def _note(sack: _Sack, index: int, size: int, furnace: int, cost: float, point: float, worth: float) -> bool:
    """Writes down the load in hand, if there is room."""
    start, figures = sack.starts[index], sack.found_figures
    if index == len(figures) - 1 or start + size > len(sack.found_members):
        return False
    for position in range(size):
        sack.found_members[start + position] = sack.members[position]
        sack.found_units[start + position] = sack.units[position]
    sack.starts[index + 1] = start + size
    figures[index, 0], figures[index, 1], figures[index, 2], figures[index, 3] = furnace, cost, point, worth
    return True
