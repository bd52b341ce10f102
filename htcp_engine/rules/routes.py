"""Pieces follow a route first in, first out: which pieces out of one step go into which charge of the next."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.rules.spec import Spec

HOUR = timedelta(hours=1)


class Visit(NamedTuple):
    """Pieces of one line in one charge. Visits sort in the order in which they take pieces."""

    loaded: datetime
    start: datetime
    end: datetime
    pieces: int
    charge: int  # its position in the plan


class Arrival(NamedTuple):
    """Pieces that come out of the step before."""

    end: datetime
    pieces: int
    charge: int | None = None  # None: they are already through


def arrivals(through: Sequence[tuple[datetime, int]], before: Sequence[Visit]) -> list[Arrival]:
    found = [Arrival(end, pieces) for end, pieces in through] + [Arrival(v.end, v.pieces, v.charge) for v in before]
    return sorted(found, key=lambda arrival: arrival.end)


def pair_up(queue: Sequence[Arrival], visits: Sequence[Visit]) -> Iterator[tuple[Arrival | None, Visit | None, int]]:
    """So many pieces of each arrival go to each visit. None stands for a partner that is missing."""
    waiting = iter(queue)
    arrival = next(waiting, None)
    left = arrival.pieces if arrival else 0
    for visit in sorted(visits):
        wanted = visit.pieces
        while wanted and arrival:
            taken = min(wanted, left)
            yield arrival, visit, taken
            wanted, left = wanted - taken, left - taken
            if not left:
                arrival = next(waiting, None)
                left = arrival.pieces if arrival else 0
        if wanted:
            yield None, visit, wanted
    if arrival:
        yield arrival, None, left
    for arrival in waiting:
        yield arrival, None, arrival.pieces


def is_too_soon(spec: Spec, arrival: Arrival, visit: Visit) -> bool:
    return visit.loaded < arrival.end + spec.gap_min


def is_too_late(spec: Spec, arrival: Arrival, visit: Visit) -> bool:
    if spec.gap_max is None or is_too_soon(spec, arrival, visit):
        return False
    return visit.start > arrival.end + spec.gap_max
