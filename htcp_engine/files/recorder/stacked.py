"""A database's export has a row for each sensor at each time. This puts the sensors side by side."""

import csv
import io

from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.recorder.cells import kind_of, plain
from htcp_engine.files.recorder.headings import headings_of, is_unit
from htcp_engine.files.recorder.table import Table, table_of

_MOST_SENSORS = 200


def side_by_side(table: Table) -> Table:
    """The same table, unless its times repeat, it has one column of figures, and another tells the rows apart."""
    times = [column for column, kind in enumerate(table.shape) if kind in ("date", "clock")]
    rows = [[*row, *[""] * table.width] for row in table.sample]
    if not times or len({tuple(row[c] for c in times) for row in rows}) > len(rows) * 2 / 3:
        return table
    others = [column for column in range(table.width) if column not in times and table.cells(column)]
    figures = [column for column in others if any(kind_of(cell) == "number" for cell in table.cells(column))]
    words = [column for column in others if column not in figures]
    unit = next((column for column in words if all(map(is_unit, table.cells(column)))), None)
    apart = (c for c in words if c != unit and len({tuple(row[n] for n in (*times, c)) for row in rows}) == len(rows))
    if len(figures) != 1 or (name := next(apart, None)) is None:
        return table
    readings, units = _by_time(table, times, name, figures[0], unit)
    if len(units) > _MOST_SENSORS:
        return table
    common = headings_of(table)[figures[0]].unit
    names = (f"{sensor} ({own or common})" if own or common else sensor for sensor, own in units.items())
    lines = [["Time"] * len(times) + list(names)]
    lines += ([*at, *(read.get(sensor, "") for sensor in units)] for at, read in readings.items())
    return table_of(table.sheet, "\n".join(map("\t".join, lines))) or table


def _by_time(
    table: Table, times: list[int], name: int, value: int, unit: int | None
) -> tuple[dict[tuple[str, ...], dict[str, str]], dict[str, str]]:
    """The readings by time and sensor, and each sensor's unit."""
    readings: dict[tuple[str, ...], dict[str, str]] = {}
    units: dict[str, str] = {}
    lines = (line[: csv.field_size_limit()] for line in io.StringIO(table.body))
    for cells in csv.reader(lines, delimiter=table.delimiter, skipinitialspace=True):
        heed_stop()
        row = [*map(plain, cells), *[""] * table.width]
        if row[name] and kind_of(row[times[0]]) in ("date", "clock"):
            readings.setdefault(tuple(row[column] for column in times), {})[row[name]] = row[value]
            units.setdefault(row[name], "" if unit is None else row[unit])
    return readings, units
