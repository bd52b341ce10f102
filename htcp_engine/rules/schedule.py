"""The one schedule: every furnace's charges in running order, and the times at which a load fits among them.

It knows no rule by name. It tries a time, asks the rules, and waits for as long as a breach tells it to. The annealer
has a compiled twin of it, `search/anneal/timing.py`.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Finished
from htcp_engine.model.settings import Equipment, Furnace
from htcp_engine.rules.breach import NEVER
from htcp_engine.rules.calendar import first_unloading, last_in_shift, last_unloading, loading_for
from htcp_engine.rules.constraints import placement_breaches
from htcp_engine.rules.constraints.times import PROGRAMME
from htcp_engine.rules.equipment import Uses
from htcp_engine.rules.heat import Heat, heat_left, heat_recorded, loading_limit
from htcp_engine.rules.instance import Instance
from htcp_engine.rules.load import Load
from htcp_engine.rules.lots import Lots
from htcp_engine.rules.objective import lots_terms, placement_terms
from htcp_engine.rules.placement import Booked, Placement, Times, latest_start, programme_time
from htcp_engine.rules.spec import MINUTE


def in_running_order(charges: Iterable[Charge]) -> tuple[Charge, ...]:
    return tuple(sorted(charges, key=lambda charge: (charge.loaded, charge.end)))


def charge_at(load: Load, times: Times) -> Charge:
    """A new draft."""
    return Charge(
        furnace=load.furnace.name,
        pieces=load.pieces,
        set_point_c=load.set_point_c,
        layout=load.layout,
        **times._asdict(),
    )


def first_slot(
    instance: Instance, charges: Iterable[Charge], load: Load, not_before: datetime | None = None
) -> Times | None:
    """For one question about a plan. To ask several, keep a `Schedule`."""
    return Schedule(instance, charges).first_slot(load, not_before)


def _order(booked: Booked) -> tuple[datetime, datetime]:
    return booked.charge.loaded, booked.charge.end


class Schedule:
    """A position is a place in one furnace's lane: position 0 is ahead of its first charge."""

    def __init__(self, instance: Instance, charges: Iterable[Charge] = ()) -> None:
        self.instance = instance
        self.lanes: dict[str, list[Booked]] = {name: [] for name in instance.furnaces}
        # By position, the latest end before it. Charges that are facts may overlap, so it is not always the last.
        self._free: dict[str, list[datetime | None]] = {name: [None] for name in instance.furnaces}
        self._packed = dict.fromkeys(instance.furnaces, 0)  # so many charges lead each lane with no gap to use
        self.uses = Uses(instance.problem) if instance.settings.equipment else None
        self.lots = Lots() if instance.settings.cost.test_lot else None
        self._finished: dict[str, list[Finished]] = {}
        for past in instance.problem.finished:
            self._finished.setdefault(past.charge.furnace, []).append(past)
        for charge in in_running_order(charges):
            self.append(charge)

    def append(self, charge: Charge) -> Booked:
        """Behind all on its furnace, whatever its times."""
        booked = self._booked(charge)
        free = self._free[charge.furnace]
        self.lanes[charge.furnace].append(booked)
        free.append(max(free[-1] or charge.end, charge.end))
        return booked

    def add(self, charge: Charge, position: int | None = None) -> None:
        """Where its times put it, unless a position is given."""
        if position is None:
            position = self.position_at(charge.furnace, charge.loaded, charge.end)
        self.lanes[charge.furnace].insert(position, self._booked(charge))
        self._changed_from(charge.furnace, position)

    def remove(self, charge: Charge) -> None:
        position = self.position_of(charge)
        _, load = self.lanes[charge.furnace].pop(position)
        if self.uses:
            self.uses.remove(charge, load.cooling)
        if self.lots:
            self.lots.remove(load)
        self._changed_from(charge.furnace, position)

    def position_at(self, furnace: str, loaded: datetime, end: datetime) -> int:
        """Of a charge with these times. Of two with the same, the newer comes second."""
        return bisect_right(self.lanes[furnace], (loaded, end), key=_order)

    def position_of(self, charge: Charge) -> int:
        lane = self.lanes[charge.furnace]
        behind = self.position_at(charge.furnace, charge.loaded, charge.end)
        return next(position for position in reversed(range(behind)) if lane[position].charge is charge)

    def placement(self, furnace: str, position: int) -> Placement:
        """Of the charge that stands there."""
        charge, load = self.lanes[furnace][position]
        return self._placed(load, charge, *self._ahead(furnace, position), charge)

    def free_at(self, furnace: str, moment: datetime) -> datetime:
        """The moment itself, or the end of what is in the furnace then."""
        return max(moment, self._free[furnace][self.position_at(furnace, moment, NEVER)] or moment)

    def slots(self, load: Load, not_before: datetime | None = None, by: datetime = NEVER) -> Iterator[Times]:
        """The earliest times in each gap of the load's furnace that has room for it, within the horizon.

        No other charge has to move. Routes are the caller's concern. Gaps that begin after `by` are not looked at.
        """
        name = load.furnace.name
        lane, floor = self.lanes[name], max(not_before or datetime.min, load.ready or datetime.min)
        position = max(self._packed_until(name), bisect_left(lane, floor, key=lambda booked: booked.charge.loaded))
        while position <= len(lane):
            times, position = self.first_fit(load, position, floor, by=by)
            if times is None or times.loaded >= self.instance.horizon:
                return
            yield times
            position += 1

    def first_slot(self, load: Load, not_before: datetime | None = None, by: datetime = NEVER) -> Times | None:
        return next(self.slots(load, not_before, by), None)

    def first_fit(
        self,
        load: Load,
        position: int,
        not_before: datetime | None,
        timer: datetime | None = None,
        by: datetime = NEVER,
    ) -> tuple[Times | None, int]:
        """The earliest times from a position on, past the horizon if need be, and the position that they belong to.

        The programme starts no sooner than `timer`, and the load goes in as late as it can for that. There are no
        times where the furnace stays down.
        """
        name = load.furnace.name
        lane, floor = self.lanes[name], max(not_before or datetime.min, load.ready or datetime.min)
        if timer:
            floor = max(floor, loading_for(load.furnace, timer, self.instance.horizon))
        while position < len(lane) and lane[position].charge.loaded < floor:
            position += 1
        while True:
            before, free_from = self._ahead(name, position)
            if free_from and free_from > by:
                return None, position
            behind = lane[position] if position < len(lane) else None
            if not (behind and free_from and (behind.charge.loaded - free_from) / MINUTE < load.hold_h * 60 - 1):
                placed = self._earliest(load, before, free_from, floor, timer)
                if behind is None or (placed and self._leaves_room(placed, behind)):
                    return placed.times if placed else None, position
            position += 1

    def fits(self, load: Load, times: Times, position: int | None = None) -> bool:
        """Whether a charge at these times keeps every rule of time, and lets the one behind it keep them too.

        The horizon is left to the caller, since the board lets a charge pass it.
        """
        name = load.furnace.name
        position = self.position_at(name, times.loaded, times.end) if position is None else position
        placed = self._placed(load, times, *self._ahead(name, position))
        if any(breach.kind != "horizon" for breach in placement_breaches(placed)):
            return False
        return position == len(self.lanes[name]) or self._leaves_room(placed, self.lanes[name][position])

    def price(self, load: Load, times: Times) -> float:
        """What a charge's place would add to the cost: for itself, and for the charge behind it."""
        name = load.furnace.name
        position = self.position_at(name, times.loaded, times.end)
        placed = self._placed(load, times, *self._ahead(name, position))
        price = sum(placement_terms(placed).values())
        if self.lots:
            price += sum(lots_terms(self.lots.repeated_by(load), self.instance.settings.cost).values())
        if position < len(self.lanes[name]):
            was = placement_terms(self.placement(name, position))
            now = placement_terms(self._behind(placed, self.lanes[name][position]))
            price += sum([now[term] - was[term] for term in was])
        return price

    def loaded_at(self, load: Load, loaded: datetime) -> Times:
        """The times that follow from loading then, whether or not they fit."""
        name = load.furnace.name
        ahead = self._ahead(name, self.position_at(name, loaded, loaded))
        placed = self._placed(load, Times(loaded, loaded, loaded), *ahead)
        _time(placed, loaded)
        return placed.times

    def heat_at(self, furnace: Furnace, moment: datetime) -> Heat | None:
        """What the last charge that is loaded before then leaves."""
        before, _ = self._ahead(furnace.name, self.position_at(furnace.name, moment, moment))
        return self._heat(furnace, before, moment)

    def held_by(self, charge: Charge) -> tuple[Equipment, Charge] | None:
        """The equipment, and the other charge at it, for which one of this schedule waits on the timer."""
        if not self.uses or charge.start <= charge.loaded:
            return None
        placed = self.placement(charge.furnace, self.position_of(charge))
        load, uses = placed.load, self.uses
        end = first_unloading(
            load.furnace, load.cooling, charge.loaded + programme_time(load, placed.heat, charge.loaded)
        )
        clashes = uses.clashes(charge.furnace, load.cooling, end, charge) if end < charge.end else ()
        return max(((one, other) for one, other, _ in clashes), key=lambda clash: clash[0].busy_h, default=None)

    def waits_for_cheap_hours(self, charge: Charge) -> bool:
        """Whether its timer is all that keeps one of this schedule from starting earlier."""
        if charge.timer != charge.start:
            return False
        position, load = self.position_of(charge), self.instance.load_of(charge)
        self.remove(charge)
        floor = max(charge.not_before or datetime.min, load.ready or datetime.min)
        placed = self._earliest(load, *self._ahead(charge.furnace, position), floor, None)
        self.add(charge, position)
        return placed is not None and placed.start < charge.start

    def run_time(self, load: Load, start: datetime) -> timedelta:
        """Of a programme that starts then, behind whatever is loaded earlier."""
        return programme_time(load, self.heat_at(load.furnace, start), start)

    def start_to_end(self, load: Load, end: datetime) -> datetime:
        """The latest start of a programme that ends then."""
        return latest_start(load, self.heat_at(load.furnace, end - load.minutes * MINUTE), end)

    def on_timer(self, load: Load, end_from: datetime) -> Times:
        """Loaded as a shift closes, and started so late that it ends no sooner than `end_from`."""
        end = first_unloading(load.furnace, load.cooling, end_from)
        start = self.start_to_end(load, end)
        return Times(last_in_shift(load.furnace, start), start, end)

    def loaded_to_end(self, load: Load, end_from: datetime) -> datetime:
        """Loaded from then on, it ends no sooner than `end_from`. On the timer, Friday's load ends on Monday."""
        too_soon = last_unloading(load.furnace, load.cooling, end_from - MINUTE)
        return self.start_to_end(load, too_soon) + MINUTE

    def alone(self, load: Load, not_before: datetime) -> Times | None:
        """Its earliest times in a shop with nothing else to do, no changeover, and a furnace as hot as it may be."""
        fact = charge_at(load, Times(not_before, not_before, not_before))
        placed = self._placed(load, fact, None, None, replace(fact, state="released", typed=True))
        placed.changeover, placed.uses = timedelta(), None
        return placed.times if self._wait(placed, None, Heat(NEVER, loading_limit(load))) else None

    def _booked(self, charge: Charge) -> Booked:
        load = self.instance.load_of(charge)
        if self.uses:
            self.uses.add(charge, load.cooling)
        if self.lots:
            self.lots.add(load)
        return Booked(charge, load)

    def _heat(self, furnace: Furnace, before: Booked | None, loaded: datetime) -> Heat | None:
        """Left by the charge before, unless a finished one came between the two."""
        if not furnace.idle_cooling_c_per_h:
            return None
        finished = self._finished.get(furnace.name, ())
        at = bisect_left(finished, loaded, key=lambda past: past.charge.loaded)
        if at and not (before and before.charge.loaded >= finished[at - 1].charge.loaded):
            return heat_recorded(finished[at - 1])
        return heat_left(before.load, before.charge.end) if before else None

    def _earliest(
        self, load: Load, before: Booked | None, free_from: datetime | None, floor: datetime, timer: datetime | None
    ) -> Placement | None:
        placed = self._placed(load, Times(floor, floor, floor), before, free_from)
        start = self.instance.problem.start
        placed.loaded = max(max(free_from or start, start) + placed.changeover, floor)
        return self._wait(placed, timer)

    def _wait(self, placed: Placement, timer: datetime | None, heat: Heat | None = None) -> Placement | None:
        """Put it off until no rule asks it to wait."""
        loaded = placed.loaded
        while loaded != NEVER:
            placed.loaded, placed.heat = loaded, heat or self._heat(placed.load.furnace, placed.before, loaded)
            if not (waits := _time(placed, max(loaded, timer or loaded))):
                return placed
            loaded = max(waits)
        return None

    def _leaves_room(self, placed: Placement, behind: Booked) -> bool:
        """Whether the next charge breaks only rules that it breaks already, and would with nothing ahead of it."""
        if placed.end > behind.charge.loaded or placed.loaded == behind.charge.end:
            return False  # the second is for charges that take no time: the running order has the newer one second
        after = self._behind(placed, behind)
        if not (breaches := list(placement_breaches(after))):
            return True
        now = self._placed(behind.load, behind.charge, placed.before, placed.free_from, behind.charge)
        broken = {breach.kind for breach in placement_breaches(now)}
        after.before, after.free_from, after.changeover, after.heat = None, None, timedelta(), None
        own = list(placement_breaches(after))
        # By how much a programme is too short depends on the charge before, so that breach never reads the same.
        return all(breach.kind in broken and (breach in own or breach.kind == PROGRAMME.id) for breach in breaches)

    def _behind(self, placed: Placement, behind: Booked) -> Placement:
        before = Booked(charge_at(placed.load, placed.times), placed.load)
        free_from = max(placed.free_from or placed.end, placed.end)
        return self._placed(behind.load, behind.charge, before, free_from, behind.charge)

    def _ahead(self, furnace: str, position: int) -> tuple[Booked | None, datetime | None]:
        return self.lanes[furnace][position - 1] if position else None, self._free[furnace][position]

    def _placed(
        self,
        load: Load,
        at: Times | Charge,
        before: Booked | None,
        free_from: datetime | None,
        charge: Charge | None = None,
    ) -> Placement:
        instance = self.instance
        time, cost = instance.changeover(before.load.family if before else load.furnace.last_family, load.family)
        times, heat = (at.loaded, at.start, at.end), self._heat(load.furnace, before, at.loaded)
        return Placement(
            instance.problem,
            instance.horizon,
            load,
            *times,
            before,
            free_from,
            time,
            cost,
            self.lanes,
            self.uses,
            heat,
            charge,
        )

    def _changed_from(self, furnace: str, position: int) -> None:
        free = self._free[furnace]
        del free[position + 1 :]
        for charge, _ in self.lanes[furnace][position:]:
            free.append(max(free[-1] or charge.end, charge.end))
        self._packed[furnace] = min(self._packed[furnace], position)

    def _packed_until(self, furnace: str) -> int:
        """Skipping the part of a lane that has no gap to use keeps a plan of thousands of charges quick."""
        lane, free, packed = self.lanes[furnace], self._free[furnace], self._packed[furnace]
        start = self.instance.problem.start
        while packed < len(lane) and lane[packed].charge.loaded < (free[packed] or start) + self.instance.shortest_hold:
            packed += 1
        self._packed[furnace] = packed
        return packed


def _time(placed: Placement, start: datetime) -> list[datetime]:
    """Set its start and end, and return the times until which rules ask to put its loading off.

    The timer holds the programme back until it ends when the charge can be unloaded.
    """
    load = placed.load
    soonest = end = start + programme_time(load, placed.heat, start)
    while True:
        placed.end = first_unloading(load.furnace, load.cooling, end)
        placed.start = start if placed.end == soonest else latest_start(load, placed.heat, placed.end)
        breaches = list(placement_breaches(placed))
        if not (later := [breach.end_from for breach in breaches if breach.end_from]):
            return [breach.until for breach in breaches if breach.until]
        end = max(later)
