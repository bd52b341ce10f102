"""A chapter of the report on the screen: its table, its charts and its note."""

from PySide6.QtCore import QEvent, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QScrollArea, QToolTip, QVBoxLayout, QWidget

from htcp_gui.report.chart import BarChart, Inks, Plot
from htcp_gui.report.content import Chapter
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours

_PAD = 10
_ACROSS = 3
_MOST_ROWS = 8


class ChartView(QWidget):
    def __init__(self, chart: BarChart) -> None:
        super().__init__()
        self.chart = chart
        self.setAccessibleName(f"{chart.title}: {chart.headline}")
        self.setAccessibleDescription("\n".join(bar.says for bar in chart.bars))
        line = self.fontMetrics().height()
        self.setMinimumSize(14 * line, 11 * line)
        self.setMaximumHeight(22 * line)

    def paintEvent(self, event: QPaintEvent) -> None:
        shades = colours()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(shades.line))
            painter.setBrush(QColor(shades.surface))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            self._plot().paint(painter, Inks(shades.text, shades.muted, shades.line, shades.accent))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            bar = self._plot().bar_at(event.x())
            QToolTip.showText(event.globalPos(), tip(bar.says if bar else ""), self)
            return True
        return super().event(event)

    def _plot(self) -> Plot:
        rect = QRectF(self.rect()).adjusted(_PAD, _PAD / 2, -_PAD, -_PAD / 2)
        return Plot(self.chart, rect, self.font(), self.fontInfo().pixelSize())


class ChapterView(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.chapter = Chapter("")
        self.setFrameShape(QFrame.Shape.NoFrame)

    def show_chapter(self, chapter: Chapter) -> None:
        self.chapter = chapter
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(0, 0, 0, 0)
        note = label(chapter.note, wrap=True, muted=chapter.table is not None)
        if table := chapter.table:
            listing = Listing(table.columns, table.right, stretch=0)
            listing.setAccessibleName(table.heading)
            for row in table.rows:
                listing.add(*row)
            if chapter.charts:
                listing.fit_height(_MOST_ROWS)
            grid = QGridLayout()
            across = 2 if len(chapter.charts) == 4 else _ACROSS
            for index, chart in enumerate(chapter.charts):
                grid.addWidget(ChartView(chart), *divmod(index, across))
            column.addLayout(grid, 100 if chapter.charts else 0)
            column.addWidget(listing, 0 if chapter.charts else 1000)
            column.addWidget(note)
            column.addStretch(1)
        else:
            note.setAlignment(Qt.AlignmentFlag.AlignCenter)
            column.addWidget(note)
        self.setWidget(page)
        for behind in (page, self.viewport()):
            behind.setAutoFillBackground(False)
