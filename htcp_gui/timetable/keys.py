"""The timetable by keyboard: arrows to get about, Space to pick up, arrows to move, Enter to drop."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from htcp_engine.model.charge import Charge
from htcp_engine.project.editing.picks import picks_of
from htcp_engine.project.state.route import route_of
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY
from htcp_engine.text.translation import tr
from htcp_gui.core.document import Document
from htcp_gui.plan_view import apply_move
from htcp_gui.plan_view.key_groups import ENTER, SIDEWAYS, UPRIGHT, Key
from htcp_gui.plan_view.wording import describe_charge, feedback
from htcp_gui.timetable.drag import ChargeDrag
from htcp_gui.timetable.scale import SNAP
from htcp_gui.timetable.view import TimetableView


def select(document: Document, charge: Charge) -> None:
    """The selected order stays selected for as long as the planner follows its route."""
    route = {step for line in document.selected_lines[:1] for step in route_of(document.state, line)}
    document.select([charge.key], [part.id for part in charge.pieces if part.id in route][:1])


def act_on(chart: TimetableView, event: QKeyEvent) -> bool:
    """Whether the key means something here."""
    if chart.drag:
        return _while_dragging(chart, chart.drag, event)
    key, document, current = event.key(), chart.document, chart.current
    if key in SIDEWAYS | UPRIGHT:
        if charge := _neighbour(chart, current, key) if current else next(iter(document.project.charges), None):
            select(document, charge)
            chart.reveal(chart.bar_of(charge))
            state = document.state
            chart.setAccessibleDescription("\n".join(describe_charge(state, state.positions[charge.key])))
    elif key == Key.Key_Escape:
        document.select()
    elif key == Key.Key_Space:
        chart.lift(None)
        if chart.dragging:
            document.notice.emit(
                tr(
                    "Left and right: an hour; with Shift a quarter, with Ctrl a day. Up and down: another furnace. "
                    "Enter drops, Esc cancels."
                )
            )
    elif key == Key.Key_Delete:
        chosen = [charge for charge in document.project.charges if charge.key in document.selected_charges]
        apply_move.move(document, chart, [pick for charge in chosen for pick in picks_of(charge)], None)
    elif key == Key.Key_P:
        apply_move.toggle_pins(document, document.selected_charges)
    else:
        return False
    return True


def _neighbour(chart: TimetableView, current: Charge, key: int) -> Charge | None:
    charges, names = chart.document.project.charges, list(chart.lanes)
    if key in SIDEWAYS:
        lane = [charge for charge in charges if charge.furnace == current.furnace]
        index = lane.index(current) + SIDEWAYS[key]
        return lane[index] if 0 <= index < len(lane) else None
    away = {name: (n - names.index(current.furnace)) * UPRIGHT[key] for n, name in enumerate(names)}
    beyond = (charge for charge in charges if away[charge.furnace] > 0)
    return min(beyond, key=lambda charge: (away[charge.furnace], abs(charge.loaded - current.loaded)), default=None)


def _while_dragging(chart: TimetableView, drag: ChargeDrag, event: QKeyEvent) -> bool:
    key, modifiers = event.key(), event.modifiers()
    if key == Key.Key_Escape:
        chart.give_up()
    elif chart.pointer is not None:
        return False
    elif key in (*ENTER, Key.Key_Space):
        verdict = drag.verdict()
        if verdict is None or verdict.allowed:  # else it stays in hand, for another try
            chart.drop(modifiers)
    elif key in SIDEWAYS | UPRIGHT:
        names = list(chart.lanes)
        drag.furnace = names[max(0, min(len(names) - 1, names.index(drag.furnace) + UPRIGHT.get(key, 0)))]
        if key in SIDEWAYS:
            step = SNAP if modifiers & Qt.KeyboardModifier.ShiftModifier else HOUR
            step = DAY if modifiers & Qt.KeyboardModifier.ControlModifier else step
            drag.at = chart.scale.snapped(drag.at + SIDEWAYS[key] * step)
        chart.reveal(chart.bar(drag.furnace, drag.at, drag.at + (drag.charge.end - drag.charge.loaded)))
        word = feedback(verdict).text if (verdict := drag.verdict()) else ""
        chart.setAccessibleDescription(f"{drag.title}, {drag.furnace}. {word}")
    else:
        return False
    return True
