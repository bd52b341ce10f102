"""Rewrites the rarer ways of writing a time into the usual one. No column or row moves."""

import re
from collections.abc import Callable

_SAMPLE_LETTERS = 20_000
_CLOCK = r"\d\d?:\d\d(?::\d\d)?"
_DATE = r"\d{1,4}[./-]\d\d?[./-]\d{1,4}"
_MONTH, _DAY, _HOUR = r"(0[1-9]|1[0-2])", r"([0-3]\d)", r"([0-2]\d)"


def _hours(found: re.Match[str]) -> str:
    return f"{found[1]}{int(found[2]) * 24 + int(found[3])}"


def _from_columns(found: re.Match[str]) -> str:
    year, mark, month, day, hour, *rest = found.groups()
    return f"{year}-{month}-{day} {':'.join((hour, *(part.zfill(2) for part in rest)))}{mark * found[0].count(mark)}"


_REWRITES: tuple[tuple[str, str | Callable[[re.Match[str]], str]], ...] = (
    (rf'^("?20\d\d){_MONTH}{_DAY}[ T_]?{_HOUR}([0-5]\d)([0-5]\d)(?!\d)', r"\1-\2-\3 \4:\5:\6"),  # 20270122 210000
    (rf'^("?{_DATE}"?[\t;, ]"?\d\d?)\.([0-5]\d)\.([0-5]\d)(?!\d)', r"\1:\2:\3"),  # 22.01.2027 21.00.00
    (rf'^("?)({_CLOCK}) +({_DATE})', r"\1\3 \2"),  # 21:00 22/01/2027
    (rf"({_CLOCK}) (?:[A-Z]{{1,3}}T|MES?Z)\b(?![+-])", r"\1"),  # 21:00 CET
    (rf'({_CLOCK})("?[\t;,]"?)([AP]M)\b', r"\1 \3\2"),  # AM and PM in a column of their own
    (r'^("?)(\d{1,3})(?:d ?| days?,? |\.)(\d\d)(?=:\d\d:\d\d)', _hours),  # 1d 02:00:00
)
_APART = r"^(\d{4})([\t;,])(\d\d?)\2(\d\d?)\2(\d\d?)\2(\d\d?)"
_APART_HEADING = re.compile(r"^year\Wmonth\Wday\Whour\Wmin(?:ute)?(\Wsec)?", re.IGNORECASE | re.MULTILINE)


def with_usual_times(text: str) -> str:
    """Only a way that a good part of the first rows share, so that a long file is not searched for each."""
    sample = text[:_SAMPLE_LETTERS]
    if heading := _APART_HEADING.search(sample):
        return re.sub(_APART + r"\2(\d\d?)" * bool(heading[1]), _from_columns, text, flags=re.MULTILINE)
    for pattern, usual in _REWRITES:
        if len(re.findall(pattern, sample, re.MULTILINE)) > sample.count("\n") / 4:
            text = re.sub(pattern, usual, text, flags=re.MULTILINE)
    return text
