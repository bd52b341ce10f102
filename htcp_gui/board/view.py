"""What the board shows and where it lies. The drawing, the keys and the mouse all work from this."""

from collections.abc import Collection

from PySide6.QtCore import QPointF, QRectF

from htcp_engine.project.editing.advice import Place
from htcp_engine.project.editing.moves import NewCharge, Target
from htcp_engine.project.state.route import route_of
from htcp_engine.text.translation import tr
from htcp_gui.board.arrangement import Card, CardLayout
from htcp_gui.board.drag import PiecesDrag
from htcp_gui.board.waiting import WaitingList
from htcp_gui.core.document import Document
from htcp_gui.plan_view.backlog import Backlog
from htcp_gui.plan_view.canvas import Canvas
from htcp_gui.plan_view.finding import matching
from htcp_gui.plan_view.search_bar import side_width
from htcp_gui.plan_view.selection import Selection, Spot, picks_at
from htcp_gui.plan_view.wording import describe_charge, describe_line
from htcp_gui.widgets.ink import PAD, row_height


class BoardView(Canvas):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.selection = Selection(document)
        self.waiting = WaitingList(self, document.state)
        self.places: Backlog[Target, Place] = Backlog(self, self.update)
        self.drag: PiecesDrag | None = None
        self.by_keys = False  # the keys were used last, so their cursor shows
        self.opened: set[int] = set()  # the cards that are unfolded
        self.arrangement = CardLayout(document.state, 0, row_height(self), ())
        self.matches: Collection[str] | None = None
        self.found: Collection[str] = ()
        self._typed = ""
        self.setAccessibleName(tr("Charge board"))
        document.selection_changed.connect(self._follow_selection)

    @property
    def dragging(self) -> bool:
        return self.drag is not None

    @property
    def waiting_frame(self) -> QRectF:
        return QRectF(0, 0, side_width(self), self.height())

    def refresh(self) -> None:
        state = self.document.state
        self.matches = matching(state.evaluator, self._typed)
        self.waiting.show(state, self.matches)
        self.opened.intersection_update(state.positions)
        super().refresh()
        self._follow_selection()

    def search(self, typed: str) -> None:
        self._typed = typed
        self.waiting.pane.down.setValue(0)
        self.outdate()

    def arrange(self) -> None:
        row, left, matches = row_height(self), self.waiting_frame, self.matches or ()
        top, state = 2 * row + PAD + 2, self.document.state
        frame = QRectF(self.rect()).adjusted(left.width(), top, 0, 0)
        holding = {c.key for c in state.project.charges if matches and any(p.id in matches for p in c.pieces)}
        longest = max((part.id for charge in state.project.charges for part in charge.pieces), key=len, default="")
        names = self.fontMetrics().horizontalAdvance(longest)
        self.arrangement = CardLayout(state, frame.width() - self.pane.bar_width, row, self.opened | holding, names)
        self.pane.place(frame, self.arrangement.width, self.arrangement.height + 2 * row)
        self.waiting.place(left.adjusted(0, top, 0, 0), row)
        self.update()

    def spot_at(self, point: QPointF) -> Spot | None:
        if line := self.waiting.line_at(point):
            return Spot(None, line)
        if card := self.card_at(point):
            index = card.row_at(point - self.pane.origin)
            return Spot(card.charge.key, card.pieces[index].id if 0 <= index < card.shown else "")
        return None

    def reveal(self, spot: Spot) -> QRectF | None:
        """Scrolls it into view, and gives its place on the surface."""
        if spot.key is None:
            if spot.line not in self.waiting.lines:
                return None
            pane, rect = self.waiting.pane, self.waiting.rect_of(self.waiting.lines.index(spot.line))
            pane.reveal(rect)
        else:
            index = self.arrangement.cards[spot.key].index_of(spot.line)
            if index is not None and index >= self.arrangement.cards[spot.key].shown:
                self.opened.add(spot.key)
                self.arrange()
            card = self.arrangement.cards[spot.key]
            pane, rect = self.pane, card.head if index is None else card.row_rect(index)
            if not pane.shown.contains(rect):
                pane.reveal(card.rect.adjusted(-PAD, -2, PAD, PAD))
                pane.reveal(rect)
        return rect.translated(pane.origin)

    def reveal_target(self, target: Target) -> QRectF:
        if isinstance(target, NewCharge):
            lane = self.arrangement.lane_of(target.furnace).rect
            self.pane.reveal(QRectF(lane.left() - PAD, self.pane.shown.top(), lane.width() + 2 * PAD, 1))
        elif target is not None:
            self.pane.reveal(self.arrangement.cards[target].rect.adjusted(-PAD, -2, PAD, PAD))
        return self.rect_of_target(target)

    def rect_of_target(self, target: Target) -> QRectF:
        """The head of its card or its column, on the surface."""
        if isinstance(target, int):
            return self.arrangement.cards[target].head.translated(self.pane.origin)
        height = self.pane.view.top() - PAD
        if target is None:
            return QRectF(PAD / 2, PAD / 2, self.waiting_frame.width() - PAD, height)
        lane = self.arrangement.lane_of(target.furnace).rect
        return QRectF(lane.left() + self.pane.origin.x(), PAD / 2, lane.width(), height)

    def beside(self, spot: Spot) -> list[Spot]:
        """What a range can run through: the lines of its card or of the waiting list, or the cards of its furnace."""
        if spot.key is None:
            return [Spot(None, line) for line in self.waiting.lines]
        card = self.arrangement.cards[spot.key]
        if spot.line:
            return [Spot(spot.key, part.id) for part in card.pieces]
        return [Spot(other.charge.key) for other in self.arrangement.lane_of(card.charge.furnace).cards]

    def extend(self, spot: Spot) -> None:
        row, anchor = self.beside(spot), self.selection.anchor
        if anchor is not None and anchor in row:
            first, last = sorted((row.index(anchor), row.index(spot)))
            self.selection.take(row[first : last + 1], spot)
        else:
            self.selection.take([*self.selection.spots, spot], spot)

    def describe(self, spot: Spot) -> str:
        state = self.document.state
        if spot.key is not None and not spot.line:
            return "\n".join(describe_charge(state, state.positions[spot.key]))
        line, here = state.book.lines.get(spot.line), sum(pick.quantity for pick in picks_at(state, [spot]))
        title = spot.line
        if line and here < line.quantity:
            title = tr("{line}: {here:,} of its {all:,} pieces", line=spot.line, here=here, all=line.quantity)
        reason = [state.reasons[spot.line].text] if spot.key is None else []
        return "\n".join((title, *describe_line(state, spot.line), *reason))

    def card_at(self, point: QPointF) -> Card | None:
        return self.arrangement.card_at(point - self.pane.origin) if self.pane.view.contains(point) else None

    def _follow_selection(self) -> None:
        if not self.up_to_date:
            self.outdate()
            return
        if self.selection.follow_document() and self.selection.cursor:
            self.reveal(self.selection.cursor)
        lines = self.document.selected_lines
        route = route_of(self.document.state, lines[0]) if len(lines) == 1 else ()
        self.found = route if self.matches is None else self.matches
        self.update()
