"""The operator's list of charges, in large type."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRect, QSignalBlocker, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPen
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from htcp_engine.model.charge import Charge
from htcp_engine.model.units import when
from htcp_engine.shop.standing import Standing
from htcp_gui.operator.seen import Seen
from htcp_gui.theme import colours

Index = QModelIndex | QPersistentModelIndex

_PAD = 10
_ALARMS = Qt.ItemDataRole.UserRole  # how many of an item's last lines must not be missed


class ChargeList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.charges: Sequence[Charge] = ()
        self.setAccessibleName("Released charges")
        self.setItemDelegate(_Card(self))
        self.setSpacing(3)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    @property
    def current(self) -> Charge | None:
        return self.charges[self.currentRow()] if 0 <= self.currentRow() < len(self.charges) else None

    def clear(self) -> None:
        self.charges = ()
        super().clear()

    def show_charges(self, plan: Standing, charges: Sequence[Charge], seen: Seen, first: int) -> None:
        """The same charge stays chosen if it is still there; if not, the one at `first`."""
        number = self.current.number if self.current else None
        with QSignalBlocker(self):
            self.clear()
            self.charges = charges
            for charge in charges:
                self.addItem(_item(plan, charge, seen.printed(charge)))
            self.setCurrentRow(next((row for row, charge in enumerate(charges) if charge.number == number), first))


def _item(plan: Standing, charge: Charge, printed: int) -> QListWidgetItem:
    position, units = plan.positions[charge.key], plan.project.settings.units
    load = plan.report.loads[position]
    outdated = 0 < printed < charge.revision
    broken = bool(plan.report.breaches_of(position))
    state = [f"In the furnace until {when(charge.end)}"] if charge.state == "running" else []
    if outdated:
        state.append(f"CHANGED: print revision {charge.revision}")
    else:
        revised = f"Revision {charge.revision}, " if charge.revision > 1 else ""
        state.append(f"{revised}{'printed' if printed else 'not printed yet'}".capitalize())
    if broken:
        state.append("BREAKS A RULE")
    cycle = (load.treatment, units.temperature(charge.set_point_c), load.cooling)
    item = QListWidgetItem(
        "\n".join((f"{plan.name(position)} · {when(charge.loaded)}", " · ".join(filter(None, cycle)), *state))
    )
    item.setData(_ALARMS, outdated + broken)
    return item


class _Card(QStyledItemDelegate):
    """The charge's name and its alarms stand out, and an alarm still shows on the chosen charge."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, len(index.data().splitlines()) * option.fontMetrics.height() + 2 * _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        shades, lines, alarms = colours(), index.data().splitlines(), index.data(_ALARMS)
        chosen = bool(option.state & QStyle.StateFlag.State_Selected)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(QColor(shades.bad_soft if alarms else shades.selected if chosen else shades.surface))
        painter.setPen(QPen(QColor(shades.accent), 4) if chosen else QPen(QColor(shades.line)))
        painter.drawRoundedRect(option.rect.adjusted(2, 2, -2, -2), 4, 4)
        height, width = option.fontMetrics.height(), option.rect.width() - 2 * _PAD
        for row, line in enumerate(lines):
            alarm, font = row >= len(lines) - alarms, QFont(option.font)
            font.setBold(alarm or row == 0)
            painter.setFont(font)
            painter.setPen(QColor(shades.bad if alarm else shades.text))
            box = QRect(option.rect.left() + _PAD, option.rect.top() + _PAD + row * height, width, height)
            shown = QFontMetrics(font).elidedText(line, Qt.TextElideMode.ElideMiddle, width)
            painter.drawText(box, Qt.TextFlag.TextSingleLine, shown)
        painter.restore()
