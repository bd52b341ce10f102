"""The annealing loop, and the only functions that Python calls."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.anneal.charge_moves import drop, open_one, relocate, shorten, swap
from htcp_engine.search.anneal.journal import begin, book, close_charge, line_cost, rise, seat, touch, undo
from htcp_engine.search.anneal.loads import put, survey
from htcp_engine.search.anneal.native import by_reference, inner, ticks
from htcp_engine.search.anneal.picks import below, chance
from htcp_engine.search.anneal.piece_moves import ruin, shift
from htcp_engine.search.anneal.refill import refill
from htcp_engine.search.anneal.routes import settle_routes, trim
from htcp_engine.search.anneal.state import NEVER, NONE, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.compiled import kernel, random_unit


@kernel(allocates=False)
def anneal(search: Search, moves: int, temperature: float, halt: NDArray[np.bool_]) -> int:
    """Try so many moves, or fewer if another thread sets `halt`. Returns how many."""
    s = by_reference(search)
    tried = since_record = 0
    while tried < moves and not (tried and halt[0]):
        _try_move(s, temperature)
        tried, since_record = tried + 1, since_record + 1
        # Copying a plan takes as long as several moves, so a large one is not copied at every step down.
        if since_record * 8 > s.desk.parts and _record(s):
            since_record = 0
    _record(s)
    return tried


@inner
def _try_move(s: Search, temperature: float) -> None:
    t0 = ticks()
    draw, move = random_unit(s.random) * s.k[57], 0
    while draw > s.k[50 + move]:
        move += 1
    warmth = s.k[67] if move == 0 else s.k[68] if move == 1 else 1.0
    allowed = -math.log(1 - random_unit(s.random)) * temperature * warmth
    missing = _missing(s)
    s.tally.saved = s.tally.shifts = 0
    margin = s.k[73] * temperature if move > 1 and chance(s, s.k[74]) else 0.0
    s.stats[move, 0] += 1
    kept = False
    if _make(s, move, math.inf if missing else allowed + margin):
        s.stats[move, 2] += 1
        if allowed < rise(s) <= allowed + margin:
            s.stats[move, 6] += ticks() - t0
            t0, move = ticks(), 8
            s.stats[move, 0] += 1
            _polish(s, allowed, temperature * s.k[76])
        kept = _missing(s) < missing or (_missing(s) == missing and rise(s) <= allowed)
    if kept:
        s.stats[move, 3] += 1
        if abs(rise(s)) > temperature * 1e-3:
            s.stats[move, 4] += 1
            s.stats[move, 5] += max(0.0, -rise(s)) / (temperature + 1e-9)
    else:
        undo(s)
    s.stats[move, 6] += ticks() - t0


@inner
def _polish(s: Search, allowed: float, temperature: float) -> None:
    """Give a move that has nearly paid a second chance, by moving pieces in and out of the charges it has changed."""
    desk, missing = s.desk, _missing(s)
    for at in range(s.tally.saved):
        old = s.saved[at]
        charge = s.charges[old.index]
        changed = charge.dealt == desk.stamp or abs(charge.end - old.end) > charge.minutes // 2
        if charge.kind != NONE and changed and desk.focus < len(s.focus):
            s.focus[desk.focus] = charge.index
            desk.focus += 1
    s.tallies[2] = s.tallies[1]
    excess = rise(s) - allowed
    patience = tries = int(s.k[75]) if desk.focus else 0
    while patience and excess > 0 and s.tally.saved + len(s.charges) <= len(s.saved):
        patience -= 1
        if _make(s, int(chance(s, s.k[77])), 0.0) and rise(s) < 0 and _missing(s) == missing:
            if -rise(s) > excess * s.k[78]:
                patience = tries
            excess += rise(s)
        else:
            undo(s)
    s.tallies[1] = s.tallies[2]
    desk.focus = 0


@inner
def _make(s: Search, move: int, allowed: float) -> bool:
    """Whether the move could be made within the rules. It may give up once it costs more than is `allowed`."""
    begin(s)
    desk = s.desk
    desk.allowed = allowed
    desk.bumps = (
        1 + below(s, int(s.k[92] if move > 1 else s.k[93])) if chance(s, s.k[90] if move > 1 else s.k[91]) else 0
    )
    desk.local = chance(s, s.k[79])
    desk.open_share = 1.0 if chance(s, s.k[60]) else random_unit(s.random)
    desk.may_open = chance(s, s.k[61] if move else s.k[62])
    slack = desk.route_delay = 0
    if s.shop.has_routes:
        desk.may_pull = chance(s, s.k[63])
        desk.route_delay = below(s, int(s.k[64]))
        slack = 0 if chance(s, s.k[65]) else NEVER if chance(s, s.k[66]) else below(s, 600)
    if move == 0:
        made = shift(s)
    elif move == 1:
        made = ruin(s)
    elif move == 2:
        made = relocate(s)
    elif move == 3:
        made = swap(s)
    elif move <= 5:
        made = open_one(s, move == 5)
    elif move == 6:
        made = drop(s)
    else:
        made = shorten(s)
    s.stats[move, 1] += made and not desk.focus
    return made and _finish(s, slack, move > 0, allowed)


@inner
def _missing(s: Search) -> int:
    return max(0, s.shop.charges - s.tally.charges)


@inner
def _finish(s: Search, slack: int, mend: bool, allowed: float) -> bool:
    """Place what the move has turned out, and bring the plan back within the rules. False if that fails."""
    for _ in range(3):
        if s.desk.pending:
            refill(s, slack)
        if s.desk.unchecked and not trim(s):
            return False
        update(s)
        if not s.tally.faults:
            break
        if not mend or not _drop_faulty(s):
            return False
        s.desk.may_open = False
    else:
        return False
    if s.shop.charges != NONE and s.tally.charges > s.shop.charges:
        return False
    if s.shop.has_routes and rise(s) > allowed * s.k[69] + s.k[88] and not chance(s, s.k[89]):
        return False
    return not s.shop.has_routes or (settle_routes(s, int(s.k[70])) and not s.tally.faults)


@inner
def _drop_faulty(s: Search) -> bool:
    """Close the drafts that are too light, past the horizon or in the way of a pin."""
    dropped = False
    for at in range(s.tallies[1].saved, s.tally.saved):
        charge = s.charges[s.saved[at].index]
        if charge.bad_load or charge.bad_time:
            if charge.pinned:
                charge = s.charges[charge.previous]
            if not charge.pinned:
                close_charge(s, charge)
                dropped = True
    return dropped


@inner
def _record(s: Search) -> bool:
    """Copy the plan if it is the best so far."""
    best, tally, missing = s.best, s.tally, _missing(s)
    gain = (best.cost - tally.cost) + (best.cost_error - tally.cost_error)
    if missing > best.missing or (missing == best.missing and gain <= 0):
        return False
    best.cost, best.cost_error, best.missing = tally.cost, tally.cost_error, missing
    best.running_cost, best.charges, best.parts = 0.0, 0, 0
    for furnace in range(len(s.furnaces)):
        charge = s.charges[s.charges[furnace].next]
        while charge.index != furnace:
            if not charge.pinned:
                s.best_charges[best.charges] = charge
                best.running_cost += charge.load_cost + charge.time_cost
                at = s.first_part[charge.index]
                while at != NONE:
                    s.best_parts[best.parts] = s.parts[at]
                    best.parts, at = best.parts + 1, s.parts[at].next
                best.charges += 1
            charge = s.charges[charge.next]
    return True


@kernel(allocates=False)
def take_up(search: Search) -> bool:
    """Fill the charges of a new search with the parts in `best_parts`, and price it. False if it breaks a rule."""
    s = by_reference(search)
    begin(s)
    for index in range(len(s.lines)):
        book(s, 0.0, line_cost(s, s.lines[index]))
        seat(s, s.lines[index])
    for slot in range(s.tally.slots):
        touch(s, s.charges[slot])
        survey(s, s.charges[slot])
    for at in range(s.best.parts):
        part = s.best_parts[at]
        put(s, s.lines[part.line], s.charges[part.charge], part.pieces)
    update(s)
    if s.tally.faults or not settle_routes(s, 0):
        return False
    return _record(s)
