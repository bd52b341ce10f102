"""The dialog's pages, each built afresh from the draft when it is opened."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import asdict
from PySide6.QtWidgets import QWidget

from htcp_engine.files.settings_file import shop_template
from htcp_engine.model.settings import Changeover, Cost, Iga, Planning, Shop
from htcp_engine.text.translation import tr, tr_noop, trc
from htcp_gui.settings import keys
from htcp_gui.settings.aim_page import aim_page
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.equipment_page import EquipmentPage
from htcp_gui.settings.fields import DraftTable, field, unit_of
from htcp_gui.settings.fold import Fold
from htcp_gui.settings.furnace_page import FurnacePage
from htcp_gui.settings.layouts import ScrollingPage, change_rows, form, note, rows, side_by_side, sized, unused
from htcp_gui.settings.recipe_page import RecipePage
from htcp_gui.settings.tariff_page import TariffPage
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label

_CHANGEOVERS = tr_noop(
    "The time and cost of going from one family to another in the same furnace, such as cleaning out before "
    "stainless. Each direction has its own row. A pair that is not listed is free."
)
_RULES = tr_noop(
    "What every plan keeps to. Only lines with the same cooling, treatment and family ever share a charge."
)
_WEIGHTS = tr_noop(
    "The aim sets these. A plan collects points for each, and the one with the fewest wins. Points are not money: "
    "only the proportions count, and 0 switches one off. A line's priority multiplies its points for waiting and "
    "lateness. No weight can break a rule."
)
_RARE_RULES = ("hold_step_min", "set_point_step_c", "light_spare_days", "bulk_kg_per_m3", "start", "charges")


class SettingsPage(NamedTuple):
    title: str
    about: str
    icon: str
    tables: tuple[str, ...]  # those of the TOML file that it has fields for
    make: Callable[[SettingsDraft], QWidget]
    rare: bool = False  # listed once the shop uses it, or asks for more


def _changeovers(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    pairs, notation = draft.table["changeover"], draft.notation

    def cells(number: int) -> list[QWidget]:
        place = DraftTable(pairs[number], f"changeover[{number}]", Changeover, notation)
        return [sized(field(place, key), 20) for key in keys.CHANGEOVER]

    headings = [tr(key.label) + (f" ({unit})" if (unit := unit_of(key, notation)) else "") for key in keys.CHANGEOVER]
    add = partial(change_rows, pane, lambda: pairs.append({"from": "", "to": ""}), f"changeover[{len(pairs)}].from")
    return [
        note(tr(_CHANGEOVERS)),
        rows(pane, pairs, headings, cells),
        side_by_side(button(tr("Add a changeover"), add)),
    ]


def _planning(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    place = DraftTable(draft.table["planning"], "planning", Planning, draft.notation)
    folded = unused(place, keys.PLANNING, _RARE_RULES, asdict(shop_template().planning))
    return [note(tr(_RULES)), form(place, keys.PLANNING, 28, folded)]


def _shop(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    return [
        note(tr("How things are shown and printed. None of it changes a plan.")),
        _form(draft, "shop", Shop, keys.SHOP, 32),
    ]


def _advanced(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    draft.follow_tariffs()
    weights = (
        label(trc("of the cost", "Weights"), bold=True),
        note(tr(_WEIGHTS)),
        _form(draft, "cost", Cost, keys.COST, 16),
    )
    published = DraftTable(draft.table["iga"], "iga", Iga, draft.notation)
    usual = asdict(Iga())
    reset = button(tr("Use the published values"), partial(change_rows, pane, partial(draft.table.update, iga={})))
    about = note(
        tr("For comparing HTCP with the published method that it began from. Daily planning needs none of this.")
    )
    method = [label(tr("The published method"), bold=True), about, form(published, keys.IGA, 28), side_by_side(reset)]
    if published.table.items() - usual.items():
        return [*weights, *method]
    return [*weights, side_by_side(Fold(tr("The published method"), method)), *method]


def _form(draft: SettingsDraft, name: str, model: type, shown: Sequence[keys.Key], letters: int = 28) -> QWidget:
    return form(DraftTable(draft.table[name], name, model, draft.notation), shown, letters)


def _pane(build: Callable[[SettingsDraft, ScrollingPage], list[QWidget]]) -> Callable[[SettingsDraft], QWidget]:
    return lambda draft: ScrollingPage(partial(build, draft))


PAGES = {
    "furnaces": SettingsPage(
        tr_noop("Furnaces"),
        tr_noop("Capacity, hearth, coolings, shifts and downtime"),
        "fire",
        ("furnace",),
        FurnacePage,
    ),
    "recipes": SettingsPage(
        tr_noop("Recipes"), tr_noop("The procedure for each grade"), "book-open-outline", ("recipe",), RecipePage
    ),
    "planning": SettingsPage(
        tr_noop("Planning rules"), tr_noop("What every plan keeps to"), "ruler", ("planning",), _pane(_planning)
    ),
    "aim": SettingsPage(tr_noop("Aim"), tr_noop("On time first, or fewest charges"), "target", (), _pane(aim_page)),
    "shop": SettingsPage(
        tr_noop("Shop"), tr_noop("Its name, its units and how it prints"), "factory", ("shop",), _pane(_shop)
    ),
    "equipment": SettingsPage(
        tr_noop("Tanks and cranes"),
        tr_noop("A quench tank, crane or crew that furnaces share"),
        "crane",
        ("equipment",),
        EquipmentPage,
        rare=True,
    ),
    "tariffs": SettingsPage(
        tr_noop("Tariffs"),
        tr_noop("Prices of electricity and gas, for the energy bill"),
        "lightning-bolt-outline",
        ("tariff",),
        TariffPage,
        rare=True,
    ),
    "changeovers": SettingsPage(
        tr_noop("Changeovers"),
        tr_noop("Cleaning out between families of alloys"),
        "swap-horizontal",
        ("changeover",),
        _pane(_changeovers),
        rare=True,
    ),
    "advanced": SettingsPage(
        tr_noop("Advanced"), tr_noop("The weights behind the aim"), "tune", ("cost", "iga"), _pane(_advanced), rare=True
    ),
}


def in_use(name: str, draft: SettingsDraft) -> bool:
    page = PAGES[name]
    if name == "advanced":
        return draft.aim is None
    return not page.rare or bool(draft.table[page.tables[0]])
