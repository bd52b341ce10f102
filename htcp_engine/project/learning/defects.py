"""First-time pass rates, and which recipes fail more often away from their own temperature."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Literal, NamedTuple, TypeVar

import numpy as np

from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.recipe_book import grade_key
from htcp_engine.model.words import treatment_name
from htcp_engine.project.learning.first_time import Result
from htcp_engine.project.learning.statistics import (
    Estimate,
    Floats,
    Ints,
    Trend,
    clustered_share,
    clustered_trend,
    holm,
    intracluster_correlation,
)
from htcp_engine.text.units import as_people_count

AWAY_C = 10  # the factor is 1 plus the rise in failures at this distance, in percentage points
LEVEL = 0.025  # the chance that any recipe at all is wrongly called sensitive
LEAST_CHARGES = 20
_FEWEST = 5  # charges: for an interval, with failures, and at another distance than the usual one
_NOTICEABLE_C = 2
_STEPS_APART_C = 100  # a recipe's temperatures with such a gap between them belong to different steps
_MOST_BANDS = 11
_FAR_C = 40  # a set point further off than this, and than twice what is usual, is a slip of the pen or an accident

Verdict = Literal["sensitive", "no_sign", "few_charges", "few_failures", "same_distance"]
Key = TypeVar("Key", bound=Hashable)


class PassRate(NamedTuple):
    charges: int
    pieces: int
    failed: int
    interval: Estimate | None  # of the share that passed. None with too few charges

    @property
    def share(self) -> float:
        return 1 - self.failed / self.pieces


@dataclass(frozen=True)
class RecipeFinding:
    recipe: str
    treatment: str  # empty where the results name none
    name: str  # with the treatment only where the recipe's results are of several
    rate: PassRate
    tested: int  # the charges for which its own temperature is known
    far_off: int  # more charges, left out of the test and the bands
    by_furnace: bool  # the results name their furnaces
    bands: dict[float, PassRate]  # by how many °C the set point was above its own temperature
    verdict: Verdict
    trend: Trend | None  # the share that fails, over the square of the distance in units of `AWAY_C`

    @property
    def mismatch_factor(self) -> float | None:
        if self.verdict != "sensitive" or self.trend is None:
            return None
        points = float(f"{100 * self.trend.slope.value:.2g}")
        return min(round(1 + points, 3), COLUMNS["mismatch_factor"].most)


@dataclass(frozen=True)
class Defects:
    recipes: tuple[RecipeFinding, ...]
    furnaces: dict[str, PassRate]


def defects(results: Iterable[Result]) -> Defects:
    rows = [row for row in results if row.pieces]
    if not rows:
        return Defects((), {})
    steps = _by_step(rows)
    each = [(number, charge) for number, own in enumerate(steps.values()) for charge in _charges(own)]
    correlation = intracluster_correlation(*_counts([c for _, c in each]), np.array([n for n, _ in each]))
    found = [_finding(*step, own, correlation) for step, own in steps.items()]
    trends = {index: one.trend for index, one in enumerate(found) if one.trend}
    for (index, trend), p_value in zip(trends.items(), holm([t.p_value for t in trends.values()]), strict=True):
        verdict: Verdict = "sensitive" if p_value <= LEVEL and trend.slope.value > 0 else "no_sign"
        found[index] = replace(found[index], verdict=verdict, trend=trend._replace(p_value=p_value))
    furnaces = _grouped(rows, lambda row: row.furnace)
    return Defects(
        tuple(sorted(found, key=lambda one: as_people_count(one.name))),
        {name: _rate(furnaces[name], correlation) for name in sorted(filter(None, furnaces), key=as_people_count)},
    )


def _by_step(rows: list[Result]) -> dict[tuple[str, str, str], list[Result]]:
    """A temper may be sensitive where the hardening before it is not."""
    steps = {}
    for of_recipe in _grouped(rows, lambda row: grade_key(row.recipe)).values():
        treatments = _grouped(of_recipe, lambda row: row.treatment.casefold()).values()
        for own in treatments:
            recipe, treatment = of_recipe[0].recipe, own[0].treatment
            name = " · ".join(filter(None, (recipe, treatment_name(treatment)))) if len(treatments) > 1 else recipe
            steps[recipe, treatment, name] = own
    return steps


def _finding(recipe: str, treatment: str, name: str, rows: list[Result], correlation: float) -> RecipeFinding:
    """Not yet held against the other recipes."""
    known, far_off = _usual([row for row in rows if row.temperature_c is not None])
    charges, rate = _charges(known), _rate(rows, correlation)
    verdict, trend = _tested(charges)
    named = all(row.furnace for row in rows)
    bands = {away: _rate(own, correlation) for away, own in sorted(_bands(known).items())}
    return RecipeFinding(recipe, treatment, name, rate, len(charges), far_off, named, bands, verdict, trend)


def _usual(rows: list[Result]) -> tuple[list[Result], int]:
    """Without the charges that ran far off, and their number. Distance counts squared, so one would outweigh a year."""
    charges = _charges(rows)
    distances = [max(abs(_away(row)) for row in own) for own in charges]
    limit = max(_FAR_C, 2 * sorted(distances)[len(distances) * 9 // 10]) if charges else 0
    near = [own for own, distance in zip(charges, distances, strict=True) if distance <= limit]
    return [row for own in near for row in own], len(charges) - len(near)


def _tested(charges: list[list[Result]]) -> tuple[Verdict, Trend | None]:
    if len(charges) < LEAST_CHARGES:
        return "few_charges", None
    pieces, failed = _counts(charges)
    squares = np.array([sum(row.pieces * _away(row) ** 2 for row in rows) for rows in charges]) / pieces
    strata, distances = _strata(charges), np.sqrt(squares)
    within = (distances[strata == stratum] for stratum in np.unique(strata))
    if sum((abs(own - np.sort(own)[len(own) // 2]) >= _NOTICEABLE_C).sum() for own in within) < _FEWEST:
        return "same_distance", None
    if np.count_nonzero(failed) < _FEWEST:
        return "few_failures", None
    return "no_sign", clustered_trend(pieces, failed, squares / AWAY_C**2, strata)


def _strata(charges: list[list[Result]]) -> Ints:
    """Only charges of one furnace and one step are compared: a bad furnace may also be the one that mixes loads."""
    own = [rows[0].temperature_c or 0 for rows in charges]
    edges = [high for low, high in pairwise(sorted(own)) if high - low >= _STEPS_APART_C]
    steps = np.searchsorted(edges, own, side="right").tolist()
    numbers: dict[tuple[str, int], int] = {}
    keys = zip((rows[0].furnace for rows in charges), steps, strict=True)
    return np.array([numbers.setdefault(key, len(numbers)) for key in keys])


def _bands(rows: list[Result]) -> dict[float, list[Result]]:
    reach = max((abs(_away(row)) for row in rows), default=0)
    width = next((one for one in (2, 5, 10, 20, 50) if 2 * reach / one < _MOST_BANDS), 200)
    return _grouped(rows, lambda row: float(round(_away(row) / width) * width))


def _away(row: Result) -> float:
    return row.set_point_c - (row.temperature_c or 0)


def _rate(rows: list[Result], correlation: float) -> PassRate:
    pieces, failed = _counts(_charges(rows))
    interval = clustered_share(pieces, pieces - failed, correlation) if len(pieces) >= _FEWEST else None
    return PassRate(len(pieces), int(pieces.sum()), int(failed.sum()), interval)


def _charges(rows: list[Result]) -> list[list[Result]]:
    return list(_grouped(rows, lambda row: (row.furnace, row.charge)).values())


def _counts(charges: Sequence[list[Result]]) -> tuple[Floats, Floats]:
    pieces = np.array([sum(row.pieces for row in rows) for rows in charges], np.float64)
    return pieces, np.array([sum(row.failed for row in rows) for rows in charges], np.float64)


def _grouped(rows: Iterable[Result], key: Callable[[Result], Key]) -> dict[Key, list[Result]]:
    groups: dict[Key, list[Result]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups
