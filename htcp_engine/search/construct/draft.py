"""Makes up one charge round a need: first the other needs that can share it, then any line that pays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from itertools import chain, islice

from htcp_engine.model.charge import Layout, Pieces
from htcp_engine.model.settings import Furnace, grams
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.room import Room
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import EPS, Spec
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.needs import Need, free_pieces, taking

_FILLERS_TRIED = 40
_HOURS_TRIED = 400


@dataclass(frozen=True)
class Draft:
    """A load at its earliest times. It keeps every rule, except that it may be light."""

    booking: Booking
    load: Load
    times: Times
    limits: Need

    @property
    def light(self) -> bool:
        return bool(self.load.breaches)

    @property
    def price(self) -> float:
        return self.booking.price(self.load, self.times)

    def plus(self, need: Need, room_grams: int) -> "Draft | None":
        """With as many of the need's pieces as fit."""
        load, name = self.load, need.spec.line.id
        more = load.room._replace(grams=room_grams - load.grams).takes(need.spec, need.pieces)
        if not more:
            return None
        pieces = {spec.line.id: n for spec, n in load.contents}
        pieces[name] = pieces.get(name, 0) + more
        if pieces[name] > self.booking.left(need.spec):
            return None
        return _timed(self.booking, load.furnace, pieces, self.limits.within(need), load.layout)


def open_draft(
    booking: Booking, furnace: Furnace, need: Need, others: Sequence[Need] = (), even: bool = True
) -> Draft | None:
    """With `even`, where the needs take two charges, it leaves enough for the second to reach the minimum load."""
    spec = need.spec
    others = [other for other in others if other.spec.line.kind == spec.line.kind]
    room = furnace.room_grams(spec.line.cooling)
    total, least = sum(one.spec.grams * one.pieces for one in (need, *others)), grams(furnace.min_load_kg)
    share = total - least if even and 2 * least <= total < room + least and total > room else room
    empty = Room.of(furnace, spec.line.cooling)
    pieces = empty._replace(grams=share).takes(spec, need.pieces) or empty.takes(spec, need.pieces)
    if not 0 < pieces <= booking.left(spec):
        return None
    alone, draft = {spec.line.id: pieces}, None
    if not need.supplies:
        draft = _timed(booking, furnace, alone, need)
    elif free_pieces(booking, spec) >= pieces:
        limits = need.within(taking(booking, spec, pieces))
        draft = _timed(booking, furnace, alone, limits) or _cooled(booking, furnace, alone, limits, others)
    if need.supplies and spec.line.after and not draft:
        draft = _latest(booking, furnace, alone, need)
    for other in others:
        draft = draft and (draft.plus(other, share) or draft)
    return draft


def filled(draft: Draft, needs: Sequence[Need] = (), chained: bool = False, tight: bool = False) -> Draft:
    """With the lines that lower its cost or bring it to the minimum load, and don't delay it.

    The pieces of `needs` are spoken for. With `chained`, a light one also takes lines that oblige a next step.
    With `tight`, only a light one takes lines that make it end later.
    """
    tries = _FILLERS_TRIED
    for spec in draft.booking.by_kind[draft.load.contents[0][0].line.kind]:
        if offer := _offer(draft, spec, needs, chained):
            fuller = draft.plus(offer, draft.load.room_grams)
            if fuller and _gains(fuller, draft, tight):
                draft = fuller
            elif not (tries := tries - 1):
                break
    return draft


def _gains(fuller: Draft, draft: Draft, tight: bool) -> bool:
    if fuller.times.loaded > draft.times.loaded:
        return False
    return draft.light or (not (tight and fuller.times.end > draft.times.end) and fuller.price < draft.price)


def obliges(booking: Booking, spec: Spec) -> bool:
    """Whether its pieces must go on to a next step."""
    follower = booking.evaluator.followers.get(spec.line.id)
    return follower is not None and follower.gap_max is not None


def _offer(draft: Draft, spec: Spec, needs: Sequence[Need], chained: bool) -> Need | None:
    """The pieces of a line that may fill the draft. These tests are quick; `Draft.plus` makes the rest."""
    booking, load, loaded = draft.booking, draft.load, draft.times.loaded
    if spec.grams > load.room_grams - load.grams or spec.low > load.high + EPS or spec.high < load.low - EPS:
        return None
    if booking.left(spec) <= 0 or spec.line.on_hold or (spec.ready and spec.ready > loaded):
        return None
    if (spec.line.after and spec.gap_max is not None) or (obliges(booking, spec) and not (chained and draft.light)):
        return None
    inside = sum(n for other, n in load.contents if other is spec)
    spoken_for = sum(need.pieces for need in needs if need.spec is spec)
    pieces = free_pieces(booking, spec, loaded) - max(inside, spoken_for)
    return replace(taking(booking, spec, inside + pieces), pieces=pieces) if pieces > 0 else None


def _sound_load(booking: Booking, furnace: Furnace, pieces: dict[str, int], layout: Layout = ()) -> Load | None:
    """It may be light."""
    load = booking.evaluator.load(furnace.name, tuple(Pieces(*part) for part in pieces.items()), None, layout)
    return load if all(breach.kind == "light" for breach in load.breaches) else None


def _timed(
    booking: Booking, furnace: Furnace, pieces: dict[str, int], limits: Need, layout: Layout = ()
) -> Draft | None:
    if (load := _sound_load(booking, furnace, pieces, layout)) is None:
        return None
    soonest = limits.loaded_from
    if limits.end_from > datetime.min:
        soonest = max(soonest, booking.schedule.loaded_to_end(load, limits.end_from))
    times = booking.slot(load, soonest)
    if times is None or times.end > limits.end_by:
        times = _on_the_timer(booking, load, limits)
    if times is None or times.start > limits.start_by or times.end > limits.end_by:
        return None
    return Draft(booking, load, times, limits)


def _on_the_timer(booking: Booking, load: Load, limits: Need) -> Times | None:
    """Loaded as a shift closes, and started so late that it does not end too soon for its next step."""
    if limits.end_from == datetime.min:
        return None
    times = booking.schedule.on_timer(load, limits.end_from)
    in_time = limits.loaded_from <= times.loaded < booking.evaluator.horizon
    return times if in_time and booking.schedule.fits(load, times) else None


def _cooled(
    booking: Booking, furnace: Furnace, pieces: dict[str, int], limits: Need, others: Sequence[Need]
) -> Draft | None:
    """Where it just misses a gap, a cooler line may lower the set point, and so shorten the heating."""
    load = _sound_load(booking, furnace, pieces)
    if load is None or load.low >= load.set_point_c:
        return None
    start = limits.end_by - booking.schedule.run_time(load, limits.end_by)
    untimed = Draft(booking, load, Times(start, start, limits.end_by), limits)
    offers = (_offer(untimed, spec, others, chained=False) for spec in booking.by_kind[limits.spec.line.kind])
    mates = (need for need in chain(others, offers) if need and need.spec.line.temperature_c < load.set_point_c)
    drafts = (untimed.plus(mate, load.room_grams) for mate in islice(mates, _FILLERS_TRIED))
    return next(filter(None, drafts), None)


def _latest(booking: Booking, furnace: Furnace, pieces: dict[str, int], need: Need) -> Draft | None:
    """As late as it can be, to leave time for its own step before."""
    if earliest := _timed(booking, furnace, pieces, need):
        moment = need.end_by - (earliest.times.end - earliest.times.start)
        for hours in range(min(_HOURS_TRIED, (moment - earliest.times.loaded) // HOUR + 1)):
            if draft := _timed(booking, furnace, pieces, replace(need, loaded_from=moment - hours * HOUR)):
                return draft
    return earliest
