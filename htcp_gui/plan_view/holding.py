"""Putting orders on hold from any view, and the offer to do so when lines go back to waiting."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtWidgets import QPushButton, QWidget

from htcp_engine.project.orders.holds import can_hold, hold_doubts, is_on_hold, with_hold
from htcp_engine.project.state.book import order_of
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.document import Document
from htcp_gui.plan_view.search_bar import SearchBar
from htcp_gui.widgets.prompts import agrees


def orders_of(document: Document, lines: Sequence[str]) -> list[str]:
    return list(dict.fromkeys(order_of(document.project.rows, line) for line in lines))


def put_on_hold(document: Document, parent: QWidget | None, lines: Sequence[str] = ()) -> None:
    """With no lines given, the selected ones. It asks only where the work has reached the floor."""
    lines = [line for line in lines or document.selected_lines if can_hold(document.state, line)]
    if not lines:
        return
    doubts, go_on = [said.text for said in hold_doubts(document.state, lines)], tr("Put on hold")
    if doubts and not document.read_only and not agrees(parent, "\n".join(doubts), go_on):
        return
    orders = orders_of(document, lines)
    if document.edit(go_on, lambda project: with_hold(project, lines, True)):
        document.notice.emit(
            trn(
                "{orders:some} is on hold, and is not planned.",
                "{orders:some} are on hold, and are not planned.",
                len(orders),
                orders=orders,
            )
        )


def take_off_hold(document: Document, parent: QWidget | None, lines: Sequence[str] = ()) -> None:
    lines = [line for line in lines or document.selected_lines if is_on_hold(document.state, line)]
    orders = orders_of(document, lines)
    if lines and document.edit(tr("Take off hold"), lambda project: with_hold(project, lines, False)):
        document.notice.emit(
            trn(
                "{orders:some} can be planned again.", "{orders:some} can be planned again.", len(orders), orders=orders
            )
        )


def hold_choices(document: Document, parent: QWidget, lines: Sequence[str]) -> Iterator[tuple[str, partial[None]]]:
    """For a menu or for buttons: those of the two that apply, each with its text."""
    if document.read_only:
        return
    if any(can_hold(document.state, line) for line in lines):
        yield tr("Put on hold"), partial(put_on_hold, document, parent, lines)
    if any(is_on_hold(document.state, line) for line in lines):
        yield tr("Take off hold"), partial(take_off_hold, document, parent, lines)


class HoldOffer(QPushButton):
    """It stands in the bar above the plan from a move back to waiting until the next change."""

    def __init__(self, document: Document, bar: SearchBar) -> None:
        super().__init__(tr("Put on hold"), bar)
        self._document, self._bar, self._lines = document, bar, list[str]()
        self.setFixedHeight(bar.search.sizeHint().height())  # so that the board does not jump
        bar.row.insertWidget(bar.row.indexOf(bar.words), self)
        self.hide()
        self.clicked.connect(lambda: put_on_hold(document, self, self._lines))
        document.sent_back.connect(self._offer)
        document.changed.connect(self._withdraw)

    def _offer(self, lines: Sequence[str]) -> None:
        self._lines = [line for line in lines if can_hold(self._document.state, line)]
        if orders := orders_of(self._document, self._lines):
            self.show()
            self._bar.say(
                trn(
                    "{orders:some} may return with the next plan, unless it is on hold.",
                    "{orders:some} may return with the next plan, unless they are on hold.",
                    len(orders),
                    orders=orders,
                )
            )

    def _withdraw(self) -> None:
        if self._lines:
            self._lines = []
            self.hide()
            self._bar.say("")
