"""Simulated annealing over a few loads and the waiting lines.

The limits on weight and volume (rule 5) are soft: each load pays an adaptive penalty for its violation.
"""

import math

from htcp_engine.rules.formulas import mismatch_from_moments
from htcp_engine.search.colgen.annealing_state import (
    COST,
    EXCUSED,
    LOAD,
    LOAD_VOLUME,
    PENALTY,
    SHARES,
    SOAKS,
    SQUARES,
    VIOLATION,
    AnnealingState,
    evaluate_place,
    put,
    refresh,
    sum_up,
)
from htcp_engine.search.colgen.moves import draw_parts
from htcp_engine.search.colgen.tables import (
    EXCUSES,
    FACTOR,
    GRAMS,
    MISMATCH,
    PER_GRAM,
    ROOM,
    SOAK,
    SPLIT,
    VOLUME,
    WHOLE,
    violation,
    waiting_cost,
)
from htcp_engine.search.jit.compiled import kernel
from htcp_engine.search.jit.random import Random, random_below, random_unit

_STRIDE = 256  # moves between two updates of the temperature and the penalties
_PENALTY_RISE = 2.0  # divided by the root of the number of strides, so a long run adapts more gently
_FEASIBLE_TO_INFEASIBLE = 12  # a penalty is steady when its load is feasible this many times as often as not


@kernel(allocates=False)
def anneal(state: AnnealingState, random: Random, moves: int, hot: float, cold: float) -> bool:
    """Anneal from `best_held`, and leave there the best feasible packing. Returns whether there was one.

    The first quarter of the run does not count, or the start itself would often be the answer.
    """
    waiting, figures = len(state.furnace_of), state.figures
    for place in range(waiting + 1):
        for line in range(len(state.lines)):
            if state.best_held[place, line]:
                put(state, place, line, state.best_held[place, line])
    best, strides = math.inf, moves // _STRIDE + 1
    rise = 1 + _PENALTY_RISE / math.sqrt(strides)
    fall = rise ** (-1 / _FEASIBLE_TO_INFEASIBLE)
    for stride in range(strides):
        temperature = hot * (cold / hot) ** (stride / strides)
        total, infeasible = 0.0, 0
        for place in range(waiting):
            refresh(state, place)
            total += figures[place, COST]
            infeasible += figures[place, VIOLATION] > 0
            figures[place, PENALTY] *= (
                rise if figures[place, VIOLATION] > 0 else fall if stride < 0.85 * strides else 1.0
            )
            figures[place, PENALTY] = min(max(figures[place, PENALTY], cold * 1e-9), 1e100)
        for position in range(state.sizes[waiting]):
            line = state.members[waiting, position]
            total += waiting_cost(state.lines, state.furnaces[0, SPLIT], line, state.held[waiting, line])
        for _ in range(_STRIDE):
            if not infeasible and total < best - abs(total) * 1e-12 and 4 * stride >= strides:
                best = total
                _save_best(state)
            change, more_infeasible = _step(state, random, temperature)
            total, infeasible = total + change, infeasible + more_infeasible
    return best < math.inf


@kernel(allocates=False)
def _save_best(state: AnnealingState) -> None:
    for place in range(len(state.furnace_of)):
        state.best_furnace_of[place] = state.furnace_of[place]
        for line in range(len(state.lines)):
            state.best_held[place, line] = state.held[place, line]


@kernel(inline=True, allocates=False)
def _step(state: AnnealingState, random: Random, temperature: float) -> tuple[float, int]:
    """Try one move. Returns the change in cost, and in the number of infeasible loads."""
    waiting = len(state.furnace_of)
    a, draw = random_below(random, waiting), random_unit(random)
    threshold = -temperature * math.log(1 - random_unit(random))
    if draw > 0.99 and len(state.furnaces) > 1:
        return _change_furnace(state, a, random_below(random, len(state.furnaces)), threshold)
    if waiting == 1 or draw < min(0.4, 0.05 + state.sizes[waiting] * 0.03):
        b = waiting
    else:  # the loads stand in order of temperature, so near ones are the likely partners
        reach = min(waiting - 1, 1 + int(random_unit(random) ** 3 * waiting))
        b = a + reach if random_unit(random) < 0.5 else a - reach
        if not 0 <= b < waiting:
            b = (a + 1 + random_below(random, waiting - 1)) % waiting
    parts = draw_parts(state, random, a, b)
    if parts == 0 or _delta_lower_bound(state, a, b, parts) > threshold:
        return 0.0, 0
    return _try_parts(state, a, b, parts, threshold)


@kernel(inline=True, allocates=False)
def _waiting_change(state: AnnealingState, parts: int) -> float:
    change, waiting, split = 0.0, len(state.furnace_of), state.furnaces[0, SPLIT]
    for part in range(parts):
        line = state.part_lines[part]
        left = state.held[waiting, line]
        change += waiting_cost(state.lines, split, line, left + state.part_units[part])
        change -= waiting_cost(state.lines, split, line, left)
    return change


@kernel(inline=True, allocates=False)
def _delta_lower_bound(state: AnnealingState, a: int, b: int, parts: int) -> float:
    """A quick lower bound on the move's delta, with penalties: it lets each set point be the mean of its load."""
    lines, furnaces, figures = state.lines, state.furnaces, state.figures
    grams = volume = excuses = shares = soaks = squares = change = 0.0
    for part in range(parts):
        line, count = state.part_lines[part], state.part_units[part]
        share, soak = count / lines[line, WHOLE] * lines[line, FACTOR], lines[line, SOAK]
        grams += count * lines[line, GRAMS]
        volume += count * lines[line, VOLUME]
        excuses += count * lines[line, EXCUSES]
        shares, soaks, squares = shares + share, soaks + share * soak, squares + share * soak * soak
    for side in range(2):
        place, sign = (b, 1.0) if side else (a, -1.0)
        if place == len(state.furnace_of):
            return change + _waiting_change(state, parts)
        furnace, load = state.furnace_of[place], figures[place, LOAD] + sign * grams
        taken, excused = figures[place, LOAD_VOLUME] + sign * volume, figures[place, EXCUSED] + sign * excuses
        change += figures[place, PENALTY] * (
            violation(furnaces, furnace, load, taken, excused) - figures[place, VIOLATION]
        )
        change += furnaces[furnace, PER_GRAM] * max(0.0, furnaces[furnace, ROOM] - load) - figures[place, COST]
        if load > 0:
            weight, first = figures[place, SHARES] + sign * shares, figures[place, SOAKS] + sign * soaks
            mean = first / weight if weight > 0 else 0.0
            least = mismatch_from_moments(weight, first, figures[place, SQUARES] + sign * squares, mean)
            change += furnaces[furnace, MISMATCH] * max(0.0, least - 1e-6)
    return change


@kernel(allocates=False)
def _try_parts(state: AnnealingState, a: int, b: int, parts: int, threshold: float) -> tuple[float, int]:
    figures, between_loads = state.figures, b < len(state.furnace_of)
    change = 0.0 if between_loads else _waiting_change(state, parts)
    for part in range(parts):
        put(state, a, state.part_lines[part], -state.part_units[part])
        put(state, b, state.part_lines[part], state.part_units[part])
    cost_a, violated_a = evaluate_place(state, a)
    cost_b, violated_b = evaluate_place(state, b) if between_loads and cost_a < math.inf else (0.0, 0.0)
    change += (cost_a - figures[a, COST]) + (cost_b - figures[b, COST])
    penalties = figures[a, PENALTY] * (violated_a - figures[a, VIOLATION]) + figures[b, PENALTY] * (
        violated_b - figures[b, VIOLATION]
    )
    if change + penalties > threshold:
        for part in range(parts):
            put(state, a, state.part_lines[part], state.part_units[part])
            put(state, b, state.part_lines[part], -state.part_units[part])
        return 0.0, 0
    infeasible = _commit(state, a, cost_a, violated_a)
    return change, infeasible + (_commit(state, b, cost_b, violated_b) if between_loads else 0)


@kernel(allocates=False)
def _change_furnace(state: AnnealingState, place: int, furnace: int, threshold: float) -> tuple[float, int]:
    figures, before = state.figures, state.furnace_of[place]
    state.furnace_of[place] = furnace
    cost, violated = evaluate_place(state, place)
    change = cost - figures[place, COST]
    if change + figures[place, PENALTY] * (violated - figures[place, VIOLATION]) > threshold:
        state.furnace_of[place] = before
        return 0.0, 0
    return change, _commit(state, place, cost, violated)


@kernel(allocates=False)
def _commit(state: AnnealingState, place: int, cost: float, violated: float) -> int:
    infeasible = int(violated > 0) - int(state.figures[place, VIOLATION] > 0)
    state.figures[place, COST], state.figures[place, VIOLATION] = cost, violated
    sum_up(state, place)
    return infeasible
