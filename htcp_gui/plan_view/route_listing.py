"""A table of an order's whole route: each step, where it is planned, and what is done or still waits."""

from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.route import Stop, stops_of
from htcp_engine.text.units import when
from htcp_gui.widgets.ink import LATE_ICON
from htcp_gui.widgets.tables import Listing
from htcp_gui.widgets.theme import colours, cooling_icon, icon


class RouteListing(Listing):
    def __init__(self) -> None:
        super().__init__(("Step", "Treatment", "Pieces", "Charge", "Furnace", "In", "Out", "Note"), right=(2,))
        self.setAccessibleName("Route")
        self.stops: list[Stop] = []

    def show_route(self, state: ProjectState, name: str) -> None:
        self.stops, units = stops_of(state, name), state.project.settings.units
        self.setRowCount(0)
        for stop in self.stops:
            line, charge = stop.line, stop.charge
            treatment = f"{line.treatment} {units.temperature(line.temperature_c)} {line.cooling}".strip()
            times = (charge.furnace, when(charge.loaded), when(charge.end)) if charge else ("", "", "")
            notes = " ".join(note.text for note in stop.notes)
            cells = self.add(line.id, treatment, f"{stop.pieces:,}", stop.place.text, *times, notes)
            cells[1].setIcon(cooling_icon(line.cooling))
            if stop.late:
                cells[-1].setIcon(icon(LATE_ICON, colours().bad))
