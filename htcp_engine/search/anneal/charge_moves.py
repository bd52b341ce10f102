"""Moves that open, drop or shorten a charge. Each returns whether it has made an edit that is worth finishing."""

from htcp_engine.rules.formulas import sets_a_limit
from htcp_engine.search.anneal.dice import below, chance, coin
from htcp_engine.search.anneal.journal import close_charge, eject, has_space, open_charge, take, want_place
from htcp_engine.search.anneal.loads import base_programme, hold_of, pieces_that_fit, programme_of, put, survey
from htcp_engine.search.anneal.options import FEW, invite
from htcp_engine.search.anneal.picks import (
    any_draft,
    charge_like,
    furnace_for,
    needy_line,
    part_of_charge,
    part_of_line,
)
from htcp_engine.search.anneal.route_times import arrival_of
from htcp_engine.search.anneal.state import NONE, Charge, Line, Search
from htcp_engine.search.anneal.stirring import all_or_half, attract, eject_unready, stir
from htcp_engine.search.anneal.timing import changeover_before, last_before, update
from htcp_engine.search.jit.compiled import inner

# Chances.
_DROP_ELSEWHERE = 0.4  # the charge that is replaced is not the one in the new one's place
_IN_TIME = 0.7  # a new charge runs before its line is due
_ONE_LATER = 0.3
_STIR = 0.4
_STAY_SHORT = 0.7
_ATTRACT = 0.3

_INDIFFERENT = 0.7  # the share of the lines that would cost the same in a charge, which it sometimes attracts as well
_LEAST_GUESTS, _MOST_GUESTS = 10, 74  # lines that are invited to a new charge


@inner
def open_one(s: Search, replace: bool) -> bool:
    """Start a charge round a line, perhaps in place of another."""
    line = needy_line(s)
    furnace, place = furnace_for(s, line), part_of_line(s, line)
    if furnace == NONE or not has_space(s) or (place != NONE and s.charges[s.parts[place].charge].pinned):
        return False
    source = s.charges[furnace if place == NONE else s.parts[place].charge]
    ready = line.ready if place == NONE else arrival_of(s, line, source)
    previous = s.charges[_place_for(s, line, furnace, ready)]
    doomed = previous.next if replace else NONE
    if chance(s, _DROP_ELSEWHERE) if replace else s.tally.charges == s.shop.charges:
        doomed = any_draft(s)
    slot = open_charge(s, line, previous)
    if slot == NONE or (doomed != NONE and s.charges[doomed].pinned):
        return False
    charge = s.charges[slot]
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    pieces = pieces_that_fit(line, wanted, charge.room, s.furnaces[furnace].volume)
    if place != NONE:
        take(s, line, source, pieces)
        invite(s, source, FEW)
    survey(s, charge)
    put(s, line, charge, pieces)
    want_place(s, line)
    charge.load_from = ready if line.has_before else 0
    if doomed != NONE:
        _drop(s, s.charges[doomed])
    update(s)
    if charge.loaded >= s.shop.horizon:
        return False
    _drop_overflow(s, s.charges[furnace])
    _fill(s, charge)
    return True


@inner
def _fill(s: Search, charge: Charge) -> None:
    """List lines for a new charge: more, the smaller its first line."""
    attract(s, charge, 0.0 if coin(s) else _INDIFFERENT)
    invite(s, charge, min(_LEAST_GUESTS + charge.room // (charge.grams + 1), _MOST_GUESTS))
    if chance(s, _STIR):
        stir(s, charge, 1, 1.0)


@inner
def _place_for(s: Search, line: Line, furnace: int, ready: int) -> int:
    """The slot after which to run a new charge for a line: mostly between when it is ready and when it is due."""
    last = s.charges[s.charges[furnace].previous]
    if not last.frees:
        return last.index
    until = min(last.frees + last.minutes, s.shop.horizon)
    if ready < line.due < until and chance(s, _IN_TIME):
        until = int(line.due)
    slot = last_before(s, furnace, ready + below(s, max(1, until - ready)))
    return s.charges[slot].next if chance(s, _ONE_LATER) and slot != last.index else slot


@inner
def _drop_overflow(s: Search, head: Charge) -> None:
    """Close the drafts that have been pushed past the horizon."""
    while s.charges[head.previous].bad_time and not s.charges[head.previous].pinned:
        close_charge(s, s.charges[head.previous])


@inner
def _drop(s: Search, charge: Charge) -> None:
    slot = charge_like(s, charge) if coin(s) else NONE
    close_charge(s, charge)
    if slot != NONE:
        stir(s, s.charges[slot], below(s, 3), all_or_half(s))


@inner
def drop(s: Search) -> bool:
    """Give up a charge, most often a light one."""
    one, other = any_draft(s), any_draft(s)
    if one == NONE or other == NONE:
        return False
    lighter = s.charges[one].grams / s.charges[one].room < s.charges[other].grams / s.charges[other].room
    _drop(s, s.charges[one if lighter else other])
    if coin(s):
        update(s)
    return True


@inner
def shorten(s: Search) -> bool:
    """Eject the lines that make a charge long or keep it waiting."""
    slot = any_draft(s)
    if slot == NONE:
        return False
    charge = s.charges[slot]
    pivot = s.lines[s.parts[part_of_charge(s, charge)].line]
    free = s.charges[charge.previous].frees + changeover_before(s, charge)
    if max(charge.ready, charge.load_from) > free and coin(s):
        eject_unready(s, charge, max(free, arrival_of(s, pivot, charge) - below(s, 2)))
    else:
        _eject_slow(s, charge, pivot)
    if not s.desk.pending:
        return False
    if chance(s, _STAY_SHORT):
        s.desk.closed_to = slot
    update(s)
    if charge.kind != NONE:
        if chance(s, _ATTRACT):
            attract(s, charge, 1 - _INDIFFERENT)
        stir(s, charge, below(s, 2), 1 - all_or_half(s))
    return True


@inner
def _eject_slow(s: Search, charge: Charge, pivot: Line) -> None:
    """Those with the longest hold, or a longer one than the pivot's; or those that slow it otherwise; or both."""
    programme, base = programme_of(charge), base_programme(s, charge.kind, charge.furnace)
    by_limit = sets_a_limit(programme, programme, base) and coin(s)
    by_hold, to_pivot = not by_limit or coin(s), coin(s)
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        line, at = s.lines[part.line], part.next
        long = hold_of(line) == programme.hold_h or (to_pivot and hold_of(line) > hold_of(pivot))
        if (by_hold and long) or (by_limit and sets_a_limit(programme_of(line), programme, base)):
            eject(s, line, charge, part.pieces)
