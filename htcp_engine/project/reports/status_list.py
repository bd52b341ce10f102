"""The orders' status as a list to print or export: one for a customer, and one for the shop's own use."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, datetime

from htcp_engine.project.state.order_status import OrderStatus, Stage
from htcp_engine.rules.spec import MINUTE
from htcp_engine.text.translation import tr, tr_noop, trc
from htcp_engine.text.units import as_people_count, sentences

Entry = str | int | date | None

# A customer is told of no furnace, charge or fault.
_FOR_A_CUSTOMER: dict[Stage, str] = {
    "fault": tr_noop("Being clarified"),
    "no_furnace": tr_noop("Being clarified"),
    "on_hold": tr_noop("On hold"),
    "waiting": tr_noop("Waiting for heat treatment"),
    "planned": tr_noop("Heat treatment planned"),
    "released": tr_noop("Heat treatment planned"),
    "running": tr_noop("In heat treatment"),
    "awaiting_test": tr_noop("Awaiting test"),
    "done": tr_noop("Heat treatment done"),
}


@dataclass(frozen=True)
class StatusList:
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[Entry]]
    note: str


def customer_key(name: str) -> str:
    """ACME and Acme are one customer."""
    return " ".join(name.casefold().split())


def customers_of(statuses: Iterable[OrderStatus]) -> list[str]:
    """Each once, as it is first spelt."""
    names: dict[str, str] = {}
    for name in dict.fromkeys(status.customer for status in statuses):
        names.setdefault(customer_key(name), name)
    return sorted((name for key, name in names.items() if key), key=as_people_count)


def day_of(moment: datetime | None) -> date | None:
    """Midnight ends the day before, as it does for a due date."""
    return (moment - MINUTE).date() if moment else None


def basis(status: OrderStatus) -> str:
    """How sure its date is."""
    if status.finish is None:
        return "" if status.stage == "done" else tr("No date yet")  # every piece of a done one was scrapped
    if not status.planned:
        return tr("Estimate")
    return trc("of a date", "Actual") if status.stage in ("done", "awaiting_test") else trc("of a date", "Planned")


def lateness(status: OrderStatus) -> str:
    return tr("Likely late") if status.likely_late else tr("Late") if status.late else ""


def list_for_customer(statuses: Iterable[OrderStatus], customer: str) -> StatusList:
    """Only that customer's orders, whatever else it is given."""
    key = customer_key(customer)
    own = [status for status in statuses if customer_key(status.customer) == key]
    headings = (
        *(tr("Order"), tr("Your order"), tr("Part"), tr("Description"), tr("Pieces"), tr("Status")),
        *(tr("Due"), tr("Expected"), tr("The date is")),
    )
    rows = [
        (
            *(one.id, one.customer_order, one.part, one.description, one.quantity or None),
            *(tr(_FOR_A_CUSTOMER[one.stage]), one.due, day_of(one.ships), _basis_of_shipping(one)),
        )
        for one in own
    ]
    if any(one.ships != one.finish for one in own):
        means = tr("Expected is the day on which the last piece has been heat-treated and tested.")
    else:
        means = tr("Expected is the day on which the last piece leaves heat treatment.")
    title = tr("Order status for {customer}", customer=customer)
    return StatusList(title, headings, rows, sentences(means, _estimates_note(own)))


def list_for_the_shop(statuses: Sequence[OrderStatus]) -> StatusList:
    tested = any(one.ships != one.finish for one in statuses)
    headings = (
        *(tr("Order"), tr("Customer"), tr("Part"), tr("Pieces"), tr("Where it is"), trc("of the furnace", "Out")),
        *(tr("The date is"), *[tr("Testing ends")] * tested, tr("Due"), tr("Late"), tr("Why")),
    )
    rows = [
        (
            *(one.id, one.customer, one.part, one.quantity or None, one.where.text),
            one.finish if one.planned else day_of(one.finish),
            *(basis(one), *[day_of(one.ships)] * tested, one.due, lateness(one), one.why.text if one.why else ""),
        )
        for one in statuses
    ]
    return StatusList(tr("Order status, for the shop's own use"), headings, rows, _estimates_note(statuses))


def _basis_of_shipping(status: OrderStatus) -> str:
    """Days of testing are allowed for, not recorded, so a date after them is never an actual one."""
    return trc("of a date", "Planned") if status.planned and status.ships != status.finish else basis(status)


def _estimates_note(statuses: Sequence[OrderStatus]) -> str:
    if all(one.planned or one.finish is None for one in statuses):
        return ""
    return tr(
        "An estimate is for an order that is not yet fully planned. It comes from the work in hand, and may move."
    )
