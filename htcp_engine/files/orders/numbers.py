"""Numbers written as text: their marks, their units, and ranges."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

MARKS = (".", ",")

_DIGITS = r"(?:\d+(?:[.,' ]\d+)*(?:[.,](?![.\d]))?|[.,]\d+)(?:[eE][+-]?\d{1,3})?"
_NUMBER = re.compile(_DIGITS)
_SINGLE = re.compile(rf"(?:(?:ca\.?|approx\.?|~|≈|约) ?)?([+-]?{_DIGITS}) ?(\D*3?)")
_FROM_TO = re.compile(rf"({_DIGITS}) ?(\D*?) ?(?:[-~]|\.{{2,3}}|to|bis|至|到) ?({_DIGITS}) ?(\D*)", re.IGNORECASE)
_EITHER_SIDE = re.compile(rf"({_DIGITS}) ?(\D*?) ?\(?± ?({_DIGITS}) ?(\D*?)\)?")
_UP_DOWN = re.compile(rf"({_DIGITS}) ?(\D*?) ?\+ ?({_DIGITS}) ?/? ?- ?({_DIGITS}) ?(\D*)")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(\d*|[1-9]\d{{0,2}}([{other}' ])\d{{3}}(\2\d{{3}})*(?!.*[eE]))([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (MARKS, MARKS[::-1])
}
_SIGNS = str.maketrans("–—−‐‑‒〜’", "------~'")
_PLUS_MINUS = re.compile(r"\+ ?/? ?-")
_MINUS_BEHIND = re.compile(r"^(\d(?:[\d.,' ]*\d)?) ?-( [^\d-]+|)$")  # as SAP writes it
_NO_DECIMALS = re.compile(r"(?<=\d)[.,]--?$")  # 400,-
_BARE_DEGREES = ("°", "deg", "degrees", "grad")
_LONGEST = 60


class Amount(NamedTuple):
    value: float
    units: tuple[str, ...] = ()  # as written
    limits: tuple[float, float] | None = None


@lru_cache(maxsize=65_536)
def read_amount(text: str, mark: str) -> Amount | None:
    """441 kg, 880-920 °C or 900 ± 20, with `mark` as the decimal mark."""
    if len(text) > _LONGEST:
        return None
    text = _MINUS_BEHIND.sub(r"-\1\2", _NO_DECIMALS.sub("", _plain(text)))
    try:
        if found := _SINGLE.fullmatch(text):
            return Amount(_value(found[1], mark), _units(found[2]))
        if found := _EITHER_SIDE.fullmatch(text):
            value, side = _value(found[1], mark), _value(found[3], mark)
            return Amount(value, _units(found[2], found[4].removesuffix("K")), (value - side, value + side))
        if found := _UP_DOWN.fullmatch(text):
            value, up, down = (_value(found[group], mark) for group in (1, 3, 4))
            return Amount(value, _units(found[2], found[5]), (value - down, value + up))
        if found := _FROM_TO.fullmatch(text):
            low, high = _value(found[1], mark), _value(found[3], mark)
            return Amount((low + high) / 2, _units(found[2], found[4]), (low, high))
    except ValueError:
        pass
    return None


def marks_that_fit(text: str) -> tuple[str, ...]:
    """Both for 1,250, one for 1,25, and none for a text that tells nothing."""
    if "." not in text and "," not in text:
        return ()
    numbers = [number for number in _NUMBER.findall(_plain(text[:_LONGEST])) if re.search(r"[.,]\d", number)]
    fitting = (mark for mark in MARKS if all(_WRITTEN[mark].fullmatch(number) for number in numbers))
    return tuple(mark for mark in fitting if read_amount(text, mark)) if numbers else ()


def _plain(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    return _PLUS_MINUS.sub("±", " ".join(text.split()))


def _value(number: str, mark: str) -> float:
    if not _WRITTEN[mark].fullmatch(number):
        raise ValueError(number)
    return float(re.sub(rf"[^\deE+{mark}-]", "", number).replace(",", "."))


def _units(*written: str) -> tuple[str, ...]:
    return tuple(unit for text in written if (unit := text.strip()) and unit.lower().rstrip(".") not in _BARE_DEGREES)
