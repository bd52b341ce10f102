"""Moves on pieces. Each returns whether it has made an edit that is worth finishing."""

from htcp_engine.search.anneal.journal import eject, has_space, take, touch, want_place
from htcp_engine.search.anneal.loads import band, minutes_with, pieces_that_fit, put, room_for, suits, survey
from htcp_engine.search.anneal.native import inner
from htcp_engine.search.anneal.picks import (
    any_part,
    below,
    chance,
    charge_like,
    line_like,
    part_of_charge,
    part_of_line,
)
from htcp_engine.search.anneal.refill import invite, piece_cost, stretch_cost
from htcp_engine.search.anneal.state import NEVER, NONE, Charge, Line, Search
from htcp_engine.search.anneal.timing import update


@inner
def shift(s: Search) -> bool:
    """Move pieces of a line to another charge, in exchange for others if there is no room."""
    at = any_part(s)
    if at == NONE or not has_space(s):
        return False
    target, other = s.charges[s.parts[at].charge], s.lines[s.parts[at].line]
    line = s.lines[line_like(s, other)]
    place = part_of_line(s, line)
    source = NONE if place == NONE else s.parts[place].charge
    if s.desk.focus and source != NONE and not s.charges[source].pinned and chance(s, 0.5):
        at, line, place, source, target, other = place, other, at, target.index, s.charges[source], line
    if source == target.index or not s.fits[line.index, target.furnace]:
        return False
    if source != NONE and s.charges[source].pinned:
        return False
    if line.ready > target.end + target.minutes and chance(s, s.k[11]):
        return False
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    if wanted > 1 and not line.together and chance(s, s.k[12]):
        wanted = 1 + below(s, wanted)
    welcome = suits(s, line, target)
    if not welcome and chance(s, s.k[13]):
        return False
    pieces = room_for(s, line, target, wanted) if welcome else 0
    plain = (pieces == wanted and chance(s, s.k[14])) or (0 < pieces < wanted and chance(s, s.k[15]))
    if chance(s, s.k[27]) and _is_hopeless(s, line, pieces if plain else wanted, source, target, NONE if plain else at):
        return False
    if plain:
        if source != NONE:
            take(s, line, s.charges[source], pieces)
    else:
        pieces = pieces_that_fit(line, wanted, target.room, s.furnaces[target.furnace].volume)
        if not pieces or other.index == line.index:
            return False
        if source != NONE:
            take(s, line, s.charges[source], pieces)
        if not _make_way(s, line, pieces, target, at):
            return False
    put(s, line, target, pieces)
    if source != NONE:
        if s.desk.pending and chance(s, s.k[16]):
            _send_back(s, s.charges[source])
        if chance(s, s.k[17]):
            invite(s, s.charges[source], 3)
    if chance(s, s.k[18]):
        invite(s, target, 3)
    _want_neighbours(s, line)
    return True


@inner
def _is_hopeless(s: Search, line: Line, pieces: int, source: int, target: Charge, exchanged: int) -> bool:
    """A quick guess, before anything is edited, at whether a shift costs more than is allowed."""
    cost = pieces * piece_cost(s, line, target.end, target.set_point) - s.desk.allowed
    if source == NONE:
        cost -= pieces * (line.worth + s.shop.unused_per_gram * line.grams) + line.left_due + s.shop.split
    else:
        origin = s.charges[source]
        if _sets_pace(s, line, origin) and chance(s, s.k[28]):
            return False
        cost -= pieces * piece_cost(s, line, origin.end, origin.set_point) + s.shop.split * (line.places > 1)
        if exchanged != NONE:
            other, count = s.lines[s.parts[exchanged].line], s.parts[exchanged].pieces
            change = piece_cost(s, other, origin.end, origin.set_point) - piece_cost(
                s, other, target.end, target.set_point
            )
            cost += count * change
    if cost > 0:
        return True
    minutes = minutes_with(s, line, target)
    if minutes > target.minutes or line.ready > target.loaded:
        return stretch_cost(s, line, target, pieces, minutes, line.ready, NEVER, 1e-9 - cost) > -cost
    return False


@inner
def _sets_pace(s: Search, line: Line, charge: Charge) -> bool:
    """Whether the charge might run sooner or for less long without the line, or not at all."""
    alone = s.parts[s.first_part[charge.index]].next == NONE
    return alone or line.hold >= charge.hold or line.ready == charge.loaded > 0


@inner
def _want_neighbours(s: Search, line: Line) -> None:
    if line.follower != NONE:
        want_place(s, s.lines[line.follower])


@inner
def _make_way(s: Search, line: Line, pieces: int, charge: Charge, at: int) -> bool:
    """Eject the part `at`, or enough of it, and more if need be."""
    volume = s.furnaces[charge.furnace].volume
    for _ in range(4):
        other, count = s.lines[s.parts[at].line], s.parts[at].pieces
        if count > 1 and not other.together and chance(s, s.k[19]):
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
def eject_misfits(s: Search, line: Line, charge: Charge) -> None:
    """Eject whatever may not be in this charge with this line."""
    furnace = s.furnaces[charge.furnace]
    low, high = band(line, furnace)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        other, at = s.lines[part.line], part.next
        other_low, other_high = band(other, furnace)
        apart = other_low > high or low > other_high or other.hold > line.hold_max or line.hold > other.hold_max
        if other.index != line.index and (apart or not s.fits[other.index, charge.furnace]):
            eject(s, other, charge, part.pieces)
    survey(s, charge)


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
def thin_out(s: Search, charge: Charge, share: float) -> None:
    """Eject about this share of a charge's lines."""
    touch(s, charge)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        at = part.next
        if chance(s, share):
            eject(s, s.lines[part.line], charge, part.pieces)


@inner
def stir(s: Search, charge: Charge, others: int, share: float) -> None:
    """Thin out a charge and some like it, and invite waiting lines to compete for the room."""
    thin_out(s, charge, share)
    invite(s, charge, int(s.k[20]))
    for _ in range(others):
        slot = charge_like(s, charge)
        if slot != NONE:
            thin_out(s, s.charges[slot], share)
            invite(s, s.charges[slot], int(s.k[20]))


@inner
def ruin(s: Search) -> bool:
    """Take lines out of a few charges, to be dealt again."""
    at = any_part(s)
    if at == NONE:
        return False
    share = 1.0 if chance(s, s.k[21]) else (1 + below(s, 10)) * s.k[22]
    stir(s, s.charges[s.parts[at].charge], below(s, int(s.k[23])), share)
    if chance(s, s.k[24]):
        update(s)
    return True
