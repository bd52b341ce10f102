"""The report's chapters on the energy bill: the plan by furnace, and the orders."""

from htcp_engine.project.reports.timing import early_bills
from htcp_engine.project.state.bill import Bill, bill_of, order_bills
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.energy import prices_run_out
from htcp_engine.text.translation import tr
from htcp_engine.text.units import money, number, sentences
from htcp_gui.report.content import Chapter
from htcp_gui.sheets.report import ReportTable


def plan_bill(plan: ProjectState) -> Chapter:
    settings, report = plan.project.settings, plan.report
    units, currency = settings.units, settings.shop.currency
    if not bill_of(report).charges:
        return Chapter(tr("No charge is planned on a furnace that has a tariff."))
    early = early_bills(plan)

    def row(name: str, tariff: str, bill: Bill, at_once: float) -> tuple[str, ...]:
        each = "–" if bill.per_kg is None else _sum(bill.per_kg * units.ton[1], units.per_ton(currency))
        sums = (_sum(amount, currency) for amount in (at_once, at_once - bill.money))
        return name, tariff, units.tons(bill.kg), number(bill.kwh, 0), _sum(bill.money, currency), each, *sums

    rows = [
        row(one.name, one.tariff, bill_of(report, one.name), early[one.name]) for one in settings.furnaces if one.tariff
    ]
    if len(rows) > 1:
        rows.append(row(tr("All of these"), "", bill_of(report), sum(early.values())))
    headings = (tr("Furnace"), tr("Tariff"), tr("Weight"), "kWh", tr("Bill"), tr("By weight"))
    headings_after = (tr("Bill if run at once"), tr("Saved by timing"))
    unpriced = [furnace.name for furnace in settings.furnaces if not furnace.tariff]
    note = sentences(
        tr(
            "The bill is an estimate: each kWh at its tariff's price for that time. It is set against the same "
            "charges, each run as early as it can. A released charge is set against the time that it could have had "
            "when it was released."
        ),
        tr("With no tariff, and left out: {names:some}.", names=unpriced) if unpriced else "",
        *(said.text for said in prices_run_out(settings, report.charges)),
    )
    table = ReportTable(tr("Estimated energy bill of the plan"), (*headings, *headings_after), rows, right=range(2, 8))
    return Chapter(note, table)


def orders_bill(plan: ProjectState) -> Chapter:
    currency = plan.project.settings.shop.currency
    rows = [
        (
            order,
            one.customer,
            one.part,
            *(_sum(amount, currency) for amount in (one.done, one.planned, one.done + one.planned)),
        )
        for order, one in order_bills(plan).items()
    ]
    headings = (tr("Order"), tr("Customer"), tr("Part"), tr("Finished charges"), tr("Planned"), tr("Bill"))
    note = tr(
        "An order has its share by weight of each charge that it is in. Finished charges keep the price that they ran "
        "at. Pieces that still wait are not counted."
    )
    return Chapter(note, ReportTable(tr("Estimated energy bill by order"), headings, rows, right=range(3, 6)))


def _sum(amount: float, currency: str) -> str:
    return money(amount, currency, cents=True) if round(amount, 2) else "–"
