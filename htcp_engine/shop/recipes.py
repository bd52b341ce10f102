"""Turns a row that has a grade and no temperature into the steps of its recipe, and keeps them up to date."""

from collections.abc import Container, Iterable, Sequence

from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.columns import Cell, Cells
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.shop.remember import remember

Steps = Sequence[Cells]

# These describe the castings, so a change in one step is a change in all.
SHARED = (
    *("grade", "recipe", "quantity", "weight_kg", "section_mm", "volume_m3"),
    *("due", "days", "part", "description", "customer", "heat_no"),
)
# What the planner typed in these is meant for one step, and is not copied to a new one.
_OF_ONE_STEP = frozenset(
    {"treatment", "temperature_c", "temperature_min_c", "temperature_max_c", "cooling", "hold_h", "hold_max_h"}
)


def apply_recipes(project: Project) -> Project:
    """Gives the same project back when there is nothing to do. An order that has reached the floor keeps its steps."""
    book, rows = recipe_book(project.settings), project.rows
    started = started_ids(project)
    changed: dict[int, list[Row]] = {}
    renamed: dict[str, str] = {}
    last_steps: dict[str, str] = {}
    up_to_date = _up_to_date(project.settings.recipes)
    known = up_to_date.copy()
    up_to_date.clear()
    for positions in _orders(rows):
        before = [rows[position] for position in positions]
        if (key := tuple(map(id, before))) in known:
            up_to_date[key] = before
            continue
        steps, follows = _in_agreement(before), not any(row.id in started for row in before)
        if follows:
            steps = steps_of(steps, book)
        if steps == before:
            if follows:
                up_to_date[key] = before
            continue
        for index, position in enumerate(positions):
            changed[position] = steps[index:] if position == positions[-1] else steps[index : index + 1]
        renamed |= {row.id: steps[index].id if index < len(steps) else "" for index, row in enumerate(before)}
        last_steps[before[-1].id] = steps[-1].id
    if not changed:
        return project
    new_rows = [step for position, row in enumerate(rows) for step in changed.get(position, (row,))]
    charges = with_ids_renamed(project.charges, renamed)
    return replace(project, rows=tuple(after_last_steps(new_rows, last_steps)), charges=charges)


@remember
def _up_to_date(recipes: tuple[Recipe, ...]) -> dict[tuple[int, ...], list[Row]]:
    """The orders that last agreed with these recipes, by their rows' identities: one edit then costs one order."""
    return {}


def unknown_grades(project: Project) -> tuple[str, ...]:
    """Each name, once, that a row asks for and the recipe book lacks."""
    return missing_recipes(project.rows, project.settings)


def missing_recipes(rows: Iterable[Row], settings: Settings) -> tuple[str, ...]:
    book = recipe_book(settings)
    names: dict[str, str] = {}
    for row in rows:
        if lacks_temperature(row) and (name := _recipe_name(row)) and name.casefold() not in book:
            names.setdefault(name.casefold(), name)
    return tuple(names.values())


def examples_used(rows: Iterable[Row], settings: Settings) -> tuple[str, ...]:
    """The recipes that these rows follow and that nobody has checked against the shop's procedures."""
    used = {_recipe_name(row).casefold() for row in rows if row.from_recipe}
    return tuple(one.name for one in settings.recipes if one.example and one.name.strip().casefold() in used)


def cooling_overruled(rows: Iterable[Row], settings: Settings) -> str:
    """A row's own cooling wins in every step of its recipe, though a quench is seldom meant for the temper too."""
    book = recipe_book(settings)
    for row in rows:
        number, how_many = row.step
        if how_many > 1 and (own := row.cells.get("cooling")) in settings.coolings:
            step = book[_recipe_name(row).casefold()][number - 1]
            if step.get("cooling", own) != own:
                name = f"{row.id} ({step['treatment']})" if step.get("treatment") else row.id
                example = f"{name} gets {own}, where its recipe has {step['cooling']}"
                return f"A row's cooling counts for all of its steps: {example}."
    return ""


def recipe_book(settings: Settings) -> dict[str, Steps]:
    return {recipe.name.strip().casefold(): recipe.steps for recipe in settings.recipes}


def started_ids(project: Project) -> set[str]:
    """The lines that are in a released or running charge, or in history."""
    charges = [charge for charge in project.charges if charge.on_floor]
    charges += [record.charge for record in project.history]
    return {part.id for charge in charges for part in charge.pieces}


def steps_of(rows: list[Row], book: dict[str, Steps]) -> list[Row]:
    """The rows of one order as its recipe now has them. With no recipe, what an earlier one gave is taken away."""
    first = rows[0]
    if not _follows_recipe(first):
        return rows
    steps = book.get(_recipe_name(first).casefold(), ({},))
    order, how_many = first.order or first.id, len(steps)
    if how_many > 1 and not order:
        return rows  # its steps can't be named yet
    if first.step[1] == how_many:
        numbered = [(row.step[0], row) for row in rows]  # a step that the planner deleted stays deleted
    else:
        numbered = list(enumerate([*rows, *[_new_step(first)] * how_many][:how_many], 1))
    made: list[Row] = []
    for number, row in numbered:
        given: dict[str, Cell] = {
            name: cell for name, cell in steps[number - 1].items() if cell != "" and cell is not False
        }
        if how_many > 1:
            given["id"] = f"{order}/{number}"
        if made:
            given["after"] = made[-1].id
        made.append(_filled(row, given, order, (number, how_many)))
    return made


def after_last_steps(rows: list[Row], last_steps: dict[str, str]) -> list[Row]:
    """A line that comes after an order comes after the last of its steps."""

    def relinked(row: Row) -> Row:
        after = last_steps.get(str(row.cells["after"]))
        return replace(row, cells=row.cells | {"after": after}) if after else row

    return [relinked(row) if "after" in row.cells and "after" not in row.from_recipe else row for row in rows]


def with_ids_renamed(charges: Iterable[Charge], renamed: dict[str, str]) -> tuple[Charge, ...]:
    """A line that is renamed to nothing leaves its charges."""
    kept = []
    for charge in charges:
        pieces = tuple(Pieces(name, part.quantity) for part in charge.pieces if (name := renamed.get(part.id, part.id)))
        if pieces == charge.pieces:
            kept.append(charge)
        elif pieces:
            kept.append(replace(charge, pieces=pieces))
    return tuple(kept)


def without(cells: Cells, names: Container[str]) -> dict[str, Cell]:
    return {name: cell for name, cell in cells.items() if name not in names}


def lacks_temperature(row: Row) -> bool:
    return "temperature_c" not in row.cells and "temperature_c" not in row.unread


def _follows_recipe(row: Row) -> bool:
    return bool(row.from_recipe or row.order or lacks_temperature(row)) and not row.retreats


def _recipe_name(row: Row) -> str:
    own = "recipe" in row.cells and "recipe" not in row.from_recipe
    return str(row.cells["recipe"] if own else row.cells.get("grade", "")).strip()


def _orders(rows: Sequence[Row]) -> list[list[int]]:
    """The positions of the rows that follow a recipe, order by order, and in the sequence of their steps."""
    orders: list[dict[int, int]] = []
    by_name: dict[str, dict[int, int]] = {}
    for position, row in enumerate(rows):
        if _follows_recipe(row):
            steps = by_name.get(row.order) if row.order else None
            if steps is None or row.step[0] in steps:
                steps = by_name[row.order] = {}
                orders.append(steps)
            steps[row.step[0]] = position
    return [[steps[number] for number in sorted(steps)] for steps in orders]


def _in_agreement(rows: list[Row]) -> list[Row]:
    """Spreads an edit of a shared cell. Its mark is kept on the first step alone, so a mark on another is newer."""
    if len(rows) == 1 or not any(row.edited for row in rows):
        return rows
    for name in SHARED:
        source = next((row for row in reversed(rows) if name in row.edited), None)
        if source is None or any(name in row.unread for row in rows):
            continue
        cell = {name: source.cells[name]} if name in source.cells else {}
        rows = [
            replace(
                row,
                cells=without(row.cells, (name,)) | cell,
                edited=row.edited - {name} if index else row.edited | {name},
                from_recipe=row.from_recipe - {name},
            )
            for index, row in enumerate(rows)
        ]
    return rows


def _new_step(first: Row) -> Row:
    typed_over = first.edited & _OF_ONE_STEP if first.from_recipe else frozenset()
    left_out = first.from_recipe | typed_over | {"id", "after"}
    edited = first.edited - left_out - set(SHARED)
    return Row(without(first.cells, left_out), first.unread, edited, imported=first.imported)


def _filled(row: Row, given: dict[str, Cell], order: str, step: tuple[int, int]) -> Row:
    own = without(row.cells, row.from_recipe)
    if step[1] == 1 and order:
        own["id"] = order
    elif not row.order:
        own.pop("id", None)
    filled = frozenset(given.keys() - own.keys() - row.unread.keys())
    if own.keys() & {"due", "days"}:
        filled -= {"due", "days"}
    cells = own | {name: given[name] for name in given if name in filled}
    order = order if step[1] > 1 else ""
    if (cells, filled, order, step) == (row.cells, row.from_recipe, row.order, row.step):
        return row
    return replace(row, cells=cells, from_recipe=filled, edited=row.edited - filled, order=order, step=step)
