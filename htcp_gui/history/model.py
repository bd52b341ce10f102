"""The history as a table: a row for each line in each finished charge."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor

from htcp_engine.model.record import Outcome, Record
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.execution.inspection import chart_fails, failure
from htcp_engine.project.reports.chart_findings import chart_summary
from htcp_engine.project.reports.history import HistoryEntry
from htcp_engine.project.reports.record_steps import furnace_text
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import METRIC, Units, dated, listed, number
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT, Index, padded
from htcp_gui.widgets.theme import colours

_ROOT = QModelIndex()
_TEXT, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole
_TIP, _INK = Qt.ItemDataRole.ToolTipRole, Qt.ItemDataRole.ForegroundRole


class HistoryColumn(NamedTuple):
    heading: str
    text: Callable[[Record, Outcome, Units], str]
    figure: bool = False


def _some(pieces: int) -> str:
    return number(pieces) if pieces else ""


def _cycle(record: Record) -> str:
    return listed(filter(None, (treatment_name(record.treatment), cooling_name(record.cooling))))


def remarks(record: Record, outcome: Outcome) -> str:
    said = [tr("Aborted") * record.aborted, failure(record, outcome), outcome.note, record.note]
    said.append(record.charge.entries.deviations.replace("\n", " "))
    if not chart_fails(record, outcome):
        said.append(chart_summary(record, outcome.id))
    if outcome.changed:
        said.append(tr("Order changed after the release"))
    if outcome.concession:
        said.append(tr("Concession: {concession}.", concession=outcome.concession))
    if any(correction.why or correction.through for correction in record.corrections):
        said.append(tr("Corrected"))
    if outcome.again_as:
        said.append(tr("Treated again as {line}", line=outcome.again_as[0]))
    if outcome.retreats:
        said.append(tr("Re-treatment of {line}", line=outcome.retreats))
    return " · ".join(filter(None, said))


AWAITING = HistoryColumn(tr_noop("Awaiting test"), lambda r, o, u: _some(o.awaiting), figure=True)
ORDER = HistoryColumn(tr_noop("Order"), lambda r, o, u: o.id)
COLUMNS = (
    HistoryColumn(tr_noop("Charge"), lambda r, o, u: str(r.charge.number), figure=True),
    HistoryColumn(tr_noop("Out"), lambda r, o, u: dated(r.charge.end)),
    HistoryColumn(tr_noop("Furnace"), lambda r, o, u: furnace_text(r)),
    ORDER,
    HistoryColumn(tr_noop("Part"), lambda r, o, u: o.part),
    HistoryColumn(tr_noop("Grade"), lambda r, o, u: o.grade),
    HistoryColumn(tr_noop("Heat no."), lambda r, o, u: o.heat_no),
    HistoryColumn(tr_noop("Treatment"), lambda r, o, u: _cycle(r)),
    HistoryColumn(tr_noop("Set point"), lambda r, o, u: u.temperature(r.charge.set_point_c), figure=True),
    HistoryColumn(tr_noop("Loaded"), lambda r, o, u: _some(o.loaded), figure=True),
    HistoryColumn(tr_noop("Passed"), lambda r, o, u: _some(o.passed), figure=True),
    AWAITING,
    HistoryColumn(tr_noop("Re-treat"), lambda r, o, u: _some(o.retreat), figure=True),
    HistoryColumn(tr_noop("Scrapped"), lambda r, o, u: _some(o.scrapped), figure=True),
    HistoryColumn(tr_noop("Hardness"), lambda r, o, u: o.hardness),
    HistoryColumn(tr_noop("Remarks"), lambda r, o, u: remarks(r, o)),
)


class HistoryModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.entries: list[HistoryEntry] = []
        self._units = METRIC

    def show(self, entries: list[HistoryEntry], units: Units) -> None:
        self.beginResetModel()
        self.entries, self._units = entries, units
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.entries)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _ALIGNMENT:
            return ALIGN_RIGHT if COLUMNS[section].figure else ALIGN_LEFT
        return padded(tr(COLUMNS[section].heading)) if role == _TEXT else None

    def data(self, index: Index, role: int = _TEXT) -> object:
        (record, outcome), column = self.entries[index.row()], COLUMNS[index.column()]
        if role == _TEXT:
            return column.text(record, outcome, self._units)
        if role == _ALIGNMENT:
            return ALIGN_RIGHT if column.figure else ALIGN_LEFT
        if role == _TIP and not column.figure:
            return tip(column.text(record, outcome, self._units))
        if role == _INK and column.heading in ("Re-treat", "Scrapped"):
            return QColor(colours().bad)
        if role == _INK and column is AWAITING:
            return QColor(colours().bad if failure(record, outcome) else colours().warning)
        return None
