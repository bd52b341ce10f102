"""How the dialogs that compare two plans show what they found."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget

from htcp_engine.project.planning.difference import Delivery, PlanDifference
from htcp_engine.text.styles import STYLES
from htcp_engine.text.translation import tr
from htcp_engine.text.units import when
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, icon

_MOST_LINES = 6
_SPACING = 2


class Warnings(QListWidget):
    """As high as its sentences, up to a few lines."""

    def __init__(self, texts: Sequence[str]) -> None:
        super().__init__()
        shades = colours()
        self.setAccessibleName(tr("Warnings"))
        self.setStyleSheet(f"QListWidget {{ background: {shades.bad_soft}; border: 1px solid {shades.bad} }}")
        for text in texts:
            QListWidgetItem(icon("alert-octagon", shades.bad), text, self)
        self.setWordWrap(True)
        self.setIconSize(QSize(16, 16))
        self.setSpacing(_SPACING)
        self.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        needed = sum(self.sizeHintForRow(row) + 2 * _SPACING for row in range(min(self.count(), _MOST_LINES + 1)))
        most = _MOST_LINES * (self.fontMetrics().height() + 2 * _SPACING)
        self.setFixedHeight(min(needed, most) + 2 * (self.frameWidth() + _SPACING))


def add_deliveries(tabs: QTabWidget, changed: PlanDifference, before: str, after: str) -> None:
    """A tab each for the orders that become late, that get later, and that are no longer late."""
    for title, deliveries in (
        (tr("Become &late ({count:,})", count=len(changed.become_late)), changed.become_late),
        (tr("&Get later ({count:,})", count=len(changed.get_later)), changed.get_later),
        (tr("Become &on time ({count:,})", count=len(changed.become_on_time)), changed.become_on_time),
    ):
        tabs.addTab(delivery_listing(deliveries, before, after), title)


def delivery_listing(deliveries: Sequence[Delivery], before: str, after: str) -> Listing:
    listing = Listing((tr("Order"), tr("Customer"), tr("Due"), before, after, tr("Later by"), tr("Late")))
    listing.setColumnHidden(1, not any(one.customer for one in deliveries))
    for one in deliveries:
        out = tr("{day:day} (estimate)", day=one.estimate) if one.estimate else _out(one.out)
        slip = STYLES["days"](one.slip) if one.slip and one.gets_later else ""
        due = when(one.due) if one.due else ""
        late = tr("Likely late") if one.likely_late else tr("Late") if one.late else ""
        cells = listing.add(one.order, one.customer, due, _out(one.was_out), out, slip, late)
        cells[-1].setForeground(QColor(colours().warning if one.likely_late else colours().bad))
    return listing


def _out(moment: datetime | None) -> str:
    return when(moment) if moment else tr("not planned")
