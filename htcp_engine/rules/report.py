"""What the evaluator says of a plan."""

from dataclasses import dataclass
from functools import cached_property

from htcp_engine.model.charge import Charge
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.spec import Spec


@dataclass(frozen=True, eq=False)
class Report:
    charges: tuple[Charge, ...]
    loads: tuple[Load, ...]  # one for each charge
    breaches: tuple[Breach, ...]
    terms: dict[str, float]
    visits: dict[str, list[Visit]]  # by line, for those that are in a charge
    specs: dict[str, Spec]

    @property
    def cost(self) -> float:
        return sum(self.terms.values())

    @cached_property
    def waiting(self) -> dict[str, int]:
        """Pieces in no charge, by line."""
        left = {name: spec.line.quantity for name, spec in self.specs.items()}
        for name, visits in self.visits.items():
            left[name] -= sum(visit.pieces for visit in visits)
        return {name: pieces for name, pieces in left.items() if pieces > 0}

    @cached_property
    def late(self) -> frozenset[str]:
        """Lines with a piece that ends after it is due, or that waits though it is due by the horizon's end."""
        late = {name for name in self.waiting if self.specs[name].left_behind}
        for name, visits in self.visits.items():
            due = self.specs[name].due
            if due and any(visit.end > due for visit in visits):
                late.add(name)
        return frozenset(late)

    @property
    def kg(self) -> float:
        return sum(load.grams for load in self.loads) / 1000

    @property
    def fill(self) -> float:
        return sum(load.grams for load in self.loads) / (sum(load.room_grams for load in self.loads) or 1)

    @property
    def kwh(self) -> float:
        return sum(map(run_kwh, self.loads, self.charges))

    def breaches_of(self, position: int) -> list[Breach]:
        return self._by_charge.get(position, [])

    @cached_property
    def _by_charge(self) -> dict[int | None, list[Breach]]:
        found: dict[int | None, list[Breach]] = {}
        for breach in self.breaches:
            found.setdefault(breach.charge, []).append(breach)
        return found
