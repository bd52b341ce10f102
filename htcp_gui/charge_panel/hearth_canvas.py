"""Draws the tiers of a charge from above, and finds what is under the mouse."""

import math

from PySide6.QtCore import QPointF, QRectF, QSize
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from htcp_engine.project.reports.loading import line_numbers, thermocouple_box, tier_levels
from htcp_engine.rules.layout import PlacedBox
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units
from htcp_gui.sheets.hearth import drawn_box, drawn_hearth, tier_name
from htcp_gui.sheets.tier_drawing import Scale, paint_box, paint_zone
from htcp_gui.widgets.ink import Ink, row_height

_DOOR, _WALL = 14, 5
_TALLEST = 7  # rows, for a tier in the panel


class HearthCanvas(QWidget):
    """In the panel the tiers are under each other. A `large` one fills the room that it is given."""

    def __init__(self, large: bool) -> None:
        super().__init__()
        self.boxes: list[PlacedBox] = []
        self.chosen: int | None = None
        self.carried: PlacedBox | None = None  # the chosen box, where it would land
        self.displaced: dict[int, PlacedBox] = {}  # a box that would trade places with it
        self.refused = False  # it can't lie there
        self._large = large
        self._load: Load | None = None
        self._titles: list[tuple[str, str]] = []
        self._numbers: dict[str, int] = {}
        self._probed: int | None = None
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        policy.setHeightForWidth(not large)
        self.setSizePolicy(policy)

    def show_load(self, load: Load, units: Units) -> None:
        self._load, self.boxes, self._numbers = load, load.boxes, line_numbers(load)
        furnace, drawn = load.furnace, drawn_hearth(load, units)
        self._probed = thermocouple_box(furnace, self.boxes)
        self._titles = [(tier.title, tier.facts) for tier in drawn.tiers] if drawn else []
        if furnace.hearth_mm and 0 < len(self._titles) < furnace.tiers:
            # A further tier is offered if the lowest box would go on it, once that has left its own.
            lowest = min(self.boxes, key=lambda box: box.sides[2])
            rest = [box for box in self.boxes if box is not lowest]
            if rest and tier_levels(furnace, rest)[-1] + lowest.sides[2] <= furnace.hearth_mm[2]:
                self._titles.append((tier_name(len(self._titles)), tr("not used")))
        self.updateGeometry()
        self.update()

    @property
    def scales(self) -> list[Scale]:
        """One for each tier that is shown, from the floor up."""
        return self._scales(self.width())

    def rect_of(self, box: PlacedBox) -> QRectF:
        return self.scales[box.spot.tier].rect(drawn_box(box, 0, False))

    def box_at(self, point: QPointF) -> int | None:
        """A near miss counts, as a box may be a few pixels wide."""
        scales, away = self.scales, {}
        for index, box in enumerate(self.boxes):
            away[index] = _distance(scales[box.spot.tier].rect(drawn_box(box, 0, False)), point)
        return min((index for index in away if away[index] <= 3), key=away.__getitem__, default=None)

    def tier_at(self, point: QPointF) -> int:
        away = [_distance(scale.zone, point) for scale in self.scales]
        return away.index(min(away))

    def heightForWidth(self, width: int) -> int:
        scales = self._scales(width)
        return math.ceil(scales[-1].zone.bottom()) + _WALL if scales else 0

    def sizeHint(self) -> QSize:
        return QSize(row_height(self) * 12, row_height(self) * 6)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            ink, scales = Ink(painter, self), self.scales
            shades = ink.shades
            for scale, (title, facts) in zip(scales, self._titles, strict=True):
                zone = scale.zone
                width = zone.width() + _DOOR + _WALL if self._large else self.width()
                row = QRectF(zone.left() - _DOOR, zone.top() - _WALL - ink.row, width, ink.row)
                ink.left(row, title, face="small")
                ink.fitting(row, (facts, facts.rpartition(" · ")[2]), shades.muted, "small")
                painter.fillRect(zone, QColor(shades.surface))
                paint_zone(painter, zone, _DOOR - 1, QColor(shades.muted))
            line = None if self.chosen is None else self.boxes[self.chosen].spot.id
            for index, box in enumerate(self.boxes):
                if index != self.chosen:
                    fill = shades.selected if box.spot.id == line else shades.window
                    self._paint_box(painter, scales, index, self.displaced.get(index, box), shades.text, fill, 1)
            if self.chosen is not None:
                box = self.boxes[self.chosen]
                if self.carried:
                    ink.box(self.rect_of(box), edge=shades.line, dashed=True)
                strong, soft = (shades.bad, shades.bad_soft) if self.refused else (shades.accent, shades.selected)
                self._paint_box(painter, scales, self.chosen, self.carried or box, strong, soft, 1.5 + self.hasFocus())

    def _paint_box(
        self, painter: QPainter, scales: list[Scale], index: int, box: PlacedBox, ink: str, fill: str, edge: float
    ) -> None:
        drawn = drawn_box(box, self._numbers[box.spot.id], index == self._probed)
        paint_box(painter, scales[box.spot.tier].rect(drawn), drawn, QColor(ink), QColor(fill), edge)

    def _scales(self, width: float) -> list[Scale]:
        if not (self._load and self._load.furnace.hearth_mm and self._titles):
            return []
        (along, across, _), tiers, row = self._load.furnace.hearth_mm, len(self._titles), row_height(self)
        beside, above = _DOOR + _WALL + 8 * self._large, row + 2 * _WALL

        def factor(abreast: int) -> float:
            height = self.height() / math.ceil(tiers / abreast) - above if self._large else _TALLEST * row
            return max(1e-4, min((width / abreast - beside) / along, height / across))

        abreast = max(range(1, tiers + 1), key=factor) if self._large else 1
        size = along * factor(abreast), across * factor(abreast)
        corners = (divmod(tier, abreast) for tier in range(tiers))
        return [
            Scale(
                QRectF(_DOOR + at * (size[0] + beside), row + _WALL + down * (size[1] + above), *size), factor(abreast)
            )
            for down, at in corners
        ]


def _distance(rect: QRectF, point: QPointF) -> float:
    x, y = point.x(), point.y()
    return math.hypot(max(rect.left() - x, 0, x - rect.right()), max(rect.top() - y, 0, y - rect.bottom()))
