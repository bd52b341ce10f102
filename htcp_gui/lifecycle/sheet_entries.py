"""The further pages of the results form: the load sheet's other blanks, the test bars, and what names the castings."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Entries
from htcp_engine.model.record import BarResult, Outcome, Record
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units, as_people_count
from htcp_gui.widgets.moment_edit import MomentEdit
from htcp_gui.widgets.plain_text import label

_FIELD_LETTERS = 24


class OptionalFigure(QDoubleSpinBox):
    """Its lowest value stands for a blank. A figure that is not touched keeps all its digits."""

    def __init__(self, figure: float | None, least: float, most: float) -> None:
        super().__init__(decimals=1, minimum=least - 1, maximum=most)
        self.setSpecialValueText(" ")
        self.setButtonSymbols(QDoubleSpinBox.ButtonSymbols.NoButtons)
        self.setValue(self.minimum() if figure is None else figure)
        self._first = self.value()
        self.lineEdit().textEdited.connect(self._blank_if_emptied)

    def touched(self) -> bool:
        return self.value() != self._first

    def figure(self) -> float | None:
        return None if self.value() < self.minimum() + 1 else self.value()

    def _blank_if_emptied(self, text: str) -> None:
        if not text.strip():
            self.setValue(self.minimum())
        elif text != text.strip():  # the blank's own space
            self.lineEdit().setText(text.strip())


class EntriesPage(QScrollArea):
    def __init__(self, record: Record, units: Units) -> None:
        super().__init__(widgetResizable=True)
        entries = self._entries = record.charge.entries
        self._units = units
        self.loaded_by, self.unloaded_by = QLineEdit(entries.loaded_by), QLineEdit(entries.unloaded_by)
        self.checked_by, self.deviations = QLineEdit(entries.checked_by), QLineEdit(entries.deviations)
        self.timed = QCheckBox(tr("Time at temperature"))
        self.timed.setChecked(entries.at_temperature is not None)
        self.at_temperature = MomentEdit(entries.at_temperature or record.charge.start)
        self.at_temperature.setAccessibleName(self.timed.text())
        self.at_temperature.setEnabled(self.timed.isChecked())
        self.timed.toggled.connect(self.at_temperature.setEnabled)
        self.transfer = OptionalFigure(entries.transfer_s, 0, 100_000)
        bath = None if entries.bath_c is None else units.shown("temperature", entries.bath_c)
        self.bath = OptionalFigure(bath, -200, 3000)
        inside = QWidget()
        form = QFormLayout(inside)
        form.addRow(self.timed, self.at_temperature)
        form.addRow(tr("Quench transfer time (s)"), self.transfer)
        form.addRow(tr("Bath temperature ({unit})", unit=units.symbol("temperature")), self.bath)
        form.addRow(tr("Deviations"), self.deviations)
        form.addRow(tr("Loaded by"), self.loaded_by)
        form.addRow(tr("Unloaded by"), self.unloaded_by)
        form.addRow(tr("Checked by"), self.checked_by)
        for field in (self.at_temperature, self.transfer, self.bath, self.loaded_by, self.unloaded_by, self.checked_by):
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * _FIELD_LETTERS))
        self.setWidget(inside)

    def entries(self) -> Entries:
        old, bath = self._entries, self.bath.figure()
        bath_c = None if bath is None else self._units.stored("temperature", bath)
        return replace(
            old,
            loaded_by=self.loaded_by.text().strip(),
            unloaded_by=self.unloaded_by.text().strip(),
            checked_by=self.checked_by.text().strip(),
            at_temperature=self.at_temperature.moment() if self.timed.isChecked() else None,
            transfer_s=self.transfer.figure() if self.transfer.touched() else old.transfer_s,
            bath_c=bath_c if self.bath.touched() else old.bath_c,
            deviations=self.deviations.text().strip(),
        )


class _Table(QScrollArea):
    """Rows of fields, each row under a name."""

    def __init__(self, headings: Sequence[str]) -> None:
        super().__init__(widgetResizable=True)
        self._headings, self._grid = headings, QGridLayout()
        for column, heading in enumerate(headings):
            self._grid.addWidget(label(heading, muted=True), 0, column)
        inside = QWidget()
        layout = QVBoxLayout(inside)
        layout.addLayout(self._grid)
        layout.addStretch()
        self.setWidget(inside)

    def add(self, name: str, fields: Sequence[QWidget]) -> None:
        row = self._grid.rowCount()
        self._grid.addWidget(label(name, bold=True), row, 0)
        for column, field in enumerate(fields, 1):
            field.setAccessibleName(f"{self._headings[column]}: {name}")
            self._grid.addWidget(field, row, column)


class BarsPage(_Table):
    changed = Signal()

    def __init__(self, record: Record) -> None:
        super().__init__((tr("Heat no."), tr("Test bars"), tr("Results"), tr("Test report")))
        self._grid.setColumnStretch(2, 3)
        self._grid.setColumnStretch(3, 1)
        known = {bar.heat_no: bar for bar in record.bars}
        self.rows: dict[str, tuple[QComboBox, QLineEdit, QLineEdit]] = {}
        for heat in sorted({*known, *(heat for one in record.outcomes for heat in one.heats)}, key=as_people_count):
            verdict, bar = QComboBox(), known.get(heat)
            asked = any(one.needs_bars and heat in one.heats for one in record.outcomes)
            verdict.addItems((tr("Required, not tested") if asked else tr("Not tested"), tr("Passed"), tr("Failed")))
            verdict.setCurrentIndex(0 if bar is None else 1 if bar.passed else 2)
            verdict.currentIndexChanged.connect(self.changed)
            results = QLineEdit(bar.results if bar else "", placeholderText=tr("Strength, elongation, impact energy"))
            self.rows[heat] = verdict, results, QLineEdit(bar.report if bar else "")
            self.add(heat, self.rows[heat])

    def bars(self) -> tuple[BarResult, ...]:
        return tuple(
            BarResult(
                heat_no=heat,
                passed=verdict.currentIndex() == 1,
                results=results.text().strip(),
                report=report.text().strip(),
            )
            for heat, (verdict, results, report) in self.rows.items()
            if verdict.currentIndex()
        )

    def check(self) -> None:
        for heat, (verdict, results, report) in self.rows.items():
            if not verdict.currentIndex() and (results.text() + report.text()).strip():
                raise InputError(tr("Say whether the test bars of heat {heat} passed or failed.", heat=heat))


class CastingsPage(_Table):
    """A record no longer follows the order table, so a wrong heat number is corrected here."""

    def __init__(self, record: Record) -> None:
        super().__init__((tr("Order"), tr("Heat no."), tr("Customer's order")))
        self.rows = {one.id: (QLineEdit(one.heat_no), QLineEdit(one.customer_order)) for one in record.outcomes}
        for name in sorted(self.rows, key=as_people_count):
            self.add(name, self.rows[name])

    def named(self, outcome: Outcome) -> Outcome:
        if outcome.id not in self.rows:
            return outcome
        heat, order = self.rows[outcome.id]
        return replace(outcome, heat_no=heat.text().strip(), customer_order=order.text().strip())
