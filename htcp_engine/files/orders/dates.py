"""Dates written as text, and the orders of day, month and year that each can be read in."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from htcp_engine.files.orders.words import key, listed, meanings

ORDERS = ("dmy", "mdy", "ymd")
ANY = ""  # in place of an order: the text can be read in one way only

_TIME = re.compile(
    r"(?:(?<=\d)T|[ ,]+|(?<=日))(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?"
    r"(?:([ap])\.?m\.?|uhr|h)? ?(Z|UTC|[+-]\d\d:?\d\d)?$",
    re.IGNORECASE,
)
_PIECE = re.compile(r"(\d+)(?:st|nd|rd|th)?|([^\W\d_]+)|[\s.,/'()-]+", re.IGNORECASE)
_YEARS_NEAR = 6  # a year of two digits is that near today, if any reading of it is
_LONGEST = 60
# The first or last day that a database or a spreadsheet can store, which stands where there is no date.
_NO_DATES = (
    *("0001-01-01", "1753-01-01", "1899-12-30", "1899-12-31", "1900-01-01", "1901-01-01", "1904-01-01"),
    *("1970-01-01", "2999-12-31", "4712-12-31"),
)
_DAY_ZERO = re.compile(
    r"(0+([.,]0+)?|0?0[./-](0?[01]|jan)[./-](19|00)?00|0?1[./-]0?0[./-](19)?00|1900[./年-]0?1[./月-]0?0日?|0?0:00(:00)?)"
    r"([ T](0?0|12):00(:00)?( ?AM)?)?",
    re.IGNORECASE,
)


def means_none(day: date) -> bool:
    return day.isoformat() in _NO_DATES or day.year == date.max.year


def says_none(text: str, today: date) -> bool:
    """As 1753-01-01 does, or 00/01/1900, which is how Excel shows a date cell that holds 0."""
    return bool(_DAY_ZERO.fullmatch(text)) or any(means_none(one.date()) for one in readings(text, today).values())


@lru_cache(maxsize=65_536)
def readings(text: str, today: date, year_needed: bool = True) -> dict[str, datetime]:
    """Each moment that the text can mean, by the order that gives it."""
    if len(text) > _LONGEST:
        return {}
    text = " ".join(unicodedata.normalize("NFKC", text).split())
    clock = _TIME.search(text)
    try:
        days = _days(text[: clock.start()] if clock else text, today, year_needed)
        return {order: _at(day, clock) for order, day in days.items()}
    except (ValueError, OverflowError, OSError):
        return {}


def _days(text: str, today: date, year_needed: bool) -> dict[str, date]:
    numbers, month = _pieces(text)
    if len(numbers) == 1 and len(numbers[0]) == 8 and not month:
        numbers = [numbers[0][:4], numbers[0][4:6], numbers[0][6:]]
    if len(numbers) + bool(month) == 2 and not year_needed:
        return _nearest(numbers, month, today)
    if len(numbers) + bool(month) != 3:
        return {}
    if month:
        day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
        return _possible({ANY: (year, month, day)}, today)
    first, second, third = numbers
    if len(first) == 4 or "年" in text:
        return _possible({ANY: (first, second, third)}, today)
    days = _possible({"dmy": (third, second, first), "mdy": (third, first, second)}, today)
    if len(third) <= 2 and "." not in text:
        days |= _possible({"ymd": (first, second, third)}, today)
        near = {order: day for order, day in days.items() if abs(day.year - today.year) <= _YEARS_NEAR}
        return near or {order: day for order, day in days.items() if order != "ymd"}
    return days


def _pieces(text: str) -> tuple[list[str], str]:
    if _PIECE.sub("", text):
        raise ValueError(text)
    numbers, month = [], ""
    for number, word in _PIECE.findall(text):
        if number:
            numbers.append(number)
        elif key(word) in meanings("months") and not month:
            month = meanings("months")[key(word)]
        elif word and word not in ("年", "月", "日", "号", "of") and key(word) not in listed("weekdays"):
            raise ValueError(text)
    return numbers, month


def _possible(parts: dict[str, tuple[str, str, str]], today: date) -> dict[str, date]:
    days = {}
    for order, (year, month, day) in parts.items():
        if len(year) in (2, 4) and len(month) <= 2 and len(day) <= 2:
            with suppress(ValueError):
                days[order] = date(int(year) + today.year // 100 * 100 * (len(year) == 2), int(month), int(day))
    return days


def _nearest(numbers: list[str], month: str, today: date) -> dict[str, date]:
    """A typed day and month: due dates lie ahead more often than behind."""
    days: dict[str, date] = {}
    for year in map(str, (today.year + 1, today.year, today.year - 1)):
        if month:
            found = _possible({ANY: (year, month, numbers[0])}, today)
        else:
            found = _possible({"dmy": (year, numbers[1], numbers[0]), "mdy": (year, numbers[0], numbers[1])}, today)
        days |= {order: day for order, day in found.items() if day > today - timedelta(days=120)}
    return days


def _at(day: date, clock: re.Match[str] | None) -> datetime:
    midnight = datetime.combine(day, time())
    if clock is None:
        return midnight
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if (hour, minute, second) == (24, 0, 0):
        return midnight  # the end of that day, which is what a bare date means
    if clock[4] and hour <= 12:
        hour = hour % 12 + 12 * (clock[4].lower() == "p")
    moment = midnight.replace(hour=hour, minute=minute, second=second)
    if clock[5] and moment != midnight:
        zone = "Z" if clock[5].isalpha() else clock[5]
        return datetime.fromisoformat(moment.isoformat() + zone).astimezone().replace(tzinfo=None)
    return moment
