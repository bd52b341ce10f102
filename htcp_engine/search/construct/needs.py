"""What the routes of a part-made plan still need, and which pieces they leave free to be planned."""

from dataclasses import dataclass, replace
from datetime import datetime

from htcp_engine.rules.routes import Arrival, Visit, arrivals
from htcp_engine.rules.spec import Spec
from htcp_engine.search.construct.booking import Booking


@dataclass(frozen=True)
class Need:
    """So many pieces of a line, and the limits that their route sets on the times of their charge."""

    spec: Spec
    pieces: int
    loaded_from: datetime = datetime.min
    start_by: datetime = datetime.max
    end_from: datetime = datetime.min
    end_by: datetime = datetime.max

    @property
    def deadline(self) -> datetime:
        return min(self.start_by, self.end_by)

    @property
    def supplies(self) -> bool:
        """Whether it is the step before one that is planned, rather than the step after."""
        return self.end_by < datetime.max

    def within(self, other: "Need") -> "Need":
        """The same pieces, under the limits of both."""
        return Need(
            self.spec,
            self.pieces,
            max(self.loaded_from, other.loaded_from),
            min(self.start_by, other.start_by),
            max(self.end_from, other.end_from),
            min(self.end_by, other.end_by),
        )


def unmatched(
    booking: Booking, spec: Spec, late: bool = False, early: bool = False
) -> tuple[list[Arrival], list[Visit]]:
    """The pieces that come out of the step before and don't go on, and those that go in without having come out.

    Unlike the evaluator it pairs only pieces whose gap is right, since the missing charge may belong anywhere in the
    queue. With `late` it lets a gap be too long, and with `early` too short.
    """
    through = booking.evaluator.problem.through.get(spec.line.id, ())
    queue = arrivals(through, booking.visits.get(spec.line.after, ()))[::-1]
    spare, short = [], []
    for visit in sorted(booking.visits.get(spec.line.id, ())):
        wanted = visit.pieces
        while wanted and queue and (early or queue[-1].end + spec.gap_min <= visit.loaded):
            arrival = queue.pop()
            if not late and spec.gap_max is not None and arrival.end + spec.gap_max < visit.start:
                spare.append(arrival)
                continue
            if arrival.pieces > wanted:
                queue.append(arrival._replace(pieces=arrival.pieces - wanted))
            wanted = max(0, wanted - arrival.pieces)
        if wanted:
            short.append(visit._replace(pieces=wanted))
    return spare + queue[::-1], short


def free_pieces(booking: Booking, spec: Spec, by: datetime = datetime.max) -> int:
    """Those that are in no charge and can be loaded by then, as far as their route goes."""
    if not spec.line.after:
        return booking.left(spec)
    spare, short = unmatched(booking, spec)
    unclaimed = max(0, sum(arrival.pieces for arrival in spare) - sum(visit.pieces for visit in short))
    return min(
        booking.left(spec), unclaimed, sum(arrival.pieces for arrival in spare if arrival.end + spec.gap_min <= by)
    )


def taking(booking: Booking, spec: Spec, pieces: int) -> Need:
    """The limits on a charge that takes the first of a line's free pieces."""
    need, wanted = Need(spec, pieces), pieces
    for arrival in unmatched(booking, spec)[0] if spec.line.after else ():
        if wanted > 0:
            need, wanted = need.within(following(spec, arrival)), wanted - arrival.pieces
    return need


def open_needs(booking: Booking, spec: Spec, late: bool = False, unsupplied: bool = False) -> list[Need]:
    """What the link between a line and its step before needs: more of the one, or of the other."""
    # A kept charge that is too early for its pieces still has them: they must not be booked a second time.
    spare, short = unmatched(booking, spec, late, early=late or unsupplied)
    needs = _whole([following(spec, arrival) for arrival in spare]) if spec.gap_max is not None else []
    if not late and (before := booking.evaluator.specs.get(spec.line.after)):
        needs += _whole([_before(before, spec, visit) for visit in short])
    return needs


def following(spec: Spec, arrival: Arrival) -> Need:
    """The limits on a charge that takes pieces which have come out of the step before."""
    start_by = datetime.max if spec.gap_max is None else arrival.end + spec.gap_max
    return Need(spec, arrival.pieces, loaded_from=arrival.end + spec.gap_min, start_by=start_by)


def _before(before: Spec, spec: Spec, visit: Visit) -> Need:
    end_from = datetime.min if spec.gap_max is None else visit.start - spec.gap_max
    return Need(before, visit.pieces, end_from=end_from, end_by=visit.loaded - spec.gap_min)


def _whole(needs: list[Need]) -> list[Need]:
    """A line that is kept together meets all its needs in one charge."""
    if not needs or not needs[0].spec.line.keep_together:
        return needs
    first = needs[0]
    whole = replace(first, pieces=first.spec.line.quantity if first.supplies else sum(need.pieces for need in needs))
    for need in needs:
        whole = whole.within(need)
    return [whole]
