"""When charges run: the compiled twin of the schedule in `rules`. A draft runs as early as its timer allows."""

import math

from htcp_engine.search.anneal.bill import energy_cost
from htcp_engine.search.anneal.heat import cool_from, equipment_free, recompute_heat, saved_from, saved_until, suits_pin
from htcp_engine.search.anneal.journal import close_charge, file_ending, replace_cost, save
from htcp_engine.search.anneal.loads import lateness, price, recount_lateness
from htcp_engine.search.anneal.shifts import since_shift, until_shift
from htcp_engine.search.anneal.state import BEFORE_MOVE, DAY, NEVER, NONE, ChargeRow, Search
from htcp_engine.search.jit.compiled import inner


@inner
def changeover_before(s: Search, charge: ChargeRow) -> int:
    """In minutes."""
    return int(s.changeovers[s.charges[charge.previous].family, charge.family].minutes)


@inner
def earliest(
    s: Search, furnace: int, furnace_cooled: bool, minutes: int, changeover: int, soonest: int, end_from: int
) -> tuple[int, int]:
    """The first times to load and to unload that keep to shifts and downtime."""
    row, loaded = s.furnaces[furnace], soonest
    at = row.downtimes_from
    while True:
        if row.has_shifts:
            loaded += until_shift(s, furnace, loaded)
        end = max(loaded + minutes, end_from)
        if row.has_shifts and not furnace_cooled:
            end += until_shift(s, furnace, end)
        if end_from > loaded + minutes:
            # It waits for the next step's furnace or for cheap hours, outside its own for as long as it can.
            latest = min(end - minutes, s.constants.horizon - 1)
            loaded = max(loaded, latest - since_shift(s, furnace, latest))
        while at < row.downtimes_until and s.downtimes[at].end <= loaded - changeover:
            at += 1
        if at == row.downtimes_until or s.downtimes[at].begin >= end:
            return loaded, end
        loaded = s.downtimes[at].end + changeover


@inner
def _earliest_in_heat(
    s: Search, charge: ChargeRow, changeover: int, soonest: int, end_from: int
) -> tuple[int, int, int]:
    """As `earliest`, behind a charge that leaves heat and beside others that need the same equipment.

    The third figure is `ChargeRow.sooner`. It sets `wanted_end`.
    """
    furnace, previous = charge.furnace, s.charges[charge.previous]
    row, loaded = s.furnaces[furnace], max(soonest, cool_from(s, previous, charge.hottest))
    needs_shift, at = row.has_shifts and not s.kinds[charge.kind].furnace_cooled, row.downtimes_from
    charge.wanted_end = 0
    while True:
        if row.has_shifts:
            loaded += until_shift(s, furnace, loaded)
        sooner = saved_from(s, charge, previous, loaded)
        at_once = loaded + charge.minutes - sooner
        end = max(at_once, end_from)
        while True:
            if needs_shift:
                end += until_shift(s, furnace, end)
            free = equipment_free(s, charge, end) if charge.use else end
            if free == end:
                break
            charge.wanted_end, end = charge.wanted_end or end, free
        if end > at_once:
            sooner = saved_until(s, charge, previous, end)
        if end_from > at_once:
            latest = min(end - charge.minutes + sooner, s.constants.horizon - 1)
            loaded = max(loaded, latest - since_shift(s, furnace, latest))
        while at < row.downtimes_until and s.downtimes[at].end <= loaded - changeover:
            at += 1
        if at == row.downtimes_until or s.downtimes[at].begin >= end:
            return loaded, end, sooner
        loaded = s.downtimes[at].end + changeover


@inner
def _reaches_pin(s: Search, previous: ChargeRow, pin: ChargeRow) -> bool:
    """Whether a pinned charge has room for its changeover."""
    if previous.pinned and pin.excused:
        return True
    taken = pin.loaded - changeover_before(s, pin)
    furnace = s.furnaces[pin.furnace]
    for at in range(furnace.downtimes_from, furnace.downtimes_until):
        if taken < s.downtimes[at].end <= pin.loaded:
            return False
    return previous.free_at <= taken


@inner
def retime(s: Search, charge: ChargeRow) -> None:
    """Time this charge and those behind it, up to the first whose end stays where it was.

    It goes on past that one for as long as a charge may need the equipment that an earlier one now has.
    """
    has_heat, busy_until = s.constants.has_heat, -NEVER
    while charge.index != charge.furnace:
        previous = s.charges[charge.previous]
        changeover = s.changeovers[previous.family, charge.family]
        save(s, charge)
        cost, moved = changeover.cost, False
        if charge.pinned:
            bad = not _reaches_pin(s, previous, charge) or (has_heat and not suits_pin(s, previous, charge))
        else:
            soonest = max(previous.free_at + changeover.minutes, charge.ready, charge.load_from)
            furnace, end_from = s.furnaces[charge.furnace], charge.end_from
            if has_heat and charge.edited:
                recompute_heat(s, charge)
            charge.timed = furnace.has_timer and charge.timer > soonest
            if charge.timed:
                end_from = max(end_from, charge.timer + charge.minutes - saved_from(s, charge, previous, charge.timer))
            if has_heat:
                loaded, end, sooner = _earliest_in_heat(s, charge, changeover.minutes, soonest, end_from)
            else:
                furnace_cooled, sooner = s.kinds[charge.kind].furnace_cooled, 0
                loaded, end = earliest(
                    s, charge.furnace, furnace_cooled, charge.minutes, changeover.minutes, soonest, end_from
                )
            # `price` has counted the energy at `per_minute`, from cold.
            if furnace.metered:
                minutes = charge.minutes - sooner
                cost += energy_cost(s, charge, furnace, end - minutes, minutes) - furnace.per_minute * charge.minutes
            else:
                cost -= furnace.per_minute * sooner
            moved = end != charge.end or (has_heat and charge.edited)
            shifted = moved or loaded != charge.loaded or sooner != charge.sooner
            if charge.routed and not charge.retimed and (shifted or charge.edited):
                charge.retimed, s.retimed[s.context.retimed] = True, charge.index
                s.context.retimed += 1
            charge.loaded, charge.end, charge.free_at = loaded, end, end
            charge.sooner = sooner
            if moved and s.constants.longest_busy:
                file_ending(s, charge)
                busy_until = end + s.constants.longest_busy
            if not charge.late_from < end <= charge.late_until:
                recount_lateness(s, charge)
            cost += lateness(s, charge, end) + _change_cost(s, charge)
            bad = loaded >= s.constants.horizon
        replace_cost(s, charge.time_cost, cost)
        s.totals.violations += int(bad) - int(charge.bad_time)
        charge.time_cost, charge.bad_time = cost, bad
        if not moved and (busy_until == -NEVER or s.charges[charge.next].end >= busy_until):
            return
        charge = s.charges[charge.next]


@inner
def _change_cost(s: Search, charge: ChargeRow) -> float:
    """When replanning: the price of a new charge, or of one on another furnace or at another time."""
    if not s.constants.change or charge.furnace != charge.original_furnace:
        return s.constants.change
    return s.constants.change * min(1.0, math.sqrt(abs(charge.loaded - charge.original_loaded) / DAY))


@inner
def update(s: Search) -> None:
    """Price and time every charge that has been edited. An empty one is closed."""
    context, at = s.context, 0
    while at < context.edited:
        charge = s.charges[s.edited[at]]
        if charge.kind != NONE:
            if s.first_part[charge.index] == NONE:
                close_charge(s, charge)
            else:
                price(s, charge)
        at += 1
    for at in range(context.edited):
        charge = s.charges[s.edited[at]]
        if charge.kind != NONE or charge.pinned:
            retime(s, charge)
        charge.edited = False
    context.edited = 0
    if s.constants.longest_busy:
        _retime_held_back(s)


@inner
def _retime_held_back(s: Search) -> None:
    """Time again the drafts that wait for equipment near an end that the move has given up."""
    first, last, reach = NEVER, -NEVER, s.constants.longest_busy
    for entry in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        old, new = s.saved[entry], s.charges[s.saved[entry].index]
        if old.kind != NONE and old.use and (new.kind == NONE or new.end != old.end or new.use != old.use):
            first, last = min(first, old.end - reach), max(last, old.end + reach)
    if first < last:
        for furnace in range(len(s.furnaces)):
            charge = s.charges[s.charges[furnace].next]
            while charge.index != furnace and charge.loaded < last:
                if 0 < charge.wanted_end < last and charge.end > first:
                    retime(s, charge)
                charge = s.charges[charge.next]


@inner
def last_before(s: Search, furnace: int, moment: int) -> int:
    """The last charge on a furnace that ends by then, or the furnace's head."""
    charge = s.charges[furnace]
    while charge.next != furnace and s.charges[charge.next].free_at <= moment:
        charge = s.charges[charge.next]
    return charge.index
