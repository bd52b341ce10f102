"""The small plot beside a finding."""

import html
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pyqtgraph
from PySide6.QtCore import Qt

from htcp_engine.project.learning.defects import AWAY_C, PassRate, RecipeFinding
from htcp_engine.project.learning.times import TimeFinding
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units
from htcp_gui.widgets.long_names import shortened
from htcp_gui.widgets.theme import colours


def clear(plot: Any) -> None:
    plot.clear()
    plot.addLegend(offset=(8, 2), labelTextColor=colours().text, colCount=3)
    plot.getAxis("bottom").setTicks(None)


def plot_recipe(plot: Any, finding: RecipeFinding, units: Units) -> None:
    away = [units.shown("degrees", one) for one in finding.bands]
    _label(plot, tr("Set point below or above its own temperature ({unit})", unit=units.symbol("degrees")))
    top = _failures(plot, away, list(finding.bands.values()))
    if finding.mismatch_factor and finding.trend:
        celsius = np.linspace(min(finding.bands), max(finding.bands))
        failing = 100 * (finding.trend.intercept + finding.trend.slope.value * (celsius / AWAY_C) ** 2).clip(0, 1)
        plot.plot(celsius * units.shown("degrees", 1), failing, pen=_pen(colours().accent), name=tr("Fitted"))
    reach = 1.1 * max(*map(abs, away), 5)
    plot.setRange(xRange=(-reach, reach), yRange=(0, top), padding=0.02)


def plot_furnaces(plot: Any, furnaces: Mapping[str, PassRate]) -> None:
    _label(plot, tr("Furnace"))
    top = _failures(plot, range(len(furnaces)), list(furnaces.values()))
    plot.getAxis("bottom").setTicks([list(enumerate(map(shortened, furnaces)))])
    plot.setRange(xRange=(-0.5, len(furnaces) - 0.5), yRange=(0, top), padding=0.02)


def plot_time(plot: Any, finding: TimeFinding, units: Units) -> None:
    heating = finding.key == "heating_c_per_h"
    x, hours = np.array(finding.points, np.float64).T
    scale = units.shown("degrees", 1) if heating else 1
    if heating:
        _label(plot, tr("Rise in temperature ({unit})", unit=units.symbol("degrees")), tr("Hours to temperature"))
    else:
        _label(plot, tr("Timed charges, the latest last"), tr("Hours from out to in"))
    _points(plot, x * scale, hours, tr("Charges"))
    ends, top = np.array([0, 1.05 * x.max()]), hours.max()
    for value, before, name, pen in (
        (finding.setting, 0.0, tr("Setting"), _pen(colours().muted, Qt.PenStyle.DashLine)),
        (finding.measured and finding.measured.value, finding.before_heating_h, tr("Measured"), _pen(colours().accent)),
    ):
        if value is not None:
            line = before + ends / value if heating else np.full(2, value)
            plot.plot(ends * scale, line, pen=pen, name=name)
            top = max(top, line[1])
    plot.setRange(xRange=ends * scale, yRange=(0, 1.25 * top or 1), padding=0.02)


def _failures(plot: Any, x: Sequence[float], rates: Sequence[PassRate]) -> float:
    """Gives the top of the scale, with room for the legend."""
    failing = np.array([100 * (1 - rate.share) for rate in rates])
    above = np.array([100 * (one.share - one.interval.low) if one.interval else 0 for one in rates])
    below = np.array([100 * (one.interval.high - one.share) if one.interval else 0 for one in rates])
    plot.addItem(pyqtgraph.ErrorBarItem(x=np.array(x), y=failing, top=above, bottom=below, pen=_pen(colours().muted)))
    _points(plot, x, failing, tr("Recorded, with 95 % interval"))
    return max(1.0, 1.25 * float((failing + above).max()))


def _points(plot: Any, x: Any, y: Any, name: str) -> None:
    plot.plot(
        list(x), list(y), pen=None, symbol="o", symbolSize=7, symbolPen=None, symbolBrush=colours().text, name=name
    )


def _label(plot: Any, bottom: str, left: str = "") -> None:
    plot.setLabel("bottom", html.escape(bottom))
    plot.setLabel("left", html.escape(left or tr("Pieces that failed (%)")))


def _pen(colour: str, style: Qt.PenStyle = Qt.PenStyle.SolidLine) -> Any:
    return pyqtgraph.mkPen(colour, width=2, style=style)
