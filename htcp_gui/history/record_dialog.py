"""The preview of a heat-treatment record, with the choice of what it covers."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QWidget

from htcp_engine.model.record import Record
from htcp_engine.project.reports.history import HistoryEntry
from htcp_engine.project.reports.treatment_record import (
    OrderRecord,
    Scope,
    of_charge,
    of_heat,
    of_order,
    treatment_record,
)
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.document import Document
from htcp_gui.core.sheet_language import in_sheet_language
from htcp_gui.history.record_pages import record_pages
from htcp_gui.sheets.page import Page
from htcp_gui.sheets.preview import Preview

MOST_LINES = 500  # on one record: about 250 pages


def scopes_for(history: tuple[Record, ...], chosen: Sequence[HistoryEntry], search: str) -> list[Scope]:
    """The likeliest first: several selected rows, or else what was searched for, or else the row's order."""
    record, outcome = chosen[0]
    words = search.casefold().split()
    scopes = {"": of_order(history, outcome.order)}
    scopes |= {heat.casefold(): of_heat(history, heat) for heat in outcome.heats}
    if len(words) == 1 and words[0] not in scopes and (heat := of_heat(history, search.strip())).entries:
        scopes[words[0]] = heat  # the first row has these figures in some other column
    scopes[f"charge {record.charge.number}"] = of_charge(record)
    wanted = (" ".join(words), " ".join(["charge", *words])) if words != [outcome.order.casefold()] else ()
    ranked = [scopes[name] for name in sorted(scopes, key=lambda name: name not in wanted)]
    return [Scope(tr("Selected lines"), chosen), *ranked] if len(chosen) > 1 else ranked


class RecordPreview(Preview):
    def __init__(self, document: Document, parent: QWidget | None, chosen: Sequence[HistoryEntry], search: str) -> None:
        self._project = project = document.project
        scopes = scopes_for(project.history, chosen, search)
        with in_sheet_language(project.settings):
            self._scopes = scopes_for(project.history, chosen, search)  # with the titles that are printed
        self.orders: list[OrderRecord] = []
        super().__init__(tr("Heat-treatment record"), self._project.settings.shop.paper, document.now, parent)
        self.scope, self.customer = QComboBox(), QComboBox()
        self.scope.addItems([scope.title for scope in scopes])
        for box in (self.scope, self.customer):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.form.insertRow(0, tr("&Record of"), self.scope)
        self.form.insertRow(1, tr("For &customer"), self.customer)
        self._list_customers()
        self.scope.currentIndexChanged.connect(self._list_customers)
        self.scope.currentIndexChanged.connect(self.recompose)
        self.customer.currentIndexChanged.connect(self.recompose)

    def compose(self, paper: str) -> Sequence[Page]:
        scope = self._scopes[self.scope.currentIndex()]
        if len(scope.entries) > MOST_LINES:
            self.orders = []
            return []
        with in_sheet_language(self._project.settings):
            self.orders = treatment_record(self._project, scope, self.customer.currentData())
            return record_pages(self._title(), self.orders, self._project.settings, paper)

    def job_name(self) -> str:
        with in_sheet_language(self._project.settings):
            return tr("Heat-treatment record: {title}", title=self._title())

    def remarks(self) -> list[str]:
        if not self.orders:
            return [tr("A record takes {most:,} lines at most. Select fewer, or export them.", most=MOST_LINES)]
        said = super().remarks()
        if unfinished := sum(not order.complete for order in self.orders):
            said.append(trn("{count:,} order is not complete.", "{count:,} orders are not complete.", unfinished))
        if len({order.customer for order in self.orders}) > 1:
            said.append(tr("It has the orders of several customers. Choose one before you send it out."))
        if not self._project.settings.shop.name:
            said.append(tr("Your shop's name and logo go in Settings, under Shop."))
        return said

    def _title(self) -> str:
        return " · ".join(filter(None, (self._scopes[self.scope.currentIndex()].title, self.customer.currentData())))

    def _list_customers(self) -> None:
        customers = {entry.outcome.customer for entry in self._scopes[self.scope.currentIndex()].entries}
        with QSignalBlocker(self.customer):
            self.customer.clear()
            self.customer.addItem(tr("All"))
            for name in sorted(filter(None, customers), key=str.casefold):
                self.customer.addItem(name, name)
        self.customer.setEnabled(self.customer.count() > 1)


def print_record(document: Document, parent: QWidget | None, chosen: Sequence[HistoryEntry], search: str) -> None:
    if outcome := RecordPreview(document, parent, chosen, search).run():
        document.seal_records()
        document.notice.emit(outcome)
