"""A draft from a simpler problem that can be solved outright: pieces may be cut, and loads do not overlap.

The lines stand end to end by weight, in order of temperature. A load takes the best part of one stretch of that row,
and the rest of the stretch waits. Dynamic programming finds the best stretches. Annealing is slow to find out how many
loads belong at each temperature, because a change there has to pass along a whole chain of full loads.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from htcp_engine.rules.spec import EPS
from htcp_engine.search.columns import tables as t
from htcp_engine.search.columns.group import Column, Group, Packing
from htcp_engine.search.columns.tables import Floats, Ints
from htcp_engine.search.compiled import kernel

_MARKS_PER_LOAD = 4, 40  # where a stretch may begin: fewest and most
_MOST_CELLS = 1_500_000  # marks × loads
_LONGEST = 1.6  # a stretch, in full loads
_SPARE = 0.25  # the lines in the row weigh so much more than the loads can take


class _Row(NamedTuple):
    begins: Floats  # by weight, with the row's end after the last
    soaks: Floats
    lows: Floats
    highs: Floats
    worths: Floats  # this and the next are for a gram
    mismatches: Floats
    taken: Floats  # the grams of each line in the load in hand
    values: Floats
    room: float
    least: float


def dealt(group: Group, count: int, rng: Generator, noise: float) -> Packing:
    """It may have fewer loads, and they may break rule 5. `noise` makes it differ from one call to the next."""
    grams, rooms = group.lines[:, t.GRAMS], group.furnaces[:, t.ROOM]
    suiting = [np.less_equal(*group.band(furnace)) * group.units * grams for furnace in range(len(rooms))]
    furnace = int(np.argmax(np.minimum([weights.sum() for weights in suiting], count * rooms)))
    densities = group.rates / grams * rng.lognormal(0, noise, len(grams))
    order = np.argsort(-densities, kind="stable")
    within = suiting[furnace][order].cumsum() - suiting[furnace][order] < (count + 1) * rooms[furnace] * (1 + _SPARE)
    lines = order[within & (suiting[furnace][order] > 0)]
    lines = lines[np.lexsort((rng.random(len(lines)), group.lines[lines, t.SOAK]))]
    row = _row(group, furnace, lines, densities[lines])
    length = max(1, row.begins[-1] / row.room)
    per_load = min(_MARKS_PER_LOAD[1], _MOST_CELLS / (length * count))
    if per_load < _MARKS_PER_LOAD[0] or not len(lines):
        return group.packing(())
    marks = np.linspace(0, row.begins[-1], 1 + math.ceil(per_load * length))
    gains, starts = np.zeros((len(marks), count + 1)), np.full((len(marks), count + 1), -1)
    gains[:, 1:] = -math.inf
    _fill_table(row, marks, int(per_load * _LONGEST), gains, starts)
    mark, loads = len(marks) - 1, int(np.flatnonzero(gains[-1] > -math.inf)[-1])
    columns, left = [], group.units.copy()
    while loads:
        if (start := starts[mark, loads]) < 0:
            mark -= 1
            continue
        row.taken[:] = 0
        _gain(row, np.searchsorted(row.begins, marks[start], "right") - 1, marks[start], marks[mark])
        units = np.minimum(np.rint(row.taken / grams[lines]).astype(np.int64), left[lines])
        columns.append(_load(group, furnace, lines, units))
        left[columns[-1].members] -= columns[-1].units
        mark, loads = start, loads - 1
    return group.packing(columns)


def _row(group: Group, furnace: int, lines: Ints, densities: Floats) -> _Row:
    rows, figures = group.lines[lines], group.furnaces[furnace]
    begins = np.append(0, rows[:, t.GRAMS] * rows[:, t.UNITS]).cumsum()
    low, high = (edge[lines] for edge in group.band(furnace))
    mismatches = figures[t.MISMATCH] / (rows[:, t.GRAMS] * rows[:, t.WHOLE])
    prices = densities + figures[t.PER_GRAM], mismatches, np.zeros(len(lines)), np.zeros(len(lines))
    return _Row(begins, rows[:, t.SOAK].copy(), low, high, *prices, figures[t.ROOM], figures[t.LEAST])


def _load(group: Group, furnace: int, lines: Ints, units: Ints) -> Column:
    """Without the lines that can't be held for as long as another must."""
    held = np.zeros_like(group.units)
    held[lines] = units
    held[group.lines[:, t.HOLD_MAX] < group.lines[held > 0, t.HOLD].max(initial=0)] = 0
    return group.column_of(furnace, held)


@kernel(allocates=False)
def _fill_table(row: _Row, marks: Floats, longest: int, gains: Floats, starts: Ints) -> None:
    """The most that so many loads gain up to each mark, and where the last of them starts if it ends there."""
    first = np.int64(0)
    for start in range(len(marks) - 1):
        while row.begins[first + 1] <= marks[start]:
            first += 1
        for loads in range(1, gains.shape[1]):
            if gains[start, loads] > gains[start + 1, loads]:
                gains[start + 1, loads], starts[start + 1, loads] = gains[start, loads], -1
        for end in range(start + 1, min(len(marks), start + longest + 1)):
            gain = _gain(row, first, marks[start], marks[end])
            for loads in range(1, gains.shape[1] if gain > -math.inf else 0):
                if gains[start, loads - 1] + gain > gains[end, loads]:
                    gains[end, loads], starts[end, loads] = gains[start, loads - 1] + gain, start


@kernel(allocates=False)
def _gain(row: _Row, first: int, begin: float, end: float) -> float:
    """What the best load from a stretch gains over its waiting, near enough. It is left in `taken`."""
    if end - begin < row.least:
        return -math.inf
    last, pull, point = first, 0.0, 0.0
    while row.begins[last] < end:
        row.taken[last] = min(end, row.begins[last + 1]) - max(begin, row.begins[last])
        weight = row.taken[last] * (row.mismatches[last] + 1e-100)
        pull, point, last = pull + weight, point + weight * row.soaks[last], last + 1
    point, load, gain = point / pull, 0.0, 0.0
    for line in range(first, last):
        if not row.lows[line] - EPS <= point <= row.highs[line] + EPS:
            row.taken[line] = 0.0
        row.values[line] = row.worths[line] - row.mismatches[line] * (row.soaks[line] - point) ** 2
        load, gain = load + row.taken[line], gain + row.taken[line] * row.values[line]
    while load > row.room + 1:
        worst, value = first, math.inf
        for line in range(first, last):
            if row.taken[line] > 0 and row.values[line] < value:
                worst, value = line, row.values[line]
        dropped = min(row.taken[worst], load - row.room)
        row.taken[worst] -= dropped
        load, gain = load - dropped, gain - dropped * value
    return gain if load >= row.least else -math.inf
