"""What one charge holds: rules 2 to 7, the length of its programme, and the costs that come of its lines."""

import math

from htcp_engine.rules.load import AMBIENT_C, UNLOAD_C
from htcp_engine.rules.spec import EPS
from htcp_engine.search.anneal.journal import book, save, shift_pieces
from htcp_engine.search.anneal.state import NONE, Charge, Furnace, Line, Search
from htcp_engine.search.jit.compiled import inner


@inner
def band(line: Line, furnace: Furnace) -> tuple[float, float]:
    return line.low + line.low_stated * furnace.uniformity, line.high - line.high_stated * furnace.uniformity


@inner
def suits(s: Search, line: Line, charge: Charge) -> bool:
    """Whether a line of the charge's kind may be in it, if there is room."""
    if line.hold > charge.hold_max + EPS or charge.hold > line.hold_max + EPS:
        return False
    low, high = band(line, s.furnaces[charge.furnace])
    return bool(low <= charge.high + EPS and charge.low <= high + EPS and s.fits[line.index, charge.furnace])


@inner
def pieces_that_fit(line: Line, wanted: int, grams: int, volume: float) -> int:
    """Into so much free weight and volume."""
    if wanted * line.grams <= grams and wanted * line.volume <= volume:
        return wanted
    if line.together or line.grams > grams or line.volume > volume:
        return 0
    by_weight = grams / line.grams if line.grams else math.inf
    return int(min(float(wanted), by_weight, volume / line.volume if line.volume else math.inf))


@inner
def room_for(s: Search, line: Line, charge: Charge, wanted: int) -> int:
    return pieces_that_fit(line, wanted, charge.room - charge.grams, s.furnaces[charge.furnace].volume - charge.volume)


@inner
def programme(furnace: Furnace, slow: bool, set_point: float, hold: float, heating: float) -> int:
    """Rule 8, in minutes."""
    hours = furnace.handling + hold + (set_point - AMBIENT_C) / heating
    if slow:
        hours += max(0.0, set_point - UNLOAD_C) / furnace.cooling
    return math.ceil(hours * 60 - EPS)


@inner
def minutes_with(s: Search, line: Line, charge: Charge) -> int:
    """How long the charge would run with the line in it, if its set point moved no further than it must."""
    furnace = s.furnaces[charge.furnace]
    low, high = band(line, furnace)
    if line.hold <= charge.hold and line.heating >= charge.heating and low <= charge.set_point:
        return charge.minutes
    point, slow = min(max(charge.set_point, low), high), s.kinds[charge.kind].slow
    minutes = programme(furnace, slow, point, max(line.hold, charge.hold), min(line.heating, charge.heating))
    return max(minutes, charge.minutes)


@inner
def put(s: Search, line: Line, charge: Charge, pieces: int) -> None:
    shift_pieces(s, line, charge, pieces)
    if charge.grams == 0:
        charge.set_point = line.temperature
    _count_in(line, charge, s.furnaces[charge.furnace], pieces)
    charge.set_point = min(max(charge.set_point, charge.low), charge.high)


@inner
def _count_in(line: Line, charge: Charge, furnace: Furnace, pieces: int) -> None:
    low, high = band(line, furnace)
    charge.grams += pieces * line.grams
    charge.volume += pieces * line.volume
    charge.low, charge.high = max(charge.low, low), min(charge.high, high)
    charge.hold, charge.hold_max = max(charge.hold, line.hold), min(charge.hold_max, line.hold_max)
    charge.heating = min(charge.heating, line.heating)
    charge.ready = max(charge.ready, line.ready)
    charge.routed |= line.routed
    charge.excuses_light |= line.excuses_light
    _count_lateness(line, charge, pieces)


@inner
def _count_lateness(line: Line, charge: Charge, pieces: int) -> None:
    if charge.end > line.due:
        charge.late_from = max(charge.late_from, line.due)
        charge.late_base += pieces * (line.late_once - line.late_per_minute * line.due)
        charge.late_rate += pieces * line.late_per_minute
    else:
        charge.late_until = min(charge.late_until, line.due)


@inner
def survey(s: Search, charge: Charge) -> None:
    """Work out its limits afresh. It keeps the time that it has been given, for other lines to use."""
    save(s, charge)
    furnace, ready = s.furnaces[charge.furnace], charge.ready
    charge.stale = charge.routed = charge.excuses_light = False
    charge.grams, charge.volume, charge.hold, charge.hold_max = 0, 0.0, 0.0, math.inf
    charge.low, charge.high, charge.heating = furnace.low, furnace.high, furnace.heating
    charge.late_from, charge.late_until, charge.late_base, charge.late_rate = -math.inf, math.inf, 0.0, 0.0
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        _count_in(s.lines[part.line], charge, furnace, part.pieces)
        at = part.next
    charge.ready = max(ready, charge.ready)


@inner
def price(s: Search, charge: Charge) -> None:
    """Settle its set point, its programme and its cost. It holds at least one piece."""
    if charge.stale:
        survey(s, charge)
    furnace, shop = s.furnaces[charge.furnace], s.shop
    # Temperatures count from the first line's, so that lines that all agree have a mismatch of exactly nothing.
    at = s.first_part[charge.index]
    origin, shares, first, second, ready = s.lines[s.parts[at].line].temperature, 0.0, 0.0, 0.0, charge.not_before
    while at != NONE:
        part = s.parts[at]
        line = s.lines[part.line]
        share, offset = part.pieces * line.share, line.temperature - origin
        shares, first, second = shares + share, first + share * offset, second + share * offset * offset
        ready, at = max(ready, line.ready), part.next
    if charge.low - EPS <= charge.typed <= charge.high + EPS:
        point = charge.typed
    elif second:
        point = _central(s, charge, origin + first / shares)
    else:
        point = min(max(origin, charge.low), charge.high)
    charge.set_point, charge.ready = point, ready
    charge.minutes = programme(furnace, s.kinds[charge.kind].slow, point, charge.hold, charge.heating)
    miss = max(0.0, second - (point - origin) * (2 * first - (point - origin) * shares))
    cost = shop.unused_per_gram * (charge.room - charge.grams) + shop.mismatch * miss
    cost += furnace.per_minute * charge.minutes
    book(s, charge.load_cost, cost)
    charge.load_cost = cost
    bad = charge.grams < furnace.min_grams and not charge.excuses_light
    bad |= charge.grams > charge.room or charge.volume > furnace.volume + EPS / 4
    bad |= charge.low > charge.high + EPS or charge.hold > charge.hold_max + EPS
    s.tally.faults += int(bad) - int(charge.bad_load)
    charge.bad_load = bad


@inner
def _central(s: Search, charge: Charge, mean: float) -> float:
    """Rule 4. The least mismatch is nearest the mean; of two as near, the cooler."""
    best, nearest, at = math.inf, math.inf, s.first_part[charge.index]
    while at != NONE:
        point = min(max(s.lines[s.parts[at].line].temperature, charge.low), charge.high)
        distance = abs(point - mean)
        if distance < nearest - 1e-9 or (distance < nearest + 1e-9 and point < best):
            best, nearest = point, distance
        at = s.parts[at].next
    return best


@inner
def piece_lateness(line: Line, end: int) -> float:
    return line.late_once + line.late_per_minute * (end - line.due) if end > line.due else 0.0


@inner
def lateness(s: Search, charge: Charge, end: int) -> float:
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
def recount_lateness(s: Search, charge: Charge) -> None:
    """After its end has moved past a due date."""
    charge.late_from, charge.late_until, charge.late_base, charge.late_rate = -math.inf, math.inf, 0.0, 0.0
    at = s.first_part[charge.index]
    while at != NONE:
        part = s.parts[at]
        _count_lateness(s.lines[part.line], charge, part.pieces)
        at = part.next
