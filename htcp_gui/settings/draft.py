"""The settings while they are being edited: the tables of the TOML file, which may hold text that can't be read."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any

import msgspec
from msgspec.structs import asdict, replace

from htcp_engine.files.aims import Aim, aim_of, weights_of, with_money, without_lateness, without_money
from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import settings_from_table, settings_to_table
from htcp_engine.model.line import split_names
from htcp_engine.model.recipe_book import RecipeBook, Wanted, recipe_key
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Changeover, Cost, Furnace, Recipe, Settings, Shop
from htcp_engine.model.treatment_codes import spelt
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.core.notation import Notation

TomlTable = dict[str, Any]

_PAIRS = (  # the lower, the higher, and which of them to point at
    ("temperature_min_c", "temperature_c", "temperature_min_c", tr_noop("it is above the temperature.")),
    ("temperature_c", "temperature_max_c", "temperature_max_c", tr_noop("it is below the temperature.")),
    ("hold_h", "hold_max_h", "hold_max_h", tr_noop("it is shorter than the hold.")),
    ("gap_min_h", "gap_max_h", "gap_max_h", tr_noop("it is shorter than the minimum gap.")),
)


class SettingsDraft:
    """A value is written only when its field is typed in, so showing it in other units never rounds it."""

    def __init__(self, settings: Settings) -> None:
        self._original = settings
        self.table: TomlTable = {}
        self._begun: list[tuple[TomlTable, list[TomlTable]]] = []  # each with the steps that it began with
        self._assumed: list[tuple[TomlTable, TomlTable]] = []  # furnaces and tanks, each with its assumed values
        self.chosen = {"furnace": 0, "recipe": 0, "equipment": 0, "tariff": 0}  # what each list has open
        self.chosen["tariff"] = next((place for place, one in enumerate(settings.tariffs) if one.prices), 0)
        self.load(settings)

    def load(self, settings: Settings, keep_recipes: bool = False) -> None:
        recipes = self.table["recipe"] if keep_recipes else []
        self.table = {"cost": {}, "iga": {}, "shop": {}, "changeover": [], "tariff": [], "recipe": recipes}
        self.table |= _editable(settings_to_table(settings))
        # Equipment holds the furnaces' own tables, and so follows them as they are renamed or removed.
        by_name = {furnace["name"]: furnace for furnace in self.table["furnace"]}
        for one in self.table.setdefault("equipment", []):
            one["furnaces"] = [by_name[name] for name in one["furnaces"] if name in by_name]
        known = {furnace.name for furnace in self._original.furnaces}
        self._old_names = [(furnace, furnace["name"]) for furnace in self.table["furnace"] if furnace["name"] in known]
        self.own_weights: TomlTable | None = None  # kept while an aim is tried, to come back to
        self._had_horizon = self.has_horizon
        plain = without_money(settings.cost, settings)
        self._per_kwh = plain.per_kwh  # the weight of energy while none of it is on the bill
        follows = settings.cost.per_money and self.aim and with_money(plain, settings) == settings.cost
        self._derived = self._energy_weights if follows else None  # as they were last worked out from the tariffs

    @property
    def _energy_weights(self) -> TomlTable:
        return {name: self.table["cost"].get(name, getattr(Cost(), name)) for name in ("per_kwh", "per_money")}

    @property
    def cares_for_money(self) -> bool:
        return self._derived == self._energy_weights or bool(self._energy_weights["per_money"])

    def care_for_money(self, cares: bool) -> None:
        """The weights then follow the tariffs, until they are typed in."""
        if not self.cares_for_money and (weights := self._weights):
            self._per_kwh = weights.per_kwh
        self.table["cost"] |= {"per_kwh": self._per_kwh, "per_money": 0}
        self._derived = self._energy_weights if cares else None

    def follow_tariffs(self) -> None:
        """For a page that shows the weights. While something is wrong, they stay as they are."""
        if self._derived:
            with suppress(SettingsError):
                self.finish()

    def _with_money(self, settings: Settings) -> Settings:
        if self._derived != self._energy_weights:
            return settings
        per_kwh = self._per_kwh or (weights_of("balanced").per_kwh if settings.has_tariff else 0)
        cost = with_money(replace(settings.cost, per_kwh=per_kwh, per_money=0), settings)
        self._derived = {"per_kwh": cost.per_kwh, "per_money": cost.per_money}
        self.table["cost"] |= self._derived
        return replace(settings, cost=cost)

    @property
    def has_horizon(self) -> bool:
        return "horizon_days" in self.table["planning"]

    @property
    def aim(self) -> Aim | None:
        """None for the shop's own weights. An aim stays the same while the horizon is taken away or given."""
        if (weights := self._weights) is None:
            return None
        return aim_of(weights, horizon=self.has_horizon) or aim_of(weights, horizon=self._had_horizon)

    @property
    def _weights(self) -> Cost | None:
        try:
            return msgspec.convert(self.table["cost"], Cost)
        except msgspec.ValidationError:
            return None

    def take_weights(self, weights: Cost) -> None:
        """Whether a shop uses test bars, or weighs energy in money, is no part of its aim."""
        cared = self.cares_for_money
        self.table["cost"] = asdict(weights) | {"test_lot": self.table["cost"].get("test_lot", 0)}
        if cared and not weights.per_money:
            self._per_kwh = weights.per_kwh
            self._derived = self._energy_weights

    @property
    def misses_horizon(self) -> bool:
        """Whether the horizon has been taken away from under settings that need it."""
        if self.has_horizon or not self._had_horizon or (weights := self._weights) is None:
            return False
        return weights != without_lateness(weights) or self.table["planning"].get("light_charges") == "when_due"

    def do_without_horizon(self) -> None:
        self.table["planning"]["light_charges"] = "never"
        if weights := self._weights:
            self.take_weights(without_lateness(weights))
        self._had_horizon = False

    def follow_horizon(self) -> None:
        """An aim gets its weights for lateness back once there is a horizon again."""
        if self.has_horizon and not self._had_horizon and (aim := self.aim):
            self.take_weights(weights_of(aim))

    @property
    def temper_gap_max_h(self) -> float | None:
        hours = self.table["planning"].get("temper_gap_max_h")
        return hours if isinstance(hours, int | float) else None

    @property
    def notation(self) -> Notation:
        """With the units, coolings and names as they now stand, whatever else may be wrong."""
        furnaces = (
            Furnace(one.get("name", ""), 1, cooling=(*one.get("cooling", ()), *one.get("cooling_max_kg", ())))
            for one in self.table["furnace"]
        )
        rough = replace(
            self._original,
            planning=replace(self._original.planning, temper_gap_max_h=self.temper_gap_max_h),
            furnaces=tuple(furnaces),
            recipes=self.recipes,
            changeovers=tuple(Changeover(one.get("from", ""), one.get("to", "")) for one in self.table["changeover"]),
            shop=msgspec.convert(self.table["shop"], Shop),
        )
        return Notation(rough)

    @property
    def recipes(self) -> tuple[Recipe, ...]:
        """As they now stand. A step may be empty, or hold text that can't be read."""
        tables = (one | {"steps": [{}]} if self._is_only_begun(one) else one for one in self.table["recipe"])
        return tuple(
            Recipe(**{"name": ""} | one | {name: tuple(one.get(name, ())) for name in ("steps", "other_names")})
            for one in tables
        )

    def is_filled_in(self, recipe: TomlTable) -> bool:
        return any(recipe["steps"]) and not self._is_only_begun(recipe)

    def _is_only_begun(self, recipe: TomlTable) -> bool:
        return any(one is recipe and one["steps"] == steps for one, steps in self._begun)

    @property
    def changed(self) -> bool:
        try:
            return self.finish()[0] != self._original
        except SettingsError:
            return True

    def begin_recipes(self, grades: Iterable[str | Wanted]) -> None:
        """Recipes to fill in, with the steps that their codes spell. Those that are left so are dropped again."""
        recipes = self.table["recipe"]
        known = set(map(_key, recipes))
        wanted = (Wanted(one.strip()) if isinstance(one, str) else one for one in grades)
        begun: list[TomlTable] = [
            {"name": grade, "steps": _spelt_steps(code)} | ({"treatment_code": code} if code else {})
            for key, (grade, code) in {recipe_key(*one): one for one in wanted}.items()
            if grade and key not in known
        ]
        self._begun = [(one, deepcopy(one["steps"])) for one in begun]
        self.chosen["recipe"] = len(recipes) if begun else 0
        recipes += begun

    def open_recipe(self, wanted: Wanted) -> None:
        keys = list(map(_key, self.table["recipe"]))
        if recipe_key(*wanted) in keys:
            self.chosen["recipe"] = keys.index(recipe_key(*wanted))

    def take_recipes(self, recipes: Sequence[Recipe]) -> list[int]:
        """The whole book, as an import leaves it. Gives the places of the recipes that are new or changed."""
        old = list(zip(self.recipes, self.table["recipe"], strict=True))
        tables, changed = [], []
        for place, recipe in enumerate(recipes):
            if same := [index for index, (was, _) in enumerate(old) if was == recipe]:
                tables.append(old.pop(same[0])[1])
            else:
                tables.append(_editable(asdict(recipe)))
                changed.append(place)
        self.table["recipe"][:] = tables
        return changed

    def no_longer_alone(self) -> Iterator[TomlTable]:
        """Recipes that were their grade's only one. Lines with no code lose them, unless they are marked as usual."""
        old, new = RecipeBook(self._original.recipes), RecipeBook([one for one in self.recipes if any(one.steps)])
        for table, recipe in zip(self.table["recipe"], self.recipes, strict=True):
            wanted = Wanted(recipe.name)
            was = old.find(wanted)
            if was is None or was.usual or new.find(wanted):
                continue
            same_code = was.treatment_code and _key(table) == recipe_key(was.name, was.treatment_code)
            if same_code or was.steps == recipe.steps:
                yield table

    def still_assumed(self, table: TomlTable) -> list[str]:
        """Of a furnace or a tank. A value that has changed since the first call is the shop's own."""
        first = next((values for one, values in self._assumed if one is table), None)
        if first is None:
            first = {key: deepcopy(table.get(key)) or None for key in table.get("assumed", ())}
            self._assumed.append((table, first))
        if "assumed" in table:
            table["assumed"] = [key for key in table["assumed"] if (table.get(key) or None) == first[key]]
        return list(table.get("assumed", ()))

    def _equipment(self) -> list[TomlTable]:
        """With the names of its furnaces as they now stand."""
        present = {id(furnace) for furnace in self.table["furnace"]}
        return [
            one | {"furnaces": [furnace.get("name", "") for furnace in one["furnaces"] if id(furnace) in present]}
            for one in self.table["equipment"]
        ]

    def drop_idle_equipment(self) -> None:
        """That whose furnaces have all been removed."""
        tables = self.table["equipment"]
        now = zip(tables, self._equipment(), strict=True)
        tables[:] = [one for one, named in now if named["furnaces"] or not one["furnaces"]]

    def finish(self) -> tuple[Settings, dict[str, str]]:
        """The settings, and the furnaces' new names by their old. Raises SettingsError."""
        self.follow_horizon()
        for table in (*self.table["furnace"], *self.table["equipment"]):
            self.still_assumed(table)
        equipment = self._equipment()
        for key, unread in _unread(self.table | {"equipment": equipment}, ""):
            raise SettingsError(key, unread.cause)
        present = {id(furnace) for furnace in self.table["furnace"]}
        renamed = {old: one.get("name", "") for one, old in self._old_names if id(one) in present}
        renamed = {old: new for old, new in renamed.items() if old != new}
        begun = {id(recipe) for recipe, _ in self._begun if not self.is_filled_in(recipe)}
        kept = [place for place, recipe in enumerate(self.table["recipe"]) if id(recipe) not in begun]
        recipes = [_with_furnaces_renamed(self.table["recipe"][place], renamed) for place in kept]
        try:
            settings = self._with_money(settings_from_table(self.table | {"recipe": recipes, "equipment": equipment}))
            _check_steps(settings.recipes, self._original.recipes)
        except SettingsError as error:
            if error.table == "recipe" and error.index is not None:
                raise error.at(kept[error.index]) from None
            raise
        return self._original if settings == self._original else settings, renamed


def unused_name(tables: Sequence[TomlTable], stem: str) -> str:
    """Furnace 2 after Furnace 1, and F4 after F3."""
    taken = {table.get("name", "").casefold() for table in tables}
    bare = stem.rstrip("0123456789")
    bare = f"{stem} " if bare == stem else bare
    return next(name for number in range(2, len(tables) + 3) if (name := f"{bare}{number}").casefold() not in taken)


def _spelt_steps(code: str) -> list[TomlTable]:
    """Only what the code says: a temperature is never guessed."""
    steps = ({"treatment": one.treatment} | ({"cooling": one.cooling} if one.cooling else {}) for one in spelt(code))
    return list(steps) or [{}]


def _key(recipe: TomlTable) -> tuple[str, str]:
    return recipe_key(recipe.get("name", ""), recipe.get("treatment_code", ""))


def _check_steps(recipes: Sequence[Recipe], unchanged: Sequence[Recipe]) -> None:
    """A step that contradicts itself would put a fault on every line that takes it."""
    for place, recipe in enumerate(recipes):
        for number, step in enumerate(recipe.steps):
            for low, high, wrong, cause in _PAIRS:
                if low in step and high in step and float(step[low]) > float(step[high]) and recipe not in unchanged:
                    raise SettingsError(f"recipe[{place}].steps[{number}].{wrong}", tr(cause))


def _editable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _editable(part) for key, part in value.items()}
    return [_editable(part) for part in value] if isinstance(value, list | tuple) else value


def _unread(value: object, key: str) -> Iterator[tuple[str, Unread]]:
    if isinstance(value, Unread):
        yield key.lstrip("."), value
    elif isinstance(value, dict):
        for name, part in value.items():
            yield from _unread(part, f"{key}.{name}")
    elif isinstance(value, list):
        for place, part in enumerate(value):
            yield from _unread(part, f"{key}[{place}]")


def _with_furnaces_renamed(recipe: TomlTable, renamed: dict[str, str]) -> TomlTable:
    recipe = deepcopy(recipe) if renamed else recipe
    for step in recipe["steps"]:
        if renamed.keys() & (names := split_names(step.get("furnaces", ""))):
            step["furnaces"] = "|".join(renamed.get(name, name) for name in names)
    return recipe
