"""Reads one file of a recorder."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from htcp_engine.errors import InputError
from htcp_engine.files.recorder.channels import channels_of, temperature_columns
from htcp_engine.files.recorder.headings import headings_of
from htcp_engine.files.recorder.stacked import side_by_side
from htcp_engine.files.recorder.table import MOST_ROWS, Table, read_columns, tables_in
from htcp_engine.files.recorder.times import DAY_S, Times, read_times, time_columns
from htcp_engine.model.recorder_log import Channel, Flags
from htcp_engine.text.translation import tr, trn

_YEARS_S = (-60 * 365 * DAY_S, 500 * 365 * DAY_S)


@dataclass(frozen=True)
class Export:
    """Its readings, in the order of the file."""

    path: Path
    rows: NDArray[np.intp]  # as a spreadsheet numbers them
    times: Times
    channels: list[Channel]
    notes: list[str]


def read_export(path: Path, content: bytes, today: date, assumed: str) -> Export:
    """Of a workbook's sheets, the first that has times and temperatures. `assumed` is C or F."""
    tables, refusals = tables_in(path, content), []
    for table in tables:
        try:
            export = _read(path, table, today, assumed)
        except InputError as error:
            refusals.append(error)
            continue
        if len(tables) > 1:
            export.notes.append(tr('{file}: only the sheet "{sheet}" is read.', file=path.name, sheet=table.sheet))
        return export
    raise refusals[0]


def too_long() -> InputError:
    return InputError(tr("The limit for a chart is {most:,} rows of readings. Export a shorter time.", most=MOST_ROWS))


def _read(path: Path, table: Table, today: date, assumed: str) -> Export:
    if table.body.count("\n") > MOST_ROWS:
        raise InputError(f"{path}: {too_long()}")
    table = side_by_side(table)
    headings = headings_of(table)
    where = time_columns(path, table, headings, today)
    temperatures, unitless = temperature_columns(table, headings, {*where.texts, *where.numbers})
    columns = read_columns(path, table, where.texts, {*where.numbers, *temperatures})
    channels, unsure = channels_of(temperatures, columns, assumed)
    if not any(channel.measured for channel in channels):
        raise InputError(tr("{file} has no column of temperatures.", file=path))
    times = read_times(where, columns, today)
    timed = np.all([(one > _YEARS_S[0]) & (one < _YEARS_S[1]) for one in times.by_order.values()], axis=0)
    if times.offsets is not None:
        timed &= ~np.isnan(times.offsets)
    filled = np.any([columns.filled[column] for column in temperatures], axis=0)
    true = np.any([~channel.unread for channel in channels], axis=0)
    if not (kept := timed & filled & ~_events(times, true)).any():
        raise InputError(tr("{file} has no rows of readings, each with a time and a temperature.", file=path))
    first_row, notes = len(table.above) + 1, []
    if len(lost := np.flatnonzero(true & ~timed)):
        notes.append(
            trn(
                "{file}, row {row}: the time can't be read, so the row is left out.",
                "{file}, row {row}: the time can't be read. {count:,} such rows are left out.",
                len(lost),
                file=path.name,
                row=int(lost[0]) + first_row,
            )
        )
    if empty := [one.name for column, one in temperatures.items() if not columns.filled[column].any()]:
        notes.append(tr("Left out, as they are empty: {names:some}.", names=empty))
    if unitless:
        notes.append(tr("Left out, as their headings name no unit: {names:some}.", names=unitless))
    if unsure:
        said = tr("No unit is given for {names:some}, so {unit} is assumed.", names=unsure, unit=f"°{assumed}")
        notes.append(said)
    by_order = {order: seconds[kept] for order, seconds in times.by_order.items()}
    times = Times(by_order, times.timing, None if times.offsets is None else times.offsets[kept])
    return Export(path, np.flatnonzero(kept) + first_row, times, [one.part(kept) for one in channels], notes)


def _events(times: Times, true: Flags) -> Flags:
    """Rows with no reading between two readings that follow each other as usual: a message, and no open sensor."""
    seconds, events = next(iter(times.by_order.values())), np.zeros(len(true), bool)
    read = np.flatnonzero(true & ~np.isnan(seconds))
    if len(read) > 2:
        steps = np.abs(np.diff(seconds[read]))
        between = (np.diff(read) > 1) & (steps < 1.5 * np.median(steps))
        for first, last in zip(read[:-1][between], read[1:][between], strict=True):
            events[first + 1 : last] = ~true[first + 1 : last]
    return events
