"""A plan that grows one charge at a time, and can take the last ones back."""

from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.objective import places_terms, relief, waiting_cost_per_gram
from htcp_engine.rules.placement import Times
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.schedule import Schedule
from htcp_engine.rules.spec import Spec


class Booking:
    def __init__(self, evaluator: Evaluator, charges: Sequence[Charge] = ()) -> None:
        self.evaluator = evaluator
        self.charges: list[Charge] = []
        self.visits: dict[str, list[Visit]] = {}
        self.prices: list[float] = []  # what each charge added to the cost
        self._planned: dict[str, int] = {}
        self.schedule = Schedule(evaluator)
        for charge in charges:
            self.add(charge)

    @cached_property
    def by_kind(self) -> dict[tuple[str, str, str], list[Spec]]:
        """The lines that may share a charge; first those whose waiting costs most for the room that they take."""
        kinds: dict[tuple[str, str, str], list[Spec]] = {}
        for spec in sorted(self.evaluator.specs.values(), key=waiting_cost_per_gram, reverse=True):
            kinds.setdefault(spec.line.kind, []).append(spec)
        return kinds

    def left(self, spec: Spec) -> int:
        return spec.line.quantity - self._planned.get(spec.line.id, 0)

    def add(self, charge: Charge, price: float | None = None) -> None:
        """A caller that does not read `prices` saves time by giving any."""
        if price is None:
            price = self.price(self.evaluator.load_of(charge), Times(charge.loaded, charge.start, charge.end))
        self.prices.append(price)
        self._enter(charge, len(self.charges))
        self.charges.append(charge)

    def replace(self, position: int, charge: Charge) -> None:
        """Its entry in `prices` stays."""
        self._strike(self.charges[position], position)
        self._enter(charge, position)
        self.charges[position] = charge

    def undo_to(self, count: int) -> None:
        while len(self.charges) > count:
            charge = self.charges.pop()
            self.prices.pop()
            self._strike(charge, len(self.charges))

    def _enter(self, charge: Charge, position: int) -> None:
        for part in charge.pieces:
            visit = Visit(charge.loaded, charge.start, charge.end, part.quantity, position)
            self.visits.setdefault(part.id, []).append(visit)
            self._planned[part.id] = self._planned.get(part.id, 0) + part.quantity
        self.schedule.add(charge)

    def _strike(self, charge: Charge, position: int) -> None:
        for part in charge.pieces:
            self.visits[part.id] = [visit for visit in self.visits[part.id] if visit.charge != position]
            self._planned[part.id] -= part.quantity
        self.schedule.remove(charge)

    def slot(self, load: Load, not_before: datetime | None = None) -> Times | None:
        return self.schedule.first_slot(load, not_before)

    def price(self, load: Load, times: Times) -> float:
        """What this charge would add to the cost of the plan: below 0 where it pays."""
        taken = [(spec, self.left(spec), pieces) for spec, pieces in load.contents]
        more_places = sum(pieces != left for _, left, pieces in taken)
        price = sum(self.evaluator.load_terms(load).values()) + self.schedule.price(load, times) - relief(taken)
        return price + sum(places_terms(more_places, self.evaluator.settings.cost).values())
