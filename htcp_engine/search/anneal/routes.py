"""How many pieces of a route go from one step to the next.

A link joins two steps, and is known by the line of the later one. Its arrivals are the batches that come out of the
step before, and its loadings those that go into this one. They are matched first in, first out.
"""

from htcp_engine.search.anneal.journal import eject, has_journal, start_of, take
from htcp_engine.search.anneal.state import NEVER, NONE, Batch, LineRow, Search
from htcp_engine.search.jit.compiled import inner
from htcp_engine.search.jit.records import Records


@inner
def _insert(batches: Records[Batch], count: int, charge: int, pieces: int, time: int, start: int) -> None:
    at = count
    while at and (batches[at - 1].time > time or (batches[at - 1].time == time and batches[at - 1].start > start)):
        batches[at] = batches[at - 1]
        at -= 1
    batch = batches[at]
    batch.charge, batch.pieces, batch.time, batch.start = charge, pieces, time, start


@inner
def line_up(s: Search, line: LineRow) -> None:
    """List a link's arrivals and loadings, each in order of time."""
    arrivals = loadings = 0
    for at in range(line.through_from, line.through_until):
        s.arrivals[arrivals] = s.through[at]
        arrivals += 1
    at = NONE if line.before == NONE else s.lines[line.before].first_part
    while at != NONE:
        part = s.parts[at]
        _insert(s.arrivals, arrivals, part.charge, part.pieces, s.charges[part.charge].end, 0)
        arrivals, at = arrivals + 1, part.next_of_line
    at = line.first_part
    while at != NONE:
        part = s.parts[at]
        charge = s.charges[part.charge]
        _insert(s.loadings, loadings, part.charge, part.pieces, charge.loaded, start_of(charge))
        loadings, at = loadings + 1, part.next_of_line
    s.context.arrivals, s.context.loadings = arrivals, loadings


@inner
def surplus(s: Search, line: LineRow) -> int:
    """How many more pieces arrive at a step than are planned for it."""
    arriving = line.through_pieces
    if line.before != NONE:
        arriving += s.lines[line.before].quantity - s.waiting[line.before]
    return int(arriving - (line.quantity - s.waiting[line.index]))


@inner
def pair_off(arrival: Batch, loading: Batch) -> None:
    """Strike out of both the pieces that go from the one into the other."""
    pieces = min(arrival.pieces, loading.pieces)
    arrival.pieces -= pieces
    loading.pieces -= pieces


@inner
def match(s: Search, line: LineRow, slack: int) -> None:
    """Line up a link, and strike out the pieces that have a partner within `slack` of its gaps."""
    line_up(s, line)
    a = v = 0
    while a < s.context.arrivals and v < s.context.loadings:
        arrival, loading = s.arrivals[a], s.loadings[v]
        if not loading.pieces or loading.time + slack < arrival.time + line.gap_min:
            v += 1
        elif not arrival.pieces or loading.start - slack > arrival.time + line.gap_max:
            a += 1
        else:
            pair_off(arrival, loading)


@inner
def eject_unmatched(s: Search, line: LineRow) -> None:
    """Take out the pieces of a step that nothing arrives for in time."""
    match(s, line, s.context.slack)
    for at in range(s.context.loadings):
        loading = s.loadings[at]
        if loading.pieces and not s.charges[loading.charge].pinned:
            charge = s.charges[loading.charge]
            eject(s, line, charge, line.quantity if line.together else loading.pieces)


@inner
def trim(s: Search) -> bool:
    """Take out pieces whose step before is not planned, or whose next step must follow and does not."""
    again = True
    while again:
        again = False
        for at in range(s.context.unchecked):
            line = s.lines[s.unchecked[at]]
            extra = surplus(s, line)
            if extra < 0 or (extra > 0 and line.gap_max < NEVER):
                if not _trim_link(s, line, extra):
                    return False
                again = True
    return True


@inner
def _trim_link(s: Search, line: LineRow, extra: int) -> bool:
    match(s, line, 0)
    batches, count = (s.loadings, s.context.loadings) if extra < 0 else (s.arrivals, s.context.arrivals)
    for at in range(count - 1, -1, -1):
        batch = batches[at]
        if batch.pieces and batch.charge != NONE and not s.charges[batch.charge].pinned:
            if not has_journal(s):
                return False
            step = line if extra < 0 else s.lines[line.before]
            take(s, step, s.charges[batch.charge], step.quantity if step.together else min(batch.pieces, abs(extra)))
            return True
    return False
