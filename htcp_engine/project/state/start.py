"""The moment from which a project is planned."""

from datetime import datetime

from htcp_engine.model.project import Project


def next_start(project: Project, now: datetime) -> datetime:
    """The moment that a new plan counts from. A stated start that has passed holds only until work is released."""
    stated = project.settings.planning.start
    under_way = project.history or any(charge.on_floor for charge in project.charges)
    if stated is None:
        return now
    return max(stated, now) if under_way else stated
