"""Makes one move: the edit itself, and then whatever brings the plan back within the rules."""

import numpy as np

from htcp_engine.search.anneal.charge_moves import drop, open_one, shorten
from htcp_engine.search.anneal.dice import below, chance, coin, unit
from htcp_engine.search.anneal.journal import begin, close_charge, rise
from htcp_engine.search.anneal.near_miss import catch_up, cut, newly_missed
from htcp_engine.search.anneal.order_moves import relocate, swap
from htcp_engine.search.anneal.piece_moves import hasten, ruin, shift
from htcp_engine.search.anneal.refill import refill
from htcp_engine.search.anneal.route_times import settle_routes
from htcp_engine.search.anneal.routes import trim
from htcp_engine.search.anneal.state import MOVE_MARK, NEVER, NONE, Search
from htcp_engine.search.anneal.timing import update
from htcp_engine.search.jit.compiled import inner

# The first three move pieces, and the rest charges.
SHIFT, RUIN, HASTEN, RELOCATE, SWAP, OPEN, REPLACE, DROP, SHORTEN, CATCH_UP = range(10)
_SHARES = np.cumsum([50, 6, 6, 8, 8, 3, 3, 2, 6, 3])

# Chances; where there are two, for a shift and for any other move.
_LOCAL = 0.7
_MAY_OPEN = 0.2, 0.7
_MAY_BUMP = 0.5, 0.7
_FULL_PRICE = 0.65  # of a new charge, for the first line in it
_MAY_PULL = 0.3
_NO_SLACK = 0.4
_MAY_CUT = 0.6

_MOST_BUMPS = 3, 10
_MOST_CUTS = 2
_MOST_MENDS = 3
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
    s.desk.allowed = allowed
    _draw_manner(s, int(move != SHIFT))
    return _edit(s, move) and _finish(s, move != SHIFT)


@inner
def _draw_manner(s: Search, wide: int) -> None:
    """No one way of placing lines suits every plan, so each move draws its own."""
    desk = s.desk
    desk.local, desk.may_open = chance(s, _LOCAL), chance(s, _MAY_OPEN[wide])
    desk.bumps = 1 + below(s, _MOST_BUMPS[wide]) if chance(s, _MAY_BUMP[wide]) else 0
    desk.open_share = 1.0 if chance(s, _FULL_PRICE) else unit(s)
    if s.shop.has_routes:
        desk.may_pull, desk.route_delay = chance(s, _MAY_PULL), below(s, _MOST_ROUTE_DELAY)
        desk.slack = 0 if chance(s, _NO_SLACK) else NEVER if coin(s) else below(s, _MOST_SLACK)


@inner
def _edit(s: Search, move: int) -> bool:
    if move == SHIFT:
        return shift(s)
    if move == RUIN:
        return ruin(s)
    if move == HASTEN:
        return hasten(s)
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
def _finish(s: Search, mend: bool) -> bool:
    """Place what the move has turned out, and time it all. With `mend`, charges give way where that fails."""
    desk, cuts = s.desk, _MOST_CUTS if mend and chance(s, _MAY_CUT) else 0
    for _ in range(_MOST_MENDS + cuts):
        if desk.pending:
            refill(s)
        if desk.unchecked and not trim(s):
            return False
        update(s)
        missed = newly_missed(s) if cuts and (s.tally.faults or rise(s) > desk.allowed) else NONE
        if missed != NONE:
            cuts -= 1
            if not cut(s, s.charges[missed]):
                return False
        elif not s.tally.faults:
            return _is_acceptable(s)
        elif mend and _drop_faulty(s):
            desk.may_open = False
        else:
            return False
    return False


@inner
def _is_acceptable(s: Search) -> bool:
    # The cost comes first: following the routes takes longer than all the rest, and seldom lowers it.
    if rise(s) > s.desk.allowed or NONE < s.shop.charges < s.tally.charges:
        return False
    return not s.shop.has_routes or (settle_routes(s, _ROUTE_ROUNDS) and not s.tally.faults)


@inner
def _drop_faulty(s: Search) -> bool:
    """Close the drafts that are too light, past the horizon or in the way of a pin."""
    dropped = False
    for at in range(s.tallies[MOVE_MARK].saved, s.tally.saved):
        charge = s.charges[s.saved[at].index]
        if charge.bad_load or charge.bad_time:
            if charge.pinned:
                charge = s.charges[charge.previous]
            if not charge.pinned:
                close_charge(s, charge)
                dropped = True
    return dropped
