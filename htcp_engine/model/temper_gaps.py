"""Gives the shop's maximum gap to each temper that follows a hardening and states none."""

from collections.abc import Iterable, Mapping
from functools import lru_cache

from msgspec.structs import replace

from htcp_engine.model.blocks import places_where
from htcp_engine.model.columns import Cells
from htcp_engine.model.line import Line
from htcp_engine.model.settings import Planning
from htcp_engine.model.treatment_codes import HARDEN, SOLUTION_ANNEAL, TEMPER, treatment_of

# By a line's identity: it, the step before, the shop's hours, and what it became. Later caches go by that object.
_last_made: list[dict[int, tuple[Line, Line | None, float, Line]]] = [{}]


def with_temper_gaps(lines: Iterable[Line], book: Mapping[str, Line], planning: Planning) -> tuple[Line, ...]:
    """`book` has every line by its id, with the steps that are finished."""
    if (hours := planning.temper_gap_max_h) is None:
        return tuple(lines)
    given = tuple(lines)
    result, known, made = list(given), _last_made[0], {}
    for place in _steps_with_no_gap(given):
        line = given[place]
        before, entry = book.get(line.after), known.get(key := id(line))
        if entry is None or entry[1] is not before or entry[2] != hours:
            entry = line, before, hours, with_temper_gap(line, before, hours)
        made[key], result[place] = entry, entry[3]
    _last_made[0] = made
    return tuple(result)


def with_temper_gap(line: Line, before: Line | None, hours: float | None) -> Line:
    """For a single line, since `with_temper_gaps` would forget the rest of the book."""
    if hours is None or line.gap_max_h is not None or not line.after or not tempers(line, before):
        return line
    return replace(line, gap_max_h=default_gap_h(hours, line.gap_min_h))


@places_where
def _steps_with_no_gap(line: Line) -> bool:
    return bool(line.after) and line.gap_max_h is None


def default_gap_h(hours: float, gap_min_h: float) -> float:
    """A temper that must first rest for all the shop's `hours` has its time after that."""
    return hours + (gap_min_h if gap_min_h >= hours else 0)


def leaves_hard(step: Cells) -> bool:
    """Whether a temper after this step gets the shop's maximum gap."""
    treatment, quenched = treatment_of(step), step.get("cooling", "air") not in ("air", "furnace")
    return treatment == HARDEN or (quenched and treatment != TEMPER)


def tempers(step: Line, before: Line | None) -> bool:
    """Whether the step before leaves castings hard, and this one tempers them.

    Where a file names no treatments, a cooler step after a quench is taken for a temper: the safe side.
    """
    if before is None:
        return False
    return _tempers(before.treatment, before.cooling, step.treatment, step.temperature_c < before.temperature_c)


@lru_cache(maxsize=1000)
def _tempers(before: str, cooling: str, treatment: str, cooler: bool) -> bool:
    first, second = (treatment_of({"treatment": name}) for name in (before, treatment))
    if second == TEMPER:
        return leaves_hard({"treatment": before, "cooling": cooling})
    hardens = first == HARDEN or (cooling not in ("air", "furnace") and first not in (TEMPER, SOLUTION_ANNEAL))
    return hardens and not second and cooler
