"""The days of testing between an order's last furnace and its delivery. They are working days, Monday to Friday."""

from datetime import datetime, time, timedelta

from htcp_engine.model.clock import same_clock, wall

_DAY = timedelta(days=1)
_SATURDAY = 5


def tested_by(out: datetime, days: int) -> datetime:
    """When castings that come out then have had their days of testing."""
    if not days:
        return out
    moment = wall(out)
    while moment.weekday() >= _SATURDAY:
        moment = datetime.combine(moment.date() + _DAY, time())
    for _ in range(days):
        while moment.weekday() >= _SATURDAY:
            moment += _DAY
        moment += _DAY
    while moment.weekday() >= _SATURDAY and moment.time() != time():
        moment += _DAY
    return same_clock(moment, out)


def out_by(deadline: datetime, days: int) -> datetime:
    """The last moment to come out that is `tested_by` the deadline."""
    if not days:
        return deadline
    moment = wall(deadline)
    while moment.weekday() >= _SATURDAY:
        moment = datetime.combine(moment.date() + _DAY, time())
    for _ in range(days):
        moment -= _DAY
        while moment.weekday() >= _SATURDAY:
            moment -= _DAY
    return same_clock(moment, deadline)
