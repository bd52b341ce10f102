"""Each finding as the dialog lists it: its figures, its evidence, and what adopting it would change."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from htcp_engine.model.project import Project
from htcp_engine.model.recipe_book import title_of
from htcp_engine.project.learning import wording
from htcp_engine.project.learning.adopting import is_adopted, open_lines, recipe_for, with_factor, with_time
from htcp_engine.project.learning.defects import Defects, RecipeFinding
from htcp_engine.project.learning.times import TimeFinding, times
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import number, sentences
from htcp_gui.learning.plots import plot_furnaces, plot_recipe, plot_time


class Offer(NamedTuple):
    button: str  # names the step of undo too
    change: Callable[[Project], Project]


class Entry(NamedTuple):
    cells: tuple[str, ...]
    evidence: str
    draw: Callable[[Any], None] | None
    advice: str = ""
    offer: Offer | None = None


def recipe_entries(found: Defects, project: Project) -> list[Entry]:
    """The sensitive ones first."""
    units = project.settings.units
    return [
        Entry(
            (wording.recipe_title(one), *wording.rate_cells(one.rate), wording.recipe_verdict(one)),
            wording.recipe_evidence(one, units),
            partial(plot_recipe, finding=one, units=units) if one.bands else None,
            *_factor_offer(one, project),
        )
        for one in sorted(found.recipes, key=lambda one: one.mismatch_factor is None)
    ]


def furnace_entries(found: Defects) -> list[Entry]:
    caution = tr(
        "Where two intervals overlap widely, chance may explain the difference. A furnace that is given the harder "
        "grades fails more pieces through no fault of its own: look at its recipes and its last survey first."
    )
    draw = partial(plot_furnaces, furnaces=found.furnaces)
    return [Entry((name, *wording.rate_cells(rate)), caution, draw) for name, rate in found.furnaces.items()]


def time_entries(project: Project) -> list[Entry]:
    units = project.settings.units
    return [
        Entry(
            wording.time_cells(one, units),
            wording.time_evidence(one, units),
            partial(plot_time, finding=one, units=units) if one.points else None,
            *_time_offer(one, project),
        )
        for one in times(project)
    ]


def _factor_offer(finding: RecipeFinding, project: Project) -> tuple[str, Offer | None]:
    if finding.mismatch_factor is None:
        return "", None
    factor, recipe = number(finding.mismatch_factor, 3), recipe_for(finding, project.settings)
    if is_adopted(finding, project):
        return tr("The factor {factor} is in use. Plan again for the plan to follow it.", factor=factor), None
    lines = len(open_lines(project, finding))
    if recipe:
        where = trn(
            "It goes into the recipe {name} and {count:,} open line.",
            "It goes into the recipe {name} and {count:,} open lines.",
            lines,
            name=title_of(recipe),
        )
    elif lines:
        where = trn(
            "The recipe book has no such recipe, so it goes into {count:,} open line only.",
            "The recipe book has no such recipe, so it goes into {count:,} open lines only.",
            lines,
        )
    else:
        return tr("This project has no such recipe, and no open line that could take the factor."), None
    effect = tr(
        "With a mismatch factor of {factor}, planning keeps these castings nearer their own temperature. Their "
        "permitted range stays as it is.",
        factor=factor,
    )
    offer = Offer(tr("Adopt the factor {factor}", factor=factor), partial(with_factor, finding=finding))
    return sentences(effect, where), offer


def _time_offer(finding: TimeFinding, project: Project) -> tuple[str, Offer | None]:
    if finding.proposed is None:
        return "", None
    figure = wording.time_figure(finding, finding.proposed, project.settings.units)
    if finding.key == "heating_c_per_h":
        advice = tr("It becomes the furnace's heating rate, and the plan's charges are timed again.")
    else:
        advice = tr("It becomes the furnace's handling time, and the plan's charges are timed again.")
    return advice, Offer(tr("Adopt {figure}", figure=figure), partial(with_time, finding=finding))
