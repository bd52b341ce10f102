"""Moves on charges. Each returns whether it has made an edit that is worth finishing."""

from htcp_engine.search.anneal.journal import (
    close_charge,
    eject,
    has_space,
    link,
    open_charge,
    take,
    unlink,
    want_place,
)
from htcp_engine.search.anneal.loads import pieces_that_fit, put, suits, survey
from htcp_engine.search.anneal.native import inner
from htcp_engine.search.anneal.picks import (
    any_draft,
    below,
    chance,
    charge_like,
    furnace_for,
    part_of_charge,
    part_of_line,
    wander,
)
from htcp_engine.search.anneal.piece_moves import stir
from htcp_engine.search.anneal.refill import gather_options, invite, piece_cost
from htcp_engine.search.anneal.routes import arrival_of, surplus
from htcp_engine.search.anneal.state import NONE, Charge, Line, Search
from htcp_engine.search.anneal.timing import last_before, update


@inner
def _elsewhere(s: Search, charge: Charge) -> int:
    """A slot near the charge in time, on its own furnace or on another that one of its lines may use."""
    furnace = charge.furnace
    if chance(s, s.k[30]):
        furnace = furnace_for(s, s.lines[s.parts[s.first_part[charge.index]].line])
    if furnace == charge.furnace or furnace == NONE:
        return wander(s, charge)
    slot = last_before(s, furnace, charge.end)
    return wander(s, s.charges[slot]) if chance(s, 0.5) else slot


@inner
def relocate(s: Search) -> bool:
    """Run a charge, or a few in a row, at another place."""
    slot = any_draft(s)
    if slot == NONE:
        return False
    charge = s.charges[slot]
    previous = s.charges[_elsewhere(s, charge)]
    if previous.index == charge.previous:
        previous = s.charges[previous.previous]
    if previous.index in (charge.index, charge.previous):
        return False
    first, moved = previous, 0
    for _ in range(2 + below(s, 3) if chance(s, s.k[31]) else 1):
        following = s.charges[charge.next]
        if (
            charge.pinned
            or charge.index == first.index
            or (moved and charge.edited and charge.previous == previous.index)
        ):
            break
        unlink(s, charge)
        link(s, charge, previous)
        s.moved[moved] = charge.index
        previous, charge, moved = charge, following, moved + 1
    _adapt(s, moved)
    return True


@inner
def swap(s: Search) -> bool:
    """Let two charges change places."""
    slot = any_draft(s)
    if slot == NONE:
        return False
    one = s.charges[slot]
    other = s.charges[_elsewhere(s, one)]
    if other.pinned or other.index == one.index or not s.room[other.kind, one.furnace]:
        return False
    if other.next == one.index:
        one, other = other, one
    previous = s.charges[one.previous]
    unlink(s, one)
    link(s, one, other)
    unlink(s, other)
    link(s, other, previous)
    s.moved[0], s.moved[1] = one.index, other.index
    _adapt(s, 2)
    return True


@inner
def _adapt(s: Search, moved: int) -> None:
    """Fit the contents of charges that have moved to their new furnaces and times."""
    punctual, redeal = chance(s, s.k[32]), chance(s, s.k[33])
    for at in range(moved):
        charge = s.charges[s.moved[at]]
        charge.end_from = 0
        if charge.stale:
            _fit_furnace(s, charge)
        if punctual:
            _eject_unready(s, charge, s.charges[charge.previous].frees + below(s, charge.minutes + 1))
    update(s)
    for at in range(moved):
        charge = s.charges[s.moved[at]]
        if charge.kind != NONE and charge.routed:
            _want_followers(s, charge)
        if charge.kind != NONE and redeal:
            _redeal(s, charge)


@inner
def _redeal(s: Search, charge: Charge) -> None:
    if chance(s, s.k[34]):
        stir(s, charge, 1 + below(s, 2), 1.0 if chance(s, s.k[35]) else 0.5)
    else:
        _attract(s, charge, 0.0)
        stir(s, charge, 0, 1.0)


@inner
def _fit_furnace(s: Search, charge: Charge) -> None:
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        at = part.next
        if not s.fits[part.line, charge.furnace]:
            eject(s, s.lines[part.line], charge, part.pieces)
    survey(s, charge)
    while charge.grams > charge.room or charge.volume > s.furnaces[charge.furnace].volume or charge.low > charge.high:
        at = part_of_charge(s, charge)
        if at == NONE:
            break
        eject(s, s.lines[s.parts[at].line], charge, s.parts[at].pieces)
        survey(s, charge)
    invite(s, charge, int(s.k[20]))


@inner
def _eject_unready(s: Search, charge: Charge, moment: int) -> None:
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        line, at = s.lines[part.line], part.next
        if arrival_of(s, line, charge) > moment:
            eject(s, line, charge, part.pieces)
    charge.load_from = min(charge.load_from, moment)


@inner
def _want_followers(s: Search, charge: Charge) -> None:
    at = s.first_part[charge.index]
    while at != NONE:
        follower, at = s.lines[s.parts[at].line].follower, s.parts[at].next
        if follower != NONE:
            want_place(s, s.lines[follower])


@inner
def _attract(s: Search, charge: Charge, share: float) -> None:
    """Eject from other charges some lines that would cost less in this one, and this share of those that suit it."""
    gather_options(s, charge.kind)
    room, count = 2 * charge.room, s.desk.options
    first = below(s, count)
    for turn in range(count):
        other = s.charges[s.options[(first + turn) % count]]
        at, before = NONE if other.index == charge.index else s.first_part[other.index], room
        while at != NONE and room > 0:
            part = s.parts[at]
            line, at = s.lines[part.line], part.next
            if line.ready <= charge.loaded and suits(s, line, charge):
                here = piece_cost(s, line, charge.end, charge.set_point)
                gain = piece_cost(s, line, other.end, other.set_point) - here
                if (gain > 0 or (gain == 0 and chance(s, share))) and arrival_of(s, line, other) <= charge.end:
                    room -= part.pieces * line.grams + charge.room // 16
                    eject(s, line, other, part.pieces)
        if room < before:
            invite(s, other, 3)


@inner
def _needy_line(s: Search) -> int:
    """A line that waits or is late, if a few tries find one."""
    index = NONE
    for _ in range(1 + below(s, int(s.k[36]))):
        index = below(s, len(s.lines))
        line = s.lines[index]
        if s.waiting[index] and (line.left_due or chance(s, 0.3)):
            break
        if line.places and s.charges[s.parts[line.first_part].charge].end > line.due:
            break
    # A later step can't be planned before the step that leads to it.
    while s.waiting[index] and s.lines[index].before != NONE and surplus(s, s.lines[index]) <= 0:
        index = s.lines[index].before
    return index


@inner
def open_one(s: Search, replace: bool) -> bool:
    """Start a charge round a line, perhaps in place of another."""
    line = s.lines[_needy_line(s)]
    furnace, place = furnace_for(s, line), part_of_line(s, line)
    if furnace == NONE or not has_space(s) or (place != NONE and s.charges[s.parts[place].charge].pinned):
        return False
    source = s.charges[furnace if place == NONE else s.parts[place].charge]
    ready = line.ready if place == NONE else arrival_of(s, line, source)
    previous = s.charges[_place_for(s, line, furnace, ready)]
    doomed = previous.next if replace else NONE
    if (s.tally.charges == s.shop.charges and not replace) or (replace and chance(s, s.k[37])):
        doomed = any_draft(s)
    slot = open_charge(s, line, previous)
    if slot == NONE or (doomed != NONE and s.charges[doomed].pinned):
        return False
    charge = s.charges[slot]
    wanted = int(s.waiting[line.index]) if place == NONE else s.parts[place].pieces
    pieces = pieces_that_fit(line, wanted, charge.room, s.furnaces[furnace].volume)
    if place != NONE:
        take(s, line, source, pieces)
        invite(s, source, 3)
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
    _attract(s, charge, 0.0 if chance(s, s.k[38]) else 0.7)
    invite(s, charge, int(s.k[39]) + charge.room // (pieces * line.grams + charge.room // 64 + 1))
    if chance(s, s.k[40]):
        stir(s, charge, 1, 1.0)
    return True


@inner
def _place_for(s: Search, line: Line, furnace: int, ready: int) -> int:
    """The slot after which to run a new charge for a line: mostly between when it is ready and when it is due."""
    last = s.charges[s.charges[furnace].previous]
    if not last.frees:
        return last.index
    until = min(last.frees + last.minutes, s.shop.horizon)
    if ready < line.due < until and chance(s, s.k[41]):
        until = int(line.due)
    slot = last_before(s, furnace, ready + below(s, max(1, until - ready)))
    return s.charges[slot].next if chance(s, s.k[42]) and slot != last.index else slot


@inner
def _drop_overflow(s: Search, head: Charge) -> None:
    """Close the drafts that have been pushed past the horizon."""
    while s.charges[head.previous].bad_time and not s.charges[head.previous].pinned:
        close_charge(s, s.charges[head.previous])


@inner
def _drop(s: Search, charge: Charge) -> None:
    slot = charge_like(s, charge) if chance(s, s.k[43]) else NONE
    close_charge(s, charge)
    if slot != NONE:
        stir(s, s.charges[slot], below(s, 3), 1.0 if chance(s, s.k[44]) else 0.5)


@inner
def drop(s: Search) -> bool:
    """Give up a charge, most often a light one."""
    one, other = any_draft(s), any_draft(s)
    if one == NONE or other == NONE:
        return False
    lighter = s.charges[one].grams / s.charges[one].room < s.charges[other].grams / s.charges[other].room
    _drop(s, s.charges[one if lighter else other])
    if chance(s, s.k[45]):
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
    previous = s.charges[charge.previous]
    free = previous.frees + s.changeovers[previous.family, charge.family].minutes
    if max(charge.ready, charge.load_from) > free and chance(s, 0.6):
        _eject_unready(s, charge, max(free, arrival_of(s, pivot, charge) - below(s, 2)))
    else:
        hold = pivot.hold if pivot.hold < charge.hold and chance(s, 0.5) else charge.hold - 1e-9
        heating = charge.heating + 1e-9 if charge.heating < s.furnaces[charge.furnace].heating else 0.0
        if heating and chance(s, 0.5):
            hold = charge.hold
        elif chance(s, 0.5):
            heating = 0.0
        at = s.first_part[slot]
        while at != NONE:
            part = s.parts[at]
            line, at = s.lines[part.line], part.next
            if line.hold > hold or line.heating < heating:
                eject(s, line, charge, part.pieces)
    if not s.desk.pending:
        return False
    if chance(s, s.k[46]):
        s.desk.closed_to = slot
    update(s)
    if charge.kind != NONE:
        if chance(s, s.k[47]):
            _attract(s, charge, 0.3)
        stir(s, charge, below(s, 2), 0.0 if chance(s, 0.5) else 0.5)
    return True
