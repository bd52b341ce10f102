"""The reason of a line for which a place was found, in the shop's terms. `priced` says the same in points."""

from collections.abc import Iterator, Sequence
from typing import Any

from htcp_engine.explain.offers import Offer
from htcp_engine.rules.report import Report
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.units import Units


def unpriced(spec: Spec, route: Sequence[Offer], report: Report, names: Sequence[str], units: Units) -> Message:
    """`route` has the line's place, and those of the steps that must follow. `names` are the plan's charges'."""
    first, pays = route[0], sum(offer.adds for offer in route) < sum(offer.saves for offer in route)
    facts: dict[str, Any] = {"load": first.load.kg, "furnace": first.load.furnace.name, "units": units}
    if first.joins is None and pays:
        return message(
            "no_rule.open",
            "Nothing keeps it out: a new charge of {load:weight} in {furnace} is worth running.",
            **facts,
        )
    if first.joins is None:
        return message(
            "only_cost.not_worth_a_charge",
            "Not worth a charge yet: a new one in {furnace} would hold {load:weight}, and be {fill} % full.",
            fill=round(100 * first.load.fill),
            **facts,
        ).then(*_later_steps(route))
    if pays:
        return plural(
            "no_rule.add",
            "Nothing keeps it out: {count:,} piece is worth adding to {charge}.",
            "Nothing keeps it out: {count:,} pieces are worth adding to {charge}.",
            first.pieces,
            charge=names[first.joins],
        )
    return plural(
        "only_cost.not_worth_adding",
        "{count:,} piece would fit in {charge}, but is not worth adding.",
        "{count:,} pieces would fit in {charge}, but are not worth adding.",
        first.pieces,
        charge=names[first.joins],
    ).then(*_drawbacks(spec, first, first.joins, report, units), *_later_steps(route))


def _drawbacks(spec: Spec, offer: Offer, position: int, report: Report, units: Units) -> Iterator[Message]:
    name, old = spec.line.id, report.loads[position]
    if offer.pieces < report.waiting[name] and all(other is not spec for other, _ in old.contents):
        yield message("drawback.split", "That would split the order.")
    if round(miss := abs(spec.line.temperature_c - offer.load.set_point_c)):
        yield message("drawback.miss", "It would run {miss:degrees} off its temperature.", miss=miss, units=units)
    elif offer.load.set_point_c != old.set_point_c:
        yield message(
            "drawback.set_point", "The set point would move to {c:temperature}.", c=offer.load.set_point_c, units=units
        )
    if (minutes := offer.load.minutes - old.minutes) > 0:
        yield message("drawback.longer", "The charge would take {time:hours} longer.", time=minutes / 60)


def _later_steps(route: Sequence[Offer]) -> Iterator[Message]:
    if new := [offer for offer in route[1:] if offer.joins is None]:
        fill = round(100 * new[0].load.fill)
        yield message("drawback.next_step", "A later step would need a new charge, {fill} % full.", fill=fill)
