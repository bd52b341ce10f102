"""What an operator reports from the furnace, and what the project keeps of it."""

from datetime import datetime
from typing import Annotated, Literal
from uuid import uuid4

from msgspec import Meta

from htcp_engine.model.clock import on_clock, wall
from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.value import Value

Kind = Literal["in", "left_off", "problem", "out"]
Count = Annotated[int, Meta(ge=0, le=MOST_PIECES)]
MOST_NUMBER = 999_999_999
_YEARS = range(1971, 3000)


class LeftOff(Value, frozen=True):
    """Of the pieces of one line on the sheet, so many did not go in. It replaces an earlier figure for that line."""

    id: str
    pieces: Count
    of: Count


class OperatorReport(Value, frozen=True, kw_only=True):
    """Its times are as a file holds them. Read them through `shop_time`."""

    id: Annotated[str, Meta(pattern="^[0-9a-f]{16}$")]
    kind: Kind
    number: Annotated[int, Meta(ge=0, le=MOST_NUMBER)]  # of the charge
    revision: Count  # of the sheet in the operator's hand; 0 if that is not known
    issued: str = ""  # the digest of that sheet, where it is known
    at: datetime  # when it went in or came out, or else when the report was made
    initials: str
    computer: str = ""
    note: str = ""  # the deviations, the problem, or why pieces were left off
    pieces: Count | None = None  # loaded, of all lines
    left_off: tuple[LeftOff, ...] = ()
    time_in: datetime | None = None
    at_temperature: datetime | None = None
    chart: str = ""
    transfer_s: Annotated[float, Meta(ge=0, le=1e6)] | None = None
    bath_c: Annotated[float, Meta(ge=-273, le=10_000)] | None = None
    hardness: dict[str, str] = {}  # by line, as typed
    checked_by: str = ""

    def __post_init__(self) -> None:
        if any(moment and moment.year not in _YEARS for moment in (self.at, self.time_in, self.at_temperature)):
            raise ValueError("a time is impossible")


class Receipt(Value, frozen=True, kw_only=True):
    """A report that has reached the project. It is saved and undone together with what the report changed."""

    id: str
    read: datetime  # when it arrived, by the planner's clock
    report: OperatorReport | None = None  # None if its file can't be read
    file: str = ""  # that file
    state: Literal["waiting", "taken", "put_aside"] = "waiting"
    seen: bool = False  # the planner has read its note

    @property
    def is_open(self) -> bool:
        """Whether it needs the planner."""
        tells = self.report is not None and bool(self.report.note or self.report.kind in ("problem", "left_off"))
        return self.state == "waiting" or (self.state == "taken" and tells and not self.seen)


def new_report_id() -> str:
    return uuid4().hex[-16:]


def shop_time(stored: datetime, zone: str | None) -> datetime:
    return on_clock(stored, zone) if zone else wall(stored)
