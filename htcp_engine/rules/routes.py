"""Rule 11: pieces follow a route first in, first out."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from htcp_engine.model.units import count, duration, when
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.spec import Spec

HOUR = timedelta(hours=1)


class Visit(NamedTuple):
    """Pieces of one line in one charge. Visits sort as rule 11 orders them."""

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


def route_breaches(spec: Spec, queue: Sequence[Arrival], visits: Sequence[Visit]) -> Iterator[Breach]:
    name, before = spec.line.id, spec.line.after
    for arrival, visit, pieces in pair_up(queue, visits):
        if arrival and visit:
            if visit.loaded < arrival.end + spec.gap_min:
                text = f"{name} can't go in before {when(arrival.end + spec.gap_min)}: {before} comes first."
                yield Breach("too_soon", text, name, visit.charge)
            elif spec.gap_max is not None and visit.start > arrival.end + spec.gap_max:
                gap, most = duration((visit.start - arrival.end) / HOUR), duration(spec.gap_max / HOUR)
                text = f"{name} starts {gap} after {before} ends; the most allowed is {most}."
                yield Breach("too_late", text, name, visit.charge)
        elif visit:
            text = f"{before} comes first, and is not planned for {count(pieces, 'piece')} of {name}."
            yield Breach("too_soon", text, name, visit.charge)
        elif arrival and spec.gap_max is not None:
            by = when(arrival.end + spec.gap_max)
            text = f"{name} must follow {before} by {by}, and is not planned for {count(pieces, 'piece')}."
            yield Breach("must_follow", text, name, arrival.charge)
