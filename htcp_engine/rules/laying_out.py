"""Finds a layout for a charge, and keeps as much of its old one as it can."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from msgspec.structs import replace

from htcp_engine.model.charge import Layout, Spot
from htcp_engine.model.settings import Furnace
from htcp_engine.rules import packing
from htcp_engine.rules.box import boxes_of, zone_of
from htcp_engine.rules.formulas import EPS
from htcp_engine.rules.layout import Contents, PlacedBox, box_fault, by_tier, layout_fault, placed_boxes, stack_fault
from htcp_engine.rules.packing import BLOCK_SIZE, ITEM_SIZE, NO_FIT, Packing, Zone
from htcp_engine.rules.spec import Spec

# From a zone, its items and the blocks that stay, all blocks, or None. The buffers are those of `rules.packing`.
Packer = Callable[[Zone, list[float], list[float]], Sequence[float] | None]

_EFFORT = 160  # items tried for one answer: a few milliseconds in plain Python


def pack_in_python(zone: Zone, items: list[float], fixed: list[float]) -> Sequence[float] | None:
    """It needs no compiler. The searches bring a `Packer` that tries harder."""
    count, staying, tiers = len(items) // ITEM_SIZE, len(fixed) // BLOCK_SIZE, int(zone.tiers)
    blocks, free = packing.buffer_sizes(count, staying, tiers)
    by_item, by_tier = [0.0] * count, [0.0] * tiers
    all_blocks = fixed + [0.0] * (blocks - len(fixed))
    work = Packing(items, all_blocks, [0.0] * free, [0] * count, by_item, by_item[:], by_tier, by_tier[:])
    found = packing.pack(zone, work, count, staying, 2 if fixed else max(4, _EFFORT // (count + 4)))
    return None if found == NO_FIT else all_blocks[: found * BLOCK_SIZE]


def item_of(furnace: Furnace, spec: Spec, pieces: int) -> list[float]:
    line = spec.line
    return [*spec.box.with_clearance(furnace), *map(float, (spec.grams, line.per_basket, line.floor_only, pieces))]


def block_of(furnace: Furnace, box: PlacedBox, item: int) -> list[float]:
    spot, (along, across, _), gap = box.spot, box.sides, furnace.clearance_mm
    x, y = spot.x_mm, spot.y_mm
    return [*map(float, (spot.tier, x, y, x + along + gap, y + across + gap, item, spot.turned, spot.quantity))]


def lay_out(furnace: Furnace, contents: Contents, old: Layout = (), packer: Packer = pack_in_python) -> Layout | None:
    """The old layout if it is true. Or else new boxes go round those that can stay, or all are laid out afresh."""
    if not (furnace.hearth_mm and contents):
        return ()
    if old and not layout_fault(furnace, contents, old):
        return old
    items = [figure for spec, pieces in contents for figure in item_of(furnace, spec, pieces)]
    if not packing.may_fit(zone_of(furnace), items, len(contents)):
        return None
    if (staying := _staying(furnace, contents, old)) and (found := _round(furnace, contents, staying, packer)):
        return found
    return _round(furnace, contents, [], packer)


def stays(old: Layout, new: Layout) -> bool:
    """Whether boxes have only come or gone, and none has moved."""
    before, after = (Counter(spot.id for spot in layout) for layout in (old, new))
    places = {(spot.id, spot.x_mm, spot.y_mm, spot.turned) for spot in new}
    stayed = Counter(spot.id for spot in old if (spot.id, spot.x_mm, spot.y_mm, spot.turned) in places)
    return before & after <= stayed


def renamed(layout: Layout, names: Mapping[str, str]) -> Layout:
    """With the new id of each line that has one. A line that is renamed to nothing goes."""
    return tuple(replace(spot, id=name) for spot in layout if (name := names.get(spot.id, spot.id)))


def without_empty_tiers(layout: Sequence[Spot]) -> Layout:
    lower = {tier: place for place, tier in enumerate(sorted({spot.tier for spot in layout}))}
    return tuple(spot if lower[spot.tier] == spot.tier else replace(spot, tier=lower[spot.tier]) for spot in layout)


def heaviest_on_the_floor(boxes: Sequence[PlacedBox]) -> Layout:
    """The same tiers, the heavier below. The floor stays where it has a box that must lie there."""
    tiers = by_tier(boxes)
    fixed = any(box.spec.line.floor_only for box in boxes)
    grams = {number: sum(box.spec.grams * box.spot.quantity for box in tier) for number, tier in tiers.items()}
    order = sorted(tiers, key=lambda number: (not (fixed and number == 0), -grams[number]))
    return tuple(replace(box.spot, tier=order.index(box.spot.tier)) for box in boxes)


def spots_of(furnace: Furnace, specs: Sequence[Spec], blocks: Sequence[float]) -> Layout:
    """The packer's blocks, box by box. `specs` has the line of each item."""
    spots = []
    for at in range(0, len(blocks), BLOCK_SIZE):
        tier, x, y, _, y_end, item, turned, held = blocks[at : at + BLOCK_SIZE]
        spec, left = specs[int(item)], int(held)
        length, width, _ = spec.box.with_clearance(furnace)
        along, across = (width, length) if turned else (length, width)
        for box in range(boxes_of(spec.line, left)):
            column, row = divmod(box, round((y_end - y) / across))
            quantity = min(left - box * spec.line.per_basket, spec.line.per_basket)
            corner = round(x + column * along, 8), round(y + row * across, 8)
            spots.append(Spot(spec.line.id, quantity, int(tier), *corner, bool(turned)))
    return tuple(spots)


def _staying(furnace: Furnace, contents: Contents, old: Layout) -> list[PlacedBox]:
    """The old boxes that are still wanted and can lie where they lie, with new pieces in their baskets."""
    left = dict(contents)
    boxes = []
    unplaced = {spec.line.id: pieces for spec, pieces in contents}
    for spot in old:
        unplaced[spot.id] = unplaced.get(spot.id, 0) - spot.quantity
    for box in placed_boxes(furnace, contents, sorted(old, key=lambda spot: spot.tier)):
        wanted = box.spot.quantity + max(0, unplaced[box.spot.id])
        if quantity := min(left[box.spec], box.spec.line.per_basket, wanted):
            unplaced[box.spot.id] -= quantity - box.spot.quantity
            box = box._replace(spot=replace(box.spot, quantity=quantity))
            if not box_fault(furnace, box):
                boxes.append(box)
                left[box.spec] -= quantity
    boxes = [box for tier in by_tier(boxes).values() for box in _clear_of_each_other(tier, furnace.clearance_mm)]
    boxes = placed_boxes(furnace, contents, without_empty_tiers([box.spot for box in boxes]))
    while stack_fault(furnace, boxes):
        boxes = [box for box in boxes if box.spot.tier < boxes[-1].spot.tier]
    return boxes


def _clear_of_each_other(tier: list[PlacedBox], gap: float) -> list[PlacedBox]:
    kept: list[PlacedBox] = []
    near: list[PlacedBox] = []
    for box in sorted(tier, key=lambda box: box.spot.x_mm):
        near = [other for other in near if other.spot.x_mm + other.sides[0] + gap - EPS > box.spot.x_mm]
        if all(box.distance(other) >= gap - EPS for other in near):
            kept.append(box)
            near.append(box)
    return kept


def _round(furnace: Furnace, contents: Contents, staying: list[PlacedBox], packer: Packer) -> Layout | None:
    left = dict(contents)
    specs = list(left)
    item = {spec: place for place, spec in enumerate(specs)}
    fixed: list[float] = []
    for box in staying:
        left[box.spec] -= box.spot.quantity
        fixed += block_of(furnace, box, item[box.spec])
    kept = tuple(box.spot for box in staying)
    if not any(left.values()):
        return kept
    blocks = packer(
        zone_of(furnace), [figure for spec in specs for figure in item_of(furnace, spec, left[spec])], fixed
    )
    return None if blocks is None else kept + spots_of(furnace, specs, blocks[len(fixed) :])
