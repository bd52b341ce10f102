"""One step of large neighbourhood search: anneal some loads that are near in temperature, and some waiting lines."""

import numpy as np
from numpy.random import Generator

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.annealing import anneal
from htcp_engine.search.colgen.annealing_state import new_state
from htcp_engine.search.colgen.group import Group, LoadColumn, Packing
from htcp_engine.search.colgen.tables import Ints
from htcp_engine.search.jit.random import new_random

# Each pair is a range, and a run's effort says how far up it may go.
_ENTRIES = 25, 170  # a neighbourhood's size: its loads, plus the lines in each of them
_MOVES_PER_LINE = 80, 1500
_TEMPERATURE = 0.15, 8.0  # the starting temperature, in typical deltas
_MOST_MOVES = 300_000
_COOLING = 10
_RUIN = 0.3  # the chance, at full effort, that one load is emptied first
_WAITING_LINES = 40


def anneal_neighbourhood(group: Group, packing: Packing, rng: Generator, effort: float) -> Packing | None:
    """A packing with as many loads, which may cost more. None if annealing left a chosen load infeasible.

    `effort`, from 0 to 1, scales the size, the length and the temperature of the run.
    """
    chosen = _choose_loads(packing, _within(_ENTRIES, effort * rng.random() ** 0.5), rng.random() < effort**2, rng)
    loads = [packing.columns[index] for index in chosen]
    loaded = np.unique(np.concatenate([column.members for column in loads]))
    candidates = _choose_waiting(group, packing.left, loaded, rng)
    rows = np.union1d(loaded, candidates)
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
    hot = _typical_step(group, loads, rows, rng) * _within(_TEMPERATURE, rng.random()) * 10 ** (effort - 1)
    penalty = group.furnaces[0, t.PER_GRAM] + (group.rates[rows].sum() + hot * len(rows)) / lines[:, t.GRAMS].sum()
    state = new_state(lines, group.furnaces, held, furnace_of, penalty)
    moves = min(_MOST_MOVES, int(_within(_MOVES_PER_LINE, effort * rng.random()) * len(rows)))
    if not anneal(state, new_random(int(rng.integers(2**62))), moves, hot, hot / _COOLING):
        return None
    columns = []
    for furnace, units in zip(furnace_of.tolist(), held, strict=False):
        present = np.flatnonzero(units)
        columns.append(group.column(furnace, rows[present], units[present]))
    return group.changed(packing, set(chosen), columns)


def _within(span: tuple[float, float], share: float) -> float:
    return float(span[0] * (span[1] / span[0]) ** share)


def _choose_loads(packing: Packing, entries: float, one_infeasible: bool, rng: Generator) -> list[int]:
    """Loads near one another in temperature, centred on an infeasible one if there is any."""
    count = len(packing.columns)
    infeasible = [index for index, column in enumerate(packing.columns) if column.violation]
    centre = rng.choice(infeasible) if infeasible else rng.integers(count)
    per_load = 1 + sum(len(column.members) for column in packing.columns) / count
    size = max(int(rng.integers(2, 7)), round(entries / per_load))
    distances = np.abs(np.arange(count) - centre) + rng.exponential(size * rng.random() ** 2 * 2, count)
    distances[infeasible] += count * one_infeasible
    distances[centre] = -1
    return sorted(np.argsort(distances, kind="stable")[:size].tolist())


def _choose_waiting(group: Group, left: Ints, loaded: Ints, rng: Generator) -> Ints:
    """A sample of the waiting lines, biased to those that cost much per gram and are near in temperature."""
    waiting = np.flatnonzero(left)
    most = _WAITING_LINES + len(loaded) // 2
    if len(waiting) <= most:
        return waiting
    lines = group.lines[waiting]
    ranks = np.argsort(np.argsort(-group.rates[waiting] / lines[:, t.GRAMS], kind="stable")) + float(most)
    soaks = group.lines[loaded if len(loaded) else rng.choice(waiting, 1), t.SOAK]
    if rng.random() < 0.8:
        off = np.maximum(soaks.min() - lines[:, t.SOAK], lines[:, t.SOAK] - soaks.max()).clip(0)
        ranks *= 1 + off / 5
    return waiting[np.argsort(ranks * rng.lognormal(0, 0.7, len(waiting)), kind="stable")[:most]]


def _typical_step(group: Group, loads: list[LoadColumn], rows: Ints, rng: Generator) -> float:
    """A typical delta of a move. Weights may differ by many powers of ten, so one term is drawn to set the scale."""
    furnace, lines = group.furnaces[0], group.lines[rows]
    entries = max(1, sum(len(column.members) for column in loads))
    misses = sum(
        (group.lines[c.members, t.FACTOR] * (group.lines[c.members, t.SOAK] - c.point) ** 2).sum() for c in loads
    )
    steps = [
        sum(column.cost for column in loads) / entries,
        furnace[t.MISMATCH] * misses / entries,
        furnace[t.PER_GRAM] * float(np.median(lines[:, t.GRAMS])) / 10,
        float(np.median(group.rates[rows])) / 10,
        group.split / 2,
    ]
    usable = [step for step in steps if step > 1e-100] or [1.0]
    return float(usable[rng.integers(len(usable))])
