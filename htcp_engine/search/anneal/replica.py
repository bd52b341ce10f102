"""Copies of a search. They share its problem, and only the rows that are in use take memory."""

from typing import Any

import numpy as np

from htcp_engine.search.anneal.state import Search
from htcp_engine.search.jit.random import Random

_PROBLEM = Search._fields[: Search._fields.index("lines")]
_PLAN = (
    *("lines", "kinds", "waiting", "waiting_lines", "first_part", "checkpoints", "contexts"),
    *("first_ending", "endings", "lot_charges"),
)


def clone(s: Search, random: Random) -> Search:
    """The same plan and the same best plan, to be searched apart."""
    arrays = {name: value for name, value in s._asdict().items() if isinstance(value, np.ndarray)}
    own: Any = {name: np.zeros(a.shape, a.dtype).view(type(a)) for name, a in arrays.items() if name not in _PROBLEM}
    best: Any = s.best
    own |= {"totals": own["checkpoints"][0], "context": own["contexts"][0], "best": best.copy(), "random": random}
    other = s._replace(**own)
    copy_plan(s, other)
    _copy(s.charges, other.charges)
    _copy(s.best_charges, other.best_charges, s.best.charges)
    _copy(s.best_parts, other.best_parts, s.best.parts)
    return other


def copy_plan(source: Search, target: Search) -> None:
    """The target keeps its own best plan."""
    _copy(source.charges, target.charges, max(source.totals.slots, target.totals.slots))
    _copy(source.parts, target.parts, max(source.context.parts, target.context.parts))
    for name in _PLAN:
        _copy(getattr(source, name), getattr(target, name))


def _copy(source: Any, target: Any, rows: int | None = None) -> None:
    # As bytes: NumPy copies records field by field, which is far slower.
    np.copyto(np.asarray(target)[:rows].view(np.uint8), np.asarray(source)[:rows].view(np.uint8))
