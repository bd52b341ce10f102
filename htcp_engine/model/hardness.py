"""Hardness limits and readings, as people write them. No figure is ever converted to another scale."""

import math
import re
import unicodedata
from functools import lru_cache
from typing import Literal, NamedTuple

Finding = Literal["within", "outside", "other scale", "no reading", "unread limits"]

_SAME_SCALE = {"HBW": "HB", "HBS": "HB", "BHN": "HB", "BRINELL": "HB", "RC": "HRC", "HRBW": "HRB", "VICKERS": "HV"}
_ROCKWELL_TOP = 100  # in practice. Limits above it, with no scale, are Brinell or Vickers figures
_FIGURE = r"\d+(?:[.,]\d(?!\d))?"  # "22,5" is one figure, and "285,290" two
_NAME = r"(?<![A-Z])(HB[WS]?|BHN|BRINELL|HRBW|HR[ABC]|RC|HV|VICKERS|HS|HL)D?(?![A-Z])"
# The ball and the force of the test are no hardness: "HBW 10/3000", and in "300 HV30" the 30.
_BALL = re.compile(r"(?<=HB|BW|BS) ?(?:10|5|2[.,]5|1) ?/ ?\d+(?:[.,]\d+)?")
_FORCE = re.compile(r"(?<=HV) ?(?:0[.,]\d+|[1235]0?|100)(?![.,]?\d| ?H)|(?<=HB|BW) ?30(?![.,]?\d| ?H)")
_SCALE = re.compile(_NAME)
_AT_MOST = re.compile(r"MAX|≤|<|≦|UP TO|BIS|HÖCHSTENS|不大于|不超过|不高于|最大|最高|以下")
_AT_LEAST = re.compile(r"MIN|≥|>|≧|AT LEAST|不小于|不低于|最小|最低|以上")
_REFERENCE = re.compile(r"DRAWING|DWG|SPEC|ZEICHNUNG|图")  # its number is no hardness
_RANGE = re.compile(rf"({_FIGURE})\s*(?:[-‐‑–—−~/]|\.{{2,3}}|TO|BIS|至|到)\s*({_FIGURE})")
_TOLERANCE = re.compile(rf"({_FIGURE})\s*(?:±|\+/?-)\s*({_FIGURE})")


class Limits(NamedTuple):
    low: float
    high: float
    scale: str  # empty where none is stated


class Reading(NamedTuple):
    value: float
    scale: str


def is_limit(text: str) -> bool:
    """Whether pieces need a test. "n/a" and "none" ask for none."""
    return any(character.isdecimal() for character in text)


def scale_in(text: str) -> str:
    """The first that it names, as it is written there."""
    return found[1] if (found := _SCALE.search(text.upper())) else ""


def with_scale(text: str, scale: str) -> str:
    """Figures that name no scale get this one."""
    return f"{text} {scale}" if scale and is_limit(text) and not scale_in(text) else text


@lru_cache(maxsize=1024)
def read_limits(text: str) -> tuple[Limits, ...]:
    """One for each scale, as in "max 22 HRC / 237 HB". Empty if they can't be read for certain."""
    found: list[Limits] = []
    parts = _by_scale(text)
    if len({scale for _, scale in parts}) == 1:
        parts = [(_SCALE.sub(" ", _plain(text)), parts[0][1])]
    for part, scale in parts:
        # A lone "max" or "min" holds for every scale.
        if _REFERENCE.search(part):
            return ()
        bounds = _bounds(part, part if _AT_MOST.search(part) or _AT_LEAST.search(part) else _plain(text))
        if bounds is None or bounds[0] > bounds[1]:
            return ()
        found.append(Limits(*bounds, scale))
    return tuple(found)


def read_readings(text: str) -> tuple[Reading, ...]:
    """Every figure in the text, each with its scale: "285, 290 HB", or "HRC 21.5"."""
    return tuple(Reading(value, scale) for part, scale in _by_scale(text) for value in _figures(part))


def findings(limits: str, readings: str) -> list[Finding]:
    """One for each reading, or one for all if there is nothing to compare."""
    asked, taken = read_limits(limits), read_readings(readings)
    if not taken:
        return ["no reading"]
    return [_finding(asked, reading) for reading in taken] if asked else ["unread limits"]


def _finding(asked: tuple[Limits, ...], reading: Reading) -> Finding:
    for low, high, scale in asked:
        top = low if math.isinf(high) else high
        if reading.scale == scale or not (scale or (reading.scale.startswith("HR") and top > _ROCKWELL_TOP)):
            return "within" if low <= reading.value <= high else "outside"
    return "other scale"


def _plain(text: str) -> str:
    text = _BALL.sub(" ", unicodedata.normalize("NFKC", text).upper())
    return _FORCE.sub(" ", text) if _scale_comes_last(text) else text


def _scale_comes_last(text: str) -> bool:
    first = _SCALE.search(text)
    return first is not None and is_limit(text[: first.start()])


def _by_scale(text: str) -> list[tuple[str, str]]:
    """The stretches of text with figures, each with the scale that stands after it, or before it."""
    text = _plain(text)
    stretches = _SCALE.split(text)
    words, scales = stretches[::2], [_SAME_SCALE.get(name, name) for name in stretches[1::2]]
    scales = [*scales, scales[-1]] if _scale_comes_last(text) else ["", *scales]
    return [(part, scale) for part, scale in zip(words, scales, strict=True) if is_limit(part)]


def _figures(text: str) -> list[float]:
    return [float(figure.replace(",", ".")) for figure in re.findall(r"\d+\.\d+|" + _FIGURE, text)]


def _bounds(text: str, words: str) -> tuple[float, float] | None:
    figures, most, least = _figures(text), _AT_MOST.search(words), _AT_LEAST.search(words)
    if len(figures) == 1 and bool(most) != bool(least):
        return (0, figures[0]) if most else (figures[0], math.inf)
    if len(figures) != 2:
        return None
    if _TOLERANCE.search(text):
        return figures[0] - figures[1], figures[0] + figures[1]
    if most and least:
        return min(figures), max(figures)
    return (figures[0], figures[1]) if _RANGE.search(text) else None
