"""What a table's reader skipped, left unused or took for granted, in sentences for the planner."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from htcp_engine.files.orders.body import Body
from htcp_engine.files.orders.cells import is_no_date, says_no_size, week_in
from htcp_engine.files.orders.columns import FileColumn, column_name
from htcp_engine.files.orders.fields import SIZE_FIELDS
from htcp_engine.files.orders.head import Head
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.weeks import lacks_year

_NAMED = 12


def row_numbers(indices: Sequence[int]) -> str:
    more = f" and {len(indices) - _NAMED:,} more" if len(indices) > _NAMED else ""
    return f"row{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices[:_NAMED])}{more}"


def notes_on_what_is_left(sheet: Sheet, head: Head, body: Body, fields: list[str], unit_columns: set[int]) -> list[str]:
    return [*sheet.notes, *_about_rows(sheet, body), *_about_unused(head, fields, unit_columns)]


def _about_rows(sheet: Sheet, body: Body) -> Iterator[str]:
    by_kind = sorted(body.skipped, key=lambda index: (body.skipped[index], index))
    for kind, indices in groupby(by_kind, body.skipped.__getitem__):
        yield f"Skipped as {'an' if kind[0] == 'o' else 'a'} {kind}: {row_numbers(list(indices))}."
    if hidden := sorted(sheet.hidden_rows.intersection(body.orders)):
        yield f"Hidden in the spreadsheet, and read all the same: {row_numbers(hidden)}."


def _about_unused(head: Head, fields: list[str], unit_columns: set[int]) -> Iterator[str]:
    unused = [
        index for index, text in enumerate(head.texts) if text and not fields[index] and index not in unit_columns
    ]
    if unused:
        yield f"Columns not used: {', '.join(column_name(index, head.headings[index]) for index in unused)}."


def about_cells(sheet: Sheet, body: Body, column: FileColumn) -> Iterator[str]:
    if sheet.amended or sheet.struck:
        left_out = [
            index
            for index, raw in zip(body.orders, column.raws, strict=True)
            if column.index in sheet.amended.get(index, ())
            or (raw is None and column.index in sheet.struck.get(index, ()))
        ]
        if left_out:
            yield f"Struck-out text in column {column.name} is left out: {row_numbers(left_out)}."
    if column.field.kind == "date":
        yield from _about_dates(body, column)
    if column.field.name in SIZE_FIELDS:
        blanks = {index: raw for index, raw in zip(body.orders, column.raws, strict=True) if says_no_size(raw)}
        if blanks:
            example = shown(next(iter(blanks.values())))[:40]
            yield f'In column {column.name}, "{example}" gives no dimensions: {row_numbers(list(blanks))}.'


def _about_dates(body: Body, column: FileColumn) -> Iterator[str]:
    different = dict.fromkeys(column.raws)
    blanks = {raw for raw in different if is_no_date(raw, column.style)}
    if rows := [index for index, raw in zip(body.orders, column.raws, strict=True) if raw in blanks]:
        example = shown(next(raw for raw in different if raw in blanks))
        yield f'In column {column.name}, "{example}" means no date: {row_numbers(rows)}.'
    if weeks := {shown(raw): day for raw in different if (day := week_in(raw, column.style))}:
        example = next(filter(lacks_year, weeks), next(iter(weeks)))
        year = ", in the nearest year" * lacks_year(example)
        yield f'In column {column.name}, a week is read as its Friday{year}: "{example}" is {weeks[example]}.'
