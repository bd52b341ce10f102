"""What became of a charge. A record stands alone: it holds good when its lines and its furnace are gone."""

from typing import Annotated

from msgspec import Meta
from msgspec.structs import replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import on_clock
from htcp_engine.model.columns import Cell
from htcp_engine.model.settings import Moment
from htcp_engine.model.value import Value

Number = Annotated[int, Meta(ge=0)]


class Outcome(Value, frozen=True, kw_only=True):
    """One line's pieces in a finished charge, and the line as it was then."""

    id: str
    planned: Number = 0  # on the sheet
    loaded: Number = 0
    passed: Number = 0
    retreat: Number = 0
    scrapped: Number = 0
    hardness: str = ""
    note: str = ""
    again_from: str = ""  # the earlier step where re-treatment begins. Empty: this step
    again_as: tuple[str, ...] = ()  # the lines that were made for the re-treatment, in order

    order: str = ""  # shared by all steps of a route, and by their re-treatments
    part: str = ""
    description: str = ""
    grade: str = ""
    customer: str = ""
    heat_no: str = ""
    weight_kg: float = 0  # one piece
    section_mm: float = 0
    box: dict[str, Cell] = {}  # its dimensions, for a step that is added once its row is gone
    due: Moment | None = None  # the last moment that is on time
    after: str = ""
    gap_max_h: float | None = None
    next_step: str = ""
    retreats: str = ""
    added: bool = False  # a step that the planner added to the order, or the re-treatment of one

    @property
    def settled(self) -> int:
        """Pieces that have left this line. The rest of an aborted charge waits for another."""
        return self.passed + self.retreat + self.scrapped


class Record(Value, frozen=True, kw_only=True):
    charge: Charge  # done or aborted, with the actual times and the pieces that were loaded
    outcomes: tuple[Outcome, ...] = ()
    chart: str = ""  # the recorder's chart number
    note: str = ""

    treatment: str = ""
    family: str = ""
    cooling: str = ""
    hold_h: float = 0
    heating_c_per_h: float | None = None
    minutes: int = 0  # what its programme takes
    room_kg: float = 0
    power_kw: float = 0

    def on_clock(self, zone: str | None) -> "Record":
        """With its times as that zone's. It is the same record if they are so already."""
        if (charge := self.charge.on_clock(zone)) is self.charge:
            return self
        outcomes = tuple(replace(one, due=one.due and on_clock(one.due, zone)) for one in self.outcomes)
        return replace(self, charge=charge, outcomes=outcomes)

    @property
    def aborted(self) -> bool:
        return self.charge.state == "aborted"

    @property
    def as_planned(self) -> bool:
        """Whether it says no more than that the charge ran as its sheet has it."""
        charge = self.charge
        on_time = charge.sheet_times == (charge.loaded, charge.start, charge.end)
        plain = all(o.planned == o.loaded == o.passed and not (o.hardness or o.note) for o in self.outcomes)
        return on_time and plain and not (self.chart or self.note)

    @property
    def kg(self) -> float:
        return sum(outcome.loaded * outcome.weight_kg for outcome in self.outcomes)

    @property
    def fill(self) -> float:
        return self.kg / self.room_kg if self.room_kg else 0

    @property
    def kwh(self) -> float:
        """An estimate: the furnace's average draw over the time that it really ran."""
        return self.power_kw * (self.charge.end - self.charge.start).total_seconds() / 3600
