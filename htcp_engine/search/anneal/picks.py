"""Random choices that moves share."""

from htcp_engine.search.anneal.native import inner
from htcp_engine.search.anneal.refill import gather_options
from htcp_engine.search.anneal.state import NONE, Charge, Line, Search
from htcp_engine.search.compiled import random_below, random_unit


@inner
def chance(s: Search, probability: float) -> bool:
    return random_unit(s.random) < probability


@inner
def below(s: Search, limit: int) -> int:
    return random_below(s.random, limit)


@inner
def any_part(s: Search) -> int:
    """A part of a draft, or NONE if a few tries find none."""
    if s.desk.focus:
        charge = s.charges[s.focus[below(s, s.desk.focus)]]
        return NONE if charge.kind == NONE else part_of_charge(s, charge)
    for _ in range(8):
        at = below(s, s.desk.parts)
        if s.parts[at].pieces and not s.charges[s.parts[at].charge].pinned:
            return at
    return NONE


@inner
def any_draft(s: Search) -> int:
    """Most often an early or a dear one, where there is more to gain; or NONE if a few tries find none."""
    found, rivals, by_time = NONE, 1 + below(s, int(s.k[94])), chance(s, s.k[95])
    for _ in range(8):
        charge = s.charges[below(s, s.tally.slots)]
        if charge.kind != NONE:
            if found == NONE or (
                charge.end < s.charges[found].end if by_time else charge.time_cost > s.charges[found].time_cost
            ):
                found = charge.index
            rivals -= 1
            if not rivals:
                break
    return found


@inner
def part_of_charge(s: Search, charge: Charge) -> int:
    count, at = 0, s.first_part[charge.index]
    while at != NONE:
        count, at = count + 1, s.parts[at].next
    at = s.first_part[charge.index]
    for _ in range(below(s, count)):
        at = s.parts[at].next
    return int(at)


@inner
def part_of_line(s: Search, line: Line) -> int:
    """One of its places. NONE stands for waiting."""
    at = line.first_part
    for _ in range(below(s, line.places + (s.waiting[line.index] > 0))):
        at = s.parts[at].next_of_line
    return at


@inner
def line_like(s: Search, line: Line) -> int:
    """A line of the same kind, most often of a like temperature and due date."""
    kind = s.kinds[line.kind]
    reach = 2 + int((kind.lines_until - kind.lines_from) * random_unit(s.random) ** 2)
    first, last = max(kind.lines_from, line.index - reach), min(kind.lines_until, line.index + reach + 1)
    return first + below(s, last - first)


@inner
def charge_like(s: Search, charge: Charge) -> int:
    """Another draft of its kind that the move has not edited, most often near in temperature and time; or NONE."""
    gather_options(s, charge.kind)
    best, nearest = NONE, 0.0
    for at in range(s.desk.options):
        other = s.charges[s.options[at]]
        if other.index != charge.index and not other.edited:
            distance = (abs(other.end - charge.end) + charge.minutes + 1) * random_unit(s.random)
            if other.low > charge.high or charge.low > other.high:
                distance *= 5 + abs(other.set_point - charge.set_point)
            if best == NONE or distance < nearest:
                best, nearest = other.index, distance
    return best


@inner
def furnace_for(s: Search, line: Line) -> int:
    """A furnace that can take the line, or NONE."""
    found, count = NONE, 0
    for furnace in range(len(s.furnaces)):
        if s.fits[line.index, furnace]:
            count += 1
            if not below(s, count):
                found = furnace
    return found


@inner
def wander(s: Search, charge: Charge) -> int:
    """A slot on the same furnace, most often one or two places away. It may be the furnace's head."""
    forward, slot = chance(s, 0.5), charge.index
    steps = 1 + below(s, 2) if chance(s, s.k[10]) else 1 + below(s, 2 + s.tally.charges // len(s.furnaces))
    for _ in range(steps):
        slot = s.charges[slot].next if forward else s.charges[slot].previous
    return slot
