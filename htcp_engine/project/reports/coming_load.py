"""The work that is planned for each furnace, against what the furnace can do."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from itertools import pairwise

from htcp_engine.model.clock import days_later, same_clock
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Furnace
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.calendar import shift_spans
from htcp_engine.rules.obstacles import objections
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import DAY

MOST_DAYS = 28

_Span = tuple[datetime, datetime]


@dataclass(frozen=True)
class Hours:
    open: float  # manned, and not down
    booked: float  # those of them in which it holds a charge


@dataclass(frozen=True)
class ComingLoad:
    furnace: str
    charges: int
    kg: float
    room_kg: float  # of these charges
    waiting_kg: float  # in no charge, and this furnace could take it. Other furnaces may count the same pieces
    days: dict[date, Hours]

    @property
    def hours(self) -> Hours:
        return Hours(sum(day.open for day in self.days.values()), sum(day.booked for day in self.days.values()))


def coming_load(project: Project, now: datetime) -> list[ComingLoad]:
    """From now to the plan's end, or to its last charge where it has no end."""
    state, begin = state_of(project), max(now, project.start)
    last = max((charge.end for charge in project.charges), default=begin)
    end = min(state.problem.horizon if project.settings.planning.horizon_days else last, days_later(begin, MOST_DAYS))
    return [_coming(state, furnace, begin, max(end, begin + DAY)) for furnace in project.settings.furnaces]


def _coming(state: ProjectState, furnace: Furnace, begin: datetime, end: datetime) -> ComingLoad:
    pairs = zip(state.report.charges, state.report.loads, strict=True)
    own = [(c, load) for c, load in pairs if c.furnace == furnace.name and c.end > begin and c.loaded < end]
    taken = [(charge.loaded, charge.end) for charge, _ in own]
    down = [(stop.begin, stop.end or datetime.max) for stop in furnace.downtime]
    days, midnight = {}, same_clock(datetime.combine(begin.date(), time()), begin)
    while midnight < end:
        following = same_clock(datetime.combine(midnight.date() + DAY, time()), begin)
        days[midnight.date()] = _hours(furnace, (max(begin, midnight), min(end, following)), down, taken)
        midnight = following
    kg, room_kg = sum(load.kg for _, load in own), sum(load.room_kg for _, load in own)
    return ComingLoad(furnace.name, len(own), kg, room_kg, _waiting_kg(state, furnace), days)


def _hours(furnace: Furnace, day: _Span, down: list[_Span], taken: list[_Span]) -> Hours:
    """Cuts the day wherever anything begins or ends, since shifts, downtime and charges may all overlap."""
    shifts = list(shift_spans(furnace, *day))
    edges = sorted({*day, *(edge for span in (*shifts, *down, *taken) for edge in span if day[0] < edge < day[1])})
    manned = [(a, (b - a) / HOUR) for a, b in pairwise(edges) if _within(a, shifts)]
    usable = [(moment, hours) for moment, hours in manned if not _within(moment, down)]
    return Hours(sum(hours for _, hours in usable), sum(hours for moment, hours in usable if _within(moment, taken)))


def _within(moment: datetime, spans: Iterable[_Span]) -> bool:
    return any(begin <= moment < end for begin, end in spans)


def _waiting_kg(state: ProjectState, furnace: Furnace) -> float:
    waiting = ((state.report.specs[name], pieces) for name, pieces in state.report.waiting.items())
    return sum(spec.grams * pieces for spec, pieces in waiting if not objections(state.evaluator, spec, furnace)) / 1000
