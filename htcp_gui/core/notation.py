"""Cells as the planner reads and types them: in the shop's units, with the PC's decimal mark and date order."""

import math
import re
from collections.abc import Sequence
from datetime import date, datetime
from decimal import Decimal

from PySide6.QtCore import QLocale

from htcp_engine.files.orders.typed import read_typed_cells
from htcp_engine.model.columns import COLUMNS, Cell, from_iso, to_iso
from htcp_engine.model.recipe_book import named_for_its_steps, shown_code
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Settings
from htcp_engine.model.words import OWN_WORDS, cell_word, shop_words, yes_or_no
from htcp_engine.text.language import ENGLISH, in_language
from htcp_engine.text.units import Measure, month_name

Entry = Cell | Unread | None
_FULL_WIDTH = str.maketrans("０１２３４５６７８９：．。，－", "0123456789:..,-")


class Notation:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.units = settings.units
        locale = QLocale()
        self.decimal_mark = "," if locale.decimalPoint() == "," else "."
        pattern = locale.dateFormat(QLocale.FormatType.ShortFormat)
        self._day_first = pattern.find("d") < pattern.find("M")
        self._date_pattern = _plain_pattern(pattern)
        self._words = {
            column: {word: cell_word(column, word, settings) for word in words} for column, words in OWN_WORDS.items()
        }

    def shown(self, column: str, entry: Entry) -> str:
        """Short, to read. No thousands marks, which half the world would take for decimal marks."""
        measure = COLUMNS[column].measure
        if isinstance(entry, int | float) and not isinstance(entry, bool):
            value = self.units.shown(measure, entry) if measure else entry
            return self._marked(f"{round(value, 2):.12g}" if abs(value) >= 1 else f"{value:.3g}")
        return self.typed(column, entry)

    def typed(self, column: str, entry: Entry) -> str:
        """In full, to edit or copy, as Excel on the same PC would write it."""
        if isinstance(entry, Unread):
            return entry.text
        if entry is None or isinstance(entry, bool):
            return yes_or_no(True) if entry else ""
        if isinstance(entry, str):
            is_date = COLUMNS[column].kind == "date" and not COLUMNS[column].fault(entry)
            return self.moment(from_iso(entry)) if is_date else self._words.get(column, {}).get(entry, entry)
        return self.number(entry, COLUMNS[column].measure)

    def moment(self, moment: date) -> str:
        with in_language(ENGLISH):  # so that it can be read back in any language
            month = month_name(moment.month)
        text = self._date_pattern.format(d=moment.day, M=moment.month, y=moment.year, month=month)
        return f"{text} {to_iso(moment).partition('T')[2]}" if isinstance(moment, datetime) else text

    def number(self, stored: float, measure: Measure | None = None, digits: int = 10) -> str:
        """Every digit, or so many `digits` after a change of unit."""
        value = self.units.shown(measure, stored) if measure else stored
        if value != stored:
            value = float(f"{value:.{digits}g}")
        return self._marked(str(int(value)) if math.isfinite(value) and value == int(value) else _plain(value))

    def read(self, column: str, texts: Sequence[str]) -> list[dict[str, Entry]]:
        """The cells that each text sets: 880-920 is a temperature and both its limits."""
        return read_typed_cells(column, texts, self.settings, decimal_mark=self.decimal_mark, day_first=self._day_first)

    def _marked(self, text: str) -> str:
        return text.replace(".", self.decimal_mark)


def half_width(text: str) -> str:
    """A Chinese keyboard types １４：３０ for 14:30, and its own stop for a decimal point."""
    return text.translate(_FULL_WIDTH)


def known_words(settings: Settings, column: str) -> list[str]:
    """What the settings know that a cell of this column might hold."""
    if column == "cooling":
        return [cell_word(column, cooling, settings) for cooling in settings.coolings]
    if column == "furnaces":
        return [furnace.name for furnace in settings.furnaces]
    if column in ("grade", "recipe"):
        graded = (
            one for one in settings.recipes if column == "recipe" or not (one.any_grade and named_for_its_steps(one))
        )
        return list(dict.fromkeys(name for recipe in graded for name in (recipe.name, *recipe.other_names)))
    if column == "treatment_code":
        return sorted(set(map(shown_code, settings.recipes)) - {""}, key=str.casefold)
    if column not in ("treatment", "family"):
        return [yes_or_no(True), yes_or_no(False)] if COLUMNS[column].kind == "flag" else []
    return sorted({cell_word(column, word, settings) for word in shop_words(column, settings)}, key=str.casefold)


def _plain_pattern(pattern: str) -> str:
    """The PC's order and separator, with the year in full and none of its words, so that it can be read back."""
    parts = re.findall("d+|M+|y+", re.sub("'[^']*'|d{3,}", "", pattern))
    order = "".join(part[0] for part in parts)
    if order not in ("dMy", "Mdy", "yMd") or "MMM" in pattern:
        return "{d} {month} {y}"
    separator = next((mark for mark in "./-" if mark in pattern), "-")
    return separator.join(f"{{{part[0]}:0{len(part)}}}" for part in parts)


def _plain(value: float) -> str:
    return f"{Decimal(repr(value)):f}" if abs(value) > 1e-12 else repr(value)
