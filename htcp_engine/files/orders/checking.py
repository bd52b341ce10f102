"""Gives a table's rows their recipes and checks them, with each fault under its row in the spreadsheet."""

from dataclasses import dataclass

from htcp_engine.files.orders.table import Table
from htcp_engine.model.line import Line
from htcp_engine.model.order_book import check_rows
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Settings
from htcp_engine.shop.recipes import after_last_steps, missing_recipes, recipe_book, steps_of


@dataclass(frozen=True)
class Checked:
    steps: list[Row]  # the rows with their recipes applied
    sources: list[int]  # for each of those, the index of its row in the sheet
    lines: tuple[Line, ...]
    faults: dict[int, dict[str, str]]  # by the index of the row in the sheet: the cause for each column
    unknown_coolings: tuple[str, ...]
    unknown_grades: tuple[str, ...]


def check_table(table: Table, settings: Settings) -> Checked:
    book = recipe_book(settings)
    steps: list[Row] = []
    sources: list[int] = []
    last_steps: dict[str, str] = {}
    faults = {index: {"": cause} for index, cause in table.body.misplaced.items()}
    first_use: dict[str, int] = {}
    for index, row in zip(table.body.orders, table.rows, strict=False):
        made = steps_of([row], book)
        steps += made
        sources += [index] * len(made)
        if len(made) > 1:
            last_steps[row.id] = made[-1].id
        if row.id and (first := first_use.setdefault(row.id, index)) != index:
            faults.setdefault(index, {})["id"] = f"The id {row.id} is used twice: it is already in row {first + 1}."
        if not row.cells and not row.unread:
            faults.setdefault(index, {})["id"] = "The id is missing."
    steps = after_last_steps(steps, last_steps)
    checked = check_rows(steps, settings)
    for position, causes in checked.faults.items():
        if sources[position] not in table.body.misplaced:
            faults[sources[position]] = causes | faults.get(sources[position], {})
    coolings = dict.fromkeys(str(row.cells["cooling"]) for row in table.rows if "cooling" in row.cells)
    unknown = tuple(word for word in coolings if word not in settings.coolings)
    lines = tuple(checked.lines.values())
    return Checked(steps, sources, lines, dict(sorted(faults.items())), unknown, missing_recipes(steps, settings))


def fault_lines(faults: dict[int, dict[str, str]]) -> list[str]:
    return [f"Row {index + 1}: {' '.join(dict.fromkeys(causes.values()))}" for index, causes in faults.items()]
