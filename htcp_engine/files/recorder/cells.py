"""What one cell of a recorder's file is: a date, a time of day or a number."""

import math
import re
from datetime import date
from functools import lru_cache
from typing import Literal

from htcp_engine.files.orders.dates import readings
from htcp_engine.files.orders.numbers import marks_that_fit, read_amount

Kind = Literal["date", "clock", "number", "text", "empty"]

# A time is cut at its first colon. Either half then has few different values, however long the file is.
DAY_AND_HOUR = re.compile(r"(?:(.*?)(?:[\s,_T-]+|(?<=日)))??(上午|下午)?\s*(\d{1,4})")
AFTER_HOUR = re.compile(
    r"([0-5]\d)(?::([0-6]\d))?(?:[.,:](\d+))?\s*(?:([ap])\.?m\.?|uhr|h)?\s*(?:(Z|UTC)|([+-])(\d\d):?(\d\d)?)?",
    re.IGNORECASE,
)
NO_READING = re.compile(r"burn|over|under|^err|^\+{3}|bruch|断线|断偶", re.IGNORECASE)
_AFTER_SIGN = re.compile(r"^([+-])\s+")


def plain(cell: str) -> str:
    """Without the marks that keep Excel from changing it."""
    return cell.strip().strip("'=\"").strip()


@lru_cache(maxsize=16_384)
def kind_of(cell: str) -> Kind:
    if not cell:
        return "empty"
    before, colon, after = cell.partition(":")
    if colon:
        found = DAY_AND_HOUR.fullmatch(before)
        if not (found and AFTER_HOUR.fullmatch(after)):
            return "text"
        if not found[1]:
            return "clock"
        cell = found[1]
    if readings(cell, date.today()):
        return "date"
    return "text" if colon or math.isnan(number_in(cell, ".")) else "number"


def number_in(cell: str, mark: str) -> float:
    """NaN for BURNOUT, +OVER, +++++++ and whatever else stands in place of a reading."""
    cell = _AFTER_SIGN.sub(r"\1", plain(cell))
    amount = read_amount(cell, mark) or read_amount(cell, next(iter(marks_that_fit(cell)), mark))
    return amount.value if amount and not amount.limits and not any(map(_is_word, amount.units)) else math.nan


def _is_word(unit: str) -> bool:
    return len(unit) > len("degC") or bool(NO_READING.search(unit))
