"""The one evaluator: it prices any plan and lists the rules that it breaks."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import InUse
from htcp_engine.model.units import count, duration, when
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.calendar import downtime_within, in_shift
from htcp_engine.rules.load import Load, is_central, make_load, squared_miss
from htcp_engine.rules.report import TERMS, Report
from htcp_engine.rules.routes import Visit, arrivals, route_breaches
from htcp_engine.rules.spec import MINUTE, Spec, late_cost, spec_of

_REMEMBERED_LOADS = 20_000
_FREE = (timedelta(), 0.0)


class Evaluator:
    """Belongs to one problem. It remembers loads, so a plan that differs little from the last is priced quickly."""

    def __init__(self, problem: Problem, known: Mapping[str, Spec] | None = None) -> None:
        """`known` has specs that were worked out for the same settings and start, to save doing so again."""
        self.problem = problem
        self.settings = problem.settings
        self.horizon = problem.horizon
        self.specs = {
            line.id: spec if known and (spec := known.get(line.id)) and spec.line is line else spec_of(line, problem)
            for line in problem.lines
        }
        self.followers = {spec.line.after: spec for spec in self.specs.values() if spec.line.after}
        self.furnaces = {furnace.name: furnace for furnace in self.settings.furnaces}
        self._changeovers = {
            (pair.before, pair.after): (math.ceil(timedelta(hours=pair.hours) / MINUTE) * MINUTE, pair.cost)
            for pair in self.settings.changeovers
        }
        self._loads: dict[tuple[str, tuple[Pieces, ...], float | None], Load] = {}

    def changeover(self, before: str, after: str) -> tuple[timedelta, float]:
        """Its time, in whole minutes, and its cost."""
        return self._changeovers.get((before, after), _FREE)

    def load(self, furnace: str, pieces: tuple[Pieces, ...], set_point: float | None = None) -> Load:
        """With no set point given, it has the one of rule 4. The first line decides the kind of the charge."""
        key = furnace, pieces, set_point
        if (load := self._loads.get(key)) is None:
            if furnace not in self.furnaces:
                raise InputError(f'There is no furnace called "{furnace}".')
            contents = tuple((self.specs[part.id], part.quantity) for part in pieces if part.id in self.specs)
            load = make_load(self.furnaces[furnace], contents, set_point, self.settings)
            load.breaches += tuple(self._listing_breaches(pieces))
            if len(self._loads) > _REMEMBERED_LOADS:
                self._loads.clear()
            self._loads[key] = load
        return load

    def load_of(self, charge: Charge) -> Load:
        return self.load(charge.furnace, charge.pieces, charge.set_point_c)

    def load_terms(self, load: Load) -> dict[str, float]:
        """The costs of a load that do not depend on when it runs."""
        cost = self.settings.cost
        return {
            "unused": cost.unused_per_tonne * (load.room_grams - load.grams) / 1e6,
            "mismatch": cost.mismatch * squared_miss(load.contents, load.set_point_c),
            "energy": cost.per_kwh * load.kwh,
        }

    def late_cost(self, spec: Spec, pieces: int, end: datetime) -> float:
        return pieces / spec.line.quantity * late_cost(spec.line, spec.due, end, self.problem)

    def evaluate(self, charges: Sequence[Charge]) -> Report:
        """The charges stand in running order within each furnace."""
        loads = tuple(self.load_of(charge) for charge in charges)
        terms = dict.fromkeys(TERMS, 0.0)
        breaches: list[Breach] = []
        visits: dict[str, list[Visit]] = {}
        family = {name: furnace.last_family for name, furnace in self.furnaces.items()}
        free_from: dict[str, datetime] = {}
        for position, (charge, load) in enumerate(zip(charges, loads, strict=True)):
            name = charge.furnace
            changeover, price = self.changeover(family[name], load.family)
            found = (*load.breaches, *self._charge_breaches(charge, load, changeover, free_from.get(name)))
            breaches += (replace(breach, charge=position) for breach in found)
            family[name], free_from[name] = load.family, max(charge.end, free_from.get(name, charge.end))
            terms["changeover"] += price
            for term, value in self.load_terms(load).items():
                terms[term] += value
            for spec, pieces in load.contents:
                terms["late"] += self.late_cost(spec, pieces, charge.end)
                visit = Visit(charge.loaded, charge.start, charge.end, pieces, position)
                visits.setdefault(spec.line.id, []).append(visit)
        self._price_waiting(visits, terms)
        breaches += self._line_breaches(visits)
        return Report(tuple(charges), loads, tuple(dict.fromkeys(breaches)), terms, visits, self.specs)

    def _listing_breaches(self, pieces: tuple[Pieces, ...]) -> Iterator[Breach]:
        if not pieces:
            yield Breach("pieces", "The charge is empty.")
        seen: set[str] = set()
        for part in pieces:
            if part.id not in self.specs:
                yield Breach("unknown", f"{part.id} is not among the orders, or its row has a fault.", part.id)
            elif part.id in seen or part.quantity < 1:
                yield Breach("pieces", f"{part.id} is listed twice, or with no pieces.", part.id)
            seen.add(part.id)

    def _charge_breaches(
        self, charge: Charge, load: Load, changeover: timedelta, free_from: datetime | None
    ) -> Iterator[Breach]:
        furnace, taken = load.furnace, charge.loaded - changeover
        if len(load.contents) == len(charge.pieces):
            in_range = all(breach.kind != "temperature" for breach in load.breaches)
            if in_range and not charge.typed and load.contents and not is_central(load):
                point = self.settings.units.temperature(load.set_point_c)
                yield Breach("central", f"The set point, {point}, is not the temperature of one of its lines.")
            if charge.end - charge.start != load.minutes * MINUTE:
                has, needs = duration((charge.end - charge.start) / MINUTE / 60), duration(load.minutes / 60)
                yield Breach("programme", f"It runs for {has}, but its programme takes {needs}.")
        if charge.start < charge.loaded:
            yield Breach("programme", "Its programme starts before it is loaded.")
        if free_from and taken < free_from:
            yield Breach("busy", f"{furnace.name} is not free until {when(free_from + changeover)}.")
        elif taken < self.problem.start and not charge.on_floor:
            yield Breach("busy", f"It can't be loaded before {when(self.problem.start + changeover)}.")
        stop = downtime_within(furnace, taken, charge.end)
        if isinstance(stop, InUse) and stop.end:
            yield Breach("busy", f"{furnace.name} is not free until {when(stop.end + changeover)}.")
        elif stop:
            until = f"to {when(stop.end)}" if stop.end else "until further notice"
            yield Breach("downtime", f"{furnace.name} is down from {when(stop.begin)} {until}.")
        if load.ready and load.ready > charge.loaded:
            for spec, _ in load.contents:
                if spec.ready and spec.ready > charge.loaded:
                    yield Breach("not_ready", f"{spec.line.id} is not ready until {when(spec.ready)}.", spec.line.id)
        if charge.loaded >= self.horizon:
            yield Breach("horizon", f"It is loaded after the plan's end, {when(self.horizon)}.")
        if not in_shift(furnace, charge.loaded):
            yield Breach("shift", f"Nobody is on shift to load it on {when(charge.loaded)}.")
        if load.cooling != "furnace" and not in_shift(furnace, charge.end):
            yield Breach("shift", f"Nobody is on shift to unload it on {when(charge.end)}.")

    def _price_waiting(self, visits: dict[str, list[Visit]], terms: dict[str, float]) -> None:
        # Summed afresh each time: with weights up to 10¹⁵, subtracting from a total would lose the small terms.
        waiting = late = left_due = 0.0
        extra_places = 0
        for name, spec in self.specs.items():
            share = 1.0
            if name in visits:
                left = spec.line.quantity - sum(visit.pieces for visit in visits[name])
                extra_places += len(visits[name]) - (left <= 0)
                if left <= 0:
                    continue
                share = left / spec.line.quantity
            waiting += share * spec.waiting_cost
            late += share * spec.waiting_late_cost
            left_due += spec.left_due_cost
        terms["waiting"] = waiting
        terms["late"] += late
        terms["left_due"] = left_due
        terms["split"] = self.settings.cost.split * extra_places

    def _line_breaches(self, visits: dict[str, list[Visit]]) -> Iterator[Breach]:
        for name, places in visits.items():
            line, planned = self.specs[name].line, sum(visit.pieces for visit in places)
            if planned > line.quantity:
                text = f"{name} has {count(line.quantity, 'piece')}, but {planned:,} are planned."
                yield from (Breach("pieces", text, name, visit.charge) for visit in places)
            elif line.keep_together and (planned < line.quantity or len(places) > 1):
                text = f"The {line.quantity:,} pieces of {name} must stay together."
                yield from (Breach("split", text, name, visit.charge) for visit in places)
        through = self.problem.through
        for before, spec in self.followers.items():
            name = spec.line.id
            if before in visits or name in visits or name in through:
                queue = arrivals(through.get(name, ()), visits.get(before, ()))
                yield from route_breaches(spec, queue, visits.get(name, ()))
