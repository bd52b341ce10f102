"""The last step: the search, and what came of it."""

from collections.abc import Iterator

from PySide6.QtWidgets import QProgressBar, QTreeWidget, QTreeWidgetItem

from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.reports.readiness import misfits, size_unchecked
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import number, when
from htcp_gui.core.document import Document
from htcp_gui.progress.planner import Planner
from htcp_gui.settings.layouts import side_by_side
from htcp_gui.start.step import Said, Step
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label


class PlanStep(Step):
    def __init__(self, document: Document, planner: Planner) -> None:
        super().__init__(document)
        self._planner = planner
        self.summary = label(bold=True, wrap=True)
        stop = button(tr("Stop, and keep the best so far"), planner.stop)
        self._searching = side_by_side(QProgressBar(maximum=0, textVisible=False), stop)
        self._charges = QTreeWidget()
        self._charges.setRootIsDecorated(False)
        self._charges.setAccessibleName(tr("Charges"))
        self._charges.setHeaderLabels(
            [tr("Goes in"), tr("Furnace"), tr("Treatment"), tr("Set point"), tr("Cooling"), tr("Pieces"), tr("Weight")]
        )
        self.body.addWidget(self.summary)
        self.body.addWidget(self._searching)
        self.body.addWidget(self._charges, 1)
        for signal in (planner.began, planner.ended, planner.waiting_changed):
            signal.connect(self._tell)

    @property
    def ready(self) -> bool:
        return bool(self.document.project.charges) and not self._planner.running

    def refresh(self) -> Iterator[Said]:
        state, units = self.document.state, self.document.units
        self._searching.setVisible(self._planner.running)
        self.summary.setText(self._summary())
        self._charges.clear()
        for charge, load in zip(state.project.charges, state.report.loads, strict=True):
            pieces = number(sum(part.quantity for part in charge.pieces))
            treatment = (
                treatment_name(load.treatment),
                units.temperature(charge.set_point_c),
                cooling_name(load.cooling),
            )
            QTreeWidgetItem(
                self._charges, [when(charge.loaded), charge.furnace, *treatment, pieces, units.weight(load.kg)]
            )
        for column in range(self._charges.columnCount() - 1):
            self._charges.resizeColumnToContents(column)
            self._charges.setColumnWidth(column, self._charges.columnWidth(column) + 20)
        if faults := len(state.book.faults):
            said = trn(
                "{count:,} row has a fault, and is left out. The order table says what to mend.",
                "{count:,} rows have faults, and are left out. The order table says what to mend.",
                faults,
            )
            yield "warning", said
        yield from (("warning", one.text) for one in (*misfits(state), size_unchecked(state)) if one)

    def _tell(self) -> None:
        self.changed.emit()

    def _summary(self) -> str:
        if self._planner.waiting:
            return tr("Getting the planner ready for this PC. That takes a minute or two, and happens only once.")
        if self._planner.running:
            return tr("Looking for the best plan…")
        state = self.document.state
        if not state.project.charges:
            return tr("No charge was made. On the board, each waiting line says why.")
        return trn(
            "{count:,} charge, with {kg:tons}. Late orders: {late:,}. Waiting lines: {waiting:,}. The board says why.",
            "{count:,} charges, with {kg:tons}. Late orders: {late:,}. Waiting lines: {waiting:,}. The board says why.",
            len(state.project.charges),
            kg=state.report.kg,
            late=len(state.late_orders),
            waiting=len(state.report.waiting_not_held),
            units=self.document.units,
        )
