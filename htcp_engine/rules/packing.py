"""The packer: boxes into the tiers of a hearth, by maximal rectangles (Jylänki) and a squeaky wheel (Joslin, Clements).

The evaluator calls it as it is, and the searches compile it. So it keeps to the Python that numba can compile (see
docs/numba.md), and to flat buffers, which are lists in Python and arrays in a kernel. Every size here has the clearance
added, so boxes may touch. The same items, in whatever order, always give the same answer.
"""

import math
from typing import Any, NamedTuple

from htcp_engine.rules.formulas import EPS

COVERED = 0.7  # rule 5: a charge with this share of the hearth's area is never too light
NO_FIT = -1
SLACK = EPS / 4  # what rounding may cost one box. The evaluator allows EPS

# An item: the pieces of one line.
LENGTH, WIDTH, HEIGHT, PIECE_GRAMS, PER_BOX, FLOOR_ONLY, PIECES, ITEM_SIZE = range(8)
# A block: boxes of one item in rows and columns. A free rectangle has the first five fields only.
TIER, X, Y, X_END, Y_END, ITEM, TURNED, HELD, BLOCK_SIZE = range(9)
FREE_SIZE = 5

_PRIME = 2**31 - 1  # of Park and Miller's random numbers


class Zone(NamedTuple):
    """Every field holds a float."""

    length: float
    width: float
    height: float
    tiers: float
    tier_grams: float


class Packing(NamedTuple):
    """The buffers. A layout that needs more blocks than there is room for is not found."""

    items: Any
    blocks: Any
    free: Any
    order: Any  # whole numbers, one for each item
    priority: Any  # by item
    blame: Any  # by item: it grows each time that the item is left over
    tier_height: Any
    tier_grams: Any


def buffer_sizes(items: int, fixed: int, tiers: int) -> tuple[int, int]:
    """Of the blocks and the free rectangles."""
    blocks = fixed + 4 * items + 16 * tiers
    return blocks * BLOCK_SIZE, (4 * blocks + 64) * FREE_SIZE


def boxes_for(pieces: float, per_box: float) -> float:
    return float(math.ceil(pieces / per_box))


def fits_alone(zone: Zone, length: float, width: float, height: float) -> bool:
    longer, shorter = max(zone.length, zone.width) + SLACK, min(zone.length, zone.width) + SLACK
    return max(length, width) <= longer and min(length, width) <= shorter and height <= zone.height + SLACK


def may_fit(zone: Zone, items: Any, count: int) -> bool:
    """Bounds by area. Where they say no, no layout exists."""
    floor, area, on_floor = zone.length * zone.width * (1 + EPS), 0.0, 0.0
    for at in range(0, count * ITEM_SIZE, ITEM_SIZE):
        if not fits_alone(zone, items[at + LENGTH], items[at + WIDTH], items[at + HEIGHT]):
            return False
        area += _area(items, at)
        if items[at + FLOOR_ONLY] or items[at + PIECE_GRAMS] > zone.tier_grams:
            on_floor += _area(items, at)
    if on_floor > floor or area > floor * zone.tiers:
        return False
    return area <= floor or _least_height(items, count, floor) <= zone.height + EPS


def _area(items: Any, at: int) -> float:
    return float(boxes_for(items[at + PIECES], items[at + PER_BOX]) * items[at + LENGTH] * items[at + WIDTH])


def _least_height(items: Any, count: int, floor: float) -> float:
    """Of the tiers, if boxes could be poured into them like sand, the tallest first."""
    total, poured, tiers, below = 0.0, 0.0, 0, math.inf
    while below > 0:
        height, area = 0.0, 0.0
        for at in range(0, count * ITEM_SIZE, ITEM_SIZE):
            if height < items[at + HEIGHT] < below:
                height, area = items[at + HEIGHT], _area(items, at)
            elif height == items[at + HEIGHT]:
                area += _area(items, at)
        poured, below = poured + area, height
        while poured > tiers * floor:
            total, tiers = total + height, tiers + 1
    return total


def pack(zone: Zone, work: Packing, count: int, fixed: int, tries: int) -> int:
    """Lay out so many items round the first `fixed` blocks. Gives the number of blocks, those included, or NO_FIT."""
    if not may_fit(zone, work.items, count):
        return NO_FIT
    for item in range(count):
        work.blame[item] = 1.0
    chance = 1
    for attempt in range(tries):
        chance = (chance * 48271) % _PRIME
        for item in range(count):
            noise = 1 + _noise(work.items, item * ITEM_SIZE, chance) * (1.0 if attempt > 3 else EPS)
            work.priority[item] = _awkwardness(zone, work.items, item * ITEM_SIZE, attempt) * work.blame[item] * noise
            place = item
            while place and work.priority[work.order[place - 1]] < work.priority[item]:
                work.order[place] = work.order[place - 1]
                place -= 1
            work.order[place] = item
        blocks = _attempt(zone, work, count, fixed, attempt, chance)
        if blocks != NO_FIT:
            return blocks
        if attempt % 24 == 23:  # by now all have been blamed, and blame tells little
            for item in range(count):
                work.blame[item] = 1.0
    return NO_FIT


def _noise(items: Any, at: int, chance: int) -> float:
    """From 0 to 1. It depends on the item's figures, and not on its place among the others."""
    for field in range(ITEM_SIZE):
        chance = (chance + int(items[at + field] * 16)) % _PRIME * 48271 % _PRIME
    return chance * chance % _PRIME / _PRIME


def _awkwardness(zone: Zone, items: Any, at: int, attempt: int) -> float:
    """The most awkward go in first. Each attempt has its own idea of that."""
    length, width = float(items[at + LENGTH]), float(items[at + WIDTH])
    measure = length * width if attempt % 2 == 0 else max(length, width) ** 2
    if zone.tiers == 1:
        return measure
    grams = float(items[at + PIECE_GRAMS] * min(items[at + PER_BOX], items[at + PIECES]))
    if attempt % 4 == 0:
        measure = grams
    elif attempt % 4 == 1:
        measure = float(items[at + HEIGHT]) ** 2
    elif attempt % 8 == 3:
        measure = grams / (length * width)
    return measure * (1e12 if items[at + FLOOR_ONLY] or grams > zone.tier_grams else 1.0)


def clear(zone: Zone, work: Packing) -> int:
    """Empty the hearth, and give the number of free rectangles."""
    for tier in range(int(zone.tiers)):
        work.tier_height[tier] = work.tier_grams[tier] = 0.0
        _write(work.free, tier * FREE_SIZE, float(tier), 0.0, 0.0, zone.length, zone.width)
    return int(zone.tiers)


def _attempt(zone: Zone, work: Packing, count: int, fixed: int, attempt: int, chance: int) -> int:
    rectangles, narrowest = clear(zone, work), math.inf
    for at in range(0, count * ITEM_SIZE, ITEM_SIZE):
        narrowest = min(narrowest, work.items[at + LENGTH] - EPS, work.items[at + WIDTH] - EPS)
    for block in range(fixed):
        rectangles = occupy(work, block * BLOCK_SIZE, rectangles, narrowest)
    blocks = fixed
    for place in range(count):
        item = work.order[place]
        left = work.items[item * ITEM_SIZE + PIECES]
        while left > 0:
            at = blocks * BLOCK_SIZE
            chance = (chance * 48271) % _PRIME
            if at >= len(work.blocks) or not choose(zone, work, item, left, rectangles, at, attempt, chance):
                work.blame[item] *= 1.6
                return NO_FIT
            rectangles = occupy(work, at, rectangles, narrowest)
            left, blocks = left - work.blocks[at + HELD], blocks + 1
    return blocks


def choose(
    zone: Zone, work: Packing, item: int, left: float, rectangles: int, block: int, attempt: int, chance: int
) -> bool:
    """Write the best block for some of the pieces that are left, if there is one."""
    items, free, at = work.items, work.free, item * ITEM_SIZE
    length, width, height = items[at + LENGTH], items[at + WIDTH], items[at + HEIGHT]
    grams, per_box = items[at + PIECE_GRAMS], items[at + PER_BOX]
    headroom, top = zone.height + SLACK, 0
    while top < zone.tiers and work.tier_height[top]:
        headroom, top = headroom - work.tier_height[top], top + 1
    if items[at + FLOOR_ONLY]:
        top = 0
    best, span, wanted = math.inf, 4 * (zone.length + zone.width), boxes_for(left, per_box)
    for rectangle in range(0, rectangles * FREE_SIZE, FREE_SIZE):
        x, y = free[rectangle + X], free[rectangle + Y]
        along, across = free[rectangle + X_END] - x + SLACK, free[rectangle + Y_END] - y + SLACK
        if (length > along or width > across) and (width > along or length > across):
            continue
        tier = int(free[rectangle + TIER])
        growth, boxes = max(0.0, height - work.tier_height[tier]), wanted
        if tier and left * grams > zone.tier_grams - work.tier_grams[tier]:
            boxes = _times(zone.tier_grams - work.tier_grams[tier], grams * per_box)
        if tier > top or growth > headroom or boxes < 1:
            continue
        rank = span * (tier + (growth * zone.tiers if attempt % 4 else 0.0))
        for turned in range(1 if length == width else 2):
            a, b = (width, length) if turned else (length, width)
            if a > along or b > across:
                continue
            rows = min(boxes, _times(across, b))
            columns = min(_times(boxes, rows), _times(along, a))
            # Nearest the door, or else the best short side fit.
            misfit = x + a + y / span if attempt % 3 == 2 else min(along - columns * a, across - rows * b)
            if attempt % 5 == 4 and turned == chance % 2:
                misfit += span / 2
            if rank + misfit < best:
                best = rank + misfit
                _write(work.blocks, block, float(tier), x, y, x + columns * a, y + rows * b)
                work.blocks[block + ITEM], work.blocks[block + TURNED] = float(item), float(turned)
                work.blocks[block + HELD] = min(left, rows * columns * per_box)
    return best < math.inf


def _times(whole: float, part: float) -> float:
    """As `whole // part`, which is slow when compiled."""
    return float(math.floor(whole / part))


def occupy(work: Packing, block: int, rectangles: int, narrowest: float) -> int:
    """Cut a block out of the free rectangles, and give their new number. No box fits those below `narrowest`."""
    blocks, free = work.blocks, work.free
    tier, item = blocks[block + TIER], int(blocks[block + ITEM]) * ITEM_SIZE
    left, low, right, high = blocks[block + X], blocks[block + Y], blocks[block + X_END], blocks[block + Y_END]
    work.tier_height[int(tier)] = max(work.tier_height[int(tier)], work.items[item + HEIGHT])
    work.tier_grams[int(tier)] += blocks[block + HELD] * work.items[item + PIECE_GRAMS]
    kept, cut = 0, rectangles * FREE_SIZE
    end = cut
    for at in range(0, cut, FREE_SIZE):
        x, y, x_end, y_end = free[at + X], free[at + Y], free[at + X_END], free[at + Y_END]
        clear = x_end <= left + SLACK or x >= right - SLACK or y_end <= low + SLACK or y >= high - SLACK
        if clear or free[at + TIER] != tier:
            if kept != at:
                _write(free, kept, free[at + TIER], x, y, x_end, y_end)
            kept += FREE_SIZE
        elif end + 4 * FREE_SIZE <= len(free):
            if left - x > narrowest:
                end = _write(free, end, tier, x, y, left, y_end)
            if x_end - right > narrowest:
                end = _write(free, end, tier, right, y, x_end, y_end)
            if low - y > narrowest:
                end = _write(free, end, tier, x, y, x_end, low)
            if y_end - high > narrowest:
                end = _write(free, end, tier, x, high, x_end, y_end)
    for at in range(cut, end, FREE_SIZE):
        if not (_is_inside(free, at, 0, kept) or _is_inside(free, at, at + FREE_SIZE, end)):
            kept = _write(free, kept, tier, free[at + X], free[at + Y], free[at + X_END], free[at + Y_END])
    return kept // FREE_SIZE


def _is_inside(free: Any, at: int, begin: int, end: int) -> bool:
    """Whether one of the rectangles between two places holds this one."""
    x, y, x_end, y_end = free[at + X], free[at + Y], free[at + X_END], free[at + Y_END]
    for other in range(begin, end, FREE_SIZE):
        along = free[other + X] <= x and free[other + X_END] >= x_end
        if along and free[other + Y] <= y and free[other + Y_END] >= y_end and free[other + TIER] == free[at + TIER]:
            return True
    return False


def _write(buffer: Any, at: int, tier: float, x: float, y: float, x_end: float, y_end: float) -> int:
    buffer[at + TIER] = tier
    buffer[at + X] = x
    buffer[at + Y] = y
    buffer[at + X_END] = x_end
    buffer[at + Y_END] = y_end
    return at + FREE_SIZE
