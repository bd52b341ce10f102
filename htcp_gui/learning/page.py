"""A list of findings, and under it the evidence for the chosen one."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from htcp_gui.learning.entries import Entry, Offer
from htcp_gui.learning.plots import clear
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import caption, label
from htcp_gui.widgets.plots import new_plot
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours


class FindingsPage(QWidget):
    def __init__(self, headings: Sequence[str], figures: range, adopt: Callable[[Offer], None]) -> None:
        """`figures` has the columns that hold them."""
        super().__init__()
        self._entries: Sequence[Entry] = ()
        self._adopt, self._empty = adopt, ""
        self.listing = Listing(headings, figures, -1 if figures.stop < len(headings) else 0)
        self.evidence, self.advice = label(wrap=True), label(wrap=True)
        self.evidence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.adopt = button("", self._press)
        self.plot = new_plot("", "")
        self.plot.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._lay_out()
        self.listing.itemSelectionChanged.connect(self._show_chosen)

    def show_entries(self, entries: Sequence[Entry], empty: str = "") -> None:
        """`empty` is said if there are none. The chosen row stays; at first it is one with something to adopt."""
        offered = next((row for row, entry in enumerate(entries) if entry.offer), 0)
        same = [entry.cells[0] for entry in entries] == [entry.cells[0] for entry in self._entries]
        row = self.listing.currentRow() if same else offered
        self._entries, self._empty = entries, empty
        with QSignalBlocker(self.listing):
            self.listing.setRowCount(0)
            for entry in entries:
                last = self.listing.add(*entry.cells)[-1]
                if entry.offer:
                    last.setBackground(QColor(colours().warning_soft))
            self.listing.selectRow(row)
        self._show_chosen()

    def _chosen(self) -> Entry:
        row = self.listing.currentRow()
        return self._entries[row] if 0 <= row < len(self._entries) else Entry((), self._empty, None)

    def _show_chosen(self) -> None:
        entry = self._chosen()
        self.evidence.setText(entry.evidence)
        self.advice.setText(entry.advice)
        self.adopt.setVisible(entry.offer is not None)
        self.adopt.setText(caption(entry.offer.button) if entry.offer else "")
        clear(self.plot)
        self.plot.setVisible(entry.draw is not None)
        if entry.draw:
            entry.draw(self.plot)

    def _press(self) -> None:
        if offer := self._chosen().offer:
            self._adopt(offer)

    def _lay_out(self) -> None:
        words, scroll, below = QWidget(), QScrollArea(widgetResizable=True), QWidget()
        column = QVBoxLayout(words)
        column.setSpacing(10)
        column.addWidget(self.evidence)
        column.addWidget(self.advice)
        column.addWidget(self.adopt, 0, Qt.AlignmentFlag.AlignLeft)
        column.addStretch(1)
        scroll.setWidget(words)
        scroll.setFrameShape(QScrollArea.Shape.NoFrame)
        row = QHBoxLayout(below)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(scroll, 1)
        row.addWidget(self.plot, 1)
        self.plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        layout = QVBoxLayout(self)
        layout.addWidget(self.listing, 2)
        layout.addWidget(below, 3)
