"""What the planner has settled about a layout of file. It is remembered, so that tomorrow's file needs no questions."""

import hashlib
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Literal

import msgspec

from htcp_engine.files.disk import write_atomically
from htcp_engine.files.orders.fields import FIELDS
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.words import key
from htcp_engine.model.value import Value
from htcp_engine.places import user_folder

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


def remembered(headings: Sequence[str]) -> Choices | None:
    try:
        choices = msgspec.json.decode(_file(headings).read_bytes(), type=Choices)
    except (OSError, ValueError):
        return None  # never seen, or the note is damaged: the planner is asked again
    if not all(name in FIELDS or name == UNUSED for name in choices.columns.values()):
        return None
    # Release 1 had no field for the open quantity, so such a column could only be chosen as the quantity.
    mistaken = {
        index: "open_quantity"
        for index, text in enumerate(headings)
        if choices.columns.get(index) == "quantity" and "open_quantity" in read_heading(text).ranks
    }
    return choices if "open_quantity" in choices.columns.values() else choices.but(columns=choices.columns | mistaken)


def remember(headings: Sequence[str], choices: Choices) -> None:
    """A file with no headings has nothing to know it again by."""
    if any(headings):
        path = _file(headings)
        with suppress(OSError):  # writing says why
            path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, msgspec.json.encode(choices.but(swapped=None)))


def _file(headings: Sequence[str]) -> Path:
    """A layout is its headings, with their units, in their order."""
    digest = hashlib.sha256("\n".join(map(key, headings)).encode()).hexdigest()
    return user_folder("data") / "layouts" / f"{digest[:32]}.json"
