"""Reads a sheet's table into rows of the order table, with a question for all that the file leaves open."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from msgspec import structs

from htcp_engine.files.orders.assignment import ORDER_NEEDS, Needs, assign, column_questions, lacking
from htcp_engine.files.orders.body import Body, sort_rows
from htcp_engine.files.orders.cells import Range, Value, read_cell, spread
from htcp_engine.files.orders.choices import Choices, remembered
from htcp_engine.files.orders.columns import FileColumn, Question, Settler, column_name
from htcp_engine.files.orders.fields import FIELDS, tidy
from htcp_engine.files.orders.head import Head, find_head
from htcp_engine.files.orders.sheet import Raw, Sheet, shown
from htcp_engine.files.orders.soak_rule import SoakRule
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.row import Row, Unread
from htcp_engine.model.settings import Settings

ID_JOINT = "-"
_NAMED_IN_A_NOTE = 12
_READ_AS = {"total_weight": "weight_kg", "tolerance": "temperature_max_c", "open_quantity": "quantity"}
_LEFT_OUT = {
    ("quantity", "open_quantity"): "There is no column of quantities: each row is one piece.",
    ("due", "days"): "There is no column of due dates: no line counts as late.",
}


class Counts(NamedTuple):
    """The pieces of a row that has an open quantity."""

    ordered: int | None
    open: int


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    head: Head
    choices: Choices
    fields: list[str]  # for each column of the sheet
    columns: list[FileColumn]  # those that are used
    body: Body
    rows: list[Row]  # one for each of body.orders, before recipes
    questions: list[Question]
    notes: list[str]
    unit_columns: set[int]  # that give the unit of another column, row by row
    counts: dict[
        int, Counts
    ]  # by the index of the row in the sheet. Such a row's own quantity is the open one, unless 0

    def without(self, indices: Collection[int]) -> "Table":
        kept = {index: row for index, row in zip(self.body.orders, self.rows, strict=True) if index not in indices}
        return replace(self, body=replace(self.body, orders=list(kept)), rows=list(kept.values()))

    @property
    def provided(self) -> frozenset[str]:
        """The columns of an order line that the file has, even if they are empty today."""
        names = set(self.fields).union(*(row.cells for row in self.rows))
        if "open_quantity" in names:
            names.add("quantity")
        if "hold_h" in names:
            names |= {"min_hold_h", "hold_h_per_25mm"}
        if "temperature_c" in names:
            names |= {"temperature_min_c", "temperature_max_c"}
        return frozenset(names & COLUMNS.keys())

    def confirmed(self, sheets: Sequence[str]) -> Choices:
        """The choices, and what the cells showed today, which tomorrow's may not. `sheets` could each have been it."""
        shown_today = {name: way for name, way in self.ways_shown.items() if not getattr(self.choices, name)}
        return self.choices.but(sheet=self.sheet.name, among=tuple(sheets), **shown_today)

    @property
    def ways_shown(self) -> dict[str, str]:
        """The date order and decimal mark that the cells leave no doubt about, under their names in the choices."""
        found = {}
        for name, dated in (("date_order", True), ("decimal_mark", False)):
            columns = (column for column in self.columns if (column.field.kind == "date") == dated)
            ways = {column.evidence.settled for column in columns if column.evidence.shown}
            if len(ways) == 1 and "" not in ways:
                found[name] = ways.pop()
        return found


def sheets_with(needs: Needs, sheets: Sequence[Sheet], settings: Settings, as_before: bool = True) -> list[Sheet]:
    """Those that have the columns that are needed, or else the nearest. `as_before` heeds a remembered choice."""
    if len(sheets) == 1:
        return list(sheets)
    heads = {sheet: find_head(sheet) for sheet in sheets}
    choices = {sheet: remembered(head.texts) or Choices() for sheet, head in heads.items()}
    fit = [
        sheet for sheet in sheets if not lacking(assign(sheet, heads[sheet], settings, choices[sheet], needs), needs)
    ]
    for preferred in (
        lambda sheet: len(sheet.rows) > heads[sheet].rows.stop,
        lambda sheet: not sheet.hidden,
        lambda sheet: sheet.name == "Orders" and heads[sheet].own,
    ):
        fit = list(filter(preferred, fit)) or fit
    names = [sheet.name for sheet in fit]
    chosen = [sheet for sheet in fit if as_before and choices[sheet].picks(sheet.name, names)]
    return chosen or fit or [max(sheets, key=lambda sheet: heads[sheet].merit)]


def read_table(
    sheet: Sheet, settings: Settings, needs: Needs, choices: Choices | None = None, head: Head | None = None
) -> Table:
    """With no `choices`, those that are remembered for the layout."""
    head = head or find_head(sheet)
    if choices is not None:
        return _read(sheet, settings, needs, choices, head)
    before = remembered(head.texts) or Choices()
    table = _read(sheet, settings, needs, before, head)
    # If one column shows that the file is written another way today, that holds for the others too.
    changed = {name: way for name, way in table.ways_shown.items() if getattr(before, name) not in ("", way)}
    return _read(sheet, settings, needs, before.but(**changed), head) if changed else table


def _read(sheet: Sheet, settings: Settings, needs: Needs, choices: Choices, head: Head) -> Table:
    fields = assign(sheet, head, settings, choices, needs)
    body = sort_rows(sheet, head, fields)
    settler = Settler(sheet, head.widened(len(fields)), body, settings, choices)
    columns = settler.settle(fields)
    questions = [*column_questions(sheet, head, fields, choices, needs), *settler.questions]
    notes = [*_skipped(sheet, body), *_unused(head, fields, settler.unit_columns), *settler.notes]
    notes += (note for names, note in _LEFT_OUT.items() if needs is ORDER_NEEDS and not set(names) & set(fields))
    values = dict(zip(body.orders, _values_by_row(columns), strict=False))
    counts = {index: found for index, cells in values.items() if (found := _counts(cells))}
    rows = [_counted(_row(cells), counts.get(index)) for index, cells in values.items()]
    if {"quantity", "open_quantity"} & set(fields):
        empty = [index for index, row in zip(values, rows, strict=True) if row.entry("quantity") is None]
        if empty := [index for index in empty if index not in counts]:
            notes.append(f"No quantity is given, so it is one piece: {row_numbers(empty)}.")
    if "total_weight" in fields and any(ordered not in (None, left) for ordered, left in counts.values()):
        notes.append("The total weight is taken to be that of the ordered pieces, not of the open ones.")
    return Table(sheet, head, choices, fields, columns, body, rows, questions, notes, settler.unit_columns, counts)


def _counts(values: dict[str, Value]) -> Counts | None:
    ordered, left = values.get("quantity"), values.get("open_quantity")
    return Counts(ordered if isinstance(ordered, int) else None, left) if isinstance(left, int) and left >= 0 else None


def _counted(row: Row, counts: Counts | None) -> Row:
    return structs.replace(row, ordered=counts.ordered, open_quantity=counts.open) if counts else row


def _values_by_row(columns: list[FileColumn]) -> list[dict[str, Value]]:
    values: dict[str, list[Value]] = {}
    for column in columns:
        heed_stop()
        name, read = column.field.name, _values(column)
        values[name] = list(map(_joined, values[name], read)) if name == "id" and name in values else read
    names = list(values)
    return [dict(zip(names, cells, strict=True)) for cells in zip(*values.values(), strict=True)]


def _values(column: FileColumn) -> list[Value]:
    known: dict[tuple[type, Raw], Value] = {}  # with its type, as TRUE equals 1
    values = []
    for raw in column.raws:
        if (entry := (type(raw), raw)) not in known:
            known[entry] = read_cell(column.field, raw, column.style)
        values.append(known[entry])
    return values


def _joined(first: Value, second: Value) -> Value:
    if isinstance(first, Unread) or first is None or second is None:
        return first
    return second if isinstance(second, Unread) else f"{first}{ID_JOINT}{second}"


def _row(values: dict[str, Value]) -> Row:
    heed_stop()
    cells: dict[str, Cell] = {}
    unread: dict[str, Unread] = {}
    ranges: dict[str, float] = {}
    for name, value in values.items():
        if isinstance(value, Unread):
            unread[name] = value
        elif isinstance(value, Range | SoakRule):
            ranges |= spread(name, value)
        elif value is not None:
            cells[name] = value
    if not values.keys() <= COLUMNS.keys() or "temperature_c" not in values:
        _work_out(cells, unread, ranges, has_temperature="temperature_c" in values)
    for name, limit in ranges.items():
        if cells.setdefault(name, limit) != limit:
            unread[name] = Unread(shown(cells.pop(name)), f"{COLUMNS[name].label} differs from the range in this row.")
    if "due" in cells:
        cells.pop("days", None)  # an export that has both has worked the days out from the date
        unread.pop("days", None)
    charge, furnace = cells.pop("charge", ""), cells.pop("furnace", "")
    for name in ("charge", "furnace"):
        unread.pop(name, None)
    return Row(cells, unread, imported=True, hand_charge=f"{furnace} · {charge}" if furnace and charge else str(charge))


def _work_out(
    cells: dict[str, Cell], unread: dict[str, Unread], ranges: dict[str, float], has_temperature: bool
) -> None:
    """Turns the fields that are no column of an order line into those that are."""
    for field, name in _READ_AS.items():
        if field in unread:
            unread[name] = unread.pop(field)
    left = cells.pop("open_quantity", None)
    total, pieces = cells.pop("total_weight", None), float(cells.get("quantity", left or 1))
    if left is not None and (fault := FIELDS["open_quantity"].fault(left)):
        unread["quantity"] = Unread(shown(left), f"Open pieces {fault}.")
    elif left:
        cells["quantity"] = left
    if "quantity" in unread:
        cells.pop("quantity", None)
    if total is not None and "weight_kg" not in cells:
        cells["weight_kg"] = tidy(float(total) / max(pieces, 1))
    side, soak = cells.pop("tolerance", None), cells.get("temperature_c")
    if side is not None and soak is not None:
        ranges |= spread("temperature_c", Range(float(soak), float(soak) - float(side), float(soak) + float(side)))
    if not has_temperature and "temperature_min_c" in cells and "temperature_max_c" in cells:
        cells["temperature_c"] = (float(cells["temperature_min_c"]) + float(cells["temperature_max_c"])) / 2


def _skipped(sheet: Sheet, body: Body) -> Iterator[str]:
    by_kind = sorted(body.skipped, key=lambda index: (body.skipped[index], index))
    for kind, indices in groupby(by_kind, body.skipped.__getitem__):
        yield f"Skipped as {'an' if kind[0] == 'o' else 'a'} {kind}: {row_numbers(list(indices))}."
    if hidden := sorted(sheet.hidden_rows.intersection(body.orders)):
        yield f"Hidden in the spreadsheet, and read all the same: {row_numbers(hidden)}."


def row_numbers(indices: list[int]) -> str:
    more = f" and {len(indices) - _NAMED_IN_A_NOTE:,} more" if len(indices) > _NAMED_IN_A_NOTE else ""
    return f"row{'s' * (len(indices) > 1)} {', '.join(str(index + 1) for index in indices[:_NAMED_IN_A_NOTE])}{more}"


def _unused(head: Head, fields: list[str], unit_columns: set[int]) -> Iterator[str]:
    unused = [
        index for index, text in enumerate(head.texts) if text and not fields[index] and index not in unit_columns
    ]
    if unused:
        yield f"Columns not used: {', '.join(column_name(index, head.headings[index]) for index in unused)}."
