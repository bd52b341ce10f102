"""What the operators have reported of a charge so far."""

from collections.abc import Iterable
from datetime import datetime

from htcp_engine.model.charge import Charge
from htcp_engine.model.operator_report import OperatorReport, shop_time
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record


def floor_charge(project: Project, number: int) -> Charge | None:
    return next((charge for charge in project.charges if charge.on_floor and charge.number == number), None)


def record_of(project: Project, number: int) -> Record | None:
    return next((record for record in reversed(project.history) if record.charge.number == number), None)


def reports_taken(project: Project, number: int | None) -> list[OperatorReport]:
    """In the order of their arrival. Those of a charge that was recorded long ago are no longer kept."""
    return [
        one.report for one in project.reports if one.report and one.report.number == number and one.state == "taken"
    ]


def pieces_in(project: Project, charge: Charge) -> dict[str, int]:
    """By line: those on its sheet, less what was left off."""
    return less_left_off(charge, reports_taken(project, charge.number))


def less_left_off(charge: Charge, reports: Iterable[OperatorReport]) -> dict[str, int]:
    """For each line the last report holds, so two that tell of the same pieces do not add up."""
    went_in = {line.id: max(0, line.of - line.pieces) for report in reports for line in report.left_off}
    return {part.id: min(part.quantity, went_in.get(part.id, part.quantity)) for part in charge.pieces}


def times_of(project: Project, out: OperatorReport, charge: Charge) -> tuple[datetime, datetime, datetime]:
    """In, programme started, and out. A programme that was to wait on the timer still did."""
    zone, (sheet_in, sheet_start, _) = project.settings.planning.time_zone, charge.sheet_times
    loaded, end = shop_time(out.time_in, zone) if out.time_in else charge.loaded, shop_time(out.at, zone)
    hot = shop_time(out.at_temperature, zone) if out.at_temperature else end
    on_timer = sheet_start > sheet_in and loaded < sheet_start < min(hot, end)
    return loaded, sheet_start if on_timer else loaded, end
