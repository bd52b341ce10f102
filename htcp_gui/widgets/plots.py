"""pyqtgraph in the application's colours. It is slow to import: do so only when a plot is needed."""

from typing import Any

import pyqtgraph

from htcp_engine.text.units import marked
from htcp_gui.widgets.theme import colours


class _Axis(pyqtgraph.AxisItem):  # type: ignore[misc]
    """With the region's decimal mark."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [marked(text) for text in super().tickStrings(values, scale, spacing)]


def new_plot(bottom: str, left: str) -> Any:
    """A PlotWidget that only shows: no dragging, no menu. Labels are HTML, so escape users' text."""
    pyqtgraph.setConfigOption("antialias", True)
    axes = {side: _Axis(side) for side in ("bottom", "left")}
    plot = pyqtgraph.PlotWidget(axisItems=axes)
    plot.setMenuEnabled(False)
    menu = plot.getPlotItem().ctrlMenu  # pyqtgraph gives it no parent, so it would outlive the plot
    menu.setParent(plot, menu.windowFlags())
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.showGrid(y=True, alpha=0.15)
    for side, text in (("bottom", bottom), ("left", left)):
        plot.getAxis(side).enableAutoSIPrefix(False)
        plot.getAxis(side).setStyle(maxTickLevel=1)
        plot.setLabel(side, text)
    colour_plot(plot)
    return plot


def colour_plot(plot: Any) -> None:
    plot.setBackground(colours().surface)
    for side in ("bottom", "left"):
        plot.getAxis(side).setPen(colours().muted)
        plot.getAxis(side).setTextPen(colours().muted)
