"""What can be wrong with settings whose keys and types are right: values that contradict or need each other."""

import difflib
import re
from collections.abc import Iterator
from datetime import datetime, time
from itertools import pairwise
from typing import Literal

from htcp_engine.errors import InputError
from htcp_engine.model.clock import zone_names
from htcp_engine.model.columns import COLUMNS, YEARS
from htcp_engine.model.recipe_book import grade_key, recipe_key, shown_code, title_of
from htcp_engine.model.settings import (
    COOLINGS,
    Equipment,
    Furnace,
    Recipe,
    Settings,
    Tariff,
    grams,
)
from htcp_engine.model.treatment_codes import code_key
from htcp_engine.text.translation import tr
from htcp_engine.text.units import dated, sentences

Needed = Literal["horizon_days", "hearth_mm"]
_ALIKE = 0.65  # one slip in a word of three letters


class SettingsError(InputError):
    """`key` is the path of the wrong setting, such as `furnace[0].min_load_kg`; the message counts from 1.

    `table` and `index` are its beginning: furnace, and 0. `needs` names the setting whose absence is the fault.
    """

    def __init__(self, key: str, cause: str, needs: Needed | None = None) -> None:
        self.key, self.cause, self.needs = key, cause, needs
        self.table, _, index = key.partition(".")[0].removesuffix("]").partition("[")
        self.index = int(index) if index.isdecimal() else None
        place = re.sub(r"\[(\d+)\]", lambda match: f" {int(match[1]) + 1}", key).replace(".", ", ")
        super().__init__(f"{place}: {cause}" if place else cause)

    def at(self, index: int) -> "SettingsError":
        """The same fault, in another entry of its table."""
        return SettingsError(f"{self.table}[{index}]{self.key.partition(']')[2]}", self.cause, self.needs)


def refuse_faults(settings: Settings) -> None:
    """Raises SettingsError for the first."""
    for unmet in _unmet_needs(settings):
        raise unmet
    for key, cause in _contradictions(settings):
        raise SettingsError(key, cause)


def _unmet_needs(settings: Settings) -> Iterator[SettingsError]:
    if settings.planning.horizon_days is None:
        if settings.planning.light_charges == "when_due":
            yield SettingsError("planning.light_charges", tr('"when_due" needs horizon_days.'), "horizon_days")
        for name in ("late_per_day", "late_line", "left_due", "late_per_tonne", "late_per_tonne_day"):
            if getattr(settings.cost, name):
                yield SettingsError(f"cost.{name}", tr("it needs planning.horizon_days."), "horizon_days")
    for position, furnace in enumerate(settings.furnaces):
        for key, unset in (("clearance_mm", 0), ("tiers", 1), ("tier_max_kg", None)):
            if furnace.hearth_mm is None and getattr(furnace, key) != unset:
                cause = tr("it needs the size of the hearth, hearth_mm.")
                yield SettingsError(f"furnace[{position}].{key}", cause, "hearth_mm")


def _contradictions(settings: Settings) -> Iterator[tuple[str, str]]:
    planning = settings.planning
    if planning.time_zone is not None and planning.time_zone not in zone_names():
        yield "planning.time_zone", unknown_zone(planning.time_zone)
    yield from _moment_faults("planning.start", planning.start)
    yield from _used_twice("furnace[{}].name", [furnace.name for furnace in settings.furnaces])
    yield from _used_twice("changeover[{}].to", [f"{c.before} → {c.after}" for c in settings.changeovers])
    yield from _recipe_clashes(settings.recipes)
    for position, furnace in enumerate(settings.furnaces):
        faults = (*_furnace_faults(furnace), *_misspelt_coolings(furnace, settings), *_energy_faults(furnace, settings))
        yield from ((f"furnace[{position}].{key}", cause) for key, cause in faults)
    yield from _used_twice("equipment[{}].name", [one.name for one in settings.equipment])
    for position, one in enumerate(settings.equipment):
        yield from ((f"equipment[{position}].{key}", cause) for key, cause in _equipment_faults(one, settings))
    yield from _used_twice("tariff[{}].name", [tariff.name for tariff in settings.tariffs])
    for position, tariff in enumerate(settings.tariffs):
        yield from ((f"tariff[{position}].{key}", cause) for key, cause in _tariff_faults(tariff))
    for position, recipe in enumerate(settings.recipes):
        yield from ((f"recipe[{position}].{key}", cause) for key, cause in _recipe_faults(recipe, settings))


def unknown_zone(name: str) -> str:
    """The cause, with the zone that may have been meant."""
    known = {part.lower(): zone for zone in sorted(zone_names()) for part in (zone.rpartition("/")[2], zone)}
    alike = difflib.get_close_matches(name.lower().replace(" ", "_"), known, 1, 0.8)
    advice = (
        tr("Did you mean {name}?", name=known[alike[0]]) if alike else tr("Name it by a city, such as Europe/Berlin.")
    )
    return sentences(tr('there is no time zone called "{name}".', name=name), advice)


def _used_twice(key: str, names: list[str]) -> Iterator[tuple[str, str]]:
    first: dict[str, int] = {}
    for position, name in enumerate(names):
        if first.setdefault(name, position) != position:
            yield key.format(position), tr('"{name}" is there twice.', name=name)


def _moment_faults(key: str, moment: datetime | time | None) -> Iterator[tuple[str, str]]:
    if moment is not None and (moment.second or moment.microsecond):
        yield key, tr("it must be a whole minute.")
    if isinstance(moment, datetime) and moment.tzinfo:
        yield key, tr("it must be local time, with no time zone.")
    if isinstance(moment, datetime) and moment.year not in YEARS:
        yield key, tr("its year must be from {first} to {last}.", first=YEARS[0], last=YEARS[-1])


def _furnace_faults(furnace: Furnace) -> Iterator[tuple[str, str]]:
    if "|" in furnace.name or furnace.name != furnace.name.strip():
        yield "name", tr("it must not hold a |, nor begin or end with a space.")
    if furnace.room_grams("") <= 0:
        yield "tare_kg", tr("it leaves no capacity for castings.")
    if grams(furnace.min_load_kg) > furnace.room_grams(""):
        yield "min_load_kg", tr("it is more than the capacity less the tare.")
    for cooling in furnace.cooling_max_kg:
        if not furnace.offers(cooling):
            yield f"cooling_max_kg.{cooling}", tr("the furnace does not offer this cooling.")
        if furnace.room_grams(cooling) <= 0:
            yield f"cooling_max_kg.{cooling}", tr("the tare leaves no capacity for castings.")
    low, high = furnace.temperature_min_c, furnace.temperature_max_c
    if low is not None and high is not None and low > high:
        yield "temperature_min_c", tr("it is above the highest temperature.")
    for position, shift in enumerate(furnace.shifts or ()):
        yield from _moment_faults(f"shifts[{position}].from", shift.begin)
        yield from _moment_faults(f"shifts[{position}].to", shift.end)
    for position, stop in enumerate(furnace.downtime):
        yield from _moment_faults(f"downtime[{position}].from", stop.begin)
        yield from _moment_faults(f"downtime[{position}].to", stop.end)
        if stop.end is not None and not (stop.begin.tzinfo or stop.end.tzinfo) and stop.end < stop.begin:
            yield f"downtime[{position}].to", tr("it ends before it begins.")


def _energy_faults(furnace: Furnace, settings: Settings) -> Iterator[tuple[str, str]]:
    if furnace.tariff is not None and settings.tariff_of(furnace) is None:
        yield (
            "tariff",
            tr(
                '{furnace} names the tariff "{name}", but there is none of that name.',
                furnace=furnace.name,
                name=furnace.tariff,
            ),
        )


def _tariff_faults(tariff: Tariff) -> Iterator[tuple[str, str]]:
    for position, period in enumerate(tariff.periods):
        yield from _moment_faults(f"periods[{position}].from", period.begin)
        yield from _moment_faults(f"periods[{position}].to", period.end)
    for position, one in enumerate(tariff.prices):
        yield from _moment_faults(f"prices[{position}].from", one.begin)
        yield from _moment_faults(f"prices[{position}].to", one.end)
        if one.end <= one.begin:
            yield f"prices[{position}].to", tr("it must be later than the price begins.")
    for (_, earlier), (position, later) in pairwise(sorted(enumerate(tariff.prices), key=lambda one: one[1].begin)):
        if later.begin < earlier.end:
            cause = tr(
                'two dated prices of "{name}" overlap: one begins on {begin}, and another runs until {end}.',
                name=tariff.name,
                begin=dated(later.begin),
                end=dated(earlier.end),
            )
            yield f"prices[{position}].from", cause


def _equipment_faults(equipment: Equipment, settings: Settings) -> Iterator[tuple[str, str]]:
    """With a slip in a name, it would serve no charge and so hold none back."""
    names = [furnace.name for furnace in settings.furnaces]
    for name in equipment.furnaces:
        if name not in names:
            yield "furnaces", tr('there is no furnace called "{name}": use {names:list}.', name=name, names=names)
    for name in equipment.cooling or ():
        if name not in settings.coolings:
            yield (
                "cooling",
                tr(
                    'unknown cooling "{name}": use {coolings:list}, or add it to a furnace.',
                    name=name,
                    coolings=settings.coolings,
                ),
            )


def _misspelt_coolings(furnace: Furnace, settings: Settings) -> Iterator[tuple[str, str]]:
    """Any word can be a medium of the shop's own, so a slip would leave the oil tank with no limit, in silence."""
    for name in furnace.cooling or ():
        if name not in COOLINGS and (meant := name.strip().lower()) in COOLINGS:
            yield "cooling", tr('"{name}" must be written "{meant}".', name=name, meant=meant)
    listed = {*COOLINGS, *(name for one in settings.furnaces for name in one.cooling or ())}
    for name in furnace.cooling_max_kg.keys() - listed:
        for meant in difflib.get_close_matches(name.lower(), listed, 1, _ALIKE):
            yield (
                f"cooling_max_kg.{name}",
                tr("unknown cooling. Did you mean {meant}? If not, list it under cooling.", meant=meant),
            )


def _recipe_clashes(recipes: tuple[Recipe, ...]) -> Iterator[tuple[str, str]]:
    """Two recipes that one row could ask for."""
    keys: set[tuple[str, str]] = set()
    usual: dict[str, Recipe] = {}
    for_any: dict[str, Recipe] = {}
    for position, recipe in enumerate(recipes):
        place = f"recipe[{position}]"
        if (key := recipe_key(recipe.name, recipe.treatment_code)) in keys:
            column = "treatment_code" if recipe.treatment_code else "name"
            yield (
                f"{place}.{column}",
                tr('"{recipe}" is there twice. Give each a treatment code of its own.', recipe=title_of(recipe)),
            )
        keys.add(key)
        if recipe.usual and (first := usual.setdefault(grade_key(recipe.name), recipe)) is not recipe:
            yield f"{place}.usual", tr("{recipe} is the usual one already.", recipe=title_of(first))
        if recipe.any_grade and (first := for_any.setdefault(code_key(shown_code(recipe)), recipe)) is not recipe:
            yield (
                f"{place}.any_grade",
                tr("{recipe} serves any grade for {code} already.", recipe=title_of(first), code=shown_code(recipe)),
            )


def _recipe_faults(recipe: Recipe, settings: Settings) -> Iterator[tuple[str, str]]:
    if recipe.treatment_code and not code_key(recipe.treatment_code):
        yield "treatment_code", tr("it needs a letter or a digit.")
    if recipe.any_grade and not shown_code(recipe):
        yield "treatment_code", tr("a recipe that serves any grade needs one.")
    for position, step in enumerate(recipe.steps):
        for name, cell in step.items():
            key = f"steps[{position}].{name}"
            if name not in COLUMNS:
                yield key, tr("unknown key: a step takes the columns of an order line.")
            elif name in ("id", "after"):
                yield key, tr("a step can't set this: it comes from the order.")
            elif fault := COLUMNS[name].fault(cell, settings.units):
                yield key, tr("it {fault}.", fault=fault)
            elif name == "cooling" and cell not in settings.coolings:
                yield (
                    key,
                    tr(
                        'unknown cooling "{name}": use {coolings:list}, or add it to a furnace.',
                        name=cell,
                        coolings=settings.coolings,
                    ),
                )
        if "temperature_c" not in step:
            yield f"steps[{position}].temperature_c", tr("it is required.")
