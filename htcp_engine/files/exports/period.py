"""The report for a period as a workbook, with figures that Excel can go on with."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

from htcp_engine.files.exports.plan import bill_by_order, bill_heading
from htcp_engine.files.exports.xlsx import Cells, Entry, Share, figure, sheet_of, write_xlsx
from htcp_engine.model.project import Project
from htcp_engine.model.settings import Settings
from htcp_engine.project.reports.on_time import by_customer, finished_orders
from htcp_engine.project.reports.period import Summary, period_of
from htcp_engine.project.state.project_state import state_of
from htcp_engine.rules.routes import HOUR
from htcp_engine.rules.spec import as_due
from htcp_engine.text.translation import tr, trc


def write_period(path: Path, project: Project, first: date, last: date, furnace: str | None = None) -> None:
    period, settings = period_of(project.history, first, last, furnace), project.settings
    units = settings.units
    furnaces = [*period.by_furnace.items()] + [(tr("All furnaces"), period.total)] * (len(period.by_furnace) != 1)
    days: Cells = [(tr("From"), first), (tr("Until"), last)]
    step = {"day": tr("Day"), "week": tr("Week from"), "month": tr("Month from")}[period.step]
    sheets = [
        sheet_of(tr("Work done"), [[(tr("Furnace"), name), *days, *_sums(sums, settings)] for name, sums in furnaces]),
        sheet_of(tr("Over time"), [[(step, day), *_sums(sums, settings)] for day, sums in period.by_step.items()]),
    ]
    if orders := finished_orders(project, first, last, furnace):
        customers: list[Cells] = [
            [
                (tr("Customer"), one.customer or tr("No customer")),
                (tr("Orders finished"), one.orders),
                (tr("Late"), one.late),
                (tr("On time"), Share(one.share)),
                figure(tr("Worst delay"), "hours", one.worst / HOUR, units),
            ]
            for one in by_customer(orders)
        ]
        each: list[Cells] = [
            [
                (tr("Order"), one.order),
                (tr("Customer"), one.customer),
                (tr("To be out by"), as_due(one.by)),
                (trc("of the furnace", "Out"), one.out),
                figure(tr("Delay"), "hours", one.delay / HOUR, units),
            ]
            for one in orders
        ]
        sheets += sheet_of(tr("Customers"), customers), sheet_of(tr("Orders"), each)
    if settings.has_tariff:
        sheets.append(bill_by_order(state_of(project)))
    write_xlsx(path, sheets, project.settings.shop)


def _sums(sums: Summary, settings: Settings) -> Iterable[tuple[str, Entry]]:
    units, currency = settings.units, settings.shop.currency
    bill = bill_heading(currency)
    by_weight = None if sums.money_per_kg is None else round(sums.money_per_kg * units.ton[1], 2)

    def share(part: float | None) -> Share | None:
        return None if part is None else Share(part)

    return (
        (tr("Charges"), round(sums.charges)),
        (tr("Aborted"), round(sums.aborted)),
        figure(tr("Weight"), "weight", sums.kg, units),
        (tr("Fill"), share(sums.fill)),
        ("kWh", round(sums.kwh) if sums.powered_kg else None),
        (tr("On time"), share(sums.on_time)),
        (tr("Pieces"), round(sums.pieces)),
        (tr("Re-treated"), round(sums.retreat)),
        (tr("Scrapped"), round(sums.scrapped)),
        (bill, round(sums.money, 2) if sums.priced else None),
        (tr("Energy bill, estimated ({unit})", unit=units.per_ton(currency)), by_weight),
        (tr("Saved by timing"), round(sums.saved, 2) or None),
    )
