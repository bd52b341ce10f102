"""What a page is made of. Everything is black on white, measured in points, and plain text."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal
from unicodedata import bidirectional, normalize

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPen, QTextLayout, QTextOption

from htcp_gui.core.language import CHINESE_FONTS

Align = Literal["left", "right", "centre"]
Draw = Callable[[QPainter, QRectF], None]

_FAMILIES = ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans", *CHINESE_FONTS]
_LEADING = 1.22
_LINE_BREAK = re.compile(r"\r\n|[\n\r\v\f\x85\u2028\u2029]")
# Control characters have no glyph, and those that turn the writing's direction would reorder what follows them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066\u2067\ud800-\udfff]")
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=(?:h|min|kg|lb|mm|°[CF]|[AP]M)\b)")  # no line ends there
_ISOLATE, _END_ISOLATE = "\u2068", "\u2069"


@dataclass(frozen=True)
class TextStyle:
    size: int
    bold: bool = False
    white: bool = False

    @property
    def height(self) -> float:
        return self.size * _LEADING

    def font(self) -> QFont:
        """Sized in the painter's own units and not hinted, so that it measures the same on screen and on paper."""
        font = QFont(_FAMILIES)
        font.setPixelSize(self.size)
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        # No optional ligatures, so that a PDF can be searched for "fitting". Arabic letters still join.
        font.setFeature(QFont.Tag("liga"), 0)
        return font

    def width(self, text: str) -> float:
        metrics = QFontMetricsF(self.font())
        return max(metrics.horizontalAdvance(line) for line in _paragraphs(text))


@dataclass(frozen=True, slots=True)
class Mark:
    x: float
    y: float
    width: float
    height: float

    @property
    def rect(self) -> QRectF:
        return QRectF(self.x, self.y, self.width, self.height)

    def paint(self, painter: QPainter) -> None:
        raise NotImplementedError


@dataclass(frozen=True, slots=True)
class Words(Mark):
    """One line of text."""

    text: str
    style: TextStyle

    def paint(self, painter: QPainter) -> None:
        painter.setFont(self.style.font())
        painter.setPen(Qt.GlobalColor.white if self.style.white else Qt.GlobalColor.black)
        painter.drawText(QPointF(self.x, self.y + self.style.size * 0.95), self.text)


@dataclass(frozen=True, slots=True)
class Frame(Mark):
    """With no height, a rule."""

    weight: float = 0.6

    def paint(self, painter: QPainter) -> None:
        painter.setPen(QPen(Qt.GlobalColor.black, self.weight, j=Qt.PenJoinStyle.MiterJoin))
        if self.height:
            painter.drawRect(self.rect)
        else:
            painter.drawLine(self.rect.topLeft(), self.rect.topRight())


@dataclass(frozen=True, slots=True)
class SolidBar(Mark):
    def paint(self, painter: QPainter) -> None:
        painter.fillRect(self.rect, Qt.GlobalColor.black)


@dataclass(frozen=True, slots=True)
class Drawing(Mark):
    draw: Draw

    def paint(self, painter: QPainter) -> None:
        painter.setFont(TextStyle(10).font())
        self.draw(painter, self.rect)


@dataclass(frozen=True)
class Block:
    """Marks that stay together on a page. Their y counts from the block's top."""

    height: float = 0
    marks: tuple[Mark, ...] = ()

    def cut(self, room: float) -> tuple["Block", "Block"]:
        """Between two lines of text, for a block that is taller than a page."""
        rest = [mark for mark in self.marks if mark.y + mark.height > room and mark.height <= room]
        top = min((mark.y for mark in rest), default=self.height)
        first = tuple(mark for mark in self.marks if mark.y + mark.height <= room)
        if not top:
            return self, Block()
        return Block(room, first), Block(self.height - top, tuple(replace(mark, y=mark.y - top) for mark in rest))


NOTHING = Block()


def stack(*blocks: Block) -> Block:
    marks: list[Mark] = []
    top = 0.0
    for block in blocks:
        marks += (replace(mark, y=mark.y + top) for mark in block.marks) if top else block.marks
        top += block.height
    return Block(top, tuple(marks))


def side_by_side(blocks: Iterable[Block]) -> Block:
    blocks = tuple(blocks)
    return Block(max(block.height for block in blocks), tuple(mark for block in blocks for mark in block.marks))


def text(words: str, style: TextStyle, x: float, width: float, align: Align = "left", top: float = 0) -> Block:
    """Wrapped between words, or inside one that is too long."""
    slack = {"left": 0, "centre": 0.5, "right": 1}[align]
    marks = tuple(
        Words(x + (width - taken) * slack, top + row * style.height, taken, style.height, line, style)
        for row, (line, taken) in enumerate(_wrapped(words, style, width))
    )
    return Block(top + len(marks) * style.height, marks)


def isolated(words: str) -> str:
    """For a user's words within a line of ours. Arabic or Hebrew would draw the figures beside it into its order."""
    if not any(bidirectional(letter) in ("R", "AL") for letter in words):
        return words
    lines = _LINE_BREAK.split(words.replace(_ISOLATE, "").replace(_END_ISOLATE, ""))
    return "\n".join(f"{_ISOLATE}{line}{_END_ISOLATE}" for line in lines)


def shortened(words: str, style: TextStyle, width: float) -> str:
    """On one line, for the head and foot that every page repeats."""
    return QFontMetricsF(style.font()).elidedText(" ".join(_paragraphs(words)), Qt.TextElideMode.ElideRight, width - 1)


def fitted(words: str, style: TextStyle, width: float, least: int) -> TextStyle:
    """The largest size, down to `least`, at which the words need no wrapping."""
    size = int(style.size * (width - 1) / max(1, style.width(words)))
    return replace(style, size=max(min(least, style.size), min(style.size, size)))


def _paragraphs(words: str) -> list[str]:
    return [_UNPRINTABLE.sub(" ", line) for line in _LINE_BREAK.split(normalize("NFC", words))]


def _wrapped(words: str, style: TextStyle, width: float) -> Iterable[tuple[str, float]]:
    if not words:
        return
    font = style.font()
    metrics = QFontMetricsF(font)
    for paragraph in _paragraphs(words):
        if (taken := metrics.horizontalAdvance(paragraph)) <= width:
            yield paragraph, taken
            continue
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout = QTextLayout(_BEFORE_UNIT.sub("\xa0", paragraph), font)
        layout.setTextOption(option)
        layout.beginLayout()
        units = paragraph.encode("utf-16-le")  # Qt counts in these
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            start, end = line.textStart(), line.textStart() + line.textLength()
            before, part = units[: 2 * start].decode("utf-16-le"), units[2 * start : 2 * end].decode("utf-16-le")
            still_open = before.rfind(_ISOLATE) > before.rfind(_END_ISOLATE)
            yield (_ISOLATE if still_open else "") + part.rstrip(), line.naturalTextWidth()
        layout.endLayout()
