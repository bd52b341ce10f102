"""A grade that the recipe book lacks is often one that it has, under another name."""

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.model.settings import Settings
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.orders.recipes import recipe_book


def grades_within(name: str, settings: Settings) -> tuple[str, ...]:
    """The known grades among its words, such as WCB in "A216 WCB"."""
    book = recipe_book(settings)
    return tuple(dict.fromkeys(recipe.name for word in name.split() for recipe in book.of_grade(word)))


def with_other_name(project: Project, grade: str, other: str) -> Project:
    recipes = tuple(
        replace(one, other_names=(*one.other_names, other)) if one.name == grade else one
        for one in project.settings.recipes
    )
    return with_settings(project, replace(project.settings, recipes=recipes))
