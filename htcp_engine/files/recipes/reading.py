"""Reads a whole procedure sheet with no one to ask."""

from os import PathLike
from pathlib import Path

from htcp_engine.files.orders.assignment import RECIPE_NEEDS
from htcp_engine.files.orders.reading import _refuse_faults, _table
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.shop.recipes import without

_NOT_OF_A_STEP = ("recipe", "grade", "step", "description", "part", "customer", "heat_no")


def read_recipes(path: str | PathLike[str], settings: Settings) -> tuple[Recipe, ...]:
    """A row for each step, under the recipe's name or its grade; in the order of a Step column, if there is one."""
    table = _table(Path(path), settings, RECIPE_NEEDS, None)
    faults = {index: {"": cause} for index, cause in table.body.misplaced.items()}
    recipes: dict[str, tuple[str, list[dict[str, Cell]]]] = {}
    for index, row in zip(table.body.orders, table.rows, strict=True):
        name = str(row.cells.get("grade") or row.cells.get("recipe", ""))
        steps = recipes.setdefault(name.casefold(), (name, []))[1]
        if causes := _step_faults(row, name, steps, settings):
            faults.setdefault(index, causes)
        steps.append(row.cells)
    _refuse_faults(path, table, dict(sorted(faults.items())))
    return tuple(
        Recipe(name, tuple(without(step, _NOT_OF_A_STEP) for step in sorted(steps, key=lambda s: s.get("step", 0))))
        for name, steps in recipes.values()
    )


def _step_faults(row: Row, name: str, steps: list[dict[str, Cell]], settings: Settings) -> dict[str, str]:
    causes = {column: unread.cause for column, unread in row.unread.items()}
    for column, cell in row.cells.items():
        if column in COLUMNS and (fault := COLUMNS[column].fault(cell, settings.units)):
            causes[column] = f"{COLUMNS[column].label} {fault}."
    if not name:
        causes["recipe"] = "The recipe's name is missing: write it in the row of every step."
    if "temperature_c" not in row.cells:
        causes.setdefault("temperature_c", "Temperature is missing.")
    if (cooling := row.cells.get("cooling")) and cooling not in settings.coolings:
        causes["cooling"] = f'Unknown cooling "{cooling}": use {", ".join(settings.coolings)}, or add it to a furnace.'
    if "step" in row.cells and any(step.get("step") == row.cells["step"] for step in steps):
        causes["step"] = f"{name} already has a step {row.cells['step']}."
    return causes
