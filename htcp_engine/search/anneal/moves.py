"""Makes one move: an edit, then recreate and repair until the plan is feasible again."""

import numpy as np

from htcp_engine.search.anneal.charge_moves import drop, open_one, shorten
from htcp_engine.search.anneal.draws import below, chance, coin, uniform
from htcp_engine.search.anneal.fitting import all_fit, draw_packing, is_worth_packing, thin_out_overfull
from htcp_engine.search.anneal.journal import begin, close_charge, cost_delta
from htcp_engine.search.anneal.near_miss import catch_up, cut, newly_missed
from htcp_engine.search.anneal.piece_moves import reinsert, ruin_charges, shift
from htcp_engine.search.anneal.recreate import recreate
from htcp_engine.search.anneal.route_times import settle_routes
from htcp_engine.search.anneal.routes import trim
from htcp_engine.search.anneal.sequence_moves import relocate, swap
from htcp_engine.search.anneal.state import BEFORE_MOVE, NEVER, NONE, Search
from htcp_engine.search.anneal.timer_moves import change_turns, move_row, seek_cheap_hours, shift_start, swap_rows
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.anneal.top_up import shortfall, top_up
from htcp_engine.search.jit.compiled import inner

# The first three move pieces, and the rest charges.
SHIFT, RUIN, REINSERT, RELOCATE, SWAP, OPEN, REPLACE, DROP, SHORTEN, CATCH_UP = range(10)
_SHARES = np.cumsum([50, 6, 6, 8, 8, 3, 3, 2, 6, 3])
_TIMER_SHARES = np.cumsum([15, 15, 22, 48])  # in the order of `make_timer_move`

# Chances; where there are two, for a shift and for any other move.
_LOCAL = 0.7
_MAY_OPEN = 0.2, 0.7
_MAY_EJECT = 0.5, 0.7
_FULL_PRICE = 0.65  # of a new charge, for the first line in it
_MAY_PULL = 0.3
_NO_SLACK = 0.4
_MAY_CUT = 0.6
_MAY_TOP_UP = 0.3
_MAY_SEEK_CHEAP_HOURS = 0.5

_MOST_EJECTIONS = 3, 10
_MOST_CUTS = 2
_MOST_REPAIRS = 3
_MOST_ROUTE_DELAY = 400  # minutes
_MOST_SLACK = 600
_ROUTE_ROUNDS = 8


@inner
def any_move(s: Search) -> int:
    draw, move = below(s, _SHARES[-1]), 0
    while draw >= _SHARES[move]:
        move += 1
    return move


@inner
def make(s: Search, move: int, allowed: float) -> bool:
    """False if it breaks a rule, and perhaps if it raises the cost by more than is `allowed`. Then undo it."""
    begin(s)
    s.context.allowed = allowed
    _draw_options(s, int(move != SHIFT))
    return _edit(s, move) and _finish(s, move != SHIFT)


@inner
def make_timer_move(s: Search, allowed: float) -> bool:
    """As `make`, for a move that only chooses where and when charges run."""
    begin(s)
    s.context.allowed, draw = allowed, below(s, _TIMER_SHARES[-1])
    if draw < _TIMER_SHARES[0]:
        made = shift_start(s)
    elif draw < _TIMER_SHARES[1]:
        made = change_turns(s)
    else:
        made = move_row(s) if draw < _TIMER_SHARES[2] else swap_rows(s)
    if made:
        update(s)
    return made and not s.totals.violations and cost_delta(s) <= allowed and all_fit(s) and _is_acceptable(s)


@inner
def _draw_options(s: Search, wide: int) -> None:
    """No one way of inserting lines suits every plan, so each move draws its own. `wide` is 0 for a shift, else 1."""
    context = s.context
    context.local, context.may_open = chance(s, _LOCAL), chance(s, _MAY_OPEN[wide])
    context.ejections = 1 + below(s, _MOST_EJECTIONS[wide]) if chance(s, _MAY_EJECT[wide]) else 0
    context.open_share = 1.0 if chance(s, _FULL_PRICE) else uniform(s)
    if s.constants.has_hearths:
        draw_packing(s, wide)
    if s.constants.has_routes:
        context.may_pull, context.route_delay = chance(s, _MAY_PULL), below(s, _MOST_ROUTE_DELAY)
        context.slack = 0 if chance(s, _NO_SLACK) else NEVER if coin(s) else below(s, _MOST_SLACK)


@inner
def _edit(s: Search, move: int) -> bool:
    if move == SHIFT:
        return shift(s)
    if move == RUIN:
        return ruin_charges(s)
    if move == REINSERT:
        return reinsert(s)
    if move == RELOCATE:
        return relocate(s)
    if move == SWAP:
        return swap(s)
    if move in (OPEN, REPLACE):
        return open_one(s, move == REPLACE)
    if move == DROP:
        return drop(s)
    return shorten(s) if move == SHORTEN else catch_up(s)


@inner
def _finish(s: Search, repair: bool) -> bool:
    """Insert what the move has queued, and time it all. With `repair`, infeasible charges are topped up or closed."""
    context, cuts = s.context, _MOST_CUTS if repair and chance(s, _MAY_CUT) else 0
    may_top_up = chance(s, _MAY_TOP_UP)
    for _ in range(_MOST_REPAIRS + cuts + may_top_up):
        if context.pending:
            recreate(s)
        if context.unchecked and not trim(s):
            return False
        update(s)
        if repair and s.constants.has_timers and not s.totals.violations and chance(s, _MAY_SEEK_CHEAP_HOURS):
            seek_cheap_hours(s)
        missed = newly_missed(s) if cuts and (s.totals.violations or cost_delta(s) > context.allowed) else NONE
        if missed != NONE:
            cuts -= 1
            if not cut(s, s.charges[missed]):
                return False
        elif not s.totals.violations:
            if s.constants.has_hearths and not is_worth_packing(s):
                return False
            if all_fit(s):
                return _is_acceptable(s)
            if not (repair and thin_out_overfull(s)):
                return False
        elif repair and may_top_up and _top_up_light(s):
            may_top_up = False
        elif repair and _drop_infeasible(s):
            context.may_open = False
        else:
            return False
    return False


@inner
def _is_acceptable(s: Search) -> bool:
    # The cost comes first: following the routes takes longer than all the rest, and seldom lowers it.
    if cost_delta(s) > s.context.allowed or NONE < s.constants.charges < s.totals.charges:
        return False
    return not s.constants.has_routes or (settle_routes(s, _ROUTE_ROUNDS) and not s.totals.violations)


@inner
def _top_up_light(s: Search) -> bool:
    """Whether any draft was too light."""
    found = False
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        if charge.bad_load and shortfall(s, charge) > 0:
            top_up(s, charge)
            found = True
    return found


@inner
def _drop_infeasible(s: Search) -> bool:
    """Close the drafts that are too light, past the horizon or in the way of a pinned charge."""
    dropped = False
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        if charge.bad_load or charge.bad_time:
            if charge.pinned:
                charge = s.charges[charge.previous]
            if not charge.pinned:
                close_charge(s, charge)
                dropped = True
    return dropped
