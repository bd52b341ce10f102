"""All that the rest of the application needs to know of a rule."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Settings
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Placement
from htcp_engine.rules.routes import Arrival, Visit
from htcp_engine.rules.spec import Spec
from htcp_engine.text.message import Message

Usage = Callable[[Problem], Message | None]
REFUSE = None


class Passage(NamedTuple):
    """A line's way through a plan."""

    spec: Spec
    visits: Sequence[Visit]
    queue: Sequence[Arrival]  # what comes out of the step before


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """Its checks always run, so a slip in `active` never lets a breach through."""

    id: str  # `Breach.kind`. The ids of load checks are hashed into stored sheet revisions: never change one
    active: Usage  # what a problem has that makes the rule matter, in a planner's words. None: it can't be broken
    board: Message | None  # the flag of a hand move that newly breaks it, or REFUSE
    spoils: bool  # whether it would spoil castings. Such a charge can't be released; for others the planner is asked
    by_amount: bool = False  # whether fewer pieces of the same lines might keep it
    of_load: Callable[[Load, Settings], Iterable[Breach]] | None = None  # whenever it runs
    of_placement: Callable[[Placement], Iterable[Breach]] | None = None  # set `until`, and the schedule waits
    of_line: Callable[[Passage], Iterable[Breach]] | None = None


def always(feature: Message) -> Usage:
    return lambda problem: feature


def where(feature: Message, test: Callable[[Problem], object]) -> Usage:
    return lambda problem: feature if test(problem) else None
