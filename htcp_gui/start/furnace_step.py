"""The step that asks about the furnaces: a column of plain questions for each, and the tanks and shifts of all."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from msgspec import inspect
from msgspec.structs import replace
from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QComboBox, QGridLayout, QLineEdit, QWidget

from htcp_engine.errors import InputError
from htcp_engine.files.settings_faults import SettingsError
from htcp_engine.files.settings_file import check_settings, shop_template
from htcp_engine.model import typical_furnaces as typical
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import COOLINGS, Furnace
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.reports.readiness import misfits, size_unchecked
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import Measure
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Notation
from htcp_gui.settings.draft import unused_name
from htcp_gui.settings.fields import named
from htcp_gui.settings.focus import reveal
from htcp_gui.settings.layouts import ScrollingPage, new_grid, note, side_by_side, sized, tick, tool
from htcp_gui.settings.reading import read_number
from htcp_gui.start.step import Said, Step
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label
from htcp_gui.widgets.theme import colours, icon

_KINDS: dict[typical.Kind, tuple[str, str]] = {
    "car_bottom": (tr_noop("Add a car-bottom furnace"), tr_noop("Car bottom")),
    "box": (tr_noop("Add a box furnace"), tr_noop("Box furnace")),
    "tempering": (tr_noop("Add a tempering furnace"), tr_noop("Tempering furnace")),
}
_QUESTIONS = {
    "name": tr_noop("What do you call it?"),
    "capacity_kg": tr_noop("Most load, with baskets"),
    "temperature_max_c": tr_noop("Hottest"),
    "hearth_mm": tr_noop("Inside, L × W × H"),
    "tiers": tr_noop("Tiers, the floor counted"),
    "cooling": tr_noop("How can a charge cool?"),
}
_MEASURES: dict[str, Measure] = {"capacity_kg": "weight", "temperature_max_c": "temperature", "hearth_mm": "length"}
_NUMBERS: dict[str, inspect.FloatType | inspect.IntType] = {
    "capacity_kg": inspect.FloatType(ge=1, le=1e9),
    "temperature_max_c": inspect.FloatType(ge=100, le=2000),
    "hearth_mm": inspect.FloatType(ge=100, le=100_000),  # so that metres are not taken for millimetres
    "tiers": inspect.IntType(ge=1, le=50),
}
_COOLINGS = {
    "air": tr_noop("In air"),
    "furnace": tr_noop("In furnace"),
    "oil": tr_noop("In oil"),
    "water": tr_noop("In water"),
}
_TANKS = {
    "water": (tr_noop("Water tank"), tr_noop("Most load in the water tank")),
    "oil": (tr_noop("Oil tank"), tr_noop("Most load in the oil tank")),
}
_SHIFTS = {
    "one": tr_noop("One shift: Monday to Friday, {begin:time} to {end:time}"),
    "two": tr_noop("Two shifts: Monday to Friday, {begin:time} to {end:time}"),
    "two_and_saturday": tr_noop("Two shifts: Monday to Saturday, {begin:time} to {end:time}"),
    "three": tr_noop("Three shifts: Monday {begin:time} to Saturday {end:time}"),
    "always": tr_noop("Day and night, every day"),
}
_LETTERS = 26


def _sides(text: str) -> list[str]:
    """A unit at the end, as in 4.5 x 2.4 x 1.8 m, is that of all the sides."""
    sides = [side.strip() for side in re.split("[x×*X]", text) if text]
    unit = re.split(r"\d", text)[-1]
    return [side + unit if side[-1:].isdigit() else side for side in sides]


class FurnaceStep(Step):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._example = shop_template().furnaces
        self._faults: dict[str, str] = {}  # by the path of the field, which keeps what was typed
        self._entries: dict[QLineEdit, Callable[[], tuple[str, str]]] = {}  # each with its text, and its grey text
        self._tank_rows: dict[str, tuple[QWidget, ...]] = {}
        self._built: object = None
        adders = [button(tr(words[0]), partial(self._add, kind)) for kind, words in _KINDS.items()]
        for adder in adders:
            adder.setIcon(icon("plus", colours().accent))
        self._pane = ScrollingPage(self._build)
        self.body.addWidget(side_by_side(*adders))
        self.body.addWidget(self._pane, 1)

    @property
    def furnaces(self) -> tuple[Furnace, ...]:
        """A project always has one, so the template's stands in for none."""
        furnaces = self.document.project.settings.furnaces
        return () if furnaces == self._example else furnaces

    @property
    def ready(self) -> bool:
        return bool(self.furnaces) and not self._faults

    def refresh(self) -> Iterator[Said]:
        if self._built != (len(self.furnaces), self.document.units):
            self._pane.rebuild()
        for entry, texts in self._entries.items():
            text, grey = texts()
            wrong = entry.objectName() in self._faults
            entry.setPlaceholderText(grey)
            entry.setStyleSheet(f"background: {colours().bad_soft}" if wrong else "")
            if not (wrong or entry.isModified()) and entry.text() != text:
                entry.setText(text)
        for medium, row in self._tank_rows.items():
            for part in row:
                part.setVisible(any(furnace.offers(medium) for furnace in self.furnaces))
        yield from (("bad", fault) for fault in self._faults.values())
        if self.furnaces:
            state = self.document.state
            yield from (("warning", said.text) for said in (*misfits(state), size_unchecked(state)) if said)

    def _build(self, pane: ScrollingPage) -> list[QWidget]:
        self._built = len(self.furnaces), self.document.units
        self._entries, self._tank_rows, self._faults = {}, {}, {}
        if not self.furnaces:
            return [note(tr("Add each of your furnaces, as the kind that it is most like."))]
        made, grid = new_grid()
        grid.setHorizontalSpacing(22)
        for row, (key, question) in enumerate(_QUESTIONS.items()):
            grid.addWidget(self._question(question, _MEASURES.get(key)), row, 0)
        for place in range(len(self.furnaces)):
            self._add_column(grid, place)
        grid.setColumnStretch(len(self.furnaces) + 1, 1)
        self._add_shop_rows(grid)
        typical_values = tr(
            "Grey values are typical ones. They, and others such as heating rates, stay marked as assumed until you "
            "confirm them in the settings."
        )
        return [made, note(typical_values)]

    def _question(self, text: str, measure: Measure | None) -> QWidget:
        return label(f"{tr(text)} ({self.document.units.symbol(measure)})" if measure else tr(text))

    def _add_column(self, grid: QGridLayout, place: int) -> None:
        entries = {}
        for row, key in enumerate(list(_QUESTIONS)[:-1]):
            answer, texts = partial(self._answer, place, key), partial(self._texts, place, key)
            entry = entries[key] = self._entry(f"furnace[{place}].{key}", _QUESTIONS[key], answer, texts)
            remove = [tool("close", tr("Remove this furnace"), partial(self._remove, place))] if key == "name" else []
            grid.addWidget(side_by_side(sized(entry, _LETTERS - 6 * len(remove)), *remove), row, place + 1)
        entries["tiers"].setEnabled(False)
        entries["hearth_mm"].textChanged.connect(lambda text: entries["tiers"].setEnabled(bool(text)))
        holder, ticks = new_grid()
        for at, medium in enumerate(COOLINGS):
            box = tick(tr(_COOLINGS[medium]), self.furnaces[place].offers(medium))
            named(box, f"furnace[{place}].cooling.{medium}", box.text())
            box.toggled.connect(partial(self._cool, place, medium, box))
            ticks.addWidget(box, *divmod(at, 2))
        ticks.setColumnStretch(2, 1)
        grid.addWidget(holder, len(entries), place + 1)

    def _add_shop_rows(self, grid: QGridLayout) -> None:
        row, across = len(_QUESTIONS), len(self.furnaces) + 1
        grid.setRowMinimumHeight(row, 8)
        shifts = named(QComboBox(), "shifts", tr("When are charges loaded?"))
        for name, text in _SHIFTS.items():
            hours = typical.SHIFTS[name]
            shifts.addItem(tr(text, begin=hours[0].begin, end=hours[0].end) if hours else tr(text), name)
        present = {furnace.shifts for furnace in self.furnaces}
        known = next((name for name, usual in typical.SHIFTS.items() if present == {usual}), "")
        if not known:
            shifts.addItem(tr("As in the settings"), "")
        shifts.setCurrentIndex(shifts.findData(known))
        shifts.activated.connect(lambda: self._man(shifts.currentData()))
        grid.addWidget(label(shifts.accessibleName()), row + 1, 0)
        grid.addWidget(side_by_side(shifts), row + 1, 1, 1, across)
        for at, (medium, (_, question)) in enumerate(_TANKS.items(), row + 2):
            entry = self._entry(medium, question, partial(self._limit, medium), partial(self._tank_texts, medium))
            self._tank_rows[medium] = self._question(question, "weight"), sized(entry, _LETTERS)
            for column, part in enumerate(self._tank_rows[medium]):
                grid.addWidget(part, at, column)

    def _entry(
        self, path: str, question: str, answer: Callable[[str], None], texts: Callable[[], tuple[str, str]]
    ) -> QLineEdit:
        entry = named(QLineEdit(), path, tr(question))

        def take() -> None:
            if entry.isModified() and entry in self._entries:
                entry.setModified(False)
                self._try(path, entry.accessibleName(), partial(answer, entry.text().strip()))

        def retype() -> None:
            """Or Next stays grey, and a click on it is lost."""
            if self._faults.pop(path, None):
                self.changed.emit()

        entry.editingFinished.connect(take)
        entry.textEdited.connect(retype)
        self._entries[entry] = texts
        return entry

    def _try(self, path: str, question: str, act: Callable[[], None]) -> bool:
        self._faults.pop(path, None)
        try:
            act()
        except InputError as error:
            cause = error.cause if isinstance(error, SettingsError) else str(error)
            self._faults[path] = tr("{where:list}: {cause}", where=[question.rstrip("?？")], cause=cause)
        self.changed.emit()
        return path not in self._faults

    def _texts(self, place: int, key: str) -> tuple[str, str]:
        furnace, notation = self.furnaces[place], Notation(self.document.project.settings)
        value = getattr(furnace, key)
        if key == "name":
            return value, ""
        if key == "hearth_mm":
            return " × ".join(notation.number(side, "length", 6) for side in value or ()), tr("By weight alone")
        if key == "tiers" and not furnace.hearth_mm:
            return "", tr("Only with a size")
        if value is None:
            return "", ""
        text = notation.number(value, _MEASURES.get(key), 6)
        return ("", tr("{value}, assumed", value=text)) if key in furnace.assumed else (text, "")

    def _tank_texts(self, medium: str) -> tuple[str, str]:
        kg = typical.tank_limit(self.furnaces, medium)
        return Notation(self.document.project.settings).number(kg, "weight", 6) if kg else "", tr("A full charge")

    def _number(self, text: str, key: str) -> float:
        value = read_number(text, _NUMBERS[key], _MEASURES.get(key), Notation(self.document.project.settings))
        if isinstance(value, Unread):
            raise InputError(value.cause)
        return value

    def _answer(self, place: int, key: str, text: str) -> None:
        furnace = self.furnaces[place]
        if key == "hearth_mm":
            sides: Any = tuple(self._number(side, key) for side in _sides(text))
            if len(sides) not in (0, 3):
                raise InputError(tr("it must be three sizes, with an x between them."))
            self._replace(place, typical.with_hearth(furnace, sides or None))
        elif text:
            self._replace(place, typical.answered(furnace, **{key: text if key == "name" else self._number(text, key)}))

    def _cool(self, place: int, medium: str, box: QCheckBox, offered: bool) -> None:
        furnace = self.furnaces[place]
        others = [name for name in furnace.cooling or self.document.project.settings.coolings if name != medium]
        changed = typical.answered(furnace, cooling=(*others, *[medium] * offered))
        limits = {medium: typical.tank_limit(self.furnaces, medium)}
        act = partial(self._replace, place, typical.with_tank_limits(changed, limits), (medium,) * offered)
        if not self._try(box.objectName(), tr(_QUESTIONS["cooling"]), act):
            del self._faults[box.objectName()]  # the tick is put back, so there is nothing left to mend
            with QSignalBlocker(box):
                box.setChecked(not offered)

    def _limit(self, medium: str, text: str) -> None:
        limits = {medium: self._number(text, "capacity_kg") if text else None}
        self._store(
            tuple(typical.with_tank_limits(one, limits) if one.offers(medium) else one for one in self.furnaces)
        )

    def _man(self, shifts: str) -> None:
        if shifts:
            self._store(tuple(typical.answered(one, shifts=typical.SHIFTS[shifts]) for one in self.furnaces))

    def _add(self, kind: typical.Kind) -> None:
        others, name = self.furnaces, tr(_KINDS[kind][1])
        if any(one.name == name for one in others):
            name = unused_name([{"name": one.name} for one in others], name)
        furnace = typical.typical_furnace(kind, name)
        if others:
            furnace = replace(furnace, shifts=others[-1].shifts)
        if others and "shifts" not in others[-1].assumed:
            furnace = typical.answered(furnace, shifts=furnace.shifts)
        furnace = typical.with_tank_limits(furnace, {one: typical.tank_limit(others, one) for one in _TANKS})
        try:
            self._store((*others, furnace), new_coolings=furnace.cooling or ())
        except InputError as error:
            self.document.refused.emit(str(error))
        else:
            if entry := self._pane.findChild(QWidget, f"furnace[{len(others)}].name"):
                reveal(entry)

    def _remove(self, place: int) -> None:
        try:
            self._store(self.furnaces[:place] + self.furnaces[place + 1 :] or self._example)
        except InputError as error:
            self.document.refused.emit(str(error))

    def _replace(self, place: int, furnace: Furnace, new_coolings: tuple[str, ...] = ()) -> None:
        old = self.furnaces
        renamed = {old[place].name: furnace.name} if old[place].name != furnace.name else {}
        self._store((*old[:place], furnace, *old[place + 1 :]), renamed, new_coolings)

    def _store(
        self, furnaces: tuple[Furnace, ...], renamed: dict[str, str] | None = None, new_coolings: tuple[str, ...] = ()
    ) -> None:
        """Raises InputError."""
        tanks = {medium: tr(words[0]) for medium, words in _TANKS.items() if medium in new_coolings}
        project = self.document.project
        settings = check_settings(typical.with_furnaces(project.settings, furnaces, renamed or {}, tanks))
        changed = with_settings(project, settings, renamed)
        self.document.edit(tr("Describe the furnaces"), lambda _: changed)
