"""Ways to add a waiting line to a plan without moving any charge, and what each does to the cost."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import combinations

from htcp_engine.explain.mates import Mates, fill_up
from htcp_engine.explain.obstacles import obstacle
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.constraints import ROUTE_RULES, line_breaches
from htcp_engine.rules.equipment import busy_time
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.heat import head_start_of, loading_limit
from htcp_engine.rules.load import Load
from htcp_engine.rules.objective import places_terms, relief
from htcp_engine.rules.obstacles import Suitability
from htcp_engine.rules.placement import Times
from htcp_engine.rules.report import Report
from htcp_engine.rules.room import Room
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import EPS, Spec
from htcp_engine.text.message import Message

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
        self._schedule = Schedule(evaluator, report.charges)
        self._charges: dict[Kind, list[int]] = {}
        for position, load in enumerate(report.loads):
            self._charges.setdefault((load.cooling, load.treatment, load.family), []).append(position)

    def furnaces(self, spec: Spec) -> list[Furnace]:
        """Those that can treat the line."""
        return [self._evaluator.furnaces[name] for name in self._suitability.furnaces(spec)]

    def obstacle(self, spec: Spec, *, as_next_step: bool = False) -> Message | None:
        """As `obstacles.obstacle`, but quick for the usual line, which has none."""
        late = spec.ready and spec.ready >= self._evaluator.horizon
        return (
            obstacle(self._evaluator, spec, as_next_step=as_next_step)
            if late or not self._suitability.furnaces(spec)
            else None
        )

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
        by_heat = load.furnace.idle_cooling_c_per_h and (load.set_point_c, loading_limit(load), head_start_of(load))
        key = load.furnace.name, load.cooling, load.family, load.minutes, by_heat, soonest
        if key not in self._slots:
            self._slots[key] = list(self._schedule.slots(load, soonest))
        return self._slots[key]

    def joining(self, spec: Spec, pieces: int, soonest: datetime | None) -> Iterator[Offer]:
        """Into a draft, which keeps the time at which it is loaded."""
        for position in self.alike(spec):
            charge, old = self._report.charges[position], self._report.loads[position]
            if spec.grams > old.room_grams - old.grams:
                continue
            fit = old.room.takes(spec, pieces)
            if not fit or charge.fixed or any(t and t > charge.loaded for t in (soonest, spec.ready)):
                continue
            held = {part.id: part.quantity for part in charge.pieces}
            held[spec.line.id] = held.get(spec.line.id, 0) + fit
            layout = old.room.less(spec, fit).layout
            load = self._evaluator.load(charge.furnace, tuple(Pieces(*part) for part in held.items()), None, layout)
            if not load.breaches and (found := self._in_place_of(charge, old, load)):
                times, adds = found
                adds += self._split_cost(spec, fit, new_place=len(held) > len(charge.pieces))
                yield Offer(load, times, fit, position, adds, self._relief(spec, fit))

    def new_load(self, spec: Spec, pieces: int, furnace: Furnace, earlier: Sequence[Offer] = ()) -> Load:
        """The line, filled up with waiting lines that belong to no route and are in none of the `earlier` offers."""
        fit = Room.of(furnace, spec.line.cooling).takes(spec, pieces)
        followers = self._evaluator.followers
        near = self.mates(spec, furnace).nearest(spec)
        taken = {other for offer in earlier for other, _ in offer.load.contents}
        free = ((s, n) for s, n in near if not s.line.after and s.line.id not in followers and s not in taken)
        chosen, layout = fill_up(furnace, spec, fit, free)
        return self._evaluator.load(furnace.name, chosen, None, layout)

    def opening(self, load: Load, soonest: datetime | None) -> Iterator[Offer]:
        """A new charge, in each gap that has time for it."""
        if load.breaches:
            return
        splits = sum(self._split_cost(spec, n, new_place=True) for spec, n in load.contents)
        saves = sum(self._relief(spec, n) for spec, n in load.contents)
        for times in self.free_times(load, soonest):
            adds = self._price(load, times) + splits
            yield Offer(load, times, load.contents[0][1], None, adds, saves)

    def go_together(self, steps: Sequence[tuple[Spec, Offer]]) -> bool:
        """Whether offers for the steps of one route, each made alone, can all be taken as they are priced."""
        evaluator, offers = self._evaluator, [offer for _, offer in steps]
        for first, second in combinations(offers, 2):
            if first.joins is not None and first.joins == second.joins:
                return False
            # With no charge between them, neither has reckoned with the changeover, or with the other's heat.
            carried = evaluator.settings.changeovers or first.load.furnace.idle_cooling_c_per_h
            if carried and first.load.furnace is second.load.furnace:
                lane = self._schedule.lanes[first.load.furnace.name]
                if not any(first.times.end <= charge.loaded < second.times.loaded for charge, _ in lane):
                    return False
            for one in evaluator.settings.equipment:
                shared = all(one.serves(offer.load.furnace.name, offer.load.cooling) for offer in (first, second))
                if shared and abs(first.times.end - second.times.end) < busy_time(one):
                    return False
        # New pieces take their place in the route's queue, and so change the gaps of those behind them.
        visits = ChainMap({}, self._report.visits)
        for spec, offer in steps:
            visits[spec.line.id] = [*visits.get(spec.line.id, ()), Visit(*offer.times, offer.pieces, -1)]
        links = [*(spec for spec, _ in steps), evaluator.followers.get(steps[-1][0].line.id)]
        for spec in filter(None, links):
            if any(breach.kind in ROUTE_RULES for breach in line_breaches(evaluator.passage(spec, visits))):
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

    def _in_place_of(self, charge: Charge, old: Load, load: Load) -> tuple[Times, float] | None:
        """The times of a fuller load that goes in when the charge does, and what that adds to the cost."""
        schedule, was = self._schedule, Times(charge.loaded, charge.start, charge.end)
        schedule.remove(charge)
        try:
            times = was
            if schedule.run_time(load, charge.start) != schedule.run_time(old, charge.start):
                times = schedule.loaded_at(load, charge.loaded)
                routed = any(spec.line.after or spec.line.id in self._evaluator.followers for spec, _ in old.contents)
                if routed or not schedule.fits(load, times):
                    return None
            elif load.furnace.idle_cooling_c_per_h and not schedule.fits(load, times):
                return None
            return times, self._price(load, times) - self._price(old, was)
        finally:
            schedule.add(charge)

    def _price(self, load: Load, times: Times) -> float:
        return sum(self._evaluator.load_terms(load).values()) + self._schedule.price(load, times)

    def _split_cost(self, spec: Spec, pieces: int, new_place: bool) -> float:
        more = new_place - (pieces == self._report.waiting[spec.line.id])
        return sum(places_terms(more, self._evaluator.settings.cost).values())

    def _relief(self, spec: Spec, pieces: int) -> float:
        return relief([(spec, self._report.waiting[spec.line.id], pieces)])
