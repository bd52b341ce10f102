"""The days of testing between an order's last furnace and its delivery. They are working days, Monday to Friday."""

from collections.abc import Sequence
from datetime import datetime, time, timedelta

from msgspec.structs import replace

from htcp_engine.model.blocks import places_where
from htcp_engine.model.clock import same_clock, wall
from htcp_engine.model.line import Line
from htcp_engine.model.settings import Planning

_DAY = timedelta(days=1)
_SATURDAY = 5


def days_of_testing(line: Line, planning: Planning) -> int:
    return planning.testing_days or 0 if line.testing_days is None else line.testing_days


@places_where
def _stating_days(line: Line) -> bool:
    return line.testing_days is not None


def with_testing_by_route(lines: Sequence[Line]) -> tuple[Line, ...]:
    """Each step of a route gets the most days that any of them states, so that all aim at the same date."""
    stated = [lines[place] for place in _stating_days(tuple(lines))]
    if not stated:
        return tuple(lines)
    before = {line.id: line.after for line in lines if line.after}

    def first_step(name: str) -> str:
        while name in before:
            name = before[name]
        return name

    most = {first_step(line.id): line.testing_days for line in sorted(stated, key=lambda one: one.testing_days or 0)}
    days = (most.get(first_step(line.id)) for line in lines)
    return tuple(
        line if own == line.testing_days else replace(line, testing_days=own)
        for line, own in zip(lines, days, strict=True)
    )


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
