"""Every rule, declared once. The evaluator, the schedule, the board and `solve` all work from `RULES`."""

from collections.abc import Iterator

from htcp_engine.model.settings import Settings
from htcp_engine.rules.breach import Breach
from htcp_engine.rules.constraints import lines, loads, times
from htcp_engine.rules.constraints.rule import Passage, Rule
from htcp_engine.rules.load import Load
from htcp_engine.rules.placement import Placement

__all__ = ["ROUTE_RULES", "RULES", "Passage", "Rule", "line_breaches", "load_breaches", "placement_breaches"]

# In the order in which breaches are told: the most telling first.
RULES: dict[str, Rule] = {
    rule.id: rule
    for rule in (
        *(loads.ON_HOLD, loads.MIXED, loads.FURNACE, loads.TEMPERATURE, loads.OVERLOAD, loads.FIT),
        *(loads.LIGHT, loads.HOLD),
        *(lines.UNKNOWN, lines.PIECES, lines.SPLIT, loads.CENTRAL),
        *(times.PROGRAMME, times.BUSY, times.DOWNTIME, times.NOT_READY, times.HORIZON, times.SHIFT),
        *(times.TOO_HOT, times.EQUIPMENT),
        *(lines.TOO_SOON, lines.TOO_LATE, lines.MUST_FOLLOW),
    )
}
ROUTE_RULES = (lines.TOO_SOON.id, lines.TOO_LATE.id, lines.MUST_FOLLOW.id)

_OF_LOAD = [rule.of_load for rule in RULES.values() if rule.of_load]
_OF_PLACEMENT = [rule.of_placement for rule in RULES.values() if rule.of_placement]
_OF_LINE = [rule.of_line for rule in RULES.values() if rule.of_line]


def load_breaches(load: Load, settings: Settings) -> tuple[Breach, ...]:
    return tuple([breach for check in _OF_LOAD for breach in check(load, settings)])


def placement_breaches(placed: Placement) -> Iterator[Breach]:
    for check in _OF_PLACEMENT:
        yield from check(placed)


def line_breaches(passage: Passage) -> list[Breach]:
    return [breach for check in _OF_LINE for breach in check(passage)]
