"""Shows a chart: its curves, and the findings for each line."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QWidget

from htcp_engine.model.chart import Chart, Judgement
from htcp_engine.project.reports.chart_findings import Check, checks
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units
from htcp_gui.widgets.ink import TONE_ICONS, Tone, tone_colours
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.recorder_chart import paint_chart
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, icon

_TONES: dict[Judgement, Tone] = {"kept": "good", "not_kept": "bad", "not_judged": "warning"}
_MOST_ROWS = 3


class Curves(QWidget):
    def __init__(self, units: Units) -> None:
        super().__init__()
        self._units, self._line, self._soak_only = units, "", False
        self._chart: Chart | None = None
        self.setAccessibleName(tr("The recorded temperatures over the planned cycle"))
        self.setMinimumSize(self.fontMetrics().height() * 20, self.fontMetrics().height() * 10)

    def show_chart(self, chart: Chart | None, line: str, soak_only: bool) -> None:
        self._chart, self._line, self._soak_only = chart, line, soak_only
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), self.palette().base())
            if self._chart:
                room, ink = QRectF(self.rect()).adjusted(2, 6, -6, -2), QColor(colours().text)
                size = self.fontInfo().pixelSize()
                paint_chart(
                    painter, room, self._chart, self._units, ink, line=self._line, size=size, soak_only=self._soak_only
                )


class Findings(Listing):
    """A row for each line. Each cell has the result and what was found, over what was specified."""

    def __init__(self, units: Units) -> None:
        soak, band = trc("time at temperature", "Soak"), trc("of temperatures", "Band")
        super().__init__((tr("Order"), soak, band, tr("Heating rate")))
        self._units = units
        self.setAccessibleName(tr("Findings"))
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + 6)
        for column in (1, 2):
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)

    @property
    def line(self) -> str:
        item = self.item(self.currentRow(), 0)
        return item.text() if item else ""

    def show_chart(self, chart: Chart | None) -> None:
        """What was not kept comes first."""
        chosen = self.line
        self.setRowCount(0)
        findings = sorted(
            chart.findings if chart else (),
            key=lambda one: ("not_kept" not in one.judgements, "not_judged" not in one.judgements),
        )
        for finding in findings:
            items = self.add(finding.id, "", "", "")
            for item, check in zip(items[1:], checks(finding, self._units), strict=True):
                item.setText(_in_two_lines(check))
                item.setToolTip(tip(item.text()))
                if tone := _TONES.get(check.judgement):
                    item.setIcon(icon(TONE_ICONS[tone], tone_colours(tone)[0]))
        self.selectRow(next((row for row, finding in enumerate(findings) if finding.id == chosen), 0))
        self.fit_height(_MOST_ROWS)
        self.setVisible(bool(findings))


def _in_two_lines(check: Check) -> str:
    found, asked = check.actual, check.result
    if check.specified:
        found = tr("{result}: {actual}", result=check.result, actual=check.actual) if check.actual else check.result
        asked = tr("Specified: {specified}", specified=check.specified)
    return f"{found}\N{LINE SEPARATOR}\N{EN SPACE}{asked}"
