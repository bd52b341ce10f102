"""The report for the printer."""

from collections.abc import Iterable, Iterator
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from htcp_gui.report.chart import BarChart, Inks, Plot
from htcp_gui.report.content import Chapter
from htcp_gui.sheets.report import Drawings, Paper, Part

_TYPE_SIZE = 9


def report_paper(title: str, subtitle: str, chapters: Iterable[Chapter]) -> Paper:
    return Paper(title, [part for chapter in chapters for part in _parts(chapter)], subtitle)


def _parts(chapter: Chapter) -> Iterator[Part]:
    if chapter.table:
        yield from chapter.on_paper or (chapter.table,)
    yield chapter.note
    yield Drawings([partial(_draw, chart) for chart in chapter.charts])


def _draw(chart: BarChart, painter: QPainter, rect: QRectF) -> None:
    Plot(chart, rect, painter.font(), _TYPE_SIZE).paint(painter, Inks())
