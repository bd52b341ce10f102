"""What a spreadsheet's number format makes of a number: a date, a length of time, or an id with zeros in front."""

import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import lru_cache, partial

from htcp_engine.files.orders.fields import VAGUE_TONS, tidy, unit_named
from htcp_engine.files.orders.formats.marks import Scaled
from htcp_engine.files.orders.sheet import Broken, Formatted, Raw, from_serial, shown
from htcp_engine.text.translation import trc_noop

_PART = re.compile(r'"([^"]*)"|\\(.)|(\[[^\]]*\]|[_*].)|(general|.)', re.IGNORECASE | re.DOTALL)
_DIGITS = ("0", "#", "?")

_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)\s*(-?\d+(?:\.\d+)?)\]")
_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq, "<>": operator.ne}
_FIGURE = re.compile(r"([^\d-]*)(-?\d(?:[\d.,'’\s]*\d)?)\.?(E[+-]\d+)?(\D*)")
_TONS = ("t", "US tons", VAGUE_TONS)
# Formats that a file names by number alone. Those from 27 up are East Asian.
BUILT_IN = (
    {2: "0.00", 4: "#,##0.00"}
    | dict.fromkeys((*range(14, 18), 22, *range(27, 32), 36, *range(50, 55), 57, 58), "yyyy-mm-dd")
    | dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47, 55, 56), "h:mm")
)

Parts = list[tuple[str, bool]]  # each piece of a format, and whether it is plain text
Reader = Callable[[float], Raw]


@lru_cache(maxsize=1024)
def reader_for(code: str, epoch: datetime) -> Reader:
    """A format with conditions may show light pieces in kilograms and heavy ones in tonnes."""
    sections = [""]
    for part in _PART.finditer(code):
        sections[-1:] = [sections[-1], ""] if part[0] == ";" else [sections[-1] + part[0]]
    if not _CONDITION.search(sections[0]):
        return _section_reader(sections[0], epoch)
    choices = [(_CONDITION.search(section), _section_reader(section, epoch)) for section in sections]

    def read(value: float) -> Raw:
        fitting = (reader for test, reader in choices if not test or _TESTS[test[1]](value, float(test[2])))
        return next(fitting, float)(value)

    return read


def scaled(value: float, divisor: float, unit: str) -> Scaled:
    figure = tidy(value / divisor)
    return Scaled(figure, f"{shown(figure)} {unit.strip()}".strip(), unit.strip())


def as_shown(value: float, text: str) -> Raw:
    """For a file that has the exact value and its text, but no format. None if the text is not that number."""
    if not (found := _FIGURE.fullmatch(text)):
        return None
    before, figure, exponent, unit = (part or "" for part in found.groups())
    if exponent or text == shown(value):
        return value
    digits = int(re.sub(r"\D", "", figure))
    decimals = {0, len(re.split("[.,]", figure)[-1])} if re.search("[.,]", figure) else {0}  # 1,250 may be either
    fitting = [
        divisor
        for divisor in (1, 1000, 1_000_000)
        if any(abs(abs(value) / divisor * 10**places - digits) <= 0.5001 for places in decimals)
    ]
    # "1.250 t" for 1250 is kilograms shown as tonnes: no casting weighs 1,250 t.
    if 1000 in fitting and value >= 1000 and unit_named(unit) in _TONS:
        return scaled(value, 1000, unit)
    if 1 in fitting or "%" in unit:
        return Formatted(value, text, unit.strip())
    return scaled(value, fitting[0], unit or before) if fitting else None


def _section_reader(code: str, epoch: datetime) -> Reader:
    parts = _parts(code)
    signs = "".join(text for text, plain in parts if not plain).lower().replace("general", "#").replace("@", "#")
    if not any(digit in signs for digit in "#?") and not signs.startswith("0"):
        if "d" in signs or "y" in signs or "mmm" in signs:
            return partial(_moment, epoch)
        if "h" in signs or "s" in signs or re.search(r"\[(h+|m+)\]", code, re.IGNORECASE):
            return partial(_time, epoch)
    parts = [
        ("#", False) if text.lower() == "general" else (text, plain or text not in "0#?.,") for text, plain in parts
    ]
    places = [at for at, (text, plain) in enumerate(parts) if not plain and text in _DIGITS]
    if places and (divisor := _divisor(parts, places)) > 1:
        around = parts[: places[0]] + parts[places[-1] + 1 :]
        return partial(scaled, divisor=divisor, unit="".join(text for text, plain in around if plain))
    adds = any(plain and text.strip() for text, plain in parts) or signs.startswith("00") or ".0" in signs
    if not places or not adds or "e+" in signs or "/" in signs or code == "@":
        return float
    return partial(_formatted, parts[: places[-1] + 1], "".join(text for text, _ in parts[places[-1] + 1 :]))


def _parts(code: str) -> Parts:
    found = _PART.findall(code)
    return [(text, not sign) for quoted, escaped, _, sign in found if (text := quoted or escaped or sign)]


def _divisor(parts: Parts, places: list[int]) -> int:
    """Each comma that ends the digits divides by 1,000. So does a point that is drawn in, as in 0\\.000 "t"."""
    signs = "".join(" " if plain else text for text, plain in parts)
    if commas := sum(map(len, re.findall(r"(?<=[0#?.]),+(?![0#?,])", signs))):
        return int(1000**commas)
    drawn = [at for at in range(places[0], places[-1]) if parts[at] in ((".", True), (",", True))]
    if len(drawn) == 1 and unit_named("".join(text for text, _ in parts[places[-1] + 1 :])) in _TONS:
        return int(10 ** sum(at > drawn[0] for at in places))
    return 1


def _moment(epoch: datetime, serial: float) -> Raw:
    try:
        return from_serial(serial, epoch)
    except (OverflowError, ValueError):
        return float(serial)


def _time(epoch: datetime, serial: float) -> Raw:
    if abs(serial) < 1000:
        return timedelta(seconds=round(serial * 86_400))
    return _moment(epoch, serial) if serial > 0 else Broken("#####", trc_noop("unread cell", "{column} is not a time."))


def _formatted(parts: Parts, suffix: str, value: float) -> Raw:
    point = parts.index((".", False)) if (".", False) in parts else len(parts)
    decimals = parts[point:].count(("0", False))
    whole, _, fraction = shown(abs(value)).partition(".")
    digits, text = list(whole), ""
    places = [at for at, (sign, plain) in enumerate(parts[:point]) if not plain and sign in _DIGITS]
    for at in reversed(range(point)):
        sign, plain = parts[at]
        if plain:
            text = sign + text
        elif places and at == places[0] and digits:
            text = "".join(digits) + text
        elif sign in _DIGITS:
            text = (digits.pop() if digits else "0" * (sign == "0")) + text
    fraction = "." + fraction.ljust(decimals, "0") if fraction else ""
    return Formatted(value, f"{'-' * (value < 0)}{text}{fraction}{suffix}".strip(), suffix.strip())
