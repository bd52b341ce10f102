"""Where each card lies. A furnace has a column of cards in running order, or several where there is room."""

from collections.abc import Container, Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.project.state.project_state import ProjectState
from htcp_gui.plan_view.wording import by_due, warnings
from htcp_gui.widgets.ink import PAD

MOST_ROWS = 9  # a card with more is folded, until it is opened
_LEAST_ROWS = 2  # room for the word on a drag
_NARROWEST = 12.5  # in heights of a row
_BESIDE_A_NAME = 7.5  # for the pieces and the due date


@dataclass(frozen=True, eq=False)
class Card:
    position: int
    charge: Charge
    pieces: list[Pieces]  # soonest due first
    shown: int  # of these
    column: int
    rect: QRectF
    row: int  # the height of one

    @property
    def folds(self) -> bool:
        return len(self.pieces) > MOST_ROWS

    @property
    def head(self) -> QRectF:
        return QRectF(self.rect.left(), self.rect.top(), self.rect.width(), _head_height(self.row))

    @property
    def pin(self) -> QRectF:
        return QRectF(
            self.rect.right() - PAD - self.row, self.rect.top() + PAD / 2 + self.row, self.row + PAD, self.row
        )

    def row_rect(self, index: int) -> QRectF:
        """The row after the last one shown is the one that folds and unfolds."""
        return QRectF(self.rect.left(), self.head.bottom() + index * self.row, self.rect.width(), self.row)

    def row_at(self, point: QPointF) -> int:
        """Negative in the head."""
        return int((point.y() - self.head.bottom()) // self.row)

    def index_of(self, line: str) -> int | None:
        return next((index for index, part in enumerate(self.pieces) if part.id == line), None)


@dataclass(frozen=True, eq=False)
class Lane:
    furnace: str
    cards: list[Card]
    columns: range
    rect: QRectF  # down to the end of its last card


class CardLayout:
    def __init__(self, state: ProjectState, width: float, row: int, opened: Container[int], names: float = 0) -> None:
        """`names` is the width that the longest order number needs."""
        narrowest = min(max(row * _NARROWEST, names + row * _BESIDE_A_NAME), 2 * row * _NARROWEST)
        furnaces = list(state.evaluator.furnaces)
        across = max(1, int((width - PAD) / len(furnaces) // (narrowest + PAD)))
        pitch = (width - PAD) // (across * len(furnaces))
        self._pitch = max(round(narrowest), pitch - PAD) + PAD
        self._project_state, self._row, self._opened = state, row, opened
        self.lanes = [self._lane(name, range(n * across, (n + 1) * across)) for n, name in enumerate(furnaces)]
        self.cards = {card.charge.key: card for lane in self.lanes for card in lane.cards}
        self.columns = [lane.cards[offset::across] for lane in self.lanes for offset in range(across)]
        self.width = self.lanes[-1].rect.right() + PAD
        self.height = max(lane.rect.bottom() for lane in self.lanes)

    def cards_in(self, area: QRectF) -> Iterator[Card]:
        return (card for card in self.cards.values() if card.rect.intersects(area))

    def card_at(self, point: QPointF) -> Card | None:
        return next((card for card in self.cards.values() if card.rect.contains(point)), None)

    def lane_at(self, x: float) -> Lane | None:
        return next((lane for lane in self.lanes if lane.rect.left() <= x <= lane.rect.right()), None)

    def lane_of(self, furnace: str) -> Lane:
        return next(lane for lane in self.lanes if lane.furnace == furnace)

    def _lane(self, furnace: str, columns: range) -> Lane:
        charges = [(at, c) for at, c in enumerate(self._project_state.project.charges) if c.furnace == furnace]
        cards: list[Card] = []
        top = 2.0
        for first in range(0, len(charges), len(columns)):
            abreast = zip(charges[first:], columns, strict=False)
            cards += (self._card(position, charge, column, top) for (position, charge), column in abreast)
            height = max(card.rect.height() for card in cards[first:])
            for card in cards[first:]:
                card.rect.setHeight(height)
            top += height + PAD
        rect = QRectF(PAD + columns.start * self._pitch, 0, len(columns) * self._pitch - PAD, top)
        return Lane(furnace, cards, columns, rect)

    def _card(self, position: int, charge: Charge, column: int, top: float) -> Card:
        pieces, row = by_due(self._project_state, charge), self._row
        folds = len(pieces) > MOST_ROWS
        shown = MOST_ROWS - 1 if folds and charge.key not in self._opened else len(pieces)
        rows = max(_LEAST_ROWS, shown + folds + bool(warnings(self._project_state, position)))
        rect = QRectF(PAD + column * self._pitch, top, self._pitch - PAD, _head_height(row) + rows * row + PAD / 2)
        return Card(position, charge, pieces, shown, column, rect, row)


def _head_height(row: int) -> int:
    return 3 * row + PAD
