"""What a column of a file can stand for, and the units that it can be in."""

from functools import lru_cache

from htcp_engine.files.orders.words import key, meanings
from htcp_engine.model.columns import COLUMNS, MOST_HOURS, MOST_PIECES, SIDES, Column
from htcp_engine.text.translation import tr_noop, trc_noop
from htcp_engine.text.units import KG_PER_LB, Units


def _temper(name: str, label: str, help: str) -> Column:
    return Column(name, label, "number", help, "temperature", 20, 2000)


FIELDS: dict[str, Column] = COLUMNS | {
    column.name: column
    for column in (
        Column(
            "total_weight",
            trc_noop("column", "Total weight"),
            "number",
            tr_noop("Of all pieces of the line."),
            "weight",
            0.001,
            1_000_000,
        ),
        Column(
            "open_quantity",
            trc_noop("column", "Open pieces"),
            "whole",
            tr_noop("Those that are still to be treated."),
            None,
            0,
            MOST_PIECES,
        ),
        Column(
            "tolerance",
            trc_noop("column", "Tolerance ±"),
            "number",
            tr_noop("Either side of the temperature."),
            "degrees",
            0,
            500,
        ),
        Column(
            "size",
            trc_noop("column", "Dimensions"),
            "number",
            tr_noop("In one cell: L x W x H, or Ø x H."),
            "length",
            1,
            100_000,
        ),
        Column(
            "diameter",
            trc_noop("column", "Diameter"),
            "number",
            tr_noop("Of a round casting, with a height or length."),
            "length",
            1,
            100_000,
        ),
        Column(
            "status",
            trc_noop("column", "Status"),
            "text",
            tr_noop("A cancelled order is left out, and one on hold waits."),
        ),
        _temper(
            "temper_c", trc_noop("column", "Tempering temperature"), tr_noop("Makes a second step, cooled in air.")
        ),
        _temper(
            "temper_min_c",
            trc_noop("column", "Lowest tempering temperature"),
            tr_noop("The least that the specification allows."),
        ),
        _temper(
            "temper_max_c",
            trc_noop("column", "Highest tempering temperature"),
            tr_noop("The most that the specification allows."),
        ),
        _temper("second_temper_c", trc_noop("column", "Second tempering temperature"), tr_noop("Makes a third step.")),
        Column(
            "temper_hold_h",
            trc_noop("column", "Tempering hold"),
            "number",
            tr_noop("The hold of the tempers."),
            "hours",
            0,
            MOST_HOURS,
        ),
        Column("temper_cooling", trc_noop("column", "Cooling after tempering"), "cooling", tr_noop("Empty: air.")),
        Column("charge", trc_noop("column", "Hand-made charge"), "text", tr_noop("Your own plan, to compare with.")),
        Column(
            "furnace",
            trc_noop("column", "Hand-made charge's furnace"),
            "text",
            tr_noop("Your own plan, to compare with."),
        ),
        Column(
            "step",
            trc_noop("column", "Step"),
            "whole",
            tr_noop("In a recipe book: the step's place in its recipe."),
            None,
            0,
            10_000,
        ),
        Column(
            "other_names",
            trc_noop("column", "Other names"),
            "text",
            tr_noop("In a recipe book: what else the grade is called."),
        ),
        Column(
            "usual",
            trc_noop("column", "Usual recipe"),
            "flag",
            tr_noop("In a recipe book: the one for an order with no treatment code."),
        ),
        Column(
            "hardness_min", trc_noop("column", "Lowest hardness"), "text", tr_noop("In a recipe book: after this step.")
        ),
        Column(
            "hardness_max",
            trc_noop("column", "Highest hardness"),
            "text",
            tr_noop("In a recipe book: after this step."),
        ),
    )
}

# stored = (written - offset) × factor
_SCALES: dict[str, dict[str, tuple[float, float]]] = {
    "weight": {"kg": (1, 0), "t": (1000, 0), "lb": (KG_PER_LB, 0), "US tons": (2000 * KG_PER_LB, 0), "g": (0.001, 0)},
    "temperature": {"°C": (1, 0), "°F": (1 / 1.8, 32), "K": (1, 273.15)},
    "degrees": {"°C": (1, 0), "°F": (1 / 1.8, 0), "K": (1, 0)},
    "rate": {"°C/h": (1, 0), "°F/h": (1 / 1.8, 0), "°C/min": (60, 0)},
    "length": {"mm": (1, 0), "in": (25.4, 0), "cm": (10, 0), "m": (1000, 0), "ft": (304.8, 0)},
    "volume": {"m³": (1, 0), "ft³": (0.3048**3, 0), "dm³": (0.001, 0)},
    "hours": {"h": (1, 0), "min": (1 / 60, 0)},
}
TEMPER_FIELDS = ("temper_c", "temper_min_c", "temper_max_c", "second_temper_c", "temper_hold_h", "temper_cooling")
SIZE_FIELDS = ("size", "diameter", *SIDES)
_COUNTED_IN = {"quantity": "pcs", "open_quantity": "pcs", "days": "days"}
_SIGNS = {'"': "in", "″": "in", "′′": "in", "'": "ft"}
VAGUE_TONS = "tons"
IMPERIAL_UNITS = frozenset({"lb", "US tons", "°F", "°F/h", "in", "ft", "ft³"})


def units_of(field: Column) -> tuple[str, ...]:
    return tuple(_SCALES.get(field.measure or "", ()))


def shop_unit(field: Column, units: Units) -> str:
    return units.symbol(field.measure) if field.measure else ""


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str | None:
    return _SIGNS.get(text.strip()) or meanings("units").get(key(text))


def fits(unit: str | None, field: Column) -> bool:
    if field.measure is None:
        return unit is not None and unit == _COUNTED_IN.get(field.name)
    return unit in _SCALES[field.measure] or (unit == VAGUE_TONS and field.measure == "weight")


def stored(value: float, unit: str, field: Column) -> float:
    factor, offset = _SCALES[field.measure][unit] if field.measure else (1, 0)
    return value if (factor, offset) == (1, 0) else tidy((value - offset) * factor)


def tidy(value: float) -> float:
    """Without the noise of arithmetic: 0.0985 t is 98.5 kg."""
    return float(f"{value:.13g}")
