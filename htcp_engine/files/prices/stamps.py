"""Reads a cell that holds a day, a time of day or both, or two of those as a period."""

import re
from datetime import UTC, date, datetime, timedelta, timezone, tzinfo
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.sheet import Raw, shown
from htcp_engine.files.prices.values import CENTRAL_EUROPE

_HOURS_EAST = {"Z": 0, "UTC": 0, "GMT": 0, "WET": 0, "WEST": 1, "BST": 1, "CET": 1, "MEZ": 1}
_HOURS_EAST |= {"CEST": 2, "MESZ": 2, "EET": 2, "EEST": 3}
_ZONES = {"CET": CENTRAL_EUROPE, "MEZ": CENTRAL_EUROPE, "EET": "Europe/Helsinki", "WET": "Europe/Lisbon"}
_NAME = "|".join(_HOURS_EAST)
_OFFSET = r"([+-])(\d\d?)(?::?(\d\d))?"
_CLOCK = re.compile(
    r"(?<![\d:])(\d\d?):([0-5]\d)(?::00(?:[.,]0+)?)? ?(?:([ap])\.?m\.?|uhr|h)? ?"
    rf"\(?((?:{_NAME})(?:/\w+)?)?(?:{_OFFSET})?\)?$",
    re.IGNORECASE,
)
_IN_HEADING = re.compile(rf"(?<![A-Za-z])(?:CET|MEZ|EET|WET)(?![a-z])|(?:UTC|GMT|utc|gmt) ?(?:{_OFFSET})?")
_UNTIL = re.compile(r" [-–] | to | bis |(?<=\d) ?[–~] ?(?=\d)")
_TWO_CLOCKS = re.compile(r"(\d\d?:\d\d)-(\d\d?:\d\d)")  # after a date, the second would be an offset from UTC
_TWO_HOURS = re.compile(r"(\d\d?) ?[-–] ?(\d\d?)")
_A_OR_B = re.compile(r"(?<=2) ?[AB](?=:)")  # 2A:00 and 2B:00 are autumn's two hours, which their order tells apart
_NO_COLON = re.compile(r"(\d{4},? \d\d?|^\d\d?(?=h|.* uhr))[.h]([0-5]\d)(?:\.00)?(?=$| uhr)", re.IGNORECASE)
_NUMBER = re.compile(
    r"(?:(?:h|he|hr|hour|stunde|std|heure|ora|hora|q|qh|period) ?)?(\d{1,3})(?:[.,]0)? ?[abh]?", re.IGNORECASE
)
_UNIX = re.compile(r"(1\d{9})(000)?")
_DAY = timedelta(days=1)


class Stamp(NamedTuple):
    days: dict[str, date]  # by the order of day and month that gives each. Empty for a time of day alone
    clock: timedelta | None = None  # since midnight, as the clock reads
    offset: timedelta | None = None  # from UTC


def stamps_in(raw: Raw) -> tuple[Stamp, ...]:
    """One, two for a period, or none."""
    if isinstance(raw, datetime):
        return (Stamp({dates.ANY: raw.date()}, _to_the_minute(raw - datetime.combine(raw, datetime.min.time()))),)
    if isinstance(raw, date):
        return (Stamp({dates.ANY: raw}),)
    if isinstance(raw, timedelta):
        return (Stamp({}, _to_the_minute(raw)),) if timedelta() <= raw <= _DAY else ()
    return _in_text(shown(raw))


def number_in(raw: Raw) -> int | None:
    """Of an hour or quarter-hour in its day: 3, H03 or Hour 3A."""
    found = _NUMBER.fullmatch(shown(raw))
    return int(found[1]) if found and int(found[1]) <= 100 else None


def offset_named(text: str) -> timedelta | None:
    hours = _HOURS_EAST.get(text.upper())
    return None if hours is None else timedelta(hours=hours)


def zone_in_heading(heading: str) -> tzinfo | None:
    """CET in a heading stands for summer time too."""
    if not (found := _IN_HEADING.search(heading)):
        return None
    return ZoneInfo(_ZONES[found[0]]) if found[0] in _ZONES else timezone(_offset(*found.groups()) or timedelta())


@lru_cache(maxsize=4096)
def _in_text(text: str) -> tuple[Stamp, ...]:
    text = _NO_COLON.sub(r"\1:\2", _A_OR_B.sub("", " ".join(text.split())))
    if unix := _UNIX.fullmatch(text):
        moment = datetime.fromtimestamp(int(unix[1]), UTC).replace(tzinfo=None)
        return (stamps_in(moment)[0]._replace(offset=timedelta()),)
    if hours := _TWO_HOURS.fullmatch(text):
        text = f"{hours[1]}:00-{hours[2]}:00"
    clocks = _TWO_CLOCKS.fullmatch(text) or _after_a_date(text)
    parts = [text[: clocks.end(1)], clocks[2]] if clocks else _UNTIL.split(text)
    stamps = [stamp for part in parts if (stamp := _stamp(part))]
    return tuple(stamps) if len(stamps) == len(parts) <= 2 else ()


def _after_a_date(text: str) -> re.Match[str] | None:
    """4.1.2027 05:00-06:00. Only a date that begins with its year is ever followed by an offset."""
    return None if text[:4].isdigit() else re.search(rf" {_TWO_CLOCKS.pattern}$", text)


def _stamp(text: str) -> Stamp | None:
    clock = _CLOCK.search(text)
    day = text[: clock.start()].rstrip(" ,T") if clock else text
    days = _days(day) if day else {}
    if clock is None or (day and not days):
        return Stamp(days) if days else None
    hour = int(clock[1]) % 12 + 12 * (clock[3].lower() == "p") if clock[3] else int(clock[1])
    since_midnight = timedelta(hours=hour, minutes=int(clock[2]))
    offset = _offset(*clock.groups()[4:])
    if since_midnight > _DAY:
        return None
    return Stamp(days, since_midnight, offset_named(clock[4] or "") if offset is None else offset)


@lru_cache(maxsize=4096)
def _days(text: str) -> dict[str, date]:
    if ":" in text:
        return {}
    found = {order: moment.date() for order, moment in dates.readings(text, date.today()).items()}
    found = {order: day for order, day in found.items() if 1990 <= day.year <= 2200}
    return {dates.ANY: found["dmy"]} if "." in text and "dmy" in found else found  # nobody writes 12.31.2027


def _offset(sign: str | None, hours: str | None, minutes: str | None) -> timedelta | None:
    if not hours or int(hours) > 14:
        return None
    return timedelta(hours=int(hours), minutes=int(minutes or 0)) * (-1 if sign == "-" else 1)


def _to_the_minute(time: timedelta) -> timedelta:
    """Times that were filled down in a spreadsheet drift by a second."""
    return timedelta(minutes=round(time.total_seconds() / 60))
