"""Settles how each column of a sheet is to be read. What the file leaves open becomes a question, never a guess."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from htcp_engine.files.orders import dates
from htcp_engine.files.orders.body import Body
from htcp_engine.files.orders.cells import NUMBERED, ColumnStyle, amounts_in, has_zero_decimals, units_in
from htcp_engine.files.orders.dimensions import side_meant, sides_named
from htcp_engine.files.orders.evidence import (
    SMALLEST_LIKELY_MM,
    Evidence,
    date_evidence,
    decimal_evidence,
    half_converted,
    rough_size,
)
from htcp_engine.files.orders.fields import (
    FIELDS,
    IMPERIAL_UNITS,
    SIZE_FIELDS,
    VAGUE_TONS,
    fits,
    shop_unit,
    unit_named,
    units_of,
)
from htcp_engine.files.orders.head import Head
from htcp_engine.files.orders.headings import LIMITS, Heading
from htcp_engine.files.orders.sheet import Broken, Formatted, Raw, Sheet, letter, shown
from htcp_engine.files.orders.words import key, listed, tokens
from htcp_engine.model.choices import Choices
from htcp_engine.model.columns import Column
from htcp_engine.model.settings import Settings
from htcp_engine.text.translation import tr, trc_noop
from htcp_engine.text.units import sentences

_LIKE_THE_SOAK = (*LIMITS, "temper_c", "temper_min_c", "temper_max_c", "second_temper_c")  # unless they give a unit
_HOTTEST_LIKELY_C = 1350
_LONGEST_LIKELY_HOLD_H = 59
_LONGEST_LIKELY_INCHES = 400
_NO_EVIDENCE = Evidence(())
_ONLY_SHOWN = ("part", "description", "customer", "customer_order", "heat_no", "note", "status", "charge", "furnace")
_STRUCK = trc_noop(
    "unread cell", "{column} is struck out: put the right value in its place, or strike out the whole row."
)


@dataclass(frozen=True)
class Question:
    """`about` says which part of the choices answers it."""

    about: Literal["sheet", "column", "unit", "decimal_mark", "date_order", "swapped", "priority"]
    text: str
    columns: tuple[int, ...] = ()
    field: str = ""


@dataclass
class FileColumn:
    """A column of the file that is used."""

    index: int
    heading: Heading
    field: Column
    raws: list[Raw]
    style: ColumnStyle
    evidence: Evidence = _NO_EVIDENCE

    @property
    def name(self) -> str:
        return column_name(self.index, self.heading)


def column_name(index: int, heading: Heading) -> str:
    text = heading.in_full or heading.text
    return f'"{" ".join(text.split())}"' if text else letter(index)


class Settler:
    def __init__(self, sheet: Sheet, head: Head, body: Body, settings: Settings, choices: Choices) -> None:
        self._sheet, self._head, self._body = sheet, head, body
        self._settings, self._choices = settings, choices
        self.questions: list[Question] = []
        self.notes: list[str] = []
        self.unit_columns: set[int] = set()

    def settle(self, fields: Sequence[str]) -> list[FileColumn]:
        columns = [self._column(index, FIELDS[name]) for index, name in enumerate(fields) if name]
        self._join_unit_columns(columns, fields)
        for column in sorted(columns, key=lambda column: column.field.name in _LIKE_THE_SOAK):
            if column.field.measure and not (
                self._takes_unit_of_temperature(column, columns) or self._takes_unit_of_sides(column, columns)
            ):
                self._settle_unit(column, columns)
        numbers = [column for column in columns if column.field.kind in ("number", "whole")]
        for column in numbers:
            column.evidence = decimal_evidence(column.field, column.raws, column.style)
        for column in numbers:
            self._settle_mark(column, numbers)
        days = [column for column in columns if column.field.kind == "date"]
        for column in days:
            column.evidence = date_evidence(column.raws, column.style)
        for column in days:
            self._settle_order(column, days)
        self._settle_ids([column for column in columns if column.field.name in NUMBERED])
        return columns

    def _raws(self, index: int) -> list[Raw]:
        rows = self._sheet.rows
        return [row[index] if index < len(row := rows[at]) else None for at in self._body.orders]

    def _column(self, index: int, field: Column) -> FileColumn:
        own = self._head.own
        style = ColumnStyle(self._settings, epoch=self._sheet.epoch, coolings=self._choices.coolings)
        style.verbatim = own and not self._sheet.delimiter
        style.weeks = any(word in key(self._head.headings[index].text) for word in listed("week_headings"))
        style.sides = sides_named(self._head.headings[index].text)[0] if field.name == "size" else ()
        raws = self._raws(index)
        for at, row in enumerate(self._body.orders) if self._sheet.struck else ():
            if index in self._sheet.struck.get(row, ()):
                raws[at] = None if field.name in _ONLY_SHOWN else Broken(shown(raws[at]), _STRUCK)
        if own and field.kind == "date":
            style.midnights = style.verbatim or any(raw and not shown(raw).endswith("T00:00") for raw in raws)
        heading = self._head.headings[index]
        if field.name in SIZE_FIELDS and side_meant(text := heading.in_full or heading.text):
            # "L" and "H" are no litres and hours here.
            units = [unit for unit in map(unit_named, tokens(text)) if unit and fits(unit, field)]
            heading = replace(heading, unit=heading.unit if fits(heading.unit, field) else "".join(units[-1:]))
        return FileColumn(index, heading, field, raws, style)

    def _ask(
        self, about: Literal["unit", "decimal_mark", "date_order", "swapped"], column: FileColumn, text: str
    ) -> None:
        self.questions.append(Question(about, text, (column.index,), column.field.name))

    def _join_unit_columns(self, columns: list[FileColumn], fields: Sequence[str]) -> None:
        """A column of units, beside the numbers or headed "Unit", says the unit of each row."""
        for index in (index for index, name in enumerate(fields) if not name):
            texts = [shown(raw) for raw in self._raws(index)]
            units = {unit_named(text) for text in set(texts) if text}
            headed = key(self._head.headings[index].text) in listed("unit_headings")
            fitting = [
                column for column in columns if column.field.measure and any(fits(u, column.field) for u in units)
            ]
            owner = min(fitting, key=lambda column: abs(index - 0.75 - column.index), default=None)
            if owner is None or not (headed or (owner.index == index - 1 and None not in units)):
                continue
            if owner.heading.unit and owner.index != index - 1:
                continue
            self.unit_columns.add(index)
            sides = [column for column in columns if column.field.name in SIZE_FIELDS]
            for column in sides if owner in sides else (owner,):
                column.raws = [_with_unit(column.field, *pair) for pair in zip(column.raws, texts, strict=True)]

    def _takes_unit_of_temperature(self, column: FileColumn, columns: list[FileColumn]) -> bool:
        stated = fits(column.heading.unit, column.field) or column.index in self._choices.units
        soak = next((other for other in columns if other.field.name == "temperature_c"), None)
        if soak is None or stated or column.field.name not in _LIKE_THE_SOAK:
            return False
        column.style.unit = soak.style.unit
        return True

    def _takes_unit_of_sides(self, column: FileColumn, columns: list[FileColumn]) -> bool:
        """A unit over one of length, width and height is that of all three, and one question does for them."""
        sides = [one for one in columns if one.field.name in SIZE_FIELDS]
        if column not in sides:
            return False
        stated = {one.index: self._choices.units.get(one.index) or one.heading.unit for one in sides}
        units = {unit for unit in stated.values() if fits(unit, column.field)}
        asked = any(one.about == "unit" and one.field in SIZE_FIELDS for one in self.questions)
        if fits(stated[column.index], column.field) or not (len(units) == 1 or asked):
            return False
        column.style.unit = sides[0].style.unit if asked else units.pop()
        return True

    def _settle_unit(self, column: FileColumn, columns: list[FileColumn]) -> None:
        field, stated = column.field, column.heading.unit
        usual, options = shop_unit(field, self._settings.units), units_of(field)
        chosen = self._choices.units.get(column.index)
        column.style.unit = next((unit for unit in (chosen, stated) if unit in options), None) or usual
        if chosen not in options and _may_mean_least(column):
            column.style.unit = "h"
            if not any(other.field.name == "hold_max_h" and other.heading.unit != "min" for other in columns):
                self._ask(
                    "unit",
                    column,
                    tr('In column {name}, "min" may mean minutes or least. Which unit is it in?', name=column.name),
                )
        if chosen in options or stated in options:
            return
        cells = [(raw, units_in(raw)) for raw in amounts_in(field, dict.fromkeys(column.raws)) if raw is not None]
        in_cells = {unit for _, units in cells for unit in units if unit and fits(unit, field)}
        bare = [raw for raw, units in cells if not units and rough_size(raw) is not None]
        if stated == VAGUE_TONS or VAGUE_TONS in in_cells:
            self._ask("unit", column, tr("Column {name} is in tons: are they metric (t) or US tons?", name=column.name))
        elif not bare:
            return
        elif stated:
            self._ask(
                "unit",
                column,
                tr('The unit of column {name}, "{stated}", is unknown. Which is it?', name=column.name, stated=stated),
            )
        elif doubt := self._doubt_about(usual, column, columns, in_cells, bare):
            self._ask("unit", column, sentences(doubt, tr("Which unit is it in?")))
        elif not in_cells:
            self.notes.append(tr("Column {name} gives no unit: it is read in {usual}.", name=column.name, usual=usual))

    def _doubt_about(
        self, usual: str, column: FileColumn, columns: list[FileColumn], in_cells: set[str], bare: Sequence[Raw]
    ) -> str:
        if others := in_cells - {usual}:
            return tr(
                "Column {name} gives no unit, and some of its cells are in {unit}.", name=column.name, unit=min(others)
            )
        largest = max(rough_size(raw) or 0 for raw in bare)
        if column.field.measure == "hours":
            too_long = column.field.name in ("hold_h", "temper_hold_h") and largest > _LONGEST_LIKELY_HOLD_H
            return (
                tr(
                    "Column {name} gives no unit, and {largest:g} is very long for hours.",
                    name=column.name,
                    largest=largest,
                )
                if too_long
                else ""
            )
        if column.field.name in SIZE_FIELDS and usual == "mm" and largest < SMALLEST_LIKELY_MM:
            return tr(
                "Column {name} gives no unit, and {largest:g} is very small for mm.", name=column.name, largest=largest
            )
        if column.field.name in SIZE_FIELDS and usual == "in" and largest > _LONGEST_LIKELY_INCHES:
            return tr(
                "Column {name} gives no unit, and {largest:g} is very large for inches.",
                name=column.name,
                largest=largest,
            )
        if usual == "°C" and largest > _HOTTEST_LIKELY_C:
            return tr(
                "Column {name} gives no unit, and {largest:g} is very hot for °C.", name=column.name, largest=largest
            )
        for titled in self._units_in_titles():
            if titled != usual and fits(titled, column.field):
                return tr(
                    "Column {name} gives no unit, and a title or footer speaks of {titled}.",
                    name=column.name,
                    titled=titled,
                )
        for other in columns:
            unit = other.heading.unit or next(iter(units_in(next(filter(None, other.raws), None))), None)
            of_a_system = other.field.measure not in (None, "hours") and fits(unit, other.field)
            if of_a_system and (unit in IMPERIAL_UNITS) != (usual in IMPERIAL_UNITS):
                return tr(
                    "Column {name} gives no unit, and the shop uses {usual} but column {other} uses {unit}.",
                    name=column.name,
                    usual=usual,
                    other=other.name,
                    unit=unit,
                )
        return ""

    def _units_in_titles(self) -> Iterator[str]:
        for index in (index for index, kind in self._body.skipped.items() if kind.startswith("title")):
            text = " ".join(map(shown, self._sheet.rows[index]))
            for word in (*tokens(text), *re.findall(r"°\s?[CF]|\bin t\b|吨", text)):
                if word not in ("to", "of", "in") and (len(word) > 1 or word == "吨"):
                    yield unit_named(word.removeprefix("in ")) or ""

    def _settle_mark(self, column: FileColumn, numbers: list[FileColumn]) -> None:
        evidence = column.evidence
        mark = evidence.settled or self._choices.decimal_mark
        if not mark and not evidence.torn:
            elsewhere = {other.evidence.ways[0] for other in numbers if len(other.evidence.ways) == 1}
            mark = elsewhere.pop() if len(elsewhere) == 1 else "" if elsewhere else self._customary_mark(column)
        column.style.mark = mark or evidence.ways[0]
        if not mark and evidence.doubtful:
            text = tr(
                'The numbers in column {name} are ambiguous: in "{example}", is that '
                "a decimal mark or a thousands mark?",
                name=column.name,
                example=evidence.doubtful,
            )
            self._ask("decimal_mark", column, text)

    def _customary_mark(self, column: FileColumn) -> str:
        """Only where the file leaves a reader no real doubt."""
        has_commas = "," in column.evidence.doubtful
        has_whole_numbers = any(isinstance(raw, str) and raw.isdigit() for raw in column.raws)
        if self._is_german():
            return "," if has_whole_numbers and not has_commas and self._sheet.delimiter != "," else ""
        if self._sheet.delimiter == "," and (has_whole_numbers or not has_commas):
            return "."
        chinese = any("\u4e00" <= text[:1] <= "\u9fff" for text in self._head.texts)
        return "." if chinese or column.style.unit in IMPERIAL_UNITS else ""

    def _is_german(self) -> bool:
        return sum(any(word in key(text) for word in listed("german")) for text in self._head.texts) >= 2

    def _settle_order(self, column: FileColumn, days: list[FileColumn]) -> None:
        evidence = column.evidence
        hints = [self._choices.date_order, column.heading.date_order]
        if not evidence.torn:
            elsewhere = {other.evidence.settled for other in days} - {""}
            hints += [*elsewhere] if len(elsewhere) == 1 else []
            hints += ["dmy"] if "." in evidence.doubtful and self._is_german() else []
        open_ways = dates.ORDERS if evidence.torn else evidence.ways
        order = evidence.settled or next((hint for hint in hints if hint in open_ways), "")
        column.style.order = order or evidence.ways[0]
        if not order and evidence.doubtful:
            if "ymd" in evidence.ways:
                text = tr(
                    'The dates in column {name} are ambiguous: in "{example}", is the '
                    "day, the month or the year first?",
                    name=column.name,
                    example=evidence.doubtful,
                )
            else:
                text = tr(
                    'The dates in column {name} are ambiguous: in "{example}", is the day or the month first?',
                    name=column.name,
                    example=evidence.doubtful,
                )
            self._ask("date_order", column, text)
        if example := half_converted(column.raws, column.evidence, column.style):
            column.style.swapped = bool(self._choices.swapped)
            if self._choices.swapped is None:
                text = tr(
                    "The dates in column {name} are ambiguous: those after the 12th are text and the others are not, "
                    "so the spreadsheet may have swapped day and month. Is {text} right?",
                    name=column.name,
                    text=shown(example),
                )
                self._ask("swapped", column, text)

    def _settle_ids(self, columns: list[FileColumn]) -> None:
        """12345.0 is 12345, unless there is a 12345.1 beside it."""

        def fractions(column: FileColumn) -> bool:
            texts = (raw for raw in column.raws if isinstance(raw, str))
            return any(re.fullmatch(r"\d+[.,]\d+", text) and not has_zero_decimals(text) for text in texts)

        in_ids = any(fractions(column) for column in columns if column.field.name == "id")
        for column in columns:
            fractional = in_ids if column.field.name == "after" else fractions(column)
            column.style.whole_ids = not fractional and not column.style.verbatim


def _with_unit(field: Column, raw: Raw, unit: str) -> Raw:
    last = next(reversed(amounts_in(field, [raw])), None)
    if not unit or unit_named(unit) == "pcs" or (size := rough_size(last)) is None or units_in(last):
        return raw
    return f"{raw} {unit}" if isinstance(raw, str) else Formatted(size, f"{shown(raw)} {unit}", unit)


def _may_mean_least(column: FileColumn) -> bool:
    """As in "Hold min", over figures that are few for minutes."""
    if column.field.name != "hold_h" or not re.search(r"(?<! in)[ _]min\.?$", column.heading.text.lower()):
        return False
    return column.heading.unit == "min" and 0 < max((rough_size(raw) or 0 for raw in column.raws), default=0) < 30
