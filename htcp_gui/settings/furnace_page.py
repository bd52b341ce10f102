"""The furnaces: their figures, shifts and downtime."""

from copy import deepcopy
from dataclasses import replace
from datetime import time
from functools import partial

from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from htcp_engine.model.problem import now
from htcp_engine.model.settings import WEEKDAYS, Downtime, Furnace, Shift
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.settings import keys
from htcp_gui.settings.assumed import WithAssumed
from htcp_gui.settings.coolings import Coolings
from htcp_gui.settings.draft import SettingsDraft, TomlTable, unused_name
from htcp_gui.settings.fields import DraftTable, field, named
from htcp_gui.settings.hearth_page import hearth_page
from htcp_gui.settings.layouts import (
    ScrollingPage,
    Shelf,
    change_rows,
    clock_letters,
    form,
    note,
    rows,
    side_by_side,
    sized,
    unused,
    weekdays,
)
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label

_USUALLY_ALIKE = (
    "uniformity_c",
    "heating_c_per_h",
    "cooling_c_per_h",
    "handling_h",
    "shifts",
    "power_kw",
    "hold_power_kw",
    "tariff",
)
_SHIFTS = tr_noop(
    "A charge is loaded in a shift, and comes out in one unless it cools in the furnace. It may run unattended in "
    "between. A shift whose end is not after its beginning ends on the next day."
)
_RARE = (
    *("volume_m3", "temperature_min_c", "hold_power_kw", "last_family"),
    *("idle_cooling_c_per_h", "heat_kept", "survey_date", "survey_valid_months"),
)
_NO_SHIFTS = tr_noop("No shifts: it is manned day and night.")
_DOWNTIME = tr_noop(
    "No charge is in the furnace during these times. Leave Until empty for a breakdown with no known end, and fill "
    "it in once the furnace is repaired."
)


class FurnacePage(Shelf):
    fewest = 1

    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__(draft, "furnace", tr("Furnaces"), tr("Add a furnace"))
        self._tab = 0
        self.restock()

    def new(self) -> TomlTable:
        """Left blank, it would heat in no time, day and night, for nothing, and so get all the work."""
        model = self.tables[self.names.currentRow()]
        alike = {key: deepcopy(model[key]) for key in _USUALLY_ALIKE if key in model}
        alike["assumed"] = [key for key in self.draft.still_assumed(model) if key in alike]
        return alike | {"name": unused_name(self.tables, tr("Furnace"))}

    def details(self, table: TomlTable, path: str) -> QWidget:
        place = DraftTable(table, path, Furnace, self.draft.notation)
        tabs = QTabWidget()
        shown = self._keys()
        folded = unused(place, shown, _RARE)
        tabs.addTab(ScrollingPage(lambda _: [form(place, shown, 18, folded)]), tr("Load and heating"))
        for tab, title, about, build in (
            ("hearth", tr("Hearth"), "", partial(hearth_page, place)),
            (
                "coolings",
                tr("Coolings"),
                tr("Air, oil, water or a quench of your own"),
                Coolings(self.draft, table, path).build,
            ),
            ("shifts", tr("Shifts"), tr("The working hours, and the weekend"), partial(_shifts, self.tables, place)),
            ("downtime", tr("Downtime"), tr("Maintenance, holidays and breakdowns"), partial(_downtime, place)),
        ):
            tabs.addTab(named(ScrollingPage(build), f"{path}.tab.{tab}", title, about), title)
        tabs.setCurrentIndex(self._tab)
        tabs.currentChanged.connect(self._keep_tab)
        if name := tabs.findChild(QLineEdit, f"{path}.name"):
            name.textChanged.connect(self.retitle)
        return WithAssumed(self.draft, table, path, tabs)

    def restock(self, place: int | None = None) -> None:
        self.draft.drop_idle_equipment()
        super().restock(place)

    def _keys(self) -> list[keys.Key]:
        """The tariff is offered once there is one."""
        shown = list(keys.FURNACE)
        if names := [name for tariff in self.draft.table["tariff"] if (name := tariff.get("name"))]:
            shown.insert(-1, replace(keys.PAYS, choices={"": tr_noop("None")}, names={name: name for name in names}))
        return [*shown[:-1], *keys.HEAT, *keys.SURVEY, shown[-1]]

    def _keep_tab(self, tab: int) -> None:
        self._tab = tab


def _shifts(furnaces: list[TomlTable], furnace: DraftTable, pane: ScrollingPage) -> list[QWidget]:
    shifts = furnace.table.get("shifts") or []
    furnace.table["shifts"] = shifts or None

    def cells(number: int) -> list[QWidget]:
        place = DraftTable(shifts[number], f"{furnace.path}.shifts[{number}]", Shift, furnace.notation)
        return [weekdays(place), *(sized(field(place, key), clock_letters()) for key in keys.SHIFT)]

    def add() -> None:
        furnace.table["shifts"] = [*shifts, {"days": list(WEEKDAYS[:5]), "from": time(6), "to": time(14)}]

    def share() -> None:
        for other in furnaces:
            if other is not furnace.table:
                other["shifts"] = deepcopy(shifts) or None
        done.setText(tr("All {count} furnaces now have these shifts.", count=len(furnaces)))

    done = label(muted=True)
    buttons = [button(tr("Add a shift"), partial(change_rows, pane, add, f"{furnace.path}.shifts[{len(shifts)}].from"))]
    if len(furnaces) > 1:
        buttons.append(button(tr("Use for every furnace"), share))
    listed = rows(pane, shifts, (tr("Days"), tr("From"), tr("To")), cells) if shifts else label(tr(_NO_SHIFTS))
    return [note(tr(_SHIFTS)), listed, side_by_side(*buttons, done)]


def _downtime(furnace: DraftTable, pane: ScrollingPage) -> list[QWidget]:
    stops = furnace.table.setdefault("downtime", [])

    def cells(number: int) -> list[QWidget]:
        place = DraftTable(stops[number], f"{furnace.path}.downtime[{number}]", Downtime, furnace.notation)
        return [sized(field(place, key), 24) for key in keys.DOWNTIME]

    add = partial(
        change_rows, pane, lambda: stops.append({"from": now()}), f"{furnace.path}.downtime[{len(stops)}].from"
    )
    return [
        note(tr(_DOWNTIME)),
        rows(pane, stops, (tr("From"), tr("Until")), cells),
        side_by_side(button(tr("Add downtime"), add)),
    ]
