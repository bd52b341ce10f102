"""What would have to give way for a rush order: it gets a high priority, and the drafts are planned again."""

from dataclasses import dataclass
from datetime import datetime
from threading import Event

from htcp_engine.model.project import Project
from htcp_engine.project.editing.quote import Quote
from htcp_engine.project.orders.amend import with_rows
from htcp_engine.project.planning.difference import Delivery, difference
from htcp_engine.project.planning.replan import plan_again
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.project.state.verdict import require_unchanged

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
    # While the rush order waits, its cost makes every change seem small: the second time puts back what it displaced.
    for _ in range(2):
        project = plan_again(project, now, iterations=iterations, stop=stop).project
    rush = next(status for status in order_statuses(project) if found.lines[0] in status.lines)
    if rush.late or not (rush.planned and rush.ships):
        return None
    return GiveWay(found.basis, project, rush.ships, difference(found.basis, project).get_later)
