"""What a spreadsheet's number format makes of a number: a date, a length of time, or an id with zeros in front."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from htcp_engine.files.orders.sheet import Broken, Formatted, Raw, from_serial, shown

_PART = re.compile(r'"([^"]*)"|\\(.)|(\[[^\]]*\]|[_*].)|(general|.)', re.IGNORECASE | re.DOTALL)
_DIGITS = ("0", "#", "?")

Parts = list[tuple[str, bool]]  # each piece of a format, and whether it is plain text


def reader_for(code: str, epoch: datetime) -> Callable[[float], Raw]:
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
    adds = any(plain and text.strip() for text, plain in parts) or signs.startswith("00") or ".0" in signs
    if not places or not adds or "e+" in signs or "/" in signs or code == "@":
        return float
    return partial(_formatted, parts[: places[-1] + 1], "".join(text for text, _ in parts[places[-1] + 1 :]))


def _parts(code: str) -> Parts:
    parts: Parts = []
    for quoted, escaped, _, sign in _PART.findall(code):
        if sign == ";":
            break
        if quoted or escaped or sign:
            parts.append((quoted or escaped or sign, not sign))
    return parts


def _moment(epoch: datetime, serial: float) -> Raw:
    try:
        return from_serial(serial, epoch)
    except (OverflowError, ValueError):
        return float(serial)


def _time(epoch: datetime, serial: float) -> Raw:
    if abs(serial) < 1000:
        return timedelta(seconds=round(serial * 86_400))
    return _moment(epoch, serial) if serial > 0 else Broken("#####", "is not a time")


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
