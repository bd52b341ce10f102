"""Compiles or loads the kernels ahead of the search. Importing this module does not import numba.

`python -m htcp_engine.search.warm` compiles them all into the user's cache. With `--into FOLDER` it compiles them for
any x86-64 processor, to be shipped as the resource folder `kernels`.
"""

import argparse
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Event
from typing import get_args

from htcp_engine.model.line import Line
from htcp_engine.model.problem import Problem
from htcp_engine.model.settings import WEEKDAYS, Changeover, Cost, Furnace, Planning, Settings, Shift
from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.rules.laying_out import Packer
from htcp_engine.search.jit import store
from htcp_engine.search.run import Found, Kernels, Method, Progress, Run
from htcp_engine.text.translation import tr, tr_noop

Plan = Callable[[Evaluator, Run], Found]

COMPILING = tr_noop("Preparing the planner. This happens only once")
KERNELS: tuple[Kernels, ...] = get_args(Kernels)  # in the order in which a shop with a timetable needs them
_MODULES = {"hybrid": "hybrid", "iga": "genetic", "ga": "genetic", "exact": "exact"}
# The hybrid says which it needs once it has seen the problem.
_KERNELS_OF: dict[Method, tuple[Kernels, ...]] = {
    "hybrid": (),
    "iga": ("genetic",),
    "ga": ("genetic",),
    "exact": ("exact",),
}
_thorough: list[Packer] = []


def is_warm() -> bool:
    """Whether planning will compile nothing."""
    return not uncompiled(KERNELS)


def uncompiled(wanted: Iterable[Kernels]) -> tuple[Kernels, ...]:
    return tuple(kernels for kernels in wanted if store.read(f"warm.{kernels}", _sources()) is None)


def kernels_of(method: Method) -> tuple[Kernels, ...]:
    """Those that it needs whatever the problem."""
    return _KERNELS_OF[method]


@cache
def _sources() -> str:
    """Only numba can tell what a kernel depends on, so the mark of a warm store lapses with any edit that might count.

    Warming up again then loads the kernels that are as they were.
    """
    engine = Path(__file__).parent.parent
    return store.digest_of([*engine.glob("search/**/*.py"), *engine.glob("rules/*.py")])


def warm_up(first: Iterable[Kernels] = ()) -> None:
    """Compile or load every kernel."""
    for kernels in (*first, *KERNELS):
        load(kernels)
    import_module("htcp_engine.search.study.experiment").study(_tiny_problems()[0], runs=1)


def load_method(method: Method, stop: Event, progress: Callable[[Progress], None]) -> Plan | None:
    """The method, with `kernels_of` it ready to run. None if it was stopped first."""
    return _imported(method) if load_all(kernels_of(method), stop, progress) else None


def load_all(wanted: Sequence[Kernels], stop: Event, progress: Callable[[Progress], None]) -> bool:
    """False if it was stopped first."""
    for kernels in wanted:
        if not stop.is_set():
            if uncompiled([kernels]):
                progress(Progress(tr(COMPILING), 0, 0))
            load(kernels)
    return not stop.is_set()


@cache
def load(kernels: Kernels) -> None:
    """Compile them or read them from the store, by planning a tiny problem."""
    plain, timed = _tiny_problems()
    runs: dict[Kernels, list[tuple[Method, Problem]]] = {
        "genetic": [("iga", plain), ("iga", timed), ("ga", plain)],
        "annealing": [("hybrid", timed)],
        "columns": [("hybrid", plain), ("hybrid", _tiny_bin_packing(plain))],
        "exact": [("exact", plain)],
    }
    for method, problem in runs[kernels]:
        _imported(method)(Evaluator(problem), Run(iterations=20))
    if kernels == "genetic":
        packer = import_module("htcp_engine.search.packer")
        packer.warm_up()
        _thorough.append(packer.THOROUGH)
    if uncompiled([kernels]):
        store.write(f"warm.{kernels}", _sources(), b"")


def thorough_packer() -> Packer | None:
    """None until its kernel is loaded: a drag can't wait for that."""
    return _thorough[0] if _thorough else None


def _imported(method: Method) -> Plan:
    plan: Plan = getattr(import_module(f"htcp_engine.search.{_MODULES[method]}"), f"plan_{method}")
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


def _tiny_bin_packing(plain: Problem) -> Problem:
    """By weight the pieces would fill three charges, but they need five, so the bin packer has to try."""
    pieces = Line(id="P", quantity=5, weight_kg=3000, temperature_c=900, cooling="air", days=1)
    return Problem((pieces,), plain.settings, plain.start)


def main() -> None:
    parser = argparse.ArgumentParser(description="Compile the planning kernels.")
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="compile for any x86-64 processor, to ship")
    if folder := parser.parse_args().into:
        store.build_into(folder)
    warm_up()


if __name__ == "__main__":
    main()
