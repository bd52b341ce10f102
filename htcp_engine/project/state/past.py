"""The history, summed by line. A new record adds to the last sum, so that years of them cost nothing."""

from collections import deque
from dataclasses import dataclass, field
from datetime import datetime
from typing import NamedTuple

from htcp_engine.model.record import Record

Batches = tuple[tuple[datetime, int], ...]


class Tally(NamedTuple):
    """Where a line's pieces are. The numbers add up to its quantity, or to more if that was lowered too late."""

    passed: int = 0
    retreat: int = 0  # they went on as another line
    scrapped: int = 0
    lost_before: int = 0  # scrapped, or sent to re-treatment, at an earlier step
    left: int = 0  # still to treat: in a charge, or waiting
    through: Batches = ()  # those of `left` that are out of the step before, and since when
    awaiting: int = 0  # out, and awaiting test

    @property
    def settled(self) -> int:
        return self.going_on + self.retreat + self.scrapped

    @property
    def going_on(self) -> int:
        return self.passed + self.awaiting

    @property
    def arrived(self) -> int:
        return sum(pieces for _, pieces in self.through)


NOTHING = Tally()


@dataclass(frozen=True)
class Past:
    history: tuple[Record, ...] = ()
    sums: dict[str, Tally] = field(default_factory=dict)
    came_out: dict[str, Batches] = field(default_factory=dict)  # the pieces that go on, the earliest first
    step_before: dict[str, str] = field(default_factory=dict)  # as the routes were when they ran
    orders: dict[str, str] = field(default_factory=dict)
    last: dict[str, Record] = field(default_factory=dict)  # by furnace


_recent: deque[Past] = deque(maxlen=3)


def past_of(history: tuple[Record, ...]) -> Past:
    known = tuple(_recent)
    if same := next((past for past in known if past.history is history), None):
        return same
    beginnings = (past for past in known if history[: len(past.history)] == past.history)
    old = max(beginnings, key=lambda past: len(past.history), default=Past())
    new = Past(
        history, old.sums.copy(), old.came_out.copy(), old.step_before.copy(), old.orders.copy(), old.last.copy()
    )
    for record in history[len(old.history) :]:
        _add(new, record)
    _recent.appendleft(new)
    return new


def _add(past: Past, record: Record) -> None:
    charge = record.charge
    if past.last.get(charge.furnace, record).charge.end <= charge.end:
        past.last[charge.furnace] = record
    for outcome in record.outcomes:
        name, old = outcome.id, past.sums.get(outcome.id, NOTHING)
        past.sums[name] = Tally(
            old.passed + outcome.passed,
            old.retreat + outcome.retreat,
            old.scrapped + outcome.scrapped,
            awaiting=old.awaiting + outcome.awaiting,
        )
        if outcome.going_on:
            past.came_out[name] = tuple(sorted((*past.came_out.get(name, ()), (charge.end, outcome.going_on))))
        if outcome.next_step:
            past.step_before[outcome.next_step] = name
        for linked in (name, outcome.next_step, *outcome.again_as):
            past.orders[linked] = outcome.order
