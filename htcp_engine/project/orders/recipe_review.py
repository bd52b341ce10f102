"""What a metallurgist would question in a recipe book. None of it keeps a recipe from being used."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from msgspec.structs import replace

from htcp_engine.model.columns import Cells
from htcp_engine.model.recipe_book import grade_key, title_of
from htcp_engine.model.settings import Recipe
from htcp_engine.model.treatment_codes import HARDEN, TEMPER, is_alloy, treatment_of
from htcp_engine.text.translation import tr
from htcp_engine.text.units import some_of

_LEAVES_HOT = ("air", "furnace")  # a charge ends when the pieces come out, and only a tank has cooled them by then
_LIKELY_RANGE_C = 50  # to either side, for a step that states no limits
COOLING_GAP_H = 6.0  # only ever offered, with its figure


class Doubt(NamedTuple):
    recipe: int  # positions in the book and in the recipe
    step: int
    column: str  # the cell that would settle it
    text: str


def review(recipes: Sequence[Recipe], temper_gap_max_h: float | None = None) -> list[Doubt]:
    """The steps may be unfinished, as they are while being typed."""
    gaps = (doubt for position, recipe in enumerate(recipes) for doubt in _gaps(position, recipe, temper_gap_max_h))
    return sorted((*gaps, *_families(recipes)))


def with_time_to_cool(recipes: Sequence[Recipe], doubts: Iterable[Doubt]) -> tuple[Recipe, ...]:
    """A minimum gap for those of the doubted tempers that lack one, where their maximum gap leaves room for it."""
    book = list(recipes)
    for position, number, column, _ in doubts:
        steps = list(book[position].steps)
        if column == "gap_min_h" and float(steps[number].get("gap_max_h", math.inf)) > COOLING_GAP_H:
            steps[number] = {**steps[number], "gap_min_h": COOLING_GAP_H}
            book[position] = replace(book[position], steps=tuple(steps))
    return tuple(book)


def _gaps(position: int, recipe: Recipe, temper_gap_max_h: float | None) -> Iterator[Doubt]:
    for number, (before, step) in enumerate(pairwise(recipe.steps), 1):
        if treatment_of(step) != TEMPER:
            continue
        name = tr("{recipe}, step {number}", recipe=title_of(recipe), number=number + 1)
        quenched = not treatment_of(before) and before.get("cooling") not in (None, *_LEAVES_HOT)
        if (treatment_of(before) == HARDEN or quenched) and "gap_max_h" not in step and temper_gap_max_h is None:
            text = tr(
                "{step}: the temper has no maximum gap, so hardened castings may wait for days, and crack.", step=name
            )
            yield Doubt(position, number, "gap_max_h", text)
        if before.get("cooling") in _LEAVES_HOT and not step.get("gap_min_h"):
            text = tr(
                "{step}: the temper has no minimum gap, so castings may go in still hot from step {number}.",
                step=name,
                number=number,
            )
            yield Doubt(position, number, "gap_min_h", text)


def _families(recipes: Sequence[Recipe]) -> Iterator[Doubt]:
    """Both are solution annealed and quenched at much the same temperature, so only a family keeps them apart."""
    manganese, stainless = (
        [
            (position, number)
            for position, recipe in enumerate(recipes)
            if any(is_alloy(grade_key(name), alloy) for name in (recipe.name, *recipe.other_names))
            for number in range(len(recipe.steps))
        ]
        for alloy in ("manganese", "stainless")
    )
    mates: dict[tuple[int, int], list[str]] = {}
    for one, other in product(manganese, stainless):
        if one[0] != other[0] and _may_share(recipes[one[0]].steps[one[1]], recipes[other[0]].steps[other[1]]):
            mates.setdefault(one, []).append(title_of(recipes[other[0]]))
    for (position, number), names in mates.items():
        text = tr(
            "{recipe} is manganese steel, and may share a charge with stainless {names}. Give each kind a"
            " family of its own to part them.",
            recipe=title_of(recipes[position]),
            names=some_of(list(dict.fromkeys(names))),
        )
        yield Doubt(position, number, "family", text)


def _may_share(one: Cells, other: Cells) -> bool:
    if any(one.get(name, "") != other.get(name, "") for name in ("treatment", "family", "cooling")):
        return False
    first, second = _range(one), _range(other)
    return first is not None and second is not None and first[0] <= second[1] and second[0] <= first[1]


def _range(step: Cells) -> tuple[float, float] | None:
    numbers = {name: cell for name, cell in step.items() if isinstance(cell, int | float)}
    if (soak := numbers.get("temperature_c")) is None:
        return None
    low, high = soak - _LIKELY_RANGE_C, soak + _LIKELY_RANGE_C
    return numbers.get("temperature_min_c", low), numbers.get("temperature_max_c", high)
