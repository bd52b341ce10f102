"""Turns a row that has a grade and no temperature into the steps of its recipe, and keeps them up to date."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.blocks import BLOCK, changed_stretch, places_where
from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.columns import STEP_HOLDS, Cell, Cells, without
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import (
    RecipeBook,
    Wanted,
    agrees,
    contradicts,
    grade_key,
    own_text,
    title_of,
    wanted_by,
)
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.model.treatment_codes import code_key, spelt
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.state.book import positions_naming, rows_by_id
from htcp_engine.project.state.cache import cache_by_identity
from htcp_engine.rules import laying_out
from htcp_engine.text.translation import tr

# These describe the castings, so a change in one step is a change in all.
SHARED = (
    *("grade", "recipe", "treatment_code", "quantity", "weight_kg", "section_mm", "volume_m3"),
    *("length_mm", "width_mm", "height_mm", "per_basket", "floor_only"),
    *("due", "days", "part", "description", "customer", "customer_order", "heat_no", "test_bars"),
)
# What the planner typed in these is meant for one step, and is not copied to a new one.
_OF_ONE_STEP = frozenset(
    {"treatment", "temperature_c", "temperature_min_c", "temperature_max_c", "cooling", *STEP_HOLDS}
)


def apply_recipes(project: Project) -> Project:
    """Gives the same project back when there is nothing to do. An order that has reached the floor keeps its steps."""
    book, rows = recipe_book(project.settings), project.rows
    started = started_ids(project)
    changed: dict[int, list[Row]] = {}
    renamed: dict[str, str] = {}
    last_steps: dict[str, str] = {}
    memory = _memory(project.settings.recipes)
    last, unsettled = memory[0], set[str]()
    names = last.to_look_at(rows, started)
    on_floor = set(last.on_floor - names)
    for positions in _orders(rows, (at for at in positions_naming(rows, names) if _name(rows[at]) in names)):
        before = [rows[position] for position in positions]
        steps, follows = _in_agreement(before), not any(row.id in started for row in before)
        if follows:
            steps = steps_of(steps, book)
        if steps == before:
            on_floor.update(() if follows else map(_name, before))
            continue
        unsettled.update(map(_name, steps))
        for index, position in enumerate(positions):
            changed[position] = steps[index:] if position == positions[-1] else steps[index : index + 1]
        renamed |= {row.id: steps[index].id if index < len(steps) else "" for index, row in enumerate(before)}
        last_steps[before[-1].id] = steps[-1].id
    new_rows = list(rows)
    for position in sorted(changed, reverse=True):
        new_rows[position : position + 1] = changed[position]
    # In one step, since workers call it too.
    memory[0] = _Seen(tuple(new_rows) if changed else rows, frozenset(unsettled), started, frozenset(on_floor))
    if not changed:
        return _with_added_steps_in_agreement(project)
    charges = with_ids_renamed(project.charges, renamed)
    last_steps = {old: new for old, new in last_steps.items() if old != new}
    project = replace(
        project, rows=tuple(after_last_steps(new_rows, last_steps) if last_steps else new_rows), charges=charges
    )
    return _with_added_steps_in_agreement(project)


@places_where
def _added_steps(row: Row) -> bool:
    return bool(row.added_to) and "after" in row.cells


def _with_added_steps_in_agreement(project: Project) -> Project:
    """A step that was added to a route has its pieces, and its facts but for those that the planner typed."""
    linked = _added_steps(project.rows)
    if not linked:
        return project
    rows, by_id, moved = list(project.rows), dict(rows_by_id(project.rows)), False
    for position in linked:
        row = rows[position]
        if before := by_id.get(str(row.cells["after"])):
            typed = row.edited | ({"due", "days"} if row.edited & {"due", "days"} else set())
            names = set(SHARED) - typed - {"recipe", "treatment_code"} - row.unread.keys() - before.unread.keys()
            cells = without(row.cells, names) | {name: cell for name, cell in before.cells.items() if name in names}
            if cells != row.cells:
                rows[position] = by_id[row.id] = replace(row, cells=cells)
                moved = True
    return replace(project, rows=tuple(rows)) if moved else project


class _Seen(NamedTuple):
    """What the recipes last gave, so that one edit costs one order. Orders go by `_name`."""

    rows: tuple[Row, ...] = ()
    unsettled: frozenset[str] = frozenset()  # those that had to be changed
    started: Collection[str] = ()
    on_floor: frozenset[str] = frozenset()  # those that were left alone for having started

    def to_look_at(self, rows: tuple[Row, ...], started: Collection[str]) -> set[str]:
        """The orders in which a row has come or gone, and those that were not settled."""
        head, tail = changed_stretch(self.rows, rows)
        old, new = self.rows[head : len(self.rows) - tail], rows[head : len(rows) - tail]
        same = {*map(id, old)} & {*map(id, new)} if len(new) > BLOCK else ()
        names = {_name(row) for row in (*old, *new) if id(row) not in same}
        return names.union(self.unsettled, () if started == self.started else self.on_floor)


@cache_by_identity
def _memory(recipes: tuple[Recipe, ...]) -> list[_Seen]:
    return [_Seen()]


def _name(row: Row) -> str:
    return row.order or row.id


def wanted_recipes(rows: Iterable[Row], settings: Settings) -> tuple[Wanted, ...]:
    """Each grade and treatment code, once, that a row asks for and the recipe book lacks."""
    book = recipe_book(settings)
    lacking: dict[tuple[str, str], Wanted] = {}
    for row in rows:
        if (
            lacks_temperature(row)
            and _follows_recipe(row)
            and (wanted := wanted_by(row)).grade
            and not book.fitting(wanted)
        ):
            wanted = to_fill_in(row)
            lacking.setdefault((grade_key(wanted.grade), code_key(wanted.code)), wanted)
    return tuple(lacking.values())


def to_fill_in(row: Row) -> Wanted:
    """The recipe that a row without one needs. Its file's treatment will choose that as a code does."""
    wanted, treatment = wanted_by(row), own_text(row, "treatment")
    return (
        wanted if wanted.code or "treatment" in row.edited or not spelt(treatment) else wanted._replace(code=treatment)
    )


def missing_recipes(rows: Iterable[Row], settings: Settings) -> tuple[str, ...]:
    """The grades among those that have no recipe at all."""
    book = recipe_book(settings)
    grades = [wanted.grade for wanted in wanted_recipes(rows, settings) if not book.of_grade(wanted.grade)]
    return tuple(dict.fromkeys(grades))


def recipe_of(row: Row, settings: Settings) -> Recipe | None:
    return recipe_book(settings).find(wanted_by(row)) if row.from_recipe else None


def examples_used(rows: Iterable[Row], settings: Settings) -> tuple[str, ...]:
    """The recipes that these rows follow and that nobody has checked against the shop's procedures."""
    used = {id(recipe_of(row, settings)) for row in rows}
    return tuple(title_of(one) for one in recipe_book(settings).recipes if one.example and id(one) in used)


def cooling_overruled(rows: Iterable[Row], settings: Settings) -> str:
    """A row's own cooling wins in every step of its recipe, though a quench is seldom meant for the temper too."""
    for row in rows:
        number, how_many = row.step
        if how_many > 1 and (own := row.cells.get("cooling")) in settings.coolings:
            recipe = recipe_of(row, settings)
            step = recipe.steps[number - 1] if recipe and len(recipe.steps) == how_many else {}
            if step.get("cooling", own) != own:
                name = f"{row.id} ({treatment_name(str(step['treatment']))})" if step.get("treatment") else row.id
                return tr(
                    "A row's cooling counts for all of its steps: {line} gets {own}, where its recipe has {other}.",
                    line=name,
                    own=cooling_name(str(own)),
                    other=cooling_name(str(step["cooling"])),
                )
    return ""


def recipe_book(settings: Settings) -> RecipeBook:
    return _book(settings.recipes)


_book = cache_by_identity(RecipeBook)


def with_treatment_as_code(row: Row, book: RecipeBook) -> Row:
    """For a row that has yet to get its steps. A treatment from a file must choose the recipe, as a code does.

    Left in its own column it would only rename the steps of the usual recipe. One that the planner typed may do that.
    """
    treatment, wanted = own_text(row, "treatment"), wanted_by(row)
    if not treatment or row.from_recipe or not lacks_temperature(row):
        return row
    recipe, cells = book.find(wanted), without(row.cells, ("treatment",))
    if recipe and agrees(treatment, recipe) and all(s.get("treatment", treatment) == treatment for s in recipe.steps):
        return row
    if wanted.code:
        said_twice = recipe and agrees(treatment, recipe) and "treatment" not in row.edited
        return replace(row, cells=cells) if said_twice else row
    typed = "treatment" in row.edited
    if not book.find(Wanted(wanted.grade, treatment)) and (typed or not book.of_grade(wanted.grade)):
        return row
    edited = row.edited - {"treatment"} | {"treatment_code"} if typed else row.edited
    return replace(row, cells=cells | {"treatment_code": treatment}, edited=edited)


def started_ids(project: Project) -> set[str]:
    """The lines that are in a released or running charge, or in history."""
    charges = [charge for charge in project.charges if charge.on_floor]
    charges += [record.charge for record in project.history]
    return {part.id for charge in charges for part in charge.pieces}


def steps_of(rows: list[Row], book: RecipeBook) -> list[Row]:
    """The rows of one order as its recipe now has them. With no recipe, what an earlier one gave is taken away."""
    if not _follows_recipe(rows[0]):
        return rows
    first = with_treatment_as_code(rows[0], book)
    rows, recipe = [first, *rows[1:]], book.find(wanted_by(first))
    if recipe and not first.from_recipe and contradicts(first, recipe):
        recipe = None
    steps: Sequence[Cells] = book.steps_for(wanted_by(first).grade, recipe) if recipe else ({},)
    order, how_many = first.order or first.id, len(steps)
    if how_many > 1 and not order:
        return rows  # its steps can't be named yet
    if first.step[1] == how_many:
        numbered = [(row.step[0], row) for row in rows]  # a step that the planner deleted stays deleted
    else:
        resized = [*rows, *[_new_step(first)] * how_many][:how_many]
        numbered = list(enumerate(_with_hardness_last(resized, rows[-1]), 1))
    made: list[Row] = []
    for number, row in numbered:
        given: dict[str, Cell] = {
            name: cell for name, cell in steps[number - 1].items() if cell != "" and cell is not False
        }
        if recipe and recipe.treatment_code:
            given["treatment_code"] = recipe.treatment_code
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

    result = list(rows)
    for position in _with_own_link(tuple(rows)):
        result[position] = relinked(rows[position])
    return result


@places_where
def _with_own_link(row: Row) -> bool:
    return "after" in row.cells and "after" not in row.from_recipe


def with_ids_renamed(charges: Iterable[Charge], renamed: Mapping[str, str]) -> tuple[Charge, ...]:
    """A line that is renamed to nothing leaves its charges."""
    kept = []
    for charge in charges:
        pieces = tuple(Pieces(name, part.quantity) for part in charge.pieces if (name := renamed.get(part.id, part.id)))
        if pieces == charge.pieces:
            kept.append(charge)
        elif pieces:
            kept.append(replace(charge, pieces=pieces, layout=laying_out.renamed(charge.layout, renamed)))
    return tuple(kept)


def lacks_temperature(row: Row) -> bool:
    return "temperature_c" not in row.cells and "temperature_c" not in row.unread


def _follows_recipe(row: Row) -> bool:
    return bool(row.from_recipe or row.order or lacks_temperature(row)) and not (row.retreats or row.added_to)


def _orders(rows: Sequence[Row], among: Iterable[int]) -> list[list[int]]:
    """The positions of the rows that follow a recipe, order by order, and in the sequence of their steps."""
    orders: list[dict[int, int]] = []
    by_name: dict[str, dict[int, int]] = {}
    for position in among:
        if _follows_recipe(row := rows[position]):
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


def _with_hardness_last(steps: list[Row], was_last: Row) -> list[Row]:
    """An order's own hardness limits are those of the finished casting, however many steps it now has."""
    if "hardness" not in was_last.cells or "hardness" in was_last.from_recipe:
        return steps
    name, limits = frozenset({"hardness"}), was_last.cells["hardness"]
    *earlier, last = (
        replace(row, cells=without(row.cells, name), edited=row.edited - name) if row is was_last else row
        for row in steps
    )
    edited, from_recipe = last.edited | (was_last.edited & name), last.from_recipe - name
    return [*earlier, replace(last, cells=last.cells | {"hardness": limits}, edited=edited, from_recipe=from_recipe)]


def _new_step(first: Row) -> Row:
    typed_over = first.edited & _OF_ONE_STEP if first.from_recipe else frozenset()
    left_out = first.from_recipe | typed_over | {"id", "after", "hardness"}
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
