"""The charge that the operator has scanned or tapped, and what the window says of it and of its reports."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from htcp_engine.model.charge import Charge
from htcp_engine.model.operator_report import OperatorReport, shop_time
from htcp_engine.model.project import Project
from htcp_engine.project.execution.reported import floor_charge, record_of
from htcp_engine.project.reports.operator_reports import kind_name, left_off_text
from htcp_engine.text.translation import tr
from htcp_engine.text.units import listed, when


@dataclass(frozen=True)
class SheetInHand:
    number: int
    revision: int = 0  # 0 unless its barcode has told
    scanned: bool = False

    def charge(self, project: Project) -> Charge | None:
        return floor_charge(project, self.number)

    def warning(self, project: Project, furnace: str) -> str:
        """It can be reported on all the same: the planner must learn what has happened."""
        charge, number = self.charge(project), self.number
        if charge is None:
            if record := record_of(project, number):
                return tr("Charge {number} is finished: it came out {end}.", number=number, end=when(record.charge.end))
            if number <= project.last_number:
                return tr("Charge {number} was withdrawn. Do not load it.", number=number)
            return tr("Charge {number} is not in the saved plan. Ask the planner before you load.", number=number)
        if 0 < self.revision < charge.revision:
            revisions = {"old": self.revision, "new": charge.revision}
            return tr("OLD SHEET: this is revision {old}. Print revision {new}, and load from that.", **revisions)
        if furnace and charge.furnace != furnace:
            return tr("Charge {number} is for {furnace}.", number=number, furnace=charge.furnace)
        if self.scanned and not self.revision and charge.revision > 1:
            return tr("See that the sheet says revision {revision}.", revision=charge.revision)
        return ""


def report_lines(project: Project, reports: Sequence[OperatorReport], queued: Collection[str]) -> list[str]:
    waiting = {one.id for one in project.reports if one.state == "waiting"}
    lines = []
    for report in reports:
        at = when(shop_time(report.at, project.settings.planning.time_zone))
        what = left_off_text(report) or (report.note if report.kind == "problem" else "")
        state = tr("NOT SENT YET") if report.id in queued else tr("the planner will check it") * (report.id in waiting)
        said = listed(filter(None, (at, report.initials, what, state)))
        lines.append(" ".join(f"{kind_name(report.kind)}: {said}".split()))
    return lines
