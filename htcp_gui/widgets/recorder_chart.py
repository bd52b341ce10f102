"""A recorder's curves over the planned cycle, for the screen and for paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from htcp_engine.model.chart import Chart, Point
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units, day, number, time_of_day
from htcp_gui.widgets.ink import faded

# Okabe and Ito's colours, which the colour-blind can tell apart. The dashes do so on a black-and-white printer.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_DASHES = ((), (5, 1.5), (1.5, 1.5), (6, 1.5, 1.5, 1.5), (10, 2))
_STEPS_MIN = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440)
_BAND = "#009e73"
_LEGEND_ROWS = 3
_Align = Qt.AlignmentFlag


@dataclass(frozen=True)
class _Axes:
    plot: QRectF
    seconds: tuple[float, float]
    celsius: tuple[float, float]

    def at(self, seconds: float, celsius: float) -> QPointF:
        (first, last), (low, high), plot = self.seconds, self.celsius, self.plot
        x, y = (seconds - first) / (last - first), (celsius - low) / (high - low)
        return QPointF(plot.left() + x * plot.width(), plot.bottom() - y * plot.height())


def paint_chart(
    painter: QPainter,
    rect: QRectF,
    chart: Chart,
    units: Units,
    ink: QColor,
    *,
    line: str = "",
    size: int = 0,
    soak_only: bool = False,
) -> None:
    """With the band and soak of `line`, or else of the line with the narrowest band. `size` is that of the letters."""
    size = size or max(6, round(min(rect.height() / 19, rect.width() / 60)))
    font = QFont(painter.font())
    font.setPixelSize(size)
    font.setBold(False)
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setFont(font)
    finding = chart.finding(line) or min(chart.findings, key=lambda one: one.high_c - one.low_c, default=None)
    pens = [_pen(index, size) for index in range(len(chart.curves))]
    planned = QPen(faded(ink.name(), 0.3), size / 3)
    entries = [(tr("Planned"), planned)]
    if finding:
        entries.append((units.band(finding.low_c, finding.high_c), QPen(faded(_BAND, 0.2), size * 0.8)))
    entries += zip((curve.channel for curve in chart.curves), pens, strict=True)
    top = _paint_legend(painter, rect.adjusted(size * 4, 0, 0, 0), entries, ink, size)
    plot = QRectF(QPointF(rect.left() + size * 4, top + size * 0.6), rect.bottomRight() - QPointF(size, size * 2.8))
    points = (point for curve in (chart.planned, *(curve.points for curve in chart.curves)) for point in curve)
    values = [0.0, 100.0, *(celsius for _, celsius in points if celsius is not None)]
    axes = _Axes(
        plot, (0, max(60, chart.seconds)), (min(values), max(*values, finding.high_c if finding else 0) * 1.05)
    )
    if finding and soak_only:
        begin, margin = finding.soak_begin or 0, max(10, finding.high_c - finding.low_c)
        seconds = (max(0, min(begin - 3600, chart.seconds - (finding.hold_h + 2) * 3600)), axes.seconds[1])
        axes = _Axes(plot, seconds, (finding.low_c - margin, finding.high_c + margin))
    if not plot.isEmpty():
        painter.setPen(ink)
        _write(
            painter, QRectF(rect.left(), rect.top(), size * 3.6, size * 1.4), units.symbol("temperature"), right=True
        )
        _paint_temperatures(painter, axes, units, ink, size)
        _paint_times(painter, axes, chart, ink, size)
        painter.setClipRect(plot, Qt.ClipOperation.IntersectClip)
        if finding:
            band = QRectF(axes.at(0, finding.high_c), axes.at(axes.seconds[1], finding.low_c))
            painter.fillRect(band, faded(_BAND, 0.2))
        painter.strokePath(_path(axes, chart.planned), planned)
        for curve, pen in zip(chart.curves, pens, strict=True):
            painter.strokePath(_path(axes, curve.points), pen)
        if finding and finding.soak_begin is not None:
            _paint_soak(painter, axes, finding.soak_begin, finding.soak_h, ink, size)
    painter.restore()


def _pen(index: int, size: int) -> QPen:
    pen = QPen(QColor(_COLOURS[index % len(_COLOURS)]), size / 8, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.RoundJoin)
    if dashes := _DASHES[index % len(_DASHES)]:
        pen.setDashPattern(list(dashes))
    return pen


def _path(axes: _Axes, points: Sequence[Point]) -> QPainterPath:
    path, joined = QPainterPath(), False
    for seconds, celsius in points:
        if celsius is not None:
            (path.lineTo if joined else path.moveTo)(axes.at(seconds, celsius))
        joined = celsius is not None
    return path


def _paint_legend(painter: QPainter, rect: QRectF, entries: list[tuple[str, QPen]], ink: QColor, size: int) -> float:
    """Returns where it ends."""
    metrics, x, row, height = QFontMetricsF(painter.font()), rect.left(), 0, size * 1.4
    for name, pen in entries:
        name = metrics.elidedText(name, Qt.TextElideMode.ElideRight, size * 12)
        width = metrics.horizontalAdvance(name) + size * 3.6
        if x + width > rect.right() and x > rect.left():
            if row + 1 == _LEGEND_ROWS:
                _write(painter, QRectF(x - size, rect.top() + row * height, size, height), "…")
                break
            x, row = rect.left(), row + 1
        y = rect.top() + row * height
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(pen)
        painter.drawLine(QPointF(x, y + height / 2), QPointF(x + size * 2, y + height / 2))
        painter.setPen(ink)
        _write(painter, QRectF(x + size * 2.3, y, width - size * 3.4, height), name)
        x += width
    return rect.top() + (row + 1) * height


def _paint_temperatures(painter: QPainter, axes: _Axes, units: Units, ink: QColor, size: int) -> None:
    low, high = (units.shown("temperature", celsius) for celsius in axes.celsius)
    least = (high - low) * size * 1.8 / axes.plot.height()
    step = next(step for factor in (1, 2, 5, 10) if (step := factor * 10 ** math.floor(math.log10(least))) >= least)
    for count in range(math.ceil(low / step), math.floor(high / step) + 1):
        y = axes.at(0, units.stored("temperature", count * step)).y()
        painter.setPen(QPen(faded(ink.name(), 0.18), size / 16))
        painter.drawLine(QPointF(axes.plot.left(), y), QPointF(axes.plot.right(), y))
        painter.setPen(ink)
        box = QRectF(axes.plot.left() - size * 4, y - size, size * 3.6, size * 2)
        _write(painter, box, number(count * step, 1, thousands=False), right=True)


def _paint_times(painter: QPainter, axes: _Axes, chart: Chart, ink: QColor, size: int) -> None:
    (first, last), plot, shown_day = axes.seconds, axes.plot, None
    least = (last - first) / 60 * size * 6.5 / plot.width()
    step = next((step for step in _STEPS_MIN if step >= least), math.ceil(least / 1440) * 1440) * 60
    clock = timedelta(hours=chart.begin.hour, minutes=chart.begin.minute, seconds=chart.begin.second).seconds
    for seconds in range(math.ceil((first + clock) / step) * step - clock, int(last) + 1, step):
        x, moment = axes.at(seconds, 0).x(), chart.at(seconds)
        painter.setPen(QPen(faded(ink.name(), 0.18), size / 16))
        painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))
        painter.setPen(ink)
        box = QRectF(min(x, plot.right() - size * 1.5) - size * 4, plot.bottom() + size * 0.2, size * 8, size * 1.3)
        _write(painter, box, time_of_day(moment))
        if moment.date() != shown_day:
            _write(painter, box.translated(0, size * 1.2), day(moment))
        shown_day = moment.date()
    painter.setPen(QPen(faded(ink.name(), 0.6), size / 14))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(plot)


def _paint_soak(painter: QPainter, axes: _Axes, begin: float, hours: float, ink: QColor, size: int) -> None:
    left, right = (axes.at(seconds, 0).x() for seconds in (begin, begin + hours * 3600))
    painter.setPen(QPen(ink, size / 14, Qt.PenStyle.DashLine))
    for x in (left, right):
        painter.drawLine(QPointF(x, axes.plot.top()), QPointF(x, axes.plot.bottom()))
    words = tr("Soak {hours:hours}", hours=hours)
    width = QFontMetricsF(painter.font()).horizontalAdvance(words) + size
    x = (left + right - width) / 2 if width < right - left else max(axes.plot.left(), left - width)
    _write(painter, QRectF(x, axes.plot.bottom() - size * 1.6, width, size * 1.4), words)


def _write(painter: QPainter, box: QRectF, text: str, *, right: bool = False) -> None:
    across = _Align.AlignRight if right else _Align.AlignHCenter
    painter.drawText(box, across | _Align.AlignVCenter | Qt.TextFlag.TextDontClip | Qt.TextFlag.TextSingleLine, text)
