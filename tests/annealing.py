"""Drives the annealer a few moves at a time, and holds it against the evaluator."""

import math

import numpy as np
import pytest
from msgspec.structs import replace

from htcp_engine.rules.evaluator import Evaluator
from htcp_engine.search.anneal.loop import anneal
from htcp_engine.search.anneal.plan_encoding import PlanEncoding
from htcp_engine.search.anneal.replica import clone
from htcp_engine.search.jit.random import new_random
from htcp_engine.search.solve import solve
from tests.problems import Dice

MOVES = 400


def first_plan(asked, seed):
    """The IGA's, of which every other seed pins some charges."""
    dice, charges = Dice(seed), solve(asked, "iga", iterations=2, threads=1).charges
    states = ["pinned" if seed % 2 and dice.chance(0.4) else "draft" for _ in charges]
    return [replace(charge, key=n + 1, state=states[n]) for n, charge in enumerate(charges)]


def begun(asked, seed, change=0.0):
    """A search from the first plan."""
    first = first_plan(asked, seed)
    keep, drafts = ([charge for charge in first if charge.state == state] for state in ("pinned", "draft"))
    encoding = PlanEncoding(Evaluator(asked), keep, drafts, change)
    return encoding, clone(encoding.search(), new_random(seed))


def wander(search, temperature, moves=MOVES):
    """Anneal, and make the plan that it ends on count as its best, however dear."""
    going = np.zeros(1, bool)
    anneal(search, moves, temperature, going)
    search.best.cost = math.inf
    anneal(search, 0, temperature, going)


def assert_agrees(asked, encoding, search, surcharge=0.0):
    report = Evaluator(asked).evaluate(encoding.best_plan(search))
    assert report.breaches == ()
    running = encoding.fixed_cost + search.best.cost + search.best.cost_error
    assert running == pytest.approx(report.cost + surcharge, rel=1e-9)
