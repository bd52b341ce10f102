"""Tables to a formatted workbook: real numbers and dates, text that stays text, frozen headers and print set-up."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any
from unicodedata import east_asian_width
from zipfile import ZIP_DEFLATED, ZipFile

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.datavalidation import DataValidation

from htcp_engine.errors import InputError
from htcp_engine.files.disk import cause_of, write_atomically
from htcp_engine.files.orders.stopping import counted, heed_stop
from htcp_engine.model.clock import clock_name, is_repeated
from htcp_engine.model.settings import Shop
from htcp_engine.text.translation import tr
from htcp_engine.text.units import Measure, Units

FORMULA_SIGNS = ("=", "+", "-", "@")
TEXT, DAY, MOMENT = "@", "yyyy-mm-dd", "yyyy-mm-dd hh:mm"
LAST_ROW = 1_048_576

_MOST_CHARACTERS = 32_767  # in one of Excel's cells
_LONGEST_NAME = 31  # of a sheet
_WIDEST = 60  # characters; longer text wraps
_SAMPLE = 2000  # rows that decide a column's width and decimals
_PAGE_WIDTH = 260  # characters that can still be read on one landscape page
_LINE_HEIGHT, _TALLEST = 15, 409  # points
_END_OF_ROWS = b"</sheetData>"
_PAPER_CODES = {"Letter": 1, "A4": 9}
# What XML can't hold or would change is written _xHHHH_, and so is an underscore that would be taken for that.
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Share(float):
    """A fraction that is shown as a percentage."""


Entry = str | float | date | None
Cells = list[tuple[str, Entry]]  # a row, each entry with its heading


@dataclass(frozen=True)
class Field:
    heading: str
    grouped: bool = False  # with thousands marks
    decimals: int = 2  # at most
    typed_as: str = ""  # the format of the column's empty cells, for what is typed there later
    width: int = 0  # at least
    rule: DataValidation | None = None


@dataclass(frozen=True)
class ExportSheet:
    name: str
    fields: Sequence[Field]
    rows: Sequence[Sequence[Entry]]
    filtered: bool = True


def sheet_of(name: str, rows: Sequence[Cells]) -> ExportSheet:
    """A column that is empty throughout is left out."""
    used = [at for at in range(len(rows[0])) if any(row[at][1] not in (None, "") for row in rows)]
    return ExportSheet(name, [Field(rows[0][at][0]) for at in used], [[row[at][1] for at in used] for row in rows])


def figure(heading: str, measure: Measure, value: float | None, units: Units) -> tuple[str, Entry]:
    return f"{heading} ({units.symbol(measure)})", None if value is None else float(units.shown(measure, value))


def write_xlsx(path: Path, sheets: Sequence[ExportSheet], shop: Shop) -> None:
    for sheet in sheets:
        _check_size(path, sheet)
    book = Workbook(write_only=True)
    book.properties.creator = "HTCP"
    content, rows = BytesIO(), []
    done, total = 0, sum(len(sheet.rows) for sheet in sheets)
    try:
        try:
            for sheet in sheets:
                page = book.create_sheet(legal_name(sheet.name))
                rows.append(_fill(page, sheet, counted(sheet.rows, total, done), shop))
                done += len(sheet.rows)
        finally:
            book.save(content)  # also after a stop: only this removes openpyxl's temporary files
    except OSError as error:  # openpyxl builds each sheet in the folder for temporary files
        raise InputError(
            tr(
                "{path} can't be written: the temporary folder failed ({cause}).",
                path=path,
                cause=cause_of(error, path),
            )
        ) from None
    whole = _with_rows(content, rows)
    heed_stop()
    write_atomically(path, whole)


def legal_name(name: str) -> str:
    """As Excel allows it for a sheet, whatever a translation says."""
    return re.sub(r"[][:*?/\\]", "-", name)[:_LONGEST_NAME].strip("' ") or "-"


def _check_size(path: Path, sheet: ExportSheet) -> None:
    if len(sheet.rows) >= LAST_ROW:
        raise InputError(
            tr("{path} can't be written: {sheet} has more rows than Excel can hold.", path=path, sheet=sheet.name)
        )
    for number, row in enumerate(sheet.rows, 2):
        heed_stop()
        for field, entry in zip(sheet.fields, row, strict=True):
            if isinstance(entry, str) and len(entry) * 7 > _MOST_CHARACTERS and len(_escaped(entry)) > _MOST_CHARACTERS:
                raise InputError(
                    tr(
                        "{path} can't be written: {column} in row {number} of {sheet} is longer than the {most:,} "
                        "characters that a cell of Excel can hold.",
                        path=path,
                        column=field.heading,
                        number=number,
                        sheet=sheet.name,
                        most=_MOST_CHARACTERS,
                    )
                )


def _fill(page: Any, sheet: ExportSheet, rows: Iterable[Sequence[Entry]], shop: Shop) -> bytes:
    """Sets the page up and heads it. Gives its rows as XML."""
    columns = [
        _Column(page, field, [row[index] for row in sheet.rows[:_SAMPLE]]) for index, field in enumerate(sheet.fields)
    ]
    for index, column in enumerate(columns, 1):
        column.set_up(get_column_letter(index))
    page.freeze_panes = "B2"
    page.row_dimensions[1].height = 32
    if sheet.filtered:
        page.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(sheet.rows) + 1}"
    _set_up_printing(page, shop, sum(column.width for column in columns))
    page.append([column.heading() for column in columns])
    written = []
    for number, row in enumerate(rows, 2):
        # LibreOffice does not always make a row as tall as its wrapped text.
        lines = [column.lines(entry) for column, entry in zip(columns, row, strict=True) if _wraps(entry)]
        height = f' ht="{min(_TALLEST, _LINE_HEIGHT * max(lines))}" customHeight="1"' if lines else ""
        cells = "".join([column.cell(entry, number) for column, entry in zip(columns, row, strict=True)])
        written.append(f'<row r="{number}"{height}>{cells}</row>'.encode())
    return b"".join(written)


def _with_rows(book: BytesIO, rows: Sequence[bytes]) -> bytes:
    """openpyxl makes all but the rows below the headings, over which it would take several times as long."""
    by_part = {f"xl/worksheets/sheet{number}.xml": one for number, one in enumerate(rows, 1)}
    whole = BytesIO()
    with ZipFile(book) as old, ZipFile(whole, "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            heed_stop()
            part = old.read(name)
            if name in by_part:
                before, after = part.split(_END_OF_ROWS)
                part = b"".join((before, by_part[name], _END_OF_ROWS, after))
            new.writestr(name, part)
    return whole.getvalue()


def _set_up_printing(page: Any, shop: Shop, width: float) -> None:
    page.page_setup.orientation = "landscape"
    page.page_setup.paperSize = _PAPER_CODES[shop.paper]
    page.sheet_properties.pageSetUpPr.fitToPage = True
    page.page_setup.fitToWidth, page.page_setup.fitToHeight = 1 + int(width // _PAGE_WIDTH), 0
    page.page_margins.left = page.page_margins.right = 0.4
    page.print_options.gridLines = True
    page.print_title_rows, page.print_title_cols = "1:1", "A:A"
    page.oddHeader.left.text = "&A"
    page.oddFooter.left.text = "&F"
    page.oddFooter.right.text = tr("Page {page} of {pages}", page="&P", pages="&N")


class _Column:
    """Makes the cells of one column."""

    def __init__(self, page: Any, field: Field, sample: Sequence[Entry]) -> None:
        self._page, self._field = page, field
        self._letter = ""
        self._styles: dict[tuple[str, bool, bool], int] = {}
        numbers = [entry for entry in sample if isinstance(entry, float) and not isinstance(entry, Share)]
        enough = (d for d in range(field.decimals) if all(abs(n - round(n, d)) < 1e-9 for n in numbers))
        self._decimals = next(enough, field.decimals)
        self._side = "right" if any(isinstance(entry, int | float | date) for entry in sample) else "left"
        self._number = ("#,##0" if field.grouped else "0") + ("." + "0" * self._decimals if self._decimals else "")
        self.width = min(_WIDEST, max(field.width, *self._widths(sample)))

    def set_up(self, letter: str) -> None:
        self._letter = letter
        dimension = self._page.column_dimensions[letter]
        dimension.width = self.width
        if self._field.typed_as:
            dimension.number_format = self._field.typed_as
        if rule := self._field.rule:
            rule.add(f"{letter}2:{letter}{LAST_ROW}")
            self._page.data_validations.append(rule)

    def heading(self) -> Any:
        cell = WriteOnlyCell(self._page, _escaped(self._field.heading))
        cell.data_type = "s"
        cell.font = Font(name="Calibri", size=11, bold=True)
        cell.fill = PatternFill("solid", fgColor="D6E4FA")
        cell.alignment = Alignment(self._side, "top", wrap_text=True, indent=1)
        return cell

    def lines(self, entry: Entry) -> int:
        return sum(1 + _breadth(line) // max(1, self.width - 6) for line in str(entry).split("\n"))

    def cell(self, entry: Entry, number: int) -> str:
        if entry is None or entry == "":
            return ""
        place = f'<c r="{self._letter}{number}"'
        if isinstance(entry, str):
            style = self._style(TEXT, entry.startswith(FORMULA_SIGNS), _wraps(entry))
            text = escape(_escaped(entry), quote=False)
            return f'{place} s="{style}" t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>'
        value = to_excel(entry) if isinstance(entry, date) else entry  # type: ignore[no-untyped-call]
        if not math.isfinite(value):
            return ""
        kind = "b" if isinstance(entry, bool) else "n"
        return f'{place} s="{self._style(self._format(entry))}" t="{kind}"><v>{value:.16g}</v></c>'

    def _format(self, entry: float | date) -> str:
        if isinstance(entry, date):
            if isinstance(entry, datetime) and is_repeated(entry):
                return f'{MOMENT} "{clock_name(entry)}"'
            return MOMENT if isinstance(entry, datetime) else DAY
        if isinstance(entry, Share):
            return "0%"
        return self._number if self._decimals or entry == int(entry) else "General"

    def _style(self, number_format: str, quoted: bool = False, wrapped: bool = False) -> int:
        key = number_format, quoted, wrapped
        if key not in self._styles:
            cell = WriteOnlyCell(self._page)
            cell.number_format = number_format
            cell.quotePrefix = quoted  # still text after it is edited in Excel
            cell.alignment = Alignment("left" if number_format == TEXT else "right", "top", wrap_text=wrapped, indent=1)
            self._styles[key] = cell.style_id
        return self._styles[key]

    def _widths(self, sample: Sequence[Entry]) -> Iterator[int]:
        heading = self._field.heading
        yield (
            max(_breadth(heading) // 2 + 1, *map(_breadth, heading.split(" "))) + 4
        )  # two lines, and the filter's button
        for entry in set(sample):
            if isinstance(entry, str):
                yield 3 + _breadth(entry[:_WIDEST])
            elif isinstance(entry, date):
                yield 3 + len(self._format(entry))
            elif entry is not None:
                yield 3 + len(f"{entry:,.{self._decimals}f}")


def _wraps(entry: Entry) -> bool:
    return isinstance(entry, str) and ("\n" in entry or _breadth(entry) > _WIDEST - 5)


def _breadth(text: str) -> int:
    """In characters, of which a Chinese one takes two."""
    return len(text) if text.isascii() else sum(2 if east_asian_width(sign) in "WF" else 1 for sign in text)


def _escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
