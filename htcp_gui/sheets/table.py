"""A table on paper. Columns take the width that their text needs; what is still too long wraps."""

from bisect import bisect_right
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from htcp_gui.sheets.marks import Align, Block, Frame, TextStyle, side_by_side, stack, text
from htcp_gui.widgets.plain_text import WORD

_GUTTER = 9
_TICK = 14
_MEASURED = 8  # of a column's longest texts


@dataclass(frozen=True)
class TableRow:
    cells: Sequence[str]
    remarks: Sequence[tuple[str, bool]] = ()  # lines under the cells, each with whether it is bold


class TableLayout:
    def __init__(
        self,
        headings: Sequence[str],
        entries: Sequence[TableRow],
        width: float,
        size: int,
        right: Collection[int] = (),
        bold: Collection[int] = (),
        ticks: bool = False,
    ) -> None:
        self._headings, self._width, self._ticks = headings, width, ticks
        self._small = min(size, max(10, size - 2))
        self._left = _TICK + _GUTTER if ticks else 0
        count = len(headings) or max((len(entry.cells) for entry in entries), default=1)
        self._styles = [TextStyle(size, bold=index in bold) for index in range(count)]
        self._aligns: list[Align] = ["right" if index in right else "left" for index in range(count)]
        needs = [self._need(index, entries) for index in range(count)]
        self._gutter = min(_GUTTER, size)
        room = width - self._left - self._gutter * (count - 1)
        self.crowded = sum(needs) > room
        words = [min(self._longest_word(index, entries), room / 4) if self.crowded else 0 for index in range(count)]
        self.splits_words = sum(words) > room
        self._widths = _shared_out(needs, [0] * count if self.splits_words else words, room, evenly=bool(headings))

    def head(self) -> Block:
        if not self._headings:
            return Block()
        styles = [TextStyle(self._small, bold=True)] * len(self._headings)
        return stack(self._cells(self._headings, styles), Block(3, (Frame(0, 3, self._width, 0, 1.4),)))

    def row(self, entry: TableRow) -> Block:
        cells = self._cells(entry.cells, self._styles)
        if self._ticks:
            cells = replace(cells, marks=(*cells.marks, Frame(1, 4, _TICK, _TICK, 1.2)))
        room = self._width - self._left
        remarks = (text(words, TextStyle(self._small, bold), self._left, room) for words, bold in entry.remarks)
        return stack(cells, *remarks, Block(3, (Frame(0, 3, self._width, 0, 0.5),)))

    def _cells(self, cells: Sequence[str], styles: Sequence[TextStyle]) -> Block:
        blocks, x = [Block(4 + styles[0].height)], float(self._left)
        for words, style, width, align in zip(cells, styles, self._widths, self._aligns, strict=False):
            blocks.append(text(words, style, x, width, align, top=4))
            x += width + self._gutter
        return side_by_side(blocks)

    def _need(self, index: int, entries: Sequence[TableRow]) -> float:
        texts = sorted({entry.cells[index] for entry in entries if index < len(entry.cells)}, key=_length, reverse=True)
        heading = TextStyle(self._small, bold=True).width(self._headings[index]) if self._headings else 0
        return 1 + max([heading, *map(self._styles[index].width, texts[:_MEASURED])])

    def _longest_word(self, index: int, entries: Sequence[TableRow]) -> float:
        cells = {entry.cells[index] for entry in entries if index < len(entry.cells)}
        words = sorted({word for cell in cells for word in WORD.findall(cell)}, key=_length, reverse=True)
        heading = WORD.findall(self._headings[index]) if self._headings else ()
        widths = (
            *map(TextStyle(self._small, bold=True).width, heading),
            *map(self._styles[index].width, words[:_MEASURED]),
        )
        return 1 + max(widths, default=0)


def _length(words: str) -> tuple[int, str]:
    return len(words.encode("utf-8", "replace")), words


def _shared_out(needs: Sequence[float], least: Sequence[float], room: float, evenly: bool) -> list[float]:
    """Where room is short, the widest columns give way, so that figures don't wrap. None goes below its `least`."""
    spare = room - sum(needs)
    if spare >= 0:
        return [need + spare / len(needs) for need in needs] if evenly else [*needs[:-1], needs[-1] + spare]

    def widths(limit: int) -> list[float]:
        return [min(need, max(floor, limit)) for need, floor in zip(needs, least, strict=True)]

    return widths(max(0, bisect_right(range(int(room) + 1), room, key=lambda limit: sum(widths(limit))) - 1))
