"""Whether pieces fit into what is left of a furnace."""

import math
from typing import NamedTuple

from htcp_engine.model.settings import Furnace
from htcp_engine.rules.spec import EPS, Spec


class Room(NamedTuple):
    grams: int
    volume_m3: float

    @staticmethod
    def of(furnace: Furnace, cooling: str) -> "Room":
        """Of an empty furnace."""
        return Room(furnace.room_grams(cooling), furnace.volume_m3 or math.inf)

    def less(self, spec: Spec, pieces: int) -> "Room":
        return Room(self.grams - spec.grams * pieces, self.volume_m3 - spec.line.volume_m3 * pieces)

    def holds(self, spec: Spec) -> int:
        """How many pieces of the line, whether or not it has so many."""
        most = self.grams // max(1, spec.grams)
        if spec.line.volume_m3 and self.volume_m3 < math.inf:
            most = min(most, int((self.volume_m3 + EPS) / spec.line.volume_m3))
        return max(0, most)

    def takes(self, spec: Spec, pieces: int) -> int:
        """How many of so many pieces can go in. A line that is kept together goes in whole or not at all."""
        fit = min(pieces, self.holds(spec))
        return 0 if fit < (spec.line.quantity if spec.line.keep_together else 1) else fit
