"""Books the charges that others oblige: the temper after a hardening, the hardening before a kept temper."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import count
from random import Random

from htcp_engine.model.charge import Charge
from htcp_engine.rules.constraints import ROUTE_RULES
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.routes import HOUR, Arrival
from htcp_engine.rules.schedule import charge_at, in_running_order
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.draft import Draft, filled, open_draft
from htcp_engine.search.construct.needs import Need, following, free_pieces, open_needs
from htcp_engine.search.construct.relocation import relocated

_ATTEMPTS = 50  # with no gain
_FEW_REQUIRED = 12  # so few charges are booked afresh many times before they are mended
_FEW_ATTEMPTS = 4  # where there is a plan to fall back on
_REACHES_H = (12, 24, 48, 96, 10**4, 10**4)  # either side of a breach; the longest begins afresh
_WINDOWS_TRIED = 30
_OTHER_EDGE = 0.3  # the chance that a varied attempt books a next step late, or a step before early


def follow_up(booking: Booking, charge: Charge) -> Need | None:
    """Book what a new charge obliges, within the rules. Returns the first need that can't be met, if there is one."""
    links = _Links(booking)
    links.watch([charge])
    while needs := links.needs():
        full = (filled(draft, needs) for draft in _opened(booking, needs[0], needs[1:]))
        drafts = [draft for draft in full if not draft.light]
        if not drafts:
            return needs[0]
        links.book(min(drafts, key=lambda draft: draft.price))
    return None


def book_required(
    evaluator: Evaluator,
    keep: Sequence[Charge],
    known: Sequence[Charge] = (),
    hurry: Callable[[], bool] = lambda: False,
) -> tuple[Charge, ...]:
    """The drafts that `keep` and the pieces that are through oblige. Where there is no other way, one is light or late.

    Booking is greedy, so it tries again, and the lines that failed before go first. Later attempts book again only
    the days round a breach. It gives up when told to `hurry`. `known` is a valid plan round `keep` to fall back on.
    """
    if not evaluator.followers:
        return ()

    def harm(required: Sequence[Charge]) -> tuple[int, ...]:
        kinds = [breach.kind for breach in evaluator.evaluate(in_running_order((*keep, *required))).breaches]
        asked = evaluator.settings.planning.charges
        excess = 0 if asked is None else max(0, len(required) - max(0, asked - len(keep)))
        return kinds.count("must_follow") + kinds.count("too_soon"), kinds.count("too_late"), len(kinds), excess

    def took_on(required: Sequence[Charge]) -> bool:
        """Whether a route is broken that `best` has left alone."""
        planned = {part.id for charge in (*keep, *best) for part in charge.pieces}
        breaches = evaluator.evaluate(in_running_order((*keep, *required))).breaches
        lines = (evaluator.specs[breach.line].line for breach in breaches if breach.kind in ROUTE_RULES)
        return any(planned.isdisjoint((line.id, line.after)) for line in lines)

    failed: Counter[str] = Counter()
    best = _Attempt(evaluator, keep, 0, failed).required()
    least = harm(best)
    unavoidable = sum(breach.kind not in ROUTE_RULES for breach in evaluator.evaluate(keep).breaches)
    harmless = (0, 0, unavoidable, 0)
    fallback = harm(known) if known and least > harmless else least
    last_gain, plainest = 0, best  # later attempts choose furnaces and times at random
    for number in count(1):
        patience = _FEW_ATTEMPTS if fallback <= harmless else last_gain + _ATTEMPTS
        if least <= harmless or number >= patience or hurry():
            break
        afresh = number < (_FEW_ATTEMPTS if len(best) > _FEW_REQUIRED else _ATTEMPTS // 2)
        settled = () if afresh else _away_from_trouble(evaluator, keep, best, Random(number))
        attempt = _Attempt(evaluator, (*keep, *settled), number, failed)
        required = (*settled, *attempt.required())
        # An attempt that took on lines of its own accord must have served them.
        if (found := harm(required)) <= least and not (attempt.chained and any(found[:2]) and took_on(required)):
            if found < least:
                last_gain, plainest = number, required
            best, least = required, found
    if fallback < least:
        return tuple(known)
    return relocated(evaluator, keep, plainest, hurry) if last_gain or least > harmless else plainest


def _away_from_trouble(
    evaluator: Evaluator, keep: Sequence[Charge], required: Sequence[Charge], random: Random
) -> tuple[Charge, ...]:
    """The required charges that break no rule, and are not near one breach that is picked at random."""
    report = evaluator.evaluate(in_running_order((*keep, *required)))
    blamed = [(breach, report.charges[breach.charge]) for breach in report.breaches if breach.charge is not None]
    mendable = [(breach, charge) for breach, charge in blamed if breach.kind in ROUTE_RULES or charge in required]
    if not mendable:
        return ()
    breach, charge = random.choice(mendable)
    moment, reach = charge.loaded, random.choice(_REACHES_H) * HOUR
    if breach.kind == "too_late":
        before = report.visits.get(evaluator.specs[breach.line].line.after, ())
        moment = random.choice([visit.end for visit in before] or [moment])
    broken = {charge for _, charge in mendable}
    return tuple(one for one in required if one not in broken and not moment - reach <= one.loaded <= moment + reach)


@dataclass
class _Links:
    """The links of routes that may need something, each named by its later line."""

    booking: Booking
    watched: set[str] = field(default_factory=set)
    late: set[str] = field(default_factory=set)  # their maximum gap can't be kept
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
            for need in open_needs(self.booking, specs[name], name in self.late, name in self.unsupplied)
            if not (need.supplies and name in self.unsupplied)
        )
        return sorted(found, key=lambda need: need.deadline)

    def book(self, draft: Draft) -> None:
        charge = charge_at(draft.load, draft.times)
        self.booking.add(charge)
        self.watch([charge])


class _Attempt:
    """One way to meet the needs. The first takes the cheapest furnace each time; the others vary.

    `failed` counts the earlier attempts in which a line could not be booked in time. This one adds to it.
    """

    def __init__(self, evaluator: Evaluator, keep: Sequence[Charge], number: int, failed: Counter[str]) -> None:
        self._evaluator, self._keep = evaluator, keep
        # No one greedy rule suits every route. Each choice below has its own period, so that the attempts run through
        # the combinations, and the same attempt always makes the same choices.
        self._failed = failed
        forget = number % 5 == 4  # lines that failed go first, but not always: they may be what blocks the others
        self._first = Counter[str]() if forget else failed.copy()
        self._tight = number > 0  # fillers may not make a charge end later
        self._late_last = number % 2 == 1  # a temper that is late anyway must not make another one late
        self._even = number % 3 != 1  # two charges share a need so that neither is light
        self.chained = number % 4 >= 2  # a light charge may take lines that need a next step of their own
        self._random = Random(number) if number >= 3 else None

    def required(self) -> tuple[Charge, ...]:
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
        needs.sort(key=lambda need: -self._first[need.spec.line.id])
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
        drafts = (self._drafts(booking, one, others) for one in self._windows(booking, need))
        if found := next(filter(None, drafts), None):
            chance = self._random
            links.book(min(found, key=lambda draft: (draft.light, chance.random() if chance else draft.price)))
        elif need.supplies:
            follower = self._evaluator.followers[name].line.id
            links.unsupplied.add(follower)
            self._failed.update((name, follower))
        elif overdue:
            links.stuck.add(name)
        else:
            # All that are past saving are marked at once, so that they can share a charge.
            for other in (need, *others):
                if not other.supplies and (soonest_start(booking, other) or datetime.max) > other.start_by:
                    links.late.add(other.spec.line.id)
            links.late.add(name)
            self._failed[name] += 1

    def _drafts(self, booking: Booking, need: Need, others: Sequence[Need]) -> list[Draft]:
        opened = _opened(booking, need, others, self._even)
        return [filled(one, (need, *others), self.chained, self._tight) for one in opened]

    def _windows(self, booking: Booking, need: Need) -> Iterator[Need]:
        """The need with narrower limits, to try first, and then the need itself.

        A middle step that failed before is tried just after the times at which its own step before can run.
        """
        spec = need.spec
        before = self._evaluator.specs.get(spec.line.after)
        if before and need.supplies and self._first[spec.line.id] and free_pieces(booking, spec) < need.pieces:
            since = self._evaluator.problem.start
            if self._random:
                since += max(0, int(self._random.uniform(-1, 1) * ((need.end_by - since) / HOUR))) * HOUR
            for _ in range(_WINDOWS_TRIED):
                first = _opened(booking, Need(before, need.pieces, loaded_from=since))
                times = min((draft.times for draft in first), key=lambda times: times.end, default=None)
                if times is None or times.end > need.end_by:
                    break
                yield need.within(following(spec, Arrival(times.end, need.pieces)))
                since = times.loaded + 3 * HOUR
        if self._random and need.start_by < datetime.max and self._random.random() < _OTHER_EDGE:
            # At its earliest it may stand in the middle of a gap that two charges must share.
            third = (need.start_by - need.loaded_from) // MINUTE // 3 * MINUTE
            yield replace(need, loaded_from=need.start_by - self._random.choice((0, 0, 1, 2)) * third)
        if self._random and need.supplies and self._random.random() < _OTHER_EDGE:
            ends = [draft.times.end for draft in _opened(booking, replace(need, end_by=datetime.max))]
            yield replace(need, end_by=min([*ends, need.end_by]))
        yield need


def soonest_start(booking: Booking, need: Need) -> datetime | None:
    """When its pieces could start on their own, if their deadline did not count."""
    return min((draft.times.start for draft in _opened(booking, replace(need, start_by=datetime.max))), default=None)


def _no_sooner(need: Need, moment: datetime) -> Need:
    return replace(need, start_by=max(need.start_by, moment))


def _opened(booking: Booking, need: Need, others: Sequence[Need] = (), even: bool = True) -> list[Draft]:
    """On each furnace that has time for the need."""
    opened = (open_draft(booking, furnace, need, others, even) for furnace in booking.evaluator.settings.furnaces)
    return list(filter(None, opened))
