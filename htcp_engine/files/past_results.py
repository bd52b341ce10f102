"""Reads a table of past results: a row for each line in each charge, in any format that orders may have."""

import re
from dataclasses import replace
from pathlib import Path

from htcp_engine.errors import InputError
from htcp_engine.files.orders.cells import ColumnStyle, read_cell
from htcp_engine.files.orders.evidence import decimal_evidence
from htcp_engine.files.orders.fields import fits, unit_named
from htcp_engine.files.orders.formats import load_sheets
from htcp_engine.files.orders.sheet import Raw, Sheet, shown
from htcp_engine.files.orders.words import key, meanings
from htcp_engine.model.columns import MOST_PIECES, Cell, Column
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Settings
from htcp_engine.project.learning.first_time import Result, Results
from htcp_engine.text.translation import tr, trn

_COLUMNS = {
    column.name: column
    for column in (
        *(Column(name, name, "text", "") for name in ("charge", "recipe", "furnace", "treatment")),
        Column("own_c", "temperature_c", "number", "", "temperature", 20, 2000),  # not the orders' column: no ranges
        Column("set_point_c", "set_point_c", "number", "", "temperature", 20, 2000),
        *(Column(name, name, "whole", "", None, 0, MOST_PIECES) for name in ("pieces", "failed")),
    )
}
_NEEDED = ("charge", "recipe", "own_c", "set_point_c", "pieces", "failed")
_UNIT = re.compile(r"(.*?)[\s_,]*(?:[(\[（]([^()\[\]]+)[)\]）]|(°\s?[CF]|℃|℉|(?<=[\s_])[CF]))", re.IGNORECASE)
_HEADING_ROWS = 20
_MOST_FAULTS = 10

_Places = dict[str, tuple[int, str]]  # by column: its position, and the unit that its heading names


def read_past_results(path: Path, settings: Settings) -> Results:
    """A temperature with no unit is in the shop's. No row is passed over: a fault in any refuses the file."""
    sheet, top, places = _table_in(path)
    styles = {name: _style(sheet, top, name, place, settings) for name, place in places.items()}
    results, faults = [], []
    for index in range(top + 1, len(sheet.rows)):
        raws = {name: sheet.cell(index, position) for name, (position, _) in places.items()}
        if any(raw is not None for raw in raws.values()):
            try:
                results.append(_result(raws, styles))
            except InputError as error:
                faults.append(tr("{file}, row {row}: {cause}", file=path, row=index + 1, cause=error))
    if (more := len(faults) - _MOST_FAULTS) > 0:
        faults[_MOST_FAULTS:] = [trn("{count:,} more row has a fault.", "{count:,} more rows have a fault.", more)]
    if faults:
        raise InputError("\n".join(faults))
    if not any(result.pieces for result in results):
        raise InputError(tr("{file} has headings, but no results.", file=path))
    return Results(tuple(results))


def _table_in(path: Path) -> tuple[Sheet, int, _Places]:
    sheets = sorted(load_sheets(path), key=lambda sheet: sheet.hidden)
    rows = [(one, index, _places(row)) for one in sheets for index, row in enumerate(one.rows[:_HEADING_ROWS])]
    sheet, top, found = max(rows, key=lambda row: len(row[2].keys() & _NEEDED))
    if missing := [_COLUMNS[name].label for name in _NEEDED if name not in found]:
        cause = trn(
            "The column {names:some} is missing. Past results need {needed:list}.",
            "The columns {names:some} are missing. Past results need {needed:list}.",
            len(missing),
            names=missing,
            needed=[_COLUMNS[name].label for name in _NEEDED],
        )
    elif twice := [_COLUMNS[name].label for name, places in found.items() if len(places) > 1]:
        cause = tr("Two columns may be {name}. Rename or remove one.", name=twice[0])
    elif others := [
        one.name for one, _, own in rows if one is not sheet and not one.hidden and own.keys() >= {*_NEEDED}
    ]:
        cause = tr("The sheet {name} has results too. Put them all on one sheet.", name=others[0])
    else:
        return sheet, top, {name: places[0] for name, places in found.items()}
    raise InputError(tr("{file}, row {row}: {cause}", file=path, row=top + 1, cause=cause))


def _places(row: list[Raw]) -> dict[str, list[tuple[int, str]]]:
    found: dict[str, list[tuple[int, str]]] = {}
    for position, raw in enumerate(row):
        text, unit = shown(raw)[:80], ""
        if parts := _UNIT.fullmatch(text):
            text, unit = parts[1], unit_named(parts[2] or parts[3]) or "?"
        name = meanings("past_results").get(key(text))
        if name and (not unit or not _COLUMNS[name].measure or fits(unit, _COLUMNS[name])):
            found.setdefault(name, []).append((position, unit))
    return found


def _style(sheet: Sheet, top: int, name: str, place: tuple[int, str], settings: Settings) -> ColumnStyle:
    column, (position, unit) = _COLUMNS[name], place
    style = ColumnStyle(settings, unit or settings.units.symbol("temperature") if column.measure else "")
    if column.kind == "text":
        return style
    raws = (sheet.cell(index, position) for index in range(top + 1, len(sheet.rows)))
    return replace(style, mark=decimal_evidence(column, raws, style).ways[0])


def _result(raws: dict[str, Raw], styles: dict[str, ColumnStyle]) -> Result:
    cells: dict[str, Cell] = {"furnace": "", "treatment": ""}
    for name, raw in raws.items():
        column, style = _COLUMNS[name], styles[name]
        cell = read_cell(column, raw, style)
        if isinstance(cell, Unread):
            raise InputError(cell.cause)
        if not isinstance(cell, str | int | float):
            if name == "failed":
                raise InputError(tr("{name} is empty. Write 0 where no piece failed.", name=column.label))
            if name in _NEEDED:
                raise InputError(tr("{name} is empty.", name=column.label))
        elif fault := column.fault(cell, style.settings.units):
            raise InputError(f"{column.label} {fault}.")
        else:
            cells[name] = cell
    pieces, failed = int(cells["pieces"]), int(cells["failed"])
    if failed > pieces:
        raise InputError(
            tr("More failed ({failed:,}) than there were pieces ({pieces:,}).", failed=failed, pieces=pieces)
        )
    charge, furnace, recipe, treatment = (str(cells[name]) for name in Result._fields[:4])
    return Result(
        charge, furnace, recipe, treatment, float(cells["own_c"]), float(cells["set_point_c"]), pieces, failed
    )
