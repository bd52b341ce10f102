"""The context menu of the board and the timetable."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from htcp_engine.model.charge import Charge
from htcp_engine.project.editing.moves import NewCharge
from htcp_engine.project.editing.picks import Pick, picks_of
from htcp_engine.text.translation import tr
from htcp_gui.orders.add_step import add_step
from htcp_gui.plan_view import apply_move, commands
from htcp_gui.plan_view.canvas import Canvas
from htcp_gui.plan_view.holding import hold_choices, orders_of, put_on_hold
from htcp_gui.plan_view.places_dialog import choose_place
from htcp_gui.plan_view.selection import Spot, picks_at
from htcp_gui.plan_view.wording import charges_text, feedback
from htcp_gui.widgets.plain_text import caption, tip


def show_menu(canvas: Canvas, spots: Sequence[Spot], where: QPoint) -> None:
    """The page that holds the canvas has the window's actions for a charge."""
    document, menu, page = canvas.document, QMenu(canvas), canvas.parentWidget()
    picks = picks_at(document.state, spots)
    if not picks:
        return
    charges = [charge for charge in document.project.charges if charge.key in document.selected_charges]
    if any(spot.line for spot in spots):
        _for_lines(menu, canvas, picks)
    else:
        _for_whole_charges(menu, canvas, picks, charges)
    if charges:
        position = document.state.positions[charges[0].key]
        menu.addSection(charges_text(len(charges)) if charges[1:] else document.state.name(position))
        _for_their_charges(menu, canvas, charges)
        menu.addActions([action for action in (page.actions() if page else ()) if action.isEnabled()])
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.popup(where)


def _add(menu: QMenu, text: str, act: Callable[[], object], *, enabled: bool = True) -> None:
    action = menu.addAction(text)
    action.triggered.connect(lambda: act())
    action.setEnabled(enabled)


def _with_key(text: str, key: str) -> str:
    return f"{text}\t{QKeySequence(key).toString(QKeySequence.SequenceFormat.NativeText)}"


def _for_lines(menu: QMenu, canvas: Canvas, picks: Sequence[Pick]) -> None:
    document, editable = canvas.document, not canvas.document.read_only
    _add(menu, _with_key(tr("&Move, or see where it can go…"), "Enter"), partial(choose_place, document, canvas, picks))
    furnaces = menu.addMenu(tr("To a &new charge on"))
    for name in document.state.evaluator.furnaces:
        _add(
            furnaces,
            caption(name),
            partial(apply_move.move, document, canvas, picks, NewCharge(name)),
            enabled=editable,
        )
    if any(pick.source is not None for pick in picks):
        _add(
            menu,
            _with_key(tr("&Back to waiting"), "Del"),
            partial(apply_move.move, document, canvas, picks, None),
            enabled=editable,
        )
    if editable and picks[0].source is not None and len({pick.source for pick in picks}) == 1:
        _offer_swaps(menu, canvas, picks)
    for text, act in hold_choices(document, canvas, [pick.line for pick in picks]):
        _add(menu, text, act)
    menu.addSeparator()
    if len(picks) == 1 and picks[0].line in document.state.report.late:
        _add(menu, tr("W&hy is this late?"), partial(commands.why_late, document, canvas))
    _add(
        menu,
        tr("Add a &step…"),
        partial(add_step, document, canvas, picks[0].line),
        enabled=editable and len(picks) == 1,
    )
    _add(menu, tr("Show in the &orders"), partial(document.page_wanted.emit, "orders"))


def _offer_swaps(menu: QMenu, canvas: Canvas, picks: Sequence[Pick]) -> None:
    """A charge's lines are judged only when its entry is opened."""
    document, state = canvas.document, canvas.document.state

    def judge(lines: QMenu, charge: Charge) -> None:
        if not lines.isEmpty():
            return
        mover = apply_move.mover_of(document)
        for other in picks_of(charge):
            verdict = mover.swap(picks, other)
            word = feedback(verdict)
            text = caption(f"{other.line}\t{word.details[0] if word.refused else word.headline}")
            _add(
                lines, text, partial(apply_move.swap, document, canvas, picks, other, verdict), enabled=verdict.allowed
            )
            lines.actions()[-1].setToolTip(tip(word.text))

    coolings = {state.report.specs[pick.line].line.cooling for pick in picks if pick.line in state.report.specs}
    charges = menu.addMenu(tr("S&wap with a line of"))
    for position, (charge, load) in enumerate(zip(state.project.charges, state.report.loads, strict=True)):
        if charge.key != picks[0].source and charge.state != "running" and load.cooling in coolings:
            degrees = document.units.temperature(charge.set_point_c)
            lines = charges.addMenu(caption(f"{state.name(position)} · {charge.furnace} · {degrees}"))
            lines.setToolTipsVisible(True)
            lines.aboutToShow.connect(partial(judge, lines, charge))
    charges.setEnabled(not charges.isEmpty())


def _for_whole_charges(menu: QMenu, canvas: Canvas, picks: Sequence[Pick], charges: Sequence[Charge]) -> None:
    document = canvas.document
    movable = not document.read_only and all(charge.state != "running" for charge in charges)

    def to_first_gap(furnace: str) -> None:
        apply_move.move_charge(document, canvas, apply_move.mover_of(document).move_charge(charges[0].key, furnace))

    if len(charges) == 1:
        furnaces = menu.addMenu(tr("Move to the &first gap on"))
        for name in document.state.evaluator.furnaces:
            _add(furnaces, caption(name), partial(to_first_gap, name), enabled=movable)
        _add(menu, tr("Move to a t&ime…"), partial(commands.move_to_time, document, canvas), enabled=movable)
    _add(menu, tr("&Merge with another charge…"), partial(choose_place, document, canvas, picks), enabled=movable)
    _add(
        menu,
        _with_key(tr("Send it all &back to waiting"), "Del"),
        partial(apply_move.move, document, canvas, picks, None),
        enabled=movable,
    )
    orders = menu.addMenu(tr("Put an order on ho&ld"))
    for order, line in {orders_of(document, [pick.line])[0]: pick.line for pick in picks}.items():
        _add(orders, caption(order), partial(put_on_hold, document, canvas, [line]), enabled=not document.read_only)


def _for_their_charges(menu: QMenu, canvas: Canvas, charges: Sequence[Charge]) -> None:
    document, editable = canvas.document, not canvas.document.read_only
    if ours := [charge for charge in charges if not charge.on_floor]:
        text = tr("Un&pin") if all(charge.fixed for charge in ours) else tr("&Pin")
        _add(menu, f"{text}\tP", partial(commands.toggle_pin, document, canvas), enabled=editable)
    if len(charges) == 1 and charges[0].state != "running":
        _add(menu, tr("&Top up…"), partial(commands.top_up, document, canvas), enabled=editable)
    menu.addSeparator()
