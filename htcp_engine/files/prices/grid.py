"""Turns a grid of days by hours, either way round, into a table with a row for each price."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from htcp_engine.files.orders.sheet import CORNER_ROWS, Raw, Sheet, shown
from htcp_engine.files.prices.stamps import number_in, stamps_in

_FEWEST_TIMES, _MOST_TIMES = 12, 120
_REPEATED = 4  # the quarters of autumn's extra hour


class Unfolded(NamedTuple):
    sheet: Sheet
    origins: list[int]  # for each of its rows, the row of the grid


def unfolded(sheet: Sheet) -> Unfolded | None:
    """None if it is no grid. Means and totals at its edges are passed over."""
    for top in range(min(len(sheet.rows), CORNER_ROWS)):
        for side, cells in _grids_at(sheet, top):
            origins = [*range(top + 1), top, *(row for row, _ in cells)]
            headings: list[Raw] = ["Day", "Hour", "Price"]
            corner: list[Raw] = [" ".join(map(shown, sheet.rows[top][: side + 1]))]  # it may name the unit
            return Unfolded(
                Sheet(sheet.name, [*sheet.rows[:top], corner, headings, *(one for _, one in cells)]), origins
            )
    return None


def _grids_at(sheet: Sheet, top: int) -> Iterator[tuple[int, list[tuple[int, list[Raw]]]]]:
    """With this row as its headings: the column that names its rows, and its cells in order of time."""
    heads, below = sheet.rows[top], range(top + 1, len(sheet.rows))
    times, days = _times(heads), _days(heads)
    for side in range((times or days or [0])[0]):
        names = [sheet.cell(row, side) for row in (below if times else below[:_MOST_TIMES])]
        if times and not days and (rows := _days(names)):
            grid = [[(below[row], names[row], heads[at], at) for at in times] for row in rows]
        elif not times and (rows := _times(names)) and not _has_own_headings(sheet, below[: rows[0] + 1], days[0]):
            grid = [[(below[row], heads[at], names[row], at) for row in rows] for at in days]
        else:
            continue
        for day in grid:  # only one day of a year has a 25th hour
            while day and sheet.cell(day[-1][0], day[-1][3]) is None:
                day.pop()
        yield side, [(row, [on, time, sheet.cell(row, at)]) for day in grid for row, on, time, at in day]


def _days(cells: Sequence[Raw]) -> list[int]:
    found = map(stamps_in, cells)
    return [at for at, one in enumerate(found) if len(one) == 1 and one[0].days and not one[0].clock]


def _times(cells: Sequence[Raw]) -> list[int]:
    """Times of day, or the numbers of a day's hours or quarter-hours, each once and in order."""
    clocks = {at: found[0] for at, cell in enumerate(cells) if (found := stamps_in(cell)) and not found[0].days}
    if len(clocks) >= _FEWEST_TIMES:
        return list(clocks) if len(clocks) <= len({one.clock for one in clocks.values()}) + _REPEATED else []
    numbers = {at: number for at, cell in enumerate(cells) if (number := number_in(cell)) is not None}
    counted = list(numbers.values())
    in_order = len(counted) >= _FEWEST_TIMES and list(dict.fromkeys(counted)) == [*range(counted[0], counted[-1] + 1)]
    return list(numbers) if in_order and counted[0] <= 1 and counted == sorted(counted) else []


def _has_own_headings(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    """Whether words or further dates stand below a day, which then is only a table's title or its first row."""
    cells = [sheet.cell(row, column) for row in rows]
    return any(map(stamps_in, cells)) or any(shown(cell)[:1].isalpha() for cell in cells[:-1])
