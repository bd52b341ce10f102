"""Books a charge together with the steps that must follow it, such as its tempers, or not at all."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import islice

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.constraints import line_breaches
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.schedule import charge_at
from htcp_engine.rules.spec import Spec
from htcp_engine.search.construct.backlog import Backlog, Job
from htcp_engine.search.construct.filling import Filler, Filling

_FURNACES_TRIED = 3  # of a group


@dataclass(slots=True, eq=False)
class _Owed:
    """Pieces of a job that have come out of one of its steps, and must go into the next."""

    job: Job
    step: int
    pieces: int
    loaded_from: datetime
    start_by: datetime

    @property
    def spec(self) -> Spec:
        return self.job.steps[self.step]


class NextSteps:
    def __init__(self, backlog: Backlog, filler: Filler) -> None:
        self._backlog, self._filler, self._booking = backlog, filler, backlog.booking
        self._evaluator, self._schedule = backlog.booking.evaluator, backlog.booking.schedule
        self._positions: dict[int, int] = {}  # of the charges booked here, by `id`. Only those may take more pieces
        self._owed: list[_Owed] = []
        self._replaced: list[tuple[int, Charge]] = []
        self._taken: dict[Job, int] = {}  # from the backlog, which does not know yet
        self._price = 0.0

    def book(self, load: Load, times: Times, price: float) -> dict[Job, int]:
        """Returns the pieces of the load that stood in the way. With any, nothing is booked.

        `price` is that of the load alone. If the number of charges is free, the whole must pay.
        """
        booking, jobs, count = self._booking, self._backlog.jobs, len(self._booking.charges)
        own = {jobs[spec.line.id]: pieces for spec, pieces in load.contents}
        self._owed, self._replaced, self._taken, self._price = [], [], dict(own), price
        self._add(charge_at(load, times))
        for job, pieces in own.items():
            self._owe(job, 1, pieces, times.end)
        unmet = self._follow_up()
        changed = [*booking.charges[count:], *(booking.charges[position] for position, _ in self._replaced)]
        names = list(dict.fromkeys(part.id for charge in changed for part in charge.pieces))
        if not unmet and (self._is_too_much() or not self._keeps_routes(names)):
            unmet = {job: n for job, n in own.items() if not self._keeps_routes([s.line.id for s in job.steps])}
            unmet = unmet or {job: n for job, n in own.items() if len(job.steps) > 1} or own
        if not unmet:
            self._backlog.booked(names)
            return {}
        for position, charge in reversed(self._replaced):
            self._replace(position, charge)
        for charge in booking.charges[count:]:
            del self._positions[id(charge)]
        booking.undo_to(count)
        return unmet

    def _is_too_much(self) -> bool:
        if (asked := self._evaluator.settings.planning.charges) is not None:
            return len(self._booking.charges) > asked
        return self._price > sum([job.worth * pieces for job, pieces in self._taken.items()])

    def _keeps_routes(self, names: list[str]) -> bool:
        evaluator, visits = self._evaluator, self._booking.visits
        links = {spec for name in names for spec in (evaluator.specs[name], evaluator.followers.get(name)) if spec}
        return not any(line_breaches(evaluator.passage(spec, visits)) for spec in links if spec.line.after)

    def _owe(self, job: Job, step: int, pieces: int, end: datetime) -> None:
        if step < len(job.steps) and (spec := job.steps[step]).gap_max is not None:
            self._owed.append(_Owed(job, step, pieces, max(end + spec.gap_min, spec.ready or end), end + spec.gap_max))

    def _follow_up(self) -> dict[Job, int]:
        unmet: dict[Job, int] = {}
        while self._owed:
            self._owed.sort(key=lambda owed: owed.start_by)
            first = self._owed[0]
            alike = [owed for owed in self._owed if owed.spec.line.kind == first.spec.line.kind]
            alike.sort(key=lambda owed: abs(owed.spec.line.temperature_c - first.spec.line.temperature_c))
            if not self._join(alike) and not self._open(alike):
                unmet[first.job] = unmet.get(first.job, 0) + first.pieces
                first.pieces = 0
            self._owed = [owed for owed in self._owed if owed.pieces]
        return unmet

    def _join(self, alike: list[_Owed]) -> bool:
        """Put some of the first, and of the others, into a charge that is booked already."""
        first, schedule = alike[0], self._schedule
        for charge, old in self._with_room_for(first):
            filling = Filling.of(old)
            in_time = [owed for owed in alike if owed.loaded_from <= charge.loaded and charge.start <= owed.start_by]
            if not (shares := self._shares(filling, in_time)):
                continue
            load = self._evaluator.load(charge.furnace, filling.parts, layout=filling.room.layout)
            if load.breaches:
                continue
            was = times = Times(charge.loaded, charge.start, charge.end)
            schedule.remove(charge)
            if schedule.run_time(load, was.start) != was.end - was.start:
                times = schedule.loaded_at(load, was.loaded)
            fits = self._may_shift(load, old, was, times) and schedule.fits(load, times)
            price = self.price(load, times) - self.price(old, was) if fits else 0
            schedule.add(charge)
            if fits:
                position = self._positions[id(charge)]
                self._replaced.append((position, charge))
                self._replace(position, charge_at(load, times))
                self._served(shares, times, price)
                return True
        return False

    def _with_room_for(self, owed: _Owed) -> Iterator[tuple[Charge, Load]]:
        spec = owed.spec
        for name in self._backlog.suitability.furnaces(spec):
            lane = self._schedule.lanes[name]
            for at in range(bisect_left(lane, owed.loaded_from, key=lambda booked: booked.charge.loaded), len(lane)):
                charge, load = lane[at]
                if charge.start > owed.start_by:
                    break
                has_room = id(charge) in self._positions and load.grams + spec.grams <= load.room_grams
                if has_room and load.contents[0][0].line.kind == spec.line.kind:
                    yield charge, load

    def _may_shift(self, load: Load, old: Load, was: Times, times: Times) -> bool:
        """Whether the routes of the pieces allow other times, whatever their gaps."""
        if times.start > was.start and any(spec.gap_max is not None for spec, _ in load.contents):
            return False
        return times.end == was.end or not any(spec.line.id in self._evaluator.followers for spec, _ in old.contents)

    def _shares(self, filling: Filling, alike: list[_Owed]) -> list[tuple[_Owed, int]]:
        """Add what fits. Empty if nothing of the first does."""
        shares = []
        for owed in alike:
            allowed = filling.furnace.name in self._backlog.suitability.furnaces(owed.spec)
            if allowed and (pieces := filling.add(owed.spec, owed.pieces, min(owed.pieces, owed.job.least))):
                shares.append((owed, pieces))
            elif not shares:
                break
        return shares

    def _open(self, alike: list[_Owed]) -> bool:
        """A new charge for the first, where it costs least for each gram that is owed."""
        first, lanes, offers = alike[0], self._schedule.lanes, []
        groups = dict.fromkeys(self._backlog.group_of[name] for name in self._backlog.suitability.furnaces(first.spec))
        for group in groups:
            free = sorted(
                group.furnaces, key=lambda one: lanes[one.name][-1].charge.end if lanes[one.name] else datetime.min
            )
            tried = (self._offer(furnace, alike) for furnace in islice(free, _FURNACES_TRIED))
            if offer := next(filter(None, tried), None):
                offers.append(offer)
        if not offers:
            return False
        load, times, shares, price = min(offers, key=lambda o: o[3] / sum(x.spec.grams * n + 1 for x, n in o[2]))
        self._add(charge_at(load, times))
        for spec, pieces in load.contents:
            if job := self._backlog.jobs.get(spec.line.id):
                self._taken[job] = pieces
        self._served(shares, times, price)
        return True

    def _offer(self, furnace: Furnace, alike: list[_Owed]) -> tuple[Load, Times, list[tuple[_Owed, int]], float] | None:
        """With all that is owed and fits, or failing that with the first alone. Jobs of the backlog fill it up."""
        first = alike[0]
        for tried in (alike, alike[:1])[: len(alike)]:
            filling = Filling(furnace, first.spec)
            if not (shares := self._shares(filling, tried)):
                return None
            if not (load := self._filler.sound_load(filling)):
                continue
            shares = _within(shares, load)
            loaded_from, start_by = max(x.loaded_from for x, _ in shares), min(x.start_by for x, _ in shares)
            if not (times := self._schedule.first_slot(load, loaded_from, start_by)) or times.start > start_by:
                continue
            filling = Filling.of(load)
            self._filler.fill(filling, self._backlog.near(furnace, first.spec), times.loaded, self._taken)
            staying = sum(pieces for _, pieces in shares)
            if filling.jobs and (fuller := self._filler.sound_load(filling, staying)):
                later = self._schedule.first_slot(fuller, times.loaded, start_by)
                if later and later.start <= start_by:
                    load, times = fuller, later
            if not load.breaches:
                return load, times, shares, self.price(load, times)
        return None

    def price(self, load: Load, times: Times) -> float:
        """Of a charge, without what it saves of waiting."""
        return sum(self._evaluator.load_terms(load).values()) + self._schedule.price(load, times)

    def _served(self, shares: list[tuple[_Owed, int]], times: Times, price: float) -> None:
        self._price += price
        for owed, pieces in shares:
            owed.pieces -= pieces
            self._owe(owed.job, owed.step + 1, pieces, times.end)

    def _add(self, charge: Charge) -> None:
        self._positions[id(charge)] = len(self._booking.charges)
        self._booking.add(charge, price=0)

    def _replace(self, position: int, charge: Charge) -> None:
        del self._positions[id(self._booking.charges[position])]
        self._positions[id(charge)] = position
        self._booking.replace(position, charge)


def _within(shares: list[tuple[_Owed, int]], load: Load) -> list[tuple[_Owed, int]]:
    """Those of the pieces that the load holds."""
    left, held = dict(load.contents), []
    for owed, pieces in shares:
        if pieces := min(pieces, left.get(owed.spec, 0)):
            left[owed.spec] -= pieces
            held.append((owed, pieces))
    return held
