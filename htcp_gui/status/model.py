"""The orders' status as a table: a row for each order."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, Qt
from PySide6.QtGui import QColor

from htcp_engine.model.clock import wall
from htcp_engine.project.reports.status_list import day_of, lateness
from htcp_engine.project.state.order_status import OrderStatus
from htcp_engine.rules.spec import deadline
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import as_people_count, number, when
from htcp_gui.widgets.ink import LATE_ICON
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.tables import ALIGN_LEFT, ALIGN_RIGHT, Index, padded
from htcp_gui.widgets.theme import colours, icon

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


class StatusColumn(NamedTuple):
    heading: str
    text: Callable[[OrderStatus], str]
    key: Callable[[OrderStatus], Any] | None = None  # to sort by, where the text will not do
    figure: bool = False
    used: Callable[[OrderStatus], object] | None = None  # it shows only if this holds for some order
    wraps: bool = False  # in a narrow window


def _day(status: OrderStatus, moment: datetime | None) -> str:
    if not (day := day_of(moment)):
        return ""
    return when(day) if status.planned else tr("{day:day} (estimate)", day=day)


def _out(status: OrderStatus) -> str:
    return when(status.finish) if status.finish and status.planned else _day(status, status.finish)


def _last_if_none(moment: datetime | None) -> datetime:
    return wall(moment) if moment else datetime.max


DUE = StatusColumn(
    tr_noop("Due"), lambda s: when(s.due) if s.due else "", lambda s: _last_if_none(deadline(s.due) if s.due else None)
)
LATE = StatusColumn(tr_noop("Late"), lateness, lambda s: (not s.late, s.likely_late))
COLUMNS = (
    StatusColumn(tr_noop("Order"), lambda s: s.id),
    StatusColumn(tr_noop("Customer"), lambda s: s.customer, used=lambda s: s.customer, wraps=True),
    StatusColumn(tr_noop("Part"), lambda s: s.part, used=lambda s: s.part, wraps=True),
    StatusColumn(tr_noop("Pieces"), lambda s: number(s.quantity) if s.quantity else "", lambda s: s.quantity, True),
    StatusColumn(
        tr_noop("Where it is"), lambda s: s.where.text, lambda s: (s.stage, _last_if_none(s.finish)), wraps=True
    ),
    StatusColumn(tr_noop("Out of the furnace"), _out, lambda s: _last_if_none(s.finish)),
    StatusColumn(
        tr_noop("Testing ends"),
        lambda s: _day(s, s.ships),
        lambda s: _last_if_none(s.ships),
        used=lambda s: s.ships != s.finish,
    ),
    DUE,
    LATE,
    StatusColumn(
        tr_noop("Why"), lambda s: s.why.text if s.why else "", lambda s: s.why.id if s.why else "~", wraps=True
    ),
)


class StatusModel(QAbstractTableModel):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.statuses: list[OrderStatus] = []

    def show(self, statuses: Sequence[OrderStatus], by: StatusColumn, backwards: bool) -> None:
        self.beginResetModel()
        self.statuses = sorted(statuses, key=by.key or (lambda s: as_people_count(by.text(s))), reverse=backwards)
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.statuses)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> object:
        if orientation != Qt.Orientation.Horizontal:
            return None
        if role == _Role.TextAlignmentRole:
            return ALIGN_RIGHT if COLUMNS[section].figure else ALIGN_LEFT
        return padded(tr(COLUMNS[section].heading)) if role == _Role.DisplayRole else None

    def data(self, index: Index, role: int = _Role.DisplayRole) -> object:
        status, column = self.statuses[index.row()], COLUMNS[index.column()]
        if role == _Role.DisplayRole:
            return column.text(status)
        if role == _Role.TextAlignmentRole:
            return ALIGN_RIGHT if column.figure else ALIGN_LEFT
        if role == _Role.ToolTipRole and not column.figure:
            return tip(column.text(status))
        if column is LATE and status.late:
            shade = colours().warning if status.likely_late else colours().bad
            if role == _Role.ForegroundRole:
                return QColor(shade)
            if role == _Role.DecorationRole:
                return icon(LATE_ICON, shade)
        return None
