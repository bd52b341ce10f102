"""Two plans side by side: at a glance, in figures, charge by charge, and the orders that are late in only one."""

from collections.abc import Iterator
from typing import cast

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from htcp_engine.model.project import Project
from htcp_engine.model.words import cooling_name
from htcp_engine.project.planning.compare import side_by_side
from htcp_engine.project.planning.difference import difference
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.text.translation import tr
from htcp_engine.text.units import listed, sentences, when
from htcp_gui.lifecycle.findings import Warnings, add_deliveries
from htcp_gui.lifecycle.search_dialog import SearchDialog
from htcp_gui.what_if.strip import PlanStrip
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, cooling_icon

_MOST_WARNINGS = 50


class ComparisonDialog(SearchDialog):
    """Its search gives two projects. To accept it is to take the second."""

    def __init__(self, parent: QWidget | None, headline: str, note: str, names: tuple[str, str], take: str) -> None:
        super().__init__(parent, tr("Two plans side by side"), take, tr("Close"))
        self._headline, self._note, self._names = headline, note, names
        self.plans: list[Project] = []
        self.figures: Listing | None = None
        fit_screen(self, 1160, 660)

    def present(self, answer: object, layout: QVBoxLayout) -> None:
        self.plans = first, second = cast(list[Project], answer)
        states = state_of(first), state_of(second)
        layout.addWidget(label(self._headline, bold=True, scale=1.2, wrap=True))
        layout.addWidget(label(self._note, muted=True, wrap=True))
        if broken := list(_broken_in_only_one(self._names, states)):
            layout.addWidget(Warnings(broken))
        end = max((charge.end for charge in (*first.charges, *second.charges)), default=second.start)
        strips, lists = QGridLayout(), QWidget()
        strips.setHorizontalSpacing(16)
        halves = QHBoxLayout(lists)
        halves.setContentsMargins(0, 0, 0, 0)
        for column, state in enumerate(states):
            strips.addWidget(label(self._names[column], bold=True), 0, column)
            strips.addWidget(PlanStrip(state, second.start, end), 1, column)
            strips.setColumnStretch(column, 1)
            halves.addWidget(_charges(state), 1)
        layout.addLayout(strips)
        self.figures, tabs = _figures(first, second, self._names), QTabWidget()
        tabs.addTab(self.figures, tr("&Figures"))
        tabs.addTab(lists, tr("C&harges"))
        add_deliveries(tabs, difference(first, second), *(tr("Out: {plan}", plan=name) for name in self._names))
        layout.addWidget(tabs, 1)
        # Enter must not change the project of someone who only came to look.
        self.leave.setDefault(True)
        self.leave.setFocus()


def _broken_in_only_one(names: tuple[str, str], states: tuple[ProjectState, ProjectState]) -> Iterator[str]:
    """What both plans break tells nothing about the choice between them. The figures count it."""
    for name, state, other in zip(names, states, reversed(states), strict=True):
        shared = {breach.message for breach in other.report.breaches}
        for breach in [one for one in state.report.breaches if one.message not in shared][:_MOST_WARNINGS]:
            where = [name] if breach.charge is None else [name, state.name(breach.charge)]
            said = tr("{where:list}: {cause}", where=where, cause=breach.text)
            kept = breach.charge is not None and state.project.charges[breach.charge].on_floor
            yield sentences(said, tr("It is released, so it was not moved.") * kept)


def _figures(first: Project, second: Project, names: tuple[str, str]) -> Listing:
    listing, shades = Listing(("", *names, tr("Difference"), "", ""), right=(1, 2, 3)), colours()
    for row in side_by_side(first, second):
        name, meaning = row.first.label.text, row.first.help.text
        verdict = tr("better") if row.gain > 0 else tr("worse") if row.gain < 0 else ""
        items = listing.add(name, row.first.text, row.second.text, row.change.text, verdict, meaning)
        items[0].setToolTip(tip(meaning))
        items[-1].setForeground(QColor(shades.muted))
        for item in items[3:5] if row.gain else ():
            item.setForeground(QColor(shades.good if row.gain > 0 else shades.bad))
    listing.wrap()
    return listing


def _charges(state: ProjectState) -> Listing:
    listing, units = (
        Listing((tr("Goes in"), tr("Furnace"), tr("Set point"), tr("Fill"), tr("Orders")), right=(3,)),
        state.project.settings.units,
    )
    listing.wrap()
    for charge, load in zip(state.project.charges, state.report.loads, strict=True):
        cycle, orders = (
            f"{units.temperature(charge.set_point_c)} {cooling_name(load.cooling)}",
            (p.id for p in charge.pieces),
        )
        items = listing.add(when(charge.loaded), charge.furnace, cycle, f"{load.fill * 100:.0f} %", listed(orders))
        items[2].setIcon(cooling_icon(load.cooling))
    return listing
