"""Rule 11: the least and the most time between two steps of a route. `routes` explains the terms."""

from htcp_engine.search.anneal.journal import doubt_route, rise, save
from htcp_engine.search.anneal.routes import line_up, pair_off
from htcp_engine.search.anneal.state import MOVE_MARK, NEVER, NONE, Charge, Line, Search
from htcp_engine.search.anneal.timing import retime
from htcp_engine.search.jit.compiled import inner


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
    line_up(s, line)
    a = v = moment = 0
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        if as_visit and visit.charge == charge:
            moment = max(moment, arrival.time + line.gap_min)
        elif not as_visit and arrival.charge == charge:
            moment = max(moment, visit.start - line.gap_max)
        pair_off(arrival, visit)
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
    line_up(s, line)
    a = v = 0
    kept = True
    while a < s.desk.arrivals and v < s.desk.visits:
        arrival, visit = s.arrivals[a], s.visits[v]
        kept &= _check_pair(s, line, arrival.charge, arrival.time, s.charges[visit.charge])
        pair_off(arrival, visit)
        a, v = a + (arrival.pieces == 0), v + (visit.pieces == 0)
    return kept


@inner
def _check_pair(s: Search, line: Line, source: int, arrives: int, visited: Charge) -> bool:
    too_soon = visited.loaded < arrives + line.gap_min
    too_late = visited.end - visited.minutes > arrives + line.gap_max
    if too_soon or _waits_for_arrival(s, visited):
        _enqueue(s, visited)
    if source != NONE and (too_late or _waits_for_visit(s, s.charges[source])):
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
def _waits_for_arrival(s: Search, charge: Charge) -> bool:
    return charge.load_from > s.charges[charge.previous].frees


@inner
def _waits_for_visit(s: Search, charge: Charge) -> bool:
    return charge.end_from > s.charges[charge.previous].frees + charge.minutes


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

    Each delay may call for others. False if they do not come to rest with every gap kept, or cost too much.
    """
    desk = s.desk
    for at in range(s.tallies[MOVE_MARK].saved, s.tally.saved):
        charge = s.charges[s.saved[at].index]
        if charge.kind != NONE and (_waits_for_arrival(s, charge) or _waits_for_visit(s, charge)):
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
        if rise(s) > desk.allowed:
            return False
        rounds -= 1
