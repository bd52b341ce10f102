"""Finds the table in a sheet, and which of its columns hold times, prices and bidding zones."""

import csv
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from htcp_engine.files.orders.numbers import MARKS, read_amount
from htcp_engine.files.orders.sheet import Formatted, Raw, Sheet, shown
from htcp_engine.files.prices.figures import with_dates
from htcp_engine.files.prices.grid import unfolded
from htcp_engine.files.prices.stamps import number_in, offset_named, stamps_in

_SIGNS = {"€": "EUR", "euro": "EUR", "£": "GBP", "元": "CNY", "rmb": "CNY", "zł": "PLN", "kč": "CZK"}
_CODES = "eur|gbp|usd|chf|dkk|nok|sek|pln|czk|huf|ron|bgn|try|uah|rsd|cny|jpy|inr|aud|cad|nzd|brl|zar"
_CURRENCY = re.compile(rf"(?:(?<![a-z])|(?<=price))(?:euro|rmb|{_CODES})(?![a-z])|[€£元]|zł|kč", re.IGNORECASE)
_CENTS = re.compile(
    r"(?<![a-z])(?:ct|cts|c|(?:euro?)?cents?|ctr|p|pence|rp|rappen|øre|öre|ore|snt)(?![a-z])|[¢分]", re.I
)
_MWH = re.compile(r"mwh|兆瓦时", re.IGNORECASE)
_KWH = re.compile(r"kwh|千瓦时|/度", re.IGNORECASE)
_PRICE = re.compile(r"price|preis|prix|prijs|pris|prezzo|precio|cena|tarif|\brate\b|spot|价|\$|/ ?[mk]wh", re.I)
_QUANTITY = re.compile(r"[\[(] ?[mkg]wh? ?[\])]|[_ ][mkg]wh?$", re.IGNORECASE)
_END = re.compile(
    r"(?<![a-z])(?:to|bis|end|ende|ending|until|till)(?![a-z])|^end|(?-i:[a-z](?:End|To)\b)|结束", re.IGNORECASE
)
_HOUR = re.compile(
    r"(?:(?:delivery|settlement|trading|quarter)[ _-]?|liefer|viertel)?"
    r"(?:hour|hr|he|stunde|heure|ora|hora|小时|period[eo]?|interval+|quarter|position|slot|mtu|时段)\b",
    re.IGNORECASE,
)
_ZONE = re.compile(r"area|(?<!time)(?<!time[ _])(?<!zeit)zone|region|country|gebiet|^land$|mapcode|sequence|区", re.I)
_MISSING = frozenset(("", "-", "–", "—", "--", "n/e", "n/a", "na", "nan", "null", "none", "#n/a", "k.a."))
_SAMPLE = 300
_HEADING_ROWS = 4


@dataclass(frozen=True)
class Layout:
    sheet: Sheet
    first: int  # the first row below the headings
    headings: list[str]
    above: str  # all the text above them
    begin: list[int]  # the columns that together say when a price begins: a day, a time of day, an offset's name
    end: list[int]
    hour: int | None  # a column that numbers the hours of a day
    prices: list[int]
    zones: list[int]  # columns that say which zone a row is for
    only_ends: bool = False  # the times in `begin` are those at which the prices end
    origins: Sequence[int] = ()  # the rows of the grid that `sheet` was made from

    def number(self, row: int) -> int:
        """As the user's spreadsheet has it."""
        return (self.origins[row] if self.origins else row) + 1


def is_missing(raw: Raw) -> bool:
    return shown(raw).casefold() in _MISSING


def unit_in(text: str) -> str:
    """One of UNITS, or nothing."""
    if bool(_MWH.search(text)) == bool(_KWH.search(text)):
        return ""
    return "MWh" if _MWH.search(text) else "ct/kWh" if _CENTS.search(text) else "kWh"


def currency_in(text: str) -> str:
    found = _CURRENCY.search(text)
    return _SIGNS.get(found[0].lower(), found[0].upper()) if found else ""


def without_sign(text: str) -> str:
    """€ 82.23 as a number with its unit behind it."""
    return re.sub(r"^(-?) ?([€£$]) ?(.*)", r"\1\3 \2", text)


def find_layout(sheet: Sheet) -> Layout | None:
    sheet = with_dates(sheet)
    if (grid := unfolded(sheet)) and (layout := _of_a_table(grid.sheet)):
        return replace(layout, origins=grid.origins)
    return _of_a_table(sheet) or _of_whole_lines(sheet)


def _of_whole_lines(sheet: Sheet) -> Layout | None:
    """An Excel that expects semicolons puts each line of a file with commas into one cell, and saves it so."""
    if any(len(row) > 1 for row in sheet.rows):
        return None
    lines = [" ".join(shown(sheet.cell(row, 0)).splitlines()) for row in range(len(sheet.rows))]
    mark = ";" if 2 * sum(";" in line for line in lines) > len(lines) else ","
    rows = (next(csv.reader([line], delimiter=mark), []) for line in lines)
    return _of_a_table(with_dates(Sheet(sheet.name, [[cell.strip() or None for cell in row] for row in rows])))


def _of_a_table(sheet: Sheet) -> Layout | None:
    rows = sheet.rows
    if (priced := _first_priced(rows)) is None:
        return None
    top = next((index for index in range(priced - 1, -1, -1) if _is_heading(rows[index])), -1)
    if top < 0 < priced and len(rows[0]) > 1 and rows[0][0] is None and not any(map(stamps_in, rows[0])):
        top = 0  # pandas heads a series with nothing, and 0
    sample = [row for row in rows[priced : priced + _SAMPLE] if row]
    width = max(len(row) for row in (*sample, rows[max(top, 0)]))
    headings = _headings(sheet, top, width)
    columns = [[row[at] for row in sample if at < len(row) and not is_missing(row[at])] for at in range(width)]
    begin, end = _time_columns(headings, columns)
    if only_ends := _has_clocks(end, columns) and not _has_clocks(begin, columns):
        begin, end = [*begin, *end], []
    rest = [at for at in range(width) if at not in (*begin, *end) and not _mostly(stamps_in, columns[at])]
    hour = next((at for at in rest if _HOUR.match(headings[at]) and _mostly(_is_hour, columns[at])), None)
    numeric = [at for at in rest if at != hour and (not columns[at] or _mostly(is_number, columns[at]))]
    prices = _price_columns(headings, numeric, columns)
    zones = [at for at in rest if at not in prices and columns[at] and _ZONE.search(headings[at])]
    above = " ".join(shown(cell) for row in rows[: max(top, 0)] for cell in row)
    if not (begin and prices):
        return None
    return Layout(sheet, top + 1, headings, above, begin, end, hour, prices, zones, only_ends)


def _has_clocks(some: list[int], columns: list[list[Raw]]) -> bool:
    return any(one.clock for at in some for cell in columns[at] for one in stamps_in(cell))


def _is_hour(raw: Raw) -> bool:
    return number_in(raw) is not None


def is_number(raw: Raw) -> bool:
    if isinstance(raw, str):
        return any(read_amount(without_sign(raw), mark) for mark in MARKS)
    return isinstance(raw, float | int | Formatted) and not isinstance(raw, bool)


def _mostly(test: Callable[[Raw], object], cells: Sequence[Raw]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) >= len(cells) > 0


def _first_priced(rows: list[list[Raw]]) -> int | None:
    """The first row with a time and a number."""
    for index, row in enumerate(rows):
        if any(map(stamps_in, row)) and any(is_number(cell) and not stamps_in(cell) for cell in row):
            return index
    return None


def _is_heading(row: list[Raw]) -> bool:
    filled = [cell for cell in row if cell is not None]
    return len(row) > 1 and not any(stamps_in(cell) or is_number(cell) for cell in filled)


def _headings(sheet: Sheet, top: int, width: int) -> list[str]:
    """They may take several rows, such as zone, auction and unit. Only the first has a word for the times."""
    rows = [sheet.rows[top]] if top >= 0 else []
    while top > 0 and rows[0][0] is None and len(rows) < _HEADING_ROWS and _is_heading(sheet.rows[top - 1]):
        top -= 1
        rows.insert(0, sheet.rows[top])
    words = [[shown(row[at]) for row in rows if at < len(row)] for at in range(width)]
    for left, own in pairwise(words[1:]):
        if len(rows) > 1 and any(own[1:]) and left and not own[0]:
            own[0] = left[0]  # a merged cell
    return [" ".join(" ".join(parts).split()) for parts in words]


def _time_columns(headings: list[str], columns: list[list[Raw]]) -> tuple[list[int], list[int]]:
    """Further columns of times, such as the same in local time, or when the price was published, are not read."""
    sides: tuple[list[int], list[int]] = [], []
    has: tuple[set[str], set[str]] = set(), set()
    for at, cells in enumerate(columns):
        if not _mostly(stamps_in, cells):
            if cells and all(offset_named(shown(cell)) is not None for cell in cells):
                sides[at - 1 in sides[1]].append(at)
            continue
        stamps = [found[0] for found in map(stamps_in, cells) if found]
        # A spreadsheet's date is a midnight, so only other times show a column to have times of day.
        parts = {"day" for one in stamps if one.days} | {"clock" for one in stamps if one.clock or not one.days}
        ends = bool(_END.search(headings[at])) and all(len(stamps_in(cell)) < 2 for cell in cells)
        side = ends or (not headings[at] and parts <= has[0])
        if not parts <= has[side]:
            sides[side].append(at)
            has[side].update(parts)
    return sides


def _price_columns(headings: list[str], numeric: list[int], columns: list[list[Raw]]) -> list[int]:
    priced = [at for at in numeric if _PRICE.search(headings[at]) or currency_in(headings[at])]
    priced = [at for at in priced if "intraday" not in headings[at].lower()] or priced
    with_unit = [at for at in priced if unit_in(headings[at])]
    others = [at for at in numeric if columns[at] and not _QUANTITY.search(headings[at])]
    return with_unit or [at for at in priced if columns[at]] or others
