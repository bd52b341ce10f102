"""The one evaluator: it prices any plan and lists the rules that it breaks."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property, lru_cache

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
from htcp_engine.rules.spec_summary import Summary, summaries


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

    @cached_property
    def _blocks(self) -> tuple[list[Summary], dict[str, tuple[int, int]]]:
        """The specs in blocks, and the places that have been asked for."""
        return summaries(self.specs), {}

    def _places(self, names: Iterable[str]) -> dict[str, tuple[int, int]]:
        """At least of these lines: the block, and the place in it."""
        blocks, places = self._blocks
        if new := {name for name in names if name not in places}:
            for number, block in enumerate(blocks):
                places.update({name: (number, block.places[name]) for name in block.places.keys() & new})
        return places

    def _line_terms(self, visits: dict[str, list[Visit]]) -> Iterator[tuple[str, float]]:
        # Summed block by block: with weights up to 10¹⁵, subtracting from a total would lose the small terms.
        blocks, places = self._blocks[0], self._places(visits)
        planned: list[list[tuple[int, int]]] = [[] for _ in blocks]
        extra_places = 0
        for name, own in visits.items():
            pieces = sum([visit.pieces for visit in own])
            extra_places += len(own) - (pieces >= self.specs[name].line.quantity)
            number, place = places[name]
            planned[number].append((place, pieces))
        for block, taken in zip(blocks, planned, strict=True):
            yield from _waiting_terms(block.specs, frozenset(taken)).items()
        yield from places_terms(extra_places, self.settings.cost).items()

    def _passages(self, visits: dict[str, list[Visit]]) -> Iterator[Passage]:
        """Of each line that has a piece in a charge, or one coming out of its step before."""
        for name, own in visits.items():
            if not (spec := self.specs[name]).line.after:
                yield Passage(spec, own, ())
        specs = self.specs
        later = {name for name in (*visits, *self.problem.through) if name in specs and specs[name].line.after}
        later.update(self.followers[name].line.id for name in visits if name in self.followers)
        for name in sorted(later, key=self._places(later).__getitem__):
            yield self.passage(specs[name], visits)


@lru_cache(maxsize=512)
def _waiting_terms(specs: tuple[Spec, ...], planned: frozenset[tuple[int, int]]) -> dict[str, float]:
    """`planned` has places in the block, each with its pieces in charges."""
    taken = dict(planned)
    left = [(spec, spec.line.quantity - taken.get(place, 0)) for place, spec in enumerate(specs)]
    return waiting_terms([entry for entry in left if entry[1] > 0])
