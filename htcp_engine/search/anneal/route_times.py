"""The minimum and maximum gaps between two steps of a route. `routes` explains links, arrivals and loadings."""

from htcp_engine.search.anneal.journal import cost_delta, queue_route_check, save, start_of
from htcp_engine.search.anneal.routes import line_up, pair_off
from htcp_engine.search.anneal.state import BEFORE_MOVE, NEVER, NONE, ChargeRow, LineRow, Search
from htcp_engine.search.anneal.timing import retime
from htcp_engine.search.jit.compiled import inner


@inner
def _is_plain(s: Search, line: LineRow) -> bool:
    """Whether a link runs from one charge to one charge, as most do."""
    return line.places == 1 and not line.through_pieces and line.before != NONE and s.lines[line.before].places == 1


@inner
def _earliest_for_link(s: Search, line: LineRow, charge: int, as_loading: bool) -> int:
    """What a link asks of one charge: the first minute to load it as a loading, or else to end it as an arrival."""
    if _is_plain(s, line):
        if as_loading:
            return s.charges[s.parts[s.lines[line.before].first_part].charge].end + line.gap_min
        later = s.charges[s.parts[line.first_part].charge]
        return start_of(later) - line.gap_max
    line_up(s, line)
    a = v = moment = 0
    while a < s.context.arrivals and v < s.context.loadings:
        arrival, loading = s.arrivals[a], s.loadings[v]
        if as_loading and loading.charge == charge:
            moment = max(moment, arrival.time + line.gap_min)
        elif not as_loading and arrival.charge == charge:
            moment = max(moment, loading.start - line.gap_max)
        pair_off(arrival, loading)
        a, v = a + (arrival.pieces == 0), v + (loading.pieces == 0)
    return moment


@inner
def arrival_of(s: Search, line: LineRow, charge: ChargeRow) -> int:
    """When a line's pieces in this charge can be loaded."""
    return max(line.ready, _earliest_for_link(s, line, charge.index, True)) if line.has_before else line.ready


@inner
def _follow_routes(s: Search, charge: ChargeRow) -> None:
    """Set its `load_from` and `end_from` by all its links, and retime it if they change."""
    load_from = end_from = 0
    at = s.first_part[charge.index]
    while at != NONE:
        line = s.lines[s.parts[at].line]
        if line.has_before:
            load_from = max(load_from, _earliest_for_link(s, line, charge.index, True))
        if line.follower != NONE and s.lines[line.follower].gap_max < NEVER:
            end_from = max(end_from, _earliest_for_link(s, s.lines[line.follower], charge.index, False))
        at = s.parts[at].next
    if load_from != charge.load_from or end_from != charge.end_from:
        save(s, charge)
        charge.load_from, charge.end_from = load_from, end_from
        retime(s, charge)


@inner
def _check_link(s: Search, line: LineRow) -> bool:
    """Whether it keeps its gaps. Queues the charges that break them, and those that may be waiting needlessly."""
    if _is_plain(s, line):
        source = s.charges[s.parts[s.lines[line.before].first_part].charge]
        return _check_pair(s, line, source.index, source.end, s.charges[s.parts[line.first_part].charge])
    line_up(s, line)
    a = v = 0
    kept = True
    while a < s.context.arrivals and v < s.context.loadings:
        arrival, loading = s.arrivals[a], s.loadings[v]
        kept &= _check_pair(s, line, arrival.charge, arrival.time, s.charges[loading.charge])
        pair_off(arrival, loading)
        a, v = a + (arrival.pieces == 0), v + (loading.pieces == 0)
    return kept


@inner
def _check_pair(s: Search, line: LineRow, source: int, arrives: int, later: ChargeRow) -> bool:
    too_soon = later.loaded < arrives + line.gap_min
    too_late = start_of(later) > arrives + line.gap_max
    if too_soon or _waits_for_arrival(s, later):
        _enqueue(s, later)
    if source != NONE and (too_late or _waits_for_next_step(s, s.charges[source])):
        _enqueue(s, s.charges[source])
    return not (too_soon or too_late)


@inner
def _queue_retimed_routes(s: Search) -> None:
    for entry in range(s.context.retimed):
        s.charges[s.retimed[entry]].retimed = False
        at = s.first_part[s.retimed[entry]]
        while at != NONE:
            line, at = s.lines[s.parts[at].line], s.parts[at].next
            if line.routed:
                queue_route_check(s, line)
    s.context.retimed = 0


@inner
def _waits_for_arrival(s: Search, charge: ChargeRow) -> bool:
    return charge.load_from > s.charges[charge.previous].free_at


@inner
def _waits_for_next_step(s: Search, charge: ChargeRow) -> bool:
    return charge.end_from > s.charges[charge.previous].free_at + charge.minutes - charge.sooner


@inner
def _enqueue(s: Search, charge: ChargeRow) -> None:
    if not charge.queued and not charge.pinned:
        save(s, charge)
        charge.queued = True
        s.queue[s.context.queued] = charge.index
        s.context.queued += 1


@inner
def settle_routes(s: Search, rounds: int) -> bool:
    """Delay a step until its pieces have arrived, and the step before until this one can follow it in time.

    Each delay may call for others, so this iterates to a fixed point. False if so many `rounds` do not reach one
    with every gap kept, or if it costs too much.
    """
    context = s.context
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        if charge.kind != NONE and (_waits_for_arrival(s, charge) or _waits_for_next_step(s, charge)):
            _enqueue(s, charge)
    broken = 0
    while True:
        # A broken link stays on the list, whether or not its charges move.
        _queue_retimed_routes(s)
        links, broken = context.unchecked, 0
        for at in range(links):
            line = s.lines[s.unchecked[at]]
            if _check_link(s, line):
                line.unchecked = 0
            else:
                s.unchecked[broken] = line.index
                broken += 1
        context.unchecked = broken
        if not context.queued:
            return not broken
        for at in range(context.queued):
            charge = s.charges[s.queue[at]]
            charge.queued = False
            if rounds:
                _follow_routes(s, charge)
        context.queued = 0
        if not rounds or (broken and s.totals.violations):
            return not broken and not context.retimed
        if cost_delta(s) > context.allowed:
            return False
        rounds -= 1
