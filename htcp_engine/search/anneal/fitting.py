"""The packer's word on a move. Most moves fail by their cost, so it is asked only about those that do not."""

import math

from htcp_engine.search.anneal.draws import chance, coin, uniform
from htcp_engine.search.anneal.hearth import is_packed, is_part_of_first_layout
from htcp_engine.search.anneal.journal import cost_delta, eject, has_journal
from htcp_engine.search.anneal.selection import part_of_charge
from htcp_engine.search.anneal.state import BEFORE_MOVE, NONE, ChargeRow, Search
from htcp_engine.search.jit.compiled import inner

_PACKS = 0.02, 0.2  # the chance, for a shift and for any other move
_MAY_THIN_OUT = 0.2
_LEAST_FILL, _MOST_FILL, _MOST_GROWTH = 0.45, 0.9, 0.2
_TEMPERATURE = 0.01  # for the sum of the squares of the fills
_ROUNDING = 1e-11  # of the cost


@inner
def draw_packing(s: Search, wide: int) -> None:
    """How this move judges the room on a hearth: see `hearth_left`."""
    context = s.context
    context.packs = chance(s, _PACKS[wide])
    context.hearth_fill = _LEAST_FILL + uniform(s) * (_MOST_FILL - _LEAST_FILL)
    context.hearth_growth = 1 + _MOST_GROWTH * uniform(s) ** 2


@inner
def is_worth_packing(s: Search) -> bool:
    """A move that leaves the cost as it was must tend to fill the fuller hearths, so that others can be emptied.

    That is Metropolis acceptance again, by Falkenauer's measure for bin packing: the sum of the squares of the fills.
    """
    if abs(cost_delta(s)) > _ROUNDING * s.totals.cost:
        return cost_delta(s) <= s.context.allowed
    gain = 0.0
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        gain += _squared_fill(s.charges[s.saved[at].index]) - _squared_fill(s.saved[at])
    return gain >= _TEMPERATURE * math.log(1 - uniform(s))


@inner
def _squared_fill(charge: ChargeRow) -> float:
    return 0.0 if charge.kind == NONE else charge.hearth**2


@inner
def all_fit(s: Search) -> bool:
    """Whether every charge that the move has changed can be laid out. No move may be kept without asking."""
    if not s.constants.has_hearths:
        return True
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        if _is_overfull(s, at):
            return False
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        charge.hearth_packed = charge.hearth
    return True


@inner
def thin_out_overfull(s: Search) -> bool:
    """Eject lines until the rest fit. From now on the move asks the packer as it inserts them."""
    if not chance(s, _MAY_THIN_OUT):  # it takes as long as many other moves
        return False
    s.context.packs = True
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        while _is_overfull(s, at):
            if not has_journal(s):
                return False
            part = s.parts[s.first_part[charge.index] if coin(s) else part_of_charge(s, charge)]  # the newest, or any
            eject(s, s.lines[part.line], charge, part.pieces)
    return True


@inner
def _is_overfull(s: Search, entry: int) -> bool:
    """Of the charge at this place in the journal."""
    charge = s.charges[s.saved[entry].index]
    if charge.kind == NONE or s.first_part[charge.index] == NONE or s.zones[charge.furnace, 0] == math.inf:
        return False
    if charge.repacked != s.context.stamp and charge.furnace == s.saved[entry].furnace:
        return False
    return not (is_part_of_first_layout(s, charge) or is_packed(s, charge, NONE, 0))
