"""The lines of a charge, with boxes for what became of their pieces."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.hardness import read_limits, with_scale
from htcp_engine.model.line import Line
from htcp_engine.model.record import BarResult, Outcome, Record
from htcp_engine.model.words import treatment_name
from htcp_engine.project.execution.inspection import failure, objection
from htcp_engine.text.translation import tr
from htcp_engine.text.units import number
from htcp_gui.widgets.plain_text import coloured, label, tip
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT
from htcp_gui.widgets.theme import colours

_FIGURES = range(2, 9)  # these are places among the headings
_WAITING, _HARDNESS, _CONCESSION, _NOTE = 8, 11, 12, 13
_OF_TESTS = (5, 10, _CONCESSION)


def _headings() -> tuple[str, ...]:
    pieces = tr("On sheet"), tr("Loaded"), tr("Passed"), tr("Awaiting test"), tr("Re-treat"), tr("Scrapped")
    tests = tr("Limits"), tr("Hardness"), tr("Concession")
    return tr("Order"), tr("Part"), *pieces, tr("Wait again"), tr("Re-treat from"), *tests, tr("Note")


class OutcomeRow:
    """In a charge that ran to its end, the pieces that neither fail nor are scrapped pass, if their tests allow."""

    def __init__(self, record: Record, outcome: Outcome, earlier_steps: Sequence[Line]) -> None:
        self._record, self._outcome, self._aborted = record, outcome, True
        self.loaded, self.passed = self._box(outcome.loaded), self._box(outcome.passed)
        self.retreat, self.scrapped = self._box(outcome.retreat), self._box(outcome.scrapped)
        self.waiting, self.again_from = label(), QComboBox()
        self.again_from.addItem(tr("this step"), "")
        for step in reversed(earlier_steps):
            self.again_from.addItem(treatment_name(step.treatment) or step.id, step.id)
        if outcome.again_from and self.again_from.findData(outcome.again_from) < 0:
            self.again_from.addItem(outcome.again_from, outcome.again_from)
        self.again_from.setCurrentIndex(self.again_from.findData(outcome.again_from))
        self.hardness, self.note = QLineEdit(outcome.hardness), QLineEdit(outcome.note)
        self.awaiting, self.concession = label(), QLineEdit(outcome.concession)
        self.objection, self._awaiting = coloured("", colours().bad), outcome.awaiting
        self._scale = limits[0].scale if len(limits := read_limits(outcome.limits)) == 1 else ""
        self.hardness.setPlaceholderText(self._scale)
        if outcome.limits:
            self.hardness.setMinimumWidth(self.hardness.fontMetrics().horizontalAdvance("000, 000, 000 HB"))
        self.hardness.editingFinished.connect(self._show_scale)
        self.concession.setToolTip(tr("Its number, and who granted it. Only with one do pieces pass a failed test."))
        for field in (self.hardness, self.concession):
            field.textChanged.connect(self._balance)
        for box in (self.loaded, self.passed, self.retreat, self.scrapped):
            box.valueChanged.connect(self._balance)

    def widgets(self) -> list[QWidget]:
        outcome = self._outcome
        name, part, planned = label(outcome.id, bold=True), label(outcome.part[:24]), label(number(outcome.planned))
        name.setToolTip(tip(" · ".join(filter(None, (outcome.description, outcome.grade, outcome.heat_no)))))
        for figure in (planned, self.waiting, self.awaiting):
            figure.setAlignment(ALIGN_RIGHT)
        boxes = self.loaded, self.passed, self.awaiting, self.retreat, self.scrapped
        tests = label(outcome.limits[:24]), self.hardness, self.concession
        tests[0].setToolTip(tip(outcome.limits))
        return [name, part, planned, *boxes, self.waiting, self.again_from, *tests, self.note]

    def outcome(self) -> Outcome:
        return replace(
            self._outcome,
            loaded=self.loaded.value(),
            passed=self.passed.value(),
            awaiting=self._awaiting,
            retreat=self.retreat.value(),
            scrapped=self.scrapped.value(),
            again_from=self.again_from.currentData(),
            hardness=self._readings(),
            concession=self.concession.text().strip(),
            note=self.note.text().strip(),
        )

    def set_aborted(self, aborted: bool) -> None:
        was, self._aborted = self._aborted, aborted
        if aborted and not was:
            self._awaiting = 0
            self.passed.setValue(0)
        self.passed.setEnabled(aborted)
        self.waiting.setVisible(aborted)
        self._balance()

    def set_bars(self, bars: tuple[BarResult, ...]) -> None:
        self._record = replace(self._record, bars=bars)
        self._balance()

    def _readings(self) -> str:
        """Figures that are typed alone are in the scale of the limits, which the field shows."""
        text = self.hardness.text().strip()
        return text if text == self._outcome.hardness else with_scale(text, self._scale)

    def _show_scale(self) -> None:
        self.hardness.setText(self._readings())

    def _balance(self) -> None:
        rest = self.loaded.value() - self.retreat.value() - self.scrapped.value()
        outcome = self.outcome()
        cause = objection(self._record, outcome) if rest > 0 else ""
        if not self._aborted:
            self._awaiting = rest if cause and not outcome.concession else 0
            self.passed.setValue(rest - self._awaiting)
        self.awaiting.setText(number(self._awaiting) if self._awaiting else "")
        self.objection.setText(cause)
        self.objection.setVisible(bool(cause and failure(self._record, outcome)))
        self.concession.setEnabled(bool(cause or outcome.concession) or self.concession.hasFocus())
        self.waiting.setText(number(rest - self.passed.value() - self._awaiting))
        self.again_from.setEnabled(self.retreat.value() > 0 and self.again_from.count() > 1)

    def _box(self, pieces: int) -> QSpinBox:
        box = QSpinBox(maximum=MOST_PIECES, value=pieces)
        box.setAlignment(ALIGN_RIGHT)
        box.setFixedWidth(box.fontMetrics().horizontalAdvance("00000") + 30)
        return box


class OutcomeGrid(QScrollArea):
    """The columns for tests show only where a line has limits or needs test bars, or those or the chart failed."""

    def __init__(self, record: Record) -> None:
        super().__init__(widgetResizable=True)
        self.rows: dict[str, OutcomeRow] = {}
        self._record, self._aborted = record, True
        self._of_tests: list[QWidget] = []
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._headings = [label(heading, muted=True) for heading in _headings()]
        for column, heading in enumerate(self._headings):
            heading.setAlignment(ALIGN_RIGHT if column in _FIGURES else ALIGN_LEFT)
            self._grid.addWidget(heading, 0, column)
        self._of_tests += (self._headings[column] for column in _OF_TESTS)
        self._grid.setColumnStretch(_HARDNESS, 1)
        self._grid.setColumnStretch(_NOTE, 2)
        inside = QWidget()
        layout = QVBoxLayout(inside)
        layout.addLayout(self._grid)
        layout.addStretch()
        self.setWidget(inside)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def has_tests(self) -> bool:
        outcomes = (*self._record.outcomes, *(row.outcome() for row in self.rows.values()))
        return any(one.limits or one.needs_bars or one.concession or failure(self._record, one) for one in outcomes)

    def add(self, outcome: Outcome, earlier_steps: Sequence[Line]) -> OutcomeRow:
        row = self.rows[outcome.id] = OutcomeRow(self._record, outcome, earlier_steps)
        place, widgets = 2 * len(self.rows), row.widgets()
        for column, widget in enumerate(widgets):
            self._grid.addWidget(widget, place, column)
            if widget.focusPolicy() != Qt.FocusPolicy.NoFocus:
                widget.setAccessibleName(f"{self._headings[column].text()}: {outcome.id}")
        self._grid.addWidget(row.objection, place + 1, 1, 1, _NOTE)
        self._of_tests += (widgets[column] for column in _OF_TESTS)
        row.set_aborted(self._aborted)
        self._show_tests()
        return row

    def set_bars(self, bars: tuple[BarResult, ...]) -> None:
        self._record = replace(self._record, bars=bars)
        for row in self.rows.values():
            row.set_bars(bars)
        self._show_tests()

    def _show_tests(self) -> None:
        shown = self.has_tests
        self._grid.setColumnStretch(_CONCESSION, shown)
        for widget in self._of_tests:
            widget.setVisible(shown)

    def set_aborted(self, aborted: bool) -> None:
        self._aborted = aborted
        self._headings[_WAITING].setVisible(aborted)
        for row in self.rows.values():
            row.set_aborted(aborted)
