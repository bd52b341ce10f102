"""The history as a workbook: a row for each line in each charge, the test bars, and the corrections."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from htcp_engine.files.exports.xlsx import Cells, Entry, figure, sheet_of, write_xlsx
from htcp_engine.files.orders.stopping import counted
from htcp_engine.model.columns import COLUMNS, from_iso
from htcp_engine.model.project import Project
from htcp_engine.model.record import Record, Specified
from htcp_engine.model.words import (
    cooling_name,
    treatment_name,
    word_name,
    yes_or_no,
)
from htcp_engine.project.reports.chart_findings import chart_summary, survey_text
from htcp_engine.project.reports.history import HistoryEntry
from htcp_engine.project.reports.record_changes import name_of, reason_for, values_of
from htcp_engine.project.reports.record_steps import furnace_text, hardness_result, step_deviations
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Units, sentences


def write_history(path: Path, project: Project, entries: Sequence[HistoryEntry]) -> None:
    units = project.settings.units
    records = list({entry.record.charge.number: entry.record for entry in entries}.values())
    lines = [list(_line(project, entry)) for entry in counted(entries, len(entries))]
    sheets = [sheet_of(tr("Results"), lines)]  # Excel reserves the name History
    if bars := [row for record in records for row in _bars(record)]:
        sheets.append(sheet_of(tr("Test bars"), bars))
    if changes := [row for record in (*records, *project.taken_back) for row in _changes(record, units)]:
        sheets.append(sheet_of(tr("Corrections"), changes))
    write_xlsx(path, sheets, project.settings.shop)


def _line(project: Project, entry: HistoryEntry) -> Iterator[tuple[str, Entry]]:
    (record, outcome), units = entry, project.settings.units
    charge, entries = record.charge, record.charge.entries
    finding = record.recording and record.recording.finding(outcome.id)
    yield from (
        (tr("Charge"), charge.number),
        (tr("Furnace"), furnace_text(record)),
        (trc("of the furnace", "In"), charge.loaded),
        (tr("Programme started"), charge.start),
        (tr("At temperature"), entries.at_temperature),
        (trc("of the furnace", "Out"), charge.end),
        (tr("Order"), outcome.order),
        (tr("Line"), outcome.id),
        (tr("Customer"), outcome.customer),
        (tr("Customer's order"), outcome.customer_order),
        (tr("Part"), outcome.part),
        (tr("Grade"), outcome.grade),
        (tr("Heat no."), outcome.heat_no),
        figure(tr("Piece weight"), "weight", outcome.weight_kg, units),
        (tr("Treatment"), treatment_name(record.treatment)),
        figure(tr("Set point"), "temperature", charge.set_point_c, units),
        figure(trc("time at temperature", "Hold"), "hours", record.hold_h, units),
        (tr("Cooling"), cooling_name(record.cooling)),
        (tr("Loaded"), outcome.loaded),
        (tr("Passed"), outcome.passed),
        (tr("Awaiting test"), outcome.awaiting or None),
        (tr("Re-treat"), outcome.retreat),
        (tr("Scrapped"), outcome.scrapped),
        (tr("Hardness"), outcome.hardness),
        (tr("Hardness result"), hardness_result(outcome)),
        (tr("Concession"), outcome.concession),
    )
    for name in Specified.__struct_fields__:
        column, value = COLUMNS[name], getattr(outcome.specified, name, None)
        heading = tr("Specified: {what}", what=column.label)
        if column.measure:
            yield figure(heading, column.measure, value or None, units)
        elif isinstance(value, bool):
            yield heading, yes_or_no(True) if value else None
        else:
            yield heading, word_name(name, value) if isinstance(value, str) else value
    yield from (
        (tr("Quench transfer time (s)"), entries.transfer_s),
        figure(tr("Bath temperature"), "temperature", entries.bath_c, units),
        (tr("Loaded by"), entries.loaded_by),
        (tr("Unloaded by"), entries.unloaded_by),
        (tr("Checked by"), entries.checked_by),
        (tr("Tested by"), record.tested_by),
        (tr("Chart number"), record.chart),
        (tr("Chart"), chart_summary(record, outcome.id)),
        figure(trc("time at temperature", "Soak"), "hours", finding.soak_h if finding else None, units),
        figure(tr("Highest reading"), "temperature", finding.peak_c if finding else None, units),
        (tr("Furnace survey"), survey_text(record)),
        (tr("Deviations"), sentences(*step_deviations(project.history, entry, units), entries.deviations)),
        (tr("Note"), " · ".join(filter(None, (outcome.note, record.note)))),
    )


def _bars(record: Record) -> Iterator[Cells]:
    for bar in record.bars:
        yield [
            (tr("Charge"), record.charge.number),
            (tr("Heat no."), bar.heat_no),
            (tr("Test bars"), tr("Passed") if bar.passed else tr("Failed")),
            (tr("Results"), bar.results),
            (tr("Test report"), bar.report),
        ]


def _changes(record: Record, units: Units) -> Iterator[Cells]:
    for correction in record.corrections:
        changes = [(change.of, name_of(change), *values_of(change, units)) for change in correction.changes]
        for of, name, old, new in changes or [("", tr("The record was taken back"), "", "")]:
            yield [
                (tr("Charge"), record.charge.number),
                (tr("When"), from_iso(correction.at)),
                (tr("By"), correction.by),
                (tr("Reason"), reason_for(correction)),
                (tr("Line or heat"), of),
                (tr("Entry"), name),
                (tr("Old value"), old),
                (tr("New value"), new),
            ]
