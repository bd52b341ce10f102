"""An order line: identical pieces that need the same treatment."""

from datetime import date
from typing import Any

from htcp_engine.model.columns import COLUMNS, Cell, Cells, from_iso, to_iso
from htcp_engine.model.value import Value


class Line(Value, frozen=True, kw_only=True):
    """Its fields are the columns. `due` and `ready` are a date, or a datetime where they have a time."""

    id: str
    weight_kg: float
    temperature_c: float
    cooling: str
    quantity: int = 1
    due: date | None = None
    days: int | None = None
    temperature_min_c: float | None = None
    temperature_max_c: float | None = None
    treatment: str = ""
    family: str = ""
    hold_h: float | None = None
    hold_max_h: float | None = None
    section_mm: float = 0
    volume_m3: float = 0
    heating_max_c_per_h: float | None = None
    after: str = ""
    gap_min_h: float = 0
    gap_max_h: float | None = None
    ready: date | None = None
    priority: float = 1
    keep_together: bool = False
    on_hold: bool = False
    furnaces: tuple[str, ...] = ()
    recipe: str = ""
    part: str = ""
    description: str = ""
    grade: str = ""
    customer: str = ""
    heat_no: str = ""
    note: str = ""
    treatment_code: str = ""
    procedure: str = ""
    hardness: str = ""
    procedure_revision: str = ""
    customer_order: str = ""
    min_hold_h: float | None = None
    hold_h_per_25mm: float | None = None
    cooling_max_c_per_h: float | None = None
    preheat_c: float | None = None
    preheat_h: float | None = None
    load_max_c: float | None = None
    length_mm: float | None = None
    width_mm: float | None = None
    height_mm: float | None = None
    per_basket: int = 1
    floor_only: bool = False
    testing_days: int | None = None
    mismatch_factor: float = 1
    test_bars: bool = False

    @property
    def kind(self) -> tuple[str, str, str]:
        """Only lines of one kind share a charge."""
        return self.cooling, self.treatment, self.family

    @property
    def mismatch_weight(self) -> float:
        """The factor, but never quite 0: a set point is chosen by a mean that these weigh."""
        return self.mismatch_factor or 1e-9


def split_names(cell: Cell) -> tuple[str, ...]:
    return tuple(name for part in str(cell).split("|") if (name := part.strip()))


def line_from_cells(cells: Cells) -> Line:
    """The cells must be sound: `order_book.check_rows` sees to that."""
    fields: dict[str, Any] = dict(cells)
    for name in fields.keys() & {"due", "ready"}:
        fields[name] = from_iso(fields[name])
    for name in fields.keys() & {"quantity", "days", "per_basket", "testing_days"}:
        fields[name] = int(fields[name])
    if "furnaces" in fields:
        fields["furnaces"] = split_names(fields["furnaces"])
    return Line(**fields)


_BLANK = Line(id="", weight_kg=-1, temperature_c=-1, cooling="")


def cells_of(line: Line) -> dict[str, Cell]:
    """The cells that differ from what an empty one means."""
    cells: dict[str, Cell] = {}
    for name in COLUMNS:
        value = getattr(line, name)
        if value != getattr(_BLANK, name):
            if isinstance(value, date):
                value = to_iso(value)
            cells[name] = "|".join(value) if isinstance(value, tuple) else value
    return cells
