"""What the drawing of a hearth shows and says, for the screen and for paper."""

from collections import Counter
from dataclasses import dataclass

from htcp_engine.project.reports.loading import line_numbers, thermocouple_box, tier_levels
from htcp_engine.rules.layout import PlacedBox, by_tier
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import Units, listed, sentences, some_of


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
        pieces = trn("{count:,} piece", "{count:,} pieces", sum(box.spot.quantity for box in on_it))
        facts = listed((pieces, units.weight(sum(box.kg for box in on_it))))
        if tier:
            facts = tr("grid at {height}", height=units.text("length", levels[tier], 1)) + f" · {facts}"
        drawn = tuple(drawn_box(box, numbers[box.spot.id], box is probed) for box in on_it)
        tiers.append(DrawnTier(tier_name(tier, len(levels) - 1), facts, drawn))
    zone = tr("Working zone {sides:size} (L × W × H).", sides=furnace.hearth_mm, units=units)
    if furnace.clearance_mm:
        gap = units.text("length", furnace.clearance_mm, 1)
        if tiers[1:]:
            zone = sentences(zone, tr("Clearance between castings and between tiers: {gap}.", gap=gap))
        else:
            zone = sentences(zone, tr("Clearance between castings: {gap}.", gap=gap))
    lines = {numbers[spec.line.id]: spec.line for spec, _ in load.contents}
    key = (f"{number} = {line.id} {line.description or line.part}" for number, line in sorted(lines.items()))
    legend = _legend(boxes, probed, numbers, units)
    return DrawnHearth(*furnace.hearth_mm[:2], zone, tuple(tiers), legend, tuple(key))


def drawn_box(box: PlacedBox, number: int, thermocouple: bool) -> DrawnBox:
    spot, pieces = box.spot, box.spot.quantity * (box.spec.line.per_basket > 1)
    return DrawnBox(spot.x_mm, spot.y_mm, *box.sides[:2], number, spot.id, pieces, box.assumed, thermocouple)


def tier_name(tier: int, tiers: int = 0) -> str:
    """People count the floor as the first tier."""
    if tiers == 1 and not tier:
        return trc("of a hearth", "Floor")
    name = tr("Tier {tier} of {tiers}", tier=tier + 1, tiers=tiers) if tiers else tr("Tier {tier}", tier=tier + 1)
    return name if tier else tr("{tier} (floor)", tier=name)


def box_text(load: Load, name: str, units: Units) -> str:
    """A line's size, its baskets, and the tiers that its pieces are on."""
    boxes = [box for box in load.boxes if box.spot.id == name]
    if not boxes:
        return ""
    spec, pieces = boxes[0].spec, Counter[int]()
    size = units.size(spec.box.in_furnace(load.furnace))
    said = [tr("{size} (size ASSUMED)", size=size) if spec.box.assumed else size]
    if spec.line.per_basket > 1:
        said[0] = trn(
            "{count:,} basket of {size}, at most {most:,} in each",
            "{count:,} baskets of {size}, at most {most:,} in each",
            len(boxes),
            size=said[0],
            most=spec.line.per_basket,
        )
    for box in boxes:
        pieces[box.spot.tier] += box.spot.quantity
    if spec.line.floor_only:
        said.append(tr("floor only"))
    elif any(spot.tier for spot in load.layout):
        each = (tr("{count:,} on tier {tier}", count=n, tier=tier + 1) for tier, n in sorted(pieces.items()))
        said.append(listed(words.replace(" ", "\xa0") for words in each))
    return " · ".join(said)


def _legend(boxes: list[PlacedBox], probed: PlacedBox, numbers: dict[str, int], units: Units) -> tuple[str, ...]:
    line = probed.spec.line
    section = units.text("length", line.section_mm or 0)
    if not line.section_mm:
        why = tr("the heaviest casting")
    elif all(box.spec.line.section_mm for box in boxes):
        why = tr("the thickest section, {section}", section=section)
    else:
        why = tr("the thickest section, {section}, of those that are known", section=section)
    said = [
        tr("TC, on black: fix a load thermocouple to this one (no. {number}: {why}).", number=numbers[line.id], why=why)
    ]
    if assumed := sorted({numbers[box.spot.id] for box in boxes if box.assumed}):
        which = some_of([str(number) for number in assumed], 12)
        said.append(
            tr(
                "Dashed, with ?: the size is assumed (no. {numbers}). "
                "Check that it fits; if not, leave it out and note it.",
                numbers=which,
            )
        )
    if any(box.spec.line.per_basket > 1 for box in boxes):
        said.append(tr("Rounded: a basket or stack, with × the pieces in it."))
    return tuple(said)
