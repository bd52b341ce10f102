"""The lines of a charge, with boxes for what became of their pieces."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QScrollArea, QSpinBox, QVBoxLayout, QWidget

from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.line import Line
from htcp_engine.model.record import Outcome
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT

_HEADINGS = ("Order", "Part", "On sheet", "Loaded", "Passed", "Re-treat", "Scrapped", "Wait again")
_HEADINGS_OF_TEXT = ("Re-treat from", "Hardness", "Note")
_WAITING = _HEADINGS.index("Wait again")


class OutcomeRow:
    """In a charge that ran to its end, the pieces that neither fail nor are scrapped have passed."""

    def __init__(self, outcome: Outcome, earlier_steps: Sequence[Line]) -> None:
        self._outcome, self._aborted = outcome, True
        self.loaded, self.passed = self._box("Loaded", outcome.loaded), self._box("Passed", outcome.passed)
        self.retreat, self.scrapped = self._box("Re-treat", outcome.retreat), self._box("Scrapped", outcome.scrapped)
        self.waiting, self.again_from = label(), QComboBox()
        self.again_from.addItem("this step", "")
        for step in reversed(earlier_steps):
            self.again_from.addItem(step.treatment or step.id, step.id)
        if outcome.again_from and self.again_from.findData(outcome.again_from) < 0:
            self.again_from.addItem(outcome.again_from, outcome.again_from)
        self.again_from.setCurrentIndex(self.again_from.findData(outcome.again_from))
        self.hardness, self.note = QLineEdit(outcome.hardness), QLineEdit(outcome.note)
        for heading, field in zip(_HEADINGS_OF_TEXT, (self.again_from, self.hardness, self.note), strict=True):
            field.setAccessibleName(f"{heading}: {outcome.id}")
        for box in (self.loaded, self.passed, self.retreat, self.scrapped):
            box.valueChanged.connect(self._balance)

    def widgets(self) -> list[QWidget]:
        outcome = self._outcome
        name, part, planned = label(outcome.id, bold=True), label(outcome.part[:24]), label(f"{outcome.planned:,}")
        name.setToolTip(tip(" · ".join(filter(None, (outcome.description, outcome.grade, outcome.heat_no)))))
        for figure in (planned, self.waiting):
            figure.setAlignment(ALIGN_RIGHT)
        boxes = self.loaded, self.passed, self.retreat, self.scrapped
        return [name, part, planned, *boxes, self.waiting, self.again_from, self.hardness, self.note]

    def outcome(self) -> Outcome:
        return replace(
            self._outcome,
            loaded=self.loaded.value(),
            passed=0 if self._outcome.awaiting else self.passed.value(),
            awaiting=self.passed.value() if self._outcome.awaiting else 0,
            retreat=self.retreat.value(),
            scrapped=self.scrapped.value(),
            again_from=self.again_from.currentData(),
            hardness=self.hardness.text().strip(),
            note=self.note.text().strip(),
        )

    def set_aborted(self, aborted: bool) -> None:
        was, self._aborted = self._aborted, aborted
        if aborted and not was:
            self.passed.setValue(0)
        self.passed.setEnabled(aborted)
        self.waiting.setVisible(aborted)
        self._balance()

    def _balance(self) -> None:
        rest = self.loaded.value() - self.retreat.value() - self.scrapped.value()
        if not self._aborted:
            self.passed.setValue(rest)
        self.waiting.setText(f"{rest - self.passed.value():,}")
        self.again_from.setEnabled(self.retreat.value() > 0 and self.again_from.count() > 1)

    def _box(self, heading: str, pieces: int) -> QSpinBox:
        box = QSpinBox(maximum=MOST_PIECES, value=pieces)
        box.setAccessibleName(f"{heading}: {self._outcome.id}")
        box.setAlignment(ALIGN_RIGHT)
        box.setFixedWidth(box.fontMetrics().horizontalAdvance("00000") + 30)
        return box


class OutcomeGrid(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.rows: dict[str, OutcomeRow] = {}
        self._aborted = True
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(4)
        self._headings = [label(heading, muted=True) for heading in (*_HEADINGS, *_HEADINGS_OF_TEXT)]
        for column, heading in enumerate(self._headings):
            heading.setAlignment(ALIGN_RIGHT if 2 <= column < len(_HEADINGS) else ALIGN_LEFT)
            self._grid.addWidget(heading, 0, column)
        self._grid.setColumnStretch(len(self._headings) - 2, 1)
        self._grid.setColumnStretch(len(self._headings) - 1, 2)
        inside = QWidget()
        layout = QVBoxLayout(inside)
        layout.addLayout(self._grid)
        layout.addStretch()
        self.setWidget(inside)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def add(self, outcome: Outcome, earlier_steps: Sequence[Line]) -> OutcomeRow:
        row = self.rows[outcome.id] = OutcomeRow(outcome, earlier_steps)
        for column, widget in enumerate(row.widgets()):
            self._grid.addWidget(widget, len(self.rows), column)
        row.set_aborted(self._aborted)
        return row

    def set_aborted(self, aborted: bool) -> None:
        self._aborted = aborted
        self._headings[_WAITING].setVisible(aborted)
        for row in self.rows.values():
            row.set_aborted(aborted)
