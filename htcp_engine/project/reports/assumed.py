"""What a plan rests on that the shop has not confirmed: typical values of furnaces, and example recipes."""

from collections.abc import Iterable, Iterator

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.model.typical_furnaces import QUENCHES
from htcp_engine.project.orders.recipes import examples_used
from htcp_engine.project.reports.todo import Todo
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.rules.load import Load
from htcp_engine.text.message import message, plural
from htcp_engine.text.translation import tr, tr_noop, trn

_NAMES = {
    "capacity_kg": tr_noop("capacity"),
    "tare_kg": tr_noop("tare"),
    "min_load_kg": tr_noop("minimum load"),
    "temperature_max_c": tr_noop("highest temperature"),
    "uniformity_c": tr_noop("uniformity"),
    "heating_c_per_h": tr_noop("heating rate"),
    "cooling_c_per_h": tr_noop("cooling rate"),
    "handling_h": tr_noop("handling time"),
    "power_kw": tr_noop("power"),
    "idle_cooling_c_per_h": tr_noop("cooling when empty"),
    "clearance_mm": tr_noop("clearance"),
    "tiers": tr_noop("tiers"),
    "cooling": tr_noop("coolings"),
    "cooling_max_kg": tr_noop("tank limit"),
    "shifts": tr_noop("shifts"),
    "busy_h": tr_noop("time between quenches"),
}


def assumed_names(keys: Iterable[str]) -> list[str]:
    present = set(keys)
    return [tr(name) for key, name in _NAMES.items() if key in present]


def things_to_confirm(project: Project) -> Iterator[Todo]:
    settings = project.settings
    if examples := _examples_in(project, (charge for charge in project.charges if charge.state != "running")):
        said = plural(
            "assumed.recipes",
            "The recipe for {names:some} is only an example. Check it against your own procedure.",
            "The recipes for {names:some} are only examples. Check them against your own procedures.",
            len(examples),
            "hint",
            names=examples,
        )
        yield Todo(said, "recipes")
    for command, owners in (("furnaces", settings.furnaces), ("equipment", settings.equipment)):
        if names := tuple(one.name for one in owners if one.assumed):
            said = message(
                "assumed.values",
                "Some values are assumed for {names:some}. Confirm or correct them when you have a moment.",
                "hint",
                names=names,
            )
            yield Todo(said, command, button=message("button.check", "Check…"))
            return


def assumed_on_sheet(project: Project, charge: Charge, load: Load) -> Iterator[str]:
    """Only what could harm this charge's castings, if it is wrong."""
    if examples := _examples_in(project, (charge,)):
        yield trn(
            "Example recipe, not checked: {names:some}.",
            "Example recipes, not checked: {names:some}.",
            len(examples),
            names=examples,
        )
    harmful = {"capacity_kg", "temperature_max_c", "uniformity_c", "heating_c_per_h"}
    if load.cooling == "furnace":
        harmful.add("cooling_c_per_h")
    if load.cooling in QUENCHES and load.cooling not in load.furnace.cooling_max_kg:
        harmful.add("cooling_max_kg")
    if len({spot.tier for spot, _, _ in load.boxes}) > 1:
        harmful.add("tiers")
    if names := assumed_names(harmful.intersection(load.furnace.assumed)):
        yield tr("Assumed for this furnace: {names:list}. Keep the full hold at temperature.", names=names)


def _examples_in(project: Project, charges: Iterable[Charge]) -> tuple[str, ...]:
    rows = rows_by_id(project.rows)
    planned = {part.id for charge in charges for part in charge.pieces}
    return examples_used((rows[name] for name in planned if name in rows), project.settings)
