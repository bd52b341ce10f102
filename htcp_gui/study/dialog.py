"""The study's window: it runs the experiment in the worker, and shows the tables and the chosen set's curves."""

from collections.abc import Callable
from threading import Event

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QProgressBar,
    QSpinBox,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.model.problem import Problem
from htcp_engine.project.planning.request import request
from htcp_engine.search.run import Progress
from htcp_engine.search.study.findings import MOST_RUNS, StudiedSet, Study
from htcp_engine.text.translation import tr, tr_noop, trc
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Job, Worker
from htcp_gui.study.curves import StudyCurves, curves_table
from htcp_gui.study.tables import TableView, write_tables
from htcp_gui.widgets.dialogs import button, fit_screen, run
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.progress import write_file
from htcp_gui.widgets.prompts import file_to_save

_ABOUT = tr_noop(
    "The standard genetic algorithm (GA) and the improved one (IGA) seek each set's best charge. Higher is better."
)
_STEPS = 1000


def show_study(document: Document, parent: QWidget | None) -> None:
    dialog = StudyDialog(request(document.project, document.now()).problem, parent)
    dialog.begin()
    run(dialog)


class StudyDialog(QDialog):
    def __init__(self, problem: Problem, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Study the article's method"))
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._problem, self._units = problem, problem.settings.units
        self._worker: Worker | None = None
        self.study: Study | None = None
        self.runs = QSpinBox(minimum=1, maximum=MOST_RUNS, value=10)
        self.seed = QSpinBox(maximum=999_999)
        self.seed.setToolTip(tr("The same seed gives the same fitnesses."))
        self.run_button = button(trc("a study", "&Run"), self._run_or_stop)
        self.bar = QProgressBar(maximum=_STEPS, textVisible=False)
        self.summary, self.chosen_text = label(wrap=True, bold=True), label(wrap=True)
        self.sets, self.results, self.charge = TableView(), TableView(), TableView()
        self.tabs, self.curves = QTabWidget(), StudyCurves()
        self.copy_button = button(tr("&Copy table"), lambda: self._views[self.tabs.currentIndex()].copy())
        self.export_button = button(tr("&Export…"), self._export)
        self._views = (self.sets, self.results, self.charge)
        self._lay_out()
        for view in (self.sets, self.results):
            view.currentCellChanged.connect(self._choose)
        self._show_state()

    @property
    def running(self) -> bool:
        return self._worker is not None

    def begin(self) -> None:
        self._worker = Worker(_job(self._problem, self.runs.value(), self.seed.value()))
        self._worker.progressed.connect(self._progressed)
        self._worker.done.connect(self._studied)
        self._worker.failed.connect(self._end)
        self._worker.begin()
        self.bar.setValue(0)
        self.summary.setText(tr("Building the candidate sets…"))
        self._show_state()

    def done(self, result: int) -> None:
        if self._worker:
            self._worker.stop()
        super().done(result)

    def _lay_out(self) -> None:
        controls = QHBoxLayout()
        for text, box in ((tr("R&uns on each set"), self.runs), (tr("See&d"), self.seed)):
            name = label(text)
            name.setBuddy(box)
            controls.addWidget(name)
            controls.addWidget(box)
        controls.addWidget(self.run_button)
        controls.addWidget(self.bar, 1)
        controls.addStretch()
        for one in (self.copy_button, self.export_button, button(tr("Close"), self.reject)):
            controls.addWidget(one)
        self.run_button.setDefault(True)
        for view, title in zip(
            self._views, (tr("Candidate sets"), tr("GA beside IGA"), tr("Best charge")), strict=True
        ):
            self.tabs.addTab(view, title)
        self.tabs.setCurrentWidget(self.results)
        below = QWidget()
        under = QVBoxLayout(below)
        under.setContentsMargins(0, 0, 0, 0)
        under.addWidget(self.chosen_text)
        under.addWidget(self.curves, 1)
        halves = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        halves.addWidget(self.tabs)
        halves.addWidget(below)
        halves.setSizes([3000, 2400])
        layout = QVBoxLayout(self)
        layout.addWidget(label(tr(_ABOUT), muted=True, wrap=True))
        layout.addWidget(self.summary)
        layout.addWidget(halves, 1)
        layout.addLayout(controls)
        fit_screen(self, 1100, 760)

    def _run_or_stop(self) -> None:
        if self._worker:
            self._worker.stop()
        else:
            self.begin()

    def _progressed(self, progress: Progress) -> None:
        self.bar.setValue(round(progress.fraction * _STEPS))
        self.summary.setText(f"{progress.stage}…")

    def _studied(self, study: Study) -> None:
        self.study = study
        self.sets.show_table(study.sets_table(self._units))
        self.results.show_table(study.results_table(self._units))
        self._choose(study.sets.index(study.winner) if study.sets else -1)
        self._end(study.summary)

    def _end(self, outcome: str) -> None:
        self._worker = None
        self.summary.setText(outcome)
        self._show_state()

    def _show_state(self) -> None:
        self.run_button.setText(tr("&Stop") if self.running else trc("a study", "&Run"))
        self.bar.setVisible(self.running)
        for box in (self.runs, self.seed):
            box.setEnabled(not self.running)
        for one in (self.copy_button, self.export_button):
            one.setEnabled(bool(self.study and self.study.sets))

    @property
    def chosen(self) -> StudiedSet | None:
        row = self.results.currentRow()
        return self.study.sets[row] if self.study and 0 <= row < len(self.study.sets) else None

    def _choose(self, row: int) -> None:
        """Both tables of sets have the same row selected. The curves and the best charge are those of its set."""
        for view in (self.sets, self.results):
            if view.currentRow() != row:
                view.setCurrentCell(row, 0)
        one = self.chosen
        self.curves.show_set(one)
        self.chosen_text.setText(one.charge_summary(self._units) if one else "")
        if one:
            self.charge.show_table(one.charge_table(self._units))
        else:
            self.charge.setRowCount(0)

    def _export(self) -> None:
        if path := file_to_save(
            self, tr("Export the study"), tr("Excel workbook (*.xlsx)"), trc("a file's name", "Study") + ".xlsx"
        ):
            tables = [view.table for view in self._views] + ([curves_table(self.chosen)] if self.chosen else [])
            shop = self._problem.settings.shop
            write_file(self, path, lambda: write_tables(path, tables, shop))


def _job(problem: Problem, runs: int, seed: int) -> Job:
    def job(stop: Event, report: Callable[[object], None]) -> Study:
        from htcp_engine.search.study.experiment import study  # numba is slow to import, so the worker does it

        return study(problem, runs=runs, seed=seed, stop=stop, progress=report)

    return job
