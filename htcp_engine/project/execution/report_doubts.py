"""Why an operator's report must wait for the planner. A report that leaves no doubt is taken in unasked."""

from collections.abc import Iterator
from datetime import timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.model.operator_report import OperatorReport, Receipt, shop_time
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record
from htcp_engine.project.execution.reported import floor_charge, pieces_in, record_of, reports_taken, times_of
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import sheet_digest
from htcp_engine.rules.spec import MINUTE
from htcp_engine.text.message import Message, message

CLOCKS_DIFFER = timedelta(minutes=15)  # between two PCs, or a PC and a watch


def doubts(project: Project, receipt: Receipt) -> Iterator[Message]:
    report, zone = receipt.report, project.settings.planning.time_zone
    if report is None:
        yield message("report.damaged", "{file} is damaged, or comes from a newer HTCP.", file=receipt.file)
        return
    charge = floor_charge(project, report.number)
    record = None if charge else record_of(project, report.number)
    if not (charge or record):
        if 0 < report.number <= project.last_number:
            yield message("report.withdrawn", "That charge was withdrawn. Find out where its castings are.")
        else:
            yield message("report.unknown", "This project has no charge with that number.")
        return
    if report.kind == "problem":
        return
    at, read = shop_time(report.at, zone), shop_time(receipt.read, zone)
    if report.kind != "left_off" and at > read + CLOCKS_DIFFER:
        yield message(
            "report.future", "It arrived at {read:when}, before its own time. Check that PC's clock.", read=read
        )
    if record:
        yield from _on_a_record(project, report, record)
    elif charge:
        yield from _on_the_floor(project, report, charge)


def _on_a_record(project: Project, report: OperatorReport, record: Record) -> Iterator[Message]:
    """An In may come after its Out, from a PC that could not reach the folder."""
    charge, kinds = record.charge, {one.kind for one in reports_taken(project, report.number)}
    if report.kind == "out" and "out" in kinds:
        yield message("report.out_twice", "It was reported out before, at {end:when}.", end=charge.end)
        return
    at = shop_time(report.at, project.settings.planning.time_zone)
    agrees = abs(at - charge.loaded) <= CLOCKS_DIFFER and report.revision == charge.revision
    if report.kind != "in" or "in" in kinds or not agrees:
        yield message(
            "report.recorded",
            "The charge has a record already: in {loaded:when}, out {end:when}.",
            loaded=charge.loaded,
            end=charge.end,
        )


def _on_the_floor(project: Project, report: OperatorReport, charge: Charge) -> Iterator[Message]:
    taken = reports_taken(project, report.number)
    if not is_of_present_sheet(project, report, charge):
        yield message(
            "report.revision",
            "It was made from revision {made} of the sheet, which is now at revision {now}. Check what went in.",
            made=report.revision or "?",
            now=charge.revision,
        )
    if report.kind == "in" and charge.state == "running":
        at = shop_time(report.at, project.settings.planning.time_zone)
        if any(one.kind == "in" for one in taken) or abs(at - charge.loaded) > CLOCKS_DIFFER:
            yield message("report.in_twice", "It is in the furnace already, since {loaded:when}.", loaded=charge.loaded)
    if report.kind == "out":
        yield from _of_an_out(project, report, charge)


def _of_an_out(project: Project, report: OperatorReport, charge: Charge) -> Iterator[Message]:
    zone = project.settings.planning.time_zone
    loaded, start, end = times_of(project, report, charge)
    if end < (went_in := max(loaded, charge.loaded) if charge.state == "running" else loaded):
        yield message("report.before_in", "That is before it went in, {loaded:when}. Check the clocks.", loaded=went_in)
    else:
        hold = timedelta(hours=state_of(project).evaluator.load_of(charge).hold_h)
        hot = shop_time(report.at_temperature, zone) if report.at_temperature else start
        planned = charge.sheet_times[2] - charge.sheet_times[1]
        if end - hot + MINUTE <= hold:  # the sheet gives whole minutes
            yield message(
                "report.short_hold",
                "That leaves {held:span} for a hold of {hold:span}.",
                held=max(end - hot, timedelta()),
                hold=hold,
            )
        elif not report.at_temperature and end - start < planned / 2:
            yield message(
                "report.short",
                "It ran for {ran:span}, and was planned for {planned:span}.",
                ran=end - start,
                planned=planned,
            )
    if not report.time_in and charge.state != "running":
        yield message("report.no_time_in", "Nobody has said when it went in.")
    expected = sum(pieces_in(project, charge).values())
    others = [one for one in project.reports if one.report and one.report.number == report.number]
    # An In with the whole sheet's count may have come before a Left off.
    on_sheet = sum(part.quantity for part in charge.pieces)
    counts = (one.pieces for one in reports_taken(project, report.number) if one.pieces != on_sheet)
    counted = next((count for count in (report.pieces, *counts) if count not in (None, expected)), expected)
    if counted != expected:
        yield message(
            "report.pieces",
            "The operator counted {counted:,}. The sheet, less what was left off, has {expected:,}.",
            counted=counted,
            expected=expected,
        )
    if any(one.report and one.report.kind == "problem" and one.state != "put_aside" for one in others):
        yield message("report.had_problem", "A problem was reported on this charge. Say which pieces pass.")
    elif any(_holds_up_out(project, one) for one in others):
        yield message("report.after_another", "It waits until you have settled the other reports on this charge.")


def _holds_up_out(project: Project, receipt: Receipt) -> bool:
    """No casting passes while it is unclear what went in, or by which sheet."""
    if receipt.report is None or receipt.report.kind == "out" or receipt.state != "waiting":
        return False
    return any(doubt.id != "report.in_twice" for doubt in doubts(project, receipt))


def is_of_present_sheet(project: Project, report: OperatorReport, charge: Charge) -> bool:
    """By what the sheet says, where that is known: Undo and Redo give the same sheet a higher revision."""
    digest = sheet_digest(state_of(project).evaluator, charge)
    return report.issued == digest if report.issued else (report.revision, digest) == (charge.revision, charge.issued)
