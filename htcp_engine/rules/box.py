"""The box round a casting, or round a basket of them, and the working zone that it must go into."""

import math
from typing import NamedTuple

from htcp_engine.model.line import Line
from htcp_engine.model.settings import Furnace, Planning
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.packing import Zone, fits_alone

Sides = tuple[float, float, float]  # length, width and height, in mm


class Box(NamedTuple):
    sides: Sides
    assumed: bool  # the line has no dimensions

    def in_furnace(self, furnace: Furnace) -> Sides:
        """An assumed box is cut down to the zone."""
        if not (self.assumed and furnace.hearth_mm):
            return self.sides
        length, width, height = map(min, self.sides, furnace.hearth_mm)
        return length, width, height

    def with_clearance(self, furnace: Furnace) -> Sides:
        (length, width, height), gap = self.in_furnace(furnace), furnace.clearance_mm
        return float(length + gap), float(width + gap), float(height + gap)

    def area(self, furnace: Furnace) -> float:
        """In mm², with the clearance."""
        length, width, _ = self.with_clearance(furnace)
        return length * width

    def fits(self, furnace: Furnace) -> bool:
        return not furnace.hearth_mm or fits_alone(zone_of(furnace), *self.with_clearance(furnace))


def box_of(line: Line, planning: Planning) -> Box:
    if line.length_mm and line.width_mm and line.height_mm:
        return Box((line.length_mm, line.width_mm, line.height_mm), False)
    volume = line.per_basket * (line.volume_m3 or line.weight_kg / planning.bulk_kg_per_m3)
    side = max(1, math.ceil(1000 * volume ** (1 / 3) - EPS))
    return Box((side, side, side), True)


def boxes_of(line: Line, pieces: int) -> int:
    return -(-pieces // line.per_basket)


def zone_of(furnace: Furnace) -> Zone:
    """With the clearance added, as the packer takes it. With no hearth it has no bounds."""
    length, width, height = (float(side + furnace.clearance_mm) for side in furnace.hearth_mm or (math.inf,) * 3)
    most = math.inf if furnace.tier_max_kg is None else float(math.floor(furnace.tier_max_kg * 1000 + EPS))
    return Zone(length, width, height, float(furnace.tiers), most)


def floor_area(furnace: Furnace) -> float:
    """Of one tier, in mm², with the clearance."""
    zone = zone_of(furnace)
    return zone.length * zone.width
