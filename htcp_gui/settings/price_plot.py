"""A week of a tariff's prices, as a curve of steps."""

from datetime import datetime, time

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from htcp_engine.model.clock import days_later, on_clock
from htcp_engine.model.settings import Tariff
from htcp_engine.rules.prices import Prices
from htcp_engine.rules.routes import HOUR
from htcp_engine.text.translation import tr
from htcp_engine.text.units import dated, day, number
from htcp_gui.widgets.ink import faded
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours

_DAYS = 7


class PricePlot(QWidget):
    def __init__(self) -> None:
        from htcp_gui.widgets.plots import new_plot

        super().__init__()
        self.caption, self._plot = label(muted=True, wrap=True), new_plot("", "")
        self._plot.setMinimumHeight(5 * self.fontMetrics().height())
        self._plot.setAccessibleName(tr("The prices of a week"))
        self._plot.showGrid(x=True, y=True, alpha=0.15)
        self._plot.getAxis("left").tickStrings = lambda values, *_: [number(value, 4) for value in values]
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self._plot.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        layout.addWidget(self._plot, 1)
        layout.addWidget(self.caption)

    def show_tariff(self, tariff: Tariff | None, zone: str | None, now: datetime) -> None:
        """From today. Where the dated prices all lie in other weeks, the week in which they end."""
        self._plot.clear()
        for side in ("left", "bottom"):
            self._plot.getAxis(side).setStyle(showValues=tariff is not None)
        if tariff is None:
            self.caption.setText(tr("The prices are drawn here once they are filled in."))
            return
        first = now
        if tariff.prices and not any(one.end > now and one.begin < days_later(now, _DAYS - 1) for one in tariff.prices):
            first = max(min(one.begin for one in tariff.prices), max(one.begin for one in tariff.prices) - 144 * HOUR)
        begin = on_clock(datetime.combine(first.date(), time()), zone)
        days = [days_later(begin, count) for count in range(_DAYS + 1)]
        spans = Prices(tariff, zone).spans(begin, days[-1])
        hours = [(moment - begin) / HOUR for span in spans for moment in span[:2]]
        prices = [span.price for span in spans for _ in span[:2]]
        pen = {"color": QColor(colours().accent), "width": 1.5}
        self._plot.plot(hours, prices, pen=pen, fillLevel=0, brush=faded(colours().accent, 0.15))
        self._plot.getAxis("bottom").setTicks([[((one - begin) / HOUR, day(one)) for one in days[:-1]]])
        self._plot.setRange(xRange=(-6, hours[-1]), yRange=(min(0, *prices), 1.1 * max(0, *prices) or 1), padding=0.02)
        if min(prices) == max(prices):
            self.caption.setText(tr("A kWh costs {price}.", price=number(prices[0], 4)))
            return
        self.caption.setText(
            tr(
                "A kWh costs from {low} to {high} in the week from {day}.",
                low=number(min(prices), 4),
                high=number(max(prices), 4),
                day=dated(begin.date()),
            )
        )
