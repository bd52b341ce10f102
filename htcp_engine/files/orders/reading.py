"""Reads a whole file with no one to ask: what is wrong or left open is refused."""

import dataclasses
from dataclasses import dataclass
from itertools import pairwise
from os import PathLike
from pathlib import Path

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.files.orders.answers import with_id_part
from htcp_engine.files.orders.assignment import ORDER_NEEDS, lacking
from htcp_engine.files.orders.cautions import cautions_about, priority_as_factor
from htcp_engine.files.orders.checking import check_table, fault_line, id_partner
from htcp_engine.files.orders.columns import column_name
from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.notes import row_numbers
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.table import SourceTable, read_table, sheets_with_orders
from htcp_engine.files.orders.words import key, listed
from htcp_engine.model.choices import Choices
from htcp_engine.model.columns import without
from htcp_engine.model.line import Line
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.merge import Export
from htcp_engine.text.language import pgettext
from htcp_engine.text.translation import tr, tr_noop, trc_noop
from htcp_engine.text.units import sentences

_ASK_THE_WINDOW = tr_noop("Make that plain in the file, or import it once in the window, which asks and remembers.")
_AS_BEFORE = tr_noop("Read with the choices that were made for these headings in the window.")
_LINK = ("after", "gap_min_h", "gap_max_h")
_CLOSED = {
    "cancelled": trc_noop("a row is", "cancelled"),
    "finished": trc_noop("a row is", "finished"),
    "struck out": trc_noop("a row is", "struck out"),
}


@dataclass(frozen=True)
class Orders:
    lines: tuple[Line, ...]
    notes: tuple[str, ...]  # what was skipped, not used or taken for granted
    export: Export  # to merge into a project


def read_orders(
    path: str | PathLike[str], settings: Settings, sheet: str | None = None, *, may_be_empty: bool = False
) -> Orders:
    """Applies the recipes, and the choices remembered for the file's layout. InputError lists every fault."""
    return orders_in(Path(path), _sheet(Path(path), settings, sheet), settings, may_be_empty)


def orders_in(path: Path, sheet: Sheet, settings: Settings, may_be_empty: bool = False) -> Orders:
    """Messages name `path` as where the sheet came from."""
    table = _table(path, sheet, settings, may_be_empty)
    as_before = table.choices != Choices()
    table, joined = _with_line_numbers(table, settings)
    finished = [index for index, route in table.routes.items() if route[0].open_quantity == 0]
    table, unlinked = _without_finished(table, finished)
    checked = check_table(table, settings)
    _refuse_faults(path, table, checked.faults)
    notes = [*table.notes, *joined, *(caution.text for caution in cautions_about(table)), *priority_as_factor(table)]
    if any(row.ordered not in (None, row.open_quantity) for row in table.rows):
        notes.append(tr("The open pieces are planned, not all that were ordered."))
    if finished:
        notes.append(tr("Left out, as no piece is open: {rows}.", rows=row_numbers(finished)))
    notes += unlinked + [tr(_AS_BEFORE)] * as_before + [text for text in (checked.caution, checked.overruled) if text]
    notes += [tr("It has no rows under its headings.")] * (
        not table.body.orders and not finished and not table.body.closed
    )
    return Orders(checked.lines, tuple(notes), checked.export(table))


def _without_finished(table: SourceTable, finished: list[int]) -> tuple[SourceTable, list[str]]:
    """A line that comes after a finished one may start at once."""
    rows = dict(zip(table.body.orders, table.rows, strict=True))
    gone = {row.id for index in finished for row in (rows[index], *table.routes[index])}
    table, notes = table.without(set(finished)), []
    gone -= {row.id for row in table.rows}

    def unlinked(row: Row) -> Row:
        return replace(row, cells=without(row.cells, _LINK)) if row.cells.get("after") in gone else row

    for index, row in zip(table.body.orders, table.rows, strict=True):
        if (before := row.cells.get("after")) in gone:
            gaps = tr("The file does not say when that came out, so see to the gap yourself.")
            gaps *= any(row.cells.get(name) for name in _LINK[1:])
            notes.append(
                sentences(
                    tr(
                        "Row {row}: {id} may start at once, as no piece of {before} is open.",
                        row=index + 1,
                        id=row.id,
                        before=before,
                    ),
                    gaps,
                )
            )
    routes = {index: list(map(unlinked, route)) for index, route in table.routes.items()}
    return dataclasses.replace(table, rows=list(map(unlinked, table.rows)), routes=routes), notes


def _with_line_numbers(table: SourceTable, settings: Settings) -> tuple[SourceTable, list[str]]:
    """Order numbers that repeat take the line numbers beside them. A running number would hide a row given twice."""
    partner = id_partner(table)
    if partner is None or partner in table.choices.columns:
        return table, []
    numbers = [shown(table.sheet.cell(index, partner)) for index in table.body.orders]
    counted = [int(number) for number in numbers if number.isdecimal() and len(number) < 10]
    running = len(counted) > 2 and all(second == first + 1 for first, second in pairwise(counted))
    if running or len(counted) < len(numbers) or key(table.head.texts[partner]) not in listed("line_numbers"):
        return table, []
    joined = read_table(table.sheet, settings, with_id_part(table, partner), table.head)
    name = column_name(partner, table.head.headings[partner])
    return joined, [
        tr("Order numbers repeat, so column {name} is added to each id, as in {id}.", name=name, id=joined.rows[0].id)
    ]


def _table(path: Path, sheet: Sheet, settings: Settings, may_be_empty: bool) -> SourceTable:
    table = read_table(sheet, settings)
    if lacking(table.fields, ORDER_NEEDS):
        texts, rows = (one.in_full or one.text for one in table.head.headings[:30]), table.head.rows
        found = ", ".join(" ".join(text.split())[:40] for text in texts if text)
        if len(rows) > 1:
            said = tr(
                "The headings in rows {row} and {stop} are: {found}", row=rows.start + 1, stop=rows.stop, found=found
            )
        else:
            said = tr("The headings in row {row} are: {found}", row=rows.start + 1, found=found)
        raise _refusal(path, table, [said if found else tr("It has no row of headings.")])
    if not (table.body.orders or may_be_empty):
        if table.body.closed:
            closed = [pgettext("a row is", _CLOSED[why]) for why in sorted(set(table.body.closed.values()))]
            raise InputError(tr("{path} is empty: every row is {closed:or}.", path=str(path), closed=closed))
        raise InputError(tr("{path} is empty: it has no rows under its headings.", path=path))
    return table


def _sheet(path: Path, settings: Settings, name: str | None) -> Sheet:
    sheets = load_sheets(path)
    if name is not None and any(sheet.name for sheet in sheets):
        if named := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
            return named[0]
        raise InputError(
            tr(
                '{path} has no sheet "{name}" with anything on it. It has {names}.',
                path=path,
                name=name,
                names=_names(sheets),
            )
        )
    fit = sheets_with_orders(sheets, settings)
    if len(fit) > 1:
        raise InputError(
            tr(
                "{path} has several sheets with the columns that are needed: {names}. Choose one with --sheet.",
                path=path,
                names=_names(fit),
            )
        )
    return fit[0]


def _names(sheets: list[Sheet]) -> str:
    return ", ".join(f'"{sheet.name}"' for sheet in sheets)


def _refuse_faults(path: str | PathLike[str], table: SourceTable, faults: dict[int, dict[str, str]]) -> None:
    if faults or _questions(table):
        lines = [fault_line(index, causes) for index, causes in faults.items()]
        if (partner := id_partner(table)) is not None:
            name = column_name(partner, table.head.headings[partner])
            lines.append(
                tr("With column {name} added, each row has an id of its own. The window offers to add it.", name=name)
            )
        raise _refusal(path, table, lines)


def _questions(table: SourceTable) -> list[str]:
    """With no one to ask, a priority is a factor."""
    return [question.text for question in table.questions if question.about != "priority"]


def _refusal(path: str | PathLike[str], table: SourceTable, faults: list[str]) -> InputError:
    if table.sheet.name:
        said = tr('{path}, sheet "{name}", can\'t be used as it is:', path=path, name=table.sheet.name)
    else:
        said = tr("{path} can't be used as it is:", path=path)
    questions = _questions(table) + [tr(_ASK_THE_WINDOW)] * bool(_questions(table))
    return InputError("\n  ".join([said, *questions, *faults]))
