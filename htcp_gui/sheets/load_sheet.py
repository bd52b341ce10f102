"""Lays out the load sheet of one charge."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QColor

from htcp_engine.text.language import in_language
from htcp_engine.text.translation import tr, trc, trn
from htcp_gui.sheets.barcode import barcode
from htcp_gui.sheets.cycle import paint_cycle
from htcp_gui.sheets.hearth_section import hearth_sections
from htcp_gui.sheets.marks import (
    Block,
    Drawing,
    Frame,
    SolidBar,
    TextStyle,
    fitted,
    isolated,
    shortened,
    side_by_side,
    stack,
    text,
)
from htcp_gui.sheets.page import CONTINUED_ROOM, Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import TableLayout
from htcp_gui.sheets.wording import Fact, Wording

_LABEL = TextStyle(10)
_FIGURES = (4, 5, 6)
_PAD = 5
_STAMP_WIDTH = 190
_LEAST_SIZE, _LEAST_LABEL = 12, 8


def load_sheet(sheet: Wording, paper: str) -> list[Page]:
    with in_language(sheet.language):
        return _pages(sheet, Format(paper))


def _pages(sheet: Wording, format: Format) -> list[Page]:
    width = format.width
    table_head, rows = _table(sheet, width)
    total = text(tr("Total: {total}", total=sheet.total), TextStyle(12, bold=True), 0, width, "right", top=4)
    # A page with signatures always says what is signed for.
    signed_for = text(
        tr("For all of this charge: {total}", total=sheet.total), TextStyle(12, bold=True), 0, width, top=4
    )
    warnings = filter(None, (*sheet.broken_rules, sheet.delay, sheet.language_note))
    sections = (
        Section([stack(text(warning, TextStyle(12, bold=True), 0, width), Block(4)) for warning in warnings]),
        Section([_boxes(sheet.treatment, 0, width, 24), _boxes(sheet.programme, 0, width, 16), _cycle(sheet, width)]),
        Section([text(words, TextStyle(14, bold=True), 0, width, top=4) for words in sheet.instructions]),
        Section(rows, stack(Block(4), table_head), to_come=_lines_to_come),
        Section([total], to_come=lambda _: tr("the total, and the operator's entries")),
    )
    blanks = Section([_blanks(sheet, width)], carried=signed_for, to_come=lambda _: tr("the operator's entries"))
    revision = tr("DRAFT") if sheet.number is None else tr("revision {revision}", revision=sheet.revision)
    name, head = " · ".join(filter(None, (sheet.name, revision, isolated(sheet.shop)))), _head(sheet, width)
    if sheet.hearth is None:
        return flow(format, name, head, (*sections, blanks))
    drawings = hearth_sections(sheet.hearth, sheet.units, width, format.height - head.height - CONTINUED_ROOM)
    # The largest drawing that is all on one page, and costs no further one.
    ways = ((len(one.blocks) > 1, flow(format, name, head, (*sections, one, blanks))) for one in drawings)
    return min(ways, key=lambda way: (way[0], len(way[1])))[1]


def _lines_to_come(left: int) -> str:
    return trn("{count:,} more line to load", "{count:,} more lines to load", left)


def _table(sheet: Wording, width: float) -> tuple[Block, list[Block]]:
    """Its head and its rows. With a drawing, each row begins with the number on its boxes."""
    headings = [
        tr("Order"),
        tr("Part"),
        tr("Grade"),
        tr("Heat no."),
        tr("Pieces"),
        tr("Weight"),
        trc("of a casting", "Section"),
    ]
    entries, shift = list(sheet.entries), int(sheet.hearth is not None)
    if shift:
        headings.insert(0, tr("No."))
        entries = [replace(entry, cells=(str(at), *entry.cells)) for at, entry in enumerate(entries, 1)]
    right, bold = [column + shift for column in _FIGURES], (0, shift, 4 + shift)
    columns = TableLayout(headings, entries, width, 13, right, bold, ticks=True)
    if columns.crowded:
        columns = TableLayout(headings, entries, width, _LEAST_SIZE, right, bold, ticks=True)
    return columns.head(), [columns.row(entry) for entry in entries]


def _head(sheet: Wording, width: float) -> Block:
    title = title_block(sheet.name, sheet.furnace, width - _STAMP_WIDTH - 10, 30)
    left = width - _STAMP_WIDTH
    if sheet.number is None:
        word = _one_line(tr("DRAFT"), TextStyle(28, bold=True), left, _STAMP_WIDTH, top=3)
        meaning = _one_line(tr("Not released: do not load"), TextStyle(12, bold=True), left, _STAMP_WIDTH)
        stamp = side_by_side((stack(word, meaning), Block(0, (Frame(left, 1, _STAMP_WIDTH - 1, 56, 2.5),))))
    else:
        if sheet.revision > 1:
            revised = tr("Revision {revision}: destroy older sheets", revision=sheet.revision)
        else:
            revised = tr("Revision {revision}", revision=sheet.revision)
        revision = text(revised, TextStyle(12, bold=True), 0, width - 12, "right", top=5)
        stamp = stack(barcode(sheet.number, sheet.revision, width, 36), revision)
    head = side_by_side((title, stamp))
    if not sheet.broken_rules:
        return head
    warning = tr("BREAKS A RULE: ask the planner before loading")
    words = _one_line(warning, TextStyle(18, bold=True, white=True), 0, width, top=4)
    return stack(head, side_by_side((Block(35, (SolidBar(0, 0, width, 30),)), words)))


def _one_line(words: str, style: TextStyle, left: float, width: float, top: float = 0) -> Block:
    """Centred in a frame that has no room for a second line, in any language."""
    return text(words, fitted(words, style, width - 2 * _PAD, _LEAST_LABEL), left, width, "centre", top)


def _boxes(facts: Sequence[Fact], left: float, width: float, size: int, least_height: float = 0) -> Block:
    """A row of framed boxes, each with a small label over a large value."""
    each, cells = width / len(facts), []
    for index, (label, value) in enumerate(facts):
        x, room = left + index * each + _PAD, each - 2 * _PAD
        style = fitted(value, TextStyle(size, bold=True), room, _LEAST_SIZE)
        small = fitted(label, _LABEL, room, _LEAST_LABEL)
        cells.append(stack(text(shortened(label, small, room), small, x, room, top=2), text(value, style, x, room)))
    row = side_by_side(cells)
    height = max(row.height + 1, least_height)
    return Block(height, (*row.marks, *(Frame(left + index * each, 0, each, height) for index in range(len(facts)))))


def _cycle(sheet: Wording, width: float) -> Block:
    """The times and the weights, with the curve beside them."""
    left = width * 0.52
    facts = stack(*(_boxes(pair, 0, left, 14) for pair in zip(sheet.times, sheet.weights, strict=True)))
    draw = partial(paint_cycle, load=sheet.load, units=sheet.units, ink=QColor("black"))
    curve = Drawing(left + 8, 3, width - left - 16, facts.height - 5, draw)
    return Block(facts.height, (*facts.marks, Frame(left, 0, width - left, facts.height), curve))


def _blanks(sheet: Wording, width: float) -> Block:
    bath = tr("Bath temperature ({unit})", unit=sheet.units.symbol("temperature"))
    rows = (
        ((tr("Pieces loaded"), tr("Time in"), tr("Time at temperature"), tr("Time out")), 33),
        ((tr("Chart number"), tr("Quench transfer time (s)"), bath, tr("Hardness")), 33),
        ((tr("Deviations"),), 33),
        ((tr("Loaded by (signature)"), tr("Unloaded by (signature)"), tr("Checked by (signature, date)")), 33),
    )
    heading = text(tr("To be filled in by the operator"), TextStyle(12, bold=True), 0, width, top=4)
    blanks = (_boxes([(label, "") for label in labels], 0, width, 12, height) for labels, height in rows)
    return stack(heading, Block(2), *blanks)
