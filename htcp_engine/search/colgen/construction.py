"""The construction heuristic: order first, split second, on a relaxation in which pieces may be cut.

The lines stand end to end by weight, in order of temperature. A load takes the best part of one stretch of that row,
and the rest of the stretch waits. Dynamic programming finds the best stretches. Annealing alone is slow to find how
many loads belong at each temperature, because a change there has to pass along a whole chain of full loads.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from htcp_engine.rules.formulas import EPS, mismatch
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Group, LoadColumn, Packing
from htcp_engine.search.colgen.tables import Floats, Ints
from htcp_engine.search.jit.compiled import kernel

_FEWEST_MARKS, _MOST_MARKS = 4, 40  # marks are where a stretch may begin; so many for each full load
_MOST_CELLS = 1_000_000  # marks × loads
_MOST_WORK = 3e7  # inner-loop steps of the dynamic programme
_LONGEST = 1.6  # a stretch, in full loads
_SPARE = 0.25  # the lines in the row weigh so much more than the loads can take


class _Row(NamedTuple):
    begins: Floats  # by weight, with the row's end after the last
    lines: Floats
    profits: Floats  # this and the next two are per gram
    mismatches: Floats
    values: Floats  # at the set point of the current load
    taken: Floats  # the current load's grams of each line
    furnaces: Floats


class Construction:
    """Solved for every number of loads up to `most`. `noise` perturbs the profits, to diversify restarts."""

    def __init__(self, group: Group, most: int, rng: Generator, noise: float) -> None:
        grams, rooms = group.lines[:, t.GRAMS], group.furnaces[:, t.ROOM]
        weights, densities = grams * group.units, group.rates / grams * rng.lognormal(0, noise, len(grams))
        order = np.argsort(-densities, kind="stable")
        lines = order[weights[order].cumsum() - weights[order] < (most + 1) * rooms.max() * (1 + _SPARE)]
        lines = lines[np.lexsort((rng.random(len(lines)), group.lines[lines, t.SOAK]))]
        mismatches = group.furnaces[0, t.MISMATCH] * group.lines[:, t.FACTOR] / (grams * group.lines[:, t.WHOLE])
        profits = densities + group.furnaces[0, t.PER_GRAM]
        per_gram_figures = profits[lines], mismatches[lines], np.zeros(len(lines)), np.zeros(len(lines))
        self._group, self._lines = group, lines
        self._row = _Row(np.append(0, weights[lines]).cumsum(), group.lines[lines], *per_gram_figures, group.furnaces)
        self._marks = _marks(self._row, most)
        self._gains = np.full((len(self._marks), most + 1), -math.inf)
        self._gains[:, 0] = 0
        self._starts = np.full(self._gains.shape, -1)
        _fill_table(self._row, self._marks, self._gains, self._starts)

    @property
    def best_count(self) -> int:
        return int(self._gains[-1].argmax())

    def packing(self) -> Packing:
        """The packing with the most loads. Rounding to whole pieces may leave some infeasible."""
        group, row, marks, lines = self._group, self._row, self._marks, self._lines
        mark, loads = len(marks) - 1, int(np.flatnonzero(self._gains[-1] > -math.inf)[-1])
        columns, left = [], group.units.copy()
        while loads:
            if (start := self._starts[mark, loads]) < 0:
                mark -= 1
                continue
            stretch = int(np.searchsorted(row.begins, marks[start], "right")) - 1, marks[start], marks[mark]
            furnace = int(np.argmax([_gain(row, furnace, *stretch) for furnace in range(len(row.furnaces))]))
            row.taken[:] = 0
            _gain(row, furnace, *stretch)
            held = np.flatnonzero(row.taken)
            units = np.rint(row.taken[held] / row.lines[held, t.GRAMS]).astype(np.int64)
            columns.append(_load(group, furnace, lines[held], np.minimum(units, left[lines[held]])))
            left[columns[-1].members] -= columns[-1].units
            mark, loads = start, loads - 1
        return group.packing(columns)


def _marks(row: _Row, most: int) -> Floats:
    """Marks as dense as time and memory allow. If even one for each load is too many, no load is made."""
    length = max(1.0, row.begins[-1] / row.furnaces[:, t.ROOM].mean())
    lines_per_load = len(row.lines) / length
    looks = length * len(row.furnaces) * lines_per_load * (1 + lines_per_load / 5)
    per_load = min(_MOST_MARKS, _MOST_CELLS / (length * most), max(_FEWEST_MARKS, math.sqrt(_MOST_WORK / looks)))
    return np.linspace(0, row.begins[-1], 1 + math.ceil(per_load * length)) if per_load >= 1 else np.zeros(1)


def _load(group: Group, furnace: int, members: Ints, units: Ints) -> LoadColumn:
    """Without the lines that can't be held for as long as another must."""
    rows = group.lines[members]
    stay = np.flatnonzero((units > 0) & (rows[:, t.HOLD_MAX] >= rows[:, t.HOLD].max(initial=0)))
    stay = stay[members[stay].argsort()]
    return group.column(furnace, members[stay], units[stay])


@kernel(allocates=False)
def _fill_table(row: _Row, marks: Floats, gains: Floats, starts: Ints) -> None:
    """The most that so many loads gain up to each mark, and where the last of them starts if it ends there."""
    first = t.zero()
    for start in range(len(marks) - 1):
        while row.begins[first + 1] <= marks[start]:
            first += 1
        for loads in range(1, gains.shape[1]):
            if gains[start, loads] > gains[start + 1, loads]:
                gains[start + 1, loads], starts[start + 1, loads] = gains[start, loads], -1
        for furnace in range(len(row.furnaces)):
            for end in range(start + 1, len(marks)):
                gain = _gain(row, furnace, first, marks[start], marks[end])
                for loads in range(1, gains.shape[1] if gain > -math.inf else 0):
                    if gains[start, loads - 1] + gain > gains[end, loads]:
                        gains[end, loads], starts[end, loads] = gains[start, loads - 1] + gain, start
                if marks[end] - marks[start] > _LONGEST * row.furnaces[furnace, t.ROOM]:
                    break


@kernel(allocates=False)
def _gain(row: _Row, furnace: int, first: int, begin: float, end: float) -> float:
    """Roughly what the best load from a stretch saves, against its waiting. The load is left in `taken`."""
    lines, taken, values = row.lines, row.taken, row.values
    room, least, band = row.furnaces[furnace, t.ROOM], row.furnaces[furnace, t.MIN_LOAD], t.BANDS + 2 * furnace
    if end - begin < least:
        return -math.inf
    last, pull, point = first, 0.0, 0.0
    while row.begins[last] < end:
        taken[last] = min(end, row.begins[last + 1]) - max(begin, row.begins[last])
        weight = taken[last] * (row.mismatches[last] + 1e-100)
        pull, point, last = pull + weight, point + weight * lines[last, t.SOAK], last + 1
    point, load, hold, gain = point / pull, 0.0, 0.0, -row.furnaces[furnace, t.PER_GRAM] * room
    for line in range(first, last):
        if not lines[line, band] - EPS <= point <= lines[line, band + 1] + EPS:
            taken[line] = 0.0
        values[line] = row.profits[line] - row.mismatches[line] * mismatch(1.0, lines[line, t.SOAK], point)
        load, hold, gain = load + taken[line], max(hold, lines[line, t.HOLD]), gain + taken[line] * values[line]
    while load > room + 1:
        worst, value = first, math.inf
        for line in range(first, last):
            if taken[line] > 0 and values[line] < value:
                worst, value = line, values[line]
        dropped = min(taken[worst], load - room)
        taken[worst] -= dropped
        load, gain = load - dropped, gain - dropped * value
    return gain - t.least_energy(row.furnaces, furnace, point, hold) if load >= least else -math.inf
