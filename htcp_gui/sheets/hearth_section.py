"""The part of a load sheet that draws the tiers."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units
from htcp_gui.sheets.hearth import DrawnHearth, DrawnTier
from htcp_gui.sheets.marks import Block, Drawing, TextStyle, isolated, side_by_side, stack, text
from htcp_gui.sheets.page import Section
from htcp_gui.sheets.tier_drawing import Scale, paint_box, paint_rulers, paint_zone

_DOOR, _RIGHT, _ABOVE, _BELOW = 15, 36, 8, 22  # round the zone, for the door's name and the rulers
_HEIGHTS = (380, 290, 240, 210, 185, 165, 150, 135, 120, 105)  # that a zone may have
_READABLE = 15  # the shortest side of a box whose number is read at arm's length
_SMALL = TextStyle(10)
_KEY_COLUMNS, _MOST_IN_KEY = 3, 45


def hearth_sections(hearth: DrawnHearth, units: Units, width: float, page_room: float) -> Iterator[Section]:
    """The same drawing ever smaller, while its smallest box can be read. Tiers that can share a page are one block."""
    smallest = min(min(box.along, box.across) for tier in hearth.tiers for box in tier.boxes)
    factors = {
        min(height / hearth.width, (width / abreast - _DOOR - _RIGHT) / hearth.length)
        for height in _HEIGHTS
        for abreast in range(1, min(2, len(hearth.tiers)) + 1)
    }
    head = stack(_head(hearth, width), Block(2), _key(hearth, width))
    for factor in sorted(factors, reverse=True):
        if factor == max(factors) or smallest * factor >= _READABLE:
            abreast = min(3, len(hearth.tiers), int((width + 0.01) // (hearth.length * factor + _DOOR + _RIGHT)))
            each = width / abreast
            tiers = [
                _tier(hearth, one, units, factor, at % abreast * each, each) for at, one in enumerate(hearth.tiers)
            ]
            rows = [side_by_side(tiers[at : at + abreast]) for at in range(0, len(tiers), abreast)]
            rows = [stack(*rows)] if head.height + sum(row.height for row in rows) <= page_room else rows
            yield Section(rows, head, to_come=partial(_to_come, len(rows)))


def _to_come(rows: int, left: int) -> str:
    return tr("the drawing of the load") if left == rows else tr("more tiers")


def _head(hearth: DrawnHearth, width: float) -> Block:
    title = text(tr("Load it like this (seen from above, to scale)"), TextStyle(12, bold=True), 0, width, top=6)
    return stack(title, *(text(words, _SMALL, 0, width, top=1) for words in (hearth.zone, *hearth.legend)))


def _key(hearth: DrawnHearth, width: float) -> Block:
    """The rows may be on another page."""
    each, key = width / _KEY_COLUMNS, hearth.key if len(hearth.key) <= _MOST_IN_KEY else ()
    cells = [text(isolated(words), _SMALL, at % _KEY_COLUMNS * each, each - 6) for at, words in enumerate(key)]
    return stack(*(side_by_side(cells[at : at + _KEY_COLUMNS]) for at in range(0, len(cells), _KEY_COLUMNS)))


def _tier(hearth: DrawnHearth, tier: DrawnTier, units: Units, factor: float, left: float, width: float) -> Block:
    bold = TextStyle(11, bold=True)
    title, indent = text(tier.title, bold, left, width, top=5), bold.width(tier.title) + 6
    facts = text(tier.facts, _SMALL, left + indent, width - indent - 4, top=6)
    height = _ABOVE + hearth.width * factor + _BELOW
    drawing = Drawing(left, 0, _DOOR + hearth.length * factor + _RIGHT, height, partial(_paint, tier, units, factor))
    return stack(side_by_side((title, facts)), Block(height, (drawing,)))


def _paint(tier: DrawnTier, units: Units, factor: float, painter: QPainter, rect: QRectF) -> None:
    scale, black = Scale(rect.adjusted(_DOOR, _ABOVE, -_RIGHT, -_BELOW), factor), QColor("black")
    paint_zone(painter, scale.zone, _DOOR - 1, black)
    paint_rulers(painter, scale, units, black)
    for box in tier.boxes:
        paint_box(painter, scale.rect(box), box, black, QColor("white"), min(1.2, box.across * factor / 12))
