"""Tells alarms and messages from readings: between them, and in a list below them."""

import re
from collections.abc import Collection

import numpy as np

from htcp_engine.files.orders.formats.delimited import split_records
from htcp_engine.files.recorder.cells import NO_READING, kind_of, plain
from htcp_engine.files.recorder.table import Table
from htcp_engine.model.recorder_log import Flags, Floats

_TITLE = re.compile(
    r"alarm|event|message|audit|meldung|ereignis|störung|报警|事件|警報|アラーム|メッセージ", re.IGNORECASE
)
_WORD = re.compile(r"[^\W\d_]")
_RUN = 5  # so many readings at the usual interval are no list
_MOST_LOOKED_AT = 50  # breaks, and rows below each


def events_between(seconds: Floats, true: Flags) -> Flags:
    """Rows with no reading between two readings that follow each other as usual: a message, and no open sensor."""
    events = np.zeros(len(true), bool)
    read = np.flatnonzero(true & ~np.isnan(seconds))
    if len(read) > 2:
        steps = np.abs(np.diff(seconds[read]))
        between = (np.diff(read) > 1) & (steps < 1.5 * np.median(steps))
        for first, last in zip(read[:-1][between], read[1:][between], strict=True):
            events[first + 1 : last] = ~true[first + 1 : last]
    return events


def list_below(table: Table, seconds: Floats, true: Flags, temperatures: Collection[int]) -> int | None:
    """The row of the body at which one begins. It has a title, or words where the readings have figures."""
    steps = np.diff(seconds)
    if not len(moving := steps[true[1:] & (np.abs(steps) > 0)]):
        return None
    usual = np.median(moving)
    as_usual = np.abs(steps - usual) <= abs(usual) / 2
    runs = np.flatnonzero(np.convolve(as_usual & true[1:], np.ones(_RUN), "full")[: len(steps)] == _RUN)
    breaks = np.flatnonzero(~np.isnan(seconds[:-1]) & ~(steps * usual >= 0)) + 1
    breaks = breaks[breaks > (runs[-1] + 1 if len(runs) else 0)][:_MOST_LOOKED_AT]
    lines = table.body.split("\n") if len(breaks) else []
    for row in map(int, breaks):
        timed = row + np.flatnonzero(~np.isnan(seconds[row:]))[:_MOST_LOOKED_AT]
        heads = [_cells(table, line) for line in lines[row : timed[0] if len(timed) else row + _MOST_LOOKED_AT]]
        titled = any(_TITLE.search(" ".join(cells)) for cells in heads if cells not in table.above)
        if not len(timed):
            return row if titled else None
        goes_back = (seconds[timed[0]] - seconds[row - 1]) * usual < 0
        onward = np.diff(seconds[[row - 1, *timed]])
        if not goes_back and (np.abs(onward - usual) <= abs(usual) / 2).mean() >= 0.5:
            continue  # the readings go on, though their sensors may be open
        worded = [_has_words(_cells(table, lines[at]), temperatures) for at in timed]
        if (titled and goes_back) or (worded[0] and 2 * sum(worded) > len(worded)):
            return row + next((at for at, cells in enumerate(heads) if any(cells)), len(heads))
    return None


def _cells(table: Table, line: str) -> list[str]:
    return [plain(cell) for cell in next(iter(split_records(line, table.delimiter)), [])]


def _has_words(cells: list[str], temperatures: Collection[int]) -> bool:
    """Or fewer cells than a row of readings has. A lone BURNOUT stands for a reading."""
    return len(cells) <= max(temperatures) or any(
        kind_of(cell) == "text" and _WORD.search(cell) and (" " in cell or not NO_READING.search(cell))
        for cell in (cells[column] for column in temperatures)
    )
