"""What the import would do to the recipe book, with a tick for each thing that a replaced recipe can keep."""

from collections.abc import Iterator

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QHBoxLayout, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from htcp_engine.model.columns import COLUMNS, Cell
from htcp_engine.model.recipe_book import shown_code, title_of
from htcp_engine.model.settings import Recipe
from htcp_engine.model.words import treatment_name
from htcp_engine.project.orders.recipe_replacing import WHOLE, RecipePart, Replacement
from htcp_engine.project.orders.recipe_review import review
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import listed
from htcp_gui.core.notation import Notation
from htcp_gui.preview.questions import Notice, Notices
from htcp_gui.procedures.looks import hold_text, with_unit
from htcp_gui.procedures.session import ProcedureReading, ProcedureSession
from htcp_gui.widgets.dialogs import button
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.theme import colours, icon

_HELP = tr_noop(
    "What the file does not give is kept from the old recipe while it is ticked. Untick a recipe to leave it out."
)
_MOST_DOUBTS = 100


class RecipeChangesPage(QWidget):
    chosen = Signal()

    def __init__(self, session: ProcedureSession) -> None:
        super().__init__()
        self._session, self._notation = session, Notation(session.settings)
        self.ticks: dict[RecipePart, QTreeWidgetItem] = {}
        self._shown: list[Replacement] = []
        self.doubts, self.tree = Notices(), QTreeWidget()
        self.tree.setAccessibleName(tr("Changes"))
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.itemChanged.connect(self._read_ticks)
        self._keeping = QWidget()
        row = QHBoxLayout(self._keeping)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(label(tr(_HELP), wrap=True), 1)
        row.addWidget(button(tr("Keep &all"), lambda: self._tick_all(True)))
        row.addWidget(button(tr("Keep &nothing"), lambda: self._tick_all(False)))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 8, 0, 0)
        for part in (self.doubts, self._keeping, self.tree):
            layout.addWidget(part)

    @property
    def outcome(self) -> str:
        taken = [one for at, one in enumerate(self._shown) if (at, WHOLE) not in self._session.declined]
        replaced = sum(one.old is not None and any(one.old.steps) for one in taken)
        return trn(
            "{count:,} recipe: {new:,} new, {replaced:,} replaced.",
            "{count:,} recipes: {new:,} new, {replaced:,} replaced.",
            len(taken),
            new=len(taken) - replaced,
            replaced=replaced,
        )

    def show_reading(self, reading: ProcedureReading) -> None:
        # The planner's ticks follow their recipes through a new reading.
        declined = {(title_of(self._shown[at].new), name) for at, name in self._session.declined}
        self._shown, self.ticks = reading.replacements, {}
        self.tree.blockSignals(True)
        self.tree.clear()
        for at, one in sorted(enumerate(self._shown), key=lambda entry: entry[1].old is None):
            self._add(at, one)
        for (at, name), item in self.ticks.items():
            _tick(item, (title_of(self._shown[at].new), name) not in declined)
        self.tree.blockSignals(False)
        self._keeping.setVisible(any(name != WHOLE for _, name in self.ticks))
        self._read_ticks()

    def _add(self, at: int, one: Replacement) -> None:
        new, old, shades = one.new, one.old, colours()
        text = tr("{recipe}: new", recipe=self._title(new))
        if old and any(old.steps):
            if old.example:
                text = tr("{recipe}: replaces the example {old}", recipe=self._title(new), old=self._title(old))
            else:
                text = tr("{recipe}: replaces your recipe {old}", recipe=self._title(new), old=self._title(old))
        top = self.ticks[at, WHOLE] = _item(self.tree, text)
        font = top.font(0)
        font.setBold(True)
        top.setFont(0, font)
        for name, text in self._losses(one):
            self.ticks[at, name] = _item(top, text)
        own = not (old and old.example)  # how it differs from an example is nothing to the shop
        for step in one.dropped_steps if own else ():
            facts = [
                with_unit(self._notation, name, step[name]) for name in ("treatment", "temperature_c") if name in step
            ]
            _item(top, tr("Loses a step: {names}", names=listed(facts))).setIcon(
                0, icon("alert-outline", shades.warning)
            )
        for rival in one.rivals:
            if rival.example:
                _item(top, tr("Also replaces the example {recipe}", recipe=self._title(rival)))
            elif any(rival.steps):
                text = tr(
                    "Your recipe {recipe} stays, though this one is for that grade too", recipe=self._title(rival)
                )
                _item(top, text).setIcon(0, icon("alert-outline", shades.warning))
        for text in self._changes(one) if own else ():
            _item(top, text).setForeground(0, QColor(shades.muted))
        top.setExpanded(True)

    def _title(self, recipe: Recipe) -> str:
        code = shown_code(recipe)
        if recipe.any_grade:
            return tr("{name} (any grade)", name=recipe.name)
        return f"{recipe.name} ({code})" if code else recipe.name

    def _losses(self, one: Replacement) -> Iterator[tuple[str, str]]:
        for name, cells in one.losses.items():
            texts = {at: with_unit(self._notation, name, cell) for at, cell in cells.items()}
            if len(texts) == len(one.new.steps) and len(set(texts.values())) == 1:
                said = texts[0]
            else:
                said = listed(
                    tr("{value} in step {step}", value=text, step=_step_name(one.new, at)) for at, text in texts.items()
                )
            yield name, tr("Keep the {column}: {value}", column=COLUMNS[name].label_in_sentence, value=said)
        kept = one.keeping(one.attributes)
        words = {
            "treatment_code": tr("Keep the treatment code: {treatment_code}", treatment_code=kept.treatment_code),
            "other_names": tr(
                "Keep the other names: {names}", names=listed(kept.other_names[len(one.new.other_names) :])
            ),
            "usual": tr("Keep it as the grade's usual recipe"),
            "any_grade": tr("Keep it serving any grade"),
        }
        yield from ((name, words[name]) for name in one.attributes)

    def _changes(self, one: Replacement) -> Iterator[str]:
        def text(at: int, name: str, cell: Cell | None) -> str:
            if cell is not None:
                return with_unit(self._notation, name, cell)
            return (hold_text(self._notation, one.new.steps[at]) if name == "hold_h" else "") or trc(
                "a step's value", "none"
            )

        said: dict[int, list[str]] = {}
        for at, name, was, now in one.changes():
            said.setdefault(at, []).append(
                f"{COLUMNS[name].label_in_sentence} {text(at, name, was)} → {text(at, name, now)}"
            )
        for at in range(len(one.new.steps) if one.old and any(one.old.steps) else 0):
            if at in said or at not in one.pairs:
                changes = listed(said[at]) if at in said else trc("a step", "new")
                yield tr("Step {step}: {changes}", step=_step_name(one.new, at), changes=changes)

    def _tick_all(self, keep: bool) -> None:
        self.tree.blockSignals(True)
        for (_, name), item in self.ticks.items():
            if name != WHOLE:
                _tick(item, keep)
        self.tree.blockSignals(False)
        self._read_ticks()

    def _read_ticks(self) -> None:
        session = self._session
        session.declined = {one for one, item in self.ticks.items() if item.checkState(0) == Qt.CheckState.Unchecked}
        for (at, name), item in self.ticks.items():
            if name == WHOLE:
                item.setExpanded((at, name) not in session.declined)
        book = session.book()
        before = {id(recipe) for recipe in session.settings.recipes}
        found = review(book, session.settings.planning.temper_gap_max_h)
        doubts = [doubt.text for doubt in found if id(book[doubt.recipe]) not in before]
        self.doubts.show_lines(Notice(text, (), kind="advice") for text in doubts[:_MOST_DOUBTS])
        self.chosen.emit()


def _step_name(recipe: Recipe, at: int) -> str:
    treatment = treatment_name(str(recipe.steps[at].get("treatment", "")))
    return f"{at + 1} ({treatment})" if treatment else str(at + 1)


def _item(parent: QTreeWidget | QTreeWidgetItem, text: str) -> QTreeWidgetItem:
    item = QTreeWidgetItem(parent, [" ".join(text.split())])
    item.setToolTip(0, tip(text))
    return item


def _tick(item: QTreeWidgetItem, ticked: bool) -> None:
    item.setCheckState(0, Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
