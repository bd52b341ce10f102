"""What the annealer works on: a few loads and the lines that wait, with sums that are kept current."""

from typing import NamedTuple

import numpy as np

from htcp_engine.search.colgen.tables import (
    EXCUSES,
    GRAMS,
    ROOM,
    SOAK,
    VOLUME,
    WHOLE,
    Floats,
    Ints,
    price_load,
)
from htcp_engine.search.jit.compiled import kernel

# A place's figures. The sums let most moves be turned down without pricing a load.
LOAD, TAKEN, EXCUSED, SHARES, SOAKS, SQUARES = range(6)
_SUMS = 6
SPARE, MEAN, COST, MISFIT, FINE = range(_SUMS, _SUMS + 5)
_MOST_PARTS = 4


class Bench(NamedTuple):
    """The places are the loads and then the waiting room. A move is a few parts: a line and its units from a to b."""

    lines: Floats
    furnaces: Floats
    furnace_of: Ints
    held: Ints  # by place and line
    members: Ints  # by place and position, as is the next
    units: Ints
    positions: Ints  # by place and line
    sizes: Ints
    figures: Floats
    part_lines: Ints
    part_units: Ints  # negative from b to a
    best_held: Ints
    best_furnace_of: Ints


def new_bench(lines: Floats, furnaces: Floats, held: Ints, furnace_of: Ints, fine: float) -> Bench:
    members, units, positions, empty = (np.zeros_like(held) for _ in range(4))
    figures = np.zeros((len(held), FINE + 1))
    figures[:, FINE] = fine
    part_lines, part_units = np.zeros(_MOST_PARTS, np.int64), np.zeros(_MOST_PARTS, np.int64)
    sizes = np.zeros(len(held), np.int64)
    parts = part_lines, part_units
    return Bench(
        lines, furnaces, furnace_of.copy(), empty, members, units, positions, sizes, figures, *parts, held, furnace_of
    )


@kernel(allocates=False)
def put(bench: Bench, place: int, line: int, count: int) -> None:
    before = bench.held[place, line]
    if before == 0:
        bench.positions[place, line] = bench.sizes[place]
        bench.members[place, bench.sizes[place]] = line
        bench.sizes[place] += 1
    position = bench.positions[place, line]
    bench.held[place, line] = bench.units[place, position] = before + count
    if before + count == 0:
        last = bench.sizes[place] = bench.sizes[place] - 1
        bench.members[place, position] = bench.members[place, last]
        bench.units[place, position] = bench.units[place, last]
        bench.positions[place, bench.members[place, last]] = position


@kernel(allocates=False)
def price_place(bench: Bench, place: int) -> tuple[float, float]:
    members, units, furnace = bench.members[place], bench.units[place], bench.furnace_of[place]
    cost, _, missed = price_load(bench.lines, bench.furnaces, furnace, members, units, bench.sizes[place])
    return cost, missed


@kernel(allocates=False)
def refresh(bench: Bench, place: int) -> None:
    bench.figures[place, COST], bench.figures[place, MISFIT] = price_place(bench, place)
    sum_up(bench, place)


@kernel(allocates=False)
def sum_up(bench: Bench, place: int) -> None:
    lines, figures = bench.lines, bench.figures
    for figure in range(_SUMS):
        figures[place, figure] = 0.0
    for position in range(bench.sizes[place]):
        line, count = bench.members[place, position], bench.units[place, position]
        share, soak = count / lines[line, WHOLE], lines[line, SOAK]
        figures[place, LOAD] += count * lines[line, GRAMS]
        figures[place, TAKEN] += count * lines[line, VOLUME]
        figures[place, EXCUSED] += count * lines[line, EXCUSES]
        figures[place, SHARES] += share
        figures[place, SOAKS] += share * soak
        figures[place, SQUARES] += share * soak * soak
    figures[place, SPARE] = bench.furnaces[bench.furnace_of[place], ROOM] - figures[place, LOAD]
    figures[place, MEAN] = figures[place, SOAKS] / max(figures[place, SHARES], 1e-12)
