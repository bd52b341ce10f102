"""The lines of one kind. Apart from the number of charges, each such group is a problem of its own."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import numpy as np

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.spec import EPS
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.tables import Floats, Ints

Key = tuple[int, bytes, bytes]  # tells loads apart

_MOST_SETTING_CELLS = 400_000  # lines × settings; beyond it, neighbouring set points share a setting


@dataclass(frozen=True, eq=False)
class Column:
    """A load, by the rows of its group's tables."""

    furnace: int
    members: Ints  # ascending
    units: Ints
    cost: float
    point: float
    misfit: float = 0.0

    @cached_property
    def key(self) -> Key:
        return self.furnace, self.members.tobytes(), self.units.tobytes()


@dataclass(frozen=True, slots=True, eq=False)
class Packing:
    """Some loads of one group. The cost includes what they leave waiting."""

    columns: tuple[Column, ...]
    left: Ints
    cost: float
    misfit: float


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
        """The least that a waiting unit costs."""
        return np.asarray(self.lines[:, t.WAITING] + self.lines[:, t.LEFT_DUE] / self.units)

    @cached_property
    def grams(self) -> float:
        return float(self.lines[:, t.GRAMS] @ self.units)

    @cached_property
    def most_charges(self) -> int:
        excused = int(self.units @ self.lines[:, t.EXCUSES])
        return min(int(self.units.sum()), excused + int(self.grams // self.furnaces[:, t.LEAST].min()))

    def band(self, furnace: int) -> tuple[Floats, Floats]:
        return self.lines[:, t.BANDS + 2 * furnace], self.lines[:, t.BANDS + 2 * furnace + 1]

    def set_points(self, furnace: int) -> Floats:
        """Every one that rule 4 can give."""
        low, high = self.band(furnace)
        fits = low <= high + EPS
        soak, low, high = self.lines[fits, t.SOAK], low[fits], high[fits]
        inside = (low <= soak) & (soak <= high)
        return np.unique(np.concatenate((soak[inside], low[low > soak.min()], high[high < soak.max()])))

    @cached_property
    def settings(self) -> Floats:
        """Rows of a furnace and a span of set points. Every load has its set point in one of them."""
        most = max(32, _MOST_SETTING_CELLS // (len(self.lines) * len(self.furnaces)))
        rows = []
        for furnace in range(len(self.furnaces)):
            points = self.set_points(furnace)
            rows += [(furnace, span[0], span[-1]) for span in np.array_split(points, min(most, len(points)))]
        return np.array(rows)

    def column(self, furnace: int, members: Ints, units: Ints) -> Column:
        priced = t.price_load(self.lines, self.furnaces, furnace, members, units, len(members))
        return Column(furnace, members, units, *priced)

    def column_of(self, furnace: int, held: Ints) -> Column:
        """From the units that it holds of every line."""
        members = np.flatnonzero(held)
        return self.column(furnace, members, held[members])

    def packing(self, columns: Sequence[Column]) -> Packing:
        return self.changed(Packing((), self.units, 0, 0), (), columns)

    def changed(self, packing: Packing, gone: Collection[int], new: Sequence[Column]) -> Packing:
        """Without the loads at the positions `gone`."""
        left = packing.left.copy()
        for column in (packing.columns[position] for position in gone):
            left[column.members] += column.units
        for column in new:
            left[column.members] -= column.units
        columns = [column for position, column in enumerate(packing.columns) if position not in gone] + list(new)
        cost = sum(map(attrgetter("cost"), columns)) + self.waiting_cost(left)
        misfit = math.inf if left.min() < 0 or cost == math.inf else sum(map(attrgetter("misfit"), columns))
        return Packing(tuple(sorted(columns, key=attrgetter("point"))), left, cost, misfit)

    def waiting_cost(self, left: Ints) -> float:
        waits = np.flatnonzero(left)
        rows, left = self.lines[waits], left[waits]
        elsewhere = (rows[:, t.WHOLE] - left) / rows[:, t.WHOLE]
        return float(np.sum(left * rows[:, t.WAITING] + rows[:, t.LEFT_DUE] + self.split * elsewhere))

    def pieces(self, column: Column) -> tuple[Pieces, ...]:
        parts = zip(column.members.tolist(), column.units.tolist(), strict=True)
        return tuple(Pieces(self.ids[line], units * self.unit_pieces[line]) for line, units in parts)
