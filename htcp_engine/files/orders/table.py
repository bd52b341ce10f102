"""Reads a sheet's table into rows of the order table, with a question for all that the file leaves open."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

from htcp_engine.files.orders.assignment import ORDER_NEEDS, assign, column_questions, lacking
from htcp_engine.files.orders.body import Body, sort_rows
from htcp_engine.files.orders.choices import remembered
from htcp_engine.files.orders.columns import FileColumn, Question, Settler
from htcp_engine.files.orders.fields import SIZE_FIELDS
from htcp_engine.files.orders.head import Head, find_head
from htcp_engine.files.orders.notes import about_cells, notes_on_what_is_left, row_numbers
from htcp_engine.files.orders.priority import as_factor, direction_question
from htcp_engine.files.orders.rows import row_of, values_by_row
from htcp_engine.files.orders.sheet import Sheet
from htcp_engine.files.orders.status import statuses
from htcp_engine.files.orders.tempers import route_of
from htcp_engine.files.orders.words import translations
from htcp_engine.model.choices import UNUSED, Choices
from htcp_engine.model.columns import BOX, COLUMNS, SIDES
from htcp_engine.model.order_book import box_faults
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.temper_gaps import leaves_hard
from htcp_engine.project.orders.recipes import after_last_steps
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import duration

# A file that has one of these fields speaks for these columns of an order line.
_IMPLIED = {
    "open_quantity": ("quantity",),
    "status": ("on_hold",),
    "size": SIDES,
    "diameter": SIDES,
    "hold_h": ("min_hold_h", "hold_h_per_25mm"),
    "temperature_c": ("temperature_min_c", "temperature_max_c"),
}
_OF_THE_BOX = frozenset((*SIZE_FIELDS, *BOX))


@dataclass(frozen=True)
class SourceTable:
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
    # By the index of the row in the sheet: that row, or its steps if it gives a temper.
    routes: dict[int, list[Row]] = field(default_factory=dict)
    # The ids of the rows that are skipped as cancelled, finished or struck out, and as which.
    closed: dict[str, str] = field(default_factory=dict)

    def without(self, indices: Collection[int]) -> "SourceTable":
        kept = {index: row for index, row in zip(self.body.orders, self.rows, strict=True) if index not in indices}
        routes = {index: self.routes[index] for index in kept}
        return replace(self, body=replace(self.body, orders=list(kept)), rows=list(kept.values()), routes=routes)

    @property
    def provided(self) -> frozenset[str]:
        """The columns of an order line that the file has, even if they are empty today."""
        names = set(self.fields).union(*(row.cells for row in self.rows))
        if "held" in self.choices.statuses.values():
            names.add("on_hold")  # so that the hold ends when its remark goes
        names.update(*(implied for name, implied in _IMPLIED.items() if name in names))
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


def sheets_with_orders(sheets: Sequence[Sheet], settings: Settings, as_before: bool = True) -> list[Sheet]:
    """Those that have the columns that are needed, or else the nearest. `as_before` heeds a remembered choice."""
    if len(sheets) == 1:
        return list(sheets)
    heads = {sheet: find_head(sheet) for sheet in sheets}
    choices = {sheet: remembered(head.texts) or Choices() for sheet, head in heads.items()}
    fit = [sheet for sheet in sheets if not lacking(assign(sheet, heads[sheet], settings, choices[sheet]), ORDER_NEEDS)]
    for preferred in (
        lambda sheet: len(sheet.rows) > heads[sheet].rows.stop,
        lambda sheet: not sheet.hidden,
        lambda sheet: sheet.name in ("Orders", *translations("sheets", "Orders")) and heads[sheet].own,
    ):
        fit = list(filter(preferred, fit)) or fit
    names = [sheet.name for sheet in fit]
    chosen = [sheet for sheet in fit if as_before and choices[sheet].picks(sheet.name, names)]
    return chosen or fit or [max(sheets, key=lambda sheet: heads[sheet].merit)]


def read_table(
    sheet: Sheet, settings: Settings, choices: Choices | None = None, head: Head | None = None
) -> SourceTable:
    """With no `choices`, those that are remembered for the layout."""
    head = head or find_head(sheet)
    if choices is not None:
        return _read(sheet, settings, choices, head)
    before = remembered(head.texts) or Choices()
    table = _read(sheet, settings, before, head)
    # If one column shows that the file is written another way today, that holds for the others too.
    changed = {name: way for name, way in table.ways_shown.items() if getattr(before, name) not in ("", way)}
    return _read(sheet, settings, before.but(**changed), head) if changed else table


def _read(sheet: Sheet, settings: Settings, choices: Choices, head: Head) -> SourceTable:
    fields = assign(sheet, head, settings, choices)
    table = _read_as(fields, sheet, settings, choices, head)
    if settings.has_hearth:
        return table
    # A shop with no hearth is not held up by dimensions, unless the planner has chosen their column.
    chosen = not _OF_THE_BOX.isdisjoint(choices.columns.values())
    if not chosen and (doubts := [one.text for one in table.questions if one.field in _OF_THE_BOX]):
        table = _read_as([UNUSED if name in _OF_THE_BOX else name for name in fields], sheet, settings, choices, head)
        table.notes.append(
            tr(
                "No furnace has a hearth, so the dimensions are left out. With one, HTCP would ask: {doubts}",
                doubts=doubts[0],
            )
        )
    elif unfit := [index for index, row in zip(table.body.orders, table.rows, strict=True) if box_faults(row)]:
        table.notes.append(
            tr(
                "Dimensions that make no box: {rows}. No furnace has a hearth, so none is needed.",
                rows=row_numbers(unfit),
            )
        )
    return table


def _read_as(fields: list[str], sheet: Sheet, settings: Settings, choices: Choices, head: Head) -> SourceTable:
    body, wide = sort_rows(sheet, head, fields), head.widened(len(fields))
    status = statuses(sheet, wide, fields, body, choices)
    body.close({index: why for index, why in status.items() if why != "held"})
    settler = Settler(sheet, wide, body, settings, choices)
    columns = settler.settle(fields)
    questions = [*column_questions(sheet, head, fields, choices, ORDER_NEEDS), *settler.questions]
    values = dict(zip(body.orders, values_by_row(columns), strict=False))
    if not head.own:
        questions += direction_question(columns, [cells.get("priority") for cells in values.values()], choices)
    for index, cells in values.items():
        if "priority" in cells:
            cells["priority"] = as_factor(cells["priority"], choices)
        if status.get(index) == "held":
            cells["on_hold"] = True
    rows = {index: row_of(cells) for index, cells in values.items()}
    routes = _linked(rows, {index: route_of(row, values[index]) for index, row in rows.items()})
    notes = [*notes_on_what_is_left(sheet, head, body, fields, settler.unit_columns), *settler.notes]
    notes += (note for column in columns for note in about_cells(sheet, body, column))
    notes += _about_orders(fields, routes, [index for index in rows if status.get(index) == "held"])
    notes += _about_tempers(fields, routes, settings.planning.temper_gap_max_h)
    closed = _closed_ids(sheet, body, columns, routes)
    return SourceTable(
        sheet,
        head,
        choices,
        fields,
        columns,
        body,
        [*rows.values()],
        questions,
        notes,
        settler.unit_columns,
        routes,
        closed,
    )


def _linked(rows: dict[int, Row], routes: dict[int, list[Row]]) -> dict[int, list[Row]]:
    last_steps = {rows[index].id: route[-1].id for index, route in routes.items() if len(route) > 1}
    return {index: after_last_steps(route, last_steps) for index, route in routes.items()} if last_steps else routes


def _closed_ids(sheet: Sheet, body: Body, columns: list[FileColumn], routes: dict[int, list[Row]]) -> dict[str, str]:
    if not body.closed:
        return {}
    as_written = [replace(one, raws=[sheet.cell(index, one.index) for index in body.closed]) for one in columns]
    live = {row.id for route in routes.values() for row in route}
    return {
        row.id: why
        for cells, why in zip(values_by_row(as_written), body.closed.values(), strict=False)
        for row in route_of(row_of(cells), cells)
        if row.id and row.id not in live
    }


def _about_orders(fields: list[str], routes: dict[int, list[Row]], held: list[int]) -> Iterator[str]:
    rows = {index: route[0] for index, route in routes.items()}
    if {"quantity", "open_quantity"}.isdisjoint(fields):
        yield tr("There is no column of quantities: each row is one piece.")
    elif empty := [index for index, row in rows.items() if row.entry("quantity") is None and row.open_quantity is None]:
        yield tr("No quantity is given, so it is one piece: {rows}.", rows=row_numbers(empty))
    if "total_weight" in fields and any(row.ordered not in (None, row.open_quantity) for row in rows.values()):
        yield tr("The total weight is taken to be that of the ordered pieces, not of the open ones.")
    if held:
        yield tr("On hold by their status: {rows}.", rows=row_numbers(held))


def _about_tempers(fields: list[str], routes: dict[int, list[Row]], default_h: float | None) -> Iterator[str]:
    cooled = tr("cooled in air unless the row says otherwise") if "temper_cooling" in fields else tr("cooled in air")
    by_gap: dict[str, list[int]] = {}
    for index, (first, *tempers) in routes.items():
        if not tempers:
            continue
        note = tr_noop("The tempering temperature makes a second step, {cooled}: {rows}.")
        if "gap_max_h" not in fields:
            note = tr_noop("The tempering temperature makes a second step, {cooled}, with no maximum gap: {rows}.")
        if default_h and tempers[0].entry("gap_max_h") is None and leaves_hard(first.cells):
            note = tr_noop(
                "The tempering temperature makes a second step, {cooled}, with the shop's maximum gap of {gap}: {rows}."
            )
        by_gap.setdefault(note, []).append(index)
    for note, tempered in by_gap.items():
        yield tr(note, cooled=cooled, gap=duration(default_h or 0), rows=row_numbers(tempered))
