"""Blocks of cells to and from the clipboard, in the forms that Excel reads and writes."""

import csv
import html
import io
from collections.abc import Sequence
from typing import NamedTuple

import msgspec
from PySide6.QtCore import QMimeData, QStringListModel

from htcp_engine.files.orders.typed import split_block
from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.row import Unread
from htcp_gui.notation import Entry, Notation
from htcp_gui.orders.sheet import Sheet

_EXACT = "application/x-htcp-cells"
_AS_TEXT = r""" style='mso-number-format:"\@"'"""  # or Excel turns 00417 into 417, and =A1 into a formula


class Block(NamedTuple):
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


def block_of(sheet: Sheet, positions: Sequence[int], columns: Sequence[str]) -> Block:
    texts = [[sheet.typed(position, column) for column in columns] for position in positions]
    return Block(texts, list(columns), [[sheet.entry(p, column) for column in columns] for p in positions])


def to_clipboard(block: Block, headings: Sequence[str] = ()) -> QMimeData:
    rows = [list(headings), *block.texts] if headings else block.texts
    plain = io.StringIO()
    csv.writer(plain, csv.excel_tab, lineterminator="\n").writerows(
        row if any(row[:1]) or row[1:] else [] for row in rows
    )
    styles = [
        "" if name in COLUMNS and COLUMNS[name].kind in ("whole", "number", "date") else _AS_TEXT
        for name in block.columns
    ]
    cells = (
        "".join(f"<td{style}>{html.escape(text)}</td>" for style, text in zip(styles, row, strict=True)) for row in rows
    )
    data = _new_data()
    data.setText(plain.getvalue())
    data.setHtml(f'<meta charset="utf-8"><table><tr>{"</tr><tr>".join(cells)}</tr></table>')
    if not headings:
        data.setData(_EXACT, msgspec.msgpack.encode(block))
    return data


def from_clipboard(data: QMimeData) -> Block:
    try:
        return msgspec.msgpack.decode(data.data(_EXACT).data(), type=Block)
    except msgspec.DecodeError:
        return Block(split_block(data.text()), [], [])


def _new_data() -> QMimeData:
    """Made by Qt. One made in Python crashes the exit if the clipboard outlives the interpreter."""
    model = QStringListModel([""])
    data = model.mimeData([model.index(0)])
    data.clear()
    return data
