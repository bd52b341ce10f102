"""Draws what lies behind and round the bars: days, shifts, dear hours, downtime, the names of the lanes, and now."""

from datetime import datetime, timedelta

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from htcp_engine.model.clock import changes
from htcp_engine.model.settings import Furnace, InUse
from htcp_engine.rules.calendar import shift_spans
from htcp_engine.text.language import current_language
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import day, weekday_name
from htcp_gui.plan_view.wording import charges_text
from htcp_gui.timetable.scale import next_midnight, ticks
from htcp_gui.timetable.view import TimetableView
from htcp_gui.widgets.ink import PAD, Ink, faded, tone_colours
from htcp_gui.widgets.theme import colours

_STRIP = 3


def dear_shade(share: float, strip: bool = False) -> QColor:
    """From 0, just above the mean price, to 1 for the highest."""
    return faded(colours().other_cooling, 0.35 + 0.65 * share if strip else 0.08 + 0.17 * share)


def draw_lanes(ink: Ink, chart: TimetableView) -> None:
    """In the pane's coordinates."""
    seen, scale, shades = chart.pane.shown, chart.scale, ink.shades
    furnaces = chart.document.state.evaluator.furnaces
    for name, lane in chart.lanes.items():
        _draw_calendar(ink, chart, furnaces[name], lane.intersected(seen))
        ink.fill(QRectF(seen.left(), lane.bottom() - 1, seen.width(), 1), shades.line)
    for lane in chart.equipment_lanes.values():
        ink.fill(lane.intersected(seen), shades.surface)
        ink.fill(QRectF(seen.left(), lane.bottom() - 1, seen.width(), 1), shades.line)
    for midnight in scale.days(seen.left(), seen.right()):
        ink.fill(QRectF(scale.x(midnight), 0, 1, chart.bottom), shades.line)


def draw_moments(ink: Ink, chart: TimetableView) -> None:
    """A line for now, one for the plan's end, and one where the clocks change."""
    for moment, _, colour in _moments(ink, chart):
        ink.fill(QRectF(chart.scale.x(moment) - 1, 0, 2, chart.bottom), colour)


def draw_axis(ink: Ink, chart: TimetableView) -> None:
    """Its x is the pane's, and its y the canvas's."""
    seen, scale, shades, row = chart.pane.shown, chart.scale, ink.shades, ink.row
    widest = ink.width(hour_label(10), "small")
    hours, half = scale.hours(max(ink.width("00:00", "small") * 0.8, widest + PAD)), max(row, widest + 2) / 2
    tags = [(_tag(ink, scale.x(moment), text, seen), text, colour) for moment, text, colour in _moments(ink, chart)]
    ink.fill(QRectF(seen.left(), 2 * row + 1, seen.width(), 1), shades.line)
    for midnight in scale.days(seen.left(), seen.right()):
        left, right = scale.x(midnight), scale.x(next_midnight(midnight))
        ink.fill(QRectF(left, 2, 1, 2 * row), shades.line)
        label = QRectF(max(left, seen.left()) + 4, 0, right - max(left, seen.left()) - 5, row)
        short = trc("a date", "{weekday} {day}", weekday=weekday_name(midnight.weekday()), day=midnight.day)
        ink.fitting(label, (day(midnight), short, str(midnight.day)), face="bold")
        for tick in ticks(midnight, hours):
            x, text = scale.x(tick), hour_label(tick.hour)
            ink.fill(QRectF(x, 2 * row - 2, 1, 3), shades.muted)
            covered = any(tag.left() - half < x < tag.right() + half for tag, _, _ in tags)
            if not covered and seen.left() + half < x < seen.right() - half:
                ink.left(QRectF(x - ink.width(text, "small") / 2, row - 1, 4 * half, row), text, shades.muted, "small")
    for tag, text, colour in tags:
        ink.box(tag, colour)
        ink.left(tag.adjusted(PAD / 2, 0, PAD, 0), text, shades.on_accent, "small")


def hour_label(hour: int) -> str:
    """18, or 6 PM where that is the custom."""
    if not current_language().region.twelve_hours:
        return f"{hour:02}"
    return tr("{time} AM", time=hour or 12) if hour < 12 else tr("{time} PM", time=hour - 12 or 12)


def draw_names(ink: Ink, chart: TimetableView) -> None:
    """Its x is the canvas's, and its y the pane's."""
    charges, drag, width = chart.document.project.charges, chart.drag, chart.pane.view.left()
    for name, lane in chart.lanes.items():
        ink.fill(QRectF(0, lane.bottom() - 1, width, 1), ink.shades.line)
        ink.fill(QRectF(width - 1, lane.top(), 1, lane.height()), ink.shades.line)
        first = QRectF(PAD, lane.center().y() - ink.row, width - 1.5 * PAD, ink.row)
        second = first.translated(0, ink.row)
        if drag and not drag.unsuited[name]:
            ink.fill(QRectF(0, lane.top(), width - 1, lane.height() - 1), ink.shades.good_soft)
        ink.left(first, name, face="bold")
        if drag is None:
            ink.left(second, charges_text(sum(c.furnace == name for c in charges)), ink.shades.muted, "small")
        elif drag.unsuited[name]:
            ink.toned(second, "quiet", tr("Can't"))
        else:
            ink.toned(second, "good", tr("Suits"))


def draw_refusals(ink: Ink, chart: TimetableView) -> None:
    """Over each lane that can't take the charge in hand, why not."""
    for name, breach in chart.drag.unsuited.items() if chart.drag else ():
        if breach:
            lane = chart.lanes[name].intersected(chart.pane.shown)
            ink.fill(lane.adjusted(0, 0, 0, -1), faded(ink.shades.window, 0.7))
            width = min(lane.width() - 2 * PAD, ink.width(breach.text, "small") + ink.row + 2 * PAD)
            strip = QRectF(lane.left() + PAD, lane.center().y() - ink.row / 2 - 2, width, ink.row + 4)
            ink.box(strip, ink.shades.surface, ink.shades.line)
            ink.toned(strip.adjusted(PAD, 0, 0, 0), "quiet", breach.text)


def _moments(ink: Ink, chart: TimetableView) -> list[tuple[datetime, str, str]]:
    marked = (
        (chart.document.state.evaluator.horizon, tr("plan ends"), ink.shades.muted),
        (chart.document.now(), tr("now"), ink.shades.accent),
    )
    clocks = [
        (moment, tr("clocks go forward") if by > timedelta() else tr("clocks go back"), ink.shades.muted)
        for moment, by in changes(chart.scale.begin, chart.scale.end)
    ]
    return [mark for mark in (*clocks, *marked) if chart.scale.begin <= mark[0] <= chart.scale.end]


def _tag(ink: Ink, x: float, text: str, seen: QRectF) -> QRectF:
    width = ink.width(text, "small") + PAD
    left = max(x - width / 2, seen.left()) if x >= seen.left() else x - width
    left = min(left, seen.right() - width) if x <= seen.right() else x
    return QRectF(round(left), ink.row + 2, width, ink.row - 1)


def _draw_calendar(ink: Ink, chart: TimetableView, furnace: Furnace, lane: QRectF) -> None:
    if lane.isEmpty():
        return
    scale = chart.scale
    first, last = scale.moment(lane.left()), scale.moment(lane.right())

    def stretch(begin: datetime, end: datetime, least: int = 2) -> QRectF:
        left, right = round(scale.x(max(begin, first))), round(scale.x(min(end, last)))
        return QRectF(left, lane.top(), max(least, right - left), lane.height())

    ink.fill(lane, faded(ink.shades.line, 0.45))
    for opens, closes in shift_spans(furnace, first, last):
        ink.fill(stretch(opens, closes), ink.shades.surface)
    if dear := chart.dear.get(furnace.name):
        for span in dear.between(first, last):
            # The shade is translucent, so quarter-hours that overlapped would show as stripes.
            rect, share = stretch(span.begin, span.end, least=0), dear.share(span.price)
            ink.fill(rect, dear_shade(share))
            # Bars cover most of a lane, so its foot has the same in a stronger colour.
            ink.fill(rect.adjusted(0, rect.height() - _STRIP - 1, 0, -1), dear_shade(share, strip=True))
    for stop in furnace.downtime:
        if not isinstance(stop, InUse) and stop.begin <= last and (stop.end or last) >= first:
            rect, (strong, soft) = stretch(stop.begin, stop.end or last), tone_colours("warning")
            ink.fill(rect, soft)
            ink.hatch(rect, faded(strong, 0.35))
            ink.left(
                QRectF(rect.left() + 4, rect.top(), rect.width() - 4, ink.row), trc("a furnace", "Down"), strong, "bold"
            )
