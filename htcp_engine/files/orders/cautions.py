"""What the planner should see before importing a file that can be imported as it is."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.answers import Answer, with_column, with_status
from htcp_engine.files.orders.assignment import could_hold, sample
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.headings import hints_at
from htcp_engine.files.orders.notes import row_numbers
from htcp_engine.files.orders.sheet import shown
from htcp_engine.files.orders.status import remarks, status_meant, status_words
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.orders.weeks import day_of_week
from htcp_engine.files.orders.words import key, listed
from htcp_engine.model.choices import UNUSED, Status
from htcp_engine.model.columns import SIDES
from htcp_engine.model.row import Row
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import sentences

_MOST_NAMED = 4
_MOST_STATUSES = 20
_DENSEST_KG_PER_MM3 = 10e-6  # above solid steel, bronze and nickel
_STATUSES: dict[Status, str] = {
    "open": tr_noop("Plan them"),
    "held": tr_noop("Put them on hold"),
    "finished": tr_noop("Leave them out"),
}
_FATES = {
    ("status", None): tr_noop('Orders with the status "{text}" are planned all the same: {rows}.'),
    ("status", "open"): tr_noop('Orders with the status "{text}" are planned: {rows}.'),
    ("status", "held"): tr_noop('Orders with the status "{text}" are on hold: {rows}.'),
    ("status", "finished"): tr_noop('Orders with the status "{text}" are left out: {rows}.'),
    ("remark", None): tr_noop('Orders with the remark "{text}" are planned all the same: {rows}.'),
    ("remark", "open"): tr_noop('Orders with the remark "{text}" are planned: {rows}.'),
    ("remark", "held"): tr_noop('Orders with the remark "{text}" are on hold: {rows}.'),
    ("remark", "finished"): tr_noop('Orders with the remark "{text}" are left out: {rows}.'),
}
_PRIORITIES = {
    "rank": tr_noop(
        "In column {name}, the lowest number is the most urgent: 1 counts three times, 2 twice, and an empty cell once."
    ),
    "factor": tr_noop("In column {name}, a higher number is more urgent, and 0 goes in only as filler."),
    "above_zero": tr_noop("In column {name}, a higher number is more urgent, and 0 is an ordinary order."),
}


@dataclass(frozen=True)
class ImportCaution:
    text: str
    offers: Sequence[Answer] = ()
    settled: bool = False  # it only repeats what the planner has chosen
    of_layout: bool = False  # it names what the layout lacks, and is the same every day
    doubles: bool = False  # it warns of orders that would be planned twice


def cautions_about(table: SourceTable) -> list[ImportCaution]:
    """For a table of orders."""
    if not table.body.orders:
        return []
    finders = (
        _statuses,
        _stray_statuses,
        _due_dates,
        _sections,
        _small_boxes,
        _temperatures,
        _hidden_columns,
        _priority,
    )
    return [caution for finder in finders for caution in finder(table)]


def _name(table: SourceTable, column: int) -> str:
    return column_name(column, table.head.widened(column + 1).headings[column])


def _unused(table: SourceTable) -> dict[int, list[str]]:
    """Some of the cells of each column that nothing has claimed or ruled out."""
    taken = table.unit_columns | table.choices.columns.keys()
    columns = (column for column, name in enumerate(table.fields) if not name and column not in taken)
    return {column: texts for column in columns if (texts := sample(table.sheet, table.head, column))}


def _lack(table: SourceTable, text: str, field: str, alike: list[int]) -> Iterator[ImportCaution]:
    if any(question.field == field for question in table.questions):
        return
    names = {column: _name(table, column) for column in alike[:_MOST_NAMED]}
    if names:
        text = sentences(text, tr("Column {names:or} may hold them, and is not used.", names=names.values()))
    offers = [(tr("Use {name}", name=name[:40]), with_column(table, column, field)) for column, name in names.items()]
    yield ImportCaution(text, offers, of_layout=True)


def _any_has(table: SourceTable, *names: str) -> bool:
    return any(row.entry(name) is not None for row in table.rows for name in names)


def _due_dates(table: SourceTable) -> Iterator[ImportCaution]:
    def is_date(text: str) -> bool:
        return not text.isdigit() and bool(dates.readings(text, date.today()) or day_of_week(text, date.today()))

    if not _any_has(table, "due", "days"):
        alike = [column for column, texts in _unused(table).items() if sum(map(is_date, texts)) * 2 > len(texts)]
        yield from _lack(table, tr("The file gives no due dates: no line counts as late for it."), "due", alike)


def _sections(table: SourceTable) -> Iterator[ImportCaution]:
    if not _any_has(table, "section_mm") and any(row.entry("hold_h") is None for row in table.rows):
        texts = table.head.widened(len(table.fields)).texts
        alike = [
            column
            for column, cells in _unused(table).items()
            if hints_at(texts[column], "section_mm") and could_hold("section_mm", cells)
        ]
        text = tr("The file gives no sections: a thick casting is held no longer than a thin one.")
        yield from _lack(table, text, "section_mm", alike)


def _small_boxes(table: SourceTable) -> Iterator[ImportCaution]:
    """Centimetres or inches that are read as millimetres would put far too much on a hearth."""

    def too_small(row: Row) -> bool:
        kg, *sides = (row.cells.get(name) for name in ("weight_kg", *SIDES))
        known = [side for side in sides if isinstance(side, float)]
        return isinstance(kg, float) and len(known) == len(sides) and kg > math.prod(known) * _DENSEST_KG_PER_MM3

    if rows := [index for index, row in zip(table.body.orders, table.rows, strict=True) if too_small(row)]:
        text = tr(
            "The dimensions are too small for the weight, even of solid metal. Check their unit: {rows}.",
            rows=row_numbers(rows),
        )
        yield ImportCaution(text)


def _temperatures(table: SourceTable) -> Iterator[ImportCaution]:
    asked = {column for question in table.questions for column in question.columns}
    headings = table.head.widened(len(table.fields)).headings
    for column, cells in _unused(table).items():
        named = headings[column].ranks.keys() & {"temperature_c", "temper_c", "second_temper_c"}
        hinted = named or hints_at(headings[column].text, "temper_c")
        if hinted and column not in asked and could_hold("temper_c", cells):
            text = tr(
                "Column {name} may be a further step of the treatment, and is not used.", name=_name(table, column)
            )
            field = "second_temper_c" if "temper_c" in table.fields else "temper_c"
            offers = [(tr("It is a temper"), with_column(table, column, field))]
            yield ImportCaution(text, [*offers, (tr("Leave it out"), with_column(table, column, UNUSED))])


def _hidden_columns(table: SourceTable) -> Iterator[ImportCaution]:
    for column in table.columns:
        if column.index in table.sheet.hidden_columns:
            text = tr("Column {name} is hidden in the spreadsheet, and is used all the same.", name=column.name)
            settled = column.index in table.choices.columns
            keep = table.choices.but(columns=table.choices.columns | {column.index: column.field.name})
            offers = [] if settled else [(tr("Use it"), keep)]
            yield ImportCaution(
                text, [*offers, (tr("Do not use it"), with_column(table, column.index, UNUSED))], settled
            )


def _priority(table: SourceTable) -> Iterator[ImportCaution]:
    way = table.choices.priority
    for column in table.columns:
        if column.field.name == "priority" and way:
            offer = (tr("Ask again"), table.choices.but(priority=""))
            yield ImportCaution(tr(_PRIORITIES[way], name=column.name), [offer], settled=True)


def priority_as_factor(table: SourceTable) -> Iterator[str]:
    """For the commands, which have no one to ask which way it runs."""
    for column in table.columns:
        if (
            column.field.name == "priority"
            and not table.choices.priority
            and any(raw is not None for raw in column.raws)
        ):
            yield tr(
                "Column {name} is read as a factor: a higher number is more urgent, and 0 goes in only as filler.",
                name=column.name,
            )


def _statuses(table: SourceTable) -> Iterator[ImportCaution]:
    """Those that leave a doubt, and those that the planner has explained."""
    chosen, head, body = table.choices.statuses, table.head.widened(len(table.fields)), table.body.with_closed()
    said = [("status", *one) for one in status_words(table.sheet, head, table.fields, body)]
    said = [(kind, index, text) for kind, index, text in said if status_meant(text) is None or key(text) in chosen]
    said += [("remark", *one) for one in remarks(table.sheet, table.fields, body)]
    rows: dict[tuple[str, str], list[int]] = {}
    for kind, index, text in sorted(said, key=lambda one: key(one[2]) in chosen):
        if key(text) in chosen or index not in body.closed:
            rows.setdefault((kind, text), []).append(index)
    for (kind, text), indices in list(rows.items())[:_MOST_STATUSES]:
        now = chosen.get(key(text))
        offers = [(tr(words), with_status(table, text, one)) for one, words in _STATUSES.items() if one != now]
        fate = _FATES.get((kind, now), _FATES[kind, "finished"])
        yield ImportCaution(tr(fate, text=text[:60], rows=row_numbers(indices)), offers, now is not None)


def _stray_statuses(table: SourceTable) -> Iterator[ImportCaution]:
    """A plain "Cancelled" or "On hold" that stands in no column of statuses."""
    words = listed("cancelled") | listed("held")
    for column, name in enumerate(table.fields):
        if not name and column not in table.choices.columns:
            cells = {index: table.sheet.cell(index, column) for index in table.body.orders}
            said = {cell for cell in set(cells.values()) if isinstance(cell, str) and key(cell[:40]) in words}
            if said:
                rows = row_numbers([index for index, cell in cells.items() if cell in said])
                text = tr(
                    'Column {name} says "{text}", which is not acted on: {rows}.',
                    name=_name(table, column),
                    text=min(said),
                    rows=rows,
                )
                yield ImportCaution(text, [(tr("Read it as the status"), with_column(table, column, "status"))])
    for index, kind in table.body.skipped.items():
        label = next((shown(cell) for cell in table.sheet.rows[index] if cell is not None), "")
        if kind == "title or footer" and index < table.body.orders[-1] and status_meant(label) in ("cancelled", "held"):
            yield ImportCaution(
                tr(
                    'Row {row} says "{label}". The orders under it are planned all the same.',
                    row=index + 1,
                    label=label[:60],
                )
            )
