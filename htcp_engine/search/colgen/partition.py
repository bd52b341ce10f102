"""The best choice among given loads. Where they are all that could be in a better packing, it is a proof."""

from collections.abc import Sequence

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.group import Column, Group
from htcp_engine.search.colgen.programme import Programme
from htcp_engine.search.colgen.tables import Floats, Ints


def choose(goal: Goal, columns: Sequence[Column], reach: float, nodes: int) -> Steps:
    """`columns` hold every load that can be in a packing below `reach`."""
    group, columns = goal.group, list({column.key: column for column in columns}.values())
    if not columns:
        goal.lift(reach)
        return
    programme = Programme()
    most = [(group.units[column.members] // column.units).min() for column in columns]
    amounts = programme.variables([column.cost for column in columns], most, whole=True)
    rows = add_waiting(programme, group)
    members, units = np.concatenate([c.members for c in columns]), np.concatenate([c.units for c in columns])
    programme.add(rows[members], np.repeat(amounts, [len(column.members) for column in columns]), units)
    programme.add(programme.rows(1, goal.count, goal.count), amounts, 1)
    for answer in programme.solve(goal.to_beat, mip_max_nodes=nodes):
        if answer.values is not None:
            chosen = np.repeat(amounts, np.rint(answer.values[amounts]).astype(int))
            goal.offer(group.packing([columns[index] for index in chosen]))
        goal.lift(min(answer.bound, reach))
        yield


def add_waiting(programme: Programme, group: Group) -> Ints:
    """A row for each line, which says that its units are in loads or wait. The caller adds the loads."""
    lines, units = group.lines, group.units
    rows, single = programme.rows(len(lines), units, units), lines[:, t.WHOLE] == 1
    left = programme.variables(lines[:, t.WAITING] + single * lines[:, t.LEFT_DUE], units, whole=False)
    programme.add(rows, left, 1)
    stepped = ~single & (lines[:, t.LEFT_DUE] + group.split > 0)
    add_places(programme, left[stepped], lines[stepped, t.WHOLE], lines[stepped, t.LEFT_DUE], group.split)
    return rows


def add_places(programme: Programme, units: Ints, whole: Floats, entry: Floats, split: float) -> None:
    """A line with any of its `units` here pays its `entry`, and `split` for the share that is elsewhere."""
    present = programme.variables(entry, 1, whole=True)
    elsewhere = programme.variables(split / whole, whole - 1, whole=False)
    rows = programme.rows(len(units), 0, 0)
    for variables, factors in ((units, 1), (elsewhere, 1), (present, -whole)):
        programme.add(rows, variables, factors)
