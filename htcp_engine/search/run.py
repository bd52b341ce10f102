"""What passes between a caller and a planning method."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event
from typing import Literal, get_args

from htcp_engine.model.charge import Charge
from htcp_engine.text.message import Message

Method = Literal["hybrid", "iga", "ga", "exact"]
METHODS: tuple[Method, ...] = get_args(Method)
Kernels = Literal["genetic", "annealing", "columns", "exact"]  # the parts that are compiled one by one
REPORT_EVERY = 0.1  # seconds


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
    """How a method is to search. With `iterations` and no `seconds` it must not look at the clock.

    `solve` prepares it, and promises this:

    - `keep` may break rules, because facts do. The method's plan has no breach that `keep` does not have alone.
    - `keep + required` is such a plan, and so is `keep + start_from` unless `start_from` is empty. Neither has more
      charges than `planning.charges`, unless what is kept and required is more already: then none may be added.
    - `required` are the drafts that `keep` and `Problem.through` oblige: the temper after a kept or finished hardening,
      the hardening before a kept temper. They may hold other lines too. A method either keeps them as they are, or
      replaces them by charges that meet the same obligations.
    - `start_from` holds what is required, in its own way: use it or `required`, never both.
    - `keep + required` breaks no rule on quantities or routes. Where the facts do, or an obligation can only be met
      late or light, that charge is in `keep`, and its pieces are lines of their own (see `presolve`).
    - Every kept charge is on a known furnace and is `fixed`. It may begin before the plan's start, overlap another,
      or name a line that the problem does not have; no line has more pieces kept than it holds.
    """

    seed: int = 0
    seconds: float | None = None
    iterations: int | None = None
    threads: int = 1
    keep: tuple[Charge, ...] = ()  # these stay as they are
    required: tuple[Charge, ...] = ()
    start_from: tuple[Charge, ...] = ()  # drafts to begin with
    steady: bool = False  # change `start_from` only for a real gain
    stop: Event = field(default_factory=Event)
    progress: Callable[[Progress], None] = lambda progress: None


@dataclass(frozen=True)
class Found:
    """A method's answer: the whole plan, with the kept charges in it as the same objects, in any order."""

    charges: tuple[Charge, ...]
    bound: float | None = None  # on the cost of any plan that holds the kept charges
    messages: tuple[Message, ...] = ()


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1
