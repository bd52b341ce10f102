"""What a planning method is asked."""

from datetime import datetime, timedelta

from htcp_engine.model.charge import Charge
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

    @property
    def horizon(self) -> datetime:
        """Every charge is loaded before this."""
        return self.start + timedelta(days=self.settings.planning.horizon_days or NO_LIMIT_DAYS)


def now() -> datetime:
    """Local wall-clock time, in whole minutes."""
    return datetime.now().replace(second=0, microsecond=0)
