"""Dates given as a calendar week: KW 06/2027, 2027-W04, 2027年第4周. Weeks are counted as ISO 8601 counts them."""

import re
import unicodedata
from contextlib import suppress
from datetime import date

from htcp_engine.files.orders.words import key, listed

_FRIDAY = 5
_LONGEST = 40
_YEARS_NEAR = 6  # beyond that, two figures are more likely another week than a year
_PIECE = re.compile(r"(\d+)(?:st|nd|rd|th)?|([^\W\d_]+)")
_SIGNS = re.compile(r"[\w\s.,/'#:-]+")
_WITH_DAY = re.compile(r"(\d{4})-?W(\d\d)-?([1-7])")


def day_of_week(text: str, today: date, headed: bool = False) -> date | None:
    """That week's Friday. Figures alone are a week only where the column is `headed` as weeks."""
    text = unicodedata.normalize("NFKC", text[: _LONGEST + 1])
    if len(text) > _LONGEST or not _SIGNS.fullmatch(text):
        return None
    if found := _WITH_DAY.fullmatch(text):
        return _day(*map(int, found.groups()))
    pieces = _PIECE.findall(text)
    numbers = [number for number, _ in pieces if number]
    words = {key(word) for _, word in pieces if word} - listed("week_fillers")
    if not (words <= listed("weeks") and (words or headed)):
        return None
    if len(numbers) == 1 and len(numbers[0]) == 6:
        numbers = [numbers[0][:4], numbers[0][4:]]
    if len(numbers) == 1:
        days = (_day(today.year + step, int(numbers[0])) for step in (-1, 0, 1))
        return min(filter(None, days), key=lambda day: abs(day - today), default=None)
    if len(numbers) != 2:
        return None
    # The year leads if it has four figures, or if the word stands between the two, as in 27W04.
    year_first = len(numbers[0]) == 4 or (
        bool(pieces[0][0] and pieces[1][1]) and "." not in text and len(numbers[1]) < 4
    )
    year, week = numbers if year_first else numbers[::-1]
    if len(year) == 2:
        day = _day(today.year // 100 * 100 + int(year), int(week))
        return day if day and abs(day.year - today.year) <= _YEARS_NEAR else None
    return _day(int(year), int(week)) if len(year) == 4 else None


def lacks_year(text: str) -> bool:
    return sum(map(str.isdigit, text)) <= 2


def _day(year: int, week: int, weekday: int = _FRIDAY) -> date | None:
    with suppress(ValueError, OverflowError):
        return date.fromisocalendar(year, week, weekday)
    return None
