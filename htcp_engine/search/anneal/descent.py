"""Systematic descent: tries every simple change to a line or a charge, and makes the first that lowers the cost.

The changes are those that a planner can make on the board with one drag. Annealing draws its moves at random, and
may miss one. An undo reorders the lists of parts, so no loop here walks one while it tries changes.
"""

from htcp_engine.search.anneal.estimates import cost_in, saving
from htcp_engine.search.anneal.fitting import all_fit
from htcp_engine.search.anneal.hearth import is_covered
from htcp_engine.search.anneal.journal import (
    begin,
    close_charge,
    cost_delta,
    has_space,
    link,
    open_charge,
    pieces_in,
    take,
    undo,
    unlink,
)
from htcp_engine.search.anneal.loads import hold_of, may_run, put, recompute_limits, room_for, suits
from htcp_engine.search.anneal.loop import update_incumbent
from htcp_engine.search.anneal.route_times import settle_routes
from htcp_engine.search.anneal.routes import surplus, trim
from htcp_engine.search.anneal.state import BEFORE_MOVE, NEVER, NONE, ChargeRow, LineRow, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.anneal.top_up import shortfall, top_up
from htcp_engine.search.jit.compiled import by_reference, inner, kernel

_LEAST_GAIN = 1e-11  # of the cost: less may be rounding
_ROUTE_ROUNDS = 16
_FEW_CHARGES = 12  # up to so many, a new charge is tried at every place, and not only in the gaps
_FEW_PIECES = 4  # up to so many, every number of them is tried
_MOST_MATES = 100  # lines either side of the first in a new charge, by temperature
_ALONE, _FILLED = range(2)


@kernel(allocates=False)
def improve(search: Search, subject: int, tries: int) -> tuple[int, int]:
    """Take the lines and then the slots in turn, from `subject` on, for about so many tries or up to the last.

    Returns the next subject, which is 0 after the last, and the number of changes that were made.
    """
    s = by_reference(search)
    s.context.packs = s.constants.has_hearths
    until, changes, lines = s.context.stamp + tries, 0, len(s.lines)
    while subject < lines + s.totals.slots and s.context.stamp < until:
        if _improve_line(s, s.lines[subject]) if subject < lines else _improve_charge(s, s.charges[subject - lines]):
            changes += 1
        else:
            subject += 1
    update_incumbent(s)
    return subject if subject < lines + s.totals.slots else 0, changes


@inner
def _begin(s: Search) -> None:
    s.totals.saved = s.totals.transfers = 0
    begin(s)
    s.context.allowed = -_LEAST_GAIN * abs(s.totals.cost)


@inner
def _kept(s: Search, made: bool) -> bool:
    """Keep the edit if it was `made` in full, breaks no rule and lowers the cost. Otherwise undo it."""
    if made and (not s.context.unchecked or trim(s)):
        for at in range(s.context.edited):
            charge = s.charges[s.edited[at]]
            if charge.repacked == s.context.stamp:
                charge.load_from = charge.end_from = 0  # its routes will delay it again, as far as they still must
        update(s)
        same_count = s.constants.charges == NONE or s.totals.charges == s.checkpoints[BEFORE_MOVE].charges
        sound = same_count and _gains(s) and all_fit(s)
        if sound and (not s.constants.has_routes or (settle_routes(s, _ROUTE_ROUNDS) and _gains(s))):
            return True
    undo(s)
    return False


@inner
def _gains(s: Search) -> bool:
    return not s.totals.violations and cost_delta(s) < s.context.allowed


@inner
def _improve_line(s: Search, line: LineRow) -> bool:
    if not line.usable or not has_space(s):
        return False
    count, at = 0, line.first_part
    while at != NONE:
        s.candidates[count] = s.parts[at].charge
        count, at = count + (not s.charges[s.parts[at].charge].pinned), s.parts[at].next_of_line
    for at in range(count):
        source = s.candidates[at]
        if _move_pieces(s, line, source, pieces_in(s, line, source)):
            return True
    free = min(int(s.waiting[line.index]), surplus(s, line) if line.has_before else NEVER)
    return free >= (line.quantity if line.together else 1) and _move_pieces(s, line, NONE, free)


@inner
def _move_pieces(s: Search, line: LineRow, source: int, held: int) -> bool:
    """To another charge, to a new one, or back to waiting. They come from `source`, or wait if that is NONE."""
    for slot in range(len(s.furnaces), s.totals.slots):
        target = s.charges[slot]
        if target.kind == line.kind and slot != source and suits(s, line, target):
            most = room_for(s, line, target, held)
            pieces = most
            while pieces:
                _begin(s)
                if _kept(s, _transfer(s, line, pieces, source, target)):
                    return True
                pieces = _fewer(s, line, source, pieces)
    pieces = 0 if source == NONE else held
    while pieces:
        _begin(s)
        take(s, line, s.charges[source], pieces)
        if _kept(s, True):
            return True
        pieces = _fewer(s, line, source, pieces)
    for slot in range(s.totals.slots if s.constants.charges == NONE else 0):
        previous = s.charges[slot]
        if _has_gap_after(s, previous, line) and _open_after(s, previous, line, source, held):
            return True
    return False


@inner
def _fewer(s: Search, line: LineRow, source: int, pieces: int) -> int:
    """The next number of pieces to try, or 0. The cost bends where the source reaches its minimum or its even load."""
    if line.together or pieces <= _FEW_PIECES:
        return 0 if line.together else pieces - 1
    fewer = 1
    if source != NONE:
        charge = s.charges[source]
        for least in (s.furnaces[charge.furnace].min_grams, s.even_load[charge.kind, charge.furnace]):
            spare = (charge.grams - least) // max(1, line.grams)
            if fewer < spare < pieces:
                fewer = spare
    return fewer


@inner
def _transfer(s: Search, line: LineRow, pieces: int, source: int, target: ChargeRow) -> bool:
    if source != NONE:
        take(s, line, s.charges[source], pieces)
    put(s, line, target, pieces)
    return True


@inner
def _has_gap_after(s: Search, previous: ChargeRow, line: LineRow) -> bool:
    if (previous.kind == NONE and not previous.pinned) or not s.fits[line.index, previous.furnace]:
        return False
    soonest = max(previous.free_at, line.ready)
    if previous.next == previous.furnace or s.totals.charges <= _FEW_CHARGES:
        return soonest < s.constants.horizon
    return soonest + 60 * hold_of(line) <= s.charges[previous.next].loaded + 1


@inner
def _open_after(s: Search, previous: ChargeRow, line: LineRow, source: int, held: int) -> bool:
    """A new charge for the pieces alone; or with what waits, and what others can spare if it is still light."""
    wanted, way = held, _ALONE
    while wanted:
        _begin(s)
        slot = open_charge(s, line, previous)
        if slot == NONE:
            return _kept(s, False)
        charge = s.charges[slot]
        recompute_limits(s, charge)
        pieces = room_for(s, line, charge, wanted)
        made = pieces > 0 and _transfer(s, line, pieces, source, charge)
        if made and way == _FILLED:
            _fill(s, charge, line)
            made = shortfall(s, charge) <= 0 or top_up(s, charge)
        light = shortfall(s, charge) > 0 and not is_covered(s, charge)
        if _kept(s, made and not light):
            return True
        if way == _ALONE and source == NONE and wanted == held:
            way = _FILLED
        else:
            wanted, way = 0 if light or not pieces else _fewer(s, line, source, pieces), _ALONE
    return False


@inner
def _fill(s: Search, charge: ChargeRow, first: LineRow) -> None:
    """With the waiting lines that gain by it, the nearest in temperature first, and none that obliges a next step."""
    kind, loaded = s.kinds[first.kind], max(charge.loaded, first.ready)
    for turn in range(2 * _MOST_MATES):
        index = first.index + (turn // 2 + 1) * (1 if turn % 2 else -1)
        if not (kind.lines_from <= index < kind.lines_until and s.waiting[index] and has_space(s)):
            continue
        line, light = s.lines[index], shortfall(s, charge) > 0
        obliges = line.follower != NONE and s.lines[line.follower].gap_max < NEVER
        free = min(int(s.waiting[index]), surplus(s, line) if line.has_before else NEVER)
        if obliges or free < (line.quantity if line.together else 1) or not suits(s, line, charge):
            continue
        pieces, end = room_for(s, line, charge, free), loaded + int(60 * hold_of(charge))
        gains = line.ready <= loaded and pieces * cost_in(s, line, charge, end) < saving(s, line, pieces)
        if pieces and (light or gains):
            put(s, line, charge, pieces)


@inner
def _improve_charge(s: Search, charge: ChargeRow) -> bool:
    """Run it at another place, join it to another charge, or give it up."""
    if charge.kind == NONE:
        return False
    for slot in range(s.totals.slots):
        other = s.charges[slot]
        if slot == charge.index or (other.kind == NONE and not other.pinned) or not may_run(s, charge, other.furnace):
            continue
        _begin(s)
        unlink(s, charge)
        link(s, charge, other)
        charge.load_from = charge.end_from = charge.timer = 0
        if _kept(s, True):
            return True
        if other.kind == charge.kind and charge.grams + other.grams <= other.room:
            _begin(s)
            if _kept(s, _merge(s, charge, other)):
                return True
    _begin(s)
    close_charge(s, charge)
    return _kept(s, True)


@inner
def _merge(s: Search, charge: ChargeRow, target: ChargeRow) -> bool:
    while s.first_part[charge.index] != NONE:
        part = s.parts[s.first_part[charge.index]]
        line = s.lines[part.line]
        if not (has_space(s) and suits(s, line, target)):
            return False
        _transfer(s, line, part.pieces, charge.index, target)
    return True
