"""Puts the charge that a set has won on a furnace, with the charges that its routes oblige."""

from dataclasses import dataclass
from datetime import datetime

from htcp_engine.model.charge import Pieces
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Times
from htcp_engine.rules.schedule import charge_at
from htcp_engine.rules.spec import MINUTE
from htcp_engine.search.construct.booking import Booking
from htcp_engine.search.construct.draft import obliges
from htcp_engine.search.construct.needs import Need, taking
from htcp_engine.search.construct.required_steps import follow_up, soonest_start

_DELAYS = 6  # how often a hardening is put off for its temper


@dataclass(frozen=True)
class BookingFailure:
    """Why a charge was not booked. With neither field set, it would not lower the cost or is one too many."""

    no_time: bool = False
    stranded: tuple[str, ...] = ()  # lines whose next step can't follow


def place(booking: Booking, pieces: tuple[Pieces, ...]) -> BookingFailure | None:
    """Book it at the earliest times, on the furnace where it costs least."""
    evaluator, count = booking.evaluator, len(booking.charges)
    asked = evaluator.settings.planning.charges
    loads = [load for name in evaluator.furnaces if not (load := evaluator.load(name, pieces)).breaches]
    not_before = arrival(booking, pieces)
    for _ in range(_DELAYS):
        slots = [(load, times) for load in loads if (times := booking.slot(load, not_before))]
        if not slots:
            break
        load, times = min(slots, key=lambda slot: (round(booking.price(*slot), 9), slot[1].end))
        charge = charge_at(load, times)
        booking.add(charge)
        unmet = follow_up(booking, charge)
        if not unmet and (sum(booking.prices[count:]) < 0 if asked is None else len(booking.charges) <= asked):
            return None
        soonest = unmet and soonest_start(booking, unmet)
        booking.undo_to(count)
        if not unmet:
            return BookingFailure()
        if not soonest or soonest <= unmet.start_by:
            return BookingFailure(stranded=_stranded(booking, load, None if soonest is None else unmet))
        not_before = _put_off(times, soonest, unmet)
    if not_before == arrival(booking, pieces):
        return BookingFailure(no_time=True)
    return BookingFailure(stranded=_stranded(booking, loads[0], None))


def arrival(booking: Booking, pieces: tuple[Pieces, ...]) -> datetime:
    """When the last of the pieces may be loaded, after its step before."""
    specs = booking.evaluator.specs
    return max(taking(booking, specs[part.id], part.quantity).loaded_from for part in pieces)


def _put_off(times: Times, soonest: datetime, unmet: Need) -> datetime:
    return max(times.start + (soonest - unmet.start_by), times.loaded + MINUTE)


def _stranded(booking: Booking, load: Load, unmet: Need | None) -> tuple[str, ...]:
    """The line of the load that the unmet need goes back to; failing that, all that oblige a next step."""
    specs, names = booking.evaluator.specs, [spec.line.id for spec, _ in load.contents]
    name = unmet.spec.line.id if unmet else ""
    while name in specs and name not in names:
        name = specs[name].line.after
    return (name,) if name in names else tuple(name for name in names if obliges(booking, specs[name]))
