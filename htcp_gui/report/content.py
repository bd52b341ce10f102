"""What the report says, in the shop's units: the same charts and tables on the screen and on paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from htcp_engine.project.reports.coming_load import ComingLoad, Hours
from htcp_engine.project.reports.period import Period, Step, Summary
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import Units, day, number, sentences
from htcp_gui.report.chart import BarChart, ChartBar
from htcp_gui.sheets.report import ReportTable

_NONE = "–"
_DONE_NOTE = (
    "Weight counts once for each step. Energy is an estimate: the furnace's average power over the recorded time. "
    "On time is the share of finished pieces that left their last step by their due date."
)
_COMING_NOTE = (
    "An outline is the hours that the furnace is manned and not down; the bar is those in which it holds a charge. "
    "A waiting casting counts for each furnace that could take it."
)


@dataclass(frozen=True)
class Chapter:
    """With no table there is nothing to show, and the note says why."""

    note: str
    table: ReportTable | None = None
    charts: Sequence[BarChart] = ()


@dataclass(frozen=True)
class _Figure:
    name: str
    of: Callable[[Summary], float | None]
    unit: str = ""
    decimals: int = 0
    reach: float = 1

    def text(self, summary: Summary) -> str:
        value = self.of(summary)
        return _NONE if value is None else f"{value:,.{self.decimals}f}{self.unit}"


def long_day(on: date) -> str:
    return f"{day(on)} {on.year}"


def work_done(period: Period, units: Units, currency: str = "") -> Chapter:
    figures = (*_figures(units), *(_money_figures(units, currency) if period.total.priced else ()))
    rows = list(period.by_furnace.items())
    if len(rows) > 1:
        rows.append(("All furnaces", period.total))
    headings = ("Furnace", *(figure.name for figure in figures), "Pieces scrapped", "Aborted")
    cells = [
        (name, *(figure.text(sums) for figure in figures), number(sums.scrapped), number(sums.aborted))
        for name, sums in rows
    ]
    table = ReportTable("Work done", headings, cells, right=range(1, len(headings)))
    note = sentences(f"A bar is a {period.step}. {_DONE_NOTE}", _bill_note(period.total))
    return Chapter(note, table, [_chart(period, figure) for figure in figures])


def work_coming(loads: Sequence[ComingLoad], units: Units) -> Chapter:
    headings = ("Furnace", "Charges", "Weight", "Fill", "Hours booked", "Hours open", "Booked", "Waiting for it")
    rows = [
        (
            *(load.furnace, f"{load.charges:,}", units.tons(load.kg), _share(load.kg, load.room_kg)),
            *(number(load.hours.booked, 0), number(load.hours.open, 0), _share(load.hours.booked, load.hours.open)),
            units.tons(load.waiting_kg),
        )
        for load in loads
    ]
    advice = "" if any(load.charges for load in loads) else "No charge is planned from now on: press Plan. "
    charts = [_day_chart(load) for load in loads]
    table = ReportTable(coming_title(loads), headings, rows, right=range(1, len(headings)))
    return Chapter(advice + _COMING_NOTE, table, charts)


def coming_title(loads: Sequence[ComingLoad]) -> str:
    return f"Coming load, {day(min(loads[0].days))} to {day(max(loads[0].days))}"


def _figures(units: Units) -> tuple[_Figure, ...]:
    symbol, ton_kg = units.ton
    tons, ton = ("Tonnes", "tonne") if symbol == "t" else (symbol, symbol.removesuffix("s"))
    return (
        _Figure("Charges", lambda s: s.charges),
        _Figure(tons, lambda s: s.kg / ton_kg, decimals=1),
        _Figure("Fill", lambda s: _times(s.fill, 100), " %", reach=100),
        _Figure(f"kWh a {ton}", lambda s: _times(s.kwh_per_kg, ton_kg)),
        _Figure("On time", lambda s: _times(s.on_time, 100), " %", reach=100),
        _Figure("Re-treated", lambda s: _times(s.retreat_share, 100), " %", 1, 5),
    )


def _money_figures(units: Units, currency: str) -> tuple[_Figure, ...]:
    unit, each = f" {currency}".rstrip(), f" {units.per_ton(currency)}"
    return (
        _Figure(tr("Energy bill"), lambda s: s.money if s.priced else None, unit),
        _Figure(tr("Bill by weight"), lambda s: _times(s.money_per_kg, units.ton[1]), each, 2),
    )


def _bill_note(total: Summary) -> str:
    if not total.priced:
        return ""
    without = round(total.charges - total.priced)
    left_out = trn(
        "It leaves out {count:,} charge that had none.", "It leaves out {count:,} charges that had none.", without
    )
    return sentences(tr("The bill is an estimate, by the tariff that each charge ran at."), left_out * bool(without))


def _chart(period: Period, figure: _Figure) -> BarChart:
    bars = []
    for first, sums in period.by_step.items():
        short, full = _names(first, period.step)
        bars.append(ChartBar(short, figure.of(sums) if sums.charges else None, f"{full}: {figure.text(sums)}"))
    return BarChart(figure.name, figure.text(period.total), bars, figure.unit, figure.reach)


def _names(first: date, step: Step) -> tuple[str, str]:
    """For under a bar, and in full."""
    _, of_month, month = day(first).split()
    if step == "month":
        return (f"{month} {first.year}",) * 2
    return f"{of_month} {month}", long_day(first) if step == "day" else f"Week from {long_day(first)}"


def _day_chart(load: ComingLoad) -> BarChart:
    bars = [_day_bar(on, hours, within_a_week=len(load.days) <= 8) for on, hours in load.days.items()]
    return BarChart(load.furnace, _booked(load.hours), bars, " h", reach=24)


def _day_bar(on: date, hours: Hours, within_a_week: bool) -> ChartBar:
    weekday, of_month = day(on).split(" ", 1)
    label = weekday if within_a_week else of_month
    if not hours.open:
        return ChartBar(label, None, f"{day(on)}: closed or down")
    return ChartBar(
        label, hours.booked, f"{day(on)}: {number(hours.booked, 1)} of {number(hours.open, 1)} h", hours.open
    )


def _booked(hours: Hours) -> str:
    return f"{_share(hours.booked, hours.open)} booked" if hours.open else "closed or down"


def _share(part: float, whole: float) -> str:
    return f"{100 * part / whole:.0f} %" if whole else _NONE


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
