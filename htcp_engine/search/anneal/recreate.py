"""The recreate step: inserts the queued lines greedily, in a noisy order, one step of their routes at a time."""

from htcp_engine.search.anneal.candidates import list_candidates, list_same_kind
from htcp_engine.search.anneal.draws import chance, uniform
from htcp_engine.search.anneal.estimates import cost_in
from htcp_engine.search.anneal.hearth import share_of
from htcp_engine.search.anneal.insertion import insert
from htcp_engine.search.anneal.journal import queue_insertion, take
from htcp_engine.search.anneal.loads import hold_of, suits
from htcp_engine.search.anneal.routes import eject_unmatched
from htcp_engine.search.anneal.state import NONE, LineRow, Search
from htcp_engine.search.jit.compiled import inner

# Lines are inserted in order of regret, weight or hold, or at random. These are the cumulative probabilities.
_BY_REGRET, _BY_WEIGHT, _BY_HOLD = 0.7, 0.75, 0.85
_BY_AREA = 0.4  # in place of regret, in a move that packs as it goes
_WHOLE_LINES_FIRST = 0.8


@inner
def recreate(s: Search) -> None:
    """Empty the queue. A line that finds no place waits."""
    context, order, weight, noise = s.context, uniform(s), uniform(s) ** 3, uniform(s)
    while context.pending:
        count = _next_insertions(s)
        list_same_kind(s, s.lines[s.insertions[0].line].kind)
        list_candidates(s, count)
        if count > 1:
            for at in range(count):
                insertion = s.insertions[at]
                insertion.rank = _rank(s, s.lines[insertion.line], order, weight) * (1 + noise * uniform(s))
            _sort_insertions(s, count)
        whole_first = chance(s, _WHOLE_LINES_FIRST)
        for at in range(count):
            line = s.lines[s.insertions[at].line]
            insert(s, line)
            s.insertions[at].withdrawn = whole_first and _withdraw(s, line)
            line.pending = 0
        for at in range(count):
            line = s.lines[s.insertions[at].line]
            if s.insertions[at].withdrawn:
                insert(s, line)
            if line.follower != NONE and s.lines[line.follower].unchecked == context.stamp:
                queue_insertion(s, s.lines[line.follower])


@inner
def _next_insertions(s: Search) -> int:
    """Take from the list the lines of one kind that are earliest in their routes."""
    context, first = s.context, s.lines[s.pending[0]]
    if s.constants.has_routes:
        for at in range(context.pending):
            if s.lines[s.pending[at]].step < first.step:
                first = s.lines[s.pending[at]]
    count = others = 0
    for at in range(context.pending):
        line = s.lines[s.pending[at]]
        if line.kind == first.kind and line.step == first.step:
            s.insertions[count].line = line.index
            count += 1
            if line.has_before and line.places:
                eject_unmatched(s, line)
        else:
            s.pending[others] = line.index
            others += 1
    context.pending = others
    return count


@inner
def _rank(s: Search, line: LineRow, order: float, weight: float) -> float:
    if s.context.packs and order < _BY_AREA:
        return share_of(s, line, s.charges[s.candidates[0] if s.context.candidates else 0])
    if order < _BY_REGRET:
        return _regret(s, line, weight)
    if order < _BY_WEIGHT:
        return float(line.grams * s.waiting[line.index])
    return hold_of(line) if order < _BY_HOLD else uniform(s)


@inner
def _regret(s: Search, line: LineRow, weight: float) -> float:
    """Regret for the room it takes: the loss if it misses its best charge, and a `weight` of the loss if it waits."""
    best = second = line.prize
    size = 1.0
    for at in range(s.context.candidates):
        charge = s.charges[s.candidates[at]]
        pieces = 1 if charge.repacked == s.context.stamp else s.waiting[line.index]
        if pieces * line.grams <= charge.room - charge.grams and line.ready <= charge.loaded and suits(s, line, charge):
            cost = cost_in(s, line, charge, charge.end)
            if cost < best:
                size = line.grams / charge.room + line.volume / s.furnaces[charge.furnace].volume
                size = max(size, share_of(s, line, charge))
            best, second = min(best, cost), min(second, max(best, cost))
    return (second - best + weight * (line.prize - best)) / (size + 1e-9)


@inner
def _sort_insertions(s: Search, count: int) -> None:
    for last in range(1, count):
        line, rank, at = s.insertions[last].line, s.insertions[last].rank, last
        while at and s.insertions[at - 1].rank < rank:
            s.insertions[at] = s.insertions[at - 1]
            at -= 1
        s.insertions[at].line, s.insertions[at].rank = line, rank


@inner
def _withdraw(s: Search, line: LineRow) -> bool:
    """A due line that can't be inserted whole pays `left_due` anyway, so it is taken out to let others go first."""
    withdrawn, at = False, line.first_part if line.left_due and s.waiting[line.index] else NONE
    while at != NONE:
        part = s.parts[at]
        charge, at = s.charges[part.charge], part.next_of_line
        if charge.repacked == s.context.stamp and not charge.pinned:
            take(s, line, charge, part.pieces)
            withdrawn = True
    return withdrawn
