"""Moves that open, drop or shorten a charge. Each returns whether it has made an edit that is worth finishing."""

from htcp_engine.rules.formulas import sets_a_limit
from htcp_engine.search.anneal.candidates import FEW, queue_waiting
from htcp_engine.search.anneal.draws import below, chance, coin
from htcp_engine.search.anneal.journal import close_charge, eject, has_space, open_charge, queue_insertion, take
from htcp_engine.search.anneal.loads import (
    base_programme,
    hold_of,
    pieces_that_fit,
    programme_of,
    put,
    recompute_limits,
)
from htcp_engine.search.anneal.route_times import arrival_of
from htcp_engine.search.anneal.ruin import all_or_half, attract, eject_unready, ruin
from htcp_engine.search.anneal.selection import (
    any_draft,
    charge_like,
    furnace_for,
    high_regret_line,
    part_of_charge,
    part_of_line,
)
from htcp_engine.search.anneal.state import NONE, ChargeRow, LineRow, Search
from htcp_engine.search.anneal.timing import changeover_before, last_before, update
from htcp_engine.search.jit.compiled import inner

# Chances.
_DROP_ELSEWHERE = 0.4  # the charge that is replaced is not the one in the new one's place
_IN_TIME = 0.7  # a new charge runs before its line is due
_ONE_LATER = 0.3
_RUIN = 0.4
_STAY_SHORT = 0.7
_ATTRACT = 0.3
_SOME_PIECES = 0.15

_INDIFFERENT = 0.7  # the share of the lines that would cost the same in a charge, which it sometimes attracts as well
_LEAST_QUEUED, _MOST_QUEUED = 10, 74  # waiting lines, for a new charge


@inner
def open_one(s: Search, replace: bool) -> bool:
    """Start a charge round a line, perhaps in place of another."""
    line = high_regret_line(s)
    furnace, place = furnace_for(s, line), part_of_line(s, line)
    if furnace == NONE or not has_space(s) or (place != NONE and s.charges[s.parts[place].charge].pinned):
        return False
    source = s.charges[furnace if place == NONE else s.parts[place].charge]
    ready = line.ready if place == NONE else arrival_of(s, line, source)
    previous = s.charges[_place_for(s, line, furnace, ready)]
    dropped = previous.next if replace else NONE
    if chance(s, _DROP_ELSEWHERE) if replace else s.totals.charges == s.constants.charges:
        dropped = any_draft(s)
    slot = open_charge(s, line, previous)
    if slot == NONE or (dropped != NONE and s.charges[dropped].pinned):
        return False
    charge = s.charges[slot]
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    if not line.together and (chance(s, _SOME_PIECES) or s.totals.charges < s.constants.charges):
        wanted = 1 + below(s, wanted)
    pieces = pieces_that_fit(line, wanted, charge.room, s.furnaces[furnace].volume)
    if place != NONE:
        take(s, line, source, pieces)
        queue_waiting(s, source, FEW)
    recompute_limits(s, charge)
    put(s, line, charge, pieces)
    queue_insertion(s, line)
    charge.load_from = ready if line.has_before else 0
    if dropped != NONE:
        _drop(s, s.charges[dropped])
    update(s)
    if charge.loaded >= s.constants.horizon:
        return False
    _drop_overflow(s, s.charges[furnace])
    _fill(s, charge)
    return True


@inner
def _fill(s: Search, charge: ChargeRow) -> None:
    """Queue lines for a new charge: more, the smaller its first line."""
    attract(s, charge, 0.0 if coin(s) else _INDIFFERENT)
    queue_waiting(s, charge, min(_LEAST_QUEUED + charge.room // (charge.grams + 1), _MOST_QUEUED))
    if chance(s, _RUIN):
        ruin(s, charge, 1, 1.0)


@inner
def _place_for(s: Search, line: LineRow, furnace: int, ready: int) -> int:
    """The slot after which to run a new charge for a line: mostly between when it is ready and when it is due."""
    last = s.charges[s.charges[furnace].previous]
    if not last.free_at:
        return last.index
    until = min(last.free_at + last.minutes, s.constants.horizon)
    if ready < line.due < until and chance(s, _IN_TIME):
        until = int(line.due)
    slot = last_before(s, furnace, ready + below(s, max(1, until - ready)))
    return s.charges[slot].next if chance(s, _ONE_LATER) and slot != last.index else slot


@inner
def _drop_overflow(s: Search, head: ChargeRow) -> None:
    """Close the drafts that have been pushed past the horizon."""
    while s.charges[head.previous].bad_time and not s.charges[head.previous].pinned:
        close_charge(s, s.charges[head.previous])


@inner
def _drop(s: Search, charge: ChargeRow) -> None:
    slot = charge_like(s, charge) if coin(s) else NONE
    close_charge(s, charge)
    if slot != NONE:
        ruin(s, s.charges[slot], below(s, 3), all_or_half(s))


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
    free = s.charges[charge.previous].free_at + changeover_before(s, charge)
    if max(charge.ready, charge.load_from) > free and coin(s):
        eject_unready(s, charge, max(free, arrival_of(s, pivot, charge) - below(s, 2)))
    else:
        _eject_slow(s, charge, pivot)
    if not s.context.pending:
        return False
    if chance(s, _STAY_SHORT):
        s.context.closed_to = slot
    update(s)
    if charge.kind != NONE:
        if chance(s, _ATTRACT):
            attract(s, charge, 1 - _INDIFFERENT)
        ruin(s, charge, below(s, 2), 1 - all_or_half(s))
    return True


@inner
def _eject_slow(s: Search, charge: ChargeRow, pivot: LineRow) -> None:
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
