"""Where a box lands that is put down by hand: against a wall or a neighbour, and clear of all others."""

import math
from collections.abc import Sequence
from itertools import product

from htcp_engine.model.charge import Spot
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.layout import PlacedBox

_GRID_MM = 10


def moved(box: PlacedBox, tier: int, x_mm: float, y_mm: float) -> PlacedBox:
    return box._replace(spot=Spot(box.spot.id, box.spot.quantity, tier, x_mm, y_mm, box.spot.turned))


def turned(box: PlacedBox) -> PlacedBox:
    """By 90°, about its centre."""
    spot, (along, across, height) = box.spot, box.sides
    shift = (along - across) / 2
    made = Spot(spot.id, spot.quantity, spot.tier, spot.x_mm + shift, spot.y_mm - shift, not spot.turned)
    return PlacedBox(made, box.spec, (across, along, height))


def snapped(
    furnace: Furnace, box: PlacedBox, others: Sequence[PlacedBox], pull_mm: float, reach_mm: float = math.inf
) -> PlacedBox | None:
    """The nearest free place on its tier within `reach_mm`. An edge that is nearer than `pull_mm` draws it in."""
    gap, (along, across, _) = furnace.clearance_mm - EPS, box.sides
    barred = [
        (x - along - gap, x + other.sides[0] + gap, y - across - gap, y + other.sides[1] + gap)
        for other in others
        if other.spot.tier == box.spot.tier
        for x, y in (_corner(other),)
    ]

    def choices(axis: int) -> list[tuple[float, float]]:
        """Each with how far it counts as being."""
        edges = _edges(furnace, box, others, axis)
        if not edges:
            return []
        wanted = min(max(_corner(box)[axis], 0), edges[-1])
        near = [
            (max(0, away - pull_mm) + away / 100, edge) for edge in edges if (away := abs(edge - wanted)) <= reach_mm
        ]
        return [*near, (pull_mm / 100 + EPS, min(round(wanted / _GRID_MM) * _GRID_MM, edges[-1]))]

    places = sorted(product(choices(0), choices(1)), key=lambda pair: math.hypot(pair[0][0], pair[1][0]))
    for (_, x), (_, y) in places:
        if not any(left < x < right and top < y < bottom for left, right, top, bottom in barred):
            return moved(box, box.spot.tier, x, y)
    return None


def traded(
    furnace: Furnace, one: PlacedBox, other: PlacedBox, rest: Sequence[PlacedBox]
) -> tuple[PlacedBox, PlacedBox] | None:
    """Each about where the other lies, turned if it must be. On a full hearth there is no other way to move them."""

    def in_place_of(box: PlacedBox, gone: PlacedBox, around: Sequence[PlacedBox]) -> PlacedBox | None:
        ways = (moved(way, gone.spot.tier, *_corner(gone)) for way in (box, turned(box)))
        reach = max(*box.sides[:2], *gone.sides[:2]) + furnace.clearance_mm
        return next(filter(None, (snapped(furnace, way, around, 0, reach) for way in ways)), None)

    # The larger goes first: the smaller finds room more easily.
    large, small = sorted((one, other), key=lambda box: -box.sides[0] * box.sides[1])
    first = in_place_of(large, small, rest)
    second = in_place_of(small, large, [*rest, first]) if first else None
    if first is None or second is None:
        return None
    return (first, second) if large is one else (second, first)


def stepped(furnace: Furnace, box: PlacedBox, others: Sequence[PlacedBox], axis: int, step_mm: float) -> PlacedBox:
    """One step along x (axis 0) or y. It stops short at a wall, and where it comes level with a neighbour."""
    corner, edges = list(_corner(box)), _edges(furnace, box, others, axis) or [0]
    ahead = [edge for edge in edges if EPS < (edge - corner[axis]) / step_mm < 1]
    goal = min(ahead, key=lambda edge: abs(edge - corner[axis]), default=corner[axis] + step_mm)
    corner[axis] = min(max(goal, 0), edges[-1])
    return moved(box, box.spot.tier, *corner)


def _corner(box: PlacedBox) -> tuple[float, float]:
    return box.spot.x_mm, box.spot.y_mm


def _edges(furnace: Furnace, box: PlacedBox, others: Sequence[PlacedBox], axis: int) -> list[float]:
    """In rising order, where its corner may be to touch a wall, keep the clearance, or be in line with another."""
    size, gap = box.sides[axis], furnace.clearance_mm
    last = (furnace.hearth_mm or (0, 0))[axis] - size
    edges = {0.0, last}
    for other in others:
        if other.spot.tier == box.spot.tier:
            begins = _corner(other)[axis]
            edges |= {begins, begins - gap - size, begins + other.sides[axis] + gap}
    return sorted(edge for edge in edges if -EPS <= edge <= last + EPS)
