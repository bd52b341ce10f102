"""Two plans side by side, and making them on equal terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from threading import Event

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.project.planning.replan import waiting_time
from htcp_engine.project.planning.request import with_plan
from htcp_engine.project.state.bill import bill_of
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.rules.report import Report
from htcp_engine.rules.spec import DAY
from htcp_engine.rules.unavoidable import Unavoidable, avoidable_cost, in_both
from htcp_engine.search.run import Method, Progress
from htcp_engine.search.solve import solve
from htcp_engine.text.message import Message, message
from htcp_engine.text.units import Units, marked, number

_FROM_NOTHING = 2  # a plan made afresh gets this many times as long as one that is only mended


@dataclass(frozen=True)
class Figure:
    label: Message
    help: Message
    value: float
    unit: str | Message  # a symbol, or a word
    decimals: int
    wanted: int  # 1 if more is better, -1 if less is, 0 if neither

    @property
    def text(self) -> str:
        figure = marked(f"{self.value:,.{self.decimals}f}")
        return f"{figure} {self.unit}".strip()


@dataclass(frozen=True)
class Compared:
    first: Figure
    second: Figure

    @property
    def gap(self) -> float:
        decimals = self.first.decimals
        return round(round(self.second.value, decimals) - round(self.first.value, decimals), decimals)

    @property
    def change(self) -> Message:
        if not self.gap:
            return message("compare.same", "same")
        amount = f"{'+' if self.gap > 0 else '−'}{number(abs(self.gap), self.first.decimals)}"
        if self.first.unit == "%":
            return message("compare.points", "{amount} points", amount=amount)
        return message("compare.change", "{amount}", amount=f"{amount} {self.first.unit}".strip())

    @property
    def gain(self) -> float:
        """Above 0 where the second plan is better, and below where it is worse."""
        return self.gap * self.first.wanted


def side_by_side(first: Project, second: Project) -> list[Compared]:
    units, one, other = first.settings.units, state_of(first), state_of(second)
    rows = [Compared(*pair) for pair in zip(_figures(one, units), _figures(other, units), strict=True)]
    if first.settings.has_tariff and _unpriced(first) == _unpriced(second):  # else one bill would lack a furnace
        rows[-1:-1] = map(Compared, _bills(one.report, units), _bills(other.report, units))
    if first.settings.cost == second.settings.cost:  # points by different weights can't be compared
        left_out = in_both(one.unavoidable, other.unavoidable)
        rows.append(Compared(_cost(one.report, left_out), _cost(other.report, left_out)))
    return rows


def plan_each(
    projects: Sequence[Project],
    start: datetime,
    *,
    charges: int | None = None,
    method: Method = "hybrid",
    iterations: int | None = None,
    stop: Event | None = None,
    progress: Callable[[Progress], None] = lambda progress: None,
) -> list[Project]:
    """Each planned afresh round its fixed charges, from one moment, with the same seed and time.

    `charges` asks for exactly so many, whatever the settings say.
    """
    planned: list[Project] = []

    def report(step: Progress) -> None:
        progress(Progress(step.stage, (len(planned) + step.fraction) / len(projects), step.seconds))

    for project in projects:
        problem = state_of(replace(project, start=start)).problem
        if charges is not None:
            planning = replace(problem.settings.planning, charges=charges)
            problem = replace(problem, settings=replace(problem.settings, planning=planning))
        keep = [charge for charge in project.charges if charge.fixed]
        seconds = None if iterations else _FROM_NOTHING * waiting_time(problem)
        found = solve(problem, method, seconds=seconds, iterations=iterations, keep=keep, stop=stop, progress=report)
        planned.append(with_plan(project, start, found.charges))
    return planned


def _figures(plan: ProjectState, units: Units) -> Iterator[Figure]:
    report, (ton, ton_kg) = plan.report, units.ton
    loads = [load for load in report.loads if load.contents]
    waiting_kg = sum(report.specs[name].grams * pieces for name, pieces in report.waiting_not_held.items()) / 1000
    temperatures = [[spec.line.temperature_c for spec, _ in load.contents] for load in loads]
    spread = fmean([max(each) - min(each) for each in temperatures] or [0])
    per_ton = report.kwh / report.kg * ton_kg if report.kg else 0
    label = message("figure.charges", "Charges")
    help = message("figure.charges.help", "Released ones included.")
    yield Figure(label, help, len(report.charges), "", 0, 0)
    label = message("figure.weight_planned", "Weight planned")
    help = message("figure.weight_planned.help", "The castings in these charges.")
    yield Figure(label, help, report.kg / ton_kg, ton, 1, 1)
    label = message("figure.fill", "Fill")
    help = message("figure.fill.help", "Their weight, as a share of what the furnaces could take.")
    yield Figure(label, help, report.fill * 100, "%", 1, 1)
    label = message("figure.temperature_spread", "Temperature spread")
    help = message(
        "figure.temperature_spread.help",
        "From the coolest line of a charge to its hottest, on average. Less is better.",
    )
    yield Figure(label, help, units.shown("degrees", spread), units.symbol("degrees"), 1, -1)
    label = message("figure.orders_late", "Orders late")
    help = message("figure.orders_late.help", "Out after they are due, or waiting though due.")
    yield Figure(label, help, len(plan.late_orders), "", 0, -1)
    label = message("figure.weight_late", "Weight late")
    help = message("figure.weight_late.help", "The pieces that are late, at each step.")
    yield Figure(label, help, _kg_late(report) / ton_kg, ton, 1, -1)
    label = message("figure.days_late", "Days late")
    help = message("figure.days_late.help", "Summed over the planned orders that come out late.")
    yield Figure(label, help, _days_late(plan), message("unit.days", "days"), 1, -1)
    label = message("figure.lines_waiting", "Lines waiting")
    help = message("figure.lines_waiting.help", "With pieces in no charge, and not on hold.")
    yield Figure(label, help, len(report.waiting_not_held), "", 0, -1)
    label = message("figure.weight_waiting", "Weight waiting")
    help = message("figure.weight_waiting.help", "The pieces of those lines.")
    yield Figure(label, help, waiting_kg / ton_kg, ton, 1, -1)
    label = message("figure.lines_split", "Lines split")
    help = message("figure.lines_split.help", "In several charges, or partly waiting.")
    split = sum(len(visits) > 1 or name in report.waiting for name, visits in report.visits.items())
    yield Figure(label, help, split, "", 0, -1)
    label = message("figure.energy", "Energy")
    help = message("figure.energy.help", "Each furnace's average draw, times the hours that it runs.")
    yield Figure(label, help, report.kwh, "kWh", 0, 0)
    label = message("figure.energy_by_weight", "Energy by weight")
    help = message("figure.energy_by_weight.help", "Energy over the weight planned.")
    yield Figure(label, help, per_ton, per_weight(units), 0, -1)
    label = message("figure.broken_rules", "Broken rules")
    help = message("figure.broken_rules.help", "A plan that breaks a rule can look cheaper than it is.")
    yield Figure(label, help, len(report.breaches), "", 0, -1)


def _unpriced(project: Project) -> set[str]:
    return {furnace.name for furnace in project.settings.furnaces if not furnace.tariff}


def _bills(report: Report, units: Units) -> Iterator[Figure]:
    bill, currency = bill_of(report), report.settings.shop.currency
    label = message("figure.bill", "Energy bill")
    help = message("figure.bill.help", "An estimate: each kWh at its tariff's price for that time.")
    yield Figure(label, help, bill.money, currency, 0, 0)
    label = message("figure.bill_by_weight", "Energy bill by weight")
    help = message("figure.bill_by_weight.help", "That bill over the weight in its charges.")
    yield Figure(label, help, (bill.per_kg or 0) * units.ton[1], units.per_ton(currency), 2, -1)


def _cost(report: Report, left_out: Unavoidable) -> Figure:
    label = message("figure.cost", "Cost")
    help = message(
        "figure.cost.help", "All of this in points, by your aim, less what no plan can avoid. It is not money."
    )
    return Figure(label, help, avoidable_cost(report, left_out), message("unit.points", "points"), 1, -1)


def per_weight(units: Units) -> str:
    return units.per_ton("kWh")


def _kg_late(report: Report) -> float:
    grams = 0
    for name in report.late:
        spec = report.specs[name]
        pieces = sum(visit.pieces for visit in report.visits.get(name, ()) if spec.due and visit.end > spec.due)
        grams += spec.grams * (pieces + (report.waiting_not_held[name] if report.waits_late(name) else 0))
    return grams / 1000


def _days_late(plan: ProjectState) -> float:
    """An order is as late as the latest of its steps."""

    def days(name: str) -> float:
        due, visits = plan.report.specs[name].due, plan.report.visits.get(name)
        return max(0, (max(visit.end for visit in visits) - due) / DAY) if due and visits else 0

    return sum(max(map(days, steps)) for steps in plan.late_orders.values())
