"""Whether pieces fit into what is left of a furnace."""

import math
from typing import NamedTuple

from htcp_engine.model.charge import Layout
from htcp_engine.model.columns import MOST_PIECES
from htcp_engine.model.settings import Furnace
from htcp_engine.rules.free_floor import FreeFloor
from htcp_engine.rules.spec import EPS, Spec


class Room(NamedTuple):
    grams: int
    volume_m3: float
    floor: FreeFloor | None = None  # on a hearth

    @staticmethod
    def of(furnace: Furnace, cooling: str) -> "Room":
        """Of an empty furnace."""
        floor = FreeFloor(furnace) if furnace.hearth_mm else None
        return Room(furnace.room_grams(cooling), furnace.volume_m3 or math.inf, floor)

    @property
    def layout(self) -> Layout:
        """Of what is in it. Give it to `Instance.load`."""
        return self.floor.layout if self.floor else ()

    def less(self, spec: Spec, pieces: int) -> "Room":
        floor = self.floor and self.floor.less(spec, pieces)
        return Room(self.grams - spec.grams * pieces, self.volume_m3 - spec.line.volume_m3 * pieces, floor)

    def holds(self, spec: Spec, most: int = MOST_PIECES) -> int:
        """How many pieces of the line, whether or not it has so many. On a hearth, with no other box moved."""
        most = min(most, self.grams // max(1, spec.grams))
        if spec.line.volume_m3 and self.volume_m3 < math.inf:
            most = min(most, int((self.volume_m3 + EPS) / spec.line.volume_m3))
        return self.floor.holds(spec, most) if self.floor and most > 0 else max(0, most)

    def takes(self, spec: Spec, pieces: int) -> int:
        """How many of so many pieces can go in. A line that is kept together goes in whole or not at all."""
        fit = self.holds(spec, pieces)
        return 0 if fit < (spec.line.quantity if spec.line.keep_together else 1) else fit
