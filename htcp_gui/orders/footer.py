"""The line under the table: what there is to say of the current cell, and the sums of the selection."""

from functools import lru_cache

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from htcp_engine.text.translation import tr, trn
from htcp_gui.orders.sheet import PLAN, OrderSheet
from htcp_gui.orders.table import OrderTable
from htcp_gui.widgets.plain_text import label, tip

_ADDED_UP = ("weight_kg", "hold_h", "volume_m3")
_AT_ONCE = 2000  # lines. More are added up once the typing pauses
_PAUSE_MS = 600


class Footer(QWidget):
    def __init__(self, table: OrderTable) -> None:
        super().__init__()
        self._table, self._model = table, table.orders
        self.remark, self.sums = label(wrap=True), label(muted=True)
        self.remark.setFixedHeight(2 * self.fontMetrics().lineSpacing())
        self._totals = lru_cache(maxsize=3)(OrderSheet.totals)
        self._summed: OrderSheet | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._add_up)
        self.remark.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 2, 0)
        layout.setSpacing(24)
        layout.addWidget(self.remark, 1)
        layout.addWidget(self.sums)
        table.selectionModel().selectionChanged.connect(self.refresh)
        table.selectionModel().currentChanged.connect(self.refresh)
        self._model.reasons_found.connect(self.refresh)

    def refresh(self) -> None:
        sheet, column = self._model.sheet, self._table.column
        position = self._model.position(self._table.currentIndex().row())
        remark = "" if position is None else sheet.remark(position, column) or sheet.remark(position, PLAN)
        remark = " ".join((remark or sheet.help(column)).split())
        self.remark.setText(remark)
        self.remark.setToolTip(tip(remark))
        if self._summed in (None, sheet) or len(self._model.order) <= _AT_ONCE:
            self._add_up()
        else:
            self.sums.setText("…")
            self._pause.start()
        self._model.find_reasons()

    def _add_up(self) -> None:
        self._pause.stop()
        self._summed = self._model.sheet
        self.sums.setText(self._sums())

    def _sums(self) -> str:
        """Of the selected lines where there are several, or else of all that are shown."""
        sheet, order = self._model.sheet, self._model.order
        selected = self._table.selected()
        positions = self._model.positions(selected)
        if len(positions) > 1:
            lead = trn("{count:,} line selected", "{count:,} lines selected", len(positions))
        else:
            positions, lead = order, trn("{count:,} line", "{count:,} lines", len(sheet.rows))
            if len(order) != len(sheet.rows):
                lead = trn(
                    "{shown:,} of {count:,} line", "{shown:,} of {count:,} lines", len(sheet.rows), shown=len(order)
                )
        pieces, kg = self._totals(sheet, frozenset(positions))  # a set, so that sorting adds nothing up again
        units = sheet.notation.units
        parts = [lead, trn("{count:,} piece", "{count:,} pieces", pieces), units.weight(kg)]
        columns = set[str]().union(*selected.values())
        if positions is not order and len(columns) == 1 and (column := columns.pop()) in _ADDED_UP:
            cells = (sheet.rows[position].cells.get(column) for position in positions)
            total = sum(cell for cell in cells if isinstance(cell, int | float))
            parts.append(tr("sum of the cells {sum}", sum=sheet.notation.shown(column, total)))
        return " · ".join(parts)
