"""A broken rule, in a planner's words."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "unknown",  # a line that is missing or has a fault
    "pieces",  # rule 1
    "on_hold",
    "split",
    "mixed",  # rule 2
    "temperature",  # rule 3
    "central",  # rule 4
    "overload",  # rule 5
    "light",
    "furnace",  # rule 6
    "hold",  # rule 7
    "programme",  # rule 8
    "busy",  # rule 9
    "downtime",
    "not_ready",
    "horizon",
    "shift",  # rule 10
    "too_soon",  # rule 11
    "too_late",
    "must_follow",
]


@dataclass(frozen=True, slots=True)
class Breach:
    kind: Kind
    text: str
    line: str = ""
    charge: int | None = None  # its position in the plan
