"""The aims that a planner picks from, as weights, and the way from the first release's weights to them."""

import tomllib
from functools import cache
from typing import Literal, get_args

from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Cost, Settings
from htcp_engine.places import resource

Aim = Literal["balanced", "on_time", "fewest_charges"]
AIMS: tuple[Aim, ...] = get_args(Aim)

OLD_WEIGHTS = Cost(late_per_day=1, late_line=2, left_due=30, per_kwh=0.0003, split=0.1)  # the template of release 1


@cache
def weights_of(aim: Aim, *, horizon: bool = True) -> Cost:
    changes = tomllib.loads(resource("aims.toml").read_text(encoding="utf-8")).get(aim, {})
    weights = replace(shop_template().cost, **changes)
    return weights if horizon else without_lateness(weights)


def aim_of(weights: Cost, *, horizon: bool = True) -> Aim | None:
    """None for a shop's own weights. Whether a shop uses test bars is no part of its aim."""
    weights = replace(weights, test_lot=0)
    return next((aim for aim in AIMS if weights_of(aim, horizon=horizon) == weights), None)


def without_lateness(weights: Cost) -> Cost:
    """A line that waits counts as late from the horizon's end, so a plan with no horizon can't have these weights."""
    return replace(weights, late_per_day=0, late_line=0, left_due=0, late_per_tonne=0, late_per_tonne_day=0)


def is_offered_new_weights(project: Project) -> bool:
    return project.settings.cost == OLD_WEIGHTS and not project.keeps_old_weights


def with_new_weights(settings: Settings) -> Settings:
    """The template's weights, and its gap before a temper unless the shop has set its own."""
    template = shop_template()
    gap = settings.planning.temper_gap_max_h or template.planning.temper_gap_max_h
    cost = replace(template.cost, test_lot=settings.cost.test_lot)
    return replace(settings, cost=cost, planning=replace(settings.planning, temper_gap_max_h=gap))
