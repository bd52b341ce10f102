"""Lays out a heat-treatment record."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from htcp_engine.model.settings import Settings
from htcp_engine.project.reports.treatment_record import OrderRecord, Step
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units
from htcp_gui.core.sheet_language import language_note
from htcp_gui.sheets.marks import Block, Drawing, Frame, TextStyle, fitted, isolated, side_by_side, stack, text
from htcp_gui.sheets.page import Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import TableLayout, TableRow
from htcp_gui.widgets.logo import logo_image
from htcp_gui.widgets.recorder_chart import paint_chart

_SIZE = 9
_PLAIN, _BOLD, _SMALL = TextStyle(_SIZE), TextStyle(_SIZE, bold=True), TextStyle(8)
_LOGO_WIDTH, _LOGO_HEIGHT = 144, 40
_CHART_HEIGHT = 160
_SIGNATURE_HEIGHT = 44


def record_pages(title: str, orders: Sequence[OrderRecord], settings: Settings, paper: str) -> list[Page]:
    format = Format(paper)
    width = format.width
    # One layout for all steps, so that the columns stand under one another.
    headings = ("", tr("Specified"), tr("Load sheet"), tr("Actual"), tr("Result"))
    rows = [TableRow(row) for order in orders for step in order.steps for row in step.rows]
    columns = TableLayout(headings, rows, width, _SIZE, bold=(4,))
    sections = [Section([text(note, _BOLD, 0, width)])] if (note := language_note(settings)) else []
    sections += [_summary(orders, width)] if len(orders) > 1 else []
    for order in (order for order in orders if order.steps):
        blocks = [block for step in order.steps for block in _step(step, columns, settings.units, width)]
        blocks += (text(words, _BOLD, 0, width, top=6) for words in order.taken_back)
        blocks[0] = stack(_order(order, width), blocks[0])
        sections.append(Section(blocks[:1]))
        continued = text(tr("Order {order}, continued", order=isolated(order.order)), TextStyle(11, True), 0, width)
        sections += (Section([block], carried=continued) for block in blocks[1:])
    name = tr("Heat-treatment record: {title}", title=title)
    return flow(format, name, _head(title, settings, width), [*sections, Section([_signatures(width)])])


def _head(title: str, settings: Settings, width: float) -> Block:
    logo, shop = logo_image(settings.shop.logo), settings.shop.name
    room = width - (0 if logo.isNull() else _LOGO_WIDTH + 10)
    name = text(shop, fitted(shop, TextStyle(13, bold=True), room, _SIZE), 0, room)
    words = stack(name, title_block(tr("Heat-treatment record"), title, room, 20))
    picture = () if logo.isNull() else (Drawing(room + 10, 0, _LOGO_WIDTH, _LOGO_HEIGHT, partial(_paint_logo, logo)),)
    return stack(side_by_side((words, Block(0, picture))), Block(6, (Frame(0, 0, width, 0, 1.4),)))


def _paint_logo(logo: QImage, painter: QPainter, rect: QRectF) -> None:
    place = QRectF(rect.topLeft(), logo.size().toSizeF().scaled(rect.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveRight(rect.right())
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    painter.drawImage(place, logo)


def _summary(orders: Sequence[OrderRecord], width: float) -> Section:
    headings = (tr("Order"), tr("Customer"), tr("Part"), tr("Grade"), tr("Heat no."))
    rows = [
        TableRow((one.order, one.customer, one.part, one.grade, one.heat), ((one.state, not one.complete),))
        for one in orders
    ]
    columns = TableLayout(headings, rows, width, _SIZE, bold=(0,))
    return Section([columns.row(row) for row in rows], columns.head())


def _order(order: OrderRecord, width: float) -> Block:
    facts = (
        ((tr("Customer"), order.customer), (tr("Customer's order"), order.customer_order), (tr("Part"), order.part)),
        ((tr("Grade"), order.grade), (tr("Heat no."), order.heat), (tr("Piece"), order.piece)),
    )
    each, rows = (width - 12) / 3, []
    for row in facts:
        cells = (
            stack(text(name, _SMALL, x, each - 6, top=3), text(value or "–", _BOLD, x, each - 6))
            for x, (name, value) in zip((6, 6 + each, 6 + 2 * each), row, strict=True)
        )
        rows.append(side_by_side(cells))
    name = text(tr("Order {order}", order=isolated(order.order)), TextStyle(13, bold=True), 6, width - 12, top=4)
    box = stack(name, *rows, text(order.state, _PLAIN if order.complete else _BOLD, 6, width - 12, top=4), Block(4))
    return stack(Block(12), side_by_side((box, Block(0, (Frame(0, 0, width, box.height, 1),)))))


def _step(step: Step, columns: TableLayout, units: Units, width: float) -> Iterator[Block]:
    record, outcome = step.entry
    rows = (columns.row(TableRow([*(cell or "–" for cell in row[:-1]), row.result])) for row in step.rows)
    deviations = " ".join(map(isolated, step.deviations))
    said = [
        (tr("Deviations: {what}", what=deviations), _BOLD) if deviations else (tr("Deviations: none recorded."), _PLAIN)
    ]
    said += ((tr("Note: {what}", what=isolated(note)), _PLAIN) for note in step.notes)
    said += ((correction, _PLAIN) for correction in step.corrections)
    title = text(step.title, TextStyle(11, bold=True), 0, width, top=10)
    facts = text(" · ".join(map(isolated, step.facts)), _PLAIN, 0, width, top=1)
    yield stack(title, facts, columns.head(), *rows, *(text(words, style, 0, width, top=3) for words, style in said))
    if chart := record.recording:
        draw = partial(paint_chart, chart=chart, units=units, ink=QColor("black"), line=outcome.id, size=8)
        caption = text(tr("Chart of charge {number}", number=record.charge.number), _BOLD, 0, width, top=6)
        notes = (text(note, _SMALL, 0, width, top=1) for note in step.chart_notes)
        yield stack(caption, Block(_CHART_HEIGHT, (Drawing(0, 2, width, _CHART_HEIGHT - 2, draw),)), *notes)


def _signatures(width: float) -> Block:
    said = tr(
        "Actual values are from the chart, or as the shop entered them. A dash means that nothing was recorded. "
        "This record can go with an inspection certificate. It is not one, and claims no standard."
    )
    names = trc("of a person", "Name"), trc("of a person", "Position"), tr("Date"), tr("Signature")
    each = width / len(names)
    labels = (text(name, _SMALL, at * each + 4, each - 8, top=2) for at, name in enumerate(names))
    frames = Block(_SIGNATURE_HEIGHT, tuple(Frame(at * each, 0, each, _SIGNATURE_HEIGHT) for at in range(len(names))))
    heading = text(tr("Checked and approved"), TextStyle(11, bold=True), 0, width, top=14)
    return stack(heading, Block(3), side_by_side((*labels, frames)), text(said, _SMALL, 0, width, top=4))
