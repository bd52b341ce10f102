"""Shows pages one under the other, as they will print. Only those in sight are painted."""

from collections.abc import Callable, Sequence
from datetime import datetime

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractScrollArea

from htcp_engine.text.translation import tr
from htcp_gui.sheets.page import Page
from htcp_gui.widgets.theme import colours

_GAP = 12
_LARGEST = 1.5  # pixels to a point


class PageView(QAbstractScrollArea):
    def __init__(self, clock: Callable[[], datetime]) -> None:
        super().__init__()
        self.pages: Sequence[Page] = ()
        self._clock = clock
        self._empty = ""
        self.setAccessibleName(tr("Preview"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumWidth(320)
        self.verticalScrollBar().setSingleStep(40)

    def show_pages(self, pages: Sequence[Page], empty: str | None = None) -> None:
        self.pages, self._empty = pages, tr("Nothing to print.") if empty is None else empty
        self._fit()

    def go_to(self, index: int) -> None:
        self.verticalScrollBar().setValue(index * self._pitch())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area = self.viewport().rect()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, QColor(colours().line))
            if not self.pages:
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self._empty)
                return
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            scale, pitch, top = self._scale(), self._pitch(), self.verticalScrollBar().value()
            width, height = self.pages[0].format.size
            for index in range(top // pitch, min(len(self.pages), (top + area.height()) // pitch + 1)):
                painter.save()
                painter.translate((area.width() - width * scale) / 2, _GAP + index * pitch - top)
                painter.scale(scale, scale)
                painter.fillRect(QRectF(0, 0, width, height), Qt.GlobalColor.white)
                self.pages[index].paint(painter, self._clock())
                painter.restore()

    def _scale(self) -> float:
        return min(_LARGEST, max(0.1, (self.viewport().width() - 2 * _GAP) / self.pages[0].format.size[0]))

    def _pitch(self) -> int:
        return round(self.pages[0].format.size[1] * self._scale()) + _GAP if self.pages else 1

    def _fit(self) -> None:
        bar, height = self.verticalScrollBar(), self.viewport().height()
        bar.setRange(0, max(0, len(self.pages) * self._pitch() + _GAP - height))
        bar.setPageStep(height)
        self.viewport().update()
