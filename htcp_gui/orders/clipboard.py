"""Blocks of cells to and from the clipboard, in the forms that Excel reads and writes."""

import csv
import io
from collections.abc import Sequence
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QMimeData

from htcp_engine.files.orders.typed import split_block
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.row import Unread
from htcp_gui.core.notation import Entry, Notation
from htcp_gui.orders.sheet import OrderSheet
from htcp_gui.widgets.clipboard import table_data

_EXACT = "application/x-htcp-cells"


class CellBlock(NamedTuple):
    texts: list[list[str]]
    # For a block that was copied here: its columns and stored values, which no change of unit has rounded.
    columns: list[str]
    entries: list[list[Cell | Unread | None]]

    @property
    def width(self) -> int:
        return max(map(len, self.texts), default=0)

    def read(self, offset: int, column: str, notation: Notation) -> list[dict[str, Entry]]:
        """One column of the block, as cells of `column`."""
        if self.columns[offset : offset + 1] == [column]:
            return [{column: row[offset]} for row in self.entries]
        return notation.read(column, [row[offset] if offset < len(row) else "" for row in self.texts])


def block_of(sheet: OrderSheet, positions: Sequence[int], columns: Sequence[str]) -> CellBlock:
    texts = [[sheet.typed(position, column) for column in columns] for position in positions]
    return CellBlock(texts, list(columns), [[sheet.entry(p, column) for column in columns] for p in positions])


def to_clipboard(block: CellBlock, headings: Sequence[str] = ()) -> QMimeData:
    rows = [list(headings), *block.texts] if headings else block.texts
    plain = io.StringIO()
    csv.writer(plain, csv.excel_tab, lineterminator="\n").writerows(
        row if any(row[:1]) or row[1:] else [] for row in rows
    )
    is_text = [name not in COLUMNS or COLUMNS[name].kind not in ("whole", "number", "date") for name in block.columns]
    data = table_data(plain.getvalue(), rows, is_text)
    if not headings:
        data.setData(_EXACT, msgspec.msgpack.encode(block))
    return data


def from_clipboard(data: QMimeData) -> CellBlock:
    try:
        return msgspec.msgpack.decode(data.data(_EXACT).data(), type=CellBlock)
    except msgspec.DecodeError:
        return CellBlock(split_block(data.text()), [], [])
