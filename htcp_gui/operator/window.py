"""The operator's window."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QCloseEvent, QKeySequence
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLabel, QPushButton, QStackedLayout, QVBoxLayout, QWidget

from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import on_clock
from htcp_engine.model.problem import now
from htcp_engine.project.execution.breakdown import breakdown_of, downtime_message
from htcp_engine.rules.routes import HOUR
from htcp_engine.text.translation import tr
from htcp_engine.text.units import duration, sentences
from htcp_gui.core.preferences import preferences
from htcp_gui.operator.alarm import alarm_label
from htcp_gui.operator.charge_list import ChargeList
from htcp_gui.operator.keypad import type_scale
from htcp_gui.operator.reporting import Reporting
from htcp_gui.operator.seen import Seen
from htcp_gui.operator.watch import Watch
from htcp_gui.sheets import output
from htcp_gui.sheets.load_sheet import load_sheet
from htcp_gui.sheets.page_view import PageView
from htcp_gui.sheets.run_list_dialog import RunListDialog
from htcp_gui.sheets.wording import wording
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.prompts import planners_project

_FURNACE = "operator/furnace"
_LARGE_PT = 16


class OperatorWindow(QWidget):
    def __init__(self, path: Path, clock: Callable[[], datetime] | None = None) -> None:
        super().__init__()
        self._own_clock = clock
        self._zone: str | None = None
        self._pages = QStackedLayout(self)
        self._seen: Seen | None = None
        self.furnace, self.printer = QComboBox(), QComboBox()
        self.charges = ChargeList()
        self.reporting = Reporting(self, self._pages, self.charges, self._clock)
        self.sheet = PageView(self._clock)
        self.print_button, self.run_list_button = QPushButton(), QPushButton(tr("&Run list…"))
        self.understood_button, self.open_button = QPushButton(tr("&Understood")), QPushButton(tr("&Other project…"))
        self.fault, self.taken_away, self.down, self.status = (
            alarm_label(),
            alarm_label(),
            alarm_label(),
            label(wrap=True),
        )
        for name in output.printers():
            self.printer.addItem(name, name)
        self.printer.addItem(tr("PDF file"))
        self._lay_out()
        self.furnace.currentIndexChanged.connect(self._choose_furnace)
        self.printer.currentIndexChanged.connect(self._show_sheet)
        self.charges.currentRowChanged.connect(self._choose_charge)
        self.print_button.clicked.connect(self._print)
        self.run_list_button.clicked.connect(self._print_run_list)
        self.understood_button.clicked.connect(self._understood)
        self.open_button.clicked.connect(self._choose_project)
        self.reporting.changed.connect(self._show_charges)
        self.addAction(tr("Print"), QKeySequence.StandardKey.Print).triggered.connect(self.print_button.click)
        self._follow(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        self.watch.stop()
        self.reporting.stop()
        super().closeEvent(event)

    def _clock(self) -> datetime:
        """The shop's, wherever this PC is."""
        return on_clock(self._own_clock(), self._zone) if self._own_clock else now(self._zone)

    def _follow(self, path: Path) -> None:
        self.setWindowTitle(tr("{name} – HTCP operator", name=path.stem))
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
            self.reporting.stop()
            self._follow(path)

    def _show_reading(self) -> None:
        project = self.watch.reading.plan.project if self.watch.reading else None
        self._seen = Seen(project) if project else None
        if self.watch.reading:
            self._zone = self.watch.reading.plan.project.settings.planning.time_zone
            self.reporting.follow(self.watch.path, self.watch.reading.plan)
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
        self.reporting.scanned = None
        self._show_charges()
        self.sheet.go_to(0)

    def _show_charges(self) -> None:
        gone: list[str] = []
        if self.watch.reading and self._seen and self.reporting.exchange:
            plan, furnace = self.watch.reading.plan, self.furnace.currentText()
            charges = [charge for charge in plan.project.charges if charge.on_floor and charge.furnace == furnace]
            charges.sort(key=lambda charge: charge.loaded)
            self.charges.show_charges(plan, charges, self._seen, self.reporting.exchange, self._clock())
            self._seen.note_shown(charges)
            gone = list(self._seen.taken_away(furnace).values())
        else:
            self.charges.clear()
        self.taken_away.setText(sentences(*gone, tr("Do not load from the old sheet.")) if gone else "")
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
        self.reporting.scanned = None
        self._show_sheet()
        self._show_reports()
        self.sheet.go_to(0)

    def _show_reports(self) -> None:
        self.reporting.refresh(self.furnace.currentText(), bool(self.watch.fault))

    def _charge_in_view(self) -> Charge | None:
        """A scanned one may be another furnace's."""
        sheet, reading = self.reporting.in_hand, self.watch.reading
        return sheet.charge(reading.plan.project) if sheet and reading else None

    def _show_sheet(self) -> None:
        reading, charge = self.watch.reading, self._charge_in_view()
        if reading and charge:
            self.sheet.show_pages(
                load_sheet(wording(reading.plan, charge.key), reading.plan.project.settings.shop.paper)
            )
        elif not reading or self.reporting.scanned:
            self.sheet.show_pages((), "")
        elif self.furnace.currentIndex() < 0:
            self.sheet.show_pages((), tr("Choose your furnace, at the top left."))
        else:
            self.sheet.show_pages(
                (), tr("Nothing is released for this furnace.\nCharges show here when the planner saves.")
            )
        self.print_button.setText(_print_caption(charge, bool(self.printer.currentData())))
        self.print_button.setEnabled(charge is not None)
        self.run_list_button.setEnabled(bool(self.charges.charges))

    def _show_age(self) -> None:
        watch = self.watch
        self.reporting.forget_old_scan()
        if self.charges.has_aged(self._clock()):
            self._show_charges()
        self._show_downtime()
        if not watch.reading or not watch.confirmed:
            self.fault.setText(sentences(tr("The plan can't be read."), watch.fault))
            self.status.setText(tr("Trying again every few seconds.") if watch.fault else tr("Reading the plan…"))
        else:
            age = duration((self._clock() - watch.confirmed) / HOUR)
            old = tr(
                "This may be out of date: it is the plan of {time:when}, {age} ago.", time=watch.confirmed, age=age
            )
            self.fault.setText(sentences(old, watch.fault))
            saved = tr("The planner last saved on {time:when}.", time=watch.reading.saved)
            current = "" if watch.fault else tr("Up to date at {time:time}.", time=watch.confirmed)
            self.status.setText(sentences(saved, current))
        self.fault.setVisible(bool(watch.fault))

    def _print(self) -> None:
        charge, seen = self._charge_in_view(), self._seen
        if charge and seen:
            title = f"Charge {charge.number} rev {charge.revision}"
            if output.send(self, self.sheet.pages, title, self._clock(), self.printer.currentData()):
                seen.note_printed(charge)
                self.reporting.scanned = None  # the new paper is now the one in hand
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
        large.setPointSizeF(_LARGE_PT * type_scale(self))
        for widget in (self.charges, self.sheet, self.run_list_button, self.understood_button):
            widget.setFont(large)
        large.setBold(True)
        for strong in (self.fault, self.taken_away, self.down, self.reporting.wrong_sheet, self.reporting.unsent):
            strong.setFont(large)
        large.setPointSizeF(large.pointSizeF() * 1.25)
        self.furnace.setFont(large)
        self.furnace.setPlaceholderText(tr("Choose your furnace"))
        self.furnace.setAccessibleName(tr("Your furnace"))
        self.furnace.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.print_button.setFont(large)
        self.print_button.setMinimumHeight(round(64 * type_scale(self)))
        self.print_button.setAutoDefault(True)
        side = QVBoxLayout()
        for part in (self.furnace, self.down, self.charges, self.print_button, self.run_list_button):
            side.addWidget(part)
        news, middle, foot = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        news.addWidget(self.taken_away, 1)
        news.addWidget(self.understood_button)
        middle.addLayout(side, 4)
        middle.addWidget(self.sheet, 5)
        send_to = QLabel(tr("Send &to"))
        send_to.setBuddy(self.printer)
        foot.addWidget(self.status, 1)
        for small in (self.reporting.begin_button, send_to, self.printer, self.open_button):
            foot.addWidget(small)
        page = QWidget()
        self._pages.addWidget(page)
        layout = QVBoxLayout(page)
        layout.addWidget(self.fault)
        layout.addWidget(self.reporting.unsent)
        layout.addLayout(news)
        layout.addLayout(middle, 1)
        layout.addWidget(self.reporting.wrong_sheet)
        layout.addWidget(self.reporting.bar)
        layout.addLayout(foot)
        room = self.screen().availableGeometry()
        self.resize(min(1300, room.width() - 20), min(900, room.height() - 60))
        self.charges.setFocus()


def _print_caption(charge: Charge | None, printing: bool) -> str:
    if charge is None:
        return tr("&Print sheet") if printing else tr("Save sheet as &PDF…")
    if printing:
        return tr("&Print charge {number}", number=charge.number)
    return tr("Save charge {number} as &PDF…", number=charge.number)
