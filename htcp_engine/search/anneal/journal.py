"""The edits that moves are made of. Each is written down, so that a move can be undone."""

import math

from htcp_engine.search.anneal.state import MOVE_MARK, NONE, Charge, Line, Search
from htcp_engine.search.jit.compiled import inner


@inner
def begin(s: Search) -> None:
    """Start a move from a plan that keeps the rules. It adds to the journal."""
    desk = s.desk
    desk.stamp += 1
    desk.edited = desk.pending = desk.unchecked = desk.queued = desk.retimed = 0
    desk.closed_to = NONE
    # Keep the error below the cost's last digit, however large the amounts that have come and gone.
    error, s.tally.cost_error = s.tally.cost_error, 0.0
    book(s, 0.0, error)
    s.tallies[MOVE_MARK] = s.tallies[0]


@inner
def undo(s: Search) -> None:
    mark = s.tallies[MOVE_MARK]
    for entry in range(s.tally.shifts - 1, mark.shifts - 1, -1):
        shift = s.shifts[entry]
        _shift(s, s.lines[shift.line], shift.charge, -shift.pieces)
    for entry in range(s.tally.saved - 1, mark.saved - 1, -1):
        s.charges[s.saved[entry].index] = s.saved[entry]
    s.tallies[0] = s.tallies[MOVE_MARK]


@inner
def rise(s: Search) -> float:
    """By how much the move has raised the cost so far."""
    before = s.tallies[MOVE_MARK]
    return (s.tally.cost - before.cost) + (s.tally.cost_error - before.cost_error)


@inner
def book(s: Search, old: float, new: float) -> None:
    if old != new:
        tally = s.tally
        for amount in (-old, new):
            total = tally.cost + amount
            taken = total - tally.cost
            tally.cost_error += (tally.cost - (total - taken)) + (amount - taken)
            tally.cost = total


@inner
def save(s: Search, charge: Charge) -> None:
    """Call before any change to a charge."""
    if charge.stamp != s.desk.stamp:
        s.saved[s.tally.saved] = charge
        s.tally.saved += 1
        charge.stamp = s.desk.stamp


@inner
def touch(s: Search, charge: Charge) -> None:
    """Have it priced and timed again."""
    save(s, charge)
    if not charge.edited:
        charge.edited = True
        s.edited[s.desk.edited] = charge.index
        s.desk.edited += 1


@inner
def has_space(s: Search) -> bool:
    """Whether there is memory for one more part."""
    return (s.desk.free_part != NONE or s.desk.parts < len(s.parts)) and has_journal(s)


@inner
def has_journal(s: Search) -> bool:
    """Whether the journal has room to spare, after every part has been taken out in two goes."""
    return s.tally.shifts < len(s.shifts) - 2 * len(s.parts)


@inner
def pieces_in(s: Search, line: Line, charge: int) -> int:
    at = line.first_part
    while at != NONE:
        if s.parts[at].charge == charge:
            return s.parts[at].pieces
        at = s.parts[at].next_of_line
    return 0


@inner
def line_cost(s: Search, line: Line) -> float:
    """For waiting, for being split, and for having left its charges of the first plan."""
    waiting = int(s.waiting[line.index])
    cost = s.shop.split * (line.places + (waiting > 0) - 1)
    if waiting > 0:
        cost += waiting * line.waiting_cost + line.left_due
    for at in range(line.homes_from, line.homes_until):
        if pieces_in(s, line, s.homes[at].charge) < s.homes[at].pieces:
            return cost + s.shop.change
    return cost


@inner
def shift_pieces(s: Search, line: Line, charge: Charge, pieces: int) -> None:
    """From waiting into the charge or, if negative, back."""
    touch(s, charge)
    charge.dealt = s.desk.stamp
    entry = s.shifts[s.tally.shifts]
    entry.line, entry.charge, entry.pieces = line.index, charge.index, pieces
    s.tally.shifts += 1
    old = line_cost(s, line)
    _shift(s, line, charge.index, pieces)
    book(s, old, line_cost(s, line))
    if line.routed:
        doubt_route(s, line)


@inner
def take(s: Search, line: Line, charge: Charge, pieces: int) -> None:
    shift_pieces(s, line, charge, -pieces)
    charge.grams -= pieces * line.grams
    charge.volume -= pieces * line.volume
    charge.stale = True


@inner
def eject(s: Search, line: Line, charge: Charge, pieces: int) -> None:
    """Take pieces out, and list them for another place."""
    take(s, line, charge, pieces)
    line.turned_out = s.desk.stamp
    want_place(s, line)


@inner
def empty(s: Search, charge: Charge) -> None:
    while s.first_part[charge.index] != NONE:
        part = s.parts[s.first_part[charge.index]]
        eject(s, s.lines[part.line], charge, part.pieces)


@inner
def want_place(s: Search, line: Line) -> None:
    if line.pending != s.desk.stamp:
        line.pending = s.desk.stamp
        s.pending[s.desk.pending] = line.index
        s.desk.pending += 1


@inner
def doubt_route(s: Search, line: Line) -> None:
    """List its links to the steps before and after for a check. A link goes by the name of its later step."""
    for index in (line.index if line.has_before else NONE, line.follower):
        if index != NONE and s.lines[index].unchecked != s.desk.stamp:
            s.lines[index].unchecked = s.desk.stamp
            s.unchecked[s.desk.unchecked] = index
            s.desk.unchecked += 1


@inner
def seat(s: Search, line: Line) -> None:
    """Keep it among its kind's waiting lines for as long as it has pieces waiting."""
    if line.usable and (s.waiting[line.index] > 0) == (line.seat == NONE):
        kind = s.kinds[line.kind]
        if line.seat == NONE:
            line.seat, s.waiting_lines[kind.waiting_until] = kind.waiting_until, line.index
            kind.waiting_until += 1
        else:
            kind.waiting_until -= 1
            last = s.lines[s.waiting_lines[kind.waiting_until]]
            s.waiting_lines[line.seat], last.seat = last.index, line.seat
            line.seat = NONE


@inner
def _shift(s: Search, line: Line, charge: int, pieces: int) -> None:
    s.waiting[line.index] -= pieces
    seat(s, line)
    before, at = NONE, line.first_part
    while at != NONE and s.parts[at].charge != charge:
        before, at = at, s.parts[at].next_of_line
    if at == NONE:
        _add_part(s, line, charge, pieces)
        return
    part = s.parts[at]
    part.pieces += pieces
    if part.pieces:
        return
    line.places -= 1
    if before == NONE:
        line.first_part = part.next_of_line
    else:
        s.parts[before].next_of_line = part.next_of_line
    if part.previous == NONE:
        s.first_part[charge] = part.next
    else:
        s.parts[part.previous].next = part.next
    if part.next != NONE:
        s.parts[part.next].previous = part.previous
    part.next, s.desk.free_part = s.desk.free_part, at


@inner
def _add_part(s: Search, line: Line, charge: int, pieces: int) -> None:
    at = s.desk.free_part
    if at == NONE:
        at = s.desk.parts
        s.desk.parts += 1
    else:
        s.desk.free_part = s.parts[at].next
    part = s.parts[at]
    part.line, part.charge, part.pieces = line.index, charge, pieces
    part.previous, part.next, part.next_of_line = NONE, s.first_part[charge], line.first_part
    if part.next != NONE:
        s.parts[part.next].previous = at
    s.first_part[charge] = line.first_part = at
    line.places += 1


@inner
def link(s: Search, charge: Charge, previous: Charge) -> None:
    """Run it next after `previous`, on that one's furnace."""
    following = s.charges[previous.next]
    save(s, previous)
    touch(s, following)
    touch(s, charge)
    charge.previous, charge.next = previous.index, following.index
    previous.next = following.previous = charge.index
    if charge.furnace != previous.furnace:
        charge.furnace, charge.room, charge.stale = previous.furnace, s.room[charge.kind, previous.furnace], True


@inner
def unlink(s: Search, charge: Charge) -> None:
    previous, following = s.charges[charge.previous], s.charges[charge.next]
    save(s, previous)
    touch(s, following)
    previous.next, following.previous = following.index, previous.index


@inner
def open_charge(s: Search, line: Line, previous: Charge) -> int:
    """An empty charge for a line, or NONE if there is no memory. If the line's first charge is gone, that returns."""
    tally, slot = s.tally, NONE
    for at in range(line.homes_from, line.homes_until):
        if s.charges[s.homes[at].charge].kind == NONE and not s.charges[s.homes[at].charge].pinned:
            slot = s.homes[at].charge
    if slot == NONE and tally.free_slot != NONE:
        slot, tally.free_slot = tally.free_slot, s.charges[tally.free_slot].next
    elif slot == NONE and tally.slots < len(s.charges):
        slot = tally.slots
        tally.slots += 1
    if slot != NONE:
        charge = s.charges[slot]
        save(s, charge)
        charge.kind, charge.family, charge.furnace, charge.typed = line.kind, s.kinds[line.kind].family, NONE, math.nan
        charge.grams = charge.minutes = charge.ready = charge.not_before = charge.load_from = charge.end_from = 0
        charge.volume, charge.set_point = 0.0, line.temperature
        charge.loaded = charge.end = charge.frees = previous.frees
        tally.charges += 1
        link(s, charge, previous)
    return slot


@inner
def close_charge(s: Search, charge: Charge) -> None:
    """Its lines are listed for other places."""
    empty(s, charge)
    save(s, charge)
    unlink(s, charge)
    book(s, charge.load_cost, 0.0)
    book(s, charge.time_cost, 0.0)
    tally = s.tally
    tally.charges -= 1
    tally.faults -= charge.bad_load + charge.bad_time
    charge.kind, charge.load_cost, charge.time_cost, charge.bad_load, charge.bad_time = NONE, 0.0, 0.0, False, False
    if charge.index >= s.shop.homes_until:
        charge.next, tally.free_slot = tally.free_slot, charge.index
