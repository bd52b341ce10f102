"""When charges run: rules 9 and 10. A draft runs as early as its furnace, its lines and its routes allow."""

import math

from htcp_engine.search.anneal.journal import book, close_charge, save
from htcp_engine.search.anneal.loads import lateness, price, recount_lateness
from htcp_engine.search.anneal.state import DAY, NONE, WEEK, Charge, Search
from htcp_engine.search.jit.compiled import inner


@inner
def changeover_before(s: Search, charge: Charge) -> int:
    """In minutes."""
    return int(s.changeovers[s.charges[charge.previous].family, charge.family].minutes)


@inner
def earliest(
    s: Search, furnace: int, slow: bool, minutes: int, changeover: int, soonest: int, end_from: int
) -> tuple[int, int]:
    """The first times to load and to unload that keep to shifts and downtime."""
    shape, loaded = s.furnaces[furnace], soonest
    at = shape.stops_from
    while True:
        if shape.has_shifts:
            loaded += s.until_shift[furnace, loaded % WEEK]
        end = max(loaded + minutes, end_from)
        if shape.has_shifts and not slow:
            end += s.until_shift[furnace, end % WEEK]
        if end_from > loaded + minutes:
            # It waits for the next step's furnace, and does so outside its own for as long as it can.
            latest = min(end - minutes, s.shop.horizon - 1)
            loaded = max(loaded, latest - s.since_shift[furnace, latest % WEEK])
        while at < shape.stops_until and s.stops[at].end <= loaded - changeover:
            at += 1
        if at == shape.stops_until or s.stops[at].begin >= end:
            return loaded, end
        loaded = s.stops[at].end + changeover


@inner
def _reaches_pin(s: Search, previous: Charge, pin: Charge) -> bool:
    """Whether a pinned charge has room for its changeover."""
    if previous.pinned and pin.excused:
        return True
    taken = pin.loaded - changeover_before(s, pin)
    furnace = s.furnaces[pin.furnace]
    for at in range(furnace.stops_from, furnace.stops_until):
        if taken < s.stops[at].end <= pin.loaded:
            return False
    return previous.frees <= taken


@inner
def retime(s: Search, charge: Charge) -> None:
    """Time this charge and those behind it, up to the first whose end stays where it was."""
    while charge.index != charge.furnace:
        previous = s.charges[charge.previous]
        changeover = s.changeovers[previous.family, charge.family]
        save(s, charge)
        cost, moved = changeover.cost, False
        if charge.pinned:
            bad = not _reaches_pin(s, previous, charge)
        else:
            soonest = max(previous.frees + changeover.minutes, charge.ready, charge.load_from)
            slow = s.kinds[charge.kind].slow
            loaded, end = earliest(
                s, charge.furnace, slow, charge.minutes, changeover.minutes, soonest, charge.end_from
            )
            moved = end != charge.end
            if charge.routed and not charge.retimed and (moved or loaded != charge.loaded or charge.edited):
                charge.retimed, s.retimed[s.desk.retimed] = True, charge.index
                s.desk.retimed += 1
            charge.loaded, charge.end, charge.frees = loaded, end, end
            if not charge.late_from < end <= charge.late_until:
                recount_lateness(s, charge)
            cost += lateness(s, charge, end) + _upset(s, charge)
            bad = loaded >= s.shop.horizon
        book(s, charge.time_cost, cost)
        s.tally.faults += int(bad) - int(charge.bad_time)
        charge.time_cost, charge.bad_time = cost, bad
        if not moved:
            return
        charge = s.charges[charge.next]


@inner
def _upset(s: Search, charge: Charge) -> float:
    """When planning again: the price of a new charge, or of one on another furnace or at another time."""
    if not s.shop.change or charge.furnace != charge.home_furnace:
        return s.shop.change
    return s.shop.change * min(1.0, math.sqrt(abs(charge.loaded - charge.home_loaded) / DAY))


@inner
def update(s: Search) -> None:
    """Price and time every charge that has been edited. An empty one is closed."""
    desk, at = s.desk, 0
    while at < desk.edited:
        charge = s.charges[s.edited[at]]
        if charge.kind != NONE:
            if s.first_part[charge.index] == NONE:
                close_charge(s, charge)
            else:
                price(s, charge)
        at += 1
    for at in range(desk.edited):
        charge = s.charges[s.edited[at]]
        if charge.kind != NONE or charge.pinned:
            retime(s, charge)
        charge.edited = False
    desk.edited = 0


@inner
def last_before(s: Search, furnace: int, moment: int) -> int:
    """The last charge on a furnace that ends by then, or the furnace's head."""
    charge = s.charges[furnace]
    while charge.next != furnace and s.charges[charge.next].frees <= moment:
        charge = s.charges[charge.next]
    return charge.index
