"""Draws the waits to cool in the furnaces' lanes, and the lanes of shared equipment."""

from PySide6.QtCore import QRectF, Qt

from htcp_engine.text.translation import tr, trc
from htcp_gui.plan_view.wording import short_name
from htcp_gui.timetable.view import TimetableView
from htcp_gui.widgets.ink import PAD, Ink, faded, tone_colours


def draw_cool_downs(ink: Ink, chart: TimetableView) -> None:
    """Each is a wedge that falls as the temperature does."""
    strong, _ = tone_colours("warning")
    for wait in chart.waits.cool_downs:
        bar = chart.bar(wait.charge.furnace, wait.begin, wait.end)
        if not bar.intersects(chart.pane.shown):
            continue
        low = bar.topRight() + (bar.bottomRight() - bar.topRight()) * (1 - wait.to_c / wait.from_c)
        ink.painter.setPen(Qt.PenStyle.NoPen)
        ink.painter.setBrush(faded(strong, 0.3))
        ink.painter.drawPolygon([bar.topLeft(), low, bar.bottomRight(), bar.bottomLeft()])
        limit = chart.document.units.temperature(wait.to_c)
        row = QRectF(bar.left() + 2, bar.bottom() - ink.row, bar.width() - 2, ink.row)
        said = tr("Cools to {limit}", limit=limit), trc("cools", "to {limit}", limit=limit)
        ink.fitting(row, (*said, limit, limit.replace(" ", "")[:-1]), face="small")


def draw_equipment(ink: Ink, chart: TimetableView) -> None:
    shades, state, selected = ink.shades, chart.document.state, chart.document.selected_charges
    for busy in chart.waits.busy:
        bar = chart.bar_of_busy(busy)
        if not bar.intersects(chart.pane.shown):
            continue
        finished = busy.charge.state in ("done", "aborted")
        colour = shades.bad if busy.clashes else shades.line if finished else shades.muted
        chosen = not finished and busy.charge.key in selected
        ink.box(bar, faded(shades.accent if chosen else colour, 0.3), shades.accent if chosen else colour, 1 + chosen)
        short = short_name(state, busy.charge)
        ink.fitting(bar.adjusted(3, 0, -1, 0), (chart.waits.name(busy.charge), short), face="small")


def draw_equipment_names(ink: Ink, chart: TimetableView) -> None:
    """Its x is the canvas's, and its y the pane's."""
    width = chart.pane.view.left()
    for name, lane in chart.equipment_lanes.items():
        ink.fill(QRectF(0, lane.bottom() - 1, width, 1), ink.shades.line)
        ink.fill(QRectF(width - 1, lane.top(), 1, lane.height()), ink.shades.line)
        ink.left(QRectF(PAD, lane.top(), width - 1.5 * PAD, lane.height()), name)
