"""What a load sheet says, in the shop's units. Two sheets that say the same are equal."""

import math
from dataclasses import dataclass, field
from datetime import datetime

from htcp_engine.model.charge import Charge, Pieces
from htcp_engine.model.words import cooling_name, family_name, treatment_name
from htcp_engine.project.execution.delays import only_waits
from htcp_engine.project.reports.assumed import assumed_on_sheet
from htcp_engine.project.reports.clock_change import clock_change_note
from htcp_engine.project.reports.record_steps import procedure_text
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.project.state.verdict import pairs_of
from htcp_engine.rules.calendar import first_unloading
from htcp_engine.rules.heat import keeps_heat, lines_limit, loading_limit
from htcp_engine.rules.load import Load
from htcp_engine.rules.lots import heats_of
from htcp_engine.rules.spec import EPS, MINUTE, Spec, due_date
from htcp_engine.text.language import Language, current_language
from htcp_engine.text.translation import tr, trc, trn
from htcp_engine.text.units import Units, as_people_count, duration, listed, number, when
from htcp_gui.core.sheet_language import in_sheet_language, language_note
from htcp_gui.sheets.cycle import heating_text
from htcp_gui.sheets.hearth import DrawnHearth, box_text, drawn_hearth
from htcp_gui.sheets.marks import isolated
from htcp_gui.sheets.table import TableRow

Fact = tuple[str, str]  # a label and its value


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
    language_note: str
    language: Language = field(compare=False, repr=False)
    load: Load = field(compare=False, repr=False)
    units: Units = field(compare=False, repr=False)


def wording(plan: ProjectState, key: int) -> Wording:
    with in_sheet_language(plan.project.settings):
        return _wording(plan, key)


def _wording(plan: ProjectState, key: int) -> Wording:
    position, settings = plan.positions[key], plan.project.settings
    charge, load, units = plan.project.charges[position], plan.report.loads[position], settings.units
    tare, pieces = load.furnace.tare_kg, sum(part.quantity for part in charge.pieces)
    loaded, start, end = charge.sheet_times
    starts = tr("Start later, on the timer") if start > loaded else trc("time on a sheet", "Start")
    before = _load_below(load, units), _preheats(load, units), _test_bars(load) if settings.cost.test_lot else ""
    timer = timer_note(charge, load) if charge.timer == start else ""
    timing = timer, _counts_on_heat(load, start, end), clock_change_note(loaded, start, end)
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
            (
                " · ".join(filter(None, (tr("Treatment"), family_name(load.family)))),
                treatment_name(load.treatment) or "–",
            ),
            (tr("Set point"), units.temperature(charge.set_point_c)),
            (tr("Cooling"), cooling_name(load.cooling) or "–"),
        ),
        programme=((tr("Heating rate"), heating_text(load, units)), _band(load, units), _hold(load)),
        times=(
            (trc("time on a sheet", "Load"), when(loaded)),
            (starts, when(start)),
            (trc("time on a sheet", "Out"), when(end)),
        ),
        weights=(
            (tr("Net"), units.weight(load.kg)),
            (tr("Tare"), units.weight(tare)),
            (tr("Gross"), units.weight(load.kg + tare)),
        ),
        entries=tuple(
            _entry(plan, charge, part) for part in sorted(charge.pieces, key=lambda part: as_people_count(part.id))
        ),
        total=_total(pieces, len(charge.pieces), units.weight(load.kg)),
        instructions=tuple(filter(None, (*before, *timing, *deadlines, *assumed_on_sheet(plan.project, charge, load)))),
        hearth=drawn_hearth(load, units),
        language_note=language_note(settings),
        language=current_language(),
        load=load,
        units=units,
    )


def broken_rules(plan: ProjectState, position: int) -> tuple[str, ...]:
    """The charge before often runs over. An alarm for that would teach operators to ignore the ones that matter."""
    return tuple(breach.text for breach in plan.report.breaches_of(position) if not only_waits(plan, breach))


def delay(plan: ProjectState, position: int) -> str:
    causes = [breach.text for breach in plan.report.breaches_of(position) if only_waits(plan, breach)]
    return tr("Behind its times: {cause}", cause=causes[0]) if causes else ""


def next_deadline(plan: ProjectState, charge: Charge, end: datetime) -> str:
    """For the pieces that can wait least, if the charge comes out at `end`. Empty if all can wait."""
    followers = (plan.evaluator.followers.get(part.id) for part in charge.pieces)
    gaps = [(spec.gap_max, spec.line.id) for spec in followers if spec and spec.gap_max is not None]
    if not gaps:
        return ""
    gap, step = min(gaps)
    limit = {"by": end + gap, "gap": gap}
    if plan.default_gap_h(step):
        return tr("The next step must start by {by:when}: within {gap:span} of coming out (shop default).", **limit)
    return tr("The next step must start by {by:when}: within {gap:span} of coming out.", **limit)


def _total(pieces: int, lines: int, weight: str) -> str:
    where = trn("in {count:,} line", "in {count:,} lines", lines)
    return listed((trn("{count:,} piece {in_lines}", "{count:,} pieces {in_lines}", pieces, in_lines=where), weight))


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
    limit = {"by": by, "gap": gap, "line": before}
    if plan.default_gap_h(step):
        return tr(
            "Start within {gap:span} of {line} coming out (shop default): as things stand, by {by:when}.", **limit
        )
    return tr("Start within {gap:span} of {line} coming out: as things stand, by {by:when}.", **limit)


def _load_below(load: Load, units: Units) -> str:
    """Rounded down, because it is a limit. The set point is one too, where the furnace is known to stay hot."""
    if math.isinf(lines_limit(load)):
        return tr("Load no hotter than the set point.") if load.furnace.idle_cooling_c_per_h else ""
    limit = math.floor(units.shown("temperature", loading_limit(load)) + EPS)
    return tr(
        "Load below {limit} {unit}: check the furnace's temperature first.",
        limit=limit,
        unit=units.symbol("temperature"),
    )


def timer_note(charge: Charge, load: Load) -> str:
    """Or an operator who finds the furnace free would start it early.

    It names no price where more is at stake: started on loading, the charge would be done with nobody there.
    """
    loaded, start, end = charge.sheet_times
    done = loaded + (end - start)
    if start > loaded and (charge.timer != start or first_unloading(load.furnace, load.cooling, done) > done):
        return tr("Set the timer to start the programme on {start:when}. Do not start it on loading.", start=start)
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
    return tr(
        "These times count on a hot furnace. From cold it takes {time:span} longer: keep the full hold.", time=saved
    )


def _test_bars(load: Load) -> str:
    heats = [isolated(heat) for heat in sorted(heats_of(load), key=as_people_count)]
    if not heats:
        return ""
    return trn(
        "Test bars go in for heat {heats:list}.", "Test bars go in for heats {heats:list}.", len(heats), heats=heats
    )


def _preheats(load: Load, units: Units) -> str:
    holds = [segment for segment in load.heating[:-1] if segment.is_hold]
    if not holds:
        return ""
    steps = (tr("{time:hours} at {level:temperature}", time=one.hours, level=one.to_c, units=units) for one in holds)
    return tr("Preheat: hold {steps}.", steps=trc("between two preheats", ", then ").join(steps))


def _band(load: Load, units: Units) -> Fact:
    spread = load.furnace.uniformity_c
    label = tr("Set point band")
    if spread:
        label = tr("Set point band (furnace ±{spread})", spread=units.text("degrees", spread, 1))
    if not load.contents:
        return label, "–"
    if load.low > load.high + EPS:
        return label, tr("none in common")
    low, high = units.temperature(load.low), units.temperature(load.high)
    return label, tr("{temperature} only", temperature=low) if low == high else units.band(load.low, load.high)


def _hold(load: Load) -> Fact:
    most = min((spec.hold_max for spec, _ in load.contents), default=math.inf)
    label = trc("time at temperature", "Hold") if math.isinf(most) else tr("Hold (at most {most:hours})", most=most)
    return label, duration(load.hold_h)


def _entry(plan: ProjectState, charge: Charge, part: Pieces) -> TableRow:
    spec, units = plan.report.specs.get(part.id), plan.project.settings.units
    if spec is None:
        cells = (part.id, "", "", "", number(part.quantity), "?", "")
        return TableRow(cells, ((tr("This line is missing or has a fault. Its weight is not counted."), True),))
    line, follower = spec.line, plan.evaluator.followers.get(part.id)
    pieces = number(part.quantity)
    weight = units.weight(spec.grams * part.quantity / 1000)
    section = units.text("length", line.section_mm) if line.section_mm else ""
    ordered = plan.book.lines[line.id].quantity
    about = [isolated(line.description), isolated(line.customer)]
    if part.quantity < ordered:
        about.append(tr("{here:,} of {ordered:,} pieces", here=part.quantity, ordered=ordered))
    if line.after and not follower:
        about.append(tr("Last step"))
    about.append(box_text(plan.report.loads[plan.positions[charge.key]], line.id, units))
    remarks = [(" · ".join(filter(None, about)), False)]
    asked = (
        (tr("Procedure"), procedure_text(line.procedure, line.procedure_revision)),
        (tr("Hardness"), line.hardness),
        (tr("Test bars"), trc("test bars", "required") if line.test_bars else ""),
    )
    if specified := " · ".join(f"{name}: {isolated(value)}" for name, value in asked if value):
        remarks.append((specified, False))
    if follower:
        remarks.append((_next_step(follower, charge.sheet_times[2], plan), False))
    if line.note:
        remarks.append((tr("Note: {what}", what=isolated(line.note)), True))
    return TableRow((line.id, line.part, line.grade, line.heat_no, pieces, weight, section), tuple(remarks))


def _next_step(follower: Spec, end: datetime, plan: ProjectState) -> str:
    line = follower.line
    temperature = plan.project.settings.units.temperature(line.temperature_c)
    treatment = isolated(treatment_name(line.treatment)) or trc("a treatment with no name", "heat")
    terms = [
        tr("Next: {treatment} at {level} ({line})", treatment=treatment, level=temperature, line=isolated(line.id))
    ]
    if follower.gap_min:
        terms.append(tr("wait {gap:span} first", gap=follower.gap_min))
    if follower.gap_max is not None:
        limit = {"by": end + follower.gap_max, "gap": follower.gap_max}
        if plan.default_gap_h(line.id):
            terms.append(tr("start by {by:when} (within {gap:span}, shop default)", **limit))
        else:
            terms.append(tr("start by {by:when} (within {gap:span})", **limit))
    elif due := due_date(line, plan.project.start):
        terms.append(tr("due {due:when}", due=due))
    return listed(terms)
