"""How the dialogs that compare two plans show what they found."""

from collections.abc import Sequence
from datetime import datetime

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTabWidget

from htcp_engine.project.planning.difference import PlanDifference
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
        self.setAccessibleName("Warnings")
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
    """A tab for the orders that become late, and one for those that no longer are."""
    for title, deliveries in (("Become &late", changed.become_late), ("Become &on time", changed.become_on_time)):
        listing = Listing(("Order", "Due", before, after))
        for one in deliveries:
            listing.add(one.order, when(one.due) if one.due else "", _out(one.was_out), _out(one.out))
        tabs.addTab(listing, f"{title} ({len(deliveries):,})")


def _out(moment: datetime | None) -> str:
    return when(moment) if moment else "not planned"
