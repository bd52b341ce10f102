"""The columns of an order line, and what a cell of each may hold."""

from collections.abc import Container, Mapping
from dataclasses import dataclass
from datetime import date, datetime
from typing import Literal

from htcp_engine.text.language import current_language, pgettext
from htcp_engine.text.translation import tr, tr_noop, trc, trc_noop
from htcp_engine.text.units import METRIC, Measure, Units, number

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
    english_label: str
    kind: Kind
    english_help: str
    measure: Measure | None = None
    least: float = 0
    most: float = 0

    @property
    def label(self) -> str:
        return pgettext("column", self.english_label)

    @property
    def label_in_sentence(self) -> str:
        """English drops the capital, which German nouns keep."""
        return self.label if current_language().entries else self.english_label.lower()

    @property
    def help(self) -> str:
        return tr(self.english_help)

    def heading(self, units: Units = METRIC) -> str:
        return self.with_unit(self.label, units)

    def with_unit(self, label: str, units: Units) -> str:
        return f"{label} ({units.symbol(self.measure)})" if self.measure else label

    def why_not(self, cell: Cell, units: Units = METRIC) -> str | None:
        """Why this column can't hold the cell, as a sentence."""
        fault = self.fault(cell, units)
        return fault and trc("a column, and what its cell must be", "{column} {must}.", column=self.label, must=fault)

    def fault(self, cell: Cell, units: Units = METRIC) -> str | None:
        """Why this column can't hold the cell, as the end of a sentence that starts with the column's name."""
        if self.kind in ("whole", "number"):
            return self._number_fault(cell, units)
        if self.kind == "flag":
            return None if isinstance(cell, bool) else tr("must be yes or no")
        if not isinstance(cell, str):
            return tr("must be a date") if self.kind == "date" else tr("must be text")
        if self.kind == "date":
            try:
                moment = from_iso(cell)
            except ValueError:
                return tr("must be a date")
            if moment.year not in YEARS or getattr(moment, "tzinfo", None):
                return tr("must be a local date from {first} to {last}", first=YEARS[0], last=YEARS[-1])
        return None

    def _number_fault(self, cell: Cell, units: Units) -> str | None:
        if isinstance(cell, str | bool) or cell != cell:
            return tr("must be a number")
        if cell <= 0 < self.least:
            return tr("must be above 0")
        if not self.least <= cell <= self.most:
            end = self.least if cell < self.least else self.most
            limit = units.text(self.measure, end, 3) if self.measure else number(end, 3)
            if cell < self.least:
                return tr("must be at least {limit}", limit=limit)
            return tr("must be at most {limit}", limit=limit)
        return tr("must be a whole number") if self.kind == "whole" and cell != int(cell) else None


def without(cells: Cells, names: Container[str]) -> dict[str, Cell]:
    return {name: cell for name, cell in cells.items() if name not in names}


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
        Column("id", trc_noop("column", "Order"), "text", tr_noop("The line's own name. No two lines share one.")),
        Column("part", trc_noop("column", "Part"), "text", tr_noop("Part or pattern number.")),
        Column("description", trc_noop("column", "Description"), "text", tr_noop("Shown and printed.")),
        Column(
            "grade",
            trc_noop("column", "Grade"),
            "text",
            tr_noop("A line with no temperature takes the recipe of this name."),
        ),
        Column(
            "treatment_code",
            trc_noop("column", "Treatment code"),
            "text",
            tr_noop("N, SR, Q+T… Chooses among the recipes of its grade."),
        ),
        Column(
            "quantity",
            trc_noop("column", "Pieces"),
            "whole",
            tr_noop("Identical pieces. Empty: 1."),
            None,
            1,
            MOST_PIECES,
        ),
        Column(
            "weight_kg",
            trc_noop("column", "Piece weight"),
            "number",
            tr_noop("The weight of one piece."),
            "weight",
            0.001,
            1_000_000,
        ),
        Column(
            "treatment",
            trc_noop("column", "Treatment"),
            "text",
            tr_noop("Normalise, temper… Only the same treatment shares a charge."),
        ),
        Column(
            "family",
            trc_noop("column", "Family"),
            "text",
            tr_noop("Carbon, stainless… Only the same family shares a charge."),
        ),
        _temperature(
            "temperature_c", trc_noop("column", "Temperature"), tr_noop("The soak temperature. Empty: from the recipe.")
        ),
        _temperature(
            "temperature_min_c",
            trc_noop("column", "Lowest temperature"),
            tr_noop("The least that the specification allows."),
        ),
        _temperature(
            "temperature_max_c",
            trc_noop("column", "Highest temperature"),
            tr_noop("The most that the specification allows."),
        ),
        Column(
            "cooling",
            trc_noop("column", "Cooling"),
            "cooling",
            tr_noop("Air, furnace, oil, water, or a medium that a furnace offers."),
        ),
        Column(
            "due", trc_noop("column", "Due"), "date", tr_noop("A date means the end of that day. Empty: never late.")
        ),
        Column(
            "days",
            trc_noop("column", "Days until due"),
            "whole",
            tr_noop("Due so many days from the plan's start."),
            None,
            -36_500,
            36_500,
        ),
        Column(
            "testing_days",
            trc_noop("column", "Days of testing"),
            "whole",
            tr_noop("Working days from the last furnace to delivery. Empty: the shop's rule."),
            None,
            0,
            MOST_TESTING_DAYS,
        ),
        Column("ready", trc_noop("column", "Ready"), "date", tr_noop("When it can be loaded. Empty: now.")),
        Column(
            "priority",
            trc_noop("column", "Priority"),
            "number",
            tr_noop("Multiplies the cost of waiting and lateness."),
            None,
            0,
            1_000_000,
        ),
        Column(
            "mismatch_factor",
            trc_noop("column", "Mismatch factor"),
            "number",
            tr_noop("Multiplies the cost of a set point away from its own temperature. Empty: 1."),
            None,
            0,
            1000,
        ),
        _hours(
            "hold_h",
            trc_noop("column", "Hold"),
            tr_noop("The least time at temperature. Empty: worked out from the section."),
        ),
        _hours("hold_max_h", trc_noop("column", "Longest hold"), tr_noop("The most time at temperature.")),
        _hours(
            "min_hold_h",
            trc_noop("column", "Minimum hold"),
            tr_noop("For a hold by section: never less than this. Empty: the shop's rule."),
        ),
        Column(
            "hold_h_per_25mm",
            trc_noop("column", "Hold per 25 mm"),
            "number",
            tr_noop("For a hold by section. Empty: the shop's rule."),
            "hours",
            0,
            100,
        ),
        Column(
            "section_mm", trc_noop("column", "Section"), "number", tr_noop("The thickest section."), "length", 0, 10_000
        ),
        Column(
            "volume_m3",
            trc_noop("column", "Piece volume"),
            "number",
            tr_noop("The room that one piece takes."),
            "volume",
            0,
            10_000,
        ),
        _side(
            "length_mm",
            trc_noop("column", "Length"),
            tr_noop("Of the box round one piece, or its basket. Empty: a size is assumed."),
        ),
        _side("width_mm", trc_noop("column", "Width"), tr_noop("Of the box round one piece, or its basket.")),
        _side(
            "height_mm",
            trc_noop("column", "Height"),
            tr_noop("Of the box round one piece, or its basket, as it is to lie."),
        ),
        Column(
            "per_basket",
            trc_noop("column", "Pieces per basket"),
            "whole",
            tr_noop("So many share one box. Empty: 1."),
            None,
            1,
            MOST_PIECES,
        ),
        Column("floor_only", trc_noop("column", "Floor only"), "flag", tr_noop("It never goes on an upper tier.")),
        Column(
            "heating_max_c_per_h",
            trc_noop("column", "Fastest heating"),
            "number",
            tr_noop("Heat it no faster."),
            "rate",
            0.1,
            100_000,
        ),
        _temperature(
            "load_max_c",
            trc_noop("column", "Load below"),
            tr_noop(
                "The hottest that the furnace may be as it goes in. Empty: 300 °C (572 °F) if it has a fastest heating."
            ),
        ),
        _temperature(
            "preheat_c",
            trc_noop("column", "Preheat temperature"),
            tr_noop("A hold on the way up. It is loaded no hotter than this."),
        ),
        _hours("preheat_h", trc_noop("column", "Preheat hold"), tr_noop("The time at the preheat temperature.")),
        Column(
            "cooling_max_c_per_h",
            trc_noop("column", "Fastest cooling"),
            "number",
            tr_noop("For furnace cooling only."),
            "rate",
            0.1,
            100_000,
        ),
        Column(
            "after", trc_noop("column", "After"), "text", tr_noop("The line that these same pieces go through first.")
        ),
        _hours(
            "gap_min_h",
            trc_noop("column", "Minimum gap"),
            tr_noop("The least time since the step before, to cool down."),
        ),
        _hours(
            "gap_max_h",
            trc_noop("column", "Maximum gap"),
            tr_noop("The most time since the step before, to temper before it cracks."),
        ),
        Column(
            "keep_together",
            trc_noop("column", "Keep together"),
            "flag",
            tr_noop("All pieces go in one charge, or all wait."),
        ),
        Column("on_hold", trc_noop("column", "On hold"), "flag", tr_noop("It waits, whatever that costs.")),
        Column(
            "furnaces",
            trc_noop("column", "Furnaces"),
            "names",
            tr_noop("The furnaces that it may use, separated by |. Empty: any."),
        ),
        Column("recipe", trc_noop("column", "Recipe"), "text", tr_noop("The name of its recipe. Empty: its grade.")),
        Column(
            "procedure",
            trc_noop("column", "Procedure"),
            "text",
            tr_noop("The number of the shop's written procedure. Shown and printed."),
        ),
        Column(
            "procedure_revision",
            trc_noop("column", "Procedure revision"),
            "text",
            tr_noop("Printed, and kept in the record."),
        ),
        Column(
            "hardness",
            trc_noop("column", "Hardness limits"),
            "text",
            tr_noop("After this step, such as 269-321 HB. Pieces then await a test."),
        ),
        Column(
            "test_bars",
            trc_noop("column", "Test bars required"),
            "flag",
            tr_noop("Its record is not complete until test bars of its heat have passed."),
        ),
        Column("customer", trc_noop("column", "Customer"), "text", tr_noop("Shown and printed.")),
        Column(
            "customer_order",
            trc_noop("column", "Customer's order"),
            "text",
            tr_noop("Their order number. Kept in the record."),
        ),
        Column(
            "heat_no",
            trc_noop("column", "Heat number"),
            "text",
            tr_noop("Shown and printed. The cost of test bars keeps a heat together."),
        ),
        Column("note", trc_noop("column", "Note"), "text", tr_noop("Printed on the load sheet.")),
    )
}
# A column that is named here is treated like the others of its group by recipes, routes and the imports.
STEP_HOLDS = ("hold_h", "hold_max_h", "preheat_c", "preheat_h")  # stated for one step: an added step has its own
RATE_LIMITS = ("heating_max_c_per_h", "cooling_max_c_per_h")
SIDES = ("length_mm", "width_mm", "height_mm")  # all three, or none
BOX = (*SIDES, "per_basket", "floor_only")
ALLOY_LIMITS = (*RATE_LIMITS, "load_max_c")  # an added step keeps to the lowest
REQUIRED = ("id", "weight_kg", "temperature_c", "cooling")
