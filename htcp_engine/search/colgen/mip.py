"""Builds an integer programme from arrays, and has HiGHS solve it a step at a time."""

import math
from collections.abc import Generator
from dataclasses import dataclass
from queue import SimpleQueue
from threading import Thread
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from htcp_engine.search.colgen.tables import Floats, Ints

SCALED_COST = 1e4  # the cutoff is scaled to this, so that HiGHS's absolute tolerances suit any weights
MAX_SCALED_COST = 1e3 * SCALED_COST  # clipping only lowers costs, so a lower bound stays valid
_MARGIN = 1e-5  # taken off a scaled lower bound, to allow for those tolerances
# HiGHS's own heuristics take seconds without a pause, and its cuts and strong branching cost more than they save.
_LEAN: dict[str, Any] = {
    f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump")
}
_LEAN |= {"mip_pscost_minreliable": 0, "mip_pool_soft_limit": 1, "mip_lp_age_limit": 1, "mip_heuristic_effort": 0.0}
_LEAN |= {"mip_detect_symmetry": False, "mip_allow_restart": False, "mip_rel_gap": 0.0}
_Status = highspy.HighsModelStatus
_USABLE = (_Status.kOptimal, _Status.kSolutionLimit)
_NO_TERMS = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)


def new_solver(**options: Any) -> Any:
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        solver.setOptionValue(name, value)
    return solver


def scale_for(cost: float) -> float:
    return SCALED_COST / cost if cost > 1e-200 else 1.0


@dataclass(frozen=True)
class MipUpdate:
    values: Floats | None  # a solution, if there is a new one
    bound: float


class Mip:
    """A minimisation. Every variable and every cost is at least 0."""

    def __init__(self) -> None:
        self._size = self._height = 0
        self._variables: list[tuple[Any, ...]] = []
        self._rows: list[tuple[Any, ...]] = []
        self._terms: list[tuple[Any, ...]] = []

    def variables(self, costs: ArrayLike, most: ArrayLike, whole: bool) -> Ints:
        parts = np.broadcast_arrays(np.atleast_1d(costs), most, whole)
        self._variables.append(parts)
        self._size += len(parts[0])
        return np.arange(self._size - len(parts[0]), self._size)

    def rows(self, count: int, least: ArrayLike = -math.inf, most: ArrayLike = math.inf) -> Ints:
        self._rows.append((np.full(count, least, float), np.full(count, most, float)))
        self._height += count
        return np.arange(self._height - count, self._height)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike) -> None:
        """Add coefficients; the arguments are broadcast together. A variable may stand only once in a row."""
        self._terms.append(np.broadcast_arrays(rows, variables, factors))

    def solve(self, below: float, **options: Any) -> Generator[MipUpdate, None, None]:
        """Yields as HiGHS goes. `below` is the cutoff, so no bound is above it."""
        scale = scale_for(below)
        solver = new_solver(objective_bound=below * scale, **_LEAN | options)
        self._load_model(solver, scale)
        pausable = _PausableSolver(solver)
        try:
            for update in pausable:
                yield MipUpdate(update.values, (min(update.bound, below * scale) - _MARGIN) / scale)
        finally:
            pausable.give_up()

    def _load_model(self, solver: Any, scale: float) -> None:
        costs, most, whole = (np.concatenate(part) for part in zip(*self._variables, strict=True))
        row_least, row_most = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        rows, variables, factors = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        order = np.argsort(variables, kind="stable")
        starts = np.searchsorted(variables[order], np.arange(self._size)).astype(np.int32)
        solver.addRows(self._height, row_least, row_most, 0, *_NO_TERMS)
        costs = np.minimum(costs, MAX_SCALED_COST / scale) * scale
        terms = starts, rows[order].astype(np.int32), factors[order].astype(float)
        solver.addCols(self._size, costs, np.zeros(self._size), most.astype(float), len(order), *terms)
        solver.changeColsIntegrality(self._size, np.arange(self._size, dtype=np.int32), whole.astype(np.uint8))


class _PausableSolver:
    """Makes HiGHS a coroutine. It can't be resumed, so it has a thread, and waits in its callback between steps."""

    def __init__(self, solver: Any) -> None:
        self._solver, self._wanted = solver, True
        self._updates: SimpleQueue[MipUpdate | None] = SimpleQueue()
        self._turns: SimpleQueue[None] = SimpleQueue()

    def __iter__(self) -> Generator[MipUpdate, None, None]:
        Thread(target=self._run, name="HiGHS").start()
        while update := self._updates.get():
            yield update
            self._turns.put(None)

    def give_up(self) -> None:
        self._wanted = False
        self._turns.put(None)

    def _run(self) -> None:
        self._solver.cbMipInterrupt += self._on_interrupt
        self._solver.cbMipImprovingSolution += self._on_solution
        try:
            self._solver.run()
            status, info = self._solver.getModelStatus(), self._solver.getInfo()
            if status == _Status.kInfeasible:
                self._updates.put(MipUpdate(None, math.inf))
            elif status in _USABLE:
                solution = self._solver.getSolution()
                self._updates.put(
                    MipUpdate(np.array(solution.col_value) if solution.value_valid else None, info.mip_dual_bound)
                )
        finally:
            self._updates.put(None)
            self._solver = None  # its callbacks refer back to this, so it would hold its memory until a collection

    def _on_interrupt(self, event: Any) -> None:
        self._pause(MipUpdate(None, event.data_out.mip_dual_bound))
        if not self._wanted:
            event.interrupt()

    def _on_solution(self, event: Any) -> None:
        self._pause(MipUpdate(np.array(event.data_out.mip_solution), -math.inf))

    def _pause(self, update: MipUpdate) -> None:
        if self._wanted:
            self._updates.put(update)
            self._turns.get()
