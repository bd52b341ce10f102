"""What became of a charge. A record stands alone: it holds good when its lines and its furnace are gone."""

from htcp_engine.model.charge import Charge
from htcp_engine.model.value import Value


class Outcome(Value, frozen=True, kw_only=True):
    """One line's pieces in a finished charge."""

    id: str
    passed: int = 0
    retreat: int = 0
    scrapped: int = 0
    hardness: str = ""
    note: str = ""


class Record(Value, frozen=True, kw_only=True):
    charge: Charge  # done or aborted, with the actual times and the pieces that were loaded
    outcomes: tuple[Outcome, ...] = ()
