"""Books the charges that others oblige: the temper after a hardening, the hardening before a kept temper."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from random import Random

from htcp_engine.model.charge import Charge
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.timetable import charge_at, in_running_order
from htcp_engine.search.booking import Booking
from htcp_engine.search.draft import Draft, filled, open_draft
from htcp_engine.search.needs import Need, open_needs

ROUTE_BREACHES = ("too_soon", "too_late", "must_follow")
_ATTEMPTS = 12


def follow_up(booking: Booking, charge: Charge) -> Need | None:
    """Book what a new charge obliges, within the rules. Returns the first need that can't be met, if there is one."""
    links = _Links(booking)
    links.watch([charge])
    while needs := links.needs():
        drafts = [draft for draft in _drafts(booking, needs[0], needs[1:]) if not draft.light]
        if not drafts:
            return needs[0]
        links.book(min(drafts, key=lambda draft: draft.price))
    return None


def book_owed(evaluator: Evaluator, keep: Sequence[Charge], known: Sequence[Charge] = ()) -> tuple[Charge, ...]:
    """The drafts that `keep` and the pieces that are through oblige. Where there is no other way, one is light or late.

    Booking is greedy, so it tries a few ways. `known` is a valid plan round `keep` to fall back on.
    """
    if not evaluator.followers:
        return ()

    def harm(owed: Sequence[Charge]) -> tuple[int, ...]:
        kinds = [breach.kind for breach in evaluator.evaluate(in_running_order((*keep, *owed))).breaches]
        asked = evaluator.settings.planning.charges
        excess = 0 if asked is None else max(0, len(owed) - max(0, asked - len(keep)))
        return kinds.count("must_follow") + kinds.count("too_soon"), kinds.count("too_late"), len(kinds), excess

    best = _Attempt(evaluator, keep, 0).owed()
    least = harm(best)
    unavoidable = sum(breach.kind not in ROUTE_BREACHES for breach in evaluator.evaluate(keep).breaches)
    for number in range(1, _ATTEMPTS + 1):
        if least <= (0, 0, unavoidable, 0):
            break
        attempt = _Attempt(evaluator, keep, number)
        owed = attempt.owed() if number < _ATTEMPTS else tuple(known)
        # An attempt that took on lines of its own accord must have served them.
        if (found := harm(owed)) < least and not (attempt.chained and any(found[:2])):
            best, least = owed, found
    return best


@dataclass
class _Links:
    """The links of routes that may need something, each named by its later line."""

    booking: Booking
    watched: set[str] = field(default_factory=set)
    late: set[str] = field(default_factory=set)  # their most gap can't be kept
    unsupplied: set[str] = field(default_factory=set)  # their step before can't be booked
    stuck: set[str] = field(default_factory=set)  # they can't be booked at all

    def watch(self, charges: Iterable[Charge]) -> None:
        evaluator = self.booking.evaluator
        for charge in charges:
            for spec, _ in evaluator.load_of(charge).contents:
                if spec.line.after:
                    self.watched.add(spec.line.id)
                if follower := evaluator.followers.get(spec.line.id):
                    self.watched.add(follower.line.id)

    def needs(self) -> list[Need]:
        """The most pressing first."""
        specs = self.booking.evaluator.specs
        found = (
            need
            for name in sorted(self.watched - self.stuck)
            for need in open_needs(self.booking, specs[name], name in self.late)
            if not (need.supplies and name in self.unsupplied)
        )
        return sorted(found, key=lambda need: need.deadline)

    def book(self, draft: Draft) -> None:
        charge = charge_at(draft.load, draft.times)
        self.booking.add(charge)
        self.watch([charge])


class _Attempt:
    """One way to meet the needs. The first takes the cheapest furnace each time; the others vary."""

    def __init__(self, evaluator: Evaluator, keep: Sequence[Charge], number: int) -> None:
        self._evaluator, self._keep = evaluator, keep
        self._late_last = number % 2 == 1  # a temper that is late anyway must not make another one late
        self.chained = number % 4 >= 2
        self._random = Random(number) if number >= 3 else None

    def owed(self) -> tuple[Charge, ...]:
        unsupplied: set[str] = set()
        while True:
            links = _Links(Booking(self._evaluator, self._keep), unsupplied=set(unsupplied))
            links.watched |= self._evaluator.problem.through.keys() & self._evaluator.specs.keys()
            links.watch(self._keep)
            while needs := links.needs():
                self._meet(links, needs)
            if links.unsupplied == unsupplied:
                return tuple(links.booking.charges[len(self._keep) :])
            # A step was booked whose own step before could not be: begin again without the rest of that route.
            for name in links.unsupplied:
                unsupplied.add(name)
                while follower := self._evaluator.followers.get(name):
                    unsupplied.add(name := follower.line.id)

    def _meet(self, links: _Links, needs: list[Need]) -> None:
        if self._late_last:
            needs.sort(key=lambda need: need.spec.line.id in links.late)
        booking, (need, *others) = links.booking, needs
        name = need.spec.line.id
        overdue = name in links.late and not need.supplies
        if overdue and (soonest := soonest_start(booking, need)):
            need = _no_sooner(need, soonest)
            others = [_no_sooner(other, soonest) if other.spec.line.id in links.late else other for other in others]
        if self._random and self._random.random() < 0.3:
            others = self._random.sample(others, len(others))
        if drafts := _drafts(booking, need, others, self.chained):
            chance = self._random
            links.book(min(drafts, key=lambda draft: (draft.light, chance.random() if chance else draft.price)))
        elif need.supplies:
            links.unsupplied.add(self._evaluator.followers[name].line.id)
        elif overdue:
            links.stuck.add(name)
        else:
            # All that are past saving are marked at once, so that they can share a charge.
            for other in (need, *others):
                if not other.supplies and (soonest_start(booking, other) or datetime.max) > other.start_by:
                    links.late.add(other.spec.line.id)
            links.late.add(name)


def soonest_start(booking: Booking, need: Need) -> datetime | None:
    """When its pieces could start on their own, if their deadline did not count."""
    loose = replace(need, start_by=datetime.max)
    drafts = (open_draft(booking, furnace, loose) for furnace in booking.evaluator.settings.furnaces)
    return min((draft.times.start for draft in drafts if draft), default=None)


def _no_sooner(need: Need, moment: datetime) -> Need:
    return replace(need, start_by=max(need.start_by, moment))


def _drafts(booking: Booking, need: Need, others: Sequence[Need], chained: bool = False) -> list[Draft]:
    opened = (open_draft(booking, furnace, need, others) for furnace in booking.evaluator.settings.furnaces)
    return [filled(draft, (need, *others), chained) for draft in opened if draft]
