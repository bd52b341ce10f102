"""Joins a recorder's files into one run, on a clock that neither goes back nor jumps in spring."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np

from htcp_engine.errors import InputError
from htcp_engine.files.disk import read_bytes
from htcp_engine.files.orders.dates import ANY, ORDERS
from htcp_engine.files.recorder.export import Export, read_export, too_long
from htcp_engine.files.recorder.originals import MOST_BYTES
from htcp_engine.files.recorder.table import MOST_ROWS
from htcp_engine.files.recorder.times import DAY_S, EPOCH
from htcp_engine.model.clock import on_clock, wall
from htcp_engine.model.recorder_log import Channel, Floats, RecorderLog
from htcp_engine.text.translation import tr

_HOUR_S = 3600
_SUNDAY = 6
_MONTHS_OF_GOING_BACK = (3, 4, 10, 11)  # in either hemisphere


@dataclass(frozen=True)
class _Part:
    """One file, oldest first."""

    export: Export
    rows: slice
    clock: Floats
    interval: float


def contents_of(paths: Sequence[Path]) -> dict[Path, bytes]:
    contents = {}
    for path in paths:
        contents[path] = read_bytes(path, MOST_BYTES)
        if sum(map(len, contents.values())) > MOST_BYTES:
            raise InputError(tr("Together the files are too large: the limit is {most} MB.", most=MOST_BYTES // 10**6))
    return contents


def read_log(
    contents: Mapping[Path, bytes], zone: str | None = None, near: datetime | None = None, assumed: str = "C"
) -> RecorderLog:
    """`near` is when the charge ran, which tells 3 April from 4 March. `assumed` is the unit where none is given."""
    today = near.date() if near else date.today()
    exports = [read_export(path, content, today, assumed) for path, content in contents.items()]
    if sum(len(export.rows) for export in exports) > MOST_ROWS:
        raise too_long()
    if len({(export.times.timing, export.times.offsets is None) for export in exports}) > 1:
        raise InputError(tr("The files give their times in different ways, so they can't be joined."))
    notes = [note for export in exports for note in export.notes]
    timing = exports[0].times.timing
    date_order = _order(exports, near, notes)
    parts = _in_turn([_part(export, date_order) for export in exports])
    clock = np.concatenate([part.clock for part in parts])
    interval = np.concatenate([np.full(len(part.clock), part.interval) for part in parts])
    begin = _moment(clock[0]) if timing == "dated" else EPOCH
    if timing != "dated":
        seconds = clock
    elif exports[0].times.offsets is not None:
        offsets = np.concatenate([np.asarray(part.export.times.offsets)[part.rows] for part in parts])
        seconds = clock - offsets - (clock[0] - offsets[0])
        begin = _moment(clock[0] - offsets[0]).replace(tzinfo=UTC) if zone else begin
    else:
        seconds = _elapsed(clock, interval, zone, notes)
    notes += _steps_back(parts, seconds)
    order = np.argsort(seconds, kind="stable")
    channels = tuple(channel.part(order) for channel in _joined(parts, seconds, notes))
    begin = on_clock(begin, zone if timing == "dated" else None)
    return RecorderLog(begin, seconds[order], interval[order], channels, timing, tuple(dict.fromkeys(notes)))


def _moment(seconds: float) -> datetime:
    return EPOCH + timedelta(seconds=float(seconds))


def _order(exports: list[Export], near: datetime | None, notes: list[str]) -> str:
    """Of the orders that fit, the one in which the run has no leap of a month; then the one nearest the charge."""
    dated = [export.times.by_order for export in exports if ANY not in export.times.by_order]
    ends = {
        order: (min(one[order].min() for one in dated), max(one[order].max() for one in dated))
        for order in ORDERS
        if dated and all(order in one for one in dated)
    }
    if not ends:
        if dated:
            raise InputError(tr("The files give their times in different ways, so they can't be joined."))
        return ANY
    shortest = min(last - first for first, last in ends.values())
    ends = {order: (first, last) for order, (first, last) in ends.items() if last - first < shortest + DAY_S}
    if near:
        at = (wall(near) - EPOCH).total_seconds()
        return min(ends, key=lambda order: max(ends[order][0] - at, at - ends[order][1]))
    order = next(iter(ends))
    if len(set(ends.values())) > 1:
        first = _moment(ends[order][0]).date()
        notes.append(tr("The dates can be read in more than one way. The first is taken as {day:dated}.", day=first))
    return order


def _part(export: Export, order: str) -> _Part:
    clock = export.times.by_order.get(order, export.times.by_order.get(ANY, np.empty(0)))
    steps = np.diff(clock)
    rows = slice(None, None, -1 if (steps < 0).sum() > (steps > 0).sum() else 1)
    steps = np.sort(np.abs(steps[steps != 0]))
    return _Part(export, rows, clock[rows], float(steps[(len(steps) - 1) // 2]) if len(steps) else 0.0)


def _in_turn(parts: list[_Part]) -> list[_Part]:
    """Files with only times of day follow each other as they were given."""
    timing = parts[0].export.times.timing
    if timing != "time_of_day":
        parts = sorted(parts, key=lambda part: part.clock[0])
    for index, part in enumerate(parts[1:], 1):
        before = parts[index - 1]
        if _names(part) != _names(before) or (overlap := before.clock[-1] - part.clock[0]) <= 0:
            continue
        if timing == "elapsed":
            raise InputError(tr("The files have no dates, and their times overlap, so they can't be joined."))
        if timing == "time_of_day":
            parts[index] = replace(part, clock=part.clock + np.ceil((overlap - _HOUR_S) / DAY_S) * DAY_S)
    return parts


def _names(part: _Part) -> set[str]:
    return {channel.name for channel in part.export.channels}


def _elapsed(clock: Floats, interval: Floats, zone: str | None, notes: list[str]) -> Floats:
    """A leap of an hour is taken out where the clocks changed. A recorder that keeps winter time has none."""
    seconds: Floats = clock - clock[0]
    steps = np.diff(clock)
    for way in (-1, 1):
        leaps = np.abs(steps - way * _HOUR_S - interval[1:]) <= np.minimum(interval[1:], _HOUR_S / 4)
        for row in np.flatnonzero(leaps):
            before, after = _moment(clock[row]), _moment(clock[row + 1])
            if zone:
                lasted = on_clock(after.replace(fold=1), zone) - on_clock(before, zone)
                changed = round((after - before - lasted).total_seconds()) == way * _HOUR_S
            else:
                night = after.weekday() == _SUNDAY and after.hour <= 3
                changed = way < 0 and night and after.month in _MONTHS_OF_GOING_BACK
            if changed:
                seconds[row + 1 :] -= way * _HOUR_S
                notes.append(tr("The clocks changed on {day:dated}. Lengths are the time elapsed.", day=after.date()))
    return seconds


def _steps_back(parts: list[_Part], seconds: Floats) -> Iterator[str]:
    first = 0
    for part in parts:
        if len(back := np.flatnonzero(np.diff(seconds[first : first + len(part.clock)]) < -part.interval)):
            yield tr(
                "{file}, row {row}: the time goes back. The readings are put in the order of their times.",
                file=part.export.path.name,
                row=int(part.export.rows[part.rows][back[0] + 1]),
            )
        first += len(part.clock)


def _joined(parts: list[_Part], seconds: Floats, notes: list[str]) -> Iterator[Channel]:
    owns = [{one.name: one.part(part.rows) for one in part.export.channels} for part in parts]
    for name, channel in {name: one for own in owns for name, one in own.items()}.items():
        having = [own[name] for own in owns if name in own]
        low = np.concatenate([one.low for one in having])
        high = low if all(one.high is one.low for one in having) else np.concatenate([one.high for one in having])
        if len(having) < len(parts):
            notes.append(tr("{channel} is not in every file.", channel=name))
            has = np.repeat([name in own for own in owns], [len(part.clock) for part in parts])
            interval = max(part.interval for part, own in zip(parts, owns, strict=True) if name in own)
            low, high = (_at_all_times(values, has, seconds, interval) for values in (low, high))
        yield replace(channel, low=low, high=high, in_furnace=any(one.in_furnace for one in having))


def _at_all_times(values: Floats, has: np.ndarray, seconds: Floats, interval: float) -> Floats:
    """Where two recorders ran side by side, a reading stands until its next is due."""
    order = np.argsort(seconds[has], kind="stable")
    own = seconds[has][order]
    last = np.maximum(np.searchsorted(own, seconds, "right") - 1, 0)
    filled = np.where(np.abs(seconds - own[last]) <= 1.5 * interval, values[order][last], np.nan)
    filled[has] = values
    return filled
