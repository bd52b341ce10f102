from types import ModuleType

import pytest

from htcp_engine.search.jit.fingerprint import fingerprint

HELPERS = """
from typing import NamedTuple
LIMIT, UNUSED = 3, "A message"

class Pair(NamedTuple):
    low: float
    high: float

def helper(value, step=1):
    "Says what it does."
    return Pair(value + step, LIMIT * 2.5)  # a comment

def unused():
    return 7
"""
MAIN = """
import numpy as np
from htcp_engine.search.jit.compiled import inner, kernel
SHARES = np.array([50, 6])

@inner
def again(value):
    return again(value - 1) if value else sum([helpers.helper(n).low for n in SHARES])

@kernel(inline=False)
def main(value):
    return again(value)
"""


def fingerprint_after(old="", new=""):
    assert old in HELPERS + MAIN
    helpers, main = ModuleType("helpers"), ModuleType("main")
    exec(HELPERS.replace(old, new), vars(helpers))
    main.helpers = helpers
    exec(MAIN.replace(old, new), vars(main))
    return fingerprint(main.main)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("= 3,", "= 4,"),
        ("= 3,", "= 3.0,"),
        ("2.5", "2.6"),
        ("value + step", "value - step"),
        ("step=1", "step=2"),
        ("low: float\n    high: float", "high: float\n    low: float"),
        (").low", ").high"),
        ("[50, 6]", "[50, 7]"),
        ("inline=False", "inline=True"),
    ],
)
def test_it_changes_with_anything_that_the_kernel_reaches(old, new):
    assert fingerprint_after(old, new) != fingerprint_after()


@pytest.mark.parametrize(
    ("old", "new"),
    [("A message", "Reworded"), ("Says what", "Tells"), ("a comment", "more\n"), ("return 7", "return 8")],
)
def test_words_and_unused_code_leave_it_as_it_is(old, new):
    assert fingerprint_after(old, new) == fingerprint_after()
