"""The two steps that take a file: the orders, and the procedures."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem, QWidget

from htcp_engine.model.recipe_book import Wanted
from htcp_engine.model.settings import Recipe, Settings
from htcp_engine.model.words import cooling_name, treatment_name
from htcp_engine.project.orders.amend import with_settings
from htcp_engine.project.orders.other_names import grades_within, with_other_name
from htcp_engine.project.orders.recipe_review import COOLING_GAP_H, Doubt, review, with_time_to_cool
from htcp_engine.project.orders.recipes import missing_recipes, wanted_recipes
from htcp_engine.project.reports.readiness import Need, misfits, recipes_needed
from htcp_engine.text.translation import tr, trn
from htcp_engine.text.units import Units, number
from htcp_gui.core.document import Document
from htcp_gui.importing.commands import import_before_recipes
from htcp_gui.procedures import import_recipes
from htcp_gui.settings import ask_recipes
from htcp_gui.settings.layouts import discard, note, side_by_side
from htcp_gui.start.step import Said, Step, drop_target
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import caption, tip
from htcp_gui.widgets.theme import colours, icon

_MOST_OFFERS = 2


class OrdersStep(Step):
    finished = Signal()  # the whole file came in
    takes_files = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._left_out = 0
        explanation = tr("Excel or CSV, just as your ERP or your own list has it. The file is only read.")
        self.target = drop_target(tr("Drop your export here, or click to choose it"), explanation, self.take_file)
        self.body.addWidget(self.target)
        needed = tr(
            "Each row needs an order number, a weight, and a grade or a temperature. Quantities, due dates and sizes "
            "are used if they are there. You will see how the file is read before anything is taken in."
        )
        self.body.addWidget(note(needed))
        self.body.addWidget(note(tr("No file at hand? Press Next, and type or paste your orders later.")))
        self.body.addStretch()

    @property
    def ready(self) -> bool:
        return True

    def refresh(self) -> Iterator[Said]:
        if orders := sum(row.step[0] == 1 for row in self.document.project.rows):
            yield "good", trn("{count:,} order is in the project.", "{count:,} orders are in the project.", orders)
        if self._left_out:
            said = trn(
                "{count:,} row of the file was left out. Choose the file again to see why.",
                "{count:,} rows of the file were left out. Choose the file again to see why.",
                self._left_out,
            )
            yield "warning", said

    def take_file(self, path: Path | None = None) -> None:
        if (left_out := import_before_recipes(self.document, self.window(), path)) is not None:
            self._left_out = left_out
            (self.changed if left_out else self.finished).emit()


class RecipesStep(Step):
    takes_files = True

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        explanation = tr("A spreadsheet with a row for each step: grade, treatment, temperature, hold and cooling.")
        self.target = drop_target(tr("Drop your procedures here, or click to choose them"), explanation, self.take_file)
        self.grades = QTreeWidget()
        self.grades.setRootIsDecorated(False)
        self.grades.setAccessibleName(tr("The grades in your orders"))
        self.grades.setHeaderLabels([tr("Grade"), tr("Orders"), tr("Recipe"), tr("Steps")])
        self.grades.activated.connect(lambda index: self._edit(self._needs[index.row()]))
        self._needs: list[Need] = []
        self.body.addWidget(self.target)
        self.body.addWidget(self.grades, 1)
        self._buttons: QWidget | None = None

    @property
    def ready(self) -> bool:
        return bool(self.document.state.problem.lines)

    def refresh(self) -> Iterator[Said]:
        needs, shades = recipes_needed(self.document.project), colours()
        settings, needed = self.document.project.settings, {id(need.recipe) for need in needs}
        found = review(settings.recipes, settings.planning.temper_gap_max_h)
        doubts = [doubt for doubt in found if id(settings.recipes[doubt.recipe]) in needed]
        self._needs = needs
        self._offer_remedies(doubts)
        self.grades.clear()
        for wanted, orders, recipe in needs:
            if recipe is None:
                state, picture = tr("None yet"), icon("alert-octagon", shades.bad)
            elif recipe.example:
                state, picture = tr("Only an example"), icon("alert", shades.warning)
            else:
                state, picture = tr("Yours"), icon("check-circle", shades.good)
            steps = _steps_text(recipe, self.document.units) if recipe else ""
            item = QTreeWidgetItem(self.grades, [str(wanted)[:60], number(orders), state, steps])
            item.setIcon(2, picture)
            item.setToolTip(3, tip(steps))
        for column in range(3):
            self.grades.resizeColumnToContents(column)
            self.grades.setColumnWidth(column, self.grades.columnWidth(column) + 16)
        lacking = sum(need.orders for need in needs if need.recipe is None)
        examples = sum(need.orders for need in needs if need.recipe and need.recipe.example)
        if lacking:
            said = trn(
                "{count:,} order has no recipe, and can't be planned until it has.",
                "{count:,} orders have no recipe, and can't be planned until they have.",
                lacking,
            )
            yield "bad", said
        if examples:
            said = trn(
                "{count:,} order follows an example recipe. Its load sheets say so until you have checked it.",
                "{count:,} orders follow example recipes. Their load sheets say so until you have checked them.",
                examples,
            )
            yield "warning", said
        if not self.document.project.rows:
            yield "warning", tr("There are no orders to plan. Go back to import them, or leave the guide to type them.")
        elif not needs and self.ready:
            yield "good", tr("Your orders state their own temperatures, so they need no recipes.")
        elif needs and not (lacking or examples):
            yield "good", tr("Every grade in your orders has its recipe.")
        yield from (("warning", said.text) for said in misfits(self.document.state))
        yield from (("warning", doubt.text) for doubt in doubts)

    def take_file(self, path: Path | None = None) -> None:
        if (recipes := import_recipes(self.window(), self.document.project.settings, path)) is not None:
            self._store(replace(self.document.project.settings, recipes=recipes))

    def _offer_remedies(self, doubts: list[Doubt]) -> None:
        def take(grade: str, other: str) -> None:
            self.document.edit(tr("Change recipes"), lambda project: with_other_name(project, grade, other))

        rows, settings = self.document.project.rows, self.document.project.settings
        pairs = [
            (grade, other) for other in missing_recipes(rows, settings) for grade in grades_within(other, settings)
        ]
        offers = [
            button(
                caption(tr('Take "{other}" as {grade}', other=other[:24], grade=grade[:24])),
                partial(take, grade, other),
            )
            for grade, other in pairs[:_MOST_OFFERS]
        ]
        if (cooled := with_time_to_cool(settings.recipes, doubts)) != settings.recipes and len(offers) < _MOST_OFFERS:
            text = tr("Let castings cool {hours:hours} before these tempers", hours=COOLING_GAP_H)
            offers.append(button(text, partial(self._store, replace(settings, recipes=cooled))))
        discard(self._buttons)
        self._buttons = side_by_side(button(tr("Fill in or check the recipes by hand…"), self._edit), *offers)
        self.body.addWidget(self._buttons)

    def _edit(self, need: Need | None = None) -> None:
        """It opens at the recipe of this need, or else of the most pressing."""
        project, opened = self.document.project, None
        if need := need or next(iter(self._needs), None):
            opened = Wanted(need.recipe.name, need.recipe.treatment_code) if need.recipe else need.wanted
        lacking = wanted_recipes(project.rows, project.settings)
        if settings := ask_recipes(project.settings, self.window(), lacking, opened):
            self._store(settings)

    def _store(self, settings: Settings) -> None:
        self.document.edit(tr("Change recipes"), lambda project: with_settings(project, settings))


def _steps_text(recipe: Recipe, units: Units) -> str:
    parts = (
        (
            treatment_name(str(step.get("treatment", ""))),
            units.temperature(float(step["temperature_c"])),
            cooling_name(str(step.get("cooling", ""))),
        )
        for step in recipe.steps
    )
    return "  →  ".join(" ".join(filter(None, step)) for step in parts)
