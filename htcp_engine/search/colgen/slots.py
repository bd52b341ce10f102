"""The article's integer programme. A slot is a furnace at a set point, and a variable puts a line's units in a slot.

In the rough form a slot stands for all the charges at its set point, and pieces may be cut. That is a quick
relaxation, and a close one where pieces are small.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from htcp_engine.rules.spec import EPS
from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.goal import Goal, Steps
from htcp_engine.search.colgen.group import Column, Group, Packing
from htcp_engine.search.colgen.partition import add_places, add_waiting
from htcp_engine.search.colgen.programme import Programme
from htcp_engine.search.colgen.tables import Floats, Ints


@dataclass(frozen=True, eq=False)
class Setting:
    furnace: int
    point: float
    members: Ints  # the lines that suit it
    central: Ints  # of `members`, the places of those that can give a charge this set point
    most: int  # charges


@dataclass(frozen=True, eq=False)
class Slot:
    setting: Setting
    charges: int  # this and the next are variables
    units: Ints


def settings_of(group: Group, count: int, most_variables: int, rough: bool) -> list[Setting] | None:
    """None where the programme would be too large."""
    settings = []
    for setting in _settings(group, count):
        settings.append(setting)
        most_variables -= len(setting.members) * (1 if rough else setting.most)
        if most_variables < 0:
            return None
    return settings


def solve_slots(
    goal: Goal, settings: list[Setting], take: Callable[[Packing], None], rough: bool, **options: Any
) -> Steps:
    """Lifts the goal's floor, and hands each solution to `take`."""
    programme, group = Programme(), goal.group
    slots = _add_slots(programme, group, settings, rough)
    programme.add(programme.rows(1, goal.count, goal.count), np.array([slot.charges for slot in slots], int), 1)
    yield
    for answer in programme.solve(goal.to_beat, **options):
        if answer.values is not None:
            take(group.packing(_columns_of(group, slots, answer.values)))
        goal.lift(answer.bound)
        yield


def _settings(group: Group, most_charges: int) -> Iterator[Setting]:
    lines = group.lines
    for furnace in range(len(group.furnaces)):
        low, high = group.band(furnace)
        for point in group.set_points(furnace).tolist():
            suits = (low - EPS <= point) & (point <= high + EPS)
            names = (abs(lines[:, t.SOAK] - point) <= EPS) | (point <= low + EPS) | (point >= high - EPS)
            for hold in _longest_holds(lines[suits]):
                members = np.flatnonzero(suits & (lines[:, t.HOLD] <= hold + EPS) & (lines[:, t.HOLD_MAX] >= hold))
                units, central = group.units[members], np.flatnonzero(names[members])
                full = units @ lines[members, t.GRAMS] // group.furnaces[furnace, t.LEAST]
                most = int(min(most_charges, units[central].sum(), full + units @ lines[members, t.EXCUSES]))
                if most:
                    yield Setting(furnace, point, members, central, most)


def _longest_holds(lines: Floats) -> list[float]:
    """Any lines that may be held together may be held for one of these times."""
    longest = lines[:, t.HOLD].max(initial=0) - EPS
    return sorted(set(np.minimum(lines[:, t.HOLD_MAX], longest).tolist()))


def _add_slots(programme: Programme, group: Group, settings: list[Setting], rough: bool) -> list[Slot]:
    rows, slots = add_waiting(programme, group), list[Slot]()
    for setting in settings:
        for copy in range(1 if rough else setting.most):
            slot = _add_slot(programme, group, setting, rough)
            programme.add(rows[setting.members], slot.units, 1)
            if copy:  # of equal slots, the first are used first
                programme.add(programme.rows(1, least=0), (slots[-1].charges, slot.charges), (1, -1))
            slots.append(slot)
    return slots


def _add_slot(programme: Programme, group: Group, setting: Setting, rough: bool) -> Slot:
    lines, furnace = group.lines[setting.members], group.furnaces[setting.furnace]
    room, available = furnace[t.ROOM], group.units[setting.members]
    fills, fitting = lines[:, t.GRAMS] / room, np.minimum(available, room // lines[:, t.GRAMS])
    energy = t.least_energy(group.furnaces, setting.furnace, setting.point, lines[:, t.HOLD].min())
    charges = programme.variables(energy, setting.most if rough else 1, whole=True)
    mismatch = furnace[t.MISMATCH] * (lines[:, t.SOAK] - setting.point) ** 2 / lines[:, t.WHOLE]
    units = programme.variables(mismatch, available if rough else fitting, whole=not rough)
    unused = programme.variables(furnace[t.PER_GRAM] * room / 1000, math.inf, whole=False)

    def constrain(factors: Floats, per_charge: float, least: float = -math.inf, most: float = math.inf) -> Ints:
        row = programme.rows(1, least, most)
        programme.add(row, units[factors != 0], factors[factors != 0])
        programme.add(row, charges, -per_charge)
        return row

    # Loads are in thousandths of the room, so that HiGHS's tolerance is well below a gram.
    programme.add(constrain(1000 * fills, 1000, 0, 0), unused, 1)
    least = 1000 * furnace[t.LEAST] / room
    constrain(1000 * fills + least * lines[:, t.EXCUSES], least, least=0)
    constrain(np.bincount(setting.central, minlength=len(lines)).astype(float), 1, least=0)
    if lines[:, t.VOLUME] @ available > furnace[t.SPACE]:
        constrain(1000 * lines[:, t.VOLUME] / furnace[t.SPACE], 1000, most=0)
    links = programme.rows(len(lines), most=0)
    programme.add(links, units, 1)
    programme.add(links, charges, -fitting)
    if group.split and not rough:
        several = lines[:, t.WHOLE] > 1
        add_places(programme, units[several], lines[several, t.WHOLE], np.zeros(several.sum()), group.split)
    return Slot(setting, int(charges[0]), units)


def _columns_of(group: Group, slots: list[Slot], values: Floats) -> list[Column]:
    """The loads of a solution. A rough slot's units are dealt out, heaviest first, and its loads may break rule 5."""
    columns, left = [], group.units.copy()
    for slot in slots:
        if count := round(values[slot.charges]):
            members = slot.setting.members
            units = np.minimum(np.rint(values[slot.units]).astype(np.int64), left[members])
            left[members] -= units
            for held in _deal(group.lines[members, t.GRAMS], units, count):
                columns.append(group.column(slot.setting.furnace, members[held > 0], held[held > 0]))
    return columns


def _deal(grams: Floats, units: Ints, count: int) -> Ints:
    held, loads = np.zeros((count, len(units)), np.int64), np.zeros(count)
    share = grams @ units / count
    for line in np.argsort(-grams, kind="stable").tolist():
        left = int(units[line])
        while left:
            lightest = loads.argmin()
            dealt = max(1, min(left, int((share - loads[lightest]) // grams[line])))
            held[lightest, line] += dealt
            loads[lightest] += dealt * grams[line]
            left -= dealt
    return held
