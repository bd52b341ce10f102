"""Packs a whole group into so many charges, where only the weight decides what may share one.

Tight bin packing defeats annealing, whose moves seldom keep two loads exactly full. This is a local search on
partial packings, after Buljubašić and Vasquez. It fills all the loads but two, and the other pieces wait until they
can be shared between those two. Up to two pieces of a load are exchanged for up to two that wait, if that raises the
value that is packed.

A piece's value begins as its weight, and grows while it waits, as in the breakout method. So the awkward pieces get
placed, at the price of loads that are not quite full. Every other phase shrinks what the values have gained until it
only breaks ties, and the loads fill up.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from htcp_engine.search.colgen import tables as t
from htcp_engine.search.colgen.group import Group, Packing
from htcp_engine.search.colgen.subproblem import Steps, Subproblem
from htcp_engine.search.colgen.tables import Floats, Ints
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, new_random, random_below, random_unit

NONE = -1
_MOST_UNITS = 20_000
_MOST_OFFERED = 10  # waiting units, at a time
_MOST_SHARED = 6  # units
_LOOKS = 1_000_000  # at pairs of a load's units, in one step
_PATIENCE = 500  # steps without less weight waiting
_PHASE = 2, 10  # steps
_GROWTH = 0.005, 0.03  # of a waiting unit's weight, at most, after a sweep with no exchange
_SHRINKING = 0.01


class _Bins(NamedTuple):
    """The last unit is a stand-in that weighs nothing, so that a single unit, or none, is a pair too."""

    grams: Floats  # by unit
    size: Ints  # by unit: those of equal weight have the same size, and share its value
    value: Floats  # by size, for each gram
    following: Ints  # by unit: the next in its load
    first: Ints  # by load; the last list holds the units that wait
    free: Floats  # by load; the last is the room of an empty one
    offered: Ints
    pairs: Ints  # of the offered units, by rising weight and value
    pair_figures: Floats  # their weight and value


def is_bin_packing(subproblem: Subproblem) -> bool:
    """Whether the count has room for the whole group, and its lines are treated alike in the largest furnace."""
    group = subproblem.group
    furnace = _largest(group)
    room, volume = group.furnaces[furnace, t.ROOM], group.furnaces[furnace, t.MAX_VOLUME]
    lines, everything = group.lines, np.arange(len(group.lines))
    return bool(
        subproblem.count > 2
        and group.grams <= subproblem.count * room
        and group.units.sum() <= _MOST_UNITS
        and (lines[:, t.VOLUME] * room / lines[:, t.GRAMS].clip(1) <= volume).all()
        and not (group.furnaces[0, t.MISMATCH] and np.ptp(lines[:, t.SOAK]))
        and group.column(furnace, everything, group.units).cost < np.inf
    )


def pack_bins(subproblem: Subproblem, take: Callable[[Packing], None]) -> Steps:
    """Each better packing is offered, with as many further charges as it takes for what waits."""
    group, count = subproblem.group, subproblem.count - 2
    line_of = np.repeat(np.arange(len(group.lines)), group.units)
    line_of = line_of[np.argsort(-group.lines[line_of, t.GRAMS], kind="stable")]
    grams, room = np.append(group.lines[line_of, t.GRAMS], 0.0), group.furnaces[_largest(group), t.ROOM]
    sizes, size = np.unique(grams, return_inverse=True)
    most_pairs = (_MOST_OFFERED + 1) * _MOST_OFFERED // 2 + 1
    bins = _Bins(
        grams,
        size.astype(np.int64),
        np.ones(len(sizes)),
        np.full(len(grams), NONE, np.int64),
        np.full(count + 1, NONE, np.int64),
        np.full(count + 1, room),
        np.zeros(_MOST_OFFERED + 1, np.int64),
        np.zeros((most_pairs, 2), np.int64),
        np.zeros((most_pairs, 2)),
    )
    rng, load_of = subproblem.random(2), np.full(len(line_of), NONE, np.int64)
    random = new_random(int(rng.integers(2**62)))
    least, stale = np.inf, 0
    _first_fit(grams, load_of, bins.free[:count])
    _link(bins, load_of)
    for growth in _phases(bins, rng):
        waiting = _search(bins, random, growth, least, load_of)
        stale = 0 if waiting < least else stale + 1
        if waiting < least:
            least = waiting
            _first_fit(grams, load_of, np.append(np.zeros(count), np.full(np.sum(load_of == NONE), room)))
            (subproblem.offer if waiting else take)(_packing(group, line_of, load_of))
        if not least or stale >= _PATIENCE:
            return
        yield


def _phases(bins: _Bins, rng: np.random.Generator) -> Iterator[float]:
    """How fast the values grow, for each step."""
    while True:
        growth, steps = rng.uniform(*_GROWTH), int(rng.integers(*_PHASE))
        yield from [growth] * steps
        bins.value[:] = 1 + _SHRINKING * (bins.value - bins.value.min())
        yield from [_SHRINKING * growth] * (1 + steps // 2)


def _largest(group: Group) -> int:
    return int(group.furnaces[:, t.ROOM].argmax())


def _packing(group: Group, line_of: Ints, load_of: Ints) -> Packing:
    (loads, lines), units = np.unique([load_of, line_of], axis=1, return_counts=True)
    edges = [*np.flatnonzero(np.diff(loads, prepend=NONE)).tolist(), len(loads)]
    furnace, lines, units = _largest(group), lines.astype(np.int64), units.astype(np.int64)
    return group.packing([group.column(furnace, lines[a:b], units[a:b]) for a, b in pairwise(edges)])


@kernel(allocates=False)
def _first_fit(grams: Floats, load_of: Ints, free: Floats) -> None:
    """Of the units that wait. They stand by falling weight."""
    for unit in range(len(load_of)):
        for load in range(len(free) if load_of[unit] == NONE else 0):
            if grams[unit] <= free[load]:
                load_of[unit] = load
                free[load] -= grams[unit]
                break


@kernel(allocates=False)
def _link(bins: _Bins, load_of: Ints) -> None:
    for unit in range(len(load_of)):
        bins.following[unit], bins.first[load_of[unit]] = bins.first[load_of[unit]], unit


@kernel(allocates=False)
def _search(bins: _Bins, random: Random, growth: float, least: float, load_of: Ints) -> float:
    """One step. Returns the least weight that has waited; if that is below `least`, `load_of` has its packing."""
    loads, looks = len(bins.first) - 1, 0
    while looks < _LOOKS:
        waiting, unit = 0.0, bins.first[loads]
        while unit != NONE:
            waiting, unit = waiting + bins.grams[unit], bins.following[unit]
        if waiting < least:
            least = waiting
            _save(bins, load_of)
        if waiting <= 2 * bins.free[loads] and _share_last_two(bins, waiting, load_of):
            return 0.0
        pairs, start = _offer(bins, random), random_below(random, loads)
        for turn in range(loads):
            exchanged, looked = _exchange(bins, (start + turn) % loads, pairs)
            looks += looked
            if exchanged:
                break
        else:
            _raise_values(bins, random, growth)
        looks += 4 * len(bins.pairs)
    return least


@kernel(allocates=False)
def _save(bins: _Bins, load_of: Ints) -> None:
    for load in range(len(bins.first)):
        unit = bins.first[load]
        while unit != NONE:
            load_of[unit], unit = load if load < len(bins.first) - 1 else NONE, bins.following[unit]


@kernel(allocates=False)
def _share_last_two(bins: _Bins, waiting: float, load_of: Ints) -> bool:
    """Tries every way to share the first few waiting units. The rest go into the one load for as long as they fit."""
    last, count, unit = len(bins.first) - 1, 0, bins.first[-1]
    while unit != NONE:
        count, unit = count + 1, bins.following[unit]
    for barred in range(1 << max(0, min(count - 1, _MOST_SHARED))):
        for saving in range(2):
            grams, bits, unit = 0.0, barred, bins.first[last]
            while unit != NONE:
                goes_in = not bits & 1 and grams + bins.grams[unit] <= bins.free[last]
                if saving:
                    load_of[unit] = last + (not goes_in)
                grams, bits, unit = grams + goes_in * bins.grams[unit], bits >> 1, bins.following[unit]
            if saving:
                return True
            if waiting - grams > bins.free[last]:
                break
            _save(bins, load_of)
    return False


@kernel(allocates=False)
def _raise_values(bins: _Bins, random: Random, growth: float) -> None:
    unit = bins.first[-1]
    while unit != NONE:
        bins.value[bins.size[unit]] += growth * random_unit(random)
        unit = bins.following[unit]


@kernel(inline=True, allocates=False)
def _value(bins: _Bins, unit: int) -> float:
    return float(bins.grams[unit] * bins.value[bins.size[unit]])


@kernel(allocates=False)
def _offer(bins: _Bins, random: Random) -> int:
    """List the pairs from a sample of the waiting units, less those that a lighter one outdoes. Returns how many."""
    offered, pairs, figures, nothing = bins.offered, bins.pairs, bins.pair_figures, len(bins.grams) - 1
    seen, unit = 0, bins.first[-1]
    while unit != NONE:
        place = seen if seen < _MOST_OFFERED else random_below(random, seen + 1)
        if place < _MOST_OFFERED:
            offered[place] = unit
        seen, unit = seen + 1, bins.following[unit]
    seen, count = min(seen, _MOST_OFFERED), 0
    offered[seen] = nothing
    for one in range(seen):
        for other in range(one + 1, seen + 1):
            a, b, at = offered[one], offered[other], count
            grams = bins.grams[a] + bins.grams[b]
            while at and figures[at - 1, 0] > grams:
                for side in range(2):
                    pairs[at, side], figures[at, side] = pairs[at - 1, side], figures[at - 1, side]
                at -= 1
            pairs[at, 0], pairs[at, 1], figures[at, 0], figures[at, 1] = a, b, grams, _value(bins, a) + _value(bins, b)
            count += 1
    kept = 0
    for at in range(count):
        if not kept or figures[at, 1] > figures[kept - 1, 1]:
            for side in range(2):
                pairs[kept, side], figures[kept, side] = pairs[at, side], figures[at, side]
            kept += 1
    return kept


@kernel(inline=True, allocates=False)
def _exchange(bins: _Bins, load: int, pairs: int) -> tuple[bool, int]:
    """Make the load's best exchange, if any gains. Also returns how many pairs of its units it has looked at."""
    figures, nothing = bins.pair_figures, len(bins.grams) - 1
    gain, best, out_a, out_b, looks = 1e-9, NONE, nothing, nothing, 0
    bins.following[nothing], a = bins.first[load], nothing
    while a != NONE:
        b = a if a == nothing else bins.following[a]
        while b != NONE:
            room, low, high = bins.free[load] + bins.grams[a] + bins.grams[b], 0, pairs
            while low < high:
                middle = (low + high) // 2
                low, high = (middle + 1, high) if figures[middle, 0] <= room else (low, middle)
            if low and figures[low - 1, 1] - (_value(bins, a) + _value(bins, b)) * (1 + 1e-12) > gain:
                gain, best, out_a, out_b = figures[low - 1, 1] - _value(bins, a) - _value(bins, b), low - 1, a, b
            b, looks = bins.following[b], looks + 1
        a = bins.following[a]
    if best != NONE:
        waiting = len(bins.first) - 1
        _move(bins, out_a, load, waiting)
        _move(bins, out_b, load, waiting)
        _move(bins, bins.pairs[best, 0], waiting, load)
        _move(bins, bins.pairs[best, 1], waiting, load)
    return best != NONE, looks


@kernel(allocates=False)
def _move(bins: _Bins, unit: int, source: int, target: int) -> None:
    """Between a load and the units that wait."""
    if unit == len(bins.grams) - 1:
        return
    if bins.first[source] == unit:
        bins.first[source] = bins.following[unit]
    else:
        before = bins.first[source]
        while bins.following[before] != unit:
            before = bins.following[before]
        bins.following[before] = bins.following[unit]
    bins.following[unit], bins.first[target] = bins.first[target], unit
    bins.free[min(source, target)] += bins.grams[unit] if source < target else -bins.grams[unit]
