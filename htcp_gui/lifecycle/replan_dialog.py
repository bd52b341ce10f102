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
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import sentences, when
from htcp_gui.core.document import Document
from htcp_gui.lifecycle.findings import Warnings, add_deliveries
from htcp_gui.lifecycle.search_dialog import SearchDialog
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours


class ReplanDialog(SearchDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent, tr("Plan again from now"), tr("&Accept"), tr("&Discard"))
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
        later = len(set(changed.get_later) - set(changed.become_late))
        slips = trn("{count:,} order gets later.", "{count:,} orders get later.", later) if later else ""
        if later and changed.become_late:
            slips = trn("{count:,} other order gets later.", "{count:,} other orders get later.", later)
        layout.addWidget(label(sentences(_headline(changed), slips), bold=True, scale=1.2, wrap=True))
        layout.addWidget(label(self._totals(proposal), muted=True, wrap=True))
        if proposal.alarms:
            layout.addWidget(Warnings([alarm.text for alarm in proposal.alarms]))
        tabs = QTabWidget()
        tabs.addTab(_changes(changed), tr("&Charges that change ({count:,})", count=len(changed.changes)))
        add_deliveries(tabs, changed, tr("Was to be out"), tr("Now out"))
        tabs.setCurrentIndex(1 if changed.become_late else 0)
        layout.addWidget(tabs, 1)
        if proposal.stuck:
            self._offer_ways_out(proposal.stuck, tabs)

    def _plan(self) -> None:
        self.take.setText(tr("&Accept"))
        job = partial(plan_again, self._project, self._now, withdrawn=tuple(self._withdrawn), postponed=self._postponed)
        self.search(lambda stop, report: job(stop=stop, progress=report))

    def _totals(self, proposal: Proposal) -> str:
        old, new, changed = state_of(self._project).report, state_of(proposal.project).report, proposal.difference
        parts = [
            tr("From {start:when}", start=proposal.project.start),
            trn(
                "{count:,} charge (was {was:,})",
                "{count:,} charges (was {was:,})",
                len(new.charges),
                was=len(old.charges),
            ),
            tr("{fill:.0f} % full (was {was:.0f} %)", fill=new.fill * 100, was=old.fill * 100),
            trn(
                "{count:,} line waiting (was {was:,})",
                "{count:,} lines waiting (was {was:,})",
                len(new.waiting_not_held),
                was=len(old.waiting_not_held),
            ),
        ]
        if planned := len(changed.planned_lines):
            kept = planned - len(changed.moved_lines)
            parts.append(tr("{kept:,} of {all:,} lines in drafts keep their charges", kept=kept, all=planned))
        return " · ".join(parts)

    def _offer_ways_out(self, stuck: Sequence[Stuck], tabs: QTabWidget) -> None:
        """Their tab is in front only where one of them calls for a decision."""
        page, listing, ways = QWidget(), QListWidget(), QHBoxLayout()
        listing.setAccessibleName(tr("Charges left alone"))
        listing.setWordWrap(True)
        listing.setSpacing(4)
        listing.setSelectionMode(QListWidget.SelectionMode.NoSelection)
        self._ticks = {}
        for one in sorted(stuck, key=lambda one: not one.pressing):
            self._ticks[one.key] = item = QListWidgetItem(f"{one.name}: {one.cause}", listing)
            item.setCheckState(Qt.CheckState.Checked if one.withdraw else Qt.CheckState.Unchecked)
        if any(one.waits for one in stuck):
            later = QPushButton(tr("&Move those that wait later and plan again"), autoDefault=False)
            later.clicked.connect(self._postpone)
            ways.addWidget(later)
        again = QPushButton(tr("&Withdraw the ticked ones and plan again"))
        listing.itemChanged.connect(lambda: self._show_ticks(again))
        again.clicked.connect(self._withdraw)
        ways.addWidget(again)
        ways.addStretch()
        layout = QVBoxLayout(page)
        layout.addWidget(label(tr("Planning moves no released or pinned charge. These need your word:"), wrap=True))
        layout.addWidget(listing, 1)
        layout.addLayout(ways)
        tabs.addTab(page, tr("L&eft alone ({count:,})", count=len(stuck)))
        if any(one.pressing for one in stuck):
            tabs.setCurrentWidget(page)
        self._show_ticks(again)
        (again if again.isEnabled() else self.take).setFocus()

    def _show_ticks(self, again: QPushButton) -> None:
        """A tick alone withdraws nothing, and Accept must not look as if it did."""
        ticked = bool(self._ticked())
        again.setEnabled(ticked)
        (again if ticked else self.take).setDefault(True)
        self.take.setText(tr("&Accept without withdrawing") if ticked else tr("&Accept"))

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
    return sentences(
        trn("{count:,} charge changes.", "{count:,} charges change.", charges) if charges else tr("No charge changes."),
        trn("{count:,} order becomes late.", "{count:,} orders become late.", late)
        if late
        else tr("No order becomes late."),
    )


def _changes(changed: PlanDifference) -> Listing:
    kinds = {
        "new": trc("a charge", "New"),
        "dropped": trc("a charge", "Dropped"),
        "changed": trc("a charge", "Changed"),
        "moved": trc("a charge", "Moved"),
    }
    listing = Listing(
        (
            trc("column heading", "Change"),
            trc("column heading", "Charge"),
            tr("Furnace"),
            tr("Goes in"),
            tr("What changes"),
        )
    )
    listing.wrap()
    for change in changed.changes:
        name = tr("was {charge}", charge=change.name) if change.kind == "dropped" else change.name
        charge = change.charge
        items = listing.add(kinds[change.kind], name, charge.furnace, when(charge.loaded), change.message.text)
        if change.kind == "dropped":
            items[0].setForeground(QColor(colours().bad))
    return listing
