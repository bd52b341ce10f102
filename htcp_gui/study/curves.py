"""Fitness by generation on one set, averaged over the runs: the best so far, and the population's mean."""

import pyqtgraph
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QWidget

from htcp_engine.search.study.findings import StudiedSet, StudyHeading, StudyTable
from htcp_engine.text.translation import tr
from htcp_gui.widgets.plots import new_plot
from htcp_gui.widgets.theme import colours


class StudyCurves(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.best, self.mean = _Plot(tr("Best fitness")), _Plot(tr("Mean fitness"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.best.widget)
        layout.addWidget(self.mean.widget)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()

    def show_set(self, one: StudiedSet | None) -> None:
        self.setVisible(one is not None)
        if one:
            self.best.draw(one.ga.best_curve, one.iga.best_curve, one.optimum)
            self.mean.draw(one.ga.mean_curve, one.iga.mean_curve, one.optimum)


class _Plot:
    """The three lines differ in their dashes as well as in colour."""

    def __init__(self, title: str) -> None:
        shades, style = colours(), Qt.PenStyle
        self.widget = new_plot(tr("Generation"), title)
        legend = self.widget.addLegend(offset=(70, 1), colCount=3, labelTextColor=shades.text)
        # It stands in a strip of its own above the plot, where no curve can run behind it.
        plot = self.widget.getPlotItem()
        legend.setParentItem(plot)
        legend.layout.setContentsMargins(0, 0, 0, 0)
        plot.layout.setContentsMargins(1, self.widget.fontMetrics().height() + 10, 8, 1)
        self.ga, self.iga, self.optimum = (
            self.widget.plot(name=name, pen=pyqtgraph.mkPen(colour, width=1.5, style=dashes), antialias=True)
            for name, colour, dashes in (
                ("GA", shades.warning, style.DashLine),
                ("IGA", shades.accent, style.SolidLine),
                (tr("optimum"), shades.muted, style.DotLine),
            )
        )

    def draw(self, ga: tuple[float, ...], iga: tuple[float, ...], optimum: float | None) -> None:
        self.ga.setData(list(ga))
        self.iga.setData(list(iga))
        self.optimum.setData(*(([0, len(iga) - 1], [optimum] * 2) if optimum else ([], [])))
        values = [*ga, *iga, *filter(None, [optimum])]
        span = max(max(values) - min(values), max(values) / 100, 1e-6)  # a flat curve needs a scale too
        self.widget.setYRange(max(values) - span, max(values), padding=0.08)


def curves_table(one: StudiedSet) -> StudyTable:
    curves = {
        tr("GA best"): one.ga.best_curve,
        tr("GA mean"): one.ga.mean_curve,
        tr("IGA best"): one.iga.best_curve,
        tr("IGA mean"): one.iga.mean_curve,
    }
    rows = tuple(zip(range(len(one.ga.best_curve)), *curves.values(), strict=True))
    return StudyTable(
        tr("Curves"), (StudyHeading(tr("Generation"), 0), *(StudyHeading(name, 7) for name in curves)), rows
    )
