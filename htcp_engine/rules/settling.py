"""Times a whole plan again after an edit."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.rules.heat import keeps_heat
from htcp_engine.rules.instance import Instance
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times, latest_start, programme_time
from htcp_engine.rules.routes import Arrival, Visit, arrivals, pair_up
from htcp_engine.rules.schedule import Schedule, in_running_order
from htcp_engine.rules.spec import MINUTE, Spec

_MOST_ROUNDS = 5
_MOST_DELAYS = 30  # rounds of delaying a step until the next can follow it
_LONGEST_WAIT = timedelta(days=7)  # for cheap hours, where there is no horizon


def settle(instance: Instance, charges: Sequence[Charge], loose: Collection[int] = ()) -> tuple[Charge, ...]:
    """Time the drafts again, in the order of their `loaded`, round the fixed charges. The result is in running order.

    A draft runs as early as it can, but never before a time that was chosen for it (`not_before`, `timer`). One that
    holds a step of a route is only ever pushed later, because it may be waiting on purpose for the next step's furnace.
    So is a fixed charge whose key is in `loose`. A draft that no longer fits the horizon goes past it, to be flagged.
    A draft gives way at shared equipment to the other furnaces' charges, so a change on one furnace stays there.
    """
    settled = tuple(charges)
    for _ in range(_MOST_ROUNDS):
        settled, waited_for = _settle_once(instance, settled, loose)
        # A charge may have waited for equipment that a later one has since given up.
        if {*map(id, waited_for)} <= {*map(id, settled)}:
            break
    return settled


def settle_with_pins(instance: Instance, charges: Sequence[Charge], loose: Collection[int] = ()) -> tuple[Charge, ...]:
    """As `settle`. A pinned charge that has lost the heat that it counted on gets a longer programme, too."""
    settled = settle(instance, charges, loose)
    short = short_of_heat(instance, settled) if any(charge.state == "pinned" for charge in settled) else ()
    cooled = {charge.key for charge in short if charge.state == "pinned"}
    return settle(instance, settled, cooled) if cooled else settled


def as_early_as_possible(instance: Instance, charges: Sequence[Charge]) -> tuple[Charge, ...]:
    """The same plan with no draft waiting for cheap hours. The fixed charges stay. The result is in running order."""
    if not any(charge.timer and not charge.fixed for charge in charges):
        return in_running_order(charges)
    plain = [_with_timer(charge, None) for charge in charges]
    early = _settle_once(instance, plain, (), routes_stay=False)[0]
    for _ in range(_MOST_DELAYS):
        early = settle(instance, early)
        delays: dict[int, timedelta] = {}
        for spec, arrival, visit in links(instance, early):
            if spec.gap_max is None or arrival.charge is None or early[arrival.charge].fixed:
                continue
            if (excess := visit.start - arrival.end - spec.gap_max) > delays.get(arrival.charge, timedelta()):
                delays[arrival.charge] = excess
        if not delays:
            return tuple(_with_timer(charge, None) for charge in early)
        early = tuple(_with_timer(c, c.start + delays[at]) if at in delays else c for at, c in enumerate(early))
    return settle(instance, plain)


def links(instance: Instance, charges: Sequence[Charge]) -> Iterator[tuple[Spec, Arrival, Visit]]:
    """Each later step of a route, with pieces that come out of the step before and the charge that takes them."""
    visits: dict[str, list[Visit]] = {}
    for position, charge in enumerate(charges if instance.followers else ()):
        for part in charge.pieces:
            visits.setdefault(part.id, []).append(
                Visit(charge.loaded, charge.start, charge.end, part.quantity, position)
            )
    for before, spec in instance.followers.items():
        queue = arrivals(instance.problem.through.get(spec.line.id, ()), visits.get(before, ()))
        for arrival, visit, _ in pair_up(queue, visits.get(spec.line.id, ())):
            if arrival and visit:
                yield spec, arrival, visit


def last_timer(instance: Instance, charges: Sequence[Charge]) -> datetime:
    """The latest start that planning chooses for the sake of a price."""
    last = instance.horizon - MINUTE
    if instance.settings.planning.horizon_days:
        return last
    done = max((charge.end for charge in as_early_as_possible(instance, charges)), default=instance.problem.start)
    return min(last, done + _LONGEST_WAIT)


def _with_timer(charge: Charge, timer: datetime | None) -> Charge:
    return charge if charge.fixed or charge.timer == timer else replace(charge, timer=timer)


def short_of_heat(instance: Instance, charges: Sequence[Charge]) -> list[Charge]:
    """Those whose times count on a hotter furnace than they find among these charges."""
    schedule = Schedule(instance, charges if any(map(keeps_heat, instance.settings.furnaces)) else ())
    return [
        charge
        for name, lane in schedule.lanes.items()
        for position, (charge, load) in enumerate(lane if keeps_heat(instance.furnaces[name]) else ())
        if charge.end - charge.start < programme_time(load, schedule.placement(name, position).heat, charge.start)
    ]


def _settle_once(
    instance: Instance, charges: Sequence[Charge], loose: Collection[int], routes_stay: bool = True
) -> tuple[tuple[Charge, ...], list[Charge]]:
    """Also gives the drafts, as they were, whose old ends held others back."""
    ordered = sorted(charges, key=lambda charge: charge.loaded)
    staying = [charge for charge in ordered if charge.fixed and charge.key not in loose]
    schedule, routes = Schedule(instance, staying), _Routes(instance)
    reached = dict.fromkeys(instance.furnaces, 0)  # in each lane: no later charge goes ahead of this position
    for charge in staying:
        routes.came_out(charge)
    uses, settled = schedule.uses, []
    for charge in ordered:
        if uses and not charge.fixed and charge.loaded < charge.end:
            uses.add(charge, instance.load_of(charge).cooling, reserved=True)
    for charge in ordered:
        lane, position = schedule.lanes[charge.furnace], reached[charge.furnace]
        if charge.fixed and charge.key not in loose:
            times = charge.loaded, charge.end
            while position < len(lane) and (lane[position].charge.loaded, lane[position].charge.end) <= times:
                position += 1
        else:
            if uses and not charge.fixed and charge.loaded < charge.end:
                uses.remove(charge, instance.load_of(charge).cooling)
            charge, position = _timed(schedule, routes, charge, position, routes_stay)
            schedule.add(charge, position)
            routes.came_out(charge)
            position += 1
        reached[charge.furnace] = position
        routes.went_in(charge)
        settled.append(charge)
    return in_running_order(settled), uses.waited_for if uses else []


def _timed(
    schedule: Schedule, routes: "_Routes", charge: Charge, position: int, routes_stay: bool
) -> tuple[Charge, int]:
    load = schedule.instance.load_of(charge)
    if not load.contents:
        return charge, position
    floor = charge.loaded if charge.fixed or (routes_stay and routes.touch(load)) else None
    soonest = max(filter(None, (charge.not_before, floor, routes.soonest(load))), default=None)
    timer = charge.timer and min(charge.timer, routes.latest(load))  # no price is worth missing a maximum gap
    times, position = schedule.first_fit(load, position, soonest, timer)
    if times is None:
        times = Times(charge.loaded, charge.loaded, charge.loaded + schedule.run_time(load, charge.loaded))
    elif routes_stay and times.loaded == charge.loaded and routes.must_be_followed(load):
        # A programme that was set to start late, to come out when its next step can take it, stays so if it can.
        heat = schedule.heat_at(load.furnace, times.loaded)
        must_follow = any(spec.line.after and spec.gap_max is not None for spec, _ in load.contents)
        end = charge.end
        if must_follow and latest_start(load, heat, end) > charge.start:
            end = charge.start + programme_time(load, heat, charge.start)
        held_back = Times(times.loaded, latest_start(load, heat, end), end)
        if end > times.end and schedule.fits(load, held_back, position):
            times = held_back
    unchanged = times == (charge.loaded, charge.start, charge.end)
    return charge if unchanged else replace(charge, **times._asdict()), position


class _Routes:
    """Counts pieces in and out of the steps of routes, to tell when the next ones have arrived."""

    def __init__(self, instance: Instance) -> None:
        self._followers = instance.followers
        self._queues = {name: list(batches) for name, batches in instance.problem.through.items()}
        self._taken: dict[str, int] = {}

    def touch(self, load: Load) -> bool:
        return bool(self._followers) and any(s.line.after or s.line.id in self._followers for s, _ in load.contents)

    def must_be_followed(self, load: Load) -> bool:
        """Whether the next step of one of its lines has a maximum gap."""
        following = (self._followers.get(spec.line.id) for spec, _ in load.contents if self._followers)
        return any(spec and spec.gap_max is not None for spec in following)

    def came_out(self, charge: Charge) -> None:
        for part in charge.pieces:
            if follower := self._followers.get(part.id):
                self._queues.setdefault(follower.line.id, []).append((charge.end, part.quantity))

    def went_in(self, charge: Charge) -> None:
        if self._followers:
            for part in charge.pieces:
                self._taken[part.id] = self._taken.get(part.id, 0) + part.quantity

    def latest(self, load: Load) -> datetime:
        """The last start that keeps the maximum gaps after the steps before."""
        latest = datetime.max
        for spec, _ in load.contents:
            gone = self._taken.get(spec.line.id, 0)
            for end, arrived in sorted(self._queues.get(spec.line.id, ())) if spec.gap_max is not None else ():
                gone -= arrived
                if gone < 0 and spec.gap_max is not None:
                    latest = min(latest, end + spec.gap_max)
                    break
        return latest

    def soonest(self, load: Load) -> datetime | None:
        moments = []
        for spec, pieces in load.contents:
            wanted = self._taken.get(spec.line.id, 0) + pieces
            for end, arrived in sorted(self._queues.get(spec.line.id, ())):
                wanted -= arrived
                if wanted <= 0:
                    moments.append(end + spec.gap_min)
                    break
        return max(moments, default=None)
