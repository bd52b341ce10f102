"""No one move on the board improves a fresh plan of the hybrid's, unless it breaks a rule."""

import pytest
from msgspec.structs import replace

from htcp_engine.model.line import cells_of
from htcp_engine.model.project import Project
from htcp_engine.model.row import Row
from htcp_engine.project.editing.advice import is_plain_no, place, targets
from htcp_engine.project.editing.moves import Mover, NewCharge
from htcp_engine.project.editing.picks import Pick, picks_of
from htcp_engine.project.state.project_state import state_of
from htcp_engine.search.solve import solve
from tests.benchmarks.books import book
from tests.problems import random_problem

ITERATIONS = 10  # so few that the last descent has much to do


def board_moves(state):
    """Each with its verdict."""
    mover, charges = Mover(state, state.project.start), state.project.charges
    waiting = [Pick(name, pieces) for name, pieces in state.report.waiting.items()]
    lines = [[pick] for pick in (*waiting, *(pick for charge in charges for pick in picks_of(charge)))]
    for picks in (*lines, *map(picks_of, charges)):
        for target in targets(state, picks):
            if not is_plain_no(mover, picks, target):
                yield (picks, target), place(mover, picks, target).best
    for furnace in state.evaluator.furnaces:
        for charge in (charge for charge in charges if not mover.unsuited(charge.key, furnace)):
            yield (charge.key, furnace), mover.move_charge(charge.key, furnace)
            for at in (other.loaded for other in charges if other.furnace == furnace and other is not charge):
                yield (charge.key, furnace, at), mover.drop_charge(charge.key, furnace, at)
        for first in waiting:
            picks, target = [], NewCharge(furnace)
            for pick in (first, *(pick for pick in waiting if pick is not first)):
                picks += [] if mover.misfit([*picks, pick], target) else [pick]
            if picks:
                yield (picks, target), mover.move(picks, target)


def gains(asked, **limits):
    asked = replace(asked, finished=())  # the project has no history
    found = solve(asked, threads=1, **limits)
    charges = tuple(replace(charge, key=key) for key, charge in enumerate(found.charges, 1))
    rows = tuple(Row(cells_of(one)) for one in asked.lines)
    state = state_of(Project(settings=asked.settings, start=asked.start, rows=rows, charges=charges))
    assert state.report.cost == pytest.approx(found.cost)
    fixed = asked.settings.planning.charges is not None
    return [
        (move, verdict.cost_change)
        for move, verdict in board_moves(state)
        if verdict.allowed and verdict.cost_change < -1e-6 and not verdict.report.breaches
        if not fixed or len(verdict.report.charges) == len(charges)
    ]


@pytest.mark.parametrize("seed", range(80))
def test_a_small_book(seed):
    asked = random_problem(seed, most_lines=16, timetable=seed % 4 > 0, through=False)
    assert gains(asked, iterations=ITERATIONS, seed=seed) == []


@pytest.mark.parametrize("name", ["shop-80", "overload-100", "routes-50", "jobbing-80", "heavy-60"])
def test_a_middling_book(name):
    assert gains(book(name), iterations=ITERATIONS) == []
