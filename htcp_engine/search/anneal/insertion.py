"""Greedy insertion of one line: into free room, in place of lines that can wait, or into a new charge."""

import math

from htcp_engine.rules.formulas import clamp, left_at, overlap, programme_minutes, stricter
from htcp_engine.search.anneal.draws import chance, coin
from htcp_engine.search.anneal.ejection import make_room
from htcp_engine.search.anneal.estimates import cost_in, delay_cost, lot_cost, piece_cost, saving, stretch_cost
from htcp_engine.search.anneal.hearth import pieces_that_pack
from htcp_engine.search.anneal.heat import cool_from
from htcp_engine.search.anneal.journal import has_space, open_charge, pieces_in
from htcp_engine.search.anneal.loads import (
    band_in,
    base_programme,
    minutes_with,
    pieces_that_fit,
    programme_of,
    put,
    recompute_limits,
    room_at_a_glance,
    room_for,
    suits,
)
from htcp_engine.search.anneal.routes import match, surplus
from htcp_engine.search.anneal.state import NEVER, NONE, ChargeRow, Demand, LineRow, Search
from htcp_engine.search.anneal.timing import earliest, last_before, retime
from htcp_engine.search.jit.compiled import inner

_BLINK = 0.03  # the chance of skipping a better place, so that greedy insertion does not always repeat itself
_OPENINGS = 5  # places that are tried for a new charge, on each furnace
_MOST_PLACES = 50  # for one line in one move, so that no move takes long


@inner
def insert(s: Search, line: LineRow) -> None:
    """Put its waiting pieces where they cost least, for as long as that is less than waiting."""
    for _ in range(_MOST_PLACES):
        if not (s.waiting[line.index] and has_space(s) and _insert_some(s, line)):
            break


@inner
def _insert_some(s: Search, line: LineRow) -> bool:
    context, demand = s.context, _demand(s, line)
    if not demand.pieces:
        return False
    least = saving(s, line, demand.pieces)
    if demand.start_by < NEVER:
        # Where it must follow, leaving it out undoes the step before as well.
        least = math.inf if line.before == NONE else 2 * least + demand.pieces * s.lines[line.before].prize
    best, least = _best_candidate(s, line, demand, least)
    found, ejected = NONE, line.ejected == context.stamp
    if context.ejections and (best != NONE or ejected or line.left_due):
        found = make_room(s, line, demand, best, least)
    if found == NONE and context.may_open and (line.has_before or ejected):
        found = _open_if_cheaper(s, line, demand, least)
    found = best if found == NONE else found
    pieces = 0 if found == NONE else room_for(s, line, s.charges[found], demand.pieces)
    if pieces:
        _join(s, line, s.charges[found], pieces, demand.load_from)
    return pieces > 0


@inner
def _demand(s: Search, line: LineRow) -> Demand:
    """What to insert next. For a later step of a route: the first pieces to arrive that have no charge yet."""
    waiting = int(s.waiting[line.index])
    if not line.has_before:
        return Demand(waiting, line.ready, NEVER)
    most = min(waiting, surplus(s, line))
    if most <= 0 or (line.together and most < waiting):
        return Demand(0, 0, 0)
    match(s, line, 0)
    pieces, load_from, start_by = 0, line.ready, NEVER
    for at in range(s.context.arrivals):
        arrival = s.arrivals[at]
        if arrival.pieces and (not pieces or line.together):
            pieces += arrival.pieces
            load_from = max(load_from, arrival.time + line.gap_min)
            start_by = min(start_by, arrival.time + line.gap_max)
    return Demand(min(most, pieces), load_from, start_by)


@inner
def _best_candidate(s: Search, line: LineRow, demand: Demand, least: float) -> tuple[int, float]:
    """The charge with free room that costs least, and that cost; or NONE if none is below `least`."""
    context, best, wanted = s.context, NONE, demand.pieces
    for at in range(context.candidates):
        charge = s.charges[s.candidates[at]]
        apart = context.local and charge.repacked != context.stamp
        if apart and (wanted * line.grams > charge.room - charge.grams or demand.load_from > charge.end):
            continue
        pieces = room_at_a_glance(s, line, charge, wanted)
        too_late = charge.end - charge.minutes > demand.start_by and not context.may_pull
        if not pieces or too_late or not suits(s, line, charge):
            continue
        cost = wanted * cost_in(s, line, charge, charge.end)
        if pieces_in(s, line, charge.index):
            cost -= s.constants.split
        elif pieces < wanted:
            cost += s.constants.split * math.sqrt(wanted / pieces)
        if cost > least:
            continue
        cost += lot_cost(s, line, charge.index)
        if context.packs:
            if cost == least and best != NONE and charge.hearth <= s.charges[best].hearth:
                continue  # best fit: of two as cheap, the fuller
            packed = pieces_that_pack(s, line, charge, pieces)
            if not packed:
                continue
            if packed < pieces == wanted:
                cost += s.constants.split
            pieces = packed
        minutes = minutes_with(s, line, charge)
        too_hot = s.constants.has_heat and line.load_max < charge.hottest
        if minutes > charge.minutes or demand.load_from > charge.loaded or too_hot:
            scale, some = wanted / pieces, Demand(pieces, demand.load_from, demand.start_by)
            cost += scale * stretch_cost(s, line, charge, some, minutes, (least - cost) / scale)
        if (cost < least or (cost == least and (context.packs or coin(s)))) and not chance(s, _BLINK):
            best, least = charge.index, cost
    return best, least


@inner
def _join(s: Search, line: LineRow, charge: ChargeRow, pieces: int, load_from: int) -> None:
    """Put pieces in, and give the charge the time that they need."""
    minutes = minutes_with(s, line, charge)
    put(s, line, charge, pieces)
    if line.has_before:
        charge.load_from = max(charge.load_from, load_from)
    if minutes > charge.minutes or load_from > charge.loaded:
        charge.minutes = minutes
        retime(s, charge)


@inner
def _open_if_cheaper(s: Search, line: LineRow, demand: Demand, least: float) -> int:
    """A new, empty charge for the line, where that costs less than `least`; or NONE."""
    if s.constants.charges != NONE and s.totals.charges >= s.constants.charges:
        return NONE
    best = NONE
    for furnace in range(len(s.furnaces)):
        if s.fits[line.index, furnace]:
            previous, least = _best_opening(s, line, demand, furnace, least)
            best = best if previous == NONE else previous
    slot = NONE if best == NONE else open_charge(s, line, s.charges[best])
    if slot != NONE:
        recompute_limits(s, s.charges[slot])
        s.candidates[s.context.candidates] = slot
        s.context.candidates += 1
    return slot


@inner
def _best_opening(s: Search, line: LineRow, demand: Demand, index: int, least: float) -> tuple[int, float]:
    """The slot on one furnace after which a new charge costs least, and that cost; or NONE if none is below `least`."""
    best, kind, furnace, room = NONE, s.kinds[line.kind], s.furnaces[index], s.room[line.kind, index]
    low, high = band_in(line, furnace)
    point = clamp(line.temperature, *overlap(low, high, furnace.low, furnace.high))
    minutes = programme_minutes(stricter(base_programme(s, line.kind, index), programme_of(line)), point)
    fixed = s.context.open_share * (
        furnace.per_minute * minutes + s.constants.unused_per_gram * room + s.constants.change
    )
    if fixed >= least or not pieces_that_fit(line, demand.pieces, room, furnace.volume):
        return best, least
    previous = s.charges[last_before(s, index, demand.load_from)]
    for _ in range(_OPENINGS):
        following, changeover = s.charges[previous.next], s.changeovers[previous.family, kind.family]
        soonest = max(previous.free_at + changeover.minutes, demand.load_from)
        if s.constants.has_heat:
            soonest = max(soonest, cool_from(s, previous, min(point, line.load_max)))
        loaded, end = earliest(s, index, kind.furnace_cooled, minutes, changeover.minutes, soonest, 0)
        cost = fixed + demand.pieces * piece_cost(s, line, end, point)
        if (
            loaded >= s.constants.horizon
            or cost >= least
            or (end - minutes > demand.start_by and not s.context.may_pull)
        ):
            break
        cost += changeover.cost
        if following.index != index:
            cost += s.changeovers[kind.family, following.family].cost
            cost -= s.changeovers[previous.family, following.family].cost
        cost += delay_cost(s, kind.family, end, left_at(point, kind.furnace_cooled), following, least - cost)
        if cost < least and not chance(s, _BLINK):
            best, least = previous.index, cost
        if following.index == index:
            break
        previous = following
    return best, least
