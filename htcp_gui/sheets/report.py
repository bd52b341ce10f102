"""A titled document of paragraphs, headed tables and pictures, on the same pages as the load sheets."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from htcp_gui.sheets.marks import Block, Drawing, Style, stack, text
from htcp_gui.sheets.page import Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import Columns, Entry


@dataclass(frozen=True)
class Table:
    heading: str
    columns: Sequence[str]  # none, for a list of labels and values
    rows: Sequence[Sequence[str]]
    right: Collection[int] = ()  # the columns that hold figures


@dataclass(frozen=True)
class Picture:
    heading: str
    image: QImage


@dataclass(frozen=True)
class Paper:
    title: str
    parts: Sequence[str | Table | Picture]
    subtitle: str = ""
    landscape: bool = False


def paper_pages(paper: Paper, size: str) -> list[Page]:
    format = Format(size, paper.landscape)
    head = title_block(paper.title, paper.subtitle, format.width)
    return flow(format, paper.title, head, [_section(part, format) for part in paper.parts])


def _section(part: str | Table | Picture, format: Format) -> Section:
    if isinstance(part, str):
        return Section([text(part, Style(11), 0, format.width, top=8)])
    heading = text(part.heading, Style(13, bold=True), 0, format.width, top=12)
    if isinstance(part, Picture):
        return Section([_picture(part.image, format)], heading)
    entries = [Entry(row) for row in part.rows]
    for size in (11, 10, 9):
        columns = Columns(part.columns, entries, format.width, size, part.right, bold=() if part.columns else (0,))
        if not columns.crowded:
            break
    rows = [columns.row(entry) for entry in entries] or [text("None.", Style(size), 0, format.width, top=4)]
    return Section(rows, stack(heading, columns.head()))


def _picture(image: QImage, format: Format) -> Block:
    def draw(painter: QPainter, rect: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(rect, image)

    scale = min(format.width / max(1, image.width()), format.height * 0.7 / max(1, image.height()))
    width, height = image.width() * scale, image.height() * scale
    return Block(height + 4, (Drawing(0, 4, width, height, draw),))
