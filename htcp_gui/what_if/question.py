"""Asks what to try: another shift, a furnace down, another minimum load or tariff, or any other setting."""

from datetime import datetime, time, timedelta
from typing import NamedTuple, cast

from PySide6.QtCore import QTime
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QRadioButton,
    QSpinBox,
    QTimeEdit,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.model.settings import WEEKDAYS, Furnace, Shift
from htcp_engine.project.execution.breakdown import furnace_down
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.planning.trials import with_min_load, with_shift, with_tariff
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import weekday_name
from htcp_gui.settings import ask_settings
from htcp_gui.widgets.dialogs import dialog_buttons
from htcp_gui.widgets.moment_edit import MomentEdit, field_locale, time_format
from htcp_gui.widgets.plain_text import coloured, label
from htcp_gui.widgets.tables import ALIGN_RIGHT
from htcp_gui.widgets.theme import colours

_INDENT = 24


class Trial(NamedTuple):
    question: str
    project: Project


class QuestionDialog(QDialog):
    def __init__(self, project: Project, start: datetime, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("What if"))
        self._project = project
        self.trial: Trial | None = None
        self.furnace = QComboBox()
        self.furnace.addItems([furnace.name for furnace in project.settings.furnaces])
        if self.furnace.count() > 1:
            self.furnace.addItem(tr("every furnace"))
        self.shift, self.down = QRadioButton(tr("worked another &shift")), QRadioButton(tr("were &down"))
        self.min_load = QRadioButton(tr("had another &minimum load"))
        self.other_tariff, self.tariff = QRadioButton(tr("paid another &tariff")), QComboBox()
        self.tariff.addItems([tariff.name for tariff in project.settings.tariffs])
        self.tariff.setAccessibleName(tr("Tariff"))
        self.days = {day: QCheckBox(weekday_name(index)) for index, day in enumerate(WEEKDAYS)}
        self.days["sat"].setChecked(True)
        self.clocks = [QTimeEdit(QTime(hour, 0)) for hour in (6, 14)]
        for clock in self.clocks:
            clock.setLocale(field_locale())
            clock.setDisplayFormat(time_format())
        self.since, self.until = MomentEdit(start), MomentEdit(start + timedelta(days=2))
        self.weight = QSpinBox(maximum=10**9, singleStep=100, suffix=f" {project.settings.units.symbol('weight')}")
        self.weight.setAlignment(ALIGN_RIGHT)
        self._present, self.fault = label(muted=True), coloured("", colours().bad, bold=True)
        self._lay_out()
        self.furnace.currentIndexChanged.connect(self._show_furnace)
        self._show_furnace()
        (self.shift if self.shift.isEnabled() else self.down).setChecked(True)

    def accept(self) -> None:
        try:
            self.trial = self._asked()
        except InputError as error:
            self.fault.setText(str(error))
        else:
            super().accept()

    def _furnaces(self) -> tuple[Furnace, ...]:
        furnaces, index = self._project.settings.furnaces, self.furnace.currentIndex()
        return furnaces[index : index + 1] or furnaces

    def _asked(self) -> Trial:
        project, units = self._project, self._project.settings.units
        who, names = self.furnace.currentText(), [furnace.name for furnace in self._furnaces()]
        if self.shift.isChecked():
            days = tuple(day for day, box in self.days.items() if box.isChecked())
            begin, end = (cast(time, clock.time().toPython()) for clock in self.clocks)
            question = tr(
                "What if {furnace} also worked {days:list} {begin:time}–{end:time}?",
                furnace=who,
                days=[weekday_name(WEEKDAYS.index(day)) for day in days],
                begin=begin,
                end=end,
            )
            return Trial(question, with_shift(project, names, Shift(days, begin, end)))
        if self.down.isChecked():
            since, until = self.since.moment(), self.until.moment()
            for name in names:
                project = furnace_down(project, name, since, until)
            question = tr(
                "What if {furnace} were down from {since:when} to {until:when}?", furnace=who, since=since, until=until
            )
            return Trial(question, project)
        if self.other_tariff.isChecked():
            tariff = self.tariff.currentText()
            question = tr("What if {furnace} paid the tariff {tariff}?", furnace=who, tariff=tariff)
            return Trial(question, with_tariff(project, names, tariff))
        kg = units.stored("weight", self.weight.value())
        question = tr("What if {furnace} had a minimum load of {kg:weight}?", furnace=who, kg=kg, units=units)
        return Trial(question, with_min_load(project, names, kg))

    def _other_settings(self) -> None:
        if not (answer := ask_settings(self._project.settings, self)):
            return
        if answer[0] == self._project.settings:
            self.fault.setText(tr("No setting was changed, so there is nothing to compare."))
            return
        try:
            self.trial = Trial(tr("What if the settings were changed?"), with_settings(self._project, *answer))
        except InputError as error:
            self.fault.setText(str(error))
        else:
            super().accept()

    def _show_furnace(self) -> None:
        furnaces, units = self._furnaces(), self._project.settings.units
        loads = sorted({furnace.min_load_kg for furnace in furnaces})
        self.weight.setValue(round(units.shown("weight", loads[0])))
        self._present.setText(tr("Now {loads:list}", loads=[units.weight(kg) for kg in loads[:4]]))
        others = (one.name for one in self._project.settings.tariffs if one.name != furnaces[0].tariff)
        self.tariff.setCurrentText(next(others, ""))
        manned = all(furnace.shifts is None for furnace in furnaces)
        self.shift.setEnabled(not manned)
        self.shift.setText(
            tr("worked another &shift (it is manned round the clock)") if manned else tr("worked another &shift")
        )
        if manned and self.shift.isChecked():
            self.down.setChecked(True)
        self.fault.clear()

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(QVBoxLayout.SizeConstraint.SetFixedSize)
        self.furnace.setAccessibleName(tr("Furnace"))
        layout.addWidget(_row(0, label(trc("before a furnace", "What if"), bold=True, scale=1.2), self.furnace))
        for choice, fields in (
            (
                self.shift,
                (
                    *self.days.values(),
                    label(trc("before a time", "from")),
                    self.clocks[0],
                    label(trc("between two times", "to")),
                    self.clocks[1],
                ),
            ),
            (
                self.down,
                (label(trc("before a time", "from")), self.since, label(trc("between two times", "to")), self.until),
            ),
            (self.min_load, (self.weight, self._present)),
            *([(self.other_tariff, (self.tariff,))] if self.tariff.count() else []),
        ):
            row = _row(_INDENT, *fields)
            row.setEnabled(False)
            choice.toggled.connect(row.setEnabled)
            layout.addWidget(choice)
            layout.addWidget(row)
        layout.addWidget(label(tr("It is tried on a copy. Your plan and settings stay as they are."), muted=True))
        layout.addWidget(self.fault)
        buttons = dialog_buttons(self, tr("&Compare"))
        other = buttons.addButton(tr("Try &other settings…"), QDialogButtonBox.ButtonRole.ResetRole)
        other.clicked.connect(self._other_settings)
        layout.addWidget(buttons)


def _row(indent: int, *widgets: QWidget) -> QWidget:
    row = QWidget()
    layout = QHBoxLayout(row)
    layout.setContentsMargins(indent, 0, 0, 6)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()
    return row
