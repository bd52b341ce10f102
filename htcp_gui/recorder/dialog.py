"""The dialog in which a chart is looked at, attached, replaced or removed."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QProgressBar,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.errors import InputError
from htcp_engine.files.disk import write_atomically
from htcp_engine.files.recorder.originals import read_original
from htcp_engine.model.chart import Chart
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.project.execution.charts import chart_of
from htcp_engine.project.execution.corrections import changes_between
from htcp_engine.project.execution.inspection import chart_fails, with_chart
from htcp_engine.project.execution.results import correct
from htcp_engine.project.reports.chart_findings import chart_notes
from htcp_engine.text.translation import tr
from htcp_engine.text.units import listed, sentences
from htcp_gui.core.document import Document
from htcp_gui.core.worker import Job, Worker
from htcp_gui.recorder.jobs import Files, keep_files, read_files
from htcp_gui.recorder.view import Curves, Findings
from htcp_gui.widgets.dialogs import button, dialog_buttons, fit_screen, run
from htcp_gui.widgets.dropping import dropped_files
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.prompts import file_to_save, files_to_open, warn
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.signature import Signature

_MOST_SHIFT_MIN = 2 * 24 * 60
_MOST_NOTES = 6


def show_chart(document: Document, parent: QWidget | None, record: Record, paths: Sequence[Path] = ()) -> None:
    """With no chart yet and no files, it asks for them first."""
    if not record.recording and document.read_only:
        document.refused.emit(document.read_only)
    elif record.recording or (paths := paths or _ask_for_files(parent, record)):
        run(ChartDialog(document, parent, record, paths))


def _ask_for_files(parent: QWidget | None, record: Record) -> list[Path]:
    exports = "*.csv *.txt *.tsv *.gtd *.gte *.xlsx *.xls *.ods"
    kinds = tr("Recorder exports ({patterns});;All files (*)", patterns=exports)
    return files_to_open(parent, tr("The recorder's files of charge {number}", number=record.charge.number), kinds)


class ChartDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None, record: Record, paths: Sequence[Path]) -> None:
        super().__init__(parent)
        self._document, self._record = document, record
        self._worker: Worker | None = None
        self._then: Callable[[object], None] = self._have_read
        self._files: Files | None = None
        self._trouble = ""
        self.chart: Chart | None = record.recording
        charge = record.charge
        self.setWindowTitle(tr("Chart of charge {number}, {furnace}", number=charge.number, furnace=charge.furnace))
        self.setAcceptDrops(not document.read_only)
        self._names, self._busy = label(bold=True), QProgressBar(minimum=0, maximum=0)
        self._choose = button(tr("Other &files…"), self._choose_files)
        self._save = button(tr("&Save the original…"), self._save_originals)
        self._remove = button(tr("Re&move"), self._drop_chart)
        self.channels = QListWidget()
        self.shift = QSpinBox(minimum=-_MOST_SHIFT_MIN, maximum=_MOST_SHIFT_MIN)
        self.soak_only = QCheckBox(tr("E&nlarge the soak"))
        self.curves, self.findings, self.remark = Curves(document.units), Findings(document.units), Remark()
        self.signature = Signature(self)
        self._buttons = dialog_buttons(self, tr("Attach"))
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        self._lay_out()
        self.channels.itemChanged.connect(self._judge)
        self.shift.valueChanged.connect(self._judge)
        self.soak_only.toggled.connect(self._draw)
        self.findings.itemSelectionChanged.connect(self._draw)
        fit_screen(self, 1180, 700)
        self._read(paths)

    @property
    def busy(self) -> bool:
        return self._worker is not None

    def accept(self) -> None:
        try:
            self._attached(self._document.project)
        except InputError as error:
            warn(self, str(error))
            return
        files, path = self._files, self._document.path
        self._begin(lambda *_: keep_files(files, path) if files and self.chart else None, self._attach)

    def done(self, result: int) -> None:
        self._abandon()
        self._files = None
        super().done(result)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(bool(dropped_files(event)))

    def dropEvent(self, event: QDropEvent) -> None:
        QTimer.singleShot(0, self, partial(self._read, dropped_files(event)))

    def _read(self, paths: Sequence[Path]) -> None:
        record, settings, path = self._record, self._document.project.settings, self._document.path
        self._files, self.chart = None, None if paths else record.recording
        self._names.setText(listed(one.name for one in paths or (self.chart.originals if self.chart else ())))
        self.channels.clear()
        self._begin(lambda stop, _: read_files(paths, record, settings, path, stop), self._have_read)

    def _begin(self, job: Job, then: Callable[[object], None]) -> None:
        self._abandon()
        self._worker, self._then, self._trouble = Worker(job), then, ""
        self._worker.done.connect(self._ended)
        self._worker.failed.connect(self._failed)
        self._worker.begin()
        self._show()

    def _abandon(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None

    def _ended(self, result: object) -> None:
        if self.sender() is self._worker is not None:
            self._worker = None
            self._then(result)

    def _failed(self, cause: str) -> None:
        if self.sender() is self._worker is not None:
            self._worker, self._trouble = None, cause
            self._show()

    def _have_read(self, files: object) -> None:
        assert isinstance(files, Files)
        self._files, old = files, self._record.recording
        same = old if old and set(old.originals) == set(files.contents) else None
        with QSignalBlocker(self.channels), QSignalBlocker(self.shift):
            for channel in files.log.channels:
                # An input with no sensor reads as open.
                chosen = channel.measured and channel.in_furnace and not channel.unread.all()
                if same:
                    chosen = any(curve.channel == channel.name for curve in same.curves)
                item = QListWidgetItem(channel.name, self.channels)
                item.setCheckState(Qt.CheckState.Checked if chosen else Qt.CheckState.Unchecked)
            self.shift.setValue(same.shift_s // 60 if same else 0)
        self._judge()

    def _judge(self) -> None:
        if not (files := self._files):
            return
        items = (self.channels.item(row) for row in range(self.channels.count()))
        names = [item.text() for item in items if item.checkState() == Qt.CheckState.Checked]
        self.chart, self._trouble = None, "" if names else tr("Tick at least one channel.")
        settings, shift_s = self._document.project.settings, self.shift.value() * 60
        try:
            if names:
                self.chart = chart_of(self._record, settings, files.log, [*files.contents], names, shift_s)
        except InputError as error:
            self._trouble = str(error)
        if not self._changed() or self._document.read_only:
            self.chart = self._record.recording  # as it was judged then
        self._show()

    def _new(self) -> Record:
        return with_chart(self._record, self.chart)

    def _changed(self) -> bool:
        return bool(changes_between(self._record, self._new()))

    def _show(self) -> None:
        editable, stored = not self._document.read_only, self._record.recording
        removed = bool(stored and not (self.chart or self._files or self.busy or self._trouble))
        ready = editable and not self.busy and self._changed() and (removed or bool(self.chart))
        new = self._new()
        notes = [*(self._files.log.notes if self._files else ()), *chart_notes(new)]
        if held := [one.id for one in new.outcomes if chart_fails(new, one)]:
            advice = tr("Their pieces do not pass until you re-treat or scrap them, or name a concession.")
            waiting = any(one.awaiting for one in new.outcomes if one.id in held)
            notes.insert(0, sentences(tr("A limit was not kept for {lines:some}.", lines=held), advice * waiting))
        if removed:
            notes = [tr("The chart will be taken off the record, which keeps a note of that.")]
        said = sentences(*self._trouble.split("\n"), *notes[:_MOST_NOTES], "…" * (len(notes) > _MOST_NOTES))
        self.remark.say("bad" if self._trouble or held else "warning", said)
        self.remark.setToolTip(tip("\n".join(notes)))
        self.remark.setVisible(bool(said))
        hashes = (f"{one.name}\nSHA-256 {one.sha256}" for one in (self.chart.originals if self.chart else ()))
        self._names.setToolTip(tip("\n".join(hashes)))
        self._busy.setVisible(self.busy)
        self._choose.setEnabled(editable)
        for widget in (self.channels, self.shift):
            widget.setEnabled(editable and bool(self._files) and not self.busy)
        self._save.setVisible(bool(stored) and self.chart is stored)
        self._remove.setVisible(bool(stored) and editable and not removed)
        self.signature.setVisible(ready)
        accept = self._buttons.button(QDialogButtonBox.StandardButton.Ok)
        accept.setText(tr("Remove") if removed else tr("Replace") if stored else tr("Attach"))
        accept.setEnabled(ready)
        accept.setDefault(True)
        self.findings.show_chart(self.chart)
        self._draw()

    def _draw(self) -> None:
        self.curves.show_chart(self.chart, self.findings.line, self.soak_only.isChecked())

    def _choose_files(self) -> None:
        if paths := _ask_for_files(self, self._record):
            self._read(paths)

    def _drop_chart(self) -> None:
        self._abandon()
        self._files, self.chart, self._trouble = None, None, ""
        self.channels.clear()
        self._show()

    def _save_originals(self) -> None:
        try:
            for original in self.chart.originals if self.chart else ():
                content = read_original(original, self._document.path)
                if path := file_to_save(self, tr("Save the original"), tr("All files (*)"), Path(original.name).name):
                    write_atomically(path, content)
        except InputError as error:
            warn(self, str(error))

    def _attached(self, project: Project) -> Project:
        """To the record as it is now: an operator's report may have changed it meanwhile."""
        number = self._record.charge.number
        record = next((one for one in project.history if one.charge.number == number), self._record)
        by, why = self.signature.by.text(), self.signature.why.text()
        return correct(project, with_chart(record, self.chart), by, self._document.now(), why)

    def _attach(self, _: object) -> None:
        if self._document.edit(tr("Chart of charge {number}", number=self._record.charge.number), self._attached):
            self.signature.remember()
            super().accept()
        else:
            self._show()

    def _lay_out(self) -> None:
        self._names.setMinimumWidth(1)
        self._busy.setAccessibleName(tr("Reading"))
        self.channels.setMaximumWidth(self.fontMetrics().horizontalAdvance("x" * 28))
        self.shift.setToolTip(tip(tr("For a recorder whose clock is wrong. The record says that this was done.")))
        top, side, middle = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        top.addWidget(self._names, 1)
        for widget in (self._busy, self._choose, self._save, self._remove):
            top.addWidget(widget)
        for text, field in (
            (tr("&Channels that count"), self.channels),
            (tr("Minutes to add to its c&lock"), self.shift),
        ):
            heading = label(text)
            heading.setBuddy(field)
            side.addWidget(heading)
            side.addWidget(field)
        side.addWidget(self.soak_only)
        middle.addWidget(self.curves, 1)
        middle.addLayout(side)
        layout = QVBoxLayout(self)
        layout.addLayout(top)
        layout.addLayout(middle, 1)
        for part in (self.findings, self.remark, self.signature, self._buttons):
            layout.addWidget(part)
