"""What the drawing of a hearth shows and says, for the screen and for paper."""

from collections import Counter
from dataclasses import dataclass

from htcp_engine.project.reports.loading import line_numbers, thermocouple_box, tier_levels
from htcp_engine.rules.layout import PlacedBox, by_tier
from htcp_engine.rules.load import Load
from htcp_engine.text.units import Units, count, some_of


@dataclass(frozen=True)
class DrawnBox:
    """In mm, from the door and from the left side as one looks in."""

    x: float
    y: float
    along: float
    across: float
    number: int
    line: str
    pieces: int  # 0 for a casting that is in no basket
    assumed: bool
    thermocouple: bool


@dataclass(frozen=True)
class DrawnTier:
    title: str
    facts: str
    boxes: tuple[DrawnBox, ...]


@dataclass(frozen=True)
class DrawnHearth:
    length: float
    width: float
    zone: str
    tiers: tuple[DrawnTier, ...]
    legend: tuple[str, ...]
    key: tuple[str, ...]  # what each number stands for


def drawn_hearth(load: Load, units: Units) -> DrawnHearth | None:
    furnace, boxes = load.furnace, load.boxes
    if not furnace.hearth_mm or not boxes:
        return None
    numbers, probed = line_numbers(load), boxes[thermocouple_box(furnace, boxes) or 0]
    levels, tiers = tier_levels(furnace, boxes), []
    for tier, on_it in by_tier(boxes).items():
        facts = f"{count(sum(box.spot.quantity for box in on_it), 'piece')}, {units.weight(sum(b.kg for b in on_it))}"
        if tier:
            facts = f"grid at {units.text('length', levels[tier], 1)} · {facts}"
        drawn = tuple(drawn_box(box, numbers[box.spot.id], box is probed) for box in on_it)
        tiers.append(DrawnTier(tier_name(tier, len(levels) - 1), facts, drawn))
    zone = f"Working zone {units.size(furnace.hearth_mm)} (L × W × H)"
    if furnace.clearance_mm:
        between = "castings and between tiers" if tiers[1:] else "castings"
        zone += f". Clearance between {between}: {units.text('length', furnace.clearance_mm, 1)}"
    lines = {numbers[spec.line.id]: spec.line for spec, _ in load.contents}
    key = (f"{number} = {line.id} {line.description or line.part}" for number, line in sorted(lines.items()))
    legend = _legend(boxes, probed, numbers, units)
    return DrawnHearth(*furnace.hearth_mm[:2], f"{zone}.", tuple(tiers), legend, tuple(key))


def drawn_box(box: PlacedBox, number: int, thermocouple: bool) -> DrawnBox:
    spot, pieces = box.spot, box.spot.quantity * (box.spec.line.per_basket > 1)
    return DrawnBox(spot.x_mm, spot.y_mm, *box.sides[:2], number, spot.id, pieces, box.assumed, thermocouple)


def tier_name(tier: int, tiers: int = 0) -> str:
    """People count the floor as the first tier."""
    if tiers == 1 and not tier:
        return "Floor"
    return f"Tier {tier + 1}" + (f" of {tiers}" if tiers else "") + " (floor)" * (not tier)


def box_text(load: Load, name: str, units: Units) -> str:
    """A line's size, its baskets, and the tiers that its pieces are on."""
    boxes = [box for box in load.boxes if box.spot.id == name]
    if not boxes:
        return ""
    spec, pieces = boxes[0].spec, Counter[int]()
    said = [units.size(spec.box.in_furnace(load.furnace)) + " (size ASSUMED)" * spec.box.assumed]
    if spec.line.per_basket > 1:
        said[0] = f"{count(len(boxes), 'basket')} of {said[0]}, at most {spec.line.per_basket:,} in each"
    for box in boxes:
        pieces[box.spot.tier] += box.spot.quantity
    if spec.line.floor_only:
        said.append("floor only")
    elif any(spot.tier for spot in load.layout):
        said.append(", ".join(f"{n:,}\xa0on\xa0tier\xa0{tier + 1}" for tier, n in sorted(pieces.items())))
    return " · ".join(said)


def _legend(boxes: list[PlacedBox], probed: PlacedBox, numbers: dict[str, int], units: Units) -> tuple[str, ...]:
    line = probed.spec.line
    why = (
        f"the thickest section, {units.text('length', line.section_mm)}" if line.section_mm else "the heaviest casting"
    )
    if line.section_mm and not all(box.spec.line.section_mm for box in boxes):
        why += ", of those that are known"
    said = [f"TC, on black: fix a load thermocouple to this one (no. {numbers[line.id]}: {why})."]
    if assumed := sorted({numbers[box.spot.id] for box in boxes if box.assumed}):
        which = some_of([str(number) for number in assumed], 12)
        said.append(
            f"Dashed, with ?: the size is assumed (no. {which}). Check that it fits; if not, leave it out and note it."
        )
    if any(box.spec.line.per_basket > 1 for box in boxes):
        said.append("Rounded: a basket or stack, with × the pieces in it.")
    return tuple(said)
