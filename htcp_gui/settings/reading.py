"""Reads what is typed in a field. What can't be read is kept as it is, with the cause."""

import math
import re
from datetime import date, datetime, time, timedelta
from operator import gt, le, lt

from msgspec.inspect import FloatType, IntType

from htcp_engine.model.columns import COLUMNS, from_iso
from htcp_engine.model.row import Unread
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import Measure, marked
from htcp_gui.core.notation import Notation, half_width

_EXAMPLE = datetime(2027, 1, 25, 6)
_CLOCK = re.compile(r"(\d{1,2})(?:[:.h]?(\d\d))?(?::00)?\s*([ap]m)?")
_MIDNIGHT = re.compile(r"(?<![\d:])0?0:00|12:00 ?a", re.IGNORECASE)
_COLUMN_OF: dict[Measure | None, str] = {"weight": "weight_kg", "length": "length_mm", "temperature": "temperature_c"}


def read_number(text: str, kind: FloatType | IntType, measure: Measure | None, notation: Notation) -> float | Unread:
    figure = half_width(text.removesuffix(notation.units.symbol(measure) if measure else ""))
    digits = re.sub(r"\s|(?<=\d)['’](?=\d{3}\b)", "", figure)  # the Swiss write 1'500
    grouping = "." if notation.decimal_mark == "," else ","
    if re.fullmatch(rf"[1-9]\d{{0,2}}(\{grouping}\d{{3}})+(\{notation.decimal_mark}\d*)?", digits):
        digits = digits.replace(grouping, "")
    try:
        value = float(digits.replace(",", "."))
    except ValueError:
        value = math.nan
    value = notation.units.stored(measure, value) if measure else value
    if math.isnan(value):
        value = _in_another_unit(text, measure, notation)
    if not math.isfinite(value):
        return Unread(text, tr("it must be a number."))
    if isinstance(kind, IntType) and not value.is_integer():
        return Unread(text, tr("it must be a whole number."))
    for cause, limit, beyond in (
        (tr_noop("it must be at least {limit}."), kind.ge, lt),
        (tr_noop("it must be above {limit}."), kind.gt, le),
        (tr_noop("it must be at most {limit}."), kind.le, gt),
    ):
        if limit is not None and beyond(value, limit):
            shown = notation.units.text(measure, limit) if measure else marked(f"{limit:,.16g}")
            return Unread(text, tr(cause, limit=shown))
    return int(value) if isinstance(kind, IntType) else value


def _in_another_unit(text: str, measure: Measure | None, notation: Notation) -> float:
    """Such as 12 t, read as the order table reads it. NaN if it is no such thing."""
    if (column := _COLUMN_OF.get(measure)) and re.fullmatch(r"\d[\d.,\s]*[^\d.,\s]+", text.strip()):
        cells = notation.read(column, [text])[0]
        if len(cells) == 1 and isinstance(value := cells.get(column), int | float):
            return value
    return math.nan


def read_clock(text: str) -> time | Unread:
    plain = half_width(text).casefold()
    for english, own in (("am", tr("{time} AM", time="")), ("pm", tr("{time} PM", time=""))):
        if (word := own.strip().casefold()) and word in plain:
            plain = f"{plain.replace(word, '').strip()} {english}"
    if match := _CLOCK.fullmatch(plain):
        hour, minute, half = int(match[1]), int(match[2] or 0), match[3]
        if half and 1 <= hour <= 12 and minute < 60:
            return time(hour % 12 + 12 * (half == "pm"), minute)
        if not half and minute < 60 and (hour, minute) <= (24, 0):
            return time(hour % 24, minute)
    return Unread(text, tr("it must be a time of day, such as 06:00."))


def read_day(text: str, notation: Notation) -> date | Unread:
    """Its year must be given: a day with none would be taken for one that is to come."""
    moment = read_moment(text, notation)
    if isinstance(moment, Unread) or len(re.findall(r"\d+|[^\W\d_]{3,}", text)) < 3:
        return Unread(text, tr("it must be a date, such as {example}.", example=notation.moment(_EXAMPLE.date())))
    return moment.date()


def read_moment(text: str, notation: Notation, to_its_end: bool = False) -> datetime | Unread:
    """A day with no time is its beginning, or its end."""
    cell = notation.read("ready", [text])[0]["ready"]
    if not isinstance(cell, str):
        return Unread(text, tr("it must be a date and a time, such as {example}.", example=notation.moment(_EXAMPLE)))
    if fault := COLUMNS["ready"].fault(cell):
        return Unread(text, tr("it {must}.", must=fault))
    moment, to_its_end = from_iso(cell), to_its_end and not _MIDNIGHT.search(text)
    return moment if isinstance(moment, datetime) else datetime.combine(moment, time()) + timedelta(days=to_its_end)
