"""The report's dialog, with the choice of period and furnace."""

from datetime import date, datetime, time
from functools import partial

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.files.exports.period import write_period
from htcp_engine.project.reports.coming_load import coming_load
from htcp_engine.project.reports.on_time import finished_orders
from htcp_engine.project.reports.period import period_of, usual_periods
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import full_day
from htcp_gui.core.document import Document
from htcp_gui.report.bill import orders_bill, plan_bill
from htcp_gui.report.content import Chapter, coming_title, work_coming, work_done
from htcp_gui.report.on_time import customers_chapter, orders_chapter
from htcp_gui.report.paper import report_paper
from htcp_gui.report.view import ChapterView
from htcp_gui.sheets.commands import dated_name, export
from htcp_gui.sheets.preview import preview_paper
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.moment_edit import MomentEdit, date_format
from htcp_gui.widgets.plain_text import label

_NO_HISTORY = tr_noop(
    "No results are recorded yet.\n\nWhen a released charge has come out, select it on the board and choose "
    "Charge ▸ Done, all as planned.\nFill, weight, energy, orders on time and re-treatments then add up here."
)


class ReportDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Report"))
        self._document, project = document, document.project
        self._history = project.history
        self._periods = usual_periods(project.history, document.now().date())
        self.period, self.furnace = QComboBox(), QComboBox()
        self.period.addItems(list(self._periods))
        self.period.setPlaceholderText(tr("Other days"))
        self.first, self.last = MomentEdit(document.now()), MomentEdit(document.now())
        self.furnace.addItem(tr("Every furnace"))
        for name in sorted({record.charge.furnace for record in project.history}):
            self.furnace.addItem(name, name)
        self.done_view, self.coming_view = ChapterView(), ChapterView()
        self.customers_view, self.orders_view = ChapterView(), ChapterView()
        loads = coming_load(project, document.now())
        self._coming_title = coming_title(loads)
        self.coming_view.show_chapter(work_coming(loads, document.units))
        self.bill_views: list[ChapterView] = []
        for chapter in (plan_bill(document.state), orders_bill(document.state)) if project.settings.has_tariff else ():
            self.bill_views.append(ChapterView())
            self.bill_views[-1].show_chapter(chapter)
        self.tabs = QTabWidget()
        self._lay_out()
        self._choose_period()
        self.period.activated.connect(self._choose_period)
        self.furnace.currentIndexChanged.connect(self._show_work)
        for edit in (self.first, self.last):
            edit.setDisplayFormat(date_format())
            edit.setKeyboardTracking(False)  # half a year's digits would ask for centuries
            edit.dateChanged.connect(self._choose_days)

    def _days(self) -> tuple[date, date]:
        first, last = sorted(edit.moment().date() for edit in (self.first, self.last))
        return first, last

    def _choose_period(self) -> None:
        for edit, on in zip((self.first, self.last), self._periods[self.period.currentText()], strict=True):
            with QSignalBlocker(edit):
                edit.set_moment(datetime.combine(on, time()))
        self._show_work()

    def _choose_days(self) -> None:
        self.period.setCurrentIndex(-1)
        self._show_work()

    def _show_work(self) -> None:
        self.done_view.show_chapter(self._work())
        orders = finished_orders(self._document.project, *self._days(), self.furnace.currentData())
        self.customers_view.show_chapter(customers_chapter(orders))
        self.orders_view.show_chapter(orders_chapter(orders))
        self.orders_view.setVisible(bool(orders))

    def _work(self) -> Chapter:
        if not self._history:
            return Chapter(tr(_NO_HISTORY))
        furnace = self.furnace.currentData()
        records = tuple(record for record in self._history if furnace in (None, record.charge.furnace))
        period = period_of(self._history, *self._days(), furnace)
        if period.total.charges:
            return work_done(period, self._document.units, self._document.project.settings.shop.currency)
        days = sorted(record.charge.end.date() for record in records)
        first, last = full_day(days[0]), full_day(days[-1])
        return Chapter(
            tr("No charge came out on these days. There are results from {first} to {last}.", first=first, last=last)
        )

    def _print(self) -> None:
        shop = self._document.project.settings.shop.name
        bills = [view.chapter for view in self.bill_views if view.chapter.table]
        if self._history:
            first, last = self._days()
            title = tr("Report: {first} to {last}", first=full_day(first), last=full_day(last))
            subtitle = " · ".join(filter(None, (shop, self.furnace.currentData())))
            on_time = (view.chapter for view in (self.customers_view, self.orders_view) if view.chapter.table)
            paper = report_paper(title, subtitle, (self.done_view.chapter, self.coming_view.chapter, *on_time, *bills))
        else:
            paper = report_paper(tr("Report"), shop, (self.coming_view.chapter, *bills))
        preview_paper(self._document, self, paper)

    def _export(self) -> None:
        (first, last), furnace = self._days(), self.furnace.currentData()
        write = partial(write_period, first=first, last=last, furnace=furnace)
        export(self._document, self, tr("Export the report"), dated_name(self._document, tr("report"), ".xlsx"), write)

    def _lay_out(self) -> None:
        choices = QWidget(enabled=bool(self._history))
        row = QHBoxLayout(choices)
        row.setContentsMargins(0, 0, 0, 0)
        for text, box in (
            (tr("&Period"), self.period),
            (tr("&From"), self.first),
            (tr("Un&til"), self.last),
            (tr("F&urnace"), self.furnace),
        ):
            name = label(text)
            name.setBuddy(box)
            row.addWidget(name)
            row.addWidget(box)
            row.addSpacing(8)
        row.addStretch(1)
        heading = label(self._coming_title, bold=True)
        for title, widgets in (
            (tr("Work &done"), (self.done_view,)),
            (tr("&Coming load"), (heading, self.coming_view)),
            (tr("&On time"), (self.customers_view, self.orders_view)),
            *[(tr("&Energy bill"), tuple(self.bill_views))] * bool(self.bill_views),
        ):
            page = QWidget()
            inner = QVBoxLayout(page)
            for widget in widgets:
                inner.addWidget(widget, widget is not heading)
            self.tabs.addTab(page, title)
        of_the_plan = (heading, *self.bill_views)
        self.tabs.currentChanged.connect(
            lambda: choices.setEnabled(bool(self._history) and not any(map(QWidget.isVisible, of_the_plan)))
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        buttons.addButton(tr("P&rint…"), QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._print)
        if self._history:
            buttons.addButton(tr("E&xport…"), QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self._export)
        for button in buttons.findChildren(QPushButton):
            button.setAutoDefault(False)  # Enter ends the typing of a date
        layout = QVBoxLayout(self)
        layout.addWidget(choices)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(buttons)
        fit_screen(self, 1200, 760)
