"""Tells the rows of orders from titles, totals, footers and repeated headings.

A row that may be an order is never skipped: it is read, and its faults are listed.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import partial
from itertools import pairwise

from htcp_engine.files.orders import dates, groups
from htcp_engine.files.orders.cells import is_error, is_nothing
from htcp_engine.files.orders.fields import FIELDS, fits, unit_named
from htcp_engine.files.orders.head import Head, is_rule
from htcp_engine.files.orders.headings import read_heading
from htcp_engine.files.orders.numbers import MARKS, read_amount
from htcp_engine.files.orders.sheet import Broken, Formatted, Raw, Sheet, shown
from htcp_engine.files.orders.words import cooling_meant, key, listed, mentions
from htcp_engine.text.translation import tr, tr_noop

_RUNS = re.compile(r"(\d+)|[^\W\d]+")
_LABEL = re.compile(r"\D[:：]")
_SUMMED = ("quantity", "open_quantity", "weight_kg", "total_weight")
_MEASURED = ("weight_kg", "total_weight", "temperature_c")
_OF_A_TREATMENT = ("temperature_c", "cooling", "grade", "recipe")
# Dragged formulas may give a cooling or a count of days to a row that has none of these.
_OF_AN_ORDER = (*_SUMMED, "id", "temperature_c", "grade", "recipe", "due", "part", "description", "customer", "heat_no")
_CLOSED = {"cancelled": "cancelled order", "finished": "finished order", "struck out": "struck-out row"}
# What a skipped row can be: the note that lists such rows.
SKIPPED_AS = {
    "title": tr_noop("Skipped as a title: {rows}."),
    "title or footer": tr_noop("Skipped as a title or footer: {rows}."),
    "total": tr_noop("Skipped as a total: {rows}."),
    "repeated heading": tr_noop("Skipped as a repeated heading: {rows}."),
    "other heading": tr_noop("Skipped as an other heading: {rows}."),
    "spare row": tr_noop("Skipped as a spare row: {rows}."),
    "group row": tr_noop("Skipped as a group row: {rows}."),
    "cancelled order": tr_noop("Skipped as a cancelled order: {rows}."),
    "finished order": tr_noop("Skipped as a finished order: {rows}."),
    "struck-out row": tr_noop("Skipped as a struck-out row: {rows}."),
}
_LOST = ("#REF!", "#BEZUG!", "=…")  # an id that shows one of these was there, or may be once it is calculated
_NEAR_DAY_ZERO = 1905  # an empty date plus a lead time falls before this year


@dataclass
class Body:
    orders: list[int] = field(default_factory=list)  # row indices
    skipped: dict[int, str] = field(default_factory=dict)  # what each is instead
    misplaced: dict[int, str] = field(default_factory=dict)  # orders whose cells are not under their headings
    closed: dict[int, str] = field(default_factory=dict)  # skipped rows that were orders: cancelled, struck out…
    groups: list[tuple[str, list[int]]] = field(default_factory=list)  # the label of each group row, and its orders

    def close(self, reasons: Mapping[int, str]) -> None:
        self.closed |= reasons
        self.skipped |= {index: _CLOSED[why] for index, why in reasons.items()}
        self.orders = [index for index in self.orders if index not in reasons]
        self.misplaced = {index: cause for index, cause in self.misplaced.items() if index not in reasons}

    def with_closed(self) -> "Body":
        return replace(self, orders=sorted([*self.orders, *self.closed]))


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
        if self._name == "id":
            plain = plain or self._numbered_alike(below)
            body.skipped |= self._spare_rows(below)
            body.skipped |= self._group_rows([index for index in below if index not in body.skipped], plain)
            below = [index for index in below if index not in body.skipped]
            plain -= body.skipped.keys()
        self._shapes = {_shape(self._text(index, self._name)) for index in plain}
        for index in [index for index in body.skipped if self._is_plainly_an_order(index) and self._has_id(index)]:
            if index < self._head.rows.start and any(map(str.isdigit, self._text(index, self._name))):
                del body.skipped[index]
                body.orders.append(index)
                body.misplaced[index] = tr("It looks like an order, but stands above the headings.")
        elsewhere = ""
        for index in below:
            if index not in plain and is_rule(rows[index]):
                continue
            if kind := "" if index in plain else self._kind(index):
                body.skipped[index] = kind
                elsewhere = "" if kind == "repeated heading" else elsewhere
            elif index not in plain and self._is_another_head(index):
                body.skipped[index] = "other heading"
                elsewhere = tr(
                    "It stands under other headings, in row {row}. Put that table in a file of its own.", row=index + 1
                )
            else:
                body.orders.append(index)
                if cause := elsewhere or self._out_of_place(index):
                    body.misplaced[index] = cause
        body.close({index: "struck out" for index in body.orders if self._is_struck(index)})
        return body

    def _numbered_alike(self, below: list[int]) -> set[int]:
        """Where no row names a treatment, the orders are known by their numbers, so equal weights are no sums."""
        names = {index: self._text(index, "id") for index in below if not self._says(index, "totals", "id")}
        shapes = {index: _shape(name) for index, name in names.items() if any(map(str.isdigit, name))}
        usual = {shape for shape, count in Counter(shapes.values()).most_common(1) if count > 1}
        return {index for index, shape in shapes.items() if shape in usual and self._is_weighed(index)}

    def _is_weighed(self, index: int) -> bool:
        return _is_number(self._cell(index, "weight_kg") or self._cell(index, "total_weight"))

    def _is_struck(self, index: int) -> bool:
        """Its id is, or all else that is used."""
        if not (struck := self._sheet.struck.get(index)):
            return False
        beside = (self._name, "status", "note")
        others = {at for name, at in self._columns.items() if name not in beside and self._cell(index, name)}
        return self._columns.get(self._name) in struck or (len(others) > 1 and others <= struck)

    def _spare_rows(self, below: list[int]) -> dict[int, str]:
        """Formulas dragged past the last order. An error in place of an id may hide an order, unless none follows."""
        spare, at_the_end = {}, True
        for index in reversed(below):
            name = self._cell(index, "id")
            if _is_void(name) and (at_the_end or not is_error(name)) and shown(name) not in _LOST:
                cells = [self._cell(index, field) for field in _OF_AN_ORDER]
                filled = any(cell is not None for cell in (*cells, self._cell(index, "days")))
                if filled and all(map(_is_void, cells)) and not is_rule(self._sheet.rows[index]):
                    spare[index] = "spare row"
            at_the_end = at_the_end and (index in spare or not self._is_treated(index))
        return spare

    def _group_rows(self, below: list[int], plain: set[int]) -> dict[int, str]:
        sure = {index for index in plain if self._is_named(index)}
        if not (others := [index for index in below if index not in sure]):
            return {}
        shapes = {_shape(self._text(index, "id")) for index in sure}
        faulty = {index for index in others if _shape(self._text(index, "id")) in shapes}
        orders, found = sorted(sure | faulty), {}
        for index in others:
            first = next(cell for cell in self._sheet.rows[index] if cell is not None)
            label, count = groups.counted_label(shown(first))
            described = sum(self._cell(index, name) is not None for name in (*_OF_A_TREATMENT, "due"))
            if index in faulty or (not count and (described > 1 or _is_number(first) or mentions(label, "totals"))):
                continue
            for mark in MARKS:
                members = groups.members(index, count, orders, partial(self._figures, mark))
                # One order that weighs the same as the row above it may be chance.
                if members and (count or len(members) > 1 or not described):
                    found[index] = "group row"
                    self._body.groups.append((label, members))
                    break
        return found

    def _is_named(self, index: int) -> bool:
        """Whether it has an id, and words for its treatment, which no sum has."""
        return any(self._cell(index, name) for name in ("cooling", "grade", "recipe")) and bool(self._text(index, "id"))

    def _figures(self, mark: str, index: int) -> tuple[float, ...]:
        """A group's weight may be the sum of the column, or that of all its pieces. Pieces alone agree too easily."""
        pieces, left, weight, total = (_value(self._cell(index, name), mark) for name in _SUMMED)
        if self._is_named(index):
            return pieces, left, weight, total, weight * (pieces or 1)
        return (0, 0, weight, total, weight) if weight or total else (pieces, left, 0, 0, 0)

    def _cell(self, index: int, name: str) -> Raw:
        return self._sheet.cell(index, self._columns.get(name, -1))

    def _text(self, index: int, name: str) -> str:
        return shown(self._cell(index, name))

    def _is_plainly_an_order(self, index: int) -> bool:
        if self._cell(index, self._name) is None or not self._is_weighed(index):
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
        if (_LABEL.search(first) or mentions(first, "footers")) and not (treated and self._is_weighed(index)):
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
            return tr(
                'It has more cells than there are headings: one of them may hold a "{delimiter}".',
                delimiter=self._sheet.delimiter,
            )
        if self._sheet.delimiter and any(isinstance(cell, Broken) for cell in row):
            return tr("It has a stray quotation mark, which joins it to the rows below.")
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


def _is_void(raw: Raw) -> bool:
    """What a formula gives when the cells that it looks at are empty."""
    if isinstance(raw, datetime):
        return raw.year < _NEAR_DAY_ZERO
    if isinstance(raw, str) and (is_nothing(raw) or (raw[0] in "013" and dates.says_none(raw, date.today()))):
        return True
    return not raw or is_error(raw) or (isinstance(raw, Formatted) and not raw.value)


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
