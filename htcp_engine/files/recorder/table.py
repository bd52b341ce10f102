"""Finds the readings in a recorder's file, below whatever it says first, and reads them in bulk."""

import io
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import cached_property
from itertools import islice
from pathlib import Path

import numpy as np
import pandas as pd

from htcp_engine.errors import InputError
from htcp_engine.files.orders.formats import sheets_of
from htcp_engine.files.orders.formats.delimited import split_records
from htcp_engine.files.orders.formats.encoding import decode
from htcp_engine.files.orders.numbers import marks_that_fit
from htcp_engine.files.orders.sheet import EPOCH_1904, Formatted, Raw, shown
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.files.recorder.cells import Kind, kind_of, number_in, plain
from htcp_engine.files.recorder.spellings import with_usual_times
from htcp_engine.model.recorder_log import Flags, Floats
from htcp_engine.text.translation import tr

MOST_ROWS = 2_000_000
SAMPLE_LINES = 600
_SAMPLE_LETTERS = 1_000_000
_CHUNK_ROWS = 50_000
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"<")
_STATED_ENCODING = re.compile(rb"Language Code\t *([\w-]+)")
_JAPANESE = tuple(word.encode("cp932") for word in ("ベンダ", "℃", "時間", "時刻"))
_SPACES = re.compile(r"(?m)^ +|( {2,})")

Shape = tuple[Kind, ...]


@dataclass(frozen=True)
class Table:
    sheet: str
    above: list[list[str]]  # the rows before the readings
    sample: list[list[str]]  # the first rows of readings
    shape: Shape  # of a row of readings, as far as its times go
    body: str
    delimiter: str

    @cached_property
    def width(self) -> int:
        return max(map(len, (*self.sample, *self.above[-1:])))

    def cells(self, column: int) -> list[str]:
        return [row[column] for row in self.sample if column < len(row) and row[column]]

    @property
    def decimal_mark(self) -> str:
        cells = {cell.lstrip("+- ") for row in self.sample for cell in row if kind_of(cell) == "number"}
        votes = Counter(marks[0] for cell in cells if len(marks := marks_that_fit(cell)) == 1)
        # With three decimals throughout, each cell fits both marks. No recorder writes thousands marks throughout.
        votes = votes or Counter(mark for cell in cells for mark in ".," if mark in cell)
        return votes.most_common(1)[0][0] if votes else ",."[self.delimiter != ";"]


@dataclass(frozen=True)
class Columns:
    texts: dict[int, list[str]]
    numbers: dict[int, Floats]
    filled: dict[int, Flags]  # of the numbers: whether the cell holds anything at all


def tables_in(path: Path, content: bytes) -> list[Table]:
    """One for each sheet that has readings."""
    if content.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(_WORKBOOKS):
        sheets = [sheet for sheet in sheets_of(path, content) if not sheet.hidden]
        texts = {sheet.name: "".join("\t".join(map(_text, row)) + "\n" for row in sheet.rows) for sheet in sheets}
    else:
        texts = {"": _decoded(path, content)}
    if tables := [
        table for name, text in texts.items() if (table := table_of(name, with_usual_times(_quotes_paired(text))))
    ]:
        return tables
    raise InputError(tr("{file} has no rows of readings, each with a time and a temperature.", file=path))


def read_columns(path: Path, table: Table, texts: Collection[int], numbers: Collection[int]) -> Columns:
    """Row n of each is row n of the body, whatever that holds."""
    mark, read = table.decimal_mark, Columns({column: [] for column in texts}, {}, {})
    parts: dict[int, list[tuple[Floats, Flags]]] = {column: [] for column in numbers}
    for chunk in _chunks(path, table, texts, numbers, mark):
        heed_stop()
        for column in texts:
            read.texts[column] += chunk[column].fillna("").tolist()
        for column in numbers:
            parts[column].append((_numbers(chunk[column], mark), chunk[column].notna().to_numpy()))
    for column, pairs in parts.items():
        read.numbers[column], read.filled[column] = (np.concatenate(half) for half in zip(*pairs, strict=True))
    return read


def _chunks(
    path: Path, table: Table, texts: Collection[int], numbers: Collection[int], mark: str
) -> Iterator[pd.DataFrame]:
    # A first line of full width keeps pandas from taking the width from a short row.
    heading = table.delimiter.join(map(str, range(table.width)))
    try:
        with pd.read_csv(
            io.BytesIO(f"{heading}\n{table.body}".encode(errors="replace")),
            sep=table.delimiter,
            header=0,
            names=range(table.width),
            usecols=sorted({*texts, *numbers}),
            index_col=False,
            dtype=dict.fromkeys(texts, object),
            decimal="." if mark == table.delimiter else mark,
            skipinitialspace=True,
            skip_blank_lines=False,
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
            chunksize=_CHUNK_ROWS,
        ) as reader:
            yield from reader
    except pd.errors.ParserError:
        raise InputError(tr("{file} is damaged, or has a stray quotation mark. Export it again.", file=path)) from None


def _numbers(cells: pd.Series, mark: str) -> Floats:
    if cells.dtype.kind in "iuf":
        return cells.to_numpy(float)
    codes, different = pd.factorize(cells)
    return np.array([*(number_in(str(cell), mark) for cell in different.tolist()), np.nan])[codes]


def _decoded(path: Path, content: bytes) -> str:
    start = content[:20_000]
    stated = _STATED_ENCODING.search(start)
    encoding = stated[1].decode() if stated else "cp932" if any(word in start for word in _JAPANESE) else ""
    try:
        text = decode(content, encoding).rstrip("\0\r\n")  # a power cut leaves zeros at the end
    except UnicodeError:
        text = "\0"
    if "\0" in text or text.startswith("%PDF"):
        raise InputError(
            tr(
                "{file} is damaged, or is not text. If it is in the recorder's own format, export it as text or CSV "
                "with the recorder's viewer.",
                file=path,
            )
        )
    return text.replace("\r", "") if "\n" in text else text.replace("\r", "\n")


def _quotes_paired(text: str) -> str:
    """A lone quotation mark, as in an operator's message, would swallow the rows up to the next one."""
    if '"' not in text:
        return text
    return "\n".join("".join(row.rsplit('"', 1)) if row.count('"') % 2 else row for row in text.split("\n"))


def _text(raw: Raw) -> str:
    if isinstance(raw, datetime) and raw.date() <= EPOCH_1904.date():  # a time of day, with no date of its own
        return raw.time().isoformat()
    if isinstance(raw, date):
        return str(raw).removesuffix(" 00:00:00")
    if isinstance(raw, timedelta):
        return "{}:{:02}:{:02}".format(*divmod(round(raw.total_seconds()) // 60, 60), round(raw.total_seconds()) % 60)
    if isinstance(raw, Formatted):
        return f"{raw.value} {raw.suffix}".strip()
    return " ".join(shown(raw).replace('"', "").split())


def table_of(sheet: str, text: str) -> Table | None:
    lines = list(islice(io.StringIO(text[:_SAMPLE_LETTERS]), SAMPLE_LINES))
    tables = [table for delimiter in "\t;|," if (table := _table_with(sheet, text, lines, delimiter))]
    if tables:
        most = max(len(table.sample) for table in tables)
        return next(table for table in tables if len(table.sample) > most / 2)
    if "\t" in text:
        return None
    if any("  " in line.strip() for line in lines):
        return table_of(sheet, _SPACES.sub(lambda spaces: "\t" if spaces[1] else "", text))
    table = _table_with(sheet, text, lines, " ")
    # With single spaces, only headings of one word each can be told apart.
    return table if table and table.above and len(table.above[-1]) == len(table.sample[0]) else None


def _table_with(sheet: str, text: str, lines: list[str], delimiter: str) -> Table | None:
    if not any(delimiter in line for line in lines):
        return None
    rows = [[plain(cell) for cell in next(iter(split_records(line, delimiter)), [])] for line in lines]
    shapes = [_shape(row) for row in rows]
    common = Counter(filter(None, shapes)).most_common(1)
    if not common:
        return None
    shape = common[0][0]
    first = shapes.index(shape)
    sample = [row for row, one in zip(rows, shapes, strict=True) if one == shape]
    return Table(sheet, rows[:first], sample, shape, text[sum(map(len, lines[:first])) :], delimiter)


def _shape(row: list[str]) -> Shape:
    """Empty for a row that can't be one of readings."""
    kinds = [kind_of(cell) for cell in row]
    times = [kinds.index(kind) for kind in ("date", "clock") if kind in kinds]
    if times:
        rest = len(kinds) - kinds.count("empty") - len(times)
        return tuple(kinds[: max(times) + 1]) if rest else ()
    filled = [kind for kind in kinds if kind != "empty"]
    return ("number",) if len(filled) > 1 and filled[0] == "number" else ()
