"""The state of `annealing`: a few loads and the waiting lines, with running sums."""

from typing import NamedTuple

import numpy as np

from htcp_engine.search.colgen.tables import (
    EXCUSES,
    FACTOR,
    GRAMS,
    ROOM,
    SOAK,
    VOLUME,
    WHOLE,
    Floats,
    Ints,
    evaluate_load,
)
from htcp_engine.search.jit.compiled import kernel

# The columns of `figures`. From the sums, most moves can be rejected without evaluating a load.
LOAD, LOAD_VOLUME, EXCUSED, SHARES, SOAKS, SQUARES = range(6)
_SUMS = 6
SPARE, MEAN, COST, VIOLATION, PENALTY = range(_SUMS, _SUMS + 5)
_MOST_PARTS = 4


class AnnealingState(NamedTuple):
    """A place is a load or, in the last row, the waiting lines.

    A move between places a and b has up to four parts, each of which is some units of one line.
    """

    lines: Floats
    furnaces: Floats
    furnace_of: Ints
    held: Ints  # by place and line
    members: Ints  # the lines of each place as a dense list; `units` runs beside it, and `sizes` has its length
    units: Ints
    positions: Ints  # by place and line
    sizes: Ints
    figures: Floats
    part_lines: Ints
    part_units: Ints  # positive from a to b, negative from b to a
    best_held: Ints
    best_furnace_of: Ints


def new_state(lines: Floats, furnaces: Floats, held: Ints, furnace_of: Ints, penalty: float) -> AnnealingState:
    members, units, positions, empty = (np.zeros_like(held) for _ in range(4))
    figures = np.zeros((len(held), PENALTY + 1))
    figures[:, PENALTY] = penalty
    part_lines, part_units = np.zeros(_MOST_PARTS, np.int64), np.zeros(_MOST_PARTS, np.int64)
    sizes = np.zeros(len(held), np.int64)
    parts = part_lines, part_units
    return AnnealingState(
        lines, furnaces, furnace_of.copy(), empty, members, units, positions, sizes, figures, *parts, held, furnace_of
    )


@kernel(allocates=False)
def put(state: AnnealingState, place: int, line: int, count: int) -> None:
    before = state.held[place, line]
    if before == 0:
        state.positions[place, line] = state.sizes[place]
        state.members[place, state.sizes[place]] = line
        state.sizes[place] += 1
    position = state.positions[place, line]
    state.held[place, line] = state.units[place, position] = before + count
    if before + count == 0:
        last = state.sizes[place] = state.sizes[place] - 1
        state.members[place, position] = state.members[place, last]
        state.units[place, position] = state.units[place, last]
        state.positions[place, state.members[place, last]] = position


@kernel(allocates=False)
def evaluate_place(state: AnnealingState, place: int) -> tuple[float, float]:
    members, units, furnace = state.members[place], state.units[place], state.furnace_of[place]
    cost, _, violated = evaluate_load(state.lines, state.furnaces, furnace, members, units, state.sizes[place])
    return cost, violated


@kernel(allocates=False)
def refresh(state: AnnealingState, place: int) -> None:
    state.figures[place, COST], state.figures[place, VIOLATION] = evaluate_place(state, place)
    sum_up(state, place)


@kernel(allocates=False)
def sum_up(state: AnnealingState, place: int) -> None:
    lines, figures = state.lines, state.figures
    for figure in range(_SUMS):
        figures[place, figure] = 0.0
    for position in range(state.sizes[place]):
        line, count = state.members[place, position], state.units[place, position]
        share, soak = count / lines[line, WHOLE] * lines[line, FACTOR], lines[line, SOAK]
        figures[place, LOAD] += count * lines[line, GRAMS]
        figures[place, LOAD_VOLUME] += count * lines[line, VOLUME]
        figures[place, EXCUSED] += count * lines[line, EXCUSES]
        figures[place, SHARES] += share
        figures[place, SOAKS] += share * soak
        figures[place, SQUARES] += share * soak * soak
    figures[place, SPARE] = state.furnaces[state.furnace_of[place], ROOM] - figures[place, LOAD]
    figures[place, MEAN] = figures[place, SOAKS] / max(figures[place, SHARES], 1e-12)
