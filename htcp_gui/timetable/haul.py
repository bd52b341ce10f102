"""A charge on its way to another time or furnace."""

from datetime import datetime, timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.model.units import when
from htcp_engine.shop.moves import Mover
from htcp_engine.shop.verdict import Verdict


class Haul:
    def __init__(self, mover: Mover, charge: Charge, grip: timedelta) -> None:
        self.charge = charge
        self.grip = grip  # how far into the charge the pointer holds it
        self.furnace, self.at = charge.furnace, charge.loaded
        self.astray = False  # the pointer has left the chart
        self.unsuited = {name: mover.unsuited(charge.key, name) for name in mover.standing.evaluator.furnaces}
        self._mover = mover
        self._last: tuple[tuple[str, datetime], Verdict] | None = None

    @property
    def title(self) -> str:
        standing, verdict = self._mover.standing, self.verdict()
        lands = verdict.charge if verdict and verdict.allowed else None
        return f"{standing.name(standing.positions[self.charge.key])} · {when(lands.loaded if lands else self.at)}"

    def verdict(self) -> Verdict | None:
        """None while a drop would change nothing."""
        aim = self.furnace, self.at
        if self.astray or aim == (self.charge.furnace, self.charge.loaded):
            return None
        if self._last is None or self._last[0] != aim:
            self._last = aim, self._mover.drop_charge(self.charge.key, *aim)
        return self._last[1]
