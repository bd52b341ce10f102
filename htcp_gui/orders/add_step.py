"""“Add a step”: which of an order's pieces, and what is to be done to them."""

from PySide6.QtWidgets import QComboBox, QDialog, QFormLayout, QHBoxLayout, QSpinBox, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.columns import COLUMNS, Cell, Cells
from htcp_engine.model.project import Project
from htcp_engine.model.row import Unread
from htcp_engine.project.orders.added_steps import (
    Castings,
    Lot,
    castings_of,
    is_relief,
    likely_steps,
    softens,
    with_step,
)
from htcp_engine.project.state.ledger import recorded_order
from htcp_engine.text.translation import tr, tr_noop, trn
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Notation, known_words
from htcp_gui.widgets.dialogs import dialog_buttons, fit_screen, run
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.suggest import SuggestingEdit

_FORMS = (
    (
        "treatment",
        "temperature_c",
        "temperature_min_c",
        "temperature_max_c",
        "cooling",
        "hold_h",
        "heating_max_c_per_h",
    ),
    ("gap_min_h", "ready", "due", "procedure", "hardness", "note"),
)
_IF_EMPTY = {
    "hold_h": tr_noop("By section"),
    "ready": tr_noop("Now"),
    "due": tr_noop("Never late"),
    "heating_max_c_per_h": tr_noop("No limit"),
}
_LONGEST_NAME = 60


def add_step(document: Document, parent: QWidget | None, line: str = "") -> None:
    """To the order of this line, or else of the selected ones."""
    names = (line,) if line else document.selected_lines
    try:
        if len({recorded_order(document.project, name) for name in names}) != 1:
            raise InputError(tr("A step is added to one order at a time. Select a line of that order."))
        dialog = AddStepDialog(document, castings_of(document.project, names[0]), parent)
    except InputError as error:
        document.refused.emit(str(error))
        return
    known = {row.id for row in document.project.rows}
    if run(dialog) and document.edit(tr("Add a step to {order}", order=dialog.castings.order), dialog.added_to):
        added = [row.id for row in document.project.rows if row.id not in known]
        document.select(lines=added)
        document.notice.emit(tr("Added {names:some} to the orders. Plan again to find it a charge.", names=added))


class AddStepDialog(QDialog):
    def __init__(self, document: Document, castings: Castings, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Add a step to {order}", order=castings.order[:_LONGEST_NAME]))
        self._document, self.castings = document, castings
        self._notation = Notation(document.project.settings)
        self._steps: dict[str, Cells] = {tr("No recipe: type the step below"): {}} | likely_steps(
            document.project, castings
        )
        self.lots, self.pieces, self.recipes, self.remark = QComboBox(), QSpinBox(), QComboBox(), Remark()
        for box, texts in ((self.lots, [_words(lot) for lot in castings.lots]), (self.recipes, list(self._steps))):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.addItems(texts)
        self.fields: dict[str, SuggestingEdit] = {}
        self._top, forms = QFormLayout(), QHBoxLayout()
        self._top.addRow(tr("&For"), self.lots)
        self._top.addRow(tr("&How many"), self.pieces)
        self._top.addRow(tr("&Take it from"), self.recipes)
        self._top.setRowVisible(self.recipes, len(self._steps) > 1)
        self._top.setSpacing(6)
        forms.setSpacing(20)
        self._forms = [self._form(columns) for columns in _FORMS]
        for form in self._forms:
            forms.addLayout(form, 1)
        facts = label(self._facts(), bold=True, wrap=True)
        facts.setMinimumWidth(1)
        layout = QVBoxLayout(self)
        layout.setSpacing(10)
        layout.addWidget(facts)
        layout.addLayout(self._top)
        layout.addLayout(forms)
        layout.addWidget(self.remark, 1)
        layout.addWidget(dialog_buttons(self, tr("Add the step")))
        self._shown: Cells = {}
        self.recipes.setCurrentIndex(int(any(map(is_relief, self._steps.values()))))
        self.lots.currentIndexChanged.connect(self._choose_lot)
        self.recipes.currentIndexChanged.connect(self._choose_step)
        self._choose_lot()
        self._choose_step()
        fit_screen(self, 720, 440)

    def added_to(self, project: Project) -> Project:
        return with_step(project, self.castings, self._lot, self._cells(), self.pieces.value())

    def accept(self) -> None:
        try:
            self.added_to(self._document.project)
        except InputError as error:
            self.remark.say("bad", str(error))
        else:
            super().accept()

    @property
    def _lot(self) -> Lot:
        return self.castings.lots[self.lots.currentIndex()]

    def _facts(self) -> str:
        facts, units = self.castings.facts, self._notation.units
        said = [str(facts[name])[:_LONGEST_NAME] for name in ("part", "description", "grade") if name in facts]
        said.append(tr("{kg:weight} each", kg=float(facts["weight_kg"]), units=units))
        if section := facts.get("section_mm"):
            said.append(tr("section {mm:length}", mm=float(section), units=units))
        return " · ".join((self.castings.order[:_LONGEST_NAME], *said))

    def _form(self, columns: tuple[str, ...]) -> QFormLayout:
        form = QFormLayout()
        form.setSpacing(6)
        for name in columns:
            field = self.fields[name] = SuggestingEdit(known_words(self._notation.settings, name))
            field.setToolTip(tip(tr("The soak temperature.") if name == "temperature_c" else COLUMNS[name].help))
            field.setPlaceholderText(tr(_IF_EMPTY[name]) if name in _IF_EMPTY else "")
            field.textChanged.connect(self._warn)
            form.addRow(COLUMNS[name].heading(self._notation.units), field)
        return form

    def _choose_lot(self) -> None:
        lot = self._lot
        self.pieces.setRange(1, lot.pieces)
        self.pieces.setValue(lot.pieces)
        self.pieces.setEnabled(not lot.after)
        self._forms[1].setRowVisible(self.fields["gap_min_h"], bool(lot.after))

    def _choose_step(self) -> None:
        """What the planner has typed of dates and notes stays, unless the step has its own."""
        before, self._shown = self._shown, {**self.castings.facts, **self._steps[self.recipes.currentText()]}
        for name, field in self.fields.items():
            if name in _FORMS[0] or self._shown.get(name) != before.get(name):
                field.setText(self._notation.typed(name, self._shown.get(name)))
                field.setCursorPosition(0)

    def _cells(self) -> dict[str, Cell | None]:
        cells: dict[str, Cell | None] = {**self._shown, **dict.fromkeys(self.fields)}
        for name, field in self.fields.items():
            if name in self._shown and field.text() == self._notation.typed(name, self._shown[name]):
                cells[name] = self._shown[name]  # exactly, whatever the units
                continue
            for column, entry in self._notation.read(name, [field.text()])[0].items():
                if isinstance(entry, Unread):
                    raise InputError(tr("{field}: {cause}", field=COLUMNS[name].label, cause=entry.cause))
                if entry is not None:
                    cells[column] = entry
        return cells if self._lot.after else cells | {"gap_min_h": None}

    def _warn(self) -> None:
        try:
            cells = {name: cell for name, cell in self._cells().items() if cell is not None}
        except InputError:
            cells = {}
        if (tempered := self.castings.tempered_c) and softens(self.castings, cells):
            said = tr(
                "Their temper is at {celsius:temperature}. A step as hot or hotter may soften them.",
                celsius=tempered,
                units=self._notation.units,
            )
            self.remark.say("warning", said)
        else:
            self.remark.say("quiet", "")


def _words(lot: Lot) -> str:
    if not lot.after:
        said = (
            tr_noop("The finished order: {pieces}") if lot.whole else tr_noop("The pieces that are finished: {pieces}")
        )
    elif lot.whole:
        said = tr_noop("The whole order: {pieces}, after {steps:some}")
    else:
        said = tr_noop("Those with an added step: {pieces}, after {steps:some}")
    return tr(said, pieces=trn("{count:,} piece", "{count:,} pieces", lot.pieces), steps=lot.after)
