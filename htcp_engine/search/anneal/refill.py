"""Finds places for the lines that a move has turned out: greedily, with some noise, and one step of a route at a time."""

import math

from htcp_engine.search.anneal.journal import eject, has_space, open_charge, pieces_in, want_place
from htcp_engine.search.anneal.loads import (
    band,
    lateness,
    minutes_with,
    piece_lateness,
    pieces_that_fit,
    programme,
    put,
    room_for,
    suits,
    survey,
)
from htcp_engine.search.anneal.native import inner
from htcp_engine.search.anneal.routes import match, shed, surplus
from htcp_engine.search.anneal.state import NEVER, NONE, Charge, Line, Search
from htcp_engine.search.anneal.timing import delay_cost, earliest, last_before, retime
from htcp_engine.search.compiled import random_below, random_unit

_SCAN = 600  # lines or slots that one look takes in, however large the book
_OPENINGS = 5  # places that are tried for a new charge, on each furnace


@inner
def invite(s: Search, charge: Charge, most: int) -> None:
    """List some of the waiting lines that could join a charge."""
    if charge.stale:
        survey(s, charge)
    kind = s.kinds[charge.kind]
    count = kind.waiting_until - kind.lines_from
    at = kind.lines_from + random_below(s.random, count)
    for _ in range(min(count, int(s.k[25]) * most)):
        line = s.lines[s.waiting_lines[at]]
        at = at + 1 if at + 1 < kind.waiting_until else kind.lines_from
        if line.pending == s.desk.stamp or line.ready >= charge.end or line.grams > charge.room - charge.grams:
            continue
        if suits(s, line, charge) and (not line.has_before or surplus(s, line) > 0):
            want_place(s, line)
            most -= 1
            if not most:
                return


@inner
def gather_options(s: Search, kind: int) -> None:
    """List the drafts of a kind. In a very large plan: some of them, and those that the move has changed."""
    count, slots = 0, s.tally.slots
    first = random_below(s.random, slots - _SCAN + 1) if slots > _SCAN else 0
    last = min(slots, first + _SCAN)
    for slot in range(first, last):
        s.options[count] = slot
        count += s.charges[slot].kind == kind
    if slots > _SCAN:
        for at in range(s.tallies[1].saved, s.tally.saved):
            slot = s.saved[at].index
            s.options[count] = slot
            count += s.charges[slot].kind == kind and not first <= slot < last
    s.desk.options = count
    for at in range(count):
        if s.charges[s.options[at]].stale:
            survey(s, s.charges[s.options[at]])


@inner
def piece_cost(s: Search, line: Line, end: int, set_point: float) -> float:
    """What one piece costs in a charge, with a guess at the lateness of its later steps."""
    cost = piece_lateness(line, end) + s.shop.mismatch * line.share * (line.temperature - set_point) ** 2
    while line.follower != NONE:
        line = s.lines[line.follower]
        end += line.lead
        cost += piece_lateness(line, end)
    return cost


@inner
def _cost_in(s: Search, line: Line, charge: Charge, end: int) -> float:
    cost = piece_cost(s, line, end, charge.set_point if charge.grams else line.temperature)
    for at in range(line.homes_from, line.homes_until):
        if s.homes[at].charge == charge.index:
            cost -= s.shop.change / s.homes[at].pieces
    return cost


@inner
def refill(s: Search, slack: int) -> None:
    """Place every listed line. A step whose pieces arrive more than `slack` outside its gaps is placed anew."""
    desk = s.desk
    order, weight, noise = random_unit(s.random), random_unit(s.random) ** 3 * s.k[0], random_unit(s.random) * s.k[1]
    while desk.pending:
        count = _next_choices(s, slack)
        gather_options(s, s.lines[s.choices[0].line].kind)
        _narrow_options(s, count)
        if count > 1:
            for at in range(count):
                choice = s.choices[at]
                line = s.lines[choice.line]
                if order < s.k[2]:
                    choice.rank = _urgency(s, line, weight)
                elif order < s.k[3]:
                    choice.rank = line.grams * s.waiting[line.index]
                elif order < s.k[4]:
                    choice.rank = line.hold
                else:
                    choice.rank = random_unit(s.random)
                choice.rank *= 1 + noise * random_unit(s.random)
            _sort_choices(s, count)
        for at in range(count):
            line = s.lines[s.choices[at].line]
            while s.waiting[line.index] and has_space(s) and _place(s, line):
                pass
            line.pending = 0
            if line.follower != NONE and s.lines[line.follower].unchecked == desk.stamp:
                want_place(s, s.lines[line.follower])


@inner
def _narrow_options(s: Search, choices: int) -> None:
    """Strike out the charges that are too full, and put first those that have lost or gained pieces."""
    lightest = NEVER
    for at in range(choices):
        line = s.lines[s.choices[at].line]
        lightest = min(lightest, line.grams * (max(1, s.waiting[line.index]) if s.desk.local else 1))
    count = changed = 0
    s.desk.crowded = s.desk.options
    for at in range(s.desk.options):
        charge = s.charges[s.options[at]]
        s.crowded[at] = charge.index
        if charge.dealt == s.desk.stamp:
            s.options[count], s.options[changed] = s.options[changed], charge.index
            count, changed = count + 1, changed + 1
        elif charge.room - charge.grams >= lightest:
            s.options[count] = charge.index
            count += 1
    s.desk.options = count


@inner
def _next_choices(s: Search, slack: int) -> int:
    """Take from the list the lines of one kind that are earliest in their routes."""
    desk, first = s.desk, s.lines[s.pending[0]]
    if s.shop.has_routes:
        for at in range(desk.pending):
            if s.lines[s.pending[at]].step < first.step:
                first = s.lines[s.pending[at]]
    count = others = 0
    for at in range(desk.pending):
        line = s.lines[s.pending[at]]
        if line.kind == first.kind and line.step == first.step:
            s.choices[count].line = line.index
            count += 1
            if line.has_before and line.places:
                shed(s, line, slack)
        else:
            s.pending[others] = line.index
            others += 1
    desk.pending = others
    return count


@inner
def _sort_choices(s: Search, count: int) -> None:
    for last in range(1, count):
        line, rank, at = s.choices[last].line, s.choices[last].rank, last
        while at and s.choices[at - 1].rank < rank:
            s.choices[at] = s.choices[at - 1]
            at -= 1
        s.choices[at].line, s.choices[at].rank = line, rank


@inner
def _urgency(s: Search, line: Line, weight: float) -> float:
    """What a line loses if it misses its best charge, and some of what it loses if it waits, for the room it takes."""
    best = second = line.worth
    size = 1.0
    for at in range(s.desk.options):
        charge = s.charges[s.options[at]]
        if charge.dealt != s.desk.stamp and (
            s.k[26] or charge.grams + s.waiting[line.index] * line.grams > charge.room
        ):
            continue
        if charge.grams + line.grams <= charge.room and line.ready <= charge.loaded and suits(s, line, charge):
            cost = _cost_in(s, line, charge, charge.end)
            if cost < best:
                size = line.grams / charge.room + line.volume / s.furnaces[charge.furnace].volume
            best, second = min(best, cost), min(second, max(best, cost))
    return (second - best + weight * (line.worth - best)) / (size + 1e-9)


@inner
def _window(s: Search, line: Line) -> tuple[int, int, int]:
    """How many of a line's pieces to place next, the first minute to load them, and the last to start."""
    waiting = int(s.waiting[line.index])
    if not line.has_before:
        return waiting, line.ready, NEVER
    most = min(waiting, surplus(s, line))
    if most <= 0 or (line.together and most < waiting):
        return 0, 0, 0
    match(s, line, 0)
    pieces, load_from, start_by = 0, line.ready, NEVER
    for at in range(s.desk.arrivals):
        arrival = s.arrivals[at]
        if arrival.pieces and (not pieces or line.together):
            pieces += arrival.pieces
            load_from = max(load_from, arrival.time + line.gap_min)
            start_by = min(start_by, arrival.time + line.gap_max)
    return min(most, pieces), load_from, start_by


@inner
def _place(s: Search, line: Line) -> bool:
    """Put as many pieces as fit where they cost least, if that is less than waiting."""
    wanted, load_from, start_by = _window(s, line)
    if not wanted:
        return False
    shop = s.shop
    best, least, best_pieces = NONE, wanted * (line.worth + shop.unused_per_gram * line.grams), 0
    least += line.left_due * (1 - wanted * line.share)
    if start_by < NEVER:
        # Where it must follow, leaving it out undoes the step before as well.
        least = math.inf if line.before == NONE else 2 * least + wanted * s.lines[line.before].worth
    least_grams = line.grams * (wanted if s.desk.local else 1)
    for at in range(s.desk.options):
        charge = s.charges[s.options[at]]
        if charge.room - charge.grams < least_grams and charge.dealt != s.desk.stamp:
            continue
        if load_from > charge.end and s.desk.local and charge.dealt != s.desk.stamp:
            continue
        pieces = room_for(s, line, charge, wanted)
        if not pieces or not suits(s, line, charge) or (charge.end - charge.minutes > start_by and not s.desk.may_pull):
            continue
        cost = wanted * _cost_in(s, line, charge, charge.end)
        if shop.split and pieces < wanted and not pieces_in(s, line, charge.index):
            cost += shop.split * math.sqrt(wanted / pieces)
        elif line.places and pieces_in(s, line, charge.index):
            cost -= shop.split
        if cost > least:
            continue
        minutes = minutes_with(s, line, charge)
        if minutes > charge.minutes or load_from > charge.loaded:
            scale = wanted / pieces
            cost += scale * stretch_cost(s, line, charge, pieces, minutes, load_from, start_by, (least - cost) / scale)
        if (cost < least or (cost == least and random_unit(s.random) < 0.5)) and random_unit(s.random) > s.k[6]:
            best, least, best_pieces = charge.index, cost, pieces
    if (
        s.desk.bumps
        and (best != NONE or line.turned_out == s.desk.stamp or line.left_due)
        and _bump(s, line, wanted, load_from, start_by, best, least)
    ):
        return True
    if s.desk.may_open and (line.has_before or line.turned_out == s.desk.stamp):
        opened = _open_if_cheaper(s, line, wanted, load_from, start_by, least)
        if opened != NONE:
            best, best_pieces = opened, room_for(s, line, s.charges[opened], wanted)
    if best == NONE:
        return False
    join(s, line, s.charges[best], best_pieces, load_from)
    return True


@inner
def _bump(s: Search, line: Line, wanted: int, load_from: int, start_by: int, instead: int, least: float) -> bool:
    """Put pieces in a full charge, in place of lines that lose less by going later than these gain."""
    if (
        instead != NONE
        and piece_cost(s, line, s.charges[instead].end, line.temperature) == 0
        and least <= s.shop.split * s.k[96]
    ):
        return False
    best, cheapest, later = NONE, math.inf, 0
    for at in range(s.desk.crowded):
        charge = s.charges[s.crowded[at]]
        later = max(later, charge.end)
        if load_from > charge.loaded or charge.end - charge.minutes > start_by or wanted * line.grams > charge.room:
            continue
        if suits(s, line, charge) and minutes_with(s, line, charge) == charge.minutes:
            cost = wanted * _cost_in(s, line, charge, charge.end)
            if best == NONE or cost < cheapest or (cost == cheapest and charge.end > s.charges[best].end):
                if random_unit(s.random) > s.k[97]:
                    best, cheapest = charge.index, cost
    gain = least - cheapest - s.shop.split * s.k[96]
    if best == NONE or not gain > 0:
        return False
    charge = s.charges[best]
    if instead != NONE:
        later = s.charges[instead].end
    grams = wanted * line.grams - (charge.room - charge.grams)
    volume = wanted * line.volume - (s.furnaces[charge.furnace].volume - charge.volume)
    count = 0
    while grams > 0 or volume > 0:
        victim = _least_hurt(s, line, charge, later, grams, volume, count) if count < len(s.moved) else NONE
        if victim == NONE:
            return False
        other, pieces = s.lines[s.parts[victim].line], s.parts[victim].pieces
        gain -= pieces * (
            piece_cost(s, other, later, charge.set_point) - piece_cost(s, other, charge.end, charge.set_point)
        )
        if gain <= 0:
            return False
        grams, volume = grams - pieces * other.grams, volume - pieces * other.volume
        s.moved[count], count = victim, count + 1
    s.desk.bumps -= 1
    for at in range(count):
        part = s.parts[s.moved[at]]
        eject(s, s.lines[part.line], charge, part.pieces)
    join(s, line, charge, wanted, load_from)
    return True


@inner
def _least_hurt(s: Search, line: Line, charge: Charge, later: int, grams: int, volume: float, chosen: int) -> int:
    """The part that best makes this much room: it loses little by ending `later`, and is of about the right size."""
    best, least, at = NONE, math.inf, s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        other, free = s.lines[part.line], part.line != line.index
        for place in range(chosen):
            free &= s.moved[place] != at
        if free and other.due > charge.end:
            size = max(
                part.pieces * other.grams / grams if grams > 0 else 0.0,
                part.pieces * other.volume / volume if volume > 0 else 0.0,
            )
            loss = part.pieces * (
                piece_lateness(other, later)
                + s.k[98] * other.worth * (0.5 + random_unit(s.random)) * (charge.end + 1) / (other.due + 1)
            )
            loss *= 1 / (size + 1e-9) if size < 1 else size**0.5
            if loss < least:
                best, least = at, loss
        at = part.next
    return best


@inner
def join(s: Search, line: Line, charge: Charge, pieces: int, load_from: int) -> None:
    """Put pieces in, and give the charge the time that they need."""
    minutes = minutes_with(s, line, charge)
    put(s, line, charge, pieces)
    if line.has_before:
        charge.load_from = max(charge.load_from, load_from)
    if minutes > charge.minutes or load_from > charge.loaded:
        charge.minutes = minutes
        retime(s, charge)


@inner
def stretch_cost(
    s: Search, line: Line, charge: Charge, pieces: int, minutes: int, load_from: int, start_by: int, limit: float
) -> float:
    """What it costs to run a charge later or for longer, for the sake of a line."""
    cost = s.furnaces[charge.furnace].per_minute * (minutes - charge.minutes)
    if cost >= limit or charge.index == s.desk.closed_to:
        return math.inf
    changeover = s.changeovers[s.charges[charge.previous].family, charge.family].minutes
    soonest, slow = max(charge.loaded, load_from), s.kinds[line.kind].slow
    loaded, end = earliest(s, charge.furnace, slow, minutes, changeover, soonest, charge.end_from)
    if loaded >= s.shop.horizon or (end - minutes > start_by and not s.desk.may_pull):
        return math.inf
    if end == charge.end:
        return cost
    if charge.routed and end - charge.end > s.desk.route_delay:
        return math.inf
    cost += pieces * (_cost_in(s, line, charge, end) - _cost_in(s, line, charge, charge.end))
    cost += lateness(s, charge, end) - lateness(s, charge, charge.end)
    return cost + delay_cost(s, charge.family, end, s.charges[charge.next], limit - cost)


@inner
def _open_if_cheaper(s: Search, line: Line, wanted: int, load_from: int, start_by: int, least: float) -> int:
    """A new, empty charge for the line, where that costs less than `least`; or NONE."""
    if s.shop.charges != NONE and s.tally.charges >= s.shop.charges:
        return NONE
    best, kind = NONE, s.kinds[line.kind]
    for index in range(len(s.furnaces)):
        if not s.fits[line.index, index]:
            continue
        furnace, room = s.furnaces[index], s.room[line.kind, index]
        low, high = band(line, furnace)
        point = min(max(line.temperature, low, furnace.low), high, furnace.high)
        minutes = programme(furnace, kind.slow, point, line.hold, min(line.heating, furnace.heating))
        pieces = pieces_that_fit(line, wanted, room, furnace.volume)
        fixed = s.desk.open_share * (furnace.per_minute * minutes + s.shop.unused_per_gram * room + s.shop.change)
        if not pieces or fixed >= least:
            continue
        previous = s.charges[last_before(s, index, load_from)]
        for _ in range(_OPENINGS):
            following = s.charges[previous.next]
            changeover = s.changeovers[previous.family, kind.family]
            soonest = max(previous.frees + changeover.minutes, load_from)
            loaded, end = earliest(s, index, kind.slow, minutes, changeover.minutes, soonest, 0)
            cost = fixed + wanted * piece_cost(s, line, end, point)
            if loaded >= s.shop.horizon or cost >= least or (end - minutes > start_by and not s.desk.may_pull):
                break
            cost += changeover.cost
            if following.index != index:
                cost += s.changeovers[kind.family, following.family].cost
                cost -= s.changeovers[previous.family, following.family].cost
            cost += delay_cost(s, kind.family, end, following, least - cost)
            if cost < least and random_unit(s.random) > s.k[6]:
                best, least = previous.index, cost
            if following.index == index:
                break
            previous = following
    if best == NONE:
        return NONE
    slot = open_charge(s, line, s.charges[best])
    if slot != NONE:
        survey(s, s.charges[slot])
        s.options[s.desk.options] = slot
        s.desk.options += 1
    return slot
