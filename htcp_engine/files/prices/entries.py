"""Reads the rows of one bidding zone: each one's times as written, and its price."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from math import isfinite

from htcp_engine.errors import InputError
from htcp_engine.files.orders.numbers import marks_that_fit, read_amount
from htcp_engine.files.orders.sheet import Formatted, Raw, shown
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.prices.layout import Layout, is_missing, is_number, without_sign
from htcp_engine.files.prices.numbering import timed_by_number
from htcp_engine.files.prices.periods import Entry
from htcp_engine.files.prices.stamps import Stamp, number_in, offset_named, stamps_in
from htcp_engine.text.translation import tr

_NO_TIME = timedelta()


def read_entries(layout: Layout, rows: Sequence[int], column: int) -> tuple[list[Entry], bool]:
    """Also whether the one time of each is its end."""
    sheet, timed = layout.sheet, list(_timed(layout, set(rows), column))
    mark = _decimal_mark([sheet.cell(row, column) for row in rows])
    entries = [
        Entry(layout.number(row), begin, end, _price(sheet.cell(row, column), mark, layout.number(row)))
        for row, begin, end in timed
    ]
    if entries and layout.hour is not None and not any(entry.begin.clock for entry in entries):
        numbers = [_hour(sheet.cell(row, layout.hour), layout.number(row)) for row, _, _ in timed]
        return list(timed_by_number(entries, numbers)), False
    entries = _without_false_offsets(_with_late_midnights(entries))
    by_beginnings = _from_their_ends(entries)
    return by_beginnings, layout.only_ends and by_beginnings is entries


def _with_late_midnights(entries: list[Entry]) -> list[Entry]:
    """Where days begin at 00:15 or 01:00, 00:00 after 23:00 of the same date is 24:00."""
    if not entries or not _NO_TIME < (entries[0].begin.clock or _NO_TIME) <= timedelta(hours=1):
        return entries
    return entries[:1] + [
        one._replace(begin=one.begin._replace(clock=timedelta(days=1)))
        if one.begin.days == before.begin.days
        and one.begin.clock == _NO_TIME
        and (before.begin.clock or _NO_TIME) >= timedelta(hours=23)
        else one
        for before, one in pairwise(entries)
    ]


def _without_false_offsets(entries: list[Entry]) -> list[Entry]:
    """In 2027-01-04 05:00-06:00, what looks like an offset from UTC is the end, if it always follows the time."""
    ahead = [-one.begin.offset - (one.begin.clock or _NO_TIME) for one in entries if one.begin.offset]
    if len(ahead) > 1 and all(_NO_TIME < by <= timedelta(hours=1) for by in ahead):
        return [one._replace(begin=one.begin._replace(offset=None)) for one in entries]
    return entries


def _from_their_ends(entries: list[Entry]) -> list[Entry]:
    """Days that run from 00:15 to 24:00 give each price by its end."""
    clocks = {one.begin.clock or _NO_TIME for one in entries}
    if timedelta(days=1) not in clocks or not (step := min(clocks)) or any(one.end for one in entries):
        return entries
    return [one._replace(begin=one.begin._replace(clock=(one.begin.clock or step) - step)) for one in entries]


def _timed(layout: Layout, rows: set[int], column: int) -> Iterator[tuple[int, Stamp, Stamp | None]]:
    """A day that stands alone, above the headings or between the rows, holds for the times of day below it."""
    sheet = layout.sheet
    days: dict[str, date] = {}
    for row, cells in enumerate(sheet.rows):
        heed_stop()
        filled = [cell for cell in cells if cell is not None]
        if len(filled) == 1 and len(alone := stamps_in(filled[0])) == 1 and alone[0].days and not alone[0].clock:
            days = alone[0].days
            continue
        if row not in rows:
            continue
        written = [sheet.cell(row, at) for at in layout.begin]
        has_end = any(stamps_in(sheet.cell(row, at)) for at in layout.end) and any(written)
        if not has_end and not any(letter.isdigit() for cell in written for letter in shown(cell)):
            if any(written) or not is_number(sheet.cell(row, column)):
                continue  # a heading again, or a total
            raise InputError(tr("row {row} has a price and no time.", row=str(layout.number(row))))
        if len(filled) == 1 and not stamps_in(filled[0]):
            continue  # a footnote
        begin, end = _joined(written, layout.number(row))
        if layout.end and any(ends := [sheet.cell(row, at) for at in layout.end]):
            end = _joined(ends, layout.number(row))[0]
        days = begin.days or days
        if not days:
            raise InputError(tr("row {row} has a time of day and no date.", row=str(layout.number(row))))
        yield row, begin._replace(days=days), end


def _joined(cells: list[Raw], row: int) -> tuple[Stamp, Stamp | None]:
    """What several cells say together, and the end if one of them holds a period."""
    whole, end = Stamp({}), None
    for cell in cells:
        if (offset := offset_named(shown(cell))) is not None:
            whole = whole._replace(offset=offset)
        elif found := stamps_in(cell):
            part, end = found[0], found[1] if len(found) > 1 else end
            offset = whole.offset if part.offset is None else part.offset
            whole = Stamp(whole.days or part.days, whole.clock or part.clock, offset)
        elif cell is not None:
            raise InputError(tr('in row {row}, "{text}" is no date or time.', row=str(row), text=shown(cell)[:60]))
    return whole, end


def _hour(raw: Raw, row: int) -> int:
    if (number := number_in(raw)) is not None:
        return number
    raise InputError(tr('in row {row}, "{text}" is no hour of a day.', row=str(row), text=shown(raw)[:60]))


def _decimal_mark(cells: list[Raw]) -> str:
    texts = [without_sign(cell) for cell in dict.fromkeys(cells) if isinstance(cell, str)]
    votes = Counter(marks[0] for marks in map(marks_that_fit, texts) if len(marks) == 1)
    # Where every price is like 12,345, those are decimals: prices are not all whole thousands.
    return votes.most_common(1)[0][0] if votes else "," if any("," in text for text in texts) else "."


def _price(raw: Raw, mark: str, row: int) -> float | None:
    if is_missing(raw):
        return None
    value = raw.value if isinstance(raw, Formatted) else raw
    if isinstance(raw, str) and (amount := read_amount(without_sign(raw), mark)) and not amount.limits:
        value = amount.value
    if isinstance(value, float | int) and not isinstance(value, bool) and isfinite(value):
        return value
    raise InputError(tr('in row {row}, the price "{text}" is not a number.', row=str(row), text=shown(raw)[:60]))
