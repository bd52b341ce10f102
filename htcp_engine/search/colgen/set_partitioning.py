"""The master as an integer programme over given columns: set partitioning, with a slack for waiting units."""

from collections.abc import Sequence

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Group, LoadColumn
from htcp_engine.search.colgen.mip import Mip
from htcp_engine.search.colgen.subproblem import Steps, Subproblem
from htcp_engine.search.colgen.tables import Floats, Ints


def solve_partitioning(subproblem: Subproblem, columns: Sequence[LoadColumn], reach: float, nodes: int) -> Steps:
    """`columns` has every load that can be in a packing below `reach`, so the MIP's bound holds up to that cost."""
    group, columns = subproblem.group, list({column.key: column for column in columns}.values())
    if not columns:
        subproblem.raise_bound(reach)
        return
    mip = Mip()
    most = [(group.units[column.members] // column.units).min() for column in columns]
    amounts = mip.variables([column.cost for column in columns], most, whole=True)
    rows = add_waiting(mip, group)
    members, units = np.concatenate([c.members for c in columns]), np.concatenate([c.units for c in columns])
    mip.add(rows[members], np.repeat(amounts, [len(column.members) for column in columns]), units)
    mip.add(mip.rows(1, subproblem.count, subproblem.count), amounts, 1)
    for update in mip.solve(subproblem.upper_bound, mip_max_nodes=nodes):
        if update.values is not None:
            chosen = np.repeat(amounts, np.rint(update.values[amounts]).astype(int))
            subproblem.offer(group.packing([columns[index] for index in chosen]))
        subproblem.raise_bound(min(update.bound, reach))
        yield


def add_waiting(mip: Mip, group: Group) -> Ints:
    """A row for each line, which says that its units are in loads or wait. The caller adds the loads."""
    lines, units = group.lines, group.units
    rows, single = mip.rows(len(lines), units, units), lines[:, t.WHOLE] == 1
    left = mip.variables(lines[:, t.WAITING] + single * lines[:, t.LEFT_DUE], units, whole=False)
    mip.add(rows, left, 1)
    stepped = ~single & (lines[:, t.LEFT_DUE] + group.split > 0)
    add_places(mip, left[stepped], lines[stepped, t.WHOLE], lines[stepped, t.LEFT_DUE], group.split)
    return rows


def add_places(mip: Mip, units: Ints, whole: Floats, entry: Floats, split: float) -> None:
    """Fixed charges: a line with any of its `units` here pays `entry`, and `split` for its share elsewhere."""
    present = mip.variables(entry, 1, whole=True)
    elsewhere = mip.variables(split / whole, whole - 1, whole=False)
    rows = mip.rows(len(units), 0, 0)
    for variables, factors in ((units, 1), (elsewhere, 1), (present, -whole)):
        mip.add(rows, variables, factors)
