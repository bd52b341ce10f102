"""The operator's window."""

from collections.abc import Callable
from datetime import datetime, timedelta
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QCloseEvent, QColor, QKeySequence, QPalette
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QStackedLayout, QVBoxLayout, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import on_clock
from htcp_engine.model.operator_report import Kind
from htcp_engine.model.problem import now
from htcp_engine.project.execution.breakdown import breakdown_of, downtime_message
from htcp_engine.project.execution.reported import record_of
from htcp_engine.rules.routes import HOUR
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import duration, sentences, when
from htcp_gui.core.preferences import preferences
from htcp_gui.operator.charge_list import ChargeList
from htcp_gui.operator.exchange import Exchange
from htcp_gui.operator.report_bar import ReportBar
from htcp_gui.operator.report_form import ReportForm
from htcp_gui.operator.scanner import Scanner
from htcp_gui.operator.seen import Seen
from htcp_gui.operator.sheet_in_hand import SheetInHand, report_lines
from htcp_gui.operator.watch import Watch
from htcp_gui.sheets import output
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.page_view import PageView
from htcp_gui.sheets.run_list_dialog import RunListDialog
from htcp_gui.sheets.wording import wording
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import planners_project
from htcp_gui.widgets.theme import colours

_FURNACE = "operator/furnace"
_REPORTS = "operator/reports"
_IN_HAND = timedelta(minutes=10)  # after that, whoever comes has another sheet than the one that was scanned
_LARGE_PT = 16


class OperatorWindow(QWidget):
    def __init__(self, path: Path, clock: Callable[[], datetime] | None = None) -> None:
        super().__init__()
        self._own_clock = clock
        self._zone: str | None = None
        self.exchange: Exchange | None = None
        self.form: ReportForm | None = None
        self._scanned: SheetInHand | None = None
        self._scanned_at = self._clock()
        self.bar, self.scanner, self.report_button = ReportBar(), Scanner(self), QPushButton(tr("Report from &here"))
        self.wrong_sheet, self.unsent = _alarm(), _alarm()
        self._pages = QStackedLayout(self)
        self._seen: Seen | None = None
        self.furnace, self.printer = QComboBox(), QComboBox()
        self.charges = ChargeList()
        self.sheet = PageView(self._clock)
        self.print_button, self.run_list_button = QPushButton(), QPushButton("&Run list…")
        self.understood_button, self.open_button = QPushButton("&Understood"), QPushButton("&Other project…")
        self.fault, self.taken_away, self.down, self.status = _alarm(), _alarm(), _alarm(), label(wrap=True)
        for name in output.printers():
            self.printer.addItem(name, name)
        self.printer.addItem("PDF file")
        self._lay_out()
        self.furnace.currentIndexChanged.connect(self._choose_furnace)
        self.printer.currentIndexChanged.connect(self._show_sheet)
        self.charges.currentRowChanged.connect(self._choose_charge)
        self.print_button.clicked.connect(self._print)
        self.run_list_button.clicked.connect(self._print_run_list)
        self.understood_button.clicked.connect(self._understood)
        self.open_button.clicked.connect(self._choose_project)
        self.report_button.clicked.connect(self._begin_reporting)
        self.bar.wanted.connect(self._open_form)
        self.scanner.scanned.connect(self._scan)
        self.scanner.typed.connect(self._show_typed)
        self.addAction("Print", QKeySequence.StandardKey.Print).triggered.connect(self.print_button.click)
        self._follow(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.watch.stop()
        self._drop_exchange()
        super().closeEvent(event)

    @property
    def in_hand(self) -> SheetInHand | None:
        charge = self.charges.current
        return self._scanned or (SheetInHand(charge.number) if charge and charge.number else None)

    def _clock(self) -> datetime:
        """The shop's, wherever this PC is."""
        return on_clock(self._own_clock(), self._zone) if self._own_clock else now(self._zone)

    def _drop_exchange(self) -> None:
        if self.exchange:
            self.exchange.stop()
            self.exchange.deleteLater()
        self.exchange = self._scanned = None

    def _follow(self, path: Path) -> None:
        self.setWindowTitle(f"{path.stem} – HTCP operator")
        self.watch = Watch(path, self._clock, self)
        self.watch.read.connect(self._show_reading)
        self.watch.polled.connect(self._show_age)
        self._show_reading()
        self._show_age()

    def _choose_project(self) -> None:
        if path := planners_project(self):
            preferences().setValue("operator/project", str(path))
            self.watch.stop()
            self.watch.blockSignals(True)
            self.watch.deleteLater()
            self._drop_exchange()
            self._follow(path)

    def _show_reading(self) -> None:
        project = self.watch.reading.plan.project if self.watch.reading else None
        self._seen = Seen(project) if project else None
        if project:
            self._zone = project.settings.planning.time_zone
            if self.exchange and self.exchange.project.id == project.id:
                if (
                    self._scanned
                    and self._scanned.charge(self.exchange.project)
                    and record_of(project, self._scanned.number)
                ):
                    self._scanned = None  # the planner has recorded it
                self.exchange.project = project
            else:
                self._close_form()
                self._drop_exchange()
                self.exchange = Exchange(self.watch.path, project, self)
                self.exchange.changed.connect(self._show_charges)
        names = [furnace.name for furnace in project.settings.furnaces] if project else []
        own = self.furnace.currentText() or preferences().value(_FURNACE)
        with QSignalBlocker(self.furnace):
            self.furnace.clear()
            self.furnace.addItems(names)
            # Never another furnace's charges in place of one's own.
            self.furnace.setCurrentIndex(names.index(own) if own in names else 0 if len(names) == 1 else -1)
        self._show_charges()

    def _choose_furnace(self) -> None:
        preferences().setValue(_FURNACE, self.furnace.currentText())
        self._scanned = None
        self._show_charges()
        self.sheet.go_to(0)

    def _show_charges(self) -> None:
        gone: list[str] = []
        if self.watch.reading and self._seen and self.exchange:
            plan, furnace = self.watch.reading.plan, self.furnace.currentText()
            charges = [charge for charge in plan.project.charges if charge.on_floor and charge.furnace == furnace]
            charges.sort(key=lambda charge: charge.loaded)
            self.charges.show_charges(plan, charges, self._seen, self.exchange, self._clock())
            if self._scanned and self._scanned.charge(plan.project) not in charges:
                with QSignalBlocker(self.charges):
                    self.charges.setCurrentRow(-1)
            self._seen.note_shown(charges)
            gone = list(self._seen.taken_away(furnace).values())
        else:
            self.charges.clear()
        self.taken_away.setText(" ".join((*gone, "Do not load from the old sheet.")) if gone else "")
        self.taken_away.setVisible(bool(gone))
        self.understood_button.setVisible(bool(gone))
        self._show_downtime()
        self._show_sheet()
        self._show_reports()

    def _show_downtime(self) -> None:
        furnaces = self.watch.reading.plan.evaluator.furnaces if self.watch.reading else {}
        furnace = furnaces.get(self.furnace.currentText())
        stop = breakdown_of(furnace, self._clock()) if furnace else None
        if stop:
            self.down.setText(downtime_message(stop).text)
        self.down.setVisible(stop is not None)

    def _choose_charge(self) -> None:
        self._scanned = None
        self._show_sheet()
        self._show_reports()
        self.sheet.go_to(0)

    def _scan(self, number: int, revision: int) -> None:
        if self.form:
            if number != self.form.sheet.number or (revision and revision != self.form.sheet.revision):
                self.form.fault.setText(tr("Send or cancel this report first, then scan again."))
        elif self.exchange:
            numbers = [charge.number for charge in self.charges.charges]
            self.charges.setCurrentRow(numbers.index(number) if number in numbers else -1)
            self._scanned, self._scanned_at = SheetInHand(number, revision, scanned=True), self._clock()
            self.exchange.follow(number)
            self._show_sheet()
            self._show_reports()

    def _show_typed(self, text: str) -> None:
        self._show_reports()
        if text:
            self.bar.title.setText(f"{text}…")

    def _begin_reporting(self) -> None:
        preferences().setValue(_REPORTS, "yes")
        self._show_reports()

    def _show_reports(self) -> None:
        """A shop that only prints sheets sees none of this."""
        exchange, sheet, warning, said = self.exchange, self.in_hand, "", []
        if exchange and sheet:
            warning = sheet.warning(exchange.project, self.furnace.currentText())
            said = report_lines(exchange.project, exchange.reports_on(sheet.number), exchange.queued)
        self.bar.show_charge(sheet.number if sheet else None, said)
        used = bool(exchange and (exchange.in_use or self._scanned or preferences().value(_REPORTS)))
        self.bar.setVisible(used)
        self.report_button.setVisible(bool(exchange) and not used)
        self.wrong_sheet.setText(warning)
        self.wrong_sheet.setVisible(bool(warning))
        stuck = len(exchange.queued) if exchange and exchange.fault else 0
        kept = trn(
            "{count} report is kept on this PC, and will be sent by itself.",
            "{count} reports are kept on this PC, and will be sent by themselves.",
            stuck,
        )
        self.unsent.setText(sentences(kept, exchange.fault) if exchange and not self.watch.fault else kept)
        self.unsent.setVisible(bool(stuck))

    def _open_form(self, kind: Kind) -> None:
        if (sheet := self.in_hand) and self.exchange and self.watch.reading and not self.form:
            plan, earlier = self.watch.reading.plan, self.exchange.reports_on(sheet.number)
            self.form = ReportForm(kind, sheet, plan, earlier, self._clock, self.exchange.send, self.wrong_sheet.text())
            self.form.setFont(self.charges.font())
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
            self.charges.setFocus()

    def _charge_in_view(self) -> Charge | None:
        """A scanned one may be another furnace's."""
        sheet, reading = self.in_hand, self.watch.reading
        return sheet.charge(reading.plan.project) if sheet and reading else None

    def _show_sheet(self) -> None:
        reading, charge = self.watch.reading, self._charge_in_view()
        if reading and charge:
            self.sheet.show_pages(
                load_sheet(wording(reading.plan, charge.key), reading.plan.project.settings.shop.paper)
            )
        elif not reading or self._scanned:
            self.sheet.show_pages((), "")
        elif self.furnace.currentIndex() < 0:
            self.sheet.show_pages((), "Choose your furnace, at the top left.")
        else:
            self.sheet.show_pages(
                (), "Nothing is released for this furnace.\nCharges show here when the planner saves."
            )
        what = f"charge {charge.number}" if charge else "sheet"
        self.print_button.setText(f"&Print {what}" if self.printer.currentData() else f"Save {what} as &PDF…")
        self.print_button.setEnabled(charge is not None)
        self.run_list_button.setEnabled(bool(self.charges.charges))

    def _show_age(self) -> None:
        watch = self.watch
        put_down = self._scanned and self._clock() - self._scanned_at > _IN_HAND
        if put_down:
            self._scanned = None
        if put_down or self.charges.has_aged(self._clock()):
            self._show_charges()
        self._show_downtime()
        if not watch.reading or not watch.confirmed:
            self.fault.setText(f"The plan can't be read. {watch.fault}")
            self.status.setText("Trying again every few seconds." if watch.fault else "Reading the plan…")
        else:
            age = duration((self._clock() - watch.confirmed) / HOUR)
            self.fault.setText(
                f"This may be out of date: it is the plan of {when(watch.confirmed)}, {age} ago. {watch.fault}"
            )
            current = "" if watch.fault else f" Up to date at {watch.confirmed:%H:%M}."
            self.status.setText(f"The planner last saved on {when(watch.reading.saved)}.{current}")
        self.fault.setVisible(bool(watch.fault))

    def _print(self) -> None:
        charge, seen = self._charge_in_view(), self._seen
        if charge and seen:
            title = f"Charge {charge.number} rev {charge.revision}"
            if output.send(self, self.sheet.pages, title, self._clock(), self.printer.currentData()):
                seen.note_printed(charge)
                self._scanned = None  # the new paper is now the one in hand
                self._show_charges()

    def _print_run_list(self) -> None:
        if self.watch.reading:
            RunListDialog(self.watch.reading.plan, self.charges.charges, self._clock, self).run()

    def _understood(self) -> None:
        if self._seen:
            self._seen.forget(self.furnace.currentText())
        self._show_charges()

    def _lay_out(self) -> None:
        large = self.font()
        large.setPointSize(_LARGE_PT)
        for widget in (self.charges, self.sheet, self.run_list_button, self.understood_button):
            widget.setFont(large)
        large.setBold(True)
        for strong in (self.fault, self.taken_away, self.down, self.wrong_sheet, self.unsent):
            strong.setFont(large)
        large.setPointSize(_LARGE_PT + 4)
        self.furnace.setFont(large)
        self.furnace.setPlaceholderText("Choose your furnace")
        self.furnace.setAccessibleName("Your furnace")
        self.furnace.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.print_button.setFont(large)
        self.print_button.setMinimumHeight(64)
        self.print_button.setAutoDefault(True)
        side = QVBoxLayout()
        for part in (self.furnace, self.down, self.charges, self.print_button, self.run_list_button):
            side.addWidget(part)
        news, middle, foot = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        news.addWidget(self.taken_away, 1)
        news.addWidget(self.understood_button)
        middle.addLayout(side, 4)
        middle.addWidget(self.sheet, 5)
        send_to = QLabel("Send &to")
        send_to.setBuddy(self.printer)
        foot.addWidget(self.status, 1)
        for small in (self.report_button, send_to, self.printer, self.open_button):
            foot.addWidget(small)
        page = QWidget()
        self._pages.addWidget(page)
        layout = QVBoxLayout(page)
        layout.addWidget(self.fault)
        layout.addWidget(self.unsent)
        layout.addLayout(news)
        layout.addLayout(middle, 1)
        layout.addWidget(self.wrong_sheet)
        layout.addWidget(self.bar)
        layout.addLayout(foot)
        room = self.screen().availableGeometry()
        self.resize(min(1300, room.width() - 20), min(900, room.height() - 60))
        self.charges.setFocus()


def _alarm() -> QLabel:
    made = label(wrap=True)
    made.setMargin(8)
    made.setAutoFillBackground(True)
    palette = made.palette()
    palette.setColor(QPalette.ColorRole.Window, QColor(colours().bad_soft))
    palette.setColor(QPalette.ColorRole.WindowText, QColor(colours().text))
    made.setPalette(palette)
    return made
