"""The plan as a workbook: charges, loads, waiting, summary and orders."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

from htcp_engine.files.exports.orders import orders_sheet
from htcp_engine.files.exports.xlsx import Entry, ExportSheet, Field, Share, write_xlsx
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.model.words import cooling_name, family_name, state_name, treatment_name, yes_or_no
from htcp_engine.project.reports.loading import line_numbers, thermocouple_box
from htcp_engine.project.reports.timing import early_bills
from htcp_engine.project.state.bill import bill_of, order_bills, shares
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.heat import lines_limit, loading_limit
from htcp_engine.rules.load import Load
from htcp_engine.rules.lots import heats_of
from htcp_engine.rules.placement import run_kwh, run_minutes
from htcp_engine.rules.spec import due_date
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import Measure, Units, listed, sentences


def write_workbook(path: Path, project: Project) -> None:
    plan = state_of(project)
    sheets = [_charges(plan), _loads(plan), _waiting(plan), _summary(plan), orders_sheet(project)]
    if any(load.layout for load in plan.report.loads):
        sheets.insert(2, _layouts(plan))
    if project.settings.has_tariff:
        sheets.append(bill_by_order(plan))
    write_xlsx(path, sheets, project.settings.shop)


Heading = str | Field | tuple[str, Measure]


def _sheet(name: str, units: Units, headings: Sequence[Heading], rows: Sequence[list[Entry]]) -> ExportSheet:
    """A heading with a measure gets its unit, and its column is turned into that unit."""
    fields = []
    for index, heading in enumerate(headings):
        if not isinstance(heading, tuple):
            fields.append(heading if isinstance(heading, Field) else Field(heading, grouped=True, decimals=1))
            continue
        label, measure = heading
        decimals = 2 if measure in ("hours", "length") else 1
        fields.append(Field(f"{label} ({units.symbol(measure)})", measure == "weight", decimals))
        for row in rows:
            if isinstance(value := row[index], int | float):
                row[index] = round(units.shown(measure, value), 6) if math.isfinite(value) else None
    return ExportSheet(name, fields, rows)


def _charges(plan: ProjectState) -> ExportSheet:
    headings: list[Heading] = [
        *(
            tr("Charge"),
            tr("State"),
            tr("Revision"),
            tr("Furnace"),
            trc("the time", "Loaded"),
            trc("the time", "Start"),
            trc("the time", "End"),
            tr("Treatment"),
            tr("Family"),
            tr("Cooling"),
        ),
        *(
            (tr("Set point"), "temperature"),
            (trc("rate", "Heating"), "rate"),
            (trc("time at temperature", "Hold"), "hours"),
            tr("Lines"),
            tr("Pieces"),
        ),
        *((tr("Net"), "weight"), (tr("Gross"), "weight"), tr("Fill"), tr("Energy (kWh)"), tr("Broken rules")),
    ]
    rows: list[list[Entry]] = [
        [
            *(plan.name(position), state_name(charge.state), charge.revision or None, charge.furnace),
            *(
                charge.loaded,
                charge.start,
                charge.end,
                treatment_name(load.treatment),
                family_name(load.family),
                cooling_name(load.cooling),
            ),
            *(charge.set_point_c, load.heating_c_per_h, load.hold_h, len(charge.pieces)),
            *(sum(part.quantity for part in charge.pieces), load.kg, load.kg + load.furnace.tare_kg),
            *(
                Share(load.fill),
                round(run_kwh(load, charge)),
                "\n".join(b.text for b in plan.report.breaches_of(position)),
            ),
        ]
        for position, (charge, load) in enumerate(zip(plan.report.charges, plan.report.loads, strict=True))
    ]
    for heading, entries in _heat_columns(plan).items():
        if any(entries):
            headings.append(heading)
            for row, entry in zip(rows, entries, strict=True):
                row.append(entry)
    if plan.project.settings.has_tariff:
        headings.append(_bill_heading(plan))
        for row, money in zip(rows, plan.report.bills, strict=True):
            row.append(_cents(money))
    if any(load.furnace.hearth_mm for load in plan.report.loads):
        place = headings.index(tr("Fill")) + 1
        headings.insert(place, tr("Floor fill"))
        for row, load in zip(rows, plan.report.loads, strict=True):
            row.insert(place, Share(load.floor_fill) if load.furnace.hearth_mm else None)
    return _sheet(tr("Charges"), plan.project.settings.units, headings, rows)


def _heat_columns(plan: ProjectState) -> dict[Heading, list[Entry]]:
    """By charge. A shop that does not use one gets no such column."""
    loads, settings = plan.report.loads, plan.project.settings
    preheats = [[segment for segment in load.heating[:-1] if segment.is_hold] for load in loads]
    columns: dict[Heading, list[Entry]] = {}
    for at in range(most := max(map(len, preheats), default=0)):
        degrees = tr("Preheat {number}", number=at + 1) if most > 1 else tr("Preheat")
        hours = tr("Preheat hold {number}", number=at + 1) if most > 1 else tr("Preheat hold")
        columns[degrees, "temperature"] = [holds[at].to_c if holds[at:] else None for holds in preheats]
        columns[hours, "hours"] = [holds[at].hours if holds[at:] else None for holds in preheats]
    return columns | {
        (tr("Longest hold"), "hours"): [_limit(load.programme.hold_max_h) for load in loads],
        (tr("Fastest cooling"), "rate"): [_limit(load.programme.cooling_c_per_h) for load in loads],
        (tr("Load below"), "temperature"): [
            loading_limit(load) if load.furnace.idle_cooling_c_per_h or lines_limit(load) < math.inf else None
            for load in loads
        ],
        tr("Tanks and cranes"): [
            listed(one.name for one in settings.equipment if one.serves(load.furnace.name, load.cooling))
            for load in loads
        ],
        tr("Test bars of heats"): [listed(heats_of(load)) if settings.cost.test_lot else None for load in loads],
    }


def _limit(value: float) -> float | None:
    return value if math.isfinite(value) else None


def _loads(plan: ProjectState) -> ExportSheet:
    headings: list[Heading] = [
        *(
            tr("Charge"),
            tr("Furnace"),
            trc("the time", "Loaded"),
            trc("the time", "End"),
            tr("Line"),
            tr("Pieces"),
            tr("Part"),
            tr("Grade"),
            tr("Heat number"),
            tr("Customer"),
        ),
        *((tr("Net"), "weight"), (tr("Section"), "length"), tr("Due"), tr("Late"), tr("Note")),
    ]
    rows: list[list[Entry]] = []
    for position, charge in enumerate(plan.project.charges):
        for part in charge.pieces:
            row: list[Entry] = [plan.name(position), charge.furnace, charge.loaded, charge.end, part.id, part.quantity]
            if spec := plan.report.specs.get(part.id):
                line, late = spec.line, spec.due is not None and charge.end > spec.due
                row += [line.part, line.grade, line.heat_no, line.customer, spec.grams * part.quantity / 1000]
                row += [
                    line.section_mm or None,
                    due_date(line, plan.project.start),
                    trc("in a cell", "late") * late,
                    line.note,
                ]
            rows.append(row + [None] * (len(headings) - len(row)))
    if plan.project.settings.has_tariff:
        headings.append(_bill_heading(plan))
        each = ((shares(plan.report, at), charge) for at, charge in enumerate(plan.project.charges))
        for row, money in zip(rows, (of.get(part.id) for of, charge in each for part in charge.pieces), strict=True):
            row.append(_cents(money))
    return _sheet(trc("a workbook's sheet", "Loads"), plan.project.settings.units, headings, rows)


def _layouts(plan: ProjectState) -> ExportSheet:
    """A row for each box, with the numbers and tiers of the load sheet."""
    lengths = (tr("From the door"), tr("From the left"), tr("Along"), tr("Across"), tr("Height"))
    headings: list[Heading] = [tr("Charge"), tr("Furnace"), tr("Tier"), tr("No."), tr("Line"), tr("Pieces")]
    headings += [(label, "length") for label in lengths]
    headings += [tr("Turned"), tr("Size"), tr("Thermocouple")]
    rows: list[list[Entry]] = []
    for position, load in enumerate(plan.report.loads):
        boxes, numbers = load.boxes, line_numbers(load)
        probed = thermocouple_box(load.furnace, boxes)
        for index, (spot, spec, sides) in sorted(enumerate(boxes), key=lambda entry: entry[1].spot.tier):
            row: list[Entry] = [plan.name(position), load.furnace.name, spot.tier + 1, numbers[spot.id], spot.id]
            row += [spot.quantity, spot.x_mm, spot.y_mm, *sides]
            rows.append(
                [
                    *row,
                    yes_or_no(True) * spot.turned,
                    trc("in a cell", "assumed") * spec.box.assumed,
                    yes_or_no(True) * (index == probed),
                ]
            )
    return _sheet(tr("Layouts"), plan.project.settings.units, headings, rows)


def _waiting(plan: ProjectState) -> ExportSheet:
    """A row with a fault waits too, and is not left off the list."""
    headings: list[Heading] = [
        tr("Line"),
        tr("Why it waits"),
        tr("Pieces"),
        (tr("Net"), "weight"),
        tr("Due"),
        tr("Late"),
        tr("Part"),
        tr("Customer"),
    ]
    rows: list[list[Entry]] = []
    reasons = plan.reasons.of_all()
    for name, pieces in plan.report.waiting.items():
        heed_stop()
        spec = plan.report.specs[name]
        due, late = due_date(spec.line, plan.project.start), trc("in a cell", "late") * plan.report.waits_late(name)
        rows.append(
            [
                name,
                reasons[name].text,
                pieces,
                spec.grams * pieces / 1000,
                due,
                late,
                spec.line.part,
                spec.line.customer,
            ]
        )
    for position, causes in sorted(plan.book.faults.items()):
        name = plan.project.rows[position].id or tr("Row {number}", number=position + 1)
        rows.append([name, sentences(*causes.values()), *[None] * (len(headings) - 2)])
    return _sheet(tr("Waiting"), plan.project.settings.units, headings, rows)


def _summary(plan: ProjectState) -> ExportSheet:
    report, settings = plan.report, plan.project.settings
    units, names = settings.units, [furnace.name for furnace in settings.furnaces]
    groups = [report.loads, *([load for load in report.loads if load.furnace.name == name] for name in names)]

    def weight(grams: int) -> int:
        return round(units.shown("weight", grams / 1000))

    def summed(figure: Callable[[Load, Charge], float], loads: Sequence[Load]) -> float:
        chosen = set(loads)
        return sum(figure(load, one) for load, one in zip(report.loads, report.charges, strict=True) if load in chosen)

    of_loads: dict[str, Callable[[Sequence[Load]], Entry]] = {
        tr("Charges"): len,
        tr("Pieces"): lambda loads: sum(pieces for load in loads for _, pieces in load.contents),
        tr("Net weight ({unit})", unit=units.symbol("weight")): lambda loads: weight(sum(load.grams for load in loads)),
        tr("Fill"): lambda loads: Share(sum(x.grams for x in loads) / (sum(x.room_grams for x in loads) or 1)),
        tr("Running time (h)"): lambda loads: round(summed(run_minutes, loads) / 60),
        tr("Energy (kWh)"): lambda loads: round(summed(run_kwh, loads)),
    }
    waiting_grams = sum(report.specs[name].grams * pieces for name, pieces in report.waiting_not_held.items())
    of_plan: dict[str, Entry] = {
        tr("Lines in charges"): len(report.visits),
        tr("Lines waiting"): len(report.waiting_not_held),
        tr("Weight waiting ({unit})", unit=units.symbol("weight")): weight(waiting_grams),
        tr("Orders late"): len(plan.late_orders),
        **({tr("Lines on hold"): len(report.held)} if report.held else {}),
        tr("Rows with a fault"): len(plan.book.faults),
        tr("Broken rules"): len(report.breaches),
        tr("Cost (points)"): round(plan.avoidable_cost, 2),
        tr("Plan starts"): plan.project.start,
    }
    rows: list[list[Entry]] = [[label, *map(figure, groups)] for label, figure in of_loads.items()]
    if settings.has_tariff:
        bills = [bill_of(report, name) for name in (None, *names)]
        rows.append([_bill_heading(plan).heading, *(round(one.money) if one.charges else None for one in bills)])
        per_ton = tr("Energy bill, estimated ({unit})", unit=units.per_ton(settings.shop.currency))
        rows.append([per_ton, *(_cents(one.per_kg and one.per_kg * units.ton[1]) for one in bills)])
        early = early_bills(plan)
        at_once = (sum(early.values()), *(early[name] for name in names))
        saved = (round(money - one.money) if one.charges else None for money, one in zip(at_once, bills, strict=True))
        rows.append([tr("Saved by timing"), *saved])
    rows += [[label, value, *[None] * len(names)] for label, value in of_plan.items()]
    fields = [
        Field(heading, grouped=True, decimals=0, width=14)
        for heading in (trc("in a summary", "Figure"), tr("Whole plan"), *names)
    ]
    return ExportSheet(tr("Summary"), fields, rows, filtered=False)


def bill_by_order(plan: ProjectState) -> ExportSheet:
    headings: list[Heading] = [tr("Order"), tr("Customer"), tr("Part")]
    headings += [*(Field(name, grouped=True) for name in (tr("Finished charges"), tr("Planned"))), _bill_heading(plan)]
    rows: list[list[Entry]] = [
        [order, one.customer, one.part, *map(_cents, (one.done, one.planned, one.done + one.planned))]
        for order, one in order_bills(plan).items()
    ]
    return _sheet(tr("Energy by order"), plan.project.settings.units, headings, rows)


def bill_heading(currency: str) -> str:
    return tr("Energy bill, estimated ({unit})", unit=currency) if currency else tr("Energy bill, estimated")


def _bill_heading(plan: ProjectState) -> Field:
    return Field(bill_heading(plan.project.settings.shop.currency), True)


def _cents(money: float | None) -> float | None:
    return None if money is None else round(money, 2)
