"""Finds places for the lines that a move has turned out: greedily, with noise, and one step of a route at a time."""

from htcp_engine.search.anneal.dice import chance, unit
from htcp_engine.search.anneal.guesses import cost_in
from htcp_engine.search.anneal.journal import take, want_place
from htcp_engine.search.anneal.loads import hold_of, suits
from htcp_engine.search.anneal.options import gather, shortlist
from htcp_engine.search.anneal.placing import place
from htcp_engine.search.anneal.routes import shed
from htcp_engine.search.anneal.state import NONE, Line, Search
from htcp_engine.search.jit.compiled import inner

# The order of placing is by urgency, weight, hold or luck. These are the running totals of their chances.
_BY_URGENCY, _BY_WEIGHT, _BY_HOLD = 0.7, 0.75, 0.85
_WHOLE_LINES_FIRST = 0.8


@inner
def refill(s: Search) -> None:
    """Place every listed line."""
    desk, order, weight, noise = s.desk, unit(s), unit(s) ** 3, unit(s)
    while desk.pending:
        count = _next_choices(s)
        gather(s, s.lines[s.choices[0].line].kind)
        shortlist(s, count)
        if count > 1:
            for at in range(count):
                choice = s.choices[at]
                choice.rank = _rank(s, s.lines[choice.line], order, weight) * (1 + noise * unit(s))
            _sort_choices(s, count)
        whole_first = chance(s, _WHOLE_LINES_FIRST)
        for at in range(count):
            line = s.lines[s.choices[at].line]
            place(s, line)
            s.choices[at].withdrawn = whole_first and _withdraw(s, line)
            line.pending = 0
        for at in range(count):
            line = s.lines[s.choices[at].line]
            if s.choices[at].withdrawn:
                place(s, line)
            if line.follower != NONE and s.lines[line.follower].unchecked == desk.stamp:
                want_place(s, s.lines[line.follower])


@inner
def _next_choices(s: Search) -> int:
    """Take from the list the lines of one kind that are earliest in their routes."""
    desk, first = s.desk, s.lines[s.pending[0]]
    if s.shop.has_routes:
        for at in range(desk.pending):
            if s.lines[s.pending[at]].step < first.step:
                first = s.lines[s.pending[at]]
    count = others = 0
    for at in range(desk.pending):
        line = s.lines[s.pending[at]]
        if line.kind == first.kind and line.step == first.step:
            s.choices[count].line = line.index
            count += 1
            if line.has_before and line.places:
                shed(s, line)
        else:
            s.pending[others] = line.index
            others += 1
    desk.pending = others
    return count


@inner
def _rank(s: Search, line: Line, order: float, weight: float) -> float:
    if order < _BY_URGENCY:
        return _urgency(s, line, weight)
    if order < _BY_WEIGHT:
        return float(line.grams * s.waiting[line.index])
    return hold_of(line) if order < _BY_HOLD else unit(s)


@inner
def _urgency(s: Search, line: Line, weight: float) -> float:
    """What a line loses if it misses its best charge, and some of what it loses if it waits, for the room it takes."""
    best = second = line.worth
    size = 1.0
    for at in range(s.desk.options):
        charge = s.charges[s.options[at]]
        pieces = 1 if charge.dealt == s.desk.stamp else s.waiting[line.index]
        if pieces * line.grams <= charge.room - charge.grams and line.ready <= charge.loaded and suits(s, line, charge):
            cost = cost_in(s, line, charge, charge.end)
            if cost < best:
                size = line.grams / charge.room + line.volume / s.furnaces[charge.furnace].volume
            best, second = min(best, cost), min(second, max(best, cost))
    return (second - best + weight * (line.worth - best)) / (size + 1e-9)


@inner
def _sort_choices(s: Search, count: int) -> None:
    for last in range(1, count):
        line, rank, at = s.choices[last].line, s.choices[last].rank, last
        while at and s.choices[at - 1].rank < rank:
            s.choices[at] = s.choices[at - 1]
            at -= 1
        s.choices[at].line, s.choices[at].rank = line, rank


@inner
def _withdraw(s: Search, line: Line) -> bool:
    """A due line that can't be placed whole pays `left_due` anyway, so it lets the others choose first."""
    withdrawn, at = False, line.first_part if line.left_due and s.waiting[line.index] else NONE
    while at != NONE:
        part = s.parts[at]
        charge, at = s.charges[part.charge], part.next_of_line
        if charge.dealt == s.desk.stamp and not charge.pinned:
            take(s, line, charge, part.pieces)
            withdrawn = True
    return withdrawn
