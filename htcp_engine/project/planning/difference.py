"""What changes from one plan of a project to another."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Literal

from htcp_engine.model.charge import Charge
from htcp_engine.model.project import Project
from htcp_engine.project.state.order_status import order_statuses
from htcp_engine.project.state.project_state import ProjectState, state_of
from htcp_engine.text.message import Message, message

_FOR_EVER = timedelta(days=1_000_000)


@dataclass(frozen=True)
class Change:
    kind: Literal["new", "dropped", "changed", "moved"]  # a charge that has only moved holds the same pieces
    name: str  # in the new plan; in the old one if it is dropped
    charge: Charge
    message: Message


@dataclass(frozen=True)
class Delivery:
    order: str
    customer: str
    due: date | None
    was_out: datetime | None  # None where some of it waits
    out: datetime | None
    estimate: datetime | None  # where there is no `out`
    late: bool
    likely_late: bool = False  # only by the estimate

    @property
    def slip(self) -> timedelta | None:
        """How much later it comes out. None where that is not known."""
        now = self.out or self.estimate
        return now - self.was_out if now and self.was_out else None

    @property
    def gets_later(self) -> bool:
        """Only a planned date counts as one that may have been promised."""
        return self.was_out is not None and (self.slip is None or self.slip > timedelta())


@dataclass(frozen=True)
class PlanDifference:
    changes: tuple[Change, ...]
    become_late: tuple[Delivery, ...]
    become_on_time: tuple[Delivery, ...]
    get_later: tuple[Delivery, ...]  # the late ones first, and then by their slip
    planned_lines: frozenset[str]  # in the old plan's drafts
    moved_lines: frozenset[str]  # those of them that are no longer in the same charges


def difference(before: Project, after: Project) -> PlanDifference:
    old, new = state_of(before), state_of(after)
    successors = _successors(before.charges, after.charges)
    planned, moved = set[str](), set[str]()
    for position, charge in enumerate(before.charges):
        if not charge.fixed:
            successor = _pieces(after.charges[successors[position]]) if position in successors else Counter()
            planned |= _pieces(charge).keys()
            moved |= (_pieces(charge) - successor).keys()
    was_late, late = set(old.late_orders), set(new.late_orders)
    deliveries = list(_deliveries(before, after))
    later = sorted(
        (one for one in deliveries if one.gets_later), key=lambda one: (not one.late, -(one.slip or _FOR_EVER))
    )
    return PlanDifference(
        tuple(sorted(_changes(old, new, successors), key=lambda change: change.charge.loaded)),
        tuple(one for one in deliveries if one.order in late and one.order not in was_late),
        tuple(one for one in deliveries if one.order in was_late and one.order not in late),
        tuple(later),
        frozenset(planned),
        frozenset(moved),
    )


def _pieces(charge: Charge) -> Counter[str]:
    return Counter({part.id: part.quantity for part in charge.pieces})


def _successors(before: tuple[Charge, ...], after: tuple[Charge, ...]) -> dict[int, int]:
    """The new position of each old charge: the one that has most of its lines, and then is nearest in time."""
    places: dict[str, list[int]] = {}
    for position, charge in enumerate(after):
        for part in charge.pieces:
            places.setdefault(part.id, []).append(position)
    pairs = []
    for position, charge in enumerate(before):
        for place in {place for part in charge.pieces for place in places.get(part.id, ())}:
            other = after[place]
            shared = _pieces(charge) & _pieces(other)
            likeness = charge == other, len(shared), shared.total(), -abs(charge.loaded - other.loaded)
            pairs.append((likeness, position, place))
    successors: dict[int, int] = {}
    taken = set()
    for _, position, place in sorted(pairs, reverse=True):
        if position not in successors and place not in taken:
            successors[position] = place
            taken.add(place)
    return successors


def _changes(old: ProjectState, new: ProjectState, successors: dict[int, int]) -> Iterator[Change]:
    for position, charge in enumerate(old.project.charges):
        if position not in successors:
            held = message("change.held", "Held {lines:some}.", lines=tuple(_pieces(charge)))
            yield Change("dropped", old.name(position), charge, held)
        elif said := list(_what_changed(charge, successor := new.project.charges[successors[position]])):
            same, name = _pieces(charge) == _pieces(successor), new.name(successors[position])
            yield Change("moved" if same else "changed", name, successor, said[0].then(*said[1:]))
    followed = set(successors.values())
    for position, charge in enumerate(new.project.charges):
        if position not in followed:
            holds = message("change.holds", "Holds {lines:some}.", lines=tuple(_pieces(charge)))
            yield Change("new", new.name(position), charge, holds)


def _what_changed(old: Charge, new: Charge) -> Iterator[Message]:
    if old.on_floor and not new.on_floor:
        yield message("change.withdrawn", "Was charge {number}, now withdrawn.", number=old.number)
    if gained := _pieces(new) - _pieces(old):
        yield message("change.gains", "Gains {lines:some}.", lines=tuple(gained))
    if lost := _pieces(old) - _pieces(new):
        yield message("change.loses", "Loses {lines:some}.", lines=tuple(lost))
    if old.furnace != new.furnace:
        yield message("change.furnace", "Was on {furnace}, {loaded:when}.", furnace=old.furnace, loaded=old.loaded)
    elif old.loaded != new.loaded:
        yield message("change.loaded", "Was to go in {loaded:when}.", loaded=old.loaded)
    elif old.end != new.end:
        yield message("change.end", "Comes out {end:when}, not {was:when}.", end=new.end, was=old.end)


def _deliveries(before: Project, after: Project) -> Iterator[Delivery]:
    """Of every order in the new plan, the one that is due first at the top."""
    old = {status.id: status for status in order_statuses(before)}
    for new in sorted(order_statuses(after), key=lambda status: (str(status.due), status.id)):
        was = old.get(new.id)
        yield Delivery(
            new.id,
            new.customer,
            new.due,
            was_out=was.finish if was and was.planned else None,
            out=new.finish if new.planned else None,
            estimate=None if new.planned else new.finish,
            late=new.late,
            likely_late=new.likely_late,
        )
