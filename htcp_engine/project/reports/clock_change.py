"""What an operator must know of a charge that is in the furnace when the clocks change."""

from datetime import datetime, timedelta

from htcp_engine.model.clock import changes, clock_name, wall
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import MINUTE
from htcp_engine.text.message import message
from htcp_engine.text.units import time_of_day


def clock_change_note(loaded: datetime, start: datetime, end: datetime) -> str:
    """Empty for nearly every charge. One that is in or out in the repeated hour has the note too."""
    for moment, by in changes(loaded - HOUR, end + HOUR):
        was, now = wall(moment) - by, wall(moment)
        if by > timedelta() and loaded < moment <= end:
            return message(
                "clocks.forward",
                "The clocks go forward on {day:day}, from {was} to {now}. "
                "From start to out, these times are really {run:span} apart.",
                was=time_of_day(was),
                now=time_of_day(now),
                day=moment,
                run=end - start,
            ).text
        if by < timedelta() and loaded < moment - by and moment + by <= end:
            return message(
                "clocks.back",
                "The clocks go back on {day:day}, from {was} to {now}. "
                "From start to out, these times are really {run:span} apart.",
                was=f"{time_of_day(was)} {clock_name(moment - MINUTE)}",
                now=f"{time_of_day(now)} {clock_name(moment)}",
                day=moment,
                run=end - start,
            ).text
    return ""
