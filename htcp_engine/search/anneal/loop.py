"""The annealing loop, and the only functions that Python calls."""

import math

import numpy as np
from numpy.typing import NDArray

from htcp_engine.search.anneal.bill import energy_cost
from htcp_engine.search.anneal.draws import chance, coin, uniform
from htcp_engine.search.anneal.journal import (
    begin,
    cost_delta,
    line_cost,
    mark_edited,
    replace_cost,
    start_of,
    undo,
    update_waiting_list,
)
from htcp_engine.search.anneal.loads import put, recompute_limits
from htcp_engine.search.anneal.moves import RELOCATE, RUIN, SHIFT, any_move, make, make_timer_move
from htcp_engine.search.anneal.route_times import settle_routes
from htcp_engine.search.anneal.state import BEFORE_MOVE, BEFORE_POLISH, NONE, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.jit.compiled import by_reference, inner, kernel

_PIECE_TEMPERATURE = 0.1  # a factor: a sequence of charges can only be judged if they stay well packed
_POLISH_MARGIN = 3  # temperatures: a move on charges that fails by less may be polished
_POLISH_TRIES = 20  # in a row that each make good less than a tenth of the excess
_POLISH_BY_RUIN = 0.2
_TIMER_TRIES = 6  # they take about as long as one other move, and count as one
_PARTS_PER_MOVE = 8  # the incumbent is copied no more often than this many parts for each move


@kernel(allocates=False)
def anneal(search: Search, moves: int, temperature: float, halt: NDArray[np.bool_]) -> int:
    """Try so many moves, or fewer if another thread sets `halt`. Returns how many."""
    s = by_reference(search)
    tried = since_incumbent = 0
    while tried < moves and not (tried and halt[0]):
        if s.constants.has_timers and chance(s, s.constants.timer_share):
            _try_timer_moves(s, temperature)
        else:
            _try_move(s, temperature)
        tried, since_incumbent = tried + 1, since_incumbent + 1
        if since_incumbent * _PARTS_PER_MOVE > s.context.parts and update_incumbent(s):
            since_incumbent = 0
    update_incumbent(s)
    return tried


@inner
def _try_move(s: Search, temperature: float) -> None:
    """Metropolis acceptance, with the threshold drawn first so that a hopeless move can be abandoned early.

    While the plan has fewer charges than are asked for, a move that adds one is accepted whatever it costs.
    """
    move, missing = any_move(s), _missing(s)
    allowed = -math.log(1 - uniform(s)) * temperature * (_PIECE_TEMPERATURE if move < RELOCATE else 1)
    margin = _POLISH_MARGIN * temperature if move >= RELOCATE and coin(s) else 0.0
    s.totals.saved = s.totals.transfers = 0
    if make(s, move, math.inf if missing else allowed + margin) and _missing(s) <= missing:
        if _missing(s) < missing or cost_delta(s) <= allowed:
            return
        if cost_delta(s) <= allowed + margin and _polish(s, cost_delta(s) - allowed):
            return
    undo(s)


@inner
def _try_timer_moves(s: Search, temperature: float) -> None:
    for _ in range(_TIMER_TRIES):
        allowed = -math.log(1 - uniform(s)) * temperature
        s.totals.saved = s.totals.transfers = 0
        if not (make_timer_move(s, allowed) and cost_delta(s) <= allowed):
            undo(s)


@inner
def _polish(s: Search, excess: float) -> bool:
    """Descend with moves on pieces in the charges that a move has changed. True if that makes good its `excess`.

    A better sequence often looks worse until its charges have been repacked.
    """
    context, missing = s.context, _missing(s)
    for at in range(s.totals.saved):
        charge = s.charges[s.saved[at].index]
        changed = charge.repacked == context.stamp or abs(charge.end - s.saved[at].end) > charge.minutes // 2
        if changed and charge.kind != NONE and context.focus < len(s.focus):
            s.focus[context.focus] = charge.index
            context.focus += 1
    s.checkpoints[BEFORE_POLISH] = s.checkpoints[BEFORE_MOVE]
    tries = _POLISH_TRIES if context.focus else 0
    while tries and excess > 0 and s.totals.saved + len(s.charges) <= len(s.saved):
        if make(s, RUIN if chance(s, _POLISH_BY_RUIN) else SHIFT, 0.0) and cost_delta(s) < 0 and _missing(s) == missing:
            tries = _POLISH_TRIES if -cost_delta(s) > excess / 10 else tries - 1
            excess += cost_delta(s)
        else:
            tries -= 1
            undo(s)
    s.checkpoints[BEFORE_MOVE], context.focus = s.checkpoints[BEFORE_POLISH], 0
    return excess <= 0


@inner
def _missing(s: Search) -> int:
    return max(0, s.constants.charges - s.totals.charges)


@inner
def update_incumbent(s: Search) -> bool:
    """Copy the plan if it is the best so far."""
    best, totals, missing = s.best, s.totals, _missing(s)
    gain = (best.cost - totals.cost) + (best.cost_error - totals.cost_error)
    if missing > best.missing or (missing == best.missing and gain <= 0):
        return False
    best.cost, best.cost_error, best.missing = totals.cost, totals.cost_error, missing
    best.running_cost, best.timed_cost, best.charges, best.parts = 0.0, 0.0, 0, 0
    for furnace in range(len(s.furnaces)):
        charge = s.charges[s.charges[furnace].next]
        while charge.index != furnace:
            if not charge.pinned:
                s.best_charges[best.charges] = charge
                best.running_cost += charge.load_cost + charge.time_cost
                if s.furnaces[furnace].has_timer:
                    start = start_of(charge)
                    best.timed_cost += energy_cost(s, charge, s.furnaces[furnace], start, charge.end - start)
                at = s.first_part[charge.index]
                while at != NONE:
                    s.best_parts[best.parts] = s.parts[at]
                    best.parts, at = best.parts + 1, s.parts[at].next
                best.charges += 1
            charge = s.charges[charge.next]
    return True


@kernel(allocates=False)
def initialise(search: Search) -> bool:
    """Fill the charges of a new search with the parts in `best_parts`, and price it. False if it breaks a rule."""
    s = by_reference(search)
    begin(s)
    for index in range(len(s.lines)):
        replace_cost(s, 0.0, line_cost(s, s.lines[index]))
        update_waiting_list(s, s.lines[index])
    for slot in range(s.totals.slots):
        mark_edited(s, s.charges[slot])
        recompute_limits(s, s.charges[slot])
    for at in range(s.best.parts):
        part = s.best_parts[at]
        put(s, s.lines[part.line], s.charges[part.charge], part.pieces)
    update(s)
    return not s.totals.violations and settle_routes(s, 0) and update_incumbent(s)
