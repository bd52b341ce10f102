"""A recorder's chart as a record keeps it: thinned curves and findings. Its times are seconds from its `begin`."""

from datetime import datetime, timedelta
from typing import Annotated, Literal

from msgspec import Meta
from msgspec.structs import replace

from htcp_engine.model.clock import on_clock
from htcp_engine.model.value import Value

Seconds = Annotated[int, Meta(ge=-1_000_000_000, le=1_000_000_000)]
Celsius = Annotated[float, Meta(ge=-10_000, le=10_000)]
Point = tuple[Seconds, Celsius | None]  # None breaks the curve
Judgement = Literal["kept", "not_kept", "not_judged", "not_asked"]


class Original(Value, frozen=True):
    """A recorder's file, which is kept beside the project."""

    name: str
    sha256: Annotated[str, Meta(pattern=r"^[0-9a-f]{64}\Z")]


class Curve(Value, frozen=True):
    channel: str
    points: tuple[Point, ...]


class Gap(Value, frozen=True):
    """A time with no true reading: a channel was open or over range, or with none, nothing was logged."""

    begin: Seconds
    end: Seconds
    channel: str = ""
    times: int = 1  # how many there are in all, of which this is the longest


class Finding(Value, frozen=True, kw_only=True):
    """What one line asked for, and what all the readings of the chosen channels show."""

    id: str
    low_c: Celsius
    high_c: Celsius
    band_assumed: bool = False  # the line states no limits, or only one
    hold_h: float
    hold_max_h: float | None = None
    heating_max_c_per_h: float | None = None

    soak_begin: Seconds | None = None
    soak_h: float = 0
    peak_c: Celsius | None = None
    lowest_c: Celsius | None = None  # from the first moment at which all were in the band to the last
    heating_c_per_h: float | None = None  # the fastest

    soak: Judgement
    band: Judgement
    heating: Judgement

    @property
    def judgements(self) -> tuple[Judgement, Judgement, Judgement]:
        return self.soak, self.band, self.heating


class Chart(Value, frozen=True, kw_only=True):
    originals: tuple[Original, ...]
    begin: datetime  # of the charge, as it was recorded when the chart was cut to it
    seconds: Seconds  # to its end
    curves: tuple[Curve, ...] = ()
    planned: tuple[Point, ...] = ()  # the cycle, from the moment that the programme started
    gaps: tuple[Gap, ...] = ()
    findings: tuple[Finding, ...] = ()
    left_out: tuple[str, ...] = ()  # the file's other temperatures
    covered: tuple[Seconds, Seconds] | None = None  # the first and last reading, if they fall short of the charge's
    shift_s: Seconds = 0  # added to the recorder's clock
    undated: bool = False  # the file has no dates, and was laid over the charge's own

    def at(self, seconds: float) -> datetime:
        return self.begin + timedelta(seconds=seconds)

    def on_clock(self, zone: str | None) -> "Chart":
        begin = on_clock(self.begin, zone)
        return self if begin is self.begin else replace(self, begin=begin)

    def finding(self, line: str) -> Finding | None:
        return next((finding for finding in self.findings if finding.id == line), None)
