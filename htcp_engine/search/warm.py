"""Compiles or loads the kernels ahead of the search. Importing this module does not import numba.

`python -m htcp_engine.search.warm` compiles them all into the user's cache. With `--into FOLDER` it compiles them for
any x86-64 processor, to be shipped as the resource folder `kernels`.
"""

import argparse
from collections.abc import Callable
from datetime import datetime, time
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Event

from htcp_engine.model.line import Line
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import WEEKDAYS, Changeover, Cost, Furnace, Planning, Settings, Shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.jit import store
from htcp_engine.search.run import METHODS, Found, Method, Progress, Run

Plan = Callable[[Evaluator, Run], Found]

COMPILING = "Preparing the planner. This happens only once"
_MODULES = {"hybrid": "hybrid", "iga": "genetic", "ga": "genetic", "exact": "exact"}
_BUILDS_ON = {"hybrid": ("genetic",)}


def is_warm() -> bool:
    """Whether planning will compile nothing."""
    return all(map(is_compiled, METHODS))


def is_compiled(method: Method) -> bool:
    return store.read(f"warm.{_MODULES[method]}", _sources()) is not None


@cache
def _sources() -> str:
    """Only numba can tell what a kernel depends on, so the mark of a warm store lapses with any edit that might count.

    Warming up again then loads the kernels that are as they were.
    """
    engine = Path(__file__).parent.parent
    return store.digest_of([*engine.glob("search/**/*.py"), *engine.glob("rules/*.py")])


def warm_up() -> None:
    """Compile or load every kernel."""
    import_module("htcp_engine.search.study.experiment").study(_tiny_problems()[0], runs=1)
    for method in METHODS:
        loaded(method)


def load_method(method: Method, stop: Event, progress: Callable[[Progress], None]) -> Plan | None:
    """The method, with its kernels ready to run. None if it was stopped first."""
    if stop.is_set():
        return None
    if not is_compiled(method):
        progress(Progress(COMPILING, 0, 0))
    return loaded(method)


@cache
def loaded(method: Method) -> Plan:
    """The method, with its kernels compiled or read from the store."""
    module = import_module(f"htcp_engine.search.{_MODULES[method]}")
    plan: Plan = getattr(module, f"plan_{method}")
    if own_warm_up := getattr(module, "warm_up", None):
        own_warm_up()
    else:
        for problem in _tiny_problems()[: 1 if method == "exact" else None]:
            plan(Evaluator(problem), Run(iterations=20))
    if not is_compiled(method):
        for name in (_MODULES[method], *_BUILDS_ON.get(method, ())):
            store.write(f"warm.{name}", _sources(), b"")
    return plan


def _tiny_problems() -> tuple[Problem, Problem]:
    """Without a timetable, and with one."""
    start = datetime(2027, 1, 4, 6)
    lines = tuple(
        Line(id=str(n), weight_kg=900 + 70 * n, temperature_c=900 + 10 * n, cooling="air", days=n) for n in range(8)
    )
    plain = Settings(Planning(100), (Furnace("A", 5000, 3000),))
    temper = Line(id="T", weight_kg=900, temperature_c=600, cooling="air", days=1, after="0", gap_max_h=8)
    furnace = Furnace("A", 5000, heating_c_per_h=150, shifts=(Shift(WEEKDAYS, time(6), time(22)),))
    timed = Settings(Planning(100, horizon_days=3), (furnace,), Cost(late_per_day=1), (Changeover("", "", 1, 1),))
    return Problem(lines, plain, start), Problem((*lines, temper), timed, start)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compile the planning kernels.")
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="compile for any x86-64 processor, to ship")
    if folder := parser.parse_args().into:
        store.build_into(folder)
    warm_up()


if __name__ == "__main__":
    main()
