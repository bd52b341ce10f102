"""The columns of an order line, and what a cell of each may hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from htcp_engine.text.units import METRIC, Measure, Units

# As in JSON: a date is ISO text ("2027-01-04" or "2027-01-04T06:00"), furnaces are "F1|F2", yes is True.
Cell = str | int | float | bool
Cells = Mapping[str, Cell]  # an empty cell has no key
Kind = Literal["text", "whole", "number", "date", "flag", "cooling", "names"]

MOST_PIECES = 1_000_000
MOST_HOURS = 10_000
MOST_TESTING_DAYS = 60
YEARS = range(1950, 2200)


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    kind: Kind
    help: str
    measure: Measure | None = None
    least: float = 0
    most: float = 0

    def heading(self, units: Units = METRIC) -> str:
        return f"{self.label} ({units.symbol(self.measure)})" if self.measure else self.label

    def fault(self, cell: Cell, units: Units = METRIC) -> str | None:
        """Why this column can't hold the cell, as the end of a sentence that starts with the column's name."""
        if self.kind in ("whole", "number"):
            return self._number_fault(cell, units)
        if self.kind == "flag":
            return None if isinstance(cell, bool) else "must be yes or no"
        if not isinstance(cell, str):
            return "must be a date" if self.kind == "date" else "must be text"
        if self.kind == "date":
            try:
                moment = from_iso(cell)
            except ValueError:
                return "must be a date"
            if moment.year not in YEARS or getattr(moment, "tzinfo", None):
                return f"must be a local date from {YEARS[0]} to {YEARS[-1]}"
        return None

    def _number_fault(self, cell: Cell, units: Units) -> str | None:
        if isinstance(cell, str | bool) or cell != cell:
            return "must be a number"
        if cell <= 0 < self.least:
            return "must be above 0"
        if not self.least <= cell <= self.most:
            word, limit = ("least", self.least) if cell < self.least else ("most", self.most)
            return f"must be at {word} {units.text(self.measure, limit, 3) if self.measure else f'{limit:,}'}"
        return "must be a whole number" if self.kind == "whole" and cell != int(cell) else None


def from_iso(cell: str) -> date:
    """A date, or a datetime where the cell has a time."""
    return date.fromisoformat(cell) if len(cell) == len("2027-01-04") else datetime.fromisoformat(cell)


def to_iso(moment: date) -> str:
    if isinstance(moment, datetime):
        return moment.isoformat(timespec="seconds" if moment.second else "minutes")
    return moment.isoformat()


def _temperature(name: str, label: str, help: str) -> Column:
    return Column(name, label, "number", help, "temperature", 20, 2000)


def _side(name: str, label: str, help: str) -> Column:
    return Column(name, label, "number", help, "length", 1, 100_000)


def _hours(name: str, label: str, help: str) -> Column:
    return Column(name, label, "number", help, "hours", 0, MOST_HOURS)


COLUMNS: dict[str, Column] = {
    column.name: column
    for column in (
        Column("id", "Order", "text", "The line's own name. No two lines share one."),
        Column("part", "Part", "text", "Part or pattern number."),
        Column("description", "Description", "text", "Shown and printed."),
        Column("grade", "Grade", "text", "A line with no temperature takes the recipe of this name."),
        Column("treatment_code", "Treatment code", "text", "N, SR, Q+T… Chooses among the recipes of its grade."),
        Column("quantity", "Pieces", "whole", "Identical pieces. Empty: 1.", None, 1, MOST_PIECES),
        Column("weight_kg", "Piece weight", "number", "The weight of one piece.", "weight", 0.001, 1_000_000),
        Column("treatment", "Treatment", "text", "Normalise, temper… Only the same treatment shares a charge."),
        Column("family", "Family", "text", "Carbon, stainless… Only the same family shares a charge."),
        _temperature("temperature_c", "Temperature", "The soak temperature. Empty: from the recipe."),
        _temperature("temperature_min_c", "Lowest temperature", "The least that the specification allows."),
        _temperature("temperature_max_c", "Highest temperature", "The most that the specification allows."),
        Column("cooling", "Cooling", "cooling", "Air, furnace, oil, water, or a medium that a furnace offers."),
        Column("due", "Due", "date", "A date means the end of that day. Empty: never late."),
        Column("days", "Days until due", "whole", "Due so many days from the plan's start.", None, -36_500, 36_500),
        Column(
            "testing_days",
            "Days of testing",
            "whole",
            "Working days from the last furnace to delivery. Empty: the shop's rule.",
            None,
            0,
            MOST_TESTING_DAYS,
        ),
        Column("ready", "Ready", "date", "When it can be loaded. Empty: now."),
        Column("priority", "Priority", "number", "Multiplies the cost of waiting and lateness.", None, 0, 1_000_000),
        Column(
            "mismatch_factor",
            "Mismatch factor",
            "number",
            "Multiplies the cost of a set point away from its own temperature. Empty: 1.",
            None,
            0,
            1000,
        ),
        _hours("hold_h", "Hold", "The least time at temperature. Empty: worked out from the section."),
        _hours("hold_max_h", "Longest hold", "The most time at temperature."),
        _hours("min_hold_h", "Minimum hold", "For a hold by section: never less than this. Empty: the shop's rule."),
        Column(
            "hold_h_per_25mm",
            "Hold per 25 mm",
            "number",
            "For a hold by section. Empty: the shop's rule.",
            "hours",
            0,
            100,
        ),
        Column("section_mm", "Section", "number", "The thickest section.", "length", 0, 10_000),
        Column("volume_m3", "Piece volume", "number", "The room that one piece takes.", "volume", 0, 10_000),
        _side("length_mm", "Length", "Of the box round one piece, or its basket. Empty: a size is assumed."),
        _side("width_mm", "Width", "Of the box round one piece, or its basket."),
        _side("height_mm", "Height", "Of the box round one piece, or its basket, as it is to lie."),
        Column("per_basket", "Pieces per basket", "whole", "So many share one box. Empty: 1.", None, 1, MOST_PIECES),
        Column("floor_only", "Floor only", "flag", "It never goes on an upper tier."),
        Column("heating_max_c_per_h", "Fastest heating", "number", "Heat it no faster.", "rate", 0.1, 100_000),
        _temperature(
            "load_max_c",
            "Load below",
            "The hottest that the furnace may be as it goes in. Empty: 300 °C (572 °F) if it has a fastest heating.",
        ),
        _temperature("preheat_c", "Preheat temperature", "A hold on the way up. It is loaded no hotter than this."),
        _hours("preheat_h", "Preheat hold", "The time at the preheat temperature."),
        Column("cooling_max_c_per_h", "Fastest cooling", "number", "For furnace cooling only.", "rate", 0.1, 100_000),
        Column("after", "After", "text", "The line that these same pieces go through first."),
        _hours("gap_min_h", "Minimum gap", "The least time since the step before, to cool down."),
        _hours("gap_max_h", "Maximum gap", "The most time since the step before, to temper before it cracks."),
        Column("keep_together", "Keep together", "flag", "All pieces go in one charge, or all wait."),
        Column("on_hold", "On hold", "flag", "It waits, whatever that costs."),
        Column("furnaces", "Furnaces", "names", "The furnaces that it may use, separated by |. Empty: any."),
        Column("recipe", "Recipe", "text", "The name of its recipe. Empty: its grade."),
        Column("procedure", "Procedure", "text", "The number of the shop's written procedure. Shown and printed."),
        Column("procedure_revision", "Procedure revision", "text", "Printed, and kept in the record."),
        Column("hardness", "Hardness limits", "text", "After this step, such as 269-321 HB. Pieces then await a test."),
        Column("customer", "Customer", "text", "Shown and printed."),
        Column("customer_order", "Customer's order", "text", "Their order number. Kept in the record."),
        Column("heat_no", "Heat number", "text", "Shown and printed. The cost of test bars keeps a heat together."),
        Column("note", "Note", "text", "Printed on the load sheet."),
    )
}
# A column that is named here is treated like the others of its group by recipes, routes and the imports.
STEP_HOLDS = ("hold_h", "hold_max_h", "preheat_c", "preheat_h")  # stated for one step: an added step has its own
RATE_LIMITS = ("heating_max_c_per_h", "cooling_max_c_per_h")
SIDES = ("length_mm", "width_mm", "height_mm")  # all three, or none
BOX = (*SIDES, "per_basket", "floor_only")
ALLOY_LIMITS = (*RATE_LIMITS, "load_max_c")  # an added step keeps to the lowest
REQUIRED = ("id", "weight_kg", "temperature_c", "cooling")
