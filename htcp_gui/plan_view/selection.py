"""What is selected on the board. It is finer than the document's selection: a line may lie in several places."""

from collections.abc import Iterable
from typing import NamedTuple

from htcp_engine.project.editing.picks import Pick, picks_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_gui.core.document import Document


class Spot(NamedTuple):
    """A line in a charge, a whole charge (no line), or a waiting line (no key)."""

    key: int | None
    line: str = ""


def picks_at(state: ProjectState, spots: Iterable[Spot]) -> list[Pick]:
    """All the pieces that lie there."""
    picks: list[Pick] = []
    for key, line in spots:
        if key is None:
            picks += [Pick(line, state.report.waiting[line])] if line in state.report.waiting else ()
        elif key in state.positions:
            charge = state.project.charges[state.positions[key]]
            picks += (pick for pick in picks_of(charge) if line in ("", pick.line))
    return list(dict.fromkeys(picks))


def spots_selected(document: Document) -> list[Spot]:
    """The selected lines where they lie in the selected charges, or else wherever they lie."""
    report, keys = document.state.report, document.selected_charges
    spots: list[Spot] = []
    for line in document.selected_lines:
        planned = [Spot(report.charges[visit.charge].key, line) for visit in report.visits.get(line, ())]
        waiting = [Spot(None, line)] * (line in report.waiting)
        spots += [spot for spot in planned if spot.key in keys] or waiting or planned
    return spots or [Spot(key) for key in keys]


class Selection:
    def __init__(self, document: Document) -> None:
        self._document = document
        self.spots: dict[Spot, None] = {}  # in the order that they were chosen
        self.anchor: Spot | None = None  # where a range begins
        self.cursor: Spot | None = None  # where the keys are

    def picks(self) -> list[Pick]:
        return picks_at(self._document.state, self.spots)

    def only(self, spot: Spot | None) -> None:
        self.anchor = spot
        self.take([spot] if spot else [], spot)

    def toggle(self, spot: Spot) -> None:
        self.anchor = spot
        self.take([one for one in self.spots if one != spot] + [spot] * (spot not in self.spots), spot)

    def take(self, spots: Iterable[Spot], cursor: Spot | None) -> None:
        self.spots, self.cursor = dict.fromkeys(spots), cursor
        self._document.select(*self._as_selection())

    def follow_document(self) -> bool:
        """Keeps up with an edit, or with a selection that was made elsewhere. Whether anything changed."""
        document = self._document
        same = self._as_selection() == (document.selected_charges, document.selected_lines)
        if same and all(self._exists(spot) for spot in (*self.spots, self.cursor) if spot):
            return False
        self.spots = dict.fromkeys(spots_selected(document))
        self.anchor = self.cursor = next(iter(self.spots), None)
        return True

    def _exists(self, spot: Spot) -> bool:
        return bool(picks_at(self._document.state, [spot]))

    def _as_selection(self) -> tuple[tuple[int, ...], tuple[str, ...]]:
        keys = dict.fromkeys(spot.key for spot in self.spots if spot.key is not None)
        return tuple(keys), tuple(dict.fromkeys(spot.line for spot in self.spots if spot.line))
