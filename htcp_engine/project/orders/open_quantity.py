"""Squares an export's open quantity with our own records, which may be a day ahead of the ERP or behind it.

A line's Pieces count those that we have treated too. So an open quantity that falls as work is booked changes nothing.
"""

from collections import Counter
from typing import NamedTuple

from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.state.book import rows_by_id
from htcp_engine.project.state.ledger import tallies
from htcp_engine.project.state.past import NOTHING, past_of


class OrderProgress(NamedTuple):
    """What our records say of an order's pieces, over all its steps and re-treatments."""

    begun: int = 0  # released to the floor, or further
    under_way: int = 0  # those of `begun` that are neither finished nor scrapped
    scrapped: int = 0


class OpenCount(NamedTuple):
    """The file's figure beside ours, after the merge."""

    in_file: int
    unfinished: int
    progress: OrderProgress
    news: bool  # the file's figure is not that of the last import
    recounted: bool = False  # its open pieces are taken to be others than those that we have treated

    @property
    def surplus(self) -> int:
        """Pieces that the file has open, and that we will not treat."""
        return max(0, self.in_file - self.unfinished)


class OwnRecords:
    def __init__(self, project: Project) -> None:
        self._rows, self._tallies, self._past = rows_by_id(project.rows), tallies(project), past_of(project.history)
        self._followers = {str(row.cells["after"]): row.id for row in project.rows if "after" in row.cells}
        self._again: dict[str, list[str]] = {}
        for row in project.rows:
            if row.retreats:
                self._again.setdefault(row.retreats, []).append(row.id)
        self._on_floor: Counter[str] = Counter()
        for charge in project.charges:
            for part in charge.pieces if charge.on_floor else ():
                self._on_floor[part.id] += part.quantity
        self._scrapped: Counter[str] = Counter()
        for name, total in self._past.sums.items():
            self._scrapped[self._past.orders[name]] += total.scrapped

    def of_steps(self, steps: tuple[Row, ...]) -> OrderProgress:
        """Lines that a file joins into a route get one answer, so that their quantities stay equal."""
        route = self._route(steps[0].id)
        begun = 0
        for name in route:
            tally = self._tallies.get(name, NOTHING)
            begun = max(begun, tally.settled + tally.lost_before + max(tally.arrived, self._on_floor[name]))
        if not begun:
            return OrderProgress()
        again = [name for step in steps for name in self._again.get(step.id, ())]
        for name in again:
            again += self._again.get(name, ())
        last_steps = [steps[-1].id, *(name for name in again if self._followers.get(name) not in again)]
        unfinished = sum(self._tallies.get(name, NOTHING).left for name in last_steps)
        return OrderProgress(begun, max(0, unfinished - max(0, pieces_of(steps[0]) - begun)), self._scrap_of(route))

    def of_absent(self, name: str) -> OrderProgress:
        """For an order that has left the table and comes back, by the name of its first step."""
        return OrderProgress(self._past.sums.get(name, NOTHING).settled, 0, self._scrap_of([name]))

    def _scrap_of(self, names: list[str]) -> int:
        return sum(self._scrapped[order] for order in {self._past.orders.get(name, name) for name in names})

    def _route(self, name: str) -> list[str]:
        route = [name]
        while (before := str(self._rows[route[0]].cells.get("after", ""))) in self._rows and before not in route:
            route.insert(0, before)
        while (follower := self._followers.get(route[-1])) and follower not in route:
            route.append(follower)
        return route


def pieces_of(row: Row) -> int:
    """0 where the cell has a fault."""
    cell = row.entry("quantity")
    return 1 if cell is None else max(0, int(cell)) if isinstance(cell, int | float) else 0


def quantity_for(stored: Row | None, still_open: int, ordered: int | None, progress: OrderProgress) -> int:
    """The Pieces that an order should have, given the file's figures and those that the last import left on its row."""
    quantity = pieces_of(stored) if stored else 0
    most = None if ordered is None else max(quantity, ordered + progress.scrapped)
    if stored and stored.open_quantity is not None:
        # Late booking never raises a figure, so a rise means more castings.
        more_ordered = 0 if ordered is None or stored.ordered is None else ordered - stored.ordered
        quantity += max(0, still_open - stored.open_quantity, more_ordered)
        if ordered is not None and more_ordered < 0:
            most = ordered + progress.scrapped
    elif quantity < progress.begun:
        quantity = progress.begun + still_open  # the treated pieces were taken off twice
    elif ordered is not None:
        # They may have been, by release 1. A piece planned in vain goes with a later export: a lost one stays lost.
        quantity = max(quantity, min(ordered, progress.begun - progress.under_way + still_open))
    if most is not None:
        quantity = min(quantity, most)
    # Pieces that have begun go through all their steps, whatever the ERP has booked.
    return max(progress.begun, still_open, min(quantity, progress.begun + still_open))


def open_count(stored: Row | None, row: Row, quantity: int, progress: OrderProgress) -> OpenCount | None:
    if row.open_quantity is None:
        return None
    last_seen = stored.open_quantity if stored else None
    unfinished = max(0, quantity - progress.begun) + progress.under_way
    recounted = (
        last_seen is None and progress.begun > 0 and quantity > max(progress.begun, pieces_of(stored) if stored else 0)
    )
    return OpenCount(row.open_quantity, unfinished, progress, last_seen != row.open_quantity, recounted)
