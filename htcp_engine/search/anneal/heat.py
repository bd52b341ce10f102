"""Hot furnaces and shared equipment: the compiled twin of rules 8, 13 and 14. `timing` asks here."""

import math

from htcp_engine.rules.formulas import (
    HeadStart,
    cooling_minutes,
    head_start,
    idle_temperature,
    left_at,
    minutes_saved,
    minutes_saved_on_timer,
    programme_hours,
)
from htcp_engine.search.anneal.journal import bucket_at, start_of
from htcp_engine.search.anneal.loads import programme_of
from htcp_engine.search.anneal.state import NONE, ChargeRow, Search
from htcp_engine.search.jit.compiled import inner


@inner
def recompute_heat(s: Search, charge: ChargeRow) -> None:
    """What follows from a draft's lines, furnace and set point."""
    furnace, point = s.furnaces[charge.furnace], charge.set_point
    charge.use = s.uses[charge.kind, charge.furnace]
    if not furnace.idle_cooling:
        return
    hottest, slowest, at = point, math.inf, s.first_part[charge.index]
    while at != NONE:
        line = s.lines[s.parts[at].line]
        hottest, slowest = min(hottest, line.load_max), min(slowest, programme_of(line).heating_c_per_h)
        at = s.parts[at].next
    # In the middle of a move its length is an estimate, which may be further from the programme's than rounding is.
    rounding = min(max(charge.minutes - 60 * programme_hours(programme_of(charge), point), 0.0), 1.0)
    head = head_start(point, furnace.heating, furnace.heat_kept, slowest, rounding)
    charge.hottest, charge.most_saved, charge.rounding = hottest, head.most, head.rounding
    charge.left_c = left_at(point, s.kinds[charge.kind].furnace_cooled)


@inner
def _left_since(charge: ChargeRow) -> int:
    return charge.left_since if charge.pinned else charge.end


@inner
def _head_start(s: Search, charge: ChargeRow) -> HeadStart:
    furnace = s.furnaces[charge.furnace]
    return HeadStart(60 * furnace.heat_kept / furnace.heating, charge.most_saved, charge.rounding)


@inner
def cooling_wait(s: Search, furnace: int, left_c: float, limit: float) -> int:
    """In minutes."""
    rate = s.furnaces[furnace].idle_cooling
    return cooling_minutes(left_c, rate, limit) if rate and left_c > limit else 0


@inner
def cool_from(s: Search, previous: ChargeRow, limit: float) -> int:
    """When the furnace has cooled to a limit after that charge; 0 if it need not."""
    wait = cooling_wait(s, previous.furnace, previous.left_c, limit)
    return _left_since(previous) + wait if wait else 0


@inner
def saved_from(s: Search, charge: ChargeRow, previous: ChargeRow, start: int) -> int:
    """The minutes that the heat of the charge before saves a programme that starts then."""
    furnace = s.furnaces[charge.furnace]
    if not furnace.heat_kept or previous.left_unsure:
        return 0
    celsius = idle_temperature(previous.left_c, furnace.idle_cooling, start - _left_since(previous))
    return minutes_saved(_head_start(s, charge), celsius)


@inner
def saved_until(s: Search, charge: ChargeRow, previous: ChargeRow, end: int) -> int:
    """Likewise for one that waits on the timer, and ends then."""
    furnace = s.furnaces[charge.furnace]
    if not furnace.heat_kept or previous.left_unsure:
        return 0
    cold_start = end - charge.minutes - _left_since(previous)
    return minutes_saved_on_timer(_head_start(s, charge), previous.left_c, furnace.idle_cooling, cold_start)


@inner
def suits_pin(s: Search, previous: ChargeRow, pin: ChargeRow) -> bool:
    """Whether the charge before leaves the furnace cool enough to load a pinned one, and hot enough for its times.

    A pin that is short of heat in the first plan is let off, until some move finds it enough. From then on it keeps it.
    """
    if previous.pinned:
        return not pin.needs_draft
    is_heated = pin.sooner <= 0 or pin.sooner <= saved_from(s, pin, previous, start_of(pin))
    if pin.short and pin.sooner > 0 and is_heated:
        pin.short, pin.needs_draft = False, True
    return (is_heated or pin.short) and cool_from(s, previous, pin.hottest) <= max(pin.loaded, 0)


@inner
def equipment_free(s: Search, charge: ChargeRow, end: int) -> int:
    """`end` if a draft finds its equipment free then; else a later end to try.

    The drafts behind it in its furnace don't count: they are timed after it.
    """
    busy, reach, free = s.busy[charge.use], s.constants.longest_busy, end
    for moment in (end - reach, end, end + reach):
        at = s.first_ending[bucket_at(s, moment)]
        while at != NONE:
            other = s.charges[at]
            if abs(other.end - end) < busy[other.use] and (
                other.pinned or (other.kind != NONE and other.furnace != charge.furnace)
            ):
                free = max(free, other.end + busy[other.use])
            at = s.endings[at].next
    other = s.charges[charge.previous]
    while other.index != charge.furnace and other.free_at + reach > end:
        if abs(other.end - end) < busy[other.use]:
            free = max(free, other.end + busy[other.use])
        other = s.charges[other.previous]
    for at in range(len(s.finished)):
        past = s.finished[at]
        if abs(past.end - end) < busy[past.use]:
            free = max(free, past.end + busy[past.use])
    return int(free)
