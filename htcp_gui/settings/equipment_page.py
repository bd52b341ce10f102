"""The tanks, cranes and crews that furnaces share."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QLineEdit, QWidget

from htcp_engine.model.settings import Equipment
from htcp_engine.model.words import cooling_name
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import sentences
from htcp_gui.settings import keys
from htcp_gui.settings.assumed import WithAssumed
from htcp_gui.settings.draft import SettingsDraft, TomlTable
from htcp_gui.settings.fields import DraftTable
from htcp_gui.settings.layouts import ScrollingPage, Shelf, form, note, tick, ticks

_ABOUT = tr_noop(
    "A quench tank, a crane or a crew that can serve only one charge at a time, as it comes out. "
    "A charge that would come out too soon after another waits on the timer."
)


class EquipmentPage(Shelf):
    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__(draft, "equipment", tr("Tanks and cranes"), tr("Add a tank or crane"))
        self.nothing_yet = sentences(tr(_ABOUT), tr("With none listed, charges may come out at the same moment."))
        self.restock()

    def new(self) -> TomlTable:
        return {"furnaces": list(self.draft.table["furnace"])}

    def duplicate(self, table: TomlTable) -> TomlTable:
        return super().duplicate(table) | {"furnaces": list(table["furnaces"])}

    def details(self, table: TomlTable, path: str) -> QWidget:
        page = ScrollingPage(partial(self._parts, DraftTable(table, path, Equipment, self.draft.notation)))
        if name := page.findChild(QLineEdit, f"{path}.name"):
            name.textChanged.connect(self.retitle)
        return WithAssumed(self.draft, table, path, page)

    def _parts(self, place: DraftTable, pane: ScrollingPage) -> list[QWidget]:
        table, furnaces = place.table, self.draft.table["furnace"]
        coolings = list(dict.fromkeys((*place.notation.settings.coolings, *table.get("cooling", ()))))

        def serve(ticked: Sequence[bool]) -> None:
            table["furnaces"] = [one for one, on in zip(furnaces, ticked, strict=True) if on]

        def cool(ticked: Sequence[bool]) -> None:
            table["cooling"] = [one for one, on in zip(coolings, ticked, strict=True) if on]
            if all(ticked):
                del table["cooling"]

        served = [tick(one.get("name", ""), any(one is other for other in table["furnaces"])) for one in furnaces]
        needed = [tick(cooling_name(one), one in table.get("cooling", coolings)) for one in coolings]
        return [
            *(note(tr(_ABOUT)), form(place, keys.EQUIPMENT)),
            *ticks(served, f"{place.path}.furnaces", tr("Furnaces that use it"), serve),
            *ticks(needed, f"{place.path}.cooling", tr("Coolings that need it"), cool),
            note(tr("For a water tank, tick water alone. For a crane, tick them all.")),
        ]
