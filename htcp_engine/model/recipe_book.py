"""Which recipe a grade and a treatment code stand for, or why there is none."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from htcp_engine.model.columns import ALLOY_LIMITS, Cell, Cells
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe
from htcp_engine.model.treatment_codes import code_key, code_of, cools_as, spells, spelt
from htcp_engine.text.translation import tr
from htcp_engine.text.units import sentences, some_of

_MOST_LISTED = 8


class Wanted(NamedTuple):
    """What a row asks the recipe book for."""

    grade: str
    code: str = ""

    def __str__(self) -> str:
        return f"{self.grade} ({self.code})" if self.grade and self.code else self.grade or self.code


def grade_key(name: str) -> str:
    """CF8M, cf 8m and CF-8M are one grade."""
    return re.sub(r"[\s_-]+", "", name.casefold())


def recipe_key(name: str, code: str) -> tuple[str, str]:
    """No two recipes of a book have the same."""
    return name.strip().casefold(), code_key(code)


def title_of(recipe: Recipe) -> str:
    said_twice = recipe.name == recipe.treatment_code
    return recipe.name if said_twice else str(Wanted(recipe.name, recipe.treatment_code))


def shown_code(recipe: Recipe) -> str:
    """A code that would choose it among the recipes of its grade."""
    named = " + ".join(str(step["treatment"]) for step in recipe.steps if "treatment" in step)
    return recipe.treatment_code or code_of(recipe.steps) or named


def named_for_its_steps(recipe: Recipe) -> bool:
    """As a recipe called SR is. Such a name is no grade, so the recipe is likely meant for any."""
    return spells(recipe.name, recipe.steps)


def own_text(row: Row, column: str) -> str:
    return "" if column in row.from_recipe else str(row.cells.get(column, "")).strip()


def wanted_by(row: Row) -> Wanted:
    code = own_text(row, "treatment_code")
    return Wanted(own_text(row, "recipe") or str(row.cells.get("grade", "")).strip(), code if code_key(code) else "")


def agrees(treatment: str, recipe: Recipe) -> bool:
    """Whether a row's treatment says what the recipe does. Steps that name no treatment contradict none."""
    nameless = not recipe.treatment_code and not any(step.get("treatment") for step in recipe.steps)
    return nameless or _closeness(treatment, recipe) > 0 or spells(treatment, recipe.steps)


def contradicts(row: Row, recipe: Recipe) -> bool:
    """Whether a file gave the row a treatment that is not the recipe's. What the planner types wins over it."""
    treatment = own_text(row, "treatment")
    return bool(treatment) and "treatment" not in row.edited and not agrees(treatment, recipe)


def for_alloy(step: Cells, usual: Sequence[Cells]) -> dict[str, Cell]:
    """The step for castings that otherwise go through the `usual` ones: in their family, and within their limits."""
    cells = dict(step)
    if families := [one["family"] for one in usual if one.get("family")]:
        cells["family"] = families[-1]
    for limit in ALLOY_LIMITS:
        if figures := [one[limit] for one in (step, *usual) if limit in one]:
            cells[limit] = min(figures, key=float)
    return cells


class RecipeBook:
    def __init__(self, recipes: Sequence[Recipe]) -> None:
        self.recipes = recipes
        self._any_grade = [recipe for recipe in recipes if recipe.any_grade]
        self._by_grade: dict[str, list[Recipe]] = {}
        self._fitting: dict[Wanted, list[Recipe]] = {}
        # Another name is the grade's, so it holds for each recipe of that grade.
        names: dict[str, set[str]] = {}
        for recipe in recipes:
            names.setdefault(grade_key(recipe.name), set()).update(map(grade_key, (recipe.name, *recipe.other_names)))
        for recipe in recipes:
            for name in names[grade_key(recipe.name)] - {""}:
                self._by_grade.setdefault(name, []).append(recipe)

    def of_grade(self, grade: str) -> list[Recipe]:
        return self._by_grade.get(grade_key(grade), [])

    def serving(self, grade: str) -> list[Recipe]:
        """The grade's own recipes, then those for any grade."""
        own = self.of_grade(grade)
        return own + [recipe for recipe in self._any_grade if recipe not in own]

    def find(self, wanted: Wanted) -> Recipe | None:
        fitting = self.fitting(wanted)
        return fitting[0] if len(fitting) == 1 else None

    def fitting(self, wanted: Wanted) -> list[Recipe]:
        """The recipes that fit it best. Several mean that the row does not say enough."""
        if wanted not in self._fitting:
            found = self.of_grade(wanted.grade)
            if wanted.code:
                found = _closest(wanted.code, found) or _closest(wanted.code, self._any_grade)
            else:
                found = [recipe for recipe in found if recipe.usual] or found
            name = wanted.grade.casefold()
            exact = [recipe for recipe in found if recipe.name.strip().casefold() == name]
            # Spelling only tells apart recipes of one code: it never chooses a treatment.
            one_code = len({code_key(recipe.treatment_code) for recipe in found}) == 1
            self._fitting[wanted] = exact if exact and one_code else found
        return self._fitting[wanted]

    def steps_for(self, grade: str, recipe: Recipe) -> Sequence[Cells]:
        """A recipe for any grade knows nothing of this alloy: its family and slowest rates are the grade's own."""
        own = self.of_grade(grade)
        if not recipe.any_grade or recipe in own:
            return recipe.steps
        return [for_alloy(step, [one for other in own for one in other.steps]) for step in recipe.steps]

    def why_none(self, wanted: Wanted) -> str:
        """For a grade that the book knows, or a code with no grade. Else empty."""
        grade, code = wanted
        if len(fitting := self.fitting(wanted)) > 1:
            titles = some_of([title_of(recipe) for recipe in fitting], _MOST_LISTED)
            remedy = (
                tr("Give it the code of one.") if code else tr("Give it a treatment code, or mark one recipe as usual.")
            )
            return sentences(tr("Several recipes fit {wanted}: {titles}.", wanted=str(wanted), titles=titles), remedy)
        if fitting or not code or (grade and not self.of_grade(grade)):
            return ""
        if not grade:
            return tr('The treatment "{code}" needs a grade, or a recipe that serves any grade.', code=code)
        codes = some_of(
            list(dict.fromkeys(shown_code(one) or tr("no code") for one in self.serving(grade))), _MOST_LISTED
        )
        said = tr(
            '{grade} has no recipe for the treatment "{code}", only for {codes}.', grade=grade, code=code, codes=codes
        )
        if meant := next((one for one in _closest(code, self.recipes) if named_for_its_steps(one)), None):
            return sentences(said, tr("If the recipe {name} is meant, let it serve any grade.", name=meant.name))
        return said


def _closest(code: str, recipes: Sequence[Recipe]) -> list[Recipe]:
    marks = [_closeness(code, recipe) for recipe in recipes]
    return [recipe for recipe, mark in zip(recipes, marks, strict=True) if mark and mark == max(marks)]


def _closeness(code: str, recipe: Recipe) -> int:
    """2 for the very code or procedure number of the recipe, 1 for other words that say the same, else 0."""
    own = (recipe.treatment_code, *(str(step.get("procedure", "")) for step in recipe.steps))
    if code_key(code) in {code_key(one) for one in own} - {""}:
        return 2
    if not recipe.treatment_code:
        return int(spells(code, recipe.steps))
    asked, stated = spelt(code), spelt(recipe.treatment_code)
    if not stated:  # a number of the shop's own says nothing of the steps
        return int(spells(code, recipe.steps))
    return int([one.treatment for one in asked] == [one.treatment for one in stated] and cools_as(asked, recipe.steps))
