"""The order table as a sheet that imports again unchanged, and a blank one to fill in."""

from collections.abc import Sequence
from datetime import datetime, time
from pathlib import Path

from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation

from htcp_engine.files.exports.xlsx import DAY, TEXT, Entry, ExportSheet, Field, legal_name, write_xlsx
from htcp_engine.model.columns import COLUMNS, REQUIRED, YEARS, Column, from_iso
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import shown_code
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.model.words import cell_word, yes_or_no
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import Units, marked

_TYPED_AS = {"text": TEXT, "names": TEXT, "date": DAY}
_LONGEST_TITLE, _LONGEST_PROMPT = 32, 255  # beyond them, Excel calls the workbook damaged
_NEEDED = {
    "id": tr_noop("Always"),
    "weight_kg": tr_noop("Always"),
    "temperature_c": tr_noop("Unless a recipe gives it"),
    "cooling": tr_noop("Unless a recipe gives it"),
}


def write_orders(path: Path, project: Project) -> None:
    write_xlsx(path, [orders_sheet(project)], project.settings.shop)


def orders_sheet(project: Project) -> ExportSheet:
    """Every row as it stands, the faulty ones too, with the columns that are in use."""
    units = project.settings.units
    rows = [row for row in project.rows if row.cells or row.unread]
    used = set(REQUIRED).union(*(row.cells for row in rows), *(row.unread for row in rows))
    columns = [column for name, column in COLUMNS.items() if name in used]
    fields = [Field(column.heading(units), decimals=3, typed_as=_TYPED_AS.get(column.kind, "")) for column in columns]
    return ExportSheet(
        tr("Orders"), fields, [[_entry(row, column, project.settings) for column in columns] for row in rows]
    )


def _entry(row: Row, column: Column, settings: Settings) -> Entry:
    cell, units = row.cells.get(column.name), settings.units
    if cell is None:
        return row.unread[column.name].text if column.name in row.unread else None
    if isinstance(cell, bool):
        return yes_or_no(True) if cell else None
    if not isinstance(cell, str):
        return units.shown(column.measure, cell) if column.measure else cell
    if column.kind != "date" or column.fault(cell):
        return cell_word(column.name, cell, settings)
    moment = from_iso(cell)
    # In a date cell, midnight would be read as the whole day, and the line would be due a day later.
    return cell if isinstance(moment, datetime) and moment.time() == time() else moment


def write_blank_workbook(path: Path, settings: Settings) -> None:
    """Headings in the shop's units, drop-down lists of the shop's own words, and a sheet of help."""
    units, choices = settings.units, _choices(settings)
    longest = max(map(len, choices.values()))
    lists = ExportSheet(
        tr("Lists"),
        [Field(tr("{column} choices", column=COLUMNS[name].label), typed_as=TEXT) for name in choices],
        [[words[row] if row < len(words) else None for words in choices.values()] for row in range(longest)],
        filtered=False,
    )
    fields = [
        Field(
            column.heading(units), typed_as=_TYPED_AS.get(column.kind, ""), width=14, rule=_rule(column, choices, units)
        )
        for column in COLUMNS.values()
    ]
    advice = [
        [column.heading(units), tr(_NEEDED[name]) if name in _NEEDED else None, column.help]
        for name, column in COLUMNS.items()
    ]
    guide = ExportSheet(
        tr("Help"), [Field(tr("Column")), Field(tr("Needed")), Field(tr("What to enter"))], advice, filtered=False
    )
    write_xlsx(path, [ExportSheet(tr("Orders"), fields, []), guide, lists], settings.shop)


def _choices(settings: Settings) -> dict[str, Sequence[str]]:
    def in_recipes(column: str) -> list[str]:
        return [str(step[column]) for recipe in settings.recipes for step in recipe.steps if column in step]

    recipes = list(dict.fromkeys(recipe.name for recipe in settings.recipes))
    families = [family for pair in settings.changeovers for family in (pair.before, pair.after) if family]
    found: dict[str, Sequence[str]] = {
        "cooling": settings.coolings,
        "grade": recipes,
        "recipe": recipes,
        "treatment_code": sorted(set(map(shown_code, settings.recipes)) - {""}),
        "treatment": sorted(set(in_recipes("treatment"))),
        "family": sorted({*in_recipes("family"), *families}),
        "furnaces": [furnace.name for furnace in settings.furnaces],
    }
    return {name: [cell_word(name, word, settings) for word in words] for name, words in found.items() if words}


def _rule(column: Column, choices: dict[str, Sequence[str]], units: Units) -> DataValidation:
    """Shows the column's help. Where other words are sound too, a list only suggests."""
    title, prompt = column.label[:_LONGEST_TITLE], column.help[:_LONGEST_PROMPT]
    rule = DataValidation(allow_blank=True, showInputMessage=True, promptTitle=title, prompt=prompt)
    if column.name in choices:
        letter = get_column_letter(list(choices).index(column.name) + 1)
        sheet = quote_sheetname(legal_name(tr("Lists")))
        rule.type, rule.formula1 = "list", f"{sheet}!${letter}$2:${letter}${len(choices[column.name]) + 1}"
        rule.error = tr("Choose a cooling from the list.") if column.kind == "cooling" else None
    elif column.kind == "flag":
        rule.type, rule.formula1, rule.error = (
            "list",
            f'"{yes_or_no(True)},{yes_or_no(False)}"',
            tr("Choose yes or no."),
        )
    elif column.kind == "date":
        rule.type, rule.operator, rule.formula1 = "date", "greaterThanOrEqual", f"DATE({YEARS[0]},1,1)"
        rule.error = tr("Enter a date, or a date and a time.")
    elif column.kind in ("whole", "number"):
        limits = (units.shown(column.measure, end) if column.measure else end for end in (column.least, column.most))
        rule.formula1, rule.formula2 = (f"{limit:.10g}" for limit in limits)
        rule.type, rule.operator = "whole" if column.kind == "whole" else "decimal", "between"
        ends = {"least": marked(rule.formula1), "most": marked(rule.formula2)}
        rule.error = (
            tr("Enter a whole number from {least} to {most}.", **ends)
            if column.kind == "whole"
            else tr("Enter a number from {least} to {most}.", **ends)
        )
    rule.showErrorMessage = bool(rule.error)
    return rule
