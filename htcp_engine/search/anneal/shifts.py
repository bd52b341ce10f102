"""How far a minute is from a furnace's shifts. Weeks are alike, but for those near a change of the clocks."""

from htcp_engine.search.anneal.state import WEEK, Search
from htcp_engine.search.jit.compiled import inner


@inner
def _column(s: Search, minute: int) -> int:
    week = minute // WEEK
    return int(s.shift_weeks[min(max(week, 0), len(s.shift_weeks) - 1)] + minute - week * WEEK)


@inner
def until_shift(s: Search, furnace: int, minute: int) -> int:
    """The minutes to the next one that is on shift."""
    return int(s.until_shift[furnace, _column(s, minute)])


@inner
def since_shift(s: Search, furnace: int, minute: int) -> int:
    """The minutes since the last one that was."""
    return int(s.since_shift[furnace, _column(s, minute)])
