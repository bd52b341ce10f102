"""A label that takes what room is left, and never widens its window."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent, QPalette
from PySide6.QtWidgets import QLabel, QSizePolicy

_FULL_LINES = 0.85  # a line that wraps is seldom filled to its end


class FittedLabel(QLabel):
    """Plain text. What is too long takes a second line where there is the height, and else ends in an ellipsis."""

    def __init__(self, *, muted: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        if muted:
            self.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def shown(self) -> str:
        metrics = self.fontMetrics()
        lines = 2 * _FULL_LINES if self._has_two_lines() else 1
        return metrics.elidedText(self.text(), Qt.TextElideMode.ElideRight, round(self.width() * lines))

    def paintEvent(self, event: QPaintEvent) -> None:
        wrap = Qt.TextFlag.TextWordWrap if self._has_two_lines() else Qt.TextFlag.TextSingleLine
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(self.rect(), self.alignment() | wrap, self.shown())

    def _has_two_lines(self) -> bool:
        return self.height() >= 2 * self.fontMetrics().lineSpacing()
