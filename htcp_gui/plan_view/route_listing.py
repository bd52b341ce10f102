"""A table of an order's whole route: each step, where it is planned, and what is done or still waits."""

from htcp_engine.model.words import treatment_name
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.route import Stop, stops_of
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import number, sentences, when
from htcp_gui.plan_view.wording import line_programme
from htcp_gui.widgets.ink import LATE_ICON
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, cooling_icon, icon


class RouteListing(Listing):
    def __init__(self) -> None:
        what = tr("Step"), tr("Treatment"), tr("Pieces"), tr("Charge"), tr("Furnace")
        super().__init__((*what, trc("of a furnace", "In"), trc("of a furnace", "Out"), tr("Note")), right=(2,))
        self.setAccessibleName(tr("Route"))
        self.stops: list[Stop] = []

    def show_route(self, state: ProjectState, name: str) -> None:
        self.stops, units = stops_of(state, name), state.project.settings.units
        self.setRowCount(0)
        for stop in self.stops:
            line, charge = stop.line, stop.charge
            treatment = f"{treatment_name(line.treatment)} {line_programme(line, units)}".strip()
            times = (charge.furnace, when(charge.loaded), when(charge.end)) if charge else ("", "", "")
            notes = sentences(*(note.text for note in stop.notes))
            cells = self.add(line.id, treatment, number(stop.pieces), stop.place.text, *times, notes)
            cells[1].setIcon(cooling_icon(line.cooling))
            if stop.late:
                cells[-1].setIcon(icon(LATE_ICON, colours().bad))
