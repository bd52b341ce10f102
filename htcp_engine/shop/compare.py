"""Two plans side by side, and making them on equal terms."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from statistics import fmean
from threading import Event

from msgspec.structs import replace

from htcp_engine.model.project import Project
from htcp_engine.model.units import Units, number
from htcp_engine.rules.report import Report
from htcp_engine.rules.spec import DAY
from htcp_engine.search.run import Method, Progress
from htcp_engine.search.solve import solve
from htcp_engine.shop.planning import with_plan
from htcp_engine.shop.replan import waiting_time
from htcp_engine.shop.standing import standing

_FROM_NOTHING = 2  # a plan made afresh gets this many times as long as one that is only mended


@dataclass(frozen=True)
class Figure:
    label: str
    help: str
    value: float
    unit: str
    decimals: int
    wanted: int  # 1 if more is better, -1 if less is, 0 if neither

    @property
    def text(self) -> str:
        return f"{self.value:,.{self.decimals}f} {self.unit}".strip()


@dataclass(frozen=True)
class Compared:
    first: Figure
    second: Figure

    @property
    def gap(self) -> float:
        decimals = self.first.decimals
        return round(round(self.second.value, decimals) - round(self.first.value, decimals), decimals)

    @property
    def change(self) -> str:
        if not self.gap:
            return "same"
        unit = "points" if self.first.unit == "%" else self.first.unit
        return f"{'+' if self.gap > 0 else '−'}{number(abs(self.gap), self.first.decimals)} {unit}".strip()

    @property
    def verdict(self) -> str:
        """On the second plan."""
        gain = self.gap * self.first.wanted
        return "better" if gain > 0 else "worse" if gain < 0 else ""


def side_by_side(first: Project, second: Project) -> list[Compared]:
    units = first.settings.units
    pairs = zip(_figures(standing(first).report, units), _figures(standing(second).report, units), strict=True)
    return [Compared(*pair) for pair in pairs]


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
        problem = standing(replace(project, start=start)).problem
        if charges is not None:
            planning = replace(problem.settings.planning, charges=charges)
            problem = replace(problem, settings=replace(problem.settings, planning=planning))
        keep = [charge for charge in project.charges if charge.fixed]
        seconds = None if iterations else _FROM_NOTHING * waiting_time(problem)
        found = solve(problem, method, seconds=seconds, iterations=iterations, keep=keep, stop=stop, progress=report)
        planned.append(with_plan(project, start, found.charges))
    return planned


def _figures(report: Report, units: Units) -> Iterator[Figure]:
    ton, ton_kg = units.ton
    loads = [load for load in report.loads if load.contents]
    waiting_kg = sum(report.specs[name].grams * pieces for name, pieces in report.waiting.items()) / 1000
    variance = fmean([load.variance for load in loads] or [0]) * units.shown("degrees", 1) ** 2
    urgency = fmean([load.urgency_term for load in loads] or [0])
    per_ton = report.kwh / report.kg * ton_kg if report.kg else 0
    yield Figure("Charges", "Released ones included.", len(report.charges), "", 0, 0)
    yield Figure("Weight planned", "The castings in these charges.", report.kg / ton_kg, ton, 1, 1)
    yield Figure("Fill", "Their weight, as a share of what the furnaces could take.", report.fill * 100, "%", 1, 1)
    spread = "How far the temperatures in a charge lie apart, on average. Less is better."
    yield Figure("Temperature variance", spread, variance, f"{units.symbol('degrees')}²", 1, -1)
    urgent = "Lower where the charges hold more lines, and those that are due sooner. Less is better."
    yield Figure("Urgency term", urgent, urgency, "", 3, -1)
    yield Figure("Lines late", "Out after they are due, or waiting though due.", len(report.late), "", 0, -1)
    yield Figure("Days late", "Summed over the planned lines that come out late.", _days_late(report), "days", 1, -1)
    yield Figure("Lines waiting", "With pieces in no charge.", len(report.waiting), "", 0, -1)
    yield Figure("Weight waiting", "The pieces in no charge.", waiting_kg / ton_kg, ton, 1, -1)
    yield Figure("Energy", "Each furnace's average draw, times the hours that it runs.", report.kwh, "kWh", 0, 0)
    yield Figure("Energy by weight", "Energy over the weight planned.", per_ton, per_weight(units), 0, -1)
    yield Figure(
        "Broken rules", "A plan that breaks a rule can look cheaper than it is.", len(report.breaches), "", 0, -1
    )
    yield Figure("Cost", "All of this in one figure, by the weights in the settings.", report.cost, "", 1, -1)


def per_weight(units: Units) -> str:
    return f"kWh/{units.ton[0].removesuffix('s')}"


def _days_late(report: Report) -> float:
    days = 0.0
    for name, visits in report.visits.items():
        if due := report.specs[name].due:
            days += max(0, (max(visit.end for visit in visits) - due) / DAY)
    return days
