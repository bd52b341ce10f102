"""Puts a finding into the project, when the planner says so."""

from msgspec.structs import replace

from htcp_engine.model.columns import Cells
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import Wanted, grade_key, title_of
from htcp_engine.model.row import Row
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.project.learning.defects import RecipeFinding
from htcp_engine.project.learning.first_time import recipe_name
from htcp_engine.project.learning.times import TimeFinding
from htcp_engine.project.orders.amend import with_rows, with_settings
from htcp_engine.project.orders.recipes import recipe_book, recipe_of
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.revisions import carry_over

_FACTOR = "mismatch_factor"


def with_time(project: Project, finding: TimeFinding) -> Project:
    furnaces = tuple(
        replace(one, **{finding.key: finding.proposed}) if one.name == finding.furnace else one
        for one in project.settings.furnaces
    )
    return with_settings(project, replace(project.settings, furnaces=furnaces))


def with_factor(project: Project, finding: RecipeFinding) -> Project:
    """In the recipe and in its open lines, also those of begun orders, which no longer follow their recipe."""
    factor, settings, reached = finding.mismatch_factor or 1, project.settings, set(open_lines(project, finding))
    recipe = recipe_for(finding, settings)

    def changed(row: Row) -> Row:
        if recipe and recipe_of(row, settings) is recipe:
            return replace(row, cells=row.cells | {_FACTOR: factor}, from_recipe=row.from_recipe | {_FACTOR})
        return row.with_cell(_FACTOR, factor)

    rows = [changed(row) if row.id in reached else row for row in project.rows]
    if recipe:
        steps = tuple(step | {_FACTOR: factor} if _is_meant(step, finding) else step for step in recipe.steps)
        recipes = tuple(replace(one, steps=steps) if one is recipe else one for one in settings.recipes)
        project = with_settings(project, replace(settings, recipes=recipes))
    return with_rows(project, rows)


def is_adopted(finding: RecipeFinding, project: Project) -> bool:
    recipe, rows = recipe_for(finding, project.settings), rows_by_id(project.rows)
    places = [rows[name].cells for name in open_lines(project, finding)]
    places += (step for step in (recipe.steps if recipe else ()) if _is_meant(step, finding))
    return bool(places) and all(cells.get(_FACTOR) == finding.mismatch_factor for cells in places)


def recipe_for(finding: RecipeFinding, settings: Settings) -> Recipe | None:
    """The one in the book that has the finding's step."""
    titled = (one for one in settings.recipes if grade_key(title_of(one)) == grade_key(finding.recipe))
    recipe = next(titled, None) or recipe_book(settings).find(Wanted(finding.recipe))
    return recipe if recipe and any(_is_meant(step, finding) for step in recipe.steps) else None


def open_lines(project: Project, finding: RecipeFinding) -> list[str]:
    """Those with pieces still to treat. One with another factor of its own, from its file or typed, keeps that."""
    recipe, left = recipe_for(finding, project.settings), tallies(project)
    names = {grade_key(finding.recipe), grade_key(title_of(recipe) if recipe else finding.recipe)} - {""}
    return [
        row.id
        for row in project.rows
        if row.id in left
        and left[row.id].left
        and _is_meant(row.cells, finding)
        and (row.entry(_FACTOR) in (None, finding.mismatch_factor) or _FACTOR in row.from_recipe)
        and grade_key(recipe_name(row, project.settings)) in names
    ]


def sheets_revised(before: Project, after: Project) -> list[int]:
    """The numbers of the released charges whose sheets would get a new revision."""
    revisions, revised = {one.number: one.revision for one in before.charges}, carry_over(after, before).charges
    return [one.number for one in revised if one.number is not None and one.revision != revisions[one.number]]


def _is_meant(step: Cells, finding: RecipeFinding) -> bool:
    """Results that name no treatment are of all the recipe's steps."""
    treatment = str(step.get("treatment", ""))
    return not (finding.treatment and treatment) or treatment.casefold() == finding.treatment.casefold()
