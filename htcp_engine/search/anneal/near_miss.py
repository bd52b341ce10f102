"""A charge that runs a few minutes past a shift or into downtime loses hours. These edits win the minutes back."""

from htcp_engine.search.anneal.candidates import FEW, queue_waiting
from htcp_engine.search.anneal.draws import uniform
from htcp_engine.search.anneal.heat import cool_from, saved_from
from htcp_engine.search.anneal.journal import eject
from htcp_engine.search.anneal.loads import hold_of
from htcp_engine.search.anneal.selection import any_draft
from htcp_engine.search.anneal.shifts import since_shift, until_shift
from htcp_engine.search.anneal.state import BEFORE_MOVE, NONE, ChargeRow, Search
from htcp_engine.search.anneal.timing import changeover_before, update
from htcp_engine.search.jit.compiled import inner

_NEAR = 0.3  # of the charge's own length
_TRIES = 8
_MOST_EJECTED = 6  # lines
_CHAIN = 3  # charges in a row that may each give some minutes


@inner
def _miss(s: Search, charge: ChargeRow) -> int:
    """By how many minutes a draft would overrun a shift or the start of downtime, if it ran at once; else 0."""
    soonest = max(s.charges[charge.previous].free_at + changeover_before(s, charge), charge.ready, charge.load_from)
    minutes = charge.minutes
    if s.constants.has_heat:
        previous = s.charges[charge.previous]
        soonest = max(soonest, cool_from(s, previous, charge.hottest))
        minutes -= saved_from(s, charge, previous, soonest)
    if charge.end == soonest + minutes:
        return 0
    furnace = s.furnaces[charge.furnace]
    end = soonest + until_shift(s, charge.furnace, soonest) + minutes
    for at in range(furnace.downtimes_from, furnace.downtimes_until):
        if soonest < s.downtimes[at].begin < end:
            return int(end - s.downtimes[at].begin)
    return since_shift(s, charge.furnace, end)


@inner
def _is_near(s: Search, charge: ChargeRow) -> bool:
    return charge.kind != NONE and 0 < _miss(s, charge) <= _NEAR * charge.minutes


@inner
def _longest(s: Search, charge: ChargeRow) -> tuple[int, float]:
    """The part with the longest hold, and the minutes that the charge would save without it."""
    longest, second, at = NONE, 0.0, s.first_part[charge.index]
    while at != NONE:
        hold = hold_of(s.lines[s.parts[at].line])
        if longest == NONE or hold > hold_of(s.lines[s.parts[longest].line]):
            longest, hold = at, 0.0 if longest == NONE else hold_of(s.lines[s.parts[longest].line])
        second, at = max(second, hold), s.parts[at].next
    return longest, 60 * (hold_of(s.lines[s.parts[longest].line]) - second) if second else 0.0


@inner
def cut(s: Search, charge: ChargeRow) -> bool:
    """Eject the longest holds from a charge and those that run right before it. False if that is not enough."""
    miss = float(_miss(s, charge))
    for _ in range(_MOST_EJECTED):
        best, most, saves, chained = NONE, 0.0, 0.0, charge
        for _ in range(_CHAIN):
            at, minutes = _longest(s, chained)
            merit = min(minutes, miss) * uniform(s)
            if merit > most:
                best, most, saves = at, merit, minutes
            previous = s.charges[chained.previous]
            if previous.pinned or previous.end + changeover_before(s, chained) != chained.loaded:
                break
            if previous.end != previous.loaded + previous.minutes - previous.sooner:
                break
            chained = previous
        if best == NONE:
            break
        part = s.parts[best]
        source = s.charges[part.charge]
        eject(s, s.lines[part.line], source, part.pieces)
        queue_waiting(s, source, FEW)
        miss -= saves
        if miss <= 0:
            update(s)
            return True
    return False


@inner
def catch_up(s: Search) -> bool:
    """The move: win back the hours that some charge loses."""
    for _ in range(_TRIES):
        slot = any_draft(s)
        if slot != NONE and _is_near(s, s.charges[slot]):
            return cut(s, s.charges[slot])
    return False


@inner
def newly_missed(s: Search) -> int:
    """The first charge that the move in hand has made miss narrowly, or NONE."""
    found = NONE
    for at in range(s.checkpoints[BEFORE_MOVE].saved, s.totals.saved):
        charge = s.charges[s.saved[at].index]
        if (
            charge.end != s.saved[at].end
            and (found == NONE or charge.end < s.charges[found].end)
            and _is_near(s, charge)
        ):
            found = charge.index
    return found
