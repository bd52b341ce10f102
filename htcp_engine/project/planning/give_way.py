"""What would have to give way for a rush order: it gets a high priority, and the drafts are planned again."""

from collections.abc import Collection
from dataclasses import dataclass
from datetime import datetime
from operator import attrgetter
from threading import Event

from htcp_engine.model.project import Project
from htcp_engine.project.editing.moves import with_pins
from htcp_engine.project.editing.quote import Quote
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.planning.difference import Delivery, difference
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.verdict import breach_identities, require_unchanged

RUSH_PRIORITY = 100  # so that no ordinary order outweighs it. It stays on the row, for later plans


@dataclass(frozen=True, eq=False)
class GiveWay:
    basis: Project  # without the order
    project: Project
    ships: datetime
    later: tuple[Delivery, ...]

    def made_from(self, project: Project) -> Project:
        require_unchanged(self.basis, project)
        return self.project


def give_way(found: Quote, now: datetime, stop: Event | None = None, iterations: int | None = None) -> GiveWay | None:
    """None if no plan is found that has it on time. Released and pinned charges stay as they are."""
    rows = (row.with_cell("priority", RUSH_PRIORITY) if row.id in found.lines else row for row in found.ordered.rows)
    project = with_rows(found.ordered, tuple(rows))

    def planned(project: Project) -> Project:
        return plan_again(project, now, iterations=iterations, stop=stop).project

    free = planned(project)
    if not (way := _way_if_on_time(found, free)) or not way.later:
        return way
    # A search also changes what is not in the order's way, and nobody should wait for that.
    spared = _out_of_the_way(project, free, found.lines)
    narrow = with_pins(planned(with_pins(project, spared, True)), spared, False)
    if breach_identities(state_of(narrow).report) - breach_identities(state_of(free).report):
        return way
    return min(filter(None, (_way_if_on_time(found, narrow), way)), key=_harm)


def _way_if_on_time(found: Quote, project: Project) -> GiveWay | None:
    rush = next(status for status in order_statuses(project) if found.lines[0] in status.lines)
    if rush.late or not (rush.planned and rush.ships):
        return None
    return GiveWay(found.basis, project, rush.ships, difference(found.basis, project).get_later)


def _out_of_the_way(before: Project, after: Project, lines: Collection[str]) -> set[int]:
    """The keys of the drafts whose furnace the order does not need then, and that no such draft's pieces go on to."""
    needed = [charge for charge in after.charges if any(part.id in lines for part in charge.pieces)]
    followers, spared, put_off = state_of(before).evaluator.followers, set(), set[str]()
    for draft in sorted((charge for charge in before.charges if not charge.fixed), key=attrgetter("loaded")):
        names = {part.id for part in draft.pieces}
        clashes = any(
            one.furnace == draft.furnace and one.loaded < draft.end and draft.loaded < one.end for one in needed
        )
        if clashes or draft.loaded < after.start or names & put_off:
            put_off |= {followers[name].line.id for name in names if name in followers}
        else:
            spared.add(draft.key)
    return spared


def _harm(way: GiveWay) -> tuple[int, int, float]:
    return sum(one.late for one in way.later), len(way.later), state_of(way.project).report.cost
