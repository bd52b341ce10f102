"""A plan that grows one charge at a time, and can take the last ones back."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property

from htcp_engine.model.charge import Charge
from htcp_engine.rules.calendar import Times
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.routes import HOUR, Visit
from htcp_engine.rules.spec import Spec
from htcp_engine.rules.timetable import first_slot


class Booking:
    def __init__(self, evaluator: Evaluator, charges: Sequence[Charge] = ()) -> None:
        self.evaluator = evaluator
        self.charges: list[Charge] = []
        self.visits: dict[str, list[Visit]] = {}
        self.prices: list[float] = []  # what each charge added to the cost
        self._planned: dict[str, int] = {}
        self._lanes: dict[str, list[Charge]] = {name: [] for name in evaluator.furnaces}
        self._solid = dict.fromkeys(evaluator.furnaces, 0)  # so many charges lead each lane with no gap to use
        self._shortest = min((spec.hold for spec in evaluator.specs.values()), default=0) * HOUR
        for charge in charges:
            self.add(charge)

    @cached_property
    def by_kind(self) -> dict[tuple[str, str, str], list[Spec]]:
        """The lines that may share a charge; first those whose waiting costs most for the room that they take."""
        kinds: dict[tuple[str, str, str], list[Spec]] = {}
        for spec in sorted(self.evaluator.specs.values(), key=worth, reverse=True):
            kinds.setdefault(spec.line.kind, []).append(spec)
        return kinds

    def left(self, spec: Spec) -> int:
        return spec.line.quantity - self._planned.get(spec.line.id, 0)

    def add(self, charge: Charge) -> None:
        times = Times(charge.loaded, charge.start, charge.end)
        self.prices.append(self.price(self.evaluator.load_of(charge), times))
        for part in charge.pieces:
            self.visits.setdefault(part.id, []).append(Visit(*times, part.quantity, len(self.charges)))
            self._planned[part.id] = self._planned.get(part.id, 0) + part.quantity
        self.charges.append(charge)
        position = self._position(charge.furnace, times)
        self._lanes[charge.furnace].insert(position, charge)
        self._solid[charge.furnace] = min(self._solid[charge.furnace], position)

    def undo_to(self, count: int) -> None:
        while len(self.charges) > count:
            charge = self.charges.pop()
            self.prices.pop()
            for part in charge.pieces:
                self.visits[part.id].pop()
                self._planned[part.id] -= part.quantity
            position = self._position(charge.furnace, Times(charge.loaded, charge.start, charge.end)) - 1
            del self._lanes[charge.furnace][position]
            self._solid[charge.furnace] = min(self._solid[charge.furnace], position)

    def slot(self, load: Load, not_before: datetime = datetime.min) -> Times | None:
        """Its earliest times. Skipping the solid part of the lane keeps a plan of thousands of charges quick."""
        name = load.furnace.name
        lane, solid = self._lanes[name], self._solid[name]
        free_from = lane[solid - 1].end if solid else self.evaluator.problem.start
        while solid < len(lane) and free_from <= lane[solid].loaded < free_from + self._shortest:
            free_from, solid = lane[solid].end, solid + 1
        self._solid[name] = solid
        return first_slot(self.evaluator, lane[max(0, solid - 1) :], load, max(not_before, free_from))

    def price(self, load: Load, times: Times) -> float:
        """What this charge would add to the cost of the plan: below 0 where it pays."""
        evaluator = self.evaluator
        price = sum(evaluator.load_terms(load).values()) + self._changeover_price(load, times)
        for spec, pieces in load.contents:
            price += evaluator.late_cost(spec, pieces, times.end)
            price -= pieces / spec.line.quantity * (spec.waiting_cost + spec.waiting_late_cost)
            price += -spec.left_due_cost if pieces == self.left(spec) else evaluator.settings.cost.split
        return price

    def _changeover_price(self, load: Load, times: Times) -> float:
        evaluator = self.evaluator
        if not evaluator.settings.changeovers:
            return 0.0
        lane, position = self._lanes[load.furnace.name], self._position(load.furnace.name, times)
        before = evaluator.load_of(lane[position - 1]).family if position else load.furnace.last_family
        price = evaluator.changeover(before, load.family)[1]
        if position < len(lane):
            after = evaluator.load_of(lane[position]).family
            price += evaluator.changeover(load.family, after)[1] - evaluator.changeover(before, after)[1]
        return price

    def _position(self, furnace: str, times: Times) -> int:
        return bisect_right(self._lanes[furnace], (times.loaded, times.end), key=lambda c: (c.loaded, c.end))


def worth(spec: Spec) -> float:
    """What a gram of the line costs while it waits."""
    return (spec.waiting_cost + spec.waiting_late_cost + spec.left_due_cost) / (spec.grams * spec.line.quantity)
