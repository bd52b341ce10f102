"""Taking operators' reports into a project.

A report's receipt and its effect are in one value. So whatever takes the project back, be it Undo, a backup or a
crash, takes both, and the report is then taken in again: never twice, and never lost.
"""

import contextlib
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from msgspec.structs import replace

from htcp_engine.errors import InputError
from htcp_engine.model.charge import Charge, Entries
from htcp_engine.model.clock import wall
from htcp_engine.model.operator_report import OperatorReport, Receipt, shop_time
from htcp_engine.model.project import Project
from htcp_engine.model.record import Correction, Record
from htcp_engine.project.editing.retime import retime
from htcp_engine.project.execution.corrections import stamp
from htcp_engine.project.execution.inspection import with_readings
from htcp_engine.project.execution.lifecycle import mark_started
from htcp_engine.project.execution.report_doubts import doubts, is_of_present_sheet
from htcp_engine.project.execution.reported import floor_charge, record_of, reports_taken, times_of
from htcp_engine.project.execution.results import as_planned, correct, record_results, with_entries
from htcp_engine.project.execution.taking_back import back_in_the_plan
from htcp_engine.project.state.as_released import with_present_sheet
from htcp_engine.project.state.project_state import state_of
from htcp_engine.project.state.revisions import sheet_digest
from htcp_engine.rules.schedule import in_running_order
from htcp_engine.text.translation import tr

_RECENT = 200  # settled reports that are kept whole; of older ones only the id is
_IN_TURN = ("in", "left_off", "problem", "out")  # on one charge, whatever the clocks say


def take_in(project: Project, arrived: Iterable[Receipt] = ()) -> Project:
    """With the reports that it lacks. Each that leaves no doubt takes effect, also one that waited until now."""
    receipts = {one.id: one for one in project.reports}
    if arrived := list(arrived):
        older = set(project.older_reports)
        for new in sorted(arrived, key=lambda one: wall(one.report.at if one.report else one.read)):
            old = receipts.get(new.id)
            if new.id not in older and (old is None or (new.report and not old.report and old.is_open)):
                receipts[new.id] = new
        if tuple(receipts.values()) != project.reports:
            project = replace(project, reports=tuple(receipts.values()))
    before = None
    while project is not before:  # a temper's Out may have come before that of its hardening
        before = project
        for receipt in _waiting_in_turn(project):
            with contextlib.suppress(InputError):
                if not any(doubts(project, receipt)):
                    project = _taken(project, receipt)
    return _thinned(project) if arrived else project


def carry_reports(project: Project, current: Project) -> Project:
    """`project` is about to replace `current`, by an edit, undo, redo or a backup. What was reported still holds."""
    if project.reports is current.reports or project.id != current.id:
        return take_in(project)
    return take_in(project, (replace(one, state="waiting", seen=False) for one in current.reports))


def causes(project: Project, receipt: Receipt) -> list[str]:
    """Why it waits."""
    if receipt.state != "waiting":
        return []
    if found := [doubt.text for doubt in doubts(project, receipt)]:
        return found
    try:
        _taken(project, receipt)
    except InputError as error:
        return [str(error)]
    return []


def take_anyway(project: Project, id: str) -> Project:
    """The planner overrules the doubts. Raises InputError if it can't be done at all."""
    return mark_seen(_taken(project, receipt_with(project, id)), id)


def record_with_report(project: Project, record: Record, id: str) -> Project:
    """The planner has gone through `reported_record` of this Out, and this is the result."""
    return _changed(record_results(project, record), id, state="taken", seen=True)


def mark_seen(project: Project, id: str) -> Project:
    return _changed(project, id, seen=True)


def put_aside(project: Project, id: str, by: str = "", at: datetime | None = None) -> Project:
    """It stays in the list, and has no effect. An In or an Out that was taken in is taken back."""
    receipt = receipt_with(project, id)
    if receipt.report and (record := recorded_by(project, receipt)):
        went_in = any(one.kind == "in" for one in reports_taken(project, receipt.report.number))
        why = tr("The operator's Out was a mistake")
        project = back_in_the_plan(project, record, went_in, Correction(by=by, at=stamp(at or receipt.read), why=why))
    elif receipt.state == "taken":
        if not (charge := started_by(project, receipt)):
            raise InputError(tr("That report has taken effect. Correct the charge's record instead."))
        loaded, start, end = charge.sheet_times
        back = replace(charge, state="released", loaded=loaded, start=start, end=end, planned=None)
        back = replace(back, entries=replace(charge.entries, loaded_by=""))
        charges = in_running_order([back if other is charge else other for other in project.charges])
        project = replace(project, charges=retime(state_of(project).evaluator, charges, (), loaded))
    return _changed(project, id, state="put_aside")


def started_by(project: Project, receipt: Receipt) -> Charge | None:
    """The charge that is running because of this report."""
    report = receipt.report
    charge = floor_charge(project, report.number) if report and report.kind == "in" else None
    return charge if charge and charge.state == "running" and receipt.state == "taken" else None


def recorded_by(project: Project, receipt: Receipt) -> Record | None:
    """The record that was made from this report."""
    report = receipt.report
    return record_of(project, report.number) if report and report.kind == "out" and receipt.state == "taken" else None


def receipt_with(project: Project, id: str) -> Receipt:
    for receipt in project.reports:
        if receipt.id == id:
            return receipt
    raise InputError(tr("That report was settled long ago."))


def reported_record(project: Project, out: OperatorReport, charge: Charge) -> Record:
    """As the operator has it. Pieces whose lines have limits await their test, unless a reading passes them."""
    if is_of_present_sheet(project, out, charge):
        project = with_present_sheet(project, charge)
    record, zone = as_planned(project, charge.key), project.settings.planning.time_zone
    loaded, start, end = times_of(project, out, charge)
    entries = replace(
        _noted(charge.entries, out),
        unloaded_by=out.initials,
        checked_by=out.checked_by,
        at_temperature=out.at_temperature and shop_time(out.at_temperature, zone),
        transfer_s=out.transfer_s,
        bath_c=out.bath_c,
    )
    done = replace(record.charge, loaded=loaded, start=start, end=end, entries=entries)
    record = replace(record, charge=done, chart=out.chart, tested_by=out.initials if out.hardness else "")
    return with_readings(record, out.hardness)


def _taken(project: Project, receipt: Receipt) -> Project:
    report = receipt.report
    if report is None or receipt.state != "waiting":
        raise InputError(tr("That report can't be taken in."))
    if charge := floor_charge(project, report.number):
        if is_of_present_sheet(project, report, charge):  # to know its sheet again after Undo
            report = replace(report, issued=sheet_digest(state_of(project).evaluator, charge))
            project = with_present_sheet(project, charge) if report.kind == "in" else project
        project = _on_the_floor(project, report, charge)
    elif (record := record_of(project, report.number)) and report.kind != "out":
        entries = _noted(record.charge.entries, report)
        if report.kind == "left_off":
            raise InputError(tr("The charge has a record already. Correct its pieces there."))
        noted = replace(record, charge=replace(record.charge, entries=entries))
        project = correct(project, noted, report.initials or "?", receipt.read, why=report.note)
    else:
        raise InputError(tr("Charge {number} is not on the floor.", number=report.number))
    return _changed(project, receipt.id, state="taken", report=report)


def _on_the_floor(project: Project, report: OperatorReport, charge: Charge) -> Project:
    if report.kind == "out":
        return record_results(project, reported_record(project, report, charge))
    if report.kind == "in" and charge.state == "released":
        project = mark_started(project, charge.key, shop_time(report.at, project.settings.planning.time_zone))
    return with_entries(project, charge.key, _noted(charge.entries, report))


def _noted(entries: Entries, report: OperatorReport) -> Entries:
    if report.kind == "in" and not entries.loaded_by:
        entries = replace(entries, loaded_by=report.initials)
    if not report.note:
        return entries
    signed = f"{report.note} ({report.initials}, {wall(report.at).isoformat(' ', 'minutes')})"
    return replace(entries, deviations="; ".join(filter(None, (entries.deviations, signed))))


def _waiting_in_turn(project: Project) -> list[Receipt]:
    """Charge by charge, in the order of their first reports."""
    waiting = [(one.report, one) for one in project.reports if one.report and one.state == "waiting"]
    first: dict[int, datetime] = {}
    for report, _ in waiting:
        first.setdefault(report.number, wall(report.at))
    waiting.sort(key=lambda pair: (first[pair[0].number], pair[0].number, _IN_TURN.index(pair[0].kind)))
    return [receipt for _, receipt in waiting]


def _changed(project: Project, id: str, **fields: Any) -> Project:
    return replace(project, reports=tuple(replace(one, **fields) if one.id == id else one for one in project.reports))


def _thinned(project: Project) -> Project:
    live = {charge.number for charge in project.charges}
    old = [
        one.id for one in project.reports[:-_RECENT] if not (one.is_open or (one.report and one.report.number in live))
    ]
    if not old:
        return project
    gone = set(old)
    kept = tuple(one for one in project.reports if one.id not in gone)
    return replace(project, reports=kept, older_reports=(*project.older_reports, *old))
