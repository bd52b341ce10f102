"""The recipe book: the steps that each grade goes through."""

import re
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QVBoxLayout, QWidget

from htcp_engine.model.columns import COLUMNS
from htcp_engine.model.recipe_book import RecipeBook, Wanted, grade_key, named_for_its_steps
from htcp_engine.model.row import Unread
from htcp_engine.model.settings import Recipe
from htcp_engine.model.temper_gaps import default_gap_h, leaves_hard
from htcp_engine.model.treatment_codes import TEMPER, treatment_of
from htcp_engine.project.orders.recipe_review import review
from htcp_engine.text.translation import tr, tr_noop
from htcp_engine.text.units import listed
from htcp_gui.core.notation import Notation, known_words
from htcp_gui.settings import keys
from htcp_gui.settings.draft import SettingsDraft, TomlTable
from htcp_gui.settings.fields import DraftTable, TextField, named
from htcp_gui.settings.focus import reveal
from htcp_gui.settings.layouts import (
    ScrollingPage,
    Shelf,
    change_rows,
    form,
    new_grid,
    note,
    side_by_side,
    sized,
    tick,
    tool,
)
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import caption, label, tip
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.theme import colours, icon

_USUAL = ("treatment", "family", "temperature_c", "temperature_min_c", "temperature_max_c", "cooling", "hold_h")
_BETWEEN_STEPS = ("gap_min_h", "gap_max_h")
_TICKS = {
    "usual": (tr_noop("The usual one of its grade"), tr_noop("A line with no treatment code takes it.")),
    "any_grade": (
        tr_noop("Serves any grade"),
        tr_noop("For every grade that has no recipe of its own for this treatment code."),
    ),
    "example": (
        tr_noop("An example, not yet checked"),
        tr_noop("Untick it once it is checked against the shop's own procedures."),
    ),
}
_HELP = tr_noop(
    "Each step needs a temperature. What an order line states itself wins over its recipe. Changing a recipe "
    "updates the lines that came from it and are not yet released."
)


class RecipePage(Shelf):
    def __init__(self, draft: SettingsDraft) -> None:
        super().__init__(draft, "recipe", tr("Recipes"), tr("Add a recipe"))
        self.nothing_yet = tr("There is no recipe yet.")
        self._asked_for: set[str] = set()
        self._doubts: Remark | None = None
        self.side.addWidget(button(tr("Import a spreadsheet…"), self._import))
        self.restock()

    def new(self) -> TomlTable:
        return {"steps": [{}]}

    def title(self, table: TomlTable) -> str:
        remark = "" if self.draft.is_filled_in(table) else tr("(to fill in)")
        remark = tr("(example)") if table.get("example") else remark
        return f"{Wanted(super().title(table), table.get('treatment_code', ''))}  {remark}".rstrip()

    def retitle(self) -> None:
        super().retitle()
        self._review()

    def _review(self) -> None:
        """Marks the recipes that a metallurgist would question, and says why of the one that is open."""
        doubts = review(self.draft.recipes, self.draft.temper_gap_max_h)
        doubted = {doubt.recipe for doubt in doubts}
        for place in range(self.names.count()):
            self.names.item(place).setIcon(icon("alert-outline", colours().warning) if place in doubted else QIcon())
        if self._doubts and self.tables:
            text = "\n".join(doubt.text for doubt in doubts if doubt.recipe == self.names.currentRow())
            self._doubts.say("warning", text)
            self._doubts.setHidden(not text)

    def details(self, table: TomlTable, path: str) -> QWidget:
        """The doubts stand under the page, where scrolling can't hide them."""
        made, self._doubts = QWidget(), Remark()
        layout = QVBoxLayout(made)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(ScrollingPage(partial(self._build, DraftTable(table, path, Recipe, self.draft.notation))), 1)
        layout.addWidget(self._doubts)
        self._review()
        return made

    def _build(self, recipe: DraftTable, pane: ScrollingPage) -> list[QWidget]:
        steps = recipe.table["steps"]
        used = self._asked_for.union(_USUAL, _BETWEEN_STEPS if len(steps) > 1 else (), *steps)
        order = dict.fromkeys((*_USUAL, *COLUMNS))
        ticks = []
        for name, words in _TICKS.items():
            text, help = map(tr, words)
            ticks.append(box := named(tick(text, recipe.table.get(name, False)), f"{recipe.path}.{name}", text, help))
            box.setToolTip(tip(help))
            box.toggled.connect(partial(recipe.table.__setitem__, name))
            box.toggled.connect(self.retitle)
        step = {"family": steps[-1]["family"]} if "family" in steps[-1] else {}
        add = partial(change_rows, pane, partial(steps.append, step), f"{recipe.path}.steps[{len(steps)}].treatment")
        more = QPushButton(tr("Another column"), autoDefault=False)
        more.setMenu(menu := QMenu(more))
        for name in order:
            if name not in used and name not in ("id", "after", "treatment_code"):
                ask = partial(self._asked_for.add, name)
                menu.addAction(COLUMNS[name].label, partial(change_rows, pane, ask, f"{recipe.path}.steps[0].{name}"))
        head, grid = form(recipe, keys.RECIPE, 24), _steps(recipe, pane, [name for name in order if name in used])
        for entry in (*head.findChildren(QLineEdit), *grid.findChildren(QLineEdit)):
            entry.textChanged.connect(self.retitle)
        another = button(tr("Another treatment of this grade"), partial(self._add_treatment, recipe.table))
        if self._doubts and self._doubts.parent():
            self._review()  # steps have come, gone or moved
        *scope, example = ticks
        return [
            *self._other_name(recipe.table),
            *(head, side_by_side(*scope), example, grid),
            *(side_by_side(button(tr("Add a step"), add), more), side_by_side(another), note(tr(_HELP))),
        ]

    def _other_name(self, table: TomlTable) -> list[QWidget]:
        """A grade that the book lacks is often one that it has, under another name. The likeliest come first."""
        name, book = table.get("name", ""), RecipeBook([one for one in self.draft.recipes if any(one.steps)])
        grades = {grade_key(one.name): one.name for one in book.recipes if one.name and not named_for_its_steps(one)}
        if not (name and grades) or self.draft.is_filled_in(table) or book.of_grade(name):
            return []
        choose = QPushButton(tr("It is another name for"), autoDefault=False)
        choose.setMenu(menu := QMenu(choose))
        for key in sorted(grades, key=lambda key: (key not in grade_key(name), key)):
            menu.addAction(caption(grades[key]), partial(self._make_other_name, table, grades[key]))
        return [side_by_side(label(tr("Fill in its steps below, or:")), choose)]

    def _make_other_name(self, table: TomlTable, grade: str) -> None:
        name = table.get("name", "")
        known = next(one for one in self.tables if one.get("name") == grade and self.draft.is_filled_in(one))
        known["other_names"] = [*known.get("other_names", ()), name]
        self.tables[:] = [one for one in self.tables if one.get("name", "") != name or self.draft.is_filled_in(one)]
        self.restock(self.tables.index(known))

    def _add_treatment(self, table: TomlTable) -> None:
        step = {"family": table["steps"][0]["family"]} if "family" in table["steps"][0] else {}
        place = self.names.currentRow() + 1
        self.tables.insert(place, {"name": table.get("name", ""), "steps": [step]})
        self.restock(place)
        if code := self.findChild(QWidget, f"recipe[{place}].treatment_code"):
            reveal(code)

    def _import(self) -> None:
        from htcp_gui.procedures import import_recipes  # slow to import

        if (recipes := import_recipes(self, self.draft.notation.settings)) is not None:
            self.restock(next(iter(self.draft.take_recipes(recipes)), None))


def _steps(recipe: DraftTable, pane: ScrollingPage, columns: list[str]) -> QWidget:
    """A row for each column of an order line, and the steps side by side."""
    made, grid = new_grid()
    steps, notation = recipe.table["steps"], recipe.notation
    for row, name in enumerate(columns, 1):
        grid.addWidget(label(COLUMNS[name].heading(notation.units)), row, 0)
    for number, step in enumerate(steps):
        heading = tr("Step {number}", number=number + 1)
        earlier = tool(
            "arrow-left",
            tr("Move step {number} earlier", number=number + 1),
            partial(change_rows, pane, partial(_swap, steps, number)),
        )
        remove = tool("close", tr("Remove this step"), partial(change_rows, pane, partial(steps.pop, number)))
        earlier.setEnabled(number > 0)
        remove.setEnabled(len(steps) > 1)
        grid.addWidget(side_by_side(label(heading, bold=True), earlier, remove), 0, number + 1)
        for row, name in enumerate(columns, 1):
            path, title = f"{recipe.path}.steps[{number}].{name}", listed((heading, COLUMNS[name].label))
            cell = _cell(step, name, notation)
            if name == "gap_max_h" and number:
                cell.setPlaceholderText(_default_gap(steps[number - 1], step, notation))
            grid.addWidget(sized(named(cell, path, title), 22), row, number + 1)
    grid.setColumnStretch(len(steps) + 1, 1)
    return made


def _default_gap(before: TomlTable, step: TomlTable, notation: Notation) -> str:
    hours, rest = notation.settings.planning.temper_gap_max_h, step.get("gap_min_h", 0)
    if hours is None or isinstance(rest, Unread) or treatment_of(step) != TEMPER or not leaves_hard(before):
        return ""
    return tr("{hours} (shop default)", hours=notation.shown("gap_max_h", default_gap_h(hours, rest)))


def _cell(step: TomlTable, name: str, notation: Notation) -> TextField:
    column = COLUMNS[name]

    def read(text: str) -> object:
        cells = notation.read(name, [text])[0]
        if len(cells) > 1:
            return Unread(text, tr("it takes one value. The limits have rows of their own."))
        cell = cells[name]
        if isinstance(cell, Unread):
            # The dialog names the field itself.
            return Unread(text, re.sub(f"^{re.escape(column.label)}(:? |：)", "", cell.cause))
        if cell is not None and (fault := column.fault(cell, notation.units)):
            return Unread(text, tr("it {must}.", must=fault))
        return None if cell is False else cell

    entry = TextField(step, name, partial(notation.typed, name), read, known_words(notation.settings, name))
    entry.setToolTip(tip(tr("The soak temperature.") if name == "temperature_c" else column.help))
    if column.kind in ("whole", "number"):
        entry.setAlignment(Qt.AlignmentFlag.AlignRight)
    return entry


def _swap(steps: list[TomlTable], number: int) -> None:
    steps[number - 1], steps[number] = steps[number], steps[number - 1]
