"""A titled document of paragraphs, headed tables and drawings, on the same pages as the load sheets."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from htcp_engine.text.translation import tr
from htcp_gui.sheets.marks import Block, Draw, Drawing, TextStyle, stack, text
from htcp_gui.sheets.page import Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import TableLayout, TableRow

_DRAWING_HEIGHT = 150
_GAP = 24
_SMALL = 9  # points. Type gets smaller still only to keep long words whole, as German has them.


@dataclass(frozen=True)
class ReportTable:
    heading: str
    columns: Sequence[str]  # none, for a list of labels and values
    rows: Sequence[Sequence[str]]
    right: Collection[int] = ()  # the columns that hold figures


@dataclass(frozen=True)
class Drawings:
    """Two to a row."""

    draws: Sequence[Draw]


Part = str | ReportTable | Drawings


@dataclass(frozen=True)
class Paper:
    title: str
    parts: Sequence[Part]
    subtitle: str = ""
    landscape: bool = False


def paper_pages(paper: Paper, size: str) -> list[Page]:
    format = Format(size, paper.landscape)
    head = title_block(paper.title, paper.subtitle, format.width)
    return flow(format, paper.title, head, [_section(part, format) for part in paper.parts])


def _section(part: Part, format: Format) -> Section:
    if isinstance(part, str):
        return Section([text(part, TextStyle(11), 0, format.width, top=8)])
    if isinstance(part, Drawings):
        return Section([_row_of(part.draws[first : first + 2], format) for first in range(0, len(part.draws), 2)])
    heading = text(part.heading, TextStyle(13, bold=True), 0, format.width, top=12)
    entries = [TableRow(row) for row in part.rows]
    for size in (11, 10, 9, 8, 7):
        columns = TableLayout(part.columns, entries, format.width, size, part.right, bold=() if part.columns else (0,))
        if not (columns.crowded if size > _SMALL else columns.splits_words):
            break
    rows = [columns.row(entry) for entry in entries] or [text(tr("None."), TextStyle(size), 0, format.width, top=4)]
    if sum(row.height for row in rows) < format.height / 4:  # too short to be worth splitting
        rows = [stack(*rows)]
    return Section(rows, stack(heading, columns.head()))


def _row_of(draws: Sequence[Draw], format: Format) -> Block:
    each = (format.width - _GAP) / 2
    drawings = (Drawing(index * (each + _GAP), 10, each, _DRAWING_HEIGHT, draw) for index, draw in enumerate(draws))
    return Block(_DRAWING_HEIGHT + 10, tuple(drawings))
