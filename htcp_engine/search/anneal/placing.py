"""Where one line goes: into free room, in place of lines that can wait, or into a new charge."""

import math

from htcp_engine.rules.formulas import clamp, overlap, programme_minutes, stricter
from htcp_engine.search.anneal.bumping import make_room
from htcp_engine.search.anneal.dice import chance, coin
from htcp_engine.search.anneal.guesses import cost_in, delay_cost, piece_cost, saving, stretch_cost
from htcp_engine.search.anneal.journal import has_space, open_charge, pieces_in
from htcp_engine.search.anneal.loads import (
    band_in,
    base_programme,
    minutes_with,
    pieces_that_fit,
    programme_of,
    put,
    room_for,
    suits,
    survey,
)
from htcp_engine.search.anneal.routes import match, surplus
from htcp_engine.search.anneal.state import NEVER, NONE, Charge, Line, Search, Want
from htcp_engine.search.anneal.timing import earliest, last_before, retime
from htcp_engine.search.jit.compiled import inner

_BLINK = 0.03  # the chance of overlooking a better place
_OPENINGS = 5  # places that are tried for a new charge, on each furnace
_MOST_PLACES = 50  # for one line in one move, so that no move takes long


@inner
def place(s: Search, line: Line) -> None:
    """Put its waiting pieces where they cost least, for as long as that is less than waiting."""
    for _ in range(_MOST_PLACES):
        if not (s.waiting[line.index] and has_space(s) and _place_some(s, line)):
            break


@inner
def _place_some(s: Search, line: Line) -> bool:
    desk, want = s.desk, _want(s, line)
    if not want.pieces:
        return False
    least = saving(s, line, want.pieces)
    if want.start_by < NEVER:
        # Where it must follow, leaving it out undoes the step before as well.
        least = math.inf if line.before == NONE else 2 * least + want.pieces * s.lines[line.before].worth
    best, least = _best_option(s, line, want, least)
    found, turned_out = NONE, line.turned_out == desk.stamp
    if desk.bumps and (best != NONE or turned_out or line.left_due):
        found = make_room(s, line, want, best, least)
    if found == NONE and desk.may_open and (line.has_before or turned_out):
        found = _open_if_cheaper(s, line, want, least)
    found = best if found == NONE else found
    pieces = 0 if found == NONE else room_for(s, line, s.charges[found], want.pieces)
    if pieces:
        _join(s, line, s.charges[found], pieces, want.load_from)
    return pieces > 0


@inner
def _want(s: Search, line: Line) -> Want:
    """A later step places the pieces that arrive first."""
    waiting = int(s.waiting[line.index])
    if not line.has_before:
        return Want(waiting, line.ready, NEVER)
    most = min(waiting, surplus(s, line))
    if most <= 0 or (line.together and most < waiting):
        return Want(0, 0, 0)
    match(s, line, 0)
    pieces, load_from, start_by = 0, line.ready, NEVER
    for at in range(s.desk.arrivals):
        arrival = s.arrivals[at]
        if arrival.pieces and (not pieces or line.together):
            pieces += arrival.pieces
            load_from = max(load_from, arrival.time + line.gap_min)
            start_by = min(start_by, arrival.time + line.gap_max)
    return Want(min(most, pieces), load_from, start_by)


@inner
def _best_option(s: Search, line: Line, want: Want, least: float) -> tuple[int, float]:
    """The charge with free room that costs least, and that cost; or NONE if none is below `least`."""
    desk, best, wanted = s.desk, NONE, want.pieces
    for at in range(desk.options):
        charge = s.charges[s.options[at]]
        apart = desk.local and charge.dealt != desk.stamp
        if apart and (wanted * line.grams > charge.room - charge.grams or want.load_from > charge.end):
            continue
        pieces = room_for(s, line, charge, wanted)
        too_late = charge.end - charge.minutes > want.start_by and not desk.may_pull
        if not pieces or too_late or not suits(s, line, charge):
            continue
        cost = wanted * cost_in(s, line, charge, charge.end)
        if pieces_in(s, line, charge.index):
            cost -= s.shop.split
        elif pieces < wanted:
            cost += s.shop.split * math.sqrt(wanted / pieces)
        if cost > least:
            continue
        minutes = minutes_with(s, line, charge)
        if minutes > charge.minutes or want.load_from > charge.loaded:
            scale, some = wanted / pieces, Want(pieces, want.load_from, want.start_by)
            cost += scale * stretch_cost(s, line, charge, some, minutes, (least - cost) / scale)
        if (cost < least or (cost == least and coin(s))) and not chance(s, _BLINK):
            best, least = charge.index, cost
    return best, least


@inner
def _join(s: Search, line: Line, charge: Charge, pieces: int, load_from: int) -> None:
    """Put pieces in, and give the charge the time that they need."""
    minutes = minutes_with(s, line, charge)
    put(s, line, charge, pieces)
    if line.has_before:
        charge.load_from = max(charge.load_from, load_from)
    if minutes > charge.minutes or load_from > charge.loaded:
        charge.minutes = minutes
        retime(s, charge)


@inner
def _open_if_cheaper(s: Search, line: Line, want: Want, least: float) -> int:
    """A new, empty charge for the line, where that costs less than `least`; or NONE."""
    if s.shop.charges != NONE and s.tally.charges >= s.shop.charges:
        return NONE
    best = NONE
    for furnace in range(len(s.furnaces)):
        if s.fits[line.index, furnace]:
            previous, least = _best_opening(s, line, want, furnace, least)
            best = best if previous == NONE else previous
    slot = NONE if best == NONE else open_charge(s, line, s.charges[best])
    if slot != NONE:
        survey(s, s.charges[slot])
        s.options[s.desk.options] = slot
        s.desk.options += 1
    return slot


@inner
def _best_opening(s: Search, line: Line, want: Want, index: int, least: float) -> tuple[int, float]:
    """The slot on one furnace after which a new charge costs least, and that cost; or NONE if none is below `least`."""
    best, kind, furnace, room = NONE, s.kinds[line.kind], s.furnaces[index], s.room[line.kind, index]
    low, high = band_in(line, furnace)
    point = clamp(line.temperature, *overlap(low, high, furnace.low, furnace.high))
    minutes = programme_minutes(stricter(base_programme(s, line.kind, index), programme_of(line)), point)
    fixed = s.desk.open_share * (furnace.per_minute * minutes + s.shop.unused_per_gram * room + s.shop.change)
    if fixed >= least or not pieces_that_fit(line, want.pieces, room, furnace.volume):
        return best, least
    previous = s.charges[last_before(s, index, want.load_from)]
    for _ in range(_OPENINGS):
        following, changeover = s.charges[previous.next], s.changeovers[previous.family, kind.family]
        soonest = max(previous.frees + changeover.minutes, want.load_from)
        loaded, end = earliest(s, index, kind.slow, minutes, changeover.minutes, soonest, 0)
        cost = fixed + want.pieces * piece_cost(s, line, end, point)
        if loaded >= s.shop.horizon or cost >= least or (end - minutes > want.start_by and not s.desk.may_pull):
            break
        cost += changeover.cost
        if following.index != index:
            cost += s.changeovers[kind.family, following.family].cost
            cost -= s.changeovers[previous.family, following.family].cost
        cost += delay_cost(s, kind.family, end, following, least - cost)
        if cost < least and not chance(s, _BLINK):
            best, least = previous.index, cost
        if following.index == index:
            break
        previous = following
    return best, least
