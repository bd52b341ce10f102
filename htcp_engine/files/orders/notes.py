"""What a table's reader skipped, left unused or took for granted, in sentences for the planner."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from htcp_engine.files.orders.body import SKIPPED_AS, Body
from htcp_engine.files.orders.cells import is_no_date, says_no_size, week_in
from htcp_engine.files.orders.columns import FileColumn, column_name
from htcp_engine.files.orders.fields import SIZE_FIELDS
from htcp_engine.files.orders.head import Head
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.weeks import lacks_year
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import listed

_NAMED = 12


def row_numbers(indices: Sequence[int]) -> str:
    numbers = listed(index + 1 for index in indices[:_NAMED])
    if len(indices) > _NAMED:
        return tr("rows {numbers} and {rest:,} more", numbers=numbers, rest=len(indices) - _NAMED)
    return trn("row {numbers}", "rows {numbers}", len(indices), numbers=numbers)


def notes_on_what_is_left(sheet: Sheet, head: Head, body: Body, fields: list[str], unit_columns: set[int]) -> list[str]:
    return [*sheet.notes, *_about_rows(sheet, body), *_about_unused(head, fields, unit_columns)]


def _about_rows(sheet: Sheet, body: Body) -> Iterator[str]:
    by_kind = sorted(body.skipped, key=lambda index: (body.skipped[index], index))
    for kind, indices in groupby(by_kind, body.skipped.__getitem__):
        yield tr(SKIPPED_AS[kind], rows=row_numbers(list(indices)))
    if hidden := sorted(sheet.hidden_rows.intersection(body.orders)):
        yield tr("Hidden in the spreadsheet, and read all the same: {rows}.", rows=row_numbers(hidden))


def _about_unused(head: Head, fields: list[str], unit_columns: set[int]) -> Iterator[str]:
    unused = [
        index for index, text in enumerate(head.texts) if text and not fields[index] and index not in unit_columns
    ]
    if unused:
        yield tr(
            "Columns not used: {names}.", names=listed(column_name(index, head.headings[index]) for index in unused)
        )


def about_cells(sheet: Sheet, body: Body, column: FileColumn) -> Iterator[str]:
    if sheet.amended or sheet.struck:
        left_out = [
            index
            for index, raw in zip(body.orders, column.raws, strict=True)
            if column.index in sheet.amended.get(index, ())
            or (raw is None and column.index in sheet.struck.get(index, ()))
        ]
        if left_out:
            yield tr(
                "Struck-out text in column {name} is left out: {rows}.", name=column.name, rows=row_numbers(left_out)
            )
    if column.field.kind == "date":
        yield from _about_dates(body, column)
    if column.field.name in SIZE_FIELDS:
        blanks = {index: raw for index, raw in zip(body.orders, column.raws, strict=True) if says_no_size(raw)}
        if blanks:
            example = shown(next(iter(blanks.values())))[:40]
            yield tr(
                'In column {name}, "{example}" gives no dimensions: {rows}.',
                name=column.name,
                example=example,
                rows=row_numbers(list(blanks)),
            )


def _about_dates(body: Body, column: FileColumn) -> Iterator[str]:
    different = dict.fromkeys(column.raws)
    blanks = {raw for raw in different if is_no_date(raw, column.style)}
    if rows := [index for index, raw in zip(body.orders, column.raws, strict=True) if raw in blanks]:
        example = shown(next(raw for raw in different if raw in blanks))
        yield tr(
            'In column {name}, "{example}" means no date: {rows}.',
            name=column.name,
            example=example,
            rows=row_numbers(rows),
        )
    if weeks := {shown(raw): day for raw in different if (day := week_in(raw, column.style))}:
        example = next(filter(lacks_year, weeks), next(iter(weeks)))
        friday = weeks[example].isoformat()
        if lacks_year(example):
            yield tr(
                'In column {name}, a week is read as its Friday, in the nearest year: "{example}" is {friday}.',
                name=column.name,
                example=example,
                friday=friday,
            )
        else:
            yield tr(
                'In column {name}, a week is read as its Friday: "{example}" is {friday}.',
                name=column.name,
                example=example,
                friday=friday,
            )
