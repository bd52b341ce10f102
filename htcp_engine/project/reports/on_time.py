"""The orders that were finished in a period, and whether each was on time: by order and by customer."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, datetime, timedelta

from htcp_engine.model.project import Project
from htcp_engine.project.reports.period import with_finished_pieces
from htcp_engine.project.reports.status_list import customer_key
from htcp_engine.project.state.ledger import recorded_order
from htcp_engine.project.state.project_state import state_of
from htcp_engine.text.units import as_people_count


@dataclass(frozen=True)
class FinishedOrder:
    order: str
    customer: str
    out: datetime  # its last piece, from its last step
    by: datetime  # the last moment that was on time
    furnace: str

    @property
    def delay(self) -> timedelta:
        return max(timedelta(), self.out - self.by)


@dataclass(frozen=True)
class OnTime:
    customer: str
    orders: int
    late: int
    worst: timedelta

    @property
    def share(self) -> float:
        return 1 - self.late / self.orders


def finished_orders(project: Project, first: date, last: date, furnace: str | None = None) -> list[FinishedOrder]:
    """Those with a due date whose last piece came out on these days, the longest delay first."""
    still_open = {recorded_order(project, name) for name in state_of(project).evaluator.specs}
    latest: dict[str, FinishedOrder] = {}
    for record, finished in with_finished_pieces(project.history):
        for outcome, pieces in finished:
            out = pieces or (outcome.awaiting and not outcome.added)
            if out and outcome.due and (order := outcome.order or outcome.id) not in still_open:
                charge = record.charge
                latest[order] = FinishedOrder(order, outcome.customer, charge.end, outcome.due, charge.furnace)
    chosen = (one for one in latest.values() if first <= one.out.date() <= last and furnace in (None, one.furnace))
    return sorted(chosen, key=lambda one: (-one.delay, one.out))


def on_time(customer: str, orders: Iterable[FinishedOrder]) -> OnTime:
    delays = [one.delay for one in orders]
    return OnTime(customer, len(delays), sum(map(bool, delays)), max(delays))


def by_customer(orders: Iterable[FinishedOrder]) -> list[OnTime]:
    """The worst served first."""
    own: dict[str, list[FinishedOrder]] = {}
    for one in orders:
        own.setdefault(customer_key(one.customer), []).append(one)
    shares = (on_time(theirs[0].customer, theirs) for theirs in own.values())
    return sorted(shares, key=lambda one: (one.share, as_people_count(one.customer)))
