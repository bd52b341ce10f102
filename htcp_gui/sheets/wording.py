"""What a load sheet says, in the shop's units. Two sheets that say the same are equal."""

import math
from dataclasses import dataclass, field
from datetime import datetime

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.project.execution.delays import only_waits
from htcp_engine.project.reports.assumed import assumed_on_sheet
from htcp_engine.project.reports.clock_change import clock_change_note
from htcp_engine.project.reports.record_steps import procedure_text
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import pairs_of
from htcp_engine.rules.heat import keeps_heat, lines_limit, loading_limit
from htcp_engine.rules.load import Load
from htcp_engine.rules.lots import heats_of
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import EPS, MINUTE, Spec, due_date
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Units, as_people_count, count, duration, when
from htcp_gui.sheets.cycle import heating_text
from htcp_gui.sheets.hearth import DrawnHearth, box_text, drawn_hearth
from htcp_gui.sheets.marks import isolated
from htcp_gui.sheets.table import TableRow

Fact = tuple[str, str]  # a label and its value

HEADINGS = ("Order", "Part", "Grade", "Heat no.", "Pieces", "Weight", "Section")
FIGURES = (4, 5, 6)


@dataclass(frozen=True)
class Wording:
    name: str
    number: int | None  # None for a draft
    revision: int
    furnace: str
    shop: str
    broken_rules: tuple[str, ...]
    delay: str
    treatment: tuple[Fact, ...]
    programme: tuple[Fact, ...]
    times: tuple[Fact, ...]
    weights: tuple[Fact, ...]
    entries: tuple[TableRow, ...]
    total: str
    instructions: tuple[str, ...]
    hearth: DrawnHearth | None
    load: Load = field(compare=False, repr=False)
    units: Units = field(compare=False, repr=False)


def wording(plan: ProjectState, key: int) -> Wording:
    position, settings = plan.positions[key], plan.project.settings
    charge, load, units = plan.project.charges[position], plan.report.loads[position], settings.units
    tare, pieces = load.furnace.tare_kg, sum(part.quantity for part in charge.pieces)
    loaded, start, end = charge.sheet_times
    starts = "Start later, on the timer" if start > loaded else "Start"
    before = _load_below(load, units), _preheats(load, units), _test_bars(load) if settings.cost.test_lot else ""
    timing = _cheap_hours(charge), _counts_on_heat(load, start, end), clock_change_note(loaded, start, end)
    deadlines = _own_deadline(plan, position), next_deadline(plan, charge, end)
    return Wording(
        name=plan.name(position),
        number=charge.number if charge.on_floor else None,
        revision=charge.revision,
        furnace=charge.furnace,
        shop=settings.shop.name,
        broken_rules=broken_rules(plan, position),
        delay=delay(plan, position),
        treatment=(
            (f"Treatment · {load.family}" if load.family else "Treatment", load.treatment or "–"),
            ("Set point", units.temperature(charge.set_point_c)),
            ("Cooling", load.cooling or "–"),
        ),
        programme=(("Heating rate", heating_text(load, units)), _band(load, units), _hold(load)),
        times=(("Load", when(loaded)), (starts, when(start)), ("Out", when(end))),
        weights=(("Net", units.weight(load.kg)), ("Tare", units.weight(tare)), ("Gross", units.weight(load.kg + tare))),
        entries=tuple(
            _entry(plan, charge, part) for part in sorted(charge.pieces, key=lambda part: as_people_count(part.id))
        ),
        total=f"{count(pieces, 'piece')} in {count(len(charge.pieces), 'line')}, {units.weight(load.kg)}",
        instructions=tuple(filter(None, (*before, *timing, *deadlines, *assumed_on_sheet(plan.project, charge, load)))),
        hearth=drawn_hearth(load, units),
        load=load,
        units=units,
    )


def broken_rules(plan: ProjectState, position: int) -> tuple[str, ...]:
    """The charge before often runs over. An alarm for that would teach operators to ignore the ones that matter."""
    return tuple(breach.text for breach in plan.report.breaches_of(position) if not only_waits(plan, breach))


def delay(plan: ProjectState, position: int) -> str:
    causes = [breach.text for breach in plan.report.breaches_of(position) if only_waits(plan, breach)]
    return f"Behind its times: {causes[0]}" if causes else ""


def next_deadline(plan: ProjectState, charge: Charge, end: datetime) -> str:
    """For the pieces that can wait least, if the charge comes out at `end`. Empty if all can wait."""
    followers = (plan.evaluator.followers.get(part.id) for part in charge.pieces)
    gaps = [(spec.gap_max, spec.line.id) for spec in followers if spec and spec.gap_max is not None]
    if not gaps:
        return ""
    gap, step = min(gaps)
    within = f"within {duration(gap / HOUR)} of coming out" + " (shop default)" * bool(plan.default_gap_h(step))
    return f"The next step must start by {when(end + gap)}: {within}."


def _own_deadline(plan: ProjectState, position: int) -> str:
    """The gap comes first: it still holds if the step before comes out at another time than this sheet knows."""
    limits = [
        (arrival.end + spec.gap_max, spec.gap_max, spec.line.after, spec.line.id)
        for spec, _ in plan.report.loads[position].contents
        if spec.line.after and spec.gap_max is not None
        for arrival, visit, _ in pairs_of(plan.evaluator, plan.report, spec)
        if arrival and visit and visit.charge == position
    ]
    if not limits:
        return ""
    by, gap, before, step = min(limits)
    whose = " (shop default)" * bool(plan.default_gap_h(step))
    return f"Start within {duration(gap / HOUR)} of {before} coming out{whose}: as things stand, by {when(by)}."


def _load_below(load: Load, units: Units) -> str:
    """Rounded down, because it is a limit. The set point is one too, where the furnace is known to stay hot."""
    if math.isinf(lines_limit(load)):
        return "Load no hotter than the set point." if load.furnace.idle_cooling_c_per_h else ""
    limit = math.floor(units.shown("temperature", loading_limit(load)) + EPS)
    return f"Load below {limit} {units.symbol('temperature')}: check the furnace's temperature first."


def _cheap_hours(charge: Charge) -> str:
    """Or an operator who finds the furnace free would start it early."""
    loaded, start, _ = charge.sheet_times
    if charge.timer != start:
        return ""
    if start > loaded:
        return tr(
            "Set the timer to start the programme on {start:when}, for cheap hours. Do not start it on loading.",
            start=start,
        )
    return tr("Start the programme on {start:when}, for cheap hours. Do not load it early.", start=start)


def _counts_on_heat(load: Load, start: datetime, end: datetime) -> str:
    """Or an operator who finds the furnace cold would cut the hold short, to be out on time."""
    saved = load.minutes * MINUTE - (end - start)
    if not keeps_heat(load.furnace) or saved < MINUTE:
        return ""
    return (
        f"These times count on a hot furnace. From cold it takes {duration(saved / HOUR)} longer: keep the full hold."
    )


def _test_bars(load: Load) -> str:
    heats = [isolated(heat) for heat in sorted(heats_of(load), key=as_people_count)]
    return f"Test bars go in for {'heat' if len(heats) == 1 else 'heats'} {', '.join(heats)}." if heats else ""


def _preheats(load: Load, units: Units) -> str:
    holds = [segment for segment in load.heating[:-1] if segment.is_hold]
    if not holds:
        return ""
    steps = ", then ".join(f"{duration(hold.hours)} at {units.temperature(hold.to_c)}" for hold in holds)
    return f"Preheat: hold {steps}."


def _band(load: Load, units: Units) -> Fact:
    spread = load.furnace.uniformity_c
    label = f"Set point band (furnace ±{units.text('degrees', spread, 1)})" if spread else "Set point band"
    if not load.contents:
        return label, "–"
    if load.low > load.high + EPS:
        return label, "none in common"
    low, high = units.temperature(load.low), units.temperature(load.high)
    return label, f"{low} only" if low == high else units.band(load.low, load.high)


def _hold(load: Load) -> Fact:
    most = min((spec.hold_max for spec, _ in load.contents), default=math.inf)
    return "Hold" if math.isinf(most) else f"Hold (at most {duration(most)})", duration(load.hold_h)


def _entry(plan: ProjectState, charge: Charge, part: Pieces) -> TableRow:
    spec, units = plan.report.specs.get(part.id), plan.project.settings.units
    if spec is None:
        cells = (part.id, "", "", "", f"{part.quantity:,}", "?", "")
        return TableRow(cells, (("This line is missing or has a fault. Its weight is not counted.", True),))
    line, follower = spec.line, plan.evaluator.followers.get(part.id)
    pieces = f"{part.quantity:,}"
    weight = units.weight(spec.grams * part.quantity / 1000)
    section = units.text("length", line.section_mm) if line.section_mm else ""
    ordered = plan.book.lines[line.id].quantity
    about = [isolated(line.description), isolated(line.customer)]
    if part.quantity < ordered:
        about.append(f"{pieces} of {ordered:,} pieces")
    if line.after and not follower:
        about.append("Last step")
    about.append(box_text(plan.report.loads[plan.positions[charge.key]], line.id, units))
    remarks = [(" · ".join(filter(None, about)), False)]
    asked = (("Procedure", procedure_text(line.procedure, line.procedure_revision)), ("Hardness", line.hardness))
    if specified := " · ".join(f"{name}: {isolated(value)}" for name, value in asked if value):
        remarks.append((specified, False))
    if follower:
        remarks.append((_next_step(follower, charge.sheet_times[2], plan), False))
    if line.note:
        remarks.append((f"Note: {isolated(line.note)}", True))
    return TableRow((line.id, line.part, line.grade, line.heat_no, pieces, weight, section), tuple(remarks))


def _next_step(follower: Spec, end: datetime, plan: ProjectState) -> str:
    line = follower.line
    temperature = plan.project.settings.units.temperature(line.temperature_c)
    terms = [f"Next: {isolated(line.treatment) or 'heat'} at {temperature} ({isolated(line.id)})"]
    if follower.gap_min:
        terms.append(f"wait {duration(follower.gap_min / HOUR)} first")
    if follower.gap_max is not None:
        within = f"within {duration(follower.gap_max / HOUR)}" + ", shop default" * bool(plan.default_gap_h(line.id))
        terms.append(f"start by {when(end + follower.gap_max)} ({within})")
    elif due := due_date(line, plan.project.start):
        terms.append(f"due {when(due)}")
    return ", ".join(terms)
