"""When the tanks and cranes that furnaces share are in use."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from datetime import datetime, timedelta
from operator import attrgetter
from typing import NamedTuple

from htcp_engine.model.charge import Charge
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import Equipment
from htcp_engine.rules.spec import MINUTE, whole_minutes

_END = attrgetter("end")


class Use(NamedTuple):
    end: datetime
    charge: Charge
    reserved: bool = False  # its charge is yet to be timed again, behind those that are ahead of it in its furnace


def busy_time(equipment: Equipment) -> timedelta:
    return whole_minutes(equipment.busy_h) * MINUTE


class Uses:
    """By equipment, in order of time. It begins with the uses of the problem's finished charges."""

    def __init__(self, problem: Problem) -> None:
        self.lanes: dict[Equipment, list[Use]] = {one: [] for one in problem.settings.equipment}
        self._needed: dict[tuple[str, str], list[tuple[Equipment, timedelta, list[Use]]]] = {}
        self.waited_for: list[Charge] = []  # those whose reservations have been in another's way
        for past in problem.finished:
            self.add(past.charge, past.cooling)

    def add(self, charge: Charge, cooling: str, reserved: bool = False) -> None:
        for _, _, lane in self._lanes_of(charge.furnace, cooling):
            insort(lane, Use(charge.end, charge, reserved), key=_END)

    def remove(self, charge: Charge, cooling: str) -> None:
        for _, _, lane in self._lanes_of(charge.furnace, cooling):
            first = bisect_left(lane, charge.end, key=_END)
            del lane[next(at for at in range(first, len(lane)) if lane[at].charge is charge)]

    def clashes(
        self, furnace: str, cooling: str, end: datetime, own: Charge | None = None
    ) -> Iterator[tuple[Equipment, Charge, datetime]]:
        """Of a charge that ends then. For each equipment: the last charge in its way, and when it is free of that."""
        for equipment, busy, lane in self._lanes_of(furnace, cooling):
            at = bisect_right(lane, end + busy - MINUTE, key=_END) - 1
            while at >= 0 and (use := lane[at]).end + busy > end:
                if use.charge is not own and not (use.reserved and use.charge.furnace == furnace):
                    self.waited_for += [use.charge] * use.reserved
                    yield equipment, use.charge, use.end + busy
                    break
                at -= 1

    def _lanes_of(self, furnace: str, cooling: str) -> list[tuple[Equipment, timedelta, list[Use]]]:
        if (found := self._needed.get((furnace, cooling))) is None:
            found = [(one, busy_time(one), lane) for one, lane in self.lanes.items() if one.serves(furnace, cooling)]
            self._needed[furnace, cooling] = found
        return found
