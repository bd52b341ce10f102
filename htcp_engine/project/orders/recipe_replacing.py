"""Puts imported recipes into the recipe book, and finds what the recipes that they replace would lose."""

import dataclasses
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from htcp_engine.model.columns import COLUMNS, Cell, Cells
from htcp_engine.model.recipe_book import grade_key, recipe_key, shown_code
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Recipe
from htcp_engine.model.treatment_codes import code_key, spells, treatment_of

WHOLE = ""  # in place of a column: the whole of the old recipe
RecipePart = tuple[int, str]  # an imported recipe's position, and a column, an attribute of Recipe or WHOLE

_HOLDS = ("hold_h", "min_hold_h", "hold_h_per_25mm")
_OF_THE_RECIPE = ("treatment_code", "other_names", "usual", "any_grade")
_IN_ORDER = (
    *(("temperature_min_c", "temperature_c"), ("temperature_c", "temperature_max_c")),
    *(("hold_h", "hold_max_h"), ("min_hold_h", "hold_max_h"), ("gap_min_h", "gap_max_h")),
)


@dataclass(frozen=True)
class Replacement:
    new: Recipe
    old: Recipe | None
    pairs: dict[int, int]  # for a new step, the old one that does the same
    losses: dict[str, dict[int, Cell]]  # by column, then by new step: what only the old recipe gives, and can be kept
    attributes: dict[str, object]  # likewise, of the recipe itself
    rivals: tuple[Recipe, ...] = ()  # of its other names. An example goes, or its orders would still take it

    @property
    def dropped_steps(self) -> list[Cells]:
        steps = self.old.steps if self.old else ()
        return [step for at, step in enumerate(steps) if step and at not in self.pairs.values()]

    def changes(self) -> Iterator[tuple[int, str, Cell, Cell | None]]:
        """The new step, the column, and what it was and will be: all that differs and can't be kept."""
        for at, old_at in self.pairs.items():
            step = self.new.steps[at]
            for name, was in self.old.steps[old_at].items() if self.old else ():
                same = step.get(name) == was or (
                    name == "treatment" and treatment_of(step) == treatment_of({name: was}) != ""
                )
                if not same and not isinstance(was, Unread) and at not in self.losses.get(name, ()):
                    yield at, name, was, step.get(name)

    def keeping(self, kept: Container[str]) -> Recipe:
        steps = [dict(step) for step in self.new.steps]
        for name, cells in self.losses.items():
            for at, cell in cells.items() if name in kept else ():
                steps[at][name] = cell
        return replace(
            self.new, steps=tuple(steps), **{name: one for name, one in self.attributes.items() if name in kept}
        )


def replacements(book: Sequence[Recipe], imported: Sequence[Recipe]) -> list[Replacement]:
    """An old recipe gives way to the imported one that fits it best, and to no other."""
    olds: dict[int, Recipe] = {}
    by_name: dict[str, list[int]] = {}
    for place, old in enumerate(book):
        for name in _names(old):
            by_name.setdefault(name, []).append(place)
    fits = {
        (fit, at, place)
        for at, new in enumerate(imported)
        for name in _names(new)
        for place in by_name.get(name, ())
        if (fit := _fit(book[place], new)) is not None
    }
    taken = set()
    for _, at, place in sorted(fits):
        if at not in olds and place not in taken:
            olds[at] = book[place]
            taken.add(place)
    keys = {recipe_key(recipe.name, recipe.treatment_code) for recipe in imported}
    rivals: dict[int, dict[int, Recipe]] = {}
    for _, at, place in sorted(fits):
        if place not in taken:
            rivals.setdefault(at, {})[place] = book[place]
    found = (_replacement(new, olds.get(at), keys) for at, new in enumerate(imported))
    return [dataclasses.replace(one, rivals=tuple(rivals.get(at, {}).values())) for at, one in enumerate(found)]


def new_book(
    book: Sequence[Recipe], found: Sequence[Replacement], declined: Container[RecipePart] = ()
) -> tuple[Recipe, ...]:
    """All that can be kept is kept, unless it is declined. Declining the WHOLE leaves the imported recipe out."""
    recipes = list(book)
    places = {id(recipe): place for place, recipe in enumerate(book)}
    for at, one in enumerate(found):
        if (at, WHOLE) not in declined:
            place = places.get(id(one.old), len(recipes))
            recipes[place : place + 1] = [
                one.keeping([name for name in (*one.losses, *one.attributes) if (at, name) not in declined])
            ]
    taken = (one for at, one in enumerate(found) if (at, WHOLE) not in declined)
    gone = {id(rival) for one in taken for rival in one.rivals if rival.example or not any(rival.steps)}
    return tuple(recipe for recipe in recipes if id(recipe) not in gone)


def _names(recipe: Recipe) -> set[str]:
    names = {grade_key(name) for name in (recipe.name, *recipe.other_names)}
    return names | {f"any {code_key(shown_code(recipe))}"} if recipe.any_grade else names


def _fit(old: Recipe, new: Recipe) -> tuple[int, bool] | None:
    """The lower, the surer that they are one recipe."""
    renamed = grade_key(old.name) != grade_key(new.name)
    if code_key(old.treatment_code) == code_key(new.treatment_code):
        return 0, renamed
    if not (old.treatment_code and new.treatment_code) and spells(shown_code(old), new.steps):
        return 1, renamed
    # Left beside the shop's own, an example or an empty recipe would still take the orders that have no code.
    return (2, renamed) if not old.treatment_code and (old.example or not any(old.steps)) else None


def _replacement(new: Recipe, old: Recipe | None, keys: set[tuple[str, str]]) -> Replacement:
    if old is None:
        return Replacement(new, None, {}, {}, {})
    pairs = _pairs(old.steps, new.steps)
    losses: dict[str, dict[int, Cell]] = {}
    families = {step.get("family") for step in old.steps if not isinstance(step.get("family"), Unread)}
    for at, step in enumerate(new.steps):
        was = dict(old.steps[pairs[at]]) if at in pairs else {}
        if len(families) == 1 and (family := next(iter(families))):
            was["family"] = family  # it is the metal's, so a new step has it too
        for name, cell in was.items():
            if (
                name in COLUMNS
                and name not in step
                and not isinstance(cell, Unread)
                and _goes_with(name, cell, step, at)
            ):
                losses.setdefault(name, {})[at] = cell
    attributes = {name: getattr(old, name) for name in _OF_THE_RECIPE if getattr(old, name) and not getattr(new, name)}
    if recipe_key(new.name, old.treatment_code) in keys:
        attributes.pop("treatment_code", None)
    known = {grade_key(name) for name in (new.name, *new.other_names)}
    if lost := [name for name in (old.name, *old.other_names) if grade_key(name) not in known]:
        attributes["other_names"] = (*new.other_names, *lost)
    return Replacement(new, old, pairs, losses, attributes)


def _pairs(old: Sequence[Cells], new: Sequence[Cells]) -> dict[int, int]:
    def kind(step: Cells) -> str:
        return treatment_of(step) or code_key(str(step.get("treatment", "")))

    if len(old) == len(new) and not all(map(kind, (*old, *new))):
        return {at: at for at in range(len(new))}
    pairs: dict[int, int] = {}
    for at, step in enumerate(new):
        later = range(max(pairs.values(), default=-1) + 1, len(old))
        if (place := next((place for place in later if kind(old[place]) == kind(step)), None)) is not None:
            pairs[at] = place
    return pairs


def _goes_with(name: str, cell: Cell, step: Cells, at: int) -> bool:
    """An old hold would overrule the new one, and an old limit may shut out the new temperature."""
    if (name in _HOLDS and any(hold in step for hold in _HOLDS)) or (name.startswith("gap") and not at):
        return False
    both = {**step, name: cell}
    return all(float(both[low]) <= float(both[high]) for low, high in _IN_ORDER if low in both and high in both)
