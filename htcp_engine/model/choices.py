"""What the planner has settled about a layout of file."""

from collections.abc import Sequence
from typing import Literal

import msgspec

from htcp_engine.model.value import Value

UNUSED = ""
Status = Literal["open", "held", "cancelled", "finished"]


class Choices(Value, frozen=True):
    """Columns count from 0. Whatever is left out is worked out from the file."""

    sheet: str = ""
    among: tuple[str, ...] = ()  # the sheets that it was chosen from: when another appears, the planner is asked again
    columns: dict[int, str] = {}  # the field that each stands for, or UNUSED; several may make up the id
    units: dict[int, str] = {}
    decimal_mark: Literal["", ".", ","] = ""  # where a column leaves it open
    date_order: Literal["", "dmy", "mdy", "ymd"] = ""  # likewise
    swapped: bool | None = None  # see Style. It is true of one file, and is not remembered
    coolings: dict[str, str] = {}  # by the key of the file's word
    statuses: dict[str, Status] = {}  # likewise
    priority: Literal["", "rank", "factor", "above_zero"] = ""  # see priority.py

    def but(self, **changes: object) -> "Choices":
        return msgspec.structs.replace(self, **changes)

    def picks(self, sheet: str, among: Sequence[str]) -> bool:
        return sheet == self.sheet and set(among) <= set(self.among)
