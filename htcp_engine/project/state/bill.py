"""The energy bill by furnace, line and order. All of it is an estimate."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from htcp_engine.model.project import Project
from htcp_engine.project.state.book import order_of
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.placement import run_kwh
from htcp_engine.rules.report import Report


@dataclass
class Bill:
    """Of charges on furnaces that have a tariff."""

    charges: int = 0
    kg: float = 0
    kwh: float = 0
    money: float = 0

    @property
    def per_kg(self) -> float | None:
        return self.money / self.kg if self.kg else None


@dataclass
class OrderBill:
    customer: str = ""
    part: str = ""
    done: float = 0  # in finished charges
    planned: float = 0


def bill_of(report: Report, furnace: str | None = None) -> Bill:
    bill = Bill()
    for charge, load, money in zip(report.charges, report.loads, report.bills, strict=True):
        if money is not None and furnace in (None, charge.furnace):
            bill.charges += 1
            bill.kg += load.kg
            bill.kwh += run_kwh(load, charge)
            bill.money += money
    return bill


def shares(report: Report, position: int) -> dict[str, float]:
    """By line, its share by weight of a charge's money. Empty on a furnace with no tariff."""
    load, money = report.loads[position], report.bills[position]
    if money is None or not load.grams:
        return {}
    return {spec.line.id: money * spec.grams * pieces / load.grams for spec, pieces in load.contents}


def order_bills(plan: ProjectState) -> dict[str, OrderBill]:
    """Of the orders that have a row or are in a charge, over all their steps. The dearest comes first."""
    bills: dict[str, OrderBill] = defaultdict(OrderBill)
    rows = plan.project.rows
    for position in range(len(plan.report.charges)):
        for name, money in shares(plan.report, position).items():
            bill, line = bills[order_of(rows, name)], plan.report.specs[name].line
            bill.customer, bill.part, bill.planned = line.customer, line.part, bill.planned + money
    present = {order_of(rows, row.id) for row in rows}
    for order, customer, part, money in _finished_shares(plan.project):
        if order in present:
            bill = bills[order]
            bill.customer, bill.part, bill.done = bill.customer or customer, bill.part or part, bill.done + money
    return dict(sorted(bills.items(), key=lambda entry: -entry[1].done - entry[1].planned))


def _finished_shares(project: Project) -> Iterator[tuple[str, str, str, float]]:
    for record in project.history:
        if record.money is not None and (kg := record.kg):
            for one in record.outcomes:
                yield one.order or one.id, one.customer, one.part, record.money * one.loaded * one.weight_kg / kg
