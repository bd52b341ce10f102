"""Rule 11: how many pieces of a route go from one step to the next.

A link is named by its later step. Its arrivals come out of the step before, and its visits go into this one.
"""

from htcp_engine.search.anneal.journal import eject, has_journal, take
from htcp_engine.search.anneal.state import NEVER, NONE, Batch, Line, Search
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
def line_up(s: Search, line: Line) -> None:
    """List a link's arrivals and visits, each in the order of rule 11."""
    arrivals = visits = 0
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
        _insert(s.visits, visits, part.charge, part.pieces, charge.loaded, charge.end - charge.minutes)
        visits, at = visits + 1, part.next_of_line
    s.desk.arrivals, s.desk.visits = arrivals, visits


@inner
def surplus(s: Search, line: Line) -> int:
    """How many more pieces arrive at a step than are planned for it."""
    arriving = line.through_pieces
    if line.before != NONE:
        arriving += s.lines[line.before].quantity - s.waiting[line.before]
    return int(arriving - (line.quantity - s.waiting[line.index]))


@inner
def pair_off(arrival: Batch, visit: Batch) -> None:
    """Strike out of both the pieces that go from the one into the other."""
    pieces = min(arrival.pieces, visit.pieces)
    arrival.pieces -= pieces
    visit.pieces -= pieces


@inner
def match(s: Search, line: Line, slack: int) -> None:
    """Line up a link, and strike out the pieces that have a partner within `slack` of its gaps."""
    line_up(s, line)
    a = v = 0
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        if not visit.pieces or visit.time + slack < arrival.time + line.gap_min:
            v += 1
        elif not arrival.pieces or visit.start - slack > arrival.time + line.gap_max:
            a += 1
        else:
            pair_off(arrival, visit)


@inner
def shed(s: Search, line: Line) -> None:
    """Take out the pieces of a step that nothing arrives for in time."""
    match(s, line, s.desk.slack)
    for at in range(s.desk.visits):
        visit = s.visits[at]
        if visit.pieces and not s.charges[visit.charge].pinned:
            charge = s.charges[visit.charge]
            eject(s, line, charge, line.quantity if line.together else visit.pieces)


@inner
def trim(s: Search) -> bool:
    """Take out pieces whose step before is not planned, or whose next step must follow and does not."""
    again = True
    while again:
        again = False
        for at in range(s.desk.unchecked):
            line = s.lines[s.unchecked[at]]
            extra = surplus(s, line)
            if extra < 0 or (extra > 0 and line.gap_max < NEVER):
                if not _trim_link(s, line, extra):
                    return False
                again = True
    return True


@inner
def _trim_link(s: Search, line: Line, extra: int) -> bool:
    match(s, line, 0)
    batches, count = (s.visits, s.desk.visits) if extra < 0 else (s.arrivals, s.desk.arrivals)
    for at in range(count - 1, -1, -1):
        batch = batches[at]
        if batch.pieces and batch.charge != NONE and not s.charges[batch.charge].pinned:
            if not has_journal(s):
                return False
            step = line if extra < 0 else s.lines[line.before]
            take(s, step, s.charges[batch.charge], step.quantity if step.together else min(batch.pieces, abs(extra)))
            return True
    return False
