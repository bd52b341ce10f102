"""The waiting castings that could share a new charge with a line."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from htcp_engine.model.charge import Layout, Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.model.settings import grams as whole_grams
from htcp_engine.rules.room import Room
from htcp_engine.rules.spec import EPS, Spec

_MOST_TRIED = 150
_MOST_TOO_HEAVY = 12  # once the minimum load is reached


class Mates:
    """The waiting lines of one kind that one furnace can treat, coolest first, with their waiting pieces."""

    def __init__(self, furnace: Furnace, waiting: Sequence[tuple[Spec, int]]) -> None:
        self._furnace = furnace
        self._by_soak = waiting

    @cached_property
    def _sums(self) -> tuple[list[float], list[int], list[int]]:
        """Set points, and the grams and the lines due that suit each. These change only at the edge of a band."""
        furnace, waiting = self._furnace, self._by_soak
        lows = sorted((spec.band(furnace)[0] - EPS, spec.grams * n, spec.due_by_horizon) for spec, n in waiting)
        highs = sorted((spec.band(furnace)[1], spec.grams * n, spec.due_by_horizon) for spec, n in waiting)
        points = sorted({low for low, _, _ in lows})
        return points, _inside(points, lows, highs, 1), _inside(points, lows, highs, 2)

    def most(self, spec: Spec) -> tuple[int, bool]:
        """The most grams that suit one set point of this line, its own included, and whether any of them is due."""
        (low, high), (points, grams, due) = spec.band(self._furnace), self._sums
        span = slice(bisect_left(points, low - EPS), bisect_right(points, high))
        return max(grams[span], default=0), any(due[span])

    def nearest(self, spec: Spec) -> Iterator[tuple[Spec, int]]:
        """The others, nearest in temperature first."""
        soak, entries = spec.line.temperature_c, self._by_soak
        above = bisect_left(entries, soak, key=_soak)
        below = above - 1
        for _ in range(min(_MOST_TRIED, len(entries))):
            if above == len(entries) or (below >= 0 and soak - _soak(entries[below]) < _soak(entries[above]) - soak):
                entry, below = entries[below], below - 1
            else:
                entry, above = entries[above], above + 1
            if entry[0] is not spec:
                yield entry


def _soak(entry: tuple[Spec, int]) -> float:
    return entry[0].line.temperature_c


def fill_up(
    furnace: Furnace, first: Spec, pieces: int, others: Iterator[tuple[Spec, int]]
) -> tuple[tuple[Pieces, ...], Layout]:
    """So many pieces of `first`, which must fit, and then whatever of `others` keeps the rules with them."""
    room = Room.of(furnace, first.line.cooling).less(first, pieces)
    (low, high), hold, hold_max = first.band(furnace), first.hold, first.hold_max
    chosen = [Pieces(first.line.id, pieces)]
    spare, too_heavy = furnace.room_grams(first.line.cooling) - whole_grams(furnace.min_load_kg), 0
    for spec, waiting in others:
        if spec.grams > room.grams and room.grams <= spare and (too_heavy := too_heavy + 1) > _MOST_TOO_HEAVY:
            break
        if spec.grams > room.grams or not (fit := room.takes(spec, waiting)):
            continue
        own_low, own_high = spec.band(furnace)
        if own_low <= high and low <= own_high and spec.hold <= hold_max and hold <= spec.hold_max:
            chosen.append(Pieces(spec.line.id, fit))
            room = room.less(spec, fit)
            low, high = max(low, own_low), min(high, own_high)
            hold, hold_max = max(hold, spec.hold), min(hold_max, spec.hold_max)
    return tuple(chosen), room.layout


def _inside(
    points: list[float], lows: list[tuple[float, int, bool]], highs: list[tuple[float, int, bool]], field: int
) -> list[int]:
    """For each point, the sum of a field over the bands that have begun and not yet ended."""
    begun, ended = (list(accumulate((int(edge[field]) for edge in edges), initial=0)) for edges in (lows, highs))
    begins, ends = ([edge[0] for edge in edges] for edges in (lows, highs))
    return [begun[bisect_right(begins, point)] - ended[bisect_left(ends, point)] for point in points]
