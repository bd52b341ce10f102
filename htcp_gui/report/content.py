"""What the report says, in the shop's units: the same charts and tables on the screen and on paper."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from htcp_engine.project.reports.coming_load import ComingLoad, Hours
from htcp_engine.project.reports.period import Period, Step, Summary
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import (
    Units,
    day_and_month,
    full_day,
    marked,
    month_name,
    number,
    sentences,
    weekday_name,
)
from htcp_gui.report.chart import BarChart, ChartBar
from htcp_gui.sheets.report import ReportTable

_NONE = "–"
_BARS = {"day": tr_noop("A bar is a day."), "week": tr_noop("A bar is a week."), "month": tr_noop("A bar is a month.")}
_DONE_NOTE = tr_noop(
    "Weight counts once for each step. Energy is an estimate: the furnace's average power over the recorded time. "
    "On time is the share of finished pieces that left their last step by their due date."
)
_COMING_NOTE = tr_noop(
    "An outline is the hours that the furnace is manned and not down; the bar is those in which it holds a charge. "
    "A waiting casting counts for each furnace that could take it."
)


@dataclass(frozen=True)
class Chapter:
    """With no table there is nothing to show, and the note says why."""

    note: str
    table: ReportTable | None = None
    charts: Sequence[BarChart] = ()
    on_paper: Sequence[ReportTable] = ()  # the table in parts, where it is too wide for a page


@dataclass(frozen=True)
class _Figure:
    name: str
    of: Callable[[Summary], float | None]
    unit: str = ""
    decimals: int = 0
    reach: float = 1

    def text(self, summary: Summary) -> str:
        value = self.of(summary)
        return _NONE if value is None else marked(f"{value:,.{self.decimals}f}") + self.unit


def work_done(period: Period, units: Units, currency: str = "") -> Chapter:
    work, bill = _figures(units), _money_figures(units, currency) if period.total.priced else ()
    charts = [_chart(period, figure) for figure in (*work, *bill)]
    if any(round(sums.saved) for sums in period.by_furnace.values()):  # it may be negative, so it has no bars
        bill += (_Figure(tr("Saved by timing"), lambda s: round(s.saved) or None, f" {currency}".rstrip()),)
    losses = (_Figure(tr("Pieces scrapped"), lambda s: s.scrapped), _Figure(tr("Aborted"), lambda s: s.aborted))
    rows = list(period.by_furnace.items())
    if len(rows) > 1:
        rows.append((tr("All furnaces"), period.total))

    def table(heading: str, *figures: _Figure) -> ReportTable:
        cells = [(name, *(figure.text(sums) for figure in figures)) for name, sums in rows]
        columns = (tr("Furnace"), *(figure.name for figure in figures))
        return ReportTable(heading, columns, cells, right=range(1, len(columns)))

    note = sentences(tr(_BARS[period.step]), tr(_DONE_NOTE), _bill_note(period.total))
    parts = (table(tr("Work done"), *work, *losses), table(tr("Estimated energy bill of the work done"), *bill))
    return Chapter(note, table(tr("Work done"), *work, *bill, *losses), charts, parts if bill else ())


def work_coming(loads: Sequence[ComingLoad], units: Units) -> Chapter:
    headings = (
        tr("Furnace"),
        tr("Charges"),
        tr("Weight"),
        tr("Fill"),
        tr("Hours booked"),
        tr("Hours open"),
        tr("Booked"),
        tr("Waiting for it"),
    )
    rows = [
        (
            *(load.furnace, number(load.charges), units.tons(load.kg), _share(load.kg, load.room_kg)),
            *(number(load.hours.booked, 0), number(load.hours.open, 0), _share(load.hours.booked, load.hours.open)),
            units.tons(load.waiting_kg),
        )
        for load in loads
    ]
    advice = "" if any(load.charges for load in loads) else tr("No charge is planned from now on: press Plan.")
    charts = [_day_chart(load) for load in loads]
    table = ReportTable(coming_title(loads), headings, rows, right=range(1, len(headings)))
    return Chapter(sentences(advice, tr(_COMING_NOTE)), table, charts)


def coming_title(loads: Sequence[ComingLoad]) -> str:
    return tr("Coming load, {first:day} to {last:day}", first=min(loads[0].days), last=max(loads[0].days))


def _figures(units: Units) -> tuple[_Figure, ...]:
    symbol, ton_kg = units.ton
    tons, energy = (tr("Tonnes"), tr("kWh a tonne")) if symbol == "t" else (tr("US tons"), tr("kWh a US ton"))
    return (
        _Figure(tr("Charges"), lambda s: s.charges),
        _Figure(tons, lambda s: s.kg / ton_kg, decimals=1),
        _Figure(tr("Fill"), lambda s: _times(s.fill, 100), " %", reach=100),
        _Figure(energy, lambda s: _times(s.kwh_per_kg, ton_kg)),
        _Figure(tr("On time"), lambda s: _times(s.on_time, 100), " %", reach=100),
        _Figure(tr("Re-treated"), lambda s: _times(s.retreat_share, 100), " %", 1, 5),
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
    if step == "month":
        return (trc("a date", "{month} {year}", month=month_name(first.month), year=first.year),) * 2
    return day_and_month(first), full_day(first) if step == "day" else tr("Week from {day}", day=full_day(first))


def _day_chart(load: ComingLoad) -> BarChart:
    bars = [_day_bar(on, hours, within_a_week=len(load.days) <= 8) for on, hours in load.days.items()]
    return BarChart(load.furnace, _booked(load.hours), bars, " h", reach=24)


def _day_bar(on: date, hours: Hours, within_a_week: bool) -> ChartBar:
    label = weekday_name(on.weekday()) if within_a_week else day_and_month(on)
    if not hours.open:
        return ChartBar(label, None, tr("{on:day}: closed or down", on=on))
    says = tr("{on:day}: {booked} of {open} h", on=on, booked=number(hours.booked, 1), open=number(hours.open, 1))
    return ChartBar(label, hours.booked, says, hours.open)


def _booked(hours: Hours) -> str:
    return tr("{share} booked", share=_share(hours.booked, hours.open)) if hours.open else tr("closed or down")


def _share(part: float, whole: float) -> str:
    return f"{100 * part / whole:.0f} %" if whole else _NONE


def _times(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor
