"""A group, its columns and its packings. Only the total number of charges couples one group to another."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.formulas import EPS
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.tables import Floats, Ints

ColumnKey = tuple[int, bytes, bytes]  # tells loads apart

_MOST_PRICING_CELLS = 400_000  # lines × pricing problems; beyond it, neighbouring set points share one


@dataclass(frozen=True, eq=False)
class LoadColumn:
    """One load, and a column of the master. It names its furnace and lines by their rows in the group's tables."""

    furnace: int
    members: Ints  # ascending
    units: Ints
    cost: float
    point: float
    violation: float = 0.0

    @cached_property
    def key(self) -> ColumnKey:
        return self.furnace, self.members.tobytes(), self.units.tobytes()


@dataclass(frozen=True, slots=True, eq=False)
class Packing:
    """A solution for one group. `left` has the units that wait, and the cost includes them."""

    columns: tuple[LoadColumn, ...]
    left: Ints
    cost: float
    violation: float


@dataclass(frozen=True, eq=False)
class Group:
    ids: tuple[str, ...]  # in order of temperature
    unit_pieces: tuple[int, ...]
    furnace_names: tuple[str, ...]
    lines: Floats
    furnaces: Floats

    @cached_property
    def units(self) -> Ints:
        return self.lines[:, t.UNITS].astype(np.int64)

    @property
    def split(self) -> float:
        return float(self.furnaces[0, t.SPLIT])

    @cached_property
    def rates(self) -> Floats:
        """A lower bound on the cost of one waiting unit of each line. It caps the line's dual."""
        return np.asarray(self.lines[:, t.WAITING] + self.lines[:, t.LEFT_DUE] / self.units)

    @cached_property
    def grams(self) -> float:
        return float(self.lines[:, t.GRAMS] @ self.units)

    @cached_property
    def most_charges(self) -> int:
        excused = int(self.units @ self.lines[:, t.EXCUSES])
        return min(int(self.units.sum()), excused + int(self.grams // self.furnaces[:, t.MIN_LOAD].min()))

    def band(self, furnace: int) -> tuple[Floats, Floats]:
        return self.lines[:, t.BANDS + 2 * furnace], self.lines[:, t.BANDS + 2 * furnace + 1]

    def set_points(self, furnace: int) -> Floats:
        """Every set point that rule 4 can give a load in this furnace."""
        low, high = self.band(furnace)
        fits = low <= high + EPS
        soak, low, high = self.lines[fits, t.SOAK], low[fits], high[fits]
        inside = (low <= soak) & (soak <= high)
        return np.unique(np.concatenate((soak[inside], low[low > soak.min()], high[high < soak.max()])))

    @cached_property
    def pricing_problems(self) -> Floats:
        """A row for each: a furnace, and the lowest and highest of some set points. They cover every load."""
        most = max(32, _MOST_PRICING_CELLS // (len(self.lines) * len(self.furnaces)))
        rows = []
        for furnace in range(len(self.furnaces)):
            points = self.set_points(furnace)
            rows += [(furnace, span[0], span[-1]) for span in np.array_split(points, min(most, len(points)))]
        return np.array(rows)

    def column(self, furnace: int, members: Ints, units: Ints) -> LoadColumn:
        priced = t.evaluate_load(self.lines, self.furnaces, furnace, members, units, len(members))
        return LoadColumn(furnace, members, units, *priced)

    def column_of(self, furnace: int, held: Ints) -> LoadColumn:
        """The column that holds `held[line]` units of each line."""
        members = np.flatnonzero(held)
        return self.column(furnace, members, held[members])

    def packing(self, columns: Sequence[LoadColumn]) -> Packing:
        return self.changed(Packing((), self.units, 0, 0), (), columns)

    def changed(self, packing: Packing, gone: Collection[int], new: Sequence[LoadColumn]) -> Packing:
        """The packing without the loads at the positions `gone`, and with `new`."""
        left = packing.left.copy()
        for column in (packing.columns[position] for position in gone):
            left[column.members] += column.units
        for column in new:
            left[column.members] -= column.units
        columns = [column for position, column in enumerate(packing.columns) if position not in gone] + list(new)
        cost = sum(map(attrgetter("cost"), columns)) + self.waiting_cost(left)
        violation = math.inf if left.min() < 0 or cost == math.inf else sum(map(attrgetter("violation"), columns))
        return Packing(tuple(sorted(columns, key=attrgetter("point"))), left, cost, violation)

    def waiting_cost(self, left: Ints) -> float:
        waits = np.flatnonzero(left)
        rows, left = self.lines[waits], left[waits]
        elsewhere = (rows[:, t.WHOLE] - left) / rows[:, t.WHOLE]
        return float(np.sum(left * rows[:, t.WAITING] + rows[:, t.LEFT_DUE] + self.split * elsewhere))

    def pieces(self, column: LoadColumn) -> tuple[Pieces, ...]:
        parts = zip(column.members.tolist(), column.units.tolist(), strict=True)
        return tuple(Pieces(self.ids[line], units * self.unit_pieces[line]) for line, units in parts)
