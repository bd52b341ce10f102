"""The elementary edits that moves are made of. Each is logged in the journal, so that a move can be undone."""

import math

from htcp_engine.search.anneal.hearth import share_of
from htcp_engine.search.anneal.state import BEFORE_MOVE, NONE, ChargeRow, LineRow, Search
from htcp_engine.search.jit.compiled import inner


@inner
def begin(s: Search) -> None:
    """Start a move from a feasible plan. The journal is not cleared, so moves can nest, as they do in polishing."""
    context = s.context
    context.stamp += 1
    context.edited = context.pending = context.unchecked = context.queued = context.retimed = 0
    context.closed_to = NONE
    # Keep the error below the cost's last digit, however large the amounts that have come and gone.
    error, s.totals.cost_error = s.totals.cost_error, 0.0
    replace_cost(s, 0.0, error)
    s.checkpoints[BEFORE_MOVE] = s.checkpoints[0]


@inner
def undo(s: Search) -> None:
    before = s.checkpoints[BEFORE_MOVE]
    for entry in range(s.totals.transfers - 1, before.transfers - 1, -1):
        transfer = s.transfers[entry]
        _transfer(s, s.lines[transfer.line], transfer.charge, -transfer.pieces)
    for entry in range(s.totals.saved - 1, before.saved - 1, -1):
        s.charges[s.saved[entry].index] = s.saved[entry]
    if s.constants.longest_busy:
        for entry in range(before.saved, s.totals.saved):
            file_ending(s, s.charges[s.saved[entry].index])
    s.checkpoints[0] = s.checkpoints[BEFORE_MOVE]


@inner
def start_of(charge: ChargeRow) -> int:
    return charge.end - charge.minutes + charge.sooner


@inner
def bucket_at(s: Search, moment: int) -> int:
    """In the hash table of ends. Two charges that are too close at any equipment are at most one bucket apart."""
    return (moment // s.constants.longest_busy) & (len(s.first_ending) - 1)


@inner
def file_ending(s: Search, charge: ChargeRow) -> None:
    """Call after its end has changed."""
    entry, bucket = s.endings[charge.index], bucket_at(s, charge.end)
    if entry.bucket == bucket:
        return
    if entry.bucket != NONE:
        at = s.first_ending[entry.bucket]
        if at == charge.index:
            s.first_ending[entry.bucket] = entry.next
        else:
            while s.endings[at].next != charge.index:
                at = s.endings[at].next
            s.endings[at].next = entry.next
    entry.bucket, entry.next, s.first_ending[bucket] = bucket, s.first_ending[bucket], charge.index


@inner
def cost_delta(s: Search) -> float:
    """By how much the move has raised the cost so far."""
    before = s.checkpoints[BEFORE_MOVE]
    return (s.totals.cost - before.cost) + (s.totals.cost_error - before.cost_error)


@inner
def replace_cost(s: Search, old: float, new: float) -> None:
    """Change one term of the total cost. Knuth's two-sum keeps what rounding would lose in `cost_error`."""
    if old != new:
        totals = s.totals
        for amount in (-old, new):
            total = totals.cost + amount
            taken = total - totals.cost
            totals.cost_error += (totals.cost - (total - taken)) + (amount - taken)
            totals.cost = total


@inner
def save(s: Search, charge: ChargeRow) -> None:
    """Call before any change to a charge."""
    if charge.stamp != s.context.stamp:
        s.saved[s.totals.saved] = charge
        s.totals.saved += 1
        charge.stamp = s.context.stamp


@inner
def mark_edited(s: Search, charge: ChargeRow) -> None:
    """Have `timing.update` price and time it again."""
    save(s, charge)
    if not charge.edited:
        charge.edited = True
        s.edited[s.context.edited] = charge.index
        s.context.edited += 1


@inner
def has_space(s: Search) -> bool:
    """Whether there is memory for one more part."""
    return (s.context.free_part != NONE or s.context.parts < len(s.parts)) and has_journal(s)


@inner
def has_journal(s: Search) -> bool:
    """Whether the journal has room for more edits, beyond a reserve for taking every part out in two transfers."""
    return s.totals.transfers < len(s.transfers) - 2 * len(s.parts)


@inner
def pieces_in(s: Search, line: LineRow, charge: int) -> int:
    at = line.first_part
    while at != NONE:
        if s.parts[at].charge == charge:
            return s.parts[at].pieces
        at = s.parts[at].next_of_line
    return 0


@inner
def holds_lot(s: Search, lot: int, charge: int) -> bool:
    at = s.first_part[charge]
    while at != NONE and s.lines[s.parts[at].line].lot != lot:
        at = s.parts[at].next
    return bool(at != NONE)


@inner
def _lot_cost(s: Search, line: LineRow) -> float:
    return s.constants.test_lot * max(0, int(s.lot_charges[line.lot]) - 1) if line.lot else 0.0


@inner
def line_cost(s: Search, line: LineRow) -> float:
    """For waiting, for being split, and for having left its charges of the original plan."""
    waiting = int(s.waiting[line.index])
    cost = s.constants.split * (line.places + (waiting > 0) - 1)
    if waiting > 0:
        cost += waiting * line.waiting_cost + line.left_due
    for at in range(line.originals_from, line.originals_until):
        if pieces_in(s, line, s.originals[at].charge) < s.originals[at].pieces:
            return cost + s.constants.change
    return cost


@inner
def transfer_pieces(s: Search, line: LineRow, charge: ChargeRow, pieces: int) -> None:
    """From waiting into the charge or, if negative, back."""
    mark_edited(s, charge)
    charge.repacked = s.context.stamp
    entry = s.transfers[s.totals.transfers]
    entry.line, entry.charge, entry.pieces = line.index, charge.index, pieces
    s.totals.transfers += 1
    old, old_lot = line_cost(s, line), _lot_cost(s, line)
    _transfer(s, line, charge.index, pieces)
    replace_cost(s, old, line_cost(s, line))
    replace_cost(s, old_lot, _lot_cost(s, line))
    if line.routed:
        queue_route_check(s, line)


@inner
def take(s: Search, line: LineRow, charge: ChargeRow, pieces: int) -> None:
    """Take pieces out, and leave them waiting."""
    transfer_pieces(s, line, charge, -pieces)
    charge.grams -= pieces * line.grams
    charge.volume -= pieces * line.volume
    charge.hearth -= pieces * share_of(s, line, charge)
    charge.stale = True


@inner
def eject(s: Search, line: LineRow, charge: ChargeRow, pieces: int) -> None:
    """Take pieces out, and queue their line for insertion."""
    take(s, line, charge, pieces)
    line.ejected = s.context.stamp
    queue_insertion(s, line)


@inner
def empty(s: Search, charge: ChargeRow) -> None:
    while s.first_part[charge.index] != NONE:
        part = s.parts[s.first_part[charge.index]]
        eject(s, s.lines[part.line], charge, part.pieces)


@inner
def queue_insertion(s: Search, line: LineRow) -> None:
    if line.pending != s.context.stamp:
        line.pending = s.context.stamp
        s.pending[s.context.pending] = line.index
        s.context.pending += 1


@inner
def queue_route_check(s: Search, line: LineRow) -> None:
    """Queue its links to the steps before and after. A link is known by the line of its later step."""
    for index in (line.index if line.has_before else NONE, line.follower):
        if index != NONE and s.lines[index].unchecked != s.context.stamp:
            s.lines[index].unchecked = s.context.stamp
            s.unchecked[s.context.unchecked] = index
            s.context.unchecked += 1


@inner
def update_waiting_list(s: Search, line: LineRow) -> None:
    """Keep it among its kind's waiting lines for as long as it has pieces waiting."""
    if line.usable and (s.waiting[line.index] > 0) == (line.waiting_place == NONE):
        kind = s.kinds[line.kind]
        if line.waiting_place == NONE:
            line.waiting_place, s.waiting_lines[kind.waiting_until] = kind.waiting_until, line.index
            kind.waiting_until += 1
        else:
            kind.waiting_until -= 1
            last = s.lines[s.waiting_lines[kind.waiting_until]]
            s.waiting_lines[line.waiting_place], last.waiting_place = last.index, line.waiting_place
            line.waiting_place = NONE


@inner
def _transfer(s: Search, line: LineRow, charge: int, pieces: int) -> None:
    s.waiting[line.index] -= pieces
    update_waiting_list(s, line)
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
    part.next, s.context.free_part = s.context.free_part, at
    if line.lot and not holds_lot(s, line.lot, charge):
        s.lot_charges[line.lot] -= 1


@inner
def _add_part(s: Search, line: LineRow, charge: int, pieces: int) -> None:
    if line.lot and not holds_lot(s, line.lot, charge):
        s.lot_charges[line.lot] += 1
    at = s.context.free_part
    if at == NONE:
        at = s.context.parts
        s.context.parts += 1
    else:
        s.context.free_part = s.parts[at].next
    part = s.parts[at]
    part.line, part.charge, part.pieces = line.index, charge, pieces
    part.previous, part.next, part.next_of_line = NONE, s.first_part[charge], line.first_part
    if part.next != NONE:
        s.parts[part.next].previous = at
    s.first_part[charge] = line.first_part = at
    line.places += 1


@inner
def link(s: Search, charge: ChargeRow, previous: ChargeRow) -> None:
    """Run it next after `previous`, on that one's furnace."""
    following = s.charges[previous.next]
    save(s, previous)
    mark_edited(s, following)
    mark_edited(s, charge)
    charge.previous, charge.next = previous.index, following.index
    previous.next = following.previous = charge.index
    if charge.furnace != previous.furnace:
        charge.furnace, charge.room, charge.stale = previous.furnace, s.room[charge.kind, previous.furnace], True


@inner
def unlink(s: Search, charge: ChargeRow) -> None:
    previous, following = s.charges[charge.previous], s.charges[charge.next]
    save(s, previous)
    mark_edited(s, following)
    previous.next, following.previous = following.index, previous.index


@inner
def open_charge(s: Search, line: LineRow, previous: ChargeRow) -> int:
    """A slot for a new charge, or NONE if there is no memory. When replanning, the line's old slot if that is free."""
    totals, slot = s.totals, NONE
    for at in range(line.originals_from, line.originals_until):
        if s.charges[s.originals[at].charge].kind == NONE and not s.charges[s.originals[at].charge].pinned:
            slot = s.originals[at].charge
    if slot == NONE and totals.free_slot != NONE:
        slot, totals.free_slot = totals.free_slot, s.charges[totals.free_slot].next
    elif slot == NONE and totals.slots < len(s.charges):
        slot = totals.slots
        totals.slots += 1
    if slot != NONE:
        charge = s.charges[slot]
        save(s, charge)
        charge.kind, charge.family, charge.furnace, charge.typed = line.kind, s.kinds[line.kind].family, NONE, math.nan
        charge.grams = charge.minutes = charge.ready = charge.not_before = charge.load_from = charge.end_from = 0
        charge.volume, charge.set_point, charge.sooner, charge.timer = 0.0, line.temperature, 0, 0
        charge.hearth = charge.hearth_packed = 0.0
        charge.loaded = charge.end = charge.free_at = previous.free_at
        totals.charges += 1
        link(s, charge, previous)
    return slot


@inner
def close_charge(s: Search, charge: ChargeRow) -> None:
    """Its lines are queued for insertion."""
    empty(s, charge)
    save(s, charge)
    unlink(s, charge)
    replace_cost(s, charge.load_cost, 0.0)
    replace_cost(s, charge.time_cost, 0.0)
    totals = s.totals
    totals.charges -= 1
    totals.violations -= charge.bad_load + charge.bad_time
    charge.kind, charge.load_cost, charge.time_cost, charge.bad_load, charge.bad_time = NONE, 0.0, 0.0, False, False
    if charge.index >= s.constants.originals_until:
        charge.next, totals.free_slot = totals.free_slot, charge.index
