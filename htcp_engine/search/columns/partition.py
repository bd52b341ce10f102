"""The best choice among given loads. Where they are all that could be in a better packing, it is a proof."""

import math
from collections.abc import Callable, Generator, Sequence

import numpy as np

from htcp_engine.search.columns import tables as t
from htcp_engine.search.columns.group import Column, Group, Packing
from htcp_engine.search.columns.knapsack import all_loads
from htcp_engine.search.columns.master import Floor
from htcp_engine.search.columns.programme import Programme
from htcp_engine.search.columns.tables import Ints

_NODES_PER_LOAD = 300


def loads_below(
    group: Group, count: int, floor: Floor, target: float, most: int
) -> Generator[None, None, tuple[list[Column], float]]:
    """Every load that can be in a packing below some cost, and that cost: `target`, or less if they are too many."""
    gap = target - floor.at(count)
    for _ in range(10):
        offer = all_loads(group, floor.prices, floor.ceiling - gap, most * _NODES_PER_LOAD, most)
        yield
        if offer.complete:
            return offer.columns, floor.at(count) + gap
        gap *= 0.6
    return [], -math.inf


def add_waiting(programme: Programme, group: Group) -> Ints:
    """A row for each line, which says that its units are in loads or wait. The caller adds the loads."""
    lines, units = group.lines, group.units
    rows = programme.rows(len(lines), units, units)
    # The cost of the first unit that waits stands apart from that of each further one, where the two differ.
    first = lines[:, t.WAITING] + lines[:, t.LEFT_DUE] + group.split * (lines[:, t.WHOLE] - 1) / lines[:, t.WHOLE]
    further = lines[:, t.WAITING] - group.split / lines[:, t.WHOLE]
    stepped = (first > further) & (units > 1)
    left = programme.variables(np.where(stepped, further, first), units - stepped, whole=False)
    programme.add(rows, left, 1)
    any_left = programme.variables(first[stepped], 1, whole=True)
    programme.add(rows[stepped], any_left, 1)
    links = programme.rows(len(any_left), most=0)
    programme.add(links, left[stepped], 1)
    programme.add(links, any_left, 1 - units[stepped])
    return rows


def best_choice(
    group: Group, count: int, columns: Sequence[Column], start: Packing | None, typical_cost: float, nodes: int,
    over: Callable[[], bool],
) -> tuple[Packing | None, float]:
    """The best packing found, and a bound on any that is made of these loads."""
    unique = {column.key: column for column in (*columns, *(start.columns if start else ()))}
    columns = list(unique.values())
    if not columns:
        return None, math.inf
    programme = Programme(typical_cost)
    most = [(group.units[column.members] // column.units).min() for column in columns]
    amounts = programme.variables([column.cost for column in columns], most, whole=True)
    rows = add_waiting(programme, group)
    members, units = (np.concatenate(part) for part in zip(*((c.members, c.units) for c in columns), strict=True))
    programme.add(rows[members], np.repeat(amounts, [len(column.members) for column in columns]), units)
    programme.add(programme.rows(1, count, count), amounts, 1)
    given = None
    if start:
        places = {key: place for place, key in enumerate(unique)}
        given = np.bincount([places[column.key] for column in start.columns], minlength=len(columns)).astype(float)
    answer = programme.solve(over, given, mip_max_nodes=nodes, **OPT)
    if answer.values is None:
        return None, answer.bound
    chosen = np.repeat(amounts, np.rint(answer.values[amounts]).astype(int))
    return group.packing([columns[index] for index in chosen]), answer.bound
import os
OPT = eval(os.environ.get("OPT", "{}"))
