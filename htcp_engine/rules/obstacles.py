"""What keeps a line out of every plan, whatever else is planned."""

import math

from msgspec.structs import replace

from htcp_engine.model.charge import Pieces
from htcp_engine.model.settings import Furnace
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
        self._hearths = [furnace for furnace in evaluator.settings.furnaces if furnace.hearth_mm]
        self._known: dict[object, tuple[tuple[str, ...], float, float]] = {}
        builds: dict[str, int] = {}
        self._builds = {
            name: builds.setdefault(repr(replace(furnace, name="", downtime=(), last_family="")), len(builds))
            for name, furnace in evaluator.furnaces.items()
        }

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
        lies_anywhere = all(pieces <= line.per_basket and spec.box.fits(one) for one in self._hearths)
        if spec.grams * pieces <= grams and line.volume_m3 * pieces <= volume and lies_anywhere:
            return names
        one_of_each = {self._builds[name]: evaluator.furnaces[name] for name in names}
        too_small = {build for build, furnace in one_of_each.items() if objections(evaluator, spec, furnace)}
        return tuple([name for name in names if self._builds[name] not in too_small])
