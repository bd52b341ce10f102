"""Text whose cells are parted by a delimiter, or stand in columns of fixed width."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.sheet import LAST_ROW, Broken, Raw, Sheet, cleaned, shown, too_many_rows
from htcp_engine.text.translation import trc_noop

_DELIMITERS = "\t;,|"
_SAMPLE_LINES = 200
_SEP_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(\n|$)', re.IGNORECASE)
_LINE_END = re.compile(r"\r*\n|\r")
_SPACED = re.compile(r"\S+(?: \S+)*")
_GUARDED = re.compile(r"""="(.*)"|'([\d=+@-].*)""", re.DOTALL)  # ways to keep Excel from changing a text
_SWALLOWED = trc_noop("unread cell", "{column} has a stray quotation mark, which joins it to the rows below.")


def read_delimited(text: str) -> Sheet:
    text = _LINE_END.sub("\n", text).replace("\f", "")
    if stated := _SEP_LINE.match(text):
        delimiter, text = stated[1], text[stated.end() :]  # Excel does not count that line as a row
    else:
        delimiter = _delimiter(text)
    unquoted = text.rstrip(f"\n {delimiter}").split('"')[::2]
    if sum(part.count("\n") for part in unquoted) >= LAST_ROW:
        raise too_many_rows()  # at once, not after reading that many
    sheet = Sheet("", delimiter=delimiter)
    for index, record in enumerate(_fixed_width(text) if delimiter == " " else split_records(text, delimiter)):
        sheet.widths.append(len(record))
        sheet.put(index, [_cell(cell, delimiter, len(record)) if cell else None for cell in record])
    return sheet


def unwrapped(sheet: Sheet) -> Sheet:
    """Excel, opening a text with another country's delimiter, puts each whole line in column A. It may be saved so."""
    if any(len(row) > 1 or not isinstance(row[0], str) for row in sheet.rows if row):
        return sheet
    inner = read_delimited("\n".join(shown(row[0]).replace("\n", " ") if row else "" for row in sheet.rows))
    inner.name, inner.hidden, inner.hidden_rows, inner.notes = sheet.name, sheet.hidden, sheet.hidden_rows, sheet.notes
    inner.amended = sheet.amended
    inner.struck = {index: set(range(len(row))) for index, row in enumerate(inner.rows) if index in sheet.struck}
    return inner if any(_known(map(shown, row)) > 2 for row in inner.rows[:_SAMPLE_LINES]) else sheet


def split_records(text: str, delimiter: str) -> Iterable[list[str]]:
    """With Excel's quoting. Where that is broken, a stray quotation mark never swallows the cells after it."""
    if '"' not in text:
        return (line.rstrip("\n").split(delimiter) for line in io.StringIO(text))
    try:
        return list(_records(text, delimiter))
    except csv.Error:
        return _line_by_line(text, delimiter)


def _records(text: str, delimiter: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=delimiter, strict=True, skipinitialspace=delimiter != "\t")


def _line_by_line(text: str, delimiter: str) -> Iterator[list[str]]:
    padding = re.compile(rf'(?<=") +(?={re.escape(delimiter)}|$)')
    for line in text.removesuffix("\n").split("\n"):
        try:
            yield next(_records(padding.sub("", line), delimiter), [])
        except csv.Error:
            yield line.split(delimiter)


def _cell(text: str, delimiter: str, width: int) -> Raw:
    cell = cleaned(text)
    if cell and cell[0] in "='" and (guarded := _GUARDED.fullmatch(cell)):
        return guarded[1] or guarded[2] or None
    if cell and "\n" in cell and cell.count(delimiter) >= max(width - 1, 3):
        return Broken(cell, _SWALLOWED)
    return cell


def _known(record: Iterable[str]) -> int:
    return sum(1 for cell in record if read_heading(cell.strip()).ranks)


def _delimiter(text: str) -> str:
    """The one that gives known headings; failing that, the one that gives most rows of one width."""
    lines = list(islice(filter(str.strip, io.StringIO(text)), _SAMPLE_LINES))

    def merit(delimiter: str) -> tuple[int, int, int]:
        if delimiter == " ":
            records = [_SPACED.findall(line) for line in lines]
        else:
            records = list(split_records("".join(lines), delimiter))
        widths = Counter(len(record) for record in records if len(record) > 1)
        width, rows = widths.most_common(1)[0] if widths else (0, 0)
        known = max(map(_known, records), default=0)
        return known if known > 1 else 0, 0 if delimiter == " " else rows, min(width, 3)

    return max(_DELIMITERS + " ", key=merit)


def _fixed_width(text: str) -> Iterator[list[str]]:
    """Cuts between two headings, where the fewest lines have a letter. A line is never torn in a word."""
    lines = text.expandtabs().split("\n")
    head = max(lines[:_SAMPLE_LINES], key=lambda line: _known(_SPACED.findall(line)))
    body = [line for line in lines[lines.index(head) :][:2000] if len(line.split()) > 2 and any(map(str.isalnum, line))]
    ink = Counter(at for line in body for at, letter in enumerate(line) if letter != " ")
    cuts = [
        min(range(left.end(), right.start()), key=lambda at: (ink[at], -at))
        for left, right in pairwise(_SPACED.finditer(head))
    ]
    for line in lines:
        if any(line[at : at + 1].strip() for at in cuts):
            parts = _SPACED.findall(line)
            yield parts if len(parts) == len(cuts) + 1 else [line]
        else:
            yield [line[begin:end] for begin, end in pairwise([0, *cuts, len(line)])]
