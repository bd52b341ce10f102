"""Before the first plan: the recipes that the orders need, and the orders that the furnaces can't take."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from htcp_engine.explain.obstacles import obstacle
from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import Wanted, recipe_key, wanted_by
from htcp_engine.model.settings import Recipe
from htcp_engine.model.words import Word
from htcp_engine.project.orders.recipes import lacks_temperature, recipe_of, to_fill_in
from htcp_engine.project.state.book import order_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.obstacles import Suitability
from htcp_engine.rules.spec import EPS, Spec
from htcp_engine.text.message import Message, message, plural


class Need(NamedTuple):
    wanted: Wanted
    orders: int
    recipe: Recipe | None


def recipes_needed(project: Project) -> list[Need]:
    """Those that are lacking come first, and then the examples."""
    orders: Counter[Wanted] = Counter()
    recipes: dict[Wanted, Recipe | None] = {}
    spellings: dict[tuple[str, str], Wanted] = {}
    for row in project.rows:
        if row.step[0] == 1 and (row.from_recipe or lacks_temperature(row)) and (wanted := wanted_by(row)).grade:
            wanted = wanted if row.from_recipe else to_fill_in(row)
            wanted = spellings.setdefault(recipe_key(*wanted), wanted)
            orders[wanted] += 1
            recipes[wanted] = recipe_of(row, project.settings)
    needs = (Need(wanted, orders[wanted], recipe) for wanted, recipe in recipes.items())
    return sorted(needs, key=lambda need: (need.recipe is not None, not (need.recipe and need.recipe.example)))


def misfits(state: ProjectState) -> Iterator[Message]:
    """A warning for each cause that keeps orders out of every furnace."""
    evaluator, suitability = state.evaluator, Suitability(state.evaluator)
    causes: dict[tuple[str, str], tuple[Message, dict[str, None]]] = {}
    for spec in evaluator.specs.values():
        if not spec.line.on_hold and not suitability.furnaces(spec) and (cause := _cause(evaluator, spec)):
            _, orders = causes.setdefault((cause.id, spec.line.cooling), (cause, {}))
            orders[order_of(state.project.rows, spec.line.id)] = None
    for cause, orders in causes.values():
        said = plural(
            "misfit.orders",
            "{first} can't be planned.",
            "{count:,} orders can't be planned, such as {first}.",
            len(orders),
            first=next(iter(orders)),
        )
        yield said.then(cause)


def size_unchecked(state: ProjectState) -> Message | None:
    """Where the orders give sizes, and a furnace is planned by weight alone."""
    settings = state.project.settings
    names = tuple(furnace.name for furnace in settings.furnaces if not furnace.hearth_mm)
    longest = max((max(one.length_mm or 0, one.width_mm or 0) for one in state.problem.lines), default=0)
    if not (names and longest):
        return None
    return message(
        "misfit.no_size",
        "Your longest casting measures {longest:length}. With no size for {names:some}, a charge may not fit.",
        longest=longest,
        names=names,
        units=settings.units,
    )


def _cause(evaluator: Evaluator, spec: Spec) -> Message | None:
    settings, cooling = evaluator.settings, spec.line.cooling
    limits = [one.temperature_max_c or math.inf for one in settings.furnaces if one.offers(cooling)]
    if limits and max(limits) + EPS < spec.low:
        return message(
            "misfit.too_hot",
            "It needs {needed:temperature}, and the hottest furnace with {cooling} cooling reaches {most:temperature}.",
            needed=spec.line.temperature_c,
            cooling=Word("cooling", cooling),
            most=max(limits),
            units=settings.units,
        )
    return obstacle(evaluator, spec)
