"""A furnace breaks down, and comes back."""

from collections.abc import Iterable
from datetime import datetime

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Downtime, Furnace
from htcp_engine.text.message import Message, message
from htcp_engine.text.translation import tr


def breakdown_of(furnace: Furnace, now: datetime) -> Downtime | None:
    """The downtime that it is in, or one with no end that lies ahead."""
    return next((stop for stop in furnace.downtime if stop.end is None or stop.begin <= now < stop.end), None)


def downtime_message(stop: Downtime) -> Message:
    if stop.end:
        return message("down.until", "Down from {begin:when} until {end:when}.", begin=stop.begin, end=stop.end)
    return message("down.for_now", "Down from {begin:when} until further notice.", begin=stop.begin)


def furnace_down(project: Project, name: str, since: datetime, until: datetime | None = None) -> Project:
    """With no `until`, nothing is planned on it until `furnace_up`."""
    if until is not None and until <= since:
        raise InputError(tr("It must come back after it went down."))
    furnace = _named(project, name)
    return with_furnaces(project, [replace(furnace, downtime=(*furnace.downtime, Downtime(since, until)))])


def furnace_up(project: Project, name: str, at: datetime) -> Project:
    """It can be used again from `at`. Maintenance that is planned for later stays."""
    furnace, downtime = _named(project, name), []
    for stop in furnace.downtime:
        if stop.end is not None and not stop.begin <= at < stop.end:
            downtime.append(stop)
        elif stop.begin < at:
            downtime.append(Downtime(stop.begin, at))
    return with_furnaces(project, [replace(furnace, downtime=tuple(downtime))])


def _named(project: Project, name: str) -> Furnace:
    for furnace in project.settings.furnaces:
        if furnace.name == name:
            return furnace
    raise InputError(tr('There is no furnace called "{name}".', name=name))


def with_furnaces(project: Project, changed: Iterable[Furnace]) -> Project:
    """The plan stays as it is, so that planning again can show what the change costs."""
    by_name = {furnace.name: furnace for furnace in changed}
    furnaces = tuple(by_name.get(furnace.name, furnace) for furnace in project.settings.furnaces)
    return replace(project, settings=replace(project.settings, furnaces=furnaces))
