"""A charge's cycle as a labelled curve, for the screen and for paper."""

import math

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from htcp_engine.model.words import cooling_name
from htcp_engine.rules.formulas import AMBIENT_C, UNLOAD_C
from htcp_engine.rules.load import Load
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units, duration, listed, number

_LEAST_SHARE = 0.29  # of the width, for each phase: the curve is a sketch, and its labels carry the figures
_QUENCH_SHARE = 0.2  # of the cooling phase's width, that a quench takes to reach the bottom


def heating_text(load: Load, units: Units) -> str:
    return tr("any rate") if math.isinf(load.heating_c_per_h) else _rate_text(load.heating_c_per_h, units)


def _rate_text(c_per_h: float, units: Units) -> str:
    """Rounded down, because the rate is a limit."""
    rate = units.shown("rate", c_per_h)
    return f"{number(math.floor(rate * 10 + 1e-6) / 10, 1, thousands=False)} {units.symbol('rate')}"


def paint_cycle(painter: QPainter, rect: QRectF, load: Load, units: Units, ink: QColor) -> None:
    """Draws in one colour, inside `rect`, with the painter's typeface at a size that suits the room."""
    rect = QRectF(rect)
    if not load.contents or rect.isEmpty():
        return
    size = max(6, round(min(rect.height() / 9, rect.width() / 23)))
    font = QFont(painter.font())
    font.setPixelSize(size)
    font.setBold(False)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(font)
    plot = rect.adjusted(size / 6, size * 1.7, -size / 6, -size * 2.8)
    edges = _phase_edges(load, plot)
    _paint_curve(painter, plot, edges, load, ink, size)
    painter.setPen(ink)
    _label_holds(painter, plot, edges, load, units, size)
    for left, right, texts in zip(edges, edges[1:], _captions(load, units), strict=False):
        for row, text in enumerate(texts):
            _write(painter, QRectF(left, plot.bottom() + size * (0.25 + 1.25 * row), right - left, size * 1.3), text)
    if load.cooling_h:
        unload = tr("to {end:temperature}", end=UNLOAD_C, units=units)
        _write(painter, QRectF(edges[2], rect.top(), edges[3] - edges[2], size * 1.5), unload)
    font.setBold(True)
    font.setPixelSize(round(size * 1.2))
    painter.setFont(font)
    _write(painter, QRectF(edges[1], rect.top(), edges[2] - edges[1], size * 1.5), units.temperature(load.set_point_c))
    painter.restore()


def _phase_edges(load: Load, plot: QRectF) -> list[float]:
    hours = (load.heating_h, load.hold_h, load.cooling_h)
    edges = [plot.left()]
    for phase in hours:
        part = phase / sum(hours) if sum(hours) > 0 else 1 / 3
        edges.append(edges[-1] + plot.width() * (_LEAST_SHARE + (1 - 3 * _LEAST_SHARE) * part))
    return edges


def _captions(load: Load, units: Units) -> tuple[tuple[str, str], ...]:
    heating = (trc("phase of a cycle", "Heat"), heating_text(load, units))
    cool = trc("phase of a cycle", "Cool")
    if load.cooling != "furnace":
        cooling = (cool if load.cooling == "air" else trc("phase of a cycle", "Quench"), cooling_name(load.cooling))
    elif math.isfinite(rate := load.programme.cooling_c_per_h):
        cooling = (tr("Furnace cool"), _rate_text(rate, units))
    else:
        cooling = (cool, tr("in furnace"))
    return heating, (trc("phase of a cycle", "Hold"), duration(load.hold_h)), cooling


def _way_up(plot: QRectF, soak: float, load: Load) -> list[QPointF]:
    """Where each segment of the heating ends. All are equally wide."""
    segments, rise = load.heating, load.set_point_c - AMBIENT_C
    width = (soak - plot.left()) / len(segments)
    heights = (min(1, (segment.to_c - AMBIENT_C) / rise) if rise > 0 else 1 for segment in segments)
    return [QPointF(plot.left() + n * width, plot.bottom() - up * plot.height()) for n, up in enumerate(heights, 1)]


def _label_holds(painter: QPainter, plot: QRectF, edges: list[float], load: Load, units: Units, size: int) -> None:
    """Under each hold on the way up, for as many as there is room for."""
    floor, corners = plot.bottom(), _way_up(plot, edges[1], load)
    for segment, begins in zip(load.heating[1:], corners, strict=False):
        top = min(begins.y() + size / 6, floor - size * 1.2)
        if segment.is_hold and top > begins.y() - size / 4:
            box = QRectF(begins.x() + size / 4, top, edges[2] - begins.x(), size * 1.2)
            words = listed((units.temperature(segment.to_c), duration(segment.hours)))
            painter.drawText(box, Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine, words)
            floor = top


def _paint_curve(painter: QPainter, plot: QRectF, edges: list[float], load: Load, ink: QColor, size: int) -> None:
    left, soak, out, right = edges
    top, bottom = plot.top(), plot.bottom()
    curve = QPainterPath(QPointF(left, bottom))
    for corner in _way_up(plot, soak, load):
        curve.lineTo(corner)
    curve.lineTo(out, top)
    if load.cooling == "furnace":
        unload = min(1, (UNLOAD_C - AMBIENT_C) / max(1, load.set_point_c - AMBIENT_C))
        curve.lineTo(right, bottom - plot.height() * unload)
    elif load.cooling == "air":
        curve.quadTo(out + (right - out) * 0.2, bottom, right, bottom)
    else:
        curve.lineTo(out + (right - out) * _QUENCH_SHARE, bottom)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QPen(ink, size / 18, Qt.PenStyle.DashLine))
    for edge in (soak, out):
        labelled = edge == soak and len(load.heating) > 1  # the labels of holds on the way up reach across it
        painter.drawLine(QPointF(edge, bottom - size / 2 if labelled else top), QPointF(edge, bottom))
    painter.setPen(QPen(ink, size / 18))
    painter.drawLine(plot.bottomLeft(), plot.bottomRight())
    painter.setPen(QPen(ink, size / 5, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
    painter.drawPath(curve)


def _write(painter: QPainter, box: QRectF, text: str) -> None:
    text = QFontMetricsF(painter.font()).elidedText(text, Qt.TextElideMode.ElideRight, box.width() * 1.1)
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine, text)
