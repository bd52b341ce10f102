"""A table for the clipboard, as Excel and a word processor take it."""

import html
from collections.abc import Sequence

from PySide6.QtCore import QMimeData, QStringListModel

_AS_TEXT = r""" style='mso-number-format:"\@"'"""  # or Excel turns 00417 into 417, and =A1 into a formula


def table_data(plain: str, rows: Sequence[Sequence[str]], is_text: Sequence[bool]) -> QMimeData:
    """`plain` is for programs that take no HTML. `is_text` has an entry for each column."""
    styles = [_AS_TEXT if text else "" for text in is_text]
    cells = (
        "".join(f"<td{style}>{html.escape(text)}</td>" for style, text in zip(styles, row, strict=True)) for row in rows
    )
    data = _new_data()
    data.setText(plain)
    data.setHtml(f'<meta charset="utf-8"><table><tr>{"</tr><tr>".join(cells)}</tr></table>')
    return data


def _new_data() -> QMimeData:
    """Made by Qt. One made in Python crashes the exit if the clipboard outlives the interpreter."""
    model = QStringListModel([""])
    data = model.mimeData([model.index(0)])
    data.clear()
    return data
