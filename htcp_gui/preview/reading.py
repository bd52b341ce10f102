"""What any import knows of its file. Plain values, so that another thread can work them out."""

from dataclasses import dataclass
from pathlib import Path

from htcp_engine.files.orders.head import Head, find_head, head_at, no_head
from htcp_engine.files.orders.sheet import Sheet
from htcp_engine.files.orders.table import SourceTable
from htcp_engine.model.choices import Choices


@dataclass(frozen=True)
class FileWishes:
    """None leaves a thing to be worked out."""

    source: Path | str  # a file, or pasted text
    sheet: Sheet | None = None
    head_row: int | None = None  # as the spreadsheet counts; 0 if there are no headings
    choices: Choices | None = None

    def head_of(self, sheet: Sheet) -> Head:
        if self.head_row is None:
            return find_head(sheet)
        return head_at(sheet, self.head_row - 1) if self.head_row else no_head(sheet)


@dataclass(frozen=True)
class FileReading:
    wishes: FileWishes
    sheets: list[Sheet]
    rivals: list[Sheet]  # those that could be the one that is wanted
    table: SourceTable
    known_layout: bool

    @property
    def sheet_open(self) -> bool:
        return self.wishes.sheet is None and len(self.rivals) > 1

    @property
    def open_questions(self) -> int:
        return 1 if self.sheet_open else len(self.table.questions)

    @property
    def faults(self) -> dict[int, dict[str, str]]:
        """By the index of the row in the sheet: the cause for each column."""
        raise NotImplementedError

    @property
    def ready(self) -> bool:
        """Whether there is something to import."""
        raise NotImplementedError

    @property
    def touches_project(self) -> bool:
        """Whether the planner should see the changes first."""
        raise NotImplementedError
