"""Which columns the table shows, where and how wide. What the planner chooses is remembered."""

from collections.abc import Sequence
from datetime import datetime
from heapq import nlargest

import msgspec
from PySide6.QtCore import QObject
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from htcp_engine.model.blocks import changed_places, changed_stretch
from htcp_engine.model.row import Row
from htcp_engine.text.translation import tr
from htcp_gui.core.preferences import preferences
from htcp_gui.orders.delegate import ICON, PADDING
from htcp_gui.orders.header import BUTTON
from htcp_gui.orders.plan_column import PlanCell
from htcp_gui.orders.sheet import NAMES, PLAN, label_of
from htcp_gui.orders.table import OrderTable

_BASIC = {"id", PLAN, "part", "grade", "quantity", "weight_kg", "treatment", "temperature_c", "cooling", "due"}

_WIDE_MOMENT = datetime(2000, 3, 29, 22)
_MOST_LETTERS = 42
_SAMPLE = 200
_KEY = "orders/columns"


class _Choices(msgspec.Struct):
    shown: dict[str, bool] = {}  # the others show if they are basic or hold something
    widths: dict[str, int] = {}
    order: list[str] = []


def _usual(column: str) -> str:
    """What a column makes room for, even while it is empty."""
    if column == PLAN:
        out = tr("{charge} · out {end:when}", charge=tr("Charge {number}", number=1000), end=_WIDE_MOMENT)
        return tr("Late · {plan}", plan=out)
    return {"id": tr("New line") + " 00", "due": "28 May 2000"}.get(column, "")


class ColumnChooser(QObject):
    def __init__(self, table: OrderTable) -> None:
        super().__init__(table)
        self._table, self._header = table, table.headers[0]
        self._wanted = frozenset(_BASIC)
        self._own_doing = False
        try:
            self._choices = msgspec.json.decode(str(preferences().value(_KEY, "{}")), type=_Choices)
        except msgspec.DecodeError:
            self._choices = _Choices()
        self._header.sectionResized.connect(self._resized)
        self._header.sectionMoved.connect(self._moved)
        self._header.sectionHandleDoubleClicked.connect(self._fit_by_hand)
        self.update(afresh=True)

    def update(self, afresh: bool = False) -> None:
        """A column that empties stays, so that the others don't shift under the planner's hands."""
        filled = self._table.orders.sheet.filled
        if afresh or not filled <= self._wanted:
            self._wanted = filled | (_BASIC if afresh else self._wanted)
            self._lay_out(refit=afresh)

    def widen(self, before: Sequence[Row]) -> None:
        """Make room for the rows that have changed, unless the planner has set the column's width."""
        rows = self._table.orders.sheet.rows
        if (changed := changed_places(before, rows)) is None:
            head, tail = changed_stretch(before, rows)
            known = set(map(id, before[head : len(before) - tail]))
            changed = [position for position in range(head, len(rows) - tail) if id(rows[position]) not in known]
        self._own_doing = True
        for column in set(self.shown()).difference(self._choices.widths):
            section = NAMES.index(column)
            self._header.resizeSection(section, max(self._header.sectionSize(section), self._fitting(column, changed)))
        self._own_doing = False

    def reveal(self, column: str) -> None:
        if self._choices.shown.pop(column, True) is False or column not in self._wanted:
            self._wanted |= {column}
            self._lay_out()

    def choose(self, column: str, shown: bool) -> None:
        self._choices.shown[column] = shown
        self._lay_out()
        self._save()

    def reset(self) -> None:
        self._choices = _Choices()
        self.update(afresh=True)
        self._save()

    def shown(self) -> list[str]:
        return self._table.shown_columns()

    def _lay_out(self, refit: bool = False) -> None:
        self._own_doing = True
        order = dict.fromkeys(("id", *(name for name in self._choices.order if name in NAMES), *NAMES))
        for place, column in enumerate(order):
            section = NAMES.index(column)
            self._header.moveSection(self._header.visualIndex(section), place)
            was_hidden = self._header.isSectionHidden(section)
            shown = column == "id" or self._choices.shown.get(column, column in self._wanted)
            self._header.setSectionHidden(section, not shown)
            if shown and (refit or was_hidden):
                self._header.resizeSection(section, self._choices.widths.get(column) or self._fitting(column))
        self._own_doing = False

    def _fitting(self, column: str, positions: Sequence[int] | None = None) -> int:
        sheet, width = self._table.orders.sheet, self._table.fontMetrics().horizontalAdvance
        words = sheet.heading(column).split()
        heading = min(max(width(" ".join(words[:cut])), width(" ".join(words[cut:]))) for cut in range(len(words)))
        positions = range(len(sheet.rows)) if positions is None else positions
        sample = positions[:: len(positions) // _SAMPLE + 1] if column != PLAN else ()
        if column == "id":  # the longest is never cut
            sample = [*sample, *nlargest(1, positions, key=lambda position: len(sheet.rows[position].id))]
        looks = {sheet.look(position, column) for position in sample} | {PlanCell(_usual(column))}
        cells = max(
            width(text[:_MOST_LETTERS]) + (ICON + 4) * (mark in ("fault", "caution") or column in (PLAN, "cooling"))
            for text, mark in looks
        )
        return max(heading + PADDING + BUTTON, cells + 2 * PADDING) + 4

    def _fit_by_hand(self, section: int) -> None:
        self._header.resizeSection(section, self._fitting(NAMES[section]))

    def _resized(self, section: int, old: int, new: int) -> None:
        if not self._own_doing and new:
            self._choices.widths[NAMES[section]] = new
            self._save()

    def _moved(self) -> None:
        if not self._own_doing:
            self._choices.order = [NAMES[self._header.logicalIndex(place)] for place in range(len(NAMES))]
            self._lay_out()  # the id stays first
            self._save()

    def _save(self) -> None:
        preferences().setValue(_KEY, msgspec.json.encode(self._choices).decode())


class ColumnMenu(QMenu):
    """It stays open while columns are ticked."""

    def __init__(self, columns: ColumnChooser, parent: QWidget) -> None:
        super().__init__(tr("Columns"), parent)
        self._columns = columns
        self.addAction(tr("Back to the usual columns"), columns.reset)
        self.addSeparator()
        self._ticks = {column: self.addAction(label_of(column)) for column in NAMES[1:]}
        for column, action in self._ticks.items():
            action.setCheckable(True)
            action.triggered.connect(lambda checked, column=column: columns.choose(column, checked))
        self.aboutToShow.connect(self._tick)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        action = self.actionAt(event.position().toPoint())
        if action and action.isCheckable():
            action.trigger()
        else:
            super().mouseReleaseEvent(event)

    def _tick(self) -> None:
        shown = self._columns.shown()
        for column, action in self._ticks.items():
            action.setChecked(column in shown)
