"""What the evaluator says of a plan."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Settings
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.energy import run_money
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.routes import Visit
from htcp_engine.rules.spec import Spec
from htcp_engine.rules.spec_summary import Summary, followers_of, summaries


@dataclass(frozen=True, eq=False)
class Report:
    charges: tuple[Charge, ...]
    loads: tuple[Load, ...]  # one for each charge
    breaches: tuple[Breach, ...]
    terms: dict[str, float]
    visits: dict[str, list[Visit]]  # by line, for those that are in a charge
    specs: dict[str, Spec]
    settings: Settings

    @property
    def cost(self) -> float:
        return sum(self.terms.values())

    @cached_property
    def waiting(self) -> dict[str, int]:
        """Pieces in no charge, by line."""
        left: dict[str, int] = {}
        for summary in self._summaries:
            left |= summary.quantities
        for name, visits in self.visits.items():
            left[name] -= sum(visit.pieces for visit in visits)
            if left[name] <= 0:
                del left[name]
        return left

    def left(self, name: str) -> int:
        """One line's entry in `waiting`, or 0. It does not go over the whole book."""
        spec = self.specs.get(name)
        return max(0, spec.line.quantity - sum(visit.pieces for visit in self.visits.get(name, ()))) if spec else 0

    def waits(self, name: str) -> bool:
        """Whether it is in `waiting_not_held`."""
        return self.left(name) > self.held.get(name, 0)

    @cached_property
    def how_many_left(self) -> int:
        """The length of `waiting`."""
        return len(self.specs) - sum(not self.left(name) for name in self.visits)

    @cached_property
    def how_many_wait(self) -> int:
        """The length of `waiting_not_held`."""
        return len(self.specs) - sum(not self.waits(name) for name in {*self.visits, *self.held})

    @cached_property
    def held(self) -> dict[str, int]:
        """The waiting pieces that are on hold, or that wait for a step that is, by line."""
        return self.stuck_with(name for summary in self._summaries for name in summary.on_hold)

    @cached_property
    def waiting_not_held(self) -> dict[str, int]:
        """What the planner's totals call waiting."""
        left = self.waiting.copy()
        for name, pieces in self.held.items():
            left[name] -= pieces
            if left[name] <= 0:
                del left[name]
        return left

    def stuck_with(self, lines: Iterable[str]) -> dict[str, int]:
        """The waiting pieces of lines that can't be planned, and of the steps that must wait with them."""
        stuck = {name: pieces for name in lines if (pieces := self.left(name))}
        followers = followers_of(self.specs) if stuck else {}
        for first in list(stuck):
            # Nothing is hardened that can't be tempered.
            spec = self.specs[first]
            while spec.gap_max is not None and self.left(name := spec.line.after) and name not in stuck:
                stuck[name], spec = self.left(name), self.specs[name]
        for name, pieces in list(stuck.items()):
            while name in followers and self.left(name := followers[name].line.id):
                stuck[name] = pieces = max(stuck.get(name, 0), min(pieces, self.left(name)))
        return stuck

    def waits_late(self, name: str) -> bool:
        """Whether it waits though it is due by the horizon's end. A line on hold is meant to."""
        return self.specs[name].left_behind and self.waits(name)

    @cached_property
    def late(self) -> frozenset[str]:
        """Lines with a piece that ends after it is due, or that `waits_late`."""
        late = set[str]().union(*(summary.left_behind for summary in self._summaries))
        late -= {name for name in late.intersection((*self.visits, *self.held)) if not self.waits(name)}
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

    @cached_property
    def bills(self) -> tuple[float | None, ...]:
        """The money for each charge's energy. None on a furnace with no tariff."""
        return tuple(run_money(load, at, self.settings) for load, at in zip(self.loads, self.charges, strict=True))

    @property
    def money(self) -> float | None:
        """None where no furnace has a tariff."""
        return sum(bill or 0.0 for bill in self.bills) if self.settings.has_tariff else None

    def breaches_of(self, position: int) -> list[Breach]:
        return self._by_charge.get(position, [])

    @cached_property
    def _summaries(self) -> list[Summary]:
        return summaries(self.specs)

    @cached_property
    def _by_charge(self) -> dict[int | None, list[Breach]]:
        found: dict[int | None, list[Breach]] = {}
        for breach in self.breaches:
            found.setdefault(breach.charge, []).append(breach)
        return found
