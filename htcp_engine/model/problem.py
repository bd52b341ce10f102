"""What a planning method is asked."""

from datetime import UTC, datetime

from msgspec.structs import force_setattr, replace

from htcp_engine.model.charge import Charge
from htcp_engine.model.clock import days_later, on_clock
from htcp_engine.model.line import Line
from htcp_engine.model.settings import Settings
from htcp_engine.model.value import Value

NO_LIMIT_DAYS = 36_500


class Finished(Value, frozen=True):
    """A charge of the history, for the heat that it left in its furnace and the equipment that it used."""

    charge: Charge
    cooling: str

    @property
    def aborted(self) -> bool:
        return self.charge.state == "aborted"


class Problem(Value, frozen=True):
    """Sound lines, each with the pieces that are left of it, and the moment that the plan counts from.

    `through` is for routes that are under way. For a line with `after`, it lists when and how many pieces came
    out of the step before and have yet to go through this one. They lead the queue of rule 11. The line's
    quantity is those pieces plus what is left of the step before, which is not among `lines` once it is finished.
    """

    lines: tuple[Line, ...]
    settings: Settings
    start: datetime
    through: dict[str, tuple[tuple[datetime, int], ...]] = {}
    finished: tuple[Finished, ...] = ()  # the recent ones, in running order

    def __post_init__(self) -> None:
        """Its times are put on the shop's clock, and so are all that are worked out from them."""
        zone = self.settings.planning.time_zone
        through = {name: tuple((on_clock(end, zone), n) for end, n in out) for name, out in self.through.items()}
        force_setattr(self, "start", on_clock(self.start, zone))
        force_setattr(self, "through", through)
        force_setattr(self, "finished", tuple(replace(one, charge=one.charge.on_clock(zone)) for one in self.finished))

    @property
    def horizon(self) -> datetime:
        """Every charge is loaded before this."""
        return days_later(self.start, self.settings.planning.horizon_days or NO_LIMIT_DAYS)


def now(zone: str | None = None) -> datetime:
    """Wall-clock time, in whole minutes. With no zone, it is the PC's."""
    return on_clock(datetime.now(UTC if zone else None).replace(second=0, microsecond=0), zone)
