"""Operators' reports in words, and what the banner says of those that need the planner."""

from collections.abc import Iterator
from typing import Any

from htcp_engine.model.operator_report import OperatorReport, Receipt, shop_time
from htcp_engine.model.project import Project
from htcp_engine.project.execution.intake import causes
from htcp_engine.project.execution.reported import floor_charge
from htcp_engine.text.message import Message, message, plural
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import listed, number, sentences, when


def kind_name(kind: str) -> str:
    names = {
        "in": trc("operator's report", "In"),
        "out": trc("operator's report", "Out"),
        "left_off": trc("operator's report", "Left off"),
        "problem": trc("operator's report", "Problem"),
    }
    return names[kind]


def blanks_of(report: OperatorReport, project: Project) -> list[tuple[str, str]]:
    """Those that were filled in, each with its label."""
    zone, units = project.settings.planning.time_zone, project.settings.units
    blanks = (
        (tr("Pieces loaded"), "" if report.pieces is None else number(report.pieces, 0)),
        (kind_name("left_off"), left_off_text(report)),
        (tr("Time in"), when(shop_time(report.time_in, zone)) if report.time_in else ""),
        (tr("Time at temperature"), when(shop_time(report.at_temperature, zone)) if report.at_temperature else ""),
        (tr("Chart number"), report.chart),
        (tr("Quench transfer time (s)"), "" if report.transfer_s is None else number(report.transfer_s)),
        (tr("Bath temperature"), "" if report.bath_c is None else units.temperature(report.bath_c)),
        (tr("Hardness"), listed(f"{line}: {reading}" for line, reading in report.hardness.items())),
        (tr("Checked by"), report.checked_by),
        (kind_name("problem") if report.kind == "problem" else tr("Deviations"), report.note),
    )
    return [(name, value) for name, value in blanks if value]


def left_off_text(report: OperatorReport) -> str:
    return listed(tr("{pieces} of {of} × {line}", pieces=one.pieces, of=one.of, line=one.id) for one in report.left_off)


def standing(project: Project, receipt: Receipt) -> str:
    """What became of it, or why it waits."""
    if receipt.state == "waiting":
        return sentences(*causes(project, receipt))
    if receipt.state == "put_aside":
        return tr("Put aside.")
    report = receipt.report
    if report and report.kind == "left_off" and floor_charge(project, report.number):
        return tr("Taken in. These pieces wait again once the charge is out.")
    return tr("Taken in.")


def open_reports(project: Project) -> Iterator[Message]:
    """A sentence for each problem and for the first of the others, and one that counts the rest."""
    others = []
    for receipt in (one for one in project.reports if one.is_open):
        if (report := receipt.report) and report.kind == "problem":
            yield message(
                "report.problem",
                "{initials} reports a problem with charge {number}: {note}",
                "alarm",
                initials=report.initials,
                number=report.number,
                note=report.note,
            )
        else:
            others.append(receipt)
    others.sort(key=lambda receipt: receipt.state != "waiting")
    if others:
        yield _one(project, others[0])
    if others[1:]:
        yield plural(
            "report.more",
            "{count:,} more report from the operators needs you.",
            "{count:,} more reports from the operators need you.",
            len(others) - 1,
        )


def _one(project: Project, receipt: Receipt) -> Message:
    report, cause = receipt.report, standing(project, receipt)
    if report is None:
        return message("report.unreadable", "An operator's report can't be read. {cause}", cause=cause)
    who: dict[str, Any] = {"initials": report.initials, "kind": kind_name(report.kind), "number": report.number}
    if receipt.state == "waiting":
        return message("report.waits", '{initials} reported "{kind}" for charge {number}. {cause}', cause=cause, **who)
    what = listed(filter(None, (left_off_text(report), report.note)))
    return message("report.tells", '{initials} reported "{kind}" for charge {number}: {what}', what=what, **who)
