"""Tells the rows of orders from titles, totals, footers and repeated headings.

A row that may be an order is never skipped: it is read, and its faults are listed.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.head import Head, is_rule
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.numbers import MARKS, read_amount
from htcp_engine.files.orders.sheet import Broken, Formatted, Raw, Sheet, shown
from htcp_engine.files.orders.words import cooling_meant, key, listed, mentions

_RUNS = re.compile(r"(\d+)|[^\W\d]+")
_LABEL = re.compile(r"\D[:：]")
_SUMMED = ("quantity", "open_quantity", "weight_kg", "total_weight")
_MEASURED = ("weight_kg", "total_weight", "temperature_c")
_OF_A_TREATMENT = ("temperature_c", "cooling", "grade", "recipe")


@dataclass
class Body:
    orders: list[int] = field(default_factory=list)  # row indices
    skipped: dict[int, str] = field(default_factory=dict)  # what each is instead
    misplaced: dict[int, str] = field(default_factory=dict)  # orders whose cells are not under their headings


def sort_rows(sheet: Sheet, head: Head, fields: Sequence[str]) -> Body:
    return _Sorter(sheet, head, fields).body()


class _Sorter:
    def __init__(self, sheet: Sheet, head: Head, fields: Sequence[str]) -> None:
        self._sheet, self._head = sheet, head
        self._columns = {name: column for column, name in reversed(list(enumerate(fields))) if name}
        self._name = "id" if "id" in self._columns else "recipe" if "recipe" in self._columns else "grade"
        self._above = {_pattern(row) for row in sheet.rows[: head.rows.start] if row}
        self._headings = {_keys(sheet.rows[index]) for index in head.rows}
        kinds = [FIELDS[name].kind if name else "" for name in fields]
        usual_width = Counter(sheet.widths).most_common(1)
        self._torn_after = [
            at for at, pair in enumerate(pairwise(kinds)) if pair[0] == "number" and pair[1] in ("text", "")
        ]
        self._usual_width = usual_width[0][0] if usual_width and len(sheet.rows) > 3 else 0
        self._shapes: set[str] = set()
        self._body = Body()

    def body(self) -> Body:
        rows, body = self._sheet.rows, self._body
        body.skipped = {index: "title" for index in range(self._head.rows.start) if not is_rule(rows[index])}
        below = [index for index in range(self._head.rows.stop, len(rows)) if rows[index]]
        plain = {index for index in below if self._is_plainly_an_order(index)}
        self._shapes = {_shape(self._text(index, self._name)) for index in plain}
        for index in [index for index in body.skipped if self._is_plainly_an_order(index) and self._has_id(index)]:
            if any(map(str.isdigit, self._text(index, self._name))):
                del body.skipped[index]
                body.orders.append(index)
                body.misplaced[index] = "It looks like an order, but stands above the headings."
        elsewhere = ""
        for index in below:
            if index not in plain and is_rule(rows[index]):
                continue
            if kind := "" if index in plain else self._kind(index):
                body.skipped[index] = kind
                elsewhere = "" if kind == "repeated heading" else elsewhere
            elif index not in plain and self._is_another_head(index):
                body.skipped[index] = "other heading"
                elsewhere = f"It stands under other headings, in row {index + 1}. Put that table in a file of its own."
            else:
                body.orders.append(index)
                if cause := elsewhere or self._out_of_place(index):
                    body.misplaced[index] = cause
        return body

    def _cell(self, index: int, name: str) -> Raw:
        return self._sheet.cell(index, self._columns.get(name, -1))

    def _text(self, index: int, name: str) -> str:
        return shown(self._cell(index, name))

    def _is_plainly_an_order(self, index: int) -> bool:
        weight = self._cell(index, "weight_kg") or self._cell(index, "total_weight")
        if not (self._cell(index, self._name) is not None and _is_number(weight)):
            return False
        if self._cell(index, "temperature_c") and cooling_meant(self._text(index, "cooling"), ()):
            return True
        return self._is_treated(index) and not self._says(index, "totals", self._name)

    def _is_treated(self, index: int) -> bool:
        return any(self._cell(index, name) for name in _OF_A_TREATMENT)

    def _kind(self, index: int) -> str:
        row = self._sheet.rows[index]
        if _keys(row) in self._headings:
            return "repeated heading"
        if self._is_total(index):
            return "total"
        if _pattern(row) in self._above and not self._has_id(index):
            return "title"
        return "" if self._may_be_an_order(index) or self._is_another_head(index) else "title or footer"

    def _says(self, index: int, words: str, name: str) -> bool:
        return mentions(self._text(index, name), words)

    def _has_id(self, index: int) -> bool:
        return _shape(self._text(index, self._name)) in self._shapes and self._cell(index, self._name) is not None

    def _is_total(self, index: int) -> bool:
        row, name = self._sheet.rows[index], self._text(index, self._name)
        if self._says(index, "totals", self._name):
            like_an_id = any(map(str.isdigit, name)) and (
                self._has_id(index) or (self._is_treated(index) and not self._adds_up(index))
            )
            return not like_an_id and not (self._cell(index, "cooling") and self._cell(index, "temperature_c"))
        labels = [cell for cell in row if isinstance(cell, str) and not _is_number(cell) and key(cell)]
        # Further right, "total" may be a word in an order's note.
        if any(mentions(label, "totals") for label in labels[:1]) or not listed("totals").isdisjoint(map(key, labels)):
            described = self._cell(index, "cooling") and self._cell(index, "temperature_c")
            return not self._has_id(index) and not described and not (name and self._cell(index, "grade"))
        if self._cell(index, "temperature_c") or self._cell(index, "due"):
            return False
        if key(name):
            return not self._has_id(index) and not self._is_treated(index) and self._adds_up(index)
        return "*" in shown(next(cell for cell in row if cell is not None)) or self._adds_up(index)

    def _adds_up(self, index: int) -> bool:
        """A total with no label is the sum of the orders just above it."""
        treated = self._is_treated(index)  # then it takes more than chance to tell it from an order with no id
        for name in _SUMMED[2 * treated :]:
            for mark in MARKS:
                total, running = _value(self._cell(index, name), mark), 0.0
                for count, above in enumerate(reversed(self._body.orders) if total else ()):
                    running += _value(self._cell(above, name), mark)
                    if abs(running - total) < 0.051 and (count or not treated):
                        return True
                    if running > total:
                        break
        return False

    def _may_be_an_order(self, index: int) -> bool:
        filled = [cell for cell in self._sheet.rows[index] if cell is not None]
        if self._has_id(index) and (len(filled) > 1 or any(map(str.isdigit, shown(filled[0])))):
            return True
        if len(filled) == 1 and isinstance(filled[0], str):
            return self._is_torn(filled[0])
        first = shown(filled[0])
        treated = self._cell(index, "grade") or (self._cell(index, "cooling") and self._cell(index, "temperature_c"))
        weighed = _is_number(self._cell(index, "weight_kg") or self._cell(index, "total_weight"))
        if (_LABEL.search(first) or mentions(first, "footers")) and not (treated and weighed):
            return False
        if any(_is_number(self._cell(index, name)) for name in (*_SUMMED, "temperature_c")):
            return True
        return sum(self._cell(index, name) is not None for name in self._columns) > 2

    def _is_torn(self, text: str) -> bool:
        """An order whose cells have all landed in one."""
        parts = re.split(r"[\s;,|]+", text.strip('|" '))
        numbers = sum(part[:1].isdigit() for part in parts[1:])
        return _shape(parts[0]) in self._shapes and any(map(str.isdigit, parts[0])) and numbers >= 2

    def _is_another_head(self, index: int) -> bool:
        row = self._sheet.rows[index]
        if any(map(_is_number, row)):
            return False
        units = any(
            fits(unit_named(self._text(index, name)), FIELDS[name]) for name in self._columns if name in _MEASURED
        )
        return units or sum(bool(read_heading(shown(cell)).ranks) for cell in row) >= 3

    def _out_of_place(self, index: int) -> str:
        row = self._sheet.rows[index]
        if self._sheet.delimiter in (",", ";", "|") and self._is_too_wide(index):
            return f'It has more cells than there are headings: one of them may hold a "{self._sheet.delimiter}".'
        if self._sheet.delimiter and (broken := next((cell for cell in row if isinstance(cell, Broken)), None)):
            return f"It {broken.cause}."
        return ""

    def _is_too_wide(self, index: int) -> bool:
        """A spare delimiter at the end does no harm, unless a number such as 1,250 seems to have been torn in two."""
        width = max((self._sheet.widths[at] for at in self._head.rows), default=len(self._head.headings))
        if self._sheet.widths[index] <= width:
            return False
        row = self._sheet.rows[index]
        if len(row) > width or self._sheet.widths[index] == self._usual_width:
            return len(row) > width
        return any(
            shown(row[column]).isdigit() and shown(row[column + 1]).isdigit()
            for column in self._torn_after
            if column + 1 < len(row)
        )


def _is_number(raw: Raw) -> bool:
    if isinstance(raw, str):
        return raw.isdigit() or any(read_amount(raw, mark) for mark in MARKS)
    return isinstance(raw, float | Formatted | Broken)


def _value(raw: Raw, mark: str) -> float:
    amount = read_amount(raw, mark) if isinstance(raw, str) else raw if isinstance(raw, Formatted) else None
    return amount.value if amount else raw if isinstance(raw, float) else 0


def _shape(text: str) -> str:
    """WO-27001 and FA-3 have one shape."""
    return _RUNS.sub(lambda run: "9" if run[1] else "A", text[:60])


def _keys(row: list[Raw]) -> tuple[str, ...]:
    return tuple(key(shown(cell)) for cell in row)


def _pattern(row: list[Raw]) -> tuple[str, ...]:
    """The same for the titles of page 1 and page 2."""
    return tuple(re.sub(r"\d+", "9", text) for text in _keys(row))
