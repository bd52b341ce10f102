"""What passes between a caller and a planning method."""

from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Literal

from htcp_engine.model.charge import Charge

Method = Literal["hybrid", "iga", "ga", "exact"]


@dataclass(frozen=True)
class Curve:
    """Fitness by generation, of one run of the GA or the IGA on one candidate set."""

    best: tuple[float, ...]
    mean: tuple[float, ...]
    resets: tuple[int, ...]  # generations


@dataclass(frozen=True)
class Progress:
    """Sent about ten times a second, from the thread that called `solve`."""

    stage: str  # in a planner's words
    fraction: float  # of the whole search
    seconds: float
    cost: float | None = None  # of the best plan so far
    current: float | None = None  # of the plans being tried
    bound: float | None = None
    curve: Curve | None = None


@dataclass(frozen=True)
class Run:
    """How a method is to search. With `iterations` and no `seconds` it must not look at the clock."""

    seed: int = 0
    seconds: float | None = None
    iterations: int | None = None
    threads: int = 1
    keep: tuple[Charge, ...] = ()  # these stay as they are
    start_from: tuple[Charge, ...] = ()  # drafts to begin with
    steady: bool = False  # change `start_from` only for a real gain
    stop: Event = field(default_factory=Event)
    progress: Callable[[Progress], None] = lambda progress: None


@dataclass(frozen=True)
class Found:
    """A method's answer: the whole plan, with the kept charges in it."""

    charges: tuple[Charge, ...]
    bound: float | None = None
    messages: tuple[str, ...] = ()
