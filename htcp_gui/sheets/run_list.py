"""The run list: what goes into one furnace, and comes out of it, on one day."""

from collections.abc import Iterable
from datetime import date, datetime

from htcp_engine.model.charge import Charge
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.reports.clock_change import clock_change_note
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import duration, full_day, number, sentences, time_of_day, weekday_name
from htcp_gui.core.sheet_language import in_sheet_language, language_note
from htcp_gui.sheets.marks import TextStyle, stack, text
from htcp_gui.sheets.page import Format, Page, Section, flow, title_block
from htcp_gui.sheets.table import TableLayout, TableRow
from htcp_gui.sheets.wording import broken_rules, delay, next_deadline, timer_note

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
    with in_sheet_language(plan.project.settings):
        entries = [_entry(plan, charge, on) for charge in sorted(own, key=lambda charge: charge.loaded)]
        return _pages(
            entries, furnace, full_day(on), Format(paper, landscape=True), language_note(plan.project.settings)
        )


def _pages(entries: list[TableRow], furnace: str, dated: str, format: Format, note: str) -> list[Page]:
    times = trc("time on a sheet", "Load"), trc("time on a sheet", "Start"), trc("time on a sheet", "Out")
    cycle = tr("Treatment"), tr("Set point"), trc("time at temperature", "Hold"), tr("Cooling")
    headings = trc("column heading", "Charge"), *times, *cycle, tr("Pieces"), tr("Net")
    title = title_block(tr("Run list: {furnace}", furnace=furnace), dated, format.width, 28)
    head = stack(title, text(note, TextStyle(12, bold=True), 0, format.width))
    for size in _SIZES:
        columns = TableLayout(headings, entries, format.width, size, _FIGURES, bold=(0, 1, 5), ticks=True)
        rows = [columns.row(entry) for entry in entries] or [
            text(tr("No charges."), TextStyle(size), 0, format.width, top=8)
        ]
        pages = flow(format, " · ".join((tr("Run list"), dated, furnace)), head, [Section(rows, columns.head())])
        if len(pages) == 1 and (not columns.crowded or size <= 12):
            break
    return pages


def _entry(plan: ProjectState, charge: Charge, on: date) -> TableRow:
    def clock(moment: datetime) -> str:
        return time_of_day(moment) if moment.date() == on else f"{weekday_name(moment.weekday())} {time_of_day(moment)}"

    position, units = plan.positions[charge.key], plan.project.settings.units
    load = plan.report.loads[position]
    cells = (
        tr("{number} rev {revision}", number=charge.number, revision=charge.revision)
        if charge.on_floor
        else plan.name(position),
        *map(clock, (charge.loaded, charge.start, charge.end)),
        *(
            treatment_name(load.treatment),
            units.temperature(charge.set_point_c),
            duration(load.hold_h),
            cooling_name(load.cooling),
        ),
        *(number(sum(part.quantity for part in charge.pieces)), units.weight(load.kg)),
    )
    remarks = []
    if not charge.on_floor:
        remarks.append((tr("DRAFT, not released: do not load."), True))
    if breaches := broken_rules(plan, position):
        more = tr("And {count} more.", count=len(breaches) - 1) if len(breaches) > 1 else ""
        remarks.append((sentences(tr("BREAKS A RULE, ask the planner: {cause}", cause=breaches[0]), more), True))
    if behind := delay(plan, position):
        remarks.append((behind, True))
    if timer := timer_note(charge, load):
        remarks.append((timer, True))
    if clocks := clock_change_note(charge.loaded, charge.start, charge.end):
        remarks.append((clocks, True))
    if deadline := next_deadline(plan, charge, charge.end):
        remarks.append((deadline, False))
    return TableRow(cells, tuple(remarks))
