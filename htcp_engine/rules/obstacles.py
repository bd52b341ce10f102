"""What keeps a line out of every plan, whatever else is planned."""

import math

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace
from htcp_engine.model.units import dated, duration, when
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import RULES
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.spec import EPS, Spec


def least_pieces(spec: Spec) -> Pieces:
    return Pieces(spec.line.id, spec.line.quantity if spec.line.keep_together else 1)


def objections(evaluator: Evaluator, spec: Spec, furnace: Furnace) -> list[Breach]:
    """Why this furnace can't treat the line at all."""
    load = evaluator.fresh_load(furnace.name, (least_pieces(spec),), spec.line.temperature_c)
    outside = load.low <= load.high + EPS  # then rule 4 moves the set point into the range
    return [b for b in load.breaches if b.kind != "light" and not (outside and b.kind == "temperature")]


class Suitability:
    """Which furnaces have no `objections` to a line. Lines that differ only in size are looked into once."""

    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._known: dict[object, tuple[tuple[str, ...], float, float]] = {}

    def furnaces(self, spec: Spec) -> tuple[str, ...]:
        line, evaluator = spec.line, self._evaluator
        limits = spec.low, spec.high, line.temperature_min_c, line.temperature_max_c
        key = line.cooling, line.furnaces, line.on_hold, limits, spec.hold > spec.hold_max + EPS
        if key not in self._known:
            found = ((one, objections(evaluator, spec, one)) for one in evaluator.settings.furnaces)
            able = [one for one, breaches in found if all(RULES[breach.kind].by_amount for breach in breaches)]
            self._known[key] = (
                tuple(one.name for one in able),
                min((one.room_grams(line.cooling) for one in able), default=math.inf),
                min((one.volume_m3 or math.inf for one in able), default=math.inf),
            )
        names, grams, volume = self._known[key]
        pieces = line.quantity if line.keep_together else 1
        if spec.grams * pieces <= grams and line.volume_m3 * pieces <= volume:
            return names
        return tuple(name for name in names if not objections(evaluator, spec, evaluator.furnaces[name]))


def obstacle(evaluator: Evaluator, spec: Spec) -> str | None:
    line, units = spec.line, evaluator.settings.units
    if line.on_hold:
        return "It is on hold."
    if spec.hold > spec.hold_max + EPS:
        return f"It needs a hold of {duration(spec.hold)}, but may be held for {duration(spec.hold_max)} at most."
    found = {name: objections(evaluator, spec, furnace) for name, furnace in evaluator.furnaces.items()}
    if all(found.values()):
        only_size = [name for name, breaches in found.items() if all(RULES[b.kind].by_amount for b in breaches)]
        largest = max(only_size, key=lambda name: evaluator.furnaces[name].room_grams(line.cooling), default=None)
        pieces = least_pieces(spec).quantity
        if largest and spec.grams * pieces > (room := evaluator.furnaces[largest].room_grams(line.cooling)):
            what = "one piece weighs" if pieces == 1 else f"its {pieces:,} pieces must stay together and weigh"
            return (
                f"Too heavy for any furnace that can treat it: {what} {units.weight(spec.grams * pieces / 1000)}, "
                f"and {largest} takes {units.weight(room / 1000)}."
            )
        if not any(furnace.offers(line.cooling) for furnace in evaluator.furnaces.values()):
            return f"No furnace offers {line.cooling} cooling."
        return " ".join(("No furnace can treat it.", *(breaches[0].text for breaches in found.values())))
    if line.ready and spec.ready and spec.ready >= evaluator.horizon:
        ready = when(line.ready) if line.ready.year == evaluator.horizon.year else dated(spec.ready)
        return f"It is not ready until {ready}; the plan ends on {when(evaluator.horizon)}."
    return None
