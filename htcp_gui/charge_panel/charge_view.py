"""All about one charge: its times, warnings, cycle, set point and lines."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from htcp_engine.project.reports.loading import line_numbers
from htcp_engine.project.state.bill import shares
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.schedule import Schedule
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import money, number
from htcp_gui.charge_panel.cycle_view import CycleView
from htcp_gui.charge_panel.hearth_view import HearthView
from htcp_gui.charge_panel.parts import Remarks, column, words
from htcp_gui.charge_panel.set_point import SetPoint
from htcp_gui.core.document import Document
from htcp_gui.plan_view import wording
from htcp_gui.widgets.ink import LATE_ICON
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, icon

_TEMPERATURE = 2


class ChargeView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._key, self._names = document, 0, list[str]()
        self.title, self.facts, self.weights = words(bold=True, scale=1.25), words(), words(muted=True)
        self.remarks, self.cycle, self.set_point = Remarks(), CycleView(), SetPoint(document)
        self.hearth = HearthView(document)
        self.lines = Listing((tr("Order"), tr("Pcs"), tr("Temp."), tr("Due")), right=(1, 2, 3), stretch=0)
        self.lines.setAccessibleName(tr("Its lines"))
        self.lines.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.lines.keep_whole(0)
        self.lines.itemSelectionChanged.connect(self._select_line)
        self._column = column(
            self,
            self.title,
            self.facts,
            self.remarks,
            self.set_point,
            self.weights,
            self.hearth,
            self.lines,
            self.cycle,
        )

    def put_lines_first(self, first: bool) -> None:
        """A card on the board lists them already. Elsewhere the hearth must not push them out of sight."""
        self._column.removeWidget(self.lines)
        self._column.insertWidget(self._column.indexOf(self.hearth) + (not first), self.lines)

    def show_charge(self, position: int) -> None:
        state, units = self._document.state, self._document.units
        charge, load = state.project.charges[position], state.report.loads[position]
        self._key = charge.key
        self.title.setText(state.name(position) + (f" · {wording.state_text(charge)}" if charge.fixed else ""))
        timer = tr("The timer starts it {start:when}.", start=charge.start) if charge.start > charge.loaded else ""
        if charge.timer and Schedule(state.evaluator, state.project.charges).waits_for_cheap_hours(charge):
            timer = tr("It waits for cheap hours, and starts {start:when}.", start=charge.start)
        kind = wording.kind_text(load)
        self.facts.setText(
            "\n".join(filter(None, (charge.furnace, wording.period(charge), timer, kind[:1].upper() + kind[1:])))
        )
        said, late = wording.warnings(state, position), wording.late_lines(load, charge)
        self.remarks.say([*said, ("warning", tr("It comes out late for {names:some}.", names=late))] if late else said)
        self.cycle.show_load(load, units)
        self.set_point.show_charge(charge, load)
        self.hearth.show_charge(position)
        least = tr("Minimum {kg:weight}", kg=kg, units=units) if (kg := load.furnace.min_load_kg) else ""
        floor = tr("Floor {percent:.0f} % full", percent=load.floor_fill * 100) if load.furnace.hearth_mm else ""
        energy = f"{number(run_kwh(load, charge), 0)} kWh" if load.kwh else ""
        pieces = trn("{count:,} piece", "{count:,} pieces", sum(part.quantity for part in charge.pieces))
        rest = " · ".join(filter(None, (floor, least, energy)))
        if (bill := state.report.bills[position]) is not None and load.kg:
            currency = state.project.settings.shop.currency
            each = units.money_per_ton(bill / load.kg, currency)
            rest += "\n" + tr("Energy: about {amount} · {each}", amount=money(bill, currency), each=each)
        self.weights.setText(f"{wording.fill_text(load, units)} · {load.fill * 100:.0f} % · {pieces}\n{rest}".strip())
        with QSignalBlocker(self.lines):
            self._list_lines(position, late)

    def _list_lines(self, position: int, late: list[str]) -> None:
        state, units, chosen = self._document.state, self._document.units, self._document.selected_lines
        pieces = wording.by_due(state, state.project.charges[position])
        self._names = [part.id for part in pieces]
        bills = shares(state.report, position)
        self.lines.setRowCount(0)
        for part in pieces:
            line = state.book.lines.get(part.id)
            facts = (units.temperature(line.temperature_c), wording.due_text(state, line)) if line else ("", "")
            cells = self.lines.add(part.id, number(part.quantity), *facts)
            about = [part.id, *wording.describe_line(state, part.id)]
            if part.id in bills:
                amount = money(bills[part.id], state.project.settings.shop.currency)
                about.append(tr("Its share of the energy is about {amount}", amount=amount))
            cells[0].setToolTip(tip("\n".join(about)))
            if part.id in late:
                cells[-1].setIcon(icon(LATE_ICON, colours().bad))
                cells[-1].setForeground(QColor(colours().bad))
        set_point = units.temperature(state.project.charges[position].set_point_c)
        load = state.report.loads[position]
        self.lines.setVerticalHeaderLabels(
            [str(line_numbers(load)[name]) for name in self._names] if load.layout else []
        )
        self.lines.verticalHeader().setVisible(bool(load.layout))
        self.lines.setColumnHidden(_TEMPERATURE, all(row[_TEMPERATURE] == set_point for row in self.lines.texts()))
        if len(chosen) == 1 and chosen[0] in self._names:
            self.lines.selectRow(self._names.index(chosen[0]))
        self.lines.fit_height(len(pieces))

    def _select_line(self) -> None:
        if rows := self.lines.selectionModel().selectedRows():
            self._document.select([self._key], [self._names[rows[0].row()]])
