"""The compact formulation, as in the article. A slot is a furnace at a set point, and variables assign units to it.

In the relaxed form one slot stands for all the charges at its set point, and units are continuous. It solves quickly,
and is tight where pieces are small.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from htcp_engine.rules.formulas import EPS, mismatch
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Group, LoadColumn, Packing
from htcp_engine.search.colgen.mip import Mip
from htcp_engine.search.colgen.set_partitioning import add_places, add_waiting
from htcp_engine.search.colgen.subproblem import Steps, Subproblem
from htcp_engine.search.colgen.tables import Floats, Ints


@dataclass(frozen=True, eq=False)
class SlotType:
    furnace: int
    point: float
    members: Ints  # the lines that suit it
    central: Ints  # of `members`, the places of those that can give a charge this set point
    most: int  # charges


@dataclass(frozen=True, eq=False)
class Slot:
    slot_type: SlotType
    charges: int  # this and the next are indices of variables
    units: Ints


def slot_types(group: Group, count: int, most_variables: int, relaxed: bool) -> list[SlotType] | None:
    """The kinds of slot that a packing may need. None if the MIP would have too many variables."""
    types = []
    for slot_type in _all_slot_types(group, count):
        types.append(slot_type)
        most_variables -= len(slot_type.members) * (1 if relaxed else slot_type.most)
        if most_variables < 0:
            return None
    return types


def solve_compact(
    subproblem: Subproblem, types: list[SlotType], take: Callable[[Packing], None], relaxed: bool, **options: Any
) -> Steps:
    """Raises the subproblem's lower bound, and hands each solution to `take`."""
    mip, group = Mip(), subproblem.group
    slots = _add_slots(mip, group, types, relaxed)
    mip.add(mip.rows(1, subproblem.count, subproblem.count), np.array([slot.charges for slot in slots], int), 1)
    yield
    for update in mip.solve(subproblem.upper_bound, **options):
        if update.values is not None:
            take(group.packing(_columns_of(group, slots, update.values)))
        subproblem.raise_bound(update.bound)
        yield


def _all_slot_types(group: Group, most_charges: int) -> Iterator[SlotType]:
    lines = group.lines
    for furnace in range(len(group.furnaces)):
        low, high = group.band(furnace)
        for point in group.set_points(furnace).tolist():
            suits = (low - EPS <= point) & (point <= high + EPS)
            names = (abs(lines[:, t.SOAK] - point) <= EPS) | (point <= low + EPS) | (point >= high - EPS)
            for hold in _longest_holds(lines[suits]):
                members = np.flatnonzero(suits & (lines[:, t.HOLD] <= hold + EPS) & (lines[:, t.HOLD_MAX] >= hold))
                units, central = group.units[members], np.flatnonzero(names[members])
                full = units @ lines[members, t.GRAMS] // group.furnaces[furnace, t.MIN_LOAD]
                most = int(min(most_charges, units[central].sum(), full + units @ lines[members, t.EXCUSES]))
                if most:
                    yield SlotType(furnace, point, members, central, most)


def _longest_holds(lines: Floats) -> list[float]:
    """Any lines that may be held together may be held for one of these times."""
    longest = lines[:, t.HOLD].max(initial=0) - EPS
    return sorted(set(np.minimum(lines[:, t.HOLD_MAX], longest).tolist()))


def _add_slots(mip: Mip, group: Group, types: list[SlotType], relaxed: bool) -> list[Slot]:
    rows, slots = add_waiting(mip, group), list[Slot]()
    for slot_type in types:
        for copy in range(1 if relaxed else slot_type.most):
            slot = _add_slot(mip, group, slot_type, relaxed)
            mip.add(rows[slot_type.members], slot.units, 1)
            if copy:  # symmetry breaking: equal slots are used in order
                mip.add(mip.rows(1, least=0), (slots[-1].charges, slot.charges), (1, -1))
            slots.append(slot)
    return slots


def _add_slot(mip: Mip, group: Group, slot_type: SlotType, relaxed: bool) -> Slot:
    lines, furnace = group.lines[slot_type.members], group.furnaces[slot_type.furnace]
    room, available = furnace[t.ROOM], group.units[slot_type.members]
    fills, fitting = lines[:, t.GRAMS] / room, np.minimum(available, room // lines[:, t.GRAMS])
    energy = t.least_energy(group.furnaces, slot_type.furnace, slot_type.point, lines[:, t.HOLD].min())
    charges = mip.variables(energy, slot_type.most if relaxed else 1, whole=True)
    misses = np.array([mismatch(1.0, soak, slot_type.point) for soak in lines[:, t.SOAK].tolist()])
    costs = furnace[t.MISMATCH] * lines[:, t.FACTOR] * misses / lines[:, t.WHOLE]
    units = mip.variables(costs, available if relaxed else fitting, whole=not relaxed)
    unused = mip.variables(furnace[t.PER_GRAM] * room / 1000, math.inf, whole=False)

    def constrain(factors: Floats, per_charge: float, least: float = -math.inf, most: float = math.inf) -> Ints:
        row = mip.rows(1, least, most)
        mip.add(row, units[factors != 0], factors[factors != 0])
        mip.add(row, charges, -per_charge)
        return row

    # Loads are in thousandths of the room, so that HiGHS's tolerance is well below a gram.
    mip.add(constrain(1000 * fills, 1000, 0, 0), unused, 1)
    least = 1000 * furnace[t.MIN_LOAD] / room
    constrain(1000 * fills + least * lines[:, t.EXCUSES], least, least=0)
    constrain(np.bincount(slot_type.central, minlength=len(lines)).astype(float), 1, least=0)
    if lines[:, t.VOLUME] @ available > furnace[t.MAX_VOLUME]:
        constrain(1000 * lines[:, t.VOLUME] / furnace[t.MAX_VOLUME], 1000, most=0)
    links = mip.rows(len(lines), most=0)
    mip.add(links, units, 1)
    mip.add(links, charges, -fitting)
    if group.split and not relaxed:
        several = lines[:, t.WHOLE] > 1
        add_places(mip, units[several], lines[several, t.WHOLE], np.zeros(several.sum()), group.split)
    return Slot(slot_type, int(charges[0]), units)


def _columns_of(group: Group, slots: list[Slot], values: Floats) -> list[LoadColumn]:
    """The loads of a solution. A relaxed slot's units are spread over its charges, which may leave some infeasible."""
    columns, left = [], group.units.copy()
    for slot in slots:
        if count := round(values[slot.charges]):
            members = slot.slot_type.members
            units = np.minimum(np.rint(values[slot.units]).astype(np.int64), left[members])
            left[members] -= units
            for held in _distribute(group.lines[members, t.GRAMS], units, count):
                columns.append(group.column(slot.slot_type.furnace, members[held > 0], held[held > 0]))
    return columns


def _distribute(grams: Floats, units: Ints, count: int) -> Ints:
    held, loads = np.zeros((count, len(units)), np.int64), np.zeros(count)
    share = grams @ units / count
    for line in np.argsort(-grams, kind="stable").tolist():
        left = int(units[line])
        while left:
            lightest = loads.argmin()
            added = max(1, min(left, int((share - loads[lightest]) // grams[line])))
            held[lightest, line] += added
            loads[lightest] += added * grams[line]
            left -= added
    return held
