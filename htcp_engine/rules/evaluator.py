"""The one evaluator: it prices any plan and lists the rules that it breaks."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, all_on_clock
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import Passage, line_breaches, placement_breaches
from htcp_engine.rules.instance import Instance
from htcp_engine.rules.load import Load
from htcp_engine.rules.objective import TERMS, load_terms, lots_terms, placement_terms, places_terms, waiting_terms
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import Visit, arrivals
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import Spec


class Evaluator(Instance):
    def load_terms(self, load: Load) -> dict[str, float]:
        """The costs of a load that do not depend on when it runs."""
        return load_terms(load, self.settings.cost)

    def late_cost(self, spec: Spec, pieces: int, end: datetime) -> float:
        return pieces / spec.line.quantity * (spec.late.at(end) + spec.delay.at(end))

    def evaluate(self, charges: Sequence[Charge]) -> Report:
        """The charges stand in running order within each furnace."""
        charges = all_on_clock(charges, self.settings.planning.time_zone)
        schedule, places = Schedule(self), []
        for charge in charges:
            schedule.append(charge)
            places.append(len(schedule.lanes[charge.furnace]) - 1)
        terms = dict.fromkeys(TERMS, 0.0)
        breaches: list[Breach] = []
        loads: list[Load] = []
        visits: dict[str, list[Visit]] = {}
        for position, (charge, place) in enumerate(zip(charges, places, strict=True)):
            placed = schedule.placement(charge.furnace, place)
            loads.append(load := placed.load)
            for breach in (*load.breaches, *placement_breaches(placed)):
                breaches.append(replace(breach, charge=position))
            for term, value in (*self.load_terms(load).items(), *placement_terms(placed).items()):
                terms[term] += value
            for spec, pieces in load.contents:
                visit = Visit(charge.loaded, charge.start, charge.end, pieces, position)
                visits.setdefault(spec.line.id, []).append(visit)
        for term, value in self._line_terms(visits):
            terms[term] += value
        if schedule.lots:
            terms |= lots_terms(schedule.lots.repeated, self.settings.cost)
        for passage in self._passages(visits):
            breaches += line_breaches(passage)
        return Report(
            tuple(charges), tuple(loads), tuple(dict.fromkeys(breaches)), terms, visits, self.specs, self.settings
        )

    def passage(self, spec: Spec, visits: Mapping[str, Sequence[Visit]]) -> Passage:
        line = spec.line
        queue = arrivals(self.problem.through.get(line.id, ()), visits.get(line.after, ())) if line.after else ()
        return Passage(spec, visits.get(line.id, ()), queue)

    def _line_terms(self, visits: dict[str, list[Visit]]) -> Iterator[tuple[str, float]]:
        # Summed afresh each time: with weights up to 10¹⁵, subtracting from a total would lose the small terms.
        waiting, extra_places = [], 0
        for name, spec in self.specs.items():
            left = spec.line.quantity
            if name in visits:
                for visit in visits[name]:
                    left -= visit.pieces
                extra_places += len(visits[name]) - (left <= 0)
            if left > 0:
                waiting.append((spec, left))
        yield from waiting_terms(waiting).items()
        yield from places_terms(extra_places, self.settings.cost).items()

    def _passages(self, visits: dict[str, list[Visit]]) -> Iterator[Passage]:
        """Of each line that has a piece in a charge, or one coming out of its step before."""
        for name, own in visits.items():
            if not (spec := self.specs[name]).line.after:
                yield Passage(spec, own, ())
        for before, spec in self.followers.items():
            if before in visits or spec.line.id in visits or spec.line.id in self.problem.through:
                yield self.passage(spec, visits)
