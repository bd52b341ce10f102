"""The Status page: a row for each order, with its filters, and the route of the one that is chosen."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from htcp_engine.model.project import Project
from htcp_engine.project.reports.status_list import (
    StatusList,
    customer_key,
    customers_of,
    list_for_customer,
    list_for_the_shop,
)
from htcp_engine.project.state.order_status import OrderStatus, order_statuses
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Worker
from htcp_gui.plan_view.route_listing import RouteListing
from htcp_gui.status.model import COLUMNS, DUE, StatusModel
from htcp_gui.status.table import StatusTable
from htcp_gui.widgets.dialogs import action_button
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.theme import icon
from htcp_gui.widgets.view import DocumentView

_SHOWN: dict[str, Callable[[OrderStatus], bool]] = {
    tr_noop("Open orders"): lambda status: status.stage != "done",
    tr_noop("Late or likely late"): lambda status: status.late and status.stage != "done",
    tr_noop("Open and done"): lambda status: True,
}
_AT_ONCE = 1500  # rows. A larger book is worked out off the window's thread
_ROUTE_ROWS = 3


class StatusPage(DocumentView):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self._statuses: tuple[OrderStatus, ...] = ()
        self._basis: Project | None = None  # what they are of
        self._worker: Worker | None = None
        self.customer, self.shown = QComboBox(), QComboBox()
        self.customer.setAccessibleName(tr("Customer"))
        self.customer.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.customer.setMinimumContentsLength(16)
        self.shown.setAccessibleName(tr("Which orders"))
        for name in _SHOWN:
            self.shown.addItem(tr(name), name)
        self.search = QLineEdit(placeholderText=tr("Order, customer's order or part"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search the orders"))
        self.print_list, self.export_list = QAction(tr("Print or PDF…"), self), QAction(tr("Excel…"), self)
        self.found, self.remark, self.route = FittedLabel(muted=True), Remark(), RouteListing()
        self.model, self.table = StatusModel(self), StatusTable()
        self._set_up_table()
        self._lay_out()
        for signal in (self.customer.currentIndexChanged, self.shown.currentIndexChanged, self.search.textChanged):
            signal.connect(self._filter)
        self.table.horizontalHeader().sortIndicatorChanged.connect(self._filter)
        self.table.selectionModel().selectionChanged.connect(self._show_route)
        self.table.selectionModel().selectionChanged.connect(self._select_lines)
        self.print_list.triggered.connect(self._print)
        self.export_list.triggered.connect(self._export)

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def refresh(self) -> None:
        project = self.document.project
        self.print_list.setIcon(icon("printer-outline"))
        self.export_list.setIcon(icon("file-export-outline"))
        if project is self._basis:
            self._take((project, self._statuses))
        elif len(project.rows) <= _AT_ONCE:
            self._take((project, order_statuses(project)))
        else:
            self.found.setText(tr("Working out the dates…"))
            self._enable()
            if not self._worker:
                self._worker = Worker(lambda stop, report: (project, order_statuses(project)))
                self._worker.done.connect(self._worked_out)
                self._worker.failed.connect(self._failed)
                self._worker.begin()

    def status_list(self) -> StatusList:
        """Of the orders that show, in their order."""
        if customer := self.customer.currentData():
            return list_for_customer(self.model.statuses, customer)
        return list_for_the_shop(self.model.statuses)

    def _worked_out(self, answer: tuple[Project, tuple[OrderStatus, ...]]) -> None:
        self._worker = None
        if answer[0] is self.document.project:
            self._take(answer)
        else:
            self.outdate()

    def _failed(self, text: str) -> None:
        self._worker = None
        self.found.clear()
        self.remark.say("bad", text)
        self.remark.show()

    def _take(self, answer: tuple[Project, tuple[OrderStatus, ...]]) -> None:
        self._basis, self._statuses = answer
        chosen, customers = customer_key(self.customer.currentData() or ""), customers_of(self._statuses)
        with QSignalBlocker(self.customer):
            self.customer.clear()
            self.customer.addItem(tr("All customers"))
            for name in customers:
                self.customer.addItem(name, name)
                if customer_key(name) == chosen:
                    self.customer.setCurrentIndex(self.customer.count() - 1)
        self.customer.setVisible(bool(customers))
        for place, column in enumerate(COLUMNS):
            self.table.setColumnHidden(place, bool(column.used and not any(map(column.used, self._statuses))))
        self.remark.say("warning", tr("No charge is planned, so these dates count from the plan's end. Press Plan."))
        self.remark.setVisible(not self._basis.charges and any(one.stage == "waiting" for one in self._statuses))
        self._filter()
        self.table.measure(self._statuses)

    def _filter(self) -> None:
        customer, words = customer_key(self.customer.currentData() or ""), self.search.text().casefold().split()
        statuses = list(filter(_SHOWN[self.shown.currentData()], self._statuses))
        if customer:
            statuses = [one for one in statuses if customer_key(one.customer) == customer]
        for word in words:
            statuses = [one for one in statuses if word in _searched(one)]
        chosen, header = self._chosen(), self.table.horizontalHeader()
        backwards = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.model.show(statuses, COLUMNS[header.sortIndicatorSection()], backwards)
        self.table.fit_rows()
        row = next((row for row, one in enumerate(self.model.statuses) if chosen and one.id == chosen.id), None)
        if row is not None:
            self.table.selectRow(row)
        self._show_route()
        if self._is_current():
            self.found.setText(_counts(statuses))
        self._enable()

    def _is_current(self) -> bool:
        return self._basis is self.document.project

    def _enable(self) -> None:
        if self.customer.currentData():
            help = tr("A list to send to this customer: only their orders, and no reasons.")
        else:
            help = tr("A list for the shop's own use. Choose a customer for one to send.")
        for action in (self.print_list, self.export_list):
            action.setEnabled(self._is_current() and bool(self.model.statuses))
            action.setToolTip(tip(help))

    def _chosen(self) -> OrderStatus | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.statuses[rows[0].row()] if rows else None

    def _show_route(self) -> None:
        chosen = self._chosen()
        self.route.setVisible(chosen is not None)
        if chosen:
            self.route.show_route(self.document.state, chosen.lines[0])
            self.route.fit_height(_ROUTE_ROWS)

    def _select_lines(self) -> None:
        """So that "Why is this late?" and the other pages are about the same order."""
        if (chosen := self._chosen()) and self.table.hasFocus():
            self.document.select(lines=chosen.lines)

    def _print(self) -> None:
        from htcp_gui.status.sending import print_list  # on first use, so that the window starts quickly

        print_list(self.document, self, self.status_list())

    def _export(self) -> None:
        from htcp_gui.status.sending import export_list

        export_list(self.document, self, self.status_list())

    def _set_up_table(self) -> None:
        self.table.setAccessibleName(tr("Status of the orders"))
        self.table.setModel(self.model)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        header = self.table.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicator(COLUMNS.index(DUE), Qt.SortOrder.AscendingOrder)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 6, 8, 0)
        self.search.setMaximumWidth(self.fontMetrics().horizontalAdvance(self.search.placeholderText()) + 60)
        for narrow in (self.customer, self.shown):
            narrow.setMinimumWidth(1)  # the widest page sets the window's least width, also beside the charge panel
        bar.addWidget(self.customer)
        bar.addWidget(self.shown)
        bar.addWidget(self.search, 1)
        bar.addWidget(self.found, 1)
        for action in (self.print_list, self.export_list):
            bar.addWidget(action_button(action))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(bar)
        layout.addWidget(self.remark)
        layout.addWidget(self.table, 1)
        layout.addWidget(self.route)
        self.remark.hide()
        self.route.hide()


def _searched(status: OrderStatus) -> str:
    return f"{status.id} {status.customer} {status.customer_order} {status.part} {status.description}".casefold()


def _counts(statuses: list[OrderStatus]) -> str:
    likely = sum(one.likely_late for one in statuses)
    late = sum(one.late for one in statuses) - likely
    said = [trn("{count:,} order", "{count:,} orders", len(statuses))]
    said += [tr("{count:,} late", count=late)] * bool(late)
    said += [tr("{count:,} likely late", count=likely)] * bool(likely)
    return " · ".join(said)
