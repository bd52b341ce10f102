"""Reads a whole file with no one to ask: what is wrong or left open is refused."""

from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.orders.assignment import ORDER_NEEDS, Needs, lacking
from htcp_engine.files.orders.checking import check_table, fault_line
from htcp_engine.files.orders.choices import Choices
from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.sheet import Sheet
from htcp_engine.files.orders.table import Table, read_table, row_numbers, sheets_with
from htcp_engine.model.line import Line
from htcp_engine.model.settings import Settings
from htcp_engine.shop.merge import Export

_ASK_THE_WINDOW = "Make that plain in the file, or import it once in the window, which asks and remembers."
_AS_BEFORE = "Read with the choices that were made for these headings in the window."
_NO_ROWS = "has no rows under its headings."


@dataclass(frozen=True)
class Orders:
    lines: tuple[Line, ...]
    notes: tuple[str, ...]  # what was skipped, not used or taken for granted
    export: Export  # to merge into a project


def read_orders(
    path: str | PathLike[str], settings: Settings, sheet: str | None = None, *, may_be_empty: bool = False
) -> Orders:
    """Applies the recipes, and the choices remembered for the file's layout. InputError lists every fault."""
    table = _table(Path(path), settings, ORDER_NEEDS, sheet, may_be_empty)
    finished = [index for index, counts in table.counts.items() if not counts.open]
    table = table.without(set(finished))
    checked = check_table(table, settings)
    _refuse_faults(path, table, checked.faults)
    cautions = [text for text in (checked.caution, checked.overruled) if text]
    notes = table.notes + [_AS_BEFORE] * (table.choices != Choices()) + cautions
    if any(ordered not in (None, left) for ordered, left in table.counts.values()):
        notes.append("The open pieces are planned, not all that were ordered.")
    if finished:
        notes.append(f"Left out, as no piece is open: {row_numbers(finished)}.")
    notes += [f"It {_NO_ROWS}"] * (not table.body.orders and not finished)
    return Orders(checked.lines, tuple(notes), checked.export(table))


def _table(path: Path, settings: Settings, needs: Needs, name: str | None, may_be_empty: bool = False) -> Table:
    table = read_table(_sheet(path, settings, needs, name), settings, needs)
    if lacking(table.fields, needs):
        found = ", ".join(" ".join(text.split())[:40] for text in table.head.texts[:30] if text)
        said = f"The headings in row {table.head.rows.start + 1} are: {found}"
        raise _refusal(path, table, [said if found else "It has no row of headings."])
    if not (table.body.orders or may_be_empty):
        raise InputError(f"{path} is empty: it {_NO_ROWS}")
    return table


def _sheet(path: Path, settings: Settings, needs: Needs, name: str | None) -> Sheet:
    sheets = load_sheets(path)
    if name is not None and any(sheet.name for sheet in sheets):
        if named := [sheet for sheet in sheets if sheet.name.strip().casefold() == name.strip().casefold()]:
            return named[0]
        raise InputError(f'{path} has no sheet "{name}" with anything on it. It has {_names(sheets)}.')
    fit = sheets_with(needs, sheets, settings)
    if len(fit) > 1:
        remedy = "Choose one with --sheet." if needs is ORDER_NEEDS else "Keep one."
        raise InputError(f"{path} has several sheets with the columns that are needed: {_names(fit)}. {remedy}")
    return fit[0]


def _names(sheets: list[Sheet]) -> str:
    return ", ".join(f'"{sheet.name}"' for sheet in sheets)


def _refuse_faults(path: str | PathLike[str], table: Table, faults: dict[int, dict[str, str]]) -> None:
    if faults or table.questions:
        raise _refusal(path, table, [fault_line(index, causes) for index, causes in faults.items()])


def _refusal(path: str | PathLike[str], table: Table, faults: list[str]) -> InputError:
    where = f'{path}, sheet "{table.sheet.name}",' if table.sheet.name else str(path)
    questions = [question.text for question in table.questions] + [_ASK_THE_WINDOW] * bool(table.questions)
    return InputError("\n  ".join([f"{where} can't be used as it is:", *questions, *faults]))
