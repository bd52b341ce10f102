"""Draws the timetable: its bars, the route of the selected order, and the charge in hand."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen

from htcp_engine.model.charge import Charge
from htcp_engine.model.record import Record
from htcp_engine.model.words import treatment_name
from htcp_engine.project.state.route import handovers, route_of
from htcp_engine.text.translation import trc
from htcp_gui.plan_view import wording
from htcp_gui.plan_view.fill_bar import draw_fill
from htcp_gui.timetable import ground, wait_drawing
from htcp_gui.timetable.drag import ChargeDrag
from htcp_gui.timetable.view import TimetableView
from htcp_gui.widgets.ink import LATE_ICON, PAD, TONE_ICONS, Ink, faded, tone_colours
from htcp_gui.widgets.theme import cooling_colour, cooling_icon, icon


def draw_chart(ink: Ink, chart: TimetableView) -> None:
    view, origin = chart.pane.view, chart.pane.origin
    ink.fill(QRectF(chart.rect()), ink.shades.window)
    with ink.within(view, origin):
        ground.draw_lanes(ink, chart)
        wait_drawing.draw_cool_downs(ink, chart)
        wait_drawing.draw_equipment(ink, chart)
        _draw_bars(ink, chart)
        ground.draw_moments(ink, chart)
        ground.draw_refusals(ink, chart)
        ghost = _draw_drag(ink, chart, chart.drag) if chart.drag else None
    with ink.within(QRectF(view.left(), 0, view.width(), view.top()), QPointF(origin.x(), 0)):
        ground.draw_axis(ink, chart)
    with ink.within(QRectF(0, view.top(), view.left(), view.height()), QPointF(0, origin.y())):
        ground.draw_names(ink, chart)
        wait_drawing.draw_equipment_names(ink, chart)
    if chart.drag and ghost:
        verdict, near = chart.drag.verdict(), ghost.translated(origin).adjusted(0, -PAD / 2, -ghost.width(), PAD / 2)
        chart.draw_tag(ink, near, chart.drag.title, wording.feedback(verdict) if verdict else None)


def _draw_bars(ink: Ink, chart: TimetableView) -> None:
    document, seen = chart.document, chart.pane.shown
    state, lines = document.state, () if chart.drag else document.selected_lines
    steps = {step for line in lines for step in route_of(state, line)}
    on_route = {visit.charge for step in steps for visit in state.report.visits.get(step, ())}
    for record in chart.done:
        if (bar := chart.bar_of(record.charge)).intersects(seen):
            _draw_done(ink, bar, record)
    for position, charge in enumerate(document.project.charges):
        if (bar := chart.bar_of(charge)).intersects(seen):
            in_hand = chart.drag is not None and charge is chart.drag.charge
            ink.painter.setOpacity(0.45 if in_hand or (len(on_route) > 1 and position not in on_route) else 1)
            _draw_bar(ink, chart, bar, position)
            if charge.key in document.selected_charges:
                ink.box(bar.adjusted(-2, -2, 2, 2), edge=ink.shades.accent, width=3)
    ink.painter.setOpacity(1)
    if len(lines) == 1:
        _draw_route(ink, chart, lines[0])


def _draw_done(ink: Ink, bar: QRectF, record: Record) -> None:
    ink.box(bar, ink.shades.stripe, ink.shades.line)
    row = QRectF(bar.left() + 3, bar.top() + 2, bar.width() - 4, ink.row)
    if bar.height() > 2 * ink.row:
        ink.icon(row.translated(0, ink.row), icon("close" if record.aborted else "check", ink.shades.muted))
    ink.left(row, str(record.charge.number), ink.shades.muted, "small")


def _draw_bar(ink: Ink, chart: TimetableView, bar: QRectF, position: int) -> None:
    state, shades = chart.document.state, ink.shades
    charge, load = state.project.charges[position], state.report.loads[position]
    colour, late = cooling_colour(load.cooling), wording.late_lines(load, charge)
    ink.box(bar, shades.surface)
    ink.box(bar, faded(colour, 0.16), colour, 2 if charge.on_floor else 1)
    if charge.start > charge.loaded:
        timer = QRectF(bar.left() + 1, bar.top() + 1, chart.scale.x(charge.start) - bar.left() - 1, bar.height() - 2)
        ink.fill(timer, shades.surface)
        ink.hatch(timer, faded(colour, 0.3))
    if late:
        ink.box(QRectF(bar.left(), bar.top(), bar.width(), 4), shades.bad)
    if bar.width() > ink.row:
        _draw_label(ink, chart, bar, position, late)


def _draw_label(ink: Ink, chart: TimetableView, bar: QRectF, position: int, late: list[str]) -> None:
    state, shades = chart.document.state, ink.shades
    charge, load = state.project.charges[position], state.report.loads[position]
    inner = bar.intersected(chart.pane.shown.adjusted(0, -bar.height(), 0, bar.height())).adjusted(4, 4, -2, -4)
    first = QRectF(inner.left(), inner.top(), inner.width(), ink.row - 2)
    second, third = first.translated(0, ink.row - 2), first.translated(0, 2 * ink.row - 3)
    name, units = state.name(position), chart.document.units
    signs = [icon(LATE_ICON, shades.bad)] if late else []
    signs += (icon(TONE_ICONS[tone], tone_colours(tone)[0]) for tone, _ in wording.warnings(state, position)[:1])
    signs += [icon(wording.STATE_ICONS[charge.state], shades.accent)] if charge.fixed else []
    roomy = third.bottom() < bar.bottom() - 12
    short = wording.short_name(state, charge)
    ink.fitting(first, (name, short), face="bold" if ink.width(short, "bold") <= first.width() else "small")
    for sign in (*signs, cooling_icon(load.cooling)):
        ink.icon(third if roomy else first, sign)
    ink.fitting(third if roomy else QRectF(), (treatment_name(load.treatment),), shades.muted, "small")
    degrees = units.temperature(load.set_point_c)
    if second.bottom() <= bar.bottom():
        ink.fitting(second, (wording.programme(load, units), degrees, degrees.replace(" ", "")[:-1]), face="small")
    if roomy:
        _draw_orders(ink, chart, charge, inner.adjusted(0, third.bottom() + 2 - inner.top(), 0, 0), late)
    if second.bottom() < bar.bottom() - 12:
        draw_fill(ink, QRectF(bar.left() + 4, bar.bottom() - 10, bar.width() - 8, 4), load)


def _draw_orders(ink: Ink, chart: TimetableView, charge: Charge, box: QRectF, late: list[str]) -> None:
    """As many as there is room for, soonest due first."""
    names, height = [part.id for part in wording.by_due(chart.document.state, charge)], ink.row - 4
    room = int((box.height() - PAD) // height)
    if room < 3 or any(ink.width(name, "small") > box.width() for name in names[:room]):
        return
    if len(names) > room:
        names[room - 1 :] = [f"+{len(names) - room + 1}"]
    for index, name in enumerate(names):
        row = QRectF(box.left(), box.top() + index * height, box.width(), height)
        ink.left(row, name, ink.shades.bad if name in late else ink.shades.muted, "small")


def _draw_route(ink: Ink, chart: TimetableView, line: str) -> None:
    state, accent = chart.document.state, QColor(ink.shades.accent)
    charges = state.project.charges
    for earlier, later in set(handovers(state, line)):
        out, into = chart.bar_of(charges[earlier]), chart.bar_of(charges[later])
        drop = (into.center().y() > out.center().y()) - (into.center().y() < out.center().y())
        begin = QPointF(out.right(), out.center().y())
        end = QPointF(
            into.left() + min(PAD, into.width() / 2) * abs(drop), into.center().y() - drop * into.height() / 2
        )
        heading = QPointF(0, drop) if drop else QPointF(1, 0)
        path = QPainterPath(begin)
        path.quadTo(QPointF(end.x(), begin.y()), end - heading * 5)
        ink.painter.strokePath(path, QPen(accent, 2))
        across = heading.transposed() * 5
        ink.painter.setPen(Qt.PenStyle.NoPen)
        ink.painter.setBrush(accent)
        ink.painter.drawPolygon([end, end - heading * 8 + across, end - heading * 8 - across])
        ink.painter.drawEllipse(begin, 3.5, 3.5)
    last = state.report.specs.get(route_of(state, line)[-1])
    if last and last.due and chart.scale.begin <= last.due <= chart.scale.end:
        x, bottom = round(chart.scale.x(last.due)), chart.bottom
        ink.painter.setPen(QPen(QColor(ink.shades.bad), 2, Qt.PenStyle.DashLine))
        ink.painter.drawLine(QPointF(x, 0), QPointF(x, bottom))
        due = trc("on the time axis", "due")
        tag = QRectF(x, chart.pane.shown.top(), ink.width(due, "small") + PAD, ink.row - 2)
        ink.box(tag, ink.shades.bad)
        ink.left(tag.adjusted(PAD / 2, 0, PAD, 0), due, ink.shades.on_accent, "small")


def _draw_drag(ink: Ink, chart: TimetableView, drag: ChargeDrag) -> QRectF:
    """Where it is held, where it would land, and where others would have to go. It gives the first."""
    verdict = drag.verdict()
    held = chart.bar(drag.furnace, drag.at, drag.at + (drag.charge.end - drag.charge.loaded))
    strong, soft = tone_colours(wording.feedback(verdict).tone if verdict else "quiet")
    if verdict and verdict.allowed and verdict.project and (lands := verdict.charge):
        before = {charge.key: charge for charge in chart.document.project.charges}
        for other in verdict.project.charges:
            if other is not lands and other.loaded != before[other.key].loaded:
                _draw_shift(ink, chart, before[other.key], other)
        ink.box(chart.bar_of(lands), faded(soft, 0.9), strong, 3)
        ink.box(held, edge=strong, dashed=True)
    else:
        ink.box(held, faded(soft, 0.7), strong, 2, dashed=True)
    return held


def _draw_shift(ink: Ink, chart: TimetableView, old: Charge, new: Charge) -> None:
    """An outline where it would go, and an arrow under where it is."""
    was, will = chart.bar_of(old), chart.bar_of(new)
    if was.width() > 1.5 * ink.row and was.united(will).intersects(chart.pane.shown):
        ink.box(will, edge=ink.shades.muted, dashed=True)
        arrow = icon("arrow-right-bold" if new.loaded > old.loaded else "arrow-left-bold", ink.shades.text)
        ink.icon(QRectF(was.center().x() - ink.row / 2, was.bottom() - 2, ink.row, ink.row - 4), arrow)
