"""The shapes that the dialog's pages are made of: a form, a list of rows, and a list with one entry open."""

from collections.abc import Callable, Container, Sequence
from copy import deepcopy
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from htcp_engine.model.settings import WEEKDAYS
from htcp_engine.text.language import current_language
from htcp_engine.text.translation import tr
from htcp_engine.text.units import weekday_name
from htcp_gui.settings.draft import SettingsDraft, TomlTable, unused_name
from htcp_gui.settings.fields import DraftTable, field, named, unit_of
from htcp_gui.settings.focus import reveal
from htcp_gui.settings.fold import Fold
from htcp_gui.settings.keys import Key
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import caption, label
from htcp_gui.widgets.theme import colours, icon

_ACROSS = 3


class ScrollingPage(QScrollArea):
    """A scrolling page that is built from the draft, and built again when rows come or go."""

    def __init__(self, build: Callable[["ScrollingPage"], Sequence[QWidget]]) -> None:
        super().__init__()
        self._build = build
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.rebuild()

    def rebuild(self, focus: str = "") -> None:
        """`focus` is the path of the field to go to."""
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setSpacing(10)
        for part in self._build(self):
            layout.addWidget(part)
        layout.addStretch()
        discard(self.takeWidget())
        self.setWidget(body)
        if focus and (found := body.findChild(QWidget, focus)):
            reveal(found)


class Shelf(QWidget):
    """The furnaces, the recipes or the equipment: their names, and beside those the one that is open."""

    fewest = 0
    nothing_yet = ""

    def __init__(self, draft: SettingsDraft, kind: str, title: str, add: str) -> None:
        super().__init__()
        self.draft, self.kind = draft, kind
        self.tables: list[TomlTable] = draft.table[kind]
        self.names = name_list(title, 24)
        self._open: QWidget | None = None
        self._duplicate, self._remove = button(tr("Duplicate"), self._copy), button(tr("Remove"), self._drop)
        self.side = QVBoxLayout()
        for widget in (self.names, button(add, self._add), self._duplicate, self._remove):
            self.side.addWidget(widget)
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)
        self._layout.addLayout(self.side)
        self.names.currentRowChanged.connect(self._choose)

    def new(self) -> TomlTable:
        raise NotImplementedError

    def details(self, table: TomlTable, path: str) -> QWidget:
        raise NotImplementedError

    def title(self, table: TomlTable) -> str:
        return str(table.get("name", tr("(no name)")))

    def duplicate(self, table: TomlTable) -> TomlTable:
        return deepcopy(table)

    def retitle(self) -> None:
        self.names.currentItem().setText(self.title(self.tables[self.names.currentRow()]))

    def restock(self, place: int | None = None) -> None:
        place = min(self.draft.chosen[self.kind] if place is None else place, len(self.tables) - 1)
        with QSignalBlocker(self.names):
            self.names.clear()
            self.names.addItems([self.title(table) for table in self.tables])
            self.names.setCurrentRow(place)
        self._duplicate.setEnabled(bool(self.tables))
        self._remove.setEnabled(len(self.tables) > self.fewest)
        self._choose(place)

    def _choose(self, place: int) -> None:
        self.draft.chosen[self.kind] = max(place, 0)
        if place < 0:
            opened: QWidget = ScrollingPage(lambda _: [note(self.nothing_yet)])
        else:
            opened = self.details(self.tables[place], f"{self.kind}[{place}]")
        discard(self._open)
        self._open = opened
        self._layout.addWidget(opened, 1)

    def _add(self) -> None:
        self._append(self.new())

    def _copy(self) -> None:
        self.draft.still_assumed(self.tables[self.names.currentRow()])
        table = self.duplicate(self.tables[self.names.currentRow()])
        for key in ("other_names", "any_grade"):  # a copy of a recipe would compete with it for these
            table.pop(key, None)
        self._append(table | {"name": unused_name(self.tables, table.get("name", ""))})

    def _append(self, table: TomlTable) -> None:
        self.tables.append(table)
        self.restock(len(self.tables) - 1)
        if name := self.findChild(QWidget, f"{self.kind}[{len(self.tables) - 1}].name"):
            reveal(name)

    def _drop(self) -> None:
        del self.tables[self.names.currentRow()]
        self.restock()


def form(place: DraftTable, keys: Sequence[Key], letters: int = 22, folded: Sequence[Key] = ()) -> QWidget:
    """Label, field, unit and help, a row for each key. The fields are so many `letters` wide."""
    keys = [*(key for key in keys if key not in folded), *folded]
    return form_of(place, keys, [sized(field(place, key), letters) for key in keys], folded)


def unused(place: DraftTable, keys: Sequence[Key], rare: Container[str], usual: TomlTable | None = None) -> list[Key]:
    """Those of the `rare` keys that are empty, or have their `usual` value."""
    as_usual = (key for key in keys if (place.table.get(key.name) or None) in (None, (usual or {}).get(key.name)))
    return [key for key in as_usual if key.name in rare]


def form_of(place: DraftTable, keys: Sequence[Key], boxes: Sequence[QWidget], folded: Sequence[Key] = ()) -> QWidget:
    made, grid = new_grid()
    hidden = []
    for row, (key, box) in enumerate(zip(keys, boxes, strict=True)):
        help = note(tr(key.help))
        help.setMinimumWidth(text_width(box, 16))
        unit = label(unit_of(key, place.notation))
        unit.setContentsMargins(0, 0, 8, 0)
        for column, widget in enumerate((label(tr(key.label)), box, unit, help)):
            grid.addWidget(widget, row, column)
            if key in folded:
                hidden.append(widget)
    if folded:
        more = Fold(tr("More: {names:some}", names=[tr(key.label) for key in folded]), hidden)
        grid.addWidget(side_by_side(more), len(keys), 0, 1, 4)
    grid.setColumnStretch(3, 1)
    return made


def rows(
    pane: ScrollingPage, tables: list[TomlTable], headings: Sequence[str], cells: Callable[[int], Sequence[QWidget]]
) -> QWidget:
    """A row of fields for each of the tables, with a button that removes it."""
    made, grid = new_grid()
    grid.setHorizontalSpacing(4)  # a shift in 12 hours must fit a small screen
    for column, heading in enumerate(headings if tables else ()):
        grid.addWidget(label(heading, bold=True), 0, column)
    for place in range(len(tables)):
        remove = tool("close", tr("Remove this row"), partial(change_rows, pane, partial(tables.pop, place)))
        for column, widget in enumerate((*cells(place), remove)):
            grid.addWidget(widget, place + 1, column)
    grid.setColumnStretch(len(headings) + 1, 1)
    return made


def change_rows(pane: ScrollingPage, change: Callable[[], object], focus: str = "") -> None:
    change()
    pane.rebuild(focus)


def name_list(title: str, letters: int) -> QListWidget:
    made = QListWidget()
    made.setAccessibleName(title)
    made.setFixedWidth(text_width(made, letters))
    made.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    shades = colours()
    made.setStyleSheet(
        f"::item {{ padding: 4px }} ::item:selected {{ background: {shades.selected}; color: {shades.text} }}"
    )
    return made


def new_grid() -> tuple[QWidget, QGridLayout]:
    made = QWidget()
    grid = QGridLayout(made)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setHorizontalSpacing(8)
    return made, grid


def side_by_side(*widgets: QWidget) -> QWidget:
    made = QWidget()
    layout = QHBoxLayout(made)
    layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)
    layout.addStretch()
    return made


def clock_letters() -> int:
    """For a field that holds a time of day."""
    return 9 if current_language().region.twelve_hours else 7


def sized(widget: QWidget, letters: int) -> QWidget:
    widget.setFixedWidth(text_width(widget, letters))
    return widget


def note(text: str) -> QWidget:
    return label(text, muted=True, wrap=True)


def tick(text: str, ticked: bool) -> QCheckBox:
    made = QCheckBox(caption(text))
    made.setChecked(ticked)
    return made


def ticks(boxes: list[QCheckBox], path: str, title: str, store: Callable[[Sequence[bool]], None]) -> list[QWidget]:
    made, grid = new_grid()
    for place, box in enumerate(boxes):
        grid.addWidget(box, *divmod(place, _ACROSS))
        box.toggled.connect(lambda: store([one.isChecked() for one in boxes]))
    grid.setColumnStretch(_ACROSS, 1)
    grid.setHorizontalSpacing(24)
    named(boxes[0], path, title)
    return [label(title, bold=True), made]


def weekdays(place: DraftTable) -> QWidget:
    """Of a shift, or of a tariff's period."""
    boxes = {day: tick(weekday_name(index), day in place.table["days"]) for index, day in enumerate(WEEKDAYS)}

    def store() -> None:
        place.table["days"] = [day for day, box in boxes.items() if box.isChecked()]

    for box in boxes.values():
        box.toggled.connect(store)
    named(boxes["mon"], f"{place.path}.days", tr("Days"))
    made = side_by_side(*boxes.values())
    if row := made.layout():
        row.setSpacing(1)  # seven must fit a small screen
    return made


def tool(picture: str, text: str, act: Callable[[], object]) -> QToolButton:
    made = QToolButton(autoRaise=True)
    made.setIcon(icon(picture))
    made.setText(text)
    made.setToolTip(text)
    made.clicked.connect(lambda: act())
    return made


def text_width(widget: QWidget, letters: int) -> int:
    return widget.fontMetrics().horizontalAdvance("x" * letters)


def discard(widget: QWidget | None) -> None:
    """Later, as one of its own buttons may be the cause."""
    if widget is not None:
        for child in widget.findChildren(QWidget):
            child.setObjectName("")
        widget.hide()
        widget.deleteLater()
