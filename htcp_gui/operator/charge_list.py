"""The operator's list of charges, in large type."""

from collections.abc import Collection, Iterator, Sequence
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from htcp_engine.model.charge import Charge
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr
from htcp_engine.text.units import when
from htcp_gui.operator.exchange import Exchange
from htcp_gui.operator.seen import Seen
from htcp_gui.operator.sheet_in_hand import report_lines
from htcp_gui.sheets.wording import broken_rules, delay
from htcp_gui.widgets.tables import Index
from htcp_gui.widgets.theme import colours

_PAD = 10
_WRAP = Qt.TextFlag.TextWordWrap
_ALARMS = Qt.ItemDataRole.UserRole  # how many of an item's last lines must not be missed


class ChargeList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.charges: Sequence[Charge] = ()
        self._shown_at = datetime.min
        self.setAccessibleName(tr("Released charges"))
        self.setItemDelegate(_Card(self))
        self.setSpacing(3)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # so that the text wraps in one way
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    @property
    def current(self) -> Charge | None:
        return self.charges[self.currentRow()] if 0 <= self.currentRow() < len(self.charges) else None

    def has_aged(self, now: datetime) -> bool:
        """Whether a charge's time has run out since the list was made."""
        return any(self._shown_at < charge.end <= now for charge in self.charges)

    def clear(self) -> None:
        self.charges = ()
        super().clear()

    def show_charges(
        self, plan: ProjectState, charges: Sequence[Charge], seen: Seen, exchange: Exchange, now: datetime
    ) -> None:
        """The same charge stays chosen until it goes or its time is over; then the next to be loaded is.

        Those that are reported out stand last, until the planner has saved their records.
        """
        reports = {charge.number: exchange.reports_on(charge.number) for charge in charges}
        kinds = {number: {report.kind for report in found} & {"in", "out"} for number, found in reports.items()}
        charges = sorted(charges, key=lambda charge: "out" in kinds[charge.number])
        due = (row for row, c in enumerate(charges) if c.state == "released" and c.end > now and not kinds[c.number])
        chosen = self.current
        # Where operators report, the end of a charge's time is when they turn to it.
        aged = chosen and self._shown_at < chosen.end <= now and not exchange.in_use
        number = chosen.number if chosen and not aged else None
        first, self._shown_at = next(due, max(0, sum("out" not in one for one in kinds.values()) - 1)), now
        with QSignalBlocker(self):
            self.clear()
            self.charges = charges
            for charge in charges:
                said = report_lines(plan.project, reports[charge.number], exchange.queued)
                self.addItem(_item(plan, charge, seen.printed(charge), now, said, kinds[charge.number]))
            self.setCurrentRow(next((row for row, charge in enumerate(charges) if charge.number == number), first))


def _item(
    plan: ProjectState, charge: Charge, printed: int, now: datetime, reports: list[str], kinds: Collection[str]
) -> QListWidgetItem:
    position, units = plan.positions[charge.key], plan.project.settings.units
    load = plan.report.loads[position]
    outdated = 0 < printed < charge.revision
    broken = bool(broken_rules(plan, position))
    state = (
        [tr("In the furnace until {end:when}", end=charge.end)]
        if charge.state == "running" and "out" not in kinds
        else []
    )
    if charge.state == "released" and charge.end <= now and not kinds:
        state.append(tr("Was to be out {end:when}", end=charge.end))
    state += reports
    if outdated:
        state.append(tr("CHANGED: print revision {revision}", revision=charge.revision))
    elif charge.revision == 1:
        state.append(tr("Printed") if printed else tr("Not printed yet"))
    elif printed:
        state.append(tr("Revision {revision}, printed", revision=charge.revision))
    else:
        state.append(tr("Revision {revision}, not printed yet", revision=charge.revision))
    if broken:
        state.append(tr("BREAKS A RULE"))
    elif delay(plan, position):
        state.append(tr("Behind its times"))
    cycle = (treatment_name(load.treatment), units.temperature(charge.set_point_c), cooling_name(load.cooling))
    item = QListWidgetItem(
        "\n".join((f"{plan.name(position)} · {when(charge.loaded)}", " · ".join(filter(None, cycle)), *state))
    )
    item.setData(_ALARMS, outdated + broken)
    return item


class _Line(NamedTuple):
    text: str
    font: QFont
    alarm: bool
    height: int


class _Card(QStyledItemDelegate):
    """The charge's name and its alarms stand out, and an alarm still shows on the chosen charge."""

    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, sum(line.height for line in self._lines(index)) + 2 * _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        shades, chosen = colours(), bool(option.state & QStyle.StateFlag.State_Selected)
        behind = shades.bad_soft if index.data(_ALARMS) else shades.selected if chosen else shades.surface
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(behind))
        painter.setPen(QPen(QColor(shades.accent), 4) if chosen else QPen(QColor(shades.line)))
        painter.drawRoundedRect(option.rect.adjusted(2, 2, -2, -2), 4, 4)
        top = option.rect.top() + _PAD
        for line in self._lines(index):
            painter.setFont(line.font)
            painter.setPen(QColor(shades.bad if line.alarm else shades.text))
            painter.drawText(QRect(option.rect.left() + _PAD, top, self._width(), line.height), _WRAP, line.text)
            top += line.height
        painter.restore()

    def _lines(self, index: Index) -> Iterator[_Line]:
        texts = index.data().splitlines()
        for row, text in enumerate(texts):
            alarm, font = row >= len(texts) - index.data(_ALARMS), QFont(self._view.font())
            font.setBold(alarm or row == 0)
            height = QFontMetrics(font).boundingRect(QRect(0, 0, self._width(), 0), _WRAP, text).height()
            yield _Line(text, font, alarm, height)

    def _width(self) -> int:
        return self._view.viewport().width() - 2 * (_PAD + self._view.spacing())
