"""What charges wait for besides their furnace's last charge: the furnace's cooling, shared equipment and prices."""

from datetime import datetime
from typing import NamedTuple

from htcp_engine.model.charge import Charge
from htcp_engine.model.settings import Equipment
from htcp_engine.project.state.project_state import ProjectState
from htcp_engine.rules.calendar import next_in_shift
from htcp_engine.rules.equipment import busy_time
from htcp_engine.rules.heat import loading_limit
from htcp_engine.rules.schedule import Schedule
from htcp_engine.text.translation import tr


class CoolDown(NamedTuple):
    """Of an empty furnace, which its next charge waits for."""

    charge: Charge
    begin: datetime
    end: datetime
    from_c: float
    to_c: float


class Busy(NamedTuple):
    """Equipment, from the end of a charge on."""

    equipment: Equipment
    charge: Charge
    end: datetime
    clashes: bool


class Waits:
    def __init__(self, state: ProjectState) -> None:
        self._state, settings = state, state.project.settings
        matters = settings.equipment or any(furnace.idle_cooling_c_per_h for furnace in settings.furnaces)
        matters = matters or any(charge.timer for charge in state.project.charges)
        self._schedule = schedule = Schedule(state.evaluator, state.project.charges if matters else ())
        self._names = {id(charge): state.name(at) for at, charge in enumerate(state.project.charges) if matters}
        self.cool_downs: list[CoolDown] = []
        for name, lane in schedule.lanes.items():
            for position, (charge, load) in enumerate(lane):
                heat, limit = schedule.placement(name, position).heat, loading_limit(load)
                cool = heat.cooled_to(load.furnace, limit) if heat else charge.loaded
                if heat and cool > heat.since and next_in_shift(load.furnace, cool) >= charge.loaded:
                    self.cool_downs.append(CoolDown(charge, heat.since, cool, heat.celsius, limit))
        self.busy: list[Busy] = []
        for equipment, uses in schedule.uses.lanes.items() if schedule.uses else ():
            time = busy_time(equipment)
            for at, use in enumerate(uses):
                near = (*uses[max(0, at - 1) : at], *uses[at + 1 : at + 2])
                clashes = any(abs(other.end - use.end) < time for other in near)
                self.busy.append(Busy(equipment, use.charge, use.end + time, clashes))

    def name(self, charge: Charge) -> str:
        return self._names.get(id(charge)) or tr("Charge {number}", number=charge.number)

    def say_cool_down(self, wait: CoolDown) -> str:
        return tr(
            "{furnace} cools from {hot:temperature} to {cool:temperature} for {charge}.\n"
            "That takes {takes:span}, until {end:when}.",
            furnace=wait.charge.furnace,
            hot=wait.from_c,
            cool=wait.to_c,
            charge=self.name(wait.charge),
            takes=wait.end - wait.begin,
            end=wait.end,
            units=self._state.project.settings.units,
        )

    def say_busy(self, busy: Busy) -> str:
        said = tr(
            "{equipment}: {charge} comes out of {furnace} {out:when}.\nIt is free again {free:when}.",
            equipment=busy.equipment.name,
            charge=self.name(busy.charge),
            furnace=busy.charge.furnace,
            out=busy.charge.end,
            free=busy.end,
        )
        return "\n".join((said, tr("Another charge needs it too soon before or after."))) if busy.clashes else said

    def say_held(self, charge: Charge) -> list[str]:
        if self._schedule.waits_for_cheap_hours(charge):
            return [tr("It waits for cheap hours, and starts {start:when}.", start=charge.start)]
        held = self._schedule.held_by(charge) if self._schedule.uses else None
        if not held:
            return []
        return [
            tr(
                "It waits on the timer while {equipment} is needed for {charge}.",
                equipment=held[0].name,
                charge=self.name(held[1]),
            )
        ]
