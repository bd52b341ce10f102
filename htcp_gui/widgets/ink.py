"""The drawing that the board and the timetable share. All text is plain, and is cut short where it does not fit."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Literal

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QFontMetricsF, QIcon, QPainter, QPen, QPixmap, QPixmapCache
from PySide6.QtWidgets import QWidget

from htcp_gui.widgets.plain_text import WORD
from htcp_gui.widgets.theme import colours, icon

Face = Literal["plain", "bold", "small"]
Tone = Literal["good", "warning", "bad", "quiet"]

PAD = 8
SPACE = 5  # between the things in a row
TONE_ICONS: dict[Tone, str] = {"good": "check-circle", "warning": "alert", "bad": "alert-octagon", "quiet": "cancel"}
LATE_ICON = "clock-alert"

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextSingleLine
_WRAPPED = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
_REMEMBERED_SIZES = 20_000
_NARROWEST = 0.7  # of a word's width: below this it is hard to read
_ELIDE = Qt.TextElideMode.ElideRight


def row_height(widget: QWidget) -> int:
    """Every measure follows from this one, so that a larger system font makes a larger board."""
    return widget.fontMetrics().height() + 4


def tone_colours(tone: Tone) -> tuple[str, str]:
    """The strong colour, and the soft one that goes behind it."""
    shades = colours()
    return {
        "good": (shades.good, shades.good_soft),
        "warning": (shades.warning, shades.warning_soft),
        "bad": (shades.bad, shades.bad_soft),
        "quiet": (shades.muted, shades.window),
    }[tone]


def faded(colour: str, opacity: float) -> QColor:
    made = QColor(colour)
    made.setAlphaF(opacity)
    return made


@cache
def _sizes_in(font: str, pixel_ratio: float) -> dict[tuple[Face | float, str], float]:
    """Measuring a text takes as long as drawing it, and a drag draws the same ones over and over."""
    return {}


@cache
def _pen(colour: str) -> QPen:
    return QPen(QColor(colour))


class Ink:
    """`left`, `right` and `icon` fill a row from its ends: each takes the room that it uses off the rectangle."""

    def __init__(self, painter: QPainter, widget: QWidget) -> None:
        self.painter, self.shades, self.row = painter, colours(), row_height(widget)
        plain, bold, small = (QFont(widget.font()) for _ in range(3))
        bold.setBold(True)
        small.setPointSizeF(plain.pointSizeF() * 0.92)
        self._fonts: dict[Face, QFont] = {"plain": plain, "bold": bold, "small": small}
        self._metrics = {face: QFontMetricsF(font, widget) for face, font in self._fonts.items()}
        self._ratio = widget.devicePixelRatioF()
        self._sizes = _sizes_in(plain.key(), self._ratio)
        if len(self._sizes) > _REMEMBERED_SIZES:
            self._sizes.clear()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @contextmanager
    def within(self, clip: QRectF, origin: QPointF) -> Iterator[None]:
        self.painter.save()
        self.painter.setClipRect(clip)
        self.painter.translate(origin)
        yield
        self.painter.restore()

    def width(self, text: str, face: Face = "plain") -> float:
        if (width := self._sizes.get((face, text))) is None:
            width = self._sizes[face, text] = self._metrics[face].horizontalAdvance(text) + 1
        return width

    def left(self, row: QRectF, text: str, colour: str = "", face: Face = "plain") -> None:
        if used := self._write(row, text, colour, face, _LEFT):
            row.setLeft(row.left() + used + SPACE)

    def right(self, row: QRectF, text: str, colour: str = "", face: Face = "plain") -> None:
        if used := self._write(row, text, colour, face, _RIGHT):
            row.setRight(row.right() - used - SPACE)

    def whole(self, row: QRectF, text: str, colour: str = "", face: Face = "plain") -> None:
        """As `left`, for an order's number: where it does not fit it is drawn narrower, and never cut."""
        width = self.width(text, face)
        if width <= row.width():
            self.left(row, text, colour, face)
        elif row.width() > 0:
            self.painter.save()
            self.painter.translate(row.topLeft())
            self.painter.scale(row.width() / width, 1)
            self.left(QRectF(0, 0, width, row.height()), text, colour, face)
            self.painter.restore()
            row.setLeft(row.right())

    def narrowed(self, row: QRectF, text: str, colour: str = "", face: Face = "plain") -> None:
        """As `whole` for a word that nearly fits, and else as `left`."""
        draw = self.whole if self.width(text, face) * _NARROWEST <= row.width() else self.left
        draw(row, text, colour, face)

    def fitting(self, row: QRectF, texts: Sequence[str], colour: str = "", face: Face = "plain") -> None:
        """The first of the texts that fits whole, if any does."""
        self.left(row, next((text for text in texts if self.width(text, face) <= row.width()), ""), colour, face)

    def icon(self, row: QRectF, picture: QIcon, *, right: bool = False) -> None:
        size = self.row - 4
        if row.width() < size:
            return
        pixmap, key = QPixmap(), f"ink {picture.cacheKey()} {size} {self._ratio}"
        if not QPixmapCache.find(key, pixmap):
            pixmap = picture.pixmap(round(size * self._ratio))
            QPixmapCache.insert(key, pixmap)
        x = row.right() - size if right else row.left()
        self.painter.drawPixmap(round(x), round(row.center().y() - size / 2), size, size, pixmap)
        row.adjust(0 if right else size + 3, 0, -size - 3 if right else 0, 0)

    def wrapped_height(self, width: float, text: str) -> float:
        if (height := self._sizes.get((width, text))) is None:
            room = QRectF(0, 0, width, 10_000)
            height = self._sizes[width, text] = self._metrics["small"].boundingRect(room, _WRAPPED, text).height()
        return height

    def wrapped(self, box: QRectF, text: str, colour: str = "") -> None:
        """In the small face, with as many of its words as fit."""
        line = " ".join(text.split())
        words = list(WORD.finditer(line))

        def cut(length: int) -> str:
            return line[: words[length - 1].end() if length else 0] + "…" * (length < len(words))

        def overflows(length: int) -> bool:
            return self.wrapped_height(box.width(), cut(length)) > box.height()

        if words and overflows(len(words)):
            text = cut(max(1, bisect_left(range(len(words)), True, key=overflows) - 1))
        self.painter.setFont(self._fonts["small"])
        self.painter.setPen(QColor(colour or self.shades.text))
        self.painter.drawText(box, _WRAPPED, text)

    def box(
        self, rect: QRectF, fill: str | QColor = "", edge: str = "", width: float = 1, *, dashed: bool = False
    ) -> None:
        """With round corners, and its edge inside it."""
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        self.painter.setPen(QPen(QColor(edge), width, style) if edge else QPen(Qt.PenStyle.NoPen))
        self.painter.setBrush(QBrush(QColor(fill)) if fill else QBrush())
        inset, radius = width / 2 if edge else 0, min(5, rect.height() / 4, rect.width() / 4)
        self.painter.drawRoundedRect(rect.adjusted(inset, inset, -inset, -inset), radius, radius)

    def fill(self, rect: QRectF, colour: str | QColor) -> None:
        self.painter.fillRect(rect.toRect(), QColor(colour))

    def hatch(self, rect: QRectF, colour: str | QColor) -> None:
        self.painter.fillRect(rect.toRect(), QBrush(QColor(colour), Qt.BrushStyle.BDiagPattern))

    def toned(self, row: QRectF, tone: Tone, text: str, face: Face = "small") -> None:
        """A sign and its words."""
        strong, _ = tone_colours(tone)
        self.icon(row, icon(TONE_ICONS[tone], strong))
        self.left(row, text, strong, face)

    def _write(self, row: QRectF, text: str, colour: str, face: Face, flags: int) -> float:
        width = self.width(text, face)
        if not text or row.width() < min(width, self.row):
            return 0
        if width > row.width() + 1:
            text, width = self._metrics[face].elidedText(text, _ELIDE, row.width()), row.width()
        self.painter.setFont(self._fonts[face])
        self.painter.setPen(_pen(colour or self.shades.text))
        self.painter.drawText(row, flags, text)
        return width
