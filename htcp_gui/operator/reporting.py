"""Reporting in the operator's window: from a scan or a tap, through the form, to the exchange."""

from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtWidgets import QPushButton, QStackedLayout, QWidget

from htcp_engine.model.operator_report import Kind
from htcp_engine.project.execution.reported import record_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import sentences
from htcp_gui.core.preferences import preferences
from htcp_gui.operator.alarm import alarm_label
from htcp_gui.operator.charge_list import ChargeList
from htcp_gui.operator.exchange import Exchange
from htcp_gui.operator.report_bar import ReportBar
from htcp_gui.operator.report_form import ReportForm
from htcp_gui.operator.scanner import Scanner
from htcp_gui.operator.sheet_in_hand import SheetInHand, report_lines

_WANTED = "operator/reports"
_IN_HAND = timedelta(minutes=10)  # after that, whoever comes has another sheet than the one that was scanned


class Reporting(QObject):
    """The window places its widgets. A shop that only prints sheets sees just `begin_button`."""

    changed = Signal()  # the reports, or the sheet in hand

    def __init__(
        self, window: QWidget, pages: QStackedLayout, charges: ChargeList, clock: Callable[[], datetime]
    ) -> None:
        super().__init__(window)
        self._pages, self._charges, self._clock = pages, charges, clock
        self.exchange: Exchange | None = None
        self.form: ReportForm | None = None
        self.scanned: SheetInHand | None = None
        self._scanned_at = clock()
        self._plan: ProjectState | None = None
        self.bar, self.begin_button = ReportBar(), QPushButton(tr("Report from &here"))
        self.wrong_sheet, self.unsent = alarm_label(), alarm_label()
        self.begin_button.clicked.connect(self._begin)
        self.bar.wanted.connect(self._open_form)
        scanner = Scanner(window)
        scanner.scanned.connect(self._scan)
        scanner.typed.connect(self.bar.show_typed)

    @property
    def in_hand(self) -> SheetInHand | None:
        charge = self._charges.current
        return self.scanned or (SheetInHand(charge.number) if charge and charge.number else None)

    def follow(self, path: Path, plan: ProjectState) -> None:
        """The project has been read, for the first time or again."""
        project, sheet = plan.project, self.scanned
        if self.exchange and self.exchange.project.id == project.id:
            if sheet and sheet.charge(self.exchange.project) and record_of(project, sheet.number):
                self.scanned = None  # the planner has recorded it
            self.exchange.project = project
        else:
            self.stop()
            self.exchange = Exchange(path, project, self)
            self.exchange.changed.connect(self.changed)
        self._plan = plan

    def stop(self) -> None:
        self._close_form()
        if self.exchange:
            self.exchange.stop()
            self.exchange.deleteLater()
        self.exchange = self.scanned = self._plan = None

    def forget_old_scan(self) -> None:
        if self.scanned and self._clock() - self._scanned_at > _IN_HAND:
            self.scanned = None
            self.changed.emit()

    def refresh(self, furnace: str, plan_is_away: bool) -> None:
        exchange, sheet, warning, said = self.exchange, self.in_hand, "", []
        if exchange and sheet:
            warning = sheet.warning(exchange.project, furnace)
            said = report_lines(exchange.project, exchange.reports_on(sheet.number), exchange.queued)
        if self.scanned:
            numbers = [charge.number for charge in self._charges.charges]
            with QSignalBlocker(self._charges):
                self._charges.setCurrentRow(
                    numbers.index(self.scanned.number) if self.scanned.number in numbers else -1
                )
        self.bar.show_charge(sheet.number if sheet else None, said)
        used = bool(exchange and (exchange.in_use or self.scanned or preferences().value(_WANTED)))
        self.bar.setVisible(used)
        self.begin_button.setVisible(bool(exchange) and not used)
        self.wrong_sheet.setText(warning)
        self.wrong_sheet.setVisible(bool(warning))
        stuck = len(exchange.queued) if exchange and exchange.fault else 0
        kept = trn(
            "{count} report is kept on this PC, and will be sent by itself.",
            "{count} reports are kept on this PC, and will be sent by themselves.",
            stuck,
        )
        self.unsent.setText(sentences(kept, exchange.fault) if exchange and not plan_is_away else kept)
        self.unsent.setVisible(bool(stuck))

    def _begin(self) -> None:
        preferences().setValue(_WANTED, "yes")
        self.changed.emit()

    def _scan(self, number: int, revision: int) -> None:
        if self.form:
            if number != self.form.sheet.number or (revision and revision != self.form.sheet.revision):
                self.form.complain(tr("Send or cancel this report first, then scan again."))
        elif self.exchange:
            self.scanned, self._scanned_at = SheetInHand(number, revision, scanned=True), self._clock()
            self.exchange.follow(number)
            self.changed.emit()

    def _open_form(self, kind: Kind) -> None:
        if (sheet := self.in_hand) and self.exchange and self._plan and not self.form:
            earlier, warning = self.exchange.reports_on(sheet.number), self.wrong_sheet.text()
            self.form = ReportForm(kind, sheet, self._plan, earlier, self._clock, self.exchange.send, warning)
            self.form.setFont(self._charges.font())
            self.form.closed.connect(self._close_form)
            self._pages.addWidget(self.form)
            self._pages.setCurrentWidget(self.form)
            self.form.setFocus()

    def _close_form(self) -> None:
        if form := self.form:
            self.form = None
            self._pages.removeWidget(form)
            form.hide()
            form.deleteLater()
            self._charges.setFocus()
