"""Moves on pieces: shift or exchange, ruin, and reinsert. Each returns whether its edit is worth finishing."""

from htcp_engine.search.anneal.candidates import FEW, list_same_kind, queue_waiting
from htcp_engine.search.anneal.draws import below, chance, coin, uniform
from htcp_engine.search.anneal.estimates import piece_cost, piece_delta, saving, stretch_cost
from htcp_engine.search.anneal.journal import eject, has_space, queue_insertion, take
from htcp_engine.search.anneal.loads import (
    hold_of,
    minutes_with,
    pieces_that_fit,
    put,
    recompute_limits,
    room_for,
    suits,
)
from htcp_engine.search.anneal.ruin import eject_incompatible, ruin
from htcp_engine.search.anneal.selection import any_part, high_regret_line, line_like, part_of_charge, part_of_line
from htcp_engine.search.anneal.state import DAY, NEVER, NONE, ChargeRow, Demand, LineRow, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.jit.compiled import inner

# Chances.
_SOME_PIECES = 0.1
_FORCE = 0.25  # a line into a charge that does not suit it
_NO_EXCHANGE = 0.8  # where all the pieces fit
_SPLIT = 0.4  # where some fit
_SEND_BACK = 0.8
_QUEUE_WAITING = 0.2
_TRUST_THE_ESTIMATE = 0.9
_TRY_IF_CRITICAL = 0.3  # the estimate leaves out what a charge gains by losing its critical line
_EMPTY = 0.2
_RETIME_FIRST = 0.3

_MOST_EXCHANGED = 4  # lines
_MOST_THINNED = 0.6  # of a charge's lines, unless it is emptied
_MOST_CLEARED = 4  # charges
_EXTRA_EJECTIONS = 2
_CAN_WAIT = 2 * DAY


@inner
def shift(s: Search) -> bool:
    """Move pieces of a line to another charge, in exchange for others if there is no room."""
    beside = any_part(s)
    if beside == NONE or not has_space(s):
        return False
    line = s.lines[line_like(s, s.lines[s.parts[beside].line])]
    place = part_of_line(s, line)
    if place != NONE and s.charges[s.parts[place].charge].pinned:
        return False
    if place != NONE and s.context.focus and coin(s):
        line, place, beside = s.lines[s.parts[beside].line], beside, place
    source, target = NONE if place == NONE else s.parts[place].charge, s.charges[s.parts[beside].charge]
    if source == target.index or not s.fits[line.index, target.furnace] or line.ready > target.end + target.minutes:
        return False
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    if not line.together and chance(s, _SOME_PIECES):
        wanted = 1 + below(s, wanted)
    compatible = suits(s, line, target)
    if not compatible and not chance(s, _FORCE):
        return False
    pieces = room_for(s, line, target, wanted) if compatible else 0
    if pieces and chance(s, _NO_EXCHANGE if pieces == wanted else _SPLIT):
        return _transfer(s, line, pieces, source, target, NONE)
    pieces = pieces_that_fit(line, wanted, target.room, s.furnaces[target.furnace].volume)
    return pieces > 0 and s.parts[beside].line != line.index and _transfer(s, line, pieces, source, target, beside)


@inner
def _transfer(s: Search, line: LineRow, pieces: int, source: int, target: ChargeRow, exchanged: int) -> bool:
    """From the charge `source`, or from waiting if that is NONE. The part `exchanged` makes way, unless it is NONE."""
    if chance(s, _TRUST_THE_ESTIMATE) and _is_hopeless(s, line, pieces, source, target, exchanged):
        return False
    if source != NONE:
        take(s, line, s.charges[source], pieces)
    if exchanged != NONE and not _make_way(s, line, pieces, target, exchanged):
        return False
    put(s, line, target, pieces)
    if source != NONE and chance(s, _SEND_BACK):
        _send_back(s, s.charges[source])
    if source != NONE and chance(s, _QUEUE_WAITING):
        queue_waiting(s, s.charges[source], FEW)
    if chance(s, _QUEUE_WAITING):
        queue_waiting(s, target, FEW)
    if line.follower != NONE:
        queue_insertion(s, s.lines[line.follower])
    return True


@inner
def _is_hopeless(s: Search, line: LineRow, pieces: int, source: int, target: ChargeRow, exchanged: int) -> bool:
    """A delta estimate, before anything is edited, of whether a transfer costs more than is allowed."""
    spare = s.context.allowed
    if source == NONE:
        spare += (
            saving(s, line, pieces) + s.constants.split - pieces * piece_cost(s, line, target.end, target.set_point)
        )
    else:
        origin = s.charges[source]
        if _is_critical(s, line, origin) and chance(s, _TRY_IF_CRITICAL):
            return False
        spare += s.constants.split * (line.places > 1) - pieces * piece_delta(s, line, origin, target)
        if exchanged != NONE:
            part = s.parts[exchanged]
            spare -= part.pieces * piece_delta(s, s.lines[part.line], target, origin)
    if spare < 0:
        return True
    minutes = minutes_with(s, line, target)
    if minutes > target.minutes or line.ready > target.loaded:
        return stretch_cost(s, line, target, Demand(pieces, line.ready, NEVER), minutes, spare) > spare
    return False


@inner
def _is_critical(s: Search, line: LineRow, charge: ChargeRow) -> bool:
    """Whether without the line the charge might run sooner, or for less long, or not at all."""
    return hold_of(line) >= hold_of(charge) or line.ready == charge.loaded > 0


@inner
def _make_way(s: Search, line: LineRow, pieces: int, charge: ChargeRow, at: int) -> bool:
    """Eject the part `at`, or enough of it, and more if need be."""
    volume = s.furnaces[charge.furnace].volume
    for _ in range(_MOST_EXCHANGED):
        other, count = s.lines[s.parts[at].line], s.parts[at].pieces
        if count > 1 and not other.together and coin(s):
            spare_grams = charge.room - charge.grams - pieces * line.grams + count * other.grams
            spare_volume = volume - charge.volume - pieces * line.volume + count * other.volume
            count -= pieces_that_fit(other, count - 1, spare_grams, spare_volume)
        eject(s, other, charge, count)
        if not suits(s, line, charge):
            eject_incompatible(s, line, charge)
        if room_for(s, line, charge, pieces) == pieces:
            return True
        at = part_of_charge(s, charge)
        if at == NONE:
            break
    return False


@inner
def _send_back(s: Search, source: ChargeRow) -> None:
    """Give the ejected lines the room that has come free."""
    left = 0
    for at in range(s.context.pending):
        line = s.lines[s.pending[at]]
        if not suits(s, line, source) and source.stale:
            recompute_limits(s, source)
        pieces = room_for(s, line, source, s.waiting[line.index])
        if pieces and suits(s, line, source) and has_space(s):
            put(s, line, source, pieces)
        if s.waiting[line.index] or line.routed:
            s.pending[left] = line.index
            left += 1
        else:
            line.pending = 0
    s.context.pending = left


@inner
def ruin_charges(s: Search) -> bool:
    """Eject lines from a charge or two, for `recreate` to insert again."""
    at = any_part(s)
    if at == NONE:
        return False
    ruin(s, s.charges[s.parts[at].charge], below(s, 2), 1.0 if chance(s, _EMPTY) else _MOST_THINNED * uniform(s))
    if chance(s, _RETIME_FIRST):
        update(s)
    return True


@inner
def reinsert(s: Search) -> bool:
    """Insert anew a line that waits or is late, by ejection if need be."""
    line = high_regret_line(s)
    place = part_of_line(s, line)
    if not line.usable or (place != NONE and s.charges[s.parts[place].charge].pinned):
        return False
    if place != NONE:
        eject(s, line, s.charges[s.parts[place].charge], s.parts[place].pieces)
    queue_insertion(s, line)
    if coin(s):
        _clear_way(s, line, NEVER if place == NONE else line.due + DAY)
    s.context.ejections += _EXTRA_EJECTIONS
    s.context.local = False
    return True


@inner
def _clear_way(s: Search, line: LineRow, loaded_by: float) -> None:
    """From a few charges that could take a line, eject the lines that are less pressing, and some of the others."""
    list_same_kind(s, line.kind)
    count, left, share = s.context.same_kind, 1 + below(s, _MOST_CLEARED), uniform(s) ** 2
    first = below(s, count)
    for turn in range(count):
        charge = s.charges[s.same_kind[(first + turn) % count]]
        if not left or line.ready >= charge.end or charge.loaded >= loaded_by or not s.fits[line.index, charge.furnace]:
            continue
        if not suits(s, line, charge):
            if not chance(s, _FORCE):
                continue
            eject_incompatible(s, line, charge)
        at, left = s.first_part[charge.index], left - 1
        while at != NONE:
            part = s.parts[at]
            other, at = s.lines[part.line], part.next
            if other.left_due < line.left_due or other.due > max(line.due, charge.end) + _CAN_WAIT or chance(s, share):
                eject(s, other, charge, part.pieces)
        queue_waiting(s, charge, FEW)
