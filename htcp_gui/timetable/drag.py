"""A charge on its way to another time or furnace."""

from datetime import datetime, timedelta

from htcp_engine.model.charge import Charge
from htcp_engine.project.editing.moves import Mover
from htcp_engine.project.state.verdict import Verdict
from htcp_engine.text.units import when


class ChargeDrag:
    def __init__(self, mover: Mover, charge: Charge, grip: timedelta) -> None:
        self.charge = charge
        self.grip = grip  # how far into the charge the pointer holds it
        self.furnace, self.at = charge.furnace, charge.loaded
        self.astray = False  # the pointer has left the chart
        self.unsuited = {name: mover.unsuited(charge.key, name) for name in mover.state.evaluator.furnaces}
        self._mover = mover
        self._last: tuple[tuple[str, datetime], Verdict] | None = None

    @property
    def title(self) -> str:
        state, verdict = self._mover.state, self.verdict()
        lands = verdict.charge if verdict and verdict.allowed else None
        return f"{state.name(state.positions[self.charge.key])} · {when(lands.loaded if lands else self.at)}"

    def verdict(self) -> Verdict | None:
        """None while a drop would change nothing."""
        aim = self.furnace, self.at
        if self.astray or aim == (self.charge.furnace, self.charge.loaded):
            return None
        if self._last is None or self._last[0] != aim:
            self._last = aim, self._mover.drop_charge(self.charge.key, *aim)
        return self._last[1]
