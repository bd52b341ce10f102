"""The strip of totals that stays in view above the pages."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel

from htcp_engine.project.state.bill import bill_of
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import money, number, sentences
from htcp_gui.core.document import Document
from htcp_gui.progress.planner import Planner, quality
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.theme import colours
from htcp_gui.widgets.view import DocumentView

_EXPLAINED = {
    "charges": tr_noop("Charges in the plan, released ones included."),
    "weight": tr_noop("The castings in these charges."),
    "fill": tr_noop("Their weight, as a share of what the furnaces could take."),
    "late": tr_noop(
        "Orders that come out too late for their due date, or that wait though they are due before the plan ends."
    ),
    "waiting": tr_noop("Order lines with pieces in no charge. Those on hold are neither late nor waiting."),
    "energy": tr_noop("Each furnace's average draw, times the hours that it runs."),
}


class Totals(DocumentView):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__(document)
        self._planner = planner
        self._figures: dict[str, tuple[QLabel, QLabel]] = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 5, 12, 5)
        layout.setSpacing(5)
        for name, explanation in _EXPLAINED.items():
            self._figures[name] = label(bold=True, scale=1.25), label(muted=True)
            for part in self._figures[name]:
                part.setToolTip(tip(tr(explanation)))
                layout.addWidget(part)
            layout.addSpacing(16)
        self._bill = label(bold=True, scale=1.25), label(muted=True)
        for part in self._bill:
            layout.addWidget(part)
        self._period = FittedLabel(muted=True)
        self._period.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        layout.addWidget(self._period, 1)
        planner.ended.connect(self.outdate)

    def text(self) -> str:
        shown = (*self._figures.values(), *[self._bill] * self.document.project.settings.has_tariff)
        return " · ".join(f"{figure.text()} {words.text()}" for figure, words in shown)

    def refresh(self) -> None:
        state = self.document.state
        report = state.report
        weight, _, ton = self.document.units.tons(report.kg).partition(" ")
        on_hearths = any(load.layout for load in report.loads)
        for name, figure, words in (
            ("charges", number(len(report.charges)), trn("charge", "charges", len(report.charges))),
            ("weight", weight, ton),
            (
                "fill",
                f"{report.fill * 100:.0f} %",
                tr("full by weight") if on_hearths else trc("after a figure", "full"),
            ),
            (
                "late",
                number(len(state.late_orders)),
                trc("after a figure", "late") if report.charges else trc("after a figure", "due"),
            ),
            ("waiting", number(report.how_many_wait), trc("after a figure", "waiting")),
            ("energy", number(report.kwh, 0), "kWh"),
        ):
            self._figures[name][0].setText(figure)
            self._figures[name][1].setText(words)
        self._show_bill()
        palette = QPalette()
        if report.late and report.charges:
            palette.setColor(QPalette.ColorRole.WindowText, QColor(colours().bad))
        self._figures["late"][0].setPalette(palette)
        period = tr("Plan from {start:when}", start=state.problem.start)
        if state.project.settings.planning.horizon_days:
            period = tr("Plan from {start:when} to {end:when}", start=state.problem.start, end=state.problem.horizon)
        solution = self._planner.solution
        self._period.setText(
            " · ".join(filter(None, (period, quality(solution, state.unavoidable_cost) if solution else "")))
        )

        self._period.setToolTip(tip(self._period.text()))

    def _show_bill(self) -> None:
        report = self.document.state.report
        bill, currency = bill_of(report), report.settings.shop.currency
        self._bill[0].setText(money(bill.money, currency))
        self._bill[1].setText(tr("estimated") if currency else tr("estimated bill"))
        explanation = tr(
            "The energy bill, as an estimate: each kWh at its tariff's price for that time. It comes to {each}.",
            each=self.document.units.money_per_ton(bill.per_kg or 0, currency),
        )
        if unpriced := sorted({c.furnace for c, one in zip(report.charges, report.bills, strict=True) if one is None}):
            explanation = sentences(explanation, tr("With no tariff, and left out: {names:some}.", names=unpriced))
        for part in self._bill:
            part.setVisible(report.settings.has_tariff)
            part.setToolTip(tip(explanation))
