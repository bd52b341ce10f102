"""Paints one tier from above and to scale, with the door on the left. It needs no colour."""

from dataclasses import dataclass
from unicodedata import east_asian_width

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units, number
from htcp_gui.sheets.hearth import DrawnBox

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine
_SMALLEST, _SMALL, _LARGEST = 4, 8, 20  # sizes of type, in the painter's units
_STEPS = {"mm": (50, 100, 250, 500, 1000, 2000, 5000, 10_000), "in": (2, 6, 12, 24, 48, 96, 240, 480)}


@dataclass(frozen=True)
class Scale:
    """From mm on the hearth to the painter's units."""

    zone: QRectF
    factor: float

    def rect(self, box: DrawnBox) -> QRectF:
        corner = self.zone.topLeft() + QPointF(box.x, box.y) * self.factor
        return QRectF(corner.x(), corner.y(), box.along * self.factor, box.across * self.factor)

    def mm(self, point: QPointF) -> QPointF:
        return (point - self.zone.topLeft()) / self.factor


def paint_zone(painter: QPainter, zone: QRectF, door: float, ink: QColor) -> None:
    """Three thick walls, and the open side with its name in a strip that is `door` wide."""
    painter.save()
    walls = zone.adjusted(0, -3, 3, 3)
    painter.setPen(QPen(ink, 2, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin))
    painter.drawPolyline([walls.topLeft(), walls.topRight(), walls.bottomRight(), walls.bottomLeft()])
    painter.setPen(QPen(ink, 0.6, Qt.PenStyle.DotLine))
    painter.drawLine(walls.topLeft(), walls.bottomLeft())
    painter.setFont(_sized(painter.font(), round(door * 0.7), bold=True))
    painter.translate(zone.left() - door / 2 - 1, zone.center().y())
    name = tr("DOOR")
    if all(east_asian_width(letter) == "W" for letter in name):  # Chinese runs downwards, and stays upright
        painter.drawText(QRectF(-door / 2, -50, door, 100), Qt.AlignmentFlag.AlignCenter, "\n".join(name))
    else:
        painter.rotate(-90)
        painter.drawText(QRectF(-50, -door / 2, 100, door), _CENTRED, name)
    painter.restore()


def paint_rulers(painter: QPainter, scale: Scale, units: Units, ink: QColor) -> None:
    """Under the zone and on its right, so that a place can be measured off."""
    zone, symbol = scale.zone, units.symbol("length")
    each = units.stored("length", 1) * scale.factor
    painter.save()
    painter.setFont(_sized(painter.font(), _SMALL))
    painter.setPen(QPen(ink, 0.6))
    step = next((step for step in _STEPS[symbol] if step * each >= 28), _STEPS[symbol][-1] * 10)
    for at in range(0, int(zone.width() / each + 0.01) + 1, step):
        x, y = zone.left() + at * each, zone.bottom() + 4
        painter.drawLine(QPointF(x, y), QPointF(x, y + 3))
        painter.drawText(QRectF(x - 20, y + 3, 40, _SMALL + 2), _CENTRED, number(at) if at else f"0 {symbol}")
    for at in range(0, int(zone.height() / each + 0.01) + 1, step):
        x, y = zone.right() + 4, zone.top() + at * each
        painter.drawLine(QPointF(x, y), QPointF(x + 3, y))
        painter.drawText(QPointF(x + 4, y + _SMALL * 0.35), number(at))
    painter.restore()


def paint_box(painter: QPainter, rect: QRectF, box: DrawnBox, ink: QColor, fill: QColor, edge: float = 1) -> None:
    """The thermocouple's box is inverted, which shows however small it is."""
    painter.save()
    painter.setPen(QPen(ink, edge, Qt.PenStyle.DashLine if box.assumed else Qt.PenStyle.SolidLine))
    painter.setBrush(fill)
    short = min(rect.width(), rect.height())
    radius = min(7, short / 4) if box.pieces else 0
    painter.drawRoundedRect(rect.adjusted(edge / 2, edge / 2, -edge / 2, -edge / 2), radius, radius)
    room, name = rect.adjusted(1, 1, -1, -1), f"{box.number}{'?' * box.assumed}"
    extras = ["TC"] * box.thermocouple + [f"×{number(box.pieces)}"] * bool(box.pieces)
    rows = _fitting_rows(painter.font(), room, name, extras, box.line)
    top = room.center().y() - sum(font.pixelSize() for font, _ in rows) * 1.05 / 2
    if box.thermocouple:
        painter.fillRect(_badge(room, rows, inset=min(2, short / 12)), ink)
    painter.setPen(fill if box.thermocouple else ink)
    for font, words in rows:
        painter.setFont(font)
        painter.drawText(QRectF(room.left(), top, room.width(), font.pixelSize() * 1.05), _CENTRED, words)
        top += font.pixelSize() * 1.05
    painter.restore()


def _badge(room: QRectF, rows: list[tuple[QFont, str]], inset: float) -> QRectF:
    """No larger than its words need: a black square metre would drain the printer."""
    width = max(QFontMetricsF(font).horizontalAdvance(words) for font, words in rows)
    badge = QRectF(0, 0, width + 14, sum(font.pixelSize() for font, _ in rows) + 10)
    badge.moveCenter(room.center())
    return badge.intersected(room.adjusted(inset, inset, -inset, -inset))


def _fitting_rows(font: QFont, room: QRectF, name: str, extras: list[str], line: str) -> list[tuple[QFont, str]]:
    """The number as large as it goes, and with it as much of the rest as can still be read."""
    small, bold, extra = _sized(font, _SMALL + 1), _sized(font, _LARGEST, bold=True), " ".join(extras)
    beside = f"{name} ({extra})" if extra else name
    for words, under in ((name, [extra, line]), (name, [extra]), (beside, []), (name, extras[:1])):
        under = list(filter(None, under))
        size = _largest(bold, words, room.width(), room.height() - len(under) * (_SMALL + 3))
        least = _SMALL + (5 if line in under else 1)  # the order's name only repeats what the number says
        if size >= least and all(QFontMetricsF(small).horizontalAdvance(text) <= room.width() - 3 for text in under):
            return [(_sized(bold, size, bold=True), words), *((small, text) for text in under)]
    return [(_sized(bold, max(_SMALLEST, _largest(bold, name, room.width(), room.height())), bold=True), name)]


def _largest(font: QFont, words: str, width: float, height: float) -> int:
    return int(min(_LARGEST, height * 0.95, _LARGEST * width * 0.85 / QFontMetricsF(font).horizontalAdvance(words)))


def _sized(font: QFont, size: int, bold: bool = False) -> QFont:
    made = QFont(font)
    made.setPixelSize(size)
    made.setBold(bold)
    return made
