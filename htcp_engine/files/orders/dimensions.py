"""Dimensions in one cell, such as 1200 x 800 x 450 or Ø900 x 310, and the headings that name their order."""

import re
import unicodedata
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.words import entries, section

_LONGEST = 80
_BORE = "bore"  # a ring's inner diameter, which says nothing of its box
_SIGNS = str.maketrans({"⌀": "ø", "∅": "ø", "φ": "ø", "ф": "ø", "″": '"', "”": '"', "′": "'", "’": "'", "⁄": "/"})
_HALVES = re.compile(r"(?<=\d)(?=[¼½¾⅛⅜⅝⅞])")
_TIMES = r"(?:[x×✕*х]|by)"
_FIGURE = (
    r"(?:\d{1,3}[ -])?\d\d?/(?:2|4|8|16|32)(?!\d)|\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?(?![\d/])|\d+(?:[.,]\d+)*|[.,]\d+"
)
_FEET_AND_INCHES = re.compile(r"(\d{1,3}) ?(?:'|ft) ?-? ?(\d\d?) ?(?:\"|in)")
_ABOUT = re.compile(r"^(?:ca\.?|approx\.?|~|≈|约) ?")


class Figure(NamedTuple):
    side: str  # a key of [sides] in import-words.toml, or empty where the cell does not say
    amount: str  # the number as it is written, with its unit


class Sides(NamedTuple):
    length_mm: float
    width_mm: float
    height_mm: float


@lru_cache(maxsize=16_384)
def figures_in(text: str) -> tuple[Figure, ...]:
    """Empty unless all of the text is understood. A unit after the last figure is that of all."""
    rest = _FEET_AND_INCHES.sub(lambda found: f"{int(found[1]) * 12 + int(found[2])} in", _plain(text))
    rest, found = _ABOUT.sub("", rest), []
    while rest and len(text) <= _LONGEST and (part := _part().match(rest)):
        found.append((_side_named(part["before"] or part["after"] or ""), part["figure"], part["unit"] or ""))
        rest = rest[part.end() :]
    if rest or not found:
        return ()
    return tuple(Figure(side, f"{figure} {unit or found[-1][2]}".strip()) for side, figure, unit in found)


def sides_of(figures: Sequence[tuple[str, float]], order: Sequence[str] = ()) -> Sides | None:
    """The box of figures that each have a side's name or none. `order` has the sides as the heading names them."""
    figures = [(_meaning_of_d(side, len(figures)), value) for side, value in figures]
    if len(order) == len(figures) and all(side in ("", named) for (side, _), named in zip(figures, order, strict=True)):
        figures = [(named, value) for (_, value), named in zip(figures, order, strict=True)]
    named = {side: value for side, value in sorted(figures, key=lambda figure: figure[1]) if side}
    if len(named) < sum(side not in ("", "diameter") for side, _ in figures) + ("diameter" in named):
        return None  # one side is given twice
    bare = [value for side, value in figures if not side]
    named.pop(_BORE, None)
    if diameter := named.pop("diameter", None):
        if len(named) + len(bare) != 1 or "width" in named:
            return None
        if "length" in named:
            return Sides(named["length"], diameter, diameter)
        return Sides(diameter, diameter, [*named.values(), *bare][0])
    lacking = [side for side in ("length", "width", "height") if side not in named]
    if "depth" in named and lacking:
        named[lacking.pop(0)] = named.pop("depth")
    if len(bare) != len(lacking) or "depth" in named:
        return None
    named |= zip(lacking, bare, strict=True)
    return Sides(named["length"], named["width"], named["height"])


def _meaning_of_d(side: str, figures: int) -> str:
    return side if side != "d" else "depth" if figures == 3 else "diameter"


def is_size(text: str) -> bool:
    return sides_of([(figure.side, 1) for figure in figures_in(text)]) is not None


def sides_named(heading: str) -> tuple[tuple[str, ...], str]:
    """The sides that a heading such as "Size H x W x L (mm)" names, in their order, and the rest of the heading."""
    text = _plain(heading)
    for found in _run_of_sides().finditer(text):
        words = re.findall(_side_words(), found[0])
        order = tuple(_meaning_of_d(_side_named(word), len(words)) for word in words)
        if sides_of([(side, 1) for side in order]):
            return order, _run_of_sides().sub(" ", text).replace("/", " ").strip()
    return (), heading


def side_meant(heading: str) -> str:
    """What a heading of one letter, such as "L" or "Ø (mm)", would mean beside others like it."""
    words = [word for word in re.split(r"[\s()\[\]_,./]+", _plain(heading)) if word]
    words = [word for word in words if not fits(unit_named(word), FIELDS["length_mm"])]
    return _meaning_of_d(_side_named(words[-1]), 2) if words else ""


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFKC", _HALVES.sub(" ", text).translate(_SIGNS)).casefold().translate(_SIGNS)
    return " ".join(text.split())


def _side_named(word: str) -> str:
    return _sides().get(word, "")


@cache
def _sides() -> dict[str, str]:
    return {_plain(word): side for side, listing in section("sides").items() for word in entries(listing)}


def _any_of(words: Sequence[str]) -> str:
    return "|".join(map(re.escape, sorted(words, key=len, reverse=True)))


@cache
def _side_words() -> str:
    return _any_of(list(_sides()))


@cache
def _part() -> re.Pattern[str]:
    """One figure, with what names its side before it or after it, and the sign that parts it from the next."""
    spellings = [word for unit in ("mm", "cm", "m", "in", "ft") for word in entries(section("units")[unit])]
    side, unit = _side_words(), _any_of([*spellings, '"', "'"])
    return re.compile(
        rf"(?:(?P<before>{side})[.:= ]*)?(?P<figure>{_FIGURE}) ?(?:(?P<unit>{unit})\.? ?)?"
        rf"(?(before)|(?:\(?(?P<after>{side})(?!y)[.)]* ?)?)(?:{_TIMES} ?(?=.)|[,;/] ?(?=.)|$|(?<=\D)|(?=\D))"
    )


@cache
def _run_of_sides() -> re.Pattern[str]:
    side = f"(?:{_side_words()})"
    return re.compile(rf"(?<![a-z]){side}(?:\.? ?(?:{_TIMES}|[/-])? ?{side}){{1,2}}(?![a-z])")
