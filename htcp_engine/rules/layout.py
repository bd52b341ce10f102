"""Where the boxes of a charge lie on the hearth, and what is wrong with that."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from htcp_engine.model.charge import Layout, Spot
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.box import Sides
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.units import METRIC, Units

Contents = tuple[tuple[Spec, int], ...]


class PlacedBox(NamedTuple):
    spot: Spot
    spec: Spec
    sides: Sides  # as it lies: along x, along y, and upwards

    @property
    def assumed(self) -> bool:
        return self.spec.box.assumed

    @property
    def kg(self) -> float:
        return self.spec.line.weight_kg * self.spot.quantity

    def is_inside(self, hearth: Sides) -> bool:
        x, y = self.spot.x_mm, self.spot.y_mm
        return min(x, y) >= -EPS and x + self.sides[0] <= hearth[0] + EPS and y + self.sides[1] <= hearth[1] + EPS

    def distance(self, other: "PlacedBox") -> float:
        """Along x or along y, whichever is more. Below 0 they overlap."""
        x, y = self.spot.x_mm - other.spot.x_mm, self.spot.y_mm - other.spot.y_mm
        return max(x - other.sides[0], -x - self.sides[0], y - other.sides[1], -y - self.sides[1])


def placed_boxes(furnace: Furnace, contents: Contents, layout: Iterable[Spot]) -> list[PlacedBox]:
    """In the layout's order, without those of lines that are not among the contents."""
    known = {spec.line.id: (spec, spec.box.in_furnace(furnace)) for spec, _ in contents}
    boxes = []
    for spot in layout:
        if spot.id in known:
            spec, (length, width, height) = known[spot.id]
            boxes.append(PlacedBox(spot, spec, (width, length, height) if spot.turned else (length, width, height)))
    return boxes


def by_tier(boxes: Iterable[PlacedBox]) -> dict[int, list[PlacedBox]]:
    """From the floor up."""
    tiers: dict[int, list[PlacedBox]] = {}
    for box in boxes:
        tiers.setdefault(box.spot.tier, []).append(box)
    return dict(sorted(tiers.items()))


def stack_height(furnace: Furnace, boxes: Iterable[PlacedBox]) -> float:
    """Of the tiers and the clearances between them."""
    heights = [max(box.sides[2] for box in tier) for tier in by_tier(boxes).values()]
    return sum(heights) + furnace.clearance_mm * max(0, len(heights) - 1)


def layout_fault(furnace: Furnace, contents: Contents, layout: Layout, units: Units = METRIC) -> Message | None:
    """Rule 12: the first reason why the charge can't be loaded so."""
    if not furnace.hearth_mm:
        return None
    placed: Counter[str] = Counter()
    for spot in layout:
        placed[spot.id] += spot.quantity
    if placed != {spec.line.id: pieces for spec, pieces in contents}:
        return message("layout.other_pieces", "The layout does not hold the charge's pieces.")
    boxes = placed_boxes(furnace, contents, layout)
    tiers = by_tier(boxes)
    for box in boxes:
        if fault := box_fault(furnace, box, units):
            return fault
    if list(tiers) != list(range(len(tiers))):
        return message("layout.empty_tier", "A tier can't stand above an empty one.")
    for tier in tiers.values():
        if fault := _too_close(furnace, tier, units):
            return fault
    return stack_fault(furnace, boxes, units)


def box_fault(furnace: Furnace, box: PlacedBox, units: Units = METRIC) -> Message | None:
    """What is wrong with one box, whatever the others do."""
    line, spot = box.spec.line, box.spot
    if spot.quantity > line.per_basket:
        return plural(
            "layout.basket",
            "A box of {line} holds only {count:,} piece.",
            "A box of {line} holds only {count:,} pieces.",
            count=line.per_basket,
            line=line.id,
        )
    if furnace.hearth_mm and not box.is_inside(furnace.hearth_mm):
        return message(
            "layout.outside",
            "{line}, {size:size}, reaches out of the working zone, {zone:size}.",
            line=line.id,
            size=box.sides[:2],
            zone=furnace.hearth_mm[:2],
            units=units,
        )
    if spot.tier and line.floor_only:
        return message("layout.floor_only", "{line} must lie on the floor.", line=line.id)
    if not 0 <= spot.tier < furnace.tiers:
        return plural(
            "layout.tiers",
            "{furnace} is loaded on the floor only.",
            "{furnace} has only {count} tiers.",
            count=furnace.tiers,
            furnace=furnace.name,
        )
    return None


def stack_fault(furnace: Furnace, boxes: Sequence[PlacedBox], units: Units = METRIC) -> Message | None:
    """What is wrong with the tiers' heights and weights."""
    if furnace.hearth_mm and (height := stack_height(furnace, boxes)) > furnace.hearth_mm[2] + EPS:
        return message(
            "layout.tall",
            "The load would stand {height:length} high; {furnace} has room for {room:length}.",
            height=height,
            furnace=furnace.name,
            room=furnace.hearth_mm[2],
            units=units,
        )
    for number, tier in by_tier(boxes).items() if furnace.tier_max_kg else ():
        grams = sum(box.spec.grams * box.spot.quantity for box in tier)
        if number and grams > (furnace.tier_max_kg or 0) * 1000 + EPS:
            return message(
                "layout.heavy",
                "A tier would carry {load:weight}; above the floor, {furnace} takes {most:weight} on each.",
                load=grams / 1000,
                furnace=furnace.name,
                most=furnace.tier_max_kg,
                units=units,
            )
    return None


def _too_close(furnace: Furnace, tier: list[PlacedBox], units: Units) -> Message | None:
    """A sweep from the door, so that hundreds of small boxes are not all compared with each other."""
    gap = furnace.clearance_mm
    near: list[PlacedBox] = []
    for box in sorted(tier, key=lambda box: box.spot.x_mm):
        near = [other for other in near if other.spot.x_mm + other.sides[0] + gap - EPS > box.spot.x_mm]
        for other in near:
            if (distance := box.distance(other)) < -EPS:
                return message("layout.overlap", "{one} and {other} overlap.", one=box.spot.id, other=other.spot.id)
            if distance < gap - EPS:
                return message(
                    "layout.close",
                    "{one} and {other} are {distance:length} apart; {furnace} needs {gap:length}.",
                    one=box.spot.id,
                    other=other.spot.id,
                    distance=distance,
                    furnace=furnace.name,
                    gap=gap,
                    units=units,
                )
        near.append(box)
    return None
