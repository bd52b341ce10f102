"""Gives charges their times: the first gap for a new one, and a whole plan again after an edit."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.rules.calendar import Times, downtime_within, earliest, in_shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.spec import MINUTE


def charge_at(load: Load, times: Times) -> Charge:
    """A new draft."""
    pieces = tuple(Pieces(spec.line.id, n) for spec, n in load.contents)
    return Charge(furnace=load.furnace.name, pieces=pieces, set_point_c=load.set_point_c, **times._asdict())


def in_running_order(charges: Sequence[Charge]) -> tuple[Charge, ...]:
    return tuple(sorted(charges, key=lambda charge: (charge.loaded, charge.end)))


def slots(
    evaluator: Evaluator, charges: Sequence[Charge], load: Load, not_before: datetime | None = None
) -> Iterator[Times]:
    """The earliest times in each gap of the load's furnace that has room for it, within the horizon.

    No other charge has to move. Routes are the caller's concern.
    """
    lane = _Lane(evaluator, load.furnace.name, charges)
    while True:
        times = lane.times(load, not_before)
        if times is None or times.loaded >= evaluator.horizon:
            return
        yield times
        if not lane.pass_next():
            return


def first_slot(
    evaluator: Evaluator, charges: Sequence[Charge], load: Load, not_before: datetime | None = None
) -> Times | None:
    return next(slots(evaluator, charges, load, not_before), None)


def settle(evaluator: Evaluator, charges: Sequence[Charge], loose: Collection[int] = ()) -> tuple[Charge, ...]:
    """Time the drafts again, in the order of their `loaded`, round the fixed charges. The result is in running order.

    A draft runs as early as it can, unless it holds a step of a route: that one is only ever pushed later, because
    it may be waiting on purpose for the next step's furnace. So is a fixed charge whose key is in `loose`.
    A draft that no longer fits the horizon goes past it, for the evaluator to flag.
    """
    ordered = sorted(charges, key=lambda charge: charge.loaded)
    staying = [charge for charge in ordered if charge.fixed and charge.key not in loose]
    lanes = {name: _Lane(evaluator, name, staying) for name in evaluator.furnaces}
    routes = _Routes(evaluator)
    for charge in staying:
        routes.came_out(charge)
    settled = []
    for charge in ordered:
        lane, load = lanes[charge.furnace], evaluator.load_of(charge)
        if charge.fixed and charge.key not in loose:
            lane.pass_through(charge)
        else:
            if load.contents:
                floor = charge.loaded if charge.fixed or routes.touch(load) else None
                soonest = max(filter(None, (charge.not_before, floor, routes.soonest(load))), default=None)
                times = lane.times(load, soonest)
                if times and times.loaded == charge.loaded and routes.must_be_followed(load):
                    times = lane.on_its_timer(load, times, charge)
                times = times or Times(charge.loaded, charge.loaded, charge.loaded + load.minutes * MINUTE)
                if times != (charge.loaded, charge.start, charge.end):
                    charge = replace(charge, **times._asdict())
            lane.run(charge)
            routes.came_out(charge)
        routes.went_in(charge)
        settled.append(charge)
    return in_running_order(settled)


class _Lane:
    """Walks along one furnace's time, past the charges that stay where they are."""

    def __init__(self, evaluator: Evaluator, name: str, staying: Sequence[Charge]) -> None:
        self._evaluator = evaluator
        self._furnace = evaluator.furnaces[name]
        self._ahead = list(reversed(in_running_order([charge for charge in staying if charge.furnace == name])))
        self._free_from = evaluator.problem.start
        self._family = self._furnace.last_family

    def run(self, charge: Charge) -> None:
        self._free_from = max(self._free_from, charge.end)
        self._family = self._evaluator.load_of(charge).family

    def pass_next(self) -> bool:
        if not self._ahead:
            return False
        self.run(self._ahead.pop())
        return True

    def pass_through(self, charge: Charge) -> None:
        while self._ahead and (self._ahead[-1].loaded, self._ahead[-1].end) <= (charge.loaded, charge.end):
            self.pass_next()

    def times(self, load: Load, not_before: datetime | None) -> Times | None:
        """Its earliest times from here on. The lane moves past every charge that it can't get in front of."""
        floor = max(filter(None, (load.ready, not_before)), default=datetime.min)
        while self._ahead and self._ahead[-1].loaded < floor:
            self.pass_next()
        while True:
            changeover, _ = self._evaluator.changeover(self._family, load.family)
            soonest = max(self._free_from + changeover, floor)
            times = earliest(self._furnace, load.cooling, load.minutes * MINUTE, changeover, soonest)
            if (times and self._leaves_room(load, times)) or not self.pass_next():
                return times

    def on_its_timer(self, load: Load, times: Times, charge: Charge) -> Times:
        """A programme that was set to start late, to come out when its next step can take it, stays so if it can."""
        run, changeover = times.end - times.start, self._evaluator.changeover(self._family, load.family)[0]
        must_follow = any(spec.line.after and spec.gap_max is not None for spec, _ in load.contents)
        end = min(charge.end, charge.start + run) if must_follow else charge.end
        kept = Times(times.loaded, end - run, end)
        manned = load.cooling == "furnace" or in_shift(self._furnace, end)
        stopped = downtime_within(self._furnace, times.loaded - changeover, end)
        return kept if end > times.end and manned and not stopped and self._leaves_room(load, kept) else times

    def _leaves_room(self, load: Load, times: Times) -> bool:
        if not self._ahead:
            return True
        behind = self._ahead[-1]
        if times.loaded == behind.end:
            return False  # two charges that take no time: the running order has the newer one second
        changeover, _ = self._evaluator.changeover(load.family, self._evaluator.load_of(behind).family)
        taken = behind.loaded - changeover
        return times.end <= taken and not (changeover and downtime_within(self._furnace, taken, behind.end))


class _Routes:
    """Counts pieces in and out of the steps of routes, to tell when the next ones have arrived."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._followers = evaluator.followers
        self._queues = {name: list(batches) for name, batches in evaluator.problem.through.items()}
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
