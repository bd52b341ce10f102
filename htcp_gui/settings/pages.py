"""The dialog's pages, each built afresh from the draft when it is opened."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QWidget

from htcp_engine.model.settings import Changeover, Cost, Iga, Planning, Shop
from htcp_engine.text.translation import tr_noop
from htcp_gui.settings import keys
from htcp_gui.settings.aim_page import aim_page
from htcp_gui.settings.draft import SettingsDraft
from htcp_gui.settings.equipment_page import EquipmentPage
from htcp_gui.settings.fields import DraftTable, field, unit_of
from htcp_gui.settings.furnace_page import FurnacePage
from htcp_gui.settings.layouts import ScrollingPage, change_rows, form, note, rows, side_by_side, sized
from htcp_gui.settings.recipe_page import RecipePage
from htcp_gui.settings.tariff_page import TariffPage
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label

_CHANGEOVERS = (
    "The time and cost of going from one family to another in the same furnace, such as cleaning out before "
    "stainless. Each direction has its own row. A pair that is not listed is free."
)
_RULES = "What every plan keeps to. Only lines with the same cooling, treatment and family ever share a charge."
_WEIGHTS = (
    "The aim sets these. A plan collects points for each, and the one with the fewest wins. Points are not money: "
    "only the proportions count, and 0 switches one off. A line's priority multiplies its points for waiting and "
    "lateness. No weight can break a rule."
)
_ADVANCED = "The parameters of the article's genetic algorithms, IGA and GA. Daily planning needs none of this."


class SettingsPage(NamedTuple):
    title: str
    icon: str
    tables: tuple[str, ...]  # those of the TOML file that it has fields for
    make: Callable[[SettingsDraft], QWidget]


def _changeovers(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    pairs, notation = draft.table["changeover"], draft.notation

    def cells(number: int) -> list[QWidget]:
        place = DraftTable(pairs[number], f"changeover[{number}]", Changeover, notation)
        return [sized(field(place, key), 20) for key in keys.CHANGEOVER]

    headings = [f"{key.label} ({unit})" if (unit := unit_of(key, notation)) else key.label for key in keys.CHANGEOVER]
    add = partial(change_rows, pane, lambda: pairs.append({"from": "", "to": ""}), f"changeover[{len(pairs)}].from")
    return [note(_CHANGEOVERS), rows(pane, pairs, headings, cells), side_by_side(button("Add a changeover", add))]


def _planning(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    return [note(_RULES), _form(draft, "planning", Planning, keys.PLANNING)]


def _shop(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    return [
        note("How things are shown and printed. None of it changes a plan."),
        _form(draft, "shop", Shop, keys.SHOP, 44),
    ]


def _advanced(draft: SettingsDraft, pane: ScrollingPage) -> list[QWidget]:
    draft.follow_tariffs()
    reset = button("Use the article's values", partial(change_rows, pane, partial(draft.table.update, iga={})))
    weights = label("Weights", bold=True), note(_WEIGHTS), _form(draft, "cost", Cost, keys.COST, 16)
    method = label("The article's method", bold=True), note(_ADVANCED), _form(draft, "iga", Iga, keys.IGA)
    return [*weights, *method, side_by_side(reset)]


def _form(draft: SettingsDraft, name: str, model: type, shown: Sequence[keys.Key], letters: int = 28) -> QWidget:
    return form(DraftTable(draft.table[name], name, model, draft.notation), shown, letters)


def _pane(build: Callable[[SettingsDraft, ScrollingPage], list[QWidget]]) -> Callable[[SettingsDraft], QWidget]:
    return lambda draft: ScrollingPage(partial(build, draft))


PAGES = {
    "furnaces": SettingsPage("Furnaces", "fire", ("furnace",), FurnacePage),
    "recipes": SettingsPage("Recipes", "book-open-outline", ("recipe",), RecipePage),
    "changeovers": SettingsPage("Changeovers", "swap-horizontal", ("changeover",), _pane(_changeovers)),
    "equipment": SettingsPage("Tanks and cranes", "crane", ("equipment",), EquipmentPage),
    "tariffs": SettingsPage(tr_noop("Tariffs"), "lightning-bolt-outline", ("tariff",), TariffPage),
    "planning": SettingsPage("Planning rules", "ruler", ("planning",), _pane(_planning)),
    "aim": SettingsPage("Aim", "target", (), _pane(aim_page)),
    "shop": SettingsPage("Shop", "factory", ("shop",), _pane(_shop)),
    "advanced": SettingsPage("Advanced", "tune", ("cost", "iga"), _pane(_advanced)),
}
