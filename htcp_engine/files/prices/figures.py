"""Makes dates and times of those that a table has as figures: Year, Month and Day, or Excel's count of days."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta

from htcp_engine.errors import InputError
from htcp_engine.files.orders.sheet import CORNER_ROWS, Raw, Sheet, shown
from htcp_engine.files.prices.stamps import stamps_in
from htcp_engine.text.translation import tr

_PARTS = {
    "year": r"year|yr|yyyy|jahr|ann[eé]e|anno|año|年份?",
    "month": r"month|mon|monat|mois|mese|mes|月份?",
    "day": r"day|day of month|dd|tag|jour|giorno|d[ií]a|日",
    "hour": r"hour|hr|hh|stunde|heure|ora|hora|小?时",
    "minute": r"minutes?|min|minuto|分钟?",
}
_OF_TIMES = re.compile(
    r"date|datum|time|zeit|start|begin|stamp|mtu|日期|时间|(?<![a-z])(?:day|tag|from|to|von|bis|ende?|hour|stunde)\b",
    re.IGNORECASE,
)
_FIGURE = re.compile(r"\d{1,5}(?:[.,]\d+)?")
_SERIAL_DAYS = (32_000, 80_000)
_SAMPLE = 300
_STEP_S, _ROUNDED_S = 300, 45  # three decimals of a day are this exact


def with_dates(sheet: Sheet) -> Sheet:
    """Its rows keep their numbers. A table that has dates of its own may have a Month or a large figure beside them."""
    for top, row in enumerate(sheet.rows[:CORNER_ROWS]):
        below = [one for one in sheet.rows[top + 1 : top + _SAMPLE] if len(one) > 1]
        if len(row) < 2 or not below or any(_figure(cell) is not None or stamps_in(cell) for cell in row[:1]):
            continue
        headings = [shown(cell).casefold() for cell in row]
        dated = any(one.days for cell in below[0] for one in stamps_in(cell))
        parts = {part: at for part, words in _PARTS.items() for at, one in enumerate(headings) if _names(words, one)}
        if not dated and parts.keys() >= {"year", "month", "day"}:
            return _joined(sheet, top, parts)
        counted = [at for at, one in enumerate(headings) if _OF_TIMES.search(one) and _counts_days(below, at, dated)]
        if counted:
            return _from_serials(sheet, top, counted)
    return sheet


def _names(words: str, heading: str) -> bool:
    return bool(re.fullmatch(rf"(?:delivery[ _]?|liefer)?(?:{words})(?: ?\(.*\))?", heading))


def _figure(raw: Raw) -> float | None:
    if isinstance(raw, float | int):
        return raw
    return float(raw.replace(",", ".")) if isinstance(raw, str) and _FIGURE.fullmatch(raw) else None


def _joined(sheet: Sheet, top: int, parts: dict[str, int]) -> Sheet:
    """Hours with no minutes stay numbers, as they may count from 1."""
    rows = [list(row) for row in sheet.rows]
    groups = [("Date", _day, [parts[part] for part in ("year", "month", "day")])]
    if parts.keys() >= {"hour", "minute"}:
        groups.append((shown(rows[top][parts["hour"]]), _clock, [parts["hour"], parts["minute"]]))
    for heading, join, columns in groups:
        for number, row in enumerate(rows[top:], top):
            cells = [shown(sheet.cell(number, at)) for at in columns]
            if len(row) > 1 and (number == top or any(map(str.isdecimal, cells))):
                row += [None] * (max(columns) + 1 - len(row))
                for at in columns:
                    row[at] = None
                row[min(columns)] = heading if number == top else join(cells)
    spare = {at for _, _, columns in groups for at in sorted(columns)[1:]}
    rows[top:] = ([cell for at, cell in enumerate(row) if at not in spare] for row in rows[top:])
    return replace(sheet, rows=rows)


def _day(cells: list[str]) -> Raw:
    """Text if the month has a name, or there is no such day."""
    year, month, day = cells
    with suppress(ValueError, OverflowError):
        return date(int(year) + 2000 * (len(year) == 2), int(month), int(day))
    return f"{day} {month} {year}" if month[:1].isalpha() else "-".join(cell or "?" for cell in cells)


def _clock(cells: list[str]) -> Raw:
    return f"{cells[0]}:{cells[1]:0>2}" if all(cells) else ":".join(cell or "?" for cell in cells)


def _counts_days(rows: list[list[Raw]], column: int, dated: bool) -> bool:
    """Or parts of a day, as Excel keeps a time."""
    figures = [one for row in rows if column < len(row) and (one := _figure(row[column])) is not None]
    if 2 * len(figures) <= len(rows):
        return False
    if not dated and _SERIAL_DAYS[0] < sorted(figures)[len(figures) // 2] < _SERIAL_DAYS[1]:
        return True
    return all(0 <= one <= 1 for one in figures) and any(one % 1 for one in figures) and _on_the_step(figures[-1])


def _on_the_step(days: float) -> bool:
    return abs((days * 86_400 + _STEP_S / 2) % _STEP_S - _STEP_S / 2) <= _ROUNDED_S


def _from_serials(sheet: Sheet, top: int, columns: list[int]) -> Sheet:
    rows = [list(row) for row in sheet.rows]
    for number, row in enumerate(rows[top + 1 :], top + 2):
        for at in columns:
            days = _figure(row[at]) if at < len(row) else None
            if days is None:
                continue
            if not (_on_the_step(days) and (0 <= days <= 1 or _SERIAL_DAYS[0] < days < _SERIAL_DAYS[1])):
                text = shown(row[at])
                raise InputError(tr('in row {row}, "{text}" is no date or time.', row=str(number), text=text))
            since = timedelta(seconds=round(days * 86_400 / _STEP_S) * _STEP_S)
            row[at] = since if days <= 1 else sheet.epoch + since
    return replace(sheet, rows=rows)
