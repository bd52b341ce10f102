"""The coolings that a furnace offers, and what each tank can quench."""

from functools import partial

from msgspec.inspect import FloatType
from PySide6.QtWidgets import QLineEdit, QWidget

from htcp_engine.model.words import cooling_name
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.settings.draft import SettingsDraft, TomlTable
from htcp_gui.settings.fields import named, number_entry
from htcp_gui.settings.keys import Key
from htcp_gui.settings.layouts import ScrollingPage, new_grid, note, side_by_side, sized, tick
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import cooling_icon

_HELP = tr_noop(
    "Tick what can follow this furnace. Where a tank takes less than the furnace, give its limit, baskets included: "
    "that is then the capacity for this cooling."
)


class Coolings:
    def __init__(self, draft: SettingsDraft, furnace: TomlTable, path: str) -> None:
        self._furnace, self._path, self._notation = furnace, path, draft.notation
        self._limits: TomlTable = furnace.setdefault("cooling_max_kg", {})
        self._set_aside: TomlTable = {}  # the limits of coolings that were unticked
        self._media = list(self._notation.settings.coolings)

    def build(self, pane: ScrollingPage) -> list[QWidget]:
        every = tick(tr("Every cooling of the shop"), "cooling" not in self._furnace)
        named(every, f"{self._path}.cooling", tr("Coolings")).toggled.connect(partial(self._offer_all, pane))
        name = named(QLineEdit(placeholderText=tr("polymer, salt…")), f"{self._path}.medium", tr("Another medium"))
        add = button(tr("Add this medium"), lambda: self._add(pane, name.text()))
        name.returnPressed.connect(add.click)
        return [note(tr(_HELP)), every, self._grid(pane), side_by_side(sized(name, 22), add)]

    def _grid(self, pane: ScrollingPage) -> QWidget:
        made, grid = new_grid()
        grid.addWidget(label(tr("Cooling"), bold=True), 0, 0)
        grid.addWidget(label(tr("Tank limit"), bold=True), 0, 1)
        for row, medium in enumerate(self._media, 1):
            offered = medium in self._furnace.get("cooling", self._media)
            name = cooling_name(medium)
            box = tick(name, offered)
            box.setIcon(cooling_icon(medium))
            named(box, f"{self._path}.cooling.{medium}", name).toggled.connect(partial(self._offer, pane, medium))
            key = Key(medium, "", measure="weight", empty=tr_noop("The furnace's"))
            limit = number_entry(self._limits, key, FloatType(gt=0), self._notation)
            named(
                limit, f"{self._path}.cooling_max_kg.{medium}", tr("Tank limit for {cooling}", cooling=name)
            ).setEnabled(offered)
            for column, widget in enumerate((box, sized(limit, 22), label(self._notation.units.symbol("weight")))):
                grid.addWidget(widget, row, column)
        grid.setColumnStretch(3, 1)
        return made

    def _offer_all(self, pane: ScrollingPage, every: bool) -> None:
        if every:
            del self._furnace["cooling"]
            self._limits.update(self._set_aside)
            self._set_aside.clear()
        else:
            self._furnace["cooling"] = list(self._media)
        pane.rebuild(f"{self._path}.cooling")

    def _offer(self, pane: ScrollingPage, medium: str, offered: bool) -> None:
        others = [name for name in self._furnace.get("cooling", self._media) if name != medium]
        self._furnace["cooling"] = [*others, medium] if offered else others
        source, target = (self._set_aside, self._limits) if offered else (self._limits, self._set_aside)
        if medium in source:
            target[medium] = source.pop(medium)
        pane.rebuild(f"{self._path}.cooling.{medium}")

    def _add(self, pane: ScrollingPage, text: str) -> None:
        if typed := " ".join(text.lower().split()):
            medium = next((name for name in self._media if typed in (name.lower(), cooling_name(name).lower())), typed)
            self._media = list(dict.fromkeys((*self._media, medium)))
            self._offer(pane, medium, True)
