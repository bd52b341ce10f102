"""“When could a new order ship?”: a few facts about it, and the answer with its route."""

from itertools import count

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.columns import COLUMNS, SIDES, Cell
from htcp_engine.model.row import Unread
from htcp_engine.project.editing.quote import Quote, quote
from htcp_engine.text.units import when
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Notation, known_words
from htcp_gui.core.worker import Worker
from htcp_gui.plan_view.route_listing import RouteListing
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.suggest import SuggestingEdit

_ASKED = {
    "The order": ("id", "grade", "treatment_code", "quantity", "weight_kg", "section_mm", *SIDES),
    "Its dates, if it has any": ("ready", "due"),
    "If its grade has no recipe": ("temperature_c", "cooling", "treatment", "family"),
}


class QuoteDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("When could a new order ship?")
        self._document = document
        self._worker: Worker | None = None
        self.quote: Quote | None = None
        self.fields: dict[str, SuggestingEdit] = {}
        self.remark, self.route = Remark(), RouteListing()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._ask = buttons.addButton("&Work it out", QDialogButtonBox.ButtonRole.ActionRole)
        self._add = buttons.addButton("&Add it to the plan", QDialogButtonBox.ButtonRole.AcceptRole)
        forms, layout = QHBoxLayout(), QVBoxLayout(self)
        forms.setSpacing(20)
        for title, columns in _ASKED.items():
            forms.addLayout(self._form(title, columns), 1)
        layout.addLayout(forms)
        layout.addWidget(self.remark)
        layout.addWidget(self.route, 1)
        layout.addWidget(buttons)
        taken = {name for row in document.project.rows for name in (row.id, row.order)}
        self.fields["id"].setText(next(name for n in count(1) if (name := f"New {n}") not in taken))
        self.fields["grade"].setFocus()
        self._ask.clicked.connect(self._work_out)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._forget()
        fit_screen(self, 900, 470)

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _form(self, title: str, columns: tuple[str, ...]) -> QFormLayout:
        form, settings = QFormLayout(), self._document.project.settings
        form.setSpacing(6)
        form.addRow(label(title, bold=True))
        for name in columns:
            field = self.fields[name] = SuggestingEdit(known_words(settings, name))
            field.setToolTip(tip(COLUMNS[name].help))
            field.textEdited.connect(self._forget)
            form.addRow(COLUMNS[name].heading(self._document.units), field)
            if name == "treatment_code":
                form.setRowVisible(field, any(one.treatment_code or one.any_grade for one in settings.recipes))
            elif name in SIDES:
                form.setRowVisible(field, settings.has_hearth)
        return form

    def _cells(self) -> dict[str, Cell]:
        notation, cells = Notation(self._document.project.settings), {}
        for name, field in self.fields.items():
            for column, entry in notation.read(name, [field.text()])[0].items():
                if isinstance(entry, Unread):
                    field.setFocus()
                    raise InputError(f"{COLUMNS[name].label}: {entry.cause}")
                if entry is not None:
                    cells[column] = entry
        return cells

    def _stop(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None

    def _forget(self) -> None:
        self._stop()
        self.quote = None
        self.remark.say("quiet", "")
        self.route.setRowCount(0)
        self._add.setEnabled(False)
        self._ask.setDefault(True)

    def _work_out(self) -> None:
        self._forget()
        try:
            cells, project, now = self._cells(), self._document.project, self._document.now()
        except InputError as error:
            self.remark.say("bad", str(error))
            return
        self._worker = Worker(lambda stop, report: quote(project, now, cells, stop))
        self._worker.done.connect(self._answered)
        self._worker.failed.connect(self._failed)
        self._worker.begin()
        self.remark.say("quiet", "Fitting it into the plan…")

    def _answered(self, found: Quote) -> None:
        if self.sender() is self._worker:
            self.quote = found
            cautions = [caution.text for caution in found.cautions()]
            said = (f"It could be out of its last furnace on {when(found.ships)}.", *cautions)
            self.remark.say("warning" if cautions else "good", " ".join((*said, "No other order becomes late.")))
            self.route.show_route(found.planned, found.lines[0])
            self._add.setEnabled(not self._document.read_only)

    def _failed(self, text: str) -> None:
        if self.sender() is self._worker:
            self.remark.say("bad", text)
