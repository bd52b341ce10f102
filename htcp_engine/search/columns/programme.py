"""Builds an integer programme from arrays, and has HiGHS solve it until it is told to stop."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from htcp_engine.search.columns.tables import Floats, Ints

TYPICAL = 1e3  # what a plan's cost is scaled to, so that HiGHS's absolute tolerances mean the same at any weights
DEAREST = 1e3 * TYPICAL  # costs are cut down to this. That only lowers them, so a bound stays one
_Status = highspy.HighsModelStatus
_SOUND = (_Status.kOptimal, _Status.kInterrupt, _Status.kSolutionLimit, _Status.kTimeLimit)


def new_solver(**options: Any) -> Any:
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    for name, value in ({"output_flag": False, "threads": 1} | options).items():
        solver.setOptionValue(name, value)
    return solver


def scale_for(cost: float) -> float:
    return TYPICAL / cost if cost > 1e-200 else 1.0


@dataclass(frozen=True)
class Answer:
    values: Floats | None
    bound: float  # infinite where it has no solution
    finished: bool


class Programme:
    """It minimises, and its variables are at least 0."""

    def __init__(self, typical_cost: float) -> None:
        self.size = 0
        self._scale = scale_for(typical_cost)
        self._height = 0
        self._variables: list[tuple[Any, ...]] = []
        self._rows: list[tuple[Any, ...]] = []
        self._terms: list[tuple[Any, ...]] = []

    def variables(self, costs: ArrayLike, most: ArrayLike, whole: bool) -> Ints:
        parts = np.broadcast_arrays(np.atleast_1d(costs), most, whole)
        self._variables.append(parts)
        self.size += len(parts[0])
        return np.arange(self.size - len(parts[0]), self.size)

    def rows(self, count: int, least: ArrayLike = -math.inf, most: ArrayLike = math.inf) -> Ints:
        self._rows.append((np.full(count, least, float), np.full(count, most, float)))
        self._height += count
        return np.arange(self._height - count, self._height)

    def add(self, rows: ArrayLike, variables: ArrayLike, factors: ArrayLike) -> None:
        """The three are broadcast together. A variable stands once in a row."""
        self._terms.append(np.broadcast_arrays(rows, variables, factors))

    def solve(
        self,
        over: Callable[[], bool],
        start: Floats | None = None,
        on_answer: Callable[[Answer], None] | None = None,
        **options: Any,
    ) -> Answer:
        solver = new_solver(**{"mip_rel_gap": 0.0, "mip_abs_gap": 1e-7} | options)
        self._hand_over(solver)
        if start is not None:
            solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)

        def check(event: Any) -> None:
            if over():
                event.interrupt()
            elif on_answer:
                on_answer(Answer(None, event.data_out.mip_dual_bound / self._scale, False))

        solver.cbMipInterrupt += check
        if on_answer:
            solver.cbMipImprovingSolution += lambda event: on_answer(
                Answer(np.array(event.data_out.mip_solution), -math.inf, False)
            )
        try:
            solver.run()
            return self._answer(solver)
        finally:
            solver.clear()  # its callbacks refer back to it, so it would hold its memory until the next collection

    def _answer(self, solver: Any) -> Answer:
        status, solution = solver.getModelStatus(), solver.getSolution()
        if status == _Status.kInfeasible:
            return Answer(None, math.inf, True)
        if status not in _SOUND:
            return Answer(None, -math.inf, False)
        info = solver.getInfo()
        values = np.array(solution.col_value) if info.primal_solution_status == 2 else None
        return Answer(values, info.mip_dual_bound / self._scale, status == _Status.kOptimal)

    def _hand_over(self, solver: Any) -> None:
        costs, most, whole = (np.concatenate(part) for part in zip(*self._variables, strict=True))
        row_least, row_most = (np.concatenate(part) for part in zip(*self._rows, strict=True))
        rows, variables, factors = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        order = np.argsort(variables, kind="stable")
        starts = np.searchsorted(variables[order], np.arange(self.size)).astype(np.int32)
        solver.addRows(self._height, row_least, row_most, 0, *_NO_TERMS)
        costs = np.minimum(costs * self._scale, DEAREST)
        terms = starts, rows[order].astype(np.int32), factors[order].astype(float)
        solver.addCols(self.size, costs, np.zeros(self.size), most.astype(float), len(order), *terms)
        solver.changeColsIntegrality(self.size, np.arange(self.size, dtype=np.int32), whole.astype(np.uint8))


_NO_TERMS = np.zeros(0, np.int32), np.zeros(0, np.int32), np.zeros(0)
