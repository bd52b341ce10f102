"""Flows blocks on to pages, each with the same head, and a foot with the name, print time and page x of y."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime

from PySide6.QtGui import QFontDatabase, QFontMetricsF, QPageLayout, QPageSize, QPainter

from htcp_engine.errors import InputError
from htcp_engine.text.language import Language, current_language, in_language
from htcp_engine.text.translation import tr
from htcp_engine.text.units import full_day
from htcp_gui.sheets.marks import NOTHING, Block, Frame, TextStyle, Words, shortened, side_by_side, stack, text

PAPERS = {"A4": QPageSize.PageSizeId.A4, "Letter": QPageSize.PageSizeId.Letter}

_MARGIN = 36  # half an inch: clear of what an office printer can't reach
_FOOT = TextStyle(10)
_FOOT_ROOM = 20
_CONTINUED = TextStyle(12, bold=True)
CONTINUED_ROOM = 3 + _CONTINUED.height


@dataclass(frozen=True)
class Format:
    paper: str
    landscape: bool = False

    @property
    def page_size(self) -> QPageSize:
        return QPageSize(PAPERS[self.paper])

    @property
    def orientation(self) -> QPageLayout.Orientation:
        return QPageLayout.Orientation.Landscape if self.landscape else QPageLayout.Orientation.Portrait

    @property
    def size(self) -> tuple[int, int]:
        points = self.page_size.sizePoints()
        return (points.height(), points.width()) if self.landscape else (points.width(), points.height())

    @property
    def width(self) -> float:
        """Between the margins."""
        return self.size[0] - 2 * _MARGIN

    @property
    def height(self) -> float:
        """From the top margin to the foot."""
        return self.size[1] - 2 * _MARGIN - _FOOT_ROOM


@dataclass(frozen=True)
class Section:
    """Its `head` goes above its first block, and again on each page that it runs on to."""

    blocks: Sequence[Block]
    head: Block = NOTHING
    carried: Block = NOTHING  # goes above the head on a new page only
    to_come: Callable[[int], str] | None = None  # says, of so many blocks, what is on the next page


@dataclass(frozen=True)
class Page:
    format: Format
    blocks: tuple[Block, ...]
    name: str
    number: int
    of: int
    language: Language  # for the foot and the drawings, which are worded when they are painted

    def paint(self, painter: QPainter, now: datetime) -> None:
        """The painter's unit is a point, and its origin the paper's corner."""
        painter.save()
        painter.translate(_MARGIN, _MARGIN)
        gap = Block(self.format.height - sum(block.height for block in self.blocks))
        with in_language(self.language):
            for block in (*self.blocks, gap, self._foot(now)):
                for mark in block.marks:
                    mark.paint(painter)
                painter.translate(0, block.height)
        painter.restore()

    def _foot(self, now: datetime) -> Block:
        width, bold = self.format.width, TextStyle(_FOOT.size, bold=True)
        printed = tr("Printed {day} {time:time}", day=full_day(now), time=now)
        page = tr("Page {page} of {pages}", page=self.number, pages=self.of)
        right = width - max(95, bold.width(page) + 12)
        name = text(shortened(self.name, bold, right - _FOOT.width(printed) - 12), bold, 0, width, top=8)
        stamps = text(printed, _FOOT, 0, right, "right", 8), text(page, bold, 0, width, "right", 8)
        return side_by_side((Block(0, (Frame(0, 5, width, 0),)), name, *stamps))


def title_block(title: str, subtitle: str, width: float, size: int = 22) -> Block:
    large, small = TextStyle(size, bold=True), TextStyle(round(size * 0.6), bold=True)
    lines = (
        text(shortened(words, style, width), style, 0, width) for words, style in ((title, large), (subtitle, small))
    )
    return stack(*lines, Block(6))


def flow(format: Format, name: str, head: Block, sections: Iterable[Section]) -> list[Page]:
    """No block is split unless it is taller than a whole page, and nothing is shrunk or left out."""
    pages: list[list[Block]] = [[head]]
    whole = room = format.height - head.height
    sections = [section for section in sections if section.blocks]
    for section in sections:
        lead = section.head
        for done, block in enumerate(section.blocks):
            left = len(section.blocks) - done
            # Any page but the last must have room to say that it is not the last.
            spare = 0 if left == 1 and section is sections[-1] else CONTINUED_ROOM
            while block.marks or block.height:
                fits = lead.height + block.height <= room - spare
                too_tall = section.carried.height + section.head.height + block.height > whole - spare
                if not fits and room < whole and (not too_tall or room < whole / 3):
                    pages[-1].append(_continued(format, section.to_come(left) if section.to_come else ""))
                    pages.append([head])
                    room, lead = whole, stack(section.carried, section.head)
                    continue
                part, block = (block, Block()) if fits else block.cut(room - lead.height - CONTINUED_ROOM)
                pages[-1] += (lead, part)
                room, lead = room - lead.height - part.height, Block()
    return [
        Page(format, tuple(blocks), name, number, len(pages), current_language())
        for number, blocks in enumerate(pages, 1)
    ]


def _continued(format: Format, what: str) -> Block:
    """Without it, a list that ends on this page would look complete."""
    words = tr("Continued on the next page: {what}", what=what) if what else tr("Continued on the next page")
    return text(words, _CONTINUED, 0, format.width, "right", top=3)


def require_fonts() -> None:
    """Without any, Qt would make empty pages and say nothing."""
    if not QFontDatabase.families() or not QFontMetricsF(_FOOT.font()).inFontUcs4(ord("A")):
        raise InputError(tr("Nothing can be printed: this computer has no fonts. Install one, such as Arial."))


def missing_letters(pages: Iterable[Page]) -> str:
    """Those that no font on this computer can draw."""
    marks = (mark for page in pages for block in page.blocks for mark in block.marks)
    letters = set().union(*(mark.text for mark in marks if isinstance(mark, Words) and not mark.text.isascii()))
    metrics = QFontMetricsF(_FOOT.font())
    return "".join(sorted(x for x in letters if x.isprintable() and not metrics.inFontUcs4(ord(x))))
