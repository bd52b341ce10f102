"""“When could a new order ship?”: a few facts about it, and the answer with its route."""

from itertools import count

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from htcp_engine.errors import InputError
from htcp_engine.model.columns import COLUMNS, SIDES, Cell
from htcp_engine.model.row import Unread
from htcp_engine.project.editing.quote import Quote, quote
from htcp_engine.project.planning.give_way import RUSH_PRIORITY, GiveWay, give_way
from htcp_engine.rules.spec import as_due
from htcp_engine.text.translation import tr, tr_noop, trc, trn
from htcp_engine.text.units import sentences
from htcp_gui.core.document import Document
from htcp_gui.core.notation import Notation, known_words
from htcp_gui.core.worker import Worker
from htcp_gui.lifecycle.findings import delivery_listing
from htcp_gui.plan_view.route_listing import RouteListing
from htcp_gui.widgets.dialogs import fit_screen
from htcp_gui.widgets.ink import Tone
from htcp_gui.widgets.plain_text import label, tip
from htcp_gui.widgets.remark import Remark
from htcp_gui.widgets.suggest import SuggestingEdit

_ASKED = {
    tr_noop("The order"): ("id", "grade", "treatment_code", "quantity", "weight_kg", "section_mm", *SIDES),
    tr_noop("For whom, and when"): ("customer", "part", "ready", "due"),
    tr_noop("If its grade has no recipe"): ("temperature_c", "cooling", "treatment", "family"),
}


class QuoteDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("When could a new order ship?"))
        self._document = document
        self._worker: Worker | None = None
        self.quote: Quote | None = None
        self.way: GiveWay | None = None
        self.rushed = False  # whether the planner chose to let others give way
        self.way_remark, self.later = Remark(), QWidget()
        self.fields: dict[str, SuggestingEdit] = {}
        self.remark, self.route = Remark(), RouteListing()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self._ask = buttons.addButton(tr("&Work it out"), QDialogButtonBox.ButtonRole.ActionRole)
        self._add = buttons.addButton(tr("&Add it to the plan"), QDialogButtonBox.ButtonRole.AcceptRole)
        self._rush = buttons.addButton(tr("Add it, and let these &give way"), QDialogButtonBox.ButtonRole.ActionRole)
        self._rush.clicked.connect(self._accept_rush)
        forms, layout = QHBoxLayout(), QVBoxLayout(self)
        forms.setSpacing(20)
        for title, columns in _ASKED.items():
            forms.addLayout(self._form(title, columns), 1)
        layout.addLayout(forms)
        layout.addWidget(self.remark)
        layout.addWidget(self.route, 1)
        layout.addWidget(self.way_remark)
        layout.addWidget(self.later)
        layout.addWidget(buttons)
        self._layout = layout
        taken = {name for row in document.project.rows for name in (row.id, row.order)}
        self.fields["id"].setText(
            next(name for n in count(1) if (name := trc("a new order's name", "New {number}", number=n)) not in taken)
        )
        self.fields["grade"].setFocus()
        self._ask.clicked.connect(self._work_out)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._forget()
        fit_screen(self, 900, 600)

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)

    def _form(self, title: str, columns: tuple[str, ...]) -> QFormLayout:
        form, settings = QFormLayout(), self._document.project.settings
        form.setSpacing(6)
        form.addRow(label(tr(title), bold=True))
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
                    raise InputError(tr("{field}: {cause}", field=COLUMNS[name].label, cause=entry.cause))
                if entry is not None:
                    cells[column] = entry
        return cells

    def _stop(self) -> None:
        if self._worker:
            self._worker.stop()
        self._worker = None

    def _forget(self) -> None:
        self._stop()
        self.quote = self.way = None
        for widget in (self.way_remark, self.later, self._rush):
            widget.hide()
        self._add.setText(tr("&Add it to the plan"))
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
        self.remark.say("quiet", tr("Fitting it into the plan…"))

    def _answered(self, found: Quote) -> None:
        if self.sender() is self._worker:
            self.quote = found
            cautions = list(found.cautions())
            tone: Tone = "warning" if any(caution.severity != "hint" for caution in cautions) else "good"
            said = (
                tr("It could be out of its last furnace on {out:when}.", out=found.out),
                *(caution.text for caution in cautions),
            )
            self.remark.say(tone, sentences(*said, tr("No other order becomes late.")))
            self.route.show_route(found.planned, found.lines[0])
            self._add.setEnabled(not self._document.read_only)
            if not found.keeps_rules:
                self._add.setText(tr("&Add it to the orders"))
            if found.misses_date:
                self._look_for_a_way(found)

    def _look_for_a_way(self, found: Quote) -> None:
        now = self._document.now()
        self._worker = Worker(lambda stop, report: give_way(found, now, stop))
        self._worker.done.connect(self._way_found)
        self._worker.failed.connect(self._failed)
        self._worker.begin()
        self.way_remark.say("quiet", tr("Looking for what would have to give way…"))
        self.way_remark.show()

    def _way_found(self, way: GiveWay | None) -> None:
        if self.sender() is not self._worker:
            return
        self.way = way
        if way is None:
            none = tr(
                "No plan was found that has it on time, even if drafts give way. Released and pinned charges stay."
            )
            self.way_remark.say("bad", none)
            return
        said = tr(
            "With priority {priority} and the drafts planned again, it is on time: {ships:when}.",
            priority=RUSH_PRIORITY,
            ships=as_due(way.ships),
        )
        self.way_remark.say("warning" if way.later else "good", sentences(said, _giving_way(way)))
        listing = delivery_listing(way.later, tr("Was to be out"), tr("Would be out"))
        listing.setAccessibleName(tr("Orders that give way"))
        self._layout.replaceWidget(self.later, listing)
        self._layout.setStretchFactor(listing, 3)
        self.later.deleteLater()
        self.later = listing
        listing.setVisible(bool(way.later))
        self._rush.setText(tr("Add it, and let these &give way") if way.later else tr("Add it, and plan a&gain"))
        self._rush.setEnabled(not self._document.read_only)
        self._rush.show()

    def _accept_rush(self) -> None:
        self.rushed = True
        self.accept()

    def _failed(self, text: str) -> None:
        if self.sender() is self._worker:
            self.remark.say("bad", text)


def _giving_way(way: GiveWay) -> str:
    if not way.later:
        return tr("No other order gets later.")
    return trn(
        "{count:,} order gets later ({late:,} late).",
        "{count:,} orders get later ({late:,} late).",
        len(way.later),
        late=sum(one.late for one in way.later),
    )
