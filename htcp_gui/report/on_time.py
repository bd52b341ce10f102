"""The report's chapters on orders that were on time: by customer, and order by order."""

from collections.abc import Sequence
from datetime import timedelta

from htcp_engine.project.reports.on_time import FinishedOrder, by_customer, on_time
from htcp_engine.rules.spec import as_due
from htcp_engine.text.styles import STYLES
from htcp_engine.text.translation import tr, trc
from htcp_engine.text.units import dated, number
from htcp_gui.report.content import Chapter
from htcp_gui.sheets.report import ReportTable

_MOST_ORDERS = 300


def customers_chapter(orders: Sequence[FinishedOrder]) -> Chapter:
    if not orders:
        return Chapter(tr("No order with a due date was finished on these days."))
    named = by_customer(orders) if any(one.customer for one in orders) else []
    rows = [
        (
            one.customer or tr("No customer"),
            *(number(one.orders), number(one.late), f"{number(100 * one.share, 1)} %", _delay(one.worst)),
        )
        for one in (on_time(tr("All orders"), orders), *named)
    ]
    headings = (tr("Customer"), tr("Orders finished"), tr("Late"), tr("On time"), tr("Worst delay"))
    note = tr("An order is on time if its last piece left its last step by its due date, less any days of testing.")
    return Chapter(note, ReportTable(tr("On time, by customer"), headings, rows, right=range(1, len(headings))))


def orders_chapter(orders: Sequence[FinishedOrder]) -> Chapter:
    if not orders:
        return Chapter("")
    rows = [
        (one.order, one.customer, dated(as_due(one.by)), dated(one.out), _delay(one.delay) or tr("On time"))
        for one in orders[:_MOST_ORDERS]
    ]
    headings = (tr("Order"), tr("Customer"), tr("To be out by"), trc("of the furnace", "Out"), tr("Delay"))
    note = tr("The longest delay comes first.")
    if len(orders) > _MOST_ORDERS:
        note = tr("The first {shown:,} of {all:,} orders, by their delay.", shown=_MOST_ORDERS, all=len(orders))
    return Chapter(note, ReportTable(tr("On time, by order"), headings, rows, right=(4,)))


def _delay(delay: timedelta) -> str:
    return STYLES["days"](delay) if delay else ""
