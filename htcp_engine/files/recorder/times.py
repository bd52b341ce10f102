"""Reads a recorder's times: dates with times of day, the two in separate columns, or time elapsed."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

from htcp_engine.errors import InputError
from htcp_engine.files.orders.dates import ANY, ORDERS, readings
from htcp_engine.files.orders.sheet import EPOCH_1900
from htcp_engine.files.orders.words import key, tokens
from htcp_engine.files.recorder.cells import AFTER_HOUR, DAY_AND_HOUR, kind_of, number_in, plain
from htcp_engine.files.recorder.headings import Heading
from htcp_engine.files.recorder.table import Columns, Table
from htcp_engine.model.recorder_log import Floats, Timing
from htcp_engine.text.translation import tr

EPOCH = datetime(1970, 1, 1)
DAY_S = 86_400
_FRACTIONS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "μs": 1e-6, "sec": 1.0}
_TIME = re.compile(r"time|zeit|elapsed|dauer|duration|date|datum|epoch|^t\b|时间|時間")
_ELAPSED = re.compile(r"elapsed|dauer|duration|laufzeit|run ?time|relative")
_SECONDS_IN = {
    1e-3: r"ms|msec|milliseconds?",
    1: r"s|secs?|seconds?|sek|sekunden|秒",
    60: r"mins?|minutes?|minuten|分钟?",
    3600: r"h|hrs?|hours?|std|stunden|小时",
}
_START = re.compile(r"start|beginn|^dat(e|um)$|开始|開始")
_SERIAL_DAYS, _UNIX_SECONDS = (30_000, 80_000), (6e8, 5e9)


@dataclass(frozen=True)
class TimeColumns:
    date: int | None = None
    clock: int | None = None
    number: int | None = None  # time elapsed; beside a date or a clock, the fraction of a second
    scale: float = 1  # seconds in one of that number
    origin: datetime | None = None  # what the clock or the number counts from, if not from a date
    elapsed: bool = False
    utc: bool = False
    minutes_first: bool = False  # the clock is mm:ss

    @property
    def texts(self) -> list[int]:
        return [column for column in (self.date, self.clock) if column is not None]

    @property
    def numbers(self) -> list[int]:
        return [] if self.number is None else [self.number]


@dataclass(frozen=True)
class Times:
    """Seconds on the wall clock, from EPOCH if they are dated. NaN for a row with no time."""

    by_order: dict[str, Floats]  # for each order of day, month and year that fits
    timing: Timing
    offsets: Floats | None = None  # from UTC, where the file states them


def time_columns(path: Path, table: Table, headings: list[Heading], today: date) -> TimeColumns:
    shape = table.shape
    if shape == ("number",):
        return _counted(path, table, headings, today)
    day, clock = (shape.index(kind) if kind in shape else None for kind in ("date", "clock"))
    if day is not None and any(":" in cell and not re.search(r"\D0?0:00(:00)?$", cell) for cell in table.cells(day)):
        clock = None  # the date has its own, so this one is the time elapsed
    elif clock is None:
        raise InputError(tr("{file} has dates, but no times of day.", file=path))
    after = max(column for column in (day, clock) if column is not None) + 1
    scale = _FRACTIONS.get(key(headings[after].name or headings[after].unit)) if after < len(headings) else None
    if scale == 1 and not all(number_in(cell, ".") < 1 for cell in table.cells(after)):
        scale = None
    number = after if scale else None
    if day is not None or clock is None:
        return TimeColumns(day, clock, number, scale or 1)
    words, first = _words(headings[clock]), table.cells(clock)[0]
    elapsed = bool(_ELAPSED.search(words)) or not first.strip("0:.,")
    minutes_first = "mm ss" in words and "h" not in words.replace("uhr", "")
    origin = _stated_start(table, today)
    if origin and not elapsed:
        origin = datetime.combine(origin.date(), datetime.min.time())
    return TimeColumns(None, clock, number, scale or 1, origin, elapsed or minutes_first, False, minutes_first)


def read_times(where: TimeColumns, columns: Columns, today: date) -> Times:
    seconds: Floats | float = 0.0
    offsets, days = None, {ANY: np.zeros(1)}
    if where.date is not None:
        days, seconds, offsets = _stamps(columns.texts[where.date], today)
    if where.clock is not None:
        _, seconds, offsets = _stamps(columns.texts[where.clock], today, clock_needed=True)
        seconds = seconds / 60 if where.minutes_first else seconds
    if where.number is not None:
        numbers = columns.numbers[where.number].clip(-1e15, 1e15) * where.scale
        seconds = seconds + (np.nan_to_num(numbers) if where.texts else np.round(numbers, 3))
    timing: Timing = "dated" if where.date is not None or where.origin else "elapsed"
    if where.date is None and where.clock is not None and not where.elapsed:
        seconds = over_midnight(np.asarray(seconds))
        timing = "dated" if where.origin else "time_of_day"
    if where.origin:
        seconds = seconds + (where.origin - EPOCH) / timedelta(seconds=1)
    by_order = {order: day + seconds for order, day in days.items()}
    return Times(by_order, timing, np.zeros_like(seconds) if where.utc else offsets)


def over_midnight(seconds: Floats) -> Floats:
    """Times of day, counted on from the first day. They may be newest first."""
    known = np.flatnonzero(~np.isnan(seconds))
    steps = np.diff(seconds[known])
    way = -1 if (steps < 0).sum() > max(1, (steps > 0).sum()) else 1
    days = np.append(0, np.cumsum(steps * way < -DAY_S / 8)) * way  # the clocks go back by less
    counted = seconds.copy()
    counted[known] += (days - days.min())[: len(known)] * DAY_S
    return counted


def _stamps(
    cells: list[str], today: date, clock_needed: bool = False
) -> tuple[dict[str, Floats], Floats, Floats | None]:
    """The days by their order, the times of day, and the offsets from UTC."""
    colons = [cell.find(":") for cell in cells]
    before = [cell if at < 0 else cell[: at + 1] for cell, at in zip(cells, colons, strict=True)]
    after = ["" if at < 0 else cell[at + 1 :] for cell, at in zip(cells, colons, strict=True)]
    *days, hours, half_before = _each(before, lambda text: _day_and_hour(text, today, clock_needed))
    rest, half_after, offsets = _each(after, _after_hour)
    half = np.fmax(half_before, half_after)
    seconds = np.where(np.isnan(half) | (hours > 12), hours, hours % 12 + half) * 3600 + rest
    fitting = {order: int((~np.isnan(day)).sum()) for order, day in zip(ORDERS, days, strict=True)}
    by_order = {order: day for order, day in zip(ORDERS, days, strict=True) if fitting[order] == max(fitting.values())}
    return by_order, seconds, None if np.isnan(offsets).all() else offsets


def _each(texts: list[str], read: Callable[[str], Sequence[float]]) -> list[Floats]:
    """Reads each different text once."""
    codes, different = pd.factorize(np.array(texts, dtype=object))
    return [values[codes] for values in np.array([read(plain(text)) for text in different]).T]


def _day_and_hour(text: str, today: date, clock_needed: bool) -> tuple[float, ...]:
    hour, half = np.nan if clock_needed else 0.0, np.nan
    if text.endswith(":") and (found := DAY_AND_HOUR.fullmatch(text[:-1])):
        text, hour, half = found[1] or "", int(found[3]), {"上午": 0, "下午": 12}.get(found[2], np.nan)
    days = {order: (day - EPOCH).total_seconds() for order, day in readings(text, today).items()}
    return *(days.get(order, days.get(ANY, np.nan)) for order in ORDERS), hour, half


def _after_hour(text: str) -> tuple[float, float, float]:
    found = AFTER_HOUR.fullmatch(text)
    if not found:
        return np.nan if text else 0, np.nan, np.nan
    minute, second, fraction, half, utc, sign, hours, minutes = found.groups("")
    offset = int(f"{sign}1") * (int(hours) * 3600 + int(minutes or 0) * 60) if sign else 0 if utc else np.nan
    seconds = int(minute) * 60 + int(second or 0) + float(f"0.{fraction}0")
    return seconds, {"a": 0, "p": 12}.get(half.lower(), np.nan), offset


def _words(heading: Heading) -> str:
    return " ".join(tokens(f"{heading.name} {heading.unit}"))


def _counted(path: Path, table: Table, headings: list[Heading], today: date) -> TimeColumns:
    for column, heading in enumerate(headings):
        words, cells = _words(heading), table.cells(column)
        for scale, units in _SECONDS_IN.items():
            if re.fullmatch(units, words) or (_TIME.search(words) and re.search(rf"\b({units})\b", words)):
                start = number_in(cells[0], table.decimal_mark) * scale if cells else 0
                if start < _UNIX_SECONDS[0]:
                    return TimeColumns(number=column, scale=scale, origin=_stated_start(table, today), elapsed=True)
        if _TIME.search(words) and cells:
            first = number_in(cells[0], table.decimal_mark)
            if _SERIAL_DAYS[0] < first < _SERIAL_DAYS[1]:
                return TimeColumns(number=column, scale=DAY_S, origin=EPOCH_1900)
            for scale in (1, 1e-3):
                if _UNIX_SECONDS[0] < first * scale < _UNIX_SECONDS[1]:
                    return TimeColumns(number=column, scale=scale, origin=EPOCH, utc=True)
    raise InputError(
        tr(
            '{file} has no column of times. If it has the time elapsed, give its unit in the heading: "Time (min)".',
            file=path,
        )
    )


def _stated_start(table: Table, today: date) -> datetime | None:
    """From a row above the readings, if it can be read in one way only."""
    for row in table.above:
        cells = [cell for cell in row if cell]
        if len(cells) > 1 and _START.search(key(cells[0])) and kind_of(cells[1]) == "date":
            text = " ".join(cells[1:3] if len(cells) > 2 and kind_of(cells[2]) == "clock" else cells[1:2])
            if len(moments := set(readings(text, today).values())) == 1:
                return moments.pop()
    return None
