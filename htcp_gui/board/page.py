"""The board's page: a search box above the surface."""

from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QVBoxLayout, QWidget

from htcp_engine.project.editing.moves import NewCharge
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.board.surface import Surface
from htcp_gui.core.document import Document
from htcp_gui.plan_view.holding import HoldOffer
from htcp_gui.plan_view.search_bar import SearchBar
from htcp_gui.plan_view.selection import Spot

_HINT = tr_noop("Drag castings between charges; hold Shift as you drop to move only some. Right-click for more.")


class BoardPage(QWidget):
    """Each `point_of_…` scrolls its thing into view, and gives its middle on the surface."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.bar = SearchBar(tr(_HINT))
        self.hold_offer = HoldOffer(document, self.bar)
        self.surface = Surface(document)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.surface, 1)
        layout.insertWidget(0, self.bar)  # added last, so that the surface gets the focus when the page opens
        self.setFocusProxy(self.surface)
        self.bar.search.textChanged.connect(self._search)
        self.bar.search.returnPressed.connect(self._next_match)
        self.bar.left.connect(self.surface.setFocus)

    def focus_search(self) -> None:
        self.bar.focus_search()

    def point_of_piece(self, key: int, line_id: str) -> QPoint:
        return self._point_of(Spot(key, line_id))

    def point_of_waiting(self, line_id: str) -> QPoint:
        """For a line that is not in the list, the middle of the list."""
        return self._point_of(Spot(None, line_id))

    def point_of_charge(self, key: int) -> QPoint:
        return self._point_of(Spot(key))

    def point_of_new_charge(self, furnace: str) -> QPoint:
        return self.surface.reveal_target(NewCharge(furnace)).center().toPoint()

    def _point_of(self, spot: Spot) -> QPoint:
        return (self.surface.reveal(spot) or self.surface.waiting_frame).center().toPoint()

    def _matches(self) -> list[Spot]:
        surface = self.surface
        found = surface.matches or ()
        planned = (Spot(c.key, p.id) for c in surface.document.project.charges for p in c.pieces if p.id in found)
        return [*(Spot(None, line) for line in surface.waiting.lines if line in found), *planned]

    def _search(self, typed: str) -> None:
        self.surface.search(typed)
        matches = self._matches()
        planned = [spot for spot in matches if spot.key is not None]
        if planned:
            self.surface.reveal(planned[0])
        said = tr(
            "{waiting:,} waiting and {planned:,} in charges. Enter goes to the next.",
            waiting=len(matches) - len(planned),
            planned=len(planned),
        )
        self.bar.say("" if not typed.strip() else said if matches else tr("Nothing matches."))

    def _next_match(self) -> None:
        if matches := self._matches():
            cursor = self.surface.selection.cursor
            spot = matches[(matches.index(cursor) + 1) % len(matches) if cursor and cursor in matches else 0]
            self.surface.selection.only(spot)
            self.surface.reveal(spot)
