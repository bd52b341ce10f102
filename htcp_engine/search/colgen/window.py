"""One run of annealing on a window of a packing: some loads that are near in temperature, and some lines that wait."""

import numpy as np
from numpy.random import Generator

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.annealing import anneal
from htcp_engine.search.colgen.bench import new_bench
from htcp_engine.search.colgen.group import Column, Group, Packing
from htcp_engine.search.colgen.tables import Ints
from htcp_engine.search.jit.random import new_random

# Each pair is a range, and a run's effort says how far up it may go.
_ENTRIES = 25, 170  # a window's loads, and the lines in each of them
_MOVES_PER_LINE = 80, 1500
_HEAT = 0.15, 8.0  # in typical steps
_MOST_MOVES = 300_000
_COOLING = 10
_RUIN = 0.3  # the chance, at full effort, that one load is emptied first
_GUESTS = 40


def anneal_window(group: Group, packing: Packing, rng: Generator, effort: float) -> Packing | None:
    """Its packing has as many loads and may be worse; those in the window keep the rules. `effort` is from 0 to 1."""
    chosen = _choose_loads(packing, _within(_ENTRIES, effort * rng.random() ** 0.5), rng.random() < effort**2, rng)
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
    if rng.random() < _RUIN * effort:
        ruined = rng.integers(len(loads))
        held[-1] += held[ruined]
        held[ruined] = 0
        furnace_of[ruined] = rng.integers(len(group.furnaces))
    hot = _typical_step(group, loads, rows, rng) * _within(_HEAT, rng.random()) * 10 ** (effort - 1)
    fine = group.furnaces[0, t.PER_GRAM] + (group.rates[rows].sum() + hot * len(rows)) / lines[:, t.GRAMS].sum()
    bench = new_bench(lines, group.furnaces, held, furnace_of, fine)
    moves = min(_MOST_MOVES, int(_within(_MOVES_PER_LINE, effort * rng.random()) * len(rows)))
    if not anneal(bench, new_random(int(rng.integers(2**62))), moves, hot, hot / _COOLING):
        return None
    columns = []
    for furnace, units in zip(furnace_of.tolist(), held, strict=False):
        present = np.flatnonzero(units)
        columns.append(group.column(furnace, rows[present], units[present]))
    return group.changed(packing, set(chosen), columns)


def _within(span: tuple[float, float], share: float) -> float:
    return float(span[0] * (span[1] / span[0]) ** share)


def _choose_loads(packing: Packing, entries: float, wary: bool, rng: Generator) -> list[int]:
    """Loads near one another in temperature, round one that breaks a rule if there is any. If `wary`, only one."""
    count = len(packing.columns)
    broken = [index for index, column in enumerate(packing.columns) if column.misfit]
    centre = rng.choice(broken) if broken else rng.integers(count)
    per_load = 1 + sum(len(column.members) for column in packing.columns) / count
    size = max(int(rng.integers(2, 7)), round(entries / per_load))
    distances = np.abs(np.arange(count) - centre) + rng.exponential(size * rng.random() ** 2 * 2, count)
    distances[broken] += count * wary
    distances[centre] = -1
    return sorted(np.argsort(distances, kind="stable")[:size].tolist())


def _choose_waiting(group: Group, left: Ints, loaded: Ints, rng: Generator) -> Ints:
    """Of many waiting lines, some that are worth much for their weight and could join the loads."""
    waiting = np.flatnonzero(left)
    most = _GUESTS + len(loaded) // 2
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
