"""What one charge holds: its limits, its set point, the length of its programme, and the costs of its lines."""

import math

from htcp_engine.rules.formulas import (
    EPS,
    HOLD_FIELDS,
    PROGRAMME_SIZE,
    Programme,
    are_compatible,
    band,
    clamp,
    is_better_set_point,
    is_empty,
    is_feasible,
    may_lengthen,
    mismatch_from_moments,
    offered_set_point,
    overlap,
    programme_at,
    programme_minutes,
    stricter,
    strictest_of_rows,
)
from htcp_engine.search.anneal.hearth import is_covered, pieces_by_area, pieces_that_pack, share_of
from htcp_engine.search.anneal.journal import replace_cost, save, transfer_pieces
from htcp_engine.search.anneal.state import NONE, ChargeRow, FurnaceRow, LineRow, Search
from htcp_engine.search.jit.compiled import inner


@inner
def programme_of(row: LineRow | ChargeRow) -> Programme:
    return programme_at(row.programme, 0)


@inner
def hold_of(row: LineRow | ChargeRow) -> float:
    return programme_of(row).hold_h


@inner
def base_programme(s: Search, kind: int, furnace: int) -> Programme:
    """What the furnace itself asks of a charge of this kind."""
    return programme_at(s.furnace_programmes[kind, furnace], 0)


@inner
def _set_programme(charge: ChargeRow, programme: Programme) -> None:
    for field in range(PROGRAMME_SIZE):
        charge.programme[field] = programme[field]


@inner
def band_in(line: LineRow, furnace: FurnaceRow) -> tuple[float, float]:
    return band(line.low, line.high, line.low_stated, line.high_stated, furnace.uniformity)


@inner
def suits(s: Search, line: LineRow, charge: ChargeRow) -> bool:
    """Whether a line of the charge's kind may be in it, if there is room."""
    if not are_compatible(programme_of(line), programme_of(charge)):
        return False
    low, high = band_in(line, s.furnaces[charge.furnace])
    return bool(
        not is_empty(low, charge.high) and not is_empty(charge.low, high) and s.fits[line.index, charge.furnace]
    )


@inner
def may_run(s: Search, charge: ChargeRow, furnace: int) -> bool:
    at = s.first_part[charge.index]
    while at != NONE and s.fits[s.parts[at].line, furnace]:
        at = s.parts[at].next
    return bool(at == NONE and charge.grams <= s.room[charge.kind, furnace])


@inner
def pieces_that_fit(line: LineRow, wanted: int, grams: int, volume: float) -> int:
    """Into so much free weight and volume."""
    if wanted * line.grams <= grams and wanted * line.volume <= volume:
        return wanted
    if line.together or line.grams > grams or line.volume > volume:
        return 0
    by_weight = grams / line.grams if line.grams else math.inf
    return int(min(float(wanted), by_weight, volume / line.volume if line.volume else math.inf))


@inner
def room_for(s: Search, line: LineRow, charge: ChargeRow, wanted: int) -> int:
    pieces = room_at_a_glance(s, line, charge, wanted)
    return pieces_that_pack(s, line, charge, pieces) if s.context.packs else pieces


@inner
def room_at_a_glance(s: Search, line: LineRow, charge: ChargeRow, wanted: int) -> int:
    """On a hearth it is an estimate."""
    pieces = pieces_that_fit(
        line, wanted, charge.room - charge.grams, s.furnaces[charge.furnace].volume - charge.volume
    )
    return pieces_by_area(s, line, charge, pieces) if s.constants.has_hearths else pieces


@inner
def minutes_with(s: Search, line: LineRow, charge: ChargeRow) -> int:
    """How long the charge would run with the line in it, if its set point moved no further than it must."""
    low, high = band_in(line, s.furnaces[charge.furnace])
    if line.only_holds:
        longer = hold_of(line) > hold_of(charge)
    else:
        longer = may_lengthen(programme_of(line), programme_of(charge))
    if low <= charge.set_point and not longer:
        return charge.minutes
    programme = stricter(programme_of(charge), programme_of(line))
    return max(programme_minutes(programme, clamp(charge.set_point, low, high)), charge.minutes)


@inner
def put(s: Search, line: LineRow, charge: ChargeRow, pieces: int) -> None:
    transfer_pieces(s, line, charge, pieces)
    if charge.grams == 0:
        charge.set_point = line.temperature
    _count_in(line, charge, s.furnaces[charge.furnace], pieces)
    charge.hearth += pieces * share_of(s, line, charge)
    charge.set_point = clamp(charge.set_point, charge.low, charge.high)


@inner
def _count_in(line: LineRow, charge: ChargeRow, furnace: FurnaceRow, pieces: int) -> None:
    low, high = band_in(line, furnace)
    charge.grams += pieces * line.grams
    charge.volume += pieces * line.volume
    charge.low, charge.high = overlap(charge.low, charge.high, low, high)
    if line.only_holds:
        both = stricter(programme_of(charge), programme_of(line))
        for field in range(HOLD_FIELDS):  # the compiler then leaves the other fields out
            charge.programme[field] = both[field]
    else:
        _set_programme(charge, stricter(programme_of(charge), programme_of(line)))
        charge.only_holds = False
    charge.ready = max(charge.ready, line.ready)
    charge.routed |= line.routed
    charge.excuses_light |= line.excuses_light
    _count_lateness(line, charge, pieces)


@inner
def _count_lateness(line: LineRow, charge: ChargeRow, pieces: int) -> None:
    if charge.end > line.due:
        charge.late_from = max(charge.late_from, line.due)
        charge.late_base += pieces * (line.late_once - line.late_per_minute * line.due)
        charge.late_rate += pieces * line.late_per_minute
    else:
        charge.late_until = min(charge.late_until, line.due)


@inner
def recompute_limits(s: Search, charge: ChargeRow) -> None:
    """From its lines, since a maximum can't be undone. `ready` does not fall, so other lines can use the wait."""
    save(s, charge)
    furnace, ready = s.furnaces[charge.furnace], charge.ready
    charge.stale = charge.routed = charge.excuses_light = False
    charge.grams, charge.volume, charge.low, charge.high = 0, 0.0, furnace.low, furnace.high
    charge.hearth = 0.0
    _set_programme(charge, base_programme(s, charge.kind, charge.furnace))
    charge.only_holds = True
    charge.late_from, charge.late_until, charge.late_base, charge.late_rate = -math.inf, math.inf, 0.0, 0.0
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        _count_in(s.lines[part.line], charge, furnace, part.pieces)
        charge.hearth += part.pieces * share_of(s, s.lines[part.line], charge)
        at = part.next
    charge.ready = max(ready, charge.ready)


@inner
def price(s: Search, charge: ChargeRow) -> None:
    """Settle its set point, its programme and its cost. It holds at least one piece."""
    if charge.stale:
        recompute_limits(s, charge)
    if not charge.only_holds:
        _settle_programme(s, charge)
    furnace, constants = s.furnaces[charge.furnace], s.constants
    # Temperatures count from the first line's, so that lines that all agree have a mismatch of exactly nothing.
    at = s.first_part[charge.index]
    origin, shares, first, second, ready = s.lines[s.parts[at].line].temperature, 0.0, 0.0, 0.0, charge.not_before
    while at != NONE:
        part = s.parts[at]
        line = s.lines[part.line]
        share, offset = part.pieces * line.mismatch_share, line.temperature - origin
        shares, first, second = shares + share, first + share * offset, second + share * offset * offset
        ready, at = max(ready, line.ready), part.next
    if charge.low - EPS <= charge.typed <= charge.high + EPS:
        point = charge.typed
    elif second:
        point = _central(s, charge, origin + first / shares, shares)
    else:
        point = offered_set_point(origin, charge.low, charge.high, constants.set_point_step)
    charge.set_point, charge.ready = point, ready
    charge.minutes = programme_minutes(programme_of(charge), point)
    miss = mismatch_from_moments(shares, first, second, point - origin)
    cost = constants.unused_per_gram * (charge.room - charge.grams) + constants.mismatch * miss
    cost += furnace.per_minute * charge.minutes
    cost += constants.underload_per_gram * max(0, s.even_load[charge.kind, charge.furnace] - charge.grams)
    replace_cost(s, charge.load_cost, cost)
    charge.load_cost = cost
    if constants.has_hearths and charge.grams < furnace.min_grams and not charge.excuses_light:
        charge.excuses_light = is_covered(s, charge)
    bad = charge.grams < furnace.min_grams and not charge.excuses_light
    bad |= charge.grams > charge.room or charge.volume > furnace.volume + EPS / 4
    bad |= is_empty(charge.low, charge.high) or not is_feasible(programme_of(charge))
    s.totals.violations += int(bad) - int(charge.bad_load)
    charge.bad_load = bad


@inner
def _settle_programme(s: Search, charge: ChargeRow) -> None:
    """Lines are counted in one by one, which beyond the hold only gives a lower bound. Make it exact."""
    count, at = 0, s.first_part[charge.index]
    while at != NONE:
        s.members[count] = s.parts[at].line
        count, at = count + 1, s.parts[at].next
    base = base_programme(s, charge.kind, charge.furnace)
    _set_programme(charge, strictest_of_rows(base, s.line_programmes, 0, s.members, count))


@inner
def _central(s: Search, charge: ChargeRow, mean: float, shares: float) -> float:
    """The best of the set points that its lines offer."""
    best, at = math.inf, s.first_part[charge.index]
    while at != NONE:
        soak = s.lines[s.parts[at].line].temperature
        point = offered_set_point(soak, charge.low, charge.high, s.constants.set_point_step)
        if is_better_set_point(point, best, mean, shares):
            best = point
        at = s.parts[at].next
    return best


@inner
def piece_lateness(line: LineRow, end: int) -> float:
    return line.late_once + line.late_per_minute * (end - line.due) if end > line.due else 0.0


@inner
def lateness(s: Search, charge: ChargeRow, end: int) -> float:
    """What its lines would cost if it ended then."""
    if charge.late_from < end <= charge.late_until and not charge.stale:
        return charge.late_base + charge.late_rate * end
    cost, at = 0.0, s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        cost += part.pieces * piece_lateness(s.lines[part.line], end)
        at = part.next
    return cost


@inner
def recount_lateness(s: Search, charge: ChargeRow) -> None:
    """Lateness is linear in the end between two due dates. Find the new line after the end has passed one."""
    charge.late_from, charge.late_until, charge.late_base, charge.late_rate = -math.inf, math.inf, 0.0, 0.0
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        _count_lateness(s.lines[part.line], charge, part.pieces)
        at = part.next
