"""The operator's list of charges, in large type."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from htcp_engine.model.charge import Charge
from htcp_engine.model.units import when
from htcp_engine.shop.standing import Standing
from htcp_gui.operator.seen import Seen
from htcp_gui.theme import colours


class ChargeList(QListWidget):
    def __init__(self) -> None:
        super().__init__()
        self.charges: Sequence[Charge] = ()
        self.setAccessibleName("Released charges")
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)

    @property
    def current(self) -> Charge | None:
        return self.charges[self.currentRow()] if self.currentRow() >= 0 else None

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
        state.append("BREAKS A RULE: ask the planner")
    cycle = (load.treatment, units.temperature(charge.set_point_c), load.cooling)
    item = QListWidgetItem(
        "\n".join((f"{plan.name(position)} · {when(charge.loaded)}", " · ".join(filter(None, cycle)), *state))
    )
    if outdated or broken:
        item.setBackground(QColor(colours().bad_soft if broken else colours().warning_soft))
    return item
