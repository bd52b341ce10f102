"""Insertion by ejection: an urgent line gets into a full charge in place of lines that can wait.

In a good plan the early charges are full, so plain insertion would never reach them. The ejected lines are queued
for insertion in turn, which makes an ejection chain.
"""

import math

from htcp_engine.search.anneal.draws import chance, uniform
from htcp_engine.search.anneal.estimates import cost_in, piece_cost
from htcp_engine.search.anneal.hearth import hearth_left, pieces_that_pack, share_of
from htcp_engine.search.anneal.journal import eject
from htcp_engine.search.anneal.loads import minutes_with, piece_lateness, suits
from htcp_engine.search.anneal.state import NONE, ChargeRow, Demand, LineRow, Search
from htcp_engine.search.jit.compiled import inner

_BLINK = 0.1  # the chance of skipping a better charge, as in greedy insertion with blinks
_RISK = 0.05  # the share of its prize that a line is taken to lose if it is ejected just before it is due


@inner
def make_room(s: Search, line: LineRow, demand: Demand, instead: int, least: float) -> int:
    """Eject lines that lose less by going later than this one gains, and return their charge; or NONE.

    Otherwise the line would go into the charge `instead`, or wait if that is NONE, at a cost of `least`.
    """
    if instead != NONE and least <= s.constants.split:
        return NONE
    best, cost = _best_full_charge(s, line, demand)
    gain = least - cost - s.constants.split
    if best == NONE or gain <= 0:
        return NONE
    charge, count = s.charges[best], 0
    later = _last_end(s) if instead == NONE else s.charges[instead].end
    grams = demand.pieces * line.grams - (charge.room - charge.grams)
    volume = demand.pieces * line.volume - (s.furnaces[charge.furnace].volume - charge.volume)
    hearth = _hearth_lacking(s, line, charge, demand.pieces) if s.constants.has_hearths else 0.0
    while grams > 0 or volume > 0 or hearth > 0:
        at = _cheapest_to_eject(s, line, charge, later, grams, volume, hearth, count) if count < len(s.picked) else NONE
        if at == NONE:
            return NONE
        other, pieces, point = s.lines[s.parts[at].line], s.parts[at].pieces, charge.set_point
        gain -= pieces * (piece_cost(s, other, later, point) - piece_cost(s, other, charge.end, point))
        if gain <= 0:
            return NONE
        grams, volume = grams - pieces * other.grams, volume - pieces * other.volume
        hearth -= pieces * share_of(s, other, charge)
        s.picked[count], count = at, count + 1
    s.context.ejections -= 1
    for at in range(count):
        part = s.parts[s.picked[at]]
        eject(s, s.lines[part.line], charge, part.pieces)
    return best


@inner
def _hearth_lacking(s: Search, line: LineRow, charge: ChargeRow, pieces: int) -> float:
    """The share of the hearth to clear for the pieces. Where the packer refuses them, it is anyone's guess."""
    needed = pieces * share_of(s, line, charge)
    if s.context.packs and pieces_that_pack(s, line, charge, pieces) < pieces:
        return needed * uniform(s)
    return needed - hearth_left(s, charge) if needed else 0.0


@inner
def _best_full_charge(s: Search, line: LineRow, demand: Demand) -> tuple[int, float]:
    """The cheapest charge that could take the pieces as it runs now, if it had room. Of two as cheap, the later."""
    best, least = NONE, math.inf
    for at in range(s.context.same_kind):
        charge = s.charges[s.same_kind[at]]
        if demand.load_from > charge.loaded or charge.end - charge.minutes > demand.start_by:
            continue
        if suits(s, line, charge) and minutes_with(s, line, charge) == charge.minutes:
            cost = demand.pieces * cost_in(s, line, charge, charge.end)
            better = cost < least or (cost == least and charge.end > s.charges[best].end)
            if better and demand.pieces * line.grams <= charge.room and not chance(s, _BLINK):
                best, least = charge.index, cost
    return best, least


@inner
def _last_end(s: Search) -> int:
    end = 0
    for at in range(s.context.same_kind):
        end = max(end, s.charges[s.same_kind[at]].end)
    return end


@inner
def _cheapest_to_eject(
    s: Search, line: LineRow, charge: ChargeRow, later: int, grams: int, volume: float, hearth: float, picked: int
) -> int:
    """The next part to make this much room: it loses little by ending `later`, and is of about the right size."""
    best, least, at = NONE, math.inf, s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        other, free = s.lines[part.line], part.line != line.index
        for place in range(picked):
            free &= s.picked[place] != at
        if free and other.due > charge.end:
            by_weight, by_volume = (
                other.grams / grams if grams > 0 else 0.0,
                other.volume / volume if volume > 0 else 0.0,
            )
            size = part.pieces * max(by_weight, by_volume, share_of(s, other, charge) / hearth if hearth > 0 else 0.0)
            risk = _RISK * other.prize * (0.5 + uniform(s)) * (charge.end + 1) / (other.due + 1)
            loss = part.pieces * (piece_lateness(other, later) + risk) * max(1 / (size + 1e-9), math.sqrt(size))
            if loss < least:
                best, least = at, loss
        at = part.next
    return best
