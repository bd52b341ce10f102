"""A part of a canvas that scrolls."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QScrollBar, QWidget

_EDGE = 32  # how near to it a drag makes the pane scroll
_FASTEST = 48  # pixels a tick
_NOTCH = 120  # of a mouse wheel, in eighths of a degree


class Pane:
    """`view` is where it is on the canvas. What it shows has coordinates of its own, from its top left corner."""

    def __init__(self, canvas: QWidget) -> None:
        self.view = QRectF()
        self.across, self.down = (
            QScrollBar(way, canvas) for way in (Qt.Orientation.Horizontal, Qt.Orientation.Vertical)
        )
        for bar in (self.across, self.down):
            bar.setSingleStep(24)
            bar.setCursor(Qt.CursorShape.ArrowCursor)
            bar.valueChanged.connect(lambda: canvas.update())

    @property
    def bar_width(self) -> int:
        return self.down.sizeHint().width()

    @property
    def origin(self) -> QPointF:
        """Where the corner of its contents is on the canvas."""
        return self.view.topLeft() - QPointF(self.across.value(), self.down.value())

    @property
    def shown(self) -> QRectF:
        return self.view.translated(-self.origin)

    def place(self, frame: QRectF, width: float, height: float) -> None:
        """`frame` holds the scroll bars too; the size is that of the contents."""
        bar = self.bar_width
        tall = height > frame.height() - bar * (width > frame.width())
        wide = width > frame.width() - bar * tall
        view = self.view = frame.adjusted(0, 0, -bar * tall, -bar * wide)
        for one, needed, length, seen, rect in (
            (self.across, wide, width, view.width(), QRectF(view.left(), view.bottom(), view.width(), bar)),
            (self.down, tall, height, view.height(), QRectF(view.right(), view.top(), bar, view.height())),
        ):
            one.setGeometry(rect.toRect())
            one.setVisible(needed)
            one.setRange(0, max(0, round(length - seen)) if needed else 0)
            one.setPageStep(round(seen))

    def reveal(self, rect: QRectF) -> None:
        """Scrolls no further than it must. Of something too large, the top left is shown."""
        for bar, low, high in ((self.across, rect.left(), rect.right()), (self.down, rect.top(), rect.bottom())):
            bar.setValue(round(min(low, max(bar.value(), high - bar.pageStep()))))

    def wheel(self, event: QWheelEvent) -> None:
        pixels = QPointF(event.pixelDelta())
        step = pixels if not pixels.isNull() else QPointF(event.angleDelta()) * (3 * self.down.singleStep() / _NOTCH)
        if not step.x() and (event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.down.maximum()):
            step = step.transposed()
        self._scroll(-step.x(), -step.y())

    def follow(self, point: QPointF) -> bool:
        """One tick of scrolling towards a drag that is near an edge, or past the far ones. Whether it moved."""
        view = self.view
        if point.x() < view.left() or point.y() < view.top():
            return False
        return self._scroll(_pull(point.x(), view.left(), view.right()), _pull(point.y(), view.top(), view.bottom()))

    def _scroll(self, across: float, down: float) -> bool:
        before = self.origin
        self.across.setValue(self.across.value() + round(across))
        self.down.setValue(self.down.value() + round(down))
        return self.origin != before


def _pull(at: float, low: float, high: float) -> float:
    depth = min(0, at - low - _EDGE) + max(0, at - high + _EDGE)
    return max(-_FASTEST, min(_FASTEST, depth * abs(depth) / _EDGE))
