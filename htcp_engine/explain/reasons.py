"""Why a line waits. Each reason is a fact about that line in this plan, whoever made the plan."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from heapq import nlargest
from typing import Any

from htcp_engine.explain.offers import Offer, Offers
from htcp_engine.explain.priced import priced
from htcp_engine.explain.unpriced import unpriced
from htcp_engine.model.charge import charge_names
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.model.words import Word
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.load import Load
from htcp_engine.rules.obstacles import least_pieces
from htcp_engine.rules.report import Report
from htcp_engine.rules.routes import arrivals, pair_up
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message, plural

_TRIED_FOR_A_ROUTE = 3  # of each step's places, the cheapest
_MOST_SEARCHES = 30_000  # of one furnace for one line, when every reason is asked for
_MOST_PAIRS = 500_000  # of a waiting line and a furnace: even one search has to sort them all
_MOST_NEW_LOADS = 5_000  # lines for which a new charge is made up, which takes far longer


def waiting_reasons(
    evaluator: Evaluator, report: Report, last_number: int = 0, *, in_points: bool = False
) -> "Reasons":
    """By line. A reason is worked out when it is first asked for. Only `in_points` does it name costs."""
    return Reasons(evaluator, report, last_number, in_points)


class Reasons(Mapping[str, Message]):
    def __init__(self, evaluator: Evaluator, report: Report, last_number: int, in_points: bool) -> None:
        self._evaluator, self._report, self._in_points = evaluator, report, in_points
        self._names = charge_names(report.charges, last_number)
        self._units = evaluator.settings.units
        self._offers = Offers(evaluator, report)
        self._known: dict[str, Message] = {}
        asked = evaluator.settings.planning.charges
        self._may_open = asked is None or len(report.charges) < asked

    def __iter__(self) -> Iterator[str]:
        return iter(self._report.waiting)

    def __len__(self) -> int:
        return self._report.how_many_left

    def __contains__(self, name: object) -> bool:
        return isinstance(name, str) and self._report.left(name) > 0

    def __getitem__(self, name: str) -> Message:
        if name not in self._known:
            pieces = self._report.waiting[name]
            self._known[name] = self._reason(self._evaluator.specs[name], pieces)
        return self._known[name]

    def of_all(self) -> Mapping[str, Message]:
        """For a list of all that waits. In a very large book, places are looked for only for the most pressing."""
        waiting, specs = self._report.waiting, self._evaluator.specs
        most = _MOST_SEARCHES // len(self._evaluator.furnaces)
        if self._may_open:
            most = min(most, _MOST_NEW_LOADS)
        if len(waiting) <= most:
            return self
        pressing: set[str] = set()
        if len(waiting) * len(self._evaluator.furnaces) <= _MOST_PAIRS:
            pressing = set(nlargest(most // 5, waiting, key=lambda name: self._offers.waiting_cost(specs[name])))

        brief = message(
            "reason.not_looked_into",
            "It is one of {lines:,} waiting lines, which are too many to explain one by one.",
            lines=len(waiting),
        )
        return {
            name: self[name] if name in pressing else self._reason(specs[name], pieces, brief)
            for name, pieces in waiting.items()
        }

    def _reason(self, spec: Spec, pieces: int, otherwise: Message | None = None) -> Message:
        """`otherwise` stands in for any reason that takes a search for places."""
        if found := self._offers.obstacle(spec) or self._blocked_follower(spec):
            return found
        soonest = None
        if before := spec.line.after:
            pieces, soonest = self._arrived(spec, pieces)
            if soonest is None or pieces < least_pieces(spec).quantity:
                return message("reason.step_before", "It comes after {before}, which still waits.", before=before)
            if soonest >= self._evaluator.horizon:
                return message(
                    "reason.step_before_ends_late",
                    "No time left: after {before} it can't go in until {soonest:when}, past the plan's end.",
                    before=before,
                    soonest=soonest,
                )
        if otherwise:
            return otherwise
        offers = self._places(spec, pieces, soonest)
        if not offers:
            return self._no_place(spec, pieces, soonest).then(self._nearly(spec))
        if route := self._best_route(spec, offers):
            if self._in_points:
                return priced(route, self._names, self._units)
            return unpriced(spec, route, self._report, self._names, self._units)
        follower = self._obliged(spec)
        if follower is None or follower.gap_max is None:
            return message(
                "reason.gaps", "The charges that were tried for it would break the gaps between the steps of its route."
            )
        return message(
            "reason.next_step",
            "Its next step, {step}, must start within {gap:span}, and no charge was found for that in time.",
            step=follower.line.id,
            gap=follower.gap_max,
        )

    def _obliged(self, spec: Spec) -> Spec | None:
        """The next step, if it has a maximum gap and so must be planned with this one."""
        follower = self._evaluator.followers.get(spec.line.id)
        return follower if follower and follower.gap_max is not None else None

    def _blocked_follower(self, spec: Spec) -> Message | None:
        step = self._obliged(spec)
        while step:
            if found := self._offers.obstacle(step, as_next_step=True):
                said = message("reason.blocked_step", "{step} must follow it and can't be planned.", step=step.line.id)
                return said.then(found)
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

    def _no_place(self, spec: Spec, pieces: int, soonest: datetime | None) -> Message:
        furnaces = self._offers.furnaces(spec)
        enough = [furnace for furnace in furnaces if self._could_fill(spec, furnace)]
        if not enough:
            return self._too_little(spec, furnaces)
        if not self._may_open:
            if not (asked := self._evaluator.settings.planning.charges):
                return message("reason.no_charges", "The settings ask for no charges.")
            if not self._in_points:
                return plural(
                    "reason.limited_room",
                    "The plan is limited to {count:,} charge, and the room went to other castings.",
                    "The plan is limited to {count:,} charges, and the room went to other castings.",
                    count=asked,
                )
            return plural(
                "reason.limited",
                "The plan is limited to {count:,} charge, and the room went to other castings; "
                "leaving this line to wait costs {cost:price} points.",
                "The plan is limited to {count:,} charges, and the room went to other castings; "
                "leaving this line to wait costs {cost:price} points.",
                count=asked,
                cost=self._offers.waiting_cost(spec),
            )
        alone = [self._alone(spec, furnace) for furnace in enough]
        free = [load.furnace for load in alone if self._offers.free_times(load, soonest)]
        if not free:
            return self._no_time(spec, alone, soonest)
        load = max((self._offers.new_load(spec, pieces, furnace) for furnace in free), key=lambda one: one.fill)
        facts: dict[str, Any] = {"load": load.kg, "furnace": load.furnace.name, "units": self._units}
        if load.breaches and load.room_grams < load.least_grams:
            return self._small_tank(spec, load.furnace)
        if load.breaches:
            return message(
                "reason.light",
                "No full enough charge was found for it: the one tried came to {load:weight}, "
                "and {furnace}'s minimum load is {least:weight}.",
                least=load.furnace.min_load_kg,
                **facts,
            )
        return message(
            "reason.no_time_for_load",
            "No time left: a charge of {load:weight} with it needs {time:hours} in {furnace}, "
            "and no such gap is free once all of it is ready.",
            time=load.minutes / 60,
            **facts,
        )

    def _too_little(self, spec: Spec, furnaces: Sequence[Furnace]) -> Message:
        cooling = spec.line.cooling
        fillable = [one for one in furnaces if one.room_grams(cooling) >= grams(one.min_load_kg)]
        furnace = min(fillable or furnaces, key=lambda one: one.min_load_kg)
        if not fillable:
            return self._small_tank(spec, furnace)
        most, _ = self._offers.mates(spec, furnace).most(spec)
        return message(
            "reason.too_little",
            "Too little to share a charge with: at most {most:weight} of what waits can go in together, "
            "and {furnace}'s minimum load is {least:weight}.",
            most=most / 1000,
            furnace=furnace.name,
            least=furnace.min_load_kg,
            units=self._units,
        )

    def _small_tank(self, spec: Spec, furnace: Furnace) -> Message:
        return message(
            "reason.tank",
            "No charge can be full enough: {furnace} takes {room:weight} for {cooling} cooling, "
            "less than its minimum load, {least:weight}.",
            furnace=furnace.name,
            room=furnace.room_grams(spec.line.cooling) / 1000,
            cooling=Word("cooling", spec.line.cooling),
            least=furnace.min_load_kg,
            units=self._units,
        )

    def _no_time(self, spec: Spec, alone: Sequence[Load], soonest: datetime | None) -> Message:
        since = max(filter(None, (soonest, spec.ready, self._evaluator.problem.start)))
        names, hours = tuple(load.furnace.name for load in alone), min(load.minutes for load in alone) / 60
        facts: dict[str, Any] = {"since": since, "time": hours, "furnaces": names}
        if since == spec.ready:
            return message(
                "reason.no_time_once_ready",
                "No time left: it is not ready until {since:when}, needs {time:hours} in {furnaces:or}, "
                "and no such gap is free between then and the plan's end.",
                **facts,
            )
        return message(
            "reason.no_time",
            "No time left: it needs {time:hours} in {furnaces:or}, "
            "and no such gap is free between {since:when} and the plan's end.",
            **facts,
        )

    def _alone(self, spec: Spec, furnace: Furnace) -> Load:
        return self._evaluator.load(furnace.name, (least_pieces(spec),))

    def _could_fill(self, spec: Spec, furnace: Furnace) -> bool:
        most, any_due = self._offers.mates(spec, furnace).most(spec)
        excused = any_due and self._evaluator.settings.planning.light_charges == "when_due"
        may_cover = furnace.hearth_mm is not None  # a light charge may still cover enough of it
        return excused or may_cover or min(most, furnace.room_grams(spec.line.cooling)) >= grams(furnace.min_load_kg)

    def _nearly(self, spec: Spec) -> Message | None:
        """The planner's next question: why not in that charge, which looks so alike?"""
        loads = self._report.loads
        roomiest = max(self._offers.alike(spec), key=lambda at: loads[at].room_grams - loads[at].grams, default=None)
        if roomiest is None:
            return None
        room = loads[roomiest].room_grams - loads[roomiest].grams
        pieces = least_pieces(spec).quantity
        if room >= spec.grams * pieces and (floor := loads[roomiest].room.floor) and floor.holds(spec, pieces) < pieces:
            return message(
                "reason.nearly_fits",
                "{charge} would suit it, but its hearth has no room.",
                charge=self._names[roomiest],
            )
        if not 0 <= room < spec.grams * pieces:
            return None
        return message(
            "reason.nearly",
            "{charge} would suit it, but has {room:weight} to spare.",
            charge=self._names[roomiest],
            room=room / 1000,
            units=self._units,
        )
