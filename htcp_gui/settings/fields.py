"""The dialog's fields. Each writes straight into the draft, and has the path of its key as its object name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from msgspec import NODEFAULT, inspect
from PySide6.QtCore import QDate, QPoint, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCalendarWidget, QComboBox, QFileDialog, QLineEdit, QMenu, QWidget, QWidgetAction

from htcp_engine.files.settings_faults import unknown_zone
from htcp_engine.model.clock import zone_names
from htcp_engine.model.row import Unread
from htcp_engine.model.words import cell_word, shop_words
from htcp_engine.text.translation import tr
from htcp_engine.text.units import time_of_day
from htcp_gui.core.notation import Notation, known_words
from htcp_gui.core.sheet_language import language_choices
from htcp_gui.settings.draft import TomlTable
from htcp_gui.settings.keys import Key
from htcp_gui.settings.logo_field import LogoField
from htcp_gui.settings.reading import read_clock, read_day, read_moment, read_number
from htcp_gui.widgets.plain_text import tip
from htcp_gui.widgets.suggest import SuggestingEdit
from htcp_gui.widgets.theme import colours, icon

Widget = TypeVar("Widget", bound=QWidget)

_DIGITS = 7  # enough for a furnace in pounds

_LEADING, _TRAILING = QLineEdit.ActionPosition.LeadingPosition, QLineEdit.ActionPosition.TrailingPosition


@dataclass(frozen=True)
class DraftTable:
    """One table of the draft, and the model's class for it."""

    table: TomlTable
    path: str
    model: type
    notation: Notation


class TextField(SuggestingEdit):
    """An empty one leaves its key out."""

    def __init__(
        self,
        table: TomlTable,
        name: str,
        write: Callable[[Any], str] = str,
        read: Callable[[str], Any] = str,
        words: Sequence[str] = (),
        empty: object = None,
    ) -> None:
        super().__init__(words)
        self._table, self._name, self._write, self._read, self._empty = table, name, write, read, empty
        self._first = table.get(name)
        self._first_text = self._text()
        self.setText(self._first_text)
        self.setCursorPosition(0)
        self._alert = self.addAction(icon("alert-circle", colours().bad), _LEADING)
        self._tidy()
        self.textChanged.connect(self.store)
        self.editingFinished.connect(self._tidy)

    def store(self) -> None:
        text = self.text()
        value = self._first
        if text != self._first_text:
            value = self._read(text.strip()) if text.strip() else self._empty
        if value is None:
            self._table.pop(self._name, None)
        else:
            self._table[self._name] = value
        self._alert.setVisible(self._alert.isVisible() and isinstance(value, Unread))

    def _tidy(self) -> None:
        """Show how it was understood."""
        value = self._table.get(self._name)
        self._alert.setVisible(isinstance(value, Unread))
        self._alert.setToolTip(tip(value.cause) if isinstance(value, Unread) else "")
        if self.isEnabled() and self.text() != self._text():
            self.setText(self._text())

    def _text(self) -> str:
        value = self._table.get(self._name)
        return "" if value is None else value.text if isinstance(value, Unread) else self._write(value)


class ChoiceField(QComboBox):
    def __init__(self, table: TomlTable, key: Key, default: str) -> None:
        super().__init__()
        self._table, self._name = table, key.name
        for value, text in key.choices.items():
            self.addItem(tr(text), value)
        for value, name in key.names.items():
            self.addItem(name, value)
        self.setCurrentIndex(self.findData(table.get(key.name, default) or ""))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.currentIndexChanged.connect(self._store)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the page, and changes nothing on its way

    def _store(self) -> None:
        self._table[self._name] = self.currentData() or None


def field(place: DraftTable, key: Key) -> QWidget:
    if key.name == "logo":
        return named(LogoField(place.table, key.name), f"{place.path}.{key.name}", tr(key.label), tr(key.help))
    if key.name == "language":
        key = replace(key, names=language_choices(str(place.table.get(key.name) or "")))
    kind, default = _declared(place.model)[key.name]
    made = ChoiceField(place.table, key, default) if key.choices or key.names else _entry(place, key, kind, default)
    return named(made, f"{place.path}.{key.name}", tr(key.label), tr(key.help))


def named(widget: Widget, path: str, label: str, help: str = "") -> Widget:
    widget.setObjectName(path)
    widget.setAccessibleName(label)
    widget.setAccessibleDescription(help)
    return widget


def unit_of(key: Key, notation: Notation) -> str:
    return notation.units.symbol(key.measure) if key.measure else tr(key.unit)


def number_entry(
    table: TomlTable, key: Key, kind: inspect.FloatType | inspect.IntType, notation: Notation
) -> TextField:
    entry = TextField(
        table,
        key.name,
        lambda value: notation.number(value, key.measure, _DIGITS),
        lambda text: read_number(text, kind, key.measure, notation),
    )
    entry.setAlignment(Qt.AlignmentFlag.AlignRight)
    entry.setPlaceholderText(tr(key.empty))
    return entry


def _entry(place: DraftTable, key: Key, kind: inspect.Type, default: Any) -> TextField:
    table, notation = place.table, place.notation
    if isinstance(kind, inspect.FloatType | inspect.IntType):
        if default is None or default is NODEFAULT:
            return number_entry(table, key, kind, notation)
        table.setdefault(key.name, default)
        return number_entry(table, replace(key, empty=notation.number(default, key.measure)), kind, notation)
    if isinstance(kind, inspect.TimeType):
        entry = TextField(table, key.name, time_of_day, read_clock)
    elif isinstance(kind, inspect.DateTimeType):
        entry = TextField(table, key.name, notation.moment, lambda text: read_moment(text, notation, key.name == "to"))
        entry.addAction(icon("calendar"), _TRAILING).triggered.connect(lambda: _pick_day(entry, table.get(key.name)))
    elif isinstance(kind, inspect.DateType):
        entry = TextField(table, key.name, notation.moment, lambda text: read_day(text, notation))
        entry.addAction(icon("calendar"), _TRAILING).triggered.connect(lambda: _pick_day(entry, table.get(key.name)))
    elif key.name in ("last_family", "from", "to"):
        entry = _family_entry(table, key.name, notation)
    elif key.name == "time_zone":
        entry = TextField(table, key.name, read=_read_zone, words=sorted(zone_names()))
        if completer := entry.completer():
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
    elif key.name == "other_names":
        entry = TextField(table, key.name, "; ".join, _read_names)
    else:
        entry = TextField(table, key.name)
    if isinstance(kind, inspect.StrType) and key.name == "currency":
        entry.setMaxLength(kind.max_length or entry.maxLength())
    if key.name == "sheets_folder":
        entry.addAction(icon("folder-outline"), _TRAILING).triggered.connect(lambda: _pick_folder(entry))
    entry.setPlaceholderText(tr(key.empty))
    return entry


def _family_entry(table: TomlTable, name: str, notation: Notation) -> TextField:
    def read(text: str) -> str:
        known = shop_words("family", notation.settings)
        return next((family for family in known if write(family) == text), text)

    def write(family: str) -> str:
        return cell_word("family", family, notation.settings)

    return TextField(table, name, write, read, known_words(notation.settings, "family"), empty="")


def _read_zone(text: str) -> str | Unread:
    """Its city is enough, in any case."""
    typed = text.casefold().replace(" ", "_")
    named = [zone for zone in zone_names() if typed == zone.casefold()]
    named = named or [zone for zone in zone_names() if typed == zone.casefold().rpartition("/")[2]]
    return named[0] if len(named) == 1 else Unread(text, unknown_zone(text))


def _read_names(text: str) -> list[str]:
    """A comma inside a name, as in 1,0619, parts nothing."""
    return [name for part in re.split(r"[;|]|, ", text) if (name := part.strip())]


@cache
def _declared(model: type) -> dict[str, tuple[inspect.Type, Any]]:
    """The kind and the default of each key."""
    struct = inspect.type_info(model)
    assert isinstance(struct, inspect.StructType)
    return {
        one.encode_name: (one.type.types[0] if isinstance(one.type, inspect.UnionType) else one.type, one.default)
        for one in struct.fields
    }


def _pick_day(entry: TextField, value: object) -> None:
    menu, calendar = QMenu(entry), QCalendarWidget()
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    clock = f" {value:%H:%M}" if isinstance(value, datetime) else ""
    if isinstance(value, date):
        calendar.setSelectedDate(QDate(value.year, value.month, value.day))

    def picked(day: QDate) -> None:
        entry.setText(day.toString(Qt.DateFormat.ISODate) + clock)
        entry.editingFinished.emit()
        menu.close()

    calendar.clicked.connect(picked)
    calendar.activated.connect(picked)
    holder = QWidgetAction(menu)
    holder.setDefaultWidget(calendar)
    menu.addAction(holder)
    menu.popup(entry.mapToGlobal(QPoint(0, entry.height())))


def _pick_folder(entry: TextField) -> None:
    if folder := QFileDialog.getExistingDirectory(entry, tr("Folder for released sheets"), entry.text()):
        entry.setText(str(Path(folder)))
