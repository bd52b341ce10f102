"""Rule 11: the pieces of a route, from one step to the next.

A link is named by its later step. Its arrivals come out of the step before, and its visits go into this one.
"""

from htcp_engine.search.anneal.journal import doubt_route, eject, rise, save, take
from htcp_engine.search.anneal.native import Table, inner
from htcp_engine.search.anneal.state import NEVER, NONE, Batch, Charge, Line, Search
from htcp_engine.search.anneal.timing import retime


@inner
def _insert(batches: Table[Batch], count: int, charge: int, pieces: int, time: int, start: int) -> None:
    at = count
    while at and (batches[at - 1].time > time or (batches[at - 1].time == time and batches[at - 1].start > start)):
        batches[at] = batches[at - 1]
        at -= 1
    batch = batches[at]
    batch.charge, batch.pieces, batch.time, batch.start = charge, pieces, time, start


@inner
def _line_up(s: Search, line: Line) -> None:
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
def match(s: Search, line: Line, slack: int) -> None:
    """Line up a link, and strike out the pieces that have a partner within `slack` of its gaps."""
    _line_up(s, line)
    a = v = 0
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        if not visit.pieces or visit.time + slack < arrival.time + line.gap_min:
            v += 1
        elif not arrival.pieces or visit.start - slack > arrival.time + line.gap_max:
            a += 1
        else:
            pieces = min(arrival.pieces, visit.pieces)
            arrival.pieces -= pieces
            visit.pieces -= pieces


@inner
def shed(s: Search, line: Line, slack: int) -> None:
    """Take out the pieces of a step that nothing arrives for in time."""
    match(s, line, slack)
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
            if s.tally.shifts >= len(s.shifts) - len(s.parts):
                return False
            step = line if extra < 0 else s.lines[line.before]
            take(s, step, s.charges[batch.charge], step.quantity if step.together else min(batch.pieces, abs(extra)))
            return True
    return False


@inner
def _is_plain(s: Search, line: Line) -> bool:
    """Whether a link runs from one charge to one charge, as most do."""
    return line.places == 1 and not line.through_pieces and line.before != NONE and s.lines[line.before].places == 1


@inner
def _demand(s: Search, line: Line, charge: int, as_visit: bool) -> int:
    """What a link asks of one charge: the first minute to load it as a visit, or to end it as an arrival."""
    if _is_plain(s, line):
        if as_visit:
            return s.charges[s.parts[s.lines[line.before].first_part].charge].end + line.gap_min
        visited = s.charges[s.parts[line.first_part].charge]
        return visited.end - visited.minutes - line.gap_max
    _line_up(s, line)
    a = v = moment = 0
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        if as_visit and visit.charge == charge:
            moment = max(moment, arrival.time + line.gap_min)
        elif not as_visit and arrival.charge == charge:
            moment = max(moment, visit.start - line.gap_max)
        pieces = min(arrival.pieces, visit.pieces)
        arrival.pieces -= pieces
        visit.pieces -= pieces
        a, v = a + (arrival.pieces == 0), v + (visit.pieces == 0)
    return moment


@inner
def arrival_of(s: Search, line: Line, charge: Charge) -> int:
    """When a line's pieces in this charge can be loaded."""
    return max(line.ready, _demand(s, line, charge.index, True)) if line.has_before else line.ready


@inner
def _follow_routes(s: Search, charge: Charge) -> None:
    load_from = end_from = 0
    at = s.first_part[charge.index]
    while at != NONE:
        line = s.lines[s.parts[at].line]
        if line.has_before:
            load_from = max(load_from, _demand(s, line, charge.index, True))
        if line.follower != NONE and s.lines[line.follower].gap_max < NEVER:
            end_from = max(end_from, _demand(s, s.lines[line.follower], charge.index, False))
        at = s.parts[at].next
    if load_from != charge.load_from or end_from != charge.end_from:
        save(s, charge)
        charge.load_from, charge.end_from = load_from, end_from
        retime(s, charge)


@inner
def _check_link(s: Search, line: Line) -> bool:
    """Whether it keeps its gaps. Queues the charges that break them, and those that may be waiting needlessly."""
    if _is_plain(s, line):
        source = s.charges[s.parts[s.lines[line.before].first_part].charge]
        return _check_pair(s, line, source.index, source.end, s.charges[s.parts[line.first_part].charge])
    _line_up(s, line)
    a = v = 0
    kept = True
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        kept &= _check_pair(s, line, arrival.charge, arrival.time, s.charges[visit.charge])
        pieces = min(arrival.pieces, visit.pieces)
        arrival.pieces -= pieces
        visit.pieces -= pieces
        a, v = a + (arrival.pieces == 0), v + (visit.pieces == 0)
    return kept


@inner
def _check_pair(s: Search, line: Line, source: int, arrives: int, visited: Charge) -> bool:
    too_soon = visited.loaded < arrives + line.gap_min
    too_late = visited.end - visited.minutes > arrives + line.gap_max
    if too_soon or visited.load_from > s.charges[visited.previous].frees:
        _enqueue(s, visited)
    if source != NONE and (
        too_late or s.charges[source].end_from > s.charges[s.charges[source].previous].frees + s.charges[source].minutes
    ):
        _enqueue(s, s.charges[source])
    return not (too_soon or too_late)


@inner
def _doubt_retimed(s: Search) -> None:
    for entry in range(s.desk.retimed):
        s.charges[s.retimed[entry]].retimed = False
        at = s.first_part[s.retimed[entry]]
        while at != NONE:
            line, at = s.lines[s.parts[at].line], s.parts[at].next
            if line.routed:
                doubt_route(s, line)
    s.desk.retimed = 0


@inner
def _held_back(s: Search, charge: Charge) -> bool:
    frees = s.charges[charge.previous].frees
    return charge.load_from > frees or charge.end_from > frees + charge.minutes


@inner
def _enqueue(s: Search, charge: Charge) -> None:
    if not charge.queued and not charge.pinned:
        save(s, charge)
        charge.queued = True
        s.queue[s.desk.queued] = charge.index
        s.desk.queued += 1


@inner
def settle_routes(s: Search, rounds: int) -> bool:
    """Delay a step until its pieces have arrived, and the step before until this one can follow it in time.

    Each delay may call for others. False if they do not come to rest with every gap kept.
    """
    desk = s.desk
    for at in range(s.tallies[1].saved, s.tally.saved):
        charge = s.charges[s.saved[at].index]
        if charge.kind != NONE and _held_back(s, charge):
            _enqueue(s, charge)
    broken = 0
    while True:
        # A broken link stays on the list, whether or not its charges move.
        _doubt_retimed(s)
        links, broken = desk.unchecked, 0
        for at in range(links):
            line = s.lines[s.unchecked[at]]
            if _check_link(s, line):
                line.unchecked = 0
            else:
                s.unchecked[broken] = line.index
                broken += 1
        desk.unchecked = broken
        if not desk.queued:
            return not broken
        for at in range(desk.queued):
            charge = s.charges[s.queue[at]]
            charge.queued = False
            if rounds:
                _follow_routes(s, charge)
        desk.queued = 0
        if not rounds or (broken and s.tally.faults):
            return not broken and not desk.retimed
        if rise(s) > desk.allowed * s.k[71] + s.k[72]:
            return False
        rounds -= 1
