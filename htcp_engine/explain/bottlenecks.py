"""Which furnaces have so much work that only they can do, that a plan gives their other work to the rest."""

import math
from collections.abc import Iterable, Mapping

from htcp_engine.model.settings import Furnace
from htcp_engine.rules.box import boxes_of
from htcp_engine.rules.spec import Spec

Able = tuple[str, ...]  # the furnaces that can treat a line

_ZONE_FILLED = 0.5  # the share of a zone's volume that the boxes of a full charge take
_CLEARLY = 3  # charges more than the others have


def too_busy(furnaces: Mapping[str, Furnace], work: Iterable[tuple[Able, Spec, int]]) -> set[tuple[str, Able]]:
    """Each furnace with the work that it had better leave. That with the least choice is shared out first."""
    amounts: dict[Able, list[float]] = {}
    for able, spec, pieces in work:
        amount = amounts.setdefault(able, [0, 0])
        amount[0] += spec.grams * pieces
        amount[1] += math.prod(spec.box.sides) * boxes_of(spec.line, pieces)
    booked, found = dict.fromkeys(furnaces, 0.0), set()
    for able in sorted(filter(None, amounts), key=len):
        level = _level({name: _charges(furnaces[name], *amounts[able]) for name in able}, booked)
        for name in able:
            if booked[name] > level + _CLEARLY:
                found.add((name, able))
            booked[name] = max(booked[name], level)
    return found


def _charges(furnace: Furnace, grams: float, cubic_mm: float) -> float:
    by_size = cubic_mm / (math.prod(furnace.hearth_mm) * _ZONE_FILLED) if furnace.hearth_mm else 0
    return max(grams / 1000 / furnace.capacity_kg, by_size, 1e-9)


def _level(alone: Mapping[str, float], booked: Mapping[str, float]) -> float:
    """The charges that each has once the work is shared, the least booked first. `alone` is what it takes in each."""
    level, speed, done = math.inf, 0.0, 0.0
    for name in sorted(alone, key=booked.__getitem__):
        if booked[name] >= level:
            break
        speed, done = speed + 1 / alone[name], done + booked[name] / alone[name]
        level = (1 + done) / speed
    return level
