"""Reads one cell as its column's kind, once it is settled how that column is written."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.dimensions import Sides, figures_in, sides_of
from htcp_engine.files.orders.fields import SIZE_FIELDS, VAGUE_TONS, fits, stored, unit_named
from htcp_engine.files.orders.numbers import Amount, read_amount
from htcp_engine.files.orders.sheet import (
    EPOCH_1900,
    MOST_LETTERS,
    Broken,
    Formatted,
    Raw,
    cleaned,
    error_value,
    from_serial,
    shown,
)
from htcp_engine.files.orders.soak_rule import SoakRule, read_soak_rule
from htcp_engine.files.orders.weeks import day_of_week
from htcp_engine.files.orders.words import cooling_meant, key, listed, spelled, stored_word
from htcp_engine.model.columns import SIDES, Cell, Column, to_iso
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Settings
from htcp_engine.model.words import OWN_WORDS, yes_or_no
from htcp_engine.text.translation import trc_noop

IDS = ("id", "after")
NUMBERED = (*IDS, "part", "heat_no", "charge")
_NOT_ASKED = re.compile(r"(not|no(?!\.)|none|nil|without|nein|nicht|keine?|ohne|entfällt)\b|n/?[ar]$|[不无否]|\W*$")
_HOLDS = ("hold_h", "temper_hold_h")
_RANGED = ("temperature_c", "temper_c", "second_temper_c", *_HOLDS)
COUNTS = ("quantity", "open_quantity")

_OTHER_ORDER = {
    "dmy": trc_noop("unread cell", '{column} "{text}" does not fit this column, whose other dates have the day first.'),
    "mdy": trc_noop(
        "unread cell", '{column} "{text}" does not fit this column, whose other dates have the month first.'
    ),
    "ymd": trc_noop(
        "unread cell", '{column} "{text}" does not fit this column, whose other dates have the year first.'
    ),
}
_OTHER_MARK = {
    ".": trc_noop("unread cell", '{column} "{text}" does not fit this column, whose decimal mark is a point.'),
    ",": trc_noop("unread cell", '{column} "{text}" does not fit this column, whose decimal mark is a comma.'),
}

_ERROR = re.compile(
    r"#(N/A|NV|DIV/0!|(VALUE|WERT|REF|BEZUG|NUM|ZAHL|NULL|SPILL|CALC|ERROR)!|NAME\?|#{2,})|Err:5\d\d", re.IGNORECASE
)
_WHOLE_WITH_ZERO = re.compile(r"(\d+)[.,]00?")
_ROUNDED_AWAY = re.compile(r"\d([.,]\d+)?E\+\d\d")
_CLOCK = re.compile(r"(\d{1,4})(?::([0-5]\d)(?::00)?(?: ?h)?| ?h ?([0-5]?\d) ?(?:min|m)?)")
_FRACTION = re.compile(r"(?:(\d{1,3})[ -])?(\d\d?)/(2|4|8|16|32)(\D*)")
_SERIAL = re.compile(r"\d{5}([.,]\d+)?")
_SERIALS = (30_000, 80_000)
_LAST_SERIAL = 2_958_465  # 31 December 9999
_OWN_MIDNIGHT = re.compile(r"\d{4}-\d\d-\d\dT00:00")
_EACH = re.compile(r"\s*(/|\sper\s|\sje\s|\s)\s*(pcs?|piece|ea|each|stk|st|stück|件)\.?$", re.IGNORECASE)


class Range(NamedTuple):
    value: float
    low: float
    high: float


Several = Range | SoakRule | Sides  # one cell that fills several
Value = Cell | Several | Unread | None


@dataclass
class ColumnStyle:
    """How one column is written."""

    settings: Settings
    unit: str = ""
    mark: str = "."
    order: str = "dmy"
    swapped: bool = False  # the spreadsheet took days for months in the cells that it made dates of
    epoch: datetime = EPOCH_1900
    today: date = field(default_factory=date.today)
    typed: bool = False
    verbatim: bool = False  # its text is as it was meant, and no export has had a hand in it
    midnights: bool = False  # 2027-01-05T00:00 is that moment, not that day
    weeks: bool = False  # its heading says that 06/2027 is a week
    sides: tuple[str, ...] = ()  # in the order that the heading of a column of dimensions names them
    whole_ids: bool = False  # 12345.0 is 12345
    coolings: dict[str, str] = field(default_factory=dict)  # by key: words that the planner has explained


class _Refused(Exception):
    """Its template names the `column`, and may quote the cell's `text`."""

    def __init__(self, template: str, **parts: str) -> None:
        self.template, self.parts = template, parts


def read_cell(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    if raw is None:
        return None
    if column.kind == "names" and isinstance(raw, str) and _are_furnaces(raw, style.settings):
        return raw  # even if one is called "-" or "#N/A"
    try:
        if isinstance(raw, str) and not (style.verbatim and column.kind == "text"):
            if is_nothing(raw) and column.name not in COUNTS and (column.kind != "text" or column.name in IDS):
                return None
            if _ERROR.fullmatch(raw):
                raw = error_value(raw)
            elif raw.startswith("=") and column.kind != "text":
                raise _Refused(
                    trc_noop("unread cell", "{column} is a formula with no stored result: {formula}."), formula=raw
                )
        if isinstance(raw, Broken):
            raise _Refused(raw.cause)
        if column.name in SIZE_FIELDS and not style.typed and says_no_size(raw):
            return None
        if column.name == "size" or (column.name in SIDES and isinstance(raw, str) and len(figures_in(raw)) > 1):
            return _size(column, raw, style)
        return _READERS[column.kind](column, raw, style)
    except _Refused as refusal:
        return Unread.because(shown(raw), refusal.template, column, text=_short(raw), **refusal.parts)


def is_nothing(text: str) -> bool:
    return text.lower() in spelled("nothing")


def is_error(raw: Raw) -> bool:
    return isinstance(raw, Broken) or (isinstance(raw, str) and _ERROR.fullmatch(raw) is not None)


def says_no_size(raw: Raw) -> bool:
    """As "see drawing" does, or the 0 of a system that has no empty numbers."""
    return isinstance(raw, str | float | Formatted) and not is_error(raw) and not re.search("[1-9=]", _as_ascii(raw))


def _as_ascii(raw: Raw) -> str:
    return unicodedata.normalize("NFKC", shown(raw.value if isinstance(raw, Formatted) else raw))


def amounts_in(column: Column, raws: Iterable[Raw]) -> list[Raw]:
    """The cells as single numbers: one with dimensions has several."""
    if column.name not in SIZE_FIELDS:
        return list(raws)
    amounts: list[Raw] = []
    for raw in raws:
        if not says_no_size(raw):
            figures = figures_in(raw) if isinstance(raw, str) else ()
            amounts += [figure.amount for figure in figures] if figures else [raw]
    return amounts


def has_zero_decimals(text: str) -> bool:
    return _WHOLE_WITH_ZERO.fullmatch(text) is not None


def units_in(raw: Raw) -> set[str | None]:
    """The units that a cell states itself. None stands for one that is unknown."""
    amount = _amount(raw, ".") or _amount(raw, ",")
    return {unit_named(_EACH.sub("", unit)) for unit in amount.units} if amount else set()


def is_no_date(raw: Raw, style: ColumnStyle) -> bool:
    if isinstance(raw, datetime):
        return dates.means_none(raw.date())
    if isinstance(raw, Formatted):
        raw = raw.value
    if isinstance(raw, str) and key(raw[:20]) in listed("no_date"):
        return True
    return not isinstance(raw, bool | Broken) and (raw == _LAST_SERIAL or dates.says_none(shown(raw), style.today))


def week_in(raw: Raw, style: ColumnStyle) -> date | None:
    """A number such as 6.2027 is no week: 6.2030 would have lost its last figure."""
    written = isinstance(raw, str | Formatted) or (isinstance(raw, float) and raw.is_integer())
    return day_of_week(shown(raw), style.today, style.weeks) if written else None


def _short(raw: Raw) -> str:
    text = " ".join(shown(raw).split())
    return f"{text[:40]}…" if len(text) > 40 else text


def _text(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    text = shown(raw)
    if len(text) > MOST_LETTERS:
        raise _Refused(
            trc_noop("unread cell", "{column} is too long: the limit is {most} characters."), most=f"{MOST_LETTERS:,}"
        )
    if style.verbatim and column.name in OWN_WORDS:
        return stored_word(column.name, text, style.settings)
    if not style.verbatim and not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ")  # or equal-looking ids and grades would differ
    if column.name in IDS and not style.verbatim and (isinstance(raw, date) or _ROUNDED_AWAY.fullmatch(text)):
        raise _Refused(
            trc_noop(
                "unread cell",
                '{column} "{text}" was changed by the spreadsheet into a date or a rounded number. Store it as text.',
            )
        )
    return text[:-1].rstrip("0")[:-1] if style.whole_ids and has_zero_decimals(text) else text


def _amount(raw: Raw, mark: str) -> Amount | None:
    if isinstance(raw, str):
        return read_amount(raw, mark)
    if isinstance(raw, Formatted):
        return Amount(raw.value, (raw.suffix,) if key(raw.suffix) or "%" in raw.suffix else ())
    return Amount(raw) if isinstance(raw, float) else None


def _number(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    if column.name in _HOLDS and isinstance(raw, str) and (rule := read_soak_rule(raw, style.unit)):
        return rule
    if column.measure == "hours" and isinstance(raw, timedelta):
        return raw.total_seconds() / 3600
    if column.measure == "hours" and isinstance(raw, str) and (clock := _CLOCK.fullmatch(raw)):
        return int(clock[1]) + int(clock[2] or clock[3]) / 60
    if column.measure == "length" and isinstance(raw, str) and (part := _FRACTION.fullmatch(raw)):
        raw = f"{int(part[1] or 0) + int(part[2]) / int(part[3]):f}".replace(".", style.mark) + part[4]
    amount = _amount(raw.lstrip("±+/- ") if column.name == "tolerance" and isinstance(raw, str) else raw, style.mark)
    if amount is None:
        if isinstance(raw, date):
            raise _Refused(
                trc_noop(
                    "unread cell", '{column} "{text}" is a date, not a number: the spreadsheet may have changed it.'
                )
            )
        if _amount(raw, "," if style.mark == "." else "."):
            raise _Refused(_OTHER_MARK[style.mark])
        raise _Refused(trc_noop("unread cell", '{column} "{text}" is not a number.'))
    unit = _unit(column, raw, amount, style) if amount.units else style.unit
    value = stored(amount.value, unit, column)
    if amount.limits is None:
        if not abs(value) < 1e15:
            raise _Refused(trc_noop("unread cell", '{column} "{text}" is not a number that can be used.'))
        return int(value) if column.kind == "whole" and value.is_integer() else value
    if column.name not in _RANGED:
        raise _Refused(trc_noop("unread cell", '{column} "{text}" must be one number, not a range.'))
    low, high = (stored(limit, unit, column) for limit in amount.limits)
    if low > high:
        raise _Refused(trc_noop("unread cell", '{column} "{text}" is a range that runs backwards.'))
    return Range(value, low, high)


def _size(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    try:
        read = [(side, _number(column, amount, style)) for side, amount in figures_in(shown(raw))]
    except _Refused:
        raise _Refused(
            trc_noop("unread cell", '{column} "{text}" has a figure that does not fit this column\'s decimal mark.')
        ) from None
    sides = sides_of([(side, value) for side, value in read if isinstance(value, float)], style.sides)
    if sides is None:
        raise _Refused(
            trc_noop("unread cell", '{column} "{text}" must be length x width x height, or Ø diameter x height.')
        )
    return sides


def _unit(column: Column, raw: Raw, amount: Amount, style: ColumnStyle) -> str:
    units = {unit_named(_EACH.sub("", unit) if column.name == "weight_kg" else unit) for unit in amount.units}
    unit = units.pop()
    if units or unit is None or not fits(unit, column):
        raise _Refused(trc_noop("unread cell", '{column} "{text}" is not a number in a unit that fits this column.'))
    if unit != VAGUE_TONS:
        return unit
    if style.unit not in ("t", "US tons"):
        raise _Refused(trc_noop("unread cell", '{column} "{text}" may be in metric or in US tons: write t or US tons.'))
    return style.unit


def _date(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    if isinstance(raw, str) and style.midnights and _OWN_MIDNIGHT.fullmatch(raw):
        return raw
    if is_no_date(raw, style):
        return None
    if day := week_in(raw, style):
        return to_iso(day)
    moment = _moment(raw, style)
    return to_iso(moment.date() if moment.time() == time() else moment)


def _moment(raw: Raw, style: ColumnStyle) -> datetime:
    if isinstance(raw, datetime):
        return raw.replace(day=raw.month, month=raw.day) if style.swapped and raw.day <= 12 else raw
    text = shown(raw.value if isinstance(raw, Formatted) else raw)
    if _SERIAL.fullmatch(text) and _SERIALS[0] < (serial := float(text.replace(",", "."))) < _SERIALS[1]:
        return from_serial(round(serial * 1440) / 1440, style.epoch)
    found = dates.readings(text, style.today, not style.typed)
    if moment := found.get(dates.ANY) or found.get(style.order):
        return moment
    if found:
        raise _Refused(_OTHER_ORDER[style.order])
    raise _Refused(
        trc_noop("unread cell", '{column} "{text}" is not a date such as {example}.'), example=style.today.isoformat()
    )


def _flag(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    text = shown(raw).casefold().removesuffix(".0")
    if text in spelled("yes") or text == yes_or_no(True).casefold():
        return True
    if text in spelled("no") or text == yes_or_no(False).casefold():
        return None
    if column.name == "test_bars":  # shops write how many, or which: "2 keel blocks"
        return None if _NOT_ASKED.match(text) else True
    raise _Refused(trc_noop("unread cell", '{column} "{text}" must be yes or no.'))


def _cooling(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    """An unknown word stays as it is: the check of the row refuses it until the shop has such a medium."""
    text, known = shown(raw), style.settings.coolings
    explained = style.coolings.get(key(text))
    return (
        explained if explained in known else cooling_meant(text, known) or stored_word("cooling", text, style.settings)
    )


def _are_furnaces(text: str, settings: Settings) -> bool:
    return {furnace.name for furnace in settings.furnaces}.issuperset(text.split("|"))


def _names(column: Column, raw: Raw, style: ColumnStyle) -> Value:
    def plain(name: str) -> str:
        return (cleaned(name) or name).casefold()  # a pasted name may begin or end with an invisible mark

    known = {plain(furnace.name): furnace.name for furnace in style.settings.furnaces}
    names: list[str] = []
    for part in shown(raw).split("|"):
        names += [part] if plain(part) in known else re.split("[,;/、]", part)
    exact = set(known.values())
    names = [name for part in names if (name := part.strip())]
    return "|".join(name if name in exact else known.get(plain(name), name) for name in names) or None


_READERS = {
    "text": _text,
    "whole": _number,
    "number": _number,
    "date": _date,
    "flag": _flag,
    "cooling": _cooling,
    "names": _names,
}


def spread(column: str, value: Several) -> dict[str, float]:
    """The cells that a range, a rule or a size fills."""
    if isinstance(value, Sides):
        return value._asdict()
    if isinstance(value, SoakRule):
        return value.cells
    if column == "hold_h":
        return {"hold_h": value.low, "hold_max_h": value.high}
    return {"temperature_c": value.value, "temperature_min_c": value.low, "temperature_max_c": value.high}
