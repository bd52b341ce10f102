"""A sheet of any format as plain rows of cells, and the limits on its size."""

from dataclasses import dataclass, field
from datetime import date, datetime, timedelta

from htcp_engine.errors import InputError
from htcp_engine.files.orders.stopping import heed_stop
from htcp_engine.model.columns import to_iso
from htcp_engine.text.translation import tr, trc_noop

MOST_BYTES = 100_000_000
MOST_UNPACKED_BYTES = 500_000_000
MOST_ROWS = 200_000
MOST_COLUMNS = 500
MOST_CELLS = 20_000_000
MOST_LETTERS = 32_767  # in a cell, as in Excel
LAST_ROW = MOST_ROWS + 1  # with the headings
CORNER_ROWS = 200

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)


@dataclass(frozen=True, slots=True)
class Formatted:
    """A number whose format adds to it: 00714, WO-714 or 441 lb."""

    value: float
    text: str
    suffix: str = ""


@dataclass(frozen=True, slots=True)
class Broken:
    """A cell that has no value to read. `cause` is a template for `Unread.because`."""

    text: str
    cause: str


Raw = str | float | bool | date | timedelta | Formatted | Broken | None
NO_RESULT = Broken(
    "=…",
    trc_noop(
        "unread cell",
        "{column} is a formula with no stored result: open the file in Excel, let it calculate, and save it.",
    ),
)


def error_value(text: str) -> Broken:
    return Broken(text, trc_noop("unread cell", "{column} holds the error value {text}."))


@dataclass(eq=False)
class Sheet:
    """Row n of the spreadsheet is `rows[n - 1]`. Rows differ in length; an empty cell is None."""

    name: str
    rows: list[list[Raw]] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: dict[int, set[int]] = field(default_factory=dict)  # by row: cells that are all struck out. They keep values
    amended: dict[int, dict[int, str]] = field(
        default_factory=dict
    )  # by row and column: struck text left out of a cell
    notes: list[str] = field(default_factory=list)  # what the planner should know of how the format was read
    delimiter: str = ""  # of a text file
    widths: list[int] = field(default_factory=list)  # of a text file's rows, with the empty cells at their ends
    epoch: datetime = EPOCH_1900
    cells: int = 0
    too_large: str = ""  # the limit that it passes. Then only its top left corner is kept, to tell what it is about

    def put(self, index: int, row: list[Raw]) -> None:
        heed_stop()
        while row and row[-1] is None:
            row.pop()
        if not row:
            return
        self.cells += len(row)
        if index >= LAST_ROW:
            self.too_large = str(too_many_rows())
        elif len(row) > MOST_COLUMNS:
            self.too_large, row = (
                tr("it has too many columns: the limit is {columns}.", columns=MOST_COLUMNS),
                row[:MOST_COLUMNS],
            )
        elif self.cells > MOST_CELLS:
            self.too_large = self.too_large or tr("it has too many cells: the limit is {cells:,}.", cells=MOST_CELLS)
        if self.too_large and index >= CORNER_ROWS:
            return
        self.rows.extend([] for _ in range(index + 1 - len(self.rows)))
        self.rows[index] = row

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def cell(self, row: int, column: int) -> Raw:
        cells = self.rows[row] if 0 <= row < len(self.rows) else ()
        return cells[column] if 0 <= column < len(cells) else None

    def merge(self, top: int, bottom: int, column: int) -> None:
        """A merged cell fills those of its rows that have anything of their own."""
        if (value := self.cell(top, column)) is not None:
            for index, row in enumerate(self.rows[top + 1 : bottom + 1], top + 1):
                if row:
                    row.extend([None] * (column + 1 - len(row)))
                    row[column] = value
                    if column in self.struck.get(top, ()):
                        self.struck.setdefault(index, set()).add(column)

    def finished(self, name: str, merges: list[tuple[int, int, int]]) -> "Sheet":
        """For formats that tell of a merged cell before its rows are there."""
        for merge in merges:
            self.merge(*merge)
        self.name = name
        return self


def too_many_rows() -> InputError:
    return InputError(tr("it has too many rows: the limit is {rows:,}.", rows=MOST_ROWS))


def cleaned(text: str) -> str | None:
    return text.strip().strip("\u200b\u200e\u200f\ufeff\x1a").strip() or None


def shown(raw: Raw) -> str:
    """The cell as text, much as the spreadsheet shows it."""
    if isinstance(raw, str):
        return raw
    if raw is None:
        return ""
    if isinstance(raw, bool):
        return "TRUE" if raw else "FALSE"
    if isinstance(raw, float | int):
        return f"{raw:.0f}" if raw == raw // 1 and abs(raw) < 1e21 else f"{raw:.15g}"
    if isinstance(raw, date):
        return to_iso(raw).replace("T", " ").removesuffix(" 00:00")
    if isinstance(raw, timedelta):
        return "{}:{:02}".format(*divmod(round(raw.total_seconds() / 60), 60))
    return raw.text


def from_serial(serial: float, epoch: datetime) -> datetime:
    return epoch + timedelta(seconds=round(serial * 86_400))


def letter(column: int) -> str:
    """A for 0, as a spreadsheet names its columns."""
    before, last = divmod(column, 26)
    return (letter(before - 1) if before else "") + chr(ord("A") + last)
