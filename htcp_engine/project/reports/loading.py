"""What the loader of a hearth needs beside the layout: the boxes' numbers, the tiers' heights, and the thermocouple."""

import math

from htcp_engine.model.settings import Furnace
from htcp_engine.rules.layout import PlacedBox, by_tier
from htcp_engine.rules.load import Load
from htcp_engine.text.units import as_people_count


def line_numbers(load: Load) -> dict[str, int]:
    """The row of each line on the load sheet, which is the number on its boxes."""
    names = sorted((part.id for part in load.listed), key=as_people_count)
    return {name: number for number, name in enumerate(names, 1)}


def tier_levels(furnace: Furnace, boxes: list[PlacedBox]) -> list[float]:
    """How far above the floor each tier begins, in mm, and last where a further one would."""
    levels = [0.0]
    for tier in by_tier(boxes).values():
        levels.append(levels[-1] + max(box.sides[2] for box in tier) + furnace.clearance_mm)
    return levels


def thermocouple_box(furnace: Furnace, boxes: list[PlacedBox]) -> int | None:
    """The box that heats last: the thickest section, or else the heaviest casting, and of those the most central."""
    if not boxes or not furnace.hearth_mm:
        return None
    middle = furnace.hearth_mm[0] / 2, furnace.hearth_mm[1] / 2

    def slowness(index: int) -> tuple[float, ...]:
        spot, spec, sides = boxes[index]
        centre = spot.x_mm + sides[0] / 2, spot.y_mm + sides[1] / 2
        return spec.line.section_mm, spec.grams, -spot.tier, -math.dist(centre, middle)

    return max(range(len(boxes)), key=slowness)
