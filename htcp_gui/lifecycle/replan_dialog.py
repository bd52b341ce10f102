"""Plans again from now, and shows what would change."""

from collections.abc import Sequence
from functools import partial
from typing import cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QTabWidget, QVBoxLayout, QWidget

from htcp_engine.project.planning.difference import PlanDifference
from htcp_engine.project.planning.replan import Proposal, Stuck, plan_again
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.translation import trn
from htcp_engine.text.units import count, sentences, when
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.findings import Warnings, add_deliveries
from htcp_gui.lifecycle.search_dialog import SearchDialog
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours

_KINDS = {"new": "New", "dropped": "Dropped", "changed": "Changed", "moved": "Moved"}


class ReplanDialog(SearchDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent, "Plan again from now", "&Accept", "&Discard")
        self._project, self._now = document.project, document.now()
        self._withdrawn: list[int] = []
        self._postponed = False
        self._ticks: dict[int, QListWidgetItem] = {}
        self.proposal: Proposal | None = None
        fit_screen(self, 960, 620)
        self._plan()

    def present(self, answer: object, layout: QVBoxLayout) -> None:
        self.proposal = proposal = cast(Proposal, answer)
        changed = proposal.difference
        later = len(changed.get_later)
        slips = trn("{count:,} order gets later.", "{count:,} orders get later.", later) if later else ""
        layout.addWidget(label(sentences(_headline(changed), slips), bold=True, scale=1.2, wrap=True))
        layout.addWidget(label(self._totals(proposal), muted=True, wrap=True))
        if proposal.alarms:
            layout.addWidget(Warnings([alarm.text for alarm in proposal.alarms]))
        tabs = QTabWidget()
        tabs.addTab(_changes(changed), f"&Charges that change ({len(changed.changes):,})")
        add_deliveries(tabs, changed, "Was to be out", "Now out")
        tabs.setCurrentIndex(1 if changed.become_late else 0)
        layout.addWidget(tabs, 1)
        if proposal.stuck:
            self._offer_ways_out(proposal.stuck, tabs)

    def _plan(self) -> None:
        self.take.setText("&Accept")
        job = partial(plan_again, self._project, self._now, withdrawn=tuple(self._withdrawn), postponed=self._postponed)
        self.search(lambda stop, report: job(stop=stop, progress=report))

    def _totals(self, proposal: Proposal) -> str:
        old, new, changed = state_of(self._project).report, state_of(proposal.project).report, proposal.difference
        parts = [
            f"From {when(proposal.project.start)}",
            f"{count(len(new.charges), 'charge')} (was {len(old.charges):,})",
            f"{new.fill * 100:.0f} % full (was {old.fill * 100:.0f} %)",
            f"{count(len(new.waiting_not_held), 'line')} waiting (was {len(old.waiting_not_held):,})",
        ]
        if planned := len(changed.planned_lines):
            parts.append(f"{planned - len(changed.moved_lines):,} of {planned:,} lines in drafts keep their charges")
        return " · ".join(parts)

    def _offer_ways_out(self, stuck: Sequence[Stuck], tabs: QTabWidget) -> None:
        """Their tab is in front only where one of them calls for a decision."""
        page, listing, ways = QWidget(), QListWidget(), QHBoxLayout()
        listing.setAccessibleName("Charges left alone")
        listing.setWordWrap(True)
        listing.setSpacing(4)
        listing.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._ticks = {}
        for one in sorted(stuck, key=lambda one: not one.pressing):
            self._ticks[one.key] = item = QListWidgetItem(f"{one.name}: {one.cause}", listing)
            item.setCheckState(Qt.CheckState.Checked if one.withdraw else Qt.CheckState.Unchecked)
        if any(one.waits for one in stuck):
            later = QPushButton("&Move those that wait later and plan again", autoDefault=False)
            later.clicked.connect(self._postpone)
            ways.addWidget(later)
        again = QPushButton("&Withdraw the ticked ones and plan again")
        listing.itemChanged.connect(lambda: self._show_ticks(again))
        again.clicked.connect(self._withdraw)
        ways.addWidget(again)
        ways.addStretch()
        layout = QVBoxLayout(page)
        layout.addWidget(label("Planning moves no released or pinned charge. These need your word:", wrap=True))
        layout.addWidget(listing, 1)
        layout.addLayout(ways)
        tabs.addTab(page, f"L&eft alone ({len(stuck):,})")
        if any(one.pressing for one in stuck):
            tabs.setCurrentWidget(page)
        self._show_ticks(again)
        (again if again.isEnabled() else self.take).setFocus()

    def _show_ticks(self, again: QPushButton) -> None:
        """A tick alone withdraws nothing, and Accept must not look as if it did."""
        ticked = bool(self._ticked())
        again.setEnabled(ticked)
        (again if ticked else self.take).setDefault(True)
        self.take.setText("&Accept without withdrawing" if ticked else "&Accept")

    def _ticked(self) -> list[int]:
        return [key for key, item in self._ticks.items() if item.checkState() == Qt.CheckState.Checked]

    def _withdraw(self) -> None:
        self._withdrawn += self._ticked()
        self._plan()

    def _postpone(self) -> None:
        self._postponed = True
        self._plan()


def _headline(changed: PlanDifference) -> str:
    charges, late = len(changed.changes), len(changed.become_late)
    said = f"{count(charges, 'charge')} change{'s' * (charges == 1)}." if charges else "No charge changes."
    return f"{said} {count(late, 'order') if late else 'No order'} become{'s' * (late <= 1)} late."


def _changes(changed: PlanDifference) -> Listing:
    listing = Listing(("Change", "Charge", "Furnace", "Goes in", "What changes"))
    for change in changed.changes:
        name = f"was {change.name}" if change.kind == "dropped" else change.name
        charge = change.charge
        items = listing.add(_KINDS[change.kind], name, charge.furnace, when(charge.loaded), change.message.text)
        if change.kind == "dropped":
            items[0].setForeground(QColor(colours().bad))
    return listing
