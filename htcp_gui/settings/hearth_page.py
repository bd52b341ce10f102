"""A furnace's hearth: the size of its working zone, its clearance and its tiers."""

from msgspec import inspect
from PySide6.QtWidgets import QWidget

from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Side
from htcp_engine.text.translation import tr, tr_noop
from htcp_gui.settings.fields import DraftTable, field, named, number_entry
from htcp_gui.settings.keys import Key
from htcp_gui.settings.layouts import ScrollingPage, form_of, note, sized

_ABOUT = tr_noop(
    "With a working zone, every charge is laid out so that it fits, and its load sheet has the drawing. "
    "Leave the zone empty to plan this furnace by weight alone."
)
_SIDES = (
    Key(
        "length",
        tr_noop("Zone length"),
        tr_noop("From the door to the back. Take the surveyed zone, not the brickwork."),
        "length",
    ),
    Key("width", tr_noop("Zone width"), tr_noop("From side to side, as you look in at the door."), "length"),
    Key("height", tr_noop("Zone height"), tr_noop("From what the castings lie on to the top of the zone."), "length"),
)
_KEYS = (
    Key(
        "clearance_mm",
        tr_noop("Clearance"),
        tr_noop("Between castings, and between tiers with their grid. None to the walls."),
        "length",
    ),
    Key("tiers", tr_noop("Tiers"), tr_noop("The most levels that you load on grids. The floor counts as one.")),
    Key(
        "tier_max_kg",
        tr_noop("Most on a tier"),
        tr_noop("What one grid above the floor may carry."),
        "weight",
        empty=tr_noop("No limit"),
    ),
)


def hearth_page(furnace: DraftTable, pane: ScrollingPage) -> list[QWidget]:
    boxes = (*_side_fields(furnace), *(field(furnace, key) for key in _KEYS))
    made = form_of(furnace, (*_SIDES, *_KEYS), [sized(box, 14) for box in boxes])
    return [note(tr(_ABOUT)), named(made, f"{furnace.path}.hearth_mm", tr("Working zone"))]


def _side_fields(furnace: DraftTable) -> list[QWidget]:
    """Three fields for one key, which is a list."""
    lacking = Unread("", tr("give the zone's length, width and height, or none of them."))
    given = zip(_SIDES, furnace.table.get("hearth_mm") or (), strict=False)
    sides = {key.name: side for key, side in given if side != lacking}

    def store() -> None:
        furnace.table.pop("hearth_mm", None)
        if sides:
            furnace.table["hearth_mm"] = [sides.get(key.name, lacking) for key in _SIDES]

    kind, fields = inspect.type_info(Side), list[QWidget]()
    assert isinstance(kind, inspect.FloatType)
    for place, key in enumerate(_SIDES):
        entry = number_entry(sides, key, kind, furnace.notation)
        entry.textChanged.connect(store)
        fields.append(named(entry, f"{furnace.path}.hearth_mm[{place}]", tr(key.label), tr(key.help)))
    return fields
