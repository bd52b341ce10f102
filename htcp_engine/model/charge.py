"""A charge: the pieces that go into one furnace together. A plan is a tuple of charges, in running order."""

from collections.abc import Iterable, Sequence
from datetime import datetime
from itertools import count
from operator import is_
from typing import Annotated, Any, Literal

from msgspec import Meta
from msgspec.structs import replace

from htcp_engine.model.clock import clock_type, on_clock
from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.survey import Survey
from htcp_engine.model.value import Value, each_of
from htcp_engine.text.translation import tr

State = Literal["draft", "pinned", "released", "running", "done", "aborted"]


class Pieces(Value, frozen=True):
    """So many pieces of one line."""

    id: str
    quantity: Annotated[int, Meta(ge=1, le=MOST_PIECES)]


class Spot(Value, frozen=True):
    """Where one box lies, and how many pieces it holds. Its corner counts from the door (x); tier 0 is the floor."""

    id: str
    quantity: Annotated[int, Meta(ge=1, le=MOST_PIECES)]
    tier: Annotated[int, Meta(ge=0, le=1000)]
    x_mm: Annotated[float, Meta(ge=-1e9, le=1e9)]
    y_mm: Annotated[float, Meta(ge=-1e9, le=1e9)]
    turned: bool = False  # by 90°, so that its length lies along y


Layout = tuple[Spot, ...]


class Entries(Value, frozen=True, kw_only=True):
    """The blanks of the load sheet that hold for the whole charge. The times in and out are the charge's own."""

    loaded_by: str = ""
    unloaded_by: str = ""
    checked_by: str = ""
    at_temperature: datetime | None = None
    transfer_s: Annotated[float, Meta(ge=0, le=1e6)] | None = None  # from the furnace into the quench
    bath_c: Annotated[float, Meta(ge=-273, le=10_000)] | None = None
    deviations: str = ""


class Charge(Value, frozen=True, kw_only=True):
    furnace: str
    pieces: tuple[Pieces, ...]
    set_point_c: Annotated[float, Meta(ge=-10_000, le=10_000)]
    loaded: datetime
    start: datetime
    end: datetime
    typed: bool = False  # the planner chose the set point
    not_before: datetime | None = None  # the planner chose the time
    timer: datetime | None = None  # it was chosen that the programme starts no sooner
    filling: bool = False  # planning chose `not_before`, so that a light charge may yet fill up
    key: int = 0  # tells the charges of a project apart while they change; 0 until it is in one
    state: State = "draft"
    number: int | None = None  # given on release, and never used again
    revision: int = 0
    issued: str = ""  # a digest of what its sheet says at this revision
    printed: int = 0  # the revision that was last printed
    planned: tuple[datetime, datetime, datetime] | None = None  # its sheet's times, once the actual ones replace them
    earliest: tuple[datetime, datetime, datetime] | None = None  # at its release, the times that it was held back from
    layout: Layout = ()  # on a hearth. Read `Load.layout`, which is this one mended where pieces or sizes have changed
    laid_by_hand: bool = False
    survey: Survey | None = None  # its furnace's, from its release on
    entries: Entries = Entries()

    @property
    def sheet_times(self) -> tuple[datetime, datetime, datetime]:
        """Loaded, start and end, as planned."""
        return self.planned or (self.loaded, self.start, self.end)

    @property
    def fixed(self) -> bool:
        """Whether planning must leave it alone."""
        return self.state != "draft"

    @property
    def on_floor(self) -> bool:
        """Whether the operators have it."""
        return self.state not in ("draft", "pinned")

    def on_clock(self, zone: str | None) -> "Charge":
        """With its times as that zone's. It is the same charge if they are so already."""
        kind, chosen = (
            clock_type(zone),
            (self.not_before, self.timer, self.entries.at_temperature, *(self.planned or ()), *(self.earliest or ())),
        )
        usual = type(self.loaded) is type(self.start) is type(self.end) is kind
        if usual and not any(chosen):
            return self
        old = (self.loaded, self.start, self.end, *chosen)
        new: list[Any] = [moment and on_clock(moment, zone) for moment in old]
        if all(map(is_, old, new)):
            return self
        loaded, start, end, not_before, timer, at_temperature, *others = new
        planned, earliest = self.planned and tuple(others[:3]), self.earliest and tuple(others[-3:])
        times = {"loaded": loaded, "start": start, "end": end, "not_before": not_before, "timer": timer}
        entries = replace(self.entries, at_temperature=at_temperature) if at_temperature else self.entries
        return replace(self, planned=planned, earliest=earliest, entries=entries, **times)


class Issue(Value, frozen=True):
    """The latest revision of a numbered sheet."""

    revision: int
    digest: str
    printed: int = 0


def all_on_clock(charges: Iterable[Charge], zone: str | None) -> tuple[Charge, ...]:
    return each_of(tuple(charges), lambda charge: charge.on_clock(zone))


def shown_numbers(charges: Sequence[Charge], last_number: int = 0) -> list[int]:
    """A released charge goes by its number. The drafts count on from the last one given, so none shares a number."""
    drafts = count(max([last_number, *(charge.number or 0 for charge in charges)]) + 1)
    return [next(drafts) if charge.number is None else charge.number for charge in charges]


def charge_names(charges: Sequence[Charge], last_number: int = 0) -> list[str]:
    numbered = zip(charges, shown_numbers(charges, last_number), strict=True)
    return [
        tr("Draft {number}", number=number) if charge.number is None else tr("Charge {number}", number=number)
        for charge, number in numbered
    ]
