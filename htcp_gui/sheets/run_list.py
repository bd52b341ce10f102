"""The run list: what goes into one furnace, and comes out of it, on one day."""

from collections.abc import Iterable
from datetime import date, datetime

from htcp_engine.model.charge import Charge
from htcp_engine.project.reports.clock_change import clock_change_note
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.units import day, duration
from htcp_gui.sheets.marks import TextStyle, text
from htcp_gui.sheets.page import Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import TableLayout, TableRow
from htcp_gui.sheets.wording import broken_rules, delay, next_deadline

_HEADINGS = ("Charge", "Load", "Start", "Out", "Treatment", "Set point", "Hold", "Cooling", "Pieces", "Net")
_FIGURES = (8, 9)
_SIZES = (16, 14, 12, 10)


def working_days(charges: Iterable[Charge]) -> list[date]:
    """The days on which one of the charges is in its furnace."""
    spans = ((charge.loaded.toordinal(), charge.end.toordinal()) for charge in charges)
    return sorted({date.fromordinal(on) for first, last in spans for on in range(first, last + 1)})


def run_list(plan: ProjectState, charges: Iterable[Charge], furnace: str, on: date, paper: str) -> list[Page]:
    """In the largest type that keeps it to one page. It runs on only if the smallest can't."""
    own = (
        charge for charge in charges if charge.furnace == furnace and charge.loaded.date() <= on <= charge.end.date()
    )
    entries = [_entry(plan, charge, on) for charge in sorted(own, key=lambda charge: charge.loaded)]
    format, dated = Format(paper, landscape=True), f"{day(on)} {on.year}"
    head = title_block(f"Run list: {furnace}", dated, format.width, 28)
    for size in _SIZES:
        columns = TableLayout(_HEADINGS, entries, format.width, size, _FIGURES, bold=(0, 1, 5), ticks=True)
        rows = [columns.row(entry) for entry in entries] or [
            text("No charges.", TextStyle(size), 0, format.width, top=8)
        ]
        pages = flow(format, f"Run list · {dated} · {furnace}", head, [Section(rows, columns.head())])
        if len(pages) == 1 and (not columns.crowded or size <= 12):
            break
    return pages


def _entry(plan: ProjectState, charge: Charge, on: date) -> TableRow:
    def clock(moment: datetime) -> str:
        return f"{moment:%H:%M}" if moment.date() == on else f"{day(moment).split()[0]} {moment:%H:%M}"

    position, units = plan.positions[charge.key], plan.project.settings.units
    load = plan.report.loads[position]
    cells = (
        f"{charge.number} rev {charge.revision}" if charge.on_floor else plan.name(position),
        *map(clock, (charge.loaded, charge.start, charge.end)),
        *(load.treatment, units.temperature(charge.set_point_c), duration(load.hold_h), load.cooling),
        *(f"{sum(part.quantity for part in charge.pieces):,}", units.weight(load.kg)),
    )
    remarks = []
    if not charge.on_floor:
        remarks.append(("DRAFT, not released: do not load.", True))
    if breaches := broken_rules(plan, position):
        more = f" And {len(breaches) - 1} more." if len(breaches) > 1 else ""
        remarks.append((f"BREAKS A RULE, ask the planner: {breaches[0]}{more}", True))
    if behind := delay(plan, position):
        remarks.append((behind, True))
    if clocks := clock_change_note(charge.loaded, charge.start, charge.end):
        remarks.append((clocks, True))
    if deadline := next_deadline(plan, charge, charge.end):
        remarks.append((deadline, False))
    return TableRow(cells, tuple(remarks))
