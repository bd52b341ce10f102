"""Ways to add a waiting line to a plan without moving any charge, and what each does to the cost."""

import math
from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.calendar import Times, earliest
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.mates import Mates, fill_up, pieces_that_fit
from htcp_engine.rules.obstacles import Suitability, obstacle
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import Visit, arrivals, route_breaches
from htcp_engine.rules.spec import EPS, MINUTE, Spec
from htcp_engine.rules.timetable import slots

Kind = tuple[str, str, str]


@dataclass(frozen=True)
class Offer:
    load: Load
    times: Times
    pieces: int  # of the line that was asked about
    joins: int | None  # the position of the charge that takes them; None for a new charge
    adds: float  # to the cost
    saves: float  # of the cost of waiting


class Offers:
    def __init__(self, evaluator: Evaluator, report: Report) -> None:
        self._evaluator = evaluator
        self._report = report
        self._mates: dict[tuple[Kind, str], Mates] = {}
        self._suitability = Suitability(evaluator)
        self._kinds: dict[Kind, list[tuple[tuple[Spec, int], tuple[str, ...]]]] = {}
        self._alike: dict[object, list[int]] = {}
        self._slots: dict[object, list[Times]] = {}
        self._lanes: dict[str, list[Charge]] = {name: [] for name in evaluator.furnaces}
        self._charges: dict[Kind, list[int]] = {}
        for position, (charge, load) in enumerate(zip(report.charges, report.loads, strict=True)):
            self._lanes[charge.furnace].append(charge)
            self._charges.setdefault((load.cooling, load.treatment, load.family), []).append(position)

    def furnaces(self, spec: Spec) -> list[Furnace]:
        """Those that can treat the line."""
        return [self._evaluator.furnaces[name] for name in self._suitability.furnaces(spec)]

    def obstacle(self, spec: Spec) -> str | None:
        """As `obstacles.obstacle`, but quick for the usual line, which has none."""
        late = spec.ready and spec.ready >= self._evaluator.horizon
        return obstacle(self._evaluator, spec) if late or not self.furnaces(spec) else None

    def mates(self, spec: Spec, furnace: Furnace) -> Mates:
        key = spec.line.kind, furnace.name
        if key not in self._mates:
            suited = [entry for entry, able in self._waiting(spec.line.kind) if furnace.name in able]
            self._mates[key] = Mates(furnace, suited)
        return self._mates[key]

    def alike(self, spec: Spec) -> list[int]:
        """The positions of the charges whose kind, temperature and furnace suit the line."""
        line = spec.line
        key = line.kind, line.furnaces, spec.low, spec.high, line.temperature_min_c, line.temperature_max_c
        if key not in self._alike:
            self._alike[key] = list(self._suiting(spec))
        return self._alike[key]

    def _suiting(self, spec: Spec) -> Iterator[int]:
        for position in self._charges.get(spec.line.kind, ()):
            load = self._report.loads[position]
            low, high = spec.band(load.furnace)
            allowed = not spec.line.furnaces or load.furnace.name in spec.line.furnaces
            if allowed and low <= load.high + EPS and load.low <= high + EPS:
                yield position

    def free_times(self, load: Load, soonest: datetime | None) -> list[Times]:
        soonest = max(filter(None, (soonest, load.ready)), default=None)
        key = load.furnace.name, load.cooling, load.family, load.minutes, soonest
        if key not in self._slots:
            self._slots[key] = list(slots(self._evaluator, self._lanes[load.furnace.name], load, soonest))
        return self._slots[key]

    def joining(self, spec: Spec, pieces: int, soonest: datetime | None) -> Iterator[Offer]:
        """Into a draft, which keeps the time at which it is loaded."""
        for position in self.alike(spec):
            charge, old = self._report.charges[position], self._report.loads[position]
            if spec.grams > old.room_grams - old.grams:
                continue
            room = (old.furnace.volume_m3 or math.inf) - old.volume_m3
            fit = pieces_that_fit(spec, pieces, old.room_grams - old.grams, room)
            if not fit or charge.fixed or any(t and t > charge.loaded for t in (soonest, spec.ready)):
                continue
            held = {part.id: part.quantity for part in charge.pieces}
            held[spec.line.id] = held.get(spec.line.id, 0) + fit
            load = self._evaluator.load(charge.furnace, tuple(Pieces(*part) for part in held.items()))
            if not load.breaches and (times := self._times_in_place(charge, old, load)):
                adds = self._running_cost(load, times.end) - self._running_cost(old, charge.end)
                adds += self._split_cost(spec, fit, new_place=len(held) > len(charge.pieces))
                yield Offer(load, times, fit, position, adds, self._relief(spec, fit))

    def new_load(self, spec: Spec, pieces: int, furnace: Furnace, earlier: Sequence[Offer] = ()) -> Load:
        """The line, filled up with waiting lines that belong to no route and are in none of the `earlier` offers."""
        fit = pieces_that_fit(spec, pieces, furnace.room_grams(spec.line.cooling), furnace.volume_m3 or math.inf)
        followers = self._evaluator.followers
        near = self.mates(spec, furnace).nearest(spec)
        taken = {other for offer in earlier for other, _ in offer.load.contents}
        free = ((s, n) for s, n in near if not s.line.after and s.line.id not in followers and s not in taken)
        return self._evaluator.load(furnace.name, fill_up(furnace, spec, fit, free))

    def opening(self, load: Load, soonest: datetime | None) -> Iterator[Offer]:
        """A new charge, in each gap that has time for it."""
        if load.breaches:
            return
        splits = sum(self._split_cost(spec, n, new_place=True) for spec, n in load.contents)
        saves = sum(self._relief(spec, n) for spec, n in load.contents)
        for times in self.free_times(load, soonest):
            adds = self._running_cost(load, times.end) + splits + self._changeover_cost(load, times)
            yield Offer(load, times, load.contents[0][1], None, adds, saves)

    def go_together(self, steps: Sequence[tuple[Spec, Offer]]) -> bool:
        """Whether offers for the steps of one route, each made alone, can all be taken as they are priced."""
        evaluator, offers = self._evaluator, [offer for _, offer in steps]
        for first, second in combinations(offers, 2):
            if first.joins is not None and first.joins == second.joins:
                return False
            # With no charge between them, neither has reckoned with the changeover from one to the other.
            if evaluator.settings.changeovers and first.load.furnace is second.load.furnace:
                lane = self._lanes[first.load.furnace.name]
                if not any(first.times.end <= charge.loaded < second.times.loaded for charge in lane):
                    return False
        # New pieces take their place in the route's queue, and so change the gaps of those behind them.
        visits = ChainMap({}, self._report.visits)
        for spec, offer in steps:
            visits[spec.line.id] = [*visits.get(spec.line.id, ()), Visit(*offer.times, offer.pieces, -1)]
        links = [*(spec for spec, _ in steps), evaluator.followers.get(steps[-1][0].line.id)]
        for spec in filter(None, links):
            if spec.line.after:
                queue = arrivals(evaluator.problem.through.get(spec.line.id, ()), visits.get(spec.line.after, ()))
                if any(route_breaches(spec, queue, visits.get(spec.line.id, ()))):
                    return False
        return True

    def waiting_cost(self, spec: Spec) -> float:
        return self._relief(spec, self._report.waiting[spec.line.id])

    def _waiting(self, kind: Kind) -> list[tuple[tuple[Spec, int], tuple[str, ...]]]:
        """The lines of a kind that are ready in time, coolest first, each with its pieces and its furnaces."""
        if kind not in self._kinds:
            specs, horizon = self._evaluator.specs, self._evaluator.horizon
            alike = [(s, n) for name, n in self._report.waiting.items() if (s := specs[name]).line.kind == kind]
            alike.sort(key=lambda entry: entry[0].line.temperature_c)
            ready = (entry for entry in alike if not (entry[0].ready and entry[0].ready >= horizon))
            self._kinds[kind] = [(entry, self._suitability.furnaces(entry[0])) for entry in ready]
        return self._kinds[kind]

    def _times_in_place(self, charge: Charge, old: Load, load: Load) -> Times | None:
        if load.minutes == old.minutes:
            return Times(charge.loaded, charge.start, charge.end)
        if any(spec.line.after or spec.line.id in self._evaluator.followers for spec, _ in old.contents):
            return None
        others = [other for other in self._lanes[charge.furnace] if other is not charge]
        before, behind = self._neighbours(load, charge.loaded, others)
        changeover, _ = self._evaluator.changeover(before, load.family)
        times = earliest(load.furnace, load.cooling, load.minutes * MINUTE, changeover, charge.loaded)
        if times is None or times.loaded != charge.loaded:
            return None
        if behind and times.end + self._evaluator.changeover(load.family, self._family(behind))[0] > behind.loaded:
            return None
        return times

    def _neighbours(self, load: Load, loaded: datetime, lane: Sequence[Charge]) -> tuple[str, Charge | None]:
        """The family that runs before this moment, and the charge that runs after it."""
        before = next((charge for charge in reversed(lane) if charge.end <= loaded), None)
        behind = next((charge for charge in lane if charge.end > loaded), None)
        return self._family(before) if before else load.furnace.last_family, behind

    def _family(self, charge: Charge) -> str:
        return self._evaluator.load_of(charge).family

    def _changeover_cost(self, load: Load, times: Times) -> float:
        if not self._evaluator.settings.changeovers:
            return 0
        changeover = self._evaluator.changeover
        before, behind = self._neighbours(load, times.loaded, self._lanes[load.furnace.name])
        cost = changeover(before, load.family)[1]
        if behind:
            cost += changeover(load.family, self._family(behind))[1] - changeover(before, self._family(behind))[1]
        return cost

    def _running_cost(self, load: Load, end: datetime) -> float:
        late = sum(self._evaluator.late_cost(spec, n, end) for spec, n in load.contents)
        return sum(self._evaluator.load_terms(load).values()) + late

    def _split_cost(self, spec: Spec, pieces: int, new_place: bool) -> float:
        return self._evaluator.settings.cost.split * (new_place - (pieces == self._report.waiting[spec.line.id]))

    def _relief(self, spec: Spec, pieces: int) -> float:
        none_left = pieces == self._report.waiting[spec.line.id]
        share = pieces / spec.line.quantity
        return share * (spec.waiting_cost + spec.waiting_late_cost) + none_left * spec.left_due_cost
