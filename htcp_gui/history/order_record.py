"""An order's heat-treatment record, for paper."""

from htcp_engine.model.project import Project
from htcp_engine.project.orders.added_steps import finished_pieces
from htcp_engine.project.reports.history import HistoryEntry, deviations, entries_of
from htcp_engine.project.state.ledger import recorded_order
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.units import count, dated, duration
from htcp_gui.history.model import remarks
from htcp_gui.sheets.report import Paper, ReportTable

_RUNS = ("Charge", "Line", "Furnace", "Treatment", "Set point", "Hold", "Cooling", "In", "Out", "Chart")
_RESULTS = ("Charge", "Line", "Heat no.", "Loaded", "Passed", "Re-treat", "Scrapped", "Hardness", "Remarks")
_FOOT = (
    "Set point and hold are those of the load sheet. Times and results are as the shop recorded them. "
    "The furnace chart is the evidence of the cycle; this record is no certificate."
)


def order_record(project: Project, order: str) -> Paper:
    entries, units = entries_of(project.history, order), project.settings.units
    runs, results = [], []
    for entry in entries:
        record, outcome = entry
        charge, set_point = record.charge, units.temperature(record.charge.set_point_c)
        cycle = record.treatment, set_point, duration(record.hold_h), record.cooling
        names = str(charge.number), outcome.id
        runs.append((*names, charge.furnace, *cycle, dated(charge.loaded), dated(charge.end), record.chart))
        pieces = (f"{n:,}" for n in (outcome.loaded, outcome.passed, outcome.retreat, outcome.scrapped))
        said = " ".join((*map(str, deviations(project.history, entry)), remarks(record, outcome))).strip()
        results.append((*names, outcome.heat_no, *pieces, outcome.hardness, said))
    tables = (
        ReportTable("Castings", (), _castings(project, order, entries)),
        ReportTable("Treatments", _RUNS, runs, right=(4, 5)),
        ReportTable("Results", _RESULTS, results, right=(3, 4, 5, 6)),
    )
    return Paper(f"Heat-treatment record: {order}", (*tables, _FOOT), project.settings.shop.name, landscape=True)


def _castings(project: Project, order: str, entries: list[HistoryEntry]) -> list[tuple[str, str]]:
    outcomes, units = [entry.outcome for entry in entries], project.settings.units
    facts = {
        "Customer": [outcome.customer for outcome in outcomes],
        "Part": [" · ".join(filter(None, (outcome.part, outcome.description))) for outcome in outcomes],
        "Grade": [outcome.grade for outcome in outcomes],
        "Heat number": [outcome.heat_no for outcome in outcomes],
        "Piece weight": [units.weight(outcome.weight_kg) for outcome in outcomes],
        "Section": [units.text("length", outcome.section_mm) for outcome in outcomes if outcome.section_mm],
    }
    rows = [(name, ", ".join(dict.fromkeys(filter(None, values)))) for name, values in facts.items()]
    finished = finished_pieces(project, outcomes)
    state = f"{count(finished, 'piece')} finished, {sum(outcome.scrapped for outcome in outcomes):,} scrapped"
    unfinished = [line for line in state_of(project).problem.lines if recorded_order(project, line.id) == order]
    if unfinished:
        state += ". NOT COMPLETE. Still to treat: " + ", ".join(f"{one.quantity:,} of {one.id}" for one in unfinished)
    return [*(row for row in rows if row[1]), ("State", state)]
