"""What the planner has settled about a layout of file. It is remembered, so that tomorrow's file needs no questions."""

import hashlib
from collections.abc import Iterable
from pathlib import Path
from typing import Literal

import msgspec

from htcp_engine.files.disk import write_atomically
from htcp_engine.files.orders.fields import FIELDS
from htcp_engine.files.orders.words import key
from htcp_engine.model.value import Value
from htcp_engine.places import user_folder

UNUSED = ""


class Choices(Value, frozen=True):
    """Columns count from 0. Whatever is left out is worked out from the file."""

    sheet: str = ""
    columns: dict[int, str] = {}  # the field that each stands for, or UNUSED; several may make up the id
    units: dict[int, str] = {}
    decimal_mark: Literal["", ".", ","] = ""  # where a column leaves it open
    date_order: Literal["", "dmy", "mdy", "ymd"] = ""  # likewise
    swapped: bool | None = None  # see Style. It is true of one file, and is not remembered
    coolings: dict[str, str] = {}  # by the key of the file's word


def remembered(headings: Iterable[str]) -> Choices | None:
    try:
        choices = msgspec.json.decode(_file(headings).read_bytes(), type=Choices)
    except (OSError, ValueError):
        return None  # never seen, or the note is damaged: the planner is asked again
    return choices if all(name in FIELDS or name == UNUSED for name in choices.columns.values()) else None


def remember(headings: Iterable[str], choices: Choices) -> None:
    path = _file(headings)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, msgspec.json.encode(msgspec.structs.replace(choices, swapped=None)))


def _file(headings: Iterable[str]) -> Path:
    """A layout is its headings, with their units, in their order."""
    digest = hashlib.sha256("\n".join(map(key, headings)).encode()).hexdigest()
    return user_folder("data") / "layouts" / f"{digest[:32]}.json"
