"""The History page."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from threading import Event

from PySide6.QtCore import QItemSelectionModel, Qt, QTimer
from PySide6.QtGui import QAction, QDragEnterEvent, QDragMoveEvent, QDropEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QTableView, QVBoxLayout, QWidget

from htcp_engine.files.project_file import SUFFIX
from htcp_engine.model.project import Project
from htcp_engine.project.reports.awaiting import awaiting_test
from htcp_engine.project.reports.history import HistoryEntry, search_history
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.core.document import Document
from htcp_gui.history.model import AWAITING, COLUMNS, ORDER, HistoryModel
from htcp_gui.widgets.dialogs import action_button
from htcp_gui.widgets.dropping import dropped_files
from htcp_gui.widgets.fitted_label import FittedLabel
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.tables import plain_table, widen_for
from htcp_gui.widgets.theme import icon
from htcp_gui.widgets.view import DocumentView

_EMPTY = tr_noop(
    "Nothing is recorded yet.\n\nWhen a released charge has come out, select it on the board and choose\n"
    "Charge ▸ Done, all as planned, or Charge ▸ Record results."
)
_WIDEST = 220
_MEASURED_ROWS = 60


class HistoryPage(DocumentView):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(document, parent)
        self.search = QLineEdit(placeholderText=tr("Search by order, heat number or charge"), clearButtonEnabled=True)
        self.search.setAccessibleName(tr("Search the history"))
        self.model, self.table = HistoryModel(self), QTableView()
        self.table.setAccessibleName(tr("History"))
        self.print_record, self.correct = QAction(tr("Print the record…"), self), QAction(tr("Correct…"), self)
        self.add_step = QAction(tr("Add a step…"), self)
        self.export = QAction(tr("Export…"), self, toolTip=tr("Save the lines that are listed as an Excel workbook"))
        self.chart = QAction(tr("Chart…"), self, toolTip=tr("Attach the recorder's export, or drop it on the row"))
        self.only_awaiting = QCheckBox(tr("Awaiting test"))
        self._found, self._empty = FittedLabel(muted=True), label(tr(_EMPTY), muted=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.table.setModel(self.model)
        plain_table(self.table)
        self.table.setSelectionMode(QTableView.SelectionMode.ExtendedSelection)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.horizontalHeader().setResizeContentsPrecision(_MEASURED_ROWS)
        self.table.addActions([self.print_record, self.correct, self.chart, self.add_step])
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self._lay_out()
        self.search.textChanged.connect(self.outdate)
        self.only_awaiting.toggled.connect(self.outdate)
        self.export.triggered.connect(self._export)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self.table.activated.connect(self.correct.trigger)
        self.print_record.triggered.connect(self._print_record)
        self.correct.triggered.connect(self._correct)
        self.chart.triggered.connect(lambda: self._chart())
        self.setAcceptDrops(True)
        self.add_step.triggered.connect(self._add_step)

    def focus_search(self) -> None:
        self.search.setFocus()
        self.search.selectAll()

    def refresh(self) -> None:
        history, chosen = self.document.project.history, self._chosen()
        entries = search_history(history, self.search.text())
        tests = bool(awaiting_test(history))
        if tests and self.only_awaiting.isChecked():
            entries = [entry for entry in entries if entry.outcome.awaiting]
        self.only_awaiting.setVisible(tests)
        self.model.show(entries, self.document.units)
        self.table.setColumnHidden(COLUMNS.index(AWAITING), not tests)
        self.table.setVisible(bool(history))
        self._empty.setVisible(not history)
        charges = len({entry.record.charge.number for entry in entries})
        where = trn("in {count:,} charge", "in {count:,} charges", charges)
        found = trn("{count:,} line {in_charges}", "{count:,} lines {in_charges}", len(entries), in_charges=where)
        self._found.setText(found if history else "")
        for column in range(self.model.columnCount() - 1):
            self.table.resizeColumnToContents(column)
            self.table.setColumnWidth(column, min(self.table.columnWidth(column), _WIDEST))
        widen_for(self.table, COLUMNS.index(ORDER), (entry.outcome.id for entry in entries))
        row = next((row for row, entry in enumerate(entries) if _same(entry, chosen or entry)), 0)
        # `selectRow` would heed a Shift or Ctrl that is still held for a shortcut.
        flag = QItemSelectionModel.SelectionFlag
        self.table.selectionModel().setCurrentIndex(self.model.index(row, 0), flag.ClearAndSelect | flag.Rows)
        self.print_record.setIcon(icon("printer-outline"))
        self.correct.setIcon(icon("pencil-outline"))
        self.export.setIcon(icon("file-export-outline"))
        self.chart.setIcon(icon("chart-line"))
        self.add_step.setIcon(icon("playlist-plus"))
        self._enable()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        """A project is left to the window."""
        paths = dropped_files(event)
        event.setAccepted(bool(paths) and self.correct.isEnabled() and all(path.suffix != SUFFIX for path in paths))

    def dragMoveEvent(self, event: QDragMoveEvent) -> None:
        row = self.table.indexAt(self.table.viewport().mapFrom(self, event.position().toPoint())).row()
        if row >= 0:
            self.table.selectRow(row)

    def dropEvent(self, event: QDropEvent) -> None:
        event.acceptProposedAction()
        QTimer.singleShot(0, self, partial(self._chart, dropped_files(event)))

    def _chosen(self) -> HistoryEntry | None:
        rows = self.table.selectionModel().selectedRows()
        return self.model.entries[rows[0].row()] if rows else None

    def _enable(self) -> None:
        chosen = self._chosen()
        self.print_record.setEnabled(chosen is not None)
        self.export.setEnabled(bool(self.model.entries))
        self.correct.setEnabled(chosen is not None and not self.document.read_only)
        self.correct.setText(tr("Enter tests…") if chosen and chosen.outcome.awaiting else tr("Correct…"))
        self.correct.setIconText(self.correct.text())
        self.chart.setEnabled(self.correct.isEnabled() or bool(chosen and chosen.record.recording))
        self.add_step.setEnabled(self.correct.isEnabled())

    def _print_record(self) -> None:
        # These and the dialogs below are imported late, so that the window starts quickly.
        from htcp_gui.history.record_dialog import print_record

        if chosen := [self.model.entries[index.row()] for index in self.table.selectionModel().selectedRows()]:
            print_record(self.document, self, chosen, self.search.text())

    def _export(self) -> None:
        from htcp_engine.files.exports.history import write_history
        from htcp_gui.sheets.commands import dated_name, export

        entries, name = self.model.entries, dated_name(self.document, tr("history"), ".xlsx")
        written = Event()

        def write(path: Path, project: Project) -> None:
            write_history(path, project, entries)
            written.set()

        export(self.document, self, tr("Export the history"), name, write)
        if written.is_set():
            self.document.seal_records()

    def _correct(self) -> None:
        from htcp_gui.lifecycle.commands import ask_results

        if entry := self._chosen():
            ask_results(self.document, self, entry.record)

    def _chart(self, paths: Sequence[Path] = ()) -> None:
        from htcp_gui.recorder.dialog import show_chart

        if entry := self._chosen():
            show_chart(self.document, self, entry.record, paths)

    def _add_step(self) -> None:
        from htcp_gui.orders.add_step import add_step

        if entry := self._chosen():
            add_step(self.document, self, entry.outcome.id)

    def _lay_out(self) -> None:
        bar = QHBoxLayout()
        bar.setContentsMargins(8, 6, 8, 0)
        self.search.setMaximumWidth(self.fontMetrics().horizontalAdvance(self.search.placeholderText()) + 60)
        bar.addWidget(self.search, 2)
        bar.addWidget(self.only_awaiting)
        bar.addWidget(self._found, 1)
        for action in (self.print_record, self.correct, self.chart, self.add_step, self.export):
            bar.addWidget(action_button(action))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(bar)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._empty, 1)


def _same(one: HistoryEntry, other: HistoryEntry) -> bool:
    return one.record.charge.number == other.record.charge.number and one.outcome.id == other.outcome.id
