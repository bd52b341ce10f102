"""What became of a charge. A record stands alone: it holds good when its lines and its furnace are gone."""

import re
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from htcp_engine.model.charge import Charge, Entries
from htcp_engine.model.chart import Chart
from htcp_engine.model.clock import on_clock
from htcp_engine.model.columns import Cell
from htcp_engine.model.hardness import is_limit
from htcp_engine.model.settings import Moment
from htcp_engine.model.value import Value

Number = Annotated[int, Meta(ge=0)]


def heats_in(heat_no: str) -> list[str]:
    """24117/24118 is two heats, and 24/117 is one."""
    parts = re.split(r"\s*[/,;+&、]\s*", heat_no)
    return parts if len(set(map(len, parts))) == 1 and len(parts[0]) > 2 else [heat_no] * bool(heat_no)


class Specified(Value, frozen=True, kw_only=True):
    """What a line asked for on the sheet that its charge ran by. The fields are its columns."""

    temperature_c: float
    hold_h: float  # the least: as stated, or as worked out from the section
    temperature_min_c: float | None = None
    temperature_max_c: float | None = None
    hold_max_h: float | None = None
    heating_max_c_per_h: float | None = None
    cooling_max_c_per_h: float | None = None
    preheat_c: float | None = None
    preheat_h: float | None = None
    load_max_c: float | None = None
    gap_min_h: float = 0
    hardness: str = ""
    test_bars: bool = False
    procedure: str = ""
    procedure_revision: str = ""


class Asked(Value, frozen=True, kw_only=True):
    """All of a line that its record takes from the time of the release. The fields are its columns."""

    specified: Specified
    treatment: str = ""
    cooling: str
    family: str = ""
    gap_max_h: float | None = None
    grade: str = ""
    customer_order: str = ""


class Released(Value, frozen=True):
    """The lines of a charge that is on the floor."""

    issued: str  # the digest of the sheet that they were on
    lines: dict[str, Asked] = {}


class BarResult(Value, frozen=True, kw_only=True):
    """Of the test bars of one heat that went in with a charge."""

    heat_no: str
    passed: bool
    results: str = ""  # as the laboratory gives them
    report: str = ""  # the number of its report


class Change(Value, frozen=True):
    """One value of a record, before and after. A time is ISO text, and a blank is empty text."""

    field: str
    old: Cell
    new: Cell
    of: str = ""  # a line, or the heat of some test bars. Empty: the charge


class Correction(Value, frozen=True, kw_only=True):
    by: str
    at: Annotated[str, Meta(pattern=r"^\d{4}-\d\d-\d\dT\d\d:\d\d$")]  # on the wall clock, in ISO form
    why: str = ""  # empty where blanks were filled in, or tests entered
    through: Literal["", "undo", "backup"] = ""  # the saved record was changed by one of these
    changes: tuple[Change, ...] = ()


class Outcome(Value, frozen=True, kw_only=True):
    """One line's pieces in a finished charge, and the line as it was then."""

    id: str
    planned: Number = 0  # on the sheet
    loaded: Number = 0
    passed: Number = 0
    awaiting: Number = 0  # out, and awaiting test: not passed, and not to be planned again
    retreat: Number = 0
    scrapped: Number = 0
    hardness: str = ""  # the readings, with their scale
    concession: str = ""  # its number and who granted it, for pieces that pass in spite of their tests
    note: str = ""
    again_from: str = ""  # the earlier step where re-treatment begins. Empty: this step
    again_as: tuple[str, ...] = ()  # the lines that were made for the re-treatment, in order

    order: str = ""  # shared by all steps of a route, and by their re-treatments
    part: str = ""
    description: str = ""
    grade: str = ""
    recipe: str = ""  # the title of the one that it followed
    customer: str = ""
    customer_order: str = ""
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
    specified: Specified | None = None  # None in a record from HTCP 1.0.0
    changed: tuple[Change, ...] = ()  # columns of the order, between the release and the recording

    @property
    def settled(self) -> int:
        """Pieces that have left this line. The rest of an aborted charge waits for another."""
        return self.going_on + self.retreat + self.scrapped

    @property
    def going_on(self) -> int:
        """Pieces that a next step takes. A temper can't wait for the laboratory."""
        return self.passed + self.awaiting

    @property
    def limits(self) -> str:
        """The hardness that it is tested against, if any."""
        return self.specified.hardness if self.specified and is_limit(self.specified.hardness) else ""

    @property
    def needs_bars(self) -> bool:
        """Bars stand for the finished casting, so their result belongs to the last step."""
        return bool(self.specified and self.specified.test_bars and not self.next_step)

    @property
    def heats(self) -> list[str]:
        return heats_in(self.heat_no)


class Energy(Value, frozen=True):
    """Kept with a record, so that a later tariff changes nothing in it."""

    draws: tuple[tuple[float, float, float], ...] = ()  # of its programme: from and to which minute, and the kW
    kwh: float = 0  # over the time that it really ran
    price: float | None = None  # the mean for those kWh. None with no tariff
    earliest: tuple[tuple[float, float, float], ...] = ()  # the draws if it had run at its charge's `earliest`
    saved: float = 0  # by running when it did, and not then


class Record(Value, frozen=True, kw_only=True):
    charge: Charge  # done or aborted, with the actual times and the pieces that were loaded
    outcomes: tuple[Outcome, ...] = ()
    chart: str = ""  # the recorder's chart number
    recording: Chart | None = None  # the recorder's chart itself
    note: str = ""
    bars: tuple[BarResult, ...] = ()
    tested_by: str = ""
    corrections: tuple[Correction, ...] = ()  # the earliest first
    furnace_then: str = ""  # the name on its sheet, if the furnace has been renamed since

    treatment: str = ""
    family: str = ""
    cooling: str = ""
    hold_h: float = 0
    heating_c_per_h: float | None = None
    minutes: int = 0  # what its programme takes
    room_kg: float = 0
    power_kw: float = 0
    energy: Energy | None = None  # on a furnace with a tariff or a power to hold

    def on_clock(self, zone: str | None) -> "Record":
        """With its times as that zone's. It is the same record if they are so already."""
        if (charge := self.charge.on_clock(zone)) is self.charge:
            return self
        outcomes = tuple(replace(one, due=one.due and on_clock(one.due, zone)) for one in self.outcomes)
        recording = self.recording and self.recording.on_clock(zone)
        return replace(self, charge=charge, outcomes=outcomes, recording=recording)

    def bars_of(self, outcome: Outcome) -> list[BarResult]:
        return [bar for bar in self.bars if bar.heat_no in (outcome.heat_no, *outcome.heats)]

    def on_furnace(self, name: str) -> "Record":
        """Its furnace has this name now."""
        then = self.furnace_then or self.charge.furnace
        return replace(self, charge=replace(self.charge, furnace=name), furnace_then=then * (then != name))

    @property
    def aborted(self) -> bool:
        return self.charge.state == "aborted"

    @property
    def as_planned(self) -> bool:
        """Whether it says no more than that the charge ran as its sheet has it."""
        charge = self.charge
        on_time = charge.sheet_times == (charge.loaded, charge.start, charge.end)
        plain = all(o.planned == o.loaded == o.going_on and not (o.hardness or o.note) for o in self.outcomes)
        return on_time and plain and not (self.chart or self.note or self.bars) and charge.entries == Entries()

    @property
    def awaiting(self) -> int:
        return sum(outcome.awaiting for outcome in self.outcomes)

    @property
    def kg(self) -> float:
        return sum(outcome.loaded * outcome.weight_kg for outcome in self.outcomes)

    @property
    def fill(self) -> float:
        return self.kg / self.room_kg if self.room_kg else 0

    @property
    def kwh(self) -> float:
        """An estimate: the furnace's draw over the time that it really ran."""
        if self.energy:
            return self.energy.kwh
        return self.power_kw * (self.charge.end - self.charge.start).total_seconds() / 3600

    @property
    def money(self) -> float | None:
        return None if self.energy is None or self.energy.price is None else self.energy.kwh * self.energy.price
