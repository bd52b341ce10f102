"""Reads one file of a recorder."""

from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from htcp_engine.errors import InputError
from htcp_engine.files.recorder.channels import channels_of, other_columns, temperature_columns
from htcp_engine.files.recorder.events import events_between, list_below
from htcp_engine.files.recorder.headings import headings_of
from htcp_engine.files.recorder.sensors import of_the_furnace
from htcp_engine.files.recorder.stacked import side_by_side
from htcp_engine.files.recorder.table import MOST_ROWS, SAMPLE_LINES, Table, read_columns, tables_in
from htcp_engine.files.recorder.times import DAY_S, Times, read_times, time_columns
from htcp_engine.model.recorder_log import Channel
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
    channels, unsure, signals = channels_of(temperatures, columns, assumed)
    if not any(channel.measured for channel in channels):
        raise InputError(tr("{file} has no column of temperatures.", file=path))
    times = read_times(where, columns, today)
    timed = np.all([(one > _YEARS_S[0]) & (one < _YEARS_S[1]) for one in times.by_order.values()], axis=0)
    if times.offsets is not None:
        timed &= ~np.isnan(times.offsets)
    filled = np.any([columns.filled[column] for column in temperatures], axis=0)
    true = np.any([~channel.unread for channel in channels], axis=0)
    first_row, notes = len(table.above) + 1, []
    seconds = np.where(timed, next(iter(times.by_order.values())), np.nan)
    if (end := list_below(table, seconds, true, [one for one in temperatures if table.cells(one)] or [0])) is not None:
        notes.append(
            tr(
                "{file}: the list of alarms or messages from row {row} on is left out.",
                file=path.name,
                row=end + first_row,
            )
        )
        if end < SAMPLE_LINES:  # it had a say in what the columns are
            body = "\n".join(table.body.split("\n")[:end])
            export = _read(path, replace(table, body=body, sample=table.sample[: timed[:end].sum()]), today, assumed)
            return replace(export, notes=[*export.notes, *notes])
        timed[end:] = true[end:] = False
    events = timed & (~filled | events_between(seconds, true))
    if not (kept := timed & ~events).any():
        raise InputError(tr("{file} has no rows of readings, each with a time and a temperature.", file=path))
    if events.any():
        notes.append(
            trn(
                "{file}, row {row}: it has a time and no reading, and is left out.",
                "{file}, row {row}: it has a time and no reading. {count:,} such rows are left out.",
                int(events.sum()),
                file=path.name,
                row=int(events.argmax()) + first_row,
            )
        )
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
    others = other_columns(table, headings, {*where.texts, *where.numbers, *temperatures})
    if others := [name for name in (*others, *signals) if name not in unitless]:
        notes.append(tr("Left out, as they are no temperatures: {names:list}.", names=others))
    if unsure:
        said = tr("No unit is given for {names:some}, so {unit} is assumed.", names=unsure, unit=f"°{assumed}")
        notes.append(said)
    by_order = {order: seconds[kept] for order, seconds in times.by_order.items()}
    times = Times(by_order, times.timing, None if times.offsets is None else times.offsets[kept])
    return Export(
        path, np.flatnonzero(kept) + first_row, times, of_the_furnace([one.part(kept) for one in channels]), notes
    )
