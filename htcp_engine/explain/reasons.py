"""Why a line waits. Each reason is a fact about that line in this plan, whoever made the plan."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime

from htcp_engine.explain.offers import Offer, Offers
from htcp_engine.model.charge import charge_names
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.model.units import count, duration, price, when
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.obstacles import least_pieces
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import HOUR, arrivals, pair_up
from htcp_engine.rules.spec import Spec

ONLY_COST = "Only the cost keeps it out"
NO_RULE = "No rule keeps it out"  # and nor does the cost: planning again would place it
_TRIED_FOR_A_ROUTE = 3  # of each step's places, the cheapest


def waiting_reasons(evaluator: Evaluator, report: Report, last_number: int = 0) -> Mapping[str, str]:
    """By line. A reason is worked out when it is first asked for."""
    return _Reasons(evaluator, report, last_number)


class _Reasons(Mapping[str, str]):
    def __init__(self, evaluator: Evaluator, report: Report, last_number: int) -> None:
        self._evaluator, self._report = evaluator, report
        self._names = charge_names(report.charges, last_number)
        self._units = evaluator.settings.units
        self._offers = Offers(evaluator, report)
        self._known: dict[str, str] = {}
        asked = evaluator.settings.planning.charges
        self._may_open = asked is None or len(report.charges) < asked

    def __iter__(self) -> Iterator[str]:
        return iter(self._report.waiting)

    def __len__(self) -> int:
        return len(self._report.waiting)

    def __contains__(self, name: object) -> bool:
        return name in self._report.waiting

    def __getitem__(self, name: str) -> str:
        if name not in self._known:
            pieces = self._report.waiting[name]
            self._known[name] = self._reason(self._evaluator.specs[name], pieces)
        return self._known[name]

    def _reason(self, spec: Spec, pieces: int) -> str:
        if found := self._offers.obstacle(spec) or self._blocked_follower(spec):
            return found
        soonest = None
        if spec.line.after:
            pieces, soonest = self._arrived(spec, pieces)
            if soonest is None or pieces < least_pieces(spec).quantity:
                return f"It comes after {spec.line.after}, which still waits."
            if soonest >= self._evaluator.horizon:
                return (
                    f"No time left: after {spec.line.after} it can't go in until {when(soonest)}, past the plan's end."
                )
        offers = self._places(spec, pieces, soonest)
        if not offers:
            return self._no_place(spec, pieces, soonest) + self._nearly(spec)
        if route := self._best_route(spec, offers):
            return self._priced(route)
        follower = self._obliged(spec)
        if follower is None or follower.gap_max is None:
            return "The charges that were tried for it would break the gaps between the steps of its route."
        gap = duration(follower.gap_max / HOUR)
        return f"Its next step, {follower.line.id}, must start within {gap}, and no charge was found for that in time."

    def _obliged(self, spec: Spec) -> Spec | None:
        """The next step, if it has a maximum gap and so must be planned with this one."""
        follower = self._evaluator.followers.get(spec.line.id)
        return follower if follower and follower.gap_max is not None else None

    def _blocked_follower(self, spec: Spec) -> str | None:
        step = self._obliged(spec)
        while step:
            if found := self._offers.obstacle(step):
                return f"{step.line.id} must follow it and can't be planned. {found.replace('It ', 'That step ', 1)}"
            step = self._obliged(step)
        return None

    def _arrived(self, spec: Spec, pieces: int) -> tuple[int, datetime | None]:
        """The first pieces that come out of the step before and go into no charge, and when they could."""
        visits, least = self._report.visits, least_pieces(spec).quantity
        queue = arrivals(self._evaluator.problem.through.get(spec.line.id, ()), visits.get(spec.line.after, ()))
        arrived, soonest = 0, None
        for arrival, visit, so_many in pair_up(queue, visits.get(spec.line.id, ())):
            if arrival and not visit and arrived < least:
                arrived, soonest = arrived + so_many, arrival.end + spec.gap_min
        return min(arrived, pieces), soonest

    def _places(self, spec: Spec, pieces: int, soonest: datetime | None, earlier: Sequence[Offer] = ()) -> list[Offer]:
        offers = list(self._offers.joining(spec, pieces, soonest))
        in_route = spec.line.after or spec.line.id in self._evaluator.followers
        for furnace in self._offers.furnaces(spec) if self._may_open else ():
            if not in_route and any(offer.adds < offer.saves for offer in offers):
                break  # one place that pays shows that nothing keeps it out
            if self._could_fill(spec, furnace) and self._offers.free_times(self._alone(spec, furnace), soonest):
                offers += self._offers.opening(self._offers.new_load(spec, pieces, furnace, earlier), soonest)
        return sorted(offers, key=lambda offer: offer.adds - offer.saves)

    def _best_route(self, spec: Spec, offers: list[Offer], before: Sequence[tuple[Spec, Offer]] = ()) -> list[Offer]:
        """The cheapest of the offers, with places for the steps that must follow. Empty if those have none."""
        follower = self._obliged(spec)
        for offer in offers[:_TRIED_FOR_A_ROUTE]:
            steps, end = [*before, (spec, offer)], offer.times.end
            chosen = [one for _, one in steps]
            if follower is None or follower.gap_max is None:
                if self._offers.go_together(steps):
                    return chosen
            elif least_pieces(follower).quantity <= offer.pieces <= self._report.waiting.get(follower.line.id, 0):
                places = self._places(follower, offer.pieces, end + follower.gap_min, chosen)
                in_time = [p for p in places if p.pieces == offer.pieces and p.times.start <= end + follower.gap_max]
                if route := self._best_route(follower, in_time, steps):
                    return route
        return []

    def _priced(self, route: list[Offer]) -> str:
        first = route[0]
        adds, saves = sum(offer.adds for offer in route), sum(offer.saves for offer in route)
        if first.joins is not None:
            place = f"adding {count(first.pieces, 'piece')} to {self._names[first.joins]}"
        else:
            place = f"a new charge of {self._units.weight(first.load.kg)} in {first.load.furnace.name}"
        place += ", and its next step after it," if len(route) > 1 else ""
        if adds >= saves:
            return f"{ONLY_COST}: {place} would cost {price(adds)} and save {price(saves)} of waiting."
        return f"{NO_RULE}: {place} would lower the cost by {price(saves - adds)}."

    def _no_place(self, spec: Spec, pieces: int, soonest: datetime | None) -> str:
        furnaces = self._offers.furnaces(spec)
        weight = self._units.weight
        enough = [furnace for furnace in furnaces if self._could_fill(spec, furnace)]
        if not enough:
            furnace = min(furnaces, key=lambda one: one.min_load_kg)
            most, _ = self._offers.mates(spec, furnace).most(spec)
            most = min(most, furnace.room_grams(spec.line.cooling))
            return (
                f"Too little to share a charge with: at most {weight(most / 1000)} of what waits can go in together, "
                f"and {furnace.name}'s minimum load is {weight(furnace.min_load_kg)}."
            )
        if not self._may_open:
            if not (asked := self._evaluator.settings.planning.charges):
                return "The settings ask for no charges."
            return (
                f"The plan is limited to {count(asked, 'charge')}, and the room went to other castings; "
                f"leaving this line to wait costs {price(self._offers.waiting_cost(spec))}."
            )
        alone = [self._alone(spec, furnace) for furnace in enough]
        free = [load.furnace for load in alone if self._offers.free_times(load, soonest)]
        if not free:
            since = max(filter(None, (soonest, spec.ready, self._evaluator.problem.start)))
            names = " or ".join(furnace.name for furnace in enough)
            unready = f"is not ready until {when(since)}, " if since == spec.ready else ""
            return (
                f"No time left: it {unready}needs {duration(min(load.minutes for load in alone) / 60)} in {names}, "
                f"and no such gap is free between {'then' if unready else when(since)} and the plan's end."
            )
        load = max((self._offers.new_load(spec, pieces, furnace) for furnace in free), key=lambda one: one.fill)
        if load.breaches:
            return (
                f"No full enough charge was found for it: the one tried came to {weight(load.kg)}, "
                f"and {load.furnace.name}'s minimum load is {weight(load.furnace.min_load_kg)}."
            )
        return (
            f"No time left: a charge of {weight(load.kg)} with it needs {duration(load.minutes / 60)} in "
            f"{load.furnace.name}, and no such gap is free once all of it is ready."
        )

    def _alone(self, spec: Spec, furnace: Furnace) -> Load:
        return self._evaluator.load(furnace.name, (least_pieces(spec),))

    def _could_fill(self, spec: Spec, furnace: Furnace) -> bool:
        most, any_due = self._offers.mates(spec, furnace).most(spec)
        excused = any_due and self._evaluator.settings.planning.light_charges == "when_due"
        return excused or min(most, furnace.room_grams(spec.line.cooling)) >= grams(furnace.min_load_kg)

    def _nearly(self, spec: Spec) -> str:
        """The planner's next question: why not in that charge, which looks so alike?"""
        loads = self._report.loads
        roomiest = max(self._offers.alike(spec), key=lambda at: loads[at].room_grams - loads[at].grams, default=None)
        if roomiest is None:
            return ""
        room = loads[roomiest].room_grams - loads[roomiest].grams
        if not 0 <= room < spec.grams * least_pieces(spec).quantity:
            return ""
        return f" {self._names[roomiest]} would suit it, but has {self._units.weight(room / 1000)} to spare."
