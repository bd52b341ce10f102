"""The annealing loop, and the only functions that Python calls."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.anneal.dice import chance, coin, unit
from htcp_engine.search.anneal.journal import begin, book, line_cost, rise, seat, touch, undo
from htcp_engine.search.anneal.loads import put, survey
from htcp_engine.search.anneal.moves import RELOCATE, RUIN, SHIFT, any_move, make
from htcp_engine.search.anneal.route_times import settle_routes
from htcp_engine.search.anneal.state import MOVE_MARK, NONE, POLISH_MARK, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.jit.compiled import by_reference, inner, kernel

_PIECE_WARMTH = 0.1  # moves on pieces run cooler: an order of charges can only be judged with good loads in it
_POLISH_MARGIN = 3  # temperatures: a move on charges that fails by less may be polished
_POLISH_TRIES = 20  # since the last one that made good a tenth of what it fails by
_POLISH_BY_RUIN = 0.2
_PARTS_PER_MOVE = 8  # that may be copied, to keep the best plan


@kernel(allocates=False)
def anneal(search: Search, moves: int, temperature: float, halt: NDArray[np.bool_]) -> int:
    """Try so many moves, or fewer if another thread sets `halt`. Returns how many."""
    s = by_reference(search)
    tried = since_record = 0
    while tried < moves and not (tried and halt[0]):
        _try_move(s, temperature)
        tried, since_record = tried + 1, since_record + 1
        if since_record * _PARTS_PER_MOVE > s.desk.parts and _record(s):
            since_record = 0
    _record(s)
    return tried


@inner
def _try_move(s: Search, temperature: float) -> None:
    """A move that makes one of the charges that are asked for stays, whatever it costs."""
    move, missing = any_move(s), _missing(s)
    allowed = -math.log(1 - unit(s)) * temperature * (_PIECE_WARMTH if move < RELOCATE else 1)
    margin = _POLISH_MARGIN * temperature if move >= RELOCATE and coin(s) else 0.0
    s.tally.saved = s.tally.shifts = 0
    if make(s, move, math.inf if missing else allowed + margin) and _missing(s) <= missing:
        if _missing(s) < missing or rise(s) <= allowed:
            return
        if rise(s) <= allowed + margin and _polish(s, rise(s) - allowed):
            return
    undo(s)


@inner
def _polish(s: Search, excess: float) -> bool:
    """A second chance for a move: whether better loads in the charges that it has changed make good its `excess`."""
    desk, missing = s.desk, _missing(s)
    for at in range(s.tally.saved):
        charge = s.charges[s.saved[at].index]
        changed = charge.dealt == desk.stamp or abs(charge.end - s.saved[at].end) > charge.minutes // 2
        if changed and charge.kind != NONE and desk.focus < len(s.focus):
            s.focus[desk.focus] = charge.index
            desk.focus += 1
    s.tallies[POLISH_MARK] = s.tallies[MOVE_MARK]
    tries = _POLISH_TRIES if desk.focus else 0
    while tries and excess > 0 and s.tally.saved + len(s.charges) <= len(s.saved):
        if make(s, RUIN if chance(s, _POLISH_BY_RUIN) else SHIFT, 0.0) and rise(s) < 0 and _missing(s) == missing:
            tries = _POLISH_TRIES if -rise(s) > excess / 10 else tries - 1
            excess += rise(s)
        else:
            tries -= 1
            undo(s)
    s.tallies[MOVE_MARK], desk.focus = s.tallies[POLISH_MARK], 0
    return excess <= 0


@inner
def _missing(s: Search) -> int:
    return max(0, s.shop.charges - s.tally.charges)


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
    return not s.tally.faults and settle_routes(s, 0) and _record(s)
