"""The form for a charge's results, new or to be corrected."""

from collections.abc import Callable
from functools import partial

from msgspec.structs import replace
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.model.record import Outcome, Record
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.execution.corrections import needs_reason
from htcp_engine.project.execution.lifecycle import GRACE
from htcp_engine.project.execution.results import correct, new_outcome, record_results
from htcp_engine.project.state.recorded_route import recorded_route
from htcp_engine.project.state.route import route_of
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import as_people_count, sentences
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.outcome_grid import OutcomeGrid, OutcomeRow
from htcp_gui.lifecycle.sheet_entries import BarsPage, CastingsPage, EntriesPage
from htcp_gui.widgets.dialogs import dialog_buttons, fit_screen
from htcp_gui.widgets.moment_edit import MomentEdit
from htcp_gui.widgets.plain_text import coloured, label
from htcp_gui.widgets.prompts import agrees
from htcp_gui.widgets.signature import Signature
from htcp_gui.widgets.suggest import SuggestingEdit
from htcp_gui.widgets.theme import colours

Store = Callable[[Project, Record], Project]


class ResultsDialog(QDialog):
    """It closes only with a record that the engine takes, so that nothing typed is lost to a refusal."""

    def __init__(
        self, document: Document, parent: QWidget | None, record: Record, store: Store = record_results
    ) -> None:
        """`store` takes a new record. One that is in the history already is corrected."""
        super().__init__(parent)
        self._document, self._record, self._store = document, record, store
        charge = record.charge
        self._correcting = any(old.charge.number == charge.number for old in document.project.history)
        self.setWindowTitle(tr("Results of charge {number}", number=charge.number))
        self.ending = QComboBox()
        self.ending.addItems((tr("Ran to its end"), tr("Aborted")))
        self.times = [MomentEdit(moment) for moment in (charge.loaded, charge.start, charge.end)]
        self._moments = [edit.moment() for edit in self.times]
        self.chart, self.note = QLineEdit(record.chart), QLineEdit(record.note)
        self.tested_by = QLineEdit(record.tested_by)
        self._signature = Signature(self)
        self._signature.setVisible(self._correcting)
        self.by, self.why = self._signature.by, self._signature.why
        self.grid, self.entries = OutcomeGrid(record), EntriesPage(record, document.units)
        self.bars, self.castings, self.pages = BarsPage(record), CastingsPage(record), QTabWidget()
        self.bars.changed.connect(self._bars_changed)
        self.extra = SuggestingEdit(list(document.state.evaluator.specs))
        self.fault = coloured("", colours().bad, bold=True)
        self._lay_out()
        for outcome in sorted(record.outcomes, key=lambda outcome: as_people_count(outcome.id)):  # as on the sheet
            self._add(outcome)
        self.ending.setCurrentIndex(record.aborted)
        self.grid.set_aborted(record.aborted)
        self.ending.currentIndexChanged.connect(lambda index: self.grid.set_aborted(bool(index)))
        for position, edit in enumerate(self.times):
            edit.dateTimeChanged.connect(partial(self._time_changed, position))
        if first := next((row for row in self.grid.rows.values() if row.outcome().awaiting and self._correcting), None):
            first.hardness.setFocus()
        rows = min(max(len(record.outcomes) + 1, 7), 12) + 2 * self._correcting
        fit_screen(self, 1300 if self.grid.has_tests else 1000, 250 + 30 * rows)

    def record(self) -> Record:
        loaded, start, end = (edit.moment() for edit in self.times)
        state = "aborted" if self.ending.currentIndex() else "done"
        names = dict.fromkeys([*(outcome.id for outcome in self._record.outcomes), *self.grid.rows])
        return replace(
            self._record,
            charge=replace(
                self._record.charge, state=state, loaded=loaded, start=start, end=end, entries=self.entries.entries()
            ),
            outcomes=tuple(self.castings.named(self.grid.rows[name].outcome()) for name in names),
            chart=self.chart.text().strip(),
            note=self.note.text().strip(),
            bars=self.bars.bars(),
            tested_by=self.tested_by.text().strip(),
        )

    def stored(self, project: Project) -> Project:
        self.bars.check()
        if self._correcting:
            return correct(project, self.record(), self.by.text(), self._document.now(), self.why.text())
        return self._store(project, self.record())

    def accept(self) -> None:
        if self.extra.text().strip():  # Enter was pressed there, or Add line was forgotten
            self._add_extra()
            return
        record = self.record()
        try:
            self.stored(self._document.project)
        except InputError as error:
            self.fault.setText(str(error))
            if self._correcting and not self.by.text().strip():
                self.by.setFocus()
            elif self._correcting and not self.why.text().strip() and needs_reason(self._record, record):
                self.why.setFocus()
            return
        if self._correcting:
            self._signature.remember()
        end_stands = self._correcting and record.charge.end == self._record.charge.end
        if end_stands or has_come_out(self._document, self, record):
            super().accept()

    def _add(self, outcome: Outcome) -> OutcomeRow:
        state = self._document.state
        lines, route = state.book.lines, route_of(state, outcome.id)
        if outcome.id not in lines and (lines := recorded_route(state.project.history, self._record, outcome)):
            route = list(lines)
        return self.grid.add(outcome, [lines[name] for name in route[: route.index(outcome.id)]])

    def _add_extra(self) -> None:
        name = self.extra.text().strip()
        if name not in self._document.state.evaluator.specs:
            self.fault.setText(
                tr('There is no line called "{name}" with pieces left.', name=name)
                if name
                else tr("Type its order first.")
            )
            return
        row = self.grid.rows.get(name) or self._add(replace(new_outcome(self._document.project, name), loaded=1))
        self.extra.clear()
        self.fault.clear()
        row.loaded.setFocus()

    def _bars_changed(self) -> None:
        self.grid.set_bars(self.bars.bars())

    def _time_changed(self, position: int, *_: object) -> None:
        """The next time moves along, so that a charge that ran an hour late takes one change."""
        moved = self.times[position].moment() - self._moments[position]
        self._moments[position] += moved
        for edit in self.times[position + 1 : position + 2]:
            edit.set_moment(edit.moment() + moved)

    def _lay_out(self) -> None:
        record, units = self._record, self._document.units
        cycle = (
            treatment_name(record.treatment),
            units.temperature(record.charge.set_point_c),
            cooling_name(record.cooling),
        )
        about = tr("Charge {number}", number=record.charge.number), record.charge.furnace, *cycle
        loaded, _, end = record.charge.sheet_times
        head = QGridLayout()
        fields = (self.ending, *self.times, self.chart, self.note)
        names = (
            tr("&The charge"),
            trc("time of a charge", "&In"),
            tr("&Programme started"),
            trc("time of a charge", "&Out"),
        )
        for column, name in enumerate((*names, tr("&Chart number"), tr("&Note"))):
            caption = label(name, muted=True)
            caption.setBuddy(fields[column])
            head.addWidget(caption, 0, column)
            head.addWidget(fields[column], 1, column)
        if self.grid.has_tests or record.tested_by:
            caption = label(tr("Teste&d by"), muted=True)
            caption.setBuddy(self.tested_by)
            head.addWidget(caption, 0, len(fields))
            head.addWidget(self.tested_by, 1, len(fields))
        head.setColumnStretch(4, 1)
        head.setColumnStretch(5, 2)
        add = QPushButton(tr("&Add line"), autoDefault=False)
        add.clicked.connect(self._add_extra)
        self.extra.setPlaceholderText(tr("An order that was not on the sheet"))
        self.extra.setFixedWidth(self.fontMetrics().horizontalAdvance(self.extra.placeholderText()) + 48)
        buttons = dialog_buttons(self, trc("button", "&Record"))
        foot = QHBoxLayout()
        for widget in (self.extra, add, buttons):
            foot.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.addWidget(label(" · ".join(filter(None, about)), bold=True, scale=1.2))
        planned = tr(
            "Planned: in {loaded:when}, out {end:when}, hold {hold:hours}.", loaded=loaded, end=end, hold=record.hold_h
        )
        later = record.charge.loaded > loaded + GRACE
        advice = tr("It went in later: check the times.") if later else tr("Change only what went otherwise.")
        layout.addWidget(label(sentences(planned, advice), muted=not later))
        layout.addLayout(head)
        self.pages.addTab(self.grid, tr("Pieces"))
        self.pages.addTab(self.entries, tr("Other entries on the sheet"))
        if self.bars.rows:
            self.pages.addTab(self.bars, tr("Test bars"))
        layout.addWidget(self.pages, 1)
        if self._correcting:
            self.pages.addTab(self.castings, tr("Heat and customer's order"))
            layout.addWidget(self._signature)
        layout.addWidget(self.fault)
        layout.addLayout(foot)


def has_come_out(document: Document, parent: QWidget | None, record: Record) -> bool:
    """Asks before a time that is still to come goes into the history."""
    if record.charge.end <= document.now() + GRACE:
        return True
    charge = record.charge
    text = tr("Charge {number} comes out {end:when}, which is still to come.", number=charge.number, end=charge.end)
    return agrees(parent, text, tr("Record it anyway"))
