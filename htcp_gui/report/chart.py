"""A bar chart. One drawing serves the screen and paper, where it stays sharp and needs no colour."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from htcp_engine.text.units import number
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT

_BAR_SHARE = 0.7  # of its slot
_WIDEST = 4  # of a bar, in type sizes
_LINE = Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip


@dataclass(frozen=True)
class ChartBar:
    label: str
    value: float | None  # None where there is nothing to measure, which is not the same as 0
    says: str  # in full, for a tooltip
    limit: float = 0  # drawn as an outline, for the value to fill


@dataclass(frozen=True)
class BarChart:
    title: str
    headline: str
    bars: Sequence[ChartBar]
    unit: str = ""  # follows each figure of the scale
    reach: float = 1  # the scale goes at least so high


@dataclass(frozen=True)
class Inks:
    text: str = "black"
    muted: str = "black"
    grid: str = "#b0b0b0"
    bar: str = "#505050"


def scale_of(chart: BarChart) -> list[float]:
    """Round figures from 0 to at least the tallest bar, in at most five steps."""
    tallest = max((chart.reach, *(max(bar.value or 0, bar.limit) for bar in chart.bars)))
    power = 10 ** math.floor(math.log10(tallest / 5))
    step = next(power * times for times in (1, 2, 5, 10) if power * times * 5 >= tallest * (1 - 1e-9))
    step = max(step, min(1, chart.reach))
    return [step * index for index in range(math.ceil(tallest / step - 1e-9) + 1)]


class Plot:
    """A chart laid out in a rectangle, with the font's typeface at `size` of the painter's units."""

    def __init__(self, chart: BarChart, rect: QRectF, font: QFont, size: int) -> None:
        self._chart, self._rect, self._size = chart, rect, size
        self._font = QFont(font)
        self._font.setPixelSize(size)
        self._metrics = QFontMetricsF(self._font)
        self._scale = {mark: number(mark) + chart.unit for mark in scale_of(chart)}
        margin = max(map(self._metrics.horizontalAdvance, self._scale.values())) + size / 2
        self._area = rect.adjusted(margin, size * 3.6, -size / 2, -size * 1.6)
        self._slot = self._area.width() / max(1, len(chart.bars))

    def bar_at(self, x: float) -> ChartBar | None:
        index = math.floor((x - self._area.left()) / self._slot)
        return self._chart.bars[index] if 0 <= index < len(self._chart.bars) else None

    def paint(self, painter: QPainter, inks: Inks) -> None:
        painter.save()
        self._paint_head(painter, inks)
        painter.setFont(self._font)
        self._paint_scale(painter, inks)
        self._paint_bars(painter, inks)
        self._paint_labels(painter, inks)
        painter.restore()

    def _paint_head(self, painter: QPainter, inks: Inks) -> None:
        chart, font = self._chart, QFont(self._font)
        box = QRectF(self._rect.left(), self._rect.top(), self._rect.width(), self._size * 2)
        painter.setPen(QColor(inks.text))
        font.setBold(True)
        font.setPixelSize(round(self._size * 1.5))
        painter.setFont(font)
        painter.drawText(box, ALIGN_RIGHT | _LINE, chart.headline)
        room = box.width() - QFontMetricsF(font).horizontalAdvance(chart.headline) - self._size
        font.setPixelSize(round(self._size * 1.15))
        painter.setFont(font)
        title = QFontMetricsF(font).elidedText(chart.title, Qt.TextElideMode.ElideRight, room)
        painter.drawText(box, ALIGN_LEFT | _LINE, title)

    def _paint_scale(self, painter: QPainter, inks: Inks) -> None:
        area, size = self._area, self._size
        for mark, text in self._scale.items():
            y = self._y(mark)
            painter.setPen(QPen(QColor(inks.grid if mark else inks.muted), size / 20))
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))
            painter.setPen(QColor(inks.muted))
            painter.drawText(QRectF(area.left() - size * 1.5, y - size, size, 2 * size), ALIGN_RIGHT | _LINE, text)

    def _paint_bars(self, painter: QPainter, inks: Inks) -> None:
        width, bottom = min(self._slot * _BAR_SHARE, _WIDEST * self._size), self._area.bottom()
        painter.setPen(QPen(QColor(inks.text), self._size / 14))
        for index, bar in enumerate(self._chart.bars):
            left = self._x(index) - width / 2
            if bar.value is not None:
                top = min(self._y(bar.value), bottom - self._size / 8)  # a true 0 shows as a sliver
                painter.fillRect(QRectF(left, top, width, bottom - top), QColor(inks.bar))
            if bar.limit:
                painter.drawRect(QRectF(left, self._y(bar.limit), width, bottom - self._y(bar.limit)))

    def _paint_labels(self, painter: QPainter, inks: Inks) -> None:
        """Under as many bars as there is room for. Figures stand over all of the bars, or over none."""
        bars, size, advance = self._chart.bars, self._size, self._metrics.horizontalAdvance
        painter.setPen(QColor(inks.muted))
        every = math.ceil((max((advance(bar.label) for bar in bars), default=0) + size) / max(self._slot, 1e-3))
        for index in range(0, len(bars), every):
            self._centred(painter, index, self._area.bottom() + size * 0.3, bars[index].label)
        figures = {i: number(bar.value, int(bar.value < 10)) for i, bar in enumerate(bars) if bar.value is not None}
        if all(advance(figure) + size / 4 <= self._slot for figure in figures.values()):
            painter.setPen(QColor(inks.text))
            for index, figure in figures.items():
                self._centred(
                    painter, index, self._y(max(bars[index].value or 0, bars[index].limit)) - size * 1.4, figure
                )

    def _centred(self, painter: QPainter, index: int, top: float, text: str) -> None:
        width = self._metrics.horizontalAdvance(text)
        left = min(self._x(index) - width / 2, self._rect.right() - width)
        painter.drawText(QRectF(left, top, width, self._size * 1.3), ALIGN_LEFT | _LINE, text)

    def _x(self, index: int) -> float:
        return self._area.left() + (index + 0.5) * self._slot

    def _y(self, value: float) -> float:
        return self._area.bottom() - self._area.height() * value / max(self._scale)
