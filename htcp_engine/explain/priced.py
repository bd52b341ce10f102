"""The reason of a line for which a place was found: what that place would do to the cost, in points."""

from collections.abc import Sequence
from typing import Any

from htcp_engine.explain.offers import Offer
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.units import Units

# Topics
ONLY_COST = "only_cost"
NO_RULE = "no_rule"  # and nor does the cost keep it out: planning again would place it


def priced(route: Sequence[Offer], names: Sequence[str], units: Units) -> Message:
    """`route` has the line's place, and those of the steps that must follow. `names` are the plan's charges'."""
    adds, saves = sum(offer.adds for offer in route), sum(offer.saves for offer in route)
    first = route[0]
    facts: dict[str, Any] = {"adds": adds, "saves": saves, "gain": saves - adds}
    if first.joins is None:
        facts |= {"load": first.load.kg, "furnace": first.load.furnace.name}
    else:
        facts |= {"count": first.pieces, "charge": names[first.joins]}
    return (_only_cost if adds >= saves else _no_rule)(first.joins is None, len(route) == 1, units, facts)


def _only_cost(new: bool, alone: bool, units: Units, facts: dict[str, Any]) -> Message:
    if new and alone:
        return message(
            "only_cost.new",
            "Only the cost keeps it out: a new charge of {load:weight} in {furnace} "
            "would cost {adds:price} points and save {saves:price} points of waiting.",
            units=units,
            **facts,
        )
    if new:
        return message(
            "only_cost.new_route",
            "Only the cost keeps it out: a new charge of {load:weight} in {furnace}, and its next step after it, "
            "would cost {adds:price} points and save {saves:price} points of waiting.",
            units=units,
            **facts,
        )
    if alone:
        return plural(
            "only_cost.join",
            "Only the cost keeps it out: adding {count:,} piece to {charge} "
            "would cost {adds:price} points and save {saves:price} points of waiting.",
            "Only the cost keeps it out: adding {count:,} pieces to {charge} "
            "would cost {adds:price} points and save {saves:price} points of waiting.",
            **facts,
        )
    return plural(
        "only_cost.join_route",
        "Only the cost keeps it out: adding {count:,} piece to {charge}, and its next step after it, "
        "would cost {adds:price} points and save {saves:price} points of waiting.",
        "Only the cost keeps it out: adding {count:,} pieces to {charge}, and its next step after it, "
        "would cost {adds:price} points and save {saves:price} points of waiting.",
        **facts,
    )


def _no_rule(new: bool, alone: bool, units: Units, facts: dict[str, Any]) -> Message:
    if new and alone:
        return message(
            "no_rule.new",
            "No rule keeps it out: a new charge of {load:weight} in {furnace} "
            "would lower the cost by {gain:price} points.",
            units=units,
            **facts,
        )
    if new:
        return message(
            "no_rule.new_route",
            "No rule keeps it out: a new charge of {load:weight} in {furnace}, and its next step after it, "
            "would lower the cost by {gain:price} points.",
            units=units,
            **facts,
        )
    if alone:
        return plural(
            "no_rule.join",
            "No rule keeps it out: adding {count:,} piece to {charge} would lower the cost by {gain:price} points.",
            "No rule keeps it out: adding {count:,} pieces to {charge} would lower the cost by {gain:price} points.",
            **facts,
        )
    return plural(
        "no_rule.join_route",
        "No rule keeps it out: adding {count:,} piece to {charge}, and its next step after it, "
        "would lower the cost by {gain:price} points.",
        "No rule keeps it out: adding {count:,} pieces to {charge}, and its next step after it, "
        "would lower the cost by {gain:price} points.",
        **facts,
    )
