"""Relocate and swap, on the sequences of charges. Each returns whether its edit is worth finishing."""

from htcp_engine.search.anneal.candidates import SEVERAL, queue_waiting
from htcp_engine.search.anneal.draws import below, chance, coin
from htcp_engine.search.anneal.journal import eject, link, queue_insertion, unlink
from htcp_engine.search.anneal.loads import recompute_limits
from htcp_engine.search.anneal.ruin import all_or_half, attract, eject_unready, ruin
from htcp_engine.search.anneal.selection import any_draft, furnace_for, nearby_slot, part_of_charge
from htcp_engine.search.anneal.state import NONE, ChargeRow, Search
from htcp_engine.search.anneal.timing import last_before, update
from htcp_engine.search.jit.compiled import inner

# Chances.
_ANY_FURNACE = 0.4
_A_ROW = 0.3  # of charges moves together
_REPACK = 0.6


@inner
def relocate(s: Search) -> bool:
    """Run a charge, or a few in a row, at another place."""
    slot = any_draft(s)
    if slot == NONE:
        return False
    charge = s.charges[slot]
    previous = s.charges[_elsewhere(s, charge)]
    if previous.index == charge.previous:
        previous = s.charges[previous.previous]
    if previous.index in (charge.index, charge.previous):
        return False
    first, moved = previous, 0
    for _ in range(2 + below(s, len(s.picked) - 1) if chance(s, _A_ROW) else 1):
        following = s.charges[charge.next]
        if charge.pinned or charge.index == first.index or charge.previous == previous.index:
            break
        unlink(s, charge)
        link(s, charge, previous)
        s.picked[moved] = charge.index
        previous, charge, moved = charge, following, moved + 1
    _adapt(s, moved)
    return True


@inner
def swap(s: Search) -> bool:
    """Let two charges change places."""
    slot = any_draft(s)
    if slot == NONE:
        return False
    one = s.charges[slot]
    other = s.charges[_elsewhere(s, one)]
    if other.pinned or other.index == one.index or not s.room[other.kind, one.furnace]:
        return False
    if other.next == one.index:
        one, other = other, one
    previous = s.charges[one.previous]
    unlink(s, one)
    link(s, one, other)
    unlink(s, other)
    link(s, other, previous)
    s.picked[0], s.picked[1] = one.index, other.index
    _adapt(s, 2)
    return True


@inner
def _elsewhere(s: Search, charge: ChargeRow) -> int:
    """A slot near the charge in time, on its own furnace or on another that one of its lines may use."""
    furnace = charge.furnace
    if chance(s, _ANY_FURNACE):
        furnace = furnace_for(s, s.lines[s.parts[s.first_part[charge.index]].line])
    if furnace == charge.furnace or furnace == NONE:
        return nearby_slot(s, charge)
    slot = last_before(s, furnace, charge.end)
    return nearby_slot(s, s.charges[slot]) if coin(s) else slot


@inner
def _adapt(s: Search, moved: int) -> None:
    """Fit the contents of the picked charges to their new furnaces and times."""
    punctual, repack = coin(s), chance(s, _REPACK)
    for at in range(moved):
        charge = s.charges[s.picked[at]]
        charge.end_from = charge.timer = 0
        if charge.stale:
            _fit_furnace(s, charge)
        if punctual:
            eject_unready(s, charge, s.charges[charge.previous].free_at + below(s, charge.minutes + 1))
    update(s)
    for at in range(moved):
        charge = s.charges[s.picked[at]]
        if charge.kind != NONE and charge.routed:
            _queue_followers(s, charge)
        if charge.kind != NONE and repack:
            _repack(s, charge)


@inner
def _repack(s: Search, charge: ChargeRow) -> None:
    if coin(s):
        ruin(s, charge, 1 + below(s, 2), all_or_half(s))
    else:
        attract(s, charge, 0.0)
        ruin(s, charge, 0, 1.0)


@inner
def _fit_furnace(s: Search, charge: ChargeRow) -> None:
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        at = part.next
        if not s.fits[part.line, charge.furnace]:
            eject(s, s.lines[part.line], charge, part.pieces)
    recompute_limits(s, charge)
    while charge.grams > charge.room or charge.volume > s.furnaces[charge.furnace].volume or charge.low > charge.high:
        at = part_of_charge(s, charge)
        if at == NONE:
            break
        eject(s, s.lines[s.parts[at].line], charge, s.parts[at].pieces)
        recompute_limits(s, charge)
    queue_waiting(s, charge, SEVERAL)


@inner
def _queue_followers(s: Search, charge: ChargeRow) -> None:
    at = s.first_part[charge.index]
    while at != NONE:
        follower, at = s.lines[s.parts[at].line].follower, s.parts[at].next
        if follower != NONE:
            queue_insertion(s, s.lines[follower])
