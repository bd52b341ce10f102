"""Moves on pieces. Each returns whether it has made an edit that is worth finishing."""

from htcp_engine.search.anneal.dice import below, chance, coin, unit
from htcp_engine.search.anneal.guesses import piece_change, piece_cost, saving, stretch_cost
from htcp_engine.search.anneal.journal import eject, has_space, take, want_place
from htcp_engine.search.anneal.loads import hold_of, minutes_with, pieces_that_fit, put, room_for, suits, survey
from htcp_engine.search.anneal.options import FEW, gather, invite
from htcp_engine.search.anneal.picks import any_part, line_like, needy_line, part_of_charge, part_of_line
from htcp_engine.search.anneal.state import DAY, NEVER, NONE, Charge, Line, Search, Want
from htcp_engine.search.anneal.stirring import eject_misfits, stir
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.jit.compiled import inner

# Chances.
_SOME_PIECES = 0.1
_FORCE = 0.25  # a line into a charge that does not suit it
_NO_EXCHANGE = 0.8  # where all the pieces fit
_SPLIT = 0.4  # where some fit
_SEND_BACK = 0.8
_INVITE = 0.2
_TRUST_THE_GUESS = 0.9
_TRUST_IN_PACE = 0.3  # that a charge gains by losing the line that sets its pace
_EMPTY = 0.2
_RETIME_FIRST = 0.3

_MOST_EXCHANGED = 4  # lines
_MOST_THINNED = 0.6  # of a charge's lines, unless it is emptied
_MOST_CLEARED = 4  # charges
_EXTRA_BUMPS = 2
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
    if place != NONE and s.desk.focus and coin(s):
        line, place, beside = s.lines[s.parts[beside].line], beside, place
    source, target = NONE if place == NONE else s.parts[place].charge, s.charges[s.parts[beside].charge]
    if source == target.index or not s.fits[line.index, target.furnace] or line.ready > target.end + target.minutes:
        return False
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    if not line.together and chance(s, _SOME_PIECES):
        wanted = 1 + below(s, wanted)
    welcome = suits(s, line, target)
    if not welcome and not chance(s, _FORCE):
        return False
    pieces = room_for(s, line, target, wanted) if welcome else 0
    if pieces and chance(s, _NO_EXCHANGE if pieces == wanted else _SPLIT):
        return _transfer(s, line, pieces, source, target, NONE)
    pieces = pieces_that_fit(line, wanted, target.room, s.furnaces[target.furnace].volume)
    return pieces > 0 and s.parts[beside].line != line.index and _transfer(s, line, pieces, source, target, beside)


@inner
def _transfer(s: Search, line: Line, pieces: int, source: int, target: Charge, exchanged: int) -> bool:
    """From the charge `source`, or from waiting if that is NONE. The part `exchanged` makes way, unless it is NONE."""
    if chance(s, _TRUST_THE_GUESS) and _is_hopeless(s, line, pieces, source, target, exchanged):
        return False
    if source != NONE:
        take(s, line, s.charges[source], pieces)
    if exchanged != NONE and not _make_way(s, line, pieces, target, exchanged):
        return False
    put(s, line, target, pieces)
    if source != NONE and chance(s, _SEND_BACK):
        _send_back(s, s.charges[source])
    if source != NONE and chance(s, _INVITE):
        invite(s, s.charges[source], FEW)
    if chance(s, _INVITE):
        invite(s, target, FEW)
    if line.follower != NONE:
        want_place(s, s.lines[line.follower])
    return True


@inner
def _is_hopeless(s: Search, line: Line, pieces: int, source: int, target: Charge, exchanged: int) -> bool:
    """A quick guess, before anything is edited, at whether a transfer costs more than is allowed."""
    spare = s.desk.allowed
    if source == NONE:
        spare += saving(s, line, pieces) + s.shop.split - pieces * piece_cost(s, line, target.end, target.set_point)
    else:
        origin = s.charges[source]
        if _sets_pace(s, line, origin) and chance(s, _TRUST_IN_PACE):
            return False
        spare += s.shop.split * (line.places > 1) - pieces * piece_change(s, line, origin, target)
        if exchanged != NONE:
            part = s.parts[exchanged]
            spare -= part.pieces * piece_change(s, s.lines[part.line], target, origin)
    if spare < 0:
        return True
    minutes = minutes_with(s, line, target)
    if minutes > target.minutes or line.ready > target.loaded:
        return stretch_cost(s, line, target, Want(pieces, line.ready, NEVER), minutes, spare) > spare
    return False


@inner
def _sets_pace(s: Search, line: Line, charge: Charge) -> bool:
    """Whether without the line the charge might run sooner, or for less long, or not at all."""
    return hold_of(line) >= hold_of(charge) or line.ready == charge.loaded > 0


@inner
def _make_way(s: Search, line: Line, pieces: int, charge: Charge, at: int) -> bool:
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
            eject_misfits(s, line, charge)
        if room_for(s, line, charge, pieces) == pieces:
            return True
        at = part_of_charge(s, charge)
        if at == NONE:
            break
    return False


@inner
def _send_back(s: Search, source: Charge) -> None:
    """Give the ejected lines the room that has come free."""
    left = 0
    for at in range(s.desk.pending):
        line = s.lines[s.pending[at]]
        if not suits(s, line, source) and source.stale:
            survey(s, source)
        pieces = room_for(s, line, source, s.waiting[line.index])
        if pieces and suits(s, line, source) and has_space(s):
            put(s, line, source, pieces)
        if s.waiting[line.index] or line.routed:
            s.pending[left] = line.index
            left += 1
        else:
            line.pending = 0
    s.desk.pending = left


@inner
def ruin(s: Search) -> bool:
    """Take lines out of a charge or two, to be dealt again."""
    at = any_part(s)
    if at == NONE:
        return False
    stir(s, s.charges[s.parts[at].charge], below(s, 2), 1.0 if chance(s, _EMPTY) else _MOST_THINNED * unit(s))
    if chance(s, _RETIME_FIRST):
        update(s)
    return True


@inner
def hasten(s: Search) -> bool:
    """Place anew a line that waits or is late, in the place of others if need be."""
    line = needy_line(s)
    place = part_of_line(s, line)
    if not line.usable or (place != NONE and s.charges[s.parts[place].charge].pinned):
        return False
    if place != NONE:
        eject(s, line, s.charges[s.parts[place].charge], s.parts[place].pieces)
    want_place(s, line)
    if coin(s):
        _clear_way(s, line, NEVER if place == NONE else line.due + DAY)
    s.desk.bumps += _EXTRA_BUMPS
    s.desk.local = False
    return True


@inner
def _clear_way(s: Search, line: Line, loaded_by: float) -> None:
    """From a few charges that could take a line, eject the lines that are less pressing, and some of the others."""
    gather(s, line.kind)
    count, left, share = s.desk.kin, 1 + below(s, _MOST_CLEARED), unit(s) ** 2
    first = below(s, count)
    for turn in range(count):
        charge = s.charges[s.kin[(first + turn) % count]]
        if not left or line.ready >= charge.end or charge.loaded >= loaded_by or not s.fits[line.index, charge.furnace]:
            continue
        if not suits(s, line, charge):
            if not chance(s, _FORCE):
                continue
            eject_misfits(s, line, charge)
        at, left = s.first_part[charge.index], left - 1
        while at != NONE:
            part = s.parts[at]
            other, at = s.lines[part.line], part.next
            if other.left_due < line.left_due or other.due > max(line.due, charge.end) + _CAN_WAIT or chance(s, share):
                eject(s, other, charge, part.pieces)
        invite(s, charge, FEW)
