"""The pricing problem: a bounded knapsack for each furnace and set point.

A load's profit is the duals of its units less its cost. So its reduced cost is −profit − the dual of the row that
counts charges. Branch and bound works with a linear overestimate of the profit, and evaluates in full each load whose
estimate is high enough. That makes it exact under every rule of a load, though the knapsack knows few of them.
"""

import math
from typing import NamedTuple

import numpy as np

from htcp_engine.rules.formulas import EPS, clamp, mismatch
from htcp_engine.search.colgen.group import Group, LoadColumn
from htcp_engine.search.colgen.tables import (
    BANDS,
    EXCUSES,
    FACTOR,
    GRAMS,
    HOLD,
    MAX_VOLUME,
    MIN_LOAD,
    MISMATCH,
    PER_GRAM,
    ROOM,
    SOAK,
    VOLUME,
    WHOLE,
    Floats,
    Ints,
    evaluate_load,
    least_energy,
    zero,
)
from htcp_engine.search.jit.compiled import kernel

_ROOM_PER_LOAD = 24  # lines, on average, when all loads are listed


class PricingResult(NamedTuple):
    columns: list[LoadColumn]
    profits: list[float]
    max_profit: float  # an upper bound on the profit of any load, even if the search is not complete
    complete: bool  # no knapsack reached its node limit


class _Knapsack(NamedTuple):
    lines: Floats
    furnaces: Floats
    duals: Floats
    left: Ints
    items: Ints  # the lines that suit the set point, by falling profit per gram
    densities: Floats  # profit per gram, by line
    path: Ints  # the current branch: positions in `items`, and in the next two its lines and units
    members: Ints
    units: Ints
    starts: Ints  # the loads found, as a compressed sparse matrix with the next two
    found_members: Ints
    found_units: Ints
    found_figures: Floats  # furnace, cost, set point, profit


def best_loads(group: Group, duals: Floats, left: Ints, above: float, nodes: int) -> PricingResult:
    """For each pricing problem, the best load with a profit over `above`."""
    problems = len(group.pricing_problems)
    return _price(group, duals, left, above, nodes, problems + 1, (problems + 1) * len(group.lines), every=False)


def all_loads(group: Group, duals: Floats, above: float, nodes: int, most: int) -> PricingResult:
    """Every load with a profit over `above`, if there are no more than about `most`."""
    return _price(group, duals, group.units, above, nodes, most, most * _ROOM_PER_LOAD + len(group.lines), every=True)


def _price(
    group: Group, duals: Floats, left: Ints, above: float, nodes: int, loads: int, entries: int, every: bool
) -> PricingResult:
    size = len(group.lines)
    items, path, members, units = (np.empty(size, np.int64) for _ in range(4))
    found = (
        np.zeros(loads + 1, np.int64),
        np.empty(entries, np.int64),
        np.empty(entries, np.int64),
        np.empty((loads, 4)),
    )
    knapsack = _Knapsack(group.lines, group.furnaces, duals, left, items, np.empty(size), path, members, units, *found)
    count, max_profit, complete = _search_all(knapsack, group.pricing_problems, max(float(above), -1e200), nodes, every)
    columns, profits, starts = [], [], knapsack.starts[: count + 1].tolist()
    for index, (furnace, cost, point, profit) in enumerate(
        knapsack.found_figures[:count].tolist() * (complete or not every)
    ):
        held = slice(starts[index], starts[index + 1])
        order = knapsack.found_members[held].argsort()
        columns.append(
            LoadColumn(
                int(furnace), knapsack.found_members[held][order], knapsack.found_units[held][order], cost, point
            )
        )
        profits.append(profit)
    return PricingResult(columns, profits, max_profit, complete)


@kernel(allocates=False)
def _search_all(
    knapsack: _Knapsack, problems: Floats, above: float, nodes: int, every: bool
) -> tuple[int, float, bool]:
    count, max_profit, complete = zero(), above, True
    for problem in range(len(problems)):
        furnace, low, high = int(problems[problem, 0]), problems[problem, 1], problems[problem, 2]
        count, most, finished = _search(knapsack, furnace, low, high, above, nodes, every, count)
        max_profit, complete = max(max_profit, most), complete and finished
        if every and not complete:
            break
    return int(count), max_profit, complete


@kernel(allocates=False)
def _sort_items(knapsack: _Knapsack, furnace: int, low: float, high: float) -> tuple[int, float, float]:
    """Fill `items` and `densities`. Returns their number, the minimum load, and the profit of an empty furnace."""
    lines, furnaces, items, densities = knapsack.lines, knapsack.furnaces, knapsack.items, knapsack.densities
    size, least, hold, band = 0, furnaces[furnace, MIN_LOAD], math.inf, BANDS + 2 * furnace
    for line in range(len(lines)):
        if knapsack.left[line] > 0 and lines[line, band] <= high + EPS and lines[line, band + 1] >= low - EPS:
            soak, weight = lines[line, SOAK], furnaces[furnace, MISMATCH] * lines[line, FACTOR]
            least_mismatch = mismatch(weight, soak, clamp(soak, low, high)) / lines[line, WHOLE]
            profit = knapsack.duals[line] - least_mismatch
            densities[line] = profit / lines[line, GRAMS] + furnaces[furnace, PER_GRAM]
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
def _dantzig_bound(knapsack: _Knapsack, first: int, size: int, spare: float, short: float) -> float:
    """The fractional knapsack of the items from `first` on. Unprofitable ones only make up the minimum load."""
    gain = 0.0
    for place in range(first, size):
        line = knapsack.items[place]
        limit = spare if knapsack.densities[line] > 0 else min(spare, short)
        if limit <= 0:
            break
        grams = min(limit, knapsack.left[line] * knapsack.lines[line, GRAMS])
        gain, spare, short = gain + grams * knapsack.densities[line], spare - grams, short - grams
    return gain if short <= 0 else -math.inf


@kernel(allocates=False)
def _search(
    knapsack: _Knapsack, furnace: int, low: float, high: float, above: float, nodes: int, every: bool, count: int
) -> tuple[int, float, bool]:
    """Depth first. Returns the new number of loads found, an upper bound on the profit, and whether it finished."""
    lines, members, units = knapsack.lines, knapsack.members, knapsack.units
    size, least, estimate = _sort_items(knapsack, furnace, low, high)
    room, space = knapsack.furnaces[furnace, ROOM], knapsack.furnaces[furnace, MAX_VOLUME] + 1e-9
    place = depth = improved = zero()
    grams = volume = 0.0
    root = estimate + _dantzig_bound(knapsack, place, size, room, least)
    for _ in range(nodes):
        if place < size and estimate + _dantzig_bound(knapsack, place, size, room - grams, least - grams) > above:
            line = knapsack.items[place]
            fitting = (room - grams) / lines[line, GRAMS]
            if lines[line, VOLUME] > 0:
                fitting = min(fitting, (space - volume) / lines[line, VOLUME])
            step = min(knapsack.left[line], int(fitting))
            place += 1
            if step <= 0:
                continue
            knapsack.path[depth], members[depth], units[depth] = place, line, step
            depth += 1
        elif depth:
            place, line, step = knapsack.path[depth - 1], members[depth - 1], -1
            units[depth - 1] -= 1
        else:
            return count + improved, above, True
        grams += step * lines[line, GRAMS]
        volume += step * lines[line, VOLUME]
        estimate += step * lines[line, GRAMS] * knapsack.densities[line]
        if units[depth - 1] == 0:
            depth -= 1
        elif estimate > above and grams >= least:
            cost, point, violated = evaluate_load(lines, knapsack.furnaces, furnace, members, units, depth)
            profit = -cost
            for position in range(depth):
                profit += units[position] * knapsack.duals[members[position]]
            if violated == 0 and profit > above and (not every or low - EPS <= point <= high + EPS):
                if not _record_column(knapsack, count, depth, furnace, cost, point, profit):
                    break
                if every:
                    count += 1
                else:
                    above, improved = profit, 1
    return count + improved, max(above, root), False


@kernel(allocates=False)
def _record_column(
    knapsack: _Knapsack, index: int, size: int, furnace: int, cost: float, point: float, profit: float
) -> bool:
    """Store the current load. Returns False if the buffers are full."""
    start, figures = knapsack.starts[index], knapsack.found_figures
    if index == len(figures) - 1 or start + size > len(knapsack.found_members):
        return False
    for position in range(size):
        knapsack.found_members[start + position] = knapsack.members[position]
        knapsack.found_units[start + position] = knapsack.units[position]
    knapsack.starts[index + 1] = start + size
    figures[index, 0], figures[index, 1], figures[index, 2], figures[index, 3] = furnace, cost, point, profit
    return True
