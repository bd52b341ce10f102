"""The two live plots: the genetic algorithm by generation, and the cost of the whole plan by the second."""

import math
from collections.abc import Callable
from functools import partial
from statistics import median

import pyqtgraph
from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout, QWidget

from htcp_engine.search.run import Curve, Progress
from htcp_engine.text.translation import tr
from htcp_gui.widgets.plots import colour_plot, new_plot
from htcp_gui.widgets.theme import colours

_TURN_MS = 150
_LEAST_SPAN = 0.05
_LEGEND_ROOM = 0.3


class ProgressCurves(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._by_generation = new_plot(tr("Generation"), tr("Charge score"))
        self._by_second = new_plot(tr("Seconds"), tr("Points"))
        self._legends = [
            self._by_generation.addLegend(offset=(-8, -2), colCount=3),
            self._by_second.addLegend(offset=(-8, 2), colCount=3),
        ]
        self.best = self._by_generation.plot(name=tr("best"))
        self.mean = self._by_generation.plot(name=tr("mean"))
        self.resets = self._by_generation.plot(
            name=tr("fresh start"), pen=None, symbol="t1", symbolSize=7, symbolPen=None
        )
        self.cost = self._by_second.plot(name=tr("best so far"))
        self._current = self._by_second.plot(name=tr("being tried"))
        self._bound = self._by_second.plot(name=tr("none can be below"))
        for thick in (self.best, self.cost):
            thick.curve.setSegmentedLineMode("on")  # Qt is slow to stroke a long, thick path
        self._seen: list[Progress] = []
        self._stale: dict[QWidget, Callable[[], None]] = {}
        self._turns = QTimer(self, interval=_TURN_MS)
        self._turns.timeout.connect(self._draw_one)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self._by_generation, 2)
        layout.addWidget(self._by_second, 3)
        self._colour()

    def clear(self) -> None:
        self._seen, self._stale = [], {}
        self._by_generation.hide()  # a short search may have no time for generations
        for curve in (self.best, self.mean, self.resets, self.cost, self._current, self._bound):
            curve.setData([], [])

    def add(self, progress: Progress) -> None:
        if (run := progress.curve) and len(run.best) > 1:
            self._stale[self._by_generation] = partial(self._draw_generations, run)
        if progress.cost is not None:
            self._seen.append(progress)
            self._stale[self._by_second] = partial(self._draw_costs, progress.cost, progress.bound)
        if not self._turns.isActive():
            self._turns.start()

    def _draw_one(self) -> None:
        """The plots take turns: drawing both at every report would stall the window, and slow the search."""
        if self._stale:
            self._stale.pop(next(iter(self._stale)))()
        else:
            self._turns.stop()

    def _draw_generations(self, run: Curve) -> None:
        self._by_generation.show()
        self.best.setData(run.best)
        self.mean.setData(run.mean)
        resets = [generation for generation in run.resets if generation < len(run.mean)]
        self.resets.setData(resets, [run.mean[generation] for generation in resets])
        # A run that finds its best at once is flat, and the axis would magnify the rounding errors.
        low, high = min(run.mean), max(run.best)
        low = min(low, high - abs(high) * _LEAST_SPAN)
        low -= (high - low) * _LEGEND_ROOM
        self._by_generation.setRange(xRange=(0, len(run.best)), yRange=(low, high + (high - low) / 10))

    def _draw_costs(self, cost: float, bound: float | None) -> None:
        for curve, name in ((self.cost, "cost"), (self._current, "current"), (self._bound, "bound")):
            known = [step for step in self._seen if getattr(step, name) is not None]
            curve.setData([step.seconds for step in known], [getattr(step, name) for step in known])
        # The first costs are far above the rest, and would flatten the part that is worth watching.
        settled = self._seen[len(self._seen) // 10 :]
        top = max(settled[0].cost or 0, median(step.current or 0 for step in settled))
        bottom = min(cost, max(bound or cost, 2 * cost - top))
        margin = max(top - bottom, bottom * 0.02 + 1e-9) / 6
        seconds = math.ceil(self._seen[-1].seconds) or 1
        self._by_second.setRange(xRange=(0, seconds), yRange=(bottom - margin, top + 2 * margin))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._colour()

    def _colour(self) -> None:
        shades = colours()
        for plot, legend in zip((self._by_generation, self._by_second), self._legends, strict=True):
            colour_plot(plot)
            legend.setLabelTextColor(shades.text)
            legend.setBrush(shades.surface)
            for _, name in legend.items:
                name.setText(name.text)
        for curve in (self.best, self.cost):
            curve.setPen(pyqtgraph.mkPen(shades.accent, width=2))
        for curve in (self.mean, self._current):
            curve.setPen(pyqtgraph.mkPen(shades.muted))
        self._bound.setPen(pyqtgraph.mkPen(shades.good, style=Qt.PenStyle.DashLine))
        self.resets.setSymbolBrush(shades.warning)
