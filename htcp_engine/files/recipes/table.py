"""Settles the rows and columns of a procedure sheet, with the order import's questions for what it leaves open."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from htcp_engine.files.orders.assignment import RECIPE_NEEDS, column_questions, lacking
from htcp_engine.files.orders.body import Body, sort_rows
from htcp_engine.files.orders.choices import remembered
from htcp_engine.files.orders.columns import Settler
from htcp_engine.files.orders.head import Head, find_head, is_rule
from htcp_engine.files.orders.notes import about_cells, notes_on_what_is_left
from htcp_engine.files.orders.sheet import Sheet, shown
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.files.recipes.headings import NAMING, Layout, layout_of
from htcp_engine.model.choices import Choices
from htcp_engine.model.settings import Settings
from htcp_engine.model.treatment_codes import spelt
from htcp_engine.text.translation import tr

_TEMPERATURES = ("temperature_c", "temperature_min_c")


def procedure_sheets(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Those that have the columns that are needed, or else the nearest."""
    heads = {sheet: find_head(sheet) for sheet in sheets}
    fields = {one: layout_of(one, head, remembered(head.texts) or Choices()).fields for one, head in heads.items()}
    fit = [sheet for sheet in sheets if not lacking(fields[sheet], RECIPE_NEEDS)]
    return [one for one in fit if not one.hidden] or fit or [max(sheets, key=lambda one: len(set(fields[one])))]


def settle_table(sheet: Sheet, layout: Layout, settings: Settings, choices: Choices) -> SourceTable:
    """Its `rows` are left empty: a row of a procedure sheet may be a step, several, or only a name."""
    head, fields = layout.head, layout.fields
    body = _body(sheet, head, fields)
    settler = Settler(sheet, head, body, settings, choices)
    columns = settler.settle(fields)
    # Only a column that has lost its field to another is a rival worth asking about.
    claims = [
        replace(heading, ranks={}) if layout.blocks or (name and name not in heading.ranks) else heading
        for heading, name in zip(head.headings, fields, strict=True)
    ]
    named_above = any(name_above(sheet, fields, index) for index in body.orders)
    needs = [names for names in RECIPE_NEEDS if not (named_above and "grade" in names)]
    asked = column_questions(sheet, replace(head, headings=tuple(claims)), fields, choices, needs)
    notes = [*notes_on_what_is_left(sheet, head, body, fields, settler.unit_columns), *settler.notes]
    notes += (note for column in columns for note in about_cells(sheet, body, column))
    questions = [*asked, *settler.questions]
    return SourceTable(sheet, head, choices, fields, columns, body, [], questions, notes, settler.unit_columns)


def name_above(sheet: Sheet, fields: Sequence[str], index: int) -> str:
    """In a sheet with no column of grades: the text of a row that is only the title of the steps below it."""
    if "grade" in fields or "recipe" in fields:
        return ""
    filled = [(at, cell) for at, cell in enumerate(sheet.rows[index]) if cell is not None]
    if len(filled) != 1 or filled[0][0] > 1 or not isinstance(text := filled[0][1], str):
        return ""
    is_step = fields[filled[0][0]] == "treatment" and bool(spelt(text))
    return text if not is_step and _heats(sheet, fields, _next(sheet, index)) else ""


def _body(sheet: Sheet, head: Head, fields: list[str]) -> Body:
    """What is no order may still be a step, a recipe's name above its steps, or a remark that runs on."""
    body = sort_rows(sheet, head, fields)
    for index, kind in sorted(body.skipped.items()):
        if index < head.rows.stop or index in body.closed or kind in ("repeated heading", "other heading"):
            continue
        used = {fields[at] for at, cell in enumerate(sheet.rows[index]) if cell is not None}
        below = _next(sheet, index)
        names = used <= {*NAMING, "family", "hardness", "note", ""} and bool(used & set(NAMING))
        names = names and _heats(sheet, fields, below) and not all(_texts(sheet, fields, below, used & set(NAMING)))
        treated = any(map(spelt, _texts(sheet, fields, index, ("treatment",))))
        runs_on = used <= {"note", "hardness"} and index - 1 in body.orders
        if names or treated or runs_on or _heats(sheet, fields, index) or name_above(sheet, fields, index):
            del body.skipped[index]
            body.orders.append(index)
    body.orders.sort()
    struck = None
    for index in sorted([*body.orders, *body.closed]):
        if any(_texts(sheet, fields, index, ("grade", "recipe"))):
            struck = index if index in body.closed else None
        elif struck is not None and index not in body.closed:  # or it would be added to the recipe before
            body.misplaced[index] = tr("Its grade stands only in row {row}, which is struck out.", row=struck + 1)
    return body


def _next(sheet: Sheet, index: int) -> int:
    return next((at for at in range(index + 1, len(sheet.rows)) if not is_rule(sheet.rows[at])), -1)


def _heats(sheet: Sheet, fields: Sequence[str], index: int) -> bool:
    return any(letter.isdigit() for text in _texts(sheet, fields, index, _TEMPERATURES) for letter in text[:8])


def _texts(sheet: Sheet, fields: Sequence[str], index: int, names: Sequence[str] | set[str]) -> Iterator[str]:
    return (shown(sheet.cell(index, at)) for at, name in enumerate(fields) if name in names)
