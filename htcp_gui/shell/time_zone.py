"""The PC's time zone: a new project stores it, and an older one is offered it."""

from msgspec.structs import replace
from PySide6.QtWidgets import QWidget

from htcp_engine.model.clock import changes, days_later, on_clock
from htcp_engine.model.project import Project
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.reports.todo import Todo
from htcp_engine.project.state.revisions import carry_over
from htcp_engine.text.message import message
from htcp_engine.text.translation import tr, trn
from htcp_gui.core.document import Document
from htcp_gui.core.pc_zone import pc_zone
from htcp_gui.widgets.prompts import choose

_YEAR_DAYS = 366


def in_pc_zone(project: Project) -> Project:
    return with_settings(
        project, replace(project.settings, planning=replace(project.settings.planning, time_zone=pc_zone()))
    )


def zone_offer(project: Project) -> Todo | None:
    """Only where the clocks do change. It is a warning once they do so within the plan."""
    if project.settings.planning.time_zone or project.keeps_no_zone or not (zone := pc_zone()):
        return None
    start = on_clock(min((project.start, *(charge.loaded for charge in project.charges))), zone)
    if (change := next(changes(start, days_later(start, _YEAR_DAYS)), None)) is None:
        return None
    said = message(
        "banner.time_zone",
        "The clocks change on {day:day}. Give this project its time zone, or that night's times will be out.",
        "warning" if any(charge.end >= change.moment - abs(change.by) for charge in project.charges) else "hint",
        day=change.moment,
    )
    return Todo(said, "time_zone")


def offer_time_zone(document: Document, parent: QWidget | None) -> None:
    project, zone = document.project, pc_zone()
    changed = in_pc_zone(project)
    said = [
        tr("This PC is set to {zone}. Is the shop in that time zone?", zone=zone),
        tr(
            "With it, a charge that runs while the clocks change gets its full hold, and its sheet says so. "
            "Other zones are in the settings, under Planning rules."
        ),
    ]
    revisions = {charge.number: charge.revision for charge in carry_over(project, project).charges if charge.on_floor}
    if sheets := sum(c.revision > revisions[c.number] for c in carry_over(changed, project).charges if c.on_floor):
        said.append(
            trn(
                "That gives {count:,} released sheet a new revision. Check the times on it.",
                "That gives {count:,} released sheets a new revision. Check the times on them.",
                sheets,
            )
        )
    take, never = tr("Use {zone}", zone=zone), tr("Don't ask again")
    answer = choose(parent, "\n\n".join(said), take, never, tr("Decide later"))
    if answer == take:
        document.edit(tr("Set the time zone"), lambda _: changed)
    elif answer == never:
        document.edit(tr("Keep no time zone"), lambda present: replace(present, keeps_no_zone=True))
