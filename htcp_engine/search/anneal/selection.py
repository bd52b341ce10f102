"""Random selection of lines, charges and furnaces. While a move is polished, it keeps to the charges in `focus`."""

from htcp_engine.search.anneal.candidates import list_same_kind
from htcp_engine.search.anneal.draws import below, chance, coin, uniform
from htcp_engine.search.anneal.loads import hold_of, piece_lateness
from htcp_engine.search.anneal.routes import surplus
from htcp_engine.search.anneal.state import NONE, ChargeRow, LineRow, Search
from htcp_engine.search.jit.compiled import inner

_TRIES = 8
_DRAFT_TOURNAMENT = 5  # the most that are drawn, to pick one
_LINE_TOURNAMENT = 60
_ADJACENT = 0.45  # the chance of going only one or two places
_OTHER_BAND = 5  # how many times further off a charge seems if it shares no temperature


@inner
def _in_focus(s: Search) -> int:
    slot = int(s.focus[below(s, s.context.focus)])
    return NONE if s.charges[slot].kind == NONE else slot


@inner
def any_part(s: Search) -> int:
    """A part of a draft, or NONE if a few tries find none."""
    if s.context.focus:
        slot = _in_focus(s)
        return NONE if slot == NONE else part_of_charge(s, s.charges[slot])
    for _ in range(_TRIES):
        at = below(s, s.context.parts)
        if s.parts[at].pieces and not s.charges[s.parts[at].charge].pinned:
            return at
    return NONE


@inner
def any_draft(s: Search) -> int:
    """A tournament that favours early or dear charges, where there is more to gain. NONE if a few tries find none."""
    if s.context.focus:
        return _in_focus(s)
    found, most, rivals, by_time = NONE, 0.0, 1 + below(s, _DRAFT_TOURNAMENT), coin(s)
    for _ in range(_TRIES):
        charge = s.charges[len(s.furnaces) + below(s, s.totals.slots - len(s.furnaces))]
        if charge.kind != NONE:
            merit, rivals = -charge.end if by_time else charge.time_cost, rivals - 1
            if found == NONE or merit > most:
                found, most = charge.index, merit
            if not rivals:
                break
    return found


@inner
def high_regret_line(s: Search) -> LineRow:
    """A tournament that favours lines that wait or are late."""
    line, most = s.lines[below(s, len(s.lines))], 0.0
    for _ in range(int(_LINE_TOURNAMENT * uniform(s) ** 2)):
        rival = s.lines[below(s, len(s.lines))]
        regret = _regret(s, rival)
        if regret > most:
            line, most = rival, regret
    # A later step can't be planned before the step that leads to it.
    while s.waiting[line.index] and line.before != NONE and surplus(s, line) <= 0:
        line = s.lines[line.before]
    return line


@inner
def _regret(s: Search, line: LineRow) -> float:
    """About how much less a line would cost if it ran as soon as it is ready."""
    if not line.usable:
        return 0.0
    soonest = piece_lateness(line, line.ready + int(60 * hold_of(line)))
    if s.waiting[line.index]:
        return float(line.left_due + s.waiting[line.index] * (line.waiting_cost - soonest))
    part = s.parts[line.first_part]
    return part.pieces * (piece_lateness(line, s.charges[part.charge].end) - soonest)


@inner
def part_of_charge(s: Search, charge: ChargeRow) -> int:
    count, at = 0, s.first_part[charge.index]
    while at != NONE:
        count, at = count + 1, s.parts[at].next
    at = s.first_part[charge.index]
    for _ in range(below(s, count)):
        at = s.parts[at].next
    return int(at)


@inner
def part_of_line(s: Search, line: LineRow) -> int:
    """One of its places. NONE stands for waiting."""
    at = line.first_part
    for _ in range(below(s, line.places + (s.waiting[line.index] > 0))):
        at = s.parts[at].next_of_line
    return at


@inner
def line_like(s: Search, line: LineRow) -> int:
    """A line of the same kind, most often of a like temperature and due date."""
    kind = s.kinds[line.kind]
    reach = 2 + int((kind.lines_until - kind.lines_from) * uniform(s) ** 2)
    first, last = max(kind.lines_from, line.index - reach), min(kind.lines_until, line.index + reach + 1)
    return first + below(s, last - first)


@inner
def charge_like(s: Search, charge: ChargeRow) -> int:
    """Another draft of its kind that the move has not edited, most often near in temperature and time; or NONE."""
    list_same_kind(s, charge.kind)
    best, nearest = NONE, 0.0
    for at in range(s.context.same_kind):
        other = s.charges[s.same_kind[at]]
        if other.index != charge.index and not other.edited:
            distance = (abs(other.end - charge.end) + charge.minutes + 1) * uniform(s)
            if other.low > charge.high or charge.low > other.high:
                distance *= _OTHER_BAND + abs(other.set_point - charge.set_point)
            if best == NONE or distance < nearest:
                best, nearest = other.index, distance
    return best


@inner
def furnace_for(s: Search, line: LineRow) -> int:
    """A furnace that can take the line, or NONE."""
    found, count = NONE, 0
    for furnace in range(len(s.furnaces)):
        if s.fits[line.index, furnace]:
            count += 1
            if not below(s, count):
                found = furnace
    return found


@inner
def nearby_slot(s: Search, charge: ChargeRow) -> int:
    """A slot on the same furnace, most often one or two places away. It may be the furnace's head."""
    forward, slot = coin(s), charge.index
    steps = 1 + below(s, 2) if chance(s, _ADJACENT) else 1 + below(s, 2 + s.totals.charges // len(s.furnaces))
    for _ in range(steps):
        slot = s.charges[slot].next if forward else s.charges[slot].previous
    return slot
