"""One test for each thing that `internals.py` takes from private parts of numba. Run these first after an upgrade."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated, NamedTuple

import numpy as np
import pytest

from htcp_engine.rules.formulas import PROGRAMME_SIZE, Programme, programme_at, programme_minutes
from htcp_engine.search.jit.compiled import PLAIN, by_reference, inner, kernel
from htcp_engine.search.jit.records import records
from htcp_engine.search.solve import solve
from tests.problems import random_problem

pytestmark = pytest.mark.skipif(PLAIN, reason="the internals are switched off")


@pytest.fixture
def empty_store(tmp_path, monkeypatch):
    monkeypatch.setenv("HTCP_CACHE", str(tmp_path))


class Row:
    minutes: int
    programme: Annotated[np.ndarray, PROGRAMME_SIZE]


class State(NamedTuple):
    set_point: float
    rows: np.ndarray
    first: Row


@inner
def time_row(state, row):
    state.rows[row].minutes = programme_minutes(programme_at(state.rows[row].programme, 0), state.set_point)


def time_rows(state):
    reference = by_reference(state)
    time_row(reference, 0)
    time_row(reference, 1)


def minutes(compiled):
    rows = records(Row, 2, programme=[Programme(hold_h=2.0), Programme(hold_h=1.0, heating_c_per_h=100.0)])
    compiled(State(920.0, rows, rows[0]))
    return rows.minutes.tolist()


def results():
    plan = solve(random_problem(3), "iga", iterations=5, threads=1)
    return [minutes(kernel(allocates=False)(time_rows)), plan.cost]


def test_an_inner_function_works_through_a_reference_and_is_compiled_once_for_all_constants(empty_store):
    assert minutes(kernel(allocates=False)(time_rows)) == [120, 600]
    [(state, row)] = time_row.signatures
    assert (state.name.partition("(")[0], row.name) == ("reference", "int64")


def test_a_stored_kernel_is_loaded_with_its_inner_functions(empty_store):
    first, second = kernel(allocates=False)(time_rows), kernel(allocates=False)(time_rows)
    assert minutes(first) == minutes(second)
    assert (first.stats.cache_hits.total(), second.stats.cache_hits.total()) == (0, 1)


def test_a_kernel_that_does_not_allocate_counts_no_references(empty_store):
    def same(array):
        return array[1:]

    assert "NRT_incref" in "".join(compiled_code(kernel(same)))
    with pytest.raises(Exception, match="NRT"):
        kernel(allocates=False)(lambda size: np.zeros(size).sum())(3)


def compiled_code(compiled):
    compiled(np.zeros(3))
    return compiled.inspect_llvm().values()


def test_plain_numba_gives_the_same_results_without_the_internals(tmp_path):
    script = f"import json, runpy, sys; found = runpy.run_path({__file__!r})['results']()\n"
    script += "print(json.dumps([found, 'htcp_engine.search.jit.internals' in sys.modules]))"
    plain = os.environ | {"HTCP_PLAIN_NUMBA": "1", "HTCP_CACHE": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", script], env=plain, cwd=Path(__file__).parents[4])
    assert json.loads(output) == [results(), False]
    assert not list(tmp_path.rglob("*time_rows*"))
