"""The annealing loop, and the only functions that Python calls."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.anneal.charge_moves import drop, open_one, relocate, shorten, swap
from htcp_engine.search.anneal.journal import begin, book, close_charge, line_cost, rise, touch, undo
from htcp_engine.search.anneal.loads import put, survey
from htcp_engine.search.anneal.native import by_reference, inner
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
        if since_record * 64 > s.desk.parts and _record(s):
            since_record = 0
    _record(s)
    return tried


@inner
def _try_move(s: Search, temperature: float) -> None:
    begin(s)
    missing, desk = _missing(s), s.desk
    draw, move = random_unit(s.random) * s.k[57], 0
    while draw > s.k[50 + move]:
        move += 1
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
    allowed = (
        -math.log(1 - random_unit(s.random)) * temperature * (s.k[67] if move == 0 else s.k[68] if move == 1 else 1)
    )
    s.stats[move, 0] += 1
    s.stats[move, 1] += made
    if made and _finish(s, slack, move > 0, math.inf if missing else allowed):
        s.stats[move, 2] += 1
        if _missing(s) < missing or (_missing(s) == missing and rise(s) <= allowed):
            s.stats[move, 3] += 1
            if abs(rise(s)) > temperature * 1e-3:
                s.stats[move, 4] += 1
                s.stats[move, 5] += max(0.0, -rise(s)) / temperature
            return
    undo(s)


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
    if s.shop.has_routes and rise(s) > allowed * s.k[69]:
        return False
    return not s.shop.has_routes or (settle_routes(s, int(s.k[70])) and not s.tally.faults)


@inner
def _drop_faulty(s: Search) -> bool:
    """Close the drafts that are too light, past the horizon or in the way of a pin."""
    dropped = False
    for at in range(s.tally.saved):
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
    best, cost, missing = s.best, s.tally.cost + s.tally.cost_error, _missing(s)
    if missing > best.missing or (missing == best.missing and cost >= best.cost - 1e-14 * abs(cost)):
        return False
    best.cost, best.missing, best.running_cost, best.charges, best.parts = cost, missing, 0.0, 0, 0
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
