"""What the commands print for a person to read, in the shop's units."""

from collections.abc import Sequence

from htcp_engine.model.columns import COLUMNS, Cell, Column
from htcp_engine.model.line import Line, cells_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.spec import due_date
from htcp_engine.rules.unavoidable import avoidable_terms
from htcp_engine.search.solve import Solution
from htcp_engine.search.study.findings import Study, StudyTable
from htcp_engine.text.translation import trn
from htcp_engine.text.units import Units, duration, number, price, when


def plan_text(solution: Solution, plan: ProjectState) -> str:
    """The totals and the messages come last, where they stay on the screen."""
    parts = [_charge(plan, position) for position in range(len(plan.report.charges))]
    if plan.report.waiting:
        reasons = plan.reasons.of_all()
        rows = [(name, f"{pieces:,}", reasons[name].text) for name, pieces in plan.report.waiting.items()]
        parts.append("Waiting\n" + text_table(("Order", "Pieces", "Why it waits"), rows, "<><"))
    parts.append(_totals(solution, plan))
    if solution.messages:
        parts.append("\n".join(solution.messages))
    return "\n\n".join(parts)


def orders_text(lines: Sequence[Line], units: Units) -> str:
    """Only the columns that hold something."""
    cells = [{"quantity": 1} | cells_of(line) for line in lines]
    used = [column for name, column in COLUMNS.items() if any(name in row for row in cells)]
    rows = [[_cell(column, row.get(column.name), units) for column in used] for row in cells]
    sides = "".join(">" if column.kind in ("whole", "number") else "<" for column in used)
    pieces, kg = sum(line.quantity for line in lines), sum(line.quantity * line.weight_kg for line in lines)
    counts = trn("{count:,} line", "{count:,} lines", len(lines)), trn("{count:,} piece", "{count:,} pieces", pieces)
    totals = ", ".join((*counts, units.tons(kg)))
    return f"{text_table([column.heading(units) for column in used], rows, sides)}\n\n{totals}" if lines else totals


def study_text(study: Study, units: Units) -> str:
    def titled(table: StudyTable, title: str = "") -> str:
        sides = "".join("<" if heading.decimals is None else ">" for heading in table.headings)
        return (
            f"{title or table.title}\n{text_table([heading.text for heading in table.headings], table.texts(), sides)}"
        )

    if not study.sets:
        return study.summary
    parts = [titled(study.sets_table(units)), titled(study.results_table(units))]
    if study.winner.charge:
        parts.append(titled(study.winner.charge_table(units), study.winner.charge_summary(units)))
    return "\n\n".join((*parts, study.summary))


def _charge(plan: ProjectState, position: int) -> str:
    charge, load, units = plan.report.charges[position], plan.report.loads[position], plan.problem.settings.units
    name = plan.name(position) + (f" ({charge.state})" if charge.fixed else "")
    timer = f", start {when(charge.start)}" if charge.start != charge.loaded else ""
    timer += " (cheap hours)" * (charge.timer == charge.start)
    programme = (load.treatment, load.family, units.temperature(charge.set_point_c), f"hold {duration(load.hold_h)}")
    money = plan.report.bills[position]
    energy = "" if money is None else f"; {run_kwh(load, charge):,.0f} kWh, {_money(money, plan)}"
    rows = []
    for spec, pieces in load.contents:
        line, due = spec.line, due_date(spec.line, plan.problem.start)
        share = f"{pieces:,}" if pieces == line.quantity else f"{pieces:,} of {line.quantity:,}"
        late = ", late" if spec.due and charge.end > spec.due else ""
        weight = units.weight(spec.grams * pieces / 1000)
        rows.append((line.id, share, weight, units.temperature(line.temperature_c), when(due) + late if due else ""))
    return "\n".join(
        (
            f"{name} in {charge.furnace}: load {when(charge.loaded)}{timer}, out {when(charge.end)}",
            f"{', '.join(filter(None, programme))}, {load.cooling} cooling; "
            f"{units.weight(load.kg)}, {100 * load.fill:.0f} % full{energy}",
            text_table(("Order", "Pieces", "Weight", "Temperature", "Due"), rows, "<>>><"),
        )
    )


def _totals(solution: Solution, plan: ProjectState) -> str:
    report = plan.report
    late = trn("{count:,} order", "{count:,} orders", len(plan.late_orders))
    totals = [
        trn("{count:,} charge", "{count:,} charges", len(report.charges)),
        plan.problem.settings.units.tons(report.kg),
    ]
    totals += [f"{100 * report.fill:.0f} % full", f"{late} late"]
    totals += [f"{len(report.waiting_not_held):,} waiting", *[f"{len(report.held):,} on hold"] * bool(report.held)]
    totals += [f"{report.kwh:,.0f} kWh"] * bool(report.kwh)
    totals += [] if report.money is None else [f"an estimated {_money(report.money, plan)}"]
    avoidable, left_out = avoidable_terms(report, plan.unavoidable), plan.unavoidable_cost
    terms = ", ".join(f"{term} {price(value)}" for term, value in avoidable.items() if value)
    cost = f"Cost {price(plan.avoidable_cost)} points" + f" ({terms})" * bool(terms)
    cost += ", without what no plan can avoid" * bool(left_out)
    search = f"Method {solution.method}, seed {solution.seed}, {solution.seconds:.1f} s."
    if solution.proven:
        search += " It is proven best."
    elif solution.bound and solution.bound > left_out:
        search += f" No plan can cost less than {price(solution.bound - left_out)}."
    return f"{', '.join(totals)}\n{cost}\n{search}"


def _money(amount: float, plan: ProjectState) -> str:
    return f"{amount:,.2f} {plan.problem.settings.shop.currency or 'for energy'}"


def _cell(column: Column, cell: Cell | None, units: Units) -> str:
    if cell is None or isinstance(cell, bool):
        return "yes" if cell else ""
    if isinstance(cell, str):
        return cell.replace("T", " ") if column.kind == "date" else cell
    text = number(units.shown(column.measure, cell) if column.measure else cell, 3)
    return text.replace(",", "") if column.measure == "temperature" else text


def text_table(headings: Sequence[str], rows: Sequence[Sequence[str]], sides: str) -> str:
    """`sides` has < or > for each column."""
    from tabulate import tabulate

    flat = [[" ".join(cell.split()) for cell in row] for row in rows]
    align = ["left" if side == "<" else "right" for side in sides]
    return tabulate(flat, headings, disable_numparse=True, colalign=align if rows else None)
