"""Moves that choose when programmes start, for the sake of cheap hours. They leave the loads as they are.

A row is a few drafts that run one after the other. The hole that it goes into lies between two charges that stay.
"""

import math

from htcp_engine.search.anneal.bill import energy_cost, next_bend
from htcp_engine.search.anneal.draws import below, chance, coin
from htcp_engine.search.anneal.journal import link, mark_edited, save, start_of, unlink
from htcp_engine.search.anneal.loads import lateness, may_run
from htcp_engine.search.anneal.state import BEFORE_MOVE, DAY, NEVER, NONE, ChargeRow, Search
from htcp_engine.search.anneal.timing import changeover_before, earliest, last_before, retime
from htcp_engine.search.jit.compiled import inner

_HOUR = 60
_TRIES = 8
_MOST_BENDS = 32  # that one look for the cheapest start goes through
_LONGEST_ROW = 4
_MOST_PULLED = 12  # charges
_MOST_REACH_H = 8  # either side of the time that a row is aimed at
_MOST_RIVALS = 8  # that are drawn, to swap with the one whose length is nearest

# Chances.
_STAY = 0.85
_NO_PUSH = 0.3
_A_ROW = 0.2
_NEXT_TO_ANOTHER = 0.6


@inner
def _any_draft(s: Search) -> int:
    for _ in range(_TRIES):
        slot = len(s.furnaces) + below(s, s.totals.slots - len(s.furnaces))
        if slot < s.totals.slots and s.charges[slot].kind != NONE:
            return slot
    return NONE


@inner
def _length(charge: ChargeRow) -> int:
    return charge.minutes - charge.sooner


@inner
def _hole(s: Search, previous: ChargeRow, following: ChargeRow, first: ChargeRow, last: ChargeRow) -> tuple[int, int]:
    """From when a row may be loaded, and by when it must end to delay no other charge."""
    opens = max(previous.free_at + s.changeovers[previous.family, first.family].minutes, first.ready, first.load_from)
    if following.index == following.furnace:
        return opens, NEVER
    return opens, following.loaded - s.changeovers[last.family, following.family].minutes


@inner
def _row_cost(s: Search, charge: ChargeRow, count: int, furnace: int, opens: int, start: int) -> tuple[float, int]:
    """An estimate of its energy and lateness if it started then, and its end."""
    cost, row = 0.0, s.furnaces[furnace]
    for _ in range(count):
        minutes = _length(charge)
        loaded, end = earliest(s, furnace, s.kinds[charge.kind].furnace_cooled, minutes, 0, opens, start + minutes)
        if loaded >= s.constants.horizon:
            return math.inf, end
        cost += energy_cost(s, charge, row, end - minutes, minutes) + lateness(s, charge, end)
        opens, start, charge = end, end, s.charges[charge.next]
    return cost, start


@inner
def _cheapest_start(
    s: Search, first: ChargeRow, count: int, minutes: int, furnace: int, opens: int, closes: int, low: int, high: int
) -> tuple[int, float]:
    """From `low` to `high`, for a row of so many minutes that stays in its hole. Of two as cheap, the earlier."""
    best, least, row = low, math.inf, s.furnaces[furnace]
    start, high = low, min(high, s.constants.last_timer)
    for _ in range(_MOST_BENDS):
        cost, end = _row_cost(s, first, count, furnace, opens, start)
        if end > closes and start > low:
            break
        if cost < least - s.constants.least_saving:
            best, least = start, cost
        if start >= high:
            break
        start = min(max(next_bend(s, first, row, start, minutes), end - minutes), high)
    return best, least


@inner
def _start_in_hole(
    s: Search, first: ChargeRow, last: ChargeRow, count: int, previous: ChargeRow, following: ChargeRow, near: int
) -> tuple[int, float]:
    """A cheap start for a row, and its cost. One that is too long for the hole juts out at either end."""
    furnace, minutes = previous.furnace, last.end - start_of(first)
    opens, closes = _hole(s, previous, following, first, last)
    if not s.furnaces[furnace].has_timer:
        return opens, _row_cost(s, first, count, furnace, opens, opens)[0]
    if opens + minutes > closes:
        start = opens if previous.pinned or coin(s) else max(0, closes - minutes)
        return start, _row_cost(s, first, count, furnace, min(start, opens), start)[0]
    reach = _HOUR * (1 + below(s, _MOST_REACH_H))
    near = min(max(near, opens), closes - minutes)
    low = max(opens, min(near - reach, s.constants.last_timer))
    return _cheapest_start(s, first, count, minutes, furnace, opens, closes, low, min(closes - minutes, near + reach))


@inner
def _set_timer(s: Search, charge: ChargeRow, start: int) -> None:
    """The drafts ahead of it start earlier, as far as they are in its way."""
    while True:
        mark_edited(s, charge)
        charge.timer, charge.end_from = min(max(0, start), s.constants.last_timer), 0
        previous = s.charges[charge.previous]
        excess = previous.end + changeover_before(s, charge) - start
        if previous.pinned or excess <= 0:
            return
        charge, start = previous, start_of(previous) - excess


@inner
def _leave_behind(s: Search, charge: ChargeRow) -> None:
    """The drafts right behind a charge that is about to go stay where they are, or else close up."""
    stay = chance(s, _STAY)
    for _ in range(1 if stay else _MOST_PULLED):
        following = s.charges[charge.next]
        if following.pinned or following.loaded > charge.end + changeover_before(s, following):
            return
        mark_edited(s, following)
        following.timer = min(start_of(following), s.constants.last_timer) if stay else 0
        charge = following


@inner
def shift_start(s: Search) -> bool:
    """Start a draft at another time: at once, at its cheapest between its neighbours, or by pushing them."""
    slot = _any_draft(s)
    if slot == NONE or not s.furnaces[s.charges[slot].furnace].has_timer:
        return False
    charge = s.charges[slot]
    old, previous, following = start_of(charge), s.charges[charge.previous], s.charges[charge.next]
    if chance(s, _NO_PUSH):
        start = 0 if coin(s) else _start_in_hole(s, charge, charge, 1, previous, following, old)[0]
        start = start or _hole(s, previous, following, charge, charge)[0]
    elif coin(s):
        start = old + _HOUR * (1 + below(s, 1 + below(s, 4))) * (1 if coin(s) else -1)
    else:
        reach = 1 + below(s, DAY)
        near = max(0, old - reach + below(s, 2 * reach))
        start = next_bend(s, charge, s.furnaces[charge.furnace], near, _length(charge))
    if start == old:
        return False
    if start < old:
        _leave_behind(s, charge)
    _set_timer(s, charge, start)
    return True


@inner
def change_turns(s: Search) -> bool:
    """Let a draft run ahead of the one before it, from the time at which that one started."""
    slot = _any_draft(s)
    if slot == NONE or s.charges[s.charges[slot].previous].pinned:
        return False
    charge = s.charges[slot]
    ahead = s.charges[charge.previous]
    start, end = start_of(ahead), charge.end
    unlink(s, charge)
    _put_row(s, charge, 1, s.charges[ahead.previous], start)
    ahead.timer, ahead.end_from = min(end - _length(ahead), s.constants.last_timer), 0
    return True


@inner
def _row_from(s: Search, first: ChargeRow, minutes: int) -> tuple[int, int]:
    """The last slot and the size of a row with no idle time, which grows until it takes so long."""
    last, count = first, 1
    while count < _LONGEST_ROW and last.end - start_of(first) < minutes:
        following = s.charges[last.next]
        if following.pinned or following.loaded > last.end + changeover_before(s, following):
            break
        last, count = following, count + 1
    return last.index, count


@inner
def _cost_now(s: Search, charge: ChargeRow, count: int, furnace: int) -> float:
    """Of a row that is to go to this furnace. If it can't, no other place seems cheaper."""
    cost = 0.0
    for _ in range(count):
        if furnace != charge.furnace and not may_run(s, charge, furnace):
            return -math.inf
        cost += energy_cost(s, charge, s.furnaces[charge.furnace], start_of(charge), _length(charge))
        cost += lateness(s, charge, charge.end)
        charge = s.charges[charge.next]
    return cost


@inner
def _take_row(s: Search, first: ChargeRow, last: ChargeRow) -> None:
    """Its charges still point to one another, for `_put_row`."""
    _leave_behind(s, last)
    previous, following = s.charges[first.previous], s.charges[last.next]
    save(s, previous)
    mark_edited(s, following)
    previous.next, following.previous = following.index, previous.index


@inner
def _put_row(s: Search, first: ChargeRow, count: int, previous: ChargeRow, start: int) -> None:
    charge, end = first, start
    for _ in range(count):
        following = s.charges[charge.next]
        link(s, charge, previous)
        # A guess at its end spares the charges behind it being timed twice.
        end += _length(charge)
        charge.end, charge.free_at, charge.timer, charge.end_from = end, end, 0, 0
        previous, charge = charge, following
    _set_timer(s, first, start)


@inner
def move_row(s: Search) -> bool:
    """Run a row at any other time, in any furnace."""
    slot, furnace = _any_draft(s), below(s, len(s.furnaces))
    if slot == NONE:
        return False
    first = s.charges[slot]
    slot, count = _row_from(s, first, 2 * _length(first) if chance(s, _A_ROW) else 0)
    last, near, other = s.charges[slot], below(s, s.constants.last_timer + 1), _any_draft(s)
    if other != NONE and chance(s, _NEXT_TO_ANOTHER):
        before = coin(s)
        previous = s.charges[s.charges[other].previous if before else other]
        near = start_of(s.charges[other]) if before else previous.end
    else:
        previous = s.charges[last_before(s, furnace, near)]
    following = s.charges[previous.next]
    if previous.furnace == first.furnace and (following.index == first.index or first.end <= previous.end <= last.end):
        return False
    now = _cost_now(s, first, count, previous.furnace)
    if now == -math.inf:
        return False
    start, cost = _start_in_hole(s, first, last, count, previous, following, near)
    if cost - now > s.context.allowed:
        return False
    _take_row(s, first, last)
    _put_row(s, first, count, previous, start)
    return True


@inner
def swap_rows(s: Search) -> bool:
    """Let two rows that take about as long change places, however far apart they are."""
    slot = _any_draft(s)
    if slot == NONE:
        return False
    one, rival = s.charges[slot], NONE
    slot, count = _row_from(s, one, 2 * _length(one) if chance(s, _A_ROW) else 0)
    one_last, rival_last, rivals, nearest = s.charges[slot], NONE, 0, NEVER
    minutes = one_last.end - start_of(one)
    for _ in range(1 + below(s, _MOST_RIVALS)):
        slot = _any_draft(s)
        if slot != NONE:
            until, size = _row_from(s, s.charges[slot], minutes - _HOUR * below(s, 2))
            apart = abs(s.charges[until].end - start_of(s.charges[slot]) - minutes)
            if apart < nearest and (apart or size != count or coin(s)):
                rival, rival_last, rivals, nearest = slot, until, size, apart
    if rival == NONE:
        return False
    other, other_last = s.charges[rival], s.charges[rival_last]
    before_one, before_other = s.charges[one.previous], s.charges[other.previous]
    if one.furnace == other.furnace and before_other.end <= one_last.end and before_one.end <= other_last.end:
        return False  # they overlap or touch
    now = _cost_now(s, one, count, other.furnace) + _cost_now(s, other, rivals, one.furnace)
    if now == -math.inf:
        return False
    start, cost = _start_in_hole(s, one, one_last, count, before_other, s.charges[other_last.next], start_of(other))
    back, more = _start_in_hole(s, other, other_last, rivals, before_one, s.charges[one_last.next], start_of(one))
    if cost + more - now > s.context.allowed:
        return False
    _take_row(s, one, one_last)
    _take_row(s, other, other_last)
    _put_row(s, one, count, before_other, start)
    _put_row(s, other, rivals, before_one, back)
    return True


@inner
def seek_cheap_hours(s: Search) -> None:
    """Start each draft that a move has given a new place at its cheapest within a day, without delaying the next."""
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        old, charge = s.saved[at], s.charges[s.saved[at].index]
        is_new = old.kind == NONE or old.previous != charge.previous or old.minutes != charge.minutes
        if charge.kind != NONE and is_new and s.furnaces[charge.furnace].has_timer:
            minutes = _length(charge)
            opens, closes = _hole(s, s.charges[charge.previous], s.charges[charge.next], charge, charge)
            if opens + minutes < closes:
                low = max(opens, start_of(charge) - DAY // 2)
                high = min(closes - minutes, low + DAY)
                start, _ = _cheapest_start(s, charge, 1, minutes, charge.furnace, opens, closes, low, high)
                charge.timer = min(start, s.constants.last_timer)
                retime(s, charge)
