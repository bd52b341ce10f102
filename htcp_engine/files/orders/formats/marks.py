"""What a workbook says beside a cell's value: that it is struck out, or is shown in thousands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import cast

from htcp_engine.files.orders.sheet import Formatted, Raw, Sheet, cleaned, letter
from htcp_engine.text.translation import tr, tr_noop

STRUCK_BY_RULE = tr_noop(
    "A conditional format may show some cells as struck out. They are read all the same: check them."
)


@dataclass(frozen=True, slots=True)
class Struck:
    value: Raw
    left_out: str = ""  # the struck text, where other text stands beside it


@dataclass(frozen=True, slots=True)
class Scaled(Formatted):
    """A number that its format divides, as when kilograms are shown as tonnes. `value` is the one that is shown."""


Marked = Raw | Struck


def struck_if(struck: bool, value: Raw) -> Marked:
    return Struck(value) if struck and value is not None else value


def from_runs(runs: Iterable[tuple[str, bool]]) -> Marked:
    """A text in several fonts: each run, and whether it is struck out."""
    runs = list(runs)
    state, left_out = (cleaned("".join(text for text, struck in runs if struck == way)) for way in (False, True))
    if left_out is None:
        return state
    return Struck(state, left_out) if state else Struck(cleaned("".join(text for text, _ in runs)))


def put_marked(sheet: Sheet, index: int, cells: Sequence[Marked]) -> None:
    row = list(cells)
    if not {Struck, Scaled}.isdisjoint(map(type, row)):
        for column, cell in enumerate(cells):
            if isinstance(cell, Struck):
                if cell.left_out:
                    sheet.amended.setdefault(index, {})[column] = cell.left_out
                else:
                    sheet.struck.setdefault(index, set()).add(column)
                row[column] = cell.value
            if isinstance(row[column], Scaled):
                sheet.note(
                    tr(
                        "The number format of column {name} divides its figures: they are read as shown.",
                        name=letter(column),
                    )
                )
    sheet.put(index, cast(list[Raw], row))
