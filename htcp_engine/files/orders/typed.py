"""Cells that are typed or pasted into the order table."""

from collections.abc import Sequence

from htcp_engine.files.orders.cells import ColumnStyle, Several, Value, read_cell, spread
from htcp_engine.files.orders.evidence import date_evidence, decimal_evidence
from htcp_engine.files.orders.fields import shop_unit
from htcp_engine.files.orders.formats.delimited import split_records
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.sheet import cleaned
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Settings

_ROWS_FOR_TITLES = 10


def read_typed_cells(
    column: str, texts: Sequence[str], settings: Settings, *, decimal_mark: str, day_first: bool
) -> list[dict[str, Cell | Unread | None]]:
    """The cells that each text of one column sets: 880-920 fills the temperature and both its limits.

    The shop's units, and the user's decimal mark and date order, hold where the texts leave it open.
    """
    values = _values(column, texts, settings, "," if decimal_mark == "," else ".", "dmy" if day_first else "mdy")
    return [dict(spread(column, value)) if isinstance(value, Several) else {column: value} for value in values]


def split_block(text: str) -> list[list[str]]:
    """The clipboard's rows and cells, quoted as Excel quotes them. An empty line is an empty cell."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return [record or [""] for record in split_records(text, "\t")]


def has_headers(block: Sequence[Sequence[str]]) -> bool:
    """Whether one of the first rows is a row of headings, with more rows under it."""
    for row in block[:-1][:_ROWS_FOR_TITLES]:
        filled = [text.strip() for text in row if text.strip()]
        known = {min(ranks) for text in filled if (ranks := read_heading(text).ranks)}
        if len(known) >= 2 and len(known) * 4 >= len(filled) and not any(text[0].isdigit() for text in filled):
            return True
    return False


def _values(name: str, texts: Sequence[str], settings: Settings, mark: str, order: str) -> list[Value]:
    column, raws = COLUMNS[name], [cleaned(text) for text in texts]
    style = ColumnStyle(
        settings, shop_unit(column, settings.units), mark, order, typed=True, verbatim=True, midnights=True
    )
    if column.kind in ("number", "whole"):
        style.mark = decimal_evidence(column, raws, style).settled or mark
    elif column.kind == "date":
        ways = date_evidence(raws, style).ways
        style.order = order if order in ways else ways[0]
    return [read_cell(column, raw, style) for raw in raws]
