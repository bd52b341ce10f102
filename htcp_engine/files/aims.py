"""The aims that a planner picks from, as weights, and the way from the first release's weights to them."""

import tomllib
from datetime import datetime, timedelta
from functools import cache
from statistics import fmean
from typing import Literal, get_args

from msgspec.structs import replace

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Cost, Settings
from htcp_engine.places import resource
from htcp_engine.rules.prices import Prices

Aim = Literal["balanced", "on_time", "fewest_charges"]
AIMS: tuple[Aim, ...] = get_args(Aim)

OLD_WEIGHTS = Cost(late_per_day=1, late_line=2, left_due=30, per_kwh=0.0003, split=0.1)  # the template of release 1
_ANY_DAY = datetime(2001, 1, 1)


@cache
def weights_of(aim: Aim, *, horizon: bool = True) -> Cost:
    changes = tomllib.loads(resource("aims.toml").read_text(encoding="utf-8")).get(aim, {})
    weights = replace(shop_template().cost, **changes)
    return weights if horizon else without_lateness(weights)


def aim_of(weights: Cost, *, horizon: bool = True) -> Aim | None:
    """None for a shop's own weights. Test bars, and whether energy counts in money, are no part of an aim."""
    per_kwh = shop_template().cost.per_kwh if weights.per_money else weights.per_kwh
    weights = replace(weights, test_lot=0, per_money=0, per_kwh=per_kwh)
    return next((aim for aim in AIMS if weights_of(aim, horizon=horizon) == weights), None)


def without_lateness(weights: Cost) -> Cost:
    """A line that waits counts as late from the horizon's end, so a plan with no horizon can't have these weights."""
    return replace(weights, late_per_day=0, late_line=0, left_due=0, late_per_tonne=0, late_per_tonne_day=0)


def with_money(weights: Cost, settings: Settings) -> Cost:
    """The weight of a kWh, moved to the bill. At the usual price energy counts as much as before, in any currency.

    Where some furnace has no tariff, half stays with the kWh, or its energy would be free.
    """
    if not (price := _usual_price(settings)):
        return weights
    moved = 1 if all(furnace.tariff or not furnace.power_kw for furnace in settings.furnaces) else 0.5
    per_money = float(f"{weights.per_kwh * moved / price:.4g}")
    return replace(weights, per_kwh=weights.per_kwh * (1 - moved), per_money=per_money)


def without_money(weights: Cost, settings: Settings) -> Cost:
    """The way back."""
    if not weights.per_money:
        return weights
    per_kwh = float(f"{weights.per_kwh + weights.per_money * _usual_price(settings):.2g}")
    return replace(weights, per_kwh=per_kwh, per_money=0)


def _usual_price(settings: Settings) -> float:
    """The mean over the furnaces and the week. Dated prices come and go, so they count only where there is no other."""
    means = []
    for tariff in filter(None, map(settings.tariff_of, settings.furnaces)):
        week = Prices(replace(tariff, prices=()), None).steps(_ANY_DAY, _ANY_DAY + timedelta(days=7))
        usual = fmean([abs(price) for _, _, price in week], [end - begin for begin, end, _ in week])
        means.append(usual or fmean([abs(one.price + tariff.surcharge) for one in tariff.prices] or [0]))
    return fmean(means or [0])


def is_offered_new_weights(project: Project) -> bool:
    return project.settings.cost == OLD_WEIGHTS and not project.keeps_old_weights


def with_new_weights(settings: Settings) -> Settings:
    """The template's weights, and its gap before a temper unless the shop has set its own."""
    template = shop_template()
    gap = settings.planning.temper_gap_max_h or template.planning.temper_gap_max_h
    cost = replace(template.cost, test_lot=settings.cost.test_lot)
    return replace(settings, cost=cost, planning=replace(settings.planning, temper_gap_max_h=gap))
