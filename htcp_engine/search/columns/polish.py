"""Improves a packing, a few loads at a time: ruin one of them now and then, and anneal them with what waits."""

import numpy as np
from numpy.random import Generator

from htcp_engine.search.columns import tables as t
from htcp_engine.search.columns.annealing import anneal, new_bench
from htcp_engine.search.columns.group import Column, Group, Packing
from htcp_engine.search.columns.tables import Ints
from htcp_engine.search.compiled import new_random

import os

P = dict(lo=3, hi=12, moves=2000, ruin=0.3, hlo=-1.5, hhi=0.5, cool=15, most=200_000, guests=30) | eval(
    os.environ.get("HP", "{}")
)
LOG = []


def polish(group: Group, packing: Packing, rng: Generator) -> Packing | None:
    """One short run. Its packing has as many loads and may be worse; the loads that it touched keep the rules."""
    chosen = _choose_loads(packing, rng)
    loads = [packing.columns[index] for index in chosen]
    loaded = np.unique(np.concatenate([column.members for column in loads]))
    guests = _choose_waiting(group, packing.left, loaded, rng)
    rows = np.union1d(loaded, guests)
    if not len(rows):
        return None
    held = np.zeros((len(loads) + 1, len(rows)), np.int64)
    held[-1] = packing.left[rows]
    for place, column in enumerate(loads):
        held[place, np.searchsorted(rows, column.members)] = column.units
    lines, furnace_of = group.lines[rows], np.array([column.furnace for column in loads], np.int64)
    ruin = rng.random() < P["ruin"]
    if ruin:
        ruined = rng.integers(len(loads))
        held[-1] += held[ruined]
        held[ruined] = 0
        furnace_of[ruined] = rng.integers(len(group.furnaces))
    factor = rng.uniform(P["hlo"], P["hhi"])
    hot = _typical_step(group, loads, rows, rng) * 10**factor
    fine = group.furnaces[0, t.PER_GRAM] + (group.rates[rows].sum() + hot * len(rows)) / lines[:, t.GRAMS].sum()
    bench = new_bench(lines, group.furnaces, held, furnace_of, fine)
    moves = min(P["most"], P["moves"] * len(rows))
    LOG[:] = [ruin, factor, len(loads)]
    if not anneal(bench, new_random(int(rng.integers(2**62))), moves, hot, hot / P["cool"]):
        return None
    columns = [column for index, column in enumerate(packing.columns) if index not in chosen]
    for furnace, units in zip(furnace_of.tolist(), held, strict=False):
        present = np.flatnonzero(units)
        columns.append(group.column(furnace, rows[present], units[present]))
    return group.packing(columns)


def _choose_loads(packing: Packing, rng: Generator) -> list[int]:
    """Loads near one another in temperature, round one that breaks a rule if there is any."""
    count = len(packing.columns)
    broken = [index for index, column in enumerate(packing.columns) if column.misfit]
    centre = rng.choice(broken) if broken else rng.integers(count)
    size = rng.integers(P["lo"], P["hi"] + 1)
    distances = np.abs(np.arange(count) - centre) + rng.exponential(size * rng.random() ** 2 * 2, count)
    distances[broken] += count
    distances[centre] = -1
    return sorted(np.argsort(distances, kind="stable")[:size].tolist())


def _choose_waiting(group: Group, left: Ints, loaded: Ints, rng: Generator) -> Ints:
    """Of many waiting lines, some that are worth much for their weight and could join the loads."""
    waiting = np.flatnonzero(left)
    most = P["guests"] + len(loaded) // 2
    if len(waiting) <= most:
        return waiting
    lines = group.lines[waiting]
    ranks = np.argsort(np.argsort(-group.rates[waiting] / lines[:, t.GRAMS], kind="stable")) + float(most)
    soaks = group.lines[loaded if len(loaded) else rng.choice(waiting, 1), t.SOAK]
    if rng.random() < 0.8:
        off = np.maximum(soaks.min() - lines[:, t.SOAK], lines[:, t.SOAK] - soaks.max()).clip(0)
        ranks *= 1 + off / 5
    return waiting[np.argsort(ranks * rng.lognormal(0, 0.7, len(waiting)), kind="stable")[:most]]


def _typical_step(group: Group, loads: list[Column], rows: Ints, rng: Generator) -> float:
    """What moving one line is likely to cost. Weights may differ by many powers of ten, so each term takes its turn."""
    furnace, lines = group.furnaces[0], group.lines[rows]
    entries = max(1, sum(len(column.members) for column in loads))
    misses = sum(((group.lines[c.members, t.SOAK] - c.point) ** 2).sum() for c in loads)
    steps = [
        sum(column.cost for column in loads) / entries,
        furnace[t.MISMATCH] * misses / entries,
        furnace[t.PER_GRAM] * float(np.median(lines[:, t.GRAMS])) / 10,
        float(np.median(group.rates[rows])) / 10,
        group.split / 2,
    ]
    usable = [step for step in steps if step > 1e-100] or [1.0]
    return float(usable[rng.integers(len(usable))])
