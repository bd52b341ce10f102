"""Delta estimates: what an edit would cost, before it is made. They only steer: the true cost decides acceptance."""

import math

from htcp_engine.rules.formulas import mismatch
from htcp_engine.search.anneal.heat import cool_from, cooling_wait
from htcp_engine.search.anneal.journal import holds_lot
from htcp_engine.search.anneal.loads import lateness, piece_lateness, programme_of
from htcp_engine.search.anneal.state import NONE, ChargeRow, Demand, LineRow, Search
from htcp_engine.search.anneal.timing import changeover_before, earliest
from htcp_engine.search.jit.compiled import inner

_LOOK_AHEAD = 12  # charges


@inner
def piece_cost(s: Search, line: LineRow, end: int, set_point: float) -> float:
    """What one piece costs in a charge, with the lateness of its later steps."""
    miss = mismatch(s.constants.mismatch * line.mismatch_share, line.temperature, set_point)
    cost = piece_lateness(line, end) + miss
    while line.follower != NONE:
        line = s.lines[line.follower]
        end += line.lead
        cost += piece_lateness(line, end)
    return cost


@inner
def piece_delta(s: Search, line: LineRow, old: ChargeRow, new: ChargeRow) -> float:
    """How much more one piece costs in another charge."""
    return piece_cost(s, line, new.end, new.set_point) - piece_cost(s, line, old.end, old.set_point)


@inner
def cost_in(s: Search, line: LineRow, charge: ChargeRow, end: int) -> float:
    """What one piece costs in this charge. When replanning, the charge that it was in is cheaper."""
    cost = piece_cost(s, line, end, charge.set_point if charge.grams else line.temperature)
    for at in range(line.originals_from, line.originals_until):
        if s.originals[at].charge == charge.index:
            cost -= s.constants.change / s.originals[at].pieces
    return cost


@inner
def lot_cost(s: Search, line: LineRow, charge: int) -> float:
    """For another set of test bars, if the line goes into this charge."""
    if line.lot and s.lot_charges[line.lot] and not holds_lot(s, line.lot, charge):
        return s.constants.test_lot
    return 0.0


@inner
def saving(s: Search, line: LineRow, pieces: int) -> float:
    """What it saves to plan pieces that wait."""
    return pieces * (line.prize + s.constants.unused_per_gram * line.grams) + line.left_due * (1 - pieces * line.share)


@inner
def stretch_cost(s: Search, line: LineRow, charge: ChargeRow, demand: Demand, minutes: int, limit: float) -> float:
    """What it costs to run a charge later or for longer, for the sake of some pieces. It gives up at `limit`."""
    cost = s.furnaces[charge.furnace].per_minute * (minutes - charge.minutes)
    if cost >= limit or charge.index == s.context.closed_to:
        return math.inf
    soonest, furnace_cooled = max(charge.loaded, demand.load_from), s.kinds[line.kind].furnace_cooled
    if s.constants.has_heat:
        soonest = max(soonest, cool_from(s, s.charges[charge.previous], line.load_max))
        minutes -= 0 if programme_of(line).heating_c_per_h < math.inf else charge.sooner
    loaded, end = earliest(
        s, charge.furnace, furnace_cooled, minutes, changeover_before(s, charge), soonest, charge.end_from
    )
    if loaded >= s.constants.horizon or (end - minutes > demand.start_by and not s.context.may_pull):
        return math.inf
    if end == charge.end or (s.constants.has_heat and end < charge.end):
        return cost
    if charge.routed and end - charge.end > s.context.route_delay:
        return math.inf
    cost += demand.pieces * (cost_in(s, line, charge, end) - cost_in(s, line, charge, charge.end))
    cost += lateness(s, charge, end) - lateness(s, charge, charge.end)
    return cost + delay_cost(s, charge.family, end, charge.left_c, s.charges[charge.next], limit - cost)


@inner
def delay_cost(s: Search, family: int, free_at: int, left_c: float, charge: ChargeRow, limit: float) -> float:
    """What this charge and those behind it would cost more, after a draft of this family that ends at `free_at`.

    That one leaves the furnace at `left_c`. It leaves routes and equipment out, and gives up at `limit`.
    """
    cost = 0.0
    for _ in range(_LOOK_AHEAD):
        if charge.index == charge.furnace or cost >= limit:
            break
        changeover = s.changeovers[family, charge.family].minutes
        soonest = free_at + changeover
        if s.constants.has_heat:
            soonest = max(soonest, free_at + cooling_wait(s, charge.furnace, left_c, charge.hottest))
        if soonest <= charge.loaded:
            break
        if charge.pinned:
            return math.inf
        furnace_cooled = s.kinds[charge.kind].furnace_cooled
        loaded, end = earliest(
            s, charge.furnace, furnace_cooled, charge.minutes - charge.sooner, changeover, soonest, charge.end_from
        )
        if loaded >= s.constants.horizon:
            return math.inf
        if end == charge.end or (s.constants.has_heat and end < charge.end):
            break
        cost += lateness(s, charge, end) - lateness(s, charge, charge.end)
        family, free_at, left_c, charge = charge.family, end, charge.left_c, s.charges[charge.next]
    return cost
